//! Which modes are perturbed, and when.

use std::{collections::BTreeSet, sync::Arc};

use super::{Domain, driver::Drive};
use crate::setup::{Events, Species, Statement};

pub struct Seeds {
    /// The modes that the start or the driver perturbs, the longest first.
    pub modes: BTreeSet<usize>,
    /// Those that are perturbed at t = 0.
    rippled: BTreeSet<usize>,
    /// `None` without a driver.
    pub drive: Option<Arc<Drive>>,
    /// Those in the history, perturbed or not.
    output: Vec<usize>,
    /// The time of the first event that perturbs every mode.
    first_event: f64,
}

impl Seeds {
    pub fn new(stated: &Statement, domain: &Domain, all: &[Species], events: &Events) -> Self {
        let mut rippled = BTreeSet::new();
        for species in all {
            let ripple = species.ripple(domain.wave_number(1));
            rippled.extend(ripple.iter().filter(|mode| mode.amplitude != 0.0).map(|mode| mode.n));
            rippled.extend(species.shape.iter().flat_map(|shape| &shape.modes));
        }
        let drive = stated.driver.as_ref().map(|formula| Drive::of(formula, domain, stated.scheme.end_time));
        let mut modes = rippled.clone();
        modes.extend(drive.iter().flat_map(|drive| drive.onsets.keys()));
        Self { modes, rippled, drive, output: stated.modes.clone(), first_event: events.first_jump() }
    }

    /// The perturbed modes that are recorded.
    pub fn recorded(&self) -> impl Iterator<Item = usize> {
        self.output.iter().copied().filter(|n| self.modes.contains(n))
    }

    /// The mode that a panel shows if it can show only one.
    pub fn watched_mode(&self) -> usize {
        self.recorded().next().or(self.output.first().copied()).unwrap_or(1)
    }

    /// Zero without a driver.
    pub fn driver_frequency(&self) -> f64 {
        self.drive.as_ref().map_or(0.0, |drive| drive.frequency)
    }

    /// The time from which the driver is off: zero without one, and the end if it never is.
    pub fn free_from(&self) -> f64 {
        self.drive.as_ref().map_or(0.0, |drive| drive.end)
    }

    /// When mode `n` is first perturbed: at t = 0, unless only the driver does it.
    pub fn onset(&self, n: usize) -> f64 {
        let driven = self.drive.as_ref().and_then(|drive| drive.onsets.get(&n).copied());
        driven.filter(|_| !self.rippled.contains(&n)).unwrap_or(0.0)
    }

    /// When anything first makes the plasma uneven along x. It is infinite if nothing does.
    pub fn first_perturbed(&self) -> f64 {
        self.modes.iter().map(|n| self.onset(*n)).fold(self.first_event, f64::min)
    }

    /// When mode `n` first gets more than round-off: from an event, or as a sum or difference of perturbed modes. It is
    /// infinite if it never does.
    pub fn first_reached(&self, n: usize) -> f64 {
        let reach = |modes: &BTreeSet<usize>| {
            n.is_multiple_of(modes.iter().copied().fold(0, greatest_common_divisor))
        };
        if reach(&self.rippled) {
            return 0.0;
        }
        let drive = self.drive.as_ref().filter(|_| reach(&self.modes));
        drive.map_or(f64::INFINITY, |drive| drive.start).min(self.first_event)
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
