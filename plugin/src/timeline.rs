//! From the host's transport to a position in bars.

use nice_plug::prelude::Transport;

use crate::bar_lines::{BarLine, BarLines};

/// A bar line that falls on a frame must not be missed by a rounding error.
const TOLERANCE_FRAMES: f64 = 1e-3;
const TOLERANCE_BARS: f64 = 1e-9;
/// A position within this many beats of the expected one is no seek.
const CONTINUOUS_BEATS: f64 = 0.05;

/// Where a block starts in the song, and how fast it moves.
#[derive(Clone, Copy)]
pub struct SongPosition {
    beats: f64,
    /// Zero when the transport is stopped.
    beats_per_frame: f64,
    line: BarLine,
    /// The host's loop, if the block will go round it. A host need not split a block to do so.
    cycle: Option<Cycle>,
}

#[derive(Clone, Copy)]
struct Cycle {
    start: f64,
    end: f64,
    /// The bars at its start, which may have another time signature than those at its end.
    line: BarLine,
}

impl SongPosition {
    /// The bar at `frame` of the block, and how far through it that frame is.
    pub fn at(&self, frame: usize) -> (i64, f64) {
        let (beats, line) = self.beats_at(frame);
        bar_and_fraction(line, beats)
    }

    /// The same for the start of the host's loop.
    pub fn loop_start(&self) -> Option<(i64, f64)> {
        self.cycle.map(|cycle| bar_and_fraction(cycle.line, cycle.start))
    }

    /// How many frames after `frame` it has covered `bars`, or jumps back. It is at least 1.
    pub fn frames_for(&self, frame: usize, bars: f64) -> usize {
        let (beats, line) = self.beats_at(frame);
        let to_the_jump = self.cycle.map_or(f64::INFINITY, |cycle| cycle.end - beats);
        (((bars * line.beats_per_bar).min(to_the_jump) / self.beats_per_frame).ceil() as usize)
            .max(1)
    }

    fn beats_at(&self, frame: usize) -> (f64, BarLine) {
        let beats = self.beats + (frame as f64 + TOLERANCE_FRAMES) * self.beats_per_frame;
        match self.cycle {
            Some(Cycle { start, end, line }) if beats >= end => {
                (start + (beats - end) % (end - start), line)
            }
            _ => (beats, self.line),
        }
    }
}

fn bar_and_fraction(line: BarLine, beats: f64) -> (i64, f64) {
    let bars = line.bars_at(beats) + TOLERANCE_BARS;
    (bars.floor() as i64, bars - bars.floor())
}

#[derive(Clone, Copy)]
struct LastBlock {
    was_looping: bool,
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
    lines: BarLines,
    /// Where a loop started when it was last played, and the bars there.
    loop_start: Option<(f64, BarLine)>,
}

impl Timeline {
    /// What it has learnt of the host's bars still holds.
    pub fn reset(&mut self) {
        self.last = None;
    }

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

        let last = last.filter(|last| (beats - last.end_beats).abs() < CONTINUOUS_BEATS);
        let line = self.lines.read(transport, beats, last.is_some());
        // Past the loop's end lies the rest of a split block, or else a song that is not looping.
        let block_beats = max_block as f64 * beats_per_frame;
        let overrun = if last.is_some_and(|last| last.was_looping) { block_beats } else { 0.0 };
        let range = transport.loop_range_beats.filter(|&(start, end)| {
            transport.playing && start < end && (end - start).is_finite() && beats < end + overrun
        });
        let cycle = range.map(|(start, end)| {
            if (start..=start + block_beats).contains(&(beats + TOLERANCE_BARS)) {
                self.loop_start = Some((start, line));
            }
            let remembered = self.loop_start.filter(|(then, _)| *then == start);
            Cycle { start, end, line: remembered.map_or(line, |(_, line)| line) }
        });
        self.last = Some(LastBlock {
            was_looping: cycle.is_some(),
            end_beats: beats + frames as f64 * beats_per_frame,
            frames,
            skew_frames,
            skewed_end: skewed_start + frames as f64,
        });
        Some(SongPosition { beats, beats_per_frame, line, cycle })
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
