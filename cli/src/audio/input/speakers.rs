//! Turns the channel layout of a CAF or AIFF file into a WAV file's.

use super::bytes::big_endian;

// Core Audio's labels. Those up to 18 number the bits of a WAV channel mask from 1.
const L: u64 = 1;
const R: u64 = 2;
const C: u64 = 3;
const LFE: u64 = 4;
const LS: u64 = 5;
const RS: u64 = 6;
const LC: u64 = 7;
const RC: u64 = 8;
const CS: u64 = 9;
const SIDE: [u64; 2] = [10, 11];
const REAR_LS: u64 = 33;
const REAR_RS: u64 = 34;
const AMBISONIC_WXYZ: [u64; 4] = [200, 201, 202, 203];

/// The channels of each of its numbered layouts.
const LAYOUTS: &[(u64, &[u64])] = &[
    (107, &AMBISONIC_WXYZ),
    (108, &[L, R, LS, RS]),
    (109, &[L, R, REAR_LS, REAR_RS, C]),
    (110, &[L, R, REAR_LS, REAR_RS, C, CS]),
    (113, &[L, R, C]),
    (114, &[C, L, R]),
    (115, &[L, R, C, CS]),
    (116, &[C, L, R, CS]),
    (117, &[L, R, C, LS, RS]),
    (118, &[L, R, LS, RS, C]),
    (119, &[L, C, R, LS, RS]),
    (120, &[C, L, R, LS, RS]),
    (121, &[L, R, C, LFE, LS, RS]),
    (122, &[L, R, LS, RS, C, LFE]),
    (123, &[L, C, R, LS, RS, LFE]),
    (124, &[C, L, R, LS, RS, LFE]),
    (125, &[L, R, C, LFE, LS, RS, CS]),
    (126, &[L, R, C, LFE, LS, RS, LC, RC]),
    (127, &[C, LC, RC, L, R, LS, RS, LFE]),
    (128, &[L, R, C, LFE, LS, RS, REAR_LS, REAR_RS]),
    (129, &[L, R, LS, RS, C, LFE, LC, RC]),
    (131, &[L, R, CS]),
    (132, &[L, R, LS, RS]),
    (133, &[L, R, LFE]),
    (134, &[L, R, LFE, CS]),
    (135, &[L, R, LFE, LS, RS]),
    (136, &[L, R, C, LFE]),
    (137, &[L, R, C, LFE, CS]),
    (138, &[L, R, LS, RS, LFE]),
    (139, &[L, R, LS, RS, C, CS]),
    (140, &[L, R, LS, RS, C, REAR_LS, REAR_RS]),
    (141, &[C, L, R, LS, RS, CS]),
    (142, &[C, L, R, LS, RS, CS, LFE]),
    (143, &[C, L, R, LS, RS, REAR_LS, REAR_RS]),
];

pub enum Speakers {
    Ambisonic,
    /// A channel mask, and for each of its speakers in turn, the file's channel that feeds it.
    Placed(u32, Vec<usize>),
}

/// Reads a `chan` chunk. A layout that a WAV file cannot state gives nothing.
pub fn read(chunk: &[u8]) -> Option<Speakers> {
    const DESCRIPTION_BYTES: usize = 20;
    let (head, descriptions) = chunk.split_at_checked(12)?;
    let [tag, bitmap, count] = [0, 4, 8].map(|at| big_endian(&head[at..at + 4]));
    let mut labels: Vec<u64> = match tag >> 16 {
        0 => descriptions
            .chunks_exact(DESCRIPTION_BYTES)
            .take(count as usize)
            .map(|it| big_endian(&it[..4]))
            .collect(),
        1 => (1..=18).filter(|label| bitmap >> (label - 1) & 1 == 1).collect(),
        number => LAYOUTS.iter().find(|(known, _)| *known == number)?.1.to_vec(),
    };
    if labels == AMBISONIC_WXYZ {
        return Some(Speakers::Ambisonic);
    }
    // A WAV file's first pair of surrounds is at the back, so a pair further back moves them aside.
    if labels.contains(&REAR_LS) {
        for label in &mut labels {
            *label = match *label {
                LS | RS => SIDE[(*label - LS) as usize],
                REAR_LS | REAR_RS => *label - REAR_LS + LS,
                other => other,
            };
        }
    }
    let bit = |label: &u64| (1..=18).contains(label).then(|| 1u32 << (label - 1));
    let mask = labels.iter().try_fold(0, |mask, label| Some(mask | bit(label)?))?;
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&channel| labels[channel]);
    (mask.count_ones() as usize == labels.len()).then_some(Speakers::Placed(mask, order))
}
