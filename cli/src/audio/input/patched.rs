//! A file as the decoder should see it, with the file itself left alone.

use std::fs::File;
use std::io::{Read, Result, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

/// Bytes that stand in for those at an offset.
pub type Overlay = (u64, Vec<u8>);

/// The first `len` bytes of a file, under some overlays.
pub struct Patched {
    file: File,
    overlays: Vec<Overlay>,
    len: u64,
    position: u64,
}

impl Patched {
    pub fn new(mut file: File, overlays: Vec<Overlay>, len: u64) -> Result<Self> {
        file.rewind()?;
        Ok(Self { file, overlays, len, position: 0 })
    }
}

impl Read for Patched {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let count = (&self.file).take(self.len.saturating_sub(self.position)).read(buffer)?;
        let read = self.position..self.position + count as u64;
        for (start, bytes) in &self.overlays {
            for offset in read.start.max(*start)..read.end.min(start + bytes.len() as u64) {
                buffer[(offset - read.start) as usize] = bytes[(offset - start) as usize];
            }
        }
        self.position = read.end;
        Ok(count)
    }
}

impl Seek for Patched {
    fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        self.position = self.file.seek(match to {
            SeekFrom::End(offset) => SeekFrom::Start(self.len.saturating_add_signed(offset)),
            other => other,
        })?;
        Ok(self.position)
    }
}

impl MediaSource for Patched {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.len)
    }
}
