//! Plays a run in time with the wall clock.

use super::job::{Link, Request};
use super::task::Task;
use super::timeline::Timeline;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::figure::Point;
use crate::host::clock::Instant;
use crate::sim::commentary::Commentary;
use crate::sim::{Depiction, Quantity, Results, Setup};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

const FRAME: Duration = Duration::from_millis(16);
/// A short run is given this long to finish before newer commands are read, so that a moving slider
/// shows whole curves.
const SHORT_RUN_PATIENCE: Duration = Duration::from_millis(120);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Command {
    /// Starts afresh.
    Load(Setup),
    /// Keeps as much of the run as the change allows.
    Update(Setup),
    Play(bool),
    /// A multiple of the model's normal speed; infinity is as fast as possible.
    Speed(f64),
    Seek(f64),
    /// Goes this fraction of the way to the next step, which shows in slow motion.
    Between(f64),
    /// Computes the curves up to this time, leaving the moment shown as it is.
    Reach(f64),
    /// Moves by this many recorded rows.
    Step(i64),
    Select(Option<usize>),
    /// An index into the staging's looks.
    Look(usize),
    /// Selects whoever is at a point of the arena.
    Pick(Point),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Snapshot {
    /// How many commands had been obeyed.
    pub revision: u64,
    pub time: f64,
    /// The fraction of the next step that the picture shows, in slow motion.
    pub between: f64,
    /// How far the curves reach.
    pub reached: f64,
    /// The value of each series.
    pub row: Vec<f64>,
    pub ended: bool,
    /// Whether it is still on its way to the moment that was asked for.
    pub busy: bool,
    /// Unset until a run has started, and if it could not.
    pub is_depicted: bool,
    pub depiction: Depiction,
    pub results: Option<Results>,
    /// What those are of. Typing can change that before the next snapshot comes.
    pub result_names: Arc<[Quantity]>,
    pub selected: Option<usize>,
    pub look: usize,
    pub steps_per_second: f64,
    pub failure: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
    pub commentary: Commentary,
}

/// Obeys commands for as long as they come.
#[derive(Serialize, Deserialize)]
pub struct Play {
    /// How many commands were sent to players before it.
    pub revision: u64,
}

impl Request<Command> for Play {
    type Reply = Snapshot;
    const TASK: Task = Task::Play;

    async fn run(self, link: &Link<Snapshot, Command>) -> Result<Snapshot> {
        let mut player = Player {
            timeline: Err(Error::Cancelled),
            revision: self.revision,
            look: 0,
            playing: false,
            speed: 1.0,
            owed_steps: 0.0,
            steps_per_second: 0.0,
        };
        let mut last_frame = Instant::now();
        loop {
            last_frame = player.take_turn(link, last_frame).await?;
        }
    }
}

struct Player {
    timeline: Result<Timeline>,

    revision: u64,
    look: usize,
    playing: bool,
    speed: f64,
    /// The part of a step that playback has earned but not yet taken.
    owed_steps: f64,
    steps_per_second: f64,
}

impl Player {
    /// Waits for commands or for the next frame, and returns when that began.
    async fn take_turn(
        &mut self,
        link: &Link<Snapshot, Command>,
        last_frame: Instant,
    ) -> Result<Instant> {
        let has_work = self.timeline.as_ref().is_ok_and(Timeline::has_work);
        let is_moving =
            self.playing && self.timeline.as_ref().is_ok_and(|timeline| !timeline.has_ended());
        let mut next = link
            .receive(match (has_work, is_moving) {
                (true, _) => Duration::ZERO,
                (_, true) => FRAME.saturating_sub(last_frame.elapsed()),
                _ => Duration::MAX,
            })
            .await?;
        let elapsed = if is_moving { last_frame.elapsed().min(4 * FRAME) } else { Duration::ZERO };
        let frame = Instant::now();
        let has_changed = has_work || next.is_some();
        while let Some(command) = next {
            self.revision += 1;
            next = link.receive(Duration::ZERO).await?;
            // Of several positions of one slider, only the last is worth starting.
            if !matches!((&command, &next), (Command::Update(_), Some(Command::Update(_)))) {
                self.obey(command);
            }
        }
        if self.advance(elapsed) || has_changed || (is_moving && self.share() > 0.0) {
            link.reply(self.snapshot());
        }
        Ok(frame)
    }

    fn obey(&mut self, command: Command) {
        if matches!(command, Command::Load(_) | Command::Seek(_) | Command::Step(_)) {
            self.owed_steps = 0.0;
        }
        match (command, &mut self.timeline) {
            (Command::Look(look), _) => self.look = look,
            (Command::Between(fraction), _) => self.owed_steps = fraction,
            (Command::Update(setup), Ok(timeline)) => {
                if let Err(error) = timeline.update(&setup) {
                    self.timeline = Err(error);
                }
            }
            (Command::Load(setup) | Command::Update(setup), _) => {
                self.timeline = Timeline::new(&setup);
            }
            (Command::Play(playing), timeline) => {
                if let Ok(timeline) = timeline
                    && self.playing
                    && !playing
                {
                    timeline.halt();
                }
                self.playing = playing;
            }
            (Command::Speed(speed), timeline) => {
                self.speed = speed;
                if let Ok(timeline) = timeline
                    && self.playing
                {
                    timeline.halt();
                }
            }
            (Command::Seek(time), Ok(timeline)) => timeline.seek(timeline.clock().step_at(time)),
            (Command::Reach(time), Ok(timeline)) => timeline.reach(timeline.clock().step_at(time)),
            (Command::Step(rows), Ok(timeline)) => {
                timeline.seek(timeline.goal().saturating_add_signed(
                    rows.saturating_mul(timeline.clock().steps_per_row as i64),
                ))
            }
            (Command::Select(individual), Ok(timeline)) => timeline.select(individual),
            (Command::Pick(at), Ok(timeline)) => {
                timeline.select(timeline.shown().simulation().pick(at))
            }
            (_, Err(_)) => {}
        }
    }

    /// Moves on by `elapsed` of playback, and says whether anything was computed.
    fn advance(&mut self, elapsed: Duration) -> bool {
        let Ok(timeline) = &mut self.timeline else { return false };
        // Playback that cannot keep up slows down, and runs up no debt.
        let on_time = timeline.is_at_goal();
        if self.playing && (on_time || timeline.is_short()) && !elapsed.is_zero() {
            let earned = elapsed.as_secs_f64()
                * self.speed
                * timeline.setup().model.playback(&timeline.setup().values)
                / timeline.clock().dt;
            self.owed_steps = (self.owed_steps + earned).min(timeline.clock().steps as f64);
            timeline.seek(timeline.goal() + self.owed_steps as u64);
            self.owed_steps = self.owed_steps.fract();
        }
        if !timeline.has_work() {
            return false;
        }
        let started = Instant::now();
        let steps_before = timeline.steps_taken;
        timeline.work(if timeline.is_short() { SHORT_RUN_PATIENCE } else { FRAME });
        let rate = (timeline.steps_taken - steps_before) as f64 / started.elapsed().as_secs_f64();
        // A browser's clock is too coarse for a short turn.
        if rate.is_normal() {
            self.steps_per_second +=
                (rate - self.steps_per_second) * if on_time { 0.05 } else { 0.5 };
        }
        true
    }

    /// How much of the next step to show, where a step lasts for more than a frame or so.
    fn share(&self) -> f64 {
        let Ok(timeline) = &self.timeline else { return 0.0 };
        let steps_per_frame = FRAME.as_secs_f64()
            * self.speed
            * timeline.setup().model.playback(&timeline.setup().values)
            / timeline.clock().dt;
        if steps_per_frame < 0.7 && timeline.is_at_goal() && !timeline.is_short() {
            self.owed_steps
        } else {
            0.0
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        let look = self.look;
        let share = self.share();
        let base = Snapshot {
            revision: self.revision,
            look,
            steps_per_second: self.steps_per_second,
            ..Snapshot::default()
        };
        let depict = |timeline: &mut Timeline| {
            let (shown, depiction, results) = timeline.depict(look, share)?;
            let mut row = Vec::new();
            shown.simulation().observe(&mut row);
            let ended = timeline.has_ended();
            let busy = timeline.has_work();
            let failure = timeline.failure.as_ref().map(Error::to_string);
            Ok(Snapshot {
                time: shown.time(),
                between: if depiction.time > shown.time() { share } else { 0.0 },
                reached: timeline.reached(),
                selected: timeline.selected(),
                result_names: Arc::clone(&timeline.setup().model.info().results),
                diagnostics: timeline.diagnostics(),
                commentary: shown.simulation().commentary(timeline.selected()),
                row,
                ended,
                busy,
                is_depicted: true,
                depiction,
                results,
                failure,
                ..base.clone()
            })
        };
        let snapshot = self.timeline.as_mut().map_err(|error| error.clone()).and_then(depict);
        snapshot.unwrap_or_else(|error| Snapshot {
            ended: true,
            failure: Some(error.to_string()),
            ..base
        })
    }
}
