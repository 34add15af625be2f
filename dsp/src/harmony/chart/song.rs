//! Reads a text into a [`Chart`].

use std::str::FromStr;

use super::error::{Cause, Fault, ProgressionError};
use super::layout::{Bar, Cell, Label, Layout, Repeat};
use super::syntax::Token;
use super::{bars, chords, tokens};
use crate::harmony::Progression;
use crate::harmony::note::Naming;

/// A song as it is written, and the [`Progression`] that it plays.
///
/// Bars are split by `|` and by line ends, and the chords in a bar share it equally. `/` holds a
/// chord for another share. Text with no `|` has one chord a bar. `%` is the last chord again.
///
/// ```
/// use chord_convolver_dsp::harmony::{Chart, Edit};
///
/// let chart: Chart = "[Verse]\n|: Am | F / / G :| x3".parse().unwrap();
/// assert_eq!((chart.bars().len(), chart.progression().bars()), (2, 6));
/// let (edited, _) = chart.edit(1, Edit::Replace("Dm7")).unwrap();
/// assert_eq!(edited.text(), "[Verse]\n|: Am | Dm7 / / G :| x3");
/// ```
#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) text: String,
    pub(super) tokens: Vec<Token>,
    pub(super) naming: Naming,
    layout: Layout,
    /// The written bar that each bar of the progression plays.
    played: Vec<usize>,
    progression: Box<Progression>,
}

impl Chart {
    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it plays.
    pub fn progression(&self) -> &Progression {
        &self.progression
    }

    /// The written chords in order. There is at least one.
    pub fn cells(&self) -> &[Cell] {
        &self.layout.cells
    }

    /// The written bars in order.
    pub fn bars(&self) -> &[Bar] {
        &self.layout.bars
    }

    /// The labels in order.
    pub fn labels(&self) -> &[Label] {
        &self.layout.labels
    }

    /// The repeats, each before any that contains it.
    pub fn repeats(&self) -> &[Repeat] {
        &self.layout.repeats
    }

    /// A cell's chord as the text spells it.
    pub fn name(&self, cell: usize) -> &str {
        match &self.text[self.cells()[cell].spelling.clone()] {
            "" => "N.C.",
            name => name,
        }
    }

    /// The first step of the progression that plays a cell.
    pub fn first_step(&self, cell: usize) -> usize {
        self.progression.steps().iter().position(|step| step.cell() == cell).unwrap_or(0)
    }

    /// The written bar that is played in a song's `bar`. It loops as the progression does.
    pub fn written_bar(&self, bar: i64) -> usize {
        self.played[bar.rem_euclid(self.played.len() as i64) as usize]
    }

    fn read(text: &str) -> Result<Self, Fault> {
        if text.len() > Progression::MOST_BYTES {
            let excess = text.floor_char_boundary(Progression::MOST_BYTES)..text.len();
            return Err((excess, Cause::TooLong(text.len())));
        }
        let tokens = tokens::read(text)?;
        let (naming, chords) = chords::read(text, &tokens)?;
        let layout = bars::read(text, &tokens, chords)?;
        let played = layout.write_out(&tokens)?;
        let progression = Box::new(layout.progression(&played));
        Ok(Self { text: text.into(), tokens, naming, layout, played, progression })
    }
}

impl Default for Chart {
    fn default() -> Self {
        Progression::DEFAULT_TEXT.parse().expect("the default text is a chart")
    }
}

impl FromStr for Chart {
    type Err = ProgressionError;

    fn from_str(text: &str) -> Result<Self, ProgressionError> {
        Self::read(text).map_err(|fault| ProgressionError::new(text, fault))
    }
}

impl Default for Progression {
    fn default() -> Self {
        Chart::default().progression().clone()
    }
}

impl FromStr for Progression {
    type Err = ProgressionError;

    fn from_str(text: &str) -> Result<Self, ProgressionError> {
        text.parse().map(|chart: Chart| chart.progression().clone())
    }
}
