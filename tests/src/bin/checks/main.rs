//! The checks that need more than Rust. `cargo xtask` lists them, and runs this program for them.

mod daws;
#[cfg(target_os = "linux")]
mod editor;
#[cfg(target_os = "linux")]
mod screen;
mod soak;
#[cfg(target_os = "linux")]
mod systems;

use std::process::ExitCode;

use clap::Parser;
use xtask::Check;

fn main() -> ExitCode {
    xtask::exit_code(match Check::parse() {
        Check::Hosts => daws::check(),
        Check::Soak { minutes } => soak::run(minutes),
        #[cfg(target_os = "linux")]
        Check::CheckEditor => editor::on_a_screen(editor::check),
        #[cfg(target_os = "linux")]
        Check::CheckRestless { steps, seed } => {
            editor::on_a_screen(|screen| editor::restless::check(screen, steps, seed))
        }
        #[cfg(target_os = "linux")]
        Check::Screenshot => editor::on_a_screen(editor::screenshots::take),
        #[cfg(target_os = "linux")]
        Check::CheckLinux => systems::linux::check(),
        #[cfg(target_os = "linux")]
        Check::CheckWindows => systems::windows::check(),
        #[cfg(target_os = "linux")]
        Check::CheckArm { all } => systems::arm::check(all),
    })
}
