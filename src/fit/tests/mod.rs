//! The data are made from closed forms, so that no test checks the engine against itself.

mod errors;
mod groups;
mod optimum;
mod spreadsheets;

use super::Fitted;
use super::binding::matching;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::experiment::Foreground;
use crate::host::threads::Cancel;
use crate::models::testing::{self, assert_near};
use crate::numerics::random::Random;
use crate::tables::{Data, ErrorModel, Free, Reading, Record, Source, Wanted};
use std::sync::Arc;

const DECAY: &str = "par k=1, a=1, unused=1\nx'=-k*a*x\ninit x=1\n@ total=5";
const DIFFUSION: &str = "usher-mcclelland/default leak_1=0 leak_2=0 inhibition_1=0 inhibition_2=0 input_2=0 noise_kind=wiener \
                         noise=0.70711 threshold_on=difference threshold=1 dt=0.005";

/// `flags` are maps, bounds and so on, with `~` for a space. A colon marks a bound.
fn try_with_table(mut preset: Preset, table: &[u8], flags: &str) -> Result<Preset> {
    let mut data = Data::default();
    let mut sheet = None;
    let mut readings = Vec::new();
    for flag in flags.split_whitespace().map(|flag| flag.replace('~', " ")) {
        match flag.split_once('=').unwrap() {
            ("where", condition) => data.filter = condition.to_owned(),
            ("hidden", _) => data.skips_hidden = true,
            ("errors", name) => data.errors = ErrorModel::named(name)?,
            ("sheet", name) => sheet = Some(name.to_owned()),
            ("by", text) => {
                text.split_once('=').map(|(name, column)| data.group_by(name, column)).unwrap()
            }
            ("read", text) => readings.push(text.to_owned()),
            (_, bounds) if bounds.contains(':') => data.free.push(Free::parse(&flag)?),
            (key, expression) => data.map(key, expression),
        }
    }
    let mut table = Source::of(table)
        .table(&Wanted { sheet, ..matching::wanted(&preset.setup, Some(&data)) })?;
    for (column, how) in readings.iter().flat_map(|text| text.split_once('=')) {
        table.read_as(table.find(column)?, Reading::named(how)?)?;
    }
    preset.data = Some(data.with_table(Arc::new(table)));
    Ok(preset)
}

fn with_table(preset: Preset, table: &str, flags: &str) -> Preset {
    try_with_table(preset, table.as_bytes(), flags).unwrap()
}

fn written(text: &str, table: &str, flags: &str) -> Preset {
    with_table(Preset::from_equations(text).unwrap(), table, flags)
}

fn fitted(preset: &Preset) -> Fitted {
    Foreground::quiet(&Cancel::default()).perform(&preset.problem().unwrap()).unwrap()
}

fn record(preset: &Preset) -> Record {
    fitted(preset).assessment.unwrap().record
}

