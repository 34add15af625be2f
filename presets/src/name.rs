//! Compares and sorts names. It never counts whether an accent is stored apart from its letter.

use unicode_normalization::UnicodeNormalization;

fn folded(name: &str) -> String {
    name.trim().to_lowercase().nfd().collect()
}

/// Whether they would be one file where case does not count.
pub fn collide(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// Whether they differ only in case, spaces and hyphens.
pub fn resemble(a: &str, b: &str) -> bool {
    let plain = |name| folded(name).replace([' ', '-', '_'], "");
    plain(a) == plain(b)
}

/// From 0 for the same name to 2 for names that only [`resemble`] each other. Others have none.
pub fn distance(a: &str, b: &str) -> Option<usize> {
    [a.nfd().eq(b.nfd()), collide(a, b), resemble(a, b)].into_iter().position(|is_alike| is_alike)
}

/// Puts `Pad 2` before `Pad 10`, by leading each number with the count of its digits.
pub fn sort_key(name: &str) -> Vec<u8> {
    let name = folded(name);
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.flat_map(|run| match run.iter().position(|&byte| byte != b'0').unwrap_or(run.len()) {
        zeros if run[0].is_ascii_digit() => {
            [&[b'0', (run.len() - zeros) as u8], &run[zeros..]].concat()
        }
        _ => run.to_vec(),
    })
    .collect()
}
