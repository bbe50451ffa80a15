//! Where a plasma turns unstable, by Penrose's criterion.
//!
//! A wave neither grows nor damps only where its phase speed is an extremum of F = Σ (q²/m) f.
//! As k falls past that wave's k, a minimum adds one growing wave and a maximum takes one away.

use num_complex::Complex64;

use super::{Branch, Dielectric, Root};
use crate::{
    numerics::{bisect, extent},
    setup::Setup,
};

/// The growing modes of a box.
#[derive(Clone, Debug)]
pub struct Instability {
    /// Each mode number with its fastest-growing wave, by rising number.
    pub modes: Vec<(usize, Root)>,
}

/// Whether `k` lies in one of the [`Dielectric::unstable_bands`].
pub fn is_in_a_band(bands: &[[f64; 2]], k: f64) -> bool {
    bands.iter().any(|[low, high]| (*low..*high).contains(&k))
}

impl Instability {
    /// `None` if every mode that the mesh holds is stable.
    pub fn of(setup: &Setup, dielectric: &Dielectric) -> Option<Self> {
        const MOST_MODES: usize = 4096;
        let bands = dielectric.unstable_bands();
        let modes: Vec<_> = (1..=setup.cells * (setup.scheme.degree + 1) / 2)
            .filter(|n| is_in_a_band(&bands, setup.wave_number(*n)) || setup.modes.contains(n))
            .take(MOST_MODES)
            .filter_map(|n| {
                Some((n, dielectric.root(setup.wave_number(n), Branch::Any).filter(Root::grows)?))
            })
            .collect();
        (!modes.is_empty()).then_some(Self { modes })
    }

    pub fn fastest(&self) -> (usize, Root) {
        self.modes
            .iter()
            .copied()
            .fold(self.modes[0], |best, mode| if mode.1.gamma > best.1.gamma { mode } else { best })
    }

    pub fn phase_speeds(&self) -> [f64; 2] {
        extent(self.modes.iter().map(|(_, root)| root.phase_speed()))
    }
}

impl Dielectric {
    /// The intervals of k in which some wave grows.
    pub fn unstable_bands(&self) -> Vec<[f64; 2]> {
        if self.is_collisional() {
            return self.counted_bands();
        }
        let mut bands: Vec<[f64; 2]> = Vec::new();
        let mut growing = 0;
        let mut top = 0.0;
        for (k, change) in self.marginal_waves() {
            if growing <= 0 {
                top = k;
            } else if growing + change <= 0 {
                bands.push([k, top]);
            }
            growing += change;
        }
        if growing > 0 {
            bands.push([0.0, top]);
        }
        bands.reverse();
        bands
    }

    /// By falling k: the k of each marginal wave, and the change in the number of growing waves.
    pub(super) fn marginal_waves(&self) -> Vec<(f64, i32)> {
        // Trial speeds, in thermal speeds around each beam. The offset keeps them off its very peak.
        const SPACING: f64 = 0.02;
        const TRIALS_EACH_SIDE: i32 = 400;
        const OFFSET: f64 = 1e-4;
        let mut speeds = Vec::new();
        for beam in &self.beams {
            for i in -TRIALS_EACH_SIDE..=TRIALS_EACH_SIDE {
                speeds.push(beam.drift + beam.thermal_speed * (SPACING * f64::from(i) + OFFSET));
            }
        }
        speeds.extend(self.landmarks());
        speeds.sort_by(f64::total_cmp);
        // At a fixed phase speed ε − 1 goes as 1/k², so its value at k = 1 gives the root.
        let k_squared_at = |speed: f64| 1.0 - self.at(1.0, Complex64::from(speed)).0.re;
        let sloping: Vec<(usize, bool)> = speeds
            .iter()
            .map(|v| self.slope_at(*v))
            .enumerate()
            .filter(|(_, slope)| *slope != 0.0)
            .map(|(i, slope)| (i, slope > 0.0))
            .collect();
        let mut waves = Vec::new();
        for &[(before, _), (after, is_minimum)] in sloping.array_windows().filter(|[a, b]| a.1 != b.1) {
            let k_squared = if after == before + 1 {
                k_squared_at(bisect([speeds[before], speeds[after]], |v| {
                    (self.slope_at(v) > 0.0) == is_minimum
                }))
            } else {
                // Where F is flat, two undamped waves meet at the extreme k, and turn into a growing one.
                extent(speeds[before + 1..after].iter().map(|v| k_squared_at(*v)))[usize::from(!is_minimum)]
            };
            if k_squared > 0.0 {
                waves.push((k_squared.sqrt(), if is_minimum { 1 } else { -1 }));
            }
        }
        waves.sort_by(|a: &(f64, i32), b| b.0.total_cmp(&a.0));
        waves
    }

