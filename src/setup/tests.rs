use std::f64::consts::TAU;

use proptest::prelude::*;

use super::{presets::PRESETS, *};
use crate::{ErrorKind, error::Result, numerics::formula::Formula, testing::*};

const SAMPLE: &str = include_str!("../../tests/formats/setup-1.toml");

fn refusal(overrides: &[&str]) -> String {
    let error = Setup::preset_with("landau-weak", overrides).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    error.to_string()
}

fn from_bytes(bytes: &[u8]) -> Result<Setup> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Setup::open(file.path(), &[])
}

#[test]
fn format_1_opens_whole() {
    let setup = Setup::from_toml(SAMPLE).unwrap();
    assert_eq!(
        (setup.title.as_str(), setup.length, setup.cells),
        ("Démonstration: “every” key", 2.0 * TAU, 8)
    );
    assert_eq!(
        (setup.scheme.method, setup.scheme.solver, setup.time_step(1.0)),
        (Method::Implicit4, FieldSolver::GaussSeidel, 0.25)
    );
    assert_eq!(setup.species[0].maxwellians[1], Maxwellian { density: 0.1, drift: -2.5, temperature: 0.25 });
    assert_eq!(setup.species[0].v_max(), 8.0);
    // SplitMix64's first output for seed 0, as a share of a turn.
    assert_close(
        setup.species[0].ripple(0.5)[1].phase,
        TAU * 0xe220_a839_7b1d_cdaf_u64 as f64 / 2f64.powi(64),
        1e-15,
    );
    assert_eq!(Setup::from_toml(&setup.to_toml()).unwrap(), setup);
}

#[test]
fn format_1_with_collisions_and_boltzmann_electrons_opens_whole() {
    let (history, saved) = crate::runs::storage::folder::RunFolder::open(&sample("run-1-collisions"))
        .unwrap()
        .contents()
        .unwrap();
    let setup = history.setup();
    assert_eq!(setup.field_law.boltzmann().unwrap().temperature, 1.0);
    assert_eq!(
        setup.species[0].collisions,
        Some(Collisions { model: CollisionModel::Bgk, frequency: 0.001 })
    );
    assert_eq!(setup.species[0].v_min, Some(-0.04));
    assert_eq!((history.end(), history.rows()[2].extras.len(), saved.len()), (20.0, 1, 1));
}

