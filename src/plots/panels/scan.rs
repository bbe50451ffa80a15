//! A scan's measured rates and frequencies, as dots on theory's curve.

use num_complex::Complex64;

use crate::{
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, GAP, Pen, Scale, Unit, heights, padded},
        linear::MOST_CURVES,
    },
};

pub const FREQUENCY: Panel = Panel::new(&Kind {
    key: "scan-frequency",
    label: "Scanned frequencies",
    description: "The ω fitted to each run of a scan, on theory's curve.",
    needs: &[Need::Scan],
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

pub const RATE: Panel = Panel::new(&Kind {
    key: "scan-rate",
    label: "Scanned rates",
    description: "The γ fitted to each run of a scan, on theory's curve.",
    needs: &[Need::Scan],
    asks: &[Offer::Modes],
    ..Kind::USUAL
});

const DOT_SIZE: f32 = 1.4;

pub fn chart(scene: &Scene, panel: Panel) -> Chart {
    let is_rate = panel == RATE;
    let part = |frequency: Complex64| if is_rate { frequency.im } else { frequency.re };
    let title = panel.label(None);
    let Some(scan) = scene.scan else {
        return Chart::absent(title, "Choose what to vary under Tools, Scan, and press Run scan.");
    };
    let setup = &scan.plan.setup;
    let is_fitted = |n: &usize| {
        scan.points.is_empty() || scan.points.iter().flat_map(|point| &point.modes).any(|mode| mode.n == *n)
    };
    let mut curves = Vec::new();
    for (index, n) in setup.modes.iter().enumerate().filter(|(_, n)| is_fitted(n)).take(MOST_CURVES) {
        let predicted = scan.theory.iter().map(|point| match point.roots.get(index) {
            Some(Some(root)) => [point.value, part(root.complex())],
            _ => GAP,
        });
        curves.push(
            Curve::new(if curves.is_empty() { "theory" } else { "" }, Colour::Ink, predicted)
                .with(Pen::Dashed),
        );
        let mut dots = Vec::new();
        let mut bars = Vec::new();
        for point in &scan.points {
            if let Some(Ok(fit)) = point.modes.iter().find(|mode| mode.n == *n).map(|mode| &mode.fit) {
                let found = part(fit.lead.frequency());
                dots.push([point.value, found]);
                bars.extend([
                    [point.value, found - fit.uncertainty],
                    [point.value, found + fit.uncertainty],
                    GAP,
                ]);
            }
        }
        if !dots.is_empty() {
            curves.push(Curve::new("", Colour::Mode(index), bars));
            curves.push(Curve::new(format!("fit, n = {n}"), Colour::Mode(index), dots).dots(DOT_SIZE));
        }
    }
    let quantity = scan.plan.knob().map_or(&*scan.plan.key, |knob| knob.appearance(setup).label);
    let x = Scale::new(AxisKey("scan", 2), quantity, Unit::NONE, padded(scan.plan.values.iter().copied()));
    let unit = scene.units_of(setup).frequency;
    let symbol = if is_rate { "γ" } else { "ω" };
    let y = Scale::new(AxisKey("scan", is_rate.into()), symbol, unit, padded(heights(&curves)));
    let mut chart = Chart::new(title, x, y, curves);
    let silent = scan.points.iter().filter(|point| point.modes.iter().all(|mode| mode.fit.is_err())).count();
    if silent > 0 {
        chart.note(format!("{silent} of the runs gave no fit."), Colour::Muted);
    }
    if scan.theory.windows(2).any(|pair| pair[0].value == pair[1].value) {
        chart.note("Theory's curve breaks where another wave takes over.", Colour::Muted);
    }
    chart
}
