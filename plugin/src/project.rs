//! The way to tell a host that its project needs saving, which the framework lacks.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
enum Connection {
    /// The standalone has no project.
    #[default]
    None,
    Open(Box<dyn Fn() + Send>),
    Closed,
}

#[derive(Default)]
pub struct Project(Mutex<Connection>);

impl Project {
    pub fn connect(&self, mark_changed: impl Fn() + Send + 'static) {
        *self.lock() = Connection::Open(Box::new(mark_changed));
    }

    /// The host has let go of the plugin, and must hear no more from it.
    pub fn disconnect(&self) {
        *self.lock() = Connection::Closed;
    }

    pub fn is_disconnected(&self) -> bool {
        matches!(*self.lock(), Connection::Closed)
    }

    /// Only for the host's main thread.
    pub fn mark_changed(&self) {
        if let Connection::Open(mark_changed) = &*self.lock() {
            mark_changed();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Connection> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
