//! A file as the decoder should see it, with the file itself left alone.

use std::fs::File;
use std::io::{Read, Result, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

/// Bytes that stand in for those at an offset.
pub type Overlay = (u64, Vec<u8>);

/// A part of a file, under some overlays. Offsets in them, and `position`, are the file's.
pub struct Patched {
    file: File,
    overlays: Vec<Overlay>,
    part: Range<u64>,
    position: u64,
}

impl Patched {
    pub fn new(file: File, overlays: Vec<Overlay>, part: Range<u64>) -> Self {
        Self { file, overlays, position: part.start, part }
    }
}

impl Read for Patched {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.file.seek(SeekFrom::Start(self.position))?;
        let count = (&self.file).take(self.part.end.saturating_sub(self.position)).read(buffer)?;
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
        let position = match to {
            SeekFrom::Start(offset) => self.part.start.saturating_add(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.part.end.saturating_add_signed(offset),
        };
        self.position = position.max(self.part.start);
        Ok(self.position - self.part.start)
    }
}

impl MediaSource for Patched {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.part.end.saturating_sub(self.part.start))
    }
}
