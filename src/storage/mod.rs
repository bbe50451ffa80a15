//! Run folders and the files in them. `docs/formats.md` describes each.

pub mod folder;
pub mod recorder;
pub mod state_file;
pub mod table;
#[cfg(test)]
mod tests;
pub mod whole;
