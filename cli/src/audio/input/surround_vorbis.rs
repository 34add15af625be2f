//! Decodes Vorbis with more than two channels.
//!
//! Symphonia 0.6 undoes the coupling of 5.1 in the wrong order, and stops at eight channels.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::Packet;

pub struct SurroundVorbis {
    identity: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl SurroundVorbis {
    /// Takes the identification and setup headers, end to end. Mono and stereo give nothing.
    pub fn new(headers: &[u8]) -> Option<Self> {
        const IDENTITY_BYTES: usize = 30;
        let (identity, setup) = headers.split_at_checked(IDENTITY_BYTES)?;
        let identity = read_header_ident(identity).ok().filter(|it| it.audio_channels > 2)?;
        let block_sizes = (identity.blocksize_0, identity.blocksize_1);
        let setup = read_header_setup(setup, identity.audio_channels, block_sizes).ok()?;
        Some(Self { identity, setup, overlap: PreviousWindowRight::new() })
    }

    pub fn channels(&self) -> usize {
        self.identity.audio_channels.into()
    }

    /// A packet's channels in the order of a WAV file, or nothing if it is damaged.
    pub fn decode(&mut self, packet: &Packet) -> Option<Vec<Vec<f32>>> {
        let mut channels: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.identity, &self.setup, &packet.data, &mut self.overlap)
                .ok()?;
        for channel in &mut channels {
            channel.truncate(channel.len().saturating_sub(packet.trim_end.get() as usize));
            channel.drain(..channel.len().min(packet.trim_start.get() as usize));
        }
        let order: &[usize] = match channels.len() {
            3 => &[0, 2, 1],
            5 => &[0, 2, 1, 3, 4],
            6 => &[0, 2, 1, 5, 3, 4],
            7 => &[0, 2, 1, 6, 5, 3, 4],
            8 => &[0, 2, 1, 7, 5, 6, 3, 4],
            _ => return Some(channels),
        };
        Some(order.iter().map(|index| std::mem::take(&mut channels[*index])).collect())
    }
}
