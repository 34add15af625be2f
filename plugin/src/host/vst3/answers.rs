//! The forms in which VST3 takes an answer.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::String128;
use nice_plug::wrapper::vst3::vst3::Steinberg::{
    kInvalidArgument, kResultFalse, kResultOk, tresult,
};

/// Yes, no, or `None` for a call that made no sense.
pub fn outcome(answer: Option<bool>) -> tresult {
    answer.map_or(kInvalidArgument, |is_so| if is_so { kResultOk } else { kResultFalse })
}

pub fn string(text: &str) -> String128 {
    let mut string = [0; 128];
    string[..127].iter_mut().zip(text.encode_utf16()).for_each(|(place, unit)| *place = unit);
    string
}
