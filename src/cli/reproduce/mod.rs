//! The paper's figures redrawn, and its claims held against our runs.

mod claims;
mod figures;
mod paper;
mod plan;
mod report;
mod verdict;

use std::path::Path;

pub use plan::{Plan, Size};

use crate::{error::Result, export::save_figure, progress::Progress, runs::storage::whole};

/// Draws the figures and `index.html` from a finished plan, and returns the claims as Markdown.
pub fn write_report(plan: &Plan, out: &Path, progress: Progress) -> Result<String> {
    let results = plan.results(out)?;
    let claims = claims::all(&results)?;
    let figures = figures::all(&results, &|done| progress(0.5 * done))?;
    whole::make_folder(&out.join("figures"))?;
    for (index, figure) in figures.iter().enumerate() {
        save_figure(&figure.sheet, figure.page, &out.join("figures").join(&figure.name))?;
        progress(0.5 + 0.5 * (index + 1) as f64 / figures.len() as f64)?;
    }
    // The folder may hold more members than the plan asks for, and all of them count.
    let description = plan.description(results.ensemble.members.len());
    whole::write(&out.join("index.html"), report::html(&description, &claims, &figures))?;
    Ok(report::markdown(&claims))
}
