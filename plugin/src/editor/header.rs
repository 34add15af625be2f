//! The top row: the name, the presets, the zoom and bypass.

use egui::{Align2, Button, ComboBox, Rect, RichText, Shape, Stroke, Ui, vec2};
use nice_plug::prelude::Param;

use super::edits::Edits;
use super::switches::switch;
use super::theme::{self, Cutter, DIM, ROW, SMALL, TEXT};
use crate::params::{Parameters, Visitor};
use crate::presets::Preset;

const ZOOMS: [f32; 3] = [1.0, 1.5, 2.0];

pub struct Header {
    presets: Vec<Preset>,
    /// The preset that the settings are, or that they were last.
    current: Option<usize>,
}

impl Header {
    pub fn new() -> Self {
        Self { presets: Preset::all(), current: None }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, edits: &mut Edits, params: &Parameters) {
        theme::text(
            ui.painter(),
            rect.left_center() + vec2(4.0, 0.0),
            Align2::LEFT_CENTER,
            "Chord Convolver",
            18.0,
            TEXT,
        );
        if let Some(index) =
            self.browser(ui, Rect::from_center_size(rect.center(), vec2(300.0, ROW)), edits, params)
        {
            self.current = Some(index);
            params.for_each(&mut Loader(&self.presets[index], edits));
        }
        let mut row =
            Cutter(Rect::from_center_size(rect.center(), vec2(rect.width(), ROW)), theme::GAP);
        switch(ui, row.right(70.0), edits, &params.bypass);
        zoom(ui, row.right(74.0));
    }

    /// Returns the preset to load.
    fn browser(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        edits: &Edits,
        params: &Parameters,
    ) -> Option<usize> {
        let count = self.presets.len();
        let loaded = self
            .current
            .into_iter()
            .chain(0..count)
            .find(|&index| self.presets[index].is_loaded(params, edits));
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

/// Sets each parameter through the host, which can then record and undo it.
struct Loader<'a>(&'a Preset, &'a mut Edits);

impl Visitor for Loader<'_> {
    fn visit(&mut self, id: &'static str, param: &impl Param) {
        if let Some(position) = self.0.position(id, param) {
            self.1.set(param, position);
        }
    }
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
