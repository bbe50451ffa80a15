//! The panels of linear theory, and the pictures of the fluid moments.

use super::*;
use crate::physics::theory::Dielectric;

/// The chart of one panel at the end of a run.
fn chart_of(setup: &Setup, panel: Panel) -> Chart {
    let view = View { panels: vec![panel], ..View::of(setup) };
    let runs = [shown(setup, &view)];
    let linear = linear::Wish::of(setup, &view).map(Linear::new);
    Scene { linear: linear.as_ref(), ..Scene::new(&runs, &view) }.chart(panel, 0)
}

#[test]
fn theory_s_curve_lies_on_a_small_wave_s_run() {
    let mut chart =
        chart_of(&preset("landau-weak", "species.0.amplitude=1e-5 output.modes=[1]"), panels::modes::PANEL);
    // Only a solid curve gives a readout.
    chart.curves.iter_mut().for_each(|curve| curve.pen = figure::Pen::Solid);
    for time in [2.6, 9.3, 20.4] {
        let levels: Vec<f64> = chart.values_at(time).map(|(_, level)| level).collect();
        assert!(levels.len() == 2 && (levels[0] - levels[1]).abs() < 0.01, "{levels:?}");
    }
}

#[test]
fn the_fitted_rings_lie_on_the_roots() {
    let chart = chart_of(&preset("landau-weak", ""), panels::complex_plane::PANEL);
    let rings = &chart.curves.iter().find(|curve| curve.name == "fitted").unwrap().points;
    let [omega, gamma] = dispersion("landau-1836", 0.5);
    assert_eq!(rings.len(), 2);
    assert!(rings.iter().all(|ring| (ring[0].abs() - omega).hypot(ring[1] - gamma) < 3e-3), "{rings:?}");
}

#[test]
fn the_nyquist_curve_winds_as_often_as_waves_grow() {
    for (name, growing) in [("landau-weak", 0), ("two-stream", 1), ("bump-on-tail", 1)] {
        let setup = preset(name, "");
        let view = View { panels: vec![panels::nyquist::PANEL], ..View::default() };
        let plane = Linear::new(linear::Wish::of(&setup, &view).unwrap()).plane.unwrap();
        let angle: f64 = plane.nyquist.windows(2).map(|pair| (pair[1].1 / pair[0].1).arg()).sum();
        assert_eq!(
            [(angle / TAU).round() as i32, Dielectric::new(&setup).unwrap().winding_number(plane.k)],
            [growing; 2],
            "{name}"
        );
    }
}

#[test]
fn the_potential_flow_and_temperature_are_those_of_the_start() {
    let formula = "(1+0.1*cos(x/2))*exp(-(v-0.3*sin(x/2))^2/4)/sqrt(4*pi)";
    let setup = preset(
        "landau-weak",
        &format!(
            "scheme.end_time=0 species.0.maxwellians= species.0.modes= species.0.v_max=12 species.0.distribution={formula}"
        ),
    );
    let x = 2.0f64;
    // −φ″ = −0.1 cos(x/2).
    let pictures = [
        (panels::fluid::POTENTIAL, -0.4 * (0.5 * x).cos()),
        (panels::fluid::FLOW, 0.3 * (0.5 * x).sin()),
        (panels::fluid::TEMPERATURE, 2.0),
    ];
    for (panel, right) in pictures {
        assert_close(chart_of(&setup, panel).values_at(x).next().unwrap().1, right, 1e-3);
    }
}

#[test]
fn a_free_ripple_moves_through_the_velocity_spectrum_at_the_speed_k() {
    let setup = preset("free-streaming", "scheme.end_time=8");
    let chart = chart_of(&setup, panels::velocity_spectrum::PANEL);
    let peak = chart.curves[0].points.iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    assert_close(peak[0], 8.0 * setup.wave_number(1), 0.03);
}

#[test]
fn the_x_t_diagram_starts_from_the_initial_field_and_charge() {
    let setup = preset("landau-weak", "scheme.end_time=10");
    let starts: [fn(f64) -> f64; 2] = [|x| -0.02 * (0.5 * x).sin(), |x| -0.01 * (0.5 * x).cos()];
    for (panel, start) in [panels::space_time::FIELD, panels::space_time::CHARGE].into_iter().zip(starts) {
        let (picture, _) = chart_of(&setup, panel).heatmap.unwrap();
        for (x, value) in crate::numerics::midpoints(picture.ranges[0], picture.values.nrows())
            .zip(picture.values.column(0))
        {
            assert!((f64::from(*value) - start(x)).abs() < 5e-4, "{panel:?}: {value} at {x}");
        }
    }
}
