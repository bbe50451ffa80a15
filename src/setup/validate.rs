//! Checks that involve more than one key.

use std::f64::consts::TAU;

use super::{
    Choice, ExternalCurrent, FieldSolver, Mode, Profile, Setup, Species,
    section::{Section, same_word},
};
use crate::numerics::{midpoints, rounded, simd::LANES};

const MAX_STATE_GIB: f64 = 4.0;
const MAX_STEPS: f64 = 1e8;
const MAX_SNAPSHOTS: f64 = 1e5;
const MAX_RECORDED_MODES: usize = 1024;
const MAX_NAME_LENGTH: usize = 64;
const MAX_TITLE_LENGTH: usize = 300;
/// Lengths and speeds outside this range would overflow or vanish when squared and multiplied.
const SANE: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

/// Keys that contradict one another. These hold even where other values were bad.
pub fn combinations(setup: &Setup, file: &Section) {
    let solver = setup.scheme.solver;
    if setup.scheme.is_explicit() && solver != FieldSolver::Direct {
        let cause = "solves Scheme-b, which scheme.method = explicit does not have";
        file.complain("scheme.solver", format!("{} {cause}; remove it or use implicit", solver.key()));
    }
    if solver == FieldSolver::NewtonKrylov && setup.external_current == ExternalCurrent::Mean {
        let cause = "newton-krylov solves each x node alone, but field.external_current = mean couples them";
        file.complain("scheme.solver", format!("{cause}; use direct or gauss-seidel"));
    }
    if setup.title.chars().count() > MAX_TITLE_LENGTH {
        file.complain("title", format!("may have {MAX_TITLE_LENGTH} characters; shorten it"));
    }
    if setup.modes.len() > MAX_RECORDED_MODES {
        file.complain("output.modes", format!("may list {MAX_RECORDED_MODES} modes; list fewer"));
    } else if let Some(i) = (0..setup.modes.len()).find(|i| setup.modes[..*i].contains(&setup.modes[*i])) {
        file.complain("output.modes", format!("lists mode {} twice; keep one", setup.modes[i]));
    }
    if setup.species.is_empty() {
        file.complain("species", "is missing; add at least one [[species]]");
    }
    for (index, species) in setup.species.iter().enumerate() {
        let complain =
            |key: &str, cause: String| file.complain(&format!("species.{}.{key}", species.name), cause);
        if let Some(cause) = name_problem(&species.name, &setup.species[..index]) {
            complain("name", cause);
        }
        ripple(setup, species, complain);
    }
}

fn name_problem(name: &str, earlier: &[Species]) -> Option<String> {
    if name.trim().is_empty() || name.chars().count() > MAX_NAME_LENGTH || name.contains(char::is_control) {
        Some(format!("must be 1 to {MAX_NAME_LENGTH} characters on one line"))
    } else if name == "energy" {
        Some("would clash with the history's escaped_energy column; choose another".into())
    } else {
        let taken = earlier.iter().any(|other| same_word(&other.name, name));
        taken.then(|| "is used by two species; rename one".into())
    }
}

fn ripple(setup: &Setup, species: &Species, complain: impl Fn(&str, String)) {
    let order = setup.scheme.degree + 1;
    let listed = species.modes.iter().map(|mode| mode.n).max();
    for (key, highest) in [("modes", listed), ("noise.modes", species.noise.map(|noise| noise.modes))] {
        if let Some(n) = highest.filter(|n| 2 * n > setup.cells * order) {
            let needed = (2 * n).div_ceil(order);
            return complain(
                key,
                format!("the mesh cannot hold mode {n}; raise domain.cells to {needed} or more"),
            );
        }
    }
    let modes = species.ripple(setup.wave_number(1));
    if modes.iter().map(|mode| mode.amplitude.abs()).sum::<f64>() > 1.0 {
        let samples = modes.iter().map(|mode| 16 * mode.n).max().unwrap_or(0).clamp(1024, 4096);
        let factors = midpoints([0.0, TAU], samples).map(|angle| Mode::factor(&modes, angle));
        if factors.into_iter().any(|factor| factor < -1e-12 || !factor.is_finite()) {
            let key = if species.modes.is_empty() { "noise.field" } else { "modes" };
            complain(key, "the ripple makes f negative; lower the amplitude".into());
        }
    }
}

