//! From text to a set of pitch classes.

use std::str::FromStr;

use super::PitchClassSet;

/// Longer than any real symbol. It bounds the work that a stray paragraph can cause.
const LONGEST_SYMBOL: usize = 40;

/// Why some text is not a chord.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChordError {
    /// The text is neither a known symbol nor a set.
    #[error("\"{0}\" is not a chord (try Cmaj7, F#m or [C E G])")]
    Symbol(String),
    /// A member of a set is not a note.
    #[error("\"{0}\" is not a note (try C, F#, Bb or a number from 0)")]
    Note(String),
    /// A set has no closing bracket.
    #[error("\"{0}\" lacks its closing ]")]
    Unclosed(String),
}

impl FromStr for PitchClassSet {
    type Err = ChordError;

    /// Reads a symbol (`Cmaj7`, `f#m7b5`, `B♭7(#9)`, `C/Bb`), a set (`[C E G#]`, `[0, 4, 7]`)
    /// or `N.C.`.
    fn from_str(text: &str) -> Result<Self, ChordError> {
        let text = text.trim();
        if text.replace('.', "").eq_ignore_ascii_case("nc") {
            return Ok(Self::EMPTY);
        }
        let Some(opened) = text.strip_prefix('[') else {
            return read_symbol(text).ok_or_else(|| ChordError::Symbol(excerpt(text)));
        };
        let members =
            opened.strip_suffix(']').ok_or_else(|| ChordError::Unclosed(excerpt(text)))?;
        members
            .split(|c: char| c == ',' || c.is_whitespace())
            .filter(|member| !member.is_empty())
            .map(|member| read_member(member).ok_or_else(|| ChordError::Note(excerpt(member))))
            .collect()
    }
}

/// As much of `text` as fits on one line of a message.
fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut start: String = chars.by_ref().take(LONGEST_SYMBOL).collect();
    start.extend(chars.next().map(|_| '…'));
    start
}

fn read_member(text: &str) -> Option<u8> {
    text.parse::<u32>().map(|number| (number % 12) as u8).ok().or_else(|| read_note(text))
}

fn read_note(text: &str) -> Option<u8> {
    split_note(text).and_then(|(note, rest)| rest.is_empty().then_some(note))
}

/// Takes a note's name off the front of `text`.
fn split_note(text: &str) -> Option<(u8, &str)> {
    let letter = text.chars().next()?.to_ascii_uppercase();
    let natural = "C D EF G A B".find(letter).filter(|_| letter != ' ')? as i32;
    let rest = text[1..].trim_start_matches(['#', '♯', 'b', 'B', '♭']);
    let accidentals = text[1..text.len() - rest.len()].chars();
    let shift: i32 = accidentals.map(|c| if matches!(c, '#' | '♯') { 1 } else { -1 }).sum();
    Some(((natural + shift).rem_euclid(12) as u8, rest))
}

/// `chordparser` knows what a suffix means, but it wants capital roots and leaves out the bass.
/// So the root and the bass are read here, and it reads the suffix on C.
fn read_symbol(text: &str) -> Option<PitchClassSet> {
    if text.chars().count() > LONGEST_SYMBOL {
        return None;
    }
    let (root, suffix) = split_note(text)?;
    let (suffix, bass) = suffix
        .rsplit_once('/')
        .and_then(|(before, after)| Some((before, Some(read_note(after)?))))
        .unwrap_or((suffix, None));
    let suffix = standard_spelling(suffix);
    // It panics on a numeral of more than one byte.
    let has_rare_numeral = suffix.chars().any(|c| c.is_numeric() && !c.is_ascii());
    if has_rare_numeral || suffix.starts_with(['b', '#']) || suffix.replace("6/9", "").contains('/')
    {
        return None;
    }
    let chord = chordparser::parsing::Parser::new().parse(&format!("C{suffix}")).ok()?;
    Some(chord.semitones.iter().map(|interval| root + interval % 12).chain(bass).collect())
}

/// Rewrites a suffix in the letter case and the words that `chordparser` takes.
fn standard_spelling(suffix: &str) -> String {
    const SYNONYMS: &[(&str, &str)] = &[
        ("⁶", "6"),
        ("⁷", "7"),
        ("⁹", "9"),
        (" ", ""),
        ("♭", "b"),
        ("♯", "#"),
        ("−", "-"),
        ("–", "-"),
        ("δ", "Δ"),
        ("∆", "Δ"),
        ("º", "°"),
        ("Maj", "maj"),
        ("Mi", "mi"),
        ("diM", "dim"),
        ("doM", "dom"),
        ("dom", ""),
        ("major", "maj"),
        ("minor", "m"),
        ("7-9", "7b9"),
        ("7+9", "7#9"),
    ];
    // Only M changes its meaning with its case.
    let lowered = suffix.split('M').map(str::to_lowercase).collect::<Vec<_>>().join("M");
    let suffix = SYNONYMS.iter().fold(lowered, |text, (from, to)| text.replace(from, to));
    match (suffix.as_str(), suffix.strip_prefix("madd")) {
        ("2", _) => "add2".into(),
        ("4", _) => "sus4".into(),
        (_, Some(added)) => format!("m(add{added})"),
        _ => suffix,
    }
}
