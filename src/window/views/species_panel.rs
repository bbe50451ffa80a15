//! The setup panel's section for each species.

use egui::{CollapsingHeader, Ui};

use super::{
    Context,
    fields::{self, choice, count, form, number, optional, parsed, row},
    theme,
};
use crate::{
    numerics::{formula::Formula, rounded},
    plots::figure::Colour,
    setup::{
        CollisionModel, Collisions, Friction, Maxwellian, Mode, Noise, Species, StatedSpecies, Treatment,
    },
    window::workspace::Message,
};

const UNIT_MAXWELLIAN: Maxwellian = Maxwellian { density: 1.0, drift: 0.0, temperature: 1.0 };
/// What a new species, or a new part of one, starts as.
const THIN_MAXWELLIAN: Maxwellian = Maxwellian { density: 0.1, ..UNIT_MAXWELLIAN };
const USUAL_NOISE: Noise = Noise { field: 1e-4, modes: 8, seed: 1 };

// Each choice has its value, its label and its tooltip.
const COLLISIONS: [(Option<CollisionModel>, &str, &str); 4] = [
    (None, "none", "Particles feel only the smooth field."),
    (
        Some(CollisionModel::Dougherty),
        "Dougherty",
        "Drag and diffusion in v, which conserve momentum and energy.",
    ),
    (
        Some(CollisionModel::LenardBernstein),
        "Lenard-Bernstein",
        "The same against a bath, which stays as the species starts.",
    ),
    (
        Some(CollisionModel::Bgk),
        "BGK",
        "f gives way to the local Maxwellian, at the same rate on every scale.",
    ),
];
const USUAL_FREQUENCY: f64 = 0.01;
/// The mesh of a species that has had none.
const USUAL_CELLS: usize = 128;

pub fn show(ui: &mut Ui, Context { draft, messages, .. }: &mut Context) {
    let kinetic = draft.species.len();
    let mut all = draft.stated().species.clone();
    let names: Vec<String> = all.iter().map(|species| species.name.clone()).collect();
    let count = names.len();
    let mut removed = None;
    for (place, species) in all.iter_mut().enumerate() {
        let index = draft.species.iter().position(|chosen| chosen.place == place);
        let chosen = index.map(|index| &draft.species[index]);
        CollapsingHeader::new(theme::tinted(ui, &species.name, Colour::Species(index.unwrap_or(kinetic))))
            .id_salt(("species", place))
            .show(ui, |ui| {
                particles(ui, messages, species, chosen);
                if !species.is_kinetic() || (species.charge < 0.0 && kinetic == count && count > 1) {
                    boltzmann_box(ui, species);
                }
                let Some(chosen) = chosen.filter(|_| species.is_kinetic()) else {
                    return boltzmann(ui, messages, species);
                };
                profile(ui, messages, species, chosen);
                ripples(ui, messages, species);
                noise(ui, messages, species);
                collisions(ui, messages, species, &names);
                ui.separator();
                if kinetic > 1 && ui.button("Remove this species").clicked() {
                    removed = Some(place);
                }
            });
    }
    if let Some(place) = removed {
        all.remove(place);
    }
    let add = ui.add(egui::Button::new("+ species").frame_when_inactive(false));
    if add.on_hover_text("Add a thin population of heavy ions, to edit").clicked() {
        all.push(heavy_ions(format!("species {}", count + 1)));
    }
    // An edit drops all that was chosen, and this runs in every frame.
    if all != draft.stated().species {
        draft.edit().species = all;
    }
}

/// Ticking it drops all that Boltzmann electrons cannot have.
fn boltzmann_box(ui: &mut Ui, species: &mut StatedSpecies) {
    let mut is_boltzmann = !species.is_kinetic();
    let tooltip = "They follow the potential at once and need no mesh, so the step can follow the ions.";
    if ui.checkbox(&mut is_boltzmann, "Boltzmann electrons").on_hover_text(tooltip).changed() {
        let part = species.maxwellians.first().copied().unwrap_or(UNIT_MAXWELLIAN);
        *species = StatedSpecies {
            name: species.name.clone(),
            charge: species.charge,
            mass: species.mass,
            treatment: is_boltzmann.then_some(Treatment::Boltzmann),
            cells: USUAL_CELLS,
            maxwellians: vec![Maxwellian { drift: 0.0, ..part }],
            ..StatedSpecies::default()
        };
        species.forget_unused_mesh();
    }
}

