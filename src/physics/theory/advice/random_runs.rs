//! Runs of random plasmas show the wave of linear theory, or are warned of.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::{warning::TOLERATED_LOSS, *};
use crate::{
    Simulation,
    physics::theory::{Branch, curve::linear_curve},
    setup::{Choice, Method, Step, UNSEEN_CHANGE, knobs::Knob},
    testing::*,
};

/// A plasma that would cost more than this is drawn again, before its run is seen.
const MOST_V_CELLS: usize = 400;
const MOST_CELL_UPDATES: f64 = 1.5e7;

fn maxwellian(density: f64, drift: f64, temperature: f64) -> String {
    format!("{{ density = {density}, drift = {drift}, temperature = {temperature} }}")
}

fn species(name: &str, charge: f64, mass: f64, keys: &str) -> String {
    format!("[[species]]\nname = '{name}'\ncharge = {charge}\nmass = {mass}\ncells = 32\n{keys}\n")
}

/// Of any model, from rare to frequent beside `frequency`, or none.
fn any_collisions(random: &mut Random, frequency: f64) -> String {
    let model = random.pick(&["dougherty", "lenard-bernstein", "bgk", ""]);
    let frequency = frequency * random.scale(0.01..30.0);
    if model.is_empty() {
        String::new()
    } else {
        format!("collisions = {{ model = '{model}', frequency = {frequency} }}")
    }
}

/// The species of a plasma, in any order, and a wave number.
fn any_plasma(random: &mut Random) -> (Vec<String>, f64) {
    const RIPPLE: &str = "modes = [{ n = 1, amplitude = 1e-9 }]";
    let rippled =
        |parts: &[String], more: &str| format!("maxwellians = [{}]\n{RIPPLE}\n{more}", parts.join(", "));
    let mass = random.scale(20.0..1e5);
    let ions = |temperature| {
        species("ions", 1.0, mass, &format!("maxwellians = [{}]", maxwellian(1.0, 0.0, temperature)))
    };
    let electrons = |keys: &str| species("electrons", -1.0, 1.0, keys);
    let mut k = random.number(0.15..0.6);
    let mut all = match random.pick(&["collisions", "friction", "beam", "tail", "current", "sound", "sound"])
    {
        "collisions" => vec![electrons(&rippled(&[maxwellian(1.0, 0.0, 1.0)], &any_collisions(random, 0.3)))],
        "friction" => {
            let friction =
                format!("friction = {{ with = 'ions', frequency = {} }}", random.scale(0.003..5.0));
            vec![electrons(&rippled(&[maxwellian(1.0, 0.0, 1.0)], &friction)), ions(1.0)]
        }
        // From a faint shoulder to two equal streams.
        "beam" => {
            let share = random.scale(0.01..0.5);
            let beam = maxwellian(share, random.number(-5.0..5.0), random.scale(0.1..1.5));
            vec![electrons(&rippled(&[maxwellian(1.0 - share, 0.0, random.scale(0.2..1.0)), beam], ""))]
        }
        "tail" => {
            let power = random.pick(&[3, 4, 5]);
            let beam = format!("{}/(1 + (v - {})^2)^4", random.scale(0.001..0.3), random.number(1.5..4.5));
            vec![electrons(&format!(
                "v_max = 16\ndistribution = '0.4/(1 + v^2/{power}/2)^{power} + {beam}'\n{RIPPLE}"
            ))]
        }
        "current" => {
            let drift = random.number(1.5..5.0);
            k = random.number(0.5..1.2) / drift;
            vec![electrons(&rippled(&[maxwellian(1.0, drift, 1.0)], "")), ions(random.scale(0.02..1.0))]
        }
        _ => {
            k = random.scale(0.1..1.5);
            let sound = mass.sqrt().recip();
            let part = maxwellian(1.0, random.pick(&[0.0, 0.0, 0.5, -2.0]) * sound, random.scale(0.02..0.4));
            let mut all = vec![
                electrons("model = 'boltzmann'\nmaxwellians = [{ temperature = 1 }]"),
                species("ions", 1.0, mass, &rippled(&[part], &any_collisions(random, k * sound))),
            ];
            if random.number(0.0..1.0) < 0.3 {
                let part = maxwellian(random.scale(0.02..0.3), random.number(0.0..2.0) * sound, 0.1);
                all.push(species("impurity", 2.0, 4.0 * mass, &format!("maxwellians = [{part}]")));
            }
            all
        }
    };
    random.shuffle(&mut all);
    (all, k)
}

