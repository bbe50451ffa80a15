//! The distribution f(x, v) of one species as a picture, with its tracers, mesh and separatrix.

use num_complex::Complex64;

use crate::{
    numerics::midpoints,
    physics::{diagnostics::tracers::Tracer, theory::Root},
    plots::{
        Kind, Need, Panel, Place, Run, Scene, Subject,
        figure::{Chart, Colour, Curve, GAP, Mark, Pen, Scale},
    },
    setup::Shown,
};

pub const PANEL: Panel = Panel::new(&Kind {
    key: "phase-space",
    label: "Phase space",
    description: "The distribution function of one species against x and v.",
    subject: Subject::Species,
    needs: &[Need::PhaseSpacePicture],
    asks: &[],
    place: Place::AlongX,
    opens_with: |_| true,
    rank: 0,
});

/// More cell edges than this would hide the picture.
const MOST_CELL_EDGES: usize = 160;
/// The points along each half of the separatrix.
const SEPARATRIX_POINTS: usize = 1200;
/// If sin ωΔt is smaller than this, two records cannot tell a wave's direction.
const SMALLEST_PHASE_SINE: f64 = 1e-6;

pub fn chart(scene: &Scene, run: &Run, panel: Panel) -> Chart {
    let species = panel.index;
    let setup = run.setup();
    let name = &setup.species[species].name;
    let mut chart = Chart::new(name, scene.x_scale(run), scene.v_scale(run, species), Vec::new());
    if let Some((picture, limits)) = run.frame.species[species].phase_space.clone() {
        let shown = scene.view.quantity(setup, species);
        let quantity = if shown == Shown::Perturbation { "f − ⟨f⟩" } else { "f" };
        let key = scene.view.colour_key(setup, species);
        let mut colour_bar = Scale::new(key, quantity, scene.units(run).distribution, limits);
        colour_bar.is_log = shown == Shown::Logarithm;
        chart.heatmap = Some((picture, colour_bar));
    }
    for (speed, label) in scene.phase_speeds(run) {
        chart.marks.push(Mark::AtY(speed, label));
    }
    if scene.view.cells {
        chart.curves.push(cell_edges(scene, run, species));
    }
    if scene.view.wave_frame
        && let Some(curve) = separatrix(run, species)
    {
        chart.curves.push(curve);
    }
    for tracer in &run.frame.tracers {
        if tracer.start.species == species {
            chart.curves.extend(head_and_trail(run, tracer));
        }
    }
    if scene.is_comparing() {
        for (other, label, colour) in scene.compared() {
            if std::ptr::eq(other, run) {
                chart.title = if label.starts_with(name) { label } else { format!("{name}: {label}") };
                chart.title_colour = colour;
            }
        }
    } else {
        chart.has_gutter = true;
        chart.side = Some(Box::new(side_average(scene, run, species, &chart.y)));
    }
    chart
}

/// ⟨f⟩ turned on its side, so that it shares the picture's velocity axis.
fn side_average(scene: &Scene, run: &Run, species: usize, v_scale: &Scale) -> Chart {
    let (f_scale, mut curves) = scene.average_curves(run, species);
    for curve in &mut curves {
        for point in &mut curve.points {
            point.reverse();
        }
    }
    let mut chart = Chart::new("", f_scale, v_scale.clone(), curves);
    for (speed, _) in scene.phase_speeds(run) {
        chart.marks.push(Mark::AtY(speed, String::new()));
    }
    chart
}

fn cell_edges(scene: &Scene, run: &Run, species: usize) -> Curve {
    let setup = run.setup();
    let x_range = scene.view.x_range(setup);
    let v_range = scene.view.v_range(setup, species);
    let x_shift = -run.frame.frame_speed * run.time();
    let mut points = Vec::new();
    for x in if_few(setup.x_mesh().edges_within(x_range, x_shift)) {
        points.extend([[x, v_range[0]], [x, v_range[1]], GAP]);
    }
    for v in if_few(setup.species[species].v_mesh().edges_within(v_range, 0.0)) {
        points.extend([[x_range[0], v], [x_range[1], v], GAP]);
    }
    Curve::new("", Colour::Muted, points).with(Pen::Faint)
}

/// The cell edges, or none if they are too many to tell apart.
fn if_few(edges: impl Iterator<Item = f64>) -> Vec<f64> {
    let edges = Vec::from_iter(edges.take(MOST_CELL_EDGES + 1));
    if edges.len() > MOST_CELL_EDGES { Vec::new() } else { edges }
}

fn head_and_trail(run: &Run, tracer: &Tracer) -> [Curve; 2] {
    let mesh = run.setup().x_mesh();
    let mut points = Vec::new();
    let mut last_lap = None;
    for [time, x, v] in &tracer.trail {
        let x = x - run.frame.frame_speed * time;
        let lap = mesh.laps_to(x);
        // The line breaks where the tracer leaves the periodic box and comes in at the other end.
        if last_lap.is_some_and(|last| last != lap) {
            points.push(GAP);
        }
        last_lap = Some(lap);
        points.push([x - lap, *v]);
    }
    let head = Curve::new("", Colour::Good, points.last().copied()).with(Pen::Dots);
    [head, Curve::new("", Colour::Good, points)]
}

/// The edge of the trapped region, (v − ω/k)² = 2(q/m)(φ_edge − φ), in the leading wave alone.
fn separatrix(run: &Run, species: usize) -> Option<Curve> {
    let setup = run.setup();
    let (mode, root) = run.prediction.lead()?;
    let wave = travelling_wave(run, mode, &root);
    let own = &setup.species[species];
    // The potential is φ = Re(2iEₖ/k e^(ikx)), so this is the complex amplitude of qφ/m.
    let amplitude = own.charge / own.mass * 2.0 * Complex64::I * wave / root.k;
    let half_width = |x: f64| {
        let energy = amplitude * Complex64::cis(root.k * (x + root.phase_speed() * run.time()));
        (2.0 * (energy.norm() - energy.re)).max(0.0).sqrt()
    };
    let xs = midpoints([0.0, setup.length], SEPARATRIX_POINTS);
    let mut points = Vec::new();
    points.extend(xs.clone().map(|x| [x, root.phase_speed() + half_width(x)]));
    points.push(GAP);
    points.extend(xs.map(|x| [x, root.phase_speed() - half_width(x)]));
    Some(Curve::new("", Colour::Accent, points))
}

/// The part of a mode's Eₖ that travels at the root's phase speed.
fn travelling_wave(run: &Run, mode: usize, root: &Root) -> Complex64 {
    let now = &run.frame.record;
    let wave = now.modes[mode].complex();
    if !run.prediction.is_mirrored {
        return wave;
    }
    // A standing wave is the sum of two that travel opposite ways. Its values at two times separate them.
    let earlier = run.history.between([0.0, now.time - 0.5 * now.dt]).last();
    let Some(earlier) = earlier.filter(|earlier| earlier.time < now.time) else {
        // At the start they are equal halves.
        return wave * 0.5;
    };
    let interval = now.time - earlier.time;
    let turn = Complex64::cis(root.omega * interval);
    let previous = earlier.modes[mode].complex() * (root.gamma * interval).exp();
    if turn.im.abs() > SMALLEST_PHASE_SINE {
        (previous - wave * turn.conj()) / (turn - turn.conj())
    } else {
        wave
    }
}
