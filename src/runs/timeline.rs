//! A run that can be wound to any of its steps, exactly, by checkpoints and recomputation.

use std::{path::Path, sync::Arc};

use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{
            history::History,
            record::Record,
            sampling::{Marginals, Profile},
            tracers::{Force, Tracer},
            waves::WaveLog,
        },
        simulation::{Simulation, State},
        solver::{Execution, applied_field},
    },
    runs::storage::folder::{RunFolder, Saved},
    setup::Setup,
};

/// Copying the state costs about a step, so checkpoints are at least this many steps apart.
const FIRST_STRIDE: usize = 32;
const MOST_CHECKPOINTS: usize = 256;
/// A tracer's trail points are at least this share of the run apart.
const TRAIL_SPACING: f64 = 1.0 / 1000.0;

pub struct Timeline {
    simulation: Simulation,
    /// Earliest first. New ones are at multiples of `stride`.
    checkpoints: Vec<Arc<State>>,
    stride: usize,
    /// The bytes that the checkpoints and the current state may take together.
    budget: usize,
    saved: Vec<Saved>,
    /// The time of the latest step that has been computed.
    frontier: f64,
    /// The end time, or the time of the last sound step.
    end: f64,
    /// Each species' ⟨f⟩(v) at t = 0.
    pub initial: Arc<[Profile]>,
    pub tracers: Vec<Tracer>,
    pub waves: WaveLog,
}

/// What one move towards a time came to.
#[derive(Debug, PartialEq)]
pub enum Move {
    Arrived,
    Underway,
    /// It took a step that had never been taken.
    Extended,
    /// The next step failed. The timeline now ends before it.
    Failed(Error),
}

impl Timeline {
    pub fn new(setup: Arc<Setup>, budget: usize) -> Result<Self> {
        let execution = Execution::for_cells(setup.phase_cells());
        let simulation = Simulation::start(setup, execution)?;
        let (plasma, end) = (&simulation.state().plasma, simulation.setup().scheme.end_time);
        let initial =
            plasma.species.iter().map(|species| Marginals::new(plasma, species, execution).average).collect();
        let waves = WaveLog::new(plasma, end);
        Ok(Self {
            simulation,
            checkpoints: Vec::new(),
            stride: FIRST_STRIDE,
            budget,
            saved: Vec::new(),
            frontier: 0.0,
            end,
            initial,
            tracers: Vec::new(),
            waves,
        })
    }

    /// A stored run at t = 0, and its history.
    pub fn open(path: &Path) -> Result<(Self, History)> {
        let folder = RunFolder::open(path)?;
        let (history, saved) = folder.contents()?;
        Ok((Self { saved, frontier: history.end(), ..Self::new(folder.setup, 0)? }, history))
    }

    pub fn setup(&self) -> &Arc<Setup> {
        self.simulation.setup()
    }

    pub fn state(&self) -> &State {
        self.simulation.state()
    }

    pub fn record(&self) -> &Record {
        self.simulation.record()
    }

    pub fn execution(&self) -> Execution {
        Execution::for_cells(self.setup().phase_cells())
    }

    /// Takes one step, or one jump, towards the step nearest `time`. With `fill_waves` it goes back
    /// for any samples that the ω-k diagram lacks.
    pub fn approach(&mut self, time: f64, fill_waves: bool) -> Result<Move> {
        let (target, now) = (time.clamp(0.0, self.end), self.record().time);
        // Tracers and wave samples come only from steps, so a jump must land before they start.
        let drops = self.tracers.iter().map(|tracer| tracer.start.time);
        let anchor = drops.chain(fill_waves.then(|| self.waves.next_time())).fold(f64::INFINITY, f64::min);
        let fits = |time: f64, dt: f64| time - 0.5 * dt < target && time <= anchor.min(self.end);
        let in_memory = self.checkpoints.iter().rfind(|state| fits(state.record.time, state.record.dt));
        let on_disk = self.saved.iter().rfind(|saved| fits(saved.time, saved.dt));
        let [memory_time, disk_time] =
            [in_memory.map(|state| state.record.time), on_disk.map(|saved| saved.time)]
                .map(|time| time.unwrap_or(0.0));
        let lacks_waves = fill_waves && self.waves.next_time() < now;
        let is_past = now > 0.0 && now - 0.5 * self.record().dt >= target || lacks_waves;
        if is_past || self.simulation.has_failed() || memory_time.max(disk_time) > now {
            let origin = match (in_memory, on_disk) {
                (_, Some(saved)) if disk_time > memory_time => {
                    let Some(file) = saved.reopen(self.setup()) else {
                        // Another run has replaced the folder, so this one's states must be computed.
                        let step = saved.step;
                        self.saved.retain(|saved| saved.step != step);
                        return Ok(Move::Underway);
                    };
                    Some(file.state()?)
                }
                (Some(state), _) => {
                    self.simulation.rewind(state);
                    return Ok(self.landed());
                }
                _ => None,
            };
            self.simulation = match origin {
                Some(state) => Simulation::resume(self.setup().clone(), state, self.execution()),
                None => Simulation::start(self.setup().clone(), self.execution())?,
            };
            return Ok(self.landed());
        }
        let is_nearest = |(dt, next): (f64, f64)| next - 0.5 * dt >= target;
        if now >= target || self.simulation.next_step().is_ok_and(is_nearest) {
            Ok(Move::Arrived)
        } else {
            self.step()
        }
    }

