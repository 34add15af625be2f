//! From the host's transport to a position in bars.

use nice_plug::prelude::Transport;

/// A bar line that falls on a frame must not be missed by a rounding error.
const TOLERANCE_FRAMES: f64 = 1e-3;
const TOLERANCE_BARS: f64 = 1e-9;
/// A position within this many beats of the expected one is no seek.
const CONTINUOUS_BEATS: f64 = 0.05;

/// Where a block starts in the song, and how fast it moves.
#[derive(Clone, Copy)]
pub struct SongPosition {
    bars: f64,
    /// Zero when the transport is stopped.
    bars_per_frame: f64,
}

impl SongPosition {
    /// The bar at `frame` of the block, and how far through it that frame is.
    pub fn at(&self, frame: usize) -> (i64, f64) {
        let bars =
            self.bars + (frame as f64 + TOLERANCE_FRAMES) * self.bars_per_frame + TOLERANCE_BARS;
        (bars.floor() as i64, bars - bars.floor())
    }

    /// How many frames it takes to cover `bars`. It is at least 1.
    pub fn frames_for(&self, bars: f64) -> usize {
        ((bars / self.bars_per_frame).ceil() as usize).max(1)
    }
}

/// A known bar line, from which the others of its time signature follow.
#[derive(Clone, Copy)]
struct BarLine {
    number: f64,
    beats: f64,
    beats_per_bar: f64,
}

impl BarLine {
    fn bars_at(&self, beats: f64) -> f64 {
        self.number + (beats - self.beats) / self.beats_per_bar
    }
}

#[derive(Clone, Copy)]
struct LastBlock {
    line: BarLine,
    end_beats: f64,
    frames: usize,
    skew_frames: f64,
    /// How far into the host's block it must have ended, if its skew is an offset in that block.
    skewed_end: f64,
}

/// Remembers the last block only to undo what the framework does to the transport when it splits
/// a block for automation. The result depends on the song position alone.
#[derive(Default)]
pub struct Timeline {
    last: Option<LastBlock>,
}

impl Timeline {
    /// The position of a block of `frames`, if the host gives one. Its blocks have up to `max_block`.
    pub fn read(
        &mut self,
        transport: &Transport,
        frames: usize,
        max_block: usize,
    ) -> Option<SongPosition> {
        let last = self.last.take();
        let reported = transport.pos_beats().filter(|beats| beats.is_finite())?;
        let tempo = transport.tempo.filter(|tempo| tempo.is_finite() && *tempo > 0.0);
        let beats_per_frame = tempo.unwrap_or(0.0) / 60.0 / f64::from(transport.sample_rate);
        let reported = unrounded(reported, transport.pos_samples, beats_per_frame);
        let skew_frames =
            last.map_or(0.0, |last| last.skew(transport, reported, beats_per_frame, max_block));
        let skewed_start = last
            .filter(|last| last.skew_frames == skew_frames && skew_frames > 0.0)
            .map_or(skew_frames, |last| last.skewed_end);
        let beats = reported - skew_frames * beats_per_frame;
        let beats_per_frame = if transport.playing { beats_per_frame } else { 0.0 };

        let line = bar_line(
            transport,
            beats,
            last.filter(|last| (beats - last.end_beats).abs() < CONTINUOUS_BEATS),
        );
        self.last = Some(LastBlock {
            line,
            end_beats: beats + frames as f64 * beats_per_frame,
            frames,
            skew_frames,
            skewed_end: skewed_start + frames as f64,
        });
        Some(SongPosition {
            bars: line.bars_at(beats),
            bars_per_frame: beats_per_frame / line.beats_per_bar,
        })
    }
}

impl LastBlock {
    /// The framework adds a split's offset in the block to the position even when the transport is
    /// stopped, or when a tempo change has already counted it. This finds that whole number of frames.
    fn skew(
        &self,
        transport: &Transport,
        reported: f64,
        beats_per_frame: f64,
        max_block: usize,
    ) -> f64 {
        let ahead = (reported - self.end_beats) / beats_per_frame;
        let whole = ahead.round();
        let block_may_go_on = self.skewed_end < max_block as f64;
        let could_be_an_offset = if !transport.playing {
            block_may_go_on && whole == self.skewed_end
        } else if whole == self.skew_frames {
            block_may_go_on
        } else {
            // Only CLAP, which numbers its bars, can change the tempo within a block.
            transport.bar_number.is_some()
                && (self.frames as f64..max_block as f64).contains(&whole)
        };
        if could_be_an_offset && (ahead - whole).abs() < 0.01 { whole } else { 0.0 }
    }
}

/// Ardour rounds its position to a tick. Until the tempo first changes, its count of `frames` gives
/// the same position exactly.
fn unrounded(beats: f64, frames: Option<i64>, beats_per_frame: f64) -> f64 {
    const TICKS_PER_BEAT: f64 = 1920.0;
    let exact = frames.map(|frames| frames as f64 * beats_per_frame);
    exact.filter(|exact| (exact - beats).abs() * TICKS_PER_BEAT <= 1.0).unwrap_or(beats)
}

/// `last` is the block before, if this one follows on from it.
fn bar_line(transport: &Transport, beats: f64, last: Option<LastBlock>) -> BarLine {
    let beats_per_bar = match (transport.time_sig_numerator, transport.time_sig_denominator) {
        (Some(count @ 1..), Some(unit @ 1..)) => 4.0 * f64::from(count) / f64::from(unit),
        _ => 4.0,
    };
    let start = transport.bar_start_pos_beats.filter(|start| start.is_finite()).unwrap_or(0.0);
    let counted = |start: f64| (start / beats_per_bar + 0.5 + TOLERANCE_BARS).floor();
    // VST3 has no bar numbers, and some CLAP hosts leave them at 0.
    let number =
        transport.bar_number.filter(|&number| number != 0).map_or(counted(start), f64::from);
    let mut line = BarLine { number, beats: start, beats_per_bar };

    // In a split block the framework counts bars as if the time signature had never changed.
    // Wherever the report could be such a count, the last block knows better.
    if let Some(last) = last.filter(|_| (start - number * beats_per_bar).abs() < 1e-6) {
        let bars = last.line.bars_at(beats);
        if last.line.beats_per_bar == beats_per_bar {
            line = last.line;
        } else if (bars - bars.round()).abs() < 1e-4 && transport.bar_number.is_some() {
            line = BarLine { number: bars.round(), beats, beats_per_bar };
        }
    }
    line
}
