mod accuracy;
mod boltzmann;
mod chosen_step;
mod collisions;
mod events;
mod invariants;
mod physics;
mod stepping;
