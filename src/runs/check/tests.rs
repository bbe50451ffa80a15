use super::*;
use crate::{
    error::ErrorKind,
    runs::reference::field_error_at_steps,
    setup::presets::PRESETS,
    task,
    testing::{assert_close, case, preset, run},
};

fn check(setup: &Setup) -> Check {
    let mut checking = Checking::new(setup, USUAL_TOLERANCE).unwrap();
    let check = task::finish(|_| checking.poll(), |_| Ok(())).unwrap();
    println!("{}: {:?}", setup.title, check.findings);
    check
}

#[test]
fn each_error_is_the_one_against_a_run_refined_by_hand() {
    let coarse =
        "scheme.dt=0.25 scheme.end_time=12 domain.cells=6 species.electrons.cells=20 species.ions.cells=4";
    let (_, history) = run(&preset("landau-strong-25", coarse));
    let refined =
        ["scheme.dt=0.125", "domain.cells=12", "species.electrons.cells=40", "species.ions.cells=8"];
    let check = check(history.setup());
    let keys: Vec<String> = check.findings.iter().map(|finding| finding.change.key(check.setup())).collect();
    assert_eq!(keys, ["step", "x", "v:electrons", "v:ions"]);
    for (finding, change) in check.findings.iter().zip(refined) {
        let (_, twin) = run(&preset("landau-strong-25", &format!("{coarse} {change}")));
        let energies: Vec<[f64; 2]> = twin.rows().iter().map(|row| [row.time, row.field_energy]).collect();
        assert_close(finding.error, field_error_at_steps(history.rows(), &energies), 1e-9);
        let agreeing = history.between([0.0, finding.agrees_until]);
        assert!(field_error_at_steps(agreeing, &energies) <= USUAL_TOLERANCE);
        if let Some(one_more) = history.rows().get(..=agreeing.len()) {
            assert!(field_error_at_steps(one_more, &energies) > USUAL_TOLERANCE);
        }
    }
}

#[test]
fn the_culprit_is_named_and_its_remedies_lead_to_convergence() {
    let faults = [
        (case("buneman-hydrogen", "scheme.cfl=5 domain.cells=8 scheme.end_time=100"), Change::Step),
        (case("landau-long-wave", "scheme.dt=0.4 domain.cells=8"), Change::Step),
        (case("landau-long-wave", "domain.cells=2"), Change::X),
        (case("landau-long-wave", "domain.cells=2 scheme.method=explicit scheme.dt=0.04"), Change::X),
        (case("formula-recurrence", "domain.cells=8 species.0.cells=16"), Change::Velocity(0)),
    ];
    for (setup, culprit) in faults {
        let mut latest = check(&setup);
        assert!(matches!(latest.verdict(), Verdict::Unresolved(finding) if finding.change == culprit));
        for _ in 0..3 {
            let Some(remedy) = latest.remedy() else { break };
            assert_eq!(latest.setup().with(&remedy.keys).unwrap().resolved(), remedy.setup.resolved());
            latest = check(&remedy.setup);
        }
        assert!(matches!(latest.verdict(), Verdict::Converged(_)), "{}", latest.account());
    }
}

#[test]
fn a_cfl_number_does_not_blame_the_mesh_for_the_step() {
    let check = check(&case("landau-long-wave", "scheme.cfl=5"));
    assert!(check.findings[0].error > 0.5 && check.findings[1].error < 1e-3);
    assert!(check.headline().starts_with("step too long after t = "));
}

#[test]
fn a_field_that_starts_as_round_off_is_no_disagreement() {
    for setup in [
        case("two-stream-neutral-seed", "scheme.end_time=10 scheme.dt="),
        case("driven-wave", "scheme.end_time=40 scheme.dt="),
    ] {
        assert!(matches!(check(&setup).verdict(), Verdict::Converged(error) if error > 0.0));
    }
}

#[test]
fn twins_that_part_after_trapping_cause_no_alarm() {
    let check = check(&preset(
        "two-stream",
        "scheme.method= scheme.dt= domain.cells=16 species.0.cells=64 scheme.end_time=300",
    ));
    assert!(matches!(check.verdict(), Verdict::Chaotic(finding) if finding.agrees_until > 55.0));
    assert!(check.headline().starts_with("converged until") && check.account().contains("That is normal"));
}

#[test]
fn a_bad_tolerance_and_a_mesh_that_cannot_be_doubled_are_refused() {
    let refusal = |overrides: &str, tolerance| {
        Checking::new(&preset("landau-weak", overrides), tolerance).err().unwrap()
    };
    for tolerance in [0.0, -1.0, f64::NAN] {
        assert_eq!(refusal("", tolerance).kind(), ErrorKind::Input);
    }
    let message = refusal("domain.cells=2 species.ions.cells=600000", 0.02).to_string();
    assert!(message.contains("coarser mesh"), "{message}");
}

/// Each preset's comment says how far it passes, or that its point is to fail.
#[test]
fn every_preset_passes_up_to_the_time_that_it_states() {
    for known in PRESETS {
        let (_, statement) =
            known.text.split_once("`vlasoscope check` ").unwrap_or_else(|| panic!("{}", known.name));
        let (claim, rest) = statement.split_once(" t = ").unwrap();
        let time: f64 = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap();
        let mut setup = preset(known.name, "").resolved();
        setup.edit().scheme.end_time = time;
        let passes = matches!(check(&setup).verdict(), Verdict::Converged(_));
        assert_eq!(claim, if passes { "passes up to" } else { "fails by" }, "{}", known.name);
    }
}

#[test]
fn round_off_before_a_late_pulse_or_stroke_is_no_disagreement() {
    let stroke = "field.driver= event=[{time=35,action='add',stroke={species='electrons',x=[9],v=[2],x_width=5,v_width=1,strength=1e-6}}]";
    for overrides in ["", stroke] {
        let check = check(&case("late-pulse", overrides));
        assert!(matches!(check.verdict(), Verdict::Converged(_)), "{}", check.account());
    }
    assert!(check(&case("late-pulse", "domain.cells=2")).headline().starts_with("x mesh too coarse"));
}

#[test]
fn a_wave_that_grows_from_round_off_is_blamed_on_no_mesh() {
    // Only mode 1 is unstable.
    let small = "field.driver= domain.cells=8 species.0.cells=96";
    for overrides in ["", "scheme.end_time=110 domain.cells=24 species.0.modes=[{n=3,amplitude=1e-7}]"] {
        let check = check(&case("late-pulse", &format!("{small} {overrides}")));
        assert!(check.headline().starts_with("grown from round-off"), "{}", check.headline());
        assert!(check.account().contains("Give mode 1 a small ripple") && check.remedy().is_none());
    }
    let seeded = check(&case("late-pulse", &format!("{small} species.0.modes=[{{n=1,amplitude=1e-7}}]")));
    assert!(matches!(seeded.verdict(), Verdict::Converged(_)));
}
