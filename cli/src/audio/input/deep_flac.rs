//! Decodes FLAC of more than 24 bits.
//!
//! Symphonia 0.6 works in 32 bits, and the difference of two 32-bit channels takes 33.

use std::io::Read;

use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::{Streaminfo, read_info};
use symphonia::core::checksum::Md5;
use symphonia::core::io::Monitor;

pub struct DeepFlac {
    /// The start of a file of unknown length, which any one block can follow.
    header: Vec<u8>,
    stream: Streaminfo,
    checksum: Md5,
}

impl DeepFlac {
    /// Takes the contents of the stream's header. A depth of up to 24 bits gives nothing.
    pub fn new(stream_info: &[u8]) -> Option<Self> {
        let mut header = [b"fLaC\x80\0\0\x22", stream_info].concat();
        let stream = read_info(&header[..]).ok().filter(|it| u32::from(it.bits_per_sample) > 24)?;
        // These 36 bits are the length.
        header[21] &= 0xf0;
        header[22..26].fill(0);
        Some(Self { header, stream, checksum: Md5::default() })
    }

    /// A block's channels, or nothing if it is damaged.
    pub fn decode(&mut self, block: &[u8]) -> Option<Vec<Vec<f32>>> {
        let mut reader = FlacSampleReader::new(self.header.chain(block)).ok()?;
        let samples = reader.fill_buf().ok()?;
        let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        self.checksum.process_buf_bytes(&bytes);
        let full_scale = (1u32 << (u32::from(self.stream.bits_per_sample) - 1)) as f32;
        let channels = usize::from(self.stream.channels.get());
        let channel = |index| {
            samples
                .chunks(channels)
                .map(|frame: &[i32]| frame[index])
                .map(|it: i32| it as f32 / full_scale)
                .collect()
        };
        Some((0..channels).map(channel).collect())
    }

    pub fn fails_checksum(&self) -> bool {
        self.stream.md5.is_some_and(|stated| stated != self.checksum.md5())
    }
}
