//! The runs behind the paper's figures. Each is a run folder, so an interrupted plan goes on.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::paper::{CFL_NUMBERS, MASS_RATIOS, MEMBERS, STABLE_DRIFT};
use crate::{
    error::{Error, Result},
    export::Source,
    physics::{diagnostics::history::History, simulation::Simulation},
    progress::Progress,
    runs::{
        ensemble::{self, EnsembleFolder, Statistics},
        storage::{folder::RunFolder, recorder::Recorder},
    },
    setup::Setup,
};

const COARSE: &str = "domain.cells=40 species.electrons.cells=80 species.ions.cells=80";
const TINY_LANDAU: &str = "domain.cells=10 species.electrons.cells=16 species.ions.cells=16";
const TINY_COARSE: &str = "domain.cells=8 species.electrons.cells=12 species.ions.cells=12";
const TINY_ION_ACOUSTIC: &str = "domain.cells=36 species.electrons.cells=8 species.ions.cells=4";
const TINY_MEMBERS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    /// The paper's meshes throughout.
    Full,
    /// The paper's meshes for Landau damping, and the classroom mesh for the instability.
    Classroom,
    /// Enough to show that the command works, and too little for the physics.
    Tiny,
}

pub struct Plan {
    size: Size,
    pub runs: Vec<(String, Setup)>,
    pub ensemble: Setup,
    pub members: usize,
}

/// Where a finished plan's results are.
pub struct Results {
    runs: PathBuf,
    pub ensemble: Statistics,
}

impl Results {
    pub fn run(&self, name: &str) -> Result<Source> {
        Source::open(&self.runs.join(name))
    }

    pub fn history(&self, name: &str) -> Result<History> {
        Ok(self.run(name)?.runs.remove(0).history)
    }
}

impl Plan {
    pub fn new(size: Size) -> Result<Self> {
        let is_tiny = size == Size::Tiny;
        let with = |preset: &str, mesh: &str, overrides: &str| {
            let changes: Vec<&str> = mesh.split_whitespace().chain(overrides.split_whitespace()).collect();
            Setup::preset_with(preset, &changes)
        };
        let fine = if is_tiny { TINY_LANDAU } else { "" };
        let coarse = if is_tiny { TINY_COARSE } else { COARSE };
        let mut runs = Vec::new();
        for mass in MASS_RATIOS {
            let preset = format!("landau-strong-{mass}");
            runs.push((format!("landau-{mass}-explicit"), with(&preset, fine, "scheme.method=explicit")?));
            runs.push((format!("landau-{mass}-coarse"), with(&preset, coarse, "")?));
        }
        runs.push(("landau-25-cfl-5".into(), with("landau-strong-25", fine, "")?));
        for (cfl, _) in CFL_NUMBERS {
            let setup = with("landau-strong-1836", fine, &format!("scheme.cfl={cfl}"))?;
            runs.push((format!("landau-1836-cfl-{cfl}"), setup));
        }
        runs.push(("landau-one-species".into(), with("landau-strong-1836", fine, "species.ions=")?));

        let preset = if size == Size::Full { "ion-acoustic-s1" } else { "ion-acoustic" };
        let mesh = if is_tiny { TINY_ION_ACOUSTIC } else { "" };
        // On its own mesh, the paper's CFL number gives this step.
        let step = if size == Size::Full { "" } else { "scheme.dt=0.41" };
        for (name, overrides) in [
            ("explicit", "scheme.method=explicit output.snapshot_every=100".into()),
            ("implicit", format!("scheme.method=implicit scheme.solver=gauss-seidel {step}")),
            ("stable", format!("scheme.method=explicit species.electrons.drift={STABLE_DRIFT}")),
        ] {
            let setup = ensemble::member_setup(&with(preset, mesh, &overrides)?, 1);
            runs.push((format!("ion-acoustic-{name}"), setup));
        }
        let ensemble = with(preset, mesh, "scheme.method=implicit4 scheme.dt=1")?;
        Ok(Self { size, runs, ensemble, members: if is_tiny { TINY_MEMBERS } else { MEMBERS } })
    }

