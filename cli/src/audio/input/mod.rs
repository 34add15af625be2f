//! Reading recordings: what kind each is, what its header really says, and its sound.

mod bytes;
mod contained;
mod ffmpeg;
mod flac_change;
mod header;
mod kind;
mod mp4;
mod opening;
mod patched;
mod piped;
mod recording;
mod speakers;
mod stream;
mod surround_vorbis;

pub use recording::Recording;
