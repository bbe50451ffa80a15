//! The paper's figures redrawn, and its claims held against our runs.

mod claims;
mod figures;
mod plan;
mod report;

use std::path::Path;

pub use plan::Plan;

use crate::{error::Result, export::save_figure, progress::Progress, storage::whole};

/// Draws the figures and `index.html` from a finished plan, and returns the claims as Markdown.
pub fn write_report(plan: &Plan, out: &Path, progress: Progress) -> Result<String> {
    let results = plan.results(out)?;
    let (claims, figures) = (claims::all(&results)?, figures::all(&results, &|done| progress(0.5 * done))?);
    whole::make_folder(&out.join("figures"))?;
    for (index, figure) in figures.iter().enumerate() {
        save_figure(&figure.sheet, figure.page, &out.join("figures").join(&figure.name))?;
        progress(0.5 + 0.5 * (index + 1) as f64 / figures.len() as f64)?;
    }
    whole::write(&out.join("index.html"), report::html(&plan.description(), &claims, &figures))?;
    Ok(report::markdown(&claims))
}
