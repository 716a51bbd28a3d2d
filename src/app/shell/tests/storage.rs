//! Saving, restoring and listing work.

use super::*;

#[test]
fn a_live_edit_is_saved_and_reopened_after_switching_model() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    let path = home.path().join("my café.ron");
    ask(&mut window, Intent::Run(Command::Seek(30.0)));
    type_into(&mut window, "Set point value", "0.45");
    let edited = window.state().state.document.for_export();
    assert_eq!(
        edited.setup.edits.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["30:set_point=0.45"]
    );
    window.key_press_modifiers(Modifiers::COMMAND, Key::S);
    window.run_steps(3);
    click(&mut window, "Save somewhere else…");
    type_into(&mut window, "File path", path.to_str().unwrap());
    assert!(!window.state().state.document.is_edited());

    click(&mut window, "Model");
    type_into(&mut window, "Search by insect, question or author", "honeybee");
    click(&mut window, "Open Judging nectar");
    assert_eq!(window.state().state.document.info().id, "bee");
    ask(&mut window, Intent::Open("termite".into()));
    click(&mut window, "Preset");
    wait_for_label(&mut window, "The colony (changed)");
    click(&mut window, "The colony (changed)");
    assert_eq!(*window.state().state.document.preset(), edited);

    std::fs::write(&path, "(model: \"termite\",\nparameters: {\"sped\": 1})").unwrap();
    ask(&mut window, Intent::Open(path));
    assert!(error_says(&window, "line 2") && error_says(&window, "“speed”"));
    assert_eq!(*window.state().state.document.preset(), edited);
}

#[test]
fn unsaved_work_comes_back_and_is_kept_as_a_draft_when_replaced() {
    let home = tempfile::tempdir().unwrap();
    let mut first = launch(home.path(), Some("pratt"));
    let mut second = launch(home.path(), Some("bee"));
    type_into(&mut first, "Noise value", "0.31");
    type_into(&mut second, "Quality value", "9");
    drop(first);
    click(&mut second, "Guide");
    drop(second);
    let mut window = launch(home.path(), None);
    assert!(
        value(&window, "quality") == 9.0
            && window.state().state.document.is_edited()
            && window.state().state.workspace.side_panel == SidePanel::Guide
    );
    ask(&mut window, Intent::Open("gaze".into()));
    let drafts: Vec<_> = presets_in(&home.path().join("drafts"))
        .iter()
        .map(|path| library::open(path).unwrap().preset.setup.values)
        .collect();
    assert!(
        drafts.iter().any(|values| values.find("quality") == Some(9.0))
            && drafts.iter().any(|values| values.find("noise") == Some(0.31))
    );
}

#[test]
fn the_frozen_version_1_state_opens_whole_and_a_damaged_one_is_set_aside() {
    const FROZEN: &str = include_str!("../../../../tests/frozen/state-1.json");
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("state.json"), FROZEN).unwrap();
    let restored = Restored::read(Home(home.path().to_owned()));
    let document = restored.document.unwrap();
    assert_eq!(
        (document.preset.command("gaze", false).as_str(), document.is_edited()),
        ("insectarium run gaze --set noise=0.25 --seed 9", true)
    );
    assert_eq!(document.path.as_deref(), Some(Path::new("mine.ron")));
    let mut expected =
        serde_json::from_str::<serde_json::Value>(FROZEN).unwrap()["workspace"].take();
    expected["site"] = "".into();
    expected["talk"] = serde_json::Value::Null;
    expected["lesson"] = serde_json::Value::Null;

    assert_eq!(serde_json::to_value(restored.workspace).unwrap(), expected);

    for (number, damaged) in
        [(1, FROZEN[..100].to_owned()), (2, FROZEN.replacen("\"version\": 1", "\"version\": 3", 1))]
    {
        std::fs::write(home.path().join("state.json"), &damaged).unwrap();
        assert!(
            launch(home.path(), None)
                .state()
                .state
                .messages
                .error
                .as_ref()
                .is_some_and(|error| error.text.contains("could not be restored"))
        );
        assert_eq!(
            std::fs::read_to_string(home.path().join(format!("state-set-aside-{number}.json")))
                .unwrap(),
            damaged
        );
    }
}

#[test]
fn a_dropped_file_opens() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);

    impl eframe::egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|cause| cause.to_string())
        }
    }

    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), None);
    let path = home.path().join("a.ron");
    let preset = library::built_in("bee/text-5").unwrap();
    preset.save(&path).unwrap();
    window.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
    settle(&mut window);
    assert_eq!(*window.state().state.document.preset(), preset);
}

