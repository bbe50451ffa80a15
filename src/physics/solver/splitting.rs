//! Operator splitting: in what order streaming and acceleration act, and for what share of a step.

use crate::setup::Method;

/// One entry in the list that makes up a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Substep {
    pub operator: SplitOperator,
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
const SCHEME_2: [Substep; 3] = [
    Substep { operator: SplitOperator::Streaming, share: 0.5 },
    Substep { operator: SplitOperator::Acceleration, share: 1.0 },
    Substep { operator: SplitOperator::Streaming, share: 0.5 },
];

/// The list of an implicit method.
pub fn implicit(method: Method) -> Vec<Substep> {
    if method == Method::Implicit4 { suzuki(&SCHEME_2) } else { SCHEME_2.to_vec() }
}

/// Suzuki's composition, which makes a fourth-order step from five symmetric second-order ones.
/// The middle one goes backwards in time.
fn suzuki(second_order: &[Substep]) -> Vec<Substep> {
    let w = 1.0 / (4.0 - 4f64.cbrt());
    let mut substeps = Vec::new();
    for stage in [w, w, 1.0 - 4.0 * w, w, w] {
        for substep in second_order {
            substeps.push(Substep { operator: substep.operator, share: stage * substep.share });
        }
    }
    substeps
}

/// Blanes and Moan's six-stage splitting, of fourth order.
/// It needs each part solved exactly, and then has a far smaller error than Suzuki's. It reads the same backwards.
pub fn blanes_moan() -> Vec<Substep> {
    const STREAMING: [f64; 3] = [0.0792036964311957, 0.353172906049774, -0.0420650803577195];
    const ACCELERATION: [f64; 2] = [0.209515106613362, -0.143851773179818];
    let [a1, a2, a3] = STREAMING;
    let [b1, b2] = ACCELERATION;
    let a4 = 1.0 - 2.0 * (a1 + a2 + a3);
    let b3 = 0.5 - (b1 + b2);
    let shares = [a1, b1, a2, b2, a3, b3, a4, b3, a3, b2, a2, b1, a1];
    let operators = [SplitOperator::Streaming, SplitOperator::Acceleration].into_iter().cycle();
    operators.zip(shares).map(|(operator, share)| Substep { operator, share }).collect()
}

/// A list and its mirror image.
pub struct Halves {
    pub first: Vec<Substep>,
    pub second: Vec<Substep>,
}

/// Blanes and Moan's list, with its middle streaming cut in two. Collisions can act between the halves for a whole
/// step forwards, and the step still reads the same backwards. That costs half as much as Strang's way.
pub fn blanes_moan_halves() -> Halves {
    let mut first = blanes_moan();
    first.truncate(first.len().div_ceil(2));
    let middle = first.len() - 1;
    first[middle].share *= 0.5;
    let second = first.iter().rev().copied().collect();
    Halves { first, second }
}
