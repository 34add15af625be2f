//! Finds how much of an MP4 track is the encoder's delay and padding, which the decoder ignores.

use std::ops::Range;

use super::bytes::{Bytes, big_endian, bytes_at};
use super::kind::NotBuiltIn;

/// The part of a track that is sound, in frames.
#[derive(Debug, Default, PartialEq)]
pub struct Trim {
    pub delay: u64,
    pub frames: Option<u64>,
}

/// Stops a walk through damage.
const MOST_BOXES: usize = 1000;
/// More than any header or list of tags that matters here.
const MOST_BYTES: u64 = 1 << 24;

/// The contents of each box called `name` among those `within` a range.
fn boxes(source: &dyn Bytes, within: Range<u64>, name: &[u8; 4]) -> Vec<Range<u64>> {
    let mut at = within.start;
    let next = || {
        let head = bytes_at::<8>(source, at).ok().filter(|_| at < within.end)?;
        let (header, size) = match big_endian(&head[..4]) {
            0 => (8, within.end - at),
            1 => (16, big_endian(&bytes_at::<8>(source, at + 8).ok()?)),
            size => (8, size),
        };
        let contents = at + header..at.checked_add(size).filter(|_| size >= header)?;
        at = contents.end;
        Some((head, contents))
    };
    let all = std::iter::from_fn(next).take(MOST_BOXES);
    all.filter(|(head, _)| head.ends_with(name)).map(|(_, contents)| contents).collect()
}

fn read(source: &dyn Bytes, within: &Range<u64>, path: &[&[u8; 4]]) -> Option<Vec<u8>> {
    let found = path
        .iter()
        .try_fold(within.clone(), |within, name| boxes(source, within, name).into_iter().next())?;
    Some(source.up_to(found.start, (found.end - found.start).min(MOST_BYTES)))
}

/// The number after a header's version and two dates: a track's id, or the ticks in a second.
fn after_dates(header: Vec<u8>) -> Option<u64> {
    let at = if *header.first()? == 0 { 12 } else { 20 };
    Some(big_endian(header.get(at..at + 4)?))
}

/// Whether the file ends inside its sound.
pub fn is_cut_short(source: &dyn Bytes, len: u64) -> bool {
    boxes(source, 0..len, b"mdat").iter().any(|sound| sound.end > len)
}

/// The trim of the track with this `id` and sample `rate`, which holds `stored` frames if that is known.
pub fn trim(
    source: &dyn Bytes,
    len: u64,
    id: u32,
    rate: u32,
    stored: Option<u64>,
) -> Result<Trim, NotBuiltIn> {
    let Some(movie) = boxes(source, 0..len, b"moov").into_iter().next() else {
        return Ok(Trim::default());
    };
    let number = |within: &Range<u64>, path: &[&[u8; 4]]| after_dates(read(source, within, path)?);
    let edits = boxes(source, movie.clone(), b"trak").into_iter().find_map(|track| {
        number(&track, &[b"tkhd"]).filter(|&found| found == u64::from(id))?;
        let ticks = [number(&movie, &[b"mvhd"])?, number(&track, &[b"mdia", b"mdhd"])?];
        let [movie_tick, track_tick] = ticks.map(|ticks| f64::from(rate) / ticks.max(1) as f64);
        Some((edits(&read(source, &track, &[b"edts", b"elst"])?)?, movie_tick, track_tick))
    });
    let tagged = || read(source, &movie, &[b"udta"]).and_then(|tags| gapless_tag(&tags));

    let (delay, stated) =
        match edits.as_ref().map(|(edits, movie, track)| (&edits[..], movie, track)) {
            None | Some(([], ..)) => (0, None),
            Some(([Edit { start, duration, is_at_speed: true }], movie_tick, track_tick)) => {
                let stated =
                    Some((*duration as f64 * movie_tick, *movie_tick)).filter(|_| *duration > 0);
                ((*start as f64 * track_tick).round() as u64, stated)
            }
            Some(_) => return Err(NotBuiltIn("its sound has been edited into pieces".into())),
        };
    if let Some(trim) = tagged().filter(|_| delay == 0) {
        return Ok(trim);
    }
    // A movie in fragments states only the length of its first.
    if !boxes(source, movie, b"mvex").is_empty() {
        return Ok(Trim { delay, frames: None });
    }
    let rest = stored.filter(|&frames| frames > 0).map(|frames| frames.saturating_sub(delay));
    let frames = match (stated, rest) {
        // An edit is counted in the movie's ticks, which may be too coarse to name the last frame.
        (Some((stated, tick)), Some(rest)) if stated + tick > rest as f64 => Some(rest),
        (Some((stated, _)), _) => Some(stated.round() as u64),
        (None, rest) => rest,
    };
    Ok(Trim { delay, frames })
}

struct Edit {
    duration: u64,
    start: u64,
    is_at_speed: bool,
}

/// The edits that hold sound. An empty one only says that the picture begins earlier.
fn edits(list: &[u8]) -> Option<Vec<Edit>> {
    let width = if *list.first()? == 0 { 4 } else { 8 };
    let entries = list.get(8..)?.chunks_exact(2 * width + 4).take(big_endian(&list[4..8]) as usize);
    let edits = entries.filter(|entry| entry[width] < 0x80).map(|entry| Edit {
        duration: big_endian(&entry[..width]),
        start: big_endian(&entry[width..2 * width]),
        is_at_speed: entry.ends_with(&[0, 1, 0, 0]),
    });
    Some(edits.collect())
}

/// Apple's encoders write the delay, the padding and the length in hexadecimal, after a zero.
fn gapless_tag(tags: &[u8]) -> Option<Trim> {
    const NAME: &[u8] = b"iTunSMPB";
    const DATA_HEADER: usize = 16;
    let at = tags.windows(NAME.len()).position(|bytes| bytes == NAME)? + NAME.len() + DATA_HEADER;
    let text = String::from_utf8_lossy(tags.get(at..tags.len().min(at + 64))?);
    let mut numbers = text.split_whitespace().map(|word| u64::from_str_radix(word, 16).ok());
    Some(Trim { delay: numbers.nth(1)??, frames: numbers.nth(1)?.filter(|&frames| frames > 0) })
}
