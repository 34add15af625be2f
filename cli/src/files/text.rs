//! Reads small files, and text however it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const MOST_MEGABYTES: u64 = 16;

/// Stops at the limit, so a recording given in place of a score is refused at once.
pub fn read_small_file(path: &Path) -> Result<Vec<u8>> {
    const MOST_BYTES: u64 = MOST_MEGABYTES << 20;
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MOST_BYTES, "it is over the limit of {MOST_MEGABYTES} MB");
    Ok(bytes)
}

/// Decodes text, without the padding or the end-of-file mark of old systems.
pub fn decode_as_written(bytes: &[u8]) -> Result<String> {
    let (text, ..) = unmarked_encoding(bytes).decode(bytes);
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    ensure!(!text.contains('\0'), "this is not a text file");
    Ok(text.into())
}

/// Decodes text, and undoes what word processors do to line ends, quotes, dashes and spaces.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let plain = decode_as_written(bytes)?.replace("\r\n", "\n");
    let plain = plain.chars().filter_map(|c| match c {
        '\n' | '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '“' | '”' | '„' | '‟' | '«' | '»' | '‘' | '’' | '\'' => Some('"'),
        '−' | '–' | '‐' | '‑' => Some('-'),
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    });
    Ok(plain.collect())
}

/// The encoding to use if there is no byte-order mark. All that matters in a score or a sheet is
/// ASCII or punctuation, so a wrong guess at a code page can only garble comments and lyrics.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > even && odd > bytes.len() / 8 => UTF_16LE,
        (even, _) if even > bytes.len() / 8 => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
