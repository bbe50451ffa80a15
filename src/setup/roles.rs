//! Which species are the electrons and which the ions. Mass and charge decide, and never the order in the file.

use super::{Composition, Species, StatedSpecies};

impl Composition {
    /// The kinetic species, from the lightest to the heaviest, with uncharged ones last.
    /// Of two with one mass, the negative one comes first, and then the denser.
    pub(super) fn lightest_first(&self) -> Vec<&Species> {
        let mut sorted = Vec::from_iter(self);
        sorted.sort_by(|a, b| {
            (a.charge == 0.0)
                .cmp(&(b.charge == 0.0))
                .then(a.mass.total_cmp(&b.mass))
                .then(a.charge.total_cmp(&b.charge))
                .then_with(|| b.density().total_cmp(&a.density()))
                .then_with(|| a.name.cmp(&b.name))
        });
        sorted
    }

    /// The index of the lightest kinetic species: the electrons, unless those are Boltzmann's.
    pub fn lightest(&self) -> usize {
        let place = self.lightest_first().first().map(|species| species.place);
        self.iter().position(|species| Some(species.place) == place).unwrap_or(0)
    }

    pub(super) fn electrons(&self) -> Option<&StatedSpecies> {
        self.without_f.as_ref().or_else(|| Some(self.get(self.lightest())?))
    }

    /// Whether a species' waves count as the electrons': they are kinetic, and it is no heavier.
    pub fn is_light(&self, species: &Species) -> bool {
        self.without_f.is_none() && species.mass <= self[self.lightest()].mass
    }

    /// The species that cancels most of the electrons' charge. If none does, it is the lightest that is not more of
    /// the electrons.
    pub(super) fn ions(&self) -> Option<&Species> {
        let electrons = self.electrons()?;
        let cancelled =
            |species: &Species| (-electrons.charge.signum() * species.charge * species.density()).max(0.0);
        let others = self.lightest_first().into_iter().filter(|species| !species.is_like(electrons));
        others.reduce(|best, next| if cancelled(next) > cancelled(best) { next } else { best })
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use crate::{
        Setup,
        physics::theory::{Branch, Dielectric},
        runs::scan::Plan,
        setup::{
            Choice,
            knobs::{Knob, keep_meshes_sensible},
        },
        testing::*,
    };

    #[test]
    fn scans_find_the_electrons_behind_the_ions() {
        // By Newton's method on ε, with scipy's Faddeeva function.
        let roots = [
            ("mass-ratio", 50.0, Complex64::new(0.086695, 0.133029)),
            ("temperature-ratio", 4.0, Complex64::new(0.119741, 0.169937)),
            ("drift", 3.0, Complex64::new(0.067077, 0.091898)),
        ];
        for (key, value, right) in roots {
            let setup =
                Plan::new(&case("ions-first", ""), key, vec![value]).unwrap().setup_at(value).unwrap();
            let root = Dielectric::new(&setup).unwrap().root(0.25, Branch::Any).unwrap();
            assert!((root.complex() - right).norm() < 1e-6, "{key}: {root:?}");
        }
    }

    #[test]
    fn a_second_beam_of_electrons_is_not_the_ions() {
        let beam = "[[species]]\nname = 'beam'\ncharge = -1\nmass = 1\ncells = 8\n\
                    maxwellians = [{ density = 0.1, drift = 5, temperature = 0.5 }]";
        let mut setup = Setup::from_toml(&(case("ions-first", "").to_toml() + beam)).unwrap();
        let knobs = [Knob::MassRatio, Knob::TemperatureRatio, Knob::Drift];
        assert_eq!(knobs.map(|knob| knob.get(&setup)), [25.0, 1.0, 5.0].map(Some));
        setup.edit().species.remove(0);
        assert_eq!(knobs.map(|knob| knob.get(&setup)), [None, None, Some(5.0)]);
    }

    fn any_species(random: &mut Random, name: &str, charge: f64, mass: f64) -> String {
        let part = format!(
            "maxwellians = [{{ density = {}, drift = {}, temperature = {} }}]",
            random.pick(&[1.0, 0.5, 0.1]),
            random.pick(&[0.0, 0.0, 2.0, -2.0, 3.0]) / mass.sqrt(),
            random.scale(0.01..2.0)
        );
        let keys = [
            random.pick(&[part.as_str(), &part, "v_max = 9\ndistribution = '0.4/(1 + v^2/6)^3'"]),
            random.pick(&[
                "",
                "modes = [{ n = 1, amplitude = 0.01 }]",
                "modes = [{ n = 2, amplitude = 0.2 }]",
            ]),
            random.pick(&["", "noise = { field = 1e-5, modes = 3 }"]),
            random.pick(&[
                "",
                "collisions = { frequency = 0.1 }",
                "collisions = { model = 'bgk', frequency = 1 }",
            ]),
        ];
        format!(
            "[[species]]\nname = '{name}'\ncharge = {charge}\nmass = {mass}\ncells = 16\n{}\n",
            keys.join("\n")
        )
    }

    #[test]
    fn the_order_of_the_species_changes_no_knob_s_effect() {
        const HEAD: &str = "domain = { length = 20, cells = 8 }\nscheme = { end_time = 10 }\n";
        const BOLTZMANN: &str = "[[species]]\nname = 'electrons'\ncharge = -1\nmass = 1\nmodel = 'boltzmann'\n\
                                 maxwellians = [{ temperature = 2 }]\n";
        try_random_cases(40, |random| {
            let electrons = any_species(random, "electrons", -1.0, 1.0);
            let mut all = vec![random.pick(&[electrons.as_str(), &electrons, BOLTZMANN]).to_owned()];
            let heavy = random.scale(2.0..1e5);
            let others = [
                ("ions", 1.0, heavy),
                ("beam", -1.0, 1.0),
                ("positrons", 1.0, 1.0),
                ("impurity", 2.0, 4.0 * heavy),
                ("gas", 0.0, 0.5),
            ];
            for (name, charge, mass) in others {
                if name == "ions" || random.pick(&[true, false, false]) {
                    all.push(any_species(random, name, charge, mass));
                }
            }
            let listed = Setup::from_toml(&(HEAD.to_owned() + &all.concat())).unwrap();
            random.shuffle(&mut all);
            let shuffled = Setup::from_toml(&(HEAD.to_owned() + &all.concat())).unwrap();
            let differs = |(knob, _): &&(Knob, &str)| {
                let turned = |old: &Setup| {
                    let mut new = old.clone();
                    knob.set(&mut new, 0.5 + knob.get(old).unwrap_or(0.0));
                    keep_meshes_sensible(old, &mut new);
                    new.edit().species.sort_by(|a, b| a.name.cmp(&b.name));
                    (knob.get(old), new)
                };
                turned(&listed) != turned(&shuffled)
            };
            let culprit = Knob::ALL.iter().find(differs);
            Some(Judgement::unless(culprit.is_some(), || format!("{culprit:?} in\n{}", shuffled.to_toml())))
        });
    }
}
