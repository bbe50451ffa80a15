//! The counterpart of each figure in the paper, in its order.

use super::{
    paper::{CFL_NUMBERS, LINEAR_TIME, MASS_RATIOS, NONLINEAR_TIME, QUASI_LINEAR_TIME},
    plan::Results,
};
use crate::{
    error::Result,
    export::{PAGE, Source},
    numerics::rounded,
    plots::{
        Panel, Scene, View,
        figure::{Chart, Colour, Curve, Mark, Scale, Sheet, heights, padded, page::Page},
        panels, velocity,
    },
    progress::Progress,
    setup::{Setup, Shown},
};

const MOMENTS: [f64; 4] = [0.0, LINEAR_TIME, QUASI_LINEAR_TIME, NONLINEAR_TIME];
/// The members that the paper draws beside run 1.
const OTHER_RUNS: [usize; 2] = [8, 98];
const WIDE: Page = Page { size: [1500, 600], dark: false };
const SQUARE: Page = Page { size: [1500, 1000], dark: false };

pub struct Figure {
    pub name: String,
    pub sheet: Sheet,
    pub page: Page,
}

fn figure(name: &str, title: &str, columns: usize, charts: Vec<Chart>) -> Figure {
    let page = if charts.len() > columns { SQUARE } else { WIDE };
    Figure { name: name.into(), sheet: Sheet::grid(title, columns, charts), page }
}

/// One panel of a run at a time, or at its end.
fn chart(source: &mut Source, panel: Panel, time: Option<f64>, title: String) -> Result<Chart> {
    source.view.panels = vec![panel];
    source.seek(time.unwrap_or(source.end()), &|_| Ok(()))?;
    let mut chart = source.picture(Page { size: [1500, 500], ..PAGE }).charts.remove(0).1;
    chart.marks.retain(|mark| !matches!(mark, Mark::Now(_)));
    Ok(Chart { title, ..chart })
}

pub fn all(results: &Results, progress: Progress) -> Result<Vec<Figure>> {
    let mut figures = landau(results)?;
    figures.extend(ion_acoustic(results)?);
    figures.extend(moments(&mut results.run("ion-acoustic-explicit")?, progress)?);
    figures.extend(ensemble(results));
    for (figure, number) in figures.iter_mut().zip(1..) {
        figure.name = format!("{number:02}-{}", figure.name);
        figure.sheet.title = format!("Figure {number}. {}", figure.sheet.title);
    }
    Ok(figures)
}

fn scheme_and_mass(setup: &Setup) -> String {
    format!("{}, mass ratio {}", setup.scheme.label(), setup.species[1].mass / setup.species[0].mass)
}

/// A panel for each of `runs`, which share a mesh.
fn conservation(results: &Results, name: &str, plasma: &str, runs: &[String]) -> Result<Figure> {
    let mut charts = Vec::new();
    let mut mesh = String::new();
    for run in runs {
        let mut source = results.run(run)?;
        let title = scheme_and_mass(source.runs[0].setup());
        mesh = source.runs[0].setup().mesh_label();
        charts.push(chart(&mut source, panels::conservation::PANEL, None, title)?);
    }
    Ok(figure(name, &format!("{plasma}: conservation on {mesh} cells"), 2, charts))
}

fn landau(results: &Results) -> Result<Vec<Figure>> {
    let both_masses = |kind: &str| MASS_RATIOS.map(|mass| format!("landau-{mass}-{kind}"));
    let fine = [both_masses("explicit"), both_masses("cfl-5")].concat();
    let mut figures = vec![
        conservation(results, "conservation", "Landau damping", &fine)?,
        conservation(results, "conservation-coarse", "Landau damping", &both_masses("coarse"))?,
    ];
    for (mass, cfl) in [(25, 5)].into_iter().chain(CFL_NUMBERS.map(|(cfl, _)| (1836, cfl))) {
        let mut source = results.run(&format!("landau-{mass}-cfl-{cfl}"))?;
        source.view.theory = false;
        let all = chart(&mut source, panels::modes::PANEL, None, String::new())?;
        let alone = |curve: &Curve| {
            let curves = vec![Curve { name: String::new(), ..curve.clone() }];
            let y = Scale::decades(all.y.key, &all.y.quantity, all.y.unit, heights(&curves), 6.0);
            Chart::new(format!("Mode {}", curve.name), all.x.clone(), y, curves)
        };
        let setup = source.runs[0].setup();
        let title = format!("Log Fourier modes: {}, {}", scheme_and_mass(setup), setup.step().label());
        figures.push(figure(
            &format!("modes-{mass}-cfl-{cfl}"),
            &title,
            2,
            all.curves.iter().map(alone).collect(),
        ));
    }
    Ok(figures)
}

