//! Random plasmas with a small ripple: heavy tails, shoulders, every collision model and Boltzmann electrons.

use std::f64::consts::{PI, TAU};

use crate::{Setup, testing::Random};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Maxwellian,
    Lorentzian,
    /// The square of a Lorentzian.
    Kappa,
}

#[derive(Clone, Copy, Debug)]
pub struct Hump {
    pub shape: Shape,
    pub density: f64,
    pub drift: f64,
    pub width: f64,
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub name: &'static str,
    pub charge: f64,
    pub mass: f64,
    pub humps: Vec<Hump>,
    /// Whether Maxwellians are typed as a formula too.
    pub is_formula: bool,
    pub collisions: Option<(&'static str, f64)>,
    pub ripple: f64,
}

#[derive(Clone, Debug)]
pub struct Plasma {
    pub k: f64,
    pub end_time: f64,
    pub kinds: Vec<Kind>,
    /// Whether there are Boltzmann electrons, of unit density and temperature.
    pub has_boltzmann: bool,
    /// The ν at which the electrons rub on the ions.
    pub friction: f64,
}

impl Hump {
    fn formula(&self) -> String {
        let Self { density, drift, width, .. } = *self;
        let square = format!("((v-({drift}))/{width})^2");
        match self.shape {
            Shape::Maxwellian => format!("{}*exp(-{square}/2)", density / (width * TAU.sqrt())),
            Shape::Lorentzian => format!("{}/(1+{square})", density / (width * PI)),
            Shape::Kappa => format!("{}/(1+{square})^2", 2.0 * density / (width * PI)),
        }
    }
}

impl Kind {
    fn maxwellian(
        name: &'static str,
        [charge, mass]: [f64; 2],
        [density, drift, temperature]: [f64; 3],
    ) -> Self {
        let hump = Hump { shape: Shape::Maxwellian, density, drift, width: (temperature / mass).sqrt() };
        Self { name, charge, mass, humps: vec![hump], is_formula: false, collisions: None, ripple: 0.0 }
    }

    fn electrons(drift: f64) -> Self {
        Self::maxwellian("electrons", [-1.0, 1.0], [1.0, drift, 1.0])
    }

    fn ions(random: &mut Random) -> Self {
        Self::maxwellian("ions", [1.0, random.scale(4.0..1836.0)], [1.0, 0.0, random.scale(0.05..5.0)])
    }

    /// With any of the models, from rare collisions to frequent ones.
    fn colliding(self, k: f64, random: &mut Random) -> Self {
        let model = random.pick(&["dougherty", "lenard-bernstein", "bgk"]);
        Self { collisions: Some((model, k * self.humps[0].width * random.scale(0.02..10.0))), ..self }
    }

    /// The range of v that holds it, or so many times the bulk's width for heavy tails.
    pub fn range(&self, reach: f64) -> [f64; 2] {
        let ends = |hump: &Hump| {
            let widths = if hump.shape == Shape::Maxwellian { 7.0 } else { reach };
            [hump.drift - widths * hump.width, hump.drift + widths * hump.width]
        };
        crate::numerics::extent(self.humps.iter().flat_map(ends))
    }
}

impl Plasma {
    pub fn any(random: &mut Random) -> Self {
        let family =
            random.pick(&[Self::with_heavy_tails, Self::with_beams, Self::colliding, Self::with_boltzmann]);
        let k = random.scale(0.08..0.9);
        let plain = Self {
            k,
            end_time: random.scale(20.0..150.0),
            kinds: Vec::new(),
            has_boltzmann: false,
            friction: 0.0,
        };
        let mut plasma = family(plain, random);
        plasma.kinds[0].ripple = 1e-7;
        for kind in &mut plasma.kinds[1..] {
            kind.ripple = random.pick(&[0.0, 0.0, 1e-7]);
        }
        random.shuffle(&mut plasma.kinds);
        plasma
    }

    fn with_heavy_tails(self, random: &mut Random) -> Self {
        let shape = random.pick(&[Shape::Lorentzian, Shape::Kappa]);
        self.with_humps(shape, random.pick(&[1, 2, 3]), random)
    }

    fn with_beams(self, random: &mut Random) -> Self {
        self.with_humps(Shape::Maxwellian, 1, random)
    }

