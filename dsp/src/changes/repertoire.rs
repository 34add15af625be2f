//! Which chords are kept ready, and which of them first.

use arrayvec::ArrayVec;

use crate::PitchClassSet;

/// How many chords a caller may name.
const NAMED_CHORDS: usize = 64;
/// The playing chord and the last 16 before it.
const RECENT_CHORDS: usize = 17;

pub(super) type Chords = ArrayVec<PitchClassSet, { NAMED_CHORDS + RECENT_CHORDS }>;

#[derive(Default)]
pub(super) struct Repertoire {
    named: ArrayVec<PitchClassSet, NAMED_CHORDS>,
    /// Whether the named chords are about to be played, and so come before the recent ones.
    named_are_upcoming: bool,
    /// The newest first.
    recent: ArrayVec<PitchClassSet, RECENT_CHORDS>,
}

impl Repertoire {
    /// Replaces the named chords, and says whether that changed anything.
    pub fn name(
        &mut self,
        chords: impl IntoIterator<Item = PitchClassSet>,
        upcoming: bool,
    ) -> bool {
        let named = chords.into_iter().take(NAMED_CHORDS).collect();
        let is_news = self.named != named || self.named_are_upcoming != upcoming;
        (self.named, self.named_are_upcoming) = (named, upcoming);
        is_news
    }

    pub fn play(&mut self, chord: PitchClassSet) {
        self.recent.retain(|recent| *recent != chord);
        self.recent.truncate(RECENT_CHORDS - 1);
        self.recent.insert(0, chord);
    }

    /// The playing chord, then the rest by urgency, each once.
    pub fn chords(&self) -> Chords {
        let upcoming = if self.named_are_upcoming { &self.named[..] } else { &[] };
        let mut chords = Chords::new();
        for chord in
            self.recent.iter().take(1).chain(upcoming).chain(&self.recent).chain(&self.named)
        {
            if !chords.contains(chord) {
                chords.push(*chord);
            }
        }
        chords
    }
}
