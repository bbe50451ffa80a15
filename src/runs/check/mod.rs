//! Whether a run is converged: it is repeated with the step, x and each velocity mesh refined in turn.
//!
//! Each repeat is a *twin*. It lands on the run's own times, so nothing is interpolated, and a CFL number
//! does not shorten the step when only the mesh is meant to change.

mod checking;
mod round_off;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use checking::Checking;

use crate::{
    numerics::{rounded, rounded_up},
    setup::{Choice, Setup, Step, round_down},
};

pub const USUAL_TOLERANCE: f64 = 0.02;
/// A remedy aims at this share of the tolerance.
const AIM: f64 = 0.5;
/// It shortens the step by a factor in this range.
const LEAST_SHORTENING: f64 = 2.0;
const MOST_SHORTENING: f64 = 8.0;

/// What a twin has twice as fine.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Step,
    X,
    /// The velocity mesh of the species with this index.
    Velocity(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub change: Change,
    /// The largest |√W − √W_twin| / max √W_twin so far. It is infinite if the twin blew up.
    pub error: f64,
    /// The last time up to which that stays within the tolerance.
    pub agrees_until: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Check {
    setup: Setup,
    tolerance: f64,
    pub findings: Vec<Finding>,
    /// When particles that are trapped in the wave have first gone round once, if they do.
    first_bounce: Option<f64>,
    /// A mode that nothing perturbs, if the twins part because it grows from round-off.
    from_round_off: Option<usize>,
}

/// What a check comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// With the largest error.
    Converged(f64),
    /// The finding is that of the twin which parts from the run first.
    Unresolved(Finding),
    /// The same, but only after trapping has set in, when no mesh would keep twins together for long.
    Chaotic(Finding),
}

/// An error for people.
pub fn in_percent(error: f64) -> String {
    const SMALLEST_STATED: f64 = 1e-4;
    if error < SMALLEST_STATED {
        format!("under {}%", 100.0 * SMALLEST_STATED)
    } else {
        format!("{}%", rounded(100.0 * error, 2))
    }
}

impl Finding {
    fn short_time(&self) -> String {
        rounded(self.agrees_until, if self.agrees_until < 100.0 { 2 } else { 3 })
    }
}

impl Change {
    /// As `check` prints it.
    pub fn key(self, setup: &Setup) -> String {
        match self {
            Self::Step => "step".into(),
            Self::X => "x".into(),
            Self::Velocity(index) => format!("v:{}", setup.species[index].name),
        }
    }

    fn refine_mesh(self, setup: &mut Setup) {
        match self {
            Self::Step => {}
            Self::X => setup.edit().cells *= 2,
            Self::Velocity(index) => setup.edit_species(index).cells *= 2,
        }
    }

    /// How many steps the twin takes for each of the run's. A finer mesh also halves a CFL limit.
    fn substeps(self, setup: &Setup) -> usize {
        if self == Self::Step || setup.scheme.facts().has_cfl_limit { 2 } else { 1 }
    }

    fn twin(self, setup: &Setup) -> Setup {
        let mut twin = setup.resolved();
        self.refine_mesh(&mut twin);
        twin
    }
}

