//! The bottom row: what shapes the sound, each group with what its setting means.

use chord_convolver_dsp::{Level, Parameter, Patch};
use egui::{Align2, Rect, Ui};

use crate::editor::link::edits::Edits;
use crate::editor::style::theme::{self, Cutter, DIM, GAP, ROW, SMALL, WARNING};
use crate::editor::style::words;
use crate::editor::widgets::knob::{self, knob};
use crate::editor::widgets::switches::{menu, segments};

pub const HEIGHT: f32 = knob::HEIGHT + ROW + 2.0 * GAP + 5.0;

pub fn sound_controls(
    ui: &mut Ui,
    rect: Rect,
    patch: &Patch,
    dry_share: f32,
    is_stereo: bool,
    edits: &mut Edits,
) {
    use Parameter::{
        Dry, Grain, High, KeepPitch, KeepRhythm, KeepTone, Low, Mix, Output, Tuning, Wet, Width,
    };
    let cards = Cutter(rect, GAP).columns([152.0, 106.0, 222.0, 190.0, 138.0]);
    let [grain, balance, blend, range, level] = cards.map(|card| {
        let mut rows = Cutter(theme::card(ui, card), 0.0);
        (rows.top(knob::HEIGHT), rows.0.with_min_y(rows.0.bottom() - ROW))
    });

    knobs(ui, grain.0, edits, [Grain, Tuning]);
    theme::note(ui, grain.1.expand(5.0), words::grain_reading(patch.response.grain), DIM);

    knobs(ui, balance.0, edits, [Wet, Dry]);
    theme::note(ui, balance.1.expand(5.0), words::dry_reading(dry_share), DIM);

    knobs(ui, blend.0.expand2(egui::vec2(5.0, 0.0)), edits, [KeepTone, KeepRhythm, KeepPitch]);
    let (note, colour) = if patch.level == Level::Raw && patch.keep_tone > 0.0 {
        ("Level Raw skips Keep Tone", WARNING)
    } else {
        ("Sets the chord into the source", DIM)
    };
    let (note, colour) = match is_stereo {
        true => (note.into(), colour),
        false => (
            format!("{note}\nWidth needs a stereo output"),
            if patch.width > 0.0 { WARNING } else { colour },
        ),
    };
    theme::note(ui, blend.1.expand(5.0), note, colour);

    knobs(ui, range.0, edits, [Low, High, Width]);
    let mut row = Cutter(range.1.expand2(egui::vec2(2.0, 0.0)), 2.0);
    let label = row.left(76.0).center();
    theme::text(
        ui.painter(),
        label,
        Align2::CENTER_CENTER,
        Parameter::Compensation.name(),
        SMALL,
        DIM,
    );
    menu(ui, row.0, edits, Parameter::Compensation);

    knobs(ui, level.0, edits, [Mix, Output]);
    segments(ui, level.1.expand2(egui::vec2(4.0, 0.0)), edits, Parameter::Level);
}

fn knobs<const N: usize>(ui: &mut Ui, rect: Rect, edits: &mut Edits, parameters: [Parameter; N]) {
    for (rect, parameter) in Cutter(rect, 0.0).columns([1.0; N]).into_iter().zip(parameters) {
        knob(ui, rect, edits, parameter);
    }
}