fn resistivity(results: &Results, run: &str) -> Result<Chart> {
    let mut source = results.run(run)?;
    let setup = source.runs[0].setup();
    let title = format!("Drift {}, {}", setup.species[0].maxwellians[0].drift, setup.scheme.label());
    chart(&mut source, panels::resistivity::PANEL, None, title)
}

fn ion_acoustic(results: &Results) -> Result<Vec<Figure>> {
    let stable = resistivity(results, "ion-acoustic-stable")?;
    let mut unstable = resistivity(results, "ion-acoustic-explicit")?;
    unstable.curves[0].name = "run 1".into();
    let ensemble = &results.ensemble;
    for (index, number) in OTHER_RUNS.into_iter().enumerate() {
        let Some(values) = ensemble.members.get(&number) else { continue };
        unstable.curves.push(Curve::new(
            format!("run {number}, by {}", ensemble.setup.scheme.label()),
            Colour::Run(index + 1),
            ensemble.times.iter().zip(values.iter()).map(|(time, value)| [*time, *value]),
        ));
    }
    unstable.y.range = padded(heights(&unstable.curves).flat_map(|value| [value, 1.15 * value]));
    let schemes = ["ion-acoustic-explicit", "ion-acoustic-implicit"].map(String::from);
    Ok(vec![
        conservation(results, "conservation-ion-acoustic", "Ion-acoustic instability", &schemes)?,
        figure("resistivity", "Anomalous resistivity", 2, vec![stable, unstable]),
    ])
}

/// The figures of run 1 at [`MOMENTS`].
fn moments(source: &mut Source, progress: Progress) -> Result<Vec<Figure>> {
    let modes = chart(source, panels::modes::PANEL, None, "Leading modes".into())?;
    source.view.shown = [(0, Shown::Distribution), (1, Shown::Distribution)].into();
    source.view.zoom = [(velocity(0), [-2.0, 3.0]), (velocity(1), [-0.5, 0.7])].into();
    let panels = [
        panels::average::PANEL.of(0),
        panels::average::PANEL.of(1),
        panels::phase_space::PANEL.of(0),
        panels::phase_space::PANEL.of(1),
        panels::spectrum::PANEL,
    ];
    let mut charts: [Vec<Chart>; 5] = Default::default();
    for (index, time) in MOMENTS.into_iter().enumerate() {
        source.seek(time, &|_| Ok(()))?;
        let title = format!("t = {}", rounded(source.timelines[0].record().time, 3));
        for (panel, charts) in panels.into_iter().zip(&mut charts) {
            charts.push(chart(source, panel, Some(time), title.clone())?);
        }
        progress((index + 1) as f64 / MOMENTS.len() as f64)?;
    }
    let [electron_averages, ion_averages, electrons, ions, mut spectra] = charts;
    let overlaid = |charts: Vec<Chart>, title: &str| {
        let curve = |index: usize| Curve {
            name: charts[index].title.clone(),
            colour: Colour::Run(index),
            ..charts[index].curves[1].clone()
        };
        Chart { title: title.into(), curves: [0, 2, 3].map(curve).into(), ..charts[0].clone() }
    };
    let leading = figure(
        "leading-mode",
        "Run 1: the leading modes, and f averaged over x",
        2,
        vec![overlaid(electron_averages, "Electrons"), overlaid(ion_averages, "Ions"), modes],
    );
    spectra.iter_mut().for_each(|chart| chart.y.range = [-12.0, 0.0]);
    Ok(vec![
        leading,
        figure("electrons", "Run 1: electron phase space", 1, electrons[1..].to_vec()),
        figure("ions", "Run 1: ion phase space", 1, ions[1..].to_vec()),
        figure("spectra", "Run 1: the field's spectrum", 2, spectra),
    ])
}

fn ensemble(results: &Results) -> Vec<Figure> {
    use panels::ensemble::{BAND, HISTOGRAM, KURTOSIS, MEMBERS, SKEWNESS};
    let view = View::default();
    let scene = Scene { ensemble: Some(&results.ensemble), ..Scene::new(&[], &view) };
    let of = |name: &str, title: &str, parts: &[Panel]| {
        figure(name, title, parts.len(), parts.iter().map(|part| scene.chart(*part, 0)).collect())
    };
    let members = results.ensemble.members.len();
    let title = format!("The resistivity of {members} members: {}", results.ensemble.setup.numerics_label());
    vec![
        of("ensemble", title.as_str(), &[MEMBERS, BAND]),
        of(
            "histograms",
            "Standardised resistivity against the Gaussian",
            &[0, 1, 2].map(|window| HISTOGRAM.of(window)),
        ),
        of("moments", "Skewness and kurtosis of the resistivity", &[SKEWNESS, KURTOSIS]),
    ]
}
