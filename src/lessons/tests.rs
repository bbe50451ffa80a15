use super::*;
use crate::plots::panels;

const SAMPLE: &str = include_str!("../../tests/formats/lesson-1.toml");

#[test]
fn every_stated_number_holds() {
    for known in LESSONS {
        let checked = Lesson::from_toml(known.text).and_then(|lesson| lesson.check());
        assert!(checked.as_ref().is_ok_and(|count| *count > 0), "{}: {checked:?}", known.name);
    }
}

/// A number outside braces must be a mode's, or one that the step itself sets.
#[test]
fn no_measured_number_escapes_the_check() {
    let numbers = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_digit() && c != '.').map(|word| word.trim_matches('.'));
        words.filter(|word| !word.is_empty()).map(String::from).collect()
    };
    for known in LESSONS {
        let lesson = Lesson::from_toml(known.text).unwrap();
        let table = setup::parse_table(known.text).unwrap();
        for (step, keys) in lesson.steps.iter().zip(table["step"].as_array().unwrap()) {
            let mut settings = String::new();
            for setup in step.companions.iter().chain([&step.setup]) {
                settings += &setup.resolved().to_toml();
            }
            let driver = step.setup.driver.as_ref().map_or("", |driver| driver.text());
            let given = numbers(&format!("{settings} {} {driver}", step.run_to));
            for text in ["predict", "observe", "explain"].iter().filter_map(|key| keys.get(key)?.as_str()) {
                // Every second piece lies outside the braces.
                let unmarked: String = text.split(['{', '}']).step_by(2).collect::<Vec<_>>().join(" ");
                for number in numbers(&unmarked) {
                    assert!(given.contains(&number), "{}, \"{}\": {number}", known.name, step.title);
                }
            }
        }
    }
}

#[test]
fn format_1_opens_whole() {
    let lesson = Lesson::from_toml(SAMPLE).unwrap();
    let step = &lesson.steps[0];
    assert_eq!(step.explain.text, "The rate is −0.15, and ω is 1.42.");
    assert_eq!(step.run_to, 15.0);
    assert_eq!(step.tool, Some(Tool::Sliders));
    assert_eq!(step.panels, [panels::phase_space::PANEL.of(1), panels::modes::PANEL]);
    assert_eq!(step.companions[0].species[1].mass, 25.0);
    assert!(step.wave_frame);
    assert!(!step.theory);
    assert_eq!(step.tracers, [[1.0, 2.8]]);
    assert_eq!(step.show, Some(Shown::Perturbation));
    assert_eq!(lesson.check(), Ok(2));
}

#[test]
fn a_wrong_number_fails_the_check() {
    let error = Lesson::from_toml(&SAMPLE.replace("−0.15", "−0.16")).unwrap().check().unwrap_err();
    assert!(error.to_string().contains("it states −0.16 for rate, but the run gives -0.15"), "{error}");
}

#[test]
fn a_broken_lesson_is_refused_with_its_line() {
    let cases = [
        ("run_to = 15", "runto = 15", "did you mean run_to?"),
        ("run_to = 15", "run_to = 500", "past the setup's end"),
        ("run_to = 15", "run_to = ", "line"),
        ("\"modes\"", "\"mods\"", "did you mean modes?"),
        ("scheme.cfl=1", "scheme.clf=1", "did you mean cfl?"),
        ("rate 1", "rat 1", "did you mean rate?"),
    ];
    for (good, bad, expected) in cases {
        let line = SAMPLE.lines().position(|line| line.contains(good)).unwrap() + 1;
        let message = Lesson::from_toml(&SAMPLE.replace(good, bad)).unwrap_err().to_string();
        assert!(message.starts_with(&format!("line {line}: ")), "{message}");
        assert!(message.contains(expected), "{message}");
    }
}
