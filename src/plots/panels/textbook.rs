//! The exact frequency and rate against k, with the textbook approximations beside them.

use num_complex::Complex64;

use crate::{
    numerics::midpoints,
    physics::{
        model::Offer,
        theory::{Root, textbook::Approximation},
    },
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, GAP, Mark, Pen, Scale, heights, padded},
    },
};

pub const FREQUENCY: Panel = Panel::new(&Kind {
    key: "textbook-frequency",
    label: "Textbook frequencies",
    description: "The exact ω against k, beside Bohm and Gross's, the ion sound wave's and that of cold beams.",
    needs: &[Need::Preview],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

pub const RATE: Panel = Panel::new(&Kind {
    key: "textbook-rate",
    label: "Textbook rates",
    description: "The exact γ against k, beside the formula for weak damping and that for cold beams.",
    needs: &[Need::Preview],
    asks: &[Offer::LinearTheory],
    ..Kind::USUAL
});

const ION_WAVE: &str = "ion wave";

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let is_rate = panel == RATE;
    let part = |frequency: Complex64| if is_rate { frequency.im } else { frequency.re };
    let title = panel.label(None);
    let (preview, branches) = match scene.dispersion() {
        Ok(theory) => theory,
        Err(reason) => return Chart::absent(title, reason),
    };
    let exact = |roots: &[Option<Root>]| -> Vec<[f64; 2]> {
        roots.iter().map(|root| root.map_or(GAP, |root| [root.k, part(root.complex())])).collect()
    };
    let mut curves = vec![
        Curve::new("electron wave", Colour::Species(0), exact(&branches.electron_right)),
        Curve::new(ION_WAVE, Colour::Species(1), exact(&branches.ion_right)),
    ];
    for (index, (formula, values)) in Approximation::ALL.iter().zip(&preview.approximations).enumerate() {
        let points =
            midpoints([0.0, preview.k_max], values.len()).zip(values).map(|(k, value)| [k, part(*value)]);
        curves.push(Curve::new(formula.name(), Colour::Mode(index), points).with(Pen::Dashed));
    }
    curves.retain(|curve| curve.points.iter().any(|point| point[1].is_finite()));
    let units = scene.units_of(&preview.setup);
    let x = Scale::new(AxisKey("γ-k", 0), "k", units.wave_number, [0.0, preview.k_max]);
    let watched = preview.modes.first().copied().flatten();
    // The electrons' waves would dwarf those of the ions, if it is those that the setup is about.
    let range = match curves.iter().find(|curve| curve.name == ION_WAVE) {
        Some(ions) if watched.is_some_and(|root| !root.is_electron_wave) => {
            padded(heights(std::slice::from_ref(ions)).chain([0.0]))
        }
        _ => padded(heights(&curves).chain([0.0])),
    };
    let symbol = if is_rate { "γ" } else { "ω" };
    let y = Scale::new(AxisKey("textbook", is_rate.into()), symbol, units.frequency, range);
    let mut chart = Chart::new(title, x, y, curves);
    chart.marks.extend(watched.map(|root| Mark::AtX(root.k, "this run".into())));
    chart
}
