//! A host's audio buffers. Any of them may be missing, and any input may be an output too.

use arrayvec::ArrayVec;

/// As many as the widest layout has.
pub const MOST_CHANNELS: usize = 8;
pub const SIDECHAIN_CHANNELS: usize = 2;

/// A pointer to each channel's samples.
pub type Bus<'a> = &'a [*mut f32];
pub type Channels<'a> = ArrayVec<&'a mut [f32], MOST_CHANNELS>;
pub type Sidechain<'a> = ArrayVec<&'a [f32], SIDECHAIN_CHANNELS>;

#[derive(Default)]
pub struct Buffers<'a> {
    frames: usize,
    input: Bus<'a>,
    sidechain: Bus<'a>,
    output: Bus<'a>,
}

impl<'a> Buffers<'a> {
    /// # Safety
    /// Each pointer is null, or to `frames` samples that nothing else uses during `'a`.
    pub unsafe fn new(frames: usize, input: Bus<'a>, sidechain: Bus<'a>, output: Bus<'a>) -> Self {
        let count = output.iter().take(MOST_CHANNELS).take_while(|it| !it.is_null()).count();
        let frames = if count > 0 { frames } else { 0 };
        Self { frames, input, sidechain, output: &output[..count] }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    /// Copies the input to the output, and returns that. A mono input feeds every channel, and a
    /// channel with no input is silent.
    pub fn pass_through(&mut self) -> Channels<'_> {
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

    /// As [`pass_through`](Self::pass_through), with as many channels of the sidechain as there are.
    ///
    /// One that is also an output, as a mono track's is in some hosts, is first saved in `spare`.
    /// If it is too long for that, it is left out.
    pub fn split<'b>(
        &'b mut self,
        spare: &'b mut [Vec<f32>; SIDECHAIN_CHANNELS],
    ) -> (Channels<'b>, Sidechain<'b>) {
        let read = |(&channel, spare): (&*mut f32, &'b mut Vec<f32>)| {
            // SAFETY: the caller of `new` vouched for it, and it is kept only if no output is the same.
            let samples = unsafe { std::slice::from_raw_parts(channel, self.frames) };
            if !self.output.contains(&channel) {
                return Some(samples);
            }
            let copy = spare.get_mut(..self.frames)?;
            copy.copy_from_slice(samples);
            Some(&*copy)
        };
        let given = self.sidechain.iter().filter(|channel| !channel.is_null());
        let sidechain = given.zip(spare).filter_map(read).collect();
        (self.pass_through(), sidechain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sidechain_that_shares_an_outputs_buffer_is_read_before_that_is_written() {
        let mut memory = [[1.0; 4], [2.0; 4], [3.0; 4]];
        let pointers = memory.each_mut().map(|channel| channel.as_mut_ptr());
        // SAFETY: each pointer is to four samples.
        let mut buffers =
            unsafe { Buffers::new(4, &pointers[..1], &pointers[1..], &pointers[..2]) };
        let mut spare = [vec![0.0; 4], vec![0.0; 4]];
        let (channels, sidechain) = buffers.split(&mut spare);
        assert_eq!(channels[..], [[1.0; 4]; 2]);
        assert_eq!(sidechain[..], [[2.0; 4], [3.0; 4]]);
    }
}
