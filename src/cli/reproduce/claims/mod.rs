//! What the paper says, beside what we measure.
//!
//! Where the paper gives only words, a named constant says what we take them to mean. An explanation
//! comes from a function that tests it on the results, and returns `None` if they do not support it.

mod ensemble;
mod instability;
mod landau;
mod linear_theory;

use super::{
    plan::Results,
    verdict::{Claim, Criterion, Part},
};
use crate::{error::Result, numerics::max_abs, physics::diagnostics::history::History};

pub fn all(results: &Results) -> Result<Vec<Claim>> {
    let mut run = results.run("ion-acoustic-explicit")?;
    let mut claims = landau::claims(results)?;
    claims.extend(linear_theory::claims(&run.runs[0].history)?);
    claims.extend(instability::claims(results, &mut run)?);
    claims.extend(ensemble::claims(&results.ensemble));
    Ok(claims)
}

/// The claim that runs with one scheme and one mesh conserve particles and energy.
fn conservation(plasma: &str, histories: &[History], bound: f64) -> Claim {
    let setup = histories[0].setup();
    let mut parts = Vec::new();
    for (index, quantity) in ["energy", "particles"].into_iter().enumerate() {
        let error = max_abs(histories.iter().map(|history| history.conservation_errors()[index]));
        let quantity = format!("Relative error in {quantity} on {} cells", setup.mesh_label());
        parts.push(Part::new(quantity, error, Criterion::Under(bound)));
    }
    Claim::new(format!("{plasma}: {} conserves energy and particles", setup.scheme_label()), parts)
}
