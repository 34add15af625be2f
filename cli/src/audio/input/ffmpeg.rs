//! Has ffmpeg decode what is not built in.

use std::ffi::OsString;
use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::bytes::Bytes;
use super::piped::Pipe;

pub struct Ffmpeg {
    child: Child,
    /// Unlike a pipe, a file never fills up and stalls it.
    messages: File,
}

impl Ffmpeg {
    /// Starts it on a file, and returns the WAV that it writes. `None` if it is not installed.
    pub fn start(path: &Path) -> Result<Option<(Self, Pipe)>> {
        // With this prefix no name is taken for an option or an address.
        let mut input = OsString::from("file:");
        input.push(std::path::absolute(path)?);
        let messages = tempfile::tempfile()?;
        let started = Command::new("ffmpeg")
            .args(["-nostdin", "-loglevel", "error", "-protocol_whitelist", "file"])
            .args(["-guess_layout_max", "0", "-i"])
            .arg(input)
            .args(["-map", "0:a:0", "-map_metadata", "-1"])
            .args(["-c:a", "pcm_f32le", "-f", "wav", "pipe:1"])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(messages.try_clone()?)
            .spawn();
        let mut child = match started {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            started => started.context("ffmpeg cannot be started")?,
        };
        let pipe = child.stdout.take().context("ffmpeg has no output")?;
        Ok(Some((Self { child, messages }, Box::new(pipe))))
    }

    /// Waits for it to end, and returns any complaint that it made on the way.
    pub fn finish(&mut self) -> Result<Option<String>> {
        let status = self.child.wait()?;
        let messages = self.messages.up_to(0, 400);
        let complaint = String::from_utf8_lossy(&messages).lines().next().map(String::from);
        match complaint {
            _ if status.success() => Ok(complaint),
            Some(complaint) if complaint.contains("matches no streams") => {
                bail!("it holds no sound")
            }
            _ => bail!("ffmpeg cannot read it: {}", complaint.unwrap_or(status.to_string())),
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The command that turns a file into one that is built in, as this system's shell takes it.
pub fn conversion_of(path: &Path) -> String {
    let name = path.to_string_lossy();
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "._/-".contains(c));
    let prefix = if name.starts_with('-') || !is_plain { "file:" } else { "" };
    let quoted = match is_plain {
        true => format!("{prefix}{name}"),
        false if cfg!(windows) => format!("\"{prefix}{name}\""),
        false => format!("'{prefix}{}'", name.replace('\'', r"'\''")),
    };
    format!("ffmpeg -i {quoted} -c:a pcm_f32le -rf64 auto converted.wav")
}
