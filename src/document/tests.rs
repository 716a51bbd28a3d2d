use super::experiments::{Known, Picture};
use super::{Preset, library};
use crate::experiment::variation::Variation;
use crate::experiment::{Foreground, Progress};
use crate::export::formats;
use crate::export::sheet::Sheet;
use crate::host::disk;
use crate::host::threads::Cancel;
use crate::models::{self, testing};
use crate::sim::{Depiction, Focus, History, Run};
use proptest::prelude::*;
use std::path::Path;

const FROZEN: &str = include_str!("../../tests/frozen/preset-1.ron");
const AWKWARD: &str =
    "id=\"insectarium-preset\">\u{A0}=cmd() </text><script>\"x\" & 'é' \\ $(ls)\n\u{1}\u{FFFF}";

fn refusal(text: &str) -> String {
    Preset::from_ron(text).unwrap_err().to_string()
}

#[test]
fn every_built_in_preset_is_valid_titled_and_round_trips() {
    for model in models::all() {
        let id = model.info().id;
        assert_eq!(
            library::built_in(&format!("{id}/default")).unwrap().setup,
            Preset::new(model).setup
        );
        library::built_in(&format!("{id}/{}", model.info().opens_on)).unwrap();
        for name in library::names(id) {
            let preset = library::built_in(name).unwrap();
            preset.setup.check().unwrap();
            assert!(
                preset.setup.model.info().id == id
                    && !preset.title.is_empty()
                    && !preset.description.is_empty(),
                "{name}"
            );
            assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset));
        }
    }
}

#[test]
fn the_frozen_version_1_preset_opens_whole() {
    let preset = Preset::from_ron(FROZEN).unwrap();
    assert_eq!(
        (preset.title.as_str(), preset.description.as_str()),
        ("Café colony", "Every field of format 1.")
    );
    assert_eq!(
        preset.command(preset.setup.model.info().id, true),
        "insectarium sweep termite --set termites=60 --set silence=off --set duration=20 --edit 5:speed=0.75 --edit 8:drop_predator:1:0.5 \
         --edit 12:clear_predators --vary contact_gain=0.05:0.2:3:log --vary pursuit=off,on --runs 2 --seed 18446744073709551615"
    );
    let plan = preset.sweep.as_ref().unwrap();
    assert_eq!(
        (plan.show[0].key(), plan.against.as_ref().unwrap().key()),
        ("soldiers".to_owned(), "mean_hormone".to_owned())
    );
    assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset));
}

