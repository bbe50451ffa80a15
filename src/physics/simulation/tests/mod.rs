mod accuracy;
mod boltzmann;
mod chosen_step;
mod collisions;
mod invariants;
mod physics;
mod stepping;
