//! The systems and processors that the plugin is built for.

use std::fmt;

use anyhow::{Result, bail};

/// An operating system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    /// Linux, and the other systems that lay out plugins as it does.
    Linux,
    /// Windows.
    Windows,
    /// macOS.
    MacOs,
}

/// A system and a processor. It shows as they do in a release's name: `windows-x86_64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Platform<'a> {
    /// The system.
    pub system: System,
    /// The processor, as a Rust target names it.
    pub processor: &'a str,
}

impl<'a> Platform<'a> {
    /// The one that this program runs on.
    pub const HOST: Self = Self {
        system: if cfg!(windows) {
            System::Windows
        } else if cfg!(target_os = "macos") {
            System::MacOs
        } else {
            System::Linux
        },
        processor: std::env::consts::ARCH,
    };

    /// The platform of a Rust target, or with none the host's.
    pub fn of(target: Option<&'a str>) -> Result<Self> {
        let Some(target) = target else { return Ok(Self::HOST) };
        let (processor, system) = match target.split('-').collect::<Vec<_>>()[..] {
            [processor, _, "linux", "gnu"] => (processor, System::Linux),
            [processor, _, "windows", _] => (processor, System::Windows),
            [processor, "apple", "darwin"] => (processor, System::MacOs),
            _ => bail!(
                "{target} is not a target for Linux, Windows or macOS, such as x86_64-pc-windows-gnu"
            ),
        };
        Ok(Self { system, processor })
    }

    /// The folder in a VST3 bundle's `Contents` where hosts look for this platform's code.
    pub(crate) fn vst3_folder(self) -> String {
        match (self.system, self.processor) {
            (System::MacOs, _) => "MacOS".into(),
            (System::Windows, "aarch64") => "arm64-win".into(),
            (System::Windows, "x86" | "i686") => "x86-win".into(),
            (System::Windows, processor) => format!("{processor}-win"),
            (System::Linux, "x86" | "i686") => "i386-linux".into(),
            (System::Linux, processor) => format!("{processor}-linux"),
        }
    }
}

impl System {
    /// The name that Cargo gives the plugin's library.
    pub fn library(self) -> &'static str {
        match self {
            Self::Linux => "libchord_convolver_plugin.so",
            Self::Windows => "chord_convolver_plugin.dll",
            Self::MacOs => "libchord_convolver_plugin.dylib",
        }
    }

    /// The name of the command-line tool.
    pub fn command(self) -> &'static str {
        if self == Self::Windows { "chord-convolver.exe" } else { "chord-convolver" }
    }
}

impl fmt::Display for Platform<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", format!("{:?}", self.system).to_lowercase(), self.processor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_gives_its_platform_or_is_refused_by_name() {
        let name = |target| Platform::of(Some(target)).map(|platform| platform.to_string());
        assert_eq!(name("x86_64-pc-windows-gnu").unwrap(), "windows-x86_64");
        assert_eq!(name("aarch64-unknown-linux-gnu").unwrap(), "linux-aarch64");
        assert_eq!(name("universal-apple-darwin").unwrap(), "macos-universal");
        for wrong in ["windows", "aarch64-apple-ios", "x86_64-unknown-linux-musl"] {
            assert!(name(wrong).unwrap_err().to_string().starts_with(wrong));
        }
    }
}
