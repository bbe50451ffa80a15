//! The approximations that textbooks give, to stand beside the exact roots.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Dielectric, beam::Beam};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Approximation {
    /// ω² = ω_p² + 3k²v_t², for electrons that are one Maxwellian.
    BohmGross,
    /// Landau's γ = −√(π/8) ω_p exp(−1/(2k²λ_D²) − 3/2)/(kλ_D)³, for the same.
    WeakDamping,
    /// ω² = k² (c_s²/(1 + k²λ_D²) + 3v_ti²), with c_s = ω_pi λ_D, if the ions are one Maxwellian too.
    IonSound,
    /// The fastest-growing root of 1 = Σ ω_p²/(ω − ku)², for beams that drift past each other.
    ColdBeams,
}

impl Approximation {
    pub const ALL: [Self; 4] = [Self::BohmGross, Self::WeakDamping, Self::IonSound, Self::ColdBeams];

    pub fn name(self) -> &'static str {
        match self {
            Self::BohmGross => "Bohm-Gross",
            Self::WeakDamping => "weak damping",
            Self::IonSound => "ion sound",
            Self::ColdBeams => "cold beams",
        }
    }

    /// ω + iγ, with NaN for a part that it says nothing of. `None` if it does not apply to this plasma.
    pub fn at(self, plasma: &Dielectric, k: f64) -> Option<Complex64> {
        let only = |is_light: bool| {
            let mut beams = plasma.beams.iter().filter(|beam| beam.is_light == is_light);
            beams.next().filter(|beam| beams.next().is_none() && !beam.is_likeness)
        };
        let boltzmann_screening = Some(plasma.boltzmann_screening).filter(|screening| *screening > 0.0);
        if self == Self::ColdBeams {
            // Boltzmann electrons are anything but cold.
            return cold_root(&plasma.beams, k).filter(|_| boltzmann_screening.is_none());
        }
        if self == Self::IonSound {
            let screening = boltzmann_screening.or(only(true).map(|electrons| electrons.screening))?;
            let ions = only(false)?;
            let speed_squared =
                ions.plasma_frequency_squared() / (screening + k * k) + 3.0 * ions.thermal_speed.powi(2);
            return Some(Complex64::new(k * (ions.drift + speed_squared.sqrt()), f64::NAN));
        }
        let electrons = only(true)?;
        let plasma_frequency = electrons.plasma_frequency_squared().sqrt();
        // kλ_D.
        let kappa = k / electrons.screening.sqrt();
        let omega = k * electrons.drift + plasma_frequency * (1.0 + 3.0 * kappa * kappa).sqrt();
        let gamma =
            -(PI / 8.0).sqrt() * plasma_frequency * (-0.5 / (kappa * kappa) - 1.5).exp() / kappa.powi(3);
        Some(if self == Self::BohmGross {
            Complex64::new(omega, f64::NAN)
        } else {
            Complex64::new(f64::NAN, gamma)
        })
    }
}

/// Each cold beam's displacement ξ obeys (ω − ku)² ξ = Σ ω_p² ξ′ over all beams, so the roots are the eigenvalues of
/// a small matrix. Of undamped roots it gives the slowest, and of
/// two such the one that moves right. `None` if nothing drifts.
fn cold_root(beams: &[Beam], k: f64) -> Option<Complex64> {
    const TOLERANCE: f64 = 1e-14;
    const MOST_SWEEPS: usize = 1000;
    const ROUND_OFF: f64 = 1e-7;
    if beams.iter().all(|beam| beam.drift == beams[0].drift) {
        return None;
    }
    let count = beams.len();
    // The unknowns are each ξ, and then each (ω − ku) ξ.
    let entry = |row: usize, column: usize| match (row < count, column < count) {
        _ if row == column => k * beams[row % count].drift,
        (true, false) => f64::from(column - count == row),
        (false, true) => beams[column].plasma_frequency_squared(),
        _ => 0.0,
    };
    let matrix =
        nalgebra::DMatrix::from_fn(2 * count, 2 * count, |row, column| Complex64::from(entry(row, column)));
    let roots = matrix.try_schur(TOLERANCE, MOST_SWEEPS)?.eigenvalues()?;
    let growing = roots.iter().filter(|root| root.im > ROUND_OFF).max_by(|a, b| a.im.total_cmp(&b.im));
    let slowness = |root: &Complex64| (root.re - ROUND_OFF).abs();
    let slowest = roots.iter().min_by(|a, b| slowness(a).total_cmp(&slowness(b)));
    growing.copied().or(slowest.map(|root| root.re.into()))
}
