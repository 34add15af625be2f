//! The editor's size, which is saved with the project.

use serde::{Deserialize, Serialize};

/// The editor's size in points, and the factor by which it is magnified.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WindowSize {
    pub width: f32,
    pub height: f32,
    pub zoom: f32,
}

impl WindowSize {
    pub const SMALLEST: Self = Self { width: 860.0, height: 540.0, zoom: 1.0 };
    pub const LARGEST: Self = Self { width: 1600.0, height: 1000.0, zoom: 2.0 };

    pub fn clamped(self) -> Self {
        Self {
            width: self.width.clamp(Self::SMALLEST.width, Self::LARGEST.width),
            height: self.height.clamp(Self::SMALLEST.height, Self::LARGEST.height),
            zoom: self.zoom.clamp(Self::SMALLEST.zoom, Self::LARGEST.zoom),
        }
    }
}

impl Default for WindowSize {
    fn default() -> Self {
        Self { width: 900.0, height: 560.0, zoom: 1.0 }
    }
}
