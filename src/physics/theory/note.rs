//! What must be said along with a root.

use super::Root;
use crate::numerics::rounded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Note {
    /// The roots do not add up to the curve.
    Miss(Miss),
    /// See [`Root::is_lost`].
    Lost,
    /// A run will show this other wave.
    OutdoneBy(Root),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Miss {
    /// The largest difference, as a share of the curve's largest value in the window.
    pub share: f64,
    pub window: [f64; 2],
}

impl Miss {
    fn how_much(&self) -> String {
        if self.share < 1.0 { format!("{}%", rounded(100.0 * self.share, 2)) } else { "all".into() }
    }
}

impl Note {
    /// As a sentence about mode `n`, without its full stop.
    pub fn about(self, n: usize) -> String {
        match self {
            Self::Miss(miss) => {
                let [from, to] = miss.window.map(|time| rounded(time, 3));
                format!(
                    "from t = {from} to {to}, the roots of mode {n} miss {} of linear theory's curve. Slow particles, \
                     or a corner or the mesh's edge in f, leave a part that is no wave, so trust the curve",
                    miss.how_much()
                )
            }
            Self::Lost => format!(
                "mode {n}'s wave is lost among the ions' roots, so its root is that of the electrons alone, or with the ions as a fluid if their inertia matters"
            ),
            Self::OutdoneBy(root) => format!(
                "this root of mode {n} is faint, so a run will show the wave with {}",
                root.in_words()
            ),
        }
    }

    /// For a plot, where there is little room.
    pub fn in_short(self) -> String {
        match self {
            Self::Miss(miss) => format!("the roots miss {} of theory's late curve.", miss.how_much()),
            Self::Lost => "this root leaves out the ions' Landau damping.".into(),
            Self::OutdoneBy(root) => {
                format!("a run shows the wave at ω = {} more.", rounded(root.omega, 3).replace('-', "−"))
            }
        }
    }
}
