//! Lines that speak about the song: `Key: G`, ChordPro's `{title: Lamp}`, and lists of its chords.

use std::ops::Range;

use crate::harmony::chart::phrases::{HEADINGS, SECTIONS, hides_chords, is_among, is_chord, words};

/// Before a colon these make a heading too.
const FIELDS: &str = "author composer writer words music lyrics album book copyright ccli flow \
    keywords topic note notes strum strumming pattern rhythm range cejilla original transposed";
const TUNINGS: &str = "tuning tune tuned afinación afinação accordage stimmung";

/// Whether the line is about the song. One with chords in its lyrics may start with `Time`.
pub fn is_heading(line: &str) -> bool {
    match line
        .split_once(':')
        .filter(|(name, _)| !name.contains(['[', '|']) && words(name).count() <= 3)
    {
        Some((name, _)) => {
            words(name).any(|word| is_among(HEADINGS, word) || is_among(FIELDS, word))
        }
        None => {
            !line.contains('[') && words(line).next().is_some_and(|word| is_among(HEADINGS, word))
        }
    }
}

/// After a chord or a label, as in `G C (tune down)`, it is only a remark.
pub fn speaks_of_tuning(line: &str) -> bool {
    !line.contains('[')
        && words(line).any(|word| is_among(TUNINGS, word.trim_matches(['(', ')', '.'])))
        && !words(line).next().is_some_and(|word| is_chord(word) || is_among(SECTIONS, word))
}

/// What chords on or under a heading may be, other than the song.
#[derive(Clone, Copy, PartialEq)]
pub enum Table {
    /// The song's chords, or the notes of its tuning.
    List,
    /// Chords in several keys.
    Keys,
    /// Perhaps each chord beside its shape under a capo.
    Shapes,
}

pub fn table(line: &str) -> Option<Table> {
    let name = line.split(':').next().unwrap_or(line).to_lowercase();
    let name: Vec<&str> =
        name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let keys = name.iter().filter(|word| ["key", "capo", "original"].contains(word)).count();
    match name[..] {
        ["chords" | "acordes" | "accords" | "akkorde"] | ["chords", "used" | "needed", ..] => {
            Some(Table::List)
        }
        [word] if line.trim_end().ends_with(':') && is_among(TUNINGS, word) => Some(Table::List),
        _ if keys > 1 || name.iter().any(|word| word.starts_with("transpos")) => Some(Table::Keys),
        _ => (keys == 1).then_some(Table::Shapes),
    }
}

/// As `Repeat chorus` does.
pub fn asks_for_a_repeat(line: &str) -> bool {
    let mut words = words(line).map(|word| word.trim_matches(['(', ')', '[', ']']));
    words.next().is_some_and(|word| is_among("repeat", word))
        && words.any(|word| is_among(SECTIONS, word))
}

/// A row that gives one chord for another, such as `Bb = G`.
pub fn is_a_table_row(line: &str) -> bool {
    line.split_once('=').is_some_and(|(left, right)| {
        let is_one_chord = words(left).count() <= 1 && words(left).all(is_chord);
        is_one_chord
            && !right.starts_with('=')
            && words(right).next().is_some()
            && !line.contains(['[', '|'])
    })
}

/// One of ChordPro's lines in curly brackets.
pub enum Directive {
    /// The bytes of the line that name a section.
    Section(Range<usize>),
    /// It may hold chords, as a comment can.
    Text,
    /// It changes what a player plays.
    Unfollowed,
    Other,
}

pub fn directive(line: &str) -> Option<Directive> {
    let inside = line
        .trim_end()
        .strip_prefix('{')?
        .strip_suffix('}')
        .filter(|inside| !inside.contains('}'))?;
    let (name, value) =
        inside.trim_start().split_once([':', ' ']).unwrap_or((inside.trim_start(), ""));
    let (name, value) = (name.to_lowercase(), value.trim_start_matches([':', ' ']));
    let start = 1 + inside.len() - value.len();
    let is_comment = name.starts_with("comment") || is_among("c ci cb highlight", &name);
    let starts_part = name.starts_with("start_of_") || is_among("soc sov sob sog", &name);
    let is_label = starts_part
        || is_comment && words(value).next().is_some_and(|word| is_among(SECTIONS, word));
    Some(match &*name {
        "chorus" | "transpose" => Directive::Unfollowed,
        _ if is_label && !value.is_empty() && !value.contains('[') && !hides_chords(value) => {
            Directive::Section(start..start + value.trim_end().len())
        }
        _ if is_comment || starts_part || is_chord(&name) => Directive::Text,
        _ => Directive::Other,
    })
}
