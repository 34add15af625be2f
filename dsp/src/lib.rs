#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod controls;
mod convolution;
mod engine;
mod format;
pub mod harmony;
mod response;
mod simd;

pub use convolution::Convolver;
pub use engine::{Clock, Engine, Level, Leveller, Patch};
pub use format::{Format, FormatError};
pub use harmony::{PitchClassSet, Progression};
pub use response::{Compensation, Partial, Settings};
pub use simd::InstructionSet;