#[test]
fn presets_load_as_people_save_and_type_them() {
    let clean = Preset::from_ron(FROZEN);
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{FROZEN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let typed = FROZEN
        .replace("\"termites\": 60", "\"TERMITES\": /* many */ 6e1")
        .replace("\"termite\"", "\"Termite\"")
        .replace("model:", "Model :")
        .replace("\"off\",", "false,");
    for bytes in [
        format!("\u{FEFF}{}", FROZEN.replace('\n', "\r\n")).into_bytes(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, "\u{FEFF}"),
        utf16(u16::to_le_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(FROZEN).0.into_owned(),
        typed.into_bytes(),
        FROZEN.replace(": ", ":\u{A0}").replace("    ", "\u{202F}\u{200B}").into_bytes(),
        FROZEN
            .replace("60", "0x3C")
            .replace(": 20", ": +2_0")
            .replace("runs: 2", "runs: 2u64")
            .into_bytes(),
        FROZEN
            .replace("0.75", "0.75f32")
            .replace("18446744073709551615", "0xFFFF_FFFF_FFFF_FFFF")
            .into_bytes(),
        FROZEN
            .replace("sweep: (", "sweep: Some((")
            .replace("\"mean_hormone\")", "Some(\"mean_hormone\")))")
            .into_bytes(),
        FROZEN.replace("\n(", "\n#![enable(implicit_some)]\n(figure: None,").into_bytes(),
        [FROZEN.as_bytes(), b"// \xA0"].concat(),
        FROZEN.replace("\"termites\":", "termites:").replace("\n(", "\nPreset(").into_bytes(),
    ] {
        assert_eq!(Preset::from_ron(&crate::encoding::decode(&bytes).text), clean);
    }
}

#[test]
fn the_frozen_version_2_preset_opens_whole() {
    use super::framing::Framing;
    use crate::run::settings::{Pin, Replicates};
    let preset = Preset::from_ron(include_str!("../../tests/frozen/preset-2.ron")).unwrap();
    let mut pinned = crate::sim::Setup { seed: 5, ..testing::setup("gaze/default input_1=0.1") };
    pinned.add_edit(pinned.parse_edit("2:noise=0").unwrap()).unwrap();
    let mut expected = Framing {
        view: Some(Picture::Run),
        time: Some(6.0),
        plots: vec!["activities".to_owned(), "difference".to_owned()],
        dark: true,
        done: Some(4),
        ..Framing::default()
    };
    expected.settings.phase.bifurcation = Variation::parse(&pinned.values, "leak_1=0:1:9").ok();
    expected.settings.run = crate::run::settings::RunSettings {
        until: Some(20.0),
        between: 0.0,
        ensemble: Some(Replicates { runs: 50, seed: Some(3) }),
        selected: Some(0),
        look: 0,
        pinned: Some(Pin { setup: pinned, until: Some(10.0) }),
        claim: Some("figure-3".to_owned()),
    };
    assert_eq!(preset.framing, expected);
    assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset));
}

#[test]
fn a_stored_range_of_one_point_still_opens_with_a_warning() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, r#"(model: "gaze", sweep: (vary: ["leak_1=0:0.1:1"]))"#).unwrap();
    let opened = library::open_file(file.path()).unwrap();
    assert!(
        opened.preset.sweep.unwrap().rows() == 1 && opened.warnings[0].contains("leak_1=0:1:11")
    );
}

#[test]
fn a_title_in_a_code_page_is_detected_and_the_guess_is_reported() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, title) in [
        (GBK, "白蚁群体的实验"),
        (SHIFT_JIS, "シロアリの表示"),
        (WINDOWS_1251, "Колония термитов"),
        (WINDOWS_1252, "Größe à l'été"),
    ] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, encoding.encode(&format!("(model: \"gaze\", title: \"{title}\")")).0)
            .unwrap();
        let opened = library::open_file(file.path()).unwrap();
        assert!(
            opened.preset.title == title && opened.warnings[0].contains(encoding.name()),
            "{title}"
        );
    }
}

#[test]
fn data_that_cannot_take_their_name_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    let mut file = disk::Replacement::new(&path).unwrap();
    std::io::Write::write_all(&mut file, b"dear").unwrap();
    std::fs::create_dir(&path).unwrap();
    assert!(file.commit().unwrap_err().to_string().ends_with("rows.csv.rescued-1"));
    assert_eq!(std::fs::read(folder.path().join("rows.csv.rescued-1")).unwrap(), b"dear");
}

#[test]
fn a_bad_preset_is_refused_by_key_and_line() {
    for (parameters, expected) in [
        ("\"nosie\": 1", "line 3: unknown parameter `nosie`; the nearest is `noise`"),
        ("\"noise\": -1", "line 3: `noise` must be a number from 0 to 100, not -1"),
        (
            "\"noise\": NaN",
            "line 3: `noise` must be a number from 0 to 100: `NaN` is not a finite number",
        ),
        ("\"noise\": 1,\n\"Noise\": 2", "line 4: duplicate key: `noise` is given twice"),
        ("\"noise\" 1", "line 3: "),
    ] {
        let message = refusal(&format!("(\nmodel: \"gaze\",\nparameters: {{{parameters}}})"));
        assert!(message.starts_with(expected), "{message}");
    }
    assert!(refusal("(future: [1], version: 99)").contains("`version` 1 to 5, not 99"));
    for field in ["parameters", "sweep", "figure"] {
        assert!(refusal(&format!("(model: \"gaze\", {field}: Foo)")).ends_with("not `Foo`"));
    }
    assert!(refusal("(model: \"gaze\", seed: 1, seed: 2)").contains("`seed` is given twice"));
    assert!(
        refusal(&format!("(model: \"gaze\", edits: {})", "[".repeat(100_000)))
            .contains("nested too deeply")
    );
}