/// A plasma, for long enough to show its wave and on velocity meshes that hold it, with that wave.
fn any_wave(random: &mut Random, n: usize) -> Option<(Setup, Complex64)> {
    const PERIODS: f64 = 12.0;
    let (all, k) = any_plasma(random);
    let head = format!(
        "domain = {{ length = {}, cells = {} }}\nscheme = {{ end_time = 100 }}\n\
         field = {{ external_current = 'mean' }}\noutput = {{ modes = [{n}] }}\n",
        TAU * n as f64 / k,
        8 * n
    );
    let mut setup =
        Setup::from_toml(&(head + &all.concat().replace("n = 1,", &format!("n = {n},")))).unwrap();
    let root = Prediction::new(&setup).roots[0]?.complex();
    if root.im < 0.0 {
        // A wave that fades must stay well above round-off.
        Knob::Amplitude.set(&mut setup, 1e-7);
    }
    let e_foldings = if root.im > 0.0 { 10.0 } else { 5.0 };
    setup.edit().scheme.end_time = (e_foldings / root.im.abs()).min(PERIODS * TAU / root.re.abs());
    for place in 0..setup.species.len() {
        let species = &setup.species[place];
        let narrowest = species.beams.iter().map(|beam| beam.thermal_speed(species.mass)).reduce(f64::min)?;
        let is_colliding = setup.species[place].total_collision_frequency() > 0.0;
        let width =
            (narrowest * if is_colliding { 0.2 } else { 0.5 }).min(0.6 * TAU / (k * setup.scheme.end_time));
        setup.edit_species(place).cells = (species.v_mesh().length() / width).ceil() as usize;
    }
    setup.species.iter().all(|species| species.cells <= MOST_V_CELLS).then_some((setup, root))
}

/// ω + iγ of the wave near `root`. A smooth window leaves the other waves out, and is then moved on a little.
fn wave_near(root: Complex64, signal: &[Complex64], dt: f64) -> Complex64 {
    let lag = signal.len().div_ceil(20);
    let first = signal.len() / 5;
    let length = signal.len() - first - lag;
    let amplitude = |start: usize| -> Complex64 {
        let weight = |i: usize| (PI * i as f64 / length as f64).sin().powi(6);
        let term =
            |i: usize| weight(i) * signal[start + i] * (Complex64::I * root * dt * (start + i) as f64).exp();
        (0..length).map(term).sum()
    };
    root + Complex64::I * (amplitude(first + lag) / amplitude(first)).ln() / (lag as f64 * dt)
}

/// Whether ω and γ are each within their share, or so near that the run cannot show the difference.
fn is_near(found: Complex64, root: Complex64, [of_omega, of_gamma]: [f64; 2], setup: &Setup) -> bool {
    let unseen = 2.0 * UNSEEN_CHANGE / setup.scheme.end_time;
    (found.re - root.re).abs() <= (of_omega * root.re.abs().max(0.25 * root.im.abs())).max(unseen)
        && (found.im - root.im).abs() <= (of_gamma * root.im.abs()).max(unseen)
}

/// Whether theory has another mode grow from round-off to its full size, which ends the linear stage of any run.
fn saturates_from_round_off(setup: &Setup) -> bool {
    const E_FOLDINGS: f64 = 30.0;
    let plasma = Dielectric::new(setup).unwrap();
    let mut roots = (1..=4 * setup.modes[0]).filter_map(|n| plasma.root(setup.wave_number(n), Branch::Any));
    roots.any(|root| root.gamma * setup.scheme.end_time > E_FOLDINGS)
}

