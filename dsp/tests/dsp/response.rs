use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Compensation, PitchClassSet, Settings};
use serde_json::Value;

use chord_convolver_reference::signals::spectrum;

#[test]
fn matches_the_authors_opcode() {
    let fixture: Value = serde_json::from_str(include_str!("fixtures/opcode-taps.json")).unwrap();
    let cases = fixture["cases"].as_array().unwrap();
    assert!(cases.len() > 10);
    for case in cases {
        let number = |key: &str| case[key].as_f64().unwrap();
        let numbers =
            |key: &str| case[key].as_array().unwrap().iter().map(|value| value.as_f64().unwrap());
        let mut settings = Settings::default();
        settings.chord =
            numbers("notes").filter(|&note| note >= 0.0).map(|note| note as u8).collect();
        (settings.grain, settings.wet, settings.dry) =
            (number("grain"), number("wet"), number("dry"));
        settings.compensation = Compensation::OPTIONS[number("compensation") as usize].0;
        (settings.low, settings.literal) = (20.0, true);

        let taps = settings.impulse_response(number("rate"));
        assert_eq!(taps.len(), number("length") as usize);
        for (at, expected) in numbers("at").zip(numbers("taps")) {
            let error = (f64::from(taps[at as usize]) - expected).abs();
            assert!(error < 1e-6, "tap {at} is out by {error:e} with {settings:?}");
        }
    }
}

fn third_octave_levels(settings: &Settings, rate: f64) -> Vec<f64> {
    // Four seconds put the bins at the same frequencies whatever the rate.
    let bins = spectrum(&settings.impulse_response(rate), 4 * rate as usize);
    let bin = |band: f64| (4.0 * 1000.0 * 10f64.powf(band / 10.0)) as usize;
    (-17..=9)
        .map(|band| &bins[bin(f64::from(band) - 0.5)..bin(f64::from(band) + 0.5)])
        .map(|band| 10.0 * band.iter().map(|bin| bin.norm_sqr()).sum::<f64>().log10())
        .collect()
}

#[test]
fn sounds_the_same_at_every_sample_rate() {
    for (grain, wet, low) in [(0.12, 0.1, 100.0), (0.03, 0.3, 20.0), (1.5, 1.0, 20.0)] {
        let mut settings = Settings::default();
        (settings.grain, settings.wet, settings.low) = (grain, wet, low);
        let reference = third_octave_levels(&settings, 48_000.0);
        for rate in [44_100.0, 96_000.0, 192_000.0] {
            for (band, (level, expected)) in
                third_octave_levels(&settings, rate).iter().zip(&reference).enumerate()
            {
                assert!(
                    (level - expected).abs() < 0.5,
                    "band {band} at {rate} Hz: {level} and {expected} dB"
                );
            }
        }
    }
}

#[test]
fn without_partials_it_is_the_dirac_or_silence() {
    let mut settings = Settings::default();
    (settings.low, settings.high) = (2000.0, 200.0);
    for mut settings in [settings, Settings::default().with_chord(PitchClassSet::EMPTY)] {
        let taps = settings.impulse_response(48_000.0);
        assert!(taps[0] == 1.0 && taps[1..].iter().all(|&tap| tap == 0.0));
        settings.dry = 0.0;
        assert!(settings.impulse_response(48_000.0).iter().all(|&tap| tap == 0.0));
    }
}

#[test]
fn tuning_moves_the_partials_but_not_the_pivot() {
    let mut settings = Settings::default().with_chord(PitchClassSet::of(&[9]));
    (settings.tuning, settings.low, settings.high, settings.grain) = (480.0, 240.0, 960.0, 0.12);
    let partials: Vec<_> = settings
        .partials(48_000.0)
        .iter()
        .map(|p| (p.frequency, (p.length * 1e6).round()))
        .collect();
    assert_eq!(partials, [(240.0, 120_000.0), (480.0, 110_000.0), (960.0, 55_000.0)]);
}

#[test]
fn nonsense_settings_still_give_a_finite_response() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, 1e300] {
        let mut settings = Settings::default();
        (settings.grain, settings.wet, settings.dry, settings.tuning) =
            (value, value, value, value);
        assert!(settings.impulse_response(8000.0).iter().all(|tap| tap.is_finite()));
    }
}
