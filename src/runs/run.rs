//! A run with its whole history, which can be looked at again at any of its steps. This is public API.

use std::{path::Path, sync::Arc};

use ndarray::{ArrayView1, ArrayView2};

use super::{
    storage::{folder::RunFolder, health::Health},
    timeline::{Move, Timeline},
};
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{columns::Columns, history::History, record::Record, snapshot},
        model::Offer,
        simulation::{columns_of, require},
        theory::{Prediction, advice::Watch},
    },
    setup::Setup,
    task::{self, Status},
};

/// The memory for the states from which an earlier step is recomputed. Filling fresh memory is slow, so
/// more would be felt in a short run.
const CHECKPOINT_BYTES: usize = 16 << 20;

/// A run that keeps its history, and can go back to any step. A [`Simulation`](crate::Simulation) keeps
/// only the present.
///
/// ```
/// use vlasoscope::{Run, Setup};
///
/// let mut run = Run::new(&Setup::preset("landau-weak")?.with(&["scheme.end_time=10"])?)?;
/// while !run.is_finished() {
///     run.step()?;
/// }
/// let energy = run.history("field_energy").unwrap();
/// assert!(energy[energy.len() - 1] < 0.1 * energy[0]);
///
/// let snapshot = run.snapshot(5.0)?;
/// let f = snapshot.f("electrons").unwrap();
/// assert_eq!(f.dim(), (snapshot.x().len(), snapshot.v("electrons").unwrap().len()));
/// # Ok::<(), vlasoscope::Error>(())
/// ```
pub struct Run {
    pub(crate) timeline: Timeline,
    /// For plots and fits. A long one is thinned.
    pub(crate) records: History,
    table: Table,
    health: Health,
    watch: Watch,
}

/// Each column of the history, at every step.
struct Table {
    columns: Columns,
    values: Vec<Vec<f64>>,
}

/// f and E at one step, on uniform grids with degree + 1 points in each cell.
pub struct Snapshot {
    time: f64,
    names: Vec<String>,
    grids: snapshot::Snapshot,
}

impl Run {
    /// The run at t = 0.
    pub fn new(setup: &Setup) -> Result<Self> {
        let timeline = Timeline::new(Arc::new(setup.clone()), CHECKPOINT_BYTES)?;
        let mut records = History::new(timeline.setup().clone());
        records.push(timeline.record().clone());
        let mut table = Table::new(setup);
        table.push(timeline.record());
        Ok(Self::assemble(timeline, records, table, Health::default()))
    }

    /// The run in a run folder, as far as it has got. The folder is only read.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let (mut timeline, records) = Timeline::open(folder)?;
        timeline.set_budget(CHECKPOINT_BYTES);
        let health = Health::read(folder, &records, timeline.saved_states())?;
        let mut table = Table::new(timeline.setup());
        RunFolder::open(folder)?.read_history(records.steps(), |record, _| {
            // A run that is still being written may have gained rows since the first reading.
            if record.time <= records.end() {
                table.push(&record);
            }
        })?;
        Ok(Self::assemble(timeline, records, table, health))
    }

    fn assemble(timeline: Timeline, records: History, table: Table, mut health: Health) -> Self {
        let watch = health.foresee(&records, &Prediction::of_growth(timeline.setup()));
        Self { timeline, records, table, health, watch }
    }

    /// What is run.
    pub fn setup(&self) -> &Setup {
        self.timeline.setup()
    }

    /// The time of the history's last row.
    pub fn time(&self) -> f64 {
        self.records.end()
    }

    /// Whether the history has reached the setup's end time.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.setup().scheme.end_time
    }

    /// Adds one step to the history, unless that is finished. After a numerical failure the history so
    /// far stays, and each further call gives the same error.
    pub fn step(&mut self) -> Result<()> {
        if let Some(failure) = &self.health.failure {
            return Err(failure.clone());
        }
        // After a look at an earlier step, this first finds the way back.
        loop {
            match self.timeline.approach(self.setup().scheme.end_time, false)? {
                Move::Arrived => return Ok(()),
                Move::Underway => {}
                Move::Extended => break,
                Move::Failed(error) => return Err(self.health.failure.insert(error).clone()),
            }
        }
        let state = self.timeline.state();
        self.health.warnings.extend(self.watch.observe(self.timeline.setup(), state));
        self.records.push(state.record.clone());
        self.table.push(&state.record);
        Ok(())
    }

    /// The names of the history's columns, as in `history.csv`.
    pub fn columns(&self) -> Vec<String> {
        self.table.columns.names()
    }

    /// One column at t = 0 and after every step. A value that `history.csv` leaves empty is NaN.
    pub fn history(&self, column: &str) -> Option<ArrayView1<'_, f64>> {
        Some(self.table.values[self.table.columns.place_of(column)?].as_slice().into())
    }

    /// Reasons found so far why the run may look fine and be wrong. Each names its remedy.
    pub fn warnings(&self) -> Vec<String> {
        self.health.warnings.iter().map(|warning| warning.message.text()).collect()
    }

    /// The step nearest `time`, which must lie within the history. It is recomputed, exactly, from the
    /// latest state that has been kept.
    pub fn snapshot(&mut self, time: f64) -> Result<Snapshot> {
        task::finish(|_| self.poll_snapshot(time), |_| Ok(()))
    }

    /// Takes one step towards that snapshot.
    pub(crate) fn poll_snapshot(&mut self, time: f64) -> Result<Status<Snapshot>> {
        require(self.setup(), Offer::Distribution)?;
        let end = self.time();
        if !(0.0..=end).contains(&time) {
            return Err(Error::outside_run(time, end));
        }
        match self.timeline.approach(time, false)? {
            Move::Arrived => Ok(Status::Done(Snapshot {
                time: self.timeline.record().time,
                names: self.setup().species.iter().map(|species| species.name.clone()).collect(),
                grids: self.timeline.state().model.snapshot(),
            })),
            Move::Failed(error) => Err(error),
            Move::Underway | Move::Extended => Ok(Status::Working(0.0)),
        }
    }
}