/// Whether the run can start and finish. These need every value to be good.
pub fn start(setup: &Setup, file: &Section) {
    let sane = |key: &str, value: f64| {
        if !SANE.contains(&value) {
            file.complain(key, format!("{value:e} is outside 1e-12 to 1e12; use the normalised units"));
        }
    };
    sane("domain.length", setup.length);
    for species in &setup.species {
        let key = |key: &str| format!("species.{}.{key}", species.name);
        sane(&key("mass"), species.mass);
        sane(&key("v_max"), species.v_max());
        sane(&key("charge"), species.charge.abs().max(1.0));
        for part in species.maxwellians() {
            sane(&key("maxwellians.density"), part.density);
            sane(&key("maxwellians.temperature"), part.temperature);
        }
        if let Some(cause) = profile_problem(setup, species) {
            file.complain(
                &key(if species.maxwellians().is_empty() { "distribution" } else { "v_max" }),
                cause,
            );
        }
    }
    if let Some(driver) = &setup.driver {
        let mut at = driver.evaluator();
        if let Some(x) = midpoints([0.0, setup.length], 64).find(|x| !at(&[*x, 0.0]).is_finite()) {
            file.complain(
                "field.driver",
                format!("is not finite at x = {}, t = 0; mend the formula", rounded(x, 3)),
            );
        }
    }
    sizes(setup, file);
}

/// A first look on a coarse grid; the projection checks every point that it uses.
fn profile_problem(setup: &Setup, species: &Species) -> Option<String> {
    match &species.profile {
        Profile::Maxwellians(parts) => {
            let lost = |part: &&super::Maxwellian| {
                part.drift.abs() - 4.0 * part.thermal_speed(species.mass) > species.v_max()
            };
            let drift = parts.iter().find(lost)?.drift;
            Some(format!("the Maxwellian at v = {drift} lies outside the mesh; raise v_max or leave it out"))
        }
        Profile::Formula(formula) => {
            let mut at = formula.evaluator();
            let mut points = midpoints([0.0, setup.length], 16)
                .flat_map(|x| midpoints(species.v_axis().range(), 64).map(move |v| [x, v]));
            points.find_map(|point| Profile::objection(at(&point), point))
        }
    }
}

fn sizes(setup: &Setup, file: &Section) {
    let padded: usize = setup.species.iter().map(|species| species.cells.next_multiple_of(LANES)).sum();
    let gib =
        setup.cells as f64 * (padded * setup.scheme.unknowns_per_cell() * 8) as f64 / f64::from(1 << 30);
    if gib > MAX_STATE_GIB {
        let cause = format!("the mesh needs {} GiB and the limit is {MAX_STATE_GIB}", rounded(gib, 3));
        file.complain("domain.cells", format!("{cause}; use fewer cells here or in the species"));
    }
    let end_time = setup.scheme.end_time;
    let steps = end_time / setup.time_step(0.0);
    if steps > MAX_STEPS {
        let key = if setup.scheme.dt.is_some() { "scheme.dt" } else { "scheme.cfl" };
        let cause = format!("the run needs {} steps and the limit is {MAX_STEPS:e}", rounded(steps, 2));
        file.complain("scheme.end_time", format!("{cause}; lower it or raise {key}"));
    }
    if setup.snapshot_every.is_some_and(|every| steps.min(end_time / every) > MAX_SNAPSHOTS) {
        file.complain("output.snapshot_every", format!("gives over {MAX_SNAPSHOTS} snapshots; raise it"));
    }
}
