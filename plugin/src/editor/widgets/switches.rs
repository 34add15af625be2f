//! Controls for switches and choices, and lights.

use chord_convolver_dsp::Parameter;
use egui::{Align2, Button, Color32, ComboBox, Rect, Role, Sense, Ui, Vec2, WidgetInfo};

use crate::editor::link::edits::Edits;
use crate::editor::style::theme::{self, CONTROL, Cutter, DIM, SMALL};
use crate::parameters::Positions;

pub fn switch(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: Parameter) {
    let is_on = edits.value(param) > 0.0;
    if ui
        .place(rect, Button::new(param.name()).selected(is_on))
        .on_hover_text(param.help())
        .clicked()
    {
        edits.set(param, (!is_on).into());
    }
}

/// A choice as a row of buttons.
pub fn segments(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: Parameter) {
    const GAP: f32 = 2.0;
    let weight = |name: &str| name.len() as f32 + 3.0;
    let total: f32 = param.options().map(weight).sum();
    let unit = (rect.width() - GAP * (param.options().count() - 1) as f32) / total;
    let mut row = Cutter(rect, GAP);
    let ui = &mut theme::within(ui, rect);
    ui.spacing_mut().button_padding.x = 1.0;
    for (option, name) in (0..).map(f64::from).zip(param.options()) {
        let button = Button::new(name).selected(edits.value(param) == option).truncate();
        let response = ui
            .place(row.left(unit * weight(name)), button)
            .accessible_name(format!("{} {name}", param.name()));
        if response.on_hover_text(param.help()).clicked() {
            edits.set(param, option);
        }
    }
}

/// A choice as a menu.
pub fn menu(ui: &mut Ui, rect: Rect, edits: &mut Edits, param: Parameter) {
    let chosen = edits.value(param);
    let menu =
        ComboBox::from_id_salt(param.name()).width(rect.width()).selected_text(param.write(chosen));
    let shown = menu.show_ui(&mut theme::within(ui, rect), |ui| {
        for (option, name) in (0..).map(f64::from).zip(param.options()) {
            if ui.selectable_label(option == chosen, name).clicked() {
                edits.set(param, option);
            }
        }
    });
    shown.response.accessible_name(param.name()).on_hover_text(param.help());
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
