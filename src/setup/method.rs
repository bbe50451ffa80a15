//! The methods by which time advances, and all that the program needs to know about each outside the solver.

use super::Choice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The paper's Scheme-1.
    Explicit,
    /// The paper's Scheme-2.
    Implicit,
    /// Suzuki's fourth-order composition of Scheme-2.
    Implicit4,
    /// Scheme-2's two parts, each solved exactly, in a fourth-order splitting.
    SemiLagrangian,
}

impl Choice for Method {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Explicit, "explicit"),
        (Self::Implicit, "implicit"),
        (Self::Implicit4, "implicit4"),
        (Self::SemiLagrangian, "semi-lagrangian"),
    ];
}

pub struct Facts {
    /// For the window's list.
    pub label: &'static str,
    pub tooltip: &'static str,
    pub name_in_paper: Option<&'static str>,
    /// Its error falls as this power of the step.
    pub order: i32,
    /// The work of a step, in steps of Scheme-2.
    pub cost: f64,
    /// For the degrees from 1 on. Under a CFL limit these are safe, and otherwise they are the paper's for Scheme-2.
    pub usual_cfl: [f64; 3],
    /// Whether a long step makes it unstable.
    pub has_cfl_limit: bool,
    /// Whether it solves for its field, to a tolerance.
    pub has_field_solver: bool,
    /// Whether it moves f along its characteristics, and so approximates no operator.
    pub is_shift: bool,
    /// Whether a cell holds every product of a polynomial in x and one in v, or only those up to the total degree.
    pub has_every_product: bool,
    /// Whether E can come from Poisson's equation, in place of Ampère's law.
    pub can_use_poisson: bool,
    /// A split step lets the false wave of a cold beam, with k u = ω_p, grow at this times ω_p (ω_p Δt)^(order/2).
    /// It comes from the eigenvalues of one step of that plasma.
    pub false_wave: Option<f64>,
    /// If its phase error limits a long run: it lowers a frequency by ω³Δt² over this.
    pub phase_lag_divisor: Option<f64>,
    /// How far it moves a root, over Scheme-2's shift times (ωΔt)^(order − 2). This is measured, and rounded up.
    pub root_shift: f64,
}

const EXPLICIT: Facts = Facts {
    label: "explicit",
    tooltip: "The paper's Scheme-1. Cheap steps, but they must be short.",
    name_in_paper: Some("Scheme-1"),
    order: 2,
    cost: 1.0,
    usual_cfl: [0.25, 0.13, 0.06],
    has_cfl_limit: true,
    has_field_solver: false,
    is_shift: false,
    has_every_product: false,
    can_use_poisson: false,
    false_wave: None,
    phase_lag_divisor: None,
    root_shift: 3.0,
};

const IMPLICIT: Facts = Facts {
    label: "implicit",
    tooltip: "The paper's Scheme-2. Stable at any step, and second order.",
    name_in_paper: Some("Scheme-2"),
    order: 2,
    cost: 1.0,
    usual_cfl: [5.0; 3],
    has_cfl_limit: false,
    has_field_solver: true,
    is_shift: false,
    has_every_product: true,
    can_use_poisson: true,
    false_wave: Some(0.25),
    phase_lag_divisor: Some(12.0),
    root_shift: 1.0,
};

const IMPLICIT_4: Facts = Facts {
    label: "implicit, 4th order",
    tooltip: "Five steps of Scheme-2 in one. Accurate at long steps.",
    name_in_paper: None,
    order: 4,
    cost: 5.0,
    false_wave: Some(0.025),
    phase_lag_divisor: None,
    root_shift: 0.012,
    ..IMPLICIT
};

const SEMI_LAGRANGIAN: Facts = Facts {
    label: "semi-Lagrangian",
    tooltip: "Moves f exactly, however far. The quickest way to a right answer.",
    cost: 3.0,
    has_field_solver: false,
    is_shift: true,
    false_wave: Some(0.016),
    root_shift: 0.002,
    ..IMPLICIT_4
};

impl Method {
    /// That of a setup which names no method, step or solver.
    pub const USUAL: Self = Self::SemiLagrangian;

    pub fn facts(self) -> &'static Facts {
        match self {
            Self::Explicit => &EXPLICIT,
            Self::Implicit => &IMPLICIT,
            Self::Implicit4 => &IMPLICIT_4,
            Self::SemiLagrangian => &SEMI_LAGRANGIAN,
        }
    }
}
