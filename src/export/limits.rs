//! Axis and colour limits given as numbers, where the window has the mouse.

use super::Source;
use crate::{
    error::{Error, Result},
    numerics::rounded,
    plots::{Panel, figure::Scale},
};

/// The values are as the axes are labelled, in SI units if those are on.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    XRange([f64; 2]),
    YRange([f64; 2]),
    /// The value of the top colour. The bottom one follows from it.
    Colour(f64),
}

impl Source {
    /// With no panel it is for the first. Panels that share an axis share its limits, as in the window.
    pub fn set_limit(&mut self, panel: Option<&str>, limit: Limit) -> Result<()> {
        let setup = self.timelines[0].setup().clone();
        let panel = match panel {
            Some(name) => Panel::parse(name, &setup)?,
            None => *self.view.panels.first().ok_or_else(|| Error::input("there is no panel to limit"))?,
        };
        if !self.view.shows(panel) {
            return Err(Error::input(format!(
                "{} is not in this picture; add it as a panel",
                panel.kind.key
            )));
        }
        self.capture(super::PAGE);
        let chart = self.scene().chart(panel, 0);
        if let Some(absence) = &chart.absence {
            return Err(Error::input(format!("{} has no axes here. {absence}", panel.kind.key)));
        }
        match limit {
            Limit::XRange(range) => self.zoom(&chart.x, range)?,
            Limit::YRange(range) => self.zoom(&chart.y, range)?,
            Limit::Colour(top) => {
                let Some((_, scale)) = chart.heatmap.as_ref().filter(|_| panel.pictured_species().is_some())
                else {
                    return Err(Error::input(
                        "only phase space has colour limits to set; name it, as in phase-space=0.01",
                    ));
                };
                if !(top > 0.0 && top.is_finite()) {
                    return Err(Error::input(format!(
                        "the top colour must stand for a value above 0, not {top}"
                    )));
                }
                self.view.fixed_limits.insert(scale.key, top / scale.unit.factor);
            }
        }
        // The look at this panel must not widen the limits of the picture that follows.
        self.view.peaks.clear();
        Ok(())
    }

    fn zoom(&mut self, scale: &Scale, shown: [f64; 2]) -> Result<()> {
        let range = shown.map(|value| scale.unshown(value));
        if !scale.can_show(range) {
            let need = if scale.is_log {
                "above 0, since the axis is logarithmic"
            } else {
                "that can be told apart"
            };
            return Err(Error::input(format!("{} needs two rising limits {need}", scale.quantity)));
        }
        if let Some([low, high]) = scale.bounds {
            if range[1] <= low || range[0] >= high {
                let [low, high] = [low, high].map(|end| rounded(scale.shown(end), 4));
                return Err(Error::input(format!(
                    "{} runs from {low} to {high}; choose limits within that",
                    scale.quantity
                )));
            }
            // The view would slide a range that overhangs, where the user means it to be cut.
            self.view.zoom.insert(scale.key, [range[0].max(low), range[1].min(high)]);
        } else {
            self.view.zoom.insert(scale.key, range);
        }
        Ok(())
    }
}
