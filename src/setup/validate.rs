//! The checks that a key's own kind and range cannot make. Most involve several keys.

use std::f64::consts::PI;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::{
    Choice, ExternalCurrent, FieldSolver, Maxwellian, Setup, Species, Step, boltzmann, cold, events,
    section::{Bound, Section, same_word, suggestion},
};
use crate::{
    message::{Message, key, message, setting},
    numerics::{midpoints, rounded},
};

const GIB: f64 = (1 << 30) as f64;
/// A browser gives a program 4 GiB at most, and that must hold the state several times over.
const MAX_STATE_GIB: f64 = if cfg!(target_family = "wasm") { 0.5 } else { 4.0 };
const MAX_STEPS: f64 = 1e8;
const MAX_SNAPSHOTS: f64 = 1e5;
const MAX_RECORDED_MODES: usize = 1024;
const MAX_NAME_LENGTH: usize = 64;
const MAX_TITLE_LENGTH: usize = 300;
/// Where a formula is tried before the run. The projection then checks every point that it uses.
const TRIAL_XS: usize = 16;
const TRIAL_SPEEDS: usize = 64;
const TRIAL_DRIVER_XS: usize = 64;
/// A Maxwellian is off the mesh if its centre is this many thermal speeds past the edge.
const OFF_THE_MESH: f64 = 4.0;

pub fn all(setup: &Setup, file: &Section) {
    boltzmann::validate(setup, file);
    for species in &setup.species {
        maxwellians_or_formula(species, file);
        let key = key_of(species, "friction.with");
        if let Some(cause) = impossible_partner(setup, species).filter(|_| !file.has_complaint(&key)) {
            file.complain(&key, cause);
        }
        if let Some(index) = species.maxwellians.iter().position(|part| part.temperature == 0.0) {
            let key = key_of(species, &format!("maxwellians.{index}.temperature"));
            file.complain(&key, cold::remedy(setup, species));
        }
    }
    if file.is_clean() {
        start(setup, file);
    }
    combinations(setup, file);
    events::validate(&setup.stated().events, &setup.species, file);
}

/// The full name of a species' key.
fn key_of(species: &Species, key: &str) -> String {
    format!("species.{}.{key}", species.name)
}

fn impossible_partner(setup: &Setup, species: &Species) -> Option<String> {
    let with = &species.friction.as_ref()?.with;
    let names = setup.species.iter().map(|other| other.name.as_str());
    let others: Vec<&str> = names.filter(|name| *name != species.name).collect();
    if others.iter().any(|name| same_word(name, with)) {
        None
    } else if same_word(&species.name, with) {
        Some(format!("{with} cannot have friction with itself; name another species, or use collisions"))
    } else if setup.species.without_f.as_ref().is_some_and(|electrons| same_word(&electrons.name, with)) {
        Some(format!(
            "{with} are Boltzmann electrons, which carry no momentum; remove the friction, or make them kinetic"
        ))
    } else if others.is_empty() {
        Some(format!("no species is named '{with}'; add it, or remove the friction"))
    } else {
        Some(format!("no species is named '{with}'; {}", suggestion(with, &others)))
    }
}

fn maxwellians_or_formula(species: &Species, file: &Section) {
    let is_given = |key: &str, is_good: bool| is_good || file.has_complaint(&key_of(species, key));
    let complain = |key: &str, cause: &str| file.complain(&key_of(species, key), cause);
    let has_formula = is_given("distribution", species.distribution.is_some());
    let has_maxwellians = !species.maxwellians.is_empty();
    if !has_formula && !has_maxwellians {
        complain("maxwellians", "is missing; add it, or a distribution formula");
    } else if has_formula && has_maxwellians {
        complain("distribution", "replaces maxwellians; remove one of the two");
    } else if has_formula && !is_given("v_max", species.v_max.is_some()) {
        complain("v_max", "is missing; add it");
    }
}

