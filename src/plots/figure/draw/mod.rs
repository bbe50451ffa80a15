//! From a chart to shapes on a page.
//!
//! [`place`] decides where a chart's plot goes. The result then gives its shapes from the bottom layer up:
//! `backdrop`, `lines`, `overlay` and `surround`. Lengths in these files are in em, the size of the
//! text, unless their comment says otherwise.

mod axes;
mod legend;
mod markers;
mod notes;
mod overlay;
mod pen;
mod placed;
mod placement;
mod plot;

pub use placed::Placed;
pub use placement::place;
