//! Users' own presets.

use chord_convolver_dsp::Parameter;
use chord_convolver_presets::{self as presets, Preset};

use crate::support::*;

fn own(name: &str, progression: Option<&str>, values: &[(Parameter, f64)]) -> Preset {
    Preset::new(name, progression, |parameter| {
        values.iter().find(|it| it.0 == parameter).map_or(parameter.default_value(), |it| it.1)
    })
}

#[test]
fn an_own_preset_is_taken_by_its_name_or_its_path() {
    let folder = Folder::with(&noise(1, 8000), RATE);
    let preset = own("My pad/2", None, &[(Parameter::Grain, 47.25), (Parameter::KeyD, 1.0)]);
    folder.put("sent.json", preset.to_json());
    folder.put("torn.json", &preset.to_json()[..50]);
    folder.refuses("ir out.wav --preset torn.json", "cannot read torn.json: it is not JSON");
    folder.refuses("ir out.wav --preset lost.json", "cannot read lost.json");

    presets::Folder::at(folder.path("presets")).save(&preset, false).unwrap();
    let expected = folder.render("--preset Default --grain 47.25 --chord Cmaj9");
    for name in ["My_pad/2", "my-pad/2", "sent.json"] {
        assert_same(&folder.render(&format!("--preset {name}")), &expected, name);
    }
}

#[test]
fn a_packs_preset_is_found_unless_the_factory_or_another_pack_has_its_name() {
    let (folder, packs) = (Folder::with(&noise(1, 2000), RATE), Folder::new());
    for (pack, name, grain) in [
        ("A", "Default", 20.0),
        ("B", "Default", 30.0),
        ("A", "Gong", 40.0),
        ("A", "Twin", 50.0),
        ("B", "Twin", 60.0),
    ] {
        let preset = own(name, None, &[(Parameter::Grain, grain)]);
        presets::Folder::at(packs.path(pack)).save(&preset, false).unwrap();
    }
    let command = |name| {
        let mut command = folder.command(&format!("ir out.wav --preset {name}"));
        command.env(presets::Folder::VARIABLE, packs.path(""));
        command
    };
    for (name, grain) in [("Default", 120), ("a/default", 20), ("gong", 40), ("B/Twin", 60)] {
        let expected = folder.render(&format!("--preset Default --grain {grain}"))[0].len() - 1999;
        assert!(command(name).output().unwrap().status.success(), "{name}");
        assert_eq!(folder.read("out.wav")[0].len(), expected, "{name}");
    }
    folder.fails(&mut command("Twin"), "choose from A/Twin, B/Twin");
    folder.fails(&mut command("B/Gong"), "A/Gong");
}

#[test]
fn a_presets_progression_plays_as_in_the_plugin_unless_a_flag_gives_the_chords() {
    let folder = Folder::with(&noise(1, 30_000), RATE);
    for (source, flags, same_as) in [
        (3.0, "--bpm 900", "--progression Am|F --bpm 900 --transpose 2"),
        (2.0, "", "--chord G"),
        (0.0, "", "--chord Dmaj7"),
        (3.0, "--chord Em", "--chord Em"),
        (3.0, "--progression Em", "--chord Em"),
    ] {
        let song =
            [(Parameter::Source, source), (Parameter::Step, 2.0), (Parameter::Transpose, 2.0)];
        folder.put("song.json", own("", Some("Am | F"), &song).to_json());
        let expected = folder.render(&format!("--preset Default {same_as}"));
        assert_same(&folder.render(&format!("--preset song.json {flags}")), &expected, flags);
    }
    folder.refuses("render in.wav out.wav --preset Default --bpm 90", "--progression");
}

#[test]
fn a_response_has_the_chord_that_a_presets_step_plays() {
    let folder = Folder::new();
    let song =
        |source| [(Parameter::Source, source), (Parameter::Step, 2.0), (Parameter::Transpose, 2.0)];
    folder.put("step.json", own("", Some("Am | F"), &song(2.0)).to_json());
    folder.put("song.json", own("", Some("Am | F"), &song(3.0)).to_json());
    folder.run("ir step.wav --preset step.json");
    folder.run("ir g.wav --preset Default --chord G");
    assert_same(&folder.read("step.wav"), &folder.read("g.wav"), "step 2");
    folder.refuses("ir out.wav --preset song.json", "name one chord with --chord");
}
