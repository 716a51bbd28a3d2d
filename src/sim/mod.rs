//! What all models share: the traits, the parameter schema, the clock and the recorded series.

pub mod choices;
pub mod claim;
pub mod clock;
pub mod commentary;
mod depiction;
pub mod dynamics;
pub mod evolver;
pub mod history;
pub mod individuals;
pub mod info;
pub mod model;
pub mod parameter;
pub mod quantity;
pub mod run;
pub mod setup;
mod simulation;
pub mod staging;
pub mod table_file;
pub mod thinned;
pub mod values;
pub mod view;

pub use clock::Tick;
pub use depiction::{Depiction, Focus};
pub use history::History;
pub use individuals::{Census, Individual};
pub use info::{Action, Info, Pace};
pub use model::{Capabilities, Model};
pub use parameter::Parameter;
pub use quantity::{Quantity, Results};
pub use run::Run;
pub use setup::{Change, Edit, Setup};
pub use simulation::{Depict, Simulation};
pub use values::Values;
pub use view::View;
