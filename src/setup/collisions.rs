//! Collisions within a species, and friction between two.

use super::{Choice, Setup, Species, section::same_word};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Collisions {
    pub model: CollisionModel,
    /// ν.
    pub frequency: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum CollisionModel {
    /// Drag and diffusion in v, towards the local flow and temperature.
    #[default]
    Dougherty,
    /// The same, towards the flow and temperature of the start.
    LenardBernstein,
    /// f gives way to the local Maxwellian.
    Bgk,
}

impl Choice for CollisionModel {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Dougherty, "dougherty"), (Self::LenardBernstein, "lenard-bernstein"), (Self::Bgk, "bgk")];
}

/// A drag on its species, du/dt = −ν (u − u_other).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Friction {
    /// The other species' name.
    pub with: String,
    /// ν.
    pub frequency: f64,
}

/// A [`Friction`] between two species, by their places in the setup.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub dragged: usize,
    pub other: usize,
    pub frequency: f64,
}

impl Species {
    /// Its ν under one model, which is zero unless that is its own.
    pub fn collision_frequency(&self, model: CollisionModel) -> f64 {
        self.collisions
            .filter(|collisions| collisions.model == model)
            .map_or(0.0, |collisions| collisions.frequency)
    }
}

impl Setup {
    /// Whether it names collisions or friction, even at a frequency of zero.
    pub(crate) fn is_collisional(&self) -> bool {
        self.species.iter().any(|species| species.collisions.is_some() || species.friction.is_some())
    }

    /// Each friction that has any effect.
    pub(crate) fn frictions(&self) -> Vec<Pair> {
        let pair = |(dragged, species): (usize, &Species)| {
            let friction = species.friction.as_ref().filter(|friction| friction.frequency > 0.0)?;
            let other = self.species.iter().position(|other| same_word(&other.name, &friction.with))?;
            Some(Pair { dragged, other, frequency: friction.frequency })
        };
        self.species.iter().enumerate().filter_map(pair).collect()
    }

    /// The frequency at which a pair's other species is dragged in return, on average: ν times their ratio of mass densities.
    pub(crate) fn recoil_frequency(&self, pair: &Pair) -> f64 {
        let [own, other] =
            [pair.dragged, pair.other].map(|index| &self.species[index]).map(|it| it.mass * self.density(it));
        if other > 0.0 { pair.frequency * own / other } else { 0.0 }
    }

    /// The rate at which species `index` diffuses in v: by its own collisions, unless they are BGK's, and by friction.
    pub(crate) fn diffusion_frequency(&self, index: usize) -> f64 {
        let own = self.species[index].collisions.filter(|collisions| collisions.model != CollisionModel::Bgk);
        let mut sum = own.map_or(0.0, |collisions| collisions.frequency);
        for pair in self.frictions() {
            if pair.dragged == index {
                sum += pair.frequency;
            } else if pair.other == index {
                sum += self.recoil_frequency(&pair);
            }
        }
        sum
    }

    /// All the collision frequencies of species `index` together.
    pub(crate) fn collision_frequency(&self, index: usize) -> f64 {
        self.diffusion_frequency(index) + self.species[index].collision_frequency(CollisionModel::Bgk)
    }

    /// −(dJ₀/dt)/J₀ of the uniform plasma at its start, if friction makes a current decay.
    pub(crate) fn classical_resistivity(&self) -> Option<f64> {
        let flow = |index: usize| self.flow_and_variance(&self.species[index])[0];
        let charge = |index: usize| self.species[index].charge * self.density(&self.species[index]);
        let current: f64 = (0..self.species.len()).map(|index| charge(index) * flow(index)).sum();
        let decay = |pair: &Pair| {
            let slip = flow(pair.dragged) - flow(pair.other);
            slip * (charge(pair.dragged) * pair.frequency - charge(pair.other) * self.recoil_frequency(pair))
        };
        let pairs = self.frictions();
        (!pairs.is_empty() && self.starts_with_current())
            .then(|| pairs.iter().map(decay).sum::<f64>() / current)
    }
}
