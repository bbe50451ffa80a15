//! The window: all that knows egui, or serves it.

pub mod app;
mod store;
mod views;
mod worker;
mod workspace;

/// A browser has no folders, and its tab is not ours to close.
const IS_BROWSER: bool = cfg!(target_family = "wasm");
