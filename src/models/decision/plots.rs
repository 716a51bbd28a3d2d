//! Plots of the decision models.

use super::parameters::{OPTION_COLOURS, Params, ThresholdOn, Variant};
use super::trials::Outcome;
use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::sim::View;

/// `decided` is the whole run's decision.
pub fn all(variant: Variant, params: &Params, decided: Option<Outcome>, view: &View) -> Vec<Plot> {
    let colony = variant.is_colony();
    let amount = if colony { "ants" } else { "activity" };
    // A gaze that gets no attention is no part of the run.
    let gaze = (variant == Variant::Gaze && params.gaze_strength > 0.0).then(|| {
        Layer::new("gaze on", Colour::PURPLE, Mark::Spans(view.stretches("gaze", |on| on > 0.0)))
    });
    let moment = decided.map(|outcome| {
        Layer::new("decision", Colour::INK, Mark::Moments(vec![outcome.time])).width(1.0)
    });
    let threshold = |on: ThresholdOn, sign: f64| {
        (params.threshold > 0.0 && params.threshold_on == on)
            .then(|| Layer::level("threshold", sign * params.threshold))
    };

    let activities = view
        .time_plot(
            "activities",
            if colony { "Ants in the new nests" } else { "Activities" },
            Axis::new(amount),
        )
        .with_all(gaze.clone())
        .with_all([view.line("y1"), view.line("y2")])
        .with_all(threshold(ThresholdOn::Activity, 1.0))
        .with_all(moment.clone());
    let difference = view
        .time_plot("difference", "Lead of option 1", Axis::new(amount))
        .with_all([Layer::level("", 0.0), view.line("difference")])
        .with_all(
            [1.0, -1.0].into_iter().filter_map(|sign| threshold(ThresholdOn::Difference, sign)),
        )
        .with_all(moment.clone());

    let poles =
        Some([("option 1".into(), OPTION_COLOURS[0]), ("option 2".into(), OPTION_COLOURS[1])]);
    let title =
        if gaze.is_some() { "Activities, lead and gaze" } else { "Both options and the lead" };
    let overview = Plot { poles, ..view.time_plot("overview", title, Axis::new(amount)) }
        .with_all(gaze.clone())
        .with(Layer::level("", 0.0))
        .with_all(["y1", "y2", "difference"].map(|key| view.line(key)))
        .with_all(threshold(params.threshold_on, 1.0))
        .with_all(threshold(ThresholdOn::Difference, -1.0))
        .with_all(moment);

    let mut rows = vec![
        ("2 leads", OPTION_COLOURS[1], view.stretches("difference", |lead| lead < 0.0)),
        ("1 leads", OPTION_COLOURS[0], view.stretches("difference", |lead| lead > 0.0)),
    ];
    rows.extend(gaze.map(|_| ("gaze on", Colour::PURPLE, view.stretches("gaze", |on| on > 0.0))));
    let bars = rows
        .iter()
        .enumerate()
        .map(|(row, (_, colour, stretches))| Layer::raster_row(row, *colour, stretches));
    let winning = view.time_plot(
        "winning",
        "Which option is winning",
        Axis::named("", rows.iter().map(|row| row.0)),
    );

    let mut plots = vec![activities, difference, winning.with_all(bars)];
    if colony {
        plots.push(
            view.time_plot("source", "Ants in the old nest", Axis::new(amount))
                .with(view.line("source")),
        );
    }
    plots.push(overview);
    plots
}