fn boltzmann(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut StatedSpecies) {
    let Some(part) = species.maxwellians.first_mut() else { return };
    form(ui, "boltzmann", |ui| {
        row(ui, "density", "Their mean, in units of n₀.", |ui| number(ui, messages, &mut part.density));
        row(ui, "temperature", "In units of Tₑ.", |ui| number(ui, messages, &mut part.temperature));
    });
}

/// `names` are those of every species.
fn collisions(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut StatedSpecies, names: &[String]) {
    ui.separator();
    form(ui, "collisions", |ui| {
        let mut model = species.collisions.map(|collisions| collisions.model);
        let mut frequency = species.collisions.map_or(USUAL_FREQUENCY, |collisions| collisions.frequency);
        row(ui, "collisions", "Among the particles of this species.", |ui| {
            choice(ui, "collisions", &mut model, &COLLISIONS)
        });
        if model.is_some() {
            row(ui, "their ν", "The collision frequency, in ωₚₑ.", |ui| {
                number(ui, messages, &mut frequency)
            });
        }
        species.collisions = model.map(|model| Collisions { model, frequency });

        let others = names
            .iter()
            .filter(|name| **name != species.name)
            .map(|name| (Some(name.as_str()), name.as_str(), "Drags the two flows together."));
        let options = Vec::from_iter([(None, "nothing", "No friction.")].into_iter().chain(others));
        let before = species.friction.clone();
        let mut with = before.as_ref().map(|friction| friction.with.as_str());
        let mut frequency = before.as_ref().map_or(USUAL_FREQUENCY, |friction| friction.frequency);
        if options.len() > 1 || with.is_some() {
            row(ui, "friction with", "Another species, which takes up the momentum.", |ui| {
                choice(ui, "friction with", &mut with, &options)
            });
        }
        if with.is_some() {
            row(ui, "its ν", "The rate at which this species' flow gives way, in ωₚₑ.", |ui| {
                number(ui, messages, &mut frequency)
            });
        }
        species.friction = with.map(|with| Friction { with: with.into(), frequency });
    });
}

fn heavy_ions(name: String) -> StatedSpecies {
    StatedSpecies {
        name,
        charge: 1.0,
        mass: 100.0,
        cells: 64,
        maxwellians: vec![THIN_MAXWELLIAN],
        ..StatedSpecies::default()
    }
}

/// `chosen` is `None` if the species has no mesh.
fn particles(
    ui: &mut Ui,
    messages: &mut Vec<Message>,
    species: &mut StatedSpecies,
    chosen: Option<&Species>,
) {
    if let Some(name) = parsed(ui, messages, "name", &species.name, "name", |text| Ok(text.into())) {
        species.name = name;
    }
    form(ui, "particles", |ui| {
        row(ui, "charge", "In units of e; an electron has −1.", |ui| {
            number(ui, messages, &mut species.charge)
        });
        row(ui, "mass", "In electron masses. The velocity mesh follows it.", |ui| {
            number(ui, messages, &mut species.mass)
        });
        let Some(chosen) = chosen else { return };
        row(ui, "v cells", "Cells along v.", |ui| count(ui, messages, &mut species.cells));
        let v_max = chosen.v_max();
        row(
            ui,
            "v max",
            "The mesh's upper edge. Unticked, it reaches eight thermal speeds past the drift, or further if a ripple needs that.",
            |ui| optional(ui, messages, &mut species.v_max, v_max, &rounded(v_max, 3)),
        );
        let natural = if species.distribution.is_some() { -v_max } else { chosen.natural_range()[0] };
        row(ui, "v min", "The mesh's lower edge. Tick it to put the mesh around a fast beam.", |ui| {
            optional(ui, messages, &mut species.v_min, natural, "−v max")
        });
    });
}

