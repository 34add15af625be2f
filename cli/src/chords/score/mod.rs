//! Reads Csound scores such as the paper's.

mod arithmetic;
mod error;
mod event;
mod lines;
mod statements;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use chord_convolver_dsp::controls::GRAIN;

pub use event::Event;

use crate::files::text;
use crate::terminal::report;
use error::LineError;

const MOST_EVENTS_AT_ONCE: usize = 256;

/// The events of a `.sco` or `.csd` file, by onset.
pub fn load(path: &Path) -> Result<Vec<Event>> {
    let name = path.display();
    let text = text::read_small_file(path).and_then(|bytes| text::decode(&bytes));
    let events = parse(&text.context(name.to_string())?)
        .map_err(|LineError { line, cause }| anyhow!("{name}:{line}: {cause}"))?;
    ensure!(!events.is_empty(), "{name}: it has no i \"evoke\" events");

    let in_range = |event: &&Event| (GRAIN.min..=GRAIN.max).contains(&(event.grain * 1000.0));
    if let Some(Event { line, grain, .. }) = events.iter().find(|event| !in_range(event)) {
        let used = GRAIN.clamp(grain.abs() * 1000.0) / 1000.0;
        let message = format!("grains are kept within 0.01 to 1.5 s, so {grain} plays as {used}");
        report::warn(format!("{name}:{line}"), message);
    }
    Ok(events)
}

fn parse(text: &str) -> Result<Vec<Event>, LineError> {
    let mut events = statements::read(&lines::score_lines(text)?)?;
    events.sort_by(|a, b| a.onset.total_cmp(&b.onset));

    let mut ends: Vec<f64> = Vec::new();
    for event in &events {
        ends.retain(|end| *end > event.onset);
        ends.push(event.end());
        if ends.len() > MOST_EVENTS_AT_ONCE {
            let cause =
                format!("this is past the limit of {MOST_EVENTS_AT_ONCE} events sounding at once");
            return Err(LineError { line: event.line, cause });
        }
    }
    Ok(events)
}
