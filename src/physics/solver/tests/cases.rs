//! Random setups and states that reach every branch of the tuned kernels.

use std::ops::RangeInclusive;

use crate::{
    Setup,
    numerics::{execution::Execution, max_abs},
    physics::solver::Plasma,
    testing::Random,
};

fn count(random: &mut Random, range: &RangeInclusive<usize>) -> usize {
    random.number(*range.start() as f64..(*range.end() + 1) as f64) as usize
}

/// A kind of mesh: the ranges of its x cells, and of each species' velocity cells.
pub struct MeshKind {
    x_cells: RangeInclusive<usize>,
    v_cells: &'static [RangeInclusive<usize>],
}

/// A block has 8 velocity cells and a band 14 blocks. A tile or the shortest task has 8 x cells.
pub const MESH_KINDS: [MeshKind; 4] = [
    // An x cell is its own neighbour, or its neighbour's. The species fill a block, or part of one.
    MeshKind { x_cells: 1..=2, v_cells: &[8..=8, 1..=3, 4..=7] },
    // One species has an odd mesh, on which v changes sign inside the middle one of three blocks.
    MeshKind { x_cells: 3..=5, v_cells: &[19..=19, 9..=16] },
    // There are three tiles and three tasks, and the last is short.
    MeshKind { x_cells: 17..=19, v_cells: &[9..=12, 1..=3] },
    // There are two bands, and a sweep along v is longer than its reach.
    MeshKind { x_cells: 2..=2, v_cells: &[113..=120] },
];

const DRIVER: &str = "0.3*sin(x - 2*t) + 0.05";

/// Every pairing of `field.external_current` and `field.driver`.
pub const FORCINGS: [[&str; 2]; 4] = [["none", ""], ["mean", ""], ["none", DRIVER], ["mean", DRIVER]];

/// A setup whose velocity ranges are tight enough for particles to escape.
pub fn random_setup(
    random: &mut Random,
    method: &str,
    degree: usize,
    mesh: &MeshKind,
    [current, driver]: [&str; 2],
) -> Setup {
    let cells = count(random, &mesh.x_cells);
    let length = random.number(3.0..15.0);
    let mut text = format!(
        "domain = {{ length = {length}, cells = {cells} }}\n\
         scheme = {{ method = '{method}', degree = {degree}, end_time = 1 }}\n\
         field = {{ external_current = '{current}', driver = '{driver}' }}\n"
    );
    for (index, v_cells) in mesh.v_cells.iter().enumerate() {
        let charge = [-1, 2, 0][index];
        let mass = if index == 0 { 1.0 } else { random.number(4.0..30.0) };
        let thermal_speed = mass.sqrt().recip();
        let cells = count(random, v_cells);
        let v_max = thermal_speed * random.number(3.0..5.0);
        let drift = thermal_speed * random.number(-0.5..0.5);
        let amplitude = random.number(0.05..0.3);
        text += &format!(
            "[[species]]\nname = 's{index}'\ncharge = {charge}\nmass = {mass}\ncells = {cells}\nv_max = {v_max}\n\
             maxwellians = [{{ drift = {drift}, temperature = 1 }}]\n\
             modes = [{{ n = 1, amplitude = {amplitude}, phase = {index} }}]\n"
        );
    }
    Setup::from_toml(&text).unwrap()
}

/// Moves about half of the species off centre, meshes and all. Some then lie wholly to one side of v = 0.
pub fn move_off_centre(random: &mut Random, setup: &mut Setup) {
    for (chosen, species) in setup.clone().species.iter().zip(&mut setup.edit().species) {
        if random.number(0.0..1.0) < 0.5 {
            let centre = chosen.v_max() * random.number(-1.5..1.5);
            species.v_min = Some(centre - chosen.v_max());
            species.v_max = Some(centre + chosen.v_max());
            species.maxwellians[0].drift += centre;
        }
    }
}

/// The setup's start with noise in every unknown, so that f jumps at each face, no coefficient is
/// negligible, and E changes sign inside cells.
pub fn rough_plasma(random: &mut Random, setup: &Setup) -> Plasma {
    let mut plasma = Plasma::initial(setup, Execution::serial()).unwrap();
    for species in &mut plasma.species {
        let noise = 0.01 * max_abs(species.rows.iter().flat_map(|lanes| lanes.0));
        for i in 0..plasma.x.cells {
            for j in 0..species.v.cells {
                let rough: Vec<f64> =
                    species.unknowns(i, j).map(|value| value + random.number(-noise..noise)).collect();
                species.set_unknowns(i, j, rough.into_iter());
            }
        }
    }
    for field in &mut plasma.field {
        *field += random.number(-0.1..0.1);
    }
    // J_ext = J₀ presumes a mean field of zero.
    let mean = plasma.mean(plasma.field.iter().copied());
    for field in &mut plasma.field {
        *field -= mean;
    }
    plasma
}
