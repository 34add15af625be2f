//! Chord Convolver as a program of its own, on JACK or the system's sound.

use std::process::ExitCode;

use chord_convolver_plugin::ChordConvolver;

fn main() -> ExitCode {
    match nice_plug::nice_export_standalone::<ChordConvolver>() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    }
}
