//! The counterpart of each figure in the paper, in its order.

use super::plan::{CFL_NUMBERS, MASS_RATIOS, Results};
use crate::{
    error::Result,
    export::{PAGE, Subject},
    figure::{Chart, Colour, Curve, Mark, Scale, Sheet, heights, padded, svg::Page},
    progress::Progress,
    scene::{EnsemblePart, Panel, Scene, View, velocity},
    setup::Shown,
};

const MOMENTS: [f64; 4] = [0.0, 130.0, 220.0, 320.0];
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
fn chart(subject: &mut Subject, panel: Panel, time: Option<f64>, title: String) -> Result<Chart> {
    subject.view.panels = vec![panel];
    subject.seek(time.unwrap_or(subject.end()), &|_| Ok(()))?;
    let mut chart = subject.picture(Page { size: [1500, 500], ..PAGE }).charts.remove(0).1;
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

fn conservation(results: &Results, runs: impl IntoIterator<Item = (String, String)>) -> Result<Vec<Chart>> {
    runs.into_iter()
        .map(|(name, title)| chart(&mut results.run(&name)?, Panel::Conservation, None, title))
        .collect()
}

fn landau(results: &Results) -> Result<Vec<Figure>> {
    let both_masses = |kind: &str, scheme: &str| {
        MASS_RATIOS.map(|mass| (format!("landau-{mass}-{kind}"), format!("{scheme}, mass ratio {mass}")))
    };
    let fine = [both_masses("explicit", "Scheme-1"), both_masses("cfl-5", "Scheme-2")].concat();
    let mut figures = vec![
        figure(
            "conservation",
            "Landau damping: conservation on 100 × 200 cells",
            2,
            conservation(results, fine)?,
        ),
        figure(
            "conservation-coarse",
            "Landau damping: conservation on 40 × 80 cells",
            2,
            conservation(results, both_masses("coarse", "Scheme-2"))?,
        ),
    ];
    for (mass, cfl) in [(25, 5)].into_iter().chain(CFL_NUMBERS.map(|(cfl, _)| (1836, cfl))) {
        let mut subject = results.run(&format!("landau-{mass}-cfl-{cfl}"))?;
        subject.view.theory = false;
        let all = chart(&mut subject, Panel::Modes, None, String::new())?;
        let alone = |curve: &Curve| {
            let curves = vec![Curve { name: String::new(), ..curve.clone() }];
            let y = Scale::decades(all.y.key, &all.y.quantity, all.y.unit, heights(&curves), 6.0);
            Chart::new(format!("Mode {}", curve.name), all.x.clone(), y, curves)
        };
        let title = format!("Log Fourier modes: Scheme-2, mass ratio {mass}, CFL {cfl}");
        figures.push(figure(
            &format!("modes-{mass}-cfl-{cfl}"),
            &title,
            2,
            all.curves.iter().map(alone).collect(),
        ));
    }
    Ok(figures)
}

fn ion_acoustic(results: &Results) -> Result<Vec<Figure>> {
    let schemes = [("explicit", "Scheme-1"), ("implicit", "Scheme-2, Gauss-Seidel")]
        .map(|(run, title)| (format!("ion-acoustic-{run}"), title.into()));
    let stable =
        chart(&mut results.run("ion-acoustic-stable")?, Panel::Resistivity, None, "Drift 0.17".into())?;
    let mut unstable =
        chart(&mut results.run("ion-acoustic-explicit")?, Panel::Resistivity, None, "Drift 1.7".into())?;
    unstable.curves[0].name = "run 1".into();
    for (index, number) in [8, 98].into_iter().enumerate() {
        let points = results
            .ensemble
            .times
            .iter()
            .zip(results.ensemble.members.get(&number).into_iter().flat_map(|values| values.iter()));
        unstable.curves.push(Curve::new(
            format!("run {number}"),
            Colour::Run(index + 1),
            points.map(|(time, value)| [*time, *value]),
        ));
    }
    unstable.y.range = padded(heights(&unstable.curves).flat_map(|value| [value, 1.15 * value]));
    Ok(vec![
        figure(
            "conservation-ion-acoustic",
            "Ion-acoustic instability: conservation",
            2,
            conservation(results, schemes)?,
        ),
        figure("resistivity", "Anomalous resistivity", 2, vec![stable, unstable]),
    ])
}

/// The figures of run 1 at [`MOMENTS`].
fn moments(subject: &mut Subject, progress: Progress) -> Result<Vec<Figure>> {
    let modes = chart(subject, Panel::Modes, None, "Leading modes".into())?;
    subject.view.shown = [(0, Shown::Distribution), (1, Shown::Distribution)].into();
    subject.view.zoom = [(velocity(0), [-2.0, 3.0]), (velocity(1), [-0.5, 0.7])].into();
    let panels =
        [Panel::Average(0), Panel::Average(1), Panel::PhaseSpace(0), Panel::PhaseSpace(1), Panel::Spectrum];
    let mut charts: [Vec<Chart>; 5] = Default::default();
    for (index, time) in MOMENTS.into_iter().enumerate() {
        for (panel, charts) in panels.into_iter().zip(&mut charts) {
            charts.push(chart(subject, panel, Some(time), format!("t = {time}"))?);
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
    use EnsemblePart::*;
    let view = View::default();
    let scene = Scene { ensemble: Some(&results.ensemble), ..Scene::new(&[], &view) };
    let of = |name, title, parts: &[EnsemblePart]| {
        figure(
            name,
            title,
            parts.len(),
            parts.iter().map(|part| scene.chart(Panel::Ensemble(*part), 0)).collect(),
        )
    };
    vec![
        of("ensemble", "The ensemble's resistivity", &[Members, Band]),
        of(
            "histograms",
            "Standardised resistivity against the Gaussian",
            &[Histogram(0), Histogram(1), Histogram(2)],
        ),
        of("moments", "Skewness and kurtosis of the resistivity", &[Skewness, Kurtosis]),
    ]
}
