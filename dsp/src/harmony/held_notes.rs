//! The chord that a stream of MIDI notes plays.

use super::PitchClassSet;

const CHANNELS: usize = 16;
const KEYS: usize = 128;

/// How long Hold waits after a release for the other fingers to follow.
const RELEASE_SECONDS: f64 = 0.08;

/// Which notes an event ends. `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteFilter {
    /// The MIDI channel, from 0.
    pub channel: Option<u8>,
    /// The MIDI note number.
    pub key: Option<u8>,
    /// The host's id for the note. It counts only if there is no key, so that a host that
    /// muddles its ids cannot leave a note stuck.
    pub id: Option<i32>,
}

/// The notes of one channel, a bit for each key.
#[derive(Clone, Debug)]
struct Channel {
    pressed: u128,
    /// The pressed keys and those that the pedal keeps down.
    down: u128,
    /// The keys that were struck on this frame while they were still pressed.
    restruck: u128,
    pedal: bool,
    ids: [Option<i32>; KEYS],
}

impl Channel {
    const IDLE: Self = Self { pressed: 0, down: 0, restruck: 0, pedal: false, ids: [None; KEYS] };

    fn matching(&self, filter: NoteFilter) -> u128 {
        match (filter.key, filter.id) {
            (Some(key), _) => 1u128.checked_shl(key.into()).unwrap_or(0),
            (None, None) => u128::MAX,
            (None, id) => (0..KEYS).filter(|&key| self.ids[key] == id).map(|key| 1 << key).sum(),
        }
    }
}

/// Follows notes and pedals on all channels, and says which chord they play.
///
/// Send it a frame's events, read [`chord`](Self::chord), then [`advance`](Self::advance) to the
/// next event, but no further than [`frames_until_change`](Self::frames_until_change).
#[derive(Clone, Debug)]
pub struct HeldNotes {
    channels: [Channel; CHANNELS],
    /// The pitch classes that are down.
    down: PitchClassSet,
    /// What Hold plays, once there has been a note.
    held: Option<PitchClassSet>,
    /// Whether a note began on this frame. The frame's releases then count at once, so it does
    /// not matter whether a host sends them before or after.
    struck: bool,
    wait: usize,
    waiting: Option<usize>,
}

impl HeldNotes {
    /// No notes, and none played yet.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            channels: [Channel::IDLE; CHANNELS],
            down: PitchClassSet::EMPTY,
            held: None,
            struck: false,
            wait: ((RELEASE_SECONDS * sample_rate).round() as usize).max(1),
            waiting: None,
        }
    }

    /// The chord now. With `hold`, it is `None` until the first note.
    pub fn chord(&self, hold: bool) -> Option<PitchClassSet> {
        if hold { self.held } else { Some(self.down) }
    }

    /// Presses a key. A channel or key that MIDI lacks is ignored.
    pub fn note_on(&mut self, channel: u8, key: u8, id: Option<i32>) {
        if let Some(channel) = self.channels.get_mut(usize::from(channel))
            && let Some(slot) = channel.ids.get_mut(usize::from(key))
        {
            *slot = id;
            channel.restruck |= channel.pressed & 1 << key;
            channel.pressed |= 1 << key;
            channel.down |= 1 << key;
            self.down = self.down.with(key, true);
            self.struck = true;
            self.settle();
        }
    }

    /// Lets go of keys. The pedal may keep them down.
    ///
    /// A key's release on the frame of its next strike ends the earlier note, whichever comes first.
    pub fn note_off(&mut self, filter: NoteFilter) {
        self.release(filter.channel, |channel| {
            let ended = channel.matching(filter);
            let spared = if filter.key.is_some() { channel.restruck } else { 0 };
            channel.pressed &= !ended | spared;
            channel.restruck &= !ended;
        });
    }

    /// Ends notes whatever the pedal does.
    pub fn choke(&mut self, filter: NoteFilter) {
        self.release(filter.channel, |channel| {
            let kept = !channel.matching(filter);
            channel.pressed &= kept;
            channel.down &= kept;
        });
    }

    /// Acts on the sustain pedal and the messages that end a channel's notes. Others are ignored.
    pub fn control_change(&mut self, channel: u8, controller: u8, value: u8) {
        const SUSTAIN: u8 = 64;
        const ALL_SOUND_OFF: u8 = 120;
        const RESET_CONTROLLERS: u8 = 121;
        const ALL_NOTES_OFF: u8 = 123;
        let channel = Some(channel);
        match controller {
            SUSTAIN => self.release(channel, |channel| channel.pedal = value >= 64),
            RESET_CONTROLLERS => self.release(channel, |channel| channel.pedal = false),
            // The mode messages above All Notes Off imply it.
            ALL_SOUND_OFF | ALL_NOTES_OFF.. => {
                self.choke(NoteFilter { channel, ..NoteFilter::default() })
            }
            _ => {}
        }
    }

    /// Lets go of every key and pedal, as when the transport stops. Hold keeps its chord.
    pub fn release_all(&mut self) {
        self.release(None, |channel| (channel.pressed, channel.pedal) = (0, false));
    }

    /// Forgets everything, Hold's chord too.
    pub fn reset(&mut self) {
        self.release_all();
        (self.held, self.struck, self.waiting) = (None, false, None);
    }

    /// How soon the chord may change with no further event. It is at least 1.
    pub fn frames_until_change(&self) -> Option<usize> {
        self.waiting
    }

    /// Lets time pass.
    pub fn advance(&mut self, frames: usize) {
        if self.struck && frames > 0 {
            self.struck = false;
            self.channels.iter_mut().for_each(|channel| channel.restruck = 0);
        }
        match self.waiting {
            Some(left) if left > frames => self.waiting = Some(left - frames),
            Some(_) => self.settle(),
            None => {}
        }
    }

    fn release(&mut self, only: Option<u8>, change: impl Fn(&mut Channel)) {
        let mut released = false;
        for (number, channel) in (0..).zip(&mut self.channels) {
            if only.is_none_or(|only| only == number) {
                let before = channel.down;
                change(channel);
                channel.restruck &= channel.pressed;
                if !channel.pedal {
                    channel.down = channel.pressed;
                }
                released |= channel.down != before;
            }
        }
        if released {
            let keys = self.channels.iter().fold(0, |keys, channel| keys | channel.down);
            self.down = (0..KEYS as u8).filter(|key| keys >> key & 1 == 1).collect();
            self.waiting = Some(self.wait);
            if self.struck {
                self.settle();
            }
        }
    }

    fn settle(&mut self) {
        self.waiting = None;
        if !self.down.is_empty() {
            self.held = Some(self.down);
        }
    }
}
