//! Decides when each change lands, where its kernel comes from and how it fades in.

use arrayvec::ArrayVec;

use super::background::{Background, NAMED_CHORDS, RECENT_CHORDS, Ready, Request};
use super::crossfade::{Crossfade, Fade};
use crate::controls::FADE;
use crate::convolution::Plan;
use crate::ramp::CHANGE_SECONDS;
use crate::response::Recipe;
use crate::{Format, Patch, PitchClassSet};

/// A moving knob is followed no more often than this.
const GATHER_SECONDS: f64 = 0.01;
/// A knob that moves again within this time is taken to be turning.
const TURNING_SECONDS: f64 = 0.05;
/// While a knob turns, a chord built for where it was this long ago is better than a late one.
const FRESH_SECONDS: f64 = 0.15;
/// After this long the background thread is starved or dead, and the audio thread builds instead.
const OVERDUE_SECONDS: f64 = 0.06;
/// A knob takes at least this long even at the very end of a chord's fade, or it would click.
const SHORTEST_KNOB_FADE_SECONDS: f64 = 0.005;
/// While a knob moves, every kernel is soon out of date, so only this many are kept up to date.
const CHORDS_WHILE_TURNING: usize = 3;

/// The newest kernel that has been started.
#[derive(Clone, Copy)]
struct Sounding {
    recipe: Recipe,
    knobs_set_at: usize,
}

/// All times are in frames, counted on across resets so that old kernels never look new.
pub(crate) struct Scheduler {
    plan: Plan,
    format: Format,
    background: Background,
    request: Request,
    /// Whether the background thread has yet to be sent `request`.
    unposted: bool,
    named: ArrayVec<PitchClassSet, NAMED_CHORDS>,
    /// Whether the named chords are about to be played, and so come before the recent ones.
    named_are_upcoming: bool,
    /// The chords played last, the newest first.
    recent: ArrayVec<PitchClassSet, { RECENT_CHORDS + 1 }>,
    sounding: Option<Sounding>,
    /// The time of the last reset.
    origin: usize,
    now: usize,
    /// The earliest time at which a knob is followed again.
    gather_until: usize,
    /// Until this time, a further move means that a knob is turning.
    turning_until: usize,
    waiting_since: Option<usize>,
    chord_fade_end: usize,
}

impl Scheduler {
    pub fn new(plan: &Plan, format: &Format) -> Self {
        Self {
            plan: *plan,
            format: *format,
            background: Background::start(plan, format),
            request: Request::default(),
            unposted: false,
            named: ArrayVec::new(),
            named_are_upcoming: false,
            recent: ArrayVec::new(),
            sounding: None,
            origin: 0,
            now: 0,
            gather_until: 0,
            turning_until: 0,
            waiting_since: None,
            chord_fade_end: 0,
        }
    }

    pub fn reset(&mut self) {
        self.origin = self.now + self.format.frames(FRESH_SECONDS);
        (self.sounding, self.waiting_since, self.chord_fade_end) = (None, None, 0);
    }

    pub fn keep_ready(&mut self, chords: impl IntoIterator<Item = PitchClassSet>, upcoming: bool) {
        let named = chords.into_iter().take(self.named.capacity()).collect();
        if self.named != named || self.named_are_upcoming != upcoming {
            (self.named, self.named_are_upcoming, self.unposted) = (named, upcoming, true);
        }
    }

    pub fn is_ready(&mut self, patch: &Patch) -> bool {
        self.background.refresh(&self.request);
        self.background.has(&patch.recipe(self.format.most_sides()))
    }

    /// Starts whatever is due `position` frames after the last reset, and returns how many
    /// frames may pass before it must be asked again.
    pub fn update(
        &mut self,
        patch: &Patch,
        position: usize,
        has_slack: bool,
        crossfade: &mut Crossfade,
    ) -> usize {
        self.now = self.origin + position;
        let steady = self.follow(patch.recipe(self.format.most_sides()));
        // An export builds each turn of a knob itself, and the thread would only repeat the work.
        if self.unposted && !(has_slack && self.request.turning) {
            self.post();
            let is_another_on_its_way =
                self.request.turning && self.request.knobs_set_at == self.now;
            if is_another_on_its_way
                && self.now >= self.chord_fade_end
                && !self.plan.tail_block_is_near(position)
            {
                crossfade.settle();
            }
        }
        self.background.refresh(&self.request);
        if self.sounding.is_none_or(|sounding| sounding.recipe != self.request.recipe) {
            self.land(patch.fade, has_slack, crossfade);
        } else {
            self.waiting_since = None;
        }
        steady
    }

