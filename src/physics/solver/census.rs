//! The integrals of f that a run with collisions records, in one pass through memory.
//!
//! The plain versions are `Plasma::totals`, and `entropy` in `plain/collisions.rs`.

use super::{Distribution, Plasma, nodes::Nodes};
use crate::{
    numerics::{execution::Execution, simd::*, vector_functions::ln},
    physics::diagnostics::record::Totals,
};

/// The x cells in one task.
const TASK_ROWS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Census {
    pub totals: Totals,
    /// −∫f ln|f|, by the Gauss nodes.
    pub entropy: f64,
    /// ∫|f|, in the same way.
    pub magnitude: f64,
}

impl Plasma {
    /// One for each species.
    pub fn census(&self, execution: Execution) -> Vec<Census> {
        let of = |species: &Distribution| match self.basis.order() {
            2 => count::<2>(self, species, execution),
            3 => count::<3>(self, species, execution),
            _ => count::<4>(self, species, execution),
        };
        self.species.iter().map(of).collect()
    }
}

fn count<const N: usize>(plasma: &Plasma, species: &Distribution, execution: Execution) -> Census {
    let gauss = &plasma.basis.gauss;
    let nodes = Nodes::<N>::of(&plasma.basis);
    let speeds: Vec<[Lanes; N]> = (0..species.blocks())
        .map(|block| std::array::from_fn(|m| species.speeds(block, gauss.nodes[m])))
        .collect();
    let inverse_weights: [[f64; N]; N] =
        std::array::from_fn(|l| std::array::from_fn(|m| 1.0 / (gauss.weights[l] * gauss.weights[m])));
    let parts = execution.map((0..plasma.x.cells).step_by(TASK_ROWS), |first| {
        vectorized!(execution.instructions, simd => {
            let mut copy = Vec::new();
            let mut sums = [0.0; 6];
            for cell in first..plasma.x.cells.min(first + TASK_ROWS) {
                let mut row = species.row(cell);
                if let Some(nodes) = &nodes {
                    nodes.fill(simd, row, &mut copy);
                    row = &copy;
                }
                let more = row_sums(simd, row, &speeds, &inverse_weights);
                for i in 0..sums.len() {
                    sums[i] += more[i].reduce_sum();
                }
            }
            sums
        })
    });
    let area = plasma.x.cell_width() * species.v.cell_width();
    let [particles, flux, speed_squared, square, order, magnitude] =
        std::array::from_fn(|i| area * parts.iter().map(|part| part[i]).sum::<f64>());
    Census { totals: Totals { particles, flux, speed_squared, square }, entropy: -order, magnitude }
}

/// The sums over a row's cells of the averages of f, v f, v² f, f², f ln|f| and |f|.
#[inline(always)]
fn row_sums<S: Simd, const N: usize>(
    simd: S,
    row: &[Lanes],
    speeds: &[[Lanes; N]],
    inverse_weights: &[[f64; N]; N],
) -> [Vector<S>; 6] {
    let mut sums = [splat(simd, 0.0); 6];
    for (block, speeds) in row.chunks_exact(N * N).zip(speeds) {
        for m in 0..N {
            let mut at_speed = splat(simd, 0.0);
            for l in 0..N {
                let u = block[l * N + m].load(simd);
                let f = u * inverse_weights[l][m];
                at_speed += u;
                sums[3] = u.mul_add(f, sums[3]);
                sums[4] = u.mul_add(ln(simd, f.abs()), sums[4]);
                sums[5] += u.abs();
            }
            let v = speeds[m].load(simd);
            let flux = v * at_speed;
            sums[0] += at_speed;
            sums[1] += flux;
            sums[2] = v.mul_add(flux, sums[2]);
        }
    }
    sums
}
