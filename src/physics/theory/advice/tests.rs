use super::*;
use crate::{
    Simulation,
    physics::theory::fit::fit_mode,
    runs::scan,
    setup::{knobs::Knob, presets::PRESETS},
    testing::*,
};

fn topics(setup: &Setup) -> Vec<Topic> {
    let mut warnings = before_run(setup, &Prediction::new(setup));
    let (mut simulation, mut watch) = (Simulation::new(setup).unwrap(), Watch::default());
    while !simulation.is_finished() && simulation.step().is_ok() {
        warnings.extend(watch.observe(setup, simulation.state()));
    }
    println!("{}: {warnings:?}", setup.title);
    warnings.into_iter().map(|warning| warning.topic).collect()
}

#[test]
fn presets_raise_only_the_warning_that_they_teach() {
    for known in PRESETS {
        let expected = match known.name {
            "free-streaming" => vec![Topic::Recurrence],
            // The paper's step makes the rates 9% too high.
            "ion-acoustic-s1" => vec![Topic::LongStep],
            _ => Vec::new(),
        };
        assert_eq!(topics(&preset(known.name, "")), expected, "{}", known.name);
    }
}

#[test]
fn each_kind_of_trouble_is_noticed() {
    let cases = [
        ("landau-weak", "species.electrons.v_max=3", Topic::CutOff),
        ("landau-weak", "field.driver=0.5 field.external_current=mean scheme.end_time=12", Topic::Escaping),
        ("landau-weak", "species.ions.v_max=2", Topic::ThermalWidth),
        (
            "ion-acoustic",
            "species.electrons.cells=48 species.ions.cells=16 scheme.end_time=50",
            Topic::Resonance,
        ),
        ("landau-weak", "species.electrons.drift=1 scheme.end_time=1", Topic::NetCurrent),
        ("landau-weak", "species.electrons.cells=32", Topic::Recurrence),
        ("landau-weak", "scheme.cfl=30", Topic::LongStep),
        ("landau-weak", "scheme.method=explicit scheme.cfl=0.18", Topic::AboveCflLimit),
        ("landau-weak", "scheme.degree=1", Topic::DegreeOne),
        ("landau-strong-25", "species.electrons.cells=10 domain.cells=6", Topic::Negative),
        ("landau-strong-25", "scheme.cfl=300", Topic::GaussLaw),
    ];
    for (name, overrides, topic) in cases {
        assert!(topics(&preset(name, overrides)).contains(&topic), "{topic:?}");
    }
}

/// What is foreseen on a topic.
fn foreseen(setup: &Setup, topic: Topic) -> Option<String> {
    let warnings = before_run(setup, &Prediction::new(setup));
    warnings.into_iter().find(|warning| warning.topic == topic).map(|warning| warning.message.text())
}

/// The number that follows some words.
fn after(text: &str, words: &str) -> f64 {
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("no '{words}' in: {text}"));
    rest.split(' ').next().unwrap().trim_end_matches([',', '.', '%']).parse().unwrap()
}

#[test]
fn recurrence_is_foreseen_for_a_formula_and_for_a_driver_and_the_advice_ends_it() {
    for (name, time) in [("formula-recurrence", 33.5), ("driven-wave", 25.0 + 278.0)] {
        let mut setup = case(name, "");
        let text = foreseen(&setup, Topic::Recurrence).unwrap();
        assert_close(after(&text, "t = "), time, 0.005);
        setup.edit_species(0).cells =
            (setup.species[0].cells as f64 * after(&text, "or use ")).ceil() as usize;
        assert_eq!(topics(&setup), []);
    }
    assert!(foreseen(&case("driven-wave", ""), Topic::Recurrence).unwrap().contains("278 after the driver"));
    // These beams are unstable, and growth outruns recurrence.
    assert_eq!(foreseen(&case("two-stream-three-ripples", ""), Topic::Recurrence), None);
}

#[test]
fn a_formula_s_net_current_and_thin_beam_are_foreseen() {
    assert!(foreseen(&case("formula-net-current", ""), Topic::NetCurrent).is_some());
    assert_eq!(
        foreseen(&case("formula-net-current", "field.external_current=mean"), Topic::NetCurrent),
        None
    );
    assert_eq!(foreseen(&case("formula-recurrence", ""), Topic::NetCurrent), None);

    let mut thin = case("formula-recurrence", "species.0.distribution=exp(-(v/0.02)^2/2)");
    thin.edit_species(0).cells = after(&foreseen(&thin, Topic::ThermalWidth).unwrap(), "Give it ") as usize;
    assert_close(thin.species[0].cells as f64, 400.0, 0.02);
    assert_eq!(foreseen(&thin, Topic::ThermalWidth), None);
}

