//! Where collisions take each species at one place in x. Both the plain and the tuned operator start from this.
//!
//! Every model is a drag and a diffusion in v, or BGK's relaxation, and under those the density, flow and
//! temperature obey equations of their own. They are solved exactly here, and f is then made to follow them.

use crate::{
    numerics::axis::Axis,
    setup::{CollisionModel, Pair, Setup},
};

/// Beyond this many collision times, a step has long reached the Maxwellian.
const MOST_COLLISIONS: f64 = 1e9;
/// Fewer than this change nothing but round-off.
const FEWEST_COLLISIONS: f64 = 1e-14;
/// No Maxwellian is made narrower than this share of the spacing of the velocity points.
const NARROWEST: f64 = 0.5;

/// The first three moments of f.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fluid {
    pub density: f64,
    pub flow: f64,
    /// T/m.
    pub variance: f64,
}

/// What one species undergoes in a time h: ∂f/∂t = ν ∂/∂v [(v − centre) f + variance ∂f/∂v], and then BGK's relaxation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relaxation {
    /// νh.
    pub collisions: f64,
    pub centre: f64,
    pub variance: f64,
    /// The weight θ of the new f in the implicit step.
    pub implicitness: f64,
    /// The share of f that BGK's relaxation replaces.
    pub replaced: f64,
    /// The moments that it ends with. `None` where f is too far from positive to have any, and is left alone.
    pub target: Option<Fluid>,
}

/// A setup's collisions.
pub struct Laws {
    species: Vec<Law>,
    /// What changes the moments. Self-collisions that conserve them are not among these.
    exchanges: Vec<Exchange>,
}

struct Law {
    mass: f64,
    mesh: Axis,
    least_variance: f64,
    /// ν of Dougherty's or of Lenard and Bernstein's operator.
    diffusion: f64,
    bgk: f64,
    is_involved: bool,
}

enum Exchange {
    /// Lenard and Bernstein's, for this species.
    Bath {
        species: usize,
        frequency: f64,
        flow: f64,
        variance: f64,
    },
    Friction(Pair),
}

impl Fluid {
    /// From ∫f, ∫c f and ∫c² f, where c = v − `origin`.
    pub fn from_integrals([density, first, second]: [f64; 3], origin: f64) -> Self {
        let mean = first / density;
        Self { density, flow: origin + mean, variance: second / density - mean * mean }
    }

    /// ½ m ∫v² f dv.
    pub fn energy(&self, mass: f64) -> f64 {
        0.5 * mass * self.density * (self.flow * self.flow + self.variance)
    }

    /// Whether some f that is nowhere negative on the mesh has these moments. In a near vacuum they may be anything.
    fn is_possible_on(&self, mesh: Axis) -> bool {
        self.density > 0.0
            && self.variance > 0.0
            && self.variance < (mesh.end - self.flow) * (self.flow - mesh.start)
    }
}

impl Relaxation {
    pub const NONE: Self =
        Self { collisions: 0.0, centre: 0.0, variance: 1.0, implicitness: 1.0, replaced: 0.0, target: None };
}

impl Laws {
    pub fn new(setup: &Setup) -> Self {
        let mut exchanges: Vec<Exchange> =
            setup.species.frictions.iter().copied().map(Exchange::Friction).collect();
        let mut laws = Vec::new();
        for (index, species) in setup.species.iter().enumerate() {
            let frequency = species.collision_frequency(CollisionModel::LenardBernstein);
            if frequency > 0.0 {
                exchanges.push(Exchange::Bath {
                    species: index,
                    frequency,
                    flow: species.flow(),
                    variance: species.variance(),
                });
            }
            let mesh = species.v_mesh().equal_cells();
            laws.push(Law {
                mass: species.mass,
                mesh,
                least_variance: (NARROWEST * mesh.cell_width() / (setup.scheme.degree + 1) as f64).powi(2),
                diffusion: frequency + species.collision_frequency(CollisionModel::Dougherty),
                bgk: species.collision_frequency(CollisionModel::Bgk),
                is_involved: species.total_collision_frequency() > 0.0,
            });
        }
        Self { species: laws, exchanges }
    }

