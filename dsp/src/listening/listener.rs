//! Runs the steps of listening in turn, and remembers what they heard.

use std::f32::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use super::chroma::{Chroma, chroma};
use super::matcher::Matcher;
use super::partials::Partials;
use super::resampler::{BATCH, Resampler};
use super::spectrum::{BINS, HOP, Levels, Spectrum};
use super::subnormal::flushed;
use crate::controls::TUNING;
use crate::{Format, FormatError, PitchClassSet};

const BATCHES_IN_HOP: usize = HOP / BATCH;
/// A sound is silent if no bin reaches this level, which is -100 dBFS.
const SILENCE: f32 = 0.003_16;
/// A sound is music if this share of it is steady and in tune. Most music has two to six times as
/// much, and drums and noise stay under it.
const LEAST_IN_TUNE: f32 = 0.016;
/// What each hop of music leaves of the tuning that was heard, which so follows within 2 s.
const TUNING_DECAY: f32 = 0.99;
/// What each hop leaves of the chroma.
const CHROMA_DECAY: f32 = 0.25;

/// Follows the harmony of a sound as it plays. It hears nothing ahead, so a chord is heard about
/// 0.1 s after it starts.
///
/// What it hears depends on the sound alone, however that is cut into blocks. Only creating and
/// dropping it use the heap.
///
/// ```
/// use chord_convolver_dsp::{Format, listening::Listener};
///
/// let sine = |hz: f32, frame: usize| (std::f32::consts::TAU * hz * frame as f32 / 48e3).sin();
/// let a_minor = |frame| 0.1 * (sine(220.0, frame) + sine(261.6, frame) + sine(329.6, frame));
/// let sound = [(0..24_000).map(a_minor).collect::<Vec<f32>>()];
///
/// let mut listener = Listener::new(Format::new(48_000.0, 1))?;
/// let mut frame = 0;
/// while frame < 24_000 {
///     frame += listener.listen(&sound, frame..24_000, 440.0);
/// }
/// assert_eq!(listener.chord(true), Some("Am".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Listener {
    resampler: Resampler,
    spectrum: Spectrum,
    state: State,
}

/// All that a reset forgets, apart from the sound itself.
struct State {
    batches_in_hop: usize,
    levels: Levels,
    partials: Partials,
    /// The recent sum of [`Partials::intonation`].
    intonation: Complex32,
    chroma: Chroma,
    strengths: Chroma,
    matcher: Matcher,
    chord: Option<PitchClassSet>,
    /// Whether there has been silence since the chord was last heard.
    has_ended: bool,
}

impl Listener {
    /// A listener for a sound at the format's rate. It takes any number of channels.
    pub fn new(format: Format) -> Result<Self, FormatError> {
        format.check()?;
        Ok(Self {
            resampler: Resampler::new(format.frames(1.0), format.instructions),
            spectrum: Spectrum::new(format.instructions),
            state: State::new(),
        })
    }

    /// Forgets the sound so far, and its chord.
    pub fn reset(&mut self) {
        self.resampler.reset();
        self.spectrum.reset();
        self.state = State::new();
    }

    /// Listens to the mean of the channels, and returns how many of the `frames` it took. It stops
    /// early where the [`chord`](Self::chord) changes: the new one starts on the next frame.
    ///
    /// `tuning` is the frequency of A4, from 400 to 480 Hz, and the music may be 30 cents off it.
    /// Missing channels and frames are silence, as are samples that are not finite.
    pub fn listen(
        &mut self,
        channels: &[impl AsRef<[f32]>],
        frames: Range<usize>,
        tuning: f64,
    ) -> usize {
        let before = (self.chord(true), self.chord(false));
        let mut left = frames.clone();
        while !left.is_empty() && before == (self.chord(true), self.chord(false)) {
            let end = left.start + left.len().min(self.resampler.frames_wanted());
            self.resampler.push(channels, left.start..end);
            left.start = end;
            if self.resampler.frames_wanted() == 0 {
                self.spectrum.push(&self.resampler.take_batch());
                self.analyse(tuning);
            }
        }
        left.start - frames.start
    }

    /// The last chord that was heard, if any was. Without `hold`, silence makes it the empty set
    /// until the next is heard. Noise and drums change nothing.
    pub fn chord(&self, hold: bool) -> Option<PitchClassSet> {
        let is_over = self.state.has_ended && !hold;
        self.state.chord.map(|chord| if is_over { PitchClassSet::EMPTY } else { chord })
    }

    /// How strongly each pitch class was last heard, from C up. The strongest has 1, and in
    /// silence all have 0.
    pub fn strengths(&self) -> [f32; 12] {
        self.state.strengths
    }

    /// Whether the last 128 ms held nothing to hear.
    pub fn is_silent(&self) -> bool {
        self.state.is_silent()
    }

    /// Takes one step after each of a hop's last three batches, so that no short block pays for all.
    fn analyse(&mut self, tuning: f64) {
        let state = &mut self.state;
        state.batches_in_hop += 1;
        match BATCHES_IN_HOP - state.batches_in_hop {
            2 => self.spectrum.measure(&mut state.levels),
            1 => state.partials.find(&state.levels),
            0 => {
                state.choose_chord(12.0 * (TUNING.clamp(tuning) as f32 / 440.0).log2());
                state.batches_in_hop = 0;
            }
            _ => {}
        }
    }
}

impl State {
    fn new() -> Self {
        Self {
            batches_in_hop: 0,
            levels: [0.0; BINS],
            partials: Partials::new(),
            intonation: Complex32::ZERO,
            chroma: [0.0; 12],
            strengths: [0.0; 12],
            matcher: Matcher::default(),
            chord: None,
            has_ended: false,
        }
    }

    fn is_silent(&self) -> bool {
        self.levels.iter().all(|&level| level < SILENCE)
    }

    /// `expected_tuning` is in semitones above A4 at 440 Hz.
    fn choose_chord(&mut self, expected_tuning: f32) {
        self.chroma = self.chroma.map(|strength| flushed(CHROMA_DECAY * strength));
        if self.is_silent() {
            (self.has_ended, self.strengths) = (true, [0.0; 12]);
            return;
        }
        if self.partials.intonation.norm() < LEAST_IN_TUNE {
            return;
        }
        // The angle gives the tuning but for whole semitones, so the one nearest the expected is taken.
        self.intonation = TUNING_DECAY * self.intonation + self.partials.intonation;
        let heard = self.intonation.arg() / TAU;
        let tuning = heard + (expected_tuning - heard).round();

        let new = chroma(&self.partials.peaks, tuning);
        self.chroma = std::array::from_fn(|class| self.chroma[class] + new[class]);
        let strongest = self.chroma.into_iter().fold(0.0, f32::max);
        if strongest > 0.0 {
            self.strengths = self.chroma.map(|strength| strength / strongest);
            let length = self.strengths.iter().map(|it| it * it).sum::<f32>().sqrt();
            if let Some(chord) = self.matcher.update(&self.strengths.map(|it| it / length)) {
                (self.chord, self.has_ended) = (Some(chord), false);
            }
        }
    }
}
