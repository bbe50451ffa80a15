//! The runs behind the paper's figures. Each is a run folder, so an interrupted plan goes on.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use crate::{
    ensemble::{self, EnsembleFolder, Statistics},
    error::{Error, Result},
    export::Subject,
    progress::Progress,
    setup::Setup,
    simulation::Simulation,
    storage::{folder::RunFolder, recorder::Recorder},
};

pub const MEMBERS: usize = 100;
pub const MASS_RATIOS: [u32; 2] = [25, 1836];
/// Each with the step that the paper quotes for it.
pub const CFL_NUMBERS: [(u32, f64); 4] = [(5, 0.077), (30, 0.46), (80, 1.2), (300, 4.3)];

pub struct Plan {
    full: bool,
    pub runs: Vec<(String, Setup)>,
    pub ensemble: Setup,
}

/// Where a finished plan's results are.
pub struct Results {
    runs: PathBuf,
    pub ensemble: Statistics,
}

impl Results {
    pub fn run(&self, name: &str) -> Result<Subject> {
        Subject::open(&self.runs.join(name))
    }
}

impl Plan {
    pub fn new(full: bool) -> Result<Self> {
        let with = |preset: &str, overrides: &str| {
            Setup::preset_with(preset, &overrides.split_whitespace().collect::<Vec<_>>())
        };
        let mut runs = Vec::new();
        for mass in MASS_RATIOS {
            let coarse = "domain.cells=40 species.electrons.cells=80 species.ions.cells=80";
            for (kind, overrides) in [("explicit", "scheme.method=explicit"), ("coarse", coarse)] {
                runs.push((
                    format!("landau-{mass}-{kind}"),
                    with(&format!("landau-strong-{mass}"), overrides)?,
                ));
            }
        }
        runs.push(("landau-25-cfl-5".into(), Setup::preset("landau-strong-25")?));
        for (cfl, _) in CFL_NUMBERS {
            runs.push((
                format!("landau-1836-cfl-{cfl}"),
                with("landau-strong-1836", &format!("scheme.cfl={cfl}"))?,
            ));
        }
        runs.push(("landau-one-species".into(), with("landau-strong-1836", "species.ions=")?));
        let mesh = if full { "ion-acoustic-s1" } else { "ion-acoustic" };
        let explicit = "scheme.method=explicit output.snapshot_every=100";
        let implicit = format!(
            "scheme.method=implicit scheme.solver=gauss-seidel {}",
            if full { "" } else { "scheme.dt=0.41" }
        );
        for (name, overrides) in [
            ("explicit", explicit),
            ("implicit", &implicit),
            ("stable", "scheme.method=explicit species.electrons.drift=0.17"),
        ] {
            runs.push((format!("ion-acoustic-{name}"), ensemble::member_setup(&with(mesh, overrides)?, 1)));
        }
        Ok(Self { full, runs, ensemble: with(mesh, "scheme.method=implicit4 scheme.dt=1")? })
    }

    pub fn description(&self) -> String {
        let cells = |setup: &Setup| {
            format!(
                "{} cells in x, {} electron and {} ion cells in v",
                setup.cells, setup.species[0].cells, setup.species[1].cells
            )
        };
        let which = if self.full { "the paper's mesh" } else { "a reduced mesh" };
        format!(
            "The Landau runs use the paper's meshes. The ion-acoustic runs use {which}: {}. The ensemble's {MEMBERS} members \
             use implicit4 at Δt = 1, where the paper used Scheme-1, and their phases are our own.",
            cells(&self.ensemble)
        )
    }

    /// The time left, from a few timed steps of each run.
    pub fn estimate(&self, out: &Path) -> Result<Duration> {
        /// The field shortens the later steps by about this much.
        const FIELD_ALLOWANCE: f64 = 1.2;
        let cost = |setup: &Setup, from: f64| -> Result<f64> {
            let mut simulation = Simulation::new(setup)?;
            simulation.step()?;
            let (began, start) = (Instant::now(), simulation.time());
            (0..3).try_for_each(|_| simulation.step())?;
            let allowance = if setup.scheme.dt.is_some() { 1.0 } else { FIELD_ALLOWANCE };
            Ok(allowance * began.elapsed().as_secs_f64() / (simulation.time() - start)
                * (setup.scheme.end_time - from))
        };
        let members = EnsembleFolder::open(&out.join("ensemble"))
            .map_or(MEMBERS, |folder| folder.missing(1..=MEMBERS).len());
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
                let remedy = format!(
                    "call it {} --full, or choose another folder",
                    if self.full { "without" } else { "with" }
                );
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
        ensemble::run(&self.ensemble, &folder.missing(1..=MEMBERS), progress, &|member| folder.save(&member?))
    }

    pub(super) fn results(&self, out: &Path) -> Result<Results> {
        Ok(Results {
            runs: out.join("runs"),
            ensemble: Statistics::of_folder(&EnsembleFolder::open(&out.join("ensemble"))?)?,
        })
    }
}
