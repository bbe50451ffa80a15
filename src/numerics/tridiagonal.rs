//! Symmetric, positive definite tridiagonal systems on a ring.

/// Solves for x, where `couplings[i]` ties unknown i to the next, and the last to the first.
pub fn solve_ring(diagonal: &[f64], couplings: &[f64], right: &[f64]) -> Vec<f64> {
    let last = diagonal.len() - 1;
    if last == 0 {
        return vec![right[0] / (diagonal[0] + 2.0 * couplings[0])];
    }
    // Without the last unknown the ring is a chain. It is solved for the right side, and for that unknown's pull.
    let mut chain: Vec<[f64; 2]> = right[..last].iter().map(|value| [*value, 0.0]).collect();
    chain[0][1] += couplings[last];
    chain[last - 1][1] += couplings[last - 1];
    let mut pivots = diagonal[..last].to_vec();
    for i in 1..last {
        let factor = couplings[i - 1] / pivots[i - 1];
        pivots[i] -= factor * couplings[i - 1];
        chain[i] = [0, 1].map(|side| chain[i][side] - factor * chain[i - 1][side]);
    }
    for i in (0..last).rev() {
        let above = chain.get(i + 1).copied().unwrap_or_default();
        chain[i] = [0, 1].map(|side| (chain[i][side] - couplings[i] * above[side]) / pivots[i]);
    }
    let pull = |side: usize| couplings[last] * chain[0][side] + couplings[last - 1] * chain[last - 1][side];
    let closing = (right[last] - pull(0)) / (diagonal[last] - pull(1));
    chain.iter().map(|[free, tied]| free - tied * closing).chain([closing]).collect()
}