/// A list with a button to remove each entry and one to add another.
fn entries<T>(
    ui: &mut Ui,
    kind: &str,
    list: &mut Vec<T>,
    fewest: usize,
    fresh: T,
    mut rows: impl FnMut(&mut Ui, &mut T),
) {
    let can_remove = list.len() > fewest;
    let mut removed = None;
    for (index, entry) in list.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            ui.weak(format!("{kind} {}", index + 1));
            if can_remove && ui.small_button("remove").clicked() {
                removed = Some(index);
            }
        });
        form(ui, (kind, index), |ui| rows(ui, entry));
    }
    if let Some(index) = removed {
        list.remove(index);
    }
    if ui.small_button(format!("+ {kind}")).clicked() {
        list.push(fresh);
    }
}

/// The sum of a species' Maxwellians, as the text of a formula in v.
fn maxwellians_as_text(species: &StatedSpecies) -> String {
    const DIGITS: usize = 6;
    let mut terms = Vec::new();
    for part in &species.maxwellians {
        let height = rounded(part.at(species.mass, part.drift), DIGITS);
        let drift = rounded(part.drift, DIGITS);
        let spread = rounded(2.0 * part.temperature / species.mass, DIGITS);
        let term = format!("{height}*exp(-(v - {drift})^2/{spread})");
        terms.push(term.replace("- -", "+ ").replace("(v - 0)", "v"));
    }
    terms.join(" + ")
}

pub fn profile(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut StatedSpecies, chosen: &Species) {
    ui.separator();
    let mut is_formula = species.distribution.is_some();
    let checkbox = ui.checkbox(&mut is_formula, "f as a formula in x and v");
    if checkbox.on_hover_text("Any shape, in place of a sum of Maxwellians.").changed() {
        // A formula has no thermal speed to size its mesh by, so it keeps the range that it had.
        species.v_max = if is_formula { Some(chosen.v_max()) } else { None };
        if is_formula {
            species.distribution = Formula::parse(&maxwellians_as_text(species), &["x", "v"]).ok();
        } else {
            species.distribution = None;
        }
        species.maxwellians = if species.distribution.is_some() { Vec::new() } else { vec![UNIT_MAXWELLIAN] };
    }
    if let Some(formula) = &mut species.distribution {
        let hint = "exp(-v^2/2)/sqrt(2*pi)";
        let parse = |text: &str| fields::formula(text, &["x", "v"]);
        if let Some(new) = parsed(ui, messages, "distribution", formula.text(), hint, parse) {
            *formula = new;
        }
        return;
    }
    entries(ui, "Maxwellian", &mut species.maxwellians, 1, THIN_MAXWELLIAN, |ui, part| {
        row(ui, "density", "In units of n₀.", |ui| number(ui, messages, &mut part.density));
        row(ui, "drift speed", "In electron thermal speeds.", |ui| number(ui, messages, &mut part.drift));
        row(ui, "temperature", "In units of Tₑ. The velocity mesh follows it.", |ui| {
            number(ui, messages, &mut part.temperature)
        });
    });
}

fn ripples(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut StatedSpecies) {
    ui.separator();
    let fresh = Mode { n: species.modes.len() + 1, amplitude: 0.01, phase: 0.0 };
    entries(ui, "ripple", &mut species.modes, 0, fresh, |ui, mode| {
        row(ui, "mode", "How many wavelengths fit in the box.", |ui| count(ui, messages, &mut mode.n));
        row(ui, "size", "Its share of the density.", |ui| number(ui, messages, &mut mode.amplitude));
        row(ui, "phase", "In radians.", |ui| number(ui, messages, &mut mode.phase));
    });
}

fn noise(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut StatedSpecies) {
    form(ui, "noise", |ui| {
        let mut noise = species.noise.unwrap_or(USUAL_NOISE);
        let mut field = species.noise.map(|noise| noise.field);
        let mut seed = noise.seed as usize;
        row(ui, "noise field", "Many modes with this field amplitude and random phases.", |ui| {
            optional(ui, messages, &mut field, noise.field, "none")
        });
        if field.is_some() {
            row(ui, "noise modes", "Modes 1 to this one are noisy.", |ui| {
                count(ui, messages, &mut noise.modes)
            });
            row(ui, "seed", "The same seed always gives the same phases.", |ui| {
                count(ui, messages, &mut seed)
            });
        }
        species.noise = field.map(|field| Noise { field, seed: seed as u64, ..noise });
    });
}
