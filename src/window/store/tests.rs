use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    fs,
    rc::Rc,
};

use proptest::prelude::*;
use toml::Value;

use super::*;
use crate::{lessons::ANSWERS, testing::*};

const KEYS: [&[&str]; 4] = [
    &["student"],
    &["lessons", "a", "first", "notes"],
    &["lessons", "a", "first", "choice"],
    &["lessons", "b", "first", "notes"],
];
const WINDOWS: usize = 3;

/// A store that can misbehave as a browser's does. Its clones share their contents.
#[derive(Clone, Default)]
pub struct Memory {
    texts: Rc<RefCell<BTreeMap<String, Vec<u8>>>>,
    pub fault: Rc<Cell<Option<Fault>>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    Full,
    /// A write seems to work, and does nothing.
    Forgetful,
}

impl Store for Memory {
    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.texts.borrow().get(name).cloned())
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        if self.fault.get().is_none() {
            self.texts.borrow_mut().insert(name.into(), bytes.into());
        }
        self.try_writing()
    }

    fn try_writing(&self) -> Result<()> {
        if self.fault.get() == Some(Fault::Full) { Err(Error::other("it is full")) } else { Ok(()) }
    }

    fn place(&self, name: &str) -> String {
        name.into()
    }

    fn take_news(&self) -> bool {
        false
    }
}

fn named(student: &str) -> Replica {
    let mut replica = Replica::default();
    replica.set(KEYS[0], Some(student.into()));
    replica
}

fn stored(store: &dyn Store) -> Replica {
    let mut replica = Replica::default();
    assert_eq!(exchange(store, &ANSWERS, &mut replica), Ok(Exchanged::Nothing));
    replica
}

#[derive(Clone, Debug)]
enum Action {
    /// Gives a key one of a few values, or clears it.
    Set(usize, Option<u8>),
    Exchange,
    /// The write fails.
    ExchangeWhileFull,
    /// With locks, the window is closed and opened again. With none, it writes without having seen the latest writes.
    Upset,
}

fn any_action() -> impl Strategy<Value = Action> {
    prop_oneof![
        4 => (0..KEYS.len(), prop::option::of(0..3u8)).prop_map(|(key, value)| Action::Set(key, value)),
        2 => Just(Action::Exchange),
        1 => Just(Action::ExchangeWhileFull),
        2 => Just(Action::Upset),
    ]
}

proptest! {
    #![proptest_config(seeded(std::env::var("PROPTEST_CASES").map_or(200, |count| count.parse().unwrap())))]

    #[test]
    fn windows_in_any_order_end_with_the_last_change_to_each_answer(
        actions in prop::collection::vec((0..WINDOWS, any_action()), 0..40),
        has_locks: bool,
    ) {
        let store = Memory::default();
        let mut windows: [Replica; WINDOWS] = Default::default();
        let mut last_seen: [BTreeMap<String, Vec<u8>>; WINDOWS] = Default::default();
        let mut expected: [Option<Value>; KEYS.len()] = Default::default();
        for ((place, action), time) in actions.into_iter().zip(1..) {
            let window = &mut windows[place];
            match action {
                Action::Set(key, value) => {
                    let value = value.map(|value| Value::from(value.to_string()));
                    if window.get(KEYS[key]) != value.as_ref() {
                        expected[key] = value.clone();
                    }
                    window.set_at(KEYS[key], value, time);
                    continue;
                }
                Action::Exchange => _ = exchange(&store, &ANSWERS, window).unwrap(),
                Action::ExchangeWhileFull => {
                    store.fault.set(Some(Fault::Full));
                    let _ = exchange(&store, &ANSWERS, window);
                    store.fault.set(None);
                }
                Action::Upset if has_locks => {
                    exchange(&store, &ANSWERS, window).unwrap();
                    *window = Replica::default();
                }
                Action::Upset => {
                    store.texts.replace(last_seen[place].clone());
                    exchange(&store, &ANSWERS, window).unwrap();
                }
            }
            last_seen[place] = store.texts.borrow().clone();
        }
        for window in &mut windows {
            exchange(&store, &ANSWERS, window).unwrap();
        }
        for window in &mut windows {
            // All has been said, so the windows do not go on waking each other.
            prop_assert_eq!(exchange(&store, &ANSWERS, window), Ok(Exchanged::Nothing));
            prop_assert_eq!(&*window, &stored(&store));
            prop_assert_eq!(&KEYS.map(|key| window.get(key).cloned()), &expected);
        }
    }
}

