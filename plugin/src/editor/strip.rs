//! The progression as a strip of bars, and as a line of text.

use chord_convolver_dsp::Progression;
use egui::{
    Align2, Button, FontId, Id, Rect, Response, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};

use super::chart::Chart;
use super::text_field::{Fault, Outcome, TextField};
use super::theme::{self, ACCENT, BODY, CONTROL, CORNER, Cutter, DIM, ROW, SELECTED, TEXT};
use crate::progression_store::{ProgressionStore, Written};

const BAR_GAP: f32 = 9.0;

#[derive(Default)]
pub struct Strip {
    /// The step that the piano edits.
    pub selected: Option<usize>,
    /// The step that was last scrolled into view.
    followed: Option<usize>,
}

impl Strip {
    /// Returns the step that has just been selected.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        store: &ProgressionStore,
        written: &Written,
        playing: Option<usize>,
    ) -> Option<usize> {
        let mut rows = Cutter(rect, 6.0);
        let mut tools = Cutter(rows.bottom(ROW), 4.0);
        let mut chart = Chart::of(written);
        let (before, selected_before) = (chart.text(), self.selected);

        let area = ScrollArea::horizontal().id_salt("strip");
        let steps = area
            .show(&mut theme::within(ui, rows.0), |ui| {
                self.steps(ui, &chart, &written.progression, playing, rows.0)
            })
            .inner;
        let clicked = steps.iter().position(Response::clicked);
        if clicked.is_some() {
            self.selected = clicked.filter(|_| clicked != self.selected);
        }
        if let Some((from, to)) = drop_target(ui, &steps) {
            self.selected = Some(chart.reorder(from, to));
        }

        let label = tools.left(72.0);
        theme::text(
            ui.painter(),
            label.left_center(),
            Align2::LEFT_CENTER,
            "Progression",
            theme::SMALL,
            DIM,
        );
        let buttons = tools.right(330.0);
        self.buttons(ui, buttons, &mut chart, playing);
        if chart.text() != before {
            store.set(&chart.text());
            ui.ctx().request_repaint();
        }
        line(ui, tools.0, store, written);
        self.selected.filter(|_| self.selected != selected_before)
    }

    fn steps(
        &mut self,
        ui: &mut Ui,
        chart: &Chart,
        progression: &Progression,
        playing: Option<usize>,
        room: Rect,
    ) -> Vec<Response> {
        ui.spacing_mut().item_spacing.x = 0.0;
        let name = |(word, _): &(String, usize)| {
            ui.painter().layout_no_wrap(
                theme::drawable(word),
                FontId::proportional(BODY + 1.0),
                TEXT,
            )
        };
        let names: Vec<_> = chart.0.iter().map(name).collect();
        let least = names.iter().map(|name| name.size().x + 36.0);
        let widths = step_widths(progression, &least.collect::<Vec<_>>(), room.width());
        let to_follow = playing.or(self.selected).filter(|&step| Some(step) != self.followed);
        let mut responses = Vec::new();
        for (index, ((word, bar), galley)) in chart.0.iter().zip(names).enumerate() {
            if index > 0 && chart.0[index - 1].1 != *bar {
                let (_, gap) = ui.allocate_space(vec2(BAR_GAP, room.height()));
                ui.painter().vline(
                    gap.center().x,
                    gap.y_range(),
                    Stroke::new(1.0, DIM.gamma_multiply(0.6)),
                );
            }
            let (_, rect) = ui.allocate_space(vec2(widths[index], room.height()));
            let response = ui.interact(
                rect.shrink2(vec2(1.0, 0.0)),
                Id::unique(("step", index)),
                Sense::click_and_drag(),
            );
            let is_selected = self.selected == Some(index);
            let state = if playing == Some(index) { ", playing" } else { "" };
            response.widget_info(|| {
                WidgetInfo::selected(
                    Role::Button,
                    true,
                    is_selected,
                    format!("Step {}: {word}{state}", index + 1),
                )
            });
            if to_follow == Some(index) {
                response.scroll_to_me(None);
                self.followed = to_follow;
            }

            let (painter, rect) = (ui.painter(), response.rect);
            let fill = if playing == Some(index) {
                SELECTED
            } else {
                CONTROL.gamma_multiply(if response.hovered() { 1.0 } else { 0.7 })
            };
            let outline = if is_selected || response.dragged() {
                Stroke::new(1.5, TEXT)
            } else {
                Stroke::NONE
            };
            painter.rect(rect, CORNER, fill, outline, StrokeKind::Inside);
            theme::text(painter, rect.min + vec2(6.0, 4.0), Align2::LEFT_TOP, index + 1, 10.5, DIM);
            painter.galley(rect.center() - galley.size() / 2.0 - vec2(0.0, 4.0), galley, TEXT);
            let chord = progression.chord(index);
            let middle = (chord.iter().count() as f32 - 1.0) / 2.0;
            for (place, class) in chord.iter().enumerate() {
                painter.circle_filled(
                    rect.center_bottom() + vec2(7.0 * (place as f32 - middle), -7.0),
                    2.5,
                    theme::pitch_class_colour(class),
                );
            }
            theme::focus_ring(ui, &response);
            responses.push(
                response
                    .on_hover_text("Click to edit this chord on the piano, or drag to move it."),
            );
        }
        responses
    }

    fn buttons(&mut self, ui: &mut Ui, rect: Rect, chart: &mut Chart, playing: Option<usize>) {
        type Action = fn(&mut Chart, usize) -> usize;
        let count = chart.0.len();
        let target = self.selected.or(playing);
        let (index, has_room) = (target.unwrap_or(count - 1), count < Progression::MOST_CHORDS);
        let buttons: [(&str, &str, bool, Action); 5] = [
            ("Add bar", "Adds a bar after this chord's.", has_room, Chart::add_bar),
            (
                "Split",
                "Adds another chord to this chord's bar.",
                has_room && target.is_some(),
                Chart::split,
            ),
            (
                "Earlier",
                "Moves this chord one place back.",
                target.is_some() && index > 0,
                |chart, index| chart.reorder(index, index - 1),
            ),
            ("Later", "Moves this chord one place on.", index + 1 < count, |chart, index| {
                chart.reorder(index, index + 1)
            }),
            ("Remove", "Removes this chord.", target.is_some() && count > 1, Chart::remove),
        ];
        for ((name, tooltip, is_enabled, action), rect) in
            buttons.into_iter().zip(Cutter(rect, 4.0).columns([1.1, 0.85, 1.0, 0.9, 1.1]))
        {
            let mut ui = theme::within(ui, rect);
            if !is_enabled {
                ui.disable();
            }
            if ui
                .place(rect, Button::new(name))
                .on_hover_text(tooltip)
                .on_disabled_hover_text(tooltip)
                .clicked()
            {
                self.selected = Some(action(chart, index));
            }
        }
    }
}

