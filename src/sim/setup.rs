//! Everything that decides a run: model, values, seed and timed edits.

use super::choices::DECISION_TIME;
use super::clock::Clock;
use super::individuals::Floor;
use super::staging::{Idle, Landmark};
use super::values::Setting;
use super::{Action, Model, Parameter, Quantity, Values};
use crate::error::{Result, refuse};
use crate::figure::Point;
use crate::text::{exact, excerpt, find_name, parse_number, round_to_digits, same_name};
use std::sync::Arc;

pub const MOST_EDITS: usize = 50_000;
pub const DEFAULT_SEED: u64 = 1;

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    Set(Arc<Parameter>, f64),
    /// Gives a variable of written equations a value.
    Put(String, f64),
    Act(Arc<Action>, Point),
}

/// A change that takes effect before the first step that starts at or after `time`.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub time: f64,
    pub change: Change,
}

#[derive(Clone)]
pub struct Setup {
    pub model: Arc<dyn Model>,
    pub values: Values,
    pub seed: u64,
    /// In order of time.
    pub edits: Vec<Edit>,
}

impl Setup {
    /// Whether all is as in `other`, but for these parameters, whenever they were set.
    pub fn differs_only_in(&self, other: &Self, keys: &[impl AsRef<str>]) -> bool {
        let is_free =
            |parameter: &Parameter| keys.iter().any(|key| key.as_ref() == &*parameter.key);
        let is_bound = |edit: &&Edit| !matches!(&edit.change, Change::Set(own, _) if is_free(own));
        let has_same_value = |own: &Arc<Parameter>| {
            is_free(own) || self.values.get(&own.key) == other.values.get(&own.key)
        };
        self.is_same_model(other)
            && self.seed == other.seed
            && self.model.info().parameters.iter().all(has_same_value)
            && self.edits.iter().filter(is_bound).eq(other.edits.iter().filter(is_bound))
    }
}

impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        self.is_same_model(other)
            && self.values == other.values
            && self.seed == other.seed
            && self.edits == other.edits
    }
}

impl std::fmt::Debug for Setup {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let changed: Vec<_> =
            self.values.changed().map(|(parameter, value)| (&parameter.key, value)).collect();
        write!(
            f,
            "{} {changed:?}, seed {}, {} edits",
            self.model.info().id,
            self.seed,
            self.edits.len()
        )
    }
}

impl Setup {
    pub fn new(model: &Arc<dyn Model>) -> Self {
        Self {
            model: Arc::clone(model),
            values: Values::defaults(&model.info().parameters),
            seed: model
                .info()
                .script
                .as_ref()
                .and_then(|script| script.seed)
                .unwrap_or(DEFAULT_SEED),
            edits: Vec::new(),
        }
    }

    /// Gives each parameter whose default was corrected the value that it has in stored work that
    /// does not name it.
    pub fn omit_corrected_defaults(&mut self) -> Result<()> {
        for parameter in self.model.info().parameters.iter() {
            if let Some(value) = parameter.when_omitted {
                self.values.set(&parameter.key, value)?;
            }
        }
        Ok(())
    }

