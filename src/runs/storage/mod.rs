//! Run folders and the files in them. `docs/formats.md` describes each.

mod destination;
pub mod folder;
pub mod health;
mod history_file;
pub mod layout;
mod lock;
pub mod recorder;
pub mod saving;
pub mod state_file;
pub mod table;
#[cfg(test)]
mod tests;
pub mod whole;
