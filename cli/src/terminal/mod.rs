//! What the command prints, and how it is stopped.

pub mod interrupt;
pub mod report;
