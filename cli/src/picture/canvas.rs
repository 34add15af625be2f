//! A picture in a small palette, which keeps its file small.

use std::convert::Infallible;
use std::io::Write;

use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::ascii::FONT_8X13;
use embedded_graphics::pixelcolor::Gray8;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle};
use embedded_graphics::text::{Alignment, Baseline, Text, TextStyleBuilder};

const SHADES: u8 = 32;
const PLAIN_COLOURS: [[u8; 3]; 4] =
    [[255, 255, 255], [30, 30, 30], [215, 215, 215], [150, 40, 110]];

/// A colour of the palette.
#[derive(Clone, Copy)]
pub struct Ink(u8);

impl Ink {
    const PAPER: Self = Self(SHADES);
    /// For text and axes.
    pub const TEXT: Self = Self(SHADES + 1);
    /// For grid lines.
    pub const FAINT: Self = Self(SHADES + 2);
    /// For curves.
    pub const CURVE: Self = Self(SHADES + 3);

    /// From black at 0 to pale yellow at 1.
    pub(super) fn shade(level: f32) -> Self {
        Self((level.clamp(0.0, 1.0) * f32::from(SHADES - 1)).round() as u8)
    }
}

/// The part of a text that stands at its position.
#[derive(Clone, Copy)]
pub enum Anchor {
    /// Its start.
    Left,
    /// Its middle.
    Centre,
    /// Its end.
    Right,
}

/// Pixels, counted from the top left. What falls outside is not drawn.
pub struct Canvas {
    size: Size,
    pixels: Vec<u8>,
}

impl Canvas {
    /// A white picture.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: Size::new(width, height),
            pixels: vec![Ink::PAPER.0; (width * height) as usize],
        }
    }

    pub(super) fn set(&mut self, x: i32, y: i32, ink: Ink) {
        if self.bounding_box().contains(Point::new(x, y)) {
            self.pixels[(y * self.size.width as i32 + x) as usize] = ink.0;
        }
    }

    /// Draws a straight line.
    pub fn line(&mut self, from: (i32, i32), to: (i32, i32), ink: Ink) {
        let style = PrimitiveStyle::with_stroke(Gray8::new(ink.0), 1);
        let Ok(()) = Line::new(from.into(), to.into()).into_styled(style).draw(self);
    }

    /// Writes ASCII text, centred on the height `y`.
    pub fn text(&mut self, text: &str, x: i32, y: i32, anchor: Anchor) {
        let alignment = match anchor {
            Anchor::Left => Alignment::Left,
            Anchor::Centre => Alignment::Center,
            Anchor::Right => Alignment::Right,
        };
        let font = MonoTextStyle::new(&FONT_8X13, Gray8::new(Ink::TEXT.0));
        let style = TextStyleBuilder::new().alignment(alignment).baseline(Baseline::Middle).build();
        let Ok(_) = Text::with_text_style(text, Point::new(x, y), font, style).draw(self);
    }

    /// Encodes the picture.
    pub fn write_png(&self, file: impl Write) -> Result<(), png::EncodingError> {
        let shades = (0..SHADES.into())
            .map(|shade| colorous::INFERNO.eval_rational(shade, SHADES.into()).into_array());
        let mut encoder = png::Encoder::new(file, self.size.width, self.size.height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(shades.chain(PLAIN_COLOURS).flatten().collect::<Vec<u8>>());
        encoder.set_compression(png::Compression::High);
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels)?;
        writer.finish()
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        self.size
    }
}

/// The grey level carries the palette's index.
impl DrawTarget for Canvas {
    type Color = Gray8;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Gray8>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        pixels.into_iter().for_each(|Pixel(at, colour)| self.set(at.x, at.y, Ink(colour.luma())));
        Ok(())
    }
}
