//! The solver as a [`Model`]: f on a mesh in x and v.

use std::sync::Arc;

use ndarray::Array2;

use super::{
    Plasma, Stepper, gauges, plasma::state_bytes, sampling, snapshot::snapshot, soundness, step::StepReport,
};
use crate::{
    error::Result,
    numerics::{execution::Execution, midpoints},
    physics::{
        diagnostics::{
            grid::Grid,
            ledger::Ledger,
            record::{Measurement, Record},
            snapshot::{FineSamples, Marginals, Snapshot},
        },
        model::{Kind, Model, Offer},
    },
    setup::{Event, Setup},
};

pub const VLASOV: Kind = Kind {
    name: "The Vlasov solver",
    offers: &[Offer::Distribution, Offer::Modes, Offer::LinearTheory, Offer::CflLimit],
    bytes: state_bytes,
    extra_columns: gauges::names,
    start: |setup, execution| Ok(Vlasov::boxed(setup, Plasma::initial(setup, execution)?, execution)),
    blank: |setup, execution| Ok(Vlasov::boxed(setup, Plasma::empty(setup)?, execution)),
};

struct Vlasov {
    setup: Arc<Setup>,
    plasma: Plasma,
    execution: Execution,
    /// `None` unless a step made the latest change to the plasma.
    stepping: Option<Stepping>,
}

/// What is kept from one step to the next.
struct Stepping {
    stepper: Stepper,
    latest: StepReport,
}

impl Vlasov {
    fn boxed(setup: &Arc<Setup>, plasma: Plasma, execution: Execution) -> Box<dyn Model> {
        Box::new(Self { setup: setup.clone(), plasma, execution, stepping: None })
    }

    /// The integrals that a step would have reported.
    fn count(&self) -> StepReport {
        let plasma = &self.plasma;
        let totals = plasma.species.iter().map(|species| plasma.totals(species)).collect();
        let census = if self.setup.is_collisional() { plasma.census(self.execution) } else { Vec::new() };
        StepReport { totals, census, iterations: 0 }
    }
}

impl Model for Vlasov {
    fn step(&mut self, time: f64, dt: f64) -> Result<()> {
        let mut stepper = match self.stepping.take() {
            Some(stepping) => stepping.stepper,
            None => Stepper::new(&self.setup, &self.plasma, self.execution),
        };
        let latest = self.execution.enter(|| stepper.step(&mut self.plasma, time, dt))?;
        self.stepping = Some(Stepping { stepper, latest });
        Ok(())
    }

    fn apply(&mut self, event: &Event) -> Result<()> {
        self.stepping = None;
        self.plasma.take(&event.effect, &self.setup)
    }

    fn measure(&self) -> Measurement {
        let report = match &self.stepping {
            Some(stepping) => &stepping.latest,
            None => &self.count(),
        };
        Measurement {
            field_energy: self.plasma.field_energy(),
            other_energy: self.plasma.boltzmann_energy(),
            species: report.totals.clone(),
            iterations: report.iterations,
            extras: gauges::readings(&self.setup, report),
        }
    }

    fn grid(&self) -> &Grid {
        &self.plasma.grid
    }

    fn field(&self) -> &[f64] {
        &self.plasma.field
    }

    fn ledger(&self) -> &Ledger {
        &self.plasma.ledger
    }

    fn blow_up_symptom(&self, start: &Record, now: &Record) -> Option<String> {
        soundness::blow_up_symptom(&self.setup, start, now, &self.stepping.as_ref()?.latest.census)
    }

    fn gauss_error(&self) -> f64 {
        soundness::gauss_error(&self.plasma)
    }

    fn negative_share(&self, species: usize) -> f64 {
        soundness::negative_share(&self.plasma, &self.plasma.species[species])
    }

    fn marginals(&self, species: usize, speeds: [f64; 2], particles: f64) -> Marginals {
        sampling::marginals(&self.plasma, &self.plasma.species[species], speeds, particles, self.execution)
    }

    fn picture(&self, species: usize, xs: &[f64], speeds: &[f64], baseline: &[f64]) -> Array2<f32> {
        let less_baseline = |row: usize, f: f64| (f - baseline[row]) as f32;
        sampling::sample(
            &self.plasma,
            &self.plasma.species[species],
            xs,
            speeds,
            self.execution,
            less_baseline,
        )
    }

    /// The velocities are twice as close as the nodes.
    fn fine_samples(&self, species: usize, xs: &[f64]) -> FineSamples {
        const MOST_SPEEDS: usize = 4096;
        let species = &self.plasma.species[species];
        let count = (2 * species.v.cells * self.plasma.basis.order()).min(MOST_SPEEDS);
        let speeds = Vec::from_iter(midpoints(species.v.range(), count));
        let f = sampling::sample(&self.plasma, species, xs, &speeds, self.execution, |_, f| f);
        FineSamples { speeds, f }
    }

    fn snapshot(&self) -> Snapshot {
        snapshot(&self.plasma)
    }

    /// E, and then each species' unknowns.
    fn numbers(&self) -> Vec<&[f64]> {
        let mut numbers = vec![&self.plasma.field[..]];
        for species in &self.plasma.species {
            numbers.push(bytemuck::cast_slice(species.rows.as_slice().unwrap_or_default()));
        }
        numbers
    }

    fn restore(&mut self) -> (Vec<&mut [f64]>, &mut Ledger) {
        self.stepping = None;
        let mut numbers = vec![&mut self.plasma.field[..]];
        for species in &mut self.plasma.species {
            numbers.push(bytemuck::cast_slice_mut(species.all_rows_mut()));
        }
        (numbers, &mut self.plasma.ledger)
    }

    fn copy(&self) -> Box<dyn Model> {
        Self::boxed(&self.setup, self.plasma.clone(), self.execution)
    }
}
