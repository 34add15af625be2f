//! The sound's flags, the response, and what the command reports.

use chord_convolver_dsp::{Compensation, Level, Patch};
use chord_convolver_tests::signals::error_db;
use chord_convolver_tests::{Playback, Setup, Song, start};

use crate::support::*;

#[test]
fn with_no_flags_it_is_the_library_at_its_defaults_with_the_tail_kept() {
    let input = noise(2, 20_000);
    let expected = engine(&input, RATE, Patch::default(), &[(0, "Cmaj7")]);
    assert_same(&Folder::with(&input, RATE).render(""), &expected, "defaults");
}

#[test]
fn a_preset_sounds_as_in_the_plugin_and_flags_override_it() {
    let mut input = noise(2, 30_000);
    let folder = Folder::with(&input, 48_000);
    input.iter_mut().for_each(|channel| channel.resize(30_000 + 5759, 0.0));
    let blend = [("Keep Tone", "60"), ("Keep Rhythm", "70"), ("Width", "80"), ("Mix", "90")];
    for (flags, settings) in [
        ("--preset default", &[][..]),
        ("--keep-tone 60 --keep-rhythm 70% --width 80 --mix 90", &blend),
        (
            "--grain 120 --preset sound-walk-1 --chord Cmaj7",
            &[("Wet", "0.3"), ("Low", "20"), ("Keep Tone", "0")],
        ),
    ] {
        let exported =
            Playback::in_blocks(&[500]).play(&mut start(Setup::EXPORT, settings), &input);
        assert_same(&folder.render(flags), &exported, flags);
    }
    folder.refuses("render in.wav out.wav --preset Hall", "the presets are Default, ");
    folder.refuses("render in.wav out.wav --mix 101", "Mix takes a number from 0 % to 100 %");
}

#[test]
fn keep_pitch_sounds_as_in_the_plugin_with_a_score_too_and_no_response_holds_it() {
    let input = noise(2, 30_000);
    let folder = Folder::with(&input, 48_000);
    let settings = [("Keep Pitch", "20"), ("Mix", "70"), ("Keep Rhythm", "50")];
    let with_tails = resized(&input, 30_000 + 14_400 + 5759);
    let exported =
        Playback::in_blocks(&[500]).play(&mut start(Setup::EXPORT, &settings), &with_tails);
    let flags =
        "--preset Default --keep-pitch 20 --mix 70 --keep-rhythm 50 --level follow --low 100";
    assert_same(&folder.render(flags), &exported, flags);
    folder.put("one.sco", "i \"evoke\" 0 9 0 0 0.12 0.1 0.6 1 0 4 7 11");
    assert_same(&folder.render(&format!("{flags} --score one.sco")), &exported, "a score");
    assert!(folder.run("ir ir.wav --preset Chord-bass").warnings.contains("Keep Pitch"));
}

#[test]
fn width_gives_a_mono_recording_a_score_and_a_response_two_sides() {
    let mut click = vec![vec![0.0; 6000]];
    click[0][0] = 0.5;
    let folder = Folder::with(&click, 48_000);
    let flags = "--preset Default --width 100 --mix 75 --level fixed --low 100";
    folder.run(&format!("ir ir.wav {flags} --output -6.0206"));
    let response = folder.read("ir.wav");
    assert!(error_db(&response[0], &response[1]) > -20.0);
    folder.put("one.sco", "i \"evoke\" 0 9 0 0 0.12 0.1 0.6 1 0 4 7 11");
    for flags in [flags.into(), format!("{flags} --score one.sco")] {
        assert_same(&resized(&folder.render(&flags), 5760), &response, &flags);
    }
}

#[test]
fn a_progression_matches_the_plugins_export() {
    let mut input = noise(2, 100_000);
    let flags = "--progression Dm7_G7|Cmaj9 --bpm 480 --grain 250 --wet 0.4 --fade 50 --output 12";
    let rendered = Folder::with(&input, 48_000).render(flags);

    let settings = [
        ("Source", "Timeline"),
        ("Keep Tone", "0"),
        ("Grain", "250"),
        ("Wet", "0.4"),
        ("Fade", "50"),
        ("Output", "12"),
    ];
    let mut host = start(Setup::EXPORT, &settings);
    host.set_progression("Dm7 G7|Cmaj9");
    input.iter_mut().for_each(|channel| channel.resize(rendered[0].len(), 0.0));
    let song = |frame| Song::at(frame as f64 / 6000.0, 480.0, (4, 4));
    let exported = Playback::in_blocks(&[500]).with_song(song).play(&mut host, &input);
    for (rendered, exported) in rendered.iter().zip(&exported) {
        let error = error_db(rendered, exported);
        assert!(error < -100.0, "{error:.0} dB");
    }
}

#[test]
fn every_flag_reaches_the_engine_in_its_typed_form() {
    let input = noise(1, 20_000);
    let mut patch = Patch::default();
    let response = &mut patch.response;
    (response.grain, response.wet, response.dry) = (0.05, 0.3, 0.4);
    (response.low, response.high, response.tuning) = (200.0, 2000.0, 432.0);
    response.compensation = Compensation::CriticalBand;
    (patch.level, patch.output) = (Level::Fixed, -6.0);
    let expected = engine(&input, 44_100, patch, &[(0, "Em")]);
    for flags in [
        "--chord F#m --transpose -2 --grain 50ms --wet 0.3 --dry 0.4 --low 200 --high 2000 \
         --tuning 432 --compensation 3 --level fixed --output -6",
        "--chord [E_G_B] --grain 0.05_s --wet 0,3 --dry 40% --low 200Hz --high 2kHz \
         --tuning 432_Hz --compensation Critical_band --level Fixed --output -6dB",
    ] {
        assert_same(&Folder::with(&input, 44_100).render(flags), &expected, flags);
    }
}

