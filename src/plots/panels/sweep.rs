//! The three results of the CFL lab's sweep, each against the CFL number.

use crate::{
    physics::model::Offer,
    plots::{
        Kind, Need, Panel, Scene,
        figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, Unit, heights},
    },
    runs::sweep::Metric,
};

pub const ERROR: Panel = Panel::new(&Kind {
    key: "sweep-error",
    label: "Error against a fine step",
    description: "How far each scheme is from a run with a fine step, at each CFL number.",
    needs: &[Need::Sweep],
    asks: &[Offer::CflLimit],
    ..Kind::USUAL
});

pub const ENERGY: Panel = Panel::new(&Kind {
    key: "sweep-energy",
    label: "Energy drift",
    description: "Each scheme's error in the total energy, at each CFL number.",
    needs: &[Need::Sweep],
    asks: &[Offer::CflLimit],
    ..Kind::USUAL
});

pub const COST: Panel = Panel::new(&Kind {
    key: "sweep-cost",
    label: "Cost",
    description: "Each scheme's run time, at each CFL number.",
    needs: &[Need::Sweep],
    asks: &[Offer::CflLimit],
    ..Kind::USUAL
});

const MOST_DECADES: f64 = 16.0;
/// The energy drift's axis always holds this log₁₀(error), so that round-off looks as small as it is.
const DRIFT_ALWAYS_SHOWN: f64 = -11.0;
const LOG_CFL_RANGE: [f64; 2] = [-1.7, 2.7];
/// A log₁₀(CFL) past the right-hand end of the axis.
const PAST_THE_AXIS: f64 = 3.0;

pub fn chart(scene: &Scene, panel: Panel, metric: Metric) -> Chart {
    let title = panel.label(None);
    let Some(sweep) = scene.sweep else {
        return Chart::absent(
            title,
            "Three methods will show here, once they have been run over a range of CFL numbers.",
        );
    };
    let mut curves = Vec::new();
    for (name, trials, colour) in [
        ("explicit", &sweep.explicit, Colour::Run(0)),
        ("implicit", &sweep.implicit, Colour::Run(1)),
        ("semi-Lagrangian", &sweep.semi_lagrangian, Colour::Run(2)),
    ] {
        let mut points = Vec::new();
        for trial in trials {
            if let Some(value) = trial.value(metric) {
                points.push([trial.cfl.log10(), value.log10()]);
            }
        }
        // The later curves have markers of their own.
        let dots = curves.is_empty().then(|| Curve::new("", colour, points.clone()).with(Pen::Dots));
        curves.push(Curve::new(name, colour, points));
        curves.extend(dots);
    }
    let mut x = Scale::new(AxisKey("CFL", 0), "CFL number", Unit::NONE, LOG_CFL_RANGE);
    x.is_log = true;
    let mut chart = Chart::new(title, x, y_scale(metric, &curves), curves);
    if matches!(metric, Metric::Error) {
        chart.marks.push(Mark::AtY(0.01f64.log10(), "1%".into()));
    }

    let long_step = sweep.long_step_cfl.log10();
    if let Some(first_failure) = sweep.explicit.iter().find(|trial| trial.outcome.is_none()) {
        let from = first_failure.cfl.log10();
        chart.marks.push(Mark::Span([from, long_step.max(from)], "explicit blows up".into(), Colour::Danger));
    }
    chart.marks.push(Mark::Span([long_step, PAST_THE_AXIS], "ωₚₑΔt > 1".into(), Colour::Warning));
    chart
}

fn y_scale(metric: Metric, curves: &[Curve]) -> Scale {
    let (quantity, unit, always_shown) = match metric {
        Metric::Error => ("error in the field", Unit::NONE, None),
        Metric::EnergyDrift => ("relative error", Unit::NONE, Some(DRIFT_ALWAYS_SHOWN)),
        Metric::Cost => ("run time", Unit { name: "s", factor: 1.0 }, None),
    };
    let levels = heights(curves).chain(always_shown);
    Scale::decades(AxisKey("sweep", metric as usize), quantity, unit, levels, MOST_DECADES)
}
