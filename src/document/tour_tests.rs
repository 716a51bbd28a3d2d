//! The shipped tours, and the answers that students give.

use super::answer_files::AnswerFiles;
use super::answers::{Answers, Class};
use super::library::TOURS;
use super::talk::Talk;
use super::{Preset, library};
use crate::diagnostic::Sink;
use crate::ensemble::replicates;
use crate::export::csv_rows::class_table;
use crate::host::threads::{Cancel, all_cores};
use crate::sim::quantity::Measure;

/// For each slide that has a goal, settings of its sliders that reach it.
const SOLUTIONS: [(&str, &str); 9] = [
    ("A mind already made up", "start_2=0.5"),
    ("Looking harder", "gaze_end=14.0"),
    ("Setting the share", "set_point=0.6"),
    ("Erasing the memory", "inhibitor=on"),
    ("Room to recover", "density=1e-5"),
    ("Longer turns", "fatigue_gain=1.5"),
    ("Earning a dance", "quantity=14 quality=16 stimulus_length=700"),
    ("A tipping point", "follow=4"),
    ("A quiet day", "fade=0.1"),
];

fn tours() -> impl Iterator<Item = Talk> {
    TOURS.into_iter().map(|(name, _)| Talk::open(name.as_ref()).unwrap())
}

fn open_class(sources: &[std::path::PathBuf]) -> crate::error::Result<Class> {
    Class::read(AnswerFiles::find(sources))
}

fn result_of_each_run(slide: &Preset, key: &str, runs: u64) -> Vec<f64> {
    let measure = Measure::find(&slide.setup.model.info().results, key).unwrap();
    let results =
        replicates::results(&slide.setup, runs, all_cores(), &Cancel::default(), &Sink::default())
            .unwrap();
    results.iter().map(|own| measure.of(own).expect(&slide.title)).collect()
}

fn result(slide: &Preset) -> f64 {
    let runs = slide.lesson.runs.unwrap_or(1);
    result_of_each_run(slide, &slide.lesson.result, runs).iter().sum::<f64>() / runs as f64
}

#[test]
fn each_goal_can_be_reached_with_its_sliders_and_is_not_met_at_the_start() {
    let with_goals = Vec::from_iter(
        tours().flat_map(|tour| tour.slides).filter(|slide| !slide.lesson.goal.is_empty()),
    );
    assert_eq!(with_goals.len(), SOLUTIONS.len());
    for mut slide in with_goals {
        let title = slide.title.clone();
        assert!(!slide.lesson.is_met_by(result(&slide)), "{title} is met at the start");
        let (_, settings) = SOLUTIONS.iter().find(|(own, _)| *own == title).expect(&title);
        for setting in settings.split(' ') {
            let (parameter, value) = slide.setup.values.parse_setting(setting).unwrap();
            let [low, high] = parameter.slider;
            let is_shown = slide.framing.starred.iter().any(|own| *own == *parameter.key);
            assert!(is_shown && (low..=high).contains(&value), "{title}: {setting}");
            slide.setup.values.set(&parameter.key, value).unwrap();
        }
        assert!(slide.lesson.is_met_by(result(&slide)), "{title}: {}", result(&slide));
    }
}

#[test]
fn what_a_tour_says_of_an_outcome_is_what_the_model_gives() {
    let expected = [
        ("Two pools in a tug of war", 0.45, 0.55),
        ("A brief look", 0.8, 0.95),
        ("Without the tug of war", 0.45, 0.57),
        ("Without touch", 0.0, 0.0),
        ("An attack", 43.0, 56.0),
        ("If the soldiers kept in touch", 24.0, 35.0),
        ("A cricket remembers defeat", 1800.0, 2400.0),
        ("Who wins?", 0.8, 1.0),
        ("If defeat left no mark", 0.25, 0.3),
        ("A brain that never tires", 1.0, 1.0),
        ("In a thicker plume", 0.5, 1.18),
        ("Plenty of thin nectar", 0.0, 0.0),
        ("The program as printed", 49.0, 49.0),
        ("A smaller step", 0.0, 0.0),
        ("Two antennae", 8.0, f64::MAX),
        ("A fork with equal branches", 0.85, 1.0),
        ("The shorter way", 0.7, 0.95),
    ];
    let slides = Vec::from_iter(tours().flat_map(|tour| tour.slides));
    for (title, low, high) in expected {
        let found = result(slides.iter().find(|slide| slide.title == title).expect(title));
        assert!((low..=high).contains(&found), "{title}: {found}");
    }
}

