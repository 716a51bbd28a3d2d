//! What leaves the program: figures, animations and CSV.

pub mod animation;
mod arrangement;
pub mod csv_rows;
pub mod drawing;
mod fit_table;
mod fonts;
pub mod formats;
mod gif_palette;
mod glow;
mod raster;
pub mod sheet;
pub mod subject;
mod svg;
pub mod sweep_rows;
mod typesetting;

const VERSION: &str = env!("CARGO_PKG_VERSION");
