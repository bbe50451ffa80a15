mod theory;

use std::{f64::consts::TAU, sync::Arc};

use super::{linear::Linear, *};
use crate::{
    numerics::{dot, max_abs},
    physics::{
        diagnostics::{history::History, record::Record, snapshot::Snapshot},
        theory::Prediction,
    },
    plots::figure::{AxisKey, Chart, Mark, font, svg},
    runs::timeline::Timeline,
    setup::Setup,
    testing::*,
};

/// A run taken to its end, as `view` sees it.
fn shown(setup: &Setup, view: &View) -> Run {
    let mut timeline = Timeline::new(Arc::new(setup.clone()), 0).unwrap();
    timeline.seek(f64::INFINITY, true, |_| Ok(())).unwrap();
    let prediction = Arc::new(Prediction::new(setup));
    Run {
        check: None,
        history: run(setup).1,
        frame: Arc::new(Frame::capture(&timeline, &prediction, view, 0)),
        prediction,
        colour: 0,
    }
}

#[test]
fn every_panel_has_a_key_of_its_own_and_a_description() {
    for panel in Panel::kinds() {
        let namesakes = Panel::kinds().filter(|other| other.kind.key == panel.kind.key);
        assert_eq!(namesakes.count(), 1, "{panel:?}");
        assert!(panel.kind.description.ends_with('.'), "{panel:?}");
    }
}

#[test]
fn every_panel_in_the_menu_is_in_the_help_and_can_be_named() {
    let setup = preset("landau-weak", "");
    for panel in Panel::all(&setup) {
        let mut name = panel.kind.key.to_string();
        assert!(Panel::help().contains(&format!("\n  {name}")), "{name}");
        if let Some(species) = panel.species() {
            name += &format!(":{}", setup.species[species].name);
        }
        assert_eq!(Panel::parse(&name, &setup), Ok(panel));
    }
}

#[test]
fn released_panel_names_still_parse() {
    let setup = preset("landau-weak", "");
    let released = "phase-space average transfer field modes spectrum omega-k resistivity conservation energy \
                    iterations growth-rate stability sweep-error sweep-energy sweep-cost";
    for name in released.split(' ') {
        assert_eq!(Panel::parse(name, &setup).unwrap().kind.key, name);
    }
    assert!(Panel::parse("modes:ions", &setup).is_err());
    assert!(Panel::parse("ensemble-band", &setup).is_err());
}

/// `export --help` lists the other panels, but cannot draw these.
#[test]
fn the_manual_names_each_panel_of_the_sweep() {
    let manual = include_str!("../../docs/lessons.md");
    for panel in Panel::of_sweep() {
        assert!(manual.contains(&format!("`{}`", panel.kind.key)), "{panel:?}");
    }
}

#[test]
fn si_factors_are_the_paper_s() {
    let units = units::Units::of(&preset("ion-acoustic", ""), true);
    let pairs = [
        (units.length, 3.97),
        (units.field, 0.504),
        (units.distribution, 11.81),
        (units.resistivity, 7.58e5),
        (units.wave_number, 0.252),
    ];
    for (unit, quoted) in pairs {
        assert_close(unit.factor, quoted, 0.002);
    }
}

#[test]
fn a_deep_zoom_shows_the_polynomials_themselves() {
    let setup = preset("landau-strong-25", "scheme.end_time=0");
    let zoom = [(axis_keys::X, [1.0, 1.01]), (velocity(0), [0.5, 0.51])].into();
    let frame = shown(&setup, &View { zoom, pixels: [(0, [40, 30])].into(), ..View::of(&setup) }).frame;
    for [x, ripple] in &frame.species[0].density {
        assert_close(*ripple, 0.5 * (0.5 * x).cos(), 2e-5);
    }
    let (picture, _) = frame.species[0].phase_space.as_ref().unwrap();
    for ((i, j), value) in picture.values.indexed_iter() {
        let x = 1.0 + 0.01 * (i as f64 + 0.5) / 40.0;
        let v = 0.5 + 0.01 * (j as f64 + 0.5) / 30.0;
        let exact = (1.0 + 0.5 * (0.5 * x).cos()) * (-0.5 * v * v).exp() / TAU.sqrt();
        assert_close(f64::from(*value), exact, 2e-5);
    }
}

