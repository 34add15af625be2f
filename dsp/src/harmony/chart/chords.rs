//! Finds how a chart names its notes, and reads its chords in that naming.

use std::cmp::Reverse;

use super::error::{Cause, Fault};
use super::phrases::is_chord;
use super::syntax::{Kind, Token};
use crate::harmony::Chord;
use crate::harmony::note::Naming;

/// The naming, and a chord for each token of [`Kind::Chord`].
pub(super) fn read(text: &str, tokens: &[Token]) -> Result<(Naming, Vec<Chord>), Fault> {
    let cells = || tokens.iter().filter(|token| token.kind.is_cell());
    let word = |token: &Token| &text[token.span.clone()];
    let words: Vec<&str> = cells().filter(|token| token.kind == Kind::Chord).map(word).collect();
    let naming = naming(&words);
    let mut chords = Vec::new();
    for (number, token) in (1..).zip(cells()).filter(|(_, token)| token.kind == Kind::Chord) {
        let chord = Chord::read(word(token), naming).map_err(|error| {
            let cause =
                if is_chord(word(token)) { Cause::MixedNames } else { Cause::Chord(number, error) };
            (token.span.clone(), cause)
        })?;
        let before = chords.len().checked_sub(1).map(|index| words[index]);
        let is_bracketed = text[..token.span.start].ends_with('(');
        if may_be_a_flat(word(token), is_bracketed)
            && before.is_some_and(|before| is_bracketed || before.starts_with(char::is_uppercase))
        {
            return Err((token.span.clone(), Cause::UnclearFlat));
        }
        if naming == Naming::Numerals && may_count_in_minor(word(token), &words) {
            return Err((token.span.clone(), Cause::UnclearNumeral));
        }
        chords.push(chord);
    }
    Ok((naming, chords))
}

/// The naming that reads the most words, so that a stray word is the one to be blamed.
fn naming(words: &[&str]) -> Naming {
    let reads = |naming, word: &&str| Chord::read(word, naming).is_ok();
    let [usual, ..] = Naming::ALL;
    if words.iter().all(|word| reads(usual, word)) {
        return usual;
    }
    let count = |naming: &Naming| Reverse(words.iter().filter(|word| reads(*naming, word)).count());
    let has = |case: fn(char) -> bool| {
        words.iter().any(|word| word.starts_with(case) && !word.starts_with(['N', 'n']))
    };
    match Naming::ALL.into_iter().min_by_key(count).unwrap_or(usual) {
        Naming::German if has(char::is_lowercase) && has(char::is_uppercase) => {
            Naming::GermanByCase
        }
        naming => naming,
    }
}

/// As the `b5` of `Am7 b5`.
fn may_be_a_flat(word: &str, is_bracketed: bool) -> bool {
    word.strip_prefix('b').is_some_and(|rest| {
        rest.starts_with(['5', '6', '9', '1']) || is_bracketed && rest.starts_with(char::is_numeric)
    })
}

/// In `i VI III VII` the numerals count up the minor scale, and in `i bVI VI` up the major.
fn may_count_in_minor(word: &str, words: &[&str]) -> bool {
    fn numeral(word: &str) -> &str {
        &word[..word.find(|c| !"IViv".contains(c)).unwrap_or(word.len())]
    }
    let shows_major = |word: &&str| numeral(word) == "I" || word.starts_with(['b', '♭', '♮']);
    ["III", "VI", "VII"].contains(&numeral(word))
        && words.iter().any(|word| numeral(word) == "i")
        && !words.iter().any(shows_major)
}
