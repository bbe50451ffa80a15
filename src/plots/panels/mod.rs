//! The panels, one to a file.
//!
//! To add one, copy a short file such as `energy.rs`, declare its module here and put it in [`ALL`]. The
//! View menu, the dashboard, lessons, `export --panel` and its help all read that list.

pub mod average;
pub mod conservation;
pub mod energy;
pub mod ensemble_band;
pub mod ensemble_histogram;
pub mod ensemble_kurtosis;
pub mod ensemble_members;
pub mod ensemble_skewness;
pub mod field;
pub mod growth_rate;
pub mod iterations;
pub mod modes;
pub mod omega_k;
pub mod phase_space;
pub mod resistivity;
pub mod spectrum;
pub mod stability;
pub mod sweep;
pub mod transfer;

use super::Panel;

/// Every panel, in the order of the menu and of the dashboard.
pub const ALL: &[Panel] = &[
    phase_space::PANEL,
    average::PANEL,
    transfer::PANEL,
    field::PANEL,
    modes::PANEL,
    spectrum::PANEL,
    omega_k::PANEL,
    resistivity::PANEL,
    conservation::PANEL,
    energy::PANEL,
    iterations::PANEL,
    growth_rate::PANEL,
    stability::PANEL,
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
