use chord_convolver_dsp::Compensation;
use chord_convolver_dsp::controls::{Choice, DRY, FADE, GRAIN, HIGH, LOW, OUTPUT, TUNING, WET};

#[test]
fn values_are_read_as_people_type_them() {
    for (control, text, value) in [
        (GRAIN, "80", 80.0),
        (GRAIN, " 80 ms", 80.0),
        (GRAIN, "1.2 s", 1200.0),
        (GRAIN, "1,2S", 1200.0),
        (HIGH, "2 kHz", 2000.0),
        (HIGH, "2k", 2000.0),
        (HIGH, "12,000 Hz", 12_000.0),
        (WET, "0,3", 0.3),
        (WET, "0,125", 0.125),
        (WET, "50 %", 0.5),
        (OUTPUT, "−6 dB", -6.0),
        (OUTPUT, "+3", 3.0),
    ] {
        assert_eq!(control.read(text), Some(value), "{text}");
    }
    for text in ["", "ms", "80 Hz", "nan", "inf", "1.2.3", "1e999"] {
        assert_eq!(GRAIN.read(text), None, "{text}");
    }
    assert_eq!(Compensation::read("critical-band"), Some(Compensation::CriticalBand));
    assert_eq!(Compensation::read("2"), Some(Compensation::Integral));
    assert_eq!([" on", "OFF", "maybe"].map(bool::read), [Some(true), Some(false), None]);
}

#[test]
fn what_is_written_reads_back_to_the_same_text() {
    for control in [GRAIN, WET, DRY, LOW, HIGH, TUNING, FADE, OUTPUT] {
        for step in 0..=20_000 {
            let text = control.write(control.value_at(f64::from(step) / 20_000.0));
            assert_eq!(control.write(control.read(&text).unwrap()), text);
        }
    }
}

#[test]
fn a_typed_value_survives_a_single_precision_host() {
    for (control, value) in
        [(LOW, 110.0), (HIGH, 880.0), (TUNING, 442.0), (GRAIN, 30.0), (WET, 0.3), (OUTPUT, 0.0)]
    {
        assert_eq!(control.value_at(f64::from(control.position_of(value) as f32)), value);
    }
}
