//! What all models share: the traits, the parameter schema, the clock and the recorded series.

pub mod claim;
pub mod clock;
pub mod evolver;
pub mod history;
pub mod individuals;
pub mod model;
pub mod parameter;
pub mod quantity;
pub mod run;
pub mod setup;
pub mod staging;
pub mod thinned;
pub mod values;
pub mod view;

pub use clock::Tick;
pub use history::History;
pub use individuals::{Census, Individual};
pub use model::{Action, Depict, Field, Flow, Info, Model, Pace, Simulation};
pub use parameter::Parameter;
pub use quantity::{Quantity, Results};
pub use run::Run;
pub use setup::{Change, Edit, Setup};
pub use values::Values;
pub use view::{Depiction, Focus, View};
