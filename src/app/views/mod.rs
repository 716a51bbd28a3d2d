//! The views that the middle of the window can show. A new one is a file, and a line in this list.

mod data;
mod equations;
mod evolution;
mod measure;
mod phase;
mod replication;
mod run;
mod sweep;
mod view;

pub use view::View;

/// The first suits every model.
pub fn all() -> Vec<Box<dyn View>> {
    vec![
        Box::new(run::RunView::default()),
        Box::new(sweep::SweepView::default()),
        Box::new(phase::PhaseView::default()),
        Box::new(evolution::EvolutionView::default()),
        Box::new(replication::ReplicationView::default()),
        Box::new(equations::EquationsView::default()),
        Box::new(data::DataView::default()),
        Box::new(measure::MeasureView::default()),
    ]
}