    /// How many waves grow at `k`: the times that ε(k, ω) winds round zero as ω runs along the real axis.
    pub fn winding_number(&self, k: f64) -> i32 {
        if self.is_collisional() {
            return self.count_growing(k);
        }
        self.marginal_waves().iter().filter(|(edge, _)| *edge > k).map(|(_, change)| change).sum()
    }

    /// A number with the sign of dF/dv, also far out between cold Maxwellians where F underflows.
    fn slope_at(&self, v: f64) -> f64 {
        let offsets =
            || self.maxwellians().map(|beam| (beam.screening, (v - beam.drift) / beam.thermal_speed));
        let of_formulas: f64 = self
            .formulas
            .iter()
            .map(|species| species.weight * species.integral.slope(v - species.shift))
            .sum();
        let nearest = if of_formulas == 0.0 {
            offsets().map(|(_, z)| z * z).fold(f64::INFINITY, f64::min)
        } else {
            0.0
        };
        let of_maxwellians: f64 =
            offsets().map(|(screening, z)| screening * z * (0.5 * (nearest - z * z)).exp()).sum();
        of_formulas - of_maxwellians / std::f64::consts::TAU.sqrt()
    }

    /// Whether [`Self::with_drift`] can be done. The humps of one formula cannot be moved apart.
    pub fn can_drift(&self) -> bool {
        self.formulas.iter().all(|species| species.likeness.len() == 1)
    }

    /// The spread between the slowest and the fastest Maxwellian.
    pub fn drift(&self) -> f64 {
        let [low, high] = extent(self.beams.iter().map(|beam| beam.drift));
        high - low
    }

    /// The same plasma with its drifts scaled to the spread `drift`, about that of the ions.
    /// If nothing drifts yet, the electrons do.
    pub fn with_drift(&self, drift: f64) -> Self {
        let spread = self.drift();
        let anchor = self.beams.iter().find(|beam| !beam.is_light).map_or(0.0, |beam| beam.drift);
        let mut scaled = self.clone();
        for beam in &mut scaled.beams {
            let share = if spread > 0.0 { (beam.drift - anchor) / spread } else { f64::from(beam.is_light) };
            beam.drift = anchor + share * drift;
        }
        for species in &mut scaled.formulas {
            let beam = species.likeness.start;
            species.shift += scaled.beams[beam].drift - self.beams[beam].drift;
        }
        scaled
    }

    /// The smallest [`Dielectric::drift`] at which a wave of any length grows.
    pub fn critical_drift(&self) -> Option<f64> {
        /// In thermal speeds of the hottest beam.
        const FASTEST_TRIAL: f64 = 20.0;
        const TRIAL_RATIO: f64 = 1.5;
        if !self.can_drift() {
            return None;
        }
        let is_unstable = |drift: f64| !self.with_drift(drift).unstable_bands().is_empty();
        let [coldest, hottest] = extent(self.beams.iter().map(|beam| beam.thermal_speed));
        // Raise the drift until something grows, and then narrow down where that began.
        let mut drift = 0.5 * coldest;
        while !is_unstable(drift) {
            if drift >= FASTEST_TRIAL * hottest {
                return None;
            }
            drift *= TRIAL_RATIO;
        }
        Some(bisect([0.0, drift], is_unstable))
    }
}
