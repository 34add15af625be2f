//! What Listen listens to, and what it hears there.

use chord_convolver_dsp::{Parameter, PitchClassSet};
use egui::{Button, Label, Rect, Ui};

use crate::editor::link::edits::Edits;
use crate::editor::style::signs::engraved;
use crate::editor::style::theme::{self, Cutter, DIM};
use crate::editor::widgets::switches::segments;

pub fn listen_controls(ui: &mut Ui, rect: Rect, heard: Option<PitchClassSet>, edits: &mut Edits) {
    let mut row = Cutter(rect, 4.0);
    theme::note(ui, row.left(34.0), Parameter::Listen.name(), DIM);
    segments(ui, row.left(152.0), edits, Parameter::Listen);
    let Some(chord) = heard.filter(|chord| !chord.is_empty()) else { return };

    let copy = ui.place(row.right(90.0), Button::new("Copy to keys"));
    if copy.on_hover_text("Sets the keys to the chord that is heard.").clicked() {
        edits.set_keys(chord);
    }
    let name = engraved(&chord.to_string()).replace(['[', ']'], "");
    ui.place(row.0, Label::new(format!("Hears {name}")).truncate());
}
