//! Plots and arena scenes as plain data, and the drawing that the window and the exports share.

pub mod axes_paint;
pub mod axis;
pub mod canvas;
pub mod glyph_paint;
pub mod lens;
pub mod naming;
pub mod palette;
pub mod plot;
pub mod plot_paint;
pub mod probe;
pub mod scale_bar;
pub mod scene;
pub mod scene_paint;
pub mod totals;

pub use axis::Axis;
pub use palette::{Colour, Ramp};
pub use plot::{HeatMap, Layer, Link, Mark, Plot};
pub use scene::{Gesture, Glyph, Scene};

/// A position in a plot's or a scene's own units, y upwards.
pub type Point = [f64; 2];