    pub fn is_same_model(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|setup| setup.model.info());
        Arc::ptr_eq(&self.model, &other.model)
            || (own.id == others.id
                && self.is_measured() == other.is_measured()
                && own.text() == others.text()
                && own.tables() == others.tables())
    }

    /// The times at which the run starts and ends.
    pub fn span(&self) -> [f64; 2] {
        let start = self.values.find("start_time").unwrap_or(0.0);
        [start, start + self.values.get("duration")]
    }

    /// `time`, unless the run has ended by then. A figure stores the end as `None`.
    pub fn before_end(&self, time: Option<f64>) -> Option<f64> {
        time.filter(|&time| time < self.span()[1])
    }

    pub fn replicates(&self) -> u64 {
        let individuals = self.model.capabilities().individuals;
        individuals
            .and_then(|each| each.replicates(&self.values))
            .unwrap_or(self.model.info().replicates)
    }

    /// The columns that `Simulation::individuals` fills, or why there are no individuals.
    pub fn individual_columns(&self) -> Result<Vec<String>> {
        match self.model.capabilities().individuals {
            Some(individuals) => individuals.columns(&self.values),
            None => refuse!("`{}` has no individuals to list", self.model.info().id),
        }
    }

    pub fn is_measured(&self) -> bool {
        self.model.capabilities().measured.is_some()
    }

    pub fn floor(&self) -> Option<Floor> {
        self.model.capabilities().individuals?.floor(&self.values)
    }

    /// What does nothing for the whole of this run. An action could give any of it something to do.
    pub fn idle(&self) -> Vec<&'static Idle> {
        let lasts = |condition: &&str| {
            self.values.parse_setting(condition).is_ok_and(|(parameter, value)| {
                let is_elsewhere =
                    |edit: &Edit| matches!(&edit.change, Change::Set(own, _) if own.key != parameter.key);
                self.values.get(&parameter.key) == value && self.edits.iter().all(is_elsewhere)
            })
        };
        self.model.info().staging.idle.iter().filter(|idle| idle.when.iter().all(lasts)).collect()
    }

    /// What a user is shown for the key of a parameter, a result or a series, perhaps with a
    /// `[group]` after it.
    pub fn label_of(&self, name: &str) -> String {
        let (key, group) = name.split_at(name.find('[').unwrap_or(name.len()));
        let info = self.model.info();
        let of_parameter =
            info.parameters.iter().find(|own| own.key == key).map(|own| own.label.to_string());
        let label = of_parameter
            .or_else(|| Quantity::label_among(&info.results, key))
            .or_else(|| Quantity::label_among(&self.model.series(&self.values), key));
        format!(
            "{}{}{group}",
            label.as_deref().unwrap_or(key),
            if group.is_empty() { "" } else { " " }
        )
    }

    pub fn landmark(&self) -> Option<Landmark> {
        (self.model.info().staging.landmark)(&self.values)
    }

    /// Whether a result says anything at these values. One that does not is still reported, but not
    /// displayed.
    pub fn is_worth_showing(&self, result: &Quantity) -> bool {
        let choices = self.model.capabilities().choices;
        result.key != DECISION_TIME
            || choices.is_none_or(|choices| !choices.waits_for_the_end(&self.values))
    }

    /// Reads `KEY=VALUE`, or `set=NAME` for all the values of one of a text's sets.
    pub fn parse_settings(&self, typed: &str) -> Result<Vec<Setting>> {
        let sets = self.model.info().script.as_ref().map(|script| &script.sets);
        match (sets, typed.split_once('=')) {
            (Some(sets), Some((key, name))) if same_name(key, "set") => Ok(sets
                [find_name("set", name, sets.iter().map(|(name, _)| name.as_str()))?]
            .1
            .clone()),
            _ => Ok(vec![self.values.parse_setting(typed)?]),
        }
    }

    /// The same run under other equations. What was moved from its default stays, unless the text
    /// has moved that default.
    pub fn under(&self, model: &Arc<dyn Model>) -> Self {
        let mut setup = Self::new(model);
        let old_default_seed = Self::new(&self.model).seed;
        if setup.seed == old_default_seed {
            setup.seed = self.seed;
        }
        let counterpart =
            |old: &Parameter| model.info().parameters.iter().find(|new| new.key == old.key);
        for (old, value) in self.values.changed() {
            if counterpart(old).is_some_and(|new| new.default == old.default) {
                // A value that the new text does not allow goes back to its default.
                let _ = setup.values.set(&old.key, value);
            }
        }
        for edit in &self.edits {
            let change = match &edit.change {
                Change::Set(old, value) => {
                    counterpart(old).map(|new| Change::Set(Arc::clone(new), *value))
                }
                other => Some(other.clone()),
            };
            // An edit of something that the text no longer has is dropped.
            let _ = change.map(|change| setup.add_edit(Edit { time: edit.time, change }));
        }
        setup
    }

    /// Whether the two runs are the same until an edit differs or one of them ends.
    pub fn starts_like(&self, other: &Self) -> bool {
        let mut pairs = self.values.iter().zip(other.values.iter());
        self.is_same_model(other)
            && self.seed == other.seed
            && pairs
                .all(|((parameter, own), (_, others))| own == others || parameter.key == "duration")
    }

    /// Checks the values together, at the start and after every edit.
    pub fn check(&self) -> Result<Clock> {
        let clock =
            self.check_values(&self.values, || Values::defaults(&self.model.info().parameters))?;
        if self.edits.is_empty() {
            return Ok(clock);
        }
        let mut values = self.values.clone();
        for simultaneous in self.edits.chunk_by(|a, b| a.time == b.time) {
            let before = values.clone();
            apply(&mut values, simultaneous)?;
            self.check_values(&values, || before).map_err(|error| {
                error.at(format!("after the edit at t = {}", simultaneous[0].time))
            })?;
        }
        Ok(clock)
    }

    /// A refusal names the values that differ from the `sound` ones and bear on it, whichever the
    /// model blames.
    fn check_values(&self, values: &Values, sound: impl FnOnce() -> Values) -> Result<Clock> {
        let check = |values: &Values| {
            let clock = Clock::new(values)?;
            self.model.check(values).map(|()| clock)
        };
        let refusal = match check(values) {
            Ok(clock) => return Ok(clock),
            Err(refusal) => refusal,
        };
        let sound = sound();
        let bears_on_it = |(parameter, value): &(&Arc<Parameter>, f64)| {
            let mut undone = values.clone();
            let earlier = sound.get(&parameter.key);
            *value != earlier
                && undone.set(&parameter.key, earlier).is_ok()
                && check(&undone).err().as_ref() != Some(&refusal)
        };
        let spelt = |(parameter, value): (&Arc<Parameter>, f64)| {
            format!("`{}` = {}", parameter.key, parameter.format(value))
        };
        let causes: Vec<String> = values.iter().filter(bears_on_it).map(spelt).collect();
        Err(if causes.is_empty() {
            refusal
        } else {
            refusal.at(format!("with {}", causes.join(", ")))
        })
    }

    /// One more change that would let `settings` be accepted, where there is an obvious one.
    pub fn mend(&self, settings: &[Setting]) -> Option<Setting> {
        let mut refused = self.clone();
        refused.values.set_all(settings).ok()?;
        refused.check().err()?;
        let dt = refused.values.get("dt");
        let smaller_steps = [2.0, 5.0, 10.0, 20.0, 50.0, 100.0]
            .map(|divisor| ("dt", round_to_digits(dt / divisor, 3)));
        let mut candidates =
            (self.model.info().mend)(&refused.values).into_iter().chain(smaller_steps);
        candidates.find_map(|(key, value)| {
            let mut mended = refused.clone();
            let is_asked_for = settings.iter().any(|(parameter, _)| parameter.key == key);
            mended
                .values
                .set(key, value)
                .ok()
                .filter(|()| !is_asked_for && mended.check().is_ok())?;
            Some((self.values.parameter(key).ok()?, value))
        })
    }

    /// Says so if some edits come too late to change any step.
    pub fn late_edits(&self) -> Option<String> {
        let clock = Clock::new(&self.values).ok()?;
        let late = &self.edits
            [self.edits.partition_point(|edit| clock.step_at(edit.time) < clock.steps)..];
        let first = late.first()?;
        let duration = exact(clock.duration);
        let subject = match late.len() {
            1 => format!("the edit `{first}` has"),
            count => format!("{count} edits, from `{first}` on, have"),
        };
        Some(format!(
            "{subject} no effect: the last step starts before that, since `duration` is {duration}"
        ))
    }

    /// Says so if a timed edit sets the parameter `key`, which a sweep or a fit gives values that
    /// are meant to last. `what` names those values.
    pub fn overriding_edit(&self, key: &str, what: &str) -> Option<String> {
        let first = self.edits.iter().find(|edit| edit.sets(key) && edit.time < self.span()[1])?;
        Some(format!(
            "the timed edit `{first}` overrides the {what} value of `{key}` from then on; \
             remove the edit unless that is meant"
        ))
    }

    /// The key of each column of a recorded row, the time first.
    pub fn columns(&self) -> Vec<String> {
        ["t".to_owned()]
            .into_iter()
            .chain(self.model.series(&self.values).into_iter().map(|quantity| quantity.key))
            .collect()
    }

    /// The values in force at `time`.
    pub fn values_at(&self, time: f64) -> Values {
        let mut values = self.values.clone();
        let due = &self.edits[..self.edits.partition_point(|edit| edit.time <= time)];
        apply(&mut values, due).expect("edits are checked as they are added");
        values
    }

    /// Adds an edit after any others at the same time.
    pub fn add_edit(&mut self, edit: Edit) -> Result<()> {
        if edit.time < 0.0 {
            refuse!("an edit's time must be 0 or more, not {}", exact(edit.time));
        }
        if let Change::Set(parameter, value) = &edit.change {
            parameter.check(*value)?;
            if !parameter.live {
                refuse!("`{}` needs a restart, so it cannot be a timed edit", parameter.key);
            }
        }
        match &edit.change {
            Change::Act(action, _) => _ = self.action(&action.key)?,
            Change::Put(key, _) => _ = self.variable(key)?,
            Change::Set(..) => {}
        }
        if self.edits.len() >= MOST_EDITS {
            refuse!("a run can have at most {MOST_EDITS} timed edits");
        }
        self.edits.insert(self.edits.partition_point(|earlier| earlier.time <= edit.time), edit);
        Ok(())
    }

    fn variables(&self) -> impl Iterator<Item = &str> {
        self.model.info().script.iter().flat_map(|script| &script.variables).map(String::as_str)
    }

    pub(super) fn variable(&self, key: &str) -> Result<usize> {
        find_name("variable", key, self.variables())
    }

    /// The change that gives a parameter, or else a variable, a value.
    pub fn assignment(&self, key: &str, typed: &str) -> Result<Change> {
        match (self.values.parameter(key), self.variables().find(|own| same_name(own, key))) {
            (Err(_), Some(variable)) => Ok(Change::Put(variable.to_owned(), parse_number(typed)?)),
            (parameter, _) => parameter.and_then(|parameter| {
                Ok(Change::Set(Arc::clone(&parameter), parameter.parse(typed)?))
            }),
        }
    }

    pub fn action(&self, typed: &str) -> Result<Arc<Action>> {
        let actions = &self.model.info().actions;
        Ok(Arc::clone(
            &actions[find_name("action", typed, actions.iter().map(|action| &*action.key))?],
        ))
    }

    /// Reads `TIME:KEY=VALUE`, `TIME:ACTION` or `TIME:ACTION:X:Y`.
    pub fn parse_edit(&self, typed: &str) -> Result<Edit> {
        let parts: Vec<&str> = typed.split(':').collect();
        let change = match parts[1..] {
            [setting] if let Some((key, value)) = setting.split_once('=') => {
                self.assignment(key, value)?
            }
            [action] => Change::act(self.action(action)?, None)?,
            [action, x, y] => {
                Change::act(self.action(action)?, Some([parse_number(x)?, parse_number(y)?]))?
            }
            _ => refuse!(
                "`{}` should be TIME:KEY=VALUE, TIME:ACTION or TIME:ACTION:X:Y",
                excerpt(typed)
            ),
        };
        Ok(Edit { time: parse_number(parts[0])?, change })
    }
}

