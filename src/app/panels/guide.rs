//! A model's guide, set from its Markdown, and the parameter reference, set from its schema.

use crate::app::design::{self, Button, Icon, lowered, note};
use crate::app::intents::Intent;
use crate::app::widgets::parameter;
use crate::document::library;
use crate::figure::Colour;
use crate::sim::Setup;
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align, FontId, TextFormat, Ui};
use pulldown_cmark::{Event, HeadingLevel, Parser, Tag, TagEnd};

#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    Paragraph,
    Title,
    Heading,
    Item,
    /// Written as a block quote, which reads well on any site too.
    Equation,
}

#[derive(Clone, Copy, Default)]
struct Look {
    strong: bool,
    emphasised: bool,
    code: bool,
    /// Raised above 0 and lowered below.
    shift: i8,
}

#[derive(Default)]
struct Block {
    role: Role,
    /// The preset that the block opens with a link to, and the link's text.
    link: Option<(String, String)>,
    spans: Vec<(String, Look)>,
}

#[derive(Default)]
pub struct Guide {
    markdown: String,
    blocks: Vec<Block>,
}

fn parse(markdown: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut block = Block::default();
    let mut look = Look::default();
    let mut in_link = false;
    let mut in_quote = false;
    for event in Parser::new(markdown) {
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                block.role = if level == HeadingLevel::H1 { Role::Title } else { Role::Heading }
            }
            Event::Start(Tag::Item) => block.role = Role::Item,
            Event::Start(Tag::BlockQuote(_)) | Event::End(TagEnd::BlockQuote(_)) => {
                in_quote ^= true
            }
            Event::Start(Tag::Paragraph) if in_quote => block.role = Role::Equation,
            Event::End(TagEnd::Heading(_) | TagEnd::Item | TagEnd::Paragraph) => {
                blocks.push(std::mem::take(&mut block))
            }
            Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => look.strong ^= true,
            Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) => look.emphasised ^= true,
            Event::Start(Tag::Link { dest_url, .. }) => {
                (block.link, in_link) =
                    (library::linked(&dest_url).map(|name| (name.to_owned(), String::new())), true)
            }
            Event::End(TagEnd::Link) => in_link = false,
            Event::InlineHtml(tag) => {
                look.shift = i8::from(&*tag == "<sup>") - i8::from(&*tag == "<sub>")
            }
            Event::Text(text) => match &mut block.link {
                Some((_, label)) if in_link => *label += &text,
                Some(_) if block.spans.is_empty() && &*text == ":" => {}
                Some(_) if block.spans.is_empty() => {
                    block.spans.push((crate::text::capitalised(&text), look))
                }
                _ => block.spans.push((text.into_string(), look)),
            },
            Event::Code(text) => {
                block.spans.push((text.into_string(), Look { code: true, ..look }))
            }
            Event::SoftBreak if !block.spans.is_empty() => block.spans.push((" ".to_owned(), look)),
            Event::HardBreak => block.spans.push(("\n".to_owned(), look)),
            _ => {}
        }
    }
    blocks
}

fn typeset(ui: &Ui, block: &Block) -> LayoutJob {
    let size = if block.role == Role::Title { design::TITLE } else { design::BODY };
    let mut job = LayoutJob::default();
    for (text, look) in &block.spans {
        let font = if look.strong || matches!(block.role, Role::Title | Role::Heading) {
            design::bold(size)
        } else {
            FontId::proportional(size)
        };
        let colour = design::colour(ui, if look.code { Colour::PURPLE } else { Colour::INK });
        let format = TextFormat {
            italics: look.emphasised,
            line_height: Some(size * if block.role == Role::Equation { 1.6 } else { 1.45 }),
            ..TextFormat::simple(font, colour)
        };
        let spare = format.line_height.unwrap_or(size) - 1.17 * size;
        job.append(
            text,
            0.0,
            match look.shift {
                0 => format,
                1 => TextFormat { valign: Align::TOP, ..lowered(&format) },
                _ => TextFormat { line_height: Some(0.62 * size + spare), ..lowered(&format) },
            },
        );
    }
    job
}

impl Guide {
    pub fn show(&mut self, ui: &mut Ui, setup: &Setup, intents: &mut Vec<Intent>) {
        let info = setup.model.info();
        if self.markdown != info.guide {
            *self = Self { markdown: info.guide.to_string(), blocks: parse(&info.guide) };
        }
        design::scrolled(ui, info.id, |ui| {
            for block in &self.blocks {
                let text = egui::Label::new(typeset(ui, block)).wrap().selectable(true);
                ui.add_space(if matches!(block.role, Role::Title | Role::Heading) {
                    8.0
                } else {
                    1.0
                });
                match (&block.link, block.role) {
                    (Some((preset, label)), _) => {
                        let button =
                            Button::new(label).with_icon(Icon::Play).tint(Some(Colour::BLUE));
                        if button.max_width(ui.available_width()).show(ui).clicked() {
                            intents.push(Intent::Open(preset.into()));
                        }
                        ui.add(text);
                    }
                    (_, Role::Equation) => {
                        egui::Frame::new()
                            .fill(design::colour(ui, design::WELL))
                            .corner_radius(design::RADIUS)
                            .inner_margin(design::GAP)
                            .show(ui, |ui| {
                                ui.take_available_width();
                                ui.add(text);
                            });
                    }
                    (_, Role::Item) => {
                        ui.horizontal_top(|ui| (ui.label("•"), ui.add(text)));
                    }
                    _ => drop(ui.add(text)),
                }
            }
            ui.add_space(8.0);
            let id = ui.scope_id().with("reference");
            design::section(ui, id, ["Parameter reference", ""], false, |ui| {
                for row in info.parameters.iter() {
                    ui.label(parameter::caption(ui, row));
                    note(
                        ui,
                        format!("{} {}", row.help, parameter::particulars(row, &setup.values)),
                    );
                    ui.add_space(3.0);
                }
            });
        });
    }
}
