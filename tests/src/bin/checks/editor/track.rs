//! An instance with its editor in a window, played as a DAW would play it.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use chord_convolver_tests::{Host, Setup, Song, start};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use xtask::demo::{TEMPO, source_sound};

use crate::screen::{Picture, Screen};

const BLOCK: usize = 1024;
/// Software rendering on a busy machine is slow, and only a hang should fail a check.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Track<'a> {
    pub host: Host,
    /// Whether the host calls `process`.
    pub is_playing: bool,
    screen: &'a Screen,
    left: i16,
    window: Option<u32>,
    sound: Vec<Vec<f32>>,
    frame: usize,
}

impl<'a> Track<'a> {
    /// Its window will open `left` pixels from the screen's edge.
    pub fn new(screen: &'a Screen, left: i16, settings: &[(&str, &str)]) -> Self {
        Self {
            host: start(Setup::LIVE, settings),
            is_playing: true,
            screen,
            left,
            window: None,
            sound: source_sound::walk(8),
            frame: 0,
        }
    }

    pub fn open(&mut self) -> Result<()> {
        let (gui, plugin) = (self.host.extension::<PluginGui>(), self.host.plugin());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })?;
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        let window = self.screen.open_window(self.left, size.width, size.height)?;
        self.window = Some(window);
        // SAFETY: `close` destroys the editor before its parent.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(window.into())) }?;
        gui.show(&plugin)?;
        self.wait_until_painted()
    }

    pub fn close(&mut self) -> Result<()> {
        if let Some(window) = self.window.take() {
            self.host.extension::<PluginGui>().destroy(&self.host.plugin());
            self.screen.close_window(window)?;
        }
        Ok(())
    }

    pub fn resize(&mut self, width: u32, height: u32) -> Result<()> {
        self.screen.resize_window(self.window()?, width, height)?;
        self.host
            .extension::<PluginGui>()
            .set_size(&self.host.plugin(), GuiSize { width, height })?;
        self.wait_until_painted()
    }

    /// The host's window, which holds the editor's.
    pub fn window(&self) -> Result<u32> {
        self.window.context("the editor is closed")
    }

    pub fn wait_until_painted(&mut self) -> Result<()> {
        self.wait_until("the editor fills its window", |track| {
            let picture = track.picture()?;
            Ok(picture.pixel((picture.size.0 as i16 - 30, picture.size.1 as i16 - 3)) != [0; 3])
        })
    }

    pub fn picture(&self) -> Result<Picture> {
        self.screen.photograph(self.window()?)
    }

    /// Lets at least `seconds` pass, in real time.
    pub fn run(&mut self, seconds: f64) -> Result<()> {
        let block_seconds = BLOCK as f64 / f64::from(source_sound::RATE);
        for _ in 0..(seconds / block_seconds).ceil() as usize {
            if self.is_playing {
                let start = self.frame % (self.sound[0].len() / BLOCK * BLOCK);
                let mut block: Vec<Vec<f32>> = self
                    .sound
                    .iter()
                    .map(|channel| channel[start..start + BLOCK].to_vec())
                    .collect();
                let song = Song::at(
                    self.frame as f64 / f64::from(source_sound::RATE) * TEMPO / 60.0,
                    TEMPO,
                    (4, 4),
                );
                self.host.process(None, &mut block, 0..BLOCK, &[], Some(song));
                self.frame += BLOCK;
            }
            if let Some((size, window)) = self.host.idle().zip(self.window) {
                self.screen.resize_window(window, size.width, size.height)?;
            }
            std::thread::sleep(Duration::from_secs_f64(block_seconds));
        }
        Ok(())
    }

    pub fn wait_until(
        &mut self,
        what: &str,
        mut is_so: impl FnMut(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        let start = Instant::now();
        while !is_so(self)? {
            ensure!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
            self.run(0.02)?;
        }
        Ok(())
    }

    /// Clicks at a point of the window. The press and the release go together, since a slow frame
    /// between them would make a long press of it.
    pub fn click(&mut self, (x, y): (i16, i16)) -> Result<()> {
        self.screen.point_at((self.left + x, y))?;
        self.run(0.2)?;
        self.screen.set_button(true)?;
        self.screen.set_button(false)?;
        self.run(0.2)
    }
}

impl Drop for Track<'_> {
    fn drop(&mut self) {
        let _ = self.close();
    }
}
