//! The window: all that knows egui, or serves it.

pub mod app;
mod views;
mod worker;
mod workspace;