#[test]
fn sweep_levels_are_round_and_keep_their_ends() {
    let levels = |typed: &str| {
        let variation = Variation::parse(&testing::setup("termite/default").values, typed).unwrap();
        (0..variation.count()).map(|level| variation.value(level)).collect::<Vec<_>>()
    };
    assert_eq!(levels("set_point=-0.1:0.3:5"), [-0.1, 0.0, 0.1, 0.2, 0.3]);
    assert_eq!(levels("speed=0.001:1:4:log"), [0.001, 0.01, 0.1, 1.0]);
    assert_eq!(levels("predators=0:10:4"), [0.0, 3.0, 7.0, 10.0]);
}

#[test]
fn an_exported_figure_restores_its_run_and_keeps_a_title_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let preset = Preset {
        title: AWKWARD.to_owned(),
        description: AWKWARD.to_owned(),
        ..Preset::from_ron(FROZEN).unwrap()
    };
    let mut run = Run::start(&preset.setup).unwrap();
    let history = run.history(&Default::default()).unwrap();
    let Depiction { scene, plots, .. } =
        Depiction::new(&run, &run, &history, Focus::default(), &History::new(1));
    let sheet = Sheet::new(&preset, Some(scene), plots[..1].to_vec());
    for name in ["a figure é.svg", "b.PNG", "c.pdf"] {
        formats::save(&sheet, &folder.path().join(name)).unwrap();
        assert_eq!(library::open(&folder.path().join(name)).unwrap().preset, preset, "{name}");
    }
    let svg = sheet.typeset().svg;
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .all(|node| !node.has_tag_name("script"))
    );
    assert!(
        preset
            .command(preset.setup.model.info().id, true)
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || " -_=:.,".contains(c))
    );
}

#[test]
fn a_write_that_is_not_committed_or_not_allowed_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.ron");
    disk::write(&path, b"old").unwrap();
    let mut unfinished = disk::Replacement::new(&path).unwrap();
    std::io::Write::write_all(&mut unfinished, b"half").unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    drop(unfinished);
    let mut permissions = std::fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(disk::write(&path, b"new").unwrap_err().to_string().contains("read-only"));
    assert_eq!(
        (std::fs::read(&path).unwrap(), std::fs::read_dir(folder.path()).unwrap().count()),
        (b"old".to_vec(), 1)
    );
    assert!(
        library::open(Path::new("missing.ron"))
            .err()
            .unwrap()
            .to_string()
            .starts_with("missing.ron: cannot be read")
    );
}

proptest! {
    #![proptest_config(testing::seeded(2000))]

    #[test]
    fn any_text_loads_and_round_trips_or_is_refused_as_input(at in 0..FROZEN.len(), cut in 0..30usize, inserted in "[(){}\\[\\]\",:/*#r0-9e._ a-z−\\\\'-]{0,8}") {
        let bytes = [&FROZEN.as_bytes()[..at], inserted.as_bytes(), FROZEN.as_bytes().get(at + cut..).unwrap_or_default()].concat();
        match Preset::from_ron(&crate::encoding::decode(&bytes).text) {
            Ok(preset) => prop_assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset)),
            Err(error) => prop_assert!(matches!(error, crate::error::Error::Input(_))),
        }
    }
}

