use nice_plug::prelude::Param;

use super::rig::Rig;
use crate::params::{Modulated, Visitor};
use crate::presets::Preset;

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
    log.sort();
    let changed = ["Grain", "Key D", "Low", "Wet"];
    let values = ["Grain = 30.0 ms", "Key D = On", "Low = 20.0 Hz", "Wet = 0.30"].map(String::from);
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
    struct Unset<'a>(&'a Preset, Vec<&'static str>);
    impl Visitor for Unset<'_> {
        fn visit(&mut self, id: &'static str, param: &impl Param) {
            self.1.extend(self.0.position(id, param).is_none().then_some(id));
        }
    }
    let (mut rig, presets) = (Rig::new(), Preset::all());
    assert!(presets.len() >= 12);
    for preset in presets.iter().cycle().skip(1).take(presets.len()) {
        rig.click("Next preset");
        assert!(preset.is_loaded(&rig.params, &Modulated), "{}", preset.name);
        let mut unset = Unset(preset, Vec::new());
        rig.params.for_each(&mut unset);
        assert_eq!(
            unset.1,
            ["bypass", "source", "step", "hold", "transpose"],
            "{} has a value that cannot be read",
            preset.name
        );
    }
    rig.click("Previous preset");
    assert!(presets.last().unwrap().is_loaded(&rig.params, &Modulated));
}
