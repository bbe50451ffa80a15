mod accuracy;
mod chosen_step;
mod invariants;
mod physics;
mod stepping;
