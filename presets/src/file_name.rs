//! A preset's name as a file's name that is safe on every system, since the file may be sent to
//! any. What is not safe is written as in a URL, so that the name can be read back.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use crate::error::Error;

pub const EXTENSION: &str = "json";
/// File systems allow 255.
const MOST_BYTES: usize = 240;

pub fn of(name: &str) -> Result<String, Error> {
    let name = &name.trim().nfc().collect::<String>();
    let mut stem = String::new();
    for (at, character) in name.char_indices() {
        let is_unsafe = character.is_ascii_control()
            || r#"/\:*?"<>|"#.contains(character)
            || escape_at(&name[at..]).is_some()
            || at == 0 && (character == '.' || is_a_device(name));
        match is_unsafe {
            true => stem += &format!("%{:02X}", u32::from(character)),
            false => stem.push(character),
        }
    }
    match stem.len() {
        0 => Err(Error::NoName),
        1..=MOST_BYTES => Ok(format!("{stem}.{EXTENSION}")),
        _ => Err(Error::LongName),
    }
}

pub fn name_of(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let (mut rest, mut name) = (&*stem, String::new());
    while let Some(first) = rest.chars().next() {
        let (character, bytes) = escape_at(rest).map_or((first, first.len_utf8()), |c| (c, 3));
        name.push(character);
        rest = &rest[bytes..];
    }
    // macOS stores an accent apart from its letter.
    name.nfc().collect()
}

/// The character that `text` starts with, if it is written as `%2F` is.
fn escape_at(text: &str) -> Option<char> {
    let mut digits = text.strip_prefix('%')?.chars().map(|digit| digit.to_digit(16));
    char::from_u32(digits.next()?? * 16 + digits.next()??).filter(char::is_ascii)
}

/// Windows takes these for devices, whatever follows a dot.
fn is_a_device(name: &str) -> bool {
    let word = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = word.strip_prefix("COM").or(word.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*word)
        || port.is_some_and(|port| port.chars().count() == 1 && port.chars().all(char::is_numeric))
}
