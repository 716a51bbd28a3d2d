//! The bar under the stage that plays the run, as a video player's does.

use crate::app::design::{self, Button, GAP, Icon, TIGHT, cell, inline_field, menu_entry};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::app::state::layouts::Pane;
use crate::app::state::workspace::RUN_VIEW;
use crate::app::widgets::{seed, timeline};
use crate::ensemble;
use crate::figure::Colour;
use crate::runner::Command;
use crate::sim::staging::Shape;
use crate::text::{brief, parse_whole};
use eframe::egui::{Align, FontId, Layout, Rect, RichText, Ui, UiBuilder, vec2};

pub const HEIGHT: f32 = 52.0;

const SPEEDS: [f64; 12] =
    [0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 50.0, f64::INFINITY];
/// The bar's least widths for the tools with their words, and for the tools at all.
const WIDTH_FOR_WORDS: f32 = 940.0;
const WIDTH_FOR_TOOLS: f32 = 720.0;
/// And for the step and the speed.
const WIDTH_FOR_SPEED: f32 = 480.0;

fn speed_name(speed: f64) -> String {
    match speed {
        ..1.0 => format!("1/{}×", (1.0 / speed).round()),
        f64::INFINITY => "fastest".to_owned(),
        _ => format!("{speed}×"),
    }
}

fn step_and_speed(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let step = Button::icon(Icon::StepForward, "Step")
        .hint("A full stop steps forwards, and a comma back.");
    if step.show(ui).clicked() {
        intents.push(Intent::Step(1));
    }
    let menu = Button::quiet(speed_name(state.playback.speed))
        .name("Playback speed")
        .hint("Playback speed, which changes no number");
    menu.chevron().menu(ui, |ui| speeds(ui, state, intents));
}

fn speeds(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    for speed in SPEEDS {
        if ui.selectable_label(speed == state.playback.speed, speed_name(speed)).clicked() {
            intents.push(Intent::Run(Command::Speed(speed)));
            ui.close();
        }
    }
}

/// Its width does not change as the run plays, so that the timeline stays still.
fn clock(ui: &mut Ui, state: &State) {
    const CATCHING_UP: &str = "Catching up…";
    let (unit, scale) = state.document.info().time_axis;
    let time = state.playback.snapshot.depiction.time / scale;
    let end = state.document.setup().span()[1] / scale;
    // In slow motion the usual four digits would seem to stand still.
    let is_slow = state.playback.speed < 0.2;
    let now = if is_slow { format!("{time:.3}") } else { brief(time) };
    let of_end = format!("/ {} {unit}", brief(end)).trim_end().to_owned();
    let longest = if is_slow { format!("{end:.3}") } else { "0.0000".to_owned() };
    let width = design::text_width(ui, &longest, design::bold(design::BODY))
        + design::text_width(ui, &of_end, FontId::proportional(design::BODY));

    let id = ui.scope_id().with("catching up");
    let is_behind = design::has_lasted(ui.ctx(), id, state.playback.is_catching_up(), 0.15);
    let size = vec2(width.max(80.0) + TIGHT, ui.spacing().interact_size.y);
    let (_, rect) = ui.allocate_space(size);
    let row = UiBuilder::new().max_rect(rect).layout(Layout::right_to_left(Align::Center));
    let ui = &mut ui.new_child(row);
    if is_behind {
        let told = RichText::new(CATCHING_UP).color(design::colour(ui, Colour::BLUE));
        ui.label(told)
            .on_hover_text(format!("It is computing its way there, and has reached {now}."));
    } else {
        ui.weak(of_end);
        ui.label(design::heading(now));
    }
}

fn many_runs(ui: &mut Ui, state: &State, has_words: bool, intents: &mut Vec<Intent>) {
    let is_on = state.workspace.ensemble;
    let switch = Button::quiet("Many runs")
        .with_icon(Icon::Layers)
        .hint("Run many seeds: bands behind the curves, and each result's distribution (E)");
    if switch.text_if(has_words).selected(is_on).show(ui).clicked() {
        intents.push(Intent::ToggleEnsemble);
    }
}

fn ensemble_size(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let typed = inline_field(ui, "Runs in the ensemble", &state.runs.to_string());
    match typed.map(|typed| parse_whole(&typed).and_then(ensemble::check_size)) {
        Some(Ok(runs)) => intents.push(Intent::EnsembleSize(runs)),
        Some(Err(error)) => intents.push(Intent::Complain(error)),
        None => {}
    }
}

