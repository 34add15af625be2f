//! The peak meters and the limiter.

use chord_convolver_dsp::Parameter;
use egui::{Align2, Id, Rect, Role, Sense, Stroke, Ui, WidgetInfo};

use crate::editor::link::edits::Edits;
use crate::editor::plots::live::{Live, METER_FLOOR};
use crate::editor::style::theme::{self, ACCENT, CARD, Cutter, DIM, ROW, SMALL, WARNING, WELL};
use crate::editor::widgets::switches::{light, switch};

pub fn meters(ui: &mut Ui, rect: Rect, live: &Live, edits: &mut Edits) {
    let column =
        Rect::from_center_size(rect.center(), egui::vec2(rect.width(), 2.0 * (18.0 + ROW) + 9.0));
    let mut rows = Cutter(column, 3.0);
    meter(ui, rows.top(18.0), "In", live.input.peak_db);
    meter(ui, rows.top(18.0), "Out", live.output.peak_db);
    switch(ui, rows.top(ROW), edits, Parameter::Limiter);
    let tooltip = "Lights while the limiter turns the sound down.";
    let centred = Rect::from_center_size(rows.top(ROW).center(), egui::vec2(64.0, ROW));
    light(ui, centred, "Limiting", live.limiter_glow(), WARNING, tooltip);
}

fn meter(ui: &Ui, rect: Rect, name: &str, peak_db: f32) {
    let reading = if peak_db > METER_FLOOR {
        format!("{:.0} dB", peak_db.round() + 0.0)
    } else {
        "–".into()
    };
    let response = ui.interact(rect, Id::unique(("meter", name)), Sense::hover());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("{name} meter {reading}")));
    response.on_hover_text("The peak level, from -60 to 0 dBFS.");

    let mut parts = Cutter(rect, 4.0);
    let painter = ui.painter();
    theme::text(painter, parts.left(22.0).left_center(), Align2::LEFT_CENTER, name, SMALL, DIM);
    theme::text(
        painter,
        parts.right(36.0).right_center(),
        Align2::RIGHT_CENTER,
        reading,
        SMALL,
        DIM,
    );
    let bar = Rect::from_center_size(parts.0.center(), egui::vec2(parts.0.width(), 8.0));
    let x = |db: f32| egui::remap_clamp(db, METER_FLOOR..=0.0, bar.x_range());
    painter.rect_filled(bar, 2.0, WELL);
    painter.rect_filled(
        bar.with_max_x(x(peak_db)),
        2.0,
        if peak_db > -1.0 { WARNING } else { ACCENT },
    );
    for db in [-48.0, -36.0, -24.0, -12.0] {
        painter.vline(x(db), bar.y_range(), Stroke::new(1.0, CARD));
    }
}
