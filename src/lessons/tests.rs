use super::{
    handout::{Handout, Kind},
    questions::Tally,
    *,
};
use crate::{
    plots::{Panel, panels},
    setup::{Setup, Shown},
    task,
    testing::sample,
};

const SAMPLE: &str = include_str!("../../tests/formats/lesson-1.toml");
const SAMPLE_2: &str = include_str!("../../tests/formats/lesson-2.toml");
const SAMPLE_3: &str = include_str!("../../tests/formats/lesson-3.toml");

#[test]
fn every_stated_number_and_answer_holds() {
    for known in LESSONS {
        let checked = Lesson::from_toml(known.text).and_then(|lesson| lesson.check());
        assert!(
            checked.as_ref().is_ok_and(|tally| tally.numbers > 0 && tally.answers > 0),
            "{}: {checked:?}",
            known.name
        );
    }
}

/// A number among the words must be a mode's, or one that the step itself sets.
#[test]
fn no_measured_number_escapes_the_check() {
    let numbers = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_digit() && c != '.').map(|word| word.trim_matches('.'));
        words.filter(|word| !word.is_empty()).map(String::from).collect()
    };
    for known in LESSONS {
        let lesson = Lesson::from_toml(known.text).unwrap();
        for step in &lesson.steps {
            let setups = step.companions.iter().chain([&step.setup]);
            let given = numbers(&setups.map(|setup| setup.resolved().to_toml()).collect::<String>());
            for piece in step.passages().iter().flat_map(|prose| &prose.paragraphs).flatten() {
                let Piece::Words(words) = piece else { continue };
                for number in numbers(words) {
                    assert!(given.contains(&number), "{}, \"{}\": {number}", known.name, step.title);
                }
            }
        }
    }
}

