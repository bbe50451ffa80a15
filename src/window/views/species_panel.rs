//! The setup panel's section for each species.

use egui::{CollapsingHeader, Ui};

use super::{
    Context,
    fields::{self, count, form, number, optional, parsed, row},
    theme,
};
use crate::{
    numerics::{formula::Formula, rounded},
    plots::figure::Colour,
    setup::{Maxwellian, Mode, Noise, Profile, Species},
    window::workspace::Message,
};

const UNIT_MAXWELLIAN: Maxwellian = Maxwellian { density: 1.0, drift: 0.0, temperature: 1.0 };

pub fn show(ui: &mut Ui, Context { draft, messages, .. }: &mut Context) {
    let (count, mut removed) = (draft.species.len(), None);
    for (index, species) in draft.species.iter_mut().enumerate() {
        CollapsingHeader::new(theme::tinted(ui, &species.name, Colour::Species(index)))
            .id_salt(("species", index))
            .show(ui, |ui| {
                particles(ui, messages, species);
                profile(ui, messages, species);
                ripple(ui, messages, species);
                ui.separator();
                if count > 1 && ui.button("Remove this species").clicked() {
                    removed = Some(index);
                }
            });
    }
    drop(removed.map(|index| draft.species.remove(index)));
    if ui
        .add(egui::Button::new("+ species").frame_when_inactive(false))
        .on_hover_text("Add a thin population of heavy ions, to edit")
        .clicked()
    {
        let profile = Profile::Maxwellians(vec![Maxwellian { density: 0.1, ..UNIT_MAXWELLIAN }]);
        let name = format!("species {}", count + 1);
        draft.species.push(Species {
            name,
            charge: 1.0,
            mass: 100.0,
            cells: 64,
            v_max: None,
            profile,
            modes: Vec::new(),
            noise: None,
            view: Default::default(),
        });
    }
}

fn particles(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut Species) {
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
        row(ui, "v cells", "Cells along v.", |ui| count(ui, messages, &mut species.cells));
        let v_max = species.v_max();
        row(
            ui,
            "v max",
            "The mesh spans ± this speed. Unticked, it reaches eight thermal speeds past the drift.",
            |ui| optional(ui, messages, &mut species.v_max, v_max, &rounded(v_max, 3)),
        );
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
    let (can_remove, mut removed) = (list.len() > fewest, None);
    for (index, entry) in list.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            ui.weak(format!("{kind} {}", index + 1));
            if can_remove && ui.small_button("remove").clicked() {
                removed = Some(index);
            }
        });
        form(ui, (kind, index), |ui| rows(ui, entry));
    }
    drop(removed.map(|index| list.remove(index)));
    if ui.small_button(format!("+ {kind}")).clicked() {
        list.push(fresh);
    }
}

fn profile(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut Species) {
    ui.separator();
    let mut is_formula = species.maxwellians().is_empty();
    if ui
        .checkbox(&mut is_formula, "f as a formula in x and v")
        .on_hover_text("Linear theory then no longer applies.")
        .changed()
    {
        let term = |part: &Maxwellian| {
            let [height, drift, spread] =
                [part.at(species.mass, part.drift), part.drift, 2.0 * part.temperature / species.mass]
                    .map(|value| rounded(value, 6));
            format!("{height}*exp(-(v - {drift})^2/{spread})").replace("- -", "+ ").replace("(v - 0)", "v")
        };
        let written = Formula::parse(
            &species.maxwellians().iter().map(term).collect::<Vec<_>>().join(" + "),
            &["x", "v"],
        );
        species.v_max = is_formula.then(|| species.v_max());
        species.profile = written.map_or(Profile::Maxwellians(vec![UNIT_MAXWELLIAN]), Profile::Formula);
    }
    match &mut species.profile {
        Profile::Formula(formula) => {
            if let Some(new) =
                parsed(ui, messages, "distribution", formula.text(), "exp(-v^2/2)/sqrt(2*pi)", |text| {
                    fields::formula(text, &["x", "v"])
                })
            {
                *formula = new;
            }
        }
        Profile::Maxwellians(parts) => {
            entries(ui, "Maxwellian", parts, 1, Maxwellian { density: 0.1, ..UNIT_MAXWELLIAN }, |ui, part| {
                row(ui, "density", "In units of n₀.", |ui| number(ui, messages, &mut part.density));
                row(ui, "drift speed", "In electron thermal speeds.", |ui| {
                    number(ui, messages, &mut part.drift)
                });
                row(ui, "temperature", "In units of Tₑ. The velocity mesh follows it.", |ui| {
                    number(ui, messages, &mut part.temperature)
                });
            })
        }
    }
}

fn ripple(ui: &mut Ui, messages: &mut Vec<Message>, species: &mut Species) {
    ui.separator();
    let fresh = Mode { n: species.modes.len() + 1, amplitude: 0.01, phase: 0.0 };
    entries(ui, "ripple", &mut species.modes, 0, fresh, |ui, mode| {
        row(ui, "mode", "How many wavelengths fit in the box.", |ui| count(ui, messages, &mut mode.n));
        row(ui, "size", "Its share of the density.", |ui| number(ui, messages, &mut mode.amplitude));
        row(ui, "phase", "In radians.", |ui| number(ui, messages, &mut mode.phase));
    });
    form(ui, "noise", |ui| {
        let mut noise = species.noise.unwrap_or(Noise { field: 1e-4, modes: 8, seed: 1 });
        let (mut field, mut seed) = (species.noise.map(|noise| noise.field), noise.seed as usize);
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