#[test]
fn paper_is_the_raw_literal_formula_and_other_flags_override_it() {
    let input = vec![noise(1, 20_000)[0].iter().map(|sample| sample * 8.0).collect()];
    let folder = Folder::with(&input, 96_000);
    let mut patch = Patch::default();
    (patch.level, patch.limiter, patch.response.low, patch.response.literal) =
        (Level::Raw, false, 20.0, true);
    assert_same(
        &folder.render("--paper"),
        &engine(&input, 96_000, patch, &[(0, "Cmaj7")]),
        "paper",
    );
    assert!(peak(&folder.read("out.wav")) > 1.0);

    (patch.limiter, patch.response.low) = (true, 300.0);
    let expected = engine(&input, 96_000, patch, &[(0, "Cmaj7")]);
    assert_same(&folder.render("--paper --limiter on --low 300"), &expected, "overridden");
}

#[test]
fn the_response_is_what_a_click_renders_to() {
    let folder = Folder::with(&vec![vec![1.0]], 44_100);
    for flags in ["--chord D7 --transpose 1 --level fixed --output -3", "--paper --grain 30"] {
        folder.run(&format!("ir ir.wav --rate 44.1kHz {flags}"));
        assert_eq!(folder.spec("ir.wav").sample_rate, 44_100);
        assert_same(
            &folder.read("ir.wav"),
            &folder.render(&format!("{flags} --limiter off")),
            flags,
        );
    }
    folder.refuses("ir ir.wav --level follow", "use fixed or raw");
}

#[test]
fn the_closing_line_gives_the_length_the_peak_and_the_change_in_loudness() {
    let folder = Folder::with(&noise(8, 10 * RATE as usize), RATE);
    let command = "render in.wav out.wav --chord N.C. --grain 10 --level raw --output -6";
    let printed = folder.run(command);
    assert_eq!(printed.out, "out.wav: 0:10.010, peak -24.1 dBFS, loudness -6.0 LU\n");
    assert_eq!(printed.warnings, "");
    assert_eq!(folder.run(&format!("{command} --quiet")).out, "");
}

#[test]
fn going_over_full_scale_is_warned_of_and_integers_clip_without_wrapping() {
    let folder = Folder::with(&vec![vec![0.5, -0.5]], RATE);
    let command = "render in.wav out.wav --chord N.C. --level raw --output 12";
    assert_eq!(folder.run(command).warnings, "");
    let warnings = folder.run(&format!("{command} --limiter off")).warnings;
    assert!(warnings.contains("exceeds 0 dBFS by 5.98 dB"), "{warnings}");
    assert!(folder.run(&format!("{command} --limiter off --bits 16")).warnings.contains("clipped"));
    assert_eq!(folder.read("out.wav")[0][..2], [32_767.0 / 32_768.0, -1.0]);
}

#[test]
fn dither_keeps_a_level_below_the_last_bit_and_is_the_same_each_time() {
    for bits in [16, 24] {
        let step = 0.5f32.powi(bits - 1);
        let folder = Folder::with(&vec![vec![0.25 * step; 40_000]], RATE);
        let flags = format!("--chord N.C. --paper --grain 10 --bits {bits}");
        let dithered = folder.render(&flags);
        assert_eq!(i32::from(folder.spec("out.wav").bits_per_sample), bits);
        let errors = || dithered[0][..40_000].iter().map(|sample| sample / step - 0.25);
        assert!((errors().sum::<f32>() / 40_000.0).abs() < 0.01);
        // Triangular dither and rounding together have a quarter of a step squared.
        assert!((errors().map(|error| error * error).sum::<f32>() / 40_000.0 - 0.25).abs() < 0.01);
        assert_eq!(folder.render(&flags), dithered);
        assert_eq!(peak(&folder.render(&format!("{flags} --dither off"))), 0.0);
    }
}

#[test]
fn the_spectrogram_puts_a_tone_at_its_time_and_on_a_logarithmic_axis() {
    // The analyser merges its columns after the tone has changed.
    const FRAMES: usize = 1_200_000;
    let tone = |frame: usize| {
        let frequency = if frame < FRAMES / 4 { 250 } else { 1000 };
        0.5 * (std::f32::consts::TAU * (frame * frequency % 4000) as f32 / 4000.0).sin()
    };
    let folder = Folder::with(&vec![(0..FRAMES).map(tone).collect()], 4000);
    folder.render("--chord N.C. --level raw --output -30 --spectrogram out.png");

    let decoder = png::Decoder::new(std::io::Cursor::new(folder.bytes("out.png")));
    let mut reader = decoder.read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    for (x, frequency) in [(324, 250.0), (340, 1000.0)] {
        let row = (384.0 * (1.0 - (frequency / 30f64).ln() / (2000f64 / 30.0).ln())) as usize;
        let [before, after] = [30, 480].map(|top| {
            let shade = |row: usize| pixels[(top + row) * width + x];
            let brightest = (0..384).max_by_key(|row| shade(*row)).unwrap();
            assert!(
                brightest.abs_diff(row) <= 1,
                "{frequency} Hz is on row {brightest}, not {row}"
            );
            shade(brightest)
        });
        assert!((10..=11).contains(&(before - after)), "30 dB is a third of the 32 shades");
    }
}
