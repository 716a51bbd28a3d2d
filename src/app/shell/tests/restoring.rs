//! A link, a slide, a saved scene, a figure and a relaunch all bring back what was shown.

use super::figures::{export, redrawn};
use super::links::copied;
use super::*;
use crate::app::intents::TalkIntent;
use crate::app::state::layouts::Pane;
use crate::figure::{Plot, Scene};
use egui_kittest::kittest::NodeT;

/// What a user would compare.
#[derive(Debug, PartialEq)]
struct Seen {
    /// The plots' titles and the arena's name, in their order.
    panes: Vec<String>,
    time: f64,
    speed: f64,
    starred: Vec<String>,
    scene: Scene,
    plots: Vec<Plot>,
}

fn seen(window: &Window) -> Seen {
    let state = &window.state().state;
    let panes =
        window.query_all_by_label_contains("Plot: ").chain(window.query_by_label("Arena view"));
    Seen {
        panes: panes.filter_map(|node| node.accesskit_node().label()).collect(),
        time: state.playback.snapshot.depiction.time,
        speed: state.playback.speed,
        starred: state.starred().to_vec(),
        scene: state.playback.snapshot.depiction.scene.clone(),
        plots: state.plots.clone(),
    }
}

/// Someone else's window, with a layout of its own that must not show through.
fn other_window(home: &Path) -> Window {
    let mut window = launch(home, Some("termite"));
    ask(&mut window, Intent::Stage(vec!["hormone".to_owned()]));
    ask(&mut window, Intent::ToggleStar("speed".to_owned()));
    window
}

fn assert_comes_back_every_way(arrange: impl FnOnce(&mut Window)) {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    ask(&mut window, Intent::Dismiss(crate::app::intents::Message::Invitation));
    ask(&mut window, Intent::Run(Command::Seek(12.0)));
    arrange(&mut window);
    let shown = seen(&window);

    let link = copied(&mut window, Intent::CopyLink);
    let figure = home.path().join("figure.svg");
    export(&mut window, &figure);
    assert!(redrawn(&figure) == std::fs::read_to_string(&figure).unwrap());
    ask(&mut window, Intent::Talk(TalkIntent::Capture(None)));
    let talk = window.state().state.workspace.talk.clone().unwrap();

    let elsewhere = tempfile::tempdir().unwrap();
    let mut other = other_window(elsewhere.path());
    for (way, source) in [("link", link.into()), ("figure", figure), ("slide", talk)] {
        ask(&mut other, Intent::Open("bee".into()));
        ask(&mut other, Intent::Open(source));
        other.state_mut().state.lecture.shows_panel = false;
        settle(&mut other);
        let found = seen(&other);
        assert_eq!((&found.panes, found.time), (&shown.panes, shown.time), "{way}");
        assert!(found == shown, "{way}");
    }

    drop(window);
    assert!(seen(&launch(home.path(), None)) == shown, "relaunch");
}

#[test]
fn the_models_own_stage_comes_back_whatever_the_readers_layout() {
    assert_comes_back_every_way(|_| {});
}

#[test]
fn the_plots_chosen_with_keep_come_back() {
    assert_comes_back_every_way(|window| {
        let last = window.state().state.plots.last().unwrap().id.clone();
        ask(window, Intent::Stage(vec![last]));
    });
}

#[test]
fn the_layout_of_all_plots_comes_back() {
    assert_comes_back_every_way(|window| click(window, "All plots"));
}

#[test]
fn the_results_come_back_filling_the_window() {
    assert_comes_back_every_way(|window| ask(window, Intent::Enlarge(Some(Pane::Results))));
}

#[test]
fn a_pause_between_two_steps_comes_back() {
    assert_comes_back_every_way(|window| {
        ask(window, Intent::Run(Command::Speed(0.01)));
        window.state_mut().state.playback.play();
        wait(window, |state| state.playback.snapshot.between > 0.0);
        settle(window);
        let snapshot = &window.state().state.playback.snapshot;
        assert!(snapshot.depiction.time > snapshot.time);
    });
}

