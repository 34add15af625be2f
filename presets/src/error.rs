//! What can go wrong with a preset.

use std::io;

/// Why a preset could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused.
    #[error(transparent)]
    System(#[from] io::Error),
    /// The text is not a preset, or has a value that none can have.
    #[error("{0}")]
    Unreadable(String),
    /// It is in this format, which is later than [`Preset::FORMAT`].
    #[error("a newer version of Chord Convolver wrote it (format {0})")]
    Newer(u32),
    /// The name is blank.
    #[error("a preset needs a name")]
    NoName,
    /// The name would not fit in a file's.
    #[error("that name is too long")]
    LongName,
    /// The preset of this name is in the way.
    #[error("there is already a preset \"{0}\"")]
    Taken(String),
    /// The file of this name is in the way, and may hold something that should not be lost.
    #[error("the file \"{0}\" cannot be read, so it is left as it is")]
    Protected(String),
}
