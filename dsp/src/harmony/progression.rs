//! Chords in bars, read from a line of text.

use std::ops::Range;
use std::str::FromStr;

use arrayvec::ArrayVec;

use super::{ChordError, PitchClassSet};

/// One chord of a [`Progression`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The chord.
    pub chord: PitchClassSet,
    /// The bar that it is in, from 0.
    pub bar: usize,
    /// The bytes of the text that spell it. For `%`, those of the chord that it repeats.
    pub spelling: Range<usize>,
}

/// From 1 to 64 chords in bars. It owns no heap memory, so an audio thread may clone and drop it.
///
/// Bars are split by `|`, and the chords in a bar share it equally. Text with no `|` has one
/// chord a bar. `%` repeats the last chord.
///
/// ```
/// use chord_convolver_dsp::Progression;
///
/// let song: Progression = "Dm7 G7 | Cmaj9 | %".parse().unwrap();
/// assert_eq!(song.bars(), 3);
/// assert_eq!(song.locate(0, 0.6), (1, 1.0));
/// assert_eq!(song.chord(1).to_string(), "G7");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progression(ArrayVec<Step, { Progression::MOST_CHORDS }>);

/// Why some text is not a [`Progression`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ProgressionError {
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("chord {0}: {1}")]
    Chord(usize, ChordError),
    #[error("chord 1: \"%\" has no chord before it to repeat")]
    NothingToRepeat,
    #[error("chord 65: \"{0}\" is past the limit of 64 chords")]
    TooManyChords(String),
    #[error("the text has {0} bytes, and the limit is 4096 (4 kB)")]
    TooLong(usize),
    #[error("there are no chords (write N.C. for none)")]
    Empty,
}

impl Progression {
    /// The text of the default progression.
    pub const DEFAULT_TEXT: &str = "Dm7 | G7 | Cmaj9 | Cmaj9";
    /// The most chords that a progression holds.
    pub const MOST_CHORDS: usize = 64;
    /// The most bytes of text that are read.
    pub const MOST_BYTES: usize = 4096;

    /// The chords in order. There is at least one.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// The chord at `index`, from 0, wrapping past the end.
    pub fn chord(&self, index: usize) -> PitchClassSet {
        self.0[index % self.0.len()].chord
    }

    /// The number of bars.
    pub fn bars(&self) -> usize {
        self.0.last().map_or(1, |step| step.bar + 1)
    }

    /// The index of the chord that sounds a `fraction` of the way through a song's `bar`, and the
    /// fraction at which it ends. Bars count from 0, and the progression loops in both directions.
    pub fn locate(&self, bar: i64, fraction: f64) -> (usize, f64) {
        let bar = bar.rem_euclid(self.bars() as i64) as usize;
        let first = self.0.partition_point(|step| step.bar < bar);
        let count = self.0.partition_point(|step| step.bar <= bar) - first;
        let within = ((fraction * count as f64) as usize).min(count - 1);
        (first + within, (within + 1) as f64 / count as f64)
    }
}

impl Default for Progression {
    fn default() -> Self {
        Self::DEFAULT_TEXT.parse().expect("the default text is a progression")
    }
}

impl FromStr for Progression {
    type Err = ProgressionError;

    fn from_str(text: &str) -> Result<Self, ProgressionError> {
        let fault = |span: Range<usize>, cause: Cause| ProgressionError { span, cause };
        if text.len() > Self::MOST_BYTES {
            let excess = text.floor_char_boundary(Self::MOST_BYTES)..text.len();
            return Err(fault(excess, Cause::TooLong(text.len())));
        }
        let has_bar_lines = text.contains('|');
        let mut steps: ArrayVec<Step, { Self::MOST_CHORDS }> = ArrayVec::new();
        let mut bar = 0;
        for span in words(text) {
            let word = &text[span.clone()];
            let next_bar = steps.last().map_or(0, |step| step.bar + 1);
            if word == "|" || !has_bar_lines {
                bar = next_bar;
            }
            let step = match word {
                "|" => continue,
                "%" => steps
                    .last()
                    .map(|last| Step { bar, ..last.clone() })
                    .ok_or(Cause::NothingToRepeat),
                _ => word
                    .parse()
                    .map(|chord| Step { chord, bar, spelling: span.clone() })
                    .map_err(|error| Cause::Chord(steps.len() + 1, error)),
            };
            let step = step.map_err(|cause| fault(span.clone(), cause))?;
            steps.try_push(step).map_err(|_| fault(span, Cause::TooManyChords(word.into())))?;
        }
        if steps.is_empty() {
            return Err(fault(0..text.len(), Cause::Empty));
        }
        Ok(Self(steps))
    }
}

/// Splits text into chords and bar lines. Spaces and commas inside brackets do not split.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let separates = |c: char| c.is_whitespace() || c == ',' || c == '\u{feff}';
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(|c| !separates(c))?;
        let mut bracketed = false;
        let length = text[start..].find(|c| {
            bracketed = matches!(c, '[' | '(') || bracketed && !matches!(c, ']' | ')');
            c == '|' || separates(c) && !bracketed
        });
        end = length.map_or(text.len(), |length| start + length.max(1));
        Some(start..start + text[start..end].trim_end().len())
    })
}
