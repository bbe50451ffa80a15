//! What the benchmark runs, and for how long.

use std::time::Duration;

use super::timing::Stopwatch;
use crate::{error::Result, setup::Setup};

const METHODS: [&str; 2] = ["implicit", "explicit"];
/// Follows W1's plasma to an error under 5e-4. Its steps land on the reference's times.
const TO_ACCURACY: &str = "scheme.method=implicit4 scheme.dt=0.2 scheme.degree=3 \
                           species.electrons.v_max=6 species.ions.v_max=0.1";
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
    pub slider: Setup,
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
    METHODS
        .iter()
        .map(|method| on_mesh(preset, mesh, &format!("scheme.method={method} {overrides}")))
        .collect()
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
            to_accuracy: on_mesh("landau-strong-1836", [32, 256, 8], TO_ACCURACY)?,
            slider: on_mesh("landau-weak", [40, 80, 80], "scheme.cfl=5 scheme.end_time=50")?,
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
            to_accuracy: on_mesh(
                "landau-strong-1836",
                [8, 24, 8],
                &format!("{TO_ACCURACY} scheme.end_time=4"),
            )?,
            slider: on_mesh("landau-weak", [8, 24, 24], "scheme.cfl=2 scheme.end_time=7")?,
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
        assert_eq!(loads.slider.numerics_label(), "40 × 80 cells, implicit at CFL 5");
        assert_eq!(loads.slider.scheme.end_time, 50.0);
        assert_eq!(loads.w1[0], Setup::preset("landau-strong-1836").unwrap());
        assert_eq!(loads.w2[0], Setup::preset("ion-acoustic-s1").unwrap());
        assert_eq!(loads.window[1].numerics_label(), "500 × 890 cells, explicit at CFL 0.13");
    }
}