/// `None` for a setup that is too dear, whose wave cannot be measured even on theory's curve, or that is warned of for
/// another reason than its step and its x mesh.
fn judge(setup: &Setup, root: Complex64, shares: [f64; 2]) -> Option<Judgement> {
    const FEWEST_STEPS: f64 = 20.0;
    let dt = setup.time_step(0.0);
    if setup.check().is_err()
        || setup.cell_updates() > MOST_CELL_UPDATES
        || setup.fewest_steps() < FEWEST_STEPS
    {
        return None;
    }
    let curve = linear_curve(setup, &Dielectric::new(setup).unwrap(), setup.modes[0], dt).ok()?;
    let theory = Vec::from_iter(curve.points.iter().map(|point| point.complex()));
    if !is_near(wave_near(root, &theory, dt), root, shares.map(|share| 0.1 * share), setup) {
        return None;
    }
    let warnings = before_run(setup, &Prediction::of_growth(setup));
    let is_on_topic =
        |warning: &Warning| [Topic::LongStep, Topic::CoarseX, Topic::AboveCflLimit].contains(&warning.topic);
    if !warnings.iter().all(is_on_topic) {
        return None;
    } else if !warnings.is_empty() {
        return Some(Judgement::Declined);
    }
    let Ok(history) = Simulation::new(setup).unwrap().finish(&|_| Ok(())) else {
        return Some(Judgement::Declined);
    };
    let signal = Vec::from_iter(history.rows().iter().take(theory.len()).map(|row| row.modes[0].complex()));
    let found = wave_near(root, &signal, dt);
    if !is_near(found, root, shares, setup) && saturates_from_round_off(setup) {
        return None;
    }
    Some(Judgement::unless(!is_near(found, root, shares, setup), || {
        format!("{found} for {root} in\n{}", setup.to_toml())
    }))
}

#[test]
fn the_automatic_step_gives_the_wave_or_is_warned_of() {
    let tally = try_random_cases(12, |random| {
        let (mut setup, root) = any_wave(random, 1)?;
        // The mesh is then so fine that only the step matters.
        setup.edit().scheme.degree = 3;
        setup.edit().cells = 6;
        setup.edit().scheme.method =
            random.pick(&[None, None, None, Some(Method::Implicit), Some(Method::Implicit4)]);
        judge(&setup, root, [0.005, 0.02])
    });
    assert!(tally.right >= 4 * tally.declined);
}

#[test]
fn a_stated_step_and_x_mesh_give_the_wave_or_are_warned_of() {
    let tally = try_random_cases(16, |random| {
        let n = random.pick(&[1, 1, 2, 3]);
        let (mut setup, root) = any_wave(random, n)?;
        setup.edit().scheme.degree = random.pick(&[2, 2, 3]);
        setup.edit().cells = (n as f64 * random.scale(2.0..10.0)).round() as usize;
        setup.edit().scheme.method = Some(random.pick(Method::ALL).0);
        let longer = if setup.scheme.facts().has_cfl_limit { 0.5..1.2 } else { 0.7..8.0 };
        let dt = setup.time_step(0.0) * random.scale(longer);
        setup.edit().scheme.set_step(Some(Step::Fixed(dt)));
        judge(&setup, root, [0.02, 0.05])
    });
    assert!(tally.right > 0 && tally.declined > 0);
}

/// The first escape that a run warns of, and the largest share of each species that has truly been lost.
fn escape_warning(setup: &Setup) -> (Option<String>, Vec<f64>) {
    let mut simulation = Simulation::new(setup).unwrap();
    let mut watch = Watch::default();
    let mut warning = None;
    // A copy of the run takes each step without its strokes, and so shows what crosses the edges.
    let unbrushed = std::sync::Arc::new(setup.without_events());
    let mut lost = vec![0.0; setup.species.len()];
    let mut worst = lost.clone();
    while !simulation.is_finished() {
        let before = simulation.state().clone();
        simulation.step().unwrap();
        let now = simulation.record();
        let mut copy = Simulation::resume(unbrushed.clone(), before.clone());
        copy.step_by(now.dt, now.time).unwrap();
        for place in 0..lost.len() {
            lost[place] += copy.record().species[place].escaped - before.record.species[place].escaped;
            worst[place] = f64::max(worst[place], lost[place].abs() / now.species[place].particles);
        }
        let mut found = watch.observe(setup, simulation.state()).into_iter();
        warning = warning.or(found.find(|it| it.topic == Topic::Escaping).map(|it| it.message.text()));
    }
    (warning, worst)
}