impl Table {
    fn new(setup: &Setup) -> Self {
        let columns = columns_of(setup);
        Self { values: vec![Vec::new(); columns.names().len()], columns }
    }

    fn push(&mut self, record: &Record) {
        for (values, value) in self.values.iter_mut().zip(self.columns.values(record)) {
            values.push(value);
        }
    }
}

impl Snapshot {
    /// The step's own time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The grid in space.
    pub fn x(&self) -> ArrayView1<'_, f64> {
        self.grids.x.as_slice().into()
    }

    /// The electric field E at each x.
    pub fn field(&self) -> ArrayView1<'_, f64> {
        self.grids.field.as_slice().into()
    }

    /// The species' names, in the setup's order.
    pub fn species(&self) -> &[String] {
        &self.names
    }

    /// A species' grid in velocity.
    pub fn v(&self, species: &str) -> Option<ArrayView1<'_, f64>> {
        Some(self.find(species)?.v.as_slice().into())
    }

    /// A species' distribution function, indexed `[x, v]`.
    pub fn f(&self, species: &str) -> Option<ArrayView2<'_, f64>> {
        Some(self.find(species)?.f.view())
    }

    fn find(&self, species: &str) -> Option<&snapshot::SpeciesSnapshot> {
        self.grids.species.get(self.names.iter().position(|name| name == species)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ErrorKind, Simulation, runs::storage::recorder::Recorder, testing::*};

    const SMALL: &str = "domain.cells=8 species.electrons.cells=24 species.ions.cells=16 scheme.end_time=6";

    #[test]
    fn looking_back_changes_no_step_and_a_loaded_run_is_the_same() {
        let setup = preset("landau-weak", &format!("{SMALL} scheme.dt=0.05 output.snapshot_every=2"));
        let mut run = Run::new(&setup).unwrap();
        let mut plain = Simulation::new(&setup).unwrap();
        while !run.is_finished() {
            run.step().unwrap();
            plain.step().unwrap();
            assert_eq!(run.history("field_energy").unwrap().last().copied(), plain.value("field_energy"));
            run.snapshot(0.4 * run.time()).unwrap();
        }
        let folder = scratch();
        Recorder::start(folder.path(), &setup, false).unwrap().run(|_| Ok(())).unwrap();
        let mut loaded = Run::load(folder.path()).unwrap();
        assert_eq!(loaded.history("t").unwrap().len(), 121);
        assert_eq!(loaded.history("log_mode_1"), run.history("log_mode_1"));
        assert_eq!(loaded.snapshot(3.3).unwrap().f("ions"), run.snapshot(3.3).unwrap().f("ions"));
        assert_eq!(run.snapshot(7.0).err().unwrap().kind(), ErrorKind::Input);
    }

    #[test]
    fn the_first_snapshot_is_the_ripple_and_its_field() {
        let snapshot = Run::new(&preset("landau-weak", "")).unwrap().snapshot(0.0).unwrap();
        let v = snapshot.v("electrons").unwrap();
        let density = snapshot.f("electrons").unwrap().sum_axis(ndarray::Axis(1)) * (v[1] - v[0]);
        for (index, x) in snapshot.x().iter().enumerate() {
            // n = 1 + a cos kx, and Gauss's law gives E = −(a/k) sin kx.
            assert!((density[index] - 1.0 - 0.01 * (0.5 * x).cos()).abs() < 1e-5);
            assert!((snapshot.field()[index] + 0.02 * (0.5 * x).sin()).abs() < 1e-5);
        }
    }

    #[test]
    fn a_run_that_blows_up_keeps_its_history_and_its_last_step() {
        let mut run =
            Run::new(&preset("landau-weak", &format!("{SMALL} scheme.method=explicit scheme.cfl=0.5")))
                .unwrap();
        let failure = std::iter::repeat_with(|| run.step()).take(10_000).find_map(Result::err).unwrap();
        assert_eq!(failure.kind(), ErrorKind::Numerical);
        assert_eq!(run.step(), Err(failure));
        assert!(run.warnings().iter().any(|warning| warning.contains("CFL")));
        assert!(run.snapshot(run.time()).unwrap().field().iter().all(|value| value.is_finite()));
    }
}