#[test]
fn the_size_limit_follows_the_version_however_that_is_written() {
    let padded =
        |head: &str| Preset::from_ron(&format!("({head}, model: \"gaze\"){}", " ".repeat(9 << 20)));
    assert!(padded("version :3").is_ok());
    assert!(
        padded("/* version: 3 */ version: 1").unwrap_err().to_string().contains("limit of 8 MB")
    );
}

const SCENE: &str = include_str!("../../tests/frozen/preset-4-scene.ron");

#[test]
fn the_frozen_scene_and_page_open_whole() {
    use super::page::{Labels, Page};
    use crate::figure::lens::{Camera, Ranges};
    let preset = Preset::from_ron(SCENE).unwrap();
    let framing = &preset.framing;
    let text = |text: &str| Some(text.to_owned());
    let labels = [(
        "activities".to_owned(),
        Labels { title: text("Ants"), x: text("time (h)"), y: text("") },
    )]
    .into();
    let width = Some(85.0);
    let text_size = Some(7.0);
    let note = "Two nests".to_owned();
    assert_eq!(
        framing.page,
        Page {
            width,
            text_size,
            has_letters: true,
            title: text(""),
            note,
            hides_footer: true,
            hides_fit_notes: false,
            labels
        }
    );
    assert_eq!(framing.camera, Camera { zoom: 2.5, pan: [0.1, -0.2] });
    assert_eq!(
        framing.ranges,
        Ranges {
            time: Some([1.0, 4.0]),
            own: [("activities".to_owned(), [None, Some([-5.0, 60.0])])].into()
        }
    );
    assert!(
        framing.speed == Some(f64::INFINITY)
            && framing.starred == ["noise"]
            && framing.shows_editor
    );
    assert!(
        framing.settings.phase.regimes.as_ref().unwrap().count() == 5
            && framing.settings.phase.laid_over == Some(3)
    );
    assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset));
}

#[test]
fn a_wrong_scene_or_page_is_refused_with_its_line() {
    for (right, wrong, message) in [
        ("\"fastest\"", "0", "line 11: `speed` must be above 0"),
        ("[\"noise\"]", "[\"nose\"]", "line 12: unknown"),
        ("arena: 2.5", "arena: 0", "line 15: the arena's zoom"),
        ("[1, 4]", "[4, 1]", "line 17: a range must go"),
        ("[-5, 60]", "[60]", "line 19: expected two numbers"),
        ("text_size: 7", "text_size: 30", "line 22: text of 30 points needs a width"),
    ] {
        let refusal = Preset::from_ron(&SCENE.replace(right, wrong)).unwrap_err().to_string();
        assert!(refusal.starts_with(message), "{refusal}");
    }
}

#[cfg(feature = "gui")]
#[test]
fn the_frozen_version_5_preset_and_talk_open_whole() {
    use super::framing::Panes;
    use super::talk::Talk;
    const PRESET: &str = include_str!("../../tests/frozen/preset-5.ron");
    let preset = Preset::from_ron(PRESET).unwrap();
    let framing = &preset.framing;
    assert_eq!(
        (framing.settings.run.between, framing.panes, framing.plays),
        (0.25, Panes::AllPlots, true)
    );
    assert_eq!(framing.kept, Some(vec!["x".to_owned()]));
    assert!(framing.page.hides_fit_notes);
    assert_eq!(framing.applies, Some(crate::sim::staging::Applies::FromNow));
    let data = preset.data.as_ref().unwrap();
    assert!(data.skips_hidden && data.table.hidden.iter().eq(&[3, 4]));
    assert_eq!(Preset::from_ron(&preset.to_ron()), Ok(preset));
    assert!(refusal(&PRESET.replace("0.25", "1")).contains("line 17: `between`"));

    let talk = Talk::from_ron(include_str!("../../tests/frozen/talk-5.talk")).unwrap();
    let framing = &talk.slides[1].framing;
    assert_eq!((framing.panes, &framing.kept), (Panes::Results, &Some(Vec::new())));
    assert!(talk.to_ron().contains("(\n    version: 5,"));
    assert_eq!(Talk::from_ron(&talk.to_ron()), Ok(talk));
}

