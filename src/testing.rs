//! What tests in several modules share.

mod random;

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use num_complex::Complex64;
use proptest::{prelude::*, test_runner::RngSeed};

pub use random::{Judgement, Random, try_random_cases};

use crate::{
    Setup, Simulation,
    numerics::max_abs,
    physics::{diagnostics::history::History, model::Kind, solver::VLASOV, theory::curve::LinearCurve},
    setup::presets::Preset,
};

/// The model of a setup that has this name as its title.
pub const OFFERS_NOTHING: Kind = Kind { name: "A bare model", offers: &[], ..VLASOV };

/// A preset with overrides separated by spaces.
pub fn preset(name: &str, overrides: &str) -> Setup {
    Setup::preset_with(name, &overrides.split_whitespace().collect::<Vec<_>>()).unwrap()
}

/// A file of `tests/cases`, with overrides separated by spaces.
pub fn case(name: &str, overrides: &str) -> Setup {
    Setup::open(&case_path(name), &overrides.split_whitespace().map(String::from).collect::<Vec<_>>())
        .unwrap()
}

/// A setup of `tests/reference`, with overrides separated by spaces, and its table.
pub fn reference(name: &str, overrides: &str) -> (Setup, String) {
    let table = case_path(&format!("../reference/{name}")).with_extension("csv");
    (case(&format!("../reference/{name}"), overrides), fs::read_to_string(table).unwrap())
}

/// The row of `tests/reference/roots.csv` for a plasma, as ω + iγ.
pub fn reference_root(plasma: &str) -> Complex64 {
    let rows =
        include_str!("../tests/reference/roots.csv").lines().map(|line| Vec::from_iter(line.split(',')));
    let row = rows.into_iter().find(|row| row[0] == plasma).unwrap();
    Complex64::new(row[2].parse().unwrap(), row[3].parse().unwrap())
}

pub fn case_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name).with_extension("toml")
}

/// Runs to the end.
pub fn finish(mut simulation: Simulation) -> (Simulation, History) {
    let history = simulation.finish(&|_| Ok(())).unwrap();
    (simulation, history)
}

pub fn run(setup: &Setup) -> (Simulation, History) {
    finish(Simulation::new(setup).unwrap())
}

/// The row of `tests/reference/dispersion.csv` for a plasma at `k`, as ω and γ.
pub fn dispersion(plasma: &str, k: f64) -> [f64; 2] {
    dispersion_table().find(|row| row.0 == plasma && (row.1 - k).abs() < 1e-3).unwrap().2
}

pub fn dispersion_table() -> impl Iterator<Item = (&'static str, f64, [f64; 2])> {
    include_str!("../tests/reference/dispersion.csv").lines().skip(1).map(|line| {
        let fields: Vec<&str> = line.split(',').collect();
        let [k, omega, gamma] = [1, 2, 3].map(|i| fields[i].parse().unwrap());
        (fields[0], k, [omega, gamma])
    })
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found / expected - 1.0).abs() <= relative, "{found} is not within {relative} of {expected}");
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..Default::default() }
}

/// Small valid setups: any scheme, awkward meshes, tight velocity ranges, and steps from
/// `log_cfl`, which is log₁₀ of the CFL number over its default.
pub fn any_setup(log_cfl: std::ops::Range<f64>) -> impl Strategy<Value = Setup> {
    let species = (
        1usize..28,
        -1.0..2.0f64,
        prop::sample::select(vec![-1.0, 1.0, 2.0, 0.0]),
        -1.5..1.5f64,
        2.0..9.0f64,
        0.0..0.6f64,
    );
    let scheme =
        (prop::sample::select(vec!["explicit", "implicit", "implicit4", "semi-lagrangian"]), 1..=3, log_cfl);
    let field =
        (prop::sample::select(vec!["none", "mean"]), prop::sample::select(vec!["", "0.1*sin(x - t)"]));
    (1usize..12, 3.0..40.0f64, scheme, field, prop::collection::vec(species, 1..4)).prop_map(
        |(cells, length, (method, degree, log_cfl), (current, driver), species)| {
            let mut text = format!(
                "domain = {{ length = {length}, cells = {cells} }}\n\
                 scheme = {{ method = '{method}', degree = {degree}, end_time = 1 }}\n\
                 field = {{ external_current = '{current}', driver = '{driver}' }}\n"
            );
            for (i, (cells, log_mass, charge, drift, reach, amplitude)) in species.into_iter().enumerate() {
                let mass = 10f64.powf(log_mass.max(0.0));
let speed = 10f64.powf(-0.5 * log_mass.max(0.0));
                text += &format!(
                    "[[species]]\nname = 's{i}'\ncharge = {charge}\nmass = {mass}\ncells = {cells}\nv_max = {}\n\
                     maxwellians = [{{ drift = {}, temperature = 1 }}]\nmodes = [{{ n = 1, amplitude = {amplitude}, phase = {i} }}]\n",
                    reach * speed,
                    drift * speed
                );
            }
            let mut setup = Setup::from_toml(&text).unwrap();
            setup.edit().scheme.cfl = Some(setup.scheme.usual_cfl() * 10f64.powf(log_cfl));
            setup.edit().scheme.end_time = 6.0 * setup.time_step(0.0);
            setup
        },
    )
}

/// A built-in lesson as a later release might have it: with its steps and their choices in reverse order, and with
/// other titles and texts.
pub fn rewritten(lesson: &Preset) -> Preset {
    let mut file: toml::Table = lesson.text.parse().unwrap();
    file.insert("id".into(), lesson.name.into());
    file["title"] = "A new title".into();
    let mut setup = file.get("setup").cloned().unwrap_or("".into());
    let steps = file["step"].as_array_mut().unwrap();
    // A step's setup passes to those after it, so each must name its own before they move.
    for step in steps.iter_mut().filter_map(toml::Value::as_table_mut) {
        setup = step.entry("setup").or_insert(setup).clone();
    }
    // Each step takes the title of another, to mislead whatever goes by titles.
    let titles = Vec::from_iter(steps.iter().map(|step| step["title"].clone()));
    steps.reverse();
    for (step, title) in steps.iter_mut().zip(titles) {
        step["title"] = title;
        let Some(toml::Value::Array(choices)) = step.get_mut("choice") else { continue };
        choices.reverse();
        for (place, choice) in choices.iter_mut().enumerate() {
            choice["text"] = format!("Choice {place}").into();
        }
    }
    let text = file.to_string();
    Preset { name: lesson.name, text: text.leak() }
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

/// The path of a stored sample in `tests/formats`.
pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)
}

pub fn copy_folder(from: &Path, to: &Path) {
    for (name, bytes) in files_in(from) {
        let path = to.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
}

/// Every file below `folder`, by its path from there.
pub fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_in(&entry.path()).into_iter().map(|(inner, bytes)| (name.join(inner), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// A sample folder that a test may change.
pub fn copy_of_sample(name: &str) -> tempfile::TempDir {
    let folder = scratch();
    copy_folder(&sample(name), folder.path());
    folder
}

/// The largest distance of a run's first mode from theory's curve, which has a point for each of its steps.
pub fn distance_from(curve: &LinearCurve, history: &History) -> f64 {
    let pairs = history.rows().iter().zip(&curve.points);
    max_abs(pairs.map(|(row, point)| (row.modes[0].complex() - point.complex()).norm()))
}

/// The larger of a run's errors in its energy and in its particles.
pub fn worst_error(history: &History) -> f64 {
    max_abs([history.energy_error(), history.particle_error()])
}
