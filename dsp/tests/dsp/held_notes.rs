use std::collections::BTreeSet;

use chord_convolver_dsp::PitchClassSet;
use chord_convolver_dsp::harmony::{HeldNotes, NoteFilter};

/// The rules, frame by frame, on plain sets of (channel, key).
#[derive(Default)]
struct Model {
    fingers: BTreeSet<(u8, u8)>,
    down: BTreeSet<(u8, u8)>,
    /// Fingers that came down again on this frame, and so are owed the earlier note's release.
    restruck: BTreeSet<(u8, u8)>,
    pedals: BTreeSet<u8>,
    held: Option<PitchClassSet>,
    last_strike: Option<usize>,
    last_release: Option<usize>,
}

impl Model {
    fn down(&self) -> PitchClassSet {
        self.down.iter().map(|&(_, key)| key).collect()
    }

    /// Brings `down` and `held` up to date at `frame`. `choked` notes ignore the pedal.
    fn update(&mut self, frame: usize, choked: impl Fn(&(u8, u8)) -> bool) {
        self.restruck.retain(|note| self.last_strike == Some(frame) && self.fingers.contains(note));
        let before = self.down.len();
        self.down.retain(|note| {
            !choked(note) && (self.fingers.contains(note) || self.pedals.contains(&note.0))
        });
        if self.down.len() < before {
            self.last_release = Some(frame);
        }
        let due =
            self.last_strike == Some(frame) || self.last_release.is_some_and(|at| at + 80 == frame);
        if due && !self.down.is_empty() {
            self.held = Some(self.down());
        }
    }
}

#[test]
fn random_streams_agree_with_a_simple_model() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        // At 1 kHz a frame is a millisecond.
        let (mut notes, mut model) = (HeldNotes::new(1000.0), Model::default());
        let mut frame = 0;
        for _ in 0..300 {
            let (channel, key) = (random.u8(..3), [48, 52, 55, 60, 62, 127][random.usize(..6)]);
            let filter = NoteFilter {
                channel: Some(channel).filter(|_| random.u8(..8) > 0),
                key: Some(key).filter(|_| random.u8(..8) > 0),
                id: None,
            };
            let matches = |note: &(u8, u8)| {
                filter.channel.is_none_or(|c| c == note.0) && filter.key.is_none_or(|k| k == note.1)
            };
            match random.u8(..40) {
                0..14 => {
                    notes.note_on(channel, key, None);
                    if !model.fingers.insert((channel, key)) {
                        model.restruck.insert((channel, key));
                    }
                    model.down.insert((channel, key));
                    model.last_strike = Some(frame);
                }
                14..30 => {
                    notes.note_off(filter);
                    model.fingers.retain(|note| {
                        !matches(note) || filter.key.is_some() && model.restruck.remove(note)
                    });
                }
                30..33 => {
                    notes.choke(filter);
                    model.fingers.retain(|note| !matches(note));
                    model.update(frame, matches);
                }
                33..35 => {
                    notes.control_change(channel, 64, 127);
                    model.pedals.insert(channel);
                }
                35..38 => {
                    notes.control_change(channel, 64, 0);
                    model.pedals.remove(&channel);
                }
                38 => {
                    notes.release_all();
                    model.fingers.clear();
                    model.pedals.clear();
                }
                _ => {
                    notes.reset();
                    model = Model::default();
                }
            }
            model.update(frame, |_| false);

            let mut gap = [0, 0, 5, 79, 80, 200][random.usize(..6)];
            while gap > 0 {
                let frames = gap.min(notes.frames_until_change().unwrap_or(gap));
                for _ in 0..frames {
                    assert_eq!(notes.chord(true), model.held, "seed {seed}, frame {frame}");
                    assert_eq!(
                        notes.chord(false),
                        Some(model.down()),
                        "seed {seed}, frame {frame}"
                    );
                    frame += 1;
                    model.update(frame, |_| false);
                }
                notes.advance(frames);
                gap -= frames;
            }
        }
        notes.release_all();
        assert_eq!(notes.chord(false), Some(PitchClassSet::EMPTY));
    }
}

#[test]
fn a_note_can_be_ended_by_its_id_alone() {
    let mut notes = HeldNotes::new(48_000.0);
    notes.note_on(0, 60, Some(7));
    notes.note_on(0, 64, Some(8));
    notes.note_on(16, 200, None);
    notes.note_off(NoteFilter { id: Some(7), ..NoteFilter::default() });
    assert_eq!(notes.chord(false), Some(PitchClassSet::of(&[4])));
}

#[test]
fn a_common_tone_survives_a_release_that_is_sent_after_its_next_strike() {
    let mut notes = HeldNotes::new(48_000.0);
    let key = |key| NoteFilter { key: Some(key), ..NoteFilter::default() };
    [60, 64, 67].into_iter().for_each(|key| notes.note_on(0, key, None));
    notes.advance(48_000);
    [60, 65, 69].into_iter().for_each(|key| notes.note_on(0, key, None));
    [60, 64, 67].map(key).into_iter().for_each(|filter| notes.note_off(filter));
    assert_eq!([notes.chord(true), notes.chord(false)], [Some(PitchClassSet::of(&[0, 5, 9])); 2]);
    notes.advance(1);
    notes.note_off(key(60));
    assert_eq!(notes.chord(false), Some(PitchClassSet::of(&[5, 9])));
}
