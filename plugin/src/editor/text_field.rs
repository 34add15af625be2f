//! A line of text that is read when it is entered, and that points at its fault.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{
    Align2, Area, FontId, Frame, Id, Key, Order, Rect, Stroke, TextBuffer, TextEdit, TextFormat, Ui,
};

use super::theme::{BODY, TEXT, WARNING, drawable};

/// Why the text was refused, and which of its bytes are at fault.
pub struct Fault {
    pub message: String,
    pub span: Range<usize>,
}

pub struct TextField<'a> {
    pub name: &'a str,
    pub hint: &'static str,
    pub tooltip: &'a str,
    /// What it shows while nobody is typing.
    pub text: &'a str,
    pub fault: Option<Fault>,
}

pub enum Outcome {
    Entered(String),
    Cancelled,
}

impl TextField<'_> {
    pub fn show(self, ui: &mut Ui, rect: Rect) -> Option<Outcome> {
        let id = Id::unique(("field", self.name));
        // Until something is typed it shows, and must not overwrite, what other controls set.
        let typed = ui.data(|data| data.get_temp::<String>(id));
        let was_typed_in = typed.is_some();
        let mut draft = typed.unwrap_or_else(|| self.text.into());
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, _: f32| {
            let fault = self.fault.as_ref().filter(|_| text.as_str() == self.text);
            let job = underlined(text.as_str(), fault.map_or(0..0, |fault| fault.span.clone()));
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let field =
            TextEdit::singleline(&mut draft).id(id).hint_text(self.hint).align(Align2::LEFT_CENTER);
        let response = ui
            .place(rect, field.layouter(&mut layouter))
            .accessible_name(self.name)
            .on_hover_text(self.tooltip);

        if let Some(fault) = &self.fault {
            let area = Area::new(id.with("fault"))
                .order(Order::Foreground)
                .interactable(false)
                .fade_in(false);
            area.fixed_pos(rect.left_bottom()).show(ui.ctx(), |ui| {
                Frame::popup(ui.style()).show(ui, |ui| {
                    ui.add(
                        egui::Label::new(
                            egui::RichText::new(drawable(&fault.message)).color(WARNING),
                        )
                        .extend(),
                    )
                });
            });
        }
        let is_typed_in = was_typed_in || response.changed();
        if response.has_focus() {
            if is_typed_in {
                ui.data_mut(|data| data.insert_temp(id, draft));
            }
            return None;
        }
        ui.data_mut(|data| data.remove::<String>(id));
        if !response.lost_focus() {
            return None;
        }
        ui.ctx().request_repaint();
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            return Some(Outcome::Cancelled);
        }
        is_typed_in.then_some(Outcome::Entered(draft))
    }
}

fn underlined(text: &str, fault: Range<usize>) -> LayoutJob {
    let plain = TextFormat::simple(FontId::proportional(BODY), TEXT);
    let marked =
        TextFormat { color: WARNING, underline: Stroke::new(1.5, WARNING), ..plain.clone() };
    let mut job = LayoutJob { break_on_newline: false, ..LayoutJob::default() };
    job.append(&drawable(&text[..fault.start]), 0.0, plain.clone());
    job.append(&drawable(&text[fault.clone()]), 0.0, marked);
    job.append(&drawable(&text[fault.end..]), 0.0, plain);
    job
}
