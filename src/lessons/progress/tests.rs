use std::fs;

use super::*;
use crate::{
    lessons::{Question, find},
    testing::*,
};

fn notes(text: &str) -> Reply {
    Reply { notes: text.into(), ..Reply::default() }
}

fn refusal(bytes: &[u8]) -> String {
    Progress::of_file("mine.toml".as_ref(), bytes).unwrap_err().to_string()
}

/// The release before IDs wrote this sample.
#[test]
fn answers_of_format_1_find_their_step_and_choice_in_a_rewritten_course() {
    let progress = Progress::open(&sample("progress-1-course.toml")).unwrap();
    for (name, step_id, choice, is_right) in [
        ("landau-damping", "wave", "damps", true),
        ("landau-damping", "wavelength", "half", false),
        ("trapping", "large-wave", "lasts", false),
    ] {
        let known = find(name).unwrap();
        for text in [known.text, rewritten(known).text] {
            let lesson = Lesson::from_toml(text).unwrap();
            let mut progress = progress.clone();
            progress.follow_new_ids(&lesson);
            let step = &lesson.steps[lesson.find_step(step_id).unwrap()];
            let reply = progress.reply(&lesson.id, &step.id);
            let Some(question @ Question::Choice(offers)) = &step.question else { panic!("{step_id}") };
            assert_eq!(reply.chosen(offers).unwrap().id, choice);
            assert_eq!(question.kind().mark(&reply), Some(is_right));
            let answered =
                lesson.steps.iter().filter(|step| progress.reply(name, &step.id) != Reply::default());
            assert_eq!(answered.count(), if name == "trapping" { 1 } else { 2 });
        }
    }
}

#[test]
fn a_copy_of_a_built_in_lesson_from_before_ids_keeps_its_answers() {
    let progress = Progress::open(&sample("progress-1-course.toml")).unwrap();
    let text = "format = 2\ntitle = 'Trapping'\nsetup = 'echo'\n[[step]]\ntitle = 'A large wave'\n\
                choice = [{ text = 'Ours', reply = 'No.' }, { text = 'It is too large to damp at all.', right_if = 'end > 0' }]";
    let copy = Lesson::from_toml(text).unwrap();
    let step = &copy.steps[0];
    assert_eq!(step.kind().unwrap().mark(&progress.reply(&copy.id, &step.id)), Some(true));
}

#[test]
fn format_2_opens_whole() {
    let text = fs::read_to_string(sample("progress-2.toml")).unwrap();
    let progress = Progress::open(&sample("progress-2.toml")).unwrap();
    assert_eq!(progress.student(), "A. <Student>");
    let expected = Reply {
        is_done: true,
        choice: Some("grows".into()),
        number: Some(1.4),
        sketch: vec![[0.0, -2.0], [20.0, -3.0]],
        solution: Some("format = 1".into()),
        notes: "It costs $5.".into(),
    };
    assert_eq!(progress.reply("first-wave", "lasts"), expected);
    assert_eq!(fields(&expected).len(), FIELDS.len());
    assert_eq!(progress.reply("first-wave", "No ID"), Reply::default());
    assert_eq!(progress.to_toml(), text);
    let from_notepad = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(Progress::of_file("a".as_ref(), from_notepad.as_bytes()), Ok(progress));
}

#[test]
fn answers_follow_the_ids_that_an_author_adds_and_then_outlive_new_titles() {
    let before = fs::read_to_string(sample("lesson-2.toml")).unwrap();
    let with_ids = format!("id = 'price'\n{before}")
        .replace("title = \"A choice\"", "id = 'first'\ntitle = \"A choice\"")
        .replace("text = \"It grows.\"", "id = 'grows'\ntext = \"It grows.\"");
    let mut progress = Progress::open(&sample("progress-1.toml")).unwrap();
    progress.follow_new_ids(&Lesson::from_toml(&with_ids).unwrap());
    let corrected =
        Lesson::from_toml(&with_ids.replace("A choice", "Which?").replace("It grows.", "Up.")).unwrap();
    assert_eq!(corrected.steps[0].kind().unwrap().mark(&progress.reply("price", "first")), Some(false));
    assert_eq!(progress.reply("price", "A number").number, Some(1.4));
    // What has been cleared since does not come back.
    progress.set_reply("price", "A number", &Reply::default());
    progress.follow_new_ids(&corrected);
    assert_eq!(progress.reply("price", "A number"), Reply::default());
}

