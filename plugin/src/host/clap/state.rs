//! CLAP's saved state: the JSON's length in eight bytes, and then the JSON.

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::plugin::calls;
use crate::host::streams::{LONGEST_STATE, read_up_to, write_all};

pub static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

calls! {
    fn save(this, stream: *const clap_ostream) -> bool {
        // SAFETY: the host passes a stream or null.
        let write = unsafe { stream.as_ref() }?.write?;
        // SAFETY: the stream is given bytes that exist.
        let write = |rest: &[u8]| unsafe { write(stream, rest.as_ptr().cast(), rest.len() as u64) };
        let json = this.instance.state.save();
        Some(write_all(&(json.len() as u64).to_le_bytes(), write) && write_all(&json, write))
    }

    fn load(this, stream: *const clap_istream) -> bool {
        // SAFETY: the host passes a stream or null.
        let read = unsafe { stream.as_ref() }?.read?;
        // SAFETY: the stream is given room that exists.
        let read = |to: &mut [u8]| unsafe { read(stream, to.as_mut_ptr().cast(), to.len() as u64) };
        let length = u64::from_le_bytes(read_up_to(8, read).try_into().ok()?);
        let length = usize::try_from(length).ok().filter(|&length| length <= LONGEST_STATE)?;
        this.instance.load(&read_up_to(length, read)).then(|| this.host.announce_new_values())?;
        Some(true)
    }
}
