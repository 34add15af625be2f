//! The choice of vector instructions, and memory that suits them.

use aligned_vec::{AVec, ConstAlign};
use fearless_simd::{Level, Simd};

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(pub(crate) Level);

impl InstructionSet {
    /// The fastest set: AVX-512, AVX2 with FMA, NEON, or else the portable one.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Every set that this processor can run, from the portable one up.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let mut levels = vec![Level::fallback()];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            levels.extend(best.as_sse2().map(Simd::level));
            levels.extend(best.as_sse4_2().map(Simd::level));
            levels.extend(best.as_avx2().map(Simd::level));
            levels.extend(best.as_avx512().map(Simd::level));
        }
        #[cfg(target_arch = "aarch64")]
        levels.extend(best.as_neon().map(Simd::level));
        levels.into_iter().map(Self).collect()
    }
}

impl std::fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(format!("{:?}", self.0).split('(').next().unwrap_or_default())
    }
}

/// Samples that start on a cache line, so that no vector load straddles two.
pub(crate) type Aligned = AVec<f32, ConstAlign<64>>;

/// Writing the zeros also maps the pages, which spares the audio thread their faults.
pub(crate) fn zeros(len: usize) -> Aligned {
    let mut samples = Aligned::with_capacity(64, len);
    samples.resize(len, 0.0);
    samples
}
