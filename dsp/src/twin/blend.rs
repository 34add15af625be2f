//! Blends the input with its twin, as far as Keep Pitch says.

use fearless_simd::dispatch;

use super::bands::BANDS;
use super::carriers::{self, Carriers};
use super::vocoder::{self, Vocoder};
use crate::convolution::{Chunk, copy_sanitised};
use crate::patch::share;
use crate::ramp::{CHANGE_SECONDS, Glide, Ramp};
use crate::simd::{Aligned, zeros};
use crate::{Format, FormatError, InstructionSet, Patch};

/// The most frames that are worked on at once.
const PIECE: usize = 128;

/// Applies a patch's Keep Pitch to the input of a [`Convolver`](crate::Convolver), as an
/// [`Engine`](crate::Engine) does to its own. Only [`new`](Self::new) allocates.
pub struct Twin {
    instructions: InstructionSet,
    change_frames: usize,
    /// All channels share the carriers, so a mono source stays mono.
    carriers: Carriers,
    vocoders: Vec<Vocoder>,
    /// How both start.
    initial: (Carriers, Vocoder),
    input_gain: Glide,
    twin_gain: Glide,
    /// A vocoder that started in the middle of a sound would take that for an attack.
    vocoder_fade_in: Ramp,
    is_first_block: bool,
    // Room for a piece: of the carriers, of one channel's envelopes, and of the three gains.
    carrier_frames: Aligned,
    envelope_frames: Aligned,
    gain_frames: [[f32; PIECE]; 3],
}

impl Twin {
    /// The frames in which a patch's twin dies away by 60 dB after the input ends.
    pub fn tail(patch: &Patch, sample_rate: f64) -> usize {
        const SECONDS: f64 = 0.3;
        if patch.keep_pitch < 1.0 { (SECONDS * sample_rate) as usize } else { 0 }
    }

    /// A stage that starts with its first patch, without a fade.
    pub fn new(format: Format) -> Result<Self, FormatError> {
        format.check()?;
        let initial = (Carriers::new(format.sample_rate), Vocoder::new(format.sample_rate));
        Ok(Self {
            instructions: format.instructions,
            change_frames: format.frames(CHANGE_SECONDS),
            carriers: initial.0,
            vocoders: vec![initial.1; format.channels],
            initial,
            input_gain: Glide::resting(1.0, 0),
            twin_gain: Glide::resting(0.0, 0),
            vocoder_fade_in: Ramp::resting(1.0),
            is_first_block: true,
            carrier_frames: zeros(PIECE * BANDS),
            envelope_frames: zeros(PIECE * BANDS),
            gain_frames: [[0.0; PIECE]; 3],
        })
    }

    /// Forgets the input so far, and starts the randomness again.
    pub fn reset(&mut self) {
        self.is_first_block = true;
    }

    /// Heads for the patch's Keep Pitch, and says whether there is any twin to blend in.
    pub(crate) fn set(&mut self, patch: &Patch) -> bool {
        let is_first = std::mem::take(&mut self.is_first_block);
        let (kept, frames) = (share(patch.keep_pitch, 1.0), self.change_frames);
        // The vocoders stand still while they are not heard, so they start afresh.
        if kept < 1.0 && (is_first || self.twin_gain.at_rest() == Some(0.0)) {
            self.carriers = self.initial.0;
            self.vocoders.fill(self.initial.1);
            self.vocoder_fade_in = Ramp::new(f64::from(is_first), 1.0, frames);
        }
        // The input and its twin are uncorrelated, so it is their powers that add.
        for (gain, power) in [(&mut self.input_gain, kept), (&mut self.twin_gain, 1.0 - kept)] {
            gain.target = power.sqrt();
            if is_first {
                *gain = Glide::resting(gain.target, frames);
            }
        }
        self.twin_gain.at_rest() != Some(0.0)
    }

    /// Processes a block in place, as far as its shortest channel goes.
    pub fn process(&mut self, patch: &Patch, channels: &mut [impl AsMut<[f32]>]) {
        if !self.set(patch) {
            return;
        }
        let len = Chunk::common_frames(channels, 0..usize::MAX).end;
        for start in (0..len).step_by(PIECE) {
            let frames = start..len.min(start + PIECE);
            self.start_piece(frames.len());
            for (channel, samples) in channels.iter_mut().enumerate().take(self.vocoders.len()) {
                self.blend(channel, &mut samples.as_mut()[frames.clone()]);
            }
        }
    }

    /// Works out what all channels share.
    fn start_piece(&mut self, frames: usize) {
        let [input_gains, twin_gains, fade_in] = &mut self.gain_frames;
        self.input_gain.fill(&mut input_gains[..frames]);
        self.twin_gain.fill(&mut twin_gains[..frames]);
        self.vocoder_fade_in.fill(&mut fade_in[..frames]);
        let carriers = &mut self.carrier_frames.as_chunks_mut().0[..frames];
        dispatch!(self.instructions.0, simd => carriers::fill(simd, &mut self.carriers, carriers));
    }

    fn blend(&mut self, channel: usize, samples: &mut [f32]) {
        let [input_gains, twin_gains, fade_in] = &self.gain_frames;
        let (vocoder, carriers) = (&mut self.vocoders[channel], self.carrier_frames.as_chunks().0);
        let envelopes = self.envelope_frames.as_chunks_mut().0;
        let mut input = [0.0; PIECE];
        dispatch!(self.instructions.0, simd => copy_sanitised(simd, &mut input, samples));
        samples
            .iter_mut()
            .zip(&input)
            .zip(fade_in)
            .for_each(|((sample, input), gain)| *sample = gain * input);
        dispatch!(self.instructions.0, simd => vocoder::process(simd, vocoder, carriers, envelopes, samples));
        for (at, twin) in (0..PIECE).zip(samples) {
            *twin = input_gains[at] * input[at] + twin_gains[at] * *twin;
        }
    }
}
