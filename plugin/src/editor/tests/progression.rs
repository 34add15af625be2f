use egui::Key;
use egui_kittest::kittest::Queryable;

use super::rig::Rig;

#[test]
fn the_piano_edits_the_selected_step_and_leaves_the_keys_alone() {
    let mut rig = Rig::new();
    rig.enter("Progression", "bb7/D | G7 %");
    rig.host.take_log();
    rig.click("Step 2: G7");
    rig.click("Key A");
    assert_eq!(rig.progression(), "bb7/D | G9 G7");
    assert_eq!(rig.one_gesture("Hold"), "On", "the host must hear that there is something to save");
    assert!(rig.has("Choose Steps or Timeline"));
    rig.click("Step 2: G9");
    rig.click("Key A");
    assert_eq!(rig.one_gesture("Key A"), "On");
}

#[test]
fn the_mouse_adds_removes_and_reorders() {
    let mut rig = Rig::new();
    rig.click("Step 1: Dm7");
    for (button, text) in [
        ("Split", "Dm7 Dm7 | G7 | Cmaj9 | Cmaj9"),
        ("Later", "Dm7 G7 | Dm7 | Cmaj9 | Cmaj9"),
        ("Add bar", "Dm7 G7 | Dm7 | Dm7 | Cmaj9 | Cmaj9"),
        ("Remove", "Dm7 G7 | Dm7 | Cmaj9 | Cmaj9"),
        ("Earlier", "Dm7 G7 | Cmaj9 | Dm7 | Cmaj9"),
    ] {
        rig.click(button);
        assert_eq!(rig.progression(), text);
    }
    rig.drag("Step 5: Cmaj9", rig.centre("Step 1: Dm7") - rig.centre("Step 5: Cmaj9"));
    assert_eq!(rig.progression(), "Cmaj9 Dm7 | G7 | Cmaj9 | Dm7");

    rig.click("Step 3: G7");
    for text in ["Cmaj9 Dm7 | Cmaj9 | Dm7", "Cmaj9 Dm7 | Dm7", "Cmaj9 Dm7 |", "Cmaj9", "Cmaj9"] {
        rig.click("Remove");
        assert_eq!(rig.progression(), text);
    }
}

#[test]
fn with_steps_as_the_source_a_click_plays_the_step() {
    let mut rig = Rig::new();
    rig.click("Source Steps");
    rig.host.take_log();
    assert!(rig.has("Step 1: Dm7, playing"));
    rig.click("Step 2: G7");
    assert_eq!(rig.one_gesture("Step"), "2");
    assert!(rig.has("Step 2: G7, playing"));
    rig.click("Later");
    assert!(rig.has("Step 3: G7, playing"));
}

#[test]
fn a_bad_line_names_its_word_and_the_last_good_one_stays() {
    let mut rig = Rig::new();
    rig.enter("Progression", "Am | F♯zz | G");
    assert!(rig.has("chord 2: \"F#zz\" is not a chord"));
    assert_eq!(rig.progression(), "Dm7 | G7 | Cmaj9 | Cmaj9");
    rig.click("Progression");
    rig.press(Key::Escape);
    assert!(!rig.has("is not a chord"));
}

#[test]
fn a_focused_line_that_was_not_typed_in_lets_the_mouse_edit() {
    let mut rig = Rig::new();
    rig.click("Progression");
    rig.click("Add bar");
    assert_eq!(rig.progression(), "Dm7 | G7 | Cmaj9 | Cmaj9 | Cmaj9");
}

#[test]
fn a_step_keeps_the_name_that_it_was_given() {
    let mut rig = Rig::new();
    rig.click("Source Steps");
    rig.enter("Chord symbol", "E♭6");
    assert_eq!(rig.progression(), "E♭6 | G7 | Cmaj9 | Cmaj9");
    rig.ui.get_by_label("Eb6");
    rig.click("Root");
    rig.click("C");
    assert_eq!(rig.progression(), "C6 | G7 | Cmaj9 | Cmaj9");
}
