//! Settings, to partials, to the impulse response.

mod loudness;
mod partials;
mod settings;
mod synthesis;

pub(crate) use loudness::{K_HIGH_PASS_HZ, KShelf, PinkLoudness};
pub use partials::Partial;
pub use settings::{Compensation, Settings};
pub(crate) use synthesis::{Interrupted, synthesise};
