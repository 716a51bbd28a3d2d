//! A paragraph and a table of parameters for a paper, which say only what a preset's picture does.

use super::experiments::Picture;
use super::preset::Preset;
use crate::experiment::variation::{Levels, Variation};
use crate::fit::observed::Given;
use crate::fit::problem::Observed;
use crate::measure;
use crate::sim::parameter::Origin;
use crate::sim::quantity::Measure;
use crate::sim::{Parameter, Setup};
use crate::sweep::plan::Plan;
use crate::tables::rival::standings;
use crate::tables::{Data, ErrorModel, Record, split_group_name};
use crate::text::{counted, exact};
use crate::tracks::no_model;

fn of_model(setup: &Setup) -> String {
    let info = setup.model.info();
    let source = match (&info.paper, &info.script) {
        (Some(paper), _) => format!(", after {}", paper.name.split(':').next().unwrap_or_default()),
        (_, Some(_)) => ", written as equations".to_owned(),
        _ => String::new(),
    };
    format!(
        "We used the model “{}”{source}, in Insectarium {}.",
        info.title,
        env!("CARGO_PKG_VERSION")
    )
}

/// `end` is `None` where the data say how far the runs go.
fn of_stepping(preset: &Preset, end: Option<f64>) -> Vec<String> {
    let setup = &preset.setup;
    let is_varied = |key: &str| {
        preset.sweep.iter().flat_map(|plan| &plan.vary).any(|own| own.parameter.key == key)
    };
    let span = end.filter(|_| !is_varied("duration")).map_or(String::new(), |end| {
        format!(" from t = {} to {}", exact(setup.span()[0]), exact(end))
    });
    let method = if is_varied("dt") {
        "at each of the time steps in the table".to_owned()
    } else {
        setup.model.method(&setup.values)
    };
    let mut sentences = vec![format!("It was run{span} {method}.")];
    let edits = setup.edits.iter().filter(|edit| end.is_none_or(|end| edit.time <= end));
    let edits = Vec::from_iter(
        edits.map(|edit| format!("{} at t = {}", edit.in_words(), exact(edit.time))),
    );
    if !edits.is_empty() {
        sentences.push(format!("These changes were made during each run: {}.", edits.join("; ")));
    }
    sentences
}

fn of_seed(setup: &Setup, seed: u64) -> Option<String> {
    (setup.replicates() > 1).then(|| format!("All random numbers follow from the seed {seed}."))
}

fn of_run(preset: &Preset) -> Vec<String> {
    let setup = &preset.setup;
    let settings = &preset.framing.settings.run;
    let end = setup.span()[1];
    let reached =
        if settings.ensemble.is_some() { end } else { settings.until.unwrap_or(end).min(end) };
    let mut sentences = of_stepping(preset, Some(reached));
    match settings.ensemble {
        Some(ensemble) => {
            sentences.push(format!(
                "We made {} with independent random numbers.",
                counted(ensemble.runs, "run")
            ));
            sentences.extend(of_seed(setup, ensemble.seed.unwrap_or(setup.seed)));
        }
        None if setup.replicates() > 1 => {
            sentences.push(format!("One run is shown, with the seed {}.", setup.seed))
        }
        None => {}
    }
    if settings.pinned.is_some() {
        sentences.push("A second run, with other settings, is shown beside it.".to_owned());
    }
    sentences
}

fn of_sweep(preset: &Preset, plan: &Plan) -> Vec<String> {
    let setup = &preset.setup;
    let keys = Vec::from_iter(plan.vary.iter().map(|own| &*own.parameter.key)).join(", ");
    let mut sentences = of_stepping(preset, Some(setup.span()[1]));
    let done = preset.framing.done.unwrap_or(plan.rows());
    if plan.is_sensitivity() {
        let results = Vec::from_iter(plan.show.iter().map(Measure::key)).join(", ");
        sentences.push(format!(
            "We estimated Sobol's indices of {results} for {keys}, from {} in Saltelli's design on a scrambled Sobol sequence (seed {}).",
            counted(done, "run"), setup.seed
        ));
        let logarithmic = plan.vary.iter().filter(|own| own.is_logarithmic());
        let logarithmic = Vec::from_iter(logarithmic.map(|own| &*own.parameter.key));
        let scale = if logarithmic.is_empty() {
            String::new()
        } else {
            format!(", on a logarithmic scale for {}", logarithmic.join(", "))
        };
        sentences.push(format!("Each was drawn evenly from its values in the table{scale}."));
        sentences.push("Any run that failed or lacked the result was left out, with the runs that it is compared with.".to_owned());
        sentences.push("First-order indices are by the estimator of Saltelli et al. (2010), total ones by Jansen's (1999), and 95% intervals by a jackknife over blocks of the sequence.".to_owned());
        sentences.extend((setup.replicates() > 1).then(|| "The seed of a run was a factor of its own, whose first-order index is given as chance.".to_owned()));
        return sentences;
    }
    sentences.push(format!(
        "We varied {keys} over {}, with {} at each.",
        counted(plan.points(), "point"),
        counted(plan.runs, "run")
    ));
    sentences.extend(
        (done < plan.rows())
            .then(|| format!("Only the first {done} of those {} runs were made.", plan.rows())),
    );
    sentences
        .extend(of_seed(setup, setup.seed).map(|seed| seed + " Every point has the same seeds."));
    sentences
}