#[test]
fn escapes_are_warned_of_whatever_the_strokes_and_strokes_alone_are_not() {
    const END: f64 = 6.0;
    let tally = try_random_cases(24, |random| {
        let mass = random.scale(1.0..2000.0);
        let mut all = Vec::new();
        for (name, charge, mass) in [("electrons", -1.0, 1.0), ("ions", 1.0, mass)] {
            let [low, high] =
                [-random.number(4.5..9.0), random.number(4.5..9.0)].map(|reach| reach / mass.sqrt());
            let keys = format!("maxwellians = [{{ temperature = 1 }}]\nv_min = {low}\nv_max = {high}\n");
            all.push(species(name, charge, mass, &(keys + &any_collisions(random, 0.01))));
        }
        random.shuffle(&mut all);
        let mut text = format!(
            "domain = {{ length = 12, cells = 4 }}\nscheme = {{ end_time = {END}, dt = 0.4, method = '{}' }}\n\
             field = {{ driver = '{}*sin(t)' }}\n{}",
            random.pick(&["implicit", "implicit4", "semi-lagrangian"]),
            random.scale(0.05..3.0),
            all.concat()
        );
        // With the most, nearly every step has one.
        for _ in 0..random.pick(&[1, 3, 30]) {
            let (name, speed) = random.pick(&[("electrons", 1.0), ("ions", mass.sqrt().recip())]);
            let action = random.pick(&["add", "remove"]);
            text += &format!(
                "[[event]]\ntime = {}\naction = '{action}'\nstroke = {{ species = '{name}', x = [{}], v = [{}], \
                 x_width = 3, v_width = {}, strength = {} }}\n",
                random.number(-1.0..1.5 * END).max(0.0),
                random.number(0.0..12.0),
                speed * random.number(-2.0..2.0),
                0.7 * speed,
                random.scale(0.001..0.1) / if action == "add" { speed } else { 1.0 }
            );
        }
        let setup = Setup::from_toml(&text).unwrap();
        let (warning, losses) = escape_warning(&setup);
        let is_wrong = match &warning {
            None => losses.iter().any(|loss| *loss > TOLERATED_LOSS),
            Some(text) => {
                let named = setup
                    .species
                    .iter()
                    .position(|species| text.contains(&format!(", {} are", species.name)))?;
                losses[named] < TOLERATED_LOSS
            }
        };
        Some(match warning {
            Some(_) if !is_wrong => Judgement::Declined,
            _ => Judgement::unless(is_wrong, || format!("{warning:?} for {losses:?} in\n{text}")),
        })
    });
    assert!(tally.right > 0 && tally.declined > 0);
}

#[test]
fn a_default_mesh_holds_the_flow_of_any_ripple() {
    try_random_cases(8, |random| {
        let mass = random.scale(10.0..2000.0);
        let k = random.scale(0.3..1.5);
        let amplitude = random.scale(0.01..0.2);
        // The flow is from one thermal speed to twelve. That of ions is slower, since the electrons shield them.
        let coldness = random.scale(1.0..12.0);
        let cold = |screening: f64| {
            let temperature = (amplitude / coldness).powi(2) / (k * k + screening);
            format!(
                "maxwellians = [{{ temperature = {temperature} }}]\nmodes = [{{ n = 1, amplitude = {amplitude} }}]"
            )
        };
        let warm = "maxwellians = [{ temperature = 1 }]";
        let (mut all, frequency) = if random.pick(&[true, false]) {
            (vec![species("electrons", -1.0, 1.0, &cold(0.0)), species("ions", 1.0, mass, warm)], 1.0)
        } else {
            let electrons = species("electrons", -1.0, 1.0, &format!("{warm}\nmodel = 'boltzmann'"));
            (vec![electrons, species("ions", 1.0, mass, &cold(1.0))], k / (mass * (1.0 + k * k)).sqrt())
        };
        random.shuffle(&mut all);
        let head = format!(
            "domain = {{ length = {}, cells = 32 }}\nscheme = {{ end_time = {} }}\n",
            TAU / k,
            TAU / frequency
        );
        let setup = Setup::from_toml(&(head + &all.concat().replace("cells = 32", "cells = 96"))).unwrap();
        let (simulation, _) = run(&setup);
        let is_lost =
            simulation.record().species.iter().any(|it| it.escaped.abs() > TOLERATED_LOSS * it.particles);
        Some(Judgement::unless(is_lost, || {
            format!("{:?} in\n{}", simulation.record().species, setup.to_toml())
        }))
    });
}
