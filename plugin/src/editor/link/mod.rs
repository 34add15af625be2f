//! The way from an edit to the host.

pub mod edits;
