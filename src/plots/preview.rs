//! What theory can draw for a setup before it runs.

use std::sync::Arc;

use crate::{
    numerics::midpoints,
    physics::theory::{Branch, Dielectric, Root, cfl::Spectrum},
    setup::Setup,
};

const WAVE_NUMBERS: usize = 48;

#[derive(Clone)]
pub struct Preview {
    pub setup: Arc<Setup>,
    /// Over a range of k, the least damped wave moving right and the one moving left, first
    /// for electron waves and then for ion waves. Otherwise, why theory does not apply.
    pub branches: Result<[Vec<Option<Root>>; 4], String>,
    /// The root that `theory` gives for each recorded mode.
    pub modes: Vec<Option<Root>>,
    pub k_max: f64,
    pub spectrum: Option<Spectrum>,
}

impl Preview {
    pub fn new(setup: Arc<Setup>) -> Self {
        let dielectric = Dielectric::new(&setup).map_err(|error| format!("{error}."));
        let band_edge =
            dielectric.iter().flat_map(Dielectric::unstable_bands).map(|band| band[1]).fold(0.0, f64::max);
        let recorded = setup.seeded_modes().map(|n| setup.wave_number(n)).fold(0.0, f64::max);
        let k_max = (1.25 * band_edge.max(recorded)).max(if band_edge > 0.0 { 0.0 } else { 1.0 });
        let modes = dielectric
            .iter()
            .flat_map(|it| setup.modes.iter().map(|n| it.root(setup.wave_number(*n), Branch::Auto)))
            .collect();
        let branches = dielectric.map(|dielectric| {
            let all: Vec<Vec<Root>> =
                midpoints([0.0, k_max], WAVE_NUMBERS).map(|k| dielectric.roots(k)).collect();
            [(true, 1.0), (true, -1.0), (false, 1.0), (false, -1.0)].map(|(is_electron_wave, side)| {
                let belongs =
                    |root: &&Root| root.is_electron_wave == is_electron_wave && root.omega * side >= 0.0;
                all.iter()
                    .map(|roots| {
                        roots.iter().filter(belongs).max_by(|a, b| a.gamma.total_cmp(&b.gamma)).copied()
                    })
                    .collect()
            })
        });
        Self { branches, modes, k_max, spectrum: Spectrum::new(&setup), setup }
    }
}