/// Keys that contradict one another. These hold even where other values were bad.
fn combinations(setup: &Setup, file: &Section) {
    let solver = setup.scheme.solver;
    if !setup.scheme.facts().has_field_solver && solver != FieldSolver::Direct {
        let method = setting("scheme.method", setup.scheme.method.key());
        let cause = message![solver.key(), " solves the implicit Scheme-b, which ", method, " does not have"];
        file.complain("scheme.solver", message![cause, "; remove it or use implicit"]);
    }
    if solver == FieldSolver::NewtonKrylov && setup.external_current == ExternalCurrent::Mean {
        let cause = message![
            "newton-krylov solves each x node alone, but ",
            setting("field.external_current", "mean")
        ];
        file.complain("scheme.solver", message![cause, " couples them; use direct or gauss-seidel"]);
    }
    if setup.title.chars().count() > MAX_TITLE_LENGTH {
        file.complain("title", format!("may have {MAX_TITLE_LENGTH} characters; shorten it"));
    }
    if setup.modes.len() > MAX_RECORDED_MODES {
        file.complain("output.modes", format!("may list {MAX_RECORDED_MODES} modes; list fewer"));
    } else if let Some(i) = (0..setup.modes.len()).find(|i| setup.modes[..*i].contains(&setup.modes[*i])) {
        file.complain("output.modes", format!("lists mode {} twice; keep one", setup.modes[i]));
    }
    if setup.stated().species.is_empty() {
        file.complain("species", "is missing; add at least one [[species]]");
    }
    for (index, species) in setup.species.iter().enumerate() {
        if let Some(cause) = name_problem(&species.name, &setup.species[..index]) {
            file.complain(&key_of(species, "name"), cause);
        }
        if !file.has_complaint("domain.cells")
            && let Some((key, cause)) = unresolved_ripple(setup, species)
        {
            file.complain(&key_of(species, key), cause);
        } else if ripple_turns_negative(setup, species) {
            let key = if species.modes.is_empty() { "noise.field" } else { "modes" };
            file.complain(&key_of(species, key), "the ripple makes f negative; lower the amplitude");
        }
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

/// The key that asks for a wave with under two x nodes to its length, and what to do about it.
fn unresolved_ripple(setup: &Setup, species: &Species) -> Option<(&'static str, Message)> {
    let order = setup.scheme.degree + 1;
    let highest_listed = species.modes.iter().map(|mode| mode.n).max();
    let highest_noisy = species.noise.map(|noise| noise.modes);
    for (name, highest) in [("modes", highest_listed), ("noise.modes", highest_noisy)] {
        if let Some(n) = highest.filter(|n| 2 * n > setup.cells * order) {
            let needed = (2 * n).div_ceil(order);
            let remedy = message!["raise ", key("domain.cells"), " to ", needed, " or more"];
            return Some((name, message!["the mesh cannot hold mode ", n, "; ", remedy]));
        }
    }
    None
}

fn ripple_turns_negative(setup: &Setup, species: &Species) -> bool {
    const SAMPLES_PER_WAVE: usize = 16;
    const FEWEST_SAMPLES: usize = 1024;
    const MOST_SAMPLES: usize = 4096;
    const ROUND_OFF: f64 = 1e-12;
    let modes = species.ripple(setup.wave_number(1));
    let deepest_possible: f64 = modes.iter().map(|mode| mode.amplitude.abs()).sum();
    if deepest_possible <= 1.0 {
        return false;
    }
    let highest = modes.iter().map(|mode| mode.n).max().unwrap_or(0);
    let samples = (SAMPLES_PER_WAVE * highest).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
    // The factor 1 + Σ a cos(nθ + φ) at θ = 2π(j + ½)/samples, for every j by one Fourier transform.
    let mut ripple = vec![Complex64::ZERO; samples];
    for mode in &modes {
        let half_sample = PI * mode.n as f64 / samples as f64;
        ripple[mode.n % samples] += Complex64::from_polar(mode.amplitude, mode.phase + half_sample);
    }
    FftPlanner::new().plan_fft_inverse(samples).process(&mut ripple);
    ripple.iter().any(|sum| 1.0 + sum.re < -ROUND_OFF || !sum.re.is_finite())
}

/// Whether the run can start and finish. These checks need every value to be good.
fn start(setup: &Setup, file: &Section) {
    for species in &setup.species {
        if let Some((key, cause)) = impossible_mesh(species).or_else(|| maxwellian_off_the_mesh(species)) {
            return file.complain(&key_of(species, key), cause);
        }
        if let Some(cause) = impossible_formula(setup, species) {
            file.complain(&key_of(species, "distribution"), cause);
        }
    }
    if let Some(driver) = &setup.driver {
        let mut at = driver.evaluator();
        let mut xs = midpoints([0.0, setup.length], TRIAL_DRIVER_XS);
        if let Some(x) = xs.find(|x| !at(&[*x, 0.0]).is_finite()) {
            let x = rounded(x, 3);
            file.complain("field.driver", format!("is not finite at x = {x}, t = 0; mend the formula"));
        }
    }
    sizes(setup, file);
}

/// The key to mend if the mesh has no width, and why.
fn impossible_mesh(species: &Species) -> Option<(&'static str, Message)> {
    /// A mesh that is narrower than this share of its speed has lost its cells to round-off.
    const NARROWEST: f64 = 1e-6;
    let [low, high] = species.v_mesh().range();
    if species.v_min.is_none() {
        // A v_max that is left out follows from the Maxwellians, and may still be out of range.
        return Bound::Scale.check(high).err().map(|cause| ("v_max", cause.into()));
    }
    let is_wide = high - low > NARROWEST * species.top_speed() && Bound::Scale.check(high - low).is_ok();
    let cause = message!["must lie well below ", key("v_max"), ", which is ", high];
    (!is_wide).then(|| ("v_min", message![cause, "; lower it, or raise ", key("v_max")]))
}

fn maxwellian_off_the_mesh(species: &Species) -> Option<(&'static str, Message)> {
    let [low, high] = species.v_mesh().range();
    let is_off = |part: &&Maxwellian| {
        (part.drift - high).max(low - part.drift) > OFF_THE_MESH * part.thermal_speed(species.mass)
    };
    let drift = species.maxwellians.iter().find(is_off)?.drift;
    let (edge, remedy) =
        if drift < low && species.v_min.is_some() { ("v_min", "lower") } else { ("v_max", "raise") };
    let cause = format!("the Maxwellian at v = {drift} lies outside the mesh; {remedy} ");
    Some((edge, message![cause, key(edge), " or leave it out"]))
}

fn impossible_formula(setup: &Setup, species: &Species) -> Option<String> {
    let mut at = species.distribution.as_ref()?.evaluator();
    for x in midpoints([0.0, setup.length], TRIAL_XS) {
        for v in midpoints(species.v_mesh().range(), TRIAL_SPEEDS) {
            if let Some(objection) = Species::objection(at(&[x, v]), [x, v]) {
                return Some(objection);
            }
        }
    }
    None
}

fn sizes(setup: &Setup, file: &Section) {
    /// The limit counts a species' cells in whole groups of this many, which leaves any solver room to pad them.
    const GROUP: usize = 8;
    let v_cells: usize = setup.species.iter().map(|species| species.cells.next_multiple_of(GROUP)).sum();
    let unknowns = setup.cells as f64 * (v_cells * setup.scheme.unknowns_per_cell()) as f64;
    let gib = unknowns * size_of::<f64>() as f64 / GIB;
    if gib > MAX_STATE_GIB {
        let cause = format!("the mesh needs {} GiB and the limit is {MAX_STATE_GIB}", rounded(gib, 3));
        file.complain("domain.cells", format!("{cause}; use fewer cells here or in the species"));
    }
    let end_time = setup.scheme.end_time;
    let steps = setup.fewest_steps();
    if steps > MAX_STEPS {
        let step = if matches!(setup.step(), Step::Fixed(_)) { "scheme.dt" } else { "scheme.cfl" };
        let cause = format!("the run needs {} steps and the limit is {MAX_STEPS:e}", rounded(steps, 2));
        file.complain("scheme.end_time", message![cause, "; lower it or raise ", key(step)]);
    }
    if setup.snapshot_every.is_some_and(|every| steps.min(end_time / every) > MAX_SNAPSHOTS) {
        file.complain("output.snapshot_every", format!("gives over {MAX_SNAPSHOTS} snapshots; raise it"));
    }
}