fn of_measures(preset: &Preset) -> Vec<String> {
    let setup = &preset.setup;
    let mut sentences = of_stepping(preset, (!preset.has_tracks()).then(|| setup.span()[1]));
    sentences.extend(measure::methods::sentences(&preset.study.clone().unwrap_or_default(), setup));
    sentences.extend(of_seed(setup, setup.seed));
    sentences
}

fn of_misfit(preset: &Preset, data: &Data, record: &Record) -> String {
    let observed = preset.problem().ok().map(|problem| problem.observed);
    let misfit = match data.errors {
        _ if matches!(observed, Some(Observed::Lifetimes(_))) => "the deviance of right-censored lifetimes, as events against the cumulative hazard over the time at risk".to_owned(),
        _ if matches!(observed, Some(Observed::Trials(_))) => "the deviance of the trials, counted in bins".to_owned(),
        _ if matches!(&observed, Some(Observed::Means(means)) if means.given == Given::Errors) => "the sum of squares, weighted by the table's own errors".to_owned(),
        ErrorModel::Single => "the sum of squares".to_owned(),
        ErrorModel::Each => "the sum of squares, with a noise level for each series".to_owned(),
ErrorModel::Relative => "the sum of squares of the logarithms".to_owned(),
        ErrorModel::Counts => "the Poisson deviance".to_owned(),
        ErrorModel::Binomial => format!("the binomial deviance of shares out of {}", data.out_of),
        ErrorModel::Cumulative => format!("the multinomial deviance of the changes between counts, in cohorts of {}", data.out_of),
    };
    let names = Vec::from_iter(record.estimates.iter().map(|own| own.name.as_str())).join(", ");
    format!(
        "We fitted {names} to {} by minimising {misfit}, within the bounds in the table.",
        data.table.name
    )
}

fn of_fit(preset: &Preset, data: &Data) -> Vec<String> {
    let mut sentences = of_stepping(preset, None);
    let Some(record) = &data.record else {
        sentences.push(format!(
            "It is laid over {} at the values in the table, which are not those of a fit.",
            data.table.name
        ));
        sentences.extend(of_seed(&preset.setup, preset.setup.seed));
        return sentences;
    };
    sentences.extend([of_misfit(preset, data, record), record.rows.clone()]);
    sentences.extend(
        (!data.filter.is_empty())
            .then(|| format!("The condition on the rows was {}.", data.filter)),
    );
    let has_profiles = record.estimates.iter().any(|own| own.threshold.is_some());
    let emulated = if record.simulation.is_some() {
        ", on a Gaussian process emulator of the runs' mean"
    } else {
        ""
    };
    if record.estimates.iter().any(|own| own.interval.is_some()) {
        let source = if has_profiles {
            format!("the profile of the misfit{emulated}")
        } else {
            "the curvature of the misfit".to_owned()
        };
        let subjects = if data.subject.is_empty() {
            String::new()
        } else {
            format!(", scaled by a jackknife over the subjects ({})", data.subject)
        };
        sentences.push(format!("The 95% intervals are from {source}{subjects}."));
    }
    sentences.push(format!(
        "The fit had {}, with the seed {}.",
        record.score_in_words(),
        preset.setup.seed
    ));
    sentences.extend(record.notes.iter().map(|note| note.replace('`', "")));
    sentences
}

fn of_rivals(data: &Data) -> String {
    let standings = standings(&data.rivals);
    let each = standings.iter().map(|standing| {
        let [name, free, aic, _, verdict] = standing.cells();
        format!("“{name}”, with {free} free and an AIC of {aic}: {verdict}")
    });
    format!(
        "We compared {} of this table. {}.",
        counted(standings.len() as u64, "fit"),
        Vec::from_iter(each).join("; ")
    )
}

fn range_in_words(variation: &Variation, is_sensitivity: bool) -> String {
    let format = |value: f64| variation.parameter.format(value);
    match &variation.levels {
        Levels::Listed(levels) => {
            Vec::from_iter(levels.iter().map(|&level| format(level))).join(", ")
        }
        &Levels::Spaced { from, to, logarithmic, .. } => {
            let count = if is_sensitivity {
                String::new()
            } else {
                format!(" in {} values", variation.count())
            };
            format!(
                "{} to {}{count}{}",
                format(from),
                format(to),
                if logarithmic { ", on a logarithmic scale" } else { "" }
            )
        }
    }
}

fn origin_in_words(origin: Origin) -> &'static str {
    match origin {
        Origin::Paper => "the paper",
        Origin::Program => "the author's program",
        Origin::Reinterpreted => "Insectarium's reading of the paper",
        Origin::Calibrated => "calibrated in Insectarium",
        Origin::Ours => "Insectarium's default",
        Origin::User => "the equations",
    }
}

