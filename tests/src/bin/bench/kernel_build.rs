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
    let cases = [
        ("the paper's response", 0.0, 0.0),
        ("Keep Tone", 1.0, 0.0),
        ("Keep Tone and Width", 1.0, 1.0),
    ];
    let (mut formula, mut ours) = (Vec::new(), cases.map(|_| Vec::new()));
    for _ in 0..21 {
        formula.push(microseconds(|| drop(black_box(black_box(&model).response()))));
        for (times, (_, keep_tone, width)) in ours.iter_mut().zip(cases) {
            // The first frame after a reset builds on the calling thread, and a new Wet is never ready.
            patch.response.wet += 0.001;
            (patch.keep_tone, patch.width) = (keep_tone, width);
            engine.reset();
            times.push(microseconds(|| engine.process(&patch, &mut [[0.0]; 2])));
            // The background thread has been given the same work, and would compete with the next.
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }
    let formula = percentile(formula, 50.0);
    println!("At 1.5 s and 12 keys the formula takes {formula:.0} µs for the taps alone.\n");
    println!("| a whole kernel with | µs | times faster |\n|---|---|---|");
    for (times, (name, ..)) in ours.into_iter().zip(cases) {
        let time = percentile(times, 50.0);
        println!("| {name} | {time:.0} | {:.0} |", formula / time);
    }
}
