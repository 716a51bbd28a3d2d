//! Tests that walk the list of models, so that a new one is covered as soon as it is listed.

use super::{all, testing};
use crate::document::{Preset, library};
use crate::error::Error;
use crate::export::sheet::Sheet;
use crate::sim::parameter::Kind;
use crate::sim::{Depiction, Focus, History, Run, Setup};
use proptest::prelude::*;

/// Runs the first few steps and draws them. Anything but finite output or a named error panics.
fn runs_or_is_refused(setup: &Setup, draw: bool) {
    let attempt = || {
        let mut run = Run::start(setup)?;
        let mut row = Vec::new();
        let mut history = History::new(setup.model.series(&setup.values).len());
        for _ in 0..run.clock().steps.min(if draw { 40 } else { 3 }) {
            run.advance()?;
            run.observe(&mut row)?;
            history.push(&row);
        }
        assert_eq!(row.len(), 1 + setup.model.series(&setup.values).len());
        assert_eq!(run.results()?.len(), setup.model.info().results.len());
        if draw {
            let Depiction { scene, plots, .. } = Depiction::new(
                &run,
                &run,
                &history,
                Focus { selected: Some(1), ..Focus::default() },
                &History::new(1),
            );
            roxmltree::Document::parse(
                &Sheet::new(&Preset::new(&setup.model), Some(scene), plots).typeset().svg,
            )
            .unwrap();
        }
        Ok::<(), Error>(())
    };
    if let Err(error) = attempt() {
        assert!(error.to_string().contains('`'), "{setup:?}: `{error}` names no key");
    }
}

#[test]
fn schemas_are_consistent() {
    for model in all() {
        let info = model.info();
        let values = Setup::new(model).values;
        for (index, parameter) in info.parameters.iter().enumerate() {
            let key = &*parameter.key;
            let [low, high] = parameter.slider;
            assert!(
                info.parameters[..index].iter().all(|earlier| earlier.key != key),
                "{key} is declared twice"
            );
            assert!(
                [parameter.default, low, high].iter().all(|&value| parameter.check(value).is_ok())
                    && low < high,
                "{key}"
            );
            assert!(
                parameter.help.ends_with('.') && (low > 0.0 || !parameter.logarithmic),
                "{key}"
            );
            assert!(
                parameter
                    .partner
                    .is_none_or(|partner| values.parameter(partner).unwrap().partner == Some(key)),
                "{key}"
            );
        }
    }
}

#[test]
fn each_parameter_at_both_ends_of_its_ranges_runs_or_is_refused() {
    for model in all() {
        for parameter in model.info().parameters.iter() {
            for value in parameter.slider.into_iter().chain(parameter.valid) {
                let mut setup = Setup::new(model);
                setup.values.set(&parameter.key, value).unwrap();
                runs_or_is_refused(&setup, parameter.group.heading() != "Weights" && value < 1e5);
            }
        }
    }
}

#[test]
fn both_ends_of_every_slider_are_accepted() {
    for model in all() {
        for parameter in model.info().parameters.iter() {
            for value in parameter.slider {
                let mut setup = Setup::new(model);
                setup.values.set(&parameter.key, value).unwrap();
                assert_eq!(
                    Run::start(&setup).and_then(|mut run| run.advance()),
                    Ok(()),
                    "{setup:?}"
                );
            }
        }
    }
}

/// The words of a guide that are set as code, and the targets of its links.
fn mentions(guide: &str) -> (Vec<&str>, Vec<&str>) {
    (
        guide.split('`').skip(1).step_by(2).collect(),
        guide.split("](").skip(1).filter_map(|rest| rest.split(')').next()).collect(),
    )
}

#[test]
fn every_preset_and_key_named_in_a_guide_exists() {
    for model in all() {
        let info = model.info();
        let (words, links) = mentions(&model.info().guide);
        let series = model.series(&Setup::new(model).values);
        let mut known: Vec<&str> = series
            .iter()
            .chain(info.results.iter())
            .map(|quantity| quantity.key.as_str())
            .collect();
        for parameter in info.parameters.iter() {
            known.push(&parameter.key);
            known.extend(if let Kind::Choice(names) = parameter.kind { names } else { &[] });
        }
        for word in words.iter().filter(|word| !word.starts_with("insectarium ")) {
            assert!(known.contains(word), "{}: `{word}`", info.id);
        }
        let presets: Vec<&str> = links.iter().filter_map(|link| library::linked(link)).collect();
        assert!(presets.len() >= 3 && presets.len() == links.len(), "{}", info.id);
        presets.iter().for_each(|name| drop(library::built_in(name).unwrap()));
    }
}

