//! The panels along x and v: phase space, its marginals and the field.

use num_complex::Complex64;

use super::{
    Panel, Run, Scene,
    frame::{DENSITY, FIELD, SpeciesFrame},
    view::{X, velocity},
};
use crate::{
    numerics::{max_abs, midpoints, rounded},
    physics::diagnostics::tracers::Tracer,
    plots::figure::{AxisKey, Chart, Colour, Curve, Mark, Pen, Scale, heights, round_up},
    setup::Shown,
};

/// More cell edges than this would hide the picture.
const MOST_CELL_EDGES: usize = 160;
const GAP: [f64; 2] = [f64::NAN; 2];

impl Scene<'_> {
    fn x_scale(&self, run: &Run) -> Scale {
        let (whole, quantity) =
            ([0.0, run.setup().length], if run.frame.frame_speed == 0.0 { "x" } else { "x − vₚₕt" });
        Scale::new(X, quantity, self.units(run).length, whole).within(whole)
    }

    fn v_scale(&self, run: &Run, species: usize) -> Scale {
        let range = self.view.v_range(run.setup(), species);
        Scale::new(velocity(species), "v", self.units(run).speed, range)
            .within(run.setup().species[species].v_axis().range())
    }

    /// The phase speed of the leading wave; both ways round if it is a standing wave.
    fn phase_speeds(&self, run: &Run) -> Vec<(f64, String)> {
        let lead = run.prediction.lead(run.setup()).filter(|_| self.view.theory);
        let both = |speed: f64| {
            [(speed, "ω/k".into())]
                .into_iter()
                .chain(run.prediction.is_mirrored.then(|| (-speed, "−ω/k".into())).filter(|_| speed != 0.0))
        };
        lead.into_iter().flat_map(|(_, root)| both(root.phase_speed())).collect()
    }

    pub(super) fn phase_space(&self, run: &Run, place: usize, species: usize) -> Chart {
        let (setup, frame) = (run.setup(), &run.frame.species[species]);
        let name = &setup.species[species].name;
        let mut chart = Chart::new(name, self.x_scale(run), self.v_scale(run, species), Vec::new());
        if let Some((_, label, colour)) = self.compared().nth(place).filter(|_| self.is_comparing()) {
            (chart.title, chart.title_colour) = (format!("{name}: {label}"), colour);
        }
        let shown = self.view.quantity(setup, species);
        chart.heatmap = frame.phase_space.clone().map(|(picture, limits)| {
            let quantity = if shown == Shown::Perturbation { "f − ⟨f⟩" } else { "f" };
            let scale = Scale::new(
                self.view.colour_key(setup, species),
                quantity,
                self.units(run).distribution,
                limits,
            );
            (picture, Scale { is_log: shown == Shown::Logarithm, ..scale })
        });
        chart.marks =
            self.phase_speeds(run).into_iter().map(|(speed, label)| Mark::AtY(speed, label)).collect();
        chart.curves.extend(self.view.cells.then(|| self.cell_edges(run, species)));
        chart.curves.extend(self.view.wave_frame.then(|| separatrix(run, species)).flatten());
        for tracer in run.frame.tracers.iter().filter(|tracer| tracer.start.species == species) {
            chart.curves.extend(trail(run, tracer));
        }
        if !self.is_comparing() {
            chart.has_gutter = true;
            chart.side = Some(Box::new(self.side_average(run, species, &chart)));
        }
        chart
    }

    fn cell_edges(&self, run: &Run, species: usize) -> Curve {
        let setup = run.setup();
        let (xs, vs) = (self.view.x_range(setup), self.view.v_range(setup, species));
        let edges = |origin: f64, width: f64, [low, high]: [f64; 2]| {
            let indices = ((low - origin) / width).ceil() as i64..((high - origin) / width).ceil() as i64;
            let is_legible = indices.end - indices.start <= MOST_CELL_EDGES as i64;
            indices.take_while(move |_| is_legible).map(move |index| origin + index as f64 * width)
        };
        let v = setup.species[species].v_axis();
        let upright = edges(-run.frame.frame_speed * run.time(), setup.x_axis().cell_width(), xs)
            .map(|x| [[x, vs[0]], [x, vs[1]], GAP]);
        let level = edges(v.start, v.cell_width(), vs).map(|v| [[xs[0], v], [xs[1], v], GAP]);
        Curve::new("", Colour::Muted, upright.chain(level).flatten()).with(Pen::Faint)
    }

    /// ⟨f⟩ on a linear scale, or a logarithmic one beside log f.
    fn average_curves(&self, run: &Run, species: usize) -> (Scale, Vec<Curve>) {
        let mut curves = vec![
            Curve::new("t = 0", Colour::Muted, run.frame.species[species].initial.clone()).with(Pen::Dashed),
        ];
        curves.extend(self.species_curves(run, species, "now", |frame| &frame.average));
        let (key, unit) = (AxisKey("⟨f⟩", species), self.units(run).distribution);
        if self.view.quantity(run.setup(), species) != Shown::Logarithm {
            let top = self.view.limit(key, max_abs(heights(&curves)));
            return (Scale::new(key, "⟨f⟩", unit, [0.0, 1.08 * top]), curves);
        }
        curves.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point[1] = point[1].log10());
        (Scale::decades(AxisKey("log ⟨f⟩", species), "⟨f⟩", unit, heights(&curves), 8.0), curves)
    }

    /// One curve for each run that has the species.
    fn species_curves(
        &self,
        run: &Run,
        species: usize,
        name: &str,
        points: fn(&SpeciesFrame) -> &Vec<[f64; 2]>,
    ) -> Vec<Curve> {
        if !self.is_comparing() {
            return vec![Curve::new(
                name,
                Colour::Species(species),
                points(&run.frame.species[species]).clone(),
            )];
        }
        self.compared()
            .filter_map(|(run, label, colour)| {
                Some(Curve::new(label, colour, points(run.frame.species.get(species)?).clone()))
            })
            .collect()
    }

    fn side_average(&self, run: &Run, species: usize, beside: &Chart) -> Chart {
        let (scale, mut curves) = self.average_curves(run, species);
        curves.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point.reverse());
        let marks =
            self.phase_speeds(run).into_iter().map(|(speed, _)| Mark::AtY(speed, String::new())).collect();
        Chart { marks, ..Chart::new("", scale, beside.y.clone(), curves) }
    }

    fn against_v(&self, run: &Run, panel: Panel, scale: Scale, curves: Vec<Curve>) -> Chart {
        let marks =
            self.phase_speeds(run).into_iter().map(|(speed, label)| Mark::AtX(speed, label)).collect();
        Chart {
            marks,
            ..Chart::new(
                panel.label(Some(run.setup())),
                self.v_scale(run, panel.species().unwrap_or(0)),
                scale,
                curves,
            )
        }
    }

    pub(super) fn average(&self, run: &Run, species: usize) -> Chart {
        let (scale, curves) = self.average_curves(run, species);
        self.against_v(run, Panel::Average(species), scale, curves)
    }

    pub(super) fn transfer(&self, run: &Run, species: usize) -> Chart {
        let curves = self.species_curves(run, species, "", |frame| &frame.transfer);
        let (key, units) = (AxisKey("transfer", species), self.units(run));
        let limit = self.view.limit(key, max_abs(heights(&curves)));
        let points = &run.frame.species[species].transfer;
        let area: f64 = points.iter().map(|point| point[1] * (points[1][0] - points[0][0])).sum();
        let start = run.history.rows().first().unwrap_or(&run.frame.record);
        let gained = run.frame.record.species[species].kinetic_energy - start.species[species].kinetic_energy;
        let [area, gained] = [area, gained].map(|energy| rounded(energy * units.energy.factor, 3));
        let notes = vec![
            (format!("area in view {area}"), Colour::Muted),
            (format!("kinetic energy gained {gained}"), Colour::Muted),
        ];
        let scale = Scale::new(key, "∫C dt", units.energy_per_speed, [-limit, limit]);
        Chart { notes, ..self.against_v(run, Panel::Transfer(species), scale, curves) }
    }

    pub(super) fn field(&self, run: &Run) -> Chart {
        let (units, frame, fading) = (self.units(run), &run.frame, fading(run));
        let symmetric = |key, quantity, unit, curves: &[Curve]| {
            let now = max_abs(heights(curves)).max(1e-12);
            let limit = 1.08 * (fading * self.view.limit(key, now)).max(round_up(now));
            Scale::new(key, quantity, unit, [-limit, limit])
        };
        if self.is_comparing() {
            let curves: Vec<_> = self
                .compared()
                .map(|(run, label, colour)| Curve::new(label, colour, run.frame.field.clone()))
                .collect();
            return Chart::new(
                "Field",
                self.x_scale(run),
                symmetric(FIELD, "E", units.field, &curves),
                curves,
            );
        }
        let density = |(index, species): (usize, &SpeciesFrame)| {
            let name = format!("δn {}", run.setup().species[index].name);
            Curve { on_right: true, ..Curve::new(name, Colour::Species(index), species.density.clone()) }
        };
        let mut curves = vec![Curve::new("E", Colour::Ink, frame.field.clone())];
        curves.extend(frame.species.iter().enumerate().map(density));
        let (left, right) = (
            symmetric(FIELD, "E", units.field, &curves[..1]),
            symmetric(DENSITY, "δn", units.density, &curves[1..]),
        );
        let has_gutter = self.view.shown_panels().iter().any(|panel| matches!(panel, Panel::PhaseSpace(_)));
        Chart { right: Some(right), has_gutter, ..Chart::new("Field", self.x_scale(run), left, curves) }
    }
}