/// The value of a parameter, and where that comes from.
fn value_and_source(preset: &Preset, parameter: &Parameter, value: f64) -> [String; 2] {
    let values = &preset.setup.values;
    if let Some(plan) = &preset.sweep
        && let Some(variation) = plan.vary.iter().find(|own| own.parameter.key == parameter.key)
    {
        return [range_in_words(variation, plan.is_sensitivity()), "varied".to_owned()];
    }
    if let Some(data) = &preset.data {
        let map =
            data.maps.iter().find(|(key, _)| *key == parameter.key).map(|(_, text)| text.as_str());
        let is_free = data.free.iter().any(|free| free.name == parameter.key);
        let column =
            data.table.position(&parameter.key).filter(|_| !is_free).map(|_| &*parameter.key);
        if let Some(text) = map.or(column).filter(|text| !text.is_empty()) {
            return [text.to_owned(), "the table".to_owned()];
        }
    }
    let source = if value == values.default_of(parameter) {
        origin_in_words(values.origin_of(parameter))
    } else {
        "set"
    };
    [parameter.format(value), source.to_owned()]
}

/// With tabs between the cells, as word processors take a table.
fn table(preset: &Preset) -> Vec<String> {
    let setup = &preset.setup;
    let record = preset.data.as_ref().and_then(|data| data.record.as_deref());
    let of_tracks = preset.study.as_ref().and_then(|study| study.current_fit(setup));
    let estimates =
        record.map(|record| &record.estimates).or(of_tracks.map(|fit| &fit.model.estimates));
    let estimates = estimates.map_or(&[][..], Vec::as_slice);
    let row = |key: &str, [value, source]: [String; 2]| {
        let plain = split_group_name(key).map_or(key, |(name, _)| name);
        let unit =
            setup.values.iter().find(|(own, _)| own.key == plain).map_or("", |(own, _)| &own.unit);
        format!("{}\t{key}\t{value}\t{unit}\t{source}", setup.label_of(key))
    };

    let mut lines = vec!["Parameter\tKey\tValue\tUnit\tSource".to_owned()];
    for estimate in estimates {
        let interval =
            estimate.interval_in_words().map_or(String::new(), |ends| format!(" ({ends})"));
        let [low, high] = estimate.bounds.map(exact);
        lines.push(row(
            &estimate.name,
            [estimate.value_in_words() + &interval, format!("fitted, within {low} to {high}")],
        ));
    }
    let is_fitted = |key: &str| {
        estimates.iter().any(|own| {
            own.name == key || split_group_name(&own.name).is_some_and(|(name, _)| name == key)
        })
    };
    let constants = preset.data.iter().flat_map(|data| &data.constants);
    for (name, value) in constants.filter(|(name, _)| !is_fitted(name)) {
        lines.push(row(name, [exact(*value), "set".to_owned()]));
    }
    for (parameter, value) in setup.values.iter().filter(|(own, _)| !is_fitted(&own.key)) {
        lines.push(row(&parameter.key, value_and_source(preset, parameter, value)));
    }
    lines
}

impl Preset {
    /// The preset must hold a fit only if that is of its present settings.
    pub fn methods(&self) -> String {
        let picture = self.picture();
        let mut preset = self.clone();
        preset.sweep = preset.sweep.filter(|_| picture.info().uses_plan);
        preset.data = preset.data.filter(|_| picture.info().uses_data && !picture.info().shows_run);

        preset.study = preset.study.filter(|_| picture == Picture::Measures);
        if no_model::is_it(&preset.setup) {
            let opening =
                format!("The tracks were measured in Insectarium {}.", env!("CARGO_PKG_VERSION"));
            let sentences =
                self.study.iter().flat_map(|study| measure::methods::sentences(study, &self.setup));
            return Vec::from_iter([opening].into_iter().chain(sentences)).join(" ") + "\n";
        }

        let mut sentences = vec![of_model(&preset.setup)];
        match (&preset.sweep, &preset.data) {
            (Some(plan), _) => sentences.extend(of_sweep(&preset, plan)),
            (_, Some(data)) => {
                sentences.extend(of_fit(&preset, data));
                sentences.extend((picture == Picture::Rivals).then(|| of_rivals(data)));
            }
            _ if picture == Picture::Measures => sentences.extend(of_measures(&preset)),
            _ if picture == Picture::Phase => sentences.push(
                "Its fixed points and their stability were found numerically, without noise."
                    .to_owned(),
            ),
            _ if picture == Picture::Evolution => {
                let done = self.framing.done.map_or(String::new(), |done| {
                    format!(", and stopped after {}", counted(done, "generation"))
                });
                sentences.push(format!(
                    "It was evolved by its genetic algorithm, with the seed {}{done}.",
                    preset.setup.seed
                ));
            }
            _ => sentences.extend(of_run(&preset)),
        }
        format!("{}\n\n{}\n", sentences.join(" "), table(&preset).join("\n"))
    }
}