#[test]
fn the_transfer_is_the_field_particle_correlation_and_adds_up_to_the_energy_gained() {
    let setup = preset("landau-weak", "scheme.end_time=12 scheme.dt=0.02 species.electrons.view.v_range=");
    let run = shown(&setup, &View::of(&setup));
    let transfer = &run.frame.species[0].transfer;
    let gained = run.frame.record.species[0].kinetic_energy - run.history.rows()[0].species[0].kinetic_energy;
    // The mesh runs from v = −8 to 8.
    let dv = 16.0 / transfer.len() as f64;
    let area = transfer.iter().map(|point| point[1]).sum::<f64>() * dv;
    assert_close(area, gained, 0.01);

    // By parts, ∫C g dv = q ∫∫E f d(½v²g)/dv dx dv for any weight g; this one picks the resonance.
    let weight = |v: f64| (-(v - 3.0).powi(2)).exp();
    let mut simulation = crate::Simulation::new(&setup).unwrap();
    let mut correlation = 0.0;
    while !simulation.is_finished() {
        simulation.step().unwrap();
        let Snapshot { x, field, species, .. } = simulation.state().model.snapshot();
        let v = &species[0].v;
        let f = &species[0].f;
        let slopes: ndarray::Array1<f64> = v.iter().map(|v| v * weight(*v) * (1.0 - v * (v - 3.0))).collect();
        correlation -= 0.02 * dot(&field, &f.dot(&slopes).to_vec()) * (x[1] - x[0]) * (v[1] - v[0]);
    }
    let weighted_area = transfer.iter().map(|[v, value]| value * weight(*v)).sum::<f64>() * dv;
    assert_close(weighted_area, correlation, 0.02);
}

#[test]
fn the_omega_k_diagram_peaks_on_theory_s_branch() {
    let setup = preset("bump-on-tail", "scheme.end_time=45 domain.cells=24");
    let frame = shown(&setup, &View { panels: vec![panels::omega_k::PANEL], ..View::default() }).frame;
    let (picture, _) = frame.waves.as_ref().unwrap();
    let ((mode, row), _) = picture.values.indexed_iter().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    let omega = crate::numerics::midpoints(picture.ranges[1], picture.values.ncols()).nth(row).unwrap();
    assert_eq!(mode, 0);
    assert_close(omega, dispersion("bump-on-tail", 0.3)[0], 0.03);
}

#[test]
fn the_separatrix_surrounds_the_bottom_of_the_well() {
    for end_time in [0.0, 0.5] {
        let setup = preset(
            "landau-weak",
            &format!("domain.length=2*pi/0.2 scheme.end_time={end_time} scheme.dt=0.05"),
        );
        let view = View { wave_frame: true, ..View::of(&setup) };
        let runs = [shown(&setup, &view)];
        let chart = Scene::new(&runs, &view).chart(panels::phase_space::PANEL.of(0), 0);
        let [x, top] = *chart.curves[0]
            .points
            .iter()
            .filter(|point| point[1].is_finite())
            .max_by(|a, b| a[1].total_cmp(&b[1]))
            .unwrap();
        // Each half of the standing wave has E = −0.025 sin kx in its frame, and the width 2√(E/k).
        assert_close(
            top - dispersion("landau-fixed-ions", 0.2)[0] / 0.2,
            2.0 * (0.025f64 / 0.2).sqrt(),
            0.03,
        );
        assert_close(x, 0.5 * setup.length, 0.03);
    }
}

#[test]
fn a_readout_gives_the_curves_own_values() {
    let setup = preset("landau-weak", "scheme.end_time=0");
    let view = View::of(&setup);
    let x = 2.0;
    let runs = [shown(&setup, &view)];
    let chart = Scene::new(&runs, &view).chart(panels::field::PANEL, 0);
    let values: Vec<f64> = chart.values_at(x).map(|(_, value)| value).collect();
    assert_close(values[0], -0.02 * (0.5 * x).sin(), 1e-3);
    assert_close(values[1], 0.01 * (0.5 * x).cos(), 1e-3);
    assert_eq!(chart.values_at(-1.0).count(), 0);
}

#[test]
fn the_instability_s_regimes_come_in_the_paper_s_order_and_near_its_times() {
    let (_, history) = run(&preset("ion-acoustic", ""));
    let found = regimes(&history, 0);
    println!("{found:?}");
    assert_eq!(
        found.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
        ["onset", "linear", "quasi-linear", "nonlinear"]
    );
    for ((name, [start, _]), quoted) in found[1..].iter().zip([50.0, 200.0, 240.0]) {
        assert!((start - quoted).abs() < 25.0, "{name} starts at {start}");
    }
    assert!(regimes(&run(&preset("landau-weak", "")).1, 0).is_empty());
}

#[test]
fn theory_and_the_fit_stand_side_by_side_and_the_window_can_be_moved() {
    let setup = preset("landau-weak", "");
    let view = View { fit_window: Some([3.0, 15.0]), ..View::of(&setup) };
    let runs = [shown(&setup, &view)];
    let chart = Scene::new(&runs, &view).chart(panels::modes::PANEL, 0);
    let (note, _) = &chart.notes[0];
    assert!(note.starts_with("γ: fit −0.15"), "{note}");
    assert!(note.contains(", theory −0.153"), "{note}");
    assert!(chart.marks.iter().any(|mark| matches!(mark, Mark::Window([3.0, 15.0]))));
}

