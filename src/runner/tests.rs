use super::Task;
use super::requests::LiveSweep;
use super::timeline::Timeline;
use super::{Command, Job, Latest, Link, Play, Request, Snapshot, Waker};
use crate::error::Result;
use crate::models::{self, testing};
use crate::sim::{Depiction, Focus, History, Run, Setup};
use crate::sweep::Sweep;
use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, mpsc};
use std::time::Duration;

/// Only a deadlock should ever reach this.
const PATIENCE: Duration = Duration::from_secs(300);

fn waker() -> (Waker, mpsc::Receiver<()>) {
    let (wake, woken) = mpsc::channel();
    (Arc::new(move |_| wake.send(()).unwrap_or_default()), woken)
}

struct Runner {
    job: Job<Play, Command>,
    sent: u64,
}

/// Sends commands, then waits for a snapshot that has obeyed them all and is `wanted`.
fn ask(
    runner: &mut Runner,
    woken: &mpsc::Receiver<()>,
    commands: impl IntoIterator<Item = Command>,
    wanted: fn(&Snapshot) -> bool,
) -> Snapshot {
    for command in commands {
        runner.job.send(command);
        runner.sent += 1;
    }
    loop {
        woken.recv_timeout(PATIENCE).expect("the runner answers");
        if let Some(snapshot) = runner
            .job
            .take()
            .filter(|snapshot| snapshot.revision == runner.sent && wanted(snapshot))
        {
            return snapshot;
        }
    }
}

fn edited(setup: &Setup, edit: &str) -> Setup {
    let mut setup = setup.clone();
    setup.add_edit(setup.parse_edit(edit).unwrap()).unwrap();
    setup
}

/// Compares the drawing and the results with those of an uninterrupted run. NaN equals NaN in their
/// debug text.
fn is_uninterrupted(setup: &Setup, snapshot: &Snapshot) -> bool {
    let mut run = Run::start(setup).unwrap();
    let history = run.history(&Default::default()).unwrap();
    run.apply_due_edits().unwrap();
    let expected = Depiction::new(&run, &run, &history, Focus::default(), &History::new(1));
    snapshot.results == run.results().ok()
        && format!("{:?}", snapshot.depiction) == format!("{expected:?}")
}

#[test]
fn the_runner_gives_a_plain_runs_numbers_at_any_speed_with_a_live_edit() {
    let (waker, woken) = waker();
    let mut runner = Runner { job: Job::start(Play { revision: 0 }, &waker), sent: 0 };
    for model in models::all() {
        for speed in [40.0, f64::INFINITY] {
            let mut setup = Setup::new(model);
            setup.values.set("duration", setup.values.get("duration") / 2.0).unwrap();
            let commands =
                [Command::Load(setup.clone()), Command::Speed(speed), Command::Play(true)];
            let time = ask(&mut runner, &woken, commands, |snapshot| snapshot.time > 0.0)
                .time
                .min(setup.values.get("duration") / 2.0);
            let parameter = model
                .info()
                .parameters
                .iter()
                .find(|parameter| {
                    parameter.live && parameter.kind == crate::sim::parameter::Kind::Real
                })
                .unwrap();
            let setup =
                edited(&setup, &format!("{time}:{}={}", parameter.key, parameter.slider[1] / 2.0));
            let snapshot = ask(&mut runner, &woken, [Command::Update(setup.clone())], |snapshot| {
                snapshot.ended
            });
            assert!(is_uninterrupted(&setup, &snapshot), "{setup:?} at speed {speed}");
        }
    }
}

#[test]
fn rewinding_shows_the_past_arena_and_goes_on_from_a_change_bit_for_bit() {
    let (waker, woken) = waker();
    let mut runner = Runner { job: Job::start(Play { revision: 0 }, &waker), sent: 0 };
    let setup = testing::setup("termite/default");
    let mut settle =
        |commands: Vec<Command>| ask(&mut runner, &woken, commands, |snapshot| !snapshot.busy);
    let first_time = settle(vec![Command::Load(setup.clone()), Command::Seek(233.35)]);
    settle(vec![Command::Seek(400.0)]);
    let rewound = settle(vec![Command::Seek(233.35)]);
    assert!(rewound.depiction.scene == first_time.depiction.scene && rewound.time == 233.35);

    let mut changed = edited(&edited(&setup, "233.35:drop_predator:1:1"), "233.35:speed=0.8");
    changed.values.set("duration", 450.0).unwrap();
    assert_eq!(settle(vec![Command::Update(changed.clone())]).time, 233.35);
    assert!(is_uninterrupted(&changed, &settle(vec![Command::Seek(450.0)])));
    assert!(is_uninterrupted(
        &setup,
        &settle(vec![Command::Update(setup.clone()), Command::Seek(400.0)])
    ));
}

#[test]
fn a_diverging_run_becomes_a_message_and_recovers_when_the_edit_is_undone() {
    let setup = testing::setup("termite/default duration=100");
    let mut timeline = Timeline::new(&edited(&setup, "20:contact_gain=2")).unwrap();
    let finish = |timeline: &mut Timeline| {
        timeline.seek(u64::MAX);
        timeline.work(PATIENCE);
        timeline.failure.as_ref().map(ToString::to_string)
    };
    assert!(
        finish(&mut timeline).is_some_and(|message| message.contains("diverged"))
            && timeline.has_ended()
    );
    timeline.update(&setup).unwrap();
    assert_eq!(finish(&mut timeline), None);
    assert_eq!(timeline.history, Run::start(&setup).unwrap().history(&Default::default()).unwrap());
}

