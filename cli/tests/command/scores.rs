//! Rendering under a score.

use chord_convolver_dsp::{Compensation, Level, Patch};

use crate::support::*;

const SCORE: &str = "; Château\n\
    i \"evoke\" 0.25 1 0.5 0.25 0.02 0.3 0.6 1 0 4 7 -1\n\
    i \"evoke\" [2 - 1] 2 0 0.5 0.03 0.2 0.5 2 14 5\n";

/// One event by direct convolution, with `gain` a function of the time in seconds.
fn add_event(sum: &mut [f32], input: &[f32], response: &[f32], onset: usize, gain: fn(f64) -> f64) {
    for (frame, sum) in sum.iter_mut().enumerate().skip(onset) {
        let taps = response.iter().zip((onset..=frame).rev());
        let heard =
            taps.map(|(tap, at)| f64::from(*tap) * f64::from(*input.get(at).unwrap_or(&0.0)));
        *sum += (gain(frame as f64 / 8000.0) * heard.sum::<f64>()) as f32;
    }
}

#[test]
fn events_fade_linearly_hear_the_input_from_their_onsets_and_add() {
    let input = noise(2, 24_000);
    let folder = Folder::with(&input, 8000);
    folder.put("in.sco", SCORE);
    for (flags, level, literal) in
        [("--limiter off", Level::Fixed, false), ("--paper", Level::Raw, true)]
    {
        let response = |chord: &str, grain, wet, dry, compensation| {
            let mut patch = Patch::default();
            let settings = &mut patch.response;
            (settings.chord, settings.grain, settings.compensation) =
                (chord.parse().unwrap(), grain, compensation);
            (settings.wet, settings.dry, settings.low, settings.literal) =
                (wet, dry, 20.0, literal);
            patch.level = level;
            patch.impulse_response(8000.0)
        };
        let first = response("Db", 0.02, 0.3, 0.6, Compensation::Energy);
        let second = response("[Eb Gb]", 0.03, 0.2, 0.5, Compensation::Integral);
        let mut expected = vec![vec![0.0; 24_000 + 239]; 2];
        for (sum, input) in expected.iter_mut().zip(&input) {
            add_event(sum, input, &first, 2000, |t| {
                (2.0 * t - 0.5).min(6.0 - 4.0 * t).clamp(0.0, 1.0)
            });
            add_event(sum, input, &second, 8000, |t| (7.0 - 2.0 * t).min(1.0));
        }
        assert_same(
            &folder.render(&format!("--score in.sco --transpose 1 {flags}")),
            &expected,
            flags,
        );
    }
}

#[test]
fn an_event_shorter_than_its_fade_in_falls_from_where_it_got_to() {
    let folder = Folder::with(&vec![vec![0.5; 4000]], 1000);
    folder.put("in.sco", "i \"evoke\" 0 1 2 1 0.01 0 1 1\ni \"evoke\" 3 0 0 0 0.01 0 1 1");
    let output = &folder.render("--score in.sco --paper")[0];
    let seen = vec![[500, 1000, 1500, 2000, 3000].map(|frame| output[frame]).to_vec()];
    assert_same(&seen, &vec![vec![0.125, 0.25, 0.125, 0.0, 0.0]], "gains");
}

#[test]
fn follow_output_and_the_limiter_act_on_a_score_as_in_the_plugin() {
    let input = vec![noise(1, 60_000)[0].iter().map(|sample| sample * 4.0).collect()];
    let folder = Folder::with(&input, RATE);
    folder.put("in.sco", "i \"evoke\" 0 9 0 0 0.12 0.1 0.6 1 0 4 7 11");
    let mut patch = Patch::default();
    patch.output = 9.0;
    let rendered = folder.render("--score in.sco --level follow --low 100 --output 9");
    assert_same(&rendered, &engine(&input, RATE, patch, &[(0, "Cmaj7")]), "one long event");
    assert!((0.9..=1.0).contains(&peak(&rendered)));
}

#[test]
fn spans_with_no_event_and_events_with_no_recording_are_named() {
    let folder = Folder::with(&noise(1, 48_000), 8000);
    folder.put("in.sco", format!("{SCORE}i . 4 1 0 0 . . . . 0\ni . 7 1 0 0 2 . . . 0\n"));
    assert_eq!(
        folder.run("render in.wav out.wav --score in.sco").warnings,
        "warning: in.sco:5: grains are kept within 0.01 to 1.5 s, so 2 plays as 1.5\n\
         warning: in.sco: silence where no event covers 0.000 to 0.250 s, 3.500 to 4.000 s, 5.000 to 6.000 s\n\
         warning: in.sco:5: the recording ends at 6.000 s, before this event and any later ones\n"
    );
}

#[test]
fn a_score_reads_alike_however_it_was_saved() {
    let folder = Folder::with(&noise(1, 16_000), 8000);
    let render = |bytes: &[u8]| {
        folder.put("in.sco", bytes);
        folder.render("--score in.sco")
    };
    let expected = render(SCORE.as_bytes());
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{SCORE}");
    let latin1: Vec<u8> = SCORE.chars().map(|c| c as u8).collect();
    for (name, bytes) in [
        ("mark", marked.clone().into_bytes()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE, unmarked", utf16(SCORE, u16::to_le_bytes)),
        ("UTF-16 BE, unmarked", utf16(SCORE, u16::to_be_bytes)),
        (
            "Windows quotes",
            latin1.iter().map(|&byte| if byte == b'"' { 0x93 } else { byte }).collect(),
        ),
        ("Latin-1", latin1),
        ("CRLF", SCORE.replace('\n', "\r\n").into()),
        ("CR", SCORE.replace('\n', "\r").into()),
        ("tabs", SCORE.replace(' ', "\t").into()),
        ("typeset", SCORE.replace("\"evoke\" ", "“evoke”\u{a0}").replace('-', "–").into()),
        ("csd", format!("<CsoundSynthesizer>\n<CsScore>\n{SCORE}</CsScore>").into()),
    ] {
        assert!(render(&bytes) == expected, "{name}");
    }
}

#[test]
fn a_bad_score_is_refused_with_its_file_and_line() {
    let folder = Folder::with(&noise(1, 100), RATE);
    for (text, cause) in [
        (format!("{SCORE}t 0 90").replace('\n', "\r\n"), "in.sco:4: the \"t\" statement (tempo)"),
        ("; nothing".into(), "in.sco: it has no i \"evoke\" events"),
        ("<CsoundSynthesizer>".into(), "in.sco:1: this .csd file has no <CsScore>"),
        (" ".repeat((16 << 20) + 1), "in.sco: it is over the limit of 16 MB"),
    ] {
        folder.put("in.sco", text);
        folder.refuses("render in.wav out.wav --score in.sco", cause);
    }
    folder.refuses("render in.wav out.wav --score in.wav", "in.wav: this is not a text file");
}

#[test]
fn the_sound_walk_covers_its_first_159_seconds() {
    let folder = Folder::with(&noise(1, 160_000), 1000);
    folder.put("in.sco", include_str!("../../examples/sound-walk.sco"));
    let warnings = folder.run("render in.wav out.wav --score in.sco").warnings;
    assert_eq!(warnings, "warning: in.sco: silence where no event covers 159.000 to 160.000 s\n");
}