#[test]
fn the_start_screen_has_every_lesson_and_every_panel_has_a_guide() {
    assert_eq!(course::PARTS.iter().map(|(_, count)| count).sum::<usize>(), LESSONS.len());
    assert!(LESSONS.iter().all(|lesson| course::Outline::of(lesson).is_some()));
    assert!(LESSONS.iter().all(|lesson| Setup::preset(lesson.name).is_err()), "a lesson hides a preset");
    for panel in Panel::kinds() {
        let guide = course::guide(panel).unwrap_or_else(|| panic!("{} has no guide", panel.kind.key));
        let is_displayed =
            |piece: &Piece| matches!(piece, Piece::Equation(equation) if equation.is_displayed);
        assert!(guide.paragraphs.iter().flatten().any(is_displayed), "{}", panel.kind.key);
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
    assert_eq!(lesson.check().unwrap().numbers, 2);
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

#[test]
fn dollars_and_brackets_stay_text_in_format_1() {
    let text = "It costs $5 or $x^2$, see [a](mode 1).";
    for head in ["format = 1", ""] {
        let file =
            format!("{head}\ntitle = 'T'\nsetup = 'echo'\nstep = [{{ title = 'A', predict = '{text}' }}]");
        assert_eq!(Lesson::from_toml(&file).unwrap().steps[0].predict.text, text);
    }
}

#[test]
fn format_2_and_its_progress_open_whole() {
    let lesson = Lesson::from_toml(SAMPLE_2).unwrap();
    assert_eq!((lesson.goal.as_str(), lesson.minutes), ("Spend $5 on a wave.", Some(5)));
    assert!(lesson.steps[0].predict.text.starts_with("For $5, the wave at k"));
    assert!(lesson.steps[0].follows_sliders() && lesson.steps[4].tool == Some(Tool::Brush));
    assert_eq!(lesson.check(), Ok(Tally { numbers: 2, answers: 2, challenges: 1 }));

    let progress = Progress::open(&sample("progress-1.toml")).unwrap();
    let mark = |step: &Step| step.kind()?.mark(&progress.reply(&lesson.id, &step.id));
    assert_eq!(
        Vec::from_iter(lesson.steps.iter().map(mark)),
        [Some(false), Some(true), None, Some(true), None]
    );
    assert_eq!(progress.reply(&lesson.id, "A sketch").sketch, [[0.0, -2.0], [20.0, -3.0]]);
    assert_eq!(Progress::of_file("saved".as_ref(), progress.to_toml().as_bytes()), Ok(progress));
}

fn choice_ids(step: &Step) -> Vec<&str> {
    let Some(Question::Choice(offers)) = &step.question else { return Vec::new() };
    offers.iter().map(|offer| offer.id.as_str()).collect()
}

#[test]
fn format_3_opens_whole_and_what_has_no_id_goes_by_its_words() {
    let lesson = Lesson::from_toml(SAMPLE_3).unwrap();
    assert_eq!(lesson.id, "first-wave");
    assert_eq!(Vec::from_iter(lesson.steps.iter().map(|step| &step.id)), ["lasts", "again", "No ID"]);
    assert_eq!(choice_ids(&lesson.steps[0]), ["grows", "damps", "It rings."]);
}

#[test]
fn an_id_that_is_given_twice_is_refused_with_its_line() {
    for (good, bad, expected) in [
        ("id = \"again\"", "id = \"lasts\"", "'lasts' is that of an earlier step"),
        ("id = \"damps\"", "id = \"grows\"", "'grows' is that of an earlier choice"),
        ("id = \"again\"", "id = true", "must be text"),
    ] {
        let line = SAMPLE_3.lines().position(|line| line == good).unwrap() + 1;
        let message = Lesson::from_toml(&SAMPLE_3.replace(good, bad)).unwrap_err().to_string();
        assert!(message.starts_with(&format!("line {line}: ")) && message.contains(expected), "{message}");
    }
    let refusal = |text: String| Lesson::from_toml(&text).unwrap_err().to_string();
    assert!(refusal(SAMPLE_3.replace("No ID", "lasts")).contains("earlier step"));
    assert!(refusal(SAMPLE_2.replace("A number", "A choice")).contains("give it an id"));
    // Earlier releases opened these.
    Lesson::from_toml(&SAMPLE_2.replace("It damps.", "It grows.")).unwrap();
    Lesson::from_toml("title = 'T'\nsetup = 'echo'\nstep = [{ title = 'A' }, { title = 'A' }]").unwrap();
}

#[test]
fn all_that_is_built_in_has_an_id_and_a_retitled_copy_has_its_own() {
    for known in LESSONS {
        let file: toml::Table = known.text.parse().unwrap();
        for step in file["step"].as_array().unwrap() {
            let choices = step.get("choice").and_then(toml::Value::as_array).into_iter().flatten();
            assert!(choices.chain([step]).all(|table| table.get("id").is_some()), "{}", known.name);
        }
    }
    let copy = find("trapping").unwrap().text.replacen("title = \"", "title = \"My ", 1);
    assert!(Lesson::from_toml(&copy).unwrap().id.starts_with("My "));
}

#[test]
fn a_wrong_answer_or_a_hopeless_challenge_fails_the_check() {
    for (good, bad, expected) in [
        ("rate 1 < 0 and", "rate 1 > 0 and", "the right choice is not borne out"),
        ("1.42: frequency", "1.45: frequency", "it states 1.45 for frequency"),
        ("[0.5](slider k)", "[0.4](slider k)", "it states 0.4 for slider"),
        ("2*pi/0.3", "2*pi/0.6", "the solution misses the goal"),
        ("gain 1 > 0.5", "gain 1 > 0.001", "met before the reader does anything"),
    ] {
        let error = Lesson::from_toml(&SAMPLE_2.replace(good, bad)).unwrap().check().unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_mistake_in_an_equation_or_a_question_is_refused_with_its_line() {
    for (good, bad, expected) in [
        (r"\propto", r"\proptoo", "proptoo"),
        (r"e^{\gamma t}", r"e^{\gamma t", r"in $$E \propto"),
        (r"Its $\omega$", r"Its $\omega", "never closed"),
        ("within = 0.1", "withn = 0.1", "within"),
        ("gain 1 < 0.5", "gain 1", "compares nothing"),
        ("sliders = [\"k\"]", "sliders = [\"nu\"]", "no slider nu"),
        ("panel = \"modes\"", "panel = \"field\"", "not on show"),
        ("2*pi/0.3", "-1", "above 0"),
        ("minutes = 5", "minutes = -5", "minutes"),
    ] {
        let line = SAMPLE_2.lines().position(|line| line.contains(good)).unwrap() + 1;
        let message = Lesson::from_toml(&SAMPLE_2.replace(good, bad)).unwrap_err().to_string();
        assert!(
            message.contains(&format!("line {line}: ")) && message.contains(expected),
            "{bad}: {message}"
        );
    }
}

#[test]
fn handouts_show_what_they_should_and_keep_text_as_text() {
    let lesson = Lesson::from_toml(SAMPLE_2).unwrap();
    let progress = Progress::open(&sample("progress-1.toml")).unwrap();
    for (kind, pictures, has_answers, has_notes) in
        [(Kind::Worksheet, 5, false, false), (Kind::Solutions, 5, true, false), (Kind::Report, 4, true, true)]
    {
        let page =
            task::finish(Handout::new(&lesson, kind, &progress).into_task().unwrap(), |_| Ok(())).unwrap();
        assert!(page.contains("Damping &lt;b&gt;&amp;&lt;/b&gt; its price") && !page.contains("<script"));
        assert_eq!(page.matches("<img ").count(), pictures, "{kind:?}");
        for answer in ["(right)", "Nothing feeds it.", "<b>1.42</b>", "Long waves last."] {
            assert_eq!(page.contains(answer), has_answers, "{kind:?}: {answer}");
        }
        assert_eq!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt; costs $5"), has_notes);
        assert_eq!(page.contains("A. &lt;Student&gt;"), has_notes);
    }
}
