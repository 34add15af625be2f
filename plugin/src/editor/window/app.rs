//! The view's life in one opening of the window.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use chord_convolver_presets::Folder;
use crossbeam_channel::Sender;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp, baseview};

use super::closing::hold_until_thread_ends;
use super::{Desktop, Window};
use crate::editor::link::edits::Edits;
use crate::editor::link::relay::Relay;
use crate::editor::view::View;

/// How often a window that is out of sight looks whether it still is.
const HIDDEN_SECONDS: f32 = 2.0;

pub struct App {
    pub window: Window,
    pub relay: Arc<Relay>,
    pub is_hidden: Arc<AtomicBool>,
    pub alive: Option<Sender<()>>,
    pub built: Option<Built>,
}

pub struct Built {
    context: egui::Context,
    view: View,
    desktop: Option<Desktop>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), baseview::HandlerError> {
        hold_until_thread_ends(self.alive.take());
        let Window { params, monitor, history, screen_scale } = self.window.clone();
        screen_scale.store(frame.baseview_window().scale_factor(), Relaxed);
        let edits = Edits::new(self.relay.clone(), history);
        let view = View::new(&context, params, monitor, edits, Folder::usual());
        self.built = Some(Built { context, view, desktop: Desktop::of(frame.baseview_window()) });
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let Some(Built { view, desktop, .. }) = &mut self.built else { return };
        let is_seen =
            !self.is_hidden.load(Relaxed) && desktop.as_ref().is_none_or(Desktop::is_on_screen);
        self.window.monitor.is_watched.store(is_seen, Relaxed);
        if is_seen {
            view.show(ui);
        } else {
            view.put_down(ui);
            ui.ctx().request_repaint_after_secs(HIDDEN_SECONDS);
        }
        // A click focuses only a field. Tab leads from there to the other controls.
        let wants_keys = ui.ctx().egui_wants_keyboard_input();
        frame.set_key_capture(match ui.ctx().text_edit_focused() {
            true => KeyCapture::CaptureAll,
            false => KeyCapture::IgnoreKeys(vec![nice_plug_egui::Key::Character(" ".into())]),
        });
        // A field opens when the button comes up, and the keyboard should not leave just before.
        if let Some(desktop) = desktop
            && (wants_keys || !ui.input(|input| input.pointer.any_down()))
        {
            desktop.want_keys(wants_keys);
        }
    }

    fn resized(&mut self, size: baseview::WindowSize) {
        if let Ok(mut saved) = self.window.params.fields.window.lock() {
            // The framework gives the size in zoomed points, and the scale with the zoom in it.
            (saved.width, saved.height) = (size.logical.width as f32, size.logical.height as f32);
            self.window.screen_scale.store(size.scale_factor / f64::from(saved.zoom), Relaxed);
        }
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        if let Ok(mut saved) = self.window.params.fields.window.lock() {
            saved.zoom = zoom;
        }
    }
}

impl Drop for App {
    /// One last frame, which nobody sees, enters what was being typed.
    fn drop(&mut self) {
        let Some(Built { context, view, .. }) = &mut self.built else { return };
        if !std::thread::panicking() {
            context.set_request_repaint_callback(|_| ());
            let screen_rect = Some(context.content_rect());
            let input = egui::RawInput { screen_rect, ..egui::RawInput::default() };
            context.run_ui(input, |ui| view.put_down(ui)).textures_delta.clear();
        }
    }
}
