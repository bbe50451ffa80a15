//! What a student has answered to one step. Each kind of question keeps its answer in a field of its own.

use serde::{Deserialize, Serialize};

/// Those of a [`Reply`].
pub const FIELDS: [&str; 6] = ["is_done", "choice", "number", "sketch", "solution", "notes"];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reply {
    /// The explanation has been reached.
    pub is_done: bool,
    /// Its ID.
    pub choice: Option<String>,
    pub number: Option<f64>,
    /// By rising x, on the panel's own scales.
    pub sketch: Vec<[f64; 2]>,
    /// The setup with which the student met the challenge.
    pub solution: Option<String>,
    pub notes: String,
}
