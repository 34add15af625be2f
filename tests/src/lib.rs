//! What the tests, the checks and the benchmark share: the built bundles, loaded in their hosts.

mod built;
pub mod scene;

pub use built::{bundles, in_both_formats, load, start, use_format};
pub use chord_convolver_host::*;
pub use chord_convolver_reference::*;