#[test]
fn what_is_not_periodic_is_foreseen_and_centring_mends_it() {
    let text = foreseen(&case("formula-centred-at-zero", ""), Topic::Seam).unwrap();
    assert!(text.contains("jumps from 1 to 0.8") && text.contains("(x - 20)"), "{text}");
    let centred = "species.0.distribution=(1-0.2*sech((x-20)/3)^2)*exp(-v^2/2)/sqrt(2*pi)";
    assert_eq!(foreseen(&case("formula-centred-at-zero", centred), Topic::Seam), None);

    assert!(foreseen(&case("driven-wave", "domain.length=25"), Topic::Seam).unwrap().contains("driver"));
    // This length is 2π/0.3 to four digits.
    assert_eq!(foreseen(&case("driven-wave", ""), Topic::Seam), None);
}

#[test]
fn one_wider_mesh_is_enough_unless_the_tail_is_heavy() {
    let cut = [
        "species.0.v_max=3",
        "species.0.distribution=2/(pi*(1+v^2)^2)",
        "species.0.distribution=exp(-v^2/2)+0.1*exp(-(v-12)^2)",
        "species.0.distribution= species.0.maxwellians=[{temperature=4}]",
    ];
    for overrides in cut {
        let mut setup = case("formula-recurrence", overrides);
        let text = foreseen(&setup, Topic::CutOff).unwrap();
        setup.edit_species(0).v_max = Some(after(&text, "about "));
        setup.edit_species(0).cells = after(&text, "with ") as usize;
        assert_eq!(foreseen(&setup, Topic::CutOff), None, "{text}");
    }
    // Beyond ±10 a Lorentzian of width 0.2 has 1 − (2/π) atan(50) of its particles.
    let text = foreseen(&case("lorentzian", ""), Topic::CutOff).unwrap();
    assert!(text.contains("no v_max holds it"), "{text}");
    assert_close(after(&text, "at least "), 1.273, 0.03);
}

#[test]
fn cold_beams_are_offered_a_temperature_and_a_mesh_that_give_the_cold_rate() {
    let text = std::fs::read_to_string(case_path("cold-beams")).unwrap();
    let refusal = Setup::from_toml(&text).unwrap_err().to_string();
    assert!(refusal.starts_with("line "), "{refusal}");
    let [temperature, v_max, cells] =
        ["temperature = ", "v_max = ", "cells = "].map(|key| after(&refusal, key));
    let setup = case(
        "cold-beams",
        &format!(
            "species.0.maxwellians.0.temperature={temperature} species.0.maxwellians.1.temperature={temperature} \
             species.0.v_max={v_max} species.0.cells={cells}"
        ),
    );
    assert_eq!(before_run(&setup, &Prediction::new(&setup)), []);
    assert!(!topics(&setup).contains(&Topic::Escaping));
    // Two cold beams with k u = 0.6 have ω² = (ku)² + ½ − √(2 (ku)² + ¼).
    let cold_rate = ((2.0 * 0.36 + 0.25f64).sqrt() - 0.86).sqrt();
    assert_close(Prediction::new(&setup).roots[0].unwrap().gamma, cold_rate, 0.01);
}

#[test]
fn a_stated_step_that_distorts_is_foreseen_and_the_offered_one_is_not() {
    let distorting = [
        ("buneman-hydrogen", "scheme.cfl=5"),
        ("buneman-hydrogen", "scheme.dt=0.2"),
        ("buneman-heavy-ions", ""),
        ("collisional-ion-wave", "scheme.dt=5"),
        ("stable-beam", "scheme.cfl=5"),
        ("landau-long-wave", "scheme.cfl=5"),
        ("cold-oscillation", "scheme.cfl=5"),
        ("driven-wave", "field.driver=1e-6*sin(0.3*x-9*t)"),
    ];
    for (name, overrides) in distorting {
        let text = foreseen(&case(name, overrides), Topic::LongStep).unwrap();
        let mended = case(name, &format!("{overrides} scheme.dt={}", after(&text, "scheme.dt = ")));
        assert_eq!(foreseen(&mended, Topic::LongStep), None, "{name}");
    }
    let endless = case("collisional-ion-wave", "species.ions.collisions.frequency=1e6 scheme.end_time=1e6");
    assert!(foreseen(&endless, Topic::LongStep).unwrap().ends_with("End the run sooner."));
    // At this step Buneman's rate and frequency are within 0.5%.
    assert_eq!(foreseen(&case("buneman-hydrogen", "scheme.dt=0.03"), Topic::LongStep), None);
}

