//! Turns Ctrl-C into an error, so that unfinished files are removed as on any other failure.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The error of a command that was told to stop.
#[derive(Debug, thiserror::Error)]
#[error("interrupted: nothing was written")]
pub struct Interrupted;

impl Interrupted {
    /// What shells report for Ctrl-C.
    pub const EXIT_CODE: u8 = 130;
}

pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn watch() -> Result<Self> {
        let raised = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C ends a command that is stuck waiting for its input.
        flag::register_conditional_shutdown(SIGINT, Interrupted::EXIT_CODE.into(), raised.clone())?;
        flag::register(SIGINT, raised.clone())?;
        flag::register(SIGTERM, raised.clone())?;
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGXFSZ};
            // Under nohup there is no terminal, and a hang-up must stay ignored.
            if std::io::IsTerminal::is_terminal(&std::io::stderr()) {
                flag::register(SIGHUP, raised.clone())?;
            }
            // Caught, a limit on file size fails the write as a full disk does.
            flag::register(SIGXFSZ, Arc::default())?;
        }
        Ok(Self(raised))
    }

    pub fn check(&self) -> Result<()> {
        if self.0.load(Ordering::Relaxed) { Err(Interrupted.into()) } else { Ok(()) }
    }
}
