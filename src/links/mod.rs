//! A whole experiment in a web address: the setup, the view, the time, and a lesson with its step.
//!
//! It all stands after the `#`, which a browser never sends to a server. A link is a stranger's
//! input, so each part of it has a limit.

pub mod base;
mod link;
mod packing;
pub mod qr;
mod read;
#[cfg(test)]
mod tests;
mod wrapping;
mod write;

pub use link::{Embedding, Link, MOST_PINNED, MOST_TRACERS, cost_warning};
pub use packing::is_link;
pub use read::open_setup;
#[cfg(target_family = "wasm")]
pub use wrapping::unwrapped;
