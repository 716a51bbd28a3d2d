//! Saving, restoring and listing work.

use super::*;

#[test]
fn a_live_edit_is_saved_and_reopened_after_switching_model() {
    let home = tempfile::tempdir().unwrap();
    let (mut window, path) = (launch(home.path(), None), home.path().join("my café.ron"));
    ask(&mut window, Intent::Run(Command::Seek(30.0)));
    type_into(&mut window, "Set point value", "0.45");
    let edited = window.state().state.document.for_export();
    assert_eq!(edited.setup.edits.iter().map(ToString::to_string).collect::<Vec<_>>(), ["30:set_point=0.45"]);
    window.key_press_modifiers(Modifiers::COMMAND, Key::S);
    window.run_steps(3);
    click(&mut window, "Save somewhere else…");
    type_into(&mut window, "File path", path.to_str().unwrap());
    assert!(!window.state().state.document.is_edited());

    click(&mut window, "Model");
    click(&mut window, "Open Honeybee nectar report");
    assert_eq!(window.state().state.document.info().id, "bee");
    ask(&mut window, Intent::Open("termite".into()));
    click(&mut window, "Preset");
    wait_for_label(&mut window, "The colony (changed)");
    click(&mut window, "The colony (changed)");
    assert_eq!(*window.state().state.document.preset(), edited);

    std::fs::write(&path, "(model: \"termite\",\nparameters: {\"sped\": 1})").unwrap();
    ask(&mut window, Intent::Open(path));
    assert!(
        window
            .state()
            .state
            .messages
            .error
            .as_ref()
            .is_some_and(|error| error.text.contains("line 2") && error.text.contains("“speed”"))
    );
    assert_eq!(*window.state().state.document.preset(), edited);
}

#[test]
fn unsaved_work_comes_back_and_is_kept_as_a_draft_when_replaced() {
    let home = tempfile::tempdir().unwrap();
    let (mut first, mut second) = (launch(home.path(), Some("pratt")), launch(home.path(), Some("bee")));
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
    let mut expected = serde_json::from_str::<serde_json::Value>(FROZEN).unwrap()["workspace"].take();
    expected["site"] = "".into();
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
            std::fs::read_to_string(home.path().join(format!("state-set-aside-{number}.json"))).unwrap(),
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
    let (mut window, path, preset) =
        (launch(home.path(), None), home.path().join("a.ron"), library::built_in("bee/text-5").unwrap());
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
    assert!(window.state().state.messages.error.is_none() && !window.state().state.document.is_edited());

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
    let (path, preset) = (home.path().join("mine-1.ron"), library::built_in("pratt/default").unwrap());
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
    std::fs::write(home.path().join("presets/b.ron"), "(model: \"gaze\", title: \"Of another model\")").unwrap();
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
    assert_eq!(serde_json::to_value(layouts).unwrap(), serde_json::from_str::<serde_json::Value>(FROZEN).unwrap());
}

#[test]
fn the_frozen_version_2_state_opens_with_its_table() {
    const TABLE: &str = include_str!("../../../../tests/frozen/preset-3-data.ron");
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("state.json"), include_str!("../../../../tests/frozen/state-2.json")).unwrap();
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