/// The whole decades by which the field has lately fallen from its peak, as a factor. The field's
/// axes follow in such steps, so that a damped wave is seen to shrink and yet stays visible.
fn fading(run: &Run) -> f64 {
    const LATELY: f64 = 7.0;
    let most_since =
        |time: f64| max_abs(run.history.between([time, run.time()]).iter().map(|row| row.field_energy));
    let decades = (0.5 * (most_since(0.0) / most_since(run.time() - LATELY)).log10()).floor();
    if decades.is_finite() { 10f64.powf(-decades) } else { 1.0 }
}

/// The trail and the head of a tracer.
fn trail(run: &Run, tracer: &Tracer) -> [Curve; 2] {
    let length = run.setup().length;
    let (mut points, mut last_lap) = (Vec::new(), None);
    for [time, x, v] in &tracer.trail {
        let x = x - run.frame.frame_speed * time;
        let lap = (x / length).floor();
        points.extend(last_lap.replace(lap).is_some_and(|last| last != lap).then_some(GAP));
        points.push([x - lap * length, *v]);
    }
    [
        Curve::new("", Colour::Good, points.last().copied()).with(Pen::Dots),
        Curve::new("", Colour::Good, points),
    ]
}

/// The edge of the trapped region, (v − ω/k)² = 2(q/m)(φ_edge − φ), in the leading wave alone.
fn separatrix(run: &Run, species: usize) -> Option<Curve> {
    let (setup, now) = (run.setup(), &run.frame.record);
    let (index, root) = run.prediction.lead(setup)?;
    let mut wave = now.modes[index].complex();
    let earlier = run.history.between([0.0, now.time - 0.5 * now.dt]).last();
    let earlier = earlier.filter(|earlier| run.prediction.is_mirrored && earlier.time < now.time);
    if let Some(earlier) = earlier {
        // A standing wave is two; two times tell apart the one that moves right.
        let turn = Complex64::cis(root.omega * (now.time - earlier.time));
        let previous = earlier.modes[index].complex() * (root.gamma * (now.time - earlier.time)).exp();
        if turn.im.abs() > 1e-6 {
            wave = (previous - wave * turn.conj()) / (turn - turn.conj());
        }
    } else if run.prediction.is_mirrored {
        // At the start they are equal halves.
        wave *= 0.5;
    }
    let own = &setup.species[species];
    let half_width = |x: f64| {
        let energy = own.charge / own.mass * 2.0 * Complex64::I * wave / root.k
            * Complex64::cis(root.k * (x + root.phase_speed() * now.time));
        (2.0 * (energy.norm() - energy.re)).max(0.0).sqrt()
    };
    let branch = |side: f64| {
        midpoints([0.0, setup.length], 1200).map(move |x| [x, root.phase_speed() + side * half_width(x)])
    };
    Some(Curve::new("", Colour::Accent, branch(1.0).chain([GAP]).chain(branch(-1.0))))
}
