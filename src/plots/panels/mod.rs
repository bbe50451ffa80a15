//! The panels, one to a file.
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
pub mod ensemble_band;
pub mod ensemble_histogram;
pub mod ensemble_kurtosis;
pub mod ensemble_members;
pub mod ensemble_skewness;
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

use super::Panel;

/// Every panel, in the order of the menu and of the dashboard.
pub const ALL: &[Panel] = &[
    phase_space::PANEL,
    average::PANEL,
    transfer::PANEL,
    velocity_spectrum::PANEL,
    density::PANEL,
    fluid::FLOW,
    fluid::TEMPERATURE,
    field::PANEL,
    fluid::POTENTIAL,
    modes::PANEL,
    spectrum::PANEL,
    omega_k::PANEL,
    space_time::FIELD,
    space_time::CHARGE,
    current::PANEL,
    resistivity::PANEL,
    conservation::PANEL,
    energy::PANEL,
    entropy::PANEL,
    iterations::PANEL,
    start::PANEL,
    growth_rate::PANEL,
    complex_plane::PANEL,
    contour::PANEL,
    nyquist::PANEL,
    textbook::FREQUENCY,
    textbook::RATE,
    stability::PANEL,
    scan::RATE,
    scan::FREQUENCY,
    sweep::ERROR,
    sweep::ENERGY,
    sweep::COST,
    ensemble_members::PANEL,
    ensemble_band::PANEL,
    ensemble_skewness::PANEL,
    ensemble_kurtosis::PANEL,
    ensemble_histogram::PANEL,
];

/// Where only a few panels fit, these come first if they have been chosen.
pub const FIRST_ON_A_SMALL_SCREEN: &[Panel] =
    &[phase_space::PANEL, modes::PANEL, resistivity::PANEL, average::PANEL];

/// What the scan tool opens with.
pub const OF_A_SCAN: &[Panel] = &[scan::RATE, scan::FREQUENCY, modes::PANEL, average::PANEL];
/// And what the tool for Landau's theory does.
pub const OF_THEORY: &[Panel] =
    &[complex_plane::PANEL, contour::PANEL, nyquist::PANEL, modes::PANEL, average::PANEL, growth_rate::PANEL];
/// And the tool that shapes f(v).
pub const OF_SHAPING: &[Panel] = &[start::PANEL, complex_plane::PANEL, modes::PANEL, growth_rate::PANEL];
