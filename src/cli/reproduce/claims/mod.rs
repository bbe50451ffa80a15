//! What the paper says, beside what we measure.
//!
//! Where the paper gives only words, a named constant says what we take them to mean. An explanation
//! comes from a function that tests it on the results, and returns `None` if they do not support it.

mod conservation;
mod ensemble;
mod instability;
mod landau;
mod linear_theory;

use super::{plan::Results, verdict::Claim};
use crate::error::Result;

pub fn all(results: &Results) -> Result<Vec<Claim>> {
    let mut run = results.run("ion-acoustic-explicit")?;
    let mut claims = landau::claims(results)?;
    claims.extend(linear_theory::claims(&run.runs[0].history)?);
    claims.extend(instability::claims(results, &mut run)?);
    claims.extend(ensemble::claims(&results.ensemble));
    Ok(claims)
}
