//! Settings, to partials, to the impulse response.

mod loudness;
mod partials;
mod power;
mod recipe;
mod settings;
mod synthesis;
mod tilt;
mod tone;

pub(crate) use loudness::{K_HIGH_PASS_HZ, KShelf};
pub use partials::Partial;
pub(crate) use recipe::{Designer, Recipe};
pub use settings::{Compensation, Settings};
pub(crate) use synthesis::Interrupted;
use synthesis::Scale;
