//! Cuts a response into a kernel's partitions.

use fearless_simd::dispatch;

use super::kernel::Side;
use super::loops;
use super::plan::{FINE, MAIN, MIDDLE, STAGES};
use super::taper::Taper;
use super::{Fft, Kernel, Plan};
use crate::InstructionSet;
use crate::simd::{Aligned, zeros};

/// All the bins that are left out hold less than this share of the response's energy: -114 dB.
const NEGLIGIBLE: f32 = 4e-12;

pub(crate) struct Cutter {
    plan: Plan,
    instructions: InstructionSet,
    ffts: [Fft; STAGES],
    taper: Taper,
    head: Aligned,
    spectrum: Aligned,
}

impl Cutter {
    pub fn new(plan: &Plan, instructions: InstructionSet) -> Self {
        Self {
            plan: *plan,
            instructions,
            ffts: plan.stages.map(|stage| Fft::new(stage.window() / 2, instructions)),
            taper: Taper::new(plan.stages[MAIN].taper),
            head: zeros(plan.longest_head),
            spectrum: zeros(plan.stages[MAIN].spectrum_len()),
        }
    }

    /// Makes `kernel` one or two `responses` of one length. It allocates only if that lacks the room.
    pub fn load<'a>(
        &mut self,
        kernel: &mut Kernel,
        responses: impl ExactSizeIterator<Item = &'a [f32]>,
    ) {
        kernel.sides = responses.len();
        for (side, taps) in kernel.room.iter_mut().zip(responses) {
            kernel.len = taps.len();
            self.load_side(side, taps);
        }
    }

    fn load_side(&mut self, side: &mut Side, taps: &[f32]) {
        let Self { plan, instructions, ffts, taper, head, spectrum } = self;
        let main = plan.stages[MAIN];
        let (tail, head_len) = if taps.len() > plan.longest_head {
            (&taps[main.block..], main.block + main.taper)
        } else {
            (&[][..], taps.len())
        };
        let head = &mut head[..head_len];
        head.copy_from_slice(&taps[..head_len]);
        if !tail.is_empty() {
            taper.fall(&mut head[main.block..]);
        }
        side.first_taps.fill(0.0);
        side.first_taps.iter_mut().rev().zip(taps).for_each(|(slot, &tap)| *slot = tap);
        side.stages.iter_mut().for_each(|partitions| partitions.clear());

        let mut add = |stage: usize, piece: &[f32], is_of_tail: bool, negligible: f32| {
            let window = ffts[stage].window();
            let scale = 2.0 / window.len() as f32;
            let (filled, padding) = window.split_at_mut(piece.len());
            filled.iter_mut().zip(piece).for_each(|(slot, tap)| *slot = scale * tap);
            padding.fill(0.0);
            if is_of_tail {
                taper.rise(window);
                taper.fall(&mut window[main.block..]);
            }
            let floats = window.len();
            ffts[stage].transform_window(spectrum);
            // By Parseval's theorem, these bins hold `scale` times the energy of their taps.
            let kept = dispatch!(instructions.0, simd => loops::floats_to_keep(simd, &spectrum[..floats], scale * negligible));
            let most = plan.stages[stage].most_floats(side.stages[stage].count());
            side.stages[stage].push(&spectrum[..kept.min(most)]);
        };
        for stage in [FINE, MIDDLE] {
            let pieces = head.chunks(plan.stages[stage].block).take(plan.stages[stage].partitions);
            pieces.for_each(|piece| add(stage, piece, false, 0.0));
        }
        if plan.entry == MAIN || !tail.is_empty() {
            add(MAIN, if plan.entry == MAIN { head } else { &[] }, false, 0.0);
        }
        let energy = dispatch!(instructions.0, simd => loops::energy(simd, taps));
        let negligible = NEGLIGIBLE * energy / tail.len().div_ceil(main.block).max(1) as f32;
        for start in (0..tail.len()).step_by(main.block) {
            let end = tail.len().min(start + main.block + main.taper);
            add(MAIN, &tail[start..end], true, negligible);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, Patch};

    #[test]
    fn a_long_tail_is_light_and_within_its_bound_however_far_keep_tone_raises_the_treble() {
        let sounds =
            [(0.6, 2e4, 0.0), (0.6, 2e4, 1.0), (0.0, 2e4, 1.0), (0.0, 200.0, 1.0), (0.1, 5e3, 1.0)];
        for rate in [8000.0, 44_100.0, 48_000.0, 192_000.0] {
            let bounded = Plan::for_grains(&Format::new(rate, 2));
            let plan = Plan::new(bounded.max_len, 64);
            let mut cutter = Cutter::new(&plan, InstructionSet::best());
            for (dry, high, keep_tone) in sounds {
                let mut patch = Patch { keep_tone, width: 1.0, ..Patch::default() };
                (patch.response.grain, patch.response.dry, patch.response.high) = (1.5, dry, high);
                let mut kernel = Kernel::empty();
                cutter.load(&mut kernel, [&patch.stereo_response(rate)[0][..]].into_iter());
                let (tail, weight) = (&kernel.side(0).stages[MAIN], kernel.tail_weight(&plan));
                assert!(weight <= 12, "{weight} at {rate} Hz with {patch:?}");
                for partition in 0..tail.count() {
                    let most = bounded.stages[MAIN].most_floats(partition);
                    assert!(
                        tail.span(partition).len() <= most,
                        "{partition} at {rate} Hz with {patch:?}"
                    );
                }
            }
        }
    }
}
