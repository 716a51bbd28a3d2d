//! Exports, and figures that reopen.

use super::*;
use crate::app::state::export::{Content, Order};
use crate::document::experiments::Picture;
use crate::experiment::variation::Variation;
use crate::run::settings::Replicates;
use crate::sweep::plan::Plan;
use egui_kittest::kittest::NodeT;

pub fn export(window: &mut Window, path: &Path) {
    ask(window, Intent::Ask(Question::Export(Part::View)));
    type_into(window, "File path", path.to_str().unwrap());
    wait(window, |state| state.export.pending.is_empty());
}

pub fn redrawn(path: &Path) -> String {
    let opened = library::open(path).unwrap();
    let preset = Preset { framing: opened.framing.unwrap(), ..opened.preset };
    Drawing::of(preset, Known::default(), &Foreground::quiet(&Default::default()))
        .unwrap()
        .sheet
        .typeset()
        .svg
}

fn has_whole_ensemble(state: &State) -> bool {
    state.ensemble.current().is_some_and(|summary| summary.done == summary.wanted)
}

#[test]
fn a_replicate_beside_a_pinned_run_reopens_as_it_was() {
    let home = tempfile::tempdir().unwrap();
    let [first, second] = ["a.svg", "b.svg"].map(|name| home.path().join(name));
    let mut window = launch(home.path(), Some("gaze"));
    ask(&mut window, Intent::TogglePin);
    type_into(&mut window, "Attention to gaze value", "0.15");
    ask(&mut window, Intent::ToggleEnsemble);
    type_into(&mut window, "Runs in the ensemble", "700");
    wait(&mut window, |state| state.ensemble.shown().is_some_and(|summary| summary.done == 700));
    ask(&mut window, Intent::VisitReplicate(99));
    ask(&mut window, Intent::Run(Command::Seek(6.0)));
    let on_screen = window.state().state.plots.clone();
    export(&mut window, &first);
    assert!(redrawn(&first) == std::fs::read_to_string(&first).unwrap());

    let elsewhere = tempfile::tempdir().unwrap();
    let mut window = launch(elsewhere.path(), first.to_str());
    wait(&mut window, |state| {
        has_whole_ensemble(state) && state.overlays.pinned.as_ref().unwrap().results.is_some()
    });
    assert!(
        window.state().state.plots == on_screen
            && window.state().state.playback.snapshot.time == 6.0
    );
    export(&mut window, &second);
    assert!(std::fs::read(first).unwrap() == std::fs::read(second).unwrap());
}

#[test]
fn a_rewound_colony_with_a_followed_termite_reopens_as_it_was() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    let path = home.path().join("a.svg");
    for command in [Command::Seek(50.0), Command::Seek(20.0), Command::Select(Some(3))] {
        ask(&mut window, Intent::Run(command));
    }
    let scene = window.state().state.playback.snapshot.depiction.scene.clone();
    export(&mut window, &path);
    ask(&mut window, Intent::Open("bee".into()));
    ask(&mut window, Intent::Open(path));
    let snapshot = &window.state().state.playback.snapshot;
    assert!(snapshot.depiction.scene == scene && [snapshot.time, snapshot.reached] == [20.0, 50.0]);
}

/// A million colonies cannot be finished while a test lasts.
fn start_endless_export(window: &mut Window, path: &Path) {
    let (mut preset, known) = window.state().state.figure(Picture::Run);
    preset.framing.settings.run.ensemble = Some(Replicates { runs: 1_000_000, seed: None });
    let order =
        Order { preset, content: Content::Figure(Box::new(known)), subject: Default::default() };
    ask(window, Intent::Export(Box::new(order), path.to_owned()));
}

#[test]
fn a_slow_export_holds_up_no_other_and_can_be_cancelled() {
    let home = tempfile::tempdir().unwrap();
    let [slow, quick] = ["slow.svg", "quick.svg"].map(|name| home.path().join(name));
    let mut window = launch(home.path(), None);
    start_endless_export(&mut window, &slow);
    ask(&mut window, Intent::Ask(Question::Export(Part::View)));
    type_into(&mut window, "File path", quick.to_str().unwrap());
    wait(&mut window, |state| state.export.pending.len() == 1);
    assert!(quick.exists());

    click(&mut window, "Cancel the export of slow.svg");
    wait(&mut window, |state| state.export.pending.is_empty());
    assert!(!slow.exists() && window.state().state.messages.error.is_none());
}

