//! Theory follows the sliders, and a scan opens its runs.

use super::*;

#[test]
fn the_ion_acoustic_root_crosses_the_axis_and_leaves_a_trail() {
    let mut workspace = Workspace::with(preset("ion-acoustic-stable", "scheme.end_time=0"));
    send!(workspace, workspace.look(|view| View { panels: panels::OF_THEORY.to_vec(), ..view }));
    let plane = |workspace: &Workspace| workspace.analysis.findings().linear.clone().unwrap().plane.unwrap();
    let stable = plane(&workspace).usual.unwrap();
    send!(workspace, workspace.turn(Knob::Drift, 1.7));
    assert!(!stable.grows() && plane(&workspace).usual.unwrap().grows());
    assert!(plane(&workspace).trail.contains(&[stable.omega, stable.gamma]));
    assert!(workspace.has_edits(), "theory needs no run");
}

#[test]
fn a_scan_s_dots_fall_on_theory_and_open_their_runs() {
    let mut workspace = Workspace::with(preset("landau-weak", "domain.cells=12 species.0.amplitude=1e-4"));
    send!(workspace, StartScan(ScanForm { key: "k".into(), range: [0.4, 0.6], count: 3 }));
    let points = &workspace.analysis.findings().scan.as_ref().unwrap().points;
    let rows: Vec<[f64; 8]> = points.iter().flat_map(|point| point.rows()).collect();
    assert_eq!(rows.len(), 3);
    for [value, _, k, omega, gamma, theory_omega, theory_gamma, _] in rows {
        assert_close(k, value, 1e-12);
        assert_close(omega, theory_omega, 0.005);
        assert_close(gamma, theory_gamma, 0.02);
    }
    send!(workspace, OpenScanned(0.58));
    assert_close(workspace.runs[0].setup().wave_number(1), 0.6, 1e-12);
    send!(workspace, StartScan(ScanForm { key: "species.0.mass".into(), range: [-1.0, 1.0], count: 3 }));
    assert!(workspace.refusal().contains("species.0.mass=-1"));
}