#[test]
fn presets_read_and_the_paper_s_have_its_meshes() {
    for known in PRESETS {
        let setup = preset(known.name, "");
        assert_eq!(Setup::from_toml(&setup.to_toml()), Ok(setup));
    }
    let reference = Setup::from_toml(include_str!("../../tests/reference/landau-strong-1836.toml")).unwrap();
    assert_close(preset("landau-strong-1836", "").species[1].v_max(), reference.species[1].v_max(), 1e-4);
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let clean = Setup::from_toml(SAMPLE).unwrap();
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{SAMPLE}").encode_utf16().flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; 12] = [
        format!("\u{feff}{SAMPLE}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(SAMPLE).0.into(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE
            .replace("[domain]", "[Domain]")
            .replace("cells", "CELLS")
            .replace("gauss-seidel", "Gauss_Seidel")
            .into(),
        SAMPLE.replace("cells = 8", "cells = \"8\"").replace("degree = 2", "degree = 2.0").into(),
        SAMPLE.replace("\"implicit4\"", "“implicit4”").replace("\"ions\"", "‘ions’").into(),
        SAMPLE.replace("= -", "= −").into(),
        SAMPLE.replace(" = ", "\u{a0}=\u{2009}").into(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(from_bytes(bytes).as_ref(), Ok(&clean), "variant {index}");
    }
}

#[test]
fn a_stray_byte_in_utf8_is_refused_rather_than_garbling_the_rest() {
    let message = from_bytes(&[SAMPLE.as_bytes(), b"# caf\xe9\n"].concat()).unwrap_err().to_string();
    assert!(
        message.contains(&format!("line {} is in another encoding", SAMPLE.lines().count() + 1)),
        "{message}"
    );
}

#[test]
fn a_decimal_comma_is_refused_with_its_line() {
    for (good, bad) in [
        ("v_range = [-4, 4.5]", "v_range = [-4, 4,5]"),
        ("dt = 0.25", "dt = 0,25"),
        ("drift = -2.5", "drift = -2,5"),
    ] {
        let line = SAMPLE.lines().position(|line| line.contains(good)).unwrap() + 1;
        let message = from_bytes(SAMPLE.replace(good, bad).as_bytes()).unwrap_err().to_string();
        assert!(message.contains(&format!("line {line}: a comma between digits")), "{message}");
    }
    assert_eq!(preset("landau-weak", "output.modes=[1,2,3]").modes, [1, 2, 3]);
}

#[test]
fn comments_and_strings_neither_make_nor_hide_a_decimal_comma() {
    for list in [
        "[1,2 # first, second\n]",
        "[1,2 # first; second\n]",
        "[1,2, # the longest waves\n]",
        "[1,2, \n]",
        "[ # first, second\n1,2]",
        "[1,2] # 0,5, 1,5",
    ] {
        let setup = Setup::from_toml(&SAMPLE.replace("[1, 2]", list));
        assert_eq!(setup, Setup::from_toml(SAMPLE), "{list}");
    }
    for formula in ["\"max(2, 3)\"", "'max(2, 3)'", "“max(2, 3)”", "\"\"\"max(2, 3)\"\"\""] {
        let setup = Setup::from_toml(&SAMPLE.replace("[1, 2]", &format!("[1,2,{formula}]")));
        assert_eq!(setup.unwrap().modes, [1, 2, 3], "{formula}");
    }
    for list in ["[0,5, 1,5]", "[0,5;1,5]", "[ # [a]\n1, 2,5]", "[1,5,\"]\", 2]", "[1, '[',2,5]"] {
        let message = parse_table(&format!("list = {list}")).unwrap_err().to_string();
        assert!(message.contains("a comma between digits"), "{list}: {message}");
    }
}

#[test]
fn bad_values_are_refused_by_name() {
    let cases = [
        ("scheme.clf=3", "scheme.clf: unknown key; did you mean cfl?"),
        ("cfl=3", "cfl: unknown key; did you mean scheme.cfl?"),
        ("scheme.methd=", "did you mean method?"),
        ("scheme.method=implict", "did you mean implicit?"),
        ("scheme.method=implicit.", "did you mean implicit?"),
        ("species.ion.mass=3", "did you mean ions?"),
        ("scheme.cfl=0,5", "decimals with a point"),
        ("scheme.cfl=nan", "scheme.cfl: must be a finite number"),
        ("scheme.degree=4", "scheme.degree: must be a whole number from 1 to 3"),
        ("scheme.dt=1e-9", "steps and the limit is"),
        ("scheme.cfl", "write KEY=VALUE"),
        ("format=2", "update Vlasoscope"),
        ("domain.cells=1000000", "GiB and the limit is"),
        ("species.electrons.amplitude=1.5", "species.electrons.modes: the ripple makes f negative"),
        ("species.electrons.modes.n=500", "the mesh cannot hold mode 500"),
        ("species.ions.name=electrons", "used by two species"),
        ("species.ions.distribution=1", "replaces maxwellians"),
        ("field.driver=sin(y)", "field.driver: unknown name 'y'"),
        ("output.modes=[1, 1]", "twice"),
    ];
    for (change, expected) in cases {
        assert!(refusal(&[change]).contains(expected), "{change}: {}", refusal(&[change]));
    }
    let formula = ["species.ions.maxwellians=", "species.ions.v_max=1", "species.ions.distribution=v"];
    assert!(refusal(&formula).contains("species.ions.distribution: is -0.984"));
    assert!(
        refusal(&["scheme.solver=newton-krylov", "field.external_current=mean"]).contains("couples them")
    );
    assert!(refusal(&["scheme.solver=gauss-seidel", "scheme.method=explicit"]).contains("does not have"));
}

#[test]
fn impossible_collisions_meshes_and_boltzmann_electrons_are_refused_by_name() {
    let cases = [
        (
            "landau-weak",
            "species.ions.collisions.frequency=-1",
            "species.ions.collisions.frequency: must be 0 or more",
        ),
        (
            "landau-weak",
            "species.ions.collisions.frequency=inf",
            "species.ions.collisions.frequency: must be a finite",
        ),
        ("landau-weak", "species.ions.collisions.model=bgk", "species.ions.collisions.frequency: is missing"),
        ("landau-collisional", "species.0.collisions.model=doherty", "did you mean dougherty?"),
        (
            "ion-acoustic-friction",
            "species.0.friction.with=ion",
            "friction.with: no species is named 'ion'; did you mean ions?",
        ),
        ("ion-acoustic-friction", "species.0.friction.with=electrons", "friction with itself"),
        ("ion-acoustic-friction", "species.0.friction.frequency=nan", "friction.frequency: must be a finite"),
        ("landau-weak", "species.0.v_min=9", "species.electrons.v_min: must lie well below v_max"),
        ("landau-weak", "species.0.v_min=5", "lies outside the mesh; lower v_min"),
        ("landau-weak", "species.0.v_max=-1", "species.electrons.v_max: must be above 0"),
        ("landau-weak", "species.0.model=boltzmann", "species.electrons.modes: for Boltzmann electrons"),
        (
            "ion-wave",
            "species.electrons.drift=1",
            "species.electrons.maxwellians.0.drift: for Boltzmann electrons",
        ),
        (
            "ion-wave",
            "species.electrons.collisions.frequency=1",
            "species.electrons.collisions: for Boltzmann",
        ),
        ("ion-wave", "species.ions.friction={with='electrons',frequency=1}", "are Boltzmann electrons"),
        ("ion-wave", "species.ions.model=boltzmann", "only one species can be boltzmann"),
        ("ion-wave", "species.ions=", "needs a kinetic species"),
        ("ion-wave", "species.electrons.model=kinetic", "species.electrons.cells: is missing"),
        ("ion-wave", "scheme.method=explicit", "scheme.method: explicit advances E"),
    ];
    for (name, change, expected) in cases {
        let message = Setup::preset_with(name, &[change]).unwrap_err().to_string();
        assert!(message.contains(expected), "{change}: {message}");
    }
    assert_eq!(
        preset("ion-wave", "species.electrons.cells=7 species.electrons.v_max=3"),
        preset("ion-wave", "")
    );
}

#[test]
fn every_problem_is_reported_at_once() {
    let message = refusal(&[
        "domain.cells=0",
        "species.ions.mass=-1",
        "species.ions.temperature=0",
        "species.electrons.amplitude=2",
    ]);
    for key in [
        "domain.cells",
        "species.ions.mass",
        "species.ions.maxwellians.0.temperature",
        "species.electrons.modes",
    ] {
        assert!(message.contains(key), "{message}");
    }
}

#[test]
fn overrides_reach_every_level() {
    let setup = preset(
        "landau-weak",
        "Species.IONS.mass=2*50 species[0].maxwellians[0].drift=−1 title=1.50 scheme.cfl=",
    );
    assert_eq!((setup.species[1].mass, setup.species[0].maxwellians[0].drift), (100.0, -1.0));
    assert_eq!((setup.title.as_str(), setup.stated().scheme.cfl), ("1.50", None));
}

#[test]
fn a_preset_s_step_gives_way_but_a_fixed_step_otherwise_wins() {
    assert_eq!(preset("ion-acoustic", "scheme.cfl=2").stated().scheme.dt, None);
    assert_eq!(preset("landau-weak", "scheme.method=explicit").nominal_cfl(), 0.13);
    assert_eq!(preset("ion-acoustic", "").with(&["scheme.cfl=2"]).unwrap().time_step(0.0), 1.0);
}

#[test]
fn what_is_chosen_follows_an_edit_and_skips_boltzmann_electrons() {
    let choices = |setup: &Setup| (setup.species[0].v_max(), setup.step());
    let mut setup = preset("ion-wave", "scheme.dt= species.ions.v_max=");
    let before = choices(&setup);
    setup.edit_species(0).mass *= 100.0;
    assert!(choices(&setup).0 < before.0 && choices(&setup).1 != before.1);
    assert_eq!(choices(&setup), choices(&Setup::from_toml(&setup.to_toml()).unwrap()));
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(2000, |cases| cases.parse().unwrap())))]

    #[test]
    fn any_setup_survives_saving(mut setup in any_setup(-1.0..1.0), title in "\\PC{1,20}|[\"'\\\\“”,#\n 1]{1,8}") {
        setup.edit().title = title;
        prop_assert_eq!(Setup::from_toml(&setup.to_toml()), Ok(setup));
    }

    #[test]
    fn a_damaged_file_reads_whole_or_is_refused(edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, "[-0-9e.,\"'“’=#\\[\\]{}\n\\\\ xπ]{0,4}"), 1..4)) {
        let mut text: Vec<char> = SAMPLE.chars().collect();
        for (place, removed, inserted) in edits {
            let at = place.index(text.len());
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        match Setup::from_toml(&String::from_iter(text)) {
            Ok(setup) => prop_assert_eq!(Setup::from_toml(&setup.to_toml()), Ok(setup)),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::Input),
        }
    }

    #[test]
    fn any_text_is_a_formula_or_an_error_inside_it(text in "([-+*/^(),. 0-9exvπ×]|sin|max|pi|1e){0,14}") {
        match Formula::parse(&text, &["x", "v"]) {
            Ok(formula) => {
                let wrapped = Formula::parse(&format!("({text})"), &["x", "v"]).unwrap();
                prop_assert_eq!(formula.evaluator()(&[0.3, -2.0]).to_bits(), wrapped.evaluator()(&[0.3, -2.0]).to_bits());
            }
            Err(error) => prop_assert!(error.position <= text.chars().count() + 1),
        }
    }
}