#[test]
fn closing_waits_for_an_export() {
    use eframe::egui::{ViewportCommand, ViewportEvent, ViewportId};
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    let path = home.path().join("a.svg");
    start_endless_export(&mut window, &path);
    let asks = |window: &Window, command: ViewportCommand| {
        window.output().viewport_output[&ViewportId::ROOT].commands.contains(&command)
    };
    window
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.step();
    assert!(asks(&window, ViewportCommand::CancelClose));
    window.run_steps(2);
    window.get_by_label("An export is still being written");
    window.state_mut().state.export.cancel(&path);
    while !window.state().state.export.pending.is_empty() {
        window.step();
    }
    assert!(asks(&window, ViewportCommand::Close));
}

#[test]
fn the_icons_soft_edge_keeps_its_full_colour() {
    let icon = crate::app::shell::window_icon::window_icon();
    let pixels = icon.rgba.as_chunks::<4>().0;
    assert!(pixels.iter().any(|&[r, g, b, a]| a > 0 && r.max(g).max(b) > a));
}

#[test]
fn an_axis_limit_goes_into_the_figure_and_a_backward_one_is_refused() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("castes.svg");
    let mut window = launch(home.path(), Some("termite"));
    ask(&mut window, Intent::Ask(Question::Export(Part::Plot("castes".to_owned()))));
    wait_for_label(&mut window, "y axis of Castes to");
    type_into(&mut window, "y axis of Castes to", "250");
    type_into(&mut window, "y axis of Castes from", "300");
    window.get_by_label_contains("not from 300 to 250");
    type_into(&mut window, "y axis of Castes from", "50");
    type_into(&mut window, "File path", path.to_str().unwrap());
    wait(&mut window, |state| state.export.pending.is_empty());

    let framing = library::open(&path).unwrap().framing.unwrap();
    assert_eq!(framing.ranges.own["castes"], [None, Some([50.0, 250.0])]);
    assert!(std::fs::read_to_string(path).unwrap().contains(">200<"));
}

#[test]
fn the_report_opens_with_its_verdicts_and_measures_only_when_asked() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("bee"));
    click(&mut window, "Claims");
    window.get_by_label("49 motor spikes at 0.5 ms, 0 at 0.1 ms");
    window.get_by_label("Yano et al.: cricket society");
    assert!(window.query_by_label("Cancel").is_none());
    window.get_by_label("Measure again").click();
    window.run_steps(3);
    window.get_by_label("Cancel").click();
    window.run_steps(3);
    window.get_by_label("Verdicts that differ from the record: 0.");
}

#[test]
fn a_figure_preset_opens_on_its_moment_and_plot() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("bee"));
    ask(&mut window, Intent::Open("cricket-fight/figure-14".into()));
    wait(&mut window, |state| state.playback.snapshot.time == 3029.0);
    settle(&mut window);
    assert_eq!(window.query_all_by_label_contains("Plot: ").count(), 1);
    window.get_by_label("Plot: NO along the antennal lobe");
}

#[test]
fn the_arena_exports_its_individuals_at_the_moment_shown() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    let path = home.path().join("termites.csv");
    ask(&mut window, Intent::Run(Command::Seek(3.0)));
    ask(&mut window, Intent::Ask(Question::Export(Part::Arena)));
    type_into(&mut window, "File path", path.to_str().unwrap());
    wait(&mut window, |state| state.export.pending.is_empty());
    let table = std::fs::read_to_string(path).unwrap();
    assert!(table.starts_with("t,id,kind,x,y,hormone\n"));
    assert_eq!(table.lines().filter(|row| row.starts_with("3,")).count(), 100);
}