    /// How the runs, with an ensemble of so many members, compare with the paper's.
    pub fn description(&self, members: usize) -> String {
        let meshes = |family: &str| {
            let mut labels: Vec<String> = Vec::new();
            for (name, setup) in &self.runs {
                if name.starts_with(family) && !labels.contains(&setup.mesh_label()) {
                    labels.push(setup.mesh_label());
                }
            }
            labels.join(" and ")
        };
        format!(
            "The Landau runs have {} cells, and the ion-acoustic runs {}. The paper's have 100 × 200 and 40 × 80, \
             and 500 × 890. Our ensemble has {members} members, by {} at {}, with phases of our own. The paper's \
             has {MEMBERS}, by Scheme-1.",
            meshes("landau"),
            meshes("ion-acoustic"),
            self.ensemble.scheme.label(),
            self.ensemble.step().label()
        )
    }

    /// The time left, from a few timed steps of each run.
    pub fn estimate(&self, out: &Path) -> Result<Duration> {
        /// The field shortens the later steps by about this much.
        const FIELD_ALLOWANCE: f64 = 1.2;
        let cost = |setup: &Setup, from: f64| -> Result<f64> {
            let mut simulation = Simulation::new(setup)?;
            simulation.step()?;
            let began = Instant::now();
            let start = simulation.time();
            (0..3).try_for_each(|_| simulation.step())?;
            let allowance = if setup.stated().scheme.dt.is_some() { 1.0 } else { FIELD_ALLOWANCE };
            Ok(allowance * began.elapsed().as_secs_f64() / (simulation.time() - start)
                * (setup.scheme.end_time - from))
        };
        let members = EnsembleFolder::open(&out.join("ensemble"))
            .map_or(self.members, |folder| folder.missing(1..=self.members).len());
        let mut seconds = members as f64 * cost(&self.ensemble, 0.0)?;
        for (name, setup) in &self.runs {
            let saved =
                RunFolder::open(&out.join("runs").join(name)).and_then(|folder| folder.saved_states());
            seconds += cost(setup, saved.ok().and_then(|saved| Some(saved.last()?.time)).unwrap_or(0.0))?;
        }
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or_default())
    }

    /// Refuses a folder that holds the other plan's runs, before any work is done.
    pub fn check(&self, out: &Path) -> Result<()> {
        for (name, setup) in &self.runs {
            let path = out.join("runs").join(name);
            if RunFolder::holds_run(&path) && !RunFolder::open(&path)?.setup.takes_same_steps(setup) {
                let other = if self.size == Size::Full { "without" } else { "with" };
                let remedy = format!("call it {other} --full, or choose another folder");
                return Err(Error::input(format!(
                    "{} holds a run on another mesh; {remedy}",
                    path.display()
                )));
            }
        }
        Ok(())
    }

    /// Runs entry `index` of `runs`, from wherever it had got to.
    pub fn run(&self, index: usize, out: &Path, progress: Progress) -> Result<()> {
        let (name, setup) = &self.runs[index];
        let path = out.join("runs").join(name);
        let recorder = if RunFolder::holds_run(&path) {
            Recorder::resume(&path, &[])
        } else {
            Recorder::start(&path, setup, false)
        }?;
        recorder.run(|simulation| progress(simulation.time() / setup.scheme.end_time)).map(drop)
    }

    pub fn run_ensemble(&self, out: &Path, progress: Progress) -> Result<()> {
        let folder = EnsembleFolder::join(&out.join("ensemble"), &self.ensemble)?;
        ensemble::run(&self.ensemble, &folder.missing(1..=self.members), progress, &|member| {
            folder.save(&member?)
        })
    }

    pub(super) fn results(&self, out: &Path) -> Result<Results> {
        Ok(Results {
            runs: out.join("runs"),
            ensemble: Statistics::of_folder(&EnsembleFolder::open(&out.join("ensemble"))?)?,
        })
    }
}
