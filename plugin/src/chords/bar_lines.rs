//! Where the bars lie, by what CLAP and VST3 say that a host gives.

use super::transport::Transport;

/// A known bar line, from which the others of its time signature follow.
#[derive(Clone, Copy)]
pub struct BarLine {
    /// From 0.
    pub number: f64,
    /// Its place in the song.
    pub beats: f64,
    pub beats_per_bar: f64,
    /// The length of the note that the time signature counts.
    pub beats_per_count: f64,
}

impl BarLine {
    /// The line at the start of the current bar. With no time signature, that is 4/4.
    pub fn reported(transport: &Transport) -> Self {
        let (counts, beats_per_count) = match transport.signature {
            Some((upper @ 1.., lower @ 1..)) => (f64::from(upper), 4.0 / f64::from(lower)),
            _ => (4.0, 1.0),
        };
        let beats_per_bar = counts * beats_per_count;
        let beats = transport.bar_start.filter(|start| start.is_finite()).unwrap_or(0.0);
        // VST3 has no bar numbers, and some CLAP hosts leave them at 0. The bars are then counted
        // as if this signature had held from the top.
        let counted = (beats / beats_per_bar + 0.5 + 1e-9).floor();
        let number = transport.bar_number.filter(|&number| number != 0).map_or(counted, f64::from);
        Self { number, beats, beats_per_bar, beats_per_count }
    }

    pub fn bars_at(&self, beats: f64) -> f64 {
        self.number + (beats - self.beats) / self.beats_per_bar
    }
}