    /// Moves all the way, reporting each time that it passes.
    pub fn seek(
        &mut self,
        time: f64,
        fill_waves: bool,
        mut report: impl FnMut(f64) -> Result<()>,
    ) -> Result<()> {
        while self.approach(time, fill_waves)? != Move::Arrived {
            report(self.record().time)?;
        }
        Ok(())
    }

    fn landed(&mut self) -> Move {
        let time = self.record().time;
        for tracer in &mut self.tracers {
            tracer.trail.clear();
            tracer.release(time);
        }
        Move::Underway
    }

    fn step(&mut self) -> Result<Move> {
        let (start, field, force) = (self.record().time, self.state().plasma.field.clone(), self.force());
        if let Err(error) = self.simulation.step() {
            self.end = start;
            return Ok(Move::Failed(error));
        }
        let force_after = self.force();
        let State { plasma, record, .. } = self.simulation.state();
        self.waves.observe([(start, &field), (record.time, &plasma.field)]);
        if let (Some(before), Some(after)) = (force, force_after) {
            let spacing = TRAIL_SPACING * self.simulation.setup().scheme.end_time;
            self.tracers.iter_mut().for_each(|tracer| tracer.advance(plasma, [&before, &after], spacing));
        }
        let is_new = record.time > self.frontier;
        self.frontier = self.frontier.max(record.time);
        self.keep_checkpoint();
        Ok(if is_new { Move::Extended } else { Move::Underway })
    }

    /// What pushes the tracers, if there are any.
    fn force(&self) -> Option<Force> {
        let (plasma, time) = (&self.state().plasma, self.tracers.first().map(|_| self.record().time)?);
        let applied = applied_field(self.setup().driver.as_ref(), plasma, time).ok()?;
        Some(Force {
            time,
            nodal: applied.iter().zip(&plasma.field).map(|(applied, own)| applied + own).collect(),
        })
    }

    fn keep_checkpoint(&mut self) {
        let (step, capacity) = (self.state().step, self.capacity());
        let is_kept = self.checkpoints.binary_search_by_key(&step, |state| state.step).is_ok();
        if is_kept || capacity == 0 || !step.is_multiple_of(self.stride) {
            return;
        }
        let spare = (self.checkpoints.len() >= capacity).then(|| self.next_to_go());
        // Making room may have widened the stride past this step.
        if step.is_multiple_of(self.stride) {
            // Taking over the spare's memory keeps the budget, and is far quicker than fresh pages.
            let copy = match spare.and_then(|index| Arc::into_inner(self.checkpoints.remove(index))) {
                Some(mut spare) => {
                    spare.assign(self.state());
                    spare
                }
                None => self.state().clone(),
            };
            let place = self.checkpoints.partition_point(|state| state.step < step);
            self.checkpoints.insert(place, Arc::new(copy));
        }
    }

    fn capacity(&self) -> usize {
        (self.budget / self.state().plasma.bytes()).saturating_sub(1).min(MOST_CHECKPOINTS)
    }

    /// The first checkpoint off the stride, which widens until there is one. There must be some.
    fn next_to_go(&mut self) -> usize {
        loop {
            match self.checkpoints.iter().position(|state| !state.step.is_multiple_of(self.stride)) {
                Some(index) => return index,
                None => self.stride *= 2,
            }
        }
    }
}

/// What only the window asks of a timeline.
impl Timeline {
    pub fn end(&self) -> f64 {
        self.end
    }

    pub fn latest(&self) -> f64 {
        self.frontier
    }

