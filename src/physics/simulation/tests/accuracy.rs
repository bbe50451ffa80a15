//! Orders of convergence.

use std::f64::consts::TAU;

use crate::{
    Setup,
    numerics::{max_abs, midpoints},
    testing::*,
};

fn difference(a: &[f64], b: &[f64]) -> f64 {
    max_abs(a.iter().zip(b).map(|(a, b)| a - b))
}

/// From the fields of three runs, each with half the step of the last.
fn order_in_time(overrides: &str, dt: f64) -> f64 {
    let [coarse, medium, fine] = [1.0, 0.5, 0.25].map(|share| {
        let overrides = format!(
            "species.electrons.amplitude=0.2 species.ions.mass=25 scheme.end_time=2 {overrides} scheme.dt={}",
            share * dt
        );
        run(&preset("landau-weak", &overrides)).0.state().model.field().to_vec()
    });
    let order = (difference(&coarse, &medium) / difference(&medium, &fine)).log2();
    println!("{overrides}: order {order:.3} in time");
    order
}

#[test]
fn each_method_has_its_order_in_time_with_and_without_a_driver() {
    for driver in ["", "0.2*sin(0.5*x-1.3*t)*t"] {
        let cases = [
            ("scheme.method=explicit domain.cells=12 species.electrons.cells=32", 0.008, 2.0),
            ("scheme.method=implicit", 0.1, 2.0),
            ("scheme.method=implicit4 scheme.degree=3 domain.cells=96", 0.25, 4.0),
            ("scheme.method=semi-lagrangian scheme.degree=3 domain.cells=96", 0.5, 4.0),
            (
                "scheme.method=semi-lagrangian scheme.degree=3 domain.cells=96 species.electrons.drift=1 field.external_current=mean",
                0.5,
                4.0,
            ),
        ];
        for (scheme, dt, expected) in cases {
            assert_close(order_in_time(&format!("{scheme} field.driver={driver}"), dt), expected, 0.05);
        }
    }
}

/// The L² distance from f₀(x − vt, v).
fn free_streaming_error(method: &str, degree: usize, cells: usize) -> f64 {
    let text = format!(
        "domain = {{ length = '2*pi', cells = {cells} }}\n\
         scheme = {{ method = '{method}', degree = {degree}, dt = 2e-4, end_time = 0.5 }}\n\
         species = [{{ name = 'gas', charge = 0, mass = 1, cells = {}, v_max = 6, maxwellians = [{{ temperature = 1 }}], modes = [{{ n = 1, amplitude = 0.5 }}] }}]",
        2 * cells + 1
    );
    let (simulation, _) = run(&Setup::from_toml(&text).unwrap());
    let xs: Vec<f64> = midpoints([0.0, TAU], 307).collect();
    let vs: Vec<f64> = midpoints([-6.0, 6.0], 601).collect();
    let f = simulation.state().model.picture(0, &xs, &vs, &vec![0.0; vs.len()]).mapv(f64::from);
    let exact = |x: f64, v: f64| (1.0 + 0.5 * (x - 0.5 * v).cos()) * (-0.5 * v * v).exp() / TAU.sqrt();
    f.indexed_iter().map(|((i, j), value)| (value - exact(xs[i], vs[j])).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn free_streaming_converges_at_the_degree_plus_one() {
    for method in ["explicit", "implicit", "implicit4", "semi-lagrangian"] {
        for degree in 1..=3 {
            let order =
                (free_streaming_error(method, degree, 12) / free_streaming_error(method, degree, 24)).log2();
            println!("{method}, degree {degree}: order {order:.2} in space");
            assert!((order - (degree + 1) as f64).abs() < 0.2);
        }
    }
}

#[test]
fn the_three_field_solvers_agree() {
    let small =
        "domain.cells=12 species.electrons.cells=30 species.ions.cells=21 scheme.end_time=4 scheme.dt=0.4";
    let cases = [("newton-krylov", "none"), ("gauss-seidel", "none"), ("gauss-seidel", "mean")];
    for (solver, current) in cases {
        for extra in [
            "scheme.degree=1",
            "species.electrons.v_max=3",
            "scheme.degree=3 scheme.method=implicit4 field.driver=0.1*cos(x+t)",
        ] {
            let [(direct, _), (iterated, history)] = ["direct", solver].map(|solver| {
                let overrides = format!("{small} {extra} species.electrons.drift=0.4 field.external_current={current} scheme.solver={solver}");
                run(&preset("landau-strong-25", &overrides))
            });
            let gap = difference(direct.state().model.field(), iterated.state().model.field());
            println!("{solver}, {current}, {extra}: {gap:e}");
            assert!(gap < 1e-9);
            assert!(history.rows()[1..].iter().all(|row| row.iterations >= 1.0));
        }
    }
}
