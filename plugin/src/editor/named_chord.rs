//! A chord under the name that the user gave it. C6 and Am7 are one set of keys.

use chord_convolver_dsp::harmony::{QUALITIES, Quality};
use chord_convolver_dsp::{PitchClassSet, Progression};

use crate::progression_store::Written;

#[derive(Clone)]
pub struct NamedChord {
    pub chord: PitchClassSet,
    /// One word of a progression.
    pub name: String,
}

impl NamedChord {
    pub fn of_step(written: &Written, index: usize) -> Self {
        let step = &written.progression.steps()[index];
        Self { chord: step.chord, name: written.spelling(step).into() }
    }

    pub fn on(root: u8, quality: &Quality) -> Self {
        Self { chord: quality.on(root), name: quality.symbol_on(root) }
    }

    /// Keeps `text` as the name if a progression would read it as this one chord.
    pub fn typed(chord: PitchClassSet, text: &str) -> Self {
        let is_one_word = |read: Progression| read.steps().len() == 1 && read.chord(0) == chord;
        match text.parse().is_ok_and(is_one_word) {
            true => Self { chord, name: text.trim().into() },
            false => chord.into(),
        }
    }

    /// The root that the name starts with, if the menus have the chord on that root.
    pub fn root_and_quality(&self) -> Option<(u8, &'static Quality)> {
        let accidental = self.name.chars().nth(1).filter(|sign| "#b♯♭".contains(*sign));
        let note: String = self.name.chars().take(1).chain(accidental).collect();
        let root =
            format!("[{note}]").parse().ok().and_then(|set: PitchClassSet| set.iter().next());
        root.and_then(|root| {
            Some((root, QUALITIES.iter().find(|kind| kind.on(root) == self.chord)?))
        })
        .or_else(|| self.chord.root_and_quality())
    }
}

impl From<PitchClassSet> for NamedChord {
    fn from(chord: PitchClassSet) -> Self {
        Self { chord, name: chord.to_string() }
    }
}
