//! The measures, against values worked out by hand and against all pairs.

use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::numerics::random::Random;
use crate::tracks::bins::{Bins, Curve};
use crate::tracks::meter::{Contact, Meter};
use crate::tracks::neighbours::Neighbours;
use crate::tracks::number::{Number, Rules};
use crate::tracks::summary::Summary;
use crate::tracks::trial::{GAP, NO_WRAP, Sighting, Track, Trial, length, unwrapped, way};

const RULES: Rules = Rules { interval: 0.5, still: Some(0.5), within: Some(1.0), reach: Some(3.0) };

fn trial(paths: &[&[Point]]) -> Trial {
    let track =
        |path: &&[Point]| Track { name: String::new(), group: 0, first: 0, places: path.to_vec() };
    let tracks = paths.iter().map(track).collect();
    Trial { name: String::new(), tracks, periods: NO_WRAP, has_turnover: false }
}

fn summary(trials: &[Trial]) -> Summary {
    let bins = Bins::suiting(trials, &RULES).unwrap();
    Summary::of_groups(trials, 1, &RULES, &bins, &Cancel::default()).unwrap().remove(0)
}

#[test]
fn a_walk_with_a_pause_and_a_gap_has_the_measures_of_its_definitions() {
    let path =
        [[0., 0.], [2., 0.], [2., 2.], [2., 2.], [2., 2.], [2., 4.], GAP, [9., 4.], [9., 6.]];
    let found = summary(&[trial(&[&path])]);
    assert_eq!(found.steps, 6);
    for (number, value) in [
        (Number::MeanSpeed, Some(16.0 / 6.0)),
        (Number::MovingSpeed, Some(4.0)),
        (Number::Paused, Some(2.0 / 6.0)),
        (Number::MeanPause, Some(1.0)),
        (Number::MeanCosTurn, Some(0.0)),
        (Number::MeanNearest, None),
        (Number::Contacted, None),
        (Number::Reached, Some(1.0)),
    ] {
        assert_eq!(found.number(number), value, "{number:?}");
    }
    assert_eq!(found.curve(Curve::Displacement)[..2], [16.0 / 6.0, (8.0 + 4.0 + 4.0 + 49.0) / 5.0]);
    // The walks last two steps, one and one.
    assert_eq!(found.curve(Curve::Walk)[..3], [1.0, 1.0 / 3.0, 0.0]);
    // The one turn is a right angle to the left.
    assert_eq!(found.curve(Curve::Turn)[18], 1.0);
}

#[test]
fn separate_trials_are_never_neighbours() {
    let paths: [&[Point]; 2] = [&[[0., 0.], [1., 0.]], &[[0., 1.], [0., 2.]]];
    let together = summary(&[trial(&paths)]);
    assert_eq!(together.number(Number::MeanNearest), Some((1.0 + 5f64.sqrt()) / 2.0));
    assert_eq!(together.number(Number::MeanGroupSize), Some(1.5));
    assert_eq!(together.number(Number::Polarisation), Some(0.5 * 2f64.sqrt()));

    let apart = summary(&paths.map(|path| trial(&[path])));
    assert_eq!([Number::MeanNearest, Number::Polarisation].map(|own| apart.number(own)), [None; 2]);
}

#[test]
fn neighbours_are_measured_only_where_all_who_live_are_seen() {
    let mut three = trial(&[&[[0., 0.]; 2], &[[4., 0.]; 2], &[[1., 0.]]]);
    assert_eq!(summary(&[three.clone()]).number(Number::MeanNearest), Some(5.0 / 3.0));
    three.has_turnover = true;
    assert_eq!(summary(&[three]).number(Number::MeanNearest), Some(13.0 / 5.0));
}

#[test]
fn a_contact_is_logged_once_and_one_at_the_start_is_no_meeting() {
    let visitor = [1., 5., 1., 0.5, 5.].map(|x| [x, 0.]);
    let mut meter = Meter::new(RULES, 1, None);
    meter.log = Some(Vec::new());
    meter.add_trial(&trial(&[&[[0., 0.]; 5], &visitor]), &Cancel::default()).unwrap();
    let contact = |samples| Contact { pair: [0, 1], samples };
    assert_eq!(meter.log, Some(vec![contact([0, 0]), contact([2, 3])]));
    assert_eq!(meter.tallies[0].number(Number::ContactRate, &RULES), Some(0.5));
}

#[test]
fn a_first_passage_allows_for_an_animal_that_was_lost_sight_of() {
    let along = |places: &[f64]| Vec::from_iter(places.iter().map(|&x| [x, 0.0]));
    let paths = [along(&[0., 3.]), along(&[0., 1.]), along(&[0., 1., 3.]), along(&[0., 1., 2.])];
    let found = summary(&paths.map(|path| trial(&[&path])));
    // A quarter pass at once, and then one of the two who are still watched.
    assert_eq!(found.curve(Curve::FirstPassage), [0.0, 0.25, 1.0 - 0.75 * 0.5]);
}

#[test]
fn the_sweep_finds_what_a_look_at_every_pair_does() {
    let mut random = Random::new(3, 0);
    let mut neighbours = Neighbours::default();
    for round in 0..400 {
        let periods =
            [NO_WRAP, [10.0, 4.0], [f64::INFINITY, 12.0], [3.0, f64::INFINITY]][round % 4];
        let within = random.between(0.0, 7.0);
        let seen = Vec::from_iter((0..2 + round % 23).map(|who| Sighting {
            who,
            group: 0,
            at: [random.between(-9.0, 9.0), random.between(0.0, 12.0)],
        }));
        neighbours.find(&seen, periods, Some(within)).unwrap();

        let mut pairs = 0;
        for own in &seen {
            let others = seen.iter().filter(|other| other.who != own.who);
            let gaps =
                others.map(|other| length(way(own.at, unwrapped(other.at, own.at, periods))));
            let nearest = gaps.clone().fold(f64::INFINITY, f64::min);
            assert!((neighbours.nearest[own.who] - nearest).abs() < 1e-12);
            pairs += gaps.filter(|&gap| gap <= within).count();
        }
        assert_eq!(2 * neighbours.pairs.len(), pairs);
    }
}
