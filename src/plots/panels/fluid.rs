//! The potential, and each species' flow speed and temperature, against x.

use crate::plots::{
    Kind, Need, Panel, Place, Run, Scene, Subject, axis_keys,
    figure::{AxisKey, Chart, Colour, Scale, Unit},
    frame::{SpeciesFrame, departures},
};

pub const POTENTIAL: Panel = Panel::new(&Kind {
    key: "potential",
    label: "Potential",
    description: "The electrostatic potential against x.",
    needs: &[Need::Potential],
    place: Place::UnderPhaseSpace,
    ..Kind::USUAL
});

pub const FLOW: Panel = Panel::new(&Kind {
    key: "flow",
    label: "Flow speed",
    description: "The mean velocity of one species against x.",
    subject: Subject::Species,
    needs: &[Need::Fluid],
    ..Kind::USUAL
});

pub const TEMPERATURE: Panel = Panel::new(&Kind {
    key: "temperature",
    label: "Temperature",
    description: "The temperature of one species against x, from the spread of its velocities.",
    subject: Subject::Species,
    needs: &[Need::Fluid],
    ..Kind::USUAL
});

/// The axis spans at least this share of the mean, so that its labels can tell its ends apart.
const LEAST_SPAN: f64 = 1e-5;

pub fn potential(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let curves = scene.curves(Colour::Ink, |run| Some(run.frame.potential.clone()));
    let limit = scene.reach(axis_keys::POTENTIAL, &curves, 0.0, 0.0);
    let y = Scale::new(axis_keys::POTENTIAL, "φ", scene.units(run).potential, [-limit, limit]);
    scene.against_x(run, panel, y, curves)
}

pub fn flow(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    moment(scene, run, panel, ("u", scene.units(run).speed), |frame| &frame.flow)
}

pub fn temperature(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    moment(scene, run, panel, ("T", scene.units(run).temperature), |frame| &frame.temperature)
}

/// The axis is centred on the mean, so that a small wave shows on a large drift or temperature.
fn moment(
    scene: &Scene,
    run: &Run,
    panel: Panel,
    (name, unit): (&'static str, Unit),
    points: fn(&SpeciesFrame) -> &[[f64; 2]],
) -> Chart {
    let species = panel.index;
    let own = points(&run.frame.species[species]);
    let Some(mean) = own.first().zip(departures(own).next()).map(|(first, departure)| first[1] - departure)
    else {
        return Chart::absent(panel.label(Some(run.setup())), "Sampling…");
    };
    let curves = scene.species_curves(species, points);
    let key = AxisKey(name, species);
    let reach = scene.reach(key, &curves, mean, LEAST_SPAN);
    scene.against_x(run, panel, Scale::new(key, name, unit, [mean - reach, mean + reach]), curves)
}
