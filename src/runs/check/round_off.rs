//! Waves that grow from round-off. Every twin has round-off of its own, so no step or mesh makes them agree.

use crate::{
    physics::{
        diagnostics::fourier::ModeProbe,
        simulation::Simulation,
        theory::{Dielectric, is_in_a_band},
    },
    setup::Setup,
};

/// No more modes than this are watched.
const MOST_MODES: usize = 32;

/// Watches the unstable modes of a run for as long as nothing has perturbed them.
#[derive(Default)]
pub struct Unseeded {
    /// Each mode, and the time at which it is perturbed.
    modes: Vec<(usize, f64)>,
    probe: Option<ModeProbe>,
    /// For each row of the run, the strongest of them and the √W that it has.
    strongest: Vec<Option<(usize, f64)>>,
}

impl Unseeded {
    pub fn new(run: &Simulation) -> Self {
        let setup = run.setup();
        let modes = unstable_and_unseeded(setup);
        let numbers = Vec::from_iter(modes.iter().map(|(n, _)| *n));
        let probe = (!modes.is_empty()).then(|| ModeProbe::new(run.state().model.grid(), &numbers));
        Self { modes, probe, strongest: Vec::new() }
    }

    /// Takes in the run's latest row.
    pub fn observe(&mut self, run: &Simulation) {
        let Some(probe) = &self.probe else { return };
        let amplitudes = probe.measure(run.state().model.field());
        let waiting = self.modes.iter().zip(amplitudes).filter(|((_, seeded), _)| run.time() < *seeded);
        let sizes = waiting.map(|((n, _), amplitude)| (*n, amplitude.norm() * run.setup().length.sqrt()));
        self.strongest.push(sizes.max_by(|a, b| a.1.total_cmp(&b.1)));
    }

    /// The mode that has had the largest √W in the first `rows`, if that is above `size`.
    pub fn above(&self, size: f64, rows: usize) -> Option<usize> {
        let (n, largest) = self.strongest.iter().take(rows).flatten().max_by(|a, b| a.1.total_cmp(&b.1))?;
        (*largest > size).then_some(*n)
    }
}

/// The unstable modes that nothing perturbs at the start, each with the time at which something does.
fn unstable_and_unseeded(setup: &Setup) -> Vec<(usize, f64)> {
    if setup.seeds().first_reached(1) == 0.0 {
        // Its harmonics are all the other modes.
        return Vec::new();
    }
    let bands = Dielectric::new(setup).map_or(Vec::new(), |plasma| plasma.unstable_bands());
    let grows = |n: &usize| is_in_a_band(&bands, setup.wave_number(*n));
    let modes = (1..=setup.cells).filter(grows).map(|n| (n, setup.seeds().first_reached(n)));
    modes.filter(|(_, time)| *time > 0.0).take(MOST_MODES).collect()
}
