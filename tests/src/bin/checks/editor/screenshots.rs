//! The manual's picture of the editor, and others to be looked over.

use std::fs;

use anyhow::Result;
use chord_convolver_tests::music::{SONG, strummed};
use serde_json::json;
use xtask::demo;
use xtask::workspace::{target_dir, workspace_root};

use super::track::{OFF_THE_WINDOWS, Track};
use crate::screen::Screen;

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

/// Also takes the smallest, the largest and the most magnified window, long songs and Listen, to be
/// looked over.
pub fn take(screen: &Screen) -> Result<()> {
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
        let mut track = Track::new(screen, 0, &[("Source", "Timeline"), ("Grain", "140 ms")]);
        track.host.set_progression(chart);
        track.host.set_field("window", json!({ "width": width, "height": height, "zoom": zoom }));
        track.open()?;
        track.run(4.8)?;
        fs::create_dir_all(folder)?;
        track.picture()?.save(&folder.join(name))?;
    }
    let music = vec![strummed(&SONG, 440.0, 48_000.0); 2];
    for listen in ["Input", "Sidechain"] {
        let mut track = Track::new(screen, 0, &[("Listen", listen)]);
        track.sound = &music;
        track.host.set_field("window", json!({ "width": 860, "height": 540, "zoom": 1.0 }));
        track.open()?;
        track.run(2.8)?;
        track.picture()?.save(&others.join(format!("listen-{listen}.png")))?;
    }
    Ok(())
}
