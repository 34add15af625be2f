//! Plots a spectrogram, and labels its frequencies, times and shades.

use super::analyser::Spectrogram;
use super::canvas::{Anchor, Canvas, Ink};
use super::frequency_axis::FrequencyAxis;

const TICK: i32 = 4;

/// A rectangle of pixels.
#[derive(Clone, Copy)]
pub struct Area {
    /// Its first column.
    pub left: i32,
    /// Its first row.
    pub top: i32,
    /// Its columns.
    pub width: i32,
    /// Its rows.
    pub height: i32,
}

impl Area {
    /// The column a `share` of the way from the left.
    pub fn x(&self, share: f64) -> i32 {
        self.left + (share * f64::from(self.width - 1)).round() as i32
    }

    /// The row a `share` of the way from the bottom.
    pub fn y(&self, share: f64) -> i32 {
        self.top + ((1.0 - share) * f64::from(self.height - 1)).round() as i32
    }
}

/// The levels that run from black to the brightest shade.
#[derive(Clone, Copy)]
pub struct Shading {
    top: f32,
    range: f32,
}

impl Shading {
    /// The `range` of dB under the `loudest` level.
    pub fn below(loudest: f32, range: f32) -> Self {
        /// Keeps the legend of a silent picture sensible.
        const LOWEST_TOP: f32 = -100.0;
        Self { top: (loudest.max(LOWEST_TOP) / 5.0).ceil() * 5.0, range }
    }
}

impl Canvas {
    /// Fills `area` with a spectrogram.
    pub fn spectrogram(&mut self, area: Area, spectrogram: &Spectrogram, shading: Shading) {
        let share = |pixel: i32, pixels: i32| f64::from(pixel) / f64::from(pixels);
        for x in 0..area.width {
            let times = share(x, area.width)..share(x + 1, area.width);
            for y in 0..area.height {
                let frequencies = share(y, area.height)..share(y + 1, area.height);
                let level = spectrogram.level(times.clone(), frequencies);
                let ink = Ink::shade(1.0 + (level - shading.top) / shading.range);
                self.set(area.left + x, area.top + area.height - 1 - y, ink);
            }
        }
    }

    /// Labels the left of `area` with frequencies.
    pub fn frequency_labels(&mut self, area: Area, axis: FrequencyAxis) {
        for (share, label) in axis.marks() {
            let y = area.y(share);
            self.line((area.left - TICK, y), (area.left - 1, y), Ink::TEXT);
            self.text(&label, area.left - 2 * TICK, y, Anchor::Right);
        }
    }

    /// Labels the bottom of `area` with round times from 0 to `seconds`.
    pub fn time_labels(&mut self, area: Area, seconds: f64) {
        const LEAST_PIXELS: f64 = 70.0;
        const STEPS: [f64; 16] =
            [0.002, 0.01, 0.05, 0.1, 0.2, 0.5, 1., 2., 5., 10., 30., 60., 120., 300., 600., 1800.];
        let least = seconds * LEAST_PIXELS / f64::from(area.width);
        let step = STEPS.into_iter().find(|step| *step >= least);
        let step = step.unwrap_or((least / 3600.0).ceil() * 3600.0);
        let bottom = area.top + area.height;
        for time in (0..).map(|index| f64::from(index) * step).take_while(|time| *time < seconds) {
            let label = match step {
                60.0.. => format!("{} min", time / 60.0),
                _ => format!("{} s", (time * 1000.0).round() / 1000.0),
            };
            let x = area.x(time / seconds);
            self.line((x, bottom), (x, bottom + TICK - 1), Ink::TEXT);
            self.text(&label, x, bottom + TICK + 9, Anchor::Centre);
        }
    }

    /// Fills `area` with the shades, and labels its right with their levels.
    pub fn legend(&mut self, area: Area, shading: Shading) {
        let right = area.left + area.width - 1;
        for row in 0..area.height {
            let ink = Ink::shade(1.0 - row as f32 / (area.height - 1) as f32);
            self.line((area.left, area.top + row), (right, area.top + row), ink);
        }
        for down in (0..=shading.range as u8).step_by(10).map(f32::from) {
            let y = area.y((1.0 - down / shading.range).into());
            self.text(&format!("{:.0} dB", shading.top - down + 0.0), right + 6, y, Anchor::Left);
        }
    }
}
