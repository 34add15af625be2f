//! A WAV file that is read as it comes down a pipe.

use std::collections::VecDeque;
use std::io::{Read, Result};

use super::header::{self, Header};
use crate::terminal::report;

pub type Pipe = Box<dyn Read + Send + Sync>;

/// What is read before anything is decided: more than most headers, and than a sector of padding.
const LOOK_AHEAD: u64 = 1 << 16;

/// The first bytes from a pipe.
pub fn look_ahead(pipe: &mut Pipe) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    pipe.take(LOOK_AHEAD).read_to_end(&mut start)?;
    Ok(start)
}

pub struct Piped {
    waiting: VecDeque<u8>,
    pipe: Pipe,
    /// The bytes up to where the header says that the sound ends.
    promised: u64,
    lacks_bext: bool,
}

impl Piped {
    /// `start` is what was taken from the pipe for the `header`.
    pub fn new(mut start: Vec<u8>, pipe: Pipe, header: &Header) -> Self {
        for (offset, bytes) in &header.overlays {
            start.iter_mut().skip(*offset as usize).zip(bytes).for_each(|(byte, new)| *byte = *new);
        }
        Self {
            waiting: start.into(),
            pipe,
            promised: header.len,
            lacks_bext: header.metadata.broadcast.is_none(),
        }
    }
}

impl Read for Piped {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if self.promised == 0 {
            // A header that was never brought up to date has more sound after it.
            self.waiting.extend(look_ahead(&mut self.pipe)?);
            if header::is_trailer(self.waiting.make_contiguous()) {
                if self.lacks_bext
                    && self.waiting.make_contiguous().windows(4).any(|id| id == b"bext")
                {
                    let cause = "its time reference follows the sound unannounced, and is lost";
                    report::warn("the piped recording", format!("{cause}; name the file instead"));
                }
                self.waiting.clear();
                // The writer would take an early close for a failure.
                std::io::copy(&mut self.pipe, &mut std::io::sink())?;
            }
            self.promised = u64::MAX;
        }
        let count = (&mut self.waiting).chain(&mut self.pipe).take(self.promised).read(buffer)?;
        self.promised -= count as u64;
        Ok(count)
    }
}
