//! Finds where a FLAC stream changes its format, or another is joined on. The decoder would stop
//! there without a word.

use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::FrameHeader;

use super::bytes::Bytes;

/// Enough to hold a block's header, or the stream's.
const LONGEST_HEADER: usize = 42;

/// How a block's format differs from the `stream`'s, if it does.
fn difference(stream: &Streaminfo, block: &FrameHeader) -> Option<String> {
    let channels = [stream.channels.get(), block.channel_assignment.count()].map(u32::from);
    let formats = [
        ("sample rate", [stream.sample_rate, block.sample_rate.into()], " Hz"),
        ("number of channels", channels, ""),
        ("depth", [stream.bits_per_sample.into(), block.bits_per_sample.into()], " bits"),
    ];
    let (what, [from, to], unit) = formats.into_iter().find(|(_, [from, to], _)| from != to)?;
    Some(format!("its {what} changes from {from} to {to}{unit}"))
}

fn frames_in(block: &FrameHeader) -> u64 {
    u16::from(block.block_size).into()
}

/// The headers of the blocks from `start` on, and any sound that looks like one by chance.
fn headers(
    source: &dyn Bytes,
    start: u64,
    stream: &Streaminfo,
) -> impl Iterator<Item = FrameHeader> {
    const PIECE: usize = 1 << 20;
    let pieces =
        (start..).step_by(PIECE).map(|at| source.up_to(at, (PIECE + LONGEST_HEADER) as u64));
    pieces.take_while(|bytes| !bytes.is_empty()).flat_map(|bytes| {
        let syncs = bytes.windows(2).take(PIECE).enumerate();
        let syncs = syncs.filter(|(_, pair)| matches!(pair, [0xff, 0xf8 | 0xf9]));
        // Some headers leave part of the format to the stream's.
        let read = |(at, _)| {
            let whole = FrameHeader::read_subset(&mut &bytes[at..]);
            whole.or_else(|_| FrameHeader::read(&mut &bytes[at..], stream)).ok()
        };
        syncs.filter_map(read).collect::<Vec<_>>()
    })
}

/// What changes first in the stream that begins at `start`, and after how many seconds.
pub fn first_change(source: &dyn Bytes, start: u64) -> Option<(String, f64)> {
    let stream = read_info(&source.up_to(start, LONGEST_HEADER as u64)[..]).ok()?;
    let seconds = |frames: u64| frames as f64 / f64::from(stream.sample_rate);
    let (mut last, mut frames): (Option<FrameHeader>, u64) = (None, 0);
    for block in headers(source, start, &stream) {
        let change = difference(&stream, &block);
        // Sound can look like a header by chance, but not like two in a row.
        if let Some(last) = last.filter(|last| difference(&stream, last) == change) {
            let step = if last.blocking_strategy { frames_in(&last) } else { 1 };
            let follows = last.frame_number.0 + step == block.frame_number.0;
            let last_start = frames.saturating_sub(frames_in(&last));
            match change {
                Some(change) if follows => return Some((change, seconds(frames))),
                None if follows && last.frame_number.0 == 0 && last_start > 0 => {
                    return Some(("another recording begins".into(), seconds(last_start)));
                }
                _ => {}
            }
        }
        frames += if change.is_none() { frames_in(&block) } else { 0 };
        last = Some(block);
    }
    None
}
