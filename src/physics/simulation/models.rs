//! Which model a setup asks for.

use crate::{
    numerics::execution::Execution,
    physics::{diagnostics::columns::Columns, model::Kind, solver::VLASOV},
    setup::Setup,
};

pub fn model_of(_: &Setup) -> &'static Kind {
    &VLASOV
}

pub fn columns_of(setup: &Setup) -> Columns {
    Columns::new(setup, &(model_of(setup).extra_columns)(setup))
}

/// The fastest way to run it.
pub fn execution_for(setup: &Setup) -> Execution {
    Execution::for_cells(setup.phase_cells())
}
