//! The top row: the name and version, the presets, the zoom and bypass.

use chord_convolver_dsp::Parameter;
use chord_convolver_presets::Preset;
use egui::{Align2, Button, ComboBox, Rect, RichText, Shape, Stroke, Ui, vec2};

use crate::editor::link::edits::Edits;
use crate::editor::style::theme::{self, Cutter, DIM, ROW, SMALL, TEXT};
use crate::editor::widgets::switches::switch;
use crate::params::Positions;

const ZOOMS: [f32; 3] = [1.0, 1.5, 2.0];

pub struct Header {
    presets: Vec<Preset>,
    /// The preset that the settings are, or that they were last.
    current: Option<usize>,
}

impl Header {
    pub fn new() -> Self {
        Self { presets: Preset::factory(), current: None }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits) {
        let title = theme::text(
            ui.painter(),
            rect.left_center() + vec2(4.0, 0.0),
            Align2::LEFT_CENTER,
            "Chord Convolver",
            18.0,
            TEXT,
        );
        let version = title.right_bottom() + vec2(6.0, -2.0);
        theme::text(
            ui.painter(),
            version,
            Align2::LEFT_BOTTOM,
            env!("CARGO_PKG_VERSION"),
            SMALL,
            DIM,
        );
        if let Some(index) =
            self.browser(ui, Rect::from_center_size(rect.center(), vec2(300.0, ROW)), edits)
        {
            self.current = Some(index);
            self.presets[index].values().for_each(|(parameter, value)| edits.set(parameter, value));
        }
        let mut row =
            Cutter(Rect::from_center_size(rect.center(), vec2(rect.width(), ROW)), theme::GAP);
        switch(ui, row.right(70.0), edits, Parameter::Bypass);
        zoom(ui, row.right(74.0));
    }

    /// Returns the preset to load.
    fn browser(&mut self, ui: &mut Ui, rect: Rect, edits: &Edits) -> Option<usize> {
        let count = self.presets.len();
        let loaded = self
            .current
            .into_iter()
            .chain(0..count)
            .find(|&index| is_loaded(&self.presets[index], edits));
        self.current = loaded.or(self.current);
        let name = match (loaded, self.current) {
            (Some(index), _) => self.presets[index].name.clone(),
            (None, Some(index)) => format!("{} (edited)", self.presets[index].name),
            (None, None) => "Presets".into(),
        };

        let mut row = Cutter(rect, 2.0);
        let (previous, next) = (row.left(28.0), row.right(28.0));
        let mut chosen = arrow(ui, previous, "Previous preset", -1.0)
            .then(|| (self.current.unwrap_or(0) + count - 1) % count);
        let menu = ComboBox::from_id_salt("presets")
            .width(row.0.width())
            .height(f32::INFINITY)
            .selected_text(name);
        let menu =
            menu.show_ui(&mut theme::within(ui, row.0), |ui| chosen = self.list(ui).or(chosen));
        menu.response.accessible_name("Preset").on_hover_text(
            "A preset sets the sound and the keys, and leaves the progression alone.",
        );
        arrow(ui, next, "Next preset", 1.0)
            .then(|| self.current.map_or(0, |index| (index + 1) % count))
            .or(chosen)
    }

    /// The groups side by side, a few to a column.
    fn list(&self, ui: &mut Ui) -> Option<usize> {
        const MOST_IN_A_COLUMN: usize = 8;
        let numbered: Vec<(usize, &Preset)> = self.presets.iter().enumerate().collect();
        let mut groups = numbered.chunk_by(|a, b| a.1.group == b.1.group).peekable();
        let mut chosen = None;
        ui.horizontal_top(|ui| {
            while groups.peek().is_some() {
                ui.vertical(|ui| {
                    let mut listed = 0;
                    while let Some(group) = groups
                        .next_if(|group| listed == 0 || listed + group.len() <= MOST_IN_A_COLUMN)
                    {
                        listed += group.len();
                        ui.label(RichText::new(&group[0].1.group).size(SMALL).color(DIM));
                        for &(index, preset) in group {
                            if ui
                                .selectable_label(self.current == Some(index), &preset.name)
                                .on_hover_text(&preset.about)
                                .clicked()
                            {
                                chosen = Some(index);
                            }
                        }
                    }
                });
            }
        });
        chosen
    }
}

/// Whether the parameters stand where `preset` puts them.
pub fn is_loaded(preset: &Preset, positions: &impl Positions) -> bool {
    preset.values().all(|(parameter, value)| {
        (parameter.position_of(value) - positions.of(parameter)).abs() < 1e-4
    })
}

fn arrow(ui: &mut Ui, rect: Rect, name: &str, direction: f32) -> bool {
    let response = ui.place(rect, Button::new("")).accessible_name(name).on_hover_text(name);
    let corners =
        [vec2(-2.5 * direction, -5.0), vec2(2.5 * direction, 0.0), vec2(-2.5 * direction, 5.0)];
    ui.painter().add(Shape::line(
        corners.map(|corner| rect.center() + corner).to_vec(),
        Stroke::new(1.5, TEXT),
    ));
    response.clicked()
}

fn zoom(ui: &mut Ui, rect: Rect) {
    let percent = |zoom: f32| format!("{:.0} %", 100.0 * zoom);
    let current = ui.ctx().zoom_factor();
    let menu = ComboBox::from_id_salt("zoom").width(rect.width()).selected_text(percent(current));
    let menu = menu.show_ui(&mut theme::within(ui, rect), |ui| {
        for zoom in ZOOMS {
            if ui.selectable_label(zoom == current, percent(zoom)).clicked() {
                ui.ctx().set_zoom_factor(zoom);
            }
        }
    });
    menu.response.accessible_name("Zoom").on_hover_text("Magnifies the whole window.");
}
