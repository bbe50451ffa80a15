//! The field's Fourier transform in x and t, under the branches of the dispersion relation.

use crate::{
    numerics::rounded,
    physics::{model::Offer, theory::Root},
    plots::{
        Kind, Need, Panel, Run, Scene,
        figure::{AxisKey, Chart, Colour, Curve, GAP, Pen, Scale},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "omega-k",
    label: "ω-k diagram",
    description: "The field's amplitude against wave number and frequency, under the branches of theory.",
    needs: &[Need::WaveSamples, Need::Frequencies, Need::Preview],
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

/// A larger step in ω between neighbouring wave numbers, in ωₚₑ, is a change to another root.
const LARGEST_STEP: f64 = 0.25;

/// Langmuir waves that last long enough to be seen stay under this many plasma frequencies.
const FASTEST_WAVES: f64 = 2.0;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let Some((picture, limits)) = run.frame.waves.clone() else {
        return Chart::absent(panel.label(None), "Frequencies need time to show. Let the run play on.");
    };
    let units = scene.units(run);
    let [k_range, omega_range] = picture.ranges;
    let x = Scale::new(AxisKey("ω-k", 0), "k", units.wave_number, k_range).within(k_range);
    let y = Scale::new(AxisKey("ω-k", 1), "ω", units.frequency, omega_range).within(omega_range);
    let colour_bar =
        Scale { is_log: true, ..Scale::new(AxisKey::default(), "|E(k, ω)|", units.field, limits) };
    let mut chart = Chart::new(panel.label(None), x, y, Vec::new());
    chart.heatmap = Some((picture, colour_bar));
    if run.frame.folding_frequency < FASTEST_WAVES * run.setup().species.plasma_frequency() {
        let folding = rounded(run.frame.folding_frequency * units.frequency.factor, 3);
        let note = format!("Too few samples: waves above ω = {folding} appear as slower ones.");
        chart.note(note, Colour::Warning);
    }
    if scene.view.theory
        && let Some(preview) = scene.preview
        && *preview.setup.species == *run.setup().species
        && let Ok(branches) = &preview.branches
    {
        for roots in
            [&branches.electron_right, &branches.electron_left, &branches.ion_right, &branches.ion_left]
        {
            let name = if chart.curves.is_empty() { "theory" } else { "" };
            chart.curves.push(Curve::new(name, Colour::Mode(0), frequencies(roots)).with(Pen::Dashed));
        }
    }
    chart
}

/// A branch's ω against k, broken where another root takes over as the least damped.
fn frequencies(roots: &[Option<Root>]) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for root in roots {
        let point = root.map_or(GAP, |root| [root.k, root.omega]);
        if points.last().is_some_and(|last| (last[1] - point[1]).abs() > LARGEST_STEP) {
            points.push(GAP);
        }
        points.push(point);
    }
    points
}
