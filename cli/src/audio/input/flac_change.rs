//! Finds where a FLAC stream changes its format, or another is joined on. The decoder would stop there without a word.

use super::bytes::{Bytes, big_endian};

/// Enough to hold a frame's header, or a stream's with its format.
const LONGEST_HEADER: usize = 22;

#[derive(Clone, Copy, PartialEq)]
struct Format {
    rate: u64,
    channels: u64,
    bits: u64,
}

impl Format {
    fn of_stream(bytes: &[u8]) -> Option<Self> {
        let [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..] = bytes else { return None };
        let packed = big_endian(bytes.get(18..22)?);
        Some(Self {
            rate: packed >> 12,
            channels: (packed >> 9 & 7) + 1,
            bits: (packed >> 4 & 31) + 1,
        })
    }

    fn change_to(self, next: Self) -> Option<String> {
        let changes = [
            ("sample rate", self.rate, next.rate, " Hz"),
            ("number of channels", self.channels, next.channels, ""),
            ("depth", self.bits, next.bits, " bits"),
        ];
        let (what, from, to, unit) = changes.into_iter().find(|(_, from, to, _)| from != to)?;
        Some(format!("its {what} changes from {from} to {to}{unit}"))
    }
}

struct Frame {
    format: Format,
    frames: u64,
    /// Its own number, and that of the frame to follow.
    numbers: (u64, u64),
}

impl Frame {
    /// Reads a header whose checksum is right. Some leave part of the format to the `stream`'s.
    fn read(bytes: &[u8], stream: Format) -> Option<Self> {
        const RATES: [u64; 11] = [
            88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000,
        ];
        let [0xff, sync @ (0xf8 | 0xf9), sizes, layout, lead, ..] = *bytes else { return None };
        // The number is coded as UTF-8 codes a character.
        let mut at = 4 + (lead.leading_ones() as usize).max(1);
        let first = u64::from(lead) & 0x7f >> lead.leading_ones();
        let number = bytes
            .get(5..at)?
            .iter()
            .fold(first, |number, byte| number << 6 | u64::from(byte & 0x3f));
        let mut take = |count: usize| {
            at += count;
            bytes.get(at - count..at).map(big_endian)
        };
        let frames = match sizes >> 4 {
            0 => return None,
            1 => 192,
            code @ 2..=5 => 144 << code,
            code @ 6..=7 => take(usize::from(code) - 5)? + 1,
            code => 1 << code,
        };
        let rate = match sizes & 15 {
            0 => stream.rate,
            12 => 1000 * take(1)?,
            13 => take(2)?,
            14 => 10 * take(2)?,
            code => *RATES.get(usize::from(code) - 1)?,
        };
        let channels = if layout >> 4 < 8 { u64::from(layout >> 4) + 1 } else { 2 };
        let bits = [stream.bits, 8, 12, 0, 16, 20, 24, 32][usize::from(layout >> 1 & 7)];
        let shift = |crc: u8, _| (crc << 1) ^ ((crc >> 7) * 7);
        let crc = bytes.get(..=at)?.iter().fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift));
        let numbers = (number, number + if sync == 0xf9 { frames } else { 1 });
        (crc == 0).then_some(Self { format: Format { rate, channels, bits }, frames, numbers })
    }
}

/// What changes first in the stream that begins at `start`, and after how many seconds.
pub fn first_change(source: &dyn Bytes, start: u64) -> Option<(String, f64)> {
    const PIECE: usize = 1 << 20;
    let stream = Format::of_stream(&source.up_to(start, LONGEST_HEADER as u64))?;
    let (mut last, mut frames): (Option<Frame>, u64) = (None, 0);
    let seconds = |frames: u64| frames as f64 / stream.rate as f64;
    for offset in (start..).step_by(PIECE) {
        let bytes = source.up_to(offset, (PIECE + LONGEST_HEADER) as u64);
        let syncs = bytes
            .windows(2)
            .take(PIECE)
            .enumerate()
            .filter(|(_, pair)| matches!(pair, [0xff, 0xf8 | 0xf9]));
        for frame in syncs.filter_map(|(at, _)| Frame::read(&bytes[at..], stream)) {
            // Sound can look like a header by chance, but not like two in a row.
            let last_start = last
                .as_ref()
                .map_or((0, 0), |last| (last.numbers.0, frames.saturating_sub(last.frames)));
            let follows = last.is_some_and(|last| {
                last.format == frame.format && last.numbers.1 == frame.numbers.0
            });
            match stream.change_to(frame.format) {
                Some(change) if follows => {
                    return Some((change, seconds(frames)));
                }
                Some(_) => {}
                None if follows && last_start.0 == 0 && last_start.1 > 0 => {
                    return Some(("another recording begins".into(), seconds(last_start.1)));
                }
                None => frames += frame.frames,
            }
            last = Some(frame);
        }
        if bytes.len() <= PIECE {
            break;
        }
    }
    None
}