#[test]
fn the_error_that_is_foreseen_of_a_step_is_the_run_s() {
    // Its run has ω = 0.009339 for the 0.009657 of the Faddeeva function.
    let text = foreseen(&case("buneman-heavy-ions", ""), Topic::LongStep).unwrap();
    assert!(text.contains("its frequency, 0.00966, by as much as 3e-4"), "{text}");
}

#[test]
fn a_coarse_x_mesh_is_foreseen_and_the_offered_one_gives_the_rate() {
    let coarse = case("landau-coarse-x", "");
    let text = foreseen(&coarse, Topic::CoarseX).unwrap();
    // The command line's quicker prediction gives the same warning.
    assert_eq!(before_run(&coarse, &Prediction::of_growth(&coarse))[0].message.text(), text);
    let mended = case("landau-coarse-x", &format!("domain.cells={}", after(&text, "domain.cells to ")));
    assert_eq!(topics(&mended), []);
    let fit = fit_mode(&run(&mended).1, 0, f64::INFINITY).unwrap();
    assert_close(fit.lead.gamma, -0.012620, 0.01);
    let long_box = case(
        "buneman-heavy-ions",
        "scheme.dt= scheme.method= species.0.drift=3.5 species.ions.mass=350 domain.length=42 domain.cells=3 scheme.degree=3 scheme.end_time=400",
    );
    assert!(foreseen(&long_box, Topic::CoarseX).unwrap().contains("seeds mode 2"));
    // With no wave to judge by, the ripple must still keep its shape.
    assert!(foreseen(&preset("free-streaming", "domain.cells=1"), Topic::CoarseX).is_some());
}

#[test]
fn a_stroke_after_the_end_leaves_the_warning_of_escapes_as_it_is() {
    let warnings = |overrides| {
        let (_, history) = run(&case("escape-with-brush", overrides));
        let mut watch = Watch::continuing(&history, &[]);
        Vec::from_iter(history.rows().iter().filter_map(|row| watch.observe_record(history.setup(), row)))
    };
    assert!(
        warnings("")[0].message.text().starts_with("At t = 17, electrons are escaping"),
        "{:?}",
        warnings("")
    );
    assert_eq!(warnings(""), warnings("event="));
}

#[test]
fn a_default_mesh_holds_a_cold_plasma_s_large_ripple_and_follows_the_slider() {
    let mut setup = case("cold-large-ripple", "");
    assert_eq!(topics(&setup), []);
    // The flow is amplitude × ω_p/k.
    assert!((0.15..0.3).contains(&setup.species[0].v_max()));
    Knob::Amplitude.set(&mut setup, 0.001);
    assert_eq!(setup.species[0].v_max(), 0.08);
    // An earlier release stored the mesh that it ran on.
    let stored = case("cold-large-ripple", "species.0.v_max=0.08").resolved();
    assert!(case("cold-large-ripple", "").with_defaults_of(&stored).takes_same_steps(&stored));
    assert_eq!(Setup::from_toml(&stored.to_toml()).unwrap().species[0].v_max(), 0.08);
}

#[test]
fn a_scan_says_where_its_step_no_longer_suits() {
    let setup = case("buneman-heavy-ions", "domain.cells=8 species.0.cells=64");
    let plan = scan::Plan::new(&setup, "mass-ratio", vec![25.0, 1836.0]).unwrap();
    let remarks = plan.remarks(&scan::run(&plan, &|_| Ok(())).unwrap());
    let of_the_step =
        Vec::from_iter(remarks.iter().filter(|remark| remark.contains("Δt = 0.05 is too long")));
    assert!(matches!(of_the_step[..], [only] if only.starts_with("at mass-ratio = 1836")), "{remarks:?}");
}