#[test]
fn the_axes_of_a_misfit_map_travel_to_a_worker_apart_from_the_data() {
    let (example, _) = library::FIT_EXAMPLES[0];
    let mut preset = library::built_in(example).unwrap();
    preset.framing.axes = Some(["a", "b"].map(str::to_owned));
    let bytes = postcard::to_allocvec(&preset).unwrap();
    assert_eq!(postcard::from_bytes::<Preset>(&bytes).unwrap(), preset);
}

#[test]
fn a_figure_with_nothing_left_to_write_opens_again() {
    let mut preset = library::built_in("gaze/default").unwrap();
    preset.framing.starred = vec!["typed_away".to_owned()];
    let read = Preset::from_ron(&preset.to_ron()).unwrap();
    assert!(read.framing.is_plain() && read.setup == preset.setup);

    let error = Preset::from_ron(r#"(model: "gaze", figure: (1, 2))"#).unwrap_err();
    assert!(error.to_string().contains("found a sequence"), "{error}");
}

/// A small preset for each picture, with the total that its progress should count up to.
fn preset_for(picture: Picture) -> (Preset, Option<u64>) {
    let (fields, total) = match picture {
        Picture::Run => (r#"model: "gaze", figure: (runs: 30)"#, Some(30)),
        Picture::Arena | Picture::Phase => (r#"model: "gaze""#, None),
        Picture::Sweep => (r#"model: "gaze", sweep: (vary: ["noise=0:1:3"], runs: 4)"#, Some(12)),
        Picture::Sensitivity => (
            r#"model: "gaze", sweep: (vary: ["noise=0:1:2"], runs: 42, layout: "sobol")"#,
            Some(40),
        ),
        Picture::Measures => (r#"model: "termite", parameters: {"duration": 2}"#, None),
        Picture::Evolution => (r#"model: "moth-network", figure: (done: 2)"#, Some(2)),
        Picture::Data | Picture::Profiles | Picture::Rivals => {
            let mut preset = library::built_in(library::FIT_EXAMPLES[0].0).unwrap();
            let cancel = Cancel::default();
            let fitted = Foreground::quiet(&cancel).perform(&preset.problem().unwrap()).unwrap();
            preset.take_fit(&fitted).unwrap();
            let rival = preset.saved_fit_as_rival(&cancel).unwrap();
            preset.data.as_mut().unwrap().add_rival(rival);
            preset.framing.view = Some(picture);
            return (preset, None);
        }
    };
    let mut preset = Preset::from_ron(&format!("({fields})")).unwrap();
    preset.framing.view = Some(picture);
    (preset, total)
}

#[test]
fn every_picture_has_an_outcome_and_counts_its_work_and_can_be_cancelled() {
    for &picture in <Picture as clap::ValueEnum>::value_variants() {
        let (preset, total) = preset_for(picture);
        let cancel = Cancel::default();
        let last = std::cell::Cell::new(None);
        let progress = &|progress: Progress| last.set(Some([progress.done, progress.total]));
        let context = Foreground { cancel: &cancel, progress };

        let outcome = preset.figure(Known::default()).outcome(&context).unwrap();
        assert_eq!(outcome.scene.is_some(), picture.info().shows_run, "{picture:?}");
        assert_eq!(outcome.plots.is_empty(), picture == Picture::Arena, "{picture:?}");
        if let Some(total) = total {
            assert_eq!(last.get(), Some([total, total]), "{picture:?}");
        }

        cancel.cancel();
        let cancelled = preset.figure(Known::default()).outcome(&context);
        assert_eq!(cancelled.err(), Some(crate::error::Error::Cancelled), "{picture:?}");
    }
}
