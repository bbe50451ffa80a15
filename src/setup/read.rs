//! Filling a setup from the table of its file.

use toml::Table;

use super::{
    FORMAT, Setup,
    key::{Content, Declare, Key},
    keys,
    section::{Section, read_all},
    validate,
};
use crate::error::Result;

pub fn setup(table: &Table) -> Result<Setup> {
    read_all(table, |file| {
        file.format(FORMAT);
        let mut setup = Setup::blank();
        fill(keys::setup(&mut setup), file);
        setup.set_boltzmann_apart();
        if file.is_clean() {
            setup.foresee_flows();
        }
        validate::all(&setup, file);
        setup
    })
}

/// A table with each key at its default. The caller sets the keys that are required.
pub fn defaults<T: Default>(keys: Declare<T>) -> T {
    let mut table = T::default();
    // The only complaints are about the required keys.
    let _ = read_all(&Table::new(), |nothing| fill(keys(&mut table), nothing));
    table
}

fn fill(keys: Vec<Key>, section: &Section) {
    let is_waived = |key: &Key| key.waiver.is_some_and(|[other, word]| section.says(other, word));
    let required: Vec<_> =
        keys.iter().filter(|key| key.is_required && !is_waived(key)).map(|key| key.name).collect();
    section.require(&required);
    fill_given(keys, section);
}

fn fill_given(keys: Vec<Key>, section: &Section) {
    for key in keys {
        match key.content {
            Content::Value(mut field) => field.read(section, key.name),
            Content::Table(keys) => section.section(key.name, |table| fill(keys, table)),
            Content::OptionalTable(mut field) => section.section(key.name, |table| {
                let keys = field.add();
                if keys.iter().any(|key| table.has(key.name)) {
                    fill(keys, table);
                } else {
                    // Asking for the keys lets a misspelt one be told its nearest.
                    fill_given(keys, table);
                    field.clear();
                }
            }),
            Content::List(mut field, most) => {
                section.sections(key.name, most, |table| fill(field.add(), table));
            }
        }
    }
}
