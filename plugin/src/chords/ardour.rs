//! Ardour's two departures from VST3, which are told from its reports and not from its name.
//!
//! Where the standard has the beat on which the bar began, Ardour gives four times the bar's
//! number, counted from 1. It also rounds its position to a tick.

use super::bar_lines::BarLine;

const TICKS_PER_BEAT: f64 = 1920.0;
/// How far a host's rounding can put its position from its own bar line, in beats.
const ROUNDING_BEATS: f64 = 0.01;
/// A bar start further than this from the bar that is playing is not merely a block out of date.
const STALE_BEATS: f64 = 0.5;

/// Until the tempo first changes, the count of `frames` gives the position without the rounding.
pub fn unrounded(beats: f64, frames: Option<i64>, beats_per_frame: f64) -> f64 {
    let exact = frames.map(|frames| frames as f64 * beats_per_frame);
    exact.filter(|exact| (exact - beats).abs() * TICKS_PER_BEAT <= 1.0).unwrap_or(beats)
}

/// Works out where Ardour's bars start from their numbers.
#[derive(Default)]
pub struct ArdourBars {
    /// Whether the host is Ardour, once a report has shown it. In 5/4, some fit either reading.
    is_ardour: Option<bool>,
    last: Option<BarLine>,
}

impl ArdourBars {
    /// The true line for a position of `beats`, which `is_continuous` unless the song has jumped.
    /// Another host's `reported` line is left as it is.
    pub fn correct(&mut self, reported: BarLine, beats: f64, is_continuous: bool) -> BarLine {
        let number = reported.beats / 4.0 - 1.0;
        let top = BarLine { number: 0.0, beats: 0.0, ..reported };
        let into_bar = beats - reported.beats;
        if number < 0.0 || number.fract() != 0.0 {
            self.is_ardour = Some(false);
        } else if !(-STALE_BEATS..reported.beats_per_bar + STALE_BEATS).contains(&into_bar) {
            self.is_ardour = Some(true);
        } else if !puts_in_bar(top, beats, number) {
            self.is_ardour.get_or_insert(false);
        }
        let line = if self.is_ardour == Some(false) {
            reported
        } else if beats < 0.0 {
            // Ardour starts a little before the top to make up for latency, and calls that bar 1.
            top
        } else {
            // After a seek past a change of signature, neither guess fits. The bar is then taken
            // to start on this count, which comes right when the number next rises.
            let count = reported.beats_per_count;
            let this_count = ((beats + ROUNDING_BEATS) / count).floor() * count;
            let guesses = self.guesses(top, beats, is_continuous);
            let found = guesses.into_iter().find(|&line| puts_in_bar(line, beats, number));
            found.unwrap_or(BarLine { number, beats: this_count, ..top })
        };
        *self.last.insert(line)
    }

    /// Where the bars may lie, the likelier first. `top` has them if the signature never changed.
    fn guesses(&self, top: BarLine, beats: f64, is_continuous: bool) -> [BarLine; 2] {
        let Some(last) = self.last else { return [top; 2] };
        // A new signature starts on a bar line of the old one.
        let number = last.bars_at(beats).round();
        let start = last.beats + (number - last.number) * last.beats_per_bar;
        match (last.beats_per_bar == top.beats_per_bar, is_continuous) {
            (true, true) => [last; 2],
            (true, false) => [last, top],
            (false, true) if (beats - start).abs() < STALE_BEATS => {
                [BarLine { number, beats: start, ..top }, top]
            }
            (false, _) => [top; 2],
        }
    }
}

fn puts_in_bar(line: BarLine, beats: f64, number: f64) -> bool {
    let margin = ROUNDING_BEATS / line.beats_per_bar;
    (-margin..1.0 + margin).contains(&(line.bars_at(beats) - number))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chords::transport::Transport;

    /// The position in bars that is made of a VST3 host's report.
    fn read(bars: &mut ArdourBars, beats: f64, signature: (i32, i32), start: f64) -> f64 {
        let (signature, bar_start) = (Some(signature), Some(start));
        let reported = BarLine::reported(&Transport { signature, bar_start, ..Default::default() });
        bars.correct(reported, beats, true).bars_at(beats)
    }

    fn sixteenths(beats: std::ops::Range<i32>) -> impl Iterator<Item = f64> {
        (4 * beats.start..4 * beats.end).map(|count| f64::from(count) / 4.0)
    }

    #[test]
    fn its_bars_and_the_standards_are_right_in_any_signature_from_any_position() {
        for signature in [(4, 4), (3, 4), (2, 4), (5, 4), (6, 4), (7, 8), (9, 8), (12, 8)] {
            let length = 4.0 * f64::from(signature.0) / f64::from(signature.1);
            for first in -1..30 {
                let mut hosts = [ArdourBars::default(), ArdourBars::default()];
                for beats in sixteenths(first..40) {
                    let bar = (beats / length).floor();
                    let starts = [4.0 * (bar.max(0.0) + 1.0), bar * length];
                    for (host, start) in hosts.iter_mut().zip(starts) {
                        let bars = read(host, beats, signature, start);
                        assert!((bars - beats / length).abs() < 1e-9, "{signature:?} at {beats}");
                    }
                }
            }
        }
    }

    #[test]
    fn its_bars_are_right_after_a_change_of_signature_and_from_the_next_bar_after_a_seek() {
        // Two bars of 4/4, then 3/4.
        let song = |beats: f64| {
            if beats < 8.0 { (beats / 4.0, (4, 4)) } else { (2.0 + (beats - 8.0) / 3.0, (3, 4)) }
        };
        for (first, right_from) in [(0, 0.0), (13, 14.0), (16, 17.0)] {
            let mut host = ArdourBars::default();
            for beats in sixteenths(first..40) {
                let (bars, signature) = song(beats);
                let found = read(&mut host, beats, signature, 4.0 * (bars.floor() + 1.0));
                assert_eq!(found.floor(), bars.floor(), "at {beats}");
                assert!(beats < right_from || (found - bars).abs() < 1e-9, "at {beats}");
            }
        }
    }

    #[test]
    fn true_bar_starts_are_believed_even_where_they_look_like_its_own() {
        let mut host = ArdourBars::default();
        read(&mut host, 3.9, (4, 4), 0.0);
        assert_eq!(read(&mut host, 4.0, (5, 4), 4.0), 1.0);
    }
}
