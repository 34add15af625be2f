//! Turns samples into integers.

/// Clips at full scale. Its dither is triangular, and the same on every run.
pub struct Quantiser {
    bits: u32,
    dither: Option<fastrand::Rng>,
}

impl Quantiser {
    pub fn new(bits: u32, dither: bool) -> Self {
        Self { bits, dither: dither.then(|| fastrand::Rng::with_seed(0)) }
    }

    pub fn quantise(&mut self, sample: f32) -> i32 {
        let full_scale = f64::from(1u32 << (self.bits - 1));
        let noise = self.dither.as_mut().map_or(0.0, |random| {
            let bits = random.u64(..);
            (f64::from(bits as u32) - f64::from((bits >> 32) as u32)) / f64::from(u32::MAX)
        });
        // Counted from the most negative value, truncating rounds down, and is cheaper than `round`.
        let steps = ((f64::from(sample) + 1.0) * full_scale + noise + 0.5)
            .clamp(0.0, 2.0 * full_scale - 1.0);
        steps as i32 - full_scale as i32
    }
}