fn pin(ui: &mut Ui, state: &State, has_words: bool, intents: &mut Vec<Intent>) {
    let is_pinned = state.overlays.pinned.is_some();
    let button = Button::quiet(if is_pinned { "Unpin" } else { "Pin" })
        .with_icon(Icon::Pin)
        .hint("Keep this run on the plots while you explore (P)");
    if button.text_if(has_words).selected(is_pinned).show(ui).clicked() {
        intents.push(Intent::TogglePin);
    }
}

fn all_plots(ui: &mut Ui, state: &State, has_words: bool, intents: &mut Vec<Intent>) {
    let are_shown = state.viewing.shows_all_plots;
    let button = Button::quiet("All plots")
        .with_icon(Icon::ChartLine)
        .hint("Every plot of the run, and the choice of those beside the arena");
    if button.text_if(has_words).selected(are_shown).show(ui).clicked() {
        intents.extend([Intent::Enlarge(None), Intent::AllPlots(!are_shown)]);
    }
}

/// In a row, they are laid out from the right.
fn tools(ui: &mut Ui, state: &State, has_words: bool, intents: &mut Vec<Intent>) {
    if state.has_no_model() {
        return;
    }
    let is_list = ui.layout().is_vertical();
    if state.workspace.tab == RUN_VIEW {
        all_plots(ui, state, is_list, intents);
    }
    pin(ui, state, has_words, intents);
    let has_ensemble = state.document.setup().replicates() > 1;
    let has_size = has_ensemble && state.workspace.ensemble;
    if is_list {
        if has_ensemble {
            ui.horizontal(|ui| {
                many_runs(ui, state, has_words, intents);
                if has_size {
                    ensemble_size(ui, state, intents);
                }
            });
        }
    } else {
        if has_size {
            ensemble_size(ui, state, intents);
        }
        if has_ensemble {
            many_runs(ui, state, has_words, intents);
        }
    }
    seed::show(ui, state, has_words, intents);
}

fn rarer_tools(ui: &mut Ui, state: &State, intents: &mut Vec<Intent>) {
    let setup = state.document.setup();
    let mut offer = |icon: Icon, text: &str, keys: &str, intent: Intent| {
        if menu_entry(ui, icon, text, keys).clicked() {
            intents.push(intent);
            ui.close();
        }
    };
    if let Some(landmark) = setup.landmark() {
        offer(Icon::Flag, &format!("Play from {}", landmark.name), "J", Intent::JumpToLandmark);
    }
    if state.workspace.tab == RUN_VIEW {
        offer(Icon::Table, "Show the results", "", Intent::Enlarge(Some(Pane::Results)));
        if setup.model.info().staging.shape == Shape::Absent {
            offer(Icon::Workflow, "Show the diagram", "", Intent::Enlarge(Some(Pane::Arena)));
        }
    }
    if !state.has_no_model() {
        offer(Icon::Ruler, "Check the time step", "", Intent::CheckStep);
    }
}

/// Fills `rect`. A presentation has only the controls that play.
pub fn show(ui: &mut Ui, rect: Rect, state: &State, intents: &mut Vec<Intent>) {
    let ui = &mut cell(ui, rect, "transport");
    ui.spacing_mut().item_spacing.x = TIGHT;
    let row = |ui: &mut Ui, name: &str, layout: Layout| {
        ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect).layout(layout))
    };
    let has_speed = rect.width() >= WIDTH_FOR_SPEED;
    let has_tools = rect.width() >= WIDTH_FOR_TOOLS;

    let left = &mut row(ui, "left", Layout::left_to_right(Align::Center));
    let reset =
        Button::icon(Icon::SkipBack, "Reset").hint("Back to the start, with the same seed (R)");
    if reset.show(left).clicked() {
        intents.push(Intent::Reset);
    }
    if design::play_button(left, state.playback.playing).clicked() {
        intents.push(Intent::TogglePlay);
    }
    if has_speed {
        step_and_speed(left, state, intents);
    }

    let right = &mut row(ui, "right", Layout::right_to_left(Align::Center));
    if !state.is_presenting {
        Button::icon(Icon::Ellipsis, "More").popover(right, |ui| {
            if !has_speed {
                design::submenu(ui, Icon::Gauge, "Playback speed", |ui| speeds(ui, state, intents));
            }
            if !has_tools {
                tools(ui, state, true, intents);
                ui.separator();
            }
            rarer_tools(ui, state, intents);
        });
        if has_tools {
            tools(right, state, rect.width() >= WIDTH_FOR_WORDS, intents);
            right.add_space(TIGHT);
        }
    } else if !has_speed {
        Button::icon(Icon::Gauge, "Playback speed").menu(right, |ui| speeds(ui, state, intents));
    }
    clock(right, state);

    let between = rect.with_min_x(left.cursor().left() + GAP).with_max_x(right.cursor().right());
    timeline::show(ui, between, state, intents);
}
