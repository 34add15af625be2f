//! Builds sound files byte by byte, at 48 kHz.

use crate::support::{RATE, Sound, interleaved};

pub fn riff_chunk(id: &[u8], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &vec![0; body.len() % 2]].concat()
}

fn big_endian_16(samples: impl Iterator<Item = f32>) -> Vec<u8> {
    samples.flat_map(|sample| ((sample * 32_768.0) as i16).to_be_bytes()).collect()
}

/// A WAV file of integers, with chunks `before` and `after` its sound.
pub fn wav(sound: &Sound, bits: usize, before: &[u8], after: &[u8]) -> Vec<u8> {
    let frame_bytes = (sound.len() * bits / 8) as u32;
    let format = [
        1 | (sound.len() as u32) << 16,
        RATE,
        RATE * frame_bytes,
        frame_bytes | (bits as u32) << 16,
    ];
    let offset = if bits == 8 { i32::MIN } else { 0 };
    let data: Vec<u8> = interleaved(sound)
        .flat_map(|sample| {
            ((sample * 2f32.powi(31)) as i32 ^ offset).to_le_bytes()[4 - bits / 8..].to_vec()
        })
        .collect();
    let format = riff_chunk(b"fmt ", format.map(u32::to_le_bytes).as_flattened());
    riff_chunk(b"RIFF", &[b"WAVE", before, &format, &riff_chunk(b"data", &data), after].concat())
}

/// Overwrites the size that follows `id`.
pub fn with_size(mut file: Vec<u8>, id: &[u8], size: &[u8]) -> Vec<u8> {
    let at = file.windows(4).position(|bytes| bytes == id).unwrap() + 4;
    file[at..at + size.len()].copy_from_slice(size);
    file
}

pub fn rf64(sound: &Sound, after: &[u8]) -> Vec<u8> {
    let frames = sound[0].len() as u64;
    let data_size = frames * 2 * sound.len() as u64;
    let sizes = [data_size + 72 + after.len() as u64, data_size, frames].map(u64::to_le_bytes);
    let ds64 = riff_chunk(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat());
    let mut file = with_size(wav(sound, 16, &ds64, after), b"data", &[0xff; 4]);
    file[..8].copy_from_slice(b"RF64\xff\xff\xff\xff");
    file
}

pub fn aiff(sound: &Sound) -> Vec<u8> {
    aiff_with(sound, &[])
}

/// With a channel `layout`, unless that is empty.
pub fn aiff_with(sound: &Sound, layout: &[u8]) -> Vec<u8> {
    const EXTENDED_48000: [u8; 10] = [0x40, 0x0e, 0xbb, 0x80, 0, 0, 0, 0, 0, 0];
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_be_bytes(), body].concat();
    let frames = (sound[0].len() as u32).to_be_bytes();
    let common = [&[0, sound.len() as u8][..], &frames, &[0, 16], &EXTENDED_48000].concat();
    let data = [vec![0; 8], big_endian_16(interleaved(sound))].concat();
    let layout = if layout.is_empty() { Vec::new() } else { chunk(b"CHAN", layout) };
    chunk(
        b"FORM",
        &[&b"AIFF"[..], &chunk(b"COMM", &common), &layout, &chunk(b"SSND", &data)].concat(),
    )
}

pub fn caf(sound: &Sound) -> Vec<u8> {
    caf_with(sound, &[])
}

/// With a channel `layout`, unless that is empty.
pub fn caf_with(sound: &Sound, layout: &[u8]) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u64).to_be_bytes(), body].concat();
    let channels = sound.len() as u32;
    let fields = [0, 2 * channels, 1, channels, 16].map(u32::to_be_bytes);
    let description = [&f64::from(RATE).to_be_bytes()[..], b"lpcm", fields.as_flattened()].concat();
    let data = [vec![0; 4], big_endian_16(interleaved(sound))].concat();
    let layout = if layout.is_empty() { Vec::new() } else { chunk(b"chan", layout) };
    [&b"caff\0\x01\0\0"[..], &chunk(b"desc", &description), &layout, &chunk(b"data", &data)]
        .concat()
}

/// A FLAC file of uncompressed blocks of 256 frames, of which there may be up to 128.
pub fn flac(sound: &Sound) -> Vec<u8> {
    flac_of_blocks(sound, 0xf8, (0..sound[0].len() / 256).map(|number| (number, 256)))
}

/// Each block has a number and a size of up to 256 frames. `sync` is 0xf9 if sizes may vary.
pub fn flac_of_blocks(
    sound: &Sound,
    sync: u8,
    blocks: impl Iterator<Item = (usize, usize)>,
) -> Vec<u8> {
    let crc = |bytes: &[u8], polynomial: u16| {
        let shift = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * polynomial);
        bytes
            .iter()
            .fold(0, |crc, byte| (0..8).fold(crc ^ u16::from(*byte) << 8, shift))
            .to_be_bytes()
    };
    let (layout, frames) = (sound.len() as u64 - 1, sound[0].len());
    let info = u64::from(RATE) << 44 | layout << 41 | 15 << 36 | frames as u64;
    let mut file =
        [&b"fLaC\x80\0\0\x22\x01\0\x01\0\0\0\0\0\0\0"[..], &info.to_be_bytes(), &[0; 16]].concat();
    let mut start = 0;
    for (number, size) in blocks {
        let mut block = vec![0xff, sync, 0x6a, (layout as u8) << 4 | 8];
        block.extend(char::from_u32(number as u32).unwrap().to_string().bytes());
        block.push((size - 1) as u8);
        block.push(crc(&block, 0x0700)[0]);
        for channel in sound {
            block.push(2);
            block.extend(big_endian_16(channel[start..][..size].iter().copied()));
        }
        start += size;
        file.extend(&block);
        file.extend(crc(&block, 0x8005));
    }
    file
}

/// Silent mono MP3 blocks of 1152 frames with no tag: some at 320 kbit/s, then some at 32.
pub fn variable_rate_mp3(large: usize, small: usize) -> Vec<u8> {
    let block = |bit_rate: u8, size: usize| {
        [vec![0xff, 0xfb, bit_rate << 4 | 4, 0xc0], vec![0; size - 4]].concat()
    };
    [block(14, 960).repeat(large), block(1, 96).repeat(small)].concat()
}
