//! Chooses the set of pitch classes that fits a chroma, and keeps it until another fits better.

use super::chroma::Chroma;
use super::subnormal::flushed;
use crate::PitchClassSet;

/// A set's score is its cosine with the chroma, plus a bonus if music often has its shape.
const TRIAD_BONUS: f32 = 0.15;
const COMMON_BONUS: f32 = 0.08;
const SHAPES: [(&[u8], f32); 13] = [
    (&[0, 4, 7], TRIAD_BONUS),
    (&[0, 3, 7], TRIAD_BONUS),
    (&[0], COMMON_BONUS),
    (&[0, 3], COMMON_BONUS),
    (&[0, 4], COMMON_BONUS),
    (&[0, 7], COMMON_BONUS),
    (&[0, 3, 6], COMMON_BONUS),
    (&[0, 5, 7], COMMON_BONUS),
    (&[0, 4, 7, 10], COMMON_BONUS),
    (&[0, 4, 7, 11], COMMON_BONUS),
    (&[0, 3, 7, 10], COMMON_BONUS),
    (&[0, 3, 6, 10], COMMON_BONUS),
    (&[0, 3, 6, 9], COMMON_BONUS),
];
const MOST_NOTES: usize = 6;
/// The chord changes once better sets have outscored it by this sum. So a clear change is taken
/// at once, and a slight one only if it lasts.
const LEAD_TO_CHANGE: f32 = 0.15;
/// What each hop leaves of that sum.
const LEAD_DECAY: f32 = 0.8;

#[derive(Clone, Copy, Default)]
struct Candidate {
    set: PitchClassSet,
    bonus: f32,
    score: f32,
}

#[derive(Default)]
pub(super) struct Matcher {
    chosen: Candidate,
    lead: f32,
}

impl Matcher {
    /// Takes a chroma of length 1. Returns the chord, unless another is about to replace it.
    pub fn update(&mut self, chroma: &Chroma) -> Option<PitchClassSet> {
        let (best, Candidate { set, bonus, .. }) = (best(chroma), self.chosen);
        let sum: f32 = set.iter().map(|class| chroma[usize::from(class)]).sum();
        let score = sum / (set.iter().count().max(1) as f32).sqrt() + bonus;
        let gain = best.score - score;
        self.lead = flushed(LEAD_DECAY * self.lead) + gain;
        if self.lead > LEAD_TO_CHANGE {
            (self.chosen, self.lead) = (best, 0.0);
            return Some(best.set);
        }
        (gain / (1.0 - LEAD_DECAY) <= LEAD_TO_CHANGE).then_some(set)
    }
}

/// Of the sets with no bonus, only those of the strongest classes can win, so no others are tried.
fn best(chroma: &Chroma) -> Candidate {
    let mut best = Candidate::default();
    let mut consider = |notes: &[u8], root: u8, bonus: f32| {
        let sum: f32 = notes.iter().map(|note| chroma[usize::from((root + note) % 12)]).sum();
        let score = sum / (notes.len() as f32).sqrt() + bonus;
        if score > best.score {
            best =
                Candidate { set: PitchClassSet::of(notes).transposed(root.into()), bonus, score };
        }
    };
    for (notes, bonus) in SHAPES {
        (0..12).for_each(|root| consider(notes, root, bonus));
    }
    let mut strongest: [u8; 12] = std::array::from_fn(|class| class as u8);
    strongest.sort_unstable_by(|&a, &b| chroma[usize::from(b)].total_cmp(&chroma[usize::from(a)]));
    (1..=MOST_NOTES).for_each(|count| consider(&strongest[..count], 0, 0.0));
    best
}
