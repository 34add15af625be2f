//! A song as musicians write it: [`tokens`] cuts up the text, [`names`] reads its chords, [`bars`]
//! lays them out, and the repeats are written out here.

mod bars;
mod edit;
mod error;
mod names;
mod phrases;
mod repeats;
mod tokens;

use std::ops::Range;
use std::str::FromStr;

use arrayvec::ArrayVec;
pub use edit::Edit;
pub use error::ProgressionError;
use error::{Cause, Fault};
use tokens::Token;

use super::note::Naming;
use super::{Chord, Progression, Step};

/// Bars that only hold a chord are not counted as chords, so they need a limit of their own.
const MOST_BARS: usize = 16_384;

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
    text: String,
    tokens: Vec<Token>,
    naming: Naming,
    layout: Layout,
    /// The written bar that each bar of the progression plays.
    played: Vec<usize>,
    progression: Box<Progression>,
}

#[derive(Clone, Debug, Default)]
struct Layout {
    cells: Vec<Cell>,
    bars: Vec<Bar>,
    labels: Vec<Label>,
    /// In the order in which they end, so a repeat comes before any that contains it.
    repeats: Vec<Repeat>,
}

/// A chord as it is written once, however often it is played.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// The chord.
    pub chord: Chord,
    /// The written bar that it is in.
    pub bar: usize,
    /// The shares of that bar that it takes.
    pub shares: Range<usize>,
    /// Empty for the silence of a song that starts with no chord.
    spelling: Range<usize>,
    token: usize,
}

/// A written bar. Until its first cell starts, the chord before it is held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bar {
    /// The cells that start in it.
    pub cells: Range<usize>,
    /// The number of equal parts into which it is cut.
    pub shares: usize,
    /// The token of each share. An empty bar has the bar line that opens it.
    tokens: Vec<usize>,
}

/// Words that are shown and not played, such as `Verse 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The words, without their brackets or colon.
    pub text: String,
    /// The written bar that they stand before or in. After the last bar, it is the number of bars.
    pub bar: usize,
}

/// Written bars that are played more than once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// The written bars.
    pub bars: Range<usize>,
    /// How often they are played in all.
    pub times: usize,
    /// The first of the bars that the last time leaves out, if there is a first ending.
    pub first_ending: Option<usize>,
    /// The sign or the count that asks for it.
    token: usize,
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
        let (naming, chords) = names::read(text, &tokens)?;
        let layout = bars::read(text, &tokens, chords)?;
        let played = layout.write_out(&tokens)?;
        let progression = Box::new(layout.progression(&played));
        Ok(Self { text: text.into(), tokens, naming, layout, played, progression })
    }
}

impl Layout {
    /// The written bars in the order in which they are played.
    fn write_out(&self, tokens: &[Token]) -> Result<Vec<usize>, Fault> {
        let (mut played, mut first_played, mut chords) = (Vec::new(), Vec::new(), 0);
        let mut play = |played: &mut Vec<usize>, bar: usize, token: usize| {
            played.push(bar);
            chords += self.bars[bar].cells.len();
            match (chords > Progression::MOST_CHORDS, played.len() > MOST_BARS) {
                (true, _) => Err((tokens[token].span.clone(), Cause::TooManyChords)),
                (_, true) => Err((tokens[token].span.clone(), Cause::TooManyBars)),
                _ => Ok(()),
            }
        };
        let mut repeats = self.repeats.iter().peekable();
        for (index, bar) in self.bars.iter().enumerate() {
            first_played.push(played.len());
            play(&mut played, index, bar.tokens[bar.shares - 1])?;
            while let Some(repeat) = repeats.next_if(|repeat| repeat.bars.end == index + 1) {
                let (start, end) = (first_played[repeat.bars.start], played.len());
                let last_end = repeat.first_ending.map_or(end, |bar| first_played[bar]);
                for time in 2..=repeat.times {
                    for place in start..if time == repeat.times { last_end } else { end } {
                        let bar = played[place];
                        play(&mut played, bar, repeat.token)?;
                    }
                }
            }
        }
        Ok(played)
    }

    fn progression(&self, played: &[usize]) -> Progression {
        let mut steps = ArrayVec::new();
        for (bar, written) in played.iter().map(|&written| &self.bars[written]).enumerate() {
            steps.extend(written.cells.clone().map(|index| {
                let cell = &self.cells[index];
                Step {
                    chord: cell.chord.set(),
                    bar,
                    spelling: cell.spelling.clone(),
                    share: cell.shares.start as u16,
                    shares: written.shares as u16,
                    cell: index as u16,
                }
            }));
        }
        Progression { steps, bars: played.len() }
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