/// Panics, never ends, or replies with its own number.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Trial {
    Panic,
    Endless,
    Echo(u32),
}

impl Request for Trial {
    type Reply = u32;
    const TASK: Task = Task::Play;
    const PATIENCE: Duration = Duration::from_millis(30);

    async fn run(self, link: &Link<u32>) -> Result<u32> {
        match self {
            Self::Panic => panic!("on purpose"),
            Self::Endless => link.receive(Duration::MAX).await.map(|_| 0),
            Self::Echo(number) => Ok(number),
        }
    }
}

fn keep_up<R: Request + Clone + PartialEq>(latest: &mut Latest<R>, wanted: &R) {
    while latest.asked() != Some(wanted) || latest.running().is_some() {
        latest.follow(Some(wanted.clone()), &waker().0);
        std::thread::yield_now();
    }
}

#[test]
fn the_latest_request_wins_and_no_earlier_reply_passes_for_its_own() {
    let mut latest = Latest::answered(Trial::Echo(1), 1);
    latest.follow(Some(Trial::Endless), &waker().0);
    assert_eq!((latest.shown(), latest.reply_to(&Trial::Endless)), (Some(&1), None));
    keep_up(&mut latest, &Trial::Echo(2));
    assert_eq!(
        (latest.reply_to(&Trial::Echo(1)), latest.reply_to(&Trial::Echo(2))),
        (None, Some(&2))
    );
    keep_up(&mut latest, &Trial::Panic);
    assert!(latest.shown().is_none() && latest.failure().is_some());
}

#[test]
fn a_live_sweep_ends_in_full_on_the_latest_settings() {
    let preset =
        crate::document::library::built_in("usher-mcclelland/sweep-speed-accuracy").unwrap();
    let mut sweep = Sweep { setup: preset.setup, plan: preset.sweep.unwrap() };
    let mut latest = Latest::default();
    sweep.plan.runs = 8;
    latest.follow(Some(LiveSweep(sweep.clone())), &waker().0);
    sweep.setup.seed = 9;
    keep_up(&mut latest, &LiveSweep(sweep.clone()));
    assert!(
        latest
            .shown()
            .is_some_and(|tally| tally.sweep == sweep && tally.rows_done == sweep.plan.rows())
    );
}

#[test]
fn a_panic_in_a_job_becomes_a_message() {
    let (waker, woken) = waker();
    let mut job = Job::start(Trial::Panic, &waker);
    woken.recv_timeout(PATIENCE).unwrap();
    job.poll();
    assert!(job.failure().is_some_and(|error| error.to_string().contains("on purpose")));
}

fn any_command() -> impl Strategy<Value = Command> {
    let recipes = vec![
        "termite/default duration=12",
        "termite/default duration=7.02",
        "gaze/figure-4",
        "termite/default termites=100000",
        "moth-plume/default duration=9",
    ];
    let setups = (prop::sample::select(recipes), 0.0..12.0, any::<bool>()).prop_map(
        |(recipe, time, edit): (&str, f64, bool)| {
            if edit && recipe.starts_with("termite") {
                edited(&testing::setup(recipe), &format!("{time}:drop_predator:1:1"))
            } else {
                testing::setup(recipe)
            }
        },
    );
    prop_oneof![
        setups.clone().prop_map(Command::Load),
        setups.prop_map(Command::Update),
        any::<bool>().prop_map(Command::Play),
        prop::sample::select(vec![0.0, 1.0, 1e9, f64::INFINITY]).prop_map(Command::Speed),
        (-5.0..50.0).prop_map(Command::Seek),
        prop::sample::select(vec![i64::MIN, -1, 1, i64::MAX]).prop_map(Command::Step),
        prop::option::of(0..200usize).prop_map(Command::Select),
        (0.0..2.0, 0.0..2.0).prop_map(|(x, y)| Command::Pick([x, y])),
    ]
}

proptest! {
    #![proptest_config(testing::seeded(60))]

    #[test]
    fn any_commands_end_without_deadlock_and_leave_no_trace_in_the_numbers(commands in prop::collection::vec((any_command(), any::<bool>()), 0..25)) {
        let (waker, woken) = waker();
        let mut runner = Runner { job: Job::start(Play { revision: 0 }, &waker), sent: 0 };
        for (command, wait) in commands {
            runner.job.send(command);
            runner.sent += 1;
            if wait {
                ask(&mut runner, &woken, [], |_| true);
            }
        }
        let setup = edited(&testing::setup("termite/default duration=10"), "4:speed=1");
        let snapshot = ask(&mut runner, &woken, [Command::Update(setup.clone()), Command::Select(None), Command::Play(false), Command::Seek(10.0)], |snapshot| !snapshot.busy);
        prop_assert!(is_uninterrupted(&setup, &snapshot));
    }
}
