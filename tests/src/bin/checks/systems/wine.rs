//! A Windows of its own, which is gone when it is dropped.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use tempfile::TempDir;
use xtask::workspace::{output, run, workspace_root};

use crate::screen::Screen;

/// Far more than anything takes, so that a dialog which waits for a click cannot hang the check.
const PATIENCE: &str = "10m";

pub struct Wine {
    home: TempDir,
    screen: Screen,
}

impl Wine {
    pub fn start() -> Result<Self> {
        let wine = Self { home: tempfile::tempdir()?, screen: Screen::start()? };
        // Whatever lies under the pointer would be drawn lit.
        wine.screen.point_at((i16::MAX, i16::MAX))?;
        run(wine.command("wineboot").arg("--init")).context("it needs Wine (Debian: wine64)")?;
        let missing = wine.path("windows/system32/bcryptprimitives.dll");
        if !missing.exists() {
            let source = workspace_root().join("tests/src/bin/checks/systems/bcryptprimitives.c");
            let mut gcc = Command::new("x86_64-w64-mingw32-gcc");
            run(gcc.arg("-shared").arg(source).args(["-ladvapi32", "-o"]).arg(missing))?;
        }
        Ok(wine)
    }

    fn tool(&self, name: &str) -> Command {
        let mut command = Command::new("timeout");
        command.args([PATIENCE, name]).current_dir(self.home.path()).stdin(Stdio::null());
        command.env("HOME", self.home.path()).env("WINEPREFIX", self.home.path().join("prefix"));
        command.env("DISPLAY", &self.screen.display).env("LC_ALL", "C.UTF-8");
        // Wine would offer to download the first two, and the third writes to the desktop's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=");
        command.env("WINEDEBUG", std::env::var_os("WINEDEBUG").unwrap_or("-all".into()));
        command
    }

    /// A Windows program.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.tool("wine");
        command.arg(program);
        command
    }

    /// Waits for every program, such as the copy of itself that an uninstaller leaves running.
    pub fn wait(&self) -> Result<()> {
        run(self.tool("wineserver").arg("--wait"))
    }

    /// Where a path on drive C is.
    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.home.path().join("prefix/drive_c").join(path)
    }

    /// Where the folder is that a variable such as `APPDATA` names.
    pub fn folder(&self, variable: &str) -> Result<PathBuf> {
        let path = output(self.command("cmd").args(["/c", "echo", &format!("%{variable}%")]))?;
        let on_drive = path.trim().strip_prefix("C:\\").context("a folder is not on drive C")?;
        Ok(self.path(on_drive.replace('\\', "/")))
    }

    pub fn registry_text(&self, key: &str, name: &str) -> Result<String> {
        let answer = output(self.command("reg").args(["query", key, "/v", name]))?;
        Ok(answer.split_once("_SZ").context("the value is not text")?.1.trim().into())
    }

    pub fn set_registry_text(&self, key: &str, name: &str, text: &str) -> Result<()> {
        self.set_registry_value(key, name, "REG_EXPAND_SZ", text)
    }

    fn set_registry_value(&self, key: &str, name: &str, kind: &str, data: &str) -> Result<()> {
        let arguments = ["add", key, "/f", "/v", name, "/t", kind, "/d", data];
        output(self.command("reg").args(arguments)).map(drop)
    }

    /// The second value lets a program choose its DPI awareness. The window's library misreads the
    /// one that Wine would otherwise impose.
    pub fn set_dpi(&self, dpi: u32) -> Result<()> {
        for (name, number) in [("LogPixels", dpi), ("DpiScalingVer", 0x1000)] {
            let key = r"HKCU\Control Panel\Desktop";
            self.set_registry_value(key, name, "REG_DWORD", &number.to_string())?;
        }
        self.wait()
    }

    /// Every file and folder that is neither Windows's nor temporary, and every line of the
    /// registry with `word` in it.
    pub fn contents(&self, word: &str) -> Result<BTreeSet<String>> {
        self.wait()?;
        let skipped = ["(", "-path", "./windows", "-o", "-name", "Temp", ")", "-prune"];
        let mut find = Command::new("find");
        find.current_dir(self.path("")).arg(".").args(skipped).args(["-o", "-print"]);
        let mut contents: BTreeSet<String> = output(&mut find)?.lines().map(String::from).collect();
        for hive in ["../system.reg", "../user.reg"] {
            let text = fs::read_to_string(self.path(hive))?;
            contents.extend(text.lines().filter(|line| line.contains(word)).map(String::from));
        }
        Ok(contents)
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        let _ = self.tool("wineserver").arg("--kill").status();
        let _ = self.wait();
    }
}
