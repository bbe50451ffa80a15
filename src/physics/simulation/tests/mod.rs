mod accuracy;
mod invariants;
mod physics;
mod stepping;
