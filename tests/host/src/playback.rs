//! Plays a whole sound through a host, block by block.

use std::cell::RefCell;
use std::ops::Range;

use crate::events::{Event, Song};
use crate::host::Host;

type AfterBlock<'a> = Box<RefCell<dyn FnMut(&mut Host, Range<usize>) + 'a>>;

/// A sound's events and transport, and how the host cuts it into blocks.
pub struct Playback<'a> {
    blocks: Vec<usize>,
    events: Vec<(usize, Event)>,
    song: Box<dyn Fn(usize) -> Option<Song> + 'a>,
    after_block: AfterBlock<'a>,
    in_place: bool,
}

impl<'a> Playback<'a> {
    /// Blocks of these sizes in turn, in separate buffers, with no transport and no pauses.
    pub fn in_blocks(blocks: &[usize]) -> Self {
        Self {
            blocks: blocks.to_vec(),
            events: Vec::new(),
            song: Box::new(|_| None),
            after_block: Box::new(RefCell::new(|_: &mut Host, _| ())),
            in_place: false,
        }
    }

    /// Adds events on one frame, after any that it already has.
    pub fn at(mut self, frame: usize, events: impl IntoIterator<Item = Event>) -> Self {
        self.events.extend(events.into_iter().map(|event| (frame, event)));
        self
    }

    /// Gives the transport for a block that starts on each frame.
    pub fn with_song(mut self, song: impl Fn(usize) -> Song + 'a) -> Self {
        self.song = Box::new(move |frame| Some(song(frame)));
        self
    }

    /// Does something after each block, given its frames.
    pub fn after_each_block(mut self, action: impl FnMut(&mut Host, Range<usize>) + 'a) -> Self {
        self.after_block = Box::new(RefCell::new(action));
        self
    }

    /// Gives the plugin one buffer for both input and output.
    pub fn in_place(mut self) -> Self {
        self.in_place = true;
        self
    }

    /// Returns the output channels. A sidechain's two channels come last in `input`.
    pub fn play(&self, host: &mut Host, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let mut events = self.events.clone();
        events.sort_by_key(|(frame, _)| *frame);
        let len = input[0].len();
        let mut input = input.to_vec();
        let mut output = if self.in_place { input.clone() } else { Vec::new() };
        // A sample that the plugin fails to write must show.
        output.resize(host.processor().setup.channels.1, vec![f32::NAN; len]);
        let (mut at, mut events) = (0, &events[..]);
        for block in self.blocks.iter().cycle() {
            if at == len {
                break;
            }
            let frames = at..len.min(at + block);
            at = frames.end;
            let due;
            (due, events) = events.split_at(events.partition_point(|(frame, _)| *frame < at));
            let separate = (!self.in_place).then_some(&mut input[..]);
            host.process(separate, &mut output, frames.clone(), due, (self.song)(frames.start));
            self.after_block.borrow_mut()(host, frames);
        }
        output
    }
}
