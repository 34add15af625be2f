//! The pictures of `docs/method.md`.

use anyhow::Result;
use chord_convolver_cli::audio::Layout;
use chord_convolver_cli::picture::{
    Analyser, Anchor, Area, Canvas, FrequencyAxis, Ink, Shading, Spectrogram,
};
use chord_convolver_dsp::{Engine, Format, Patch};
use chord_convolver_tests::sources::drums;

use crate::RATE;
use crate::comparison::Treatment;
use crate::measure::{decibels, power_spectrum};

/// The paper's comparison: a row of clicks over a row of noises.
pub fn spectrograms(treatments: &[Treatment]) -> Canvas {
    const RANGE_DB: f32 = 50.0;
    const WIDTH: i32 = 156;
    const PITCH: i32 = WIDTH + 10;
    let mut canvas = Canvas::new(990, 720);
    let clicks = treatments.iter().map(|it| analyse(&it.click, 0.39, 0.085)).collect::<Vec<_>>();
    let noises = treatments.iter().map(|it| analyse(&it.noise, 2.6, 0.17)).collect::<Vec<_>>();
    for (source, row, top) in [("Click", clicks, 44), ("Noise", noises, 394)] {
        let loudest = row.iter().map(Spectrogram::loudest).fold(f32::MIN, f32::max);
        let shading = Shading::below(loudest, RANGE_DB);
        let mut area = Area { left: 70, top, width: WIDTH, height: 300 };
        canvas.text(source, 6, top - 16, Anchor::Left);
        canvas.frequency_labels(area, row[0].axis());
        for (treatment, spectrogram) in treatments.iter().zip(&row) {
            canvas.text(treatment.name, area.x(0.5), top - 12, Anchor::Centre);
            canvas.spectrogram(area, spectrogram, shading);
            canvas.time_labels(area, spectrogram.seconds());
            area.left += PITCH;
        }
        canvas.legend(Area { width: 12, ..area }, shading);
    }
    canvas
}

/// Drums before and after a long grain, with one cure added at a time.
pub fn blend() -> Result<Canvas> {
    let source = drums(4);
    let mut sounds = vec![("Source", source.clone())];
    for (name, keep_tone, keep_rhythm) in
        [("The paper's response", 0.0, 0.0), ("Keep Tone", 1.0, 0.0), ("And Keep Rhythm", 1.0, 1.0)]
    {
        let mut patch = Patch::default();
        (patch.response.grain, patch.response.wet) = (0.4, 0.3);
        (patch.keep_tone, patch.keep_rhythm) = (keep_tone, keep_rhythm);
        let mut sound = source.clone();
        Engine::new(Format::new(RATE, 1))?.process(&patch, &mut [&mut sound]);
        sounds.push((name, sound));
    }
    // The first three seconds let Follow settle.
    let spectrograms =
        sounds.iter().map(|(name, sound)| (name, analyse(&sound[143_000..], 1.0, 0.06)));
    let spectrograms: Vec<_> = spectrograms.collect();
    let shading = Shading::below(spectrograms[0].1.loudest(), 65.0);
    let mut canvas = Canvas::new(990, 400);
    let mut area = Area { left: 70, top: 34, width: 198, height: 330 };
    canvas.frequency_labels(area, spectrograms[0].1.axis());
    for (name, spectrogram) in &spectrograms {
        canvas.text(name, area.x(0.5), area.top - 12, Anchor::Centre);
        canvas.spectrogram(area, spectrogram, shading);
        canvas.time_labels(area, spectrogram.seconds());
        area.left += area.width + 10;
    }
    canvas.legend(Area { width: 12, ..area }, shading);
    Ok(canvas)
}

fn analyse(sound: &[f32], seconds: f64, window: f64) -> Spectrogram {
    let mut analyser = Analyser::new(Layout::mono(RATE as u32), window, None);
    analyser.add(&[sound[..(seconds * RATE) as usize].to_vec()]);
    analyser.finish()
}

/// Each filter's frequency response, from its click.
pub fn responses(treatments: &[Treatment]) -> Canvas {
    const BOTTOM_DB: f64 = -30.0;
    const TOP_DB: f64 = 40.0;
    let mut canvas = Canvas::new(990, 600);
    let axis = FrequencyAxis::new(RATE);
    let dry = power_spectrum(&treatments[0].click);
    let mut area = Area { left: 70, top: 24, width: 880, height: 116 };
    for treatment in &treatments[1..] {
        let y = |level: f64| area.y(((level - BOTTOM_DB) / (TOP_DB - BOTTOM_DB)).clamp(0.0, 1.0));
        canvas.text(treatment.name, area.left, area.top - 10, Anchor::Left);
        for level in [-20.0, 0.0, 20.0] {
            canvas.line((area.x(0.0), y(level)), (area.x(1.0), y(level)), Ink::FAINT);
            canvas.text(&format!("{level} dB"), area.left - 8, y(level), Anchor::Right);
        }
        for (share, _) in axis.marks() {
            canvas.line((area.x(share), area.y(0.0)), (area.x(share), area.y(1.0)), Ink::FAINT);
        }
        let bin_width = RATE / treatment.click.len() as f64;
        let points: Vec<(i32, i32)> = (0..)
            .zip(power_spectrum(&treatment.click).iter().zip(&dry))
            .map(|(bin, (power, dry))| {
                (axis.share(f64::from(bin) * bin_width), decibels(power / dry))
            })
            .filter(|(share, _)| (0.0..=1.0).contains(share))
            .map(|(share, level)| (area.x(share), y(level)))
            .collect();
        points.windows(2).for_each(|pair| canvas.line(pair[0], pair[1], Ink::CURVE));
        area.top += 142;
    }
    for (share, label) in axis.marks() {
        canvas.text(&label, area.x(share), area.top - 12, Anchor::Centre);
    }
    canvas
}