#[test]
fn the_manual_describes_every_key() {
    let manual = include_str!("../../docs/setup.md");
    let rows: Vec<&str> = manual.lines().filter(|line| line.starts_with('|')).collect();
    let mut count = 0;
    key::visit_all(keys::setup(&mut Statement::default()), &[], &mut |tables, key| {
        let is_about_it = |row: &&str| {
            let words: Vec<&str> = row.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
            tables.iter().chain([&key.name]).all(|name| words.contains(name))
        };
        assert!(rows.iter().any(is_about_it), "docs/setup.md needs a row for {} in {tables:?}", key.name);
        count += 1;
    });
    assert!(count > 30);
}

#[test]
fn a_bad_value_raises_one_complaint() {
    for change in ["domain.cells=0", "domain.length=1e13", "species.ions.mass=x", "species.ions.charge=-1e13"]
    {
        let message = refusal(&["species.electrons.modes.n=9", change]);
        let key = change.split('=').next().unwrap();
        assert!(message.starts_with(key) && !message.contains('\n'), "{message}");
    }
    let formula = ["species.ions.maxwellians=", "species.ions.v_max=1", "species.ions.distribution=y"];
    assert!(refusal(&formula).starts_with("species.ions.distribution: unknown name"));
    assert_eq!(refusal(&["units.density=1e20"]), "units.electron_temperature: is missing; add it");
    assert!(refusal(&["units.densty=1e20"]).ends_with("did you mean density?"));
}

#[test]
fn a_released_setup_is_written_as_the_release_wrote_it() {
    let written = include_str!("../../tests/formats/run-1/setup.toml");
    assert_eq!(Setup::from_toml(written).unwrap().to_toml(), written);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_ripple_is_refused_just_if_it_turns_negative(modes in prop::collection::vec((1..12usize, 0.0..0.7f64, -4.0..4.0f64), 1..5)) {
        let mut setup = Setup::preset("landau-weak").unwrap();
        let modes: Vec<Mode> = modes.into_iter().map(|(n, amplitude, phase)| Mode { n, amplitude, phase }).collect();
        let angles = crate::numerics::midpoints([0.0, TAU], 1024);
        let lowest = angles.map(|angle| Mode::factor(&modes, angle)).fold(1.0, f64::min);
        setup.edit_species(0).modes = modes;
        prop_assert_eq!(setup.check().is_err(), lowest < 0.0);
    }
}
