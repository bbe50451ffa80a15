//! The panels, one to a file with any close kin.
//!
//! To add one, copy a short file such as `energy.rs`, declare its module here and put it in [`ALL`]. The
//! View menu, the dashboard, lessons, `export --panel` and its help all read that list.

pub mod average;
pub mod complex_plane;
pub mod conservation;
pub mod contour;
pub mod current;
pub mod density;
pub mod energy;
pub mod ensemble;
pub mod entropy;
pub mod field;
pub mod fluid;
pub mod growth_rate;
pub mod iterations;
pub mod modes;
pub mod nyquist;
pub mod omega_k;
pub mod phase_space;
pub mod resistivity;
pub mod scan;
pub mod space_time;
pub mod spectrum;
pub mod stability;
pub mod start;
pub mod sweep;
pub mod textbook;
pub mod transfer;
pub mod velocity_spectrum;

use super::{Panel, Run, Scene, figure::Chart};
use crate::runs::sweep::Metric;

/// The function that makes a panel's chart.
pub enum Draw {
    /// From the current run. The scene holds those that it is compared with.
    Run(fn(&Scene, &Run, Panel) -> Chart),
    /// From something that needs no run: theory, a sweep or an ensemble.
    Scene(fn(&Scene, Panel) -> Chart),
}

/// Every panel, in the order of the menu and of the dashboard.
pub const ALL: &[(Panel, Draw)] = &[
    (phase_space::PANEL, Draw::Run(phase_space::chart)),
    (average::PANEL, Draw::Run(average::chart)),
    (transfer::PANEL, Draw::Run(transfer::chart)),
    (velocity_spectrum::PANEL, Draw::Run(velocity_spectrum::chart)),
    (density::PANEL, Draw::Run(density::chart)),
    (fluid::FLOW, Draw::Run(fluid::flow)),
    (fluid::TEMPERATURE, Draw::Run(fluid::temperature)),
    (field::PANEL, Draw::Run(field::chart)),
    (fluid::POTENTIAL, Draw::Run(fluid::potential)),
    (modes::PANEL, Draw::Run(modes::chart)),
    (spectrum::PANEL, Draw::Run(spectrum::chart)),
    (omega_k::PANEL, Draw::Run(omega_k::chart)),
    (space_time::FIELD, Draw::Run(space_time::chart)),
    (space_time::CHARGE, Draw::Run(space_time::chart)),
    (current::PANEL, Draw::Run(current::chart)),
    (resistivity::PANEL, Draw::Run(resistivity::chart)),
    (conservation::PANEL, Draw::Run(conservation::chart)),
    (energy::PANEL, Draw::Run(energy::chart)),
    (entropy::PANEL, Draw::Run(entropy::chart)),
    (iterations::PANEL, Draw::Run(iterations::chart)),
    (start::PANEL, Draw::Scene(start::chart)),
    (growth_rate::PANEL, Draw::Scene(growth_rate::chart)),
    (complex_plane::PANEL, Draw::Scene(complex_plane::chart)),
    (contour::PANEL, Draw::Scene(contour::chart)),
    (nyquist::PANEL, Draw::Scene(nyquist::chart)),
    (textbook::FREQUENCY, Draw::Scene(textbook::chart)),
    (textbook::RATE, Draw::Scene(textbook::chart)),
    (stability::PANEL, Draw::Scene(stability::chart)),
    (scan::RATE, Draw::Scene(scan::chart)),
    (scan::FREQUENCY, Draw::Scene(scan::chart)),
    (sweep::ERROR, Draw::Scene(|scene, panel| sweep::chart(scene, panel, Metric::Error))),
    (sweep::ENERGY, Draw::Scene(|scene, panel| sweep::chart(scene, panel, Metric::EnergyDrift))),
    (sweep::COST, Draw::Scene(|scene, panel| sweep::chart(scene, panel, Metric::Cost))),
    (ensemble::MEMBERS, Draw::Scene(ensemble::members)),
    (ensemble::BAND, Draw::Scene(ensemble::band)),
    (ensemble::SKEWNESS, Draw::Scene(ensemble::skewness)),
    (ensemble::KURTOSIS, Draw::Scene(ensemble::kurtosis)),
    (ensemble::HISTOGRAM, Draw::Scene(ensemble::histogram)),
];

/// What the scan tool opens with.
pub const OF_A_SCAN: &[Panel] = &[scan::RATE, scan::FREQUENCY, modes::PANEL, average::PANEL];
/// And what the tool for Landau's theory does.
pub const OF_THEORY: &[Panel] =
    &[complex_plane::PANEL, contour::PANEL, nyquist::PANEL, modes::PANEL, average::PANEL, growth_rate::PANEL];
/// And the tool that shapes f(v).
pub const OF_SHAPING: &[Panel] = &[start::PANEL, complex_plane::PANEL, modes::PANEL, growth_rate::PANEL];
