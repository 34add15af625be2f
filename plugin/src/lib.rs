//! Chord Convolver as a CLAP and VST3 effect. Each part uses only those below it:
//!
//! | part | job |
//! |---|---|
//! | `host` | answers a host's calls, in each format |
//! | `editor` | the window |
//! | `audio` | plays a block, whatever format it came in |
//! | `state` | what a project saves |
//! | `parameters` | where each parameter stands |
//! | `chords` | which chord plays on each frame |

mod audio;
mod chords;
mod editor;
mod host;
mod parameters;
mod state;

pub use host::ChordConvolver;
