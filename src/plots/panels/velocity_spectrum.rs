//! The Fourier transform along v of one mode of f. Its value at s = 0 is the density, which makes the field.
//! As the field dies, the ripple does not: it moves to finer scales, at s = kt.

use crate::{
    numerics::{extent, least},
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Run, Scene, Subject,
        figure::{AxisKey, Chart, Mark, Scale, heights},
    },
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "velocity-spectrum",
    label: "Velocity spectrum",
    description: "How fine the ripple in f is along v. It moves to finer scales as the field dies.",
    subject: Subject::Species,
    needs: &[Need::VelocitySpectrum],
    asks: &[Offer::Distribution],
    ..Kind::USUAL
});

const DECADES: f64 = 5.0;
/// The axis reaches this many times as far as the ripple goes in the run, and at least so many inverse thermal speeds.
const MARGIN: f64 = 1.3;
const LEAST_REACH: f64 = 6.0;
/// It reaches this share of that on the other side, where a ripple only comes from.
const BEHIND: f64 = 0.3;
/// A mark's label takes about this share of the reach.
const LABEL_SHARE: f64 = 0.25;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let species = panel.index;
    let setup = run.setup();
    let title = panel.label(Some(setup));
    let spectrum = &run.frame.species[species].spectrum;
    if spectrum.is_empty() {
        return Chart::absent(title, "Sampling…");
    }
    let n = setup.seeds().watched_mode();
    let own = &setup.species[species];
    let narrowest = least(own.beams.iter().map(|beam| beam.thermal_speed(own.mass)));
    let held = extent(spectrum.iter().map(|point| point[0]));
    let reach =
        (MARGIN * setup.wave_number(n) * setup.scheme.end_time).max(LEAST_REACH / narrowest).min(held[1]);
    let curves = scene.species_curves(species, |frame| &frame.spectrum);
    let units = scene.units(run);
    let x =
        Scale::new(AxisKey("s", species), "s, wave number in v", units.per_speed, [-BEHIND * reach, reach])
            .within(held);
    let y = Scale::decades(
        AxisKey("f(s)", species),
        &format!("|f(s)|, mode {n}"),
        units.density,
        heights(&curves),
        DECADES,
    );
    let mut chart = Chart::new(title, x, y, curves);
    let carried_to = setup.wave_number(n) * (run.time() - setup.seeds().onset(n)).max(0.0);
    // Near the start, the two labels would lie on each other.
    let label = if carried_to > LABEL_SHARE * reach { "kt" } else { "" };
    chart.marks.extend([Mark::AtX(0.0, "density".into()), Mark::AtX(carried_to, label.into())]);
    chart
}
