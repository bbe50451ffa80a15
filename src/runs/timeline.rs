//! A run that can be wound to any of its steps, exactly, by checkpoints and recomputation.

use std::{path::Path, sync::Arc};

use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{
            history::History,
            record::Record,
            sampling::{Marginals, Profile},
            tracers::{Force, Tracer, TracerStart},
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

/// A state that a jump can land on, with no step taken.
#[derive(Clone, Copy)]
enum Origin {
    /// The state at t = 0, which the setup gives.
    Start,
    /// An index into [`Timeline::checkpoints`].
    Memory(usize),
    /// An index into [`Timeline::saved_states`].
    Disk(usize),
}

/// A step of length `dt` led to `time`. Returns whether the step before is at least as near to
/// `target`, which is so if the target is no later than the midpoint of the two.
fn overshoots(time: f64, dt: f64, target: f64) -> bool {
    time - 0.5 * dt >= target
}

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
        let plasma = &simulation.state().plasma;
        let end = simulation.setup().scheme.end_time;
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
        let mut timeline = Self::new(folder.setup, 0)?;
        timeline.saved = saved;
        timeline.frontier = history.end();
        Ok((timeline, history))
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
        let target = time.clamp(0.0, self.end);
        let origin = self.latest_origin(target, fill_waves);
        let is_shortcut = self.time_of(origin) > self.record().time;
        if is_shortcut || self.must_go_back(target, fill_waves) {
            self.jump_to(origin)
        } else if self.has_reached(target) {
            Ok(Move::Arrived)
        } else {
            self.step()
        }
    }

    /// The latest state from which steps lead to `target`. Of two at one time, memory is the quicker.
    fn latest_origin(&self, target: f64, fill_waves: bool) -> Origin {
        let latest_landing = self.latest_landing(fill_waves);
        let is_usable = |time: f64, dt: f64| time <= latest_landing && !overshoots(time, dt, target);
        let in_memory =
            self.checkpoints.iter().rposition(|state| is_usable(state.record.time, state.record.dt));
        let on_disk = self.saved.iter().rposition(|saved| is_usable(saved.time, saved.dt));

        let origin = in_memory.map_or(Origin::Start, Origin::Memory);
        match on_disk {
            Some(index) if self.saved[index].time > self.time_of(origin) => Origin::Disk(index),
            _ => origin,
        }
    }

    /// The latest time at which a jump may land. Tracers and wave samples come only from steps, so it
    /// must not pass the start of a tracer, or the first sample that is lacking.
    fn latest_landing(&self, fill_waves: bool) -> f64 {
        let mut latest = self.end;
        for tracer in &self.tracers {
            latest = latest.min(tracer.start.time);
        }
        if fill_waves {
            latest = latest.min(self.waves.next_time());
        }
        latest
    }

    fn time_of(&self, origin: Origin) -> f64 {
        match origin {
            Origin::Start => 0.0,
            Origin::Memory(index) => self.checkpoints[index].record.time,
            Origin::Disk(index) => self.saved[index].time,
        }
    }

    /// Whether stepping on from the current state cannot give what is wanted.
    fn must_go_back(&self, target: f64, fill_waves: bool) -> bool {
        let Record { time: now, dt, .. } = *self.record();
        let is_past_target = now > 0.0 && overshoots(now, dt, target);
        let lacks_waves = fill_waves && self.waves.next_time() < now;
        is_past_target || lacks_waves || self.simulation.has_failed()
    }

    /// Whether another step would come no nearer to `target`.
    fn has_reached(&self, target: f64) -> bool {
        if self.record().time >= target {
            return true;
        }
        self.simulation.next_step().is_ok_and(|(dt, next_time)| overshoots(next_time, dt, target))
    }

    fn jump_to(&mut self, origin: Origin) -> Result<Move> {
        match origin {
            Origin::Start => self.simulation = Simulation::start(self.setup().clone(), self.execution())?,
            Origin::Memory(index) => self.simulation.rewind(&self.checkpoints[index]),
            Origin::Disk(index) => {
                let saved = &self.saved[index];
                let Some(file) = saved.reopen(self.setup()) else {
                    // Another run has replaced the folder, so this one's states must be computed.
                    let lost_step = saved.step;
                    self.saved.retain(|saved| saved.step != lost_step);
                    return Ok(Move::Underway);
                };
                let state = file.state()?;
                self.simulation = Simulation::resume(self.setup().clone(), state, self.execution());
            }
        }
        self.restart_tracers();
        Ok(Move::Underway)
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

    /// After a jump the trails no longer lead to the current time, so they are drawn afresh.
    fn restart_tracers(&mut self) {
        let time = self.record().time;
        for tracer in &mut self.tracers {
            tracer.trail.clear();
            tracer.release(time);
        }
    }

    fn step(&mut self) -> Result<Move> {
        let time_before = self.record().time;
        let field_before = self.state().plasma.field.clone();
        let force_before = self.force();
        if let Err(error) = self.simulation.step() {
            self.end = time_before;
            return Ok(Move::Failed(error));
        }
        let force_after = self.force();
        let State { plasma, record, .. } = self.simulation.state();
        self.waves.observe([(time_before, &field_before), (record.time, &plasma.field)]);
        if let Some(before) = force_before
            && let Some(after) = force_after
        {
            let spacing = TRAIL_SPACING * self.simulation.setup().scheme.end_time;
            for tracer in &mut self.tracers {
                tracer.advance(plasma, [&before, &after], spacing);
            }
        }
        let is_new = record.time > self.frontier;
        self.frontier = self.frontier.max(record.time);
        self.keep_checkpoint();
        Ok(if is_new { Move::Extended } else { Move::Underway })
    }

    /// What pushes the tracers, if there are any.
    fn force(&self) -> Option<Force> {
        if self.tracers.is_empty() {
            return None;
        }
        let plasma = &self.state().plasma;
        let time = self.record().time;
        let applied = applied_field(self.setup().driver.as_ref(), plasma, time).ok()?;
        Some(Force {
            time,
            nodal: applied.iter().zip(&plasma.field).map(|(applied, own)| applied + own).collect(),
        })
    }

    fn keep_checkpoint(&mut self) {
        let step = self.state().step;
        let capacity = self.capacity();
        let is_kept = self.checkpoints.binary_search_by_key(&step, |state| state.step).is_ok();
        if is_kept || capacity == 0 || !step.is_multiple_of(self.stride) {
            return;
        }
        let mut spare = None;
        if self.checkpoints.len() >= capacity {
            let index = self.checkpoint_to_remove();
            // Making room may have widened the stride past this step.
            if !step.is_multiple_of(self.stride) {
                return;
            }
            spare = Arc::into_inner(self.checkpoints.remove(index));
        }
        // Taking over the spare's memory keeps the budget, and is far quicker than fresh pages.
        let copy = match spare {
            Some(mut spare) => {
                spare.assign(self.state());
                spare
            }
            None => self.state().clone(),
        };
        let place = self.checkpoints.partition_point(|state| state.step < step);
        self.checkpoints.insert(place, Arc::new(copy));
    }

    /// How many checkpoints fit in the budget, beside the current state.
    fn capacity(&self) -> usize {
        let states = self.budget / self.state().plasma.bytes();
        states.saturating_sub(1).min(MOST_CHECKPOINTS)
    }

    /// The index of the first checkpoint whose step is no multiple of the stride. The stride doubles
    /// until there is one, so there must be at least one checkpoint.
    fn checkpoint_to_remove(&mut self) -> usize {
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
            let index = self.checkpoint_to_remove();
            self.checkpoints.remove(index);
        }
    }

    /// Keeps the trails of the tracers that stay.
    pub fn set_tracers(&mut self, starts: &[TracerStart]) {
        let old = std::mem::take(&mut self.tracers);
        let time = self.record().time;
        for start in starts {
            let mut tracer = match old.iter().find(|tracer| tracer.start == *start) {
                Some(tracer) => tracer.clone(),
                None => Tracer::new(*start),
            };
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
    use crate::testing::*;

    /// A budget that these small runs do not fill.
    const AMPLE_BYTES: usize = 1 << 26;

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
                let distance = |record: &Record| (record.time - time).abs();
                let nearest = history.rows().iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
                prop_assert!(timeline.record().values().map(f64::to_bits).eq(nearest.values().map(f64::to_bits)));
                prop_assert!(timeline.checkpoints.len() < states.max(1));
            }
        }
    }

    #[test]
    fn after_a_blow_up_it_holds_the_last_sound_step() {
        let setup = preset("landau-weak", "scheme.method=explicit scheme.cfl=0.3");
        let mut timeline = Timeline::new(Arc::new(setup), AMPLE_BYTES).unwrap();
        seek(&mut timeline, 50.0);
        let State { plasma, record, .. } = timeline.state();
        assert!(record.time > 0.0);
        assert!(record.time < 5.0);
        assert_close(plasma.totals(&plasma.species[0]).square.sqrt(), record.species[0].l2, 1e-12);
    }

    #[test]
    fn a_tracer_bounces_at_the_frequency_of_its_well() {
        // A thin gas in the fixed field sin x: near x = 0 an electron swings with period 2π.
        let overrides =
            "field.driver=sin(x) species.electrons.density=1e-9 species.ions.density=1e-9 scheme.dt=0.05";
        let mut timeline = Timeline::new(Arc::new(preset("landau-weak", overrides)), AMPLE_BYTES).unwrap();
        timeline.tracers.push(Tracer::new(TracerStart { species: 0, time: 1.0, x: 0.0, v: 0.05 }));
        for time in [20.0, 3.0] {
            seek(&mut timeline, time);
            let [_, x, v] = *timeline.tracers[0].trail.back().unwrap();
            let phase = time - 1.0;
            assert!((x - 0.05 * phase.sin()).abs() < 3e-4, "x = {x}");
            assert!((v - 0.05 * phase.cos()).abs() < 3e-4, "v = {v}");
        }
    }
}