impl Check {
    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    fn parting(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.error > self.tolerance)
    }

    fn first_to_part(&self) -> Option<Finding> {
        let order = |a: &&Finding, b: &&Finding| {
            a.agrees_until.total_cmp(&b.agrees_until).then(b.error.total_cmp(&a.error))
        };
        self.parting().min_by(order).copied()
    }

    pub fn verdict(&self) -> Verdict {
        let Some(first) = self.first_to_part() else {
            return Verdict::Converged(self.findings.iter().map(|finding| finding.error).fold(0.0, f64::max));
        };
        // A step alone that parts is only a phase that slips, which a shorter step mends.
        let mesh_parts = self.parting().any(|finding| finding.change != Change::Step);
        let is_trapped = self.first_bounce.is_some_and(|time| time <= first.agrees_until);
        if mesh_parts && is_trapped && self.from_round_off.is_none() {
            Verdict::Chaotic(first)
        } else {
            Verdict::Unresolved(first)
        }
    }

    /// The verdict in a few words, as in "step too long after t = 40".
    pub fn headline(&self) -> String {
        /// A smaller error than this is not worth stating.
        const FINEST: f64 = 1e-3;
        match self.verdict() {
            Verdict::Converged(error) => {
                let bound = rounded_up(error.max(FINEST), 1).min(self.tolerance);
                format!("converged to {}%", rounded(100.0 * bound, 3))
            }
            Verdict::Chaotic(finding) => format!("converged until t = {}", finding.short_time()),
            Verdict::Unresolved(finding) => {
                let trouble = match finding.change {
                    _ if self.from_round_off.is_some() => "grown from round-off",
                    Change::Step => "step too long",
                    Change::X => "x mesh too coarse",
                    Change::Velocity(_) => "v mesh too coarse",
                };
                if finding.agrees_until == 0.0 {
                    return format!("{trouble} from the start");
                }
                format!("{trouble} after t = {}", finding.short_time())
            }
        }
    }

    /// The verdict in whole sentences.
    pub fn account(&self) -> String {
        let tolerance = rounded(100.0 * self.tolerance, 3);
        match self.verdict() {
            Verdict::Converged(error) => format!(
                "The run is converged: with the step or any mesh twice as fine, the field changes by {}.",
                in_percent(error)
            ),
            Verdict::Unresolved(finding) if let Some(n) = self.from_round_off => format!(
                "The run can be trusted until t = {}. After that, it shows a wave that has grown from round-off, which \
                 no step or mesh would repeat. Give mode {n} a small ripple at the start.",
                rounded(finding.agrees_until, 3)
            ),
            Verdict::Unresolved(finding) if finding.agrees_until == 0.0 => format!(
                "The run cannot be trusted: {} changes the field by over {tolerance}% from the start.",
                self.refinement(finding.change)
            ),
            Verdict::Unresolved(finding) => format!(
                "The run can be trusted until t = {}. After that, {} changes the field by over {tolerance}%.",
                rounded(finding.agrees_until, 3),
                self.refinement(finding.change)
            ),
            Verdict::Chaotic(finding) => format!(
                "The run is converged to {tolerance}% until t = {}. By then the wave has trapped particles, whose motion is \
                 chaotic or winds f finer than any mesh, so twin runs part in the end. That is normal: from there on, \
                 trust the trends and not the details.",
                rounded(finding.agrees_until, 3)
            ),
        }
    }

    fn refinement(&self, change: Change) -> String {
        match change {
            Change::Step => "halving the step".into(),
            Change::X => "doubling the cells in x".into(),
            Change::Velocity(index) => {
                format!("doubling the velocity cells of {}", self.setup.species[index].name)
            }
        }
    }

    /// The setup with what matters most refined, unless it is converged, or refining is impossible or would not help.
    pub fn remedy(&self) -> Option<Remedy> {
        let (Verdict::Unresolved(finding) | Verdict::Chaotic(finding)) = self.verdict() else { return None };
        if self.from_round_off.is_some() {
            return None;
        }
        let old = &self.setup;
        let mut setup = old.clone();
        finding.change.refine_mesh(&mut setup);
        let mut keys = Vec::new();
        let mut shortening = finding.change.substeps(old) as f64;
        match finding.change {
            Change::Step => {
                // Collisions are split off to second order, whatever the method.
                let order = if old.is_collisional() { 2 } else { old.scheme.facts().order };
                let needed = (finding.error / (AIM * self.tolerance)).powf(1.0 / f64::from(order));
                shortening = needed.clamp(LEAST_SHORTENING, MOST_SHORTENING);
            }
            Change::X => keys.push(format!("domain.cells={}", setup.cells)),
            Change::Velocity(index) => {
                keys.push(format!(
                    "species.{}.cells={}",
                    old.species[index].name, setup.species[index].cells
                ));
            }
        }
        // An error too large to extrapolate from says only that the step is far off.
        let automatic = Some(setup.automatic().step).filter(|_| shortening == MOST_SHORTENING);
        let shorter = match old.step() {
            _ if matches!(automatic, Some(Step::Fixed(dt)) if dt < old.time_step(0.0) / shortening) => {
                automatic
            }
            Step::Fixed(dt) if shortening > 1.0 => Some(Step::Fixed(round_down(dt / shortening))),
            // On a finer mesh, a CFL number shortens the step by itself.
            Step::Cfl(cfl) if keys.is_empty() => Some(Step::Cfl(round_down(cfl / shortening))),
            _ => None,
        };
        if let Some(step) = shorter {
            setup.edit().scheme.set_step(shorter);
            keys.push(match step {
                Step::Fixed(dt) => format!("scheme.dt={dt}"),
                Step::Cfl(cfl) => format!("scheme.cfl={cfl}"),
            });
            if old.stated().scheme.method.is_none() {
                keys.push(format!("scheme.method={}", setup.scheme.method.key()));
            }
        }
        let label = match finding.change {
            Change::Step => format!("Use {}", setup.step().label()),
            Change::X => format!("Use {} x cells", setup.cells),
            Change::Velocity(index) => format!("Use {} v cells", setup.species[index].cells),
        };
        setup.check().is_ok().then_some(Remedy { setup, label, keys })
    }
}

pub struct Remedy {
    pub setup: Setup,
    /// For a button.
    pub label: String,
    /// The same change, as for `--set`.
    pub keys: Vec<String>,
}
