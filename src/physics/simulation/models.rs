//! Which model a setup asks for.

use crate::{
    numerics::execution::Execution,
    physics::{model::Kind, solver::VLASOV},
    setup::Setup,
};

pub fn model_of(_: &Setup) -> &'static Kind {
    &VLASOV
}

/// The fastest way to run it.
pub fn execution_for(setup: &Setup) -> Execution {
    Execution::for_cells(setup.phase_cells())
}
