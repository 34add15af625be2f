//! Where the host's bars lie, whatever it and the framework report.

use nice_plug::prelude::Transport;

/// How far a host's rounding can put its position from its own bar line, in beats.
const ROUNDING_BEATS: f64 = 0.01;
/// A bar start further than this from the bar that is playing is not merely a block out of date.
const STALE_BEATS: f64 = 0.5;

/// A known bar line, from which the others of its time signature follow.
#[derive(Clone, Copy)]
pub struct BarLine {
    number: f64,
    beats: f64,
    pub beats_per_bar: f64,
}

impl BarLine {
    pub fn bars_at(&self, beats: f64) -> f64 {
        self.number + (beats - self.beats) / self.beats_per_bar
    }

    /// The line of a new signature that starts on the nearest of this one's.
    fn continued(&self, beats: f64, beats_per_bar: f64) -> Self {
        let number = self.bars_at(beats).round();
        Self {
            number,
            beats: self.beats + (number - self.number) * self.beats_per_bar,
            beats_per_bar,
        }
    }

    fn puts_in_bar(&self, beats: f64, number: f64) -> bool {
        let slack = ROUNDING_BEATS / self.beats_per_bar;
        (-slack..1.0 + slack).contains(&(self.bars_at(beats) - number))
    }
}

/// What a VST3 host's bar starts have shown themselves to be.
#[derive(Clone, Copy, Default, PartialEq)]
enum Starts {
    #[default]
    Unknown,
    True,
    /// Ardour gives four times the bar's number, from 1. In 5/4 that sometimes looks true.
    Numbered,
    /// They have been nothing that Ardour would not give, and nothing that only it would.
    Suspect,
}

#[derive(Default)]
pub struct BarLines {
    starts: Starts,
    last: Option<BarLine>,
}

impl BarLines {
    /// The line for a block at `beats`, which may be `continuous` with the one before.
    pub fn read(&mut self, transport: &Transport, beats: f64, continuous: bool) -> BarLine {
        let (count, unit) = match (transport.time_sig_numerator, transport.time_sig_denominator) {
            (Some(count @ 1..), Some(unit @ 1..)) => (f64::from(count), 4.0 / f64::from(unit)),
            _ => (4.0, 1.0),
        };
        let beats_per_bar = count * unit;
        let start = transport.bar_start_pos_beats.filter(|start| start.is_finite()).unwrap_or(0.0);
        let counted = (start / beats_per_bar + 0.5 + 1e-9).floor();
        // VST3 has no bar numbers, and some CLAP hosts leave them at 0.
        let number = transport.bar_number.filter(|&number| number != 0).map_or(counted, f64::from);
        let reported = BarLine { number, beats: start, beats_per_bar };
        // In a split block the framework counts bars as if the time signature had never changed.
        let may_be_a_recount = (start - number * beats_per_bar).abs() < 1e-6;

        let last = self.last.filter(|_| continuous && may_be_a_recount);
        let line = if transport.bar_number.is_none()
            && self.is_numbered(reported, beats, may_be_a_recount)
        {
            let is_a_recount = may_be_a_recount && reported.puts_in_bar(beats, number);
            let number = (!is_a_recount).then_some(start / 4.0 - 1.0);
            numbered(self.guesses(beats, beats_per_bar, continuous), number, beats, unit)
        } else {
            match last {
                Some(last) if last.beats_per_bar == beats_per_bar => last,
                Some(last) if transport.bar_number.is_some() && is_whole(last.bars_at(beats)) => {
                    last.continued(beats, beats_per_bar)
                }
                _ => reported,
            }
        };
        *self.last.insert(line)
    }

    fn is_numbered(&mut self, reported: BarLine, beats: f64, may_be_a_recount: bool) -> bool {
        let BarLine { beats: start, beats_per_bar, .. } = reported;
        let could_be = start >= 4.0 && start % 4.0 == 0.0;
        let is_near = (-STALE_BEATS..beats_per_bar + STALE_BEATS).contains(&(beats - start));
        let fits = could_be && from_the_top(beats_per_bar).puts_in_bar(beats, start / 4.0 - 1.0);
        self.starts = match self.starts {
            _ if could_be && !is_near => Starts::Numbered,
            Starts::Numbered if could_be || may_be_a_recount => Starts::Numbered,
            Starts::Unknown | Starts::Suspect if fits => Starts::Suspect,
            Starts::Suspect if may_be_a_recount => Starts::Suspect,
            _ => Starts::True,
        };
        matches!(self.starts, Starts::Numbered | Starts::Suspect)
    }

