//! Non-uniform partitioned convolution with no latency.
//!
//! A [`History`] holds the input and its spectra, a [`Kernel`] holds a response's spectra, and a
//! [`Voice`] holds the output of one kernel that is not due yet. Spectra and pending output are
//! only caches, worked out when first needed. So any kernel can start on any frame with the whole
//! input behind it, which is what makes a crossfade exact.

mod chunk;
mod convolver;
mod cutter;
mod fft;
mod history;
mod kernel;
mod loops;
mod partitions;
mod plan;
mod taper;
mod voice;

pub(crate) use chunk::Chunk;
pub use convolver::Convolver;
pub(crate) use cutter::Cutter;
pub(crate) use fft::{Fft, complex};
pub(crate) use history::History;
pub(crate) use kernel::Kernel;
pub(crate) use loops::copy_sanitised;
pub(crate) use plan::Plan;
pub(crate) use taper::Taper;
pub(crate) use voice::Voice;
