//! Prints results, warnings and errors. A closed pipe is no reason to fail, so write errors are
//! ignored.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::interrupt::Interrupted;

/// Whoever was reading standard output has stopped. That ends the command, but is no failure.
#[derive(Debug, thiserror::Error)]
#[error("the pipe was closed")]
pub struct PipeClosed;

fn print_line(label: &str, message: &str) {
    let _ = writeln!(stderr(), "{label}: {}", message.replace(char::is_control, " "));
}

pub fn warn(file: impl Display, message: impl Display) {
    print_line("warning", &format!("{file}: {message}"));
}

pub fn failure(error: &anyhow::Error) -> ExitCode {
    if error.is::<PipeClosed>() {
        return ExitCode::SUCCESS;
    }
    print_line("error", &format!("{error:#}"));
    ExitCode::from(if error.is::<Interrupted>() { Interrupted::EXIT_CODE } else { 1 })
}

/// Prints the help or the version, or else what is wrong with the arguments, on one line.
pub fn usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        let _ = error.print();
    } else {
        /// A longer value, such as a whole song, would bury the cause.
        const LONGEST_ECHO: usize = 60;
        let mut text = error.to_string();
        let value = error.get(ContextKind::InvalidValue).map(ToString::to_string);
        if let Some(value) =
            value.filter(|value| value.chars().count() > LONGEST_ECHO || value.contains('\n'))
        {
            text = text.replacen(&format!(" '{value}'"), "", 1);
        }
        let causes: Vec<String> = text
            .split("\n\n")
            .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"))
            .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        print_line("error", causes.join("; ").trim_start_matches("error: "));
    }
    ExitCode::from(error.exit_code() as u8)
}

pub fn print(text: &str) {
    let _ = write!(stdout(), "{text}");
}

/// A bar that counts frames. It shows only on a terminal, and clears itself.
pub fn progress_bar(frames: Option<u64>, quiet: bool) -> ProgressBar {
    let (bar, template) = match frames {
        _ if quiet => return ProgressBar::hidden(),
        Some(frames) => (ProgressBar::new(frames), "{wide_bar} {percent:>3}%, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} rendering for {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A time as `1:02.500` or `1:00:02.500`.
pub fn clock(seconds: f64) -> String {
    let milliseconds = (seconds * 1000.0).round() as u64;
    let (minutes, seconds) = (milliseconds / 60_000, (milliseconds % 60_000) as f64 / 1000.0);
    match minutes / 60 {
        0 => format!("{minutes}:{seconds:06.3}"),
        hours => format!("{hours}:{:02}:{seconds:06.3}", minutes % 60),
    }
}
