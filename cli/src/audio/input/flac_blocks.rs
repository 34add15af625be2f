//! Holds a FLAC file's header against those of its blocks. The decoder passes over any block that
//! disagrees with it, without a word.

use anyhow::{Result, bail};
use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::FrameHeader;

use super::bytes::Bytes;
use super::patched::Overlay;
use crate::terminal::report::clock;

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

/// Refuses the stream that begins at `start` if its format changes, or another is joined on.
pub fn check(source: &dyn Bytes, start: u64) -> Result<()> {
    let Some(stream) = stream_header(source, start) else { return Ok(()) };
    let time = |frames: u64| clock(frames as f64 / f64::from(stream.sample_rate));
    let (mut last, mut frames): (Option<FrameHeader>, u64) = (None, 0);
    for block in headers(source, start, &stream) {
        let change = difference(&stream, &block);
        // Sound can look like a header by chance, but not like two in a row.
        if let Some(last) = last.filter(|last| difference(&stream, last) == change) {
            let number = last.frame_number.0;
            let follows = [number + 1, number + frames_in(&last)].contains(&block.frame_number.0);
            let last_start = frames.saturating_sub(frames_in(&last));
            match &change {
                _ if !follows => {}
                Some(change) if frames == 0 => bail!("its header is wrong: {change} at the start"),
                Some(change) => bail!("{change} at {}; split it there", time(frames)),
                None if number == 0 && last_start > 0 => {
                    bail!("another recording begins at {}; split it there", time(last_start))
                }
                None => {}
            }
        }
        frames += if change.is_none() { frames_in(&block) } else { 0 };
        last = Some(block);
    }
    Ok(())
}

/// Blocks have a flag that says whether their sizes vary, but the decoder goes by whether the
/// header's least and greatest size differ. Returns an overlay that makes the header agree with the
/// flag, and the factor by which the decoder's times are then too large.
///
/// Until 2007 there was no flag, so blocks of varied sizes look fixed, yet are numbered by frame.
pub fn block_size_overlay(source: &dyn Bytes, start: u64) -> Option<(Overlay, u64)> {
    const LEAST_SIZE_OFFSET: u64 = 8;
    const SMALLEST_BLOCK: u16 = 16;
    let stream = stream_header(source, start)?;
    let is_first = |it: &FrameHeader| it.frame_number.0 == 0 && difference(&stream, it).is_none();
    let varies = headers(source, start, &stream).find(is_first)?.blocking_strategy;
    let greatest = stream.maximum_block_size;
    let least = if varies { SMALLEST_BLOCK } else { greatest };
    let factor = if varies || stream.minimum_block_size == greatest { 1 } else { greatest.max(1) };
    Some(((start + LEAST_SIZE_OFFSET, least.to_be_bytes().to_vec()), factor.into()))
}

fn stream_header(source: &dyn Bytes, start: u64) -> Option<Streaminfo> {
    read_info(&source.up_to(start, LONGEST_HEADER as u64)[..]).ok()
}