#[test]
fn a_value_still_being_typed_is_saved_and_undo_disarms_another_models_tool() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("a.ron");
    library::built_in("pratt/default").unwrap().save(&path).unwrap();
    let mut window = launch(home.path(), path.to_str());
    ask(&mut window, Intent::Open("termite".into()));
    click(&mut window, "Add a predator");
    ask(&mut window, Intent::Undo);
    click(&mut window, "Arena view");
    assert!(
        window.state().state.messages.error.is_none() && !window.state().state.document.is_edited()
    );

    window.get_by_label("Noise value").focus();
    window.run_steps(2);
    window.get_by_label("Noise value").type_text("0.125");
    window.run_steps(2);
    window.key_press_modifiers(Modifiers::COMMAND, Key::S);
    settle(&mut window);
    assert_eq!(library::open(&path).unwrap().preset.setup.values.get("noise"), 0.125);
}

#[test]
fn save_as_offers_a_new_name_and_asks_before_it_replaces() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("mine-1.ron");
    let preset = library::built_in("pratt/default").unwrap();
    preset.save(&path).unwrap();
    let mut window = launch(home.path(), path.to_str());
    ask(&mut window, Intent::Ask(Question::SaveAs));
    type_into(&mut window, "Name", "Mine 1");
    assert_eq!(library::open(&path).unwrap().preset, preset);

    let second = home.path().join("mine-1-2.ron");
    ask(&mut window, Intent::Ask(Question::SaveAs));
    window.get_by_role_and_label(Role::TextInput, "Name").type_text("A third");
    click(&mut window, "Save somewhere else…");
    type_into(&mut window, "File path", second.to_str().unwrap());
    assert_eq!(library::open(&second).unwrap().preset.title, "Mine 1");
    click(&mut window, "Replace");
    assert_eq!(library::open(&second).unwrap().preset.title, "A third");
}

#[test]
fn a_preset_is_renamed_duplicated_deleted_and_brought_back_whole() {
    const TEXT: &str = "// Mine.\n(model: \"bee\", title: \"First\")";
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("presets/a.ron");
    std::fs::create_dir(home.path().join("presets")).unwrap();
    std::fs::write(&path, TEXT).unwrap();
    std::fs::write(
        home.path().join("presets/b.ron"),
        "(model: \"gaze\", title: \"Of another model\")",
    )
    .unwrap();
    let mut window = launch(home.path(), path.to_str());
    click(&mut window, "Preset");
    wait_for_label(&mut window, "Rename First");
    assert!(window.query_by_label("Of another model").is_none());
    click(&mut window, "Rename First");
    type_into(&mut window, "New name", "Second");
    assert_eq!(window.state().state.document.preset().title, "Second");
    wait_for_label(&mut window, "Duplicate Second");
    click(&mut window, "Duplicate Second");
    wait_for_label(&mut window, "Second (copy)");
    click(&mut window, "Delete Second");
    wait_for_label(&mut window, "Restore Second");
    assert!(!path.exists());
    click(&mut window, "Undo");
    assert_eq!(std::fs::read_to_string(path).unwrap(), TEXT.replace("First", "Second"));
}

#[test]
fn the_frozen_version_1_layouts_open_whole() {
    const FROZEN: &str = include_str!("../../../../tests/frozen/layouts-1.json");
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("layouts.json"), FROZEN).unwrap();
    let layouts = Restored::read(Home(home.path().to_owned())).layouts;
    let mut expected: serde_json::Value = serde_json::from_str(FROZEN).unwrap();
    expected["models"]["termite"]["is_introduced"] = false.into();
    assert_eq!(serde_json::to_value(layouts).unwrap(), expected);
}

#[test]
fn the_frozen_version_2_state_opens_with_its_table() {
    const TABLE: &str = include_str!("../../../../tests/frozen/preset-3-data.ron");
    let home = tempfile::tempdir().unwrap();
    std::fs::write(
        home.path().join("state.json"),
        include_str!("../../../../tests/frozen/state-2.json"),
    )
    .unwrap();
    std::fs::create_dir(home.path().join("tables")).unwrap();
    std::fs::write(home.path().join("tables/5d1f0c27a9be4403.ron"), TABLE).unwrap();
    let document = Restored::read(Home(home.path().to_owned())).document.unwrap();
    assert_eq!(document.file_text.as_deref(), Some("x'=("));
    for (preset, seed) in [(document.preset, 9), (document.saved, 1)] {
        let data = preset.data.as_ref().unwrap();
        assert_eq!((preset.setup.seed, data.filter.as_str()), (seed, "nest==old"));
        assert_eq!(data.table, Preset::from_ron(TABLE).unwrap().data.unwrap().table);
    }
}

fn open_own_preset(home: &Path) -> (Window, std::path::PathBuf) {
    let path = home.join("presets/mine.ron");
    std::fs::create_dir(home.join("presets")).unwrap();
    std::fs::write(&path, "(model: \"bee\", title: \"Mine\")").unwrap();
    (launch(home, path.to_str()), path)
}

