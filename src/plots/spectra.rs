//! The panels along wave number.

use super::{Panel, Run, Scene, units::Units};
use crate::{
    numerics::extent,
    physics::theory::Root,
    plots::figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights, padded},
};

const K: AxisKey = AxisKey("k", 0);
const SPECTRUM_DEPTH: f64 = 10.0;
/// With this few modes, each gets a dot.
const SPARSE: usize = 32;

impl Scene<'_> {
    pub(super) fn spectrum(&self, run: &Run) -> Chart {
        let points = |run: &Run| -> Vec<[f64; 2]> {
            run.frame
                .spectrum
                .iter()
                .zip(1..)
                .map(|(level, n)| [run.setup().wave_number(n), *level])
                .collect()
        };
        let mut curves = Vec::new();
        for (run, label, colour) in self.compared() {
            let (label, colour) =
                if self.is_comparing() { (label, colour) } else { (String::new(), Colour::Accent) };
            curves.push(Curve::new(label, colour, points(run)));
            curves.extend(
                (run.frame.spectrum.len() <= SPARSE)
                    .then(|| Curve::new("", colour, points(run)).with(Pen::Dots)),
            );
        }
        // No mode can hold more than all of the field's energy, so this top is steady.
        let most_energy =
            extent(run.history.between([0.0, run.time()]).iter().map(|row| row.field_energy))[1];
        let top = (most_energy / run.setup().length).max(1e-24).sqrt().log10();
        let units = self.units(run);
        let y = Scale::decades(
            AxisKey("spectrum", 0),
            "|Eₖ|",
            units.field,
            heights(&curves).chain([top, -99.0]),
            SPECTRUM_DEPTH,
        );
        let whole = [0.0, run.setup().wave_number(run.frame.spectrum.len() + 1)];
        let mut chart = Chart::new(
            Panel::Spectrum.label(None),
            Scale::new(K, "k", units.wave_number, whole).within(whole),
            y,
            curves,
        );
        let bands = run.prediction.unstable.iter().filter(|_| self.view.theory);
        chart.marks.extend(bands.map(|band| Mark::Span(*band, "unstable".into(), Colour::Danger)));
        chart
    }

    pub(super) fn waves(&self, run: &Run) -> Chart {
        let Some((picture, limits)) = run.frame.waves.clone() else {
            return Chart::absent(
                Panel::Waves.label(None),
                "Frequencies need time to show. Let the run play on.",
            );
        };
        let (units, [ks, omegas]) = (self.units(run), picture.ranges);
        let x = Scale::new(AxisKey("ω-k", 0), "k", units.wave_number, ks).within(ks);
        let y = Scale::new(AxisKey("ω-k", 1), "ω", units.frequency, omegas).within(omegas);
        let preview =
            self.preview.filter(|preview| self.view.theory && preview.setup.species == run.setup().species);
        let branches =
            preview.and_then(|preview| preview.branches.as_ref().ok()).into_iter().flatten().enumerate();
        let curves = branches.map(|(index, roots)| {
            Curve::new(
                if index == 0 { "theory" } else { "" },
                Colour::Mode(0),
                along_k(roots, |root| root.omega),
            )
            .with(Pen::Dashed)
        });
        let colours =
            Scale { is_log: true, ..Scale::new(AxisKey::default(), "|E(k, ω)|", units.field, limits) };
        Chart {
            heatmap: Some((picture, colours)),
            ..Chart::new(Panel::Waves.label(None), x, y, curves.collect())
        }
    }

    pub(super) fn growth_rate(&self) -> Chart {
        let title = Panel::GrowthRate.label(None);
        let (preview, branches) = match self.preview.map(|preview| (preview, &preview.branches)) {
            Some((preview, Ok(branches))) => (preview, branches),
            Some((_, Err(reason))) => return Chart::absent(title, reason),
            None => return Chart::absent(title, "Solving the dispersion relation…"),
        };
        let mut curves = Vec::new();
        for (index, name) in ["electron waves", "ion waves"].into_iter().enumerate() {
            let either_way = branches[2 * index].iter().zip(&branches[2 * index + 1]);
            let roots: Vec<_> = either_way
                .map(|(right, left)| {
                    right.iter().chain(left).copied().max_by(|a, b| a.gamma.total_cmp(&b.gamma))
                })
                .collect();
            let points = roots.iter().flatten().map(|root| [root.k, root.gamma]);
            curves.extend(
                roots.iter().any(Option::is_some).then(|| Curve::new(name, Colour::Species(index), points)),
            );
        }
        // A current is about the ion waves, which the electron waves' strong damping would dwarf.
        let first = if preview.setup.starts_with_current() { curves.len().saturating_sub(1) } else { 0 };
        let [lowest, highest] =
            [extent(heights(&curves[first..]))[0], extent(heights(&curves).chain([0.0]))[1]];
        let range =
            padded([lowest.clamp(if highest > 0.01 { -1.5 * highest } else { f64::MIN }, 0.0), highest]);
        curves.push(Curve::new("", Colour::Muted, [[0.0, 0.0], [preview.k_max, 0.0]]).with(Pen::Faint));
        for (index, root) in preview.modes.iter().enumerate() {
            curves.extend(
                root.map(|root| Curve::new("", Colour::Mode(index), [[root.k, root.gamma]]).with(Pen::Dots)),
            );
        }
        let units = Units::of(&preview.setup, self.view.si);
        let x = Scale::new(AxisKey("γ-k", 0), "k", units.wave_number, [0.0, preview.k_max]);
        Chart::new(title, x, Scale::new(AxisKey("γ-k", 1), "γ", units.frequency, range), curves)
    }
}

/// A branch's line, broken where another root takes over as the least damped.
fn along_k(roots: &[Option<Root>], value: impl Fn(&Root) -> f64) -> Vec<[f64; 2]> {
    const JUMP: f64 = 0.25;
    let mut points: Vec<[f64; 2]> = Vec::new();
    for point in roots.iter().map(|root| root.map_or([f64::NAN; 2], |root| [root.k, value(&root)])) {
        points.extend(
            points.last().is_some_and(|last| (last[1] - point[1]).abs() > JUMP).then_some([f64::NAN; 2]),
        );
        points.push(point);
    }
    points
}
