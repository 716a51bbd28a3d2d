//! The run on screen, and the job that plays it.

use crate::runner::{Command, Job, Play, Snapshot, Waker};
use crate::sim::{Pace, Setup};

pub struct Playback {
    player: Job<Play, Command>,
    waker: Waker,
    /// How many commands have been sent, and how many up to the last change of setup.
    revision: u64,
    setup_revision: u64,
    /// What the player was last given.
    pub setup: Setup,
    /// Snapshots from before this revision show a run that has been abandoned.
    fresh_from: u64,
    /// The moment that was last asked for, until it is reached.
    sought: Option<f64>,
    pub snapshot: Snapshot,
    pub playing: bool,
    pub speed: f64,
}

impl Playback {
    pub fn new(waker: &Waker, setup: &Setup) -> Self {
        Self {
            player: Job::start(Play { revision: 0 }, waker),
            waker: waker.clone(),
            revision: 0,
            setup_revision: 0,
            setup: setup.clone(),
            fresh_from: 0,
            sought: None,
            snapshot: Snapshot::default(),
            playing: false,
            speed: 1.0,
        }
    }

    pub fn send(&mut self, command: Command) {
        // A player that died is replaced only when asked for something, or a run that kills it
        // would do so for ever.
        if !self.player.is_running() {
            self.player = Job::start(Play { revision: self.revision }, &self.waker);
            for command in [
                Command::Load(self.setup.clone()),
                Command::Look(self.snapshot.look),
                Command::Speed(self.speed),
            ] {
                self.send(command);
            }
        }
        self.revision += 1;
        match command {
            Command::Load(_) | Command::Update(_) => self.setup_revision = self.revision,
            Command::Seek(time) => self.sought = Some(time),
            Command::Play(playing) => self.playing = playing,
            Command::Speed(speed) => self.speed = speed,
            _ => {}
        }
        self.player.send(command);
    }

    pub fn play(&mut self) {
        self.send(Command::Play(true));
    }

    pub fn pause(&mut self) {
        self.send(Command::Play(false));
    }

    pub fn seek(&mut self, time: f64) {
        self.send(Command::Seek(time));
    }

    pub fn toggle(&mut self) {
        if self.playing {
            return self.pause();
        }
        if self.snapshot.ended {
            self.seek(f64::NEG_INFINITY);
        }
        self.play();
    }

    pub fn is_of_model(&self, setup: &Setup) -> bool {
        setup.model.info().id == self.setup.model.info().id
    }

    fn abandon_run(&mut self) {
        self.fresh_from = self.revision;
        self.snapshot.time = 0.0;
    }

    /// Starts a setup from its beginning, playing.
    pub fn load(&mut self, setup: &Setup) {
        if !self.is_of_model(setup) {
            self.snapshot = Snapshot::default();
            self.send(Command::Look(0));
            self.send(Command::Speed(1.0));
        }
        self.setup = setup.clone();
        self.send(Command::Load(setup.clone()));
        self.abandon_run();
        self.play();
    }

    /// Takes up a change to the same model, and says whether a long run had to start again.
    pub fn update(&mut self, setup: &Setup) -> bool {
        let is_long = setup.model.info().pace == Pace::Long;
        let restarts = is_long && !setup.starts_like(&self.setup) && self.snapshot.time > 0.0;
        let is_edited_at_end =
            setup.edits.len() > self.setup.edits.len() && setup.span()[1] > self.setup.span()[1];
        self.setup = setup.clone();
        self.send(Command::Update(setup.clone()));
        if restarts {
            self.abandon_run();
        }
        if is_edited_at_end && !is_long {
            // A short run that is made again would otherwise stay at its end, which has moved.
            self.seek(self.snapshot.time);
        }
        if (is_long || is_edited_at_end) && self.snapshot.ended {
            self.play();
        }
        restarts
    }

    /// Whether there is anything to draw. A text may have an arena and no plots.
    pub fn has_picture(&self) -> bool {
        self.snapshot.is_depicted
    }

    /// Whether the picture is that of the last command.
    pub fn is_up_to_date(&self) -> bool {
        self.snapshot.revision == self.revision && !self.snapshot.busy
    }

    /// Whether it is still computing its way to a moment that was asked for.
    pub fn is_catching_up(&self) -> bool {
        self.sought.is_some() && self.snapshot.failure.is_none()
    }

    /// Whether the curves are those of the present setup, and a short run's are whole.
    pub fn shows_its_setup(&self) -> bool {
        let is_unfinished = self.snapshot.busy && self.setup.model.info().pace == Pace::Short;
        self.snapshot.revision >= self.setup_revision && !is_unfinished
    }

    /// Says whether there is a new snapshot.
    pub fn poll(&mut self) -> bool {
        let snapshot = self.player.take();
        if let Some(failure) = self.player.failure() {
            self.snapshot.failure = Some(format!("({failure}). Play starts it again."));
            (self.snapshot.ended, self.snapshot.busy, self.playing) = (true, false, false);
            return false;
        }
        let Some(snapshot) = snapshot.filter(|snapshot| snapshot.revision >= self.fresh_from)
        else {
            return false;
        };
        if self.playing && snapshot.ended && snapshot.revision == self.revision {
            self.pause();
        }
        // A heavy run that plays on is always busy, and has caught up once it is past that moment.
        let has_arrived =
            |sought: &mut f64| !snapshot.busy || (self.playing && snapshot.time >= *sought);
        if snapshot.revision == self.revision {
            self.sought.take_if(has_arrived);
        }
        self.snapshot = snapshot;
        true
    }
}