#[test]
fn either_of_two_equal_branches_wins_about_half_the_time() {
    const RUNS: u64 = 200;
    let mut slides = tours().flat_map(|tour| tour.slides);
    let fork = slides.find(|slide| slide.title == "A fork with equal branches").unwrap();
    let shares = result_of_each_run(&fork, "share", RUNS);
    let wins = shares.iter().filter(|&&share| share > 0.5).count();

    assert!((0.4..=0.6).contains(&(wins as f64 / RUNS as f64)), "{wins}");
    let told = format!("In {RUNS} runs, the upper branch won {wins} ");
    assert!(fork.lesson.outcome.contains(&told), "{told}");
}

#[test]
fn a_tour_travels_whole_in_a_file_and_in_a_link_that_mail_does_not_cut() {
    for tour in tours() {
        assert_eq!(Talk::from_ron(&tour.to_ron()).as_ref(), Ok(&tour));
        let link = tour.link(None).unwrap();
        assert!(link.warning.is_none() && library::is_talk(link.text.as_ref()));
        assert_eq!(Talk::open(link.text.as_ref()), Ok(tour));
    }
}

#[test]
fn talks_of_one_title_do_not_share_answers_and_a_link_cannot_ask_for_endless_work() {
    let talk =
        |lesson: &str| Talk::from_ron(&format!("(slides: [(model: \"bee\", lesson: ({lesson}))])"));
    let [why, how] =
        ["question: \"Why?\"", "question: \"How?\""].map(|own| talk(own).unwrap().answer_sheet());
    assert!(why.talk == how.talk && !why.is_to_the_same_talk(&how));

    assert!(talk("runs: 1000000").unwrap_err().to_string().contains("a lesson takes"));
    let named = super::link::Link::to_talk("(slides:[\"bee/default\"])".to_owned(), None).unwrap();
    assert!(Talk::open(named.text.as_ref()).unwrap_err().to_string().contains("each slide whole"));
}

#[test]
fn the_frozen_lesson_opens_whole_from_its_file_and_its_link() {
    let talk = Talk::from_ron(include_str!("../../tests/frozen/talk-5-lesson.talk")).unwrap();
    let lesson = &talk.slides[0].lesson;
    assert_eq!(
        (lesson.choices.len(), lesson.result.as_str(), lesson.runs),
        (2, "choice=2", Some(100))
    );
    assert!(lesson.is_met_by(0.8) && !lesson.is_met_by(0.7) && !lesson.is_met_by(0.96));
    assert_eq!(Talk::open(include_str!("../../tests/frozen/link-2.txt").trim().as_ref()), Ok(talk));
}

#[test]
fn a_classs_files_make_one_table_in_which_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut second =
        Answers { talk: "Bees".to_owned(), student: "@B".to_owned(), answers: Vec::new() };
    second.add("Why?", " =1+1");
    second.add("Why?", "a second thought");
    second.add("How many?", "-3");
    second.add("What share?", "1/2");
    let texts = [
        include_str!("../../tests/frozen/answers-1.answers"),
        &second.to_json(),
        "{\"version\": 2}",
    ];
    let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
    for (path, text) in paths.iter().zip(texts) {
        std::fs::write(path, text).unwrap();
    }

    let class = open_class(&paths).unwrap();
    assert_eq!(
        class_table(&class).unwrap(),
        "student,file,talk,How many?,Why?,What share?\nA,a,Bees,4,,\n'@B,b,Bees,-3,'=1+1,'1/2\n"
    );
    assert!(
        matches!(&class.warnings[..], [only] if only.starts_with("c is left out") && only.contains("newer"))
    );
}

#[test]
fn a_folder_from_course_software_gives_every_student_a_row() {
    const FROZEN: &str = include_str!("../../tests/frozen/answers-1.answers");
    let root = tempfile::tempdir().unwrap();
    let folder = [root.path().to_owned()];
    assert!(open_class(&folder).unwrap_err().to_string().contains("is a folder"));

    for (name, text) in [
        ("first/bees.answers", FROZEN),
        ("second/attachments/bees.answers", FROZEN),
        ("third/renamed.answers.txt", FROZEN),
        ("fourth/essay.docx", "PK"),
        ("__MACOSX/._bees.answers", "\0"),
    ] {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let class = open_class(&folder).unwrap();
    let expected =
        ["first/bees.answers", "second/attachments/bees.answers", "third/renamed.answers.txt"];
    assert_eq!(class.rows.len(), expected.len());
    for (row, file) in class.rows.iter().zip(expected) {
        assert!(std::path::Path::new(&row[1]).ends_with(file), "{row:?}");
    }
    assert!(matches!(&class.warnings[..], [only] if only.ends_with("essay.docx")));

    let class = open_class(&["first", "fourth"].map(|name| root.path().join(name))).unwrap();
    assert_eq!(class.rows.len(), 1);
    assert!(matches!(&class.warnings[..], [only] if only.contains("fourth is a folder")));
}
