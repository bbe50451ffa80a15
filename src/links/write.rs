//! A link as TOML. It has only the keys that differ from how its setup, or its lesson's step, opens.

use toml::{Table, Value};

use super::{Embedding, Link, packing};
use crate::{
    error::Result,
    lessons::{Lesson, course},
    plots::{View, figure::AxisKey},
    setup::{Choice, Setup},
};

impl Link {
    /// The part of the address from the `#` on.
    pub fn fragment(&self) -> Result<String> {
        let keys = link(self);
        packing::pack(&keys.to_string(), keys.contains_key("step_id"))
    }
}

pub(super) fn link(link: &Link) -> Table {
    let mut keys = Table::new();
    let usual = match &link.lesson {
        Some((lesson, index)) => {
            keys.extend(lesson_keys(lesson, *index));
            all_keys(&Link::of_step(lesson.clone(), *index))
        }
        None => {
            keys.insert("setup".into(), text_of(&link.setup));
            all_keys(&Link::of_setup(link.setup.clone()))
        }
    };
    for (key, value) in all_keys(link) {
        if usual.get(&key) != Some(&value) {
            keys.insert(key, value);
        }
    }
    keys
}

fn table<const N: usize>(entries: [(&str, Value); N]) -> Table {
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Value {
    Value::Array(items.into_iter().map(Into::into).collect())
}

fn whole(number: usize) -> Value {
    Value::Integer(number as i64)
}

/// With every default written out, so that a later release runs the same experiment.
fn text_of(setup: &Setup) -> Value {
    setup.resolved().to_toml().into()
}

/// A built-in lesson goes by its name and its step's ID. Any other goes whole, so its steps stay in their places.
fn lesson_keys(lesson: &Lesson, index: usize) -> Table {
    if let Some(name) = course::name_of(&lesson.text) {
        return table([("lesson", name.into()), ("step_id", lesson.steps[index].id.as_str().into())]);
    }
    let mut keys = table([("step", whole(index + 1)), ("lesson_text", lesson.text.as_str().into())]);
    let mut files = Vec::new();
    for (name, text) in &lesson.files {
        files.push(table([("name", name.as_str().into()), ("text", text.as_str().into())]));
    }
    keys.insert("file".into(), list(files));
    keys
}

fn all_keys(link: &Link) -> Table {
    let mut tracers = Vec::new();
    for start in &link.tracers {
        tracers.push(table([
            ("species", whole(start.species)),
            ("time", start.time.into()),
            ("x", start.x.into()),
            ("v", start.v.into()),
        ]));
    }
    let mut keys = table([
        ("setup", text_of(&link.setup)),
        ("pinned", list(link.pinned.iter().map(text_of))),
        ("tracer", list(tracers)),
        ("follow_sliders", link.follows_sliders.into()),
        ("cfl_lab", link.opens_cfl_lab.into()),
    ]);
    if let Some(time) = link.time {
        keys.insert("time".into(), time.into());
    }
    if let Some(Embedding { sliders, dark }) = &link.embedding {
        let sliders = list(sliders.iter().map(|knob| knob.key()));
        keys.insert("embed".into(), table([("sliders", sliders), ("dark", (*dark).into())]).into());
    }
    keys.extend(view_keys(&link.view));
    keys
}

fn view_keys(view: &View) -> Table {
    let on_axis = |AxisKey(name, index): AxisKey, key: &str, value: Value| {
        table([("axis", name.into()), ("index", whole(index)), (key, value)])
    };
    let zooms = view.zoom.iter().map(|(axis, range)| on_axis(*axis, "range", list(*range)));
    let limits = view.fixed_limits.iter().map(|(axis, limit)| on_axis(*axis, "value", (*limit).into()));
    let mut quantities = Vec::new();
    for (species, shown) in &view.shown {
        quantities.push(table([("species", whole(*species)), ("show", shown.key().into())]));
    }
    let mut keys = table([
        ("panels", list(view.panels.iter().map(|panel| panel.code()))),
        ("quantity", list(quantities)),
        ("zoom", list(zooms)),
        ("limit", list(limits)),
        ("theory", view.theory.into()),
        ("si", view.si.into()),
        ("cell_edges", view.cells.into()),
        ("wave_frame", view.wave_frame.into()),
    ]);
    if let Some(panel) = view.enlarged {
        keys.insert("enlarged".into(), panel.code().into());
    }
    if let Some([omega, gamma]) = view.root {
        keys.insert("root".into(), table([("omega", omega.into()), ("gamma", gamma.into())]).into());
    }
    if let Some(window) = view.fit_window {
        keys.insert("fit_window".into(), list(window));
    }
    keys
}