/// All that the user is told of the table.
fn account(preset: &Preset) -> String {
    let problem = preset.problem().unwrap();
    [vec![problem.rows_in_words()], problem.reading(), problem.warnings].concat().join(" ")
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

fn notes(preset: &Preset) -> String {
    record(preset).notes.join(" ")
}

fn refusal(preset: &Preset) -> String {
    preset
        .problem()
        .and_then(|problem| Foreground::quiet(&Cancel::default()).perform(&problem))
        .unwrap_err()
        .to_string()
}

/// Rows of `t,x` at uneven times.
fn course(count: u32, mut x: impl FnMut(f64) -> f64) -> String {
    let rows = (1..=count)
        .map(|row| 4.0 * (f64::from(row) / f64::from(count)).powf(1.3))
        .map(|t| format!("{t},{}\n", x(t)));
    rows.fold("t,x\n".to_owned(), |table, row| table + &row)
}

#[test]
fn a_time_course_gives_back_its_rate_and_its_start() {
    let found =
        fitted(&written(DECAY, &course(12, |t| 3.0 * (-0.7 * t).exp()), "k=0:100 init_x=0:10"));
    assert_near(found.values[0].1, 0.7, 1e-6);
    assert_near(found.values[1].1, 3.0, 1e-6);
}

#[test]
fn a_straight_line_has_the_textbook_interval_and_score() {
    // Through the origin the slope is Σtx/Σt² = 59.7/30, and its standard error is √(RSS/3/30).
    let found = fitted(&written("par b=1\nx'=b", "t,x\n1,2.1\n2,3.9\n3,6.2\n4,7.8\n", "b=0:10"));
    let slope = 1.99;
    let squares = 118.9 - 59.7 * 1.99;
    let record = found.record().unwrap();
    assert_near(found.loss, squares, 1e-9);
    assert_near(
        record.estimates[0].interval.unwrap()[1] - slope,
        3.182 * (squares / 90.0).sqrt(),
        1e-6,
    );
    assert_near(record.aic, 4.0 * (squares / 4.0).ln() + 4.0, 1e-6);
}

#[test]
fn errors_weight_the_summaries() {
    let table = "gain,x_mean,x_se\n1,2,0.1\n1,3,0.2\n2,4.4,0.2\n";
    let found = fitted(&written("par b=1, gain=1\nx'=b*gain\n@ total=1", table, "b=0:10"));
    assert_near(found.values[0].1, (200.0 + 75.0 + 220.0) / 225.0, 1e-6);
}

#[test]
fn neither_a_trap_nor_a_diverging_region_matters() {
    let wave = written(
        "par w=1\nx'=w*y\ny'=-w*x\ninit y=1\n@ dt=0.01",
        &course(60, |t| (17.3 * t).sin()),
        "w=0.5:30",
    );
    assert_near(fitted(&wave).values[0].1, 17.3, 1e-3);
    let runaway =
        written("par k=9\nx'=k*x^2\ninit x=1", &course(10, |t| 1.0 / (1.0 - 0.2 * t)), "k=0:10");
    assert_near(fitted(&runaway).values[0].1, 0.2, 1e-4);
}

#[test]
fn what_the_data_cannot_say_is_said() {
    let mut random = Random::new(1, 0);
    let table = course(30, |t| (-0.7 * t).exp() + 0.01 * random.normal_by_box_muller());
    assert_eq!(notes(&written(DECAY, &table, "k=0:5")), "");
    assert!(notes(&written(DECAY, &table, "k=1:5")).contains("`k` sits on its low bound"));
    assert!(
        notes(&written(DECAY, &table, "k=0:5 unused=0:1"))
            .starts_with("The data do not pin down `unused`")
    );
    assert!(notes(&written(DECAY, &table, "k=0.2:5 a=0.2:5")).contains("`k` and `a` trade off"));
}

/// A walk with drift `4 coh` between bounds of ±0.8, in steps so short that it hardly overshoots,
/// after a delay of 0.3.
fn trials(seed: u64, outliers: u32) -> String {
    let mut random = Random::new(seed, 0);
    let mut table = "coh,correct,rt\n".to_owned();
    for trial in 0..2400 {
        let coh = [0.05, 0.2, 0.5][trial % 3];
        let mut x = 0f64;
        let mut time = 0.3;
        while x.abs() < 0.8 {
            x += 4.0 * coh * 4e-4 + 0.02 * random.normal_by_box_muller();
            time += 4e-4;
        }
        table += &format!("{coh},{},{time}\n", x > 0.0);
    }
    (0..outliers).fold(table, |table, _| {
        table + &format!("0.5,{},{}\n", random.chance_by_uniform(0.5), random.between(0.0, 9.0))
    })
}

fn diffusion(table: &str) -> Preset {
    let flags = "input_1=k*coh choice=2-correct decision_time=rt k=0:20 threshold=0.2:3 non_decision_time=0:0.6";
    with_table(Preset::of(testing::setup(DIFFUSION)), table, flags)
}

#[test]
fn trials_give_back_a_diffusion_despite_outliers() {
    // Each walk overshoots by 0.58 of the root of its step.
    let threshold = 0.8 + 0.58 * (4e-4f64.sqrt() - 0.005f64.sqrt());
    for outliers in [0, 60] {
        let found = fitted(&diffusion(&trials(1, outliers)));
        for ((name, value), known) in found.values.iter().zip([4.0, threshold, 0.3]) {
            assert!((value / known - 1.0).abs() < 0.1, "{name} is {value}, not {known}");
        }
    }
}

#[test]
fn a_random_fit_is_the_same_on_any_number_of_threads() {
    let preset = library::built_in("usher-mcclelland/fit-trials").unwrap();
    let on = |threads: usize| {
        crate::host::threads::limited_to(threads, || Ok(format!("{:?}", fitted(&preset)))).unwrap()
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn a_cancelled_fit_keeps_its_best() {
    let problem = written(DECAY, &course(5, f64::cos), "k=0:5").problem().unwrap();
    let cancel = Cancel::default();
    let found = Foreground::quiet(&cancel).watch(&problem, |_| cancel.cancel()).unwrap();
    assert!(found.assessment.is_none() && found.loss.is_finite());
}

#[test]
fn rows_that_are_left_out_are_counted_with_their_reason() {
    let problem =
        written(DECAY, "t,x,ant\n1,0.5,a\n2,NA,a\n,0.1,a\n3,0.2,b\n4,lost,a\n", "where=ant==a")
            .problem()
            .unwrap();
    assert_eq!(
        problem.rows_in_words(),
        "1 of 5 rows used, as time course in 1 condition. Left out: 1 with the condition false (the first is row 5); 1 with no number \
         for `t` (the first is row 4); 2 with no number for `x`, such as `lost` in row 6 (the first is row 3)."
    );
}

#[test]
fn choices_may_be_words_or_truths() {
    let loss = |[first, second]: [&str; 2]| {
        let table = format!("choice,decision_time\n{first},0.5\n{first},0.7\n{second},0.9\n");
        let problem =
            with_table(Preset::of(testing::setup(DIFFUSION)), &table, "").problem().unwrap();
        problem
            .compare(
                &problem.design.guess(),
                super::observed::comparison::Sampling::FULL,
                &Cancel::default(),
            )
            .unwrap()
            .loss
    };
    assert_eq!(
        [["TRUE", "false"], ["left", "right"], ["Option 1", "option 2"], ["correct", "error"]]
            .map(loss),
        [loss(["1", "2"]); 4]
    );
    assert_ne!(loss(["2", "1"]), loss(["1", "2"]));
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_place() {
    let of_trials =
        |table: &str| with_table(Preset::of(testing::setup(DIFFUSION)), table, "threshold=0.2:3");
    for (preset, expected) in [
        (
            of_trials("choice,decision_time\n1,530\n2,610\n"),
            "row 2, column `decision_time`: the time 530",
        ),
        (
            of_trials("choice,decision_time\n1,0.5\n0,0.6\n"),
            "row 3, column `choice`: the choices are 0 and 1",
        ),
        (
            of_trials("choice,decision_time\n1,0.5\n7,0.6\n"),
            "row 3, column `choice`: a choice is from 1 to 2",
        ),
        (written(DECAY, "t,x\n1,2\n2000,1\n", "k=0:1"), "row 3, column `t`: the time 2000"),
        (written(DECAY, "t;x\n1;1,000\n", "k=0:1"), "row 2, column `x`: `1,000` is ambiguous"),
        (written(DECAY, "t,mass\n1,2\n", "k=0:1"), "no column (t, mass) matches"),
        (
            written(DECAY, "t,mass\n1,2\n", "x=mas k=0:1"),
            "unknown column `mas`; the nearest is `mass`",
        ),
        (written(DECAY, "t,x\n1,2\n", "kk=0:1"), "unknown parameter `kk`"),
        (
            written("par k=1\nx'=k*x^2\ninit x=1", "t,x\n9,1\n", "k=1:2"),
            "the model ran nowhere within the bounds",
        ),
    ] {
        assert!(refusal(&preset).contains(expected), "{}", refusal(&preset));
    }
}

#[test]
fn the_frozen_preset_with_data_opens_whole_and_repeats_its_fit() {
    let preset = Preset::from_ron(include_str!("../../../tests/frozen/preset-3-data.ron")).unwrap();
    assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
    assert_near(fitted(&preset).values[0].1, 2f64.ln(), 1e-6);
}

#[test]
fn the_termites_two_counts_leave_many_pairs() {
    let notes = notes(&library::built_in("termite/fit-counts").unwrap());
    assert!(
        notes.contains("do not pin down `speed`")
            && notes.contains("do not pin down `contact_gain`"),
        "{notes}"
    );
}