    /// Whether anything happens to this species.
    pub fn involves(&self, species: usize) -> bool {
        self.species[species].is_involved
    }

    /// The variance of the narrowest Maxwellian that this species' mesh is given.
    pub fn least_variance(&self, species: usize) -> f64 {
        self.species[species].least_variance
    }

    /// Fills in each species' relaxation over a time `h`, from its moments. Returns the energy density that baths give.
    pub fn plan(&self, fluids: &[Fluid], h: f64, plans: &mut [Relaxation]) -> f64 {
        for ((plan, law), fluid) in plans.iter_mut().zip(&self.species).zip(fluids) {
            let target = Some(*fluid).filter(|fluid| law.is_involved && fluid.is_possible_on(law.mesh));
            *plan = Relaxation { collisions: law.diffusion * h, target, ..Relaxation::NONE };
        }
        // Several exchanges act there and back, which is of second order.
        let given = match &self.exchanges[..] {
            [only] => self.exchange(only, h, plans),
            all => all
                .iter()
                .chain(all.iter().rev())
                .map(|exchange| self.exchange(exchange, 0.5 * h, plans))
                .sum(),
        };
        for ((plan, law), fluid) in plans.iter_mut().zip(&self.species).zip(fluids) {
            *plan = plan
                .target
                .map_or(Relaxation::NONE, |target| law.leading_to(target, fluid, plan.collisions, h));
        }
        given
    }

    /// Moves the targets on by a time `h`, and returns the energy density that came from outside.
    fn exchange(&self, exchange: &Exchange, h: f64, plans: &mut [Relaxation]) -> f64 {
        match *exchange {
            Exchange::Bath { species, frequency, flow, variance } => {
                let Some(fluid) = &mut plans[species].target else { return 0.0 };
                let before = fluid.energy(self.species[species].mass);
                fluid.flow += (flow - fluid.flow) * faded(frequency * h);
                fluid.variance += (variance - fluid.variance) * faded(2.0 * frequency * h);
                fluid.energy(self.species[species].mass) - before
            }
            Exchange::Friction(Pair { dragged, other, frequency, .. }) => {
                let (Some(own), Some(theirs)) = (plans[dragged].target, plans[other].target) else {
                    return 0.0;
                };
                let masses = [dragged, other].map(|index| self.species[index].mass);
                let after = rub([own, theirs], masses, frequency * h);
                plans[dragged].target = Some(after[0]);
                plans[other].target = Some(after[1]);
                plans[dragged].collisions += frequency * h;
                plans[other].collisions +=
                    frequency * h * masses[0] * own.density / (masses[1] * theirs.density);
                0.0
            }
        }
    }
}

impl Law {
    /// The drag and diffusion that take `fluid` to `target` in one implicit step of νh = `collisions`.
    fn leading_to(&self, target: Fluid, fluid: &Fluid, collisions: f64, h: f64) -> Relaxation {
        let replaced = if self.bgk > 0.0 { faded(self.bgk * h) } else { 0.0 };
        if collisions < FEWEST_COLLISIONS {
            return Relaxation { replaced, target: Some(target), ..Relaxation::NONE };
        }
        let collisions = collisions.min(MOST_COLLISIONS);
        let implicitness = implicitness(collisions);
        // That step removes this share of a disturbance that fades at n times ν.
        let removed = |n: f64| n * collisions / (1.0 + implicitness * n * collisions);
        let centre =
            (fluid.flow + (target.flow - fluid.flow) / removed(1.0)).clamp(self.mesh.start, self.mesh.end);
        let spread = |fluid: &Fluid| fluid.variance + (fluid.flow - centre).powi(2);
        let variance = spread(fluid) + (spread(&target) - spread(fluid)) / removed(2.0);
        Relaxation {
            collisions,
            centre,
            variance: variance.max(self.least_variance),
            implicitness,
            replaced,
            target: Some(target),
        }
    }
}

