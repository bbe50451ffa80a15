//! Answers and preferences: in two windows, from earlier releases, in a store that refuses, and in files.

use std::{collections::BTreeMap, fs, path::Path};

use super::*;
use crate::{
    lessons::{Lesson, Progress},
    links::Link,
    window::app::preferences,
    window::store::{
        Folder, Store,
        tests::{Fault, Memory},
    },
};

/// What eframe has from an earlier release, or from another page.
#[derive(Default)]
struct Former(BTreeMap<&'static str, String>);

impl eframe::Storage for Former {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, _: String) {
        panic!("{key} is not ours to write");
    }

    fn remove_string(&mut self, key: &str) {
        panic!("{key} is not ours to remove");
    }

    fn flush(&mut self) {}
}

fn text_of(name: &str) -> String {
    fs::read_to_string(sample(name)).unwrap()
}

impl Window {
    fn keeping_in(mut self, store: impl Store + 'static, former: &Former) -> Self {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().keep_in(&ctx, Box::new(store), Some(former));
        self.0.run_steps(3);
        self
    }

    fn sharing(self, folder: &Path) -> Self {
        let store = Folder::new(Some(folder.into()));
        store.watch(&["answers", "preferences"], std::sync::Arc::new(|| ())).unwrap();
        self.keeping_in(store, &Former::default())
    }

    /// What eframe does now and then, and when the window closes.
    fn save(&mut self) {
        eframe::App::save(self.0.state_mut(), &mut Former::default());
    }
}

#[test]
fn two_windows_show_each_other_s_answers_and_preferences_and_erase_none() {
    let folder = scratch();
    let mut first = Window::at_step(0).sharing(folder.path());
    let mut second = Window::at_step(0).sharing(folder.path());
    let mut idle = Window::small().sharing(folder.path());
    first.press(Modifiers::NONE, Key::Num1);
    first.press(Modifiers::NONE, Key::D);
    first.save();
    second.wait_until(|workspace| workspace.course.reply().choice.is_some() && !workspace.view.dark);
    second.press(Modifiers::NONE, Key::N);
    second.type_into(Role::TextInput, "Your answer", "1.4");
    second.0.state_mut().workspace.update(RunsMessage::SetBudget(256));
    second.0.step();
    for window in [&mut second, &mut first, &mut idle] {
        window.save();
    }

    let mut later = Window::at_step(0).sharing(folder.path());
    assert_eq!(later.workspace().course.reply().choice.unwrap(), "It grows.");
    assert!(!later.workspace().view.dark && later.workspace().runs.budget_mib() == 256);
    later.press(Modifiers::NONE, Key::N);
    later.type_into(Role::TextInput, "Your answer", " ");
    later.save();
    assert_eq!(second.workspace().course.reply().number, Some(1.4));
    second.save();
    assert_eq!(second.workspace().course.reply().number, None);
}

#[test]
fn a_lesson_a_link_and_a_presentation_change_no_preference() {
    let store = Memory::default();
    let stored = text_of("preferences-2.toml").replace("si = true", "si = false");
    store.write("preferences", stored.as_bytes()).unwrap();
    let mut window = Window::small().keeping_in(store.clone(), &Former::default());
    let lesson = Lesson::from_toml(&text_of("lesson-3.toml")).unwrap();
    let mut link = Link::of_setup(preset("landau-weak", SMALL));
    link.view.si = true;
    for message in [Message::Open(Opening::Lesson(lesson)), Message::CloseLesson] {
        window.0.state_mut().workspace.update(message);
        window.press(Modifiers::NONE, Key::F);
    }
    assert!(!window.workspace().view.theory && window.0.ctx.zoom_factor() == 1.25);
    window.0.state_mut().workspace.update(Message::Open(Opening::Link(Box::new(link))));
    window.settle();
    assert!(window.workspace().view.si && window.workspace().view.theory);
    assert_eq!(store.read("preferences"), Ok(Some(stored.into())));
}

#[test]
fn preferences_of_each_format_are_taken_up_whole() {
    let mut expected: toml::Table = text_of("preferences-1.toml").parse().unwrap();
    expected.remove("format");
    let migrated = Memory::default();
    Window::small()
        .keeping_in(migrated.clone(), &Former([("preferences", text_of("preferences-1.toml"))].into()));
    let current = Memory::default();
    current.write("preferences", text_of("preferences-2.toml").as_bytes()).unwrap();
    for store in [migrated, current] {
        let window = Window::small().keeping_in(store, &Former::default());
        let app = window.0.state();
        assert_eq!(preferences::on_show(&window.0.ctx, &app.workspace, &app.window), expected);
        assert!(!window.workspace().view.dark && window.0.state().window.side == Side::Hidden);
    }
}

#[test]
fn an_earlier_release_s_answers_are_taken_over_and_another_page_s_are_not() {
    let store = Memory::default();
    for foreign in ["42", "{\"level\": 3}", "format = 1\nlight = true", "format = 7"] {
        let former = Former([("progress", foreign.into()), ("preferences", foreign.into())].into());
        let mut window = Window::small().keeping_in(store.clone(), &former);
        window.save();
        assert!(window.workspace().view.dark && window.workspace().outbox.notice().is_none());
        assert_eq!([store.read("answers"), store.read("preferences")], [Ok(None), Ok(None)]);
    }
    let former = Former([("progress", text_of("progress-1.toml"))].into());
    let mut window = Window::at_step(2).keeping_in(store.clone(), &former);
    assert_eq!(window.workspace().view.sketch.as_ref().unwrap().points.len(), 2);
    window.click("Rub out");
    // The old copy is still there at the next start, and must not bring the sketch back.
    let reply = Window::at_step(2).keeping_in(store, &former).workspace().course.reply();
    assert!(reply.is_done && reply.sketch.is_empty());
}

#[test]
fn a_store_that_refuses_is_owned_up_to_and_the_answers_travel_in_a_file() {
    let folder = scratch();
    let file = folder.path().join("mine.toml");
    let store = Memory::default();
    store.fault.set(Some(Fault::Full));
    let mut window = Window::at_step(0).keeping_in(store.clone(), &Former::default());
    assert!(window.says("not being kept: it is full") && !window.workspace().course.has_unsaved_answers());
    window.press(Modifiers::NONE, Key::Num2);
    window.press(Modifiers::NONE, Key::H);
    assert!(window.says("not being kept") && !window.says("stay on this device"));
    window.click("Close");
    window.press(Modifiers::COMMAND, Key::Q);
    assert!(!window.workspace().jobs.may_close());
    window.click("Save my answers…");
    window.type_into(Role::TextInput, "Path", file.to_str().unwrap());
    window.wait_until(|workspace| workspace.jobs.may_close());
    store.fault.set(None);
    window.save();
    assert!(window.workspace().course.storage_warning().is_none());
    assert!(store.read("answers").unwrap().is_some());

    let mut elsewhere = Window::small().keeping_in(Memory::default(), &Former::default());
    elsewhere.press(Modifiers::NONE, Key::H);
    assert!(elsewhere.says("stay on this device"));
    for (path, account) in
        [(sample("setup-1.toml"), "not a file of answers"), (file.clone(), "answers to one step")]
    {
        elsewhere.click("Load answers…");
        elsewhere.type_into(Role::TextInput, "Path", path.to_str().unwrap());
        assert!(elsewhere.says(account), "{account}");
    }
    assert_eq!(elsewhere.workspace().course.progress(), window.workspace().course.progress());
    let opened = Window::new(Opening::new(Some(&file), &[]).unwrap());
    assert_eq!(opened.workspace().course.progress(), &Progress::open(&file).unwrap());
}
