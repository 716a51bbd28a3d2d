use super::colony::{Colony, exchange};
use super::flight::dot;
use super::gas::Gas;
use super::mean_field::field::Field;
use super::{Params, Potential};
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::numerics::distance;
use crate::sim::Run;
use crate::sim::claim::average;

fn least_gap(gas: &Gas) -> f64 {
    let discs = gas.discs();
    (0..discs.len())
        .flat_map(|i| (0..i).map(move |j| distance(discs[i].at, discs[j].at)))
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn one_collision_matches_the_sums_worked_by_hand() {
    let values = setup("termite/default").values;
    for (mut hormone, expected) in [([0.1, 0.1], [0.13, 0.13]), ([0.1, 0.9], [0.01, 0.93])] {
        exchange(&mut hormone, &[[0, 1]], &Params::read(&values), &Potential::read(&values), 0.05);
        (0..2).for_each(|i| assert_near(hormone[i], expected[i], 1e-12));
    }
}

#[test]
fn energy_is_conserved_and_no_discs_overlap_or_escape() {
    for settings in ["", "arena_side=0.8 speed=2"] {
        let mut run =
            Run::start(&setup(&format!("termite/default predator_time=0 duration=60 {settings}")))
                .unwrap();
        while !run.is_finished() {
            run.advance().unwrap();
            let Colony { gas, params, .. } = run.state();
            let energy: f64 =
                gas.discs().iter().map(|disc| dot(disc.velocity, disc.velocity)).sum();
            assert_near(energy / (120.0 * params.speed * params.speed), 1.0, 1e-9);
            assert!(least_gap(gas) > params.diameter - 1e-9);
            let inside =
                params.diameter / 2.0 - 1e-9..params.arena_side - params.diameter / 2.0 + 1e-9;
            assert!(gas.discs().iter().all(|disc| disc.at.iter().all(|x| inside.contains(x))));
        }
    }
}

#[test]
fn the_grid_finds_the_same_collisions_as_testing_all_pairs() {
    let run = Run::start(&setup("termite/default termites=300")).unwrap();
    let mut gas = run.state::<Colony>().gas.clone();
    let collisions = |gas: &mut Gas| {
        let mut pairs = Vec::new();
        gas.advance(0.05, |_, [a, b], _| pairs.push([a.id.min(b.id), a.id.max(b.id)])).unwrap();
        pairs
    };
    let mut total = 0;
    for _ in 0..300 {
        let mut all_pairs = gas.clone();
        all_pairs.most_cells_across = 1;
        let mut shared = gas.clone();
        shared.cores = Some(3);
        let found = collisions(&mut gas);
        assert_eq!(found, collisions(&mut all_pairs));
        assert_eq!(found, collisions(&mut shared));
        total += found.len();
    }
    assert!(total > 10_000);
}

/// The ranges come from 200 seeds of a separate implementation.
#[test]
fn caste_counts_match_the_reference() {
    let runs = recorded("termite/paper", 30);
    assert!((31.5..35.0).contains(&average(&runs.at("soldiers", 150.0))));
    assert!((48.5..52.5).contains(&average(&runs.at("soldiers", 400.0))));
    assert_near(average(&runs.at("followers", 400.0)), 23.5, 2.1);
    assert_near(average(&runs.at("feedback", 205.0)), -0.005, 0.011);
    assert_near(average(&runs.at("worker_variance", 150.0)), 0.0138, 0.0015);
    assert!((31.5..35.0).contains(&results("termite/no-predators", 30).mean("soldiers").value));
    assert_near(results("termite/paper silence=off", 30).mean("soldiers").value, 28.4, 2.1);
}

#[test]
fn predators_can_be_dropped_and_removed_in_mid_pursuit() {
    let mut setup = setup("termite/default predator_time=40 predators=3 duration=80");
    for edit in [
        "50:drop_predator:1:1",
        "50:drop_predator:1:1",
        "60:remove_predator:0:0",
        "70:clear_predators",
    ] {
        setup.add_edit(setup.parse_edit(edit).unwrap()).unwrap();
    }
    let mut run = Run::start(&setup).unwrap();
    for (time, predators) in [(45.0, 3), (55.0, 5), (65.0, 4), (75.0, 0)] {
        run.advance_to(run.clock().step_at(time), &Default::default()).unwrap();
        let colony: &Colony = run.state();
        assert_eq!(colony.predators(), predators);
        assert!((0..100).filter_map(|termite| colony.target(termite)).all(|disc| disc.id >= 100));
    }
}

#[test]
fn the_mean_field_matches_quadrature_and_its_ensemble_converges_on_it() {
    for (feedback, share, mean, peak) in [
        (0.0, 0.7975, 0.7176, [0.9, 2.6078]),
        (0.1, 0.7705, 0.6954, [0.8975, 2.47]),
        (-0.1, 0.8131, 0.7311, [0.9025, 2.6573]),
    ] {
        let recipe = format!("termite-mean-field/default feedback={feedback}");
        let field = Field::new(&setup(&recipe).values);
        assert_near(field.soldier_share, share, 2e-4);
        assert_near(field.mean_hormone, mean, 2e-4);
        assert_near(field.density(peak[0]), peak[1], 2e-3);
        assert_near(
            recorded(&recipe, 1).over("soldier_fraction", [1500.0, 3000.0], average)[0],
            share,
            0.01,
        );
    }
}

#[test]
fn slow_motion_has_each_pair_touching_at_its_contact_and_ends_where_the_tick_does() {
    for settings in ["", "speed=2.3"] {
        let mut run =
            Run::start(&setup(&format!("termite/default predator_time=5 {settings}"))).unwrap();
        run.advance_to(300, &Default::default()).unwrap();
        let before = run.clone();
        let tick = run.clock().tick(300);
        let partway = |share: f64| {
            let moment: Box<dyn std::any::Any> = before.simulation().partway(tick, share).unwrap();
            moment.downcast::<Colony>().unwrap()
        };
        run.advance().unwrap();
        let after: &Colony = run.state();
        assert!(after.contacts.last_tick().len() > 2);
        for contact in after.contacts.last_tick() {
            let moment = partway((contact.time - tick.start) / tick.length);
            let [a, b] = contact.termites.map(|termite| moment.gas.disc(termite as usize).at);
            assert_near(distance(a, b), 0.05, 1e-9);
            assert!(least_gap(&moment.gas) > 0.05 - 1e-9);
        }
        let end = partway(1.0);
        for termite in 0..100 {
            assert_eq!(end.gas.disc(termite).at, after.gas.disc(termite).at);
            assert_near(end.hormone[termite], after.hormone[termite], 1e-7);
        }
    }
}
