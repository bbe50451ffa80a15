//! What the benchmark runs, and for how long.

use std::time::Duration;

use super::timing::Stopwatch;
use crate::{error::Result, setup::Setup};

/// Each method, with the preset's CFL number or the step that it would choose.
const METHODS: [&str; 4] = [
    "scheme.method=implicit",
    "scheme.method=explicit",
    "scheme.method=implicit4",
    "scheme.method=semi-lagrangian scheme.cfl=",
];
/// Follows W1's plasma to an error under 5e-4.
const TO_ACCURACY: &str = include_str!("../../../tests/reference/landau-strong-quick.toml");
/// Scheme-2, at a step that is less accurate than the preset's own.
const SLIDER_BY_SCHEME_2: [&str; 3] = ["scheme.method=implicit", "scheme.cfl=1.5", "species.ions.cells=64"];
/// A velocity range so wide that f underflows in it.
const FAR_TAILS: &str = "species.electrons.v_max=40 species.ions.v_max=1";

/// The cells in x, and in v for the electrons and for the ions.
type Mesh = [usize; 3];

/// Each list holds one setup for each of [`METHODS`].
pub struct Workloads {
    pub w1: Vec<Setup>,
    pub w2: Vec<Setup>,
    /// W1's plasma on a mesh that is too small to share between threads.
    pub small: Vec<Setup>,
    /// W2's plasma on a mesh that no cache holds.
    pub large: Vec<Setup>,
    pub far_tails: Vec<Setup>,
    /// W2, with an end so late that the window does not reach it.
    pub window: Vec<Setup>,
    pub to_accuracy: Setup,
    /// `landau-weak` as it opens, and by Scheme-2.
    pub slider: [Setup; 2],
    pub ensemble: Setup,
    pub members: usize,
    /// For the window's ensembles, which have each of `window_members`.
    pub quick_member: Setup,
    pub window_members: [usize; 2],
    pub stopwatch: Stopwatch,
    /// Threads are timed over this many cell updates, so that entering the pool does not count.
    pub cells_per_call: usize,
    pub window_turn: Duration,
    pub slider_moves: usize,
}

fn on_mesh(preset: &str, [x, electrons, ions]: Mesh, overrides: &str) -> Result<Setup> {
    let changes =
        format!("domain.cells={x} species.electrons.cells={electrons} species.ions.cells={ions} {overrides}");
    Setup::preset_with(preset, &changes.split_whitespace().collect::<Vec<_>>())
}

fn by_each_method(preset: &str, mesh: Mesh, overrides: &str) -> Result<Vec<Setup>> {
    METHODS.iter().map(|method| on_mesh(preset, mesh, &format!("{method} {overrides}"))).collect()
}

impl Workloads {
    /// The workloads of `docs/performance.md`.
    pub fn standard() -> Result<Self> {
        Ok(Self {
            w1: by_each_method("landau-strong-1836", [100, 200, 200], "")?,
            w2: by_each_method("ion-acoustic-s1", [500, 890, 890], "")?,
            small: by_each_method("landau-strong-1836", [40, 80, 80], "")?,
            large: by_each_method("ion-acoustic-s1", [1580, 2816, 2816], "")?,
            far_tails: by_each_method("landau-strong-1836", [20, 200, 200], FAR_TAILS)?,
            window: by_each_method("ion-acoustic-s1", [500, 890, 890], "scheme.end_time=5000")?,
            to_accuracy: Setup::from_toml(TO_ACCURACY)?,
            slider: [Setup::preset("landau-weak")?, Setup::preset_with("landau-weak", &SLIDER_BY_SCHEME_2)?],
            ensemble: Setup::preset("ion-acoustic")?,
            members: 100,
            quick_member: on_mesh("ion-acoustic", [54, 48, 32], "scheme.end_time=100")?,
            window_members: [100, 1000],
            stopwatch: Stopwatch { rounds: 15, burst: Duration::from_millis(25) },
            cells_per_call: 2_000_000,
            window_turn: Duration::from_secs(1),
            slider_moves: 20,
        })
    }

    /// Enough to show that every part works. The times mean nothing.
    pub fn tiny() -> Result<Self> {
        Ok(Self {
            w1: by_each_method("landau-strong-1836", [10, 24, 24], "")?,
            w2: by_each_method("ion-acoustic-s1", [54, 24, 16], "")?,
            small: by_each_method("landau-strong-1836", [8, 16, 16], "")?,
            large: by_each_method("ion-acoustic-s1", [81, 48, 32], "")?,
            far_tails: by_each_method("landau-strong-1836", [8, 40, 16], FAR_TAILS)?,
            window: by_each_method("ion-acoustic-s1", [54, 24, 16], "scheme.dt=0.02 scheme.end_time=5000")?,
            to_accuracy: Setup::from_toml(TO_ACCURACY)?.with(&["scheme.end_time=4"])?,
            slider: [
                on_mesh("landau-weak", [8, 24, 24], "scheme.end_time=7")?,
                on_mesh("landau-weak", [8, 24, 24], "scheme.cfl=2 scheme.end_time=7")?,
            ],
            ensemble: on_mesh("ion-acoustic", [54, 24, 16], "scheme.end_time=5")?,
            members: 3,
            quick_member: on_mesh("ion-acoustic", [54, 24, 16], "scheme.end_time=2")?,
            window_members: [1, 3],
            stopwatch: Stopwatch { rounds: 1, burst: Duration::ZERO },
            cells_per_call: 0,
            window_turn: Duration::from_millis(20),
            slider_moves: 2,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_workloads_are_those_that_the_manual_names() {
        let loads = Workloads::standard().unwrap();
        assert_eq!(loads.slider[0].numerics_label(), "40 × (160, 32) cells, semi-lagrangian at Δt = 0.5");
        assert_eq!(loads.slider[1].numerics_label(), "40 × (160, 64) cells, implicit at CFL 1.5");
        assert_eq!(loads.w1[0], Setup::preset("landau-strong-1836").unwrap());
        assert_eq!(loads.w2[0], Setup::preset("ion-acoustic-s1").unwrap());
        assert_eq!(loads.window[1].numerics_label(), "500 × 890 cells, explicit at CFL 0.13");
    }
}
