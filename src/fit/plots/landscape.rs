//! The misfit over two of the free values, with the others held.

use crate::error::Result;
use crate::figure::{Axis, Colour, HeatMap, Layer, Mark, Plot, Ramp};
use crate::fit::observed::comparison::Sampling;
use crate::fit::problem::Problem;
use crate::fit::solving::space::{Dimension, Space};
use crate::host::threads::Cancel;
use crate::numerics::statistics::extent;
use crate::sim::Pace;
use crate::tables::Free;
use crate::text::{find_name, with_unit};

pub fn plot(problem: &Problem, pair: &[String; 2], cancel: &Cancel) -> Result<Plot> {
    let find = |name: &String| {
        let all = &problem.design.free;
        Ok(all[find_name("free parameter", name, all.iter().map(|free| free.name.as_str()))?]
            .clone())
    };
    let free: Vec<Free> = pair.iter().map(find).collect::<Result<_>>()?;
    let space = Space::over(problem, &free, problem.design.guess(), cancel)?;
    let (side, share) = match problem.design.setup.model.info().pace {
        Pace::Long => (10, 0.5),
        Pace::Short => (((5e8 / space.cost()).sqrt() as usize).clamp(21, 61), 0.125),
    };
    let mut values = Vec::new();
    for row in 0..side {
        let points = (0..side)
            .map(|column| [column, row].map(|cell| (cell as f64 + 0.5) / side as f64).to_vec())
            .collect();
        let scored = space.score_all(points, Sampling { seeds: 0, share })?;
        values.extend(
            scored.iter().map(|each| if each.loss.is_finite() { each.loss } else { f64::NAN }),
        );
    }
    // A count can be met exactly, and one such cell must not take the whole scale.
    let floor =
        extent(values.iter().copied().filter(|&loss| loss > 0.0)).map_or(1.0, |[least, _]| least);
    let values: Vec<f64> = values
        .into_iter()
        .map(|loss: f64| if loss < floor { floor } else { loss }.log10())
        .collect();
    let [least, most] = extent(values.iter().copied()).unwrap_or([0.0, 1.0]);
    // A heat map's cells are even, so a wide range is drawn as its logarithm.
    let place = |dimension: &Dimension, value: f64| {
        if dimension.is_logarithmic() { value.abs().log10() * value.signum() } else { value }
    };
    let [(x, across), (y, up)] = [0, 1].map(|axis| {
        let dimension = &space.dimensions[axis];
        let label = problem
            .design
            .setup
            .values
            .parameter(&dimension.name)
            .map_or(dimension.name.clone(), |own| with_unit(&own.label, &own.unit));
        let [low, high] = dimension.bounds.map(|end| place(dimension, end));
        (
            [low, high],
            Axis::new(match dimension.is_logarithmic() {
                true if dimension.bounds[1] < 0.0 => format!("−log₁₀ −{label}"),
                true => format!("log₁₀ {label}"),
                false => label,
            })
            .within(low, high),
        )
    });
    let guess = problem.design.guess();
    let present =
        [0, 1].map(|axis| place(&space.dimensions[axis], guess.get(&space.dimensions[axis].name)));
    let gaps = if values.iter().any(|value| value.is_nan()) {
        " The model fails where it is blank."
    } else {
        ""
    };
    let held = if problem.design.free.len() > 2 { " The other values are held." } else { "" };
    let map = HeatMap {
        x,
        y,
        columns: side,
        values,
        range: [least, most.clamp(least + 1e-9, least + 4.0)],
        ramp: Ramp::Rising,
    };
    Ok(Plot::new(
        "misfit",
        format!("Misfit over {} and {}", free[0].name, free[1].name),
        across,
        up,
    )
    .with(Layer::new("log₁₀ misfit", Colour::INK, Mark::Heat(map)))
    .with(Layer::new("present values", Colour::RED, Mark::Rings(vec![present])).width(2.6))
    .noting(format!("Darker is closer.{held}{gaps}")))
}