#[test]
fn undo_restores_a_preset_that_was_just_deleted_and_never_shows_a_deleted_one_as_saved() {
    let home = tempfile::tempdir().unwrap();
    let (mut window, path) = open_own_preset(home.path());
    let delete =
        Intent::ChangeLibrary(crate::app::state::user_library::Change::Delete(path.clone()));
    ask(&mut window, delete.clone());
    assert!(window.state().state.document.is_edited() && !path.exists());
    ask(&mut window, Intent::Undo);
    assert!(
        !window.state().state.document.is_edited()
            && window.state().state.document.now.path.as_ref() == Some(&path)
    );
    assert!(path.exists());

    ask(&mut window, delete);
    ask(&mut window, Intent::Open("gaze".into()));
    ask(&mut window, Intent::Undo);
    let document = &window.state().state.document;
    assert!(document.preset().title == "Mine" && document.is_edited() && !path.exists());
    assert!(presets_in(&home.path().join("drafts")).is_empty());
}

#[test]
fn a_reopened_draft_is_edited_and_is_saved_to_its_own_file_with_no_twin() {
    let home = tempfile::tempdir().unwrap();
    let (mut window, path) = open_own_preset(home.path());
    let drafts = || presets_in(&home.path().join("drafts"));
    type_into(&mut window, "Quality value", "9");
    for _ in 0..2 {
        ask(&mut window, Intent::Open("gaze".into()));
        assert_eq!(drafts().len(), 1);
        ask(&mut window, Intent::Open(drafts().remove(0)));
        assert!(window.state().state.document.is_edited());
    }
    ask(&mut window, Intent::Save);
    assert!(drafts().is_empty() && presets_in(&home.path().join("presets")) == [path.clone()]);
    assert!(
        library::open(&path).unwrap().preset.setup.values.get("quality") == 9.0
            && !window.state().state.document.is_edited()
    );
}

#[test]
fn a_draft_of_a_built_in_preset_is_not_saved_under_its_title() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze/figure-4"));
    type_into(&mut window, "Noise value", "0.3");
    ask(&mut window, Intent::Open("bee".into()));
    ask(&mut window, Intent::Open(presets_in(&home.path().join("drafts")).remove(0)));
    assert!(window.state().state.document.for_export().title.ends_with("(changed)"));
}

#[test]
fn the_oldest_of_many_drafts_can_be_deleted() {
    let home = tempfile::tempdir().unwrap();
    std::fs::create_dir(home.path().join("drafts")).unwrap();
    for seed in 0..25 {
        std::fs::write(
            home.path().join(format!("drafts/{seed}.ron")),
            format!("(model: \"bee\", seed: {seed})"),
        )
        .unwrap();
    }
    let mut window = launch(home.path(), Some("bee"));
    click(&mut window, "Preset");
    wait_for_label(&mut window, "DRAFTS, NEWEST FIRST");
    assert_eq!(window.query_all_by_label_contains("Delete Honeybee").count(), 25);
}

#[test]
fn the_frozen_state_with_a_pinned_run_opens_whole() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(
        home.path().join("state.json"),
        include_str!("../../../../tests/frozen/state-1-pinned.json"),
    )
    .unwrap();
    let Restored { document, pinned, .. } = Restored::read(Home(home.path().to_owned()));
    let pinned = pinned.unwrap();
    assert_eq!(
        (document.unwrap().preset.setup.edits.len(), pinned.setup.edits.len(), pinned.until),
        (1, 0, Some(9.65))
    );
}

#[test]
fn a_pinned_run_is_stored_with_no_need_to_close() {
    let home = tempfile::tempdir().unwrap();
    let mut window = launch(home.path(), Some("gaze"));
    click(&mut window, "Pin");
    type_into(&mut window, "Noise value", "0.3");
    let stored = || Restored::read(Home(home.path().to_owned()));
    wait(&mut window, |_| stored().document.is_some_and(|document| document.is_edited()));
    assert_eq!(stored().pinned.unwrap().setup, library::built_in("gaze/figure-4").unwrap().setup);
}

#[test]
fn a_draft_that_is_kept_under_another_name_is_no_longer_saved_over_its_origin() {
    let home = tempfile::tempdir().unwrap();
    let (mut window, path) = open_own_preset(home.path());
    type_into(&mut window, "Quality value", "9");
    ask(&mut window, Intent::Open("gaze".into()));
    let source = presets_in(&home.path().join("drafts")).remove(0);
    ask(&mut window, Intent::Open(source.clone()));
    ask(
        &mut window,
        Intent::ChangeLibrary(crate::app::state::user_library::Change::Copy {
            source,
            title: "Kept".to_owned(),
        }),
    );
    ask(&mut window, Intent::Save);
    let quality = |path: &Path| library::open(path).unwrap().preset.setup.values.get("quality");
    assert_eq!([quality(&path), quality(&home.path().join("presets/kept.ron"))], [16.0, 9.0]);
}
