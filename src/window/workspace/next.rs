//! What a part asks for when its message takes more than that part.

use crate::setup::{Action, Setup};

/// The workspace carries it out.
pub enum Next {
    Nothing,
    /// The draft has been edited. It is run if the run follows the sliders.
    Follow,
    /// The draft's events have changed, perhaps by this new one. That shows at once, at the time on show.
    Branch(Option<Action>),
    /// Plays the draft from t = 0.
    Restart,
    /// Makes this variation the draft, and plays it in the same view.
    Run(Box<Setup>),
    /// The same, but it goes straight to the end.
    RunToEnd(Box<Setup>),
    /// Starts the runs of a lesson's step, in its view. Unless it `plays`, they wait at t = 0.
    Stage {
        plays: bool,
    },
    /// The run waits where it is.
    Pause,
}
