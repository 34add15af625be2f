//! Mends the sizes in WAV, AIFF and CAF headers.
//!
//! Symphonia does not read RF64, and trusts sizes that a recorder which lost power never wrote.

use std::fs::File;
use std::io::{Read, Result, Seek, SeekFrom};

use super::patched::Overlay;

/// A real header has a handful. The limit stops a walk through a file of zeros.
const MOST_CHUNKS: usize = 1000;
/// The size that means "as much as follows" in a WAV file.
const UNKNOWN_SIZE: u32 = u32::MAX;

/// How to read a file, and what its header says that the decoder does not pass on.
#[derive(Default)]
pub struct Survey {
    pub overlays: Vec<Overlay>,
    /// The bytes of the file that the decoder should see.
    pub len: u64,
    /// Whether the header and the file disagree on how much sound there is.
    pub unfinished: bool,
    pub frames: Option<u64>,
    pub speakers: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Wav,
    Aiff,
    Caf,
}

struct Chunk {
    id: [u8; 4],
    /// The offset of its contents.
    start: u64,
    size: u64,
}

struct Walker<'a> {
    file: &'a File,
    len: u64,
    container: Container,
}

/// Leaves a file of any other kind, or one with no sound to be found, for the decoder to judge.
pub fn survey(file: &File, len: u64) -> Survey {
    let container = match bytes_at::<12>(file, 0).as_ref().map(|start| start.as_chunks::<4>().0) {
        Ok(
            [[b'R', b'I', b'F', b'F'] | [b'R', b'F', b'6', b'4'] | [b'B', b'W', b'6', b'4'], ..],
        ) => Some(Container::Wav),
        Ok([[b'F', b'O', b'R', b'M'], ..]) => Some(Container::Aiff),
        Ok([[b'c', b'a', b'f', b'f'], ..]) => Some(Container::Caf),
        _ => None,
    };
    let surveyed = container.and_then(|container| {
        let walker = Walker { file, len, container };
        match container {
            Container::Wav => walker.wav().ok(),
            Container::Aiff => walker.aiff().ok(),
            Container::Caf => walker.caf().ok(),
        }
    });
    surveyed.unwrap_or_else(|| Survey { len: before_tag(file, len), ..Survey::default() })
}

/// Where the sound ends if an ID3v1 tag follows it, which would spoil a FLAC's last block.
fn before_tag(file: &File, len: u64) -> u64 {
    let tag = len.checked_sub(128).filter(|&at| bytes_at(file, at).is_ok_and(|id| id == *b"TAG"));
    tag.unwrap_or(len)
}

fn bytes_at<const N: usize>(mut file: &File, offset: u64) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