#[test]
fn the_papers_values_are_marked_on_plots_that_exist() {
    for claim in all().flat_map(|model| super::claims(model.info().id)) {
        let run = Run::start(&testing::setup(claim.preset)).unwrap();
        let history = History::new(run.setup().model.series(&run.setup().values).len());
        let plots = Depiction::new(&run, &run, &history, Focus::default(), &History::new(1)).plots;
        assert!(
            claim.marks.iter().all(|(id, _)| plots.iter().any(|plot| plot.id == *id)),
            "{}",
            claim.id
        );
    }
}

proptest! {
    #![proptest_config(testing::seeded(400))]

    #[test]
    fn any_valid_parameters_give_finite_output_or_a_named_error(
        model in any::<prop::sample::Index>(),
        changes in prop::collection::vec((any::<prop::sample::Index>(), 0.0..=1.0f64, 0..8u8), 0..8),
        seed in any::<u64>(),
    ) {
        let mut setup = Setup { seed, ..Setup::new(all().nth(model.index(all().count())).unwrap()) };
        for (parameter, share, reach) in changes {
            let parameter = parameter.get(&setup.model.info().parameters);
            // Mostly within the slider; now and then anywhere that is valid, with small values as
            // likely as large.
            let ([low, high], share) = if reach == 0 { (parameter.valid, share.powi(8)) } else { (parameter.slider, share) };
            let value = (low + (high - low) * share).min(high);
            setup.values.set(&parameter.key, if parameter.kind == Kind::Real { value } else { value.round() }).unwrap();
        }
        runs_or_is_refused(&setup, setup.values.find("termites").is_none_or(|count| count < 1e3));
    }
}

#[test]
fn every_models_staging_names_plots_and_sliders_that_exist() {
    for model in all() {
        let staging = &model.info().staging;
        let run = Run::start(&Setup::new(model)).unwrap();
        let plots = Depiction::new(
            &run,
            &run,
            &run.new_history().unwrap(),
            Focus::default(),
            &History::new(1),
        )
        .plots;
        assert!(staging.question.ends_with('?'), "{}", model.info().id);
        assert!(
            staging.story.iter().all(|id| plots.iter().any(|plot| plot.id == *id)),
            "{}",
            model.info().id
        );
        assert!(
            staging.sliders.iter().all(|key| run.setup().values.find(key).is_some()),
            "{}",
            model.info().id
        );
        for parameter in
            model.info().parameters.iter().filter(|parameter| !parameter.option_words.is_empty())
        {
            assert!(
                matches!(parameter.kind, Kind::Choice(names) if names.len() == parameter.option_words.len())
            );
        }
    }
}

#[test]
fn a_parameter_that_is_called_idle_changes_no_number() {
    let rows = |setup: &Setup| {
        let mut run = Run::start(setup).unwrap();
        let mut rows = Vec::new();
        let keep = |row: &[f64]| {
            rows.extend(row.iter().map(|value| value.to_bits()));
            Ok(())
        };
        run.record(&Default::default(), keep).unwrap();
        (rows, run.results().unwrap())
    };
    for model in all() {
        let info = model.info();
        for idle in info.staging.idle {
            // Each starts from a preset in which the most is going on.
            let preset = if info.id == "gaze" { "figure-8" } else { "default" };
            let setup = testing::setup(&format!("{}/{preset} {}", info.id, idle.when.join(" ")));
            assert!(setup.idle().iter().any(|own| own.why == idle.why));
            let usual = rows(&setup);
            let covered = Vec::from_iter(info.parameters.iter().filter(|own| idle.covers(own)));
            assert!(!covered.is_empty(), "{}", idle.why);
            for parameter in covered {
                let mut moved = setup.clone();
                let [low, high] = parameter.slider;
                moved
                    .values
                    .set(
                        &parameter.key,
                        if setup.values.get(&parameter.key) == high { low } else { high },
                    )
                    .unwrap();
                assert!(
                    rows(&moved) == usual,
                    "{}: {} with {:?}",
                    info.id,
                    parameter.key,
                    idle.when
                );
            }
        }
    }
}
