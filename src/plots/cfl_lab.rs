//! The panels about the time step.

use super::{Panel, Scene};
use crate::{
    numerics::{max_abs, rounded},
    physics::theory::cfl::{self, explicit_region},
    plots::figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, Unit, heights},
    runs::sweep::{Metric, Trial},
};

impl Scene<'_> {
    pub(super) fn stability(&self) -> Chart {
        let title = Panel::Stability.label(None);
        let Some((setup, spectrum)) =
            self.preview.and_then(|preview| Some((&preview.setup, preview.spectrum.as_ref()?)))
        else {
            return Chart::absent(title, "Finding the operator's eigenvalues…");
        };
        let (cfl, is_explicit) = (setup.nominal_cfl(), setup.scheme.is_explicit());
        let (unstable, stable): (Vec<_>, Vec<_>) =
            spectrum.eigenvalues.iter().map(|z| z * cfl).partition(|z| is_explicit && cfl::is_amplified(*z));
        let reach = 1.12 * max_abs(spectrum.eigenvalues.iter().map(|z| z.norm() * cfl)).max(2.3);
        let region: Vec<[f64; 2]> = if is_explicit {
            explicit_region().iter().map(|z| [z.re, z.im]).collect()
        } else {
            [[0.0, -9.0], [0.0, 9.0], [-9.0, 9.0], [-9.0, -9.0]]
                .iter()
                .map(|corner| corner.map(|side| side * reach))
                .collect()
        };
        let dots = |name, colour, zs: &[num_complex::Complex64]| {
            Curve::new(name, colour, zs.iter().map(|z| [z.re, z.im])).with(Pen::Dots)
        };
        let mut curves = vec![
            Curve::new("stable", Colour::Good, region).with(Pen::Area),
            dots("eigenvalues", Colour::Accent, &stable),
        ];
        curves.extend((!unstable.is_empty()).then(|| dots("growing", Colour::Danger, &unstable)));
        let x = Scale::new(AxisKey("λ", 0), "Re λΔt", Unit::NONE, [-reach, 0.25 * reach]);
        let y = Scale::new(AxisKey("λ", 1), "Im λΔt", Unit::NONE, [-0.85 * reach, 0.85 * reach]);
        let limit = if is_explicit {
            format!("predicted limit {}", rounded(spectrum.explicit_limit(), 3))
        } else {
            "no limit".into()
        };
        let note = (
            format!("CFL {}, {limit}", rounded(cfl, 3)),
            if unstable.is_empty() { Colour::Ink } else { Colour::Danger },
        );
        Chart { notes: vec![note], ..Chart::new(title, x, y, curves) }
    }

    pub(super) fn sweep(&self, metric: Metric) -> Chart {
        let title = Panel::Sweep(metric).label(None);
        let Some(sweep) = self.sweep else {
            return Chart::absent(title, "Press Sweep CFL to run both schemes over a range of CFL numbers.");
        };
        let mut curves = Vec::new();
        for (index, (name, trials)) in
            [("explicit", &sweep.explicit), ("implicit", &sweep.implicit)].into_iter().enumerate()
        {
            let points: Vec<_> = trials
                .iter()
                .filter_map(|trial| Some([trial.cfl.log10(), trial.value(metric)?.log10()]))
                .collect();
            curves.extend([
                Curve::new(name, Colour::Run(index), points.clone()),
                Curve::new("", Colour::Run(index), points).with(Pen::Dots),
            ]);
        }
        let (quantity, unit, floor) = match metric {
            Metric::Error => ("error in √W", Unit::NONE, None),
            Metric::EnergyDrift => ("relative error", Unit::NONE, Some(-11.0)),
            Metric::Cost => ("run time", Unit { name: "s", factor: 1.0 }, None),
        };
        let y = Scale::decades(
            AxisKey("sweep", metric as usize),
            quantity,
            unit,
            heights(&curves).chain(floor),
            16.0,
        );
        let x =
            Scale { is_log: true, ..Scale::new(AxisKey("CFL", 0), "CFL number", Unit::NONE, [-1.7, 2.7]) };
        let mut chart = Chart::new(title, x, y, curves);
        let failed: Vec<f64> = sweep
            .explicit
            .iter()
            .filter(|trial| trial.outcome.is_none())
            .map(|trial: &Trial| trial.cfl.log10())
            .collect();
        if let Some(first) = failed.first() {
            chart.marks.push(Mark::Span(
                [*first, sweep.long_step_cfl.log10().max(*first)],
                "explicit blows up".into(),
                Colour::Danger,
            ));
        }
        chart.marks.push(Mark::Span([sweep.long_step_cfl.log10(), 3.0], "ωₚₑΔt > 1".into(), Colour::Warning));
        chart
    }
}