impl Walker<'_> {
    fn chunk_at(&self, offset: u64) -> Result<Chunk> {
        let id = bytes_at(self.file, offset)?;
        let (start, size) = match self.container {
            Container::Wav => (8, u32::from_le_bytes(bytes_at(self.file, offset + 4)?).into()),
            Container::Aiff => (8, u32::from_be_bytes(bytes_at(self.file, offset + 4)?).into()),
            Container::Caf => (12, u64::from_be_bytes(bytes_at(self.file, offset + 4)?)),
        };
        Ok(Chunk { id, start: offset + start, size })
    }

    fn padded(&self, size: u64) -> u64 {
        size.saturating_add(if self.container == Container::Caf { 0 } else { size % 2 })
    }

    /// The chunks before the sound, and the sound's own.
    fn walk_to(&self, sound_id: &[u8; 4]) -> Result<(Vec<Chunk>, Chunk)> {
        let mut offset = if self.container == Container::Caf { 8 } else { 12 };
        let mut before = Vec::new();
        while before.len() < MOST_CHUNKS {
            let chunk = self.chunk_at(offset)?;
            if chunk.id == *sound_id {
                return Ok((before, chunk));
            }
            offset = chunk.start.saturating_add(self.padded(chunk.size));
            before.push(chunk);
        }
        Err(std::io::ErrorKind::NotFound.into())
    }

    /// The size of the sound that is really there: less than the header says if the file was cut,
    /// and more if the header was not brought up to date.
    fn true_size(&self, sound: &Chunk) -> u64 {
        let present = self.len - sound.start;
        if sound.size >= present {
            return present;
        }
        // Some writers leave out the padding.
        let ends = [sound.size, self.padded(sound.size)].map(|size| sound.start + size);
        if ends.into_iter().any(|end| self.sound_ends_at(end)) { sound.size } else { present }
    }

    /// Whether a chunk, a tag or nothing much follows.
    fn sound_ends_at(&self, offset: u64) -> bool {
        /// Writers may fill the last sector with zeros.
        const SECTOR: u64 = 4096;
        let Ok(next) = self.chunk_at(offset) else { return true };
        let is_name =
            next.id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
        let is_tag = [b"ID3", b"TAG", b"APE"].iter().any(|tag| next.id.starts_with(*tag));
        let is_filler = next.id == [0; 4] && next.size == 0;
        let is_near_end = self.len - offset < SECTOR;
        is_tag
            || is_name && next.size <= self.len - next.start
            || (is_name || is_filler) && is_near_end
    }

    fn wav(&self) -> Result<Survey> {
        const EXTENSIBLE: u16 = 0xfffe;
        /// Plain, float, A-law, mu-law and extensible, in which a block is one frame.
        const UNCOMPRESSED: [u16; 5] = [1, 3, 6, 7, EXTENSIBLE];
        let (before, mut data) = self.walk_to(b"data")?;
        let unknown = UNKNOWN_SIZE.to_le_bytes().to_vec();
        let mut overlays =
            vec![(0, b"RIFF".to_vec()), (4, unknown.clone()), (data.start - 4, unknown)];
        let (mut frame_bytes, mut speakers) = (0, 0);
        for chunk in &before {
            let word = |at| bytes_at(self.file, chunk.start + at).map(u16::from_le_bytes);
            match &chunk.id {
                b"ds64" if data.size == u64::from(UNKNOWN_SIZE) => {
                    data.size = u64::from_le_bytes(bytes_at(self.file, chunk.start + 8)?)
                }
                b"fmt " if UNCOMPRESSED.contains(&word(0)?) => {
                    frame_bytes = u64::from(word(12)?);
                    // Such sizes as 12 and 20 bits fill the top of whole bytes.
                    if let Some(bits) = word(14)?.checked_next_multiple_of(8) {
                        overlays.push((chunk.start + 14, bits.to_le_bytes().to_vec()));
                    }
                    if word(0)? == EXTENSIBLE {
                        speakers = u32::from_le_bytes(bytes_at(self.file, chunk.start + 20)?);
                        // The decoder refuses masks such as "all speakers", and has no use for any.
                        overlays.push((chunk.start + 20, vec![0; 4]));
                    }
                }
                // A flaw in the tags, or a count of frames that was never written, is no matter.
                b"LIST" | b"fact" => overlays.push((chunk.start - 8, b"JUNK".to_vec())),
                _ => {}
            }
        }
        let size = self.true_size(&data);
        let frames = size.checked_div(frame_bytes);
        Ok(Survey {
            overlays,
            len: data.start + frames.map_or(size, |frames| frames * frame_bytes),
            unfinished: size != data.size && data.size != u64::from(UNKNOWN_SIZE),
            frames,
            speakers: Some(speakers),
        })
    }

    fn aiff(&self) -> Result<Survey> {
        /// The chunk's offset and block size, which come before the samples.
        const PREAMBLE: u64 = 8;
        let (_, mut sound) = self.walk_to(b"SSND")?;
        sound.size = sound.size.max(PREAMBLE);
        let size = self.true_size(&sound);
        let field = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_be_bytes().to_vec();
        let mut survey =
            Survey { len: self.len, unfinished: size != sound.size, ..Survey::default() };
        if survey.unfinished {
            survey.overlays = vec![(4, field(self.len - 8)), (sound.start - 4, field(size))];
        }
        Ok(survey)
    }

    fn caf(&self) -> Result<Survey> {
        let (before, data) = self.walk_to(b"data")?;
        let size = self.true_size(&data);
        let mut overlays = vec![(data.start - 8, size.to_be_bytes().to_vec())];
        let table = before.iter().find(|chunk| chunk.id == *b"pakt");
        overlays.extend(table.and_then(|table| self.unpadded_packet_table(table)));
        let end = data.start + size;
        Ok(Survey {
            overlays,
            // The decoder would take a byte of padding for the start of another chunk.
            len: if self.chunk_at(end).is_ok() { self.len } else { end },
            // The format allows a last chunk of unknown size.
            unfinished: size != data.size && data.size != u64::MAX,
            ..Survey::default()
        })
    }

    /// The decoder does not skip padding after a CAF's table of packet sizes. The sizes have seven
    /// bits to a byte, so the padding can become leading zeros of the first.
    fn unpadded_packet_table(&self, chunk: &Chunk) -> Option<Overlay> {
        const PREAMBLE: u64 = 24;
        const MORE_FOLLOWS: u8 = 0x80;
        let packets =
            usize::try_from(u64::from_be_bytes(bytes_at(self.file, chunk.start).ok()?)).ok()?;
        let (mut file, mut table) = (self.file, Vec::new());
        file.seek(SeekFrom::Start(chunk.start + PREAMBLE)).ok()?;
        file.take(chunk.size.checked_sub(PREAMBLE)?.min(1 << 22)).read_to_end(&mut table).ok()?;
        let mut ends = (1..).zip(&table).filter(|(_, byte)| **byte < MORE_FOLLOWS);
        let padding = table.len() - ends.nth(packets.checked_sub(1)?)?.0;
        (1..4).contains(&padding).then(|| {
            table.rotate_right(padding);
            table[..padding].fill(MORE_FOLLOWS);
            (chunk.start + PREAMBLE, table)
        })
    }
}