#[test]
fn a_loaded_file_fills_blanks_replaces_what_is_older_and_clears_nothing() {
    let mut here = Progress::default();
    let mut file = Progress::default();
    // For each step, the notes and their time here and in the file, and the notes that must come of it.
    let cases = [
        ("only here", [Some("mine"), None], [1, 0], "mine"),
        ("only there", [None, Some("theirs")], [0, 1], "theirs"),
        ("later here", [Some("mine"), Some("theirs")], [9, 1], "mine"),
        ("later there", [Some("mine"), Some("theirs")], [1, 9], "theirs"),
        ("cleared here", [None, Some("theirs")], [9, 1], "theirs"),
        ("cleared there", [Some("mine"), None], [1, 9], "mine"),
    ];
    for (step, texts, times, _) in cases {
        for (side, progress) in
            [&mut here, &mut file].into_iter().enumerate().filter(|(side, _)| times[*side] > 0)
        {
            let key = [LESSONS, "lesson", step, "notes"];
            progress.replica.set_at(&key, Some("draft".into()), 0);
            progress.replica.set_at(&key, texts[side].map(Value::from), times[side]);
        }
    }
    let stored = here.clone();
    assert_eq!(
        here.take_in(&file),
        "Loaded your answers to 3 steps. Your later answers to one step have stayed."
    );
    assert!(here.take_in(&file).starts_with("That file has no new answers."));
    // The store, which has not heard of the file, does not undo it.
    here.replica.merge(&stored.replica);
    for (step, _, _, expected) in cases {
        assert_eq!(here.reply("lesson", step), notes(expected), "{step}");
    }
}

#[test]
fn a_bad_file_is_refused_by_name() {
    let text = fs::read_to_string(sample("progress-2.toml")).unwrap();
    for (good, bad, expected) in [
        ("format = 2", "format = 3", "newer release"),
        ("format = 2", "", "damaged"),
        ("number = 1.4", "number = 'many'", "damaged"),
        ("number = 1.4", "number = nan", "damaged"),
        ("number = 1.4", "numero = 1.4", "damaged"),
        ("Vlasoscope answers", "Vlasoscope preferences", "not a file of answers"),
    ] {
        let message = refusal(text.replace(good, bad).as_bytes());
        assert!(
            message.starts_with("cannot read mine.toml") && message.contains(expected),
            "{bad}: {message}"
        );
    }
    for end in text.find("format").unwrap()..text.find("[changed]").unwrap() {
        assert!(refusal(&text.as_bytes()[..end]).contains("cut short"), "at {end}");
    }
    for name in ["setup-1.toml", "lesson-2.toml", "picture-1.png", "preferences-1.toml"] {
        assert!(refusal(&fs::read(sample(name)).unwrap()).contains("not a file of answers"), "{name}");
    }
}

#[test]
fn any_words_stay_words() {
    let words = "\"\"\"'''\\ a.b\n[changed]\r\n\0\u{7f} “é” 1,5 −";
    let mut progress = Progress::default();
    progress.name_student(words);
    progress.set_reply(words, words, &Reply { number: Some(f64::NAN), ..notes(words) });
    let back = Progress::of_file("a".as_ref(), progress.to_toml().as_bytes()).unwrap();
    assert_eq!(back.student(), words);
    assert_eq!(back.reply(words, words), notes(words));
}