    /// A bulk with beams, which may be so weak or so near that they are only shoulders; and perhaps ions.
    fn with_humps(mut self, shape: Shape, beams: usize, random: &mut Random) -> Self {
        let mut beam = || {
            let drift = random.pick(&[-1.0, 1.0]) * random.number(0.5..5.0);
            Hump { shape, density: random.scale(1e-3..0.3), drift, width: random.scale(0.1..0.7) }
        };
        let mut humps: Vec<Hump> = (0..beams).map(|_| beam()).collect();
        let density = 1.0 - humps.iter().map(|hump| hump.density).sum::<f64>();
        humps.push(Hump { shape, density, drift: 0.0, width: random.number(0.5..1.4) });
        let is_formula = shape != Shape::Maxwellian || random.pick(&[false, true]);
        self.kinds.push(Kind { humps, is_formula, ..Kind::electrons(0.0) });
        if random.pick(&[false, false, true]) {
            let ions = Kind::ions(random);
            self.kinds.push(if random.pick(&[false, true]) { ions.colliding(self.k, random) } else { ions });
        }
        self
    }

    fn colliding(mut self, random: &mut Random) -> Self {
        let ions = Kind::ions(random);
        if random.pick(&[false, false, true]) {
            // Friction leaves a plasma steady only if it has one flow and one temperature.
            self.friction = random.scale(0.02..5.0);
            self.kinds =
                vec![Kind::electrons(0.0), Kind::maxwellian("ions", [1.0, ions.mass], [1.0, 0.0, 1.0])];
            return self;
        }
        let drift = random.pick(&[0.0, 1.0]) * random.number(0.0..3.0);
        self.kinds.push(Kind::electrons(drift).colliding(self.k, random));
        match random.pick(&[0, 1, 2]) {
            0 => self.kinds.push(ions),
            1 => self.kinds.push(ions.colliding(self.k, random)),
            _ => {}
        }
        self
    }

    /// Ions that collide, and perhaps a beam of other ions.
    fn with_boltzmann(mut self, random: &mut Random) -> Self {
        let mut ions = Kind::ions(random).colliding(self.k, random);
        let sound_speed = ions.mass.sqrt().recip();
        self.has_boltzmann = true;
        self.end_time /= sound_speed * self.k.sqrt();
        if random.pick(&[false, true]) {
            let hump =
                [random.scale(0.01..0.5), random.number(0.5..2.5) * sound_speed, random.scale(0.02..0.3)];
            ions.humps[0].density -= hump[0];
            self.kinds.push(Kind::maxwellian("beam", [1.0, ions.mass], hump));
        }
        self.kinds.insert(0, ions);
        self
    }

    /// The factor by which Boltzmann electrons weaken every field.
    pub fn shielding(&self) -> f64 {
        1.0 + f64::from(self.has_boltzmann) / self.k.powi(2)
    }

    /// With heavy tails taken to `reach`, and so many velocity cells to the narrowest hump's width.
    pub fn setup(&self, reach: f64, cells_to_a_width: f64) -> Setup {
        let mut text = format!(
            "domain = {{ length = {}, cells = 6 }}\nscheme = {{ degree = 3, end_time = {} }}\noutput = {{ modes = [1] }}\n",
            TAU / self.k,
            self.end_time
        );
        if self.has_boltzmann {
            text += "[[species]]\nname = 'electrons'\ncharge = -1\nmass = 1\nmodel = 'boltzmann'\nmaxwellians = [{ temperature = 1 }]\n";
        } else {
            text += "field = { external_current = 'mean' }\n";
        }
        for kind in &self.kinds {
            let Kind { name, charge, mass, ripple, .. } = kind;
            let [low, high] = kind.range(reach);
            let narrowest = kind.humps.iter().map(|hump| hump.width).fold(f64::INFINITY, f64::min);
            let cells = (cells_to_a_width * (high - low) / narrowest).ceil();
            text += &format!(
                "[[species]]\nname = '{name}'\ncharge = {charge}\nmass = {mass}\ncells = {cells}\nv_min = {low}\nv_max = {high}\n\
                 modes = [{{ n = 1, amplitude = {ripple} }}]\n"
            );
            let part = |hump: &Hump| {
                format!(
                    "{{ density = {}, drift = {}, temperature = {} }}",
                    hump.density,
                    hump.drift,
                    mass * hump.width.powi(2)
                )
            };
            text += &if kind.is_formula {
                format!(
                    "distribution = '{}'\n",
                    Vec::from_iter(kind.humps.iter().map(Hump::formula)).join("+")
                )
            } else {
                format!("maxwellians = [{}]\n", Vec::from_iter(kind.humps.iter().map(part)).join(","))
            };
            if let Some((model, frequency)) = kind.collisions {
                text += &format!("collisions = {{ model = '{model}', frequency = {frequency} }}\n");
            }
            if self.friction > 0.0 && *name == "electrons" {
                text += &format!("friction = {{ with = 'ions', frequency = {} }}\n", self.friction);
            }
        }
        Setup::from_toml(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
    }
}
