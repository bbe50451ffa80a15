//! The books of a run. Whatever adds or removes particles or energy enters that under its own name.

use crate::setup::Choice;

/// What can add or remove particles or energy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Account {
    /// Particles cross an edge of their velocity mesh.
    Escapes,
    /// A brush adds or removes particles.
    Strokes,
    /// The applied field does work.
    Driver,
    /// A Lenard-Bernstein bath gives or takes heat.
    Bath,
}

/// Under their names in a state file.
impl Choice for Account {
    const ALL: &'static [(Self, &'static str)] = &[
        (Self::Escapes, "escapes"),
        (Self::Strokes, "strokes"),
        (Self::Driver, "driver"),
        (Self::Bath, "bath"),
    ];
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ledger {
    /// The energy that has come from outside.
    pub work: Tally,
    /// One for each species.
    pub outflows: Vec<Outflow>,
}

/// What a species has lost, less what it has gained.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Outflow {
    /// What a particle usually leaves with, such as ½ m v_max².
    usual_energy: f64,
    pub particles: Tally,
    /// The energy that those particles took, beyond the usual one each.
    pub excess: Tally,
}

/// A running sum, and each account's part of it. The sum is kept too, so that its round-off does not depend on which
/// accounts there are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    sum: f64,
    parts: [f64; Account::ALL.len()],
}

impl Tally {
    pub fn book(&mut self, account: Account, amount: f64) {
        self.sum += amount;
        self.parts[account as usize] += amount;
    }

    pub fn sum(&self) -> f64 {
        self.sum
    }

    pub fn of(&self, account: Account) -> f64 {
        self.parts[account as usize]
    }

    fn entries(&mut self, name: &str) -> Vec<(String, &mut f64)> {
        let mut entries = vec![(name.to_owned(), &mut self.sum)];
        for ((_, account), part) in Account::ALL.iter().zip(&mut self.parts) {
            entries.push((format!("{name} by {account}"), part));
        }
        entries
    }
}

impl Outflow {
    pub fn new(usual_energy: f64) -> Self {
        Self { usual_energy, ..Self::default() }
    }

    /// Books particles that leave with the usual energy each, and with `excess` more between them.
    pub fn book(&mut self, account: Account, particles: f64, excess: f64) {
        self.particles.book(account, particles);
        self.excess.book(account, excess);
    }

    /// Books particles whose energy is booked as work.
    pub fn book_without_energy(&mut self, account: Account, particles: f64) {
        let energy = self.energy();
        self.particles.book(account, particles);
        self.excess.book(account, energy - self.energy());
    }

    /// The energy that has left with the particles.
    pub fn energy(&self) -> f64 {
        self.usual_energy * self.particles.sum + self.excess.sum
    }
}

impl Ledger {
    /// Each of its numbers under a name, such as `work` or `particles 0 by strokes`.
    pub fn entries(&mut self) -> Vec<(String, &mut f64)> {
        let mut entries = self.work.entries("work");
        for (index, outflow) in self.outflows.iter_mut().enumerate() {
            entries.extend(outflow.particles.entries(&format!("particles {index}")));
            entries.extend(outflow.excess.entries(&format!("excess {index}")));
        }
        entries
    }
}