    /// The time of the next step, or of the one before.
    pub fn neighbour(&self, forward: bool) -> f64 {
        let Record { time, dt, .. } = *self.record();
        if forward { self.simulation.next_step().map_or(self.end, |(_, next)| next) } else { time - dt }
    }

    pub fn set_budget(&mut self, bytes: usize) {
        self.budget = bytes;
        while self.checkpoints.len() > self.capacity() {
            let index = self.next_to_go();
            self.checkpoints.remove(index);
        }
    }

    /// Keeps the trails of the tracers that stay.
    pub fn set_tracers(&mut self, drops: &[crate::physics::diagnostics::tracers::TracerStart]) {
        let (old, time) = (std::mem::take(&mut self.tracers), self.record().time);
        for drop in drops {
            let mut tracer = old
                .iter()
                .find(|tracer| tracer.start == *drop)
                .cloned()
                .unwrap_or_else(|| Tracer::new(*drop));
            tracer.release(time);
            self.tracers.push(tracer);
        }
    }

    pub fn checkpoints(&self) -> &[Arc<State>] {
        &self.checkpoints
    }

    /// The states in the folder that the run was opened from.
    pub fn saved_states(&self) -> &[Saved] {
        &self.saved
    }

    /// A second timeline at the same step, which shares the checkpoints and adds none.
    pub fn fork(&self) -> Self {
        Self {
            simulation: Simulation::resume(self.setup().clone(), self.state().clone(), self.execution()),
            checkpoints: self.checkpoints.clone(),
            stride: usize::MAX,
            saved: self.saved.clone(),
            initial: self.initial.clone(),
            tracers: self.tracers.clone(),
            waves: self.waves.clone(),
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{physics::diagnostics::tracers::TracerStart, testing::*};

    fn seek(timeline: &mut Timeline, time: f64) {
        timeline.seek(time, false, |_| Ok(())).unwrap();
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn any_seek_lands_on_the_nearest_step_bit_for_bit_within_the_budget(
            method in prop::sample::select(vec!["explicit", "implicit"]),
            states in 0..6usize,
            times in prop::collection::vec(-1.0..13.0f64, 1..8),
        ) {
            let overrides = format!("scheme.method={method} scheme.cfl=0.13 domain.cells=5 species.electrons.cells=12 species.ions.cells=8 \
                                     scheme.end_time=12 field.external_current=mean field.driver=0.1*sin(t)");
            let setup = preset("landau-strong-25", &overrides);
            let (simulation, history) = run(&setup);
            let mut timeline = Timeline::new(Arc::new(setup), states * simulation.state().plasma.bytes()).unwrap();
            for time in times {
                seek(&mut timeline, time);
                let nearest = history.rows().iter().min_by(|a, b| (a.time - time).abs().total_cmp(&(b.time - time).abs())).unwrap();
                prop_assert!(timeline.record().values().map(f64::to_bits).eq(nearest.values().map(f64::to_bits)));
                prop_assert!(timeline.checkpoints.len() < states.max(1));
            }
        }
    }

    #[test]
    fn after_a_blow_up_it_holds_the_last_sound_step() {
        let mut timeline =
            Timeline::new(Arc::new(preset("landau-weak", "scheme.method=explicit scheme.cfl=0.3")), 1 << 26)
                .unwrap();
        seek(&mut timeline, 50.0);
        let State { plasma, record, .. } = timeline.state();
        assert!(record.time > 0.0 && record.time < 5.0);
        assert_close(plasma.totals(&plasma.species[0]).square.sqrt(), record.species[0].l2, 1e-12);
    }

    #[test]
    fn a_tracer_bounces_at_the_frequency_of_its_well() {
        // A thin gas in the fixed field sin x: near x = 0 an electron swings with period 2π.
        let overrides =
            "field.driver=sin(x) species.electrons.density=1e-9 species.ions.density=1e-9 scheme.dt=0.05";
        let mut timeline = Timeline::new(Arc::new(preset("landau-weak", overrides)), 1 << 26).unwrap();
        timeline.tracers.push(Tracer::new(TracerStart { species: 0, time: 1.0, x: 0.0, v: 0.05 }));
        for time in [20.0, 3.0] {
            seek(&mut timeline, time);
            let [_, x, v] = *timeline.tracers[0].trail.back().unwrap();
            assert!(
                (x - 0.05 * (time - 1.0).sin()).abs() < 3e-4 && (v - 0.05 * (time - 1.0).cos()).abs() < 3e-4,
                "{x}, {v}"
            );
        }
    }
}