/// The figure of the view in front, as an export would store it.
fn figure_of(window: &mut Window) -> Preset {
    crate::document::link::read(&copied(window, Intent::CopyLink)).unwrap().0
}

#[test]
fn the_phase_view_keeps_its_range_and_overlays_over_a_relaunch_even_from_behind() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("pratt"));
    click(&mut window, "Phase & bifurcations");
    let usual = figure_of(&mut window);
    let parameter = &usual.framing.settings.phase.bifurcation.as_ref().unwrap().parameter.label;
    type_into(&mut window, &format!("{parameter} to"), "0.7");
    click(&mut window, "Show where runs end");
    let shown = figure_of(&mut window);
    assert!(
        shown.framing.settings.phase.bifurcation != usual.framing.settings.phase.bifurcation
            && shown.framing.settings.phase.laid_over.is_some()
    );
    ask(&mut window, Intent::Show("run"));
    drop(window);

    let mut window = launch(home.path(), None);
    click(&mut window, "Phase & bifurcations");
    assert_eq!(figure_of(&mut window), shown);
}

#[test]
fn an_ensemble_keeps_its_size_and_seed_over_a_relaunch_while_a_replicate_is_open() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    let seed = window.state().state.document.setup().seed;
    ask(&mut window, Intent::ToggleEnsemble);
    ask(&mut window, Intent::EnsembleSize(70));
    ask(&mut window, Intent::VisitReplicate(99));
    drop(window);

    let window = launch(home.path(), None);
    let state = &window.state().state;
    assert_eq!(
        (state.document.setup().seed, state.ensemble.setup.seed, state.runs),
        (99, seed, 70)
    );
    assert!(!state.has_scene());
}

#[test]
fn the_frozen_state_with_its_views_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(
        home.path().join("state.json"),
        include_str!("../../../../tests/frozen/state-1-views.json"),
    )
    .unwrap();
    let mut window = launch(home.path(), None);
    let state = &window.state().state;
    assert_eq!((state.playback.snapshot.time, state.runs, state.ensemble.setup.seed), (2.0, 30, 4));
    assert!(state.viewing.shows_all_plots && state.lecture.shows_panel);
    let framing = figure_of(&mut window).framing;
    assert_eq!(
        (
            framing.settings.phase.bifurcation.unwrap().to_string().as_str(),
            framing.settings.phase.laid_over
        ),
        ("noise=0:0.5:241", Some(10))
    );
}

#[test]
fn a_plot_that_is_kept_and_dropped_again_needs_no_newer_format() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    click(&mut window, "All plots");
    click(&mut window, "Keep Global feedback beside the arena");
    click(&mut window, "Stop keeping Global feedback beside the arena");
    click(&mut window, "All plots");
    assert!(figure_of(&mut window).to_ron().contains("version: 2,"));
}

#[test]
fn arranging_someone_elses_link_leaves_the_readers_layout_alone() {
    let homes = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let link = copied(&mut launch(homes[0].path(), Some("termite")), Intent::CopyLink);
    let mut window = other_window(homes[1].path());
    let own = window.state().state.layout().clone();
    ask(&mut window, Intent::Open(link.into()));
    ask(&mut window, Intent::ToggleStar("set_point".to_owned()));
    ask(&mut window, Intent::Stage(vec!["castes".to_owned()]));
    let state = &window.state().state;
    assert!(state.starred() == ["set_point"] && *state.layout() == own);
}

#[test]
fn all_plots_are_presented_only_from_a_slide_which_plays_if_its_run_was_playing() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("termite"));
    click(&mut window, "All plots");
    window.state_mut().state.playback.play();
    ask(&mut window, Intent::Talk(TalkIntent::Capture(None)));
    press(&mut window, Key::F5);
    window.get_by_label("Arena view");

    window.state_mut().intents.push(Intent::Talk(TalkIntent::Show(0)));
    wait(&mut window, |state| state.playback.snapshot.time > 0.0);
    assert!(window.query_by_label("Arena view").is_none() && window.state().state.playback.playing);
}
