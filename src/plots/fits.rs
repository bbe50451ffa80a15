//! A run's fits, kept from one frame to the next.

use std::sync::Arc;

use super::{Run, Scene, linear::MOST_CURVES};
use crate::{
    numerics::kept::Kept,
    physics::theory::fit::{Silence, WaveFit, chosen_fit},
    setup::Setup,
};

/// While a run grows, it is fitted afresh this many times for each doubling of its length. The modes take turns, so
/// that no one frame has to fit them all.
const FITS_PER_DOUBLING: f64 = 4.0;

/// The setup, the mode's place, the time and the field's energy in the last row that the fit may use, and the user's window.
type Input = (Arc<Setup>, usize, f64, f64, Option<[f64; 2]>);

impl Scene<'_> {
    /// The fit to entry `index` of a run's recorded modes.
    pub(super) fn fit(&self, run: &Run, index: usize) -> Result<WaveFit, Silence> {
        static KEPT: Kept<Input, Result<WaveFit, Silence>> = Kept::new();
        let history = &run.history;
        let rows = history.rows();
        let window = self.view.fit_window;
        let last = match window {
            None if history.end() < run.setup().scheme.end_time => {
                let delay = (index % MOST_CURVES) as f64 / MOST_CURVES as f64;
                let turn = ((rows.len() as f64).log2() * FITS_PER_DOUBLING - delay).floor();
                let count = ((turn + delay) / FITS_PER_DOUBLING).exp2();
                &rows[(count as usize).clamp(1, rows.len()) - 1]
            }
            _ => &rows[rows.len() - 1],
        };
        let fit = || chosen_fit(history, index, window, last.time);
        KEPT.get((history.setup().clone(), index, last.time, last.field_energy, window), fit)
    }
}
