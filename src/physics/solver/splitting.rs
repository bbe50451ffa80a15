//! Operator splitting: in what order the operators act, and for what share of a step.

use crate::setup::Method;

/// One entry in the list that makes up a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substep<T> {
    pub operator: T,
    /// The operator acts for this multiple of Δt. Each operator's shares add up to one.
    pub share: f64,
}

/// The two parts into which Scheme-2 splits the Vlasov-Ampère system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SplitOperator {
    /// Scheme-a: ∂f/∂t + v ∂f/∂x = 0.
    Streaming,
    /// Scheme-b: ∂f/∂t + (q/m) E ∂f/∂v = 0, with Ampère's law.
    Acceleration,
}

/// Scheme-2. Streaming must come first and last, because it also sums the moments and the totals.
const SCHEME_2: [Substep<SplitOperator>; 3] = [
    Substep { operator: SplitOperator::Streaming, share: 0.5 },
    Substep { operator: SplitOperator::Acceleration, share: 1.0 },
    Substep { operator: SplitOperator::Streaming, share: 0.5 },
];

/// The list of an implicit method.
pub fn implicit(method: Method) -> Vec<Substep<SplitOperator>> {
    if method == Method::Implicit4 { suzuki(&SCHEME_2) } else { SCHEME_2.to_vec() }
}

/// Suzuki's composition, which makes a fourth-order step from five symmetric second-order ones.
/// The middle one goes backwards in time.
fn suzuki<T: Copy>(second_order: &[Substep<T>]) -> Vec<Substep<T>> {
    let w = 1.0 / (4.0 - 4f64.cbrt());
    let mut substeps = Vec::new();
    for stage in [w, w, 1.0 - 4.0 * w, w, w] {
        for substep in second_order {
            substeps.push(Substep { operator: substep.operator, share: stage * substep.share });
        }
    }
    substeps
}

/// Strang's second-order splitting of operators numbered from zero. For three it is
/// 2 (½), 1 (½), 0 (1), 1 (½), 2 (½).
pub fn strang(operators: usize) -> Vec<Substep<usize>> {
    let mut substeps = vec![Substep { operator: 0, share: 1.0 }];
    for operator in 1..operators {
        let half = Substep { operator, share: 0.5 };
        substeps.insert(0, half);
        substeps.push(half);
    }
    substeps
}
