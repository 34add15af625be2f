//! Why a score cannot be played.

/// The line is counted from 1.
#[derive(Debug, PartialEq)]
pub struct LineError {
    pub line: usize,
    pub cause: String,
}

/// As much of `text` as suits a message, in quotes.
pub fn quoted(text: &str) -> String {
    const MOST_CHARS: usize = 30;
    let mut chars = text.trim_matches('"').chars();
    let start: String = chars.by_ref().take(MOST_CHARS).collect();
    format!("\"{start}{}\"", if chars.next().is_some() { "…" } else { "" })
}
