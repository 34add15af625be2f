//! Spectrograms on a log-frequency axis, drawn to PNG.

mod analyser;
mod axes;
mod canvas;
mod frequency_axis;

pub use analyser::{Analyser, Spectrogram};
pub use axes::{Area, Shading};
pub use canvas::{Anchor, Canvas, Ink};
pub use frequency_axis::FrequencyAxis;

/// The seconds that the command's spectrogram looks at, enough to part semitones above 200 Hz.
pub(crate) const WINDOW: f64 = 0.17;

/// Two spectrograms, one above the other, on the same scales.
pub(crate) fn before_and_after(before: &Spectrogram, after: &Spectrogram) -> Canvas {
    const RANGE_DB: f32 = 90.0;
    let mut canvas = Canvas::new(1200, 900);
    let shading = Shading::below(before.loudest().max(after.loudest()), RANGE_DB);
    for (title, spectrogram, top) in [("Before", before, 30), ("After", after, 480)] {
        let area = Area { left: 76, top, width: 1024, height: 384 };
        canvas.text(title, area.left, top - 14, Anchor::Left);
        canvas.spectrogram(area, spectrogram, shading);
        canvas.frequency_labels(area, spectrogram.axis());
        canvas.time_labels(area, spectrogram.seconds());
    }
    canvas.legend(Area { left: 1116, top: 30, width: 14, height: 384 }, shading);
    canvas
}
