//! The twin by itself. The tests of the bundle measure its sound.

use chord_convolver_dsp::{Format, InstructionSet, Patch, Twin};
use chord_convolver_reference::signals::{error_db, noise};

#[test]
fn every_processor_gives_the_same_twin() {
    let mut patch = Patch::default();
    patch.keep_pitch = 0.0;
    let twin_on = |instructions| {
        let (mut format, mut sound) = (Format::new(48_000.0, 1), [noise(1, 48_000)]);
        format.instructions = instructions;
        Twin::new(format).unwrap().process(&patch, &mut sound);
        sound
    };
    let [best] = twin_on(InstructionSet::best());
    for instructions in InstructionSet::available() {
        let error = error_db(&twin_on(instructions)[0], &best);
        assert!(error < -100.0, "{error:.0} dB with {instructions}");
    }
}