/// 1 − exp(−x).
fn faded(x: f64) -> f64 {
    -(-x).exp_m1()
}

/// The θ with which an implicit step damps the heat flux exactly, at 3ν. It is ½ for a short step, which is then of
/// second order, and 1 for a long one, which then ends on the Maxwellian.
fn implicitness(collisions: f64) -> f64 {
    /// Below this the formula cancels, and its series is exact to round-off.
    const SMALL: f64 = 0.01;
    let z = 3.0 * collisions;
    if z < SMALL { 0.5 + z / 12.0 - z.powi(3) / 720.0 } else { 1.0 / faded(z) - 1.0 / z }
}

/// Two species after friction for νh = `collisions`, with w = u₁ − u₂, μ = m₁n₁/(m₂n₂) and M = m₁ + m₂:
///
/// ```text
/// du₁/dt = −ν w,        du₂/dt = μ ν w,
/// dT₁/dt = −2ν (m₁/M) (T₁ − T₂) + 2 (m₂/M) ν m₁ w².
/// ```
///
/// The other species takes up the rest of the energy. So the lighter one gets most of the heat.
fn rub([one, two]: [Fluid; 2], [m1, m2]: [f64; 2], collisions: f64) -> [Fluid; 2] {
    let [n1, n2] = [one.density, two.density];
    let ratio = m1 * n1 / (m2 * n2);
    let [share1, share2] = [m1, m2].map(|mass| mass / (m1 + m2));
    // By these many e-foldings the slip w and the gap in temperature fade.
    let slipping = collisions * (1.0 + ratio);
    let meeting = 2.0 * collisions * share1 * (1.0 + n1 / n2);

    let slip = one.flow - two.flow;
    let slowing = slip * faded(slipping) / (1.0 + ratio);
    let power = m1 * n1 * slip * slip;
    // n₁T₁ + n₂T₂ is twice the thermal energy.
    let pressure =
        n1 * m1 * one.variance + n2 * m2 * two.variance + power * faded(2.0 * slipping) / (1.0 + ratio);
    let lead = share2 + ratio * share1;
    let heating = power * (share2 / n1 - share1 / n2) * faded(2.0 * collisions * lead) / lead;
    let gap = (m1 * one.variance - m2 * two.variance + heating) * (-meeting).exp();
    [
        Fluid { density: n1, flow: one.flow - slowing, variance: (pressure + n2 * gap) / ((n1 + n2) * m1) },
        Fluid {
            density: n2,
            flow: two.flow + ratio * slowing,
            variance: (pressure - n1 * gap) / ((n1 + n2) * m2),
        },
    ]
}

/// The α, β and γ for which adding (α + βc + γc²) |f| to f changes ∫f, ∫c f and ∫c² f by `defects`. That is the
/// smallest change that does. `weights` are ∫cᵖ |f| for p from 0 to 4.
pub fn correction(weights: [f64; 5], defects: [f64; 3]) -> [f64; 3] {
    /// On too few points, a polynomial is the same as the lower ones, to this share of its square.
    const DEGENERATE: f64 = 1e-10;
    let [w0, w1, w2, w3, w4] = weights;
    let share =
        |defect: f64, norm: f64, size: f64| if norm > DEGENERATE * size { defect / norm } else { 0.0 };
    // The polynomials 1, p = c − mean and c² − lean × p − level are orthogonal, so each takes its own part.
    let mean = w1 / w0;
    let level = w2 / w0;
    let linear_norm = w2 - mean * w1;
    let lean = share(w3 - mean * w2, linear_norm, w2);
    let linear_defect = defects[1] - mean * defects[0];
    let square_norm = w4 - level * w2 - lean * lean * linear_norm;
    let of_linear = share(linear_defect, linear_norm, w2);
    let of_square = share(defects[2] - lean * linear_defect - level * defects[0], square_norm, w4);
    let slope = of_linear - lean * of_square;
    [defects[0] / w0 - mean * slope - level * of_square, slope, of_square]
}
