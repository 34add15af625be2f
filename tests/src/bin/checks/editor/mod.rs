//! The built bundle's editor in a real X window.

mod habits;
mod restless;
pub mod track;

use std::fs;

use anyhow::{Result, ensure};
use chord_convolver_tests::Playback;
use chord_convolver_tests::model::Model;
use chord_convolver_tests::signals::{error_db, noise};
use serde_json::json;
use xtask::demo;
use xtask::workspace::{target_dir, workspace_root};

use self::track::Track;
use crate::screen::Screen;

// Points in a window of the default size.
const KEY_D: (i16, i16) = (274, 322);
const KEY_F: (i16, i16) = (390, 322);
const ZOOM_MENU: (i16, i16) = (775, 22);
const ZOOM_150: (i16, i16) = (765, 78);
const OFF_THE_WINDOWS: (i16, i16) = (2040, 1270);

/// A screen, and a folder that stands in for the user's presets.
fn start() -> Result<(Screen, tempfile::TempDir)> {
    let presets = tempfile::tempdir()?;
    // SAFETY: there is no other thread yet to read the environment.
    unsafe { std::env::set_var("CHORD_CONVOLVER_PRESETS", presets.path()) };
    Ok((Screen::start()?, presets))
}

pub fn check_restlessly(steps: u32, seed: u64) -> Result<()> {
    let (screen, _presets) = start()?;
    restless::check(&screen, steps, seed)
}

pub fn check() -> Result<()> {
    let (screen, _presets) = start()?;
    habits::keys_are_the_hosts_unless_a_field_is_edited(&screen)?;
    habits::nothing_typed_is_lost(&screen)?;
    habits::a_hidden_editor_rests(&screen)?;
    let raw = [("Level", "Raw"), ("Limiter", "Off")];
    let (mut first, mut second) = (Track::new(&screen, 0, &raw), Track::new(&screen, 1000, &raw));
    first.open()?;
    second.open()?;
    first.click(KEY_D)?;
    first.wait_until("Key D is on", |track| Ok(track.host.shown("Key D") == "On"))?;
    second.click(KEY_F)?;
    second.wait_until("Key F is on", |track| Ok(track.host.shown("Key F") == "On"))?;
    expect_chord(&mut first, &[0, 2, 4, 7, 11])?;
    expect_chord(&mut second, &[0, 4, 5, 7, 11])?;
    println!("With two editors open, a click on a key changes its own instance's sound.");

    second.is_playing = false;
    second.click(KEY_D)?;
    screen.point_at(OFF_THE_WINDOWS)?;
    second.wait_until("key D lights with the host stopped", |track| {
        let colour = track.picture()?.pixel(KEY_D);
        Ok(colour.iter().any(|&high| colour.iter().any(|&low| high.saturating_sub(low) > 60)))
    })?;
    println!("A key lights when the host has stopped calling process.");
    drop(second);

    first.close()?;
    let threads = || fs::read_dir("/proc/self/task").map(Iterator::count);
    let threads_before = threads()?;
    let log =
        habits::log_of(|| (0..50).try_for_each(|_| first.open().and_then(|()| first.close())))?;
    ensure!(!log.contains("WARN") && !log.contains("ERROR"), "the editor logs: {log}");
    first.wait_until("the closed editors' threads have ended", |_| {
        Ok(threads()? <= threads_before)
    })?;
    println!("The editor reopens 50 times in silence, and leaves no thread behind.");

    first.open()?;
    first.click(ZOOM_MENU)?;
    first.click(ZOOM_150)?;
    first.wait_until("the window is at 150 %", |track| Ok(track.picture()?.size == (1350, 840)))?;
    first.resize((1500, 900))?;
    first.wait_until_painted()?;
    let state = first.host.save();
    drop(first);
    let mut reopened = Track::new(&screen, 0, &[]);
    reopened.host.restore(&state)?;
    reopened.open()?;
    let size = reopened.picture()?.size;
    ensure!(size == (1500, 900), "a window saved at 1500 by 900 opens at {size:?}");
    println!("The zoom and the size are saved with the project.");
    Ok(())
}

fn expect_chord(track: &mut Track, chord: &[u8]) -> Result<()> {
    let input = noise(1, 48_000);
    let output =
        Playback::in_blocks(&[1024]).play(&mut track.host, &[input.clone(), input.clone()]);
    let error = error_db(&output[0][24_000..], &Model::on(chord).sound(&input)[24_000..]);
    ensure!(error < -80.0, "the sound differs from {chord:?} by {error:.0} dB");
    Ok(())
}

/// Thirty-two bars in four sections.
const STANDARD: &str = "\
A: Ebmaj7 C7b9 | Fm7 Bb7 | Gm7 C7 | Fm7 Bb7 | Bbm7 Eb7 | Abmaj7 Db9 | Gm7b5 C7b9 | Fm7 Bb7
A: Ebmaj7 C7b9 | Fm7 Bb7 | Gm7 C7 | Fm7 Bb7 | Bbm7 Eb7 | Abmaj7 Db9 | Fm7 / / Bb7 | Eb6
B: Dm7b5 | G7alt | Cm(maj7) | | Cm7 | F13 | F#m7 B7 | Fm7 Bb7
A: Ebmaj7 C7b9 | Fm7 Bb7 | Gm7 C7 | Fm7 Bb7 | Bbm7 Eb7 | Abmaj7 Db9 | Fm7 Bb7 | Eb6/9";
/// Three of these make a song of over 200 chords.
const VERSE_AND_CHORUS: &str = "\
[Verse]
|: Am | F | C | G/B :| x4
Dm7 | Em7 | Fmaj7 / / G | Am
[Pre-chorus, half time]
|: F G | Em Am | 1. Dm7 | E7 :| 2. Bb | G7sus4 G7
[Chorus]
C G | Am F | C/E G | F | C G | Am Em | F G | C x3
";

/// Also takes the smallest, the largest and the most magnified window, and long songs, to be looked
/// over.
pub fn screenshot() -> Result<()> {
    let (screen, _presets) = start()?;
    screen.point_at(OFF_THE_WINDOWS)?;
    let (docs, others) = (workspace_root().join("docs/images"), target_dir()?.join("screenshots"));
    let song = format!("Key: C\n{}", VERSE_AND_CHORUS.repeat(3));
    for (folder, name, width, height, zoom, chart) in [
        (&docs, "editor.png", 900, 560, 1.5, demo::PROGRESSION),
        (&others, "smallest.png", 860, 540, 1.0, STANDARD),
        (&others, "largest.png", 1600, 1000, 1.0, &song),
        (&others, "magnified.png", 900, 560, 2.0, STANDARD),
        (&others, "song.png", 900, 560, 1.5, &song),
    ] {
        let mut track = Track::new(&screen, 0, &[("Source", "Timeline"), ("Grain", "140 ms")]);
        track.host.set_progression(chart);
        track.host.set_field("window", json!({ "width": width, "height": height, "zoom": zoom }));
        track.open()?;
        track.run(4.8)?;
        fs::create_dir_all(folder)?;
        track.picture()?.save(&folder.join(name))?;
    }
    Ok(())
}