/// Each step gets its `least` width, and its share of a bar of what `room` has to spare.
fn step_widths(progression: &Progression, least: &[f32], room: f32) -> Vec<f32> {
    let (steps, bars) = (progression.steps(), progression.bars() as f32);
    let spare = (room - BAR_GAP * (bars - 1.0) - least.iter().sum::<f32>() - 1.0).max(0.0);
    let sharing = |bar: usize| steps.iter().filter(|step| step.bar == bar).count() as f32;
    steps
        .iter()
        .zip(least)
        .map(|(step, least)| (least + spare / bars.max(4.0) / sharing(step.bar)).floor())
        .collect()
}

/// Marks where a dragged step would land, and returns its old and new place once it is dropped.
fn drop_target(ui: &Ui, steps: &[Response]) -> Option<(usize, usize)> {
    let from = steps.iter().position(|step| step.dragged() || step.drag_stopped())?;
    let x = ui.input(|input| input.pointer.interact_pos())?.x;
    let to = steps.iter().position(|step| x < step.rect.right()).unwrap_or(steps.len() - 1);
    if to == from {
        return None;
    }
    let edge = if to < from { steps[to].rect.left() } else { steps[to].rect.right() };
    ui.painter().vline(edge, steps[to].rect.y_range(), Stroke::new(3.0, ACCENT));
    steps[from].drag_stopped().then_some((from, to))
}

fn line(ui: &mut Ui, rect: Rect, store: &ProgressionStore, written: &Written) {
    let refused = written.refused.as_ref();
    let field = TextField {
        name: "Progression",
        hint: Progression::DEFAULT_TEXT,
        tooltip: "Type chords with | between the bars, and press Enter.",
        text: refused.map_or(&written.text, |(text, _)| text),
        fault: refused.map(|(_, error)| Fault {
            message: format!("Not changed: {error}"),
            span: error.span.clone(),
        }),
    };
    match field.show(ui, rect) {
        Some(Outcome::Entered(text)) => store.set(&text),
        Some(Outcome::Cancelled) => store.set(&written.text),
        None => {}
    }
}
