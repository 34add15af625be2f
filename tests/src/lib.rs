//! What the tests, the checks and the benchmark share: the built bundles, loaded in their hosts.

mod built;
pub mod scene;

pub use built::{bundles, load, start};
pub use chord_convolver_host::*;
pub use chord_convolver_reference::*;
