//! The sustain pedal and all-notes-off. VST3 delivers a MIDI controller only as the points of a
//! parameter, so each of these has a hidden one for each channel. They hold no value.

use crate::chords::conductor::Note;

const NUMBERS: [u8; 2] = [64, 123];
const CHANNELS: u8 = 16;
/// Ids from 2^31 up are the host's.
const FIRST_ID: u32 = 0x7fff_0000;

#[derive(Clone, Copy)]
pub struct Controller {
    number: u8,
    channel: u8,
}

impl Controller {
    pub fn all() -> impl Iterator<Item = Self> {
        let channels = |number| (0..CHANNELS).map(move |channel| Self { number, channel });
        NUMBERS.into_iter().flat_map(channels)
    }

    pub fn find(number: i16, channel: i16) -> Option<Self> {
        Self::all().find(|it| (it.number.into(), it.channel.into()) == (number, channel))
    }

    pub fn with_id(id: u32) -> Option<Self> {
        Self::all().find(|controller| controller.id() == id)
    }

    pub fn id(self) -> u32 {
        FIRST_ID + u32::from(self.number) * u32::from(CHANNELS) + u32::from(self.channel)
    }

    /// Ardour and pedalboard leave a name that begins like this out of their lists.
    pub fn name(self) -> String {
        format!("MIDI CC {}, channel {}", self.number, self.channel + 1)
    }

    pub fn at(self, position: f64) -> Note {
        let Self { number, channel } = self;
        Note::Controller { channel, number, value: (position * 127.0).round() as u8 }
    }
}
