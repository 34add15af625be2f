//! Opens the view in a host's window, at the size that was saved.

mod closing;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, SpawnedEditor};
use nice_plug::prelude::{Editor, ParentWindowHandle, ResizeHint};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp, baseview,
    create_egui_editor,
};

use self::closing::{Handle, ThreadEnd, hold_until_thread_ends};
use super::view::View;
use crate::monitor::Monitor;
use crate::params::Parameters;
use crate::window_size::WindowSize;

/// The framework's editor takes its size once, before any state is loaded. This one makes a new
/// one each time that it opens, and so holds nothing while it is closed.
#[derive(Clone)]
pub struct Window {
    params: Arc<Parameters>,
    monitor: Arc<Monitor>,
    /// The screen's pixels to a point, apart from the zoom.
    screen_scale: Arc<AtomicF64>,
}

impl Window {
    pub(crate) fn new(params: Arc<Parameters>, monitor: Arc<Monitor>) -> Self {
        Self { params, monitor, screen_scale: Arc::new(AtomicF64::new(1.0)) }
    }

    fn saved_size(&self) -> WindowSize {
        self.params.fields.window.lock().map(|size| *size).unwrap_or_default()
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let size = self.saved_size();
        let state =
            EguiEditorState::from_size(LogicalSize::new(size.width, size.height), size.zoom);
        let settings = EguiNiceSettings::new()
            .with_tile("Chord Convolver")
            .with_resize_hint(self.resize_hint());
        let (alive, ended) = crossbeam_channel::bounded(0);
        let app = App { window: self.clone(), view: None, alive: Some(alive) };
        let editor = create_egui_editor(state, self.monitor.repaint.clone(), settings, app)
            .ok_or("no editor")?;
        let spawned =
            editor.spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)?;
        Ok(SpawnedEditor {
            handle: Handle(spawned.handle),
            window: (spawned.window, ThreadEnd(ended)),
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let WindowSize { width, height, zoom } = self.saved_size();
        NativeSize::from_size(
            LogicalSize::new(width * zoom, height * zoom).into(),
            self.screen_scale.load(Relaxed),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(
            WindowSize::SMALLEST.width,
            WindowSize::SMALLEST.height,
        ))
    }
}

struct App {
    window: Window,
    view: Option<View>,
    alive: Option<crossbeam_channel::Sender<()>>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), baseview::HandlerError> {
        hold_until_thread_ends(self.alive.take());
        self.window.screen_scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.view = Some(View::new(
            &context,
            self.window.params.clone(),
            self.window.monitor.clone(),
            host,
        ));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if let Some(view) = &mut self.view {
            view.show(ui);
        }
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![Key::Character(" ".into())])
        });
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
