//! Looks into a file, or into the start of a stream, at any offset.

use std::fs::File;
use std::io::{Cursor, Read, Result, Seek, SeekFrom};

pub trait Bytes {
    /// Up to `most` bytes from `offset` on. Past the end there are none.
    fn up_to(&self, offset: u64, most: u64) -> Vec<u8>;
}

fn read_up_to(mut source: impl Read + Seek, offset: u64, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    // A disk that fails here fails the decoder too, which reports it.
    let _ = source
        .seek(SeekFrom::Start(offset))
        .and_then(|_| source.take(most).read_to_end(&mut bytes));
    bytes
}

impl Bytes for File {
    fn up_to(&self, offset: u64, most: u64) -> Vec<u8> {
        read_up_to(self, offset, most)
    }
}

impl Bytes for Vec<u8> {
    fn up_to(&self, offset: u64, most: u64) -> Vec<u8> {
        read_up_to(Cursor::new(self), offset, most)
    }
}

pub fn bytes_at<const N: usize>(source: &dyn Bytes, offset: u64) -> Result<[u8; N]> {
    source.up_to(offset, N as u64).try_into().map_err(|_| std::io::ErrorKind::UnexpectedEof.into())
}

pub fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
