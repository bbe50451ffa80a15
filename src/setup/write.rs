//! Writing a setup in the layout that people write by hand.

use super::{
    Statement,
    key::{Content, Key},
    keys::{self, FORMAT},
};

/// The setup's own tables go under headings, and those inside them go inline.
pub fn setup(stated: &Statement) -> String {
    let mut top = format!("format = {FORMAT}\n");
    let mut blocks = Vec::new();
    for key in keys::setup(&mut stated.clone()) {
        let name = key.name;
        match key.content {
            Content::Value(_) => top.extend(assignment(key).map(|line| line + "\n")),
            Content::Table(keys) => blocks.extend(block(&format!("[{name}]"), keys)),
            Content::OptionalTable(mut field) => {
                blocks.extend(field.each().into_iter().filter_map(|keys| block(&format!("[{name}]"), keys)));
            }
            Content::List(mut field, _) => {
                blocks
                    .extend(field.each().into_iter().filter_map(|keys| block(&format!("[[{name}]]"), keys)));
            }
        }
    }
    blocks.insert(0, top);
    blocks.join("\n")
}

fn block(heading: &str, keys: Vec<Key>) -> Option<String> {
    let lines = assignments(keys);
    (!lines.is_empty()).then(|| format!("{heading}\n{}\n", lines.join("\n")))
}

fn assignments(keys: Vec<Key>) -> Vec<String> {
    keys.into_iter().filter_map(assignment).collect()
}

/// `name = value`, unless the key has nothing to say.
fn assignment(key: Key) -> Option<String> {
    let value = match key.content {
        Content::Value(field) => field.written()?,
        Content::Table(keys) if keys.iter().all(is_default) => return None,
        Content::Table(keys) => inline(keys),
        Content::OptionalTable(mut field) => inline(field.each().pop()?),
        Content::List(mut field, _) => list(field.each().into_iter().map(inline).collect())?,
    };
    Some(format!("{} = {value}", key.name))
}

fn is_default(key: &Key) -> bool {
    matches!(&key.content, Content::Value(field) if field.is_default())
}

fn inline(keys: Vec<Key>) -> String {
    format!("{{ {} }}", assignments(keys).join(", "))
}

fn list(items: Vec<String>) -> Option<String> {
    match &items[..] {
        [] => None,
        [only] => Some(format!("[{only}]")),
        _ => Some(format!("[\n  {},\n]", items.join(",\n  "))),
    }
}
