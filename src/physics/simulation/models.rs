//! Which model a setup asks for.

use crate::{
    error::{Error, Result},
    message::{key, message},
    numerics::execution::Execution,
    physics::{
        diagnostics::columns::Columns,
        model::{Kind, Offer},
        solver::VLASOV,
    },
    setup::Setup,
};

pub fn model_of(_setup: &Setup) -> &'static Kind {
    #[cfg(test)]
    if _setup.title == crate::testing::OFFERS_NOTHING.name {
        return &crate::testing::OFFERS_NOTHING;
    }
    &VLASOV
}

/// Refuses a setup whose model does not offer this.
pub fn require(setup: &Setup, offer: Offer) -> Result<()> {
    let model = model_of(setup);
    if model.offers.contains(&offer) {
        return Ok(());
    }
    Err(Error::input(message![
        model.name,
        " has no ",
        offer.name(),
        ". Choose another ",
        key("scheme.method"),
        "."
    ]))
}

pub fn columns_of(setup: &Setup) -> Columns {
    Columns::new(setup, &(model_of(setup).extra_columns)(setup))
}

/// The fastest way to run it.
pub fn execution_for(setup: &Setup) -> Execution {
    Execution::for_cells(setup.phase_cells())
}