    /// Where the bars may lie if the host does not say, the likelier first.
    fn guesses(&self, beats: f64, beats_per_bar: f64, continuous: bool) -> [BarLine; 2] {
        let top = from_the_top(beats_per_bar);
        let Some(last) = self.last else {
            return [top; 2];
        };
        let next = last.continued(beats, beats_per_bar);
        match (last.beats_per_bar == beats_per_bar, continuous) {
            (true, true) => [last; 2],
            (true, false) => [last, top],
            (false, true) if (beats - next.beats).abs() < STALE_BEATS => [next, top],
            (false, _) => [top; 2],
        }
    }
}

/// The first of the `guesses` that puts `beats` in the bar of this `number`, if that is known.
///
/// After a seek past a change of signature, none may. The bar is then taken to start on this beat
/// of length `unit`, which comes right when the number next rises.
fn numbered(guesses: [BarLine; 2], number: Option<f64>, beats: f64, unit: f64) -> BarLine {
    // Ardour starts a little before the top to make up for latency, and calls that the first bar.
    if beats < 0.0 {
        return from_the_top(guesses[0].beats_per_bar);
    }
    let Some(number) = number else {
        return guesses[0];
    };
    let this_beat = ((beats + ROUNDING_BEATS) / unit).floor() * unit;
    let found = guesses.into_iter().find(|line| line.puts_in_bar(beats, number));
    found.unwrap_or(BarLine { number, beats: this_beat, ..guesses[0] })
}

/// The first line of a song that has only ever had bars of this length.
fn from_the_top(beats_per_bar: f64) -> BarLine {
    BarLine { number: 0.0, beats: 0.0, beats_per_bar }
}

fn is_whole(bars: f64) -> bool {
    (bars - bars.round()).abs() < 1e-4
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The position in bars that is made of a VST3 host's report.
    fn read(lines: &mut BarLines, beats: f64, signature: (i32, i32), start: f64) -> f64 {
        let mut transport = Transport::new(48_000.0);
        (transport.time_sig_numerator, transport.time_sig_denominator) =
            (Some(signature.0), Some(signature.1));
        transport.bar_start_pos_beats = Some(start);
        lines.read(&transport, beats, true).bars_at(beats)
    }

    fn sixteenths(beats: std::ops::Range<i32>) -> impl Iterator<Item = f64> {
        (4 * beats.start..4 * beats.end).map(|count| f64::from(count) / 4.0)
    }

    #[test]
    fn ardours_bars_are_right_in_any_signature_from_any_position_and_in_split_blocks() {
        for signature in [(4, 4), (3, 4), (2, 4), (5, 4), (6, 4), (7, 8), (9, 8), (12, 8)] {
            let length = 4.0 * f64::from(signature.0) / f64::from(signature.1);
            for first in -1..30 {
                let mut lines = BarLines::default();
                for beats in sixteenths(first..40) {
                    let bar = (beats / length).floor();
                    for start in [4.0 * (bar.max(0.0) + 1.0), bar * length] {
                        let bars = read(&mut lines, beats, signature, start);
                        assert!((bars - beats / length).abs() < 1e-9, "{signature:?} at {beats}");
                    }
                }
            }
        }
    }

    #[test]
    fn ardours_bars_are_right_after_a_change_of_signature_and_from_the_next_bar_after_a_seek() {
        // Two bars of 4/4, then 3/4.
        let song = |beats: f64| {
            if beats < 8.0 { (beats / 4.0, (4, 4)) } else { (2.0 + (beats - 8.0) / 3.0, (3, 4)) }
        };
        for (first, right_from) in [(0, 0.0), (13, 14.0), (16, 17.0)] {
            let mut lines = BarLines::default();
            for beats in sixteenths(first..40) {
                let (bars, signature) = song(beats);
                let found = read(&mut lines, beats, signature, 4.0 * (bars.floor() + 1.0));
                assert_eq!(found.floor(), bars.floor(), "at {beats}");
                assert!(beats < right_from || (found - bars).abs() < 1e-9, "at {beats}");
            }
        }
    }

    #[test]
    fn true_bar_starts_are_believed_even_where_they_look_like_ardours() {
        let mut lines = BarLines::default();
        read(&mut lines, 3.9, (4, 4), 0.0);
        assert_eq!(read(&mut lines, 4.0, (5, 4), 4.0), 1.0);
    }
}
