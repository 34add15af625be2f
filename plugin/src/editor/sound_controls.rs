//! The bottom row: what shapes the sound, each group with what its setting means.

use chord_convolver_dsp::{Compensation, Level, Settings};
use egui::{Align2, Rect, Ui};

use super::edits::Edits;
use super::knob::{self, knob};
use super::live::Live;
use super::meters::meter;
use super::switches::{light, menu, segments, switch};
use super::theme::{self, Cutter, DIM, GAP, ROW, SMALL, WARNING};
use super::words;
use crate::params::Parameters;

pub const HEIGHT: f32 = knob::HEIGHT + ROW + 2.0 * GAP + 5.0;

pub fn sound_controls(
    ui: &mut Ui,
    rect: Rect,
    settings: &Settings,
    dry_share: f32,
    live: &Live,
    edits: &mut Edits,
    params: &Parameters,
) {
    let cards = Cutter(rect, GAP).columns([164.0, 176.0, 220.0, 276.0]);
    let [grain, mix, range, level] = cards.map(|card| {
        let mut rows = Cutter(theme::card(ui, card), 0.0);
        (rows.top(knob::HEIGHT), rows.0.with_min_y(rows.0.bottom() - ROW))
    });

    knob(ui, grain.0, edits, &params.grain);
    theme::note(ui, grain.1.expand(3.0), words::grain_reading(settings.grain), DIM);

    for (rect, param) in
        Cutter(mix.0, 0.0).columns([1.0; 2]).into_iter().zip([&params.wet, &params.dry])
    {
        knob(ui, rect, edits, param);
    }
    theme::note(ui, mix.1.expand(5.0), words::dry_reading(dry_share), DIM);

    for (rect, param) in Cutter(range.0, 0.0).columns([1.0; 3]).into_iter().zip([
        &params.low,
        &params.high,
        &params.tuning,
    ]) {
        knob(ui, rect, edits, param);
    }
    let row = labelled(ui, range.1, "Compensation", 80.0);
    menu::<Compensation>(ui, row, edits, &params.compensation);

    let mut columns = Cutter(level.0, GAP);
    knob(ui, columns.left(62.0), edits, &params.output);
    let mut rows = Cutter(columns.0, 3.0);
    meter(ui, rows.top(18.0), "In", live.input.peak_db);
    meter(ui, rows.top(18.0), "Out", live.output.peak_db);
    let mut limiter = Cutter(
        rows.0.with_min_y(rows.0.bottom() - ROW - 1.0).with_max_y(rows.0.bottom() - 1.0),
        GAP,
    );
    switch(ui, limiter.left(70.0), edits, &params.limiter);
    light(
        ui,
        limiter.0,
        "Limiting",
        live.limiter_glow(),
        WARNING,
        "Lights while the limiter turns the sound down.",
    );
    let row = labelled(ui, level.1, "Level", 66.0);
    segments::<Level>(ui, row, edits, &params.level);
}

/// Writes a label of `width` at the left of `rect`, and returns the rest.
fn labelled(ui: &Ui, rect: Rect, label: &str, width: f32) -> Rect {
    let mut row = Cutter(rect, 4.0);
    theme::text(ui.painter(), row.left(width).center(), Align2::CENTER_CENTER, label, SMALL, DIM);
    row.0
}
