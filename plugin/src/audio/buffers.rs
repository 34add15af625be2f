//! A host's audio buffers. Any of them may be missing, and an input may be an output too.

use arrayvec::ArrayVec;

/// As many as the widest layout has.
pub const MOST_CHANNELS: usize = 8;

/// A pointer to each channel's samples.
pub type Bus<'a> = &'a [*mut f32];

#[derive(Default)]
pub struct Buffers<'a> {
    frames: usize,
    input: Bus<'a>,
    output: Bus<'a>,
}

impl<'a> Buffers<'a> {
    /// # Safety
    /// Each pointer is null, or to `frames` samples that nothing else uses during `'a`.
    pub unsafe fn new(frames: usize, input: Bus<'a>, output: Bus<'a>) -> Self {
        let count = output.iter().take(MOST_CHANNELS).take_while(|it| !it.is_null()).count();
        Self { frames: if count > 0 { frames } else { 0 }, input, output: &output[..count] }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Copies the input to the output, and returns that. A mono input feeds every channel, and a
    /// channel with no input is silent.
    pub fn pass_through(&mut self) -> ArrayVec<&mut [f32], MOST_CHANNELS> {
        let fill = |(channel, &output): (usize, &*mut f32)| {
            let input = self.input.get(if self.input.len() == 1 { 0 } else { channel });
            // SAFETY: the caller of `new` vouched for the pointers, and `copy_from` lets them overlap.
            unsafe {
                match input.filter(|input| !input.is_null()) {
                    Some(&input) if input == output => {}
                    Some(&input) => output.copy_from(input, self.frames),
                    None => output.write_bytes(0, self.frames),
                }
                std::slice::from_raw_parts_mut(output, self.frames)
            }
        };
        self.output.iter().enumerate().map(fill).collect()
    }
}
