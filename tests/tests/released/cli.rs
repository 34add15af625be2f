//! `chord-convolver-cli`.

use std::convert::Infallible;
use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::process::ExitCode;

use chord_convolver_cli::audio::{Block, Encoding, Layout, WavWriter};
use chord_convolver_cli::picture::{
    Analyser, Anchor, Area, Canvas, FrequencyAxis, Ink, Shading, Spectrogram,
};
use embedded_graphics::pixelcolor::Gray8;
use embedded_graphics::prelude::{DrawTarget, OriginDimensions};

use crate::Plain;

const _: fn() -> ExitCode = chord_convolver_cli::run;
const _: fn(&Block) -> &[Vec<f32>] = |block| block;

variants!(Encoding { Int16, Int24, Float });
implements!(Encoding: Plain + Copy + Debug + PartialEq);

fields!(Layout { sample_rate: u32, channels: usize, speakers: u32 });
items!(Layout { mono: fn(u32) -> This, });
implements!(Layout: Plain + Copy + Debug + PartialEq);

implements!(WavWriter<File>: Plain);

fn any_wav_file<W: Write + Seek>() {
    let _: fn(W, Layout, Encoding, bool) -> io::Result<WavWriter<W>> = WavWriter::new;
    let _: fn(&mut WavWriter<W>, &Block) -> io::Result<()> = WavWriter::write;
    let _: fn(WavWriter<W>) -> io::Result<()> = WavWriter::finish;
}

items!(Analyser {
    new: fn(Layout, f64, Option<u64>) -> This,
    add: fn(&mut This, &Block),
    finish: fn(This) -> Spectrogram,
});
implements!(Analyser: Send + Sync + Unpin);

items!(Spectrogram {
    seconds: fn(&This) -> f64,
    axis: fn(&This) -> FrequencyAxis,
    loudest: fn(&This) -> f32,
});
implements!(Spectrogram: Plain);

fields!(Area { left: i32, top: i32, width: i32, height: i32 });
items!(Area { x: fn(&This, f64) -> i32, y: fn(&This, f64) -> i32, });
implements!(Area: Plain + Copy);

items!(FrequencyAxis {
    new: fn(f64) -> This,
    frequency: fn(&This, f64) -> f64,
    share: fn(&This, f64) -> f64,
});
implements!(FrequencyAxis: Plain + Copy);

fn marks(axis: FrequencyAxis) -> impl Iterator<Item = (f64, String)> + Plain {
    axis.marks()
}

items!(Shading { below: fn(f32, f32) -> This, });
implements!(Shading: Plain + Copy);

variants!(Anchor { Left, Centre, Right });
implements!(Anchor: Plain + Copy);

items!(Canvas {
    new: fn(u32, u32) -> This,
    line: fn(&mut This, (i32, i32), (i32, i32), Ink),
    text: fn(&mut This, &str, i32, i32, Anchor),
    spectrogram: fn(&mut This, Area, &Spectrogram, Shading),
    frequency_labels: fn(&mut This, Area, FrequencyAxis),
    time_labels: fn(&mut This, Area, f64),
    legend: fn(&mut This, Area, Shading),
});
implements!(Canvas: Plain + OriginDimensions + DrawTarget<Color = Gray8, Error = Infallible>);

fn any_png_file(canvas: &Canvas, file: impl Write) -> Result<(), png::EncodingError> {
    canvas.write_png(file)
}

items!(Ink { TEXT: This, FAINT: This, CURVE: This });
implements!(Ink: Plain + Copy);