#[test]
fn a_change_holds_though_the_clock_is_behind_and_a_tie_has_one_winner() {
    let store = Memory::default();
    let mut windows = [Replica::default(), Replica::default()];
    for (window, name) in windows.iter_mut().zip(["Ann", "Bob"]) {
        window.set_at(KEYS[0], Some(name.into()), 5000);
        exchange(&store, &ANSWERS, window).unwrap();
    }
    exchange(&store, &ANSWERS, &mut windows[0]).unwrap();
    assert_eq!(windows[0], windows[1]);
    windows[0].set_at(KEYS[0], None, 10);
    exchange(&store, &ANSWERS, &mut windows[0]).unwrap();
    assert_eq!(stored(&store).get(KEYS[0]), None);
}

#[test]
fn windows_that_write_one_folder_at_once_and_close_lose_nothing() {
    const EACH: usize = 8;
    let folder = scratch();
    let store = || Folder::new(Some(folder.path().join("data")));
    std::thread::scope(|scope| {
        for lesson in ["a", "b", "c"] {
            scope.spawn(move || {
                for step in 0..EACH {
                    let mut replica = Replica::default();
                    replica.set(&["lessons", lesson, &step.to_string(), "is_done"], Some(true.into()));
                    exchange(&store(), &ANSWERS, &mut replica).unwrap();
                }
            });
        }
    });
    assert_eq!(stored(&store()).values().count(), 3 * EACH);
}

#[test]
fn what_is_damaged_is_set_aside_whole_and_what_is_newer_is_left() {
    let folder = scratch();
    let store = Folder::new(Some(folder.path().into()));
    let file = folder.path().join("answers.toml");
    let mut replica = named("Ann");
    for damaged in [&b"format = 2\nstudent = \"Bo"[..], b"\xff\xfe", b""] {
        fs::write(&file, damaged).unwrap();
        let Ok(Exchanged::SetAside(place)) = exchange(&store, &ANSWERS, &mut replica) else { panic!() };
        assert_eq!(fs::read(place).unwrap(), damaged);
        assert_eq!(stored(&store), replica);
    }
    fs::write(&file, "format = 3").unwrap();
    assert!(exchange(&store, &ANSWERS, &mut replica).unwrap_err().to_string().contains("newer release"));
    assert_eq!(fs::read(&file).unwrap(), b"format = 3");
}

#[test]
fn a_write_that_does_not_take_is_an_error_and_spares_what_is_there() {
    for fault in [Fault::Full, Fault::Forgetful] {
        for before in ["damaged".into(), named("Bob").to_toml(&ANSWERS)] {
            let store = Memory::default();
            store.write("answers", before.as_bytes()).unwrap();
            store.fault.set(Some(fault));
            let mut replica = Replica::default();
            replica.set(KEYS[1], Some("notes".into()));
            assert!(exchange(&store, &ANSWERS, &mut replica).is_err());
            assert_eq!(store.read("answers"), Ok(Some(before.into())));
        }
    }
    let not_a_folder = Folder::new(Some(sample("setup-1.toml").join("data")));
    for store in [not_a_folder, Folder::new(None)] {
        assert!(exchange(&store, &ANSWERS, &mut named("Ann")).is_err());
        assert!(!store.try_writing().unwrap_err().to_string().contains("another folder"));
    }
}
