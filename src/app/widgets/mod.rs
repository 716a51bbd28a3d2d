//! Controls and pictures that several panels use.

mod arena;
mod arena_card;
mod arrangement;
pub mod editor;
pub mod failure;
pub mod fit_controls;
pub mod fit_outcome;
mod legend;
pub mod matching;
mod palette;
pub mod parameter;
pub mod plot;
mod plot_frame;
pub mod range;
pub mod results;
pub mod rivals;
pub mod screen;
pub mod seed;
pub mod sensitivity_plan;
mod set_up_rows;
pub mod stage;
pub mod study_design;
pub mod sweep_plan;
pub mod timed_edits;
pub mod timeline;
pub mod track_fit;
pub mod track_set_up;
