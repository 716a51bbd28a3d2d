use super::Recipe;
use crate::ensemble::Ensemble;
use crate::ensemble::summary::Summary;
use crate::experiment::Foreground;
use crate::figure::Mark;
use crate::figure::canvas::{Area, Viewport};
use crate::figure::probe::probe;
use crate::host::threads::Cancel;
use crate::models::testing::{assert_near, setup};
use crate::sim::Setup;

fn ensemble(setup: &Setup, runs: u64) -> Ensemble {
    Foreground::quiet(&Cancel::default()).perform(Recipe::new(setup, runs).unwrap()).unwrap()
}

fn summary(recipe: &str, runs: u64) -> Summary {
    Summary::new(&ensemble(&setup(recipe), runs))
}

#[test]
fn a_share_is_binned_as_its_count_is() {
    let summary = summary("termite/default duration=60", 200);
    let [counts, shares] = [0, 1].map(|plot| match &summary.plots[plot].layers[0].mark {
        Mark::Bars(bars) => bars.iter().map(|bar| bar[2]).collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    });
    assert!(counts.len() > 5 && counts == shares, "{counts:?} {shares:?}");
}

#[test]
fn hovering_a_dot_under_a_histogram_gives_only_its_value() {
    let summary = summary("gaze/default", 20);
    let plot = summary.plots.last().unwrap();
    let dots = plot.layers.last().unwrap();
    let [x, y] = plot.limits();
    let Mark::Dots(places) = &dots.mark else { panic!("the dots come last") };
    let viewport = Viewport { area: Area::between([0.0; 2], [400.0; 2]), x, y };
    let found = probe(plot, [dots].into_iter(), &viewport, viewport.pixel(places[0])).unwrap();
    assert_eq!(
        found.text,
        format!("single runs\nlead of option 1: {}", crate::text::brief(places[0][0]))
    );
}

#[test]
fn ensemble_bands_match_the_normal_quantiles_and_results_match_a_sweeps() {
    let setup = setup("usher-mcclelland/default");
    let cancel = Cancel::default();
    let ensemble = ensemble(&setup, 1000);
    let (time, lead) = *ensemble.bands()[2].last().unwrap();
    assert_eq!(time, 10.0);
    lead.into_iter()
        .zip([-1.645, -0.674, 0.0, 0.674, 1.645])
        .for_each(|(found, z)| assert_near(found / 1.638, z, 0.32));
    assert_eq!(
        ensemble.outcomes.into_iter().collect::<Result<Vec<_>, _>>(),
        crate::ensemble::replicates::results(&setup, 1000, 1, &cancel, &Default::default())
    );
}