    /// Makes `recipe` the request, unless it is a knob's move that has to wait for the grid.
    fn follow(&mut self, recipe: Recipe) -> usize {
        let first = self.sounding.is_none();
        if recipe == self.request.recipe && !first {
            if self.request.turning && self.now >= self.turning_until {
                (self.request.turning, self.unposted) = (false, true);
            }
            return usize::MAX;
        }
        if first {
            (self.gather_until, self.turning_until) = (0, 0);
            (self.request.knobs_set_at, self.request.turning) = (self.now, false);
        } else if !recipe.has_knobs_of(&self.request.recipe) {
            if recipe.chord() == self.request.recipe.chord() && self.now < self.gather_until {
                return self.gather_until - self.now;
            }
            self.request.knobs_set_at = self.now;
            self.request.turning = self.now < self.turning_until;
            self.gather_until = self.now + self.format.frames(GATHER_SECONDS);
            self.turning_until = self.now + self.format.frames(TURNING_SECONDS);
        }
        self.recent.retain(|chord| *chord != recipe.chord());
        self.recent.truncate(RECENT_CHORDS);
        self.recent.insert(0, recipe.chord());
        (self.request.recipe, self.unposted) = (recipe, true);
        usize::MAX
    }

    fn post(&mut self) {
        let (upcoming, reserve): (&[_], &[_]) =
            match (self.named_are_upcoming, self.request.turning) {
                (true, _) => (&self.named, &[]),
                (false, false) => (&[], &self.named),
                (false, true) => (&[], &[]),
            };
        let chords = &mut self.request.chords;
        chords.clear();
        for chord in self.recent.iter().take(1).chain(upcoming).chain(&self.recent).chain(reserve) {
            if !chords.contains(chord) {
                chords.push(*chord);
            }
        }
        if self.request.turning {
            chords.truncate(CHORDS_WHILE_TURNING);
        }
        self.background.post(&self.request);
        self.unposted = false;
    }

    /// Starts the request if it can, or else the nearest thing to it that is ready.
    fn land(&mut self, chord_fade: f64, has_slack: bool, crossfade: &mut Crossfade) {
        let wanted =
            Sounding { recipe: self.request.recipe, knobs_set_at: self.request.knobs_set_at };
        let waited = self.now - *self.waiting_since.get_or_insert(self.now);
        let must_land =
            has_slack || self.sounding.is_none() || waited >= self.format.frames(OVERDUE_SECONDS);
        if !must_land && self.is_a_dear_moment_for_a_turn() {
            return;
        }
        let (next, kernel) = match self.background.find(wanted.recipe.chord()).cloned() {
            Some(ready) if ready.recipe == wanted.recipe => (wanted, Some(ready.kernel)),
            _ if must_land => (wanted, None),
            Some(ready) if self.is_progress(&ready) => (
                Sounding { recipe: ready.recipe, knobs_set_at: ready.knobs_set_at },
                Some(ready.kernel),
            ),
            _ => return,
        };
        let fade = self.fade_to(&next.recipe, chord_fade);
        crossfade.start(&next.recipe, kernel, fade);
        (self.sounding, self.waiting_since) = (Some(next), None);
    }

    /// Just before the tail's next block, a new kernel has two blocks to catch up on in one call,
    /// and the blend a third. A turning knob can wait those few milliseconds.
    fn is_a_dear_moment_for_a_turn(&self) -> bool {
        self.request.turning
            && self
                .sounding
                .is_some_and(|sounding| sounding.recipe.chord() == self.request.recipe.chord())
            && self.plan.tail_block_is_near(self.now - self.origin)
    }

    /// Whether a kernel for the right chord, with knobs that have moved since, is worth playing.
    fn is_progress(&self, ready: &Ready) -> bool {
        match self.sounding {
            Some(sounding) if sounding.recipe.chord() == ready.recipe.chord() => {
                ready.knobs_set_at > sounding.knobs_set_at
            }
            _ => {
                self.request.turning
                    && self.now < ready.knobs_set_at + self.format.frames(FRESH_SECONDS)
            }
        }
    }

    fn fade_to(&mut self, recipe: &Recipe, chord_fade: f64) -> Fade {
        let Some(sounding) = self.sounding else {
            return Fade::None;
        };
        if recipe.chord() != sounding.recipe.chord() {
            let frames = self.format.frames(FADE.clamp(chord_fade * 1000.0) / 1000.0);
            self.chord_fade_end = self.now + frames;
            return Fade::Over(frames);
        }
        let shortest = self.format.frames(SHORTEST_KNOB_FADE_SECONDS);
        match self.chord_fade_end.saturating_sub(self.now) {
            0 => Fade::Over(self.format.frames(CHANGE_SECONDS)),
            // A fade starts flat, so starting anew at each turn would hold the old chord to the end.
            left if left > shortest && self.request.turning => Fade::Continue,
            left => Fade::Over(left.max(shortest)),
        }
    }
}