#[test]
fn compared_runs_are_named_by_what_differs() {
    let [a, b, c] = ["scheme.cfl=1.5", "scheme.cfl=30", "scheme.cfl=1.5 species.ions.mass=100"]
        .map(|change| preset("landau-weak", change));
    assert_eq!(Setup::distinguish(&[&a, &b]), ["cfl 1.5", "cfl 30"]);
    assert_eq!(Setup::distinguish(&[&b, &c]), ["cfl 30, ions mass 1836", "cfl 1.5, ions mass 100"]);
    let longer = a.with(&["domain.length=20", "domain.cells=8", "scheme.end_time=3"]).unwrap();
    let [heavier, stronger] = ["species.ions.mass=9", "species.electrons.amplitude=0.3"]
        .map(|change| longer.with(&[change]).unwrap());
    assert_eq!(
        Setup::distinguish(&[&a, &longer, &heavier, &stronger])[2..],
        ["ions mass 9, …", "electrons amplitude 0.3, …"]
    );
    assert_eq!(Setup::distinguish(&[&a, &preset("echo", "")]), ["Weak Landau damping", "Plasma echo"]);
}

#[test]
fn a_long_history_is_drawn_with_few_points_and_keeps_its_extremes() {
    let setup = preset("landau-weak", "scheme.end_time=0");
    let mut long = shown(&setup, &View::default());
    long.history = History::new(Arc::new(setup.with(&["scheme.end_time=1000"]).unwrap()));
    for time in (0..=1_000_000).map(|step| 1e-3 * f64::from(step)) {
        long.history.push(Record { time, resistivity: (7.0 * time).sin(), ..long.frame.record.clone() });
    }
    let runs = [long];
    let view = View::default();
    let points = Scene::new(&runs, &view).series(&runs[0], |row| row.resistivity);
    assert!(points.len() < 2000);
    assert!(max_abs(points.iter().map(|point| point[1])) > 0.999);
}

proptest::proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_panel_of_any_run_draws_with_finite_numbers_and_known_glyphs(setup in any_setup(-1.0..-0.3), si: bool, zoomed: bool) {
        let changes = ["units.density=1e18", "units.electron_temperature=10", "scheme.method=implicit"];
        let setup = setup.with(&changes).unwrap();
        let mut view = View::of(&setup);
        view.panels = Panel::all(&setup);
        view.pixels.insert(0, [9, 7]);
        view.si = si;
        view.cells = true;
        if zoomed {
            view.wave_frame = true;
            view.zoom.insert(axis_keys::TIME, [-5.0, 0.1]);
            view.zoom.insert(AxisKey("modes", 0), [-3.0, -2.999]);
        }
        let runs = [shown(&setup, &view)];
        let linear = Linear::new(linear::Wish::of(&setup, &view).unwrap());
        let preview = Preview::new(Arc::new(setup));
        let sheet = Scene { preview: Some(&preview), linear: Some(&linear), ..Scene::new(&runs, &view) }.sheet();
        let document = svg::document(&sheet, crate::export::PAGE).unwrap();
        let drawing: String = document.lines().filter(|line| !line.contains("base64")).collect();
        assert!(!drawing.contains("NaN"));
        assert!(!drawing.contains("inf"));
        let glyphs = skrifa::charmap::Charmap::new(&skrifa::FontRef::new(font::bytes()).unwrap());
        assert_eq!(drawing.chars().find(|character| glyphs.map(*character).is_none()), None);
    }
}

proptest::proptest! {
    #![proptest_config(seeded(6))]

    /// The longer runs are thinned in memory too, and not only for drawing.
    #[test]
    fn a_spike_of_one_step_is_drawn_however_long_the_run(steps in 20_000..200_000usize, place in 0.0..1.0f64) {
        let spike = (place * steps as f64) as usize | 1;
        let setup = preset("landau-weak", "scheme.end_time=0");
        let mut long = shown(&setup, &View::default());
        long.history = History::new(Arc::new(preset("landau-weak", &format!("scheme.end_time={steps}"))));
        for step in 0..=steps {
            let time = step as f64;
            let resistivity = if step == spike { -5.0 } else { time.sin() };
            long.history.push(Record { time, resistivity, ..long.frame.record.clone() });
        }
        let runs = [long];
        let points = Scene::new(&runs, &View::default()).series(&runs[0], |row| row.resistivity);
        assert!(points.len() < 2000);
        assert!(points.contains(&[spike as f64, -5.0]));
    }
}

#[test]
fn no_two_panels_share_a_label() {
    let setup = preset("landau-weak", "");
    let panels = [Panel::all(&setup), Panel::of_sweep(), Panel::of_ensemble(3)].concat();
    let labels: std::collections::BTreeSet<String> =
        panels.iter().map(|panel| panel.label(Some(&setup))).collect();
    assert_eq!(labels.len(), panels.len());
}
