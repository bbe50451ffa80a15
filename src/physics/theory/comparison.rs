//! A fit beside theory, and what must be said where they part.

use serde::{Deserialize, Serialize};

use super::{
    Prediction, Root,
    fit::{Silence, WaveFit},
    note::Note,
};

/// A root is the fitted wave if it is within this share of it. A coarse step or mesh can move it that far.
const DISTORTED: f64 = 0.3;
/// A fit departs from its root beyond this many times its uncertainty, and this share of the root.
const UNCERTAINTIES: f64 = 2.0;
const NOTICEABLE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Comparison {
    /// The excited root that is the fitted wave or, without a fit, the strongest.
    pub root: Option<Root>,
    /// Whether theory has roots, and the fit is further from them all than its uncertainty allows.
    departs: bool,
    /// The fastest-growing wave, if the fit should have found one and has not.
    pub unfitted_growth: Option<Root>,
}

impl Comparison {
    /// For entry `index` of the recorded modes.
    pub fn new(prediction: &Prediction, index: usize, fit: &Result<WaveFit, Silence>) -> Self {
        let fastest = prediction.excited.get(index).and_then(|waves| waves.first());
        let growing = fastest.map(|wave| wave.root).filter(Root::grows);
        let Ok(fit) = fit else {
            let has_tried = matches!(fit, Err(Silence::TooShort | Silence::NotExponential));
            let root = prediction.roots.get(index).copied().flatten();
            return Self { root, departs: false, unfitted_growth: growing.filter(|_| has_tried) };
        };
        let nearest = prediction.nearest(index, fit.lead.frequency());
        let distance = |root: &Root| (root.complex() - fit.lead.frequency()).norm();
        // A lost root is only rough, and has a remark of its own.
        let share = |root: &Root| if root.is_lost { DISTORTED } else { NOTICEABLE };
        let tolerated =
            |root: &Root| (UNCERTAINTIES * fit.uncertainty).max(share(root) * root.complex().norm());
        let has_growth = fit.lead.gamma > 0.0 && nearest.is_some_and(|root| root.grows());
        Self {
            root: nearest.filter(|root| fit.matches(root.complex(), DISTORTED)),
            departs: nearest.is_some_and(|root| distance(&root) > tolerated(&root)),
            unfitted_growth: growing.filter(|_| !has_growth),
        }
    }

    /// Each in a sentence about mode `n`.
    pub fn remarks(&self, n: usize) -> Vec<String> {
        let mut remarks = Vec::from_iter(self.root.filter(|root| root.is_lost).map(|_| Note::Lost.about(n)));
        if self.departs {
            let theory =
                self.root.map_or("has no such wave".into(), |root| format!("has {}", root.in_words()));
            remarks.push(format!("mode {n} departs from linear theory, which {theory}; a smaller ripple or `check` may show why"));
        }
        if let Some(root) = self.unfitted_growth {
            remarks.push(format!(
                "mode {n} is unstable: theory has a wave with {}, too faint or too slow to fit in this run",
                root.in_words()
            ));
        }
        remarks
    }
}
