//! The effect's own tests under qemu, which is the only place where its NEON code runs.

use anyhow::{Context, Result};
use xtask::cross::cargo_for;
use xtask::workspace::run;

pub fn check(all: bool) -> Result<()> {
    let mut cargo = cargo_for("test", Some("aarch64-unknown-linux-gnu"))?;
    cargo
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        )
        .args(["--locked", "--release", "--package", "chord-convolver-dsp", "--test", "dsp"])
        // The reference answers take longer to optimise fully than to work out without.
        .args(["--config", "profile.release.package.chord-convolver-reference.opt-level=1"]);
    if !all {
        cargo.args(["--", "convolver::", "response::"]);
    }
    run(&mut cargo).context(
        "the tests failed, or a tool is missing \
         (Debian: gcc-aarch64-linux-gnu, libc6-dev-arm64-cross, qemu-user)",
    )
}
