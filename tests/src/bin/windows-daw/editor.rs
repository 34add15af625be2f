//! Shows the editor of a saved state, and keeps a picture of it in a file until the input ends.

use std::path::Path;
use std::{fs, io, thread};

use anyhow::{Context, Result, ensure};
use chord_convolver_tests::Setup;
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, PluginGui};
use vst3::Steinberg::{IPlugViewTrait, ViewRect, kPlatformTypeHWND};

use crate::vst3_host::succeed;
use crate::window::Window;
use crate::{camera, installed_libraries, load_clap, load_vst3};

pub fn show_clap(state: &Path, picture: &Path) -> Result<()> {
    let mut host = load_clap()?;
    camera::aim_at(&installed_libraries()?[0])?;
    host.restore_json(&serde_json::from_slice(&fs::read(state)?)?)?;
    host.activate(Setup::LIVE)?;
    let (gui, plugin) = (host.extension::<PluginGui>(), host.plugin());
    gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::WIN32, is_floating: false })?;
    let size = gui.get_size(&plugin).context("the editor has no size")?;
    let window = Window::open(size.width as i32, size.height as i32)?;
    // SAFETY: the editor is destroyed before its parent.
    unsafe { gui.set_parent(&plugin, gui::Window::from_win32_hwnd(window.handle)) }?;
    gui.show(&plugin)?;
    let watched = watch(&window, picture);
    gui.destroy(&plugin);
    watched.and_then(|()| window.close())
}

pub fn show_vst3(state: &Path, picture: &Path) -> Result<()> {
    let host = load_vst3()?;
    camera::aim_at(&installed_libraries()?[1])?;
    host.restore(fs::read(state)?)?;
    host.activate()?;
    let view = host.view()?;
    let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
    // SAFETY: `size` outlives the call.
    succeed("getSize", unsafe { view.getSize(&mut size) })?;
    let window = Window::open(size.right, size.bottom)?;
    // SAFETY: the editor is removed before its parent.
    succeed("attached", unsafe { view.attached(window.handle, kPlatformTypeHWND) })?;
    let watched = watch(&window, picture);
    // SAFETY: it is attached.
    succeed("removed", unsafe { view.removed() })?;
    watched.and_then(|()| window.close())
}

fn watch(window: &Window, picture: &Path) -> Result<()> {
    let input = thread::spawn(|| io::stdin().lines().count());
    let draft = picture.with_extension("draft");
    while !input.is_finished() {
        window.run_briefly();
        ensure!(window.shows_editor(), "the editor has no window to be seen");
        if let Some(frame) = camera::take_frame() {
            fs::write(&draft, frame)?;
            fs::rename(&draft, picture)?;
        }
    }
    Ok(())
}
