//! What the panels show: from runs and the user's choices to [charts](figure::Chart). It knows no window.
//!
//! A [`Panel`] declares what it needs, and a [`View`] lists the panels on show. The `sampler` fills a [`Frame`] with
//! what they need. A [`Scene`] holds the frames with the histories and theory, and the [`panels`] draw from that.

mod axis_keys;
mod catalogue;
mod colouring;
pub mod figure;
mod fits;
mod frame;
mod frame_extras;
mod layout;
pub mod linear;
mod panel;
pub mod panels;
mod preview;
mod profiles;
mod regimes;
mod sampler;
mod scene;
mod sheet;
#[cfg(test)]
mod tests;
mod time_series;
pub mod units;
mod view;

pub use axis_keys::velocity;
pub use frame::Frame;
use panel::{Kind, Place, Subject};
pub use panel::{Need, Panel};
pub use preview::Preview;
pub use regimes::regimes;
pub use scene::{Findings, Run, Scene};
pub use view::{Paging, Sketch, View};
