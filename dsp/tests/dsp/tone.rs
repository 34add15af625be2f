use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Compensation, Level, Patch, PitchClassSet};
use chord_convolver_reference::measures::{Spectrum, octaves, spread};

fn gains(patch: &Patch, keep_tone: f64, rate: f64) -> Vec<f64> {
    let mut patch = *patch;
    patch.keep_tone = keep_tone;
    let spectrum = Spectrum::of(&patch.impulse_response(rate), rate);
    octaves().filter(|band| band.end < rate / 2.0).map(|band| spectrum.pink_gain(band)).collect()
}

fn random_patch(random: &mut fastrand::Rng) -> Patch {
    let mut patch = Patch::default();
    let settings = &mut patch.response;
    let notes = [1, 1, 2, 3, 4, 7, 30][random.usize(..7)];
    settings.chord = (0..notes).map(|_| random.u8(..12)).collect::<PitchClassSet>();
    settings.grain = (0.008 * 300f64.powf(random.f64())).clamp(0.01, 1.5);
    (settings.wet, settings.dry) =
        [(0.1, 0.6), (0.3, 0.6), (1.0, 0.1), (1.0, 0.0)][random.usize(..4)];
    settings.compensation = Compensation::OPTIONS[random.usize(..4)].0;
    settings.low = [20.0, 100.0, 20.0 * 100f64.powf(random.f64())][random.usize(..3)];
    settings.high = [20_000.0, 200.0 * 100f64.powf(random.f64())][random.usize(..2)];
    settings.tuning = [440.0, 400.0 + 80.0 * random.f64()][random.usize(..2)];
    patch
}

#[test]
fn pink_noise_keeps_its_level_in_every_octave_and_half_removes_half_the_tilt() {
    let (mut random, mut tried) = (fastrand::Rng::with_seed(1), 0);
    for rate in [48_000.0, 44_100.0, 48_000.0, 96_000.0, 8000.0, 22_050.0].repeat(40) {
        let patch = random_patch(&mut random);
        let [none, half, full] = [0.0, 0.5, 1.0].map(|amount| gains(&patch, amount, rate));
        let raised = spread(full.iter().zip(&none).map(|(full, none)| full - none));
        assert!(raised <= 40.0, "raised by {raised:.1} dB at {rate} Hz with {patch:?}");
        // Past 40 dB the limit on raising rules.
        if spread(none.iter().copied()) < 38.0 {
            tried += 1;
            assert!(
                full.iter().all(|gain| gain.abs() < 1.5),
                "{full:.1?} at {rate} Hz with {patch:?}"
            );
            let error = spread(half.iter().zip(&none).map(|(half, none)| half - none / 2.0));
            assert!(error < 1.5, "{half:.1?} from {none:.1?} at {rate} Hz with {patch:?}");
        }
    }
    assert!(tried > 160, "{tried}");
}

#[test]
fn the_sound_outside_the_chords_range_keeps_its_level() {
    let mut patch = Patch::default();
    (patch.keep_tone, patch.response.low, patch.response.high) = (1.0, 300.0, 2000.0);
    let spectrum = Spectrum::of(&patch.impulse_response(48_000.0), 48_000.0);
    for hz in [30.0, 50.0, 80.0, 120.0, 5000.0, 10_000.0, 16_000.0] {
        let gain = spectrum.pink_gain(hz..1.02 * hz);
        assert!(gain.abs() < 1.5, "{gain:.1} dB at {hz} Hz");
    }
}

#[test]
fn raw_stays_the_papers_response_and_silence_stays_silent() {
    let mut patch = Patch::default();
    (patch.keep_tone, patch.response.grain, patch.level) = (1.0, 0.01, Level::Raw);
    assert_eq!(patch.impulse_response(48_000.0), patch.response.impulse_response(48_000.0));
    (patch.response.wet, patch.response.dry, patch.level, patch.width) =
        (0.0, 0.0, Level::Fixed, 1.0);
    assert_eq!(patch.stereo_response(48_000.0), [[0.0; 4000]; 2]);
}

#[test]
fn width_spreads_the_chord_and_keeps_the_centre() {
    let chords = ["[C]", "C5", "Am", "Cmaj7", "Dm9", "[0 1 2 3 4 5 6 7 8 9 10 11]"];
    let levels = [(Level::Fixed, 1.0), (Level::Fixed, 0.0), (Level::Raw, 0.0)];
    for (chord, (level, keep_tone)) in
        chords.into_iter().flat_map(|chord| levels.map(|l| (chord, l)))
    {
        for grain in [0.02, 0.12, 1.5] {
            let mut patch = Patch::default();
            (patch.response.chord, patch.response.grain) = (chord.parse().unwrap(), grain);
            (patch.response.dry, patch.width, patch.keep_tone, patch.level) =
                (0.0, 1.0, keep_tone, level);
            let [left, right] =
                patch.stereo_response(48_000.0).map(|side| Spectrum::of(&side, 48_000.0));
            let centre = Spectrum::of(&patch.impulse_response(48_000.0), 48_000.0);
            let correlation = |from: f64, to: f64| {
                let powers =
                    left.pink_product(&left, from..to) * right.pink_product(&right, from..to);
                left.pink_product(&right, from..to) / powers.sqrt()
            };
            let [left, right, centre] =
                [&left, &right, &centre].map(|side| side.pink_gain(40.0..20_000.0));
            let found = [
                correlation(250.0, 20_000.0),
                correlation(20.0, 100.0),
                left - right,
                left - centre,
            ];
            let is_right =
                found[0] < 0.35 && found[1] > 0.98 && found[2].abs() < 1.5 && found[3].abs() < 1.5;
            assert!(is_right, "{found:.2?} with {patch:?}");
        }
    }
}
