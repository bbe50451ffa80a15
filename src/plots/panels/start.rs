//! f(v) of the lightest species as the next run will start, and whether that is stable.

use crate::{
    numerics::{extent, greatest, max_abs, midpoints, rounded},
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights, round_up},
    },
    setup::{Maxwellian, Setup},
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "start",
    label: "f(v) at the start",
    description: "The lightest species' initial distribution, averaged over x, and the waves that grow on it.",
    needs: &[Need::Plane],
    ..Kind::USUAL
});

/// The axes of v and f. They belong to the draft, so no new run takes their zoom away.
pub const AXES: [AxisKey; 2] = [AxisKey("start v", 0), AxisKey("start f", 0)];
const POINTS: usize = 400;
/// The axes reach this many thermal speeds past each beam, and this many times as high as the peak.
const REACH: f64 = 6.0;
const HEADROOM: f64 = 1.2;

/// Where a Maxwellian can be held: at its peak, and on its side one thermal speed away.
pub fn handles(part: &Maxwellian, mass: f64) -> [[f64; 2]; 2] {
    [part.drift, part.drift + part.thermal_speed(mass)].map(|v| [v, part.at(mass, v)])
}

/// The lightest species' f(v) over a range. A formula is taken as the Maxwellians that resemble it.
pub fn profile(setup: &Setup, range: [f64; 2]) -> Vec<[f64; 2]> {
    let species = &setup.species[setup.species.lightest()];
    let beams = &species.beams;
    midpoints(range, POINTS).map(|v| [v, beams.iter().map(|part| part.at(species.mass, v)).sum()]).collect()
}

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let Some(setup) =
        scene.draft.or(scene.runs.first().map(|run| run.setup())).filter(|setup| !setup.species.is_empty())
    else {
        return Chart::absent(panel.label(None), "Starting…");
    };
    let place = setup.species.lightest();
    let species = &setup.species[place];
    let units = scene.units_of(setup);
    let beams = &species.beams;
    let reach = round_up(max_abs(
        beams.iter().map(|part| part.drift.abs() + REACH * part.thermal_speed(species.mass)),
    ));
    if !reach.is_normal() {
        return Chart::absent(panel.label(None), "This species has no particles.");
    }
    let x = Scale::new(AXES[0], "v", units.speed, [-reach, reach]);
    let range = scene.view.zoom.get(&x.key).copied().unwrap_or(x.range);
    let mut points = profile(setup, range);
    if let Some(formula) = &species.distribution {
        const X_SAMPLES: usize = 7;
        let mut evaluate = formula.evaluator();
        for [v, f] in &mut points {
            *f = midpoints([0.0, setup.length], X_SAMPLES).map(|x| evaluate(&[x, *v])).sum::<f64>()
                / X_SAMPLES as f64;
        }
    }
    let mut curves = vec![Curve::new(&species.name, Colour::Species(place), points)];
    let top = round_up(HEADROOM * greatest(heights(&curves)).max(f64::MIN_POSITIVE));
    let y = Scale::new(AXES[1], "f", units.distribution, [0.0, top]);
    for part in species.maxwellians.iter().filter(|_| species.maxwellians.len() > 1) {
        let points = midpoints(range, POINTS).map(|v| [v, part.at(species.mass, v)]);
        curves.push(Curve::new("", Colour::Muted, points).with(Pen::Faint));
    }
    let mut chart = Chart::new(panel.label(None), x, y, curves);
    if let Ok(plane) = scene.plane() {
        chart.notes.push(match extent(plane.unstable.iter().flatten().copied()) {
            [low, high] if low < high => {
                let [low, high] = [low, high].map(|k| rounded(k * units.wave_number.factor, 2));
                (format!("Unstable: waves grow from k = {low} to {high}"), Colour::Danger)
            }
            _ => ("Stable: no wave grows at any k".into(), Colour::Good),
        });
        let growing = plane.roots.iter().filter(|root| root.grows());
        chart.marks.extend(growing.map(|root| Mark::AtX(root.phase_speed(), "grows".into())));
    }
    chart.marks.extend(scene.pointed_speed.map(Mark::Now));
    chart
}
