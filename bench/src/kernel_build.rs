//! The time from settings to a kernel that is ready to sound.

use std::hint::black_box;

use chord_convolver_dsp::{Engine, Format, Patch, PitchClassSet};
use chord_convolver_tests::model::Model;
use chord_convolver_tests::signals::error_db;

use crate::contenders::percentile;
use crate::microseconds;

pub fn run() {
    let model = Model { grain: 1.5, ..Model::on(&crate::TWELVE_KEYS) };
    let mut patch = Patch::default();
    (patch.response.chord, patch.response.grain) = (PitchClassSet::ALL, 1.5);
    assert!(error_db(&patch.response.impulse_response(48_000.0), &model.response()) < -100.0);

    let mut engine = Engine::new(Format::new(48_000.0, 2)).unwrap();
    let (mut formula, mut ours) = (Vec::new(), Vec::new());
    for _ in 0..21 {
        formula.push(microseconds(|| drop(black_box(black_box(&model).response()))));
        // The first frame after a reset builds on the calling thread, and a new Wet is never ready.
        patch.response.wet += 0.001;
        engine.reset();
        ours.push(microseconds(|| engine.process(&patch, &mut [[0.0]; 2])));
    }
    let (formula, ours) = (percentile(formula, 50.0), percentile(ours, 50.0));
    println!("At 1.5 s and 12 keys the formula takes {formula:.0} µs for the taps alone.");
    println!(
        "A whole kernel, with its gain and spectra, takes {ours:.0} µs: {:.0} times faster.",
        formula / ours
    );
}
