//! Tells an export from live playing, since not every host says which it is doing.

use std::time::Duration;

use crate::Format;

/// The time since any fixed moment. It is read on the audio thread, so it must not block.
pub type Clock = Box<dyn FnMut() -> Duration + Send>;

/// A host that has this much sound in hand can afford a kernel being built in its call.
const AMPLE_LEAD_SECONDS: f64 = 0.04;
/// With this, a run at 1.5 times real time has an ample lead within 100 ms, and a live block of
/// 1,024 frames does not.
const HEAD_START_SECONDS: f64 = 0.01;
/// The sound for which an ample lead is trusted. It is longer than it takes to regain the lead, so
/// a stall does not make an export live, and short, so playback after an export soon is.
const TRUST_SECONDS: f64 = 0.15;
/// Wall time is overcharged, so that a sound card's fast clock never adds up to a lead.
const WALL_TIME_CHARGE: f64 = 1.02;
/// Spares a host that sends single frames a reading of the clock for each.
const READING_SECONDS: f64 = 0.002;

pub(crate) struct Pace {
    /// Whether the host says that it is exporting.
    pub announced: bool,
    /// Whether a run that has shown no pace yet is taken for live playing, and not for an export.
    pub starts_live: bool,
    format: Format,
    clock: Clock,
    /// The frame and the time of the last reading.
    reading: Option<(usize, Duration)>,
    next_reading: usize,
    /// The seconds by which the sound is ahead of the clock.
    lead: f64,
    trusted_until: usize,
}

impl Pace {
    pub fn new(format: &Format, clock: Clock) -> Self {
        let mut pace = Self {
            announced: false,
            starts_live: false,
            format: *format,
            clock,
            reading: None,
            next_reading: 0,
            lead: 0.0,
            trusted_until: 0,
        };
        pace.reset();
        pace
    }

    pub fn reset(&mut self) {
        (self.reading, self.next_reading) = (None, 0);
        if self.starts_live {
            (self.lead, self.trusted_until) = (HEAD_START_SECONDS, 0);
        } else {
            self.trust(0);
        }
    }

    fn trust(&mut self, now: usize) {
        // The lead has to be earned again, which a host that has dropped to real time cannot do.
        self.lead = AMPLE_LEAD_SECONDS / 2.0;
        self.trusted_until = now + self.format.frames(TRUST_SECONDS);
    }

    /// Whether the run counts as an export at frame `now`, and so has time to build a kernel.
    pub fn is_exporting(&mut self, now: usize) -> bool {
        if now >= self.next_reading {
            self.read_clock(now);
        }
        self.announced || now < self.trusted_until
    }

    fn read_clock(&mut self, now: usize) {
        let time = (self.clock)();
        if let Some((frame, earlier)) = self.reading.replace((now, time)) {
            let produced = (now - frame) as f64 / self.format.sample_rate;
            let elapsed = time.saturating_sub(earlier).as_secs_f64();
            self.lead = (self.lead + produced - WALL_TIME_CHARGE * elapsed).max(0.0);
        }
        if self.lead >= AMPLE_LEAD_SECONDS {
            self.trust(now);
        }
        self.next_reading = now + self.format.frames(READING_SECONDS);
    }
}
