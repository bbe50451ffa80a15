//! What a plot shows, as data, and how it is drawn. The window and exported files share both.
//!
//! A [`Chart`] holds curves and scales in the units of the data. [`draw`] turns it into the simple
//! [`shape`]s that the window paints and [`svg`] writes, and [`raster`] turns SVG into pixels.

mod chart;
mod clip;
mod curve;
pub mod draw;
pub mod font;
pub mod page;
pub mod palette;
pub mod pdf;
mod picture;
mod picture_bytes;
pub mod raster;
mod scale;
pub mod shape;
mod subset;
pub mod svg;
mod ticks;

pub use chart::{Chart, Mark, Sheet};
pub use curve::{Curve, GAP, Pen, draw_over, heights, thinned};
pub use palette::{Colour, ColourMap};
pub use picture::Picture;
pub use scale::{AxisKey, Scale, Unit, padded};
pub use ticks::{power_of_ten, round_up};
