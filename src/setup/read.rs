//! Filling a setup from the table of its file.

use toml::Table;

use super::{
    Setup, StatedSpecies, Statement,
    key::{Content, Key},
    keys,
    section::{Section, read_all},
    validate,
};
use crate::error::Result;

pub fn setup(table: &Table) -> Result<Setup> {
    read_all(table, |file| {
        file.format(keys::FORMAT);
        let mut stated = Statement::default();
        fill(keys::setup(&mut stated), file);
        stated.species.iter_mut().for_each(StatedSpecies::forget_unused_mesh);
        let setup = Setup::new(stated);
        validate::all(&setup, file);
        setup
    })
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
