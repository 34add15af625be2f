//! Controls for switches and choices, and lights.

use chord_convolver_dsp::controls::Choice;
use egui::{Align2, Button, Color32, ComboBox, Rect, Role, Sense, Ui, Vec2, WidgetInfo};
use nice_plug::prelude::{BoolParam, IntParam, Param};

use super::edits::Edits;
use super::theme::{self, CONTROL, Cutter, DIM, SMALL};
use super::words;
use crate::params::Positions;

pub fn switch(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &BoolParam) {
    let is_on = edits.plain(param);
    if ui
        .place(rect, Button::new(param.name()).selected(is_on))
        .on_hover_text(words::tooltip(param.name()))
        .clicked()
    {
        edits.set_plain(param, !is_on);
    }
}

/// A choice as a row of buttons.
pub fn segments<C: Choice>(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &IntParam) {
    const GAP: f32 = 2.0;
    let weight = |name: &str| name.len() as f32 + 3.0;
    let total: f32 = C::OPTIONS.iter().map(|(_, name)| weight(name)).sum();
    let unit = (rect.width() - GAP * (C::OPTIONS.len() - 1) as f32) / total;
    let mut row = Cutter(rect, GAP);
    for &(option, name) in C::OPTIONS {
        let button = Button::new(name).selected(edits.chosen::<C>(param) == option).truncate();
        let response = ui
            .place(row.left(unit * weight(name)), button)
            .accessible_name(format!("{} {name}", param.name()));
        if response.on_hover_text(words::tooltip(param.name())).clicked() {
            edits.set_plain(param, option.index() as i32);
        }
    }
}

/// A choice as a menu.
pub fn menu<C: Choice>(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: &IntParam) {
    let chosen = edits.chosen::<C>(param);
    let menu =
        ComboBox::from_id_salt(param.name()).width(rect.width()).selected_text(chosen.name());
    let shown = menu.show_ui(&mut theme::within(ui, rect), |ui| {
        for &(option, name) in C::OPTIONS {
            if ui.selectable_label(option == chosen, name).clicked() {
                edits.set_plain(param, option.index() as i32);
            }
        }
    });
    shown.response.accessible_name(param.name()).on_hover_text(words::tooltip(param.name()));
}

/// A light with its label to the right. `glow` is from 0 to 1.
pub fn light(ui: &Ui, rect: Rect, label: &str, glow: f32, colour: Color32, tooltip: &str) {
    let response = ui
        .interact(rect, egui::Id::unique(("light", label)), Sense::hover())
        .on_hover_text(tooltip);
    let state = if glow > 0.0 { "on" } else { "off" };
    response
        .widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{label} light {state}")));
    let centre = rect.left_center() + Vec2::new(7.0, 0.0);
    ui.painter().circle_filled(centre, 4.5, CONTROL.lerp_to_gamma(colour, glow));
    theme::text(
        ui.painter(),
        centre + Vec2::new(10.0, 0.0),
        Align2::LEFT_CENTER,
        label,
        SMALL,
        DIM,
    );
}
