//! Finds the bundles that are under test, and makes instances of them.

use std::cell::Cell;
use std::env;
use std::sync::LazyLock;

use anyhow::Result;
use chord_convolver_host::{Format, Host, Setup};
use xtask::bundle::{self, Bundles};
use xtask::platform::Platform;

/// The bundles in the folder that `CHORD_CONVOLVER_BUNDLES` names, if it is set.
///
/// Otherwise a test gets the library that Cargo built along with it, which spares a second build of
/// everything, and a check or the benchmark gets a release build.
pub fn bundles() -> &'static Bundles {
    static BUNDLES: LazyLock<Bundles> = LazyLock::new(|| find().expect("the bundles can be made"));
    &BUNDLES
}

fn find() -> Result<Bundles> {
    if let Some(folder) = env::var_os("CHORD_CONVOLVER_BUNDLES") {
        return Ok(Bundles::in_folder(folder.as_ref()));
    }
    let program = env::current_exe()?;
    let Some(built) = program.parent().filter(|folder| folder.ends_with("deps")) else {
        return bundle::release();
    };
    let library = built.join(Platform::HOST.system.library());
    bundle::refresh(&built.with_file_name("bundled"), &library, Platform::HOST)
}

thread_local!(static FORMAT: Cell<Format> = const { Cell::new(Format::Clap) });

/// Chooses the format of the instances that this thread loads from now on. It begins as CLAP.
pub fn use_format(format: Format) {
    FORMAT.set(format);
}

/// Runs `test` on CLAP instances and then on VST3 ones, and says which, so that a failure shows it.
pub fn in_both_formats(mut test: impl FnMut()) {
    let before = FORMAT.get();
    for format in Format::BOTH {
        println!("In {format:?}:");
        use_format(format);
        test();
    }
    use_format(before);
}

/// An instance that is not active yet.
pub fn load() -> Host {
    Host::load(bundles().both()[FORMAT.get() as usize]).unwrap()
}

/// An active instance, with each parameter of `settings` typed in.
pub fn start(setup: Setup, settings: &[(&str, &str)]) -> Host {
    let mut host = load();
    host.set(settings);
    host.activate(setup).unwrap();
    host
}