#[test]
fn the_export_dialog_sets_the_page_and_the_figure_reopens_with_it_and_its_zoom() {
    let home = tempfile::tempdir().unwrap();
    let [first, second] = ["a.svg", "b.svg"].map(|name| home.path().join(name));
    let mut window = launch(home.path(), Some("bee"));
    let ranges = crate::figure::lens::Ranges { time: Some([150.0, 600.0]), ..Default::default() };
    ask(&mut window, Intent::Ranges(ranges.clone()));
    ask(&mut window, Intent::Ask(Question::Export(Part::View)));
    wait_for_label(&mut window, "Preview of the figure");
    for label in ["Two columns", "Panel letters", "Footer", "Arena", "Labels of Spikes"] {
        click(&mut window, label);
    }
    window.run_steps(10);
    type_into(&mut window, "Text size in points", "7");
    type_into(&mut window, "Label of the x axis of Spikes", "Zeit (ms)");
    type_into(&mut window, "Figure title", "A rich source");
    type_into(&mut window, "File path", first.to_str().unwrap());
    wait(&mut window, |state| state.export.pending.is_empty());
    let svg = std::fs::read_to_string(&first).unwrap();
    for part in [
        "width=\"170.00mm\"",
        ">Zeit (ms)</text>",
        ">A rich source</text>",
        ">b</text>",
        ">600</text>",
    ] {
        assert!(svg.contains(part), "{part}");
    }
    assert!(
        !svg.contains("seed 1</text>")
            && !svg.contains(">2000</text>")
            && !svg.contains("illustration")
    );

    let elsewhere = tempfile::tempdir().unwrap();
    let mut window = launch(elsewhere.path(), first.to_str());
    assert_eq!(window.state().state.ranges(), ranges);
    export(&mut window, &second);
    assert!(std::fs::read_to_string(second).unwrap() == svg);
}

fn sweep_over(window: &mut Window, range: &str) {
    let vary =
        vec![Variation::parse(&window.state().state.document.setup().values, range).unwrap()];
    ask(window, Intent::Plan(Some(Plan { vary, runs: 2, ..Plan::default() })));
    click(window, "Run sweep");
    wait_for_label(window, "6 of 6 runs");
}

#[test]
fn words_typed_for_one_sweep_stay_for_that_sweep_and_reach_no_other() {
    let home = tempfile::tempdir().unwrap();
    let [first, again, other] = ["a.svg", "b.svg", "c.svg"].map(|name| home.path().join(name));
    let mut window = launch(home.path(), Some("gaze"));
    click(&mut window, "Sweep");
    sweep_over(&mut window, "gaze_strength=0:0.2:3");
    ask(&mut window, Intent::Ask(Question::Export(Part::View)));
    wait_for_label(&mut window, "Preview of the figure");
    window.run_steps(10);
    let across =
        window.get_by_label_contains("Label of the x axis of ").accesskit_node().label().unwrap();
    type_into(&mut window, &across, "My axis");
    type_into(&mut window, "Figure title", "My title");
    click(&mut window, "Two columns");
    type_into(&mut window, "File path", first.to_str().unwrap());
    export(&mut window, &again);
    sweep_over(&mut window, "noise=0.1:0.3:3");
    export(&mut window, &other);

    let [again, other] = [again, other].map(|path| std::fs::read_to_string(path).unwrap());
    for words in ["My axis", "My title"] {
        assert!(again.contains(words) && !other.contains(words), "{words}");
    }
    assert!(other.contains("width=\"170.00mm\""));
}

#[test]
fn a_refused_width_is_told_and_stops_the_export() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("a.svg");
    let mut window = launch(home.path(), Some("gaze"));
    ask(&mut window, Intent::Ask(Question::Export(Part::View)));
    wait_for_label(&mut window, "Preview of the figure");
    begin_typing(&mut window, "File path", path.to_str().unwrap());
    for (width, cause) in [("5000", "from 30 to 500 mm"), ("wide", "number of millimetres")] {
        begin_typing(&mut window, "Width in millimetres", width);
        let buttons = window.get_all_by_role_and_label(Role::Button, "Export");
        buttons.last().unwrap().click();
        settle(&mut window);
        window.get_by_label_contains(cause);
        assert!(window.state().state.export.pending.is_empty() && !path.exists());
    }
}
