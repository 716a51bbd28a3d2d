//! A first model for some tracks: a walk with pauses, in an arena of their size.

use super::observation::Observation;
use crate::figure::{HeatMap, Mark};
use crate::numerics::distance;
use crate::tables::Free;
use crate::text::{exact, round_to_digits, with_unit};
use crate::tracks::number::Number;

pub struct Starter {
    pub text: String,
    pub free: Vec<Free>,
}

fn rough(value: f64) -> String {
    exact(round_to_digits(value, 3))
}

/// A dish, if the animals went everywhere but into the corners.
fn arena_line(map: &HeatMap) -> (String, f64) {
    let [width, height] = [map.x, map.y].map(|[low, high]| high - low);
    let side = width.max(height);
    let middle = [map.x, map.y].map(|[low, high]| 0.5 * (low + high));
    let mut visited = (0..map.values.len()).filter(|&cell| !map.values[cell].is_nan());
    let is_round = width.min(height) > 0.9 * side
        && visited.all(|cell| distance(map.centre(cell), middle) < 0.55 * side);
    let line = match is_round {
        true => format!("arena {}, dish", rough(side)),
        false => format!("arena {}, {}, walls", rough(width), rough(height)),
    };
    (line, side)
}

/// Its values are rough readings of the first group's measures.
pub fn walk_for(observation: &Observation) -> Option<Starter> {
    let Observation { protocol, summaries, maps, .. } = observation;
    let Mark::Heat(map) = &maps[1].layers.first()?.mark else { return None };
    let number = |number: Number| summaries[0].number(number).filter(|&value| value > 0.0);
    let interval = protocol.rules.interval;
    let trial = protocol.trials.iter().max_by_key(|trial| trial.samples)?;
    let is_there = |animal: &&super::observation::Presence| {
        !trial.has_turnover || animal.samples.iter().any(|own| own.contains(&(trial.samples / 2)))
    };
    let count = trial.animals.iter().filter(is_there).count().max(1);
    let (arena, side) = arena_line(map);

    let mut parameters = Vec::new();
    let mut free = Vec::new();
    let mut declare = |name: &str, label: String, value: f64, bounds: [f64; 2]| {
        let bounds = bounds.map(|bound| round_to_digits(bound, 2));
        parameters.push(format!(
            "{:<24}# {label} [{}, {}]",
            format!("par {name}={}", rough(value)),
            exact(bounds[0]),
            exact(bounds[1])
        ));
        free.push(Free { name: name.to_owned(), bounds });
    };
    let speed = number(Number::MovingSpeed).or(number(Number::MeanSpeed))?;
    // A heading that diffuses keeps a mean cosine of about exp(-turning² · interval / 3) between steps.
    let cosine = summaries[0].number(Number::MeanCosTurn).unwrap_or(0.9).clamp(0.1, 0.999);
    let turning = (-3.0 * libm::log(cosine) / interval).sqrt();
    declare(
        "pace",
        with_unit("Walking speed", &protocol.units.speed()),
        speed,
        [0.3 * speed, 3.0 * speed],
    );
    declare("turning", "Turning".to_owned(), turning, [0.0, 3.0 * turning]);

    let mut lines = vec!["wiener w".to_owned()];
    let mut fastest = 0.0;
    match number(Number::Paused).filter(|&share| share < 1.0).zip(number(Number::MeanPause)) {
        Some((paused, pause)) => {
            let leaving = 1.0 / pause;
            let pausing = leaving * paused / (1.0 - paused);
            declare(
                "pausing",
                "Rate of pausing".to_owned(),
                pausing,
                [0.15 * pausing, 4.0 * pausing],
            );
            declare(
                "leaving",
                "Rate of walking on".to_owned(),
                leaving,
                [0.15 * leaving, 4.0 * leaving],
            );
            fastest = leaving.max(pausing);
            lines.extend(
                [
                    "states walking, resting",
                    "init resting=ran(1)<pausing/(pausing+leaving)",
                    "rule walking -> resting : pausing",
                    "rule resting -> walking : leaving",
                    "speed=pace*walking",
                ]
                .map(str::to_owned),
            );
        }
        None => lines.push("speed=pace".to_owned()),
    }
    if count > 1 {
        let most = 0.3 / interval;
        declare("attraction", "Turning to the nearest".to_owned(), 0.0, [-most, most]);
        lines.push(format!(
            "heading'=turning*w+attraction*nearest(animal,{})of(sin(bearing))",
            rough(0.25 * side)
        ));
    } else {
        lines.push("heading'=turning*w".to_owned());
    }

    // A rule should seldom be able to fire twice in a step.
    let steps = [2.0, 4.0, 5.0, 10.0]
        .into_iter()
        .find(|steps| fastest * interval / steps < 0.05)
        .unwrap_or(20.0);
    let text = format!(
        "# A walk to set beside the tracks\n\
         # Its arena is as large as the tracks, and its values are rough\n\
         # readings of their measures. Correct the arena, and then fit.\n\n\
         {}\n\n{arena}\neach animal, {count}\n  {}\nend\n@ total={}, dt={}\n",
        parameters.join("\n"),
        lines.join("\n  "),
        exact(round_to_digits((trial.samples.max(2) - 1) as f64 * interval, 6)),
        exact(round_to_digits(interval / steps, 12))
    );
    Some(Starter { text, free })
}
