//! A host's streams of saved state, which may move only a little at a time. Each function's last
//! argument returns how many bytes it moved, or less than 1 at the end or on failure.

/// A stream that goes on past this is damaged, and must not fill the memory.
pub const LONGEST_STATE: usize = 1 << 28;

pub fn write_all(mut bytes: &[u8], mut write: impl FnMut(&[u8]) -> i64) -> bool {
    while !bytes.is_empty() {
        match write(bytes) {
            taken @ 1.. => bytes = bytes.get(taken as usize..).unwrap_or_default(),
            _ => return false,
        }
    }
    true
}

pub fn read_up_to(limit: usize, mut read: impl FnMut(&mut [u8]) -> i64) -> Vec<u8> {
    let (mut bytes, mut piece) = (Vec::new(), [0; 4096]);
    while let wanted @ 1.. = piece.len().min(limit - bytes.len())
        && let given @ 1.. = read(&mut piece[..wanted])
    {
        bytes.extend(&piece[..wanted.min(given as usize)]);
    }
    bytes
}
