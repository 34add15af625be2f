use chord_convolver_dsp::Parameter;
use chord_convolver_presets::Preset;

use super::rig::Rig;
use crate::parameters::Positions;

#[test]
fn a_preset_goes_through_the_host_and_leaves_the_song_alone() {
    let mut rig = Rig::new();
    rig.click("Source Timeline");
    rig.host.take_log();
    rig.click("Preset");
    rig.click("Sound walk 1");
    let (patch, harmony) = (rig.patch(), rig.harmony());
    assert_eq!((patch.response.grain, patch.response.wet, patch.response.low), (0.03, 0.3, 20.0));
    assert_eq!(harmony.keys.to_string(), "Cmaj9");

    let mut log = rig.host.take_log();
    log.retain(|line| line != "changed");
    log.sort();
    let changed = ["Grain", "Keep Tone", "Key D", "Low", "Wet"];
    let values =
        ["Grain = 30.0 ms", "Keep Tone = 0 %", "Key D = On", "Low = 20.0 Hz", "Wet = 0.30"]
            .map(String::from);
    assert_eq!(
        log,
        [
            values,
            changed.map(|name| format!("begin {name}")),
            changed.map(|name| format!("end {name}"))
        ]
        .concat()
    );
}

#[test]
fn next_and_previous_go_round_every_preset() {
    let (mut rig, presets) = (Rig::new(), Preset::factory());
    assert!(presets.len() >= 12);
    for preset in presets.iter().cycle().skip(1).take(presets.len()) {
        rig.click("Next preset");
        assert!(rig.state.params.modulated().are(preset), "{}", preset.name);
        let is_unset = |parameter: &&Parameter| preset.values().all(|(set, _)| set != **parameter);
        let unset: Vec<_> =
            Parameter::ALL.iter().filter(is_unset).map(|unset| unset.id()).collect();
        assert_eq!(unset, ["bypass", "source", "step", "hold", "transpose", "listen"]);
    }
    rig.click("Previous preset");
    assert!(rig.state.params.modulated().are(presets.last().unwrap()));
}