impl Change {
    pub fn act(action: Arc<Action>, at: Option<Point>) -> Result<Self> {
        if action.placed != at.is_some() {
            refuse!(
                "`{}` {} position",
                action.key,
                if action.placed { "needs a" } else { "takes no" }
            );
        }
        Ok(Self::Act(action, at.unwrap_or_default()))
    }
}

impl Edit {
    /// Whether it sets the parameter with this key.
    pub fn sets(&self, key: &str) -> bool {
        matches!(&self.change, Change::Set(parameter, _) if parameter.key == key)
    }

    /// What it does, for reading.
    pub fn in_words(&self) -> String {
        match &self.change {
            Change::Set(parameter, value) => {
                format!("{} → {}", parameter.label, parameter.in_words(*value))
            }
            Change::Put(key, value) => format!("{key} → {}", exact(*value)),
            Change::Act(action, at) if action.placed => {
                let [x, y] = at.map(|place| exact(round_to_digits(place, 2)));
                format!("{} at ({x}, {y})", action.label)
            }
            Change::Act(action, _) => action.label.to_string(),
        }
    }
}

/// The form that [`Setup::parse_edit`] reads.
impl std::fmt::Display for Edit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:", exact(self.time))?;
        match &self.change {
            Change::Set(parameter, value) => {
                write!(f, "{}={}", parameter.key, parameter.format(*value))
            }
            Change::Put(key, value) => write!(f, "{key}={}", exact(*value)),
            Change::Act(action, [x, y]) if action.placed => {
                write!(f, "{}:{}:{}", action.key, exact(*x), exact(*y))
            }
            Change::Act(action, _) => f.write_str(&action.key),
        }
    }
}

/// Applies the edits that set a parameter.
pub(super) fn apply(values: &mut Values, edits: &[Edit]) -> Result<()> {
    edits.iter().try_for_each(|edit| match &edit.change {
        Change::Set(parameter, value) => values.set(&parameter.key, *value),
        Change::Put(..) | Change::Act(..) => Ok(()),
    })
}
