//! Imports run one way in `src`: down the list of folders, and never round in a circle of files.
//!
//! A file depends on another if it names something that the other defines, through any `use` or re-export. Calls of
//! methods are not followed, and code that only the tests compile is left out.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fs,
    path::Path,
};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Each may import only from those after it.
const ORDER: &[&str] = &[
    "python",
    "cli",
    "window",
    "links",
    "lessons",
    "export",
    "plots",
    "runs",
    "physics/theory",
    "physics/simulation",
    "physics/solver",
    "physics/model.rs",
    "physics/diagnostics",
    "setup",
    "numerics",
    "replica.rs",
    "task.rs",
    "progress.rs",
    "error.rs",
    "message.rs",
];

/// A path such as `super::figure::Chart`, or that of a module from the crate's root.
type Names = Vec<String>;
/// Gives the text of a file in `src`, if there is one.
type Reader<'a> = &'a dyn Fn(&str) -> Option<String>;
/// For each file, those that it depends on, each with one of the names that it takes from there.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

#[derive(Default)]
struct Module {
    file: String,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Names>,
    /// The paths in its code. To re-export a name is not to depend on it.
    mentions: BTreeSet<Names>,
}

#[derive(Default)]
struct Crate(BTreeMap<Names, Module>);

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}

fn joined(path: &[String], name: &str) -> Names {
    [path, &[name.into()]].concat()
}

/// The number of tokens in the item that `tokens` start with.
fn item_length(tokens: &[TokenTree]) -> usize {
    let is_last = |token| is(Some(token), ";") || inside(token, Delimiter::Brace).is_some();
    tokens.iter().position(is_last).map_or(tokens.len(), |last| last + 1)
}

/// Each path of a `use` tree, after the name that it gets.
fn leaves(tree: &[TokenTree], stem: &[String]) -> Vec<(String, Names)> {
    let mut found = Vec::new();
    for branch in tree.split(|token| is(Some(token), ",")) {
        let Some(last) = branch.last() else { continue };
        let mut path = stem.to_vec();
        for token in branch.iter().take_while(|token| !is(Some(token), "as")) {
            if matches!(token, TokenTree::Ident(_)) || is(Some(token), "*") {
                path.push(token.to_string());
            }
        }
        if let Some(inner) = inside(last, Delimiter::Brace) {
            found.extend(leaves(&Vec::from_iter(inner), &path));
        } else if is(Some(last), "self") {
            found.push((stem[stem.len() - 1].clone(), stem.to_vec()));
        } else {
            found.push((last.to_string(), path));
        }
    }
    found
}

impl Crate {
    fn read_file(&mut self, module: &[String], read: Reader) {
        let stem = if module.is_empty() { "lib".into() } else { module.join("/") };
        let places = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
        let (text, file) = places.into_iter().find_map(|file| Some((read(&file)?, file))).expect(&stem);
        let tokens = text.parse().expect(&file);
        self.0.insert(module.into(), Module { file, ..Module::default() });
        self.scan(module, tokens, read);
    }

    /// Works on tokens, so that it also sees into the arguments of macros.
    fn scan(&mut self, module: &[String], stream: TokenStream, read: Reader) {
        let tokens = Vec::from_iter(stream);
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let before = &tokens[..at];
            let rest = &tokens[at..];
            let own = self.0.get_mut(module).unwrap();
            let attribute = inside(token, Delimiter::Bracket).filter(|_| is(before.last(), "#"));
            if attribute.is_some_and(|words| words.to_string().replace(' ', "") == "cfg(test)") {
                at += item_length(rest);
            } else if is(rest.first(), "use") && !is(rest.get(1), "<") {
                let length = rest.iter().position(|token| is(Some(token), ";")).unwrap();
                let is_public = is(before.last(), "pub")
                    || before.last().is_some_and(|scope| inside(scope, Delimiter::Parenthesis).is_some());
                for (name, path) in leaves(&rest[1..length], &[]) {
                    // Nothing here could tell which names a glob passes on, so it always counts.
                    if !is_public || name == "*" {
                        own.mentions.insert(path.clone());
                    }
                    own.aliases.insert(name, path);
                }
                at += length;
            } else if is(rest.first(), "mod") {
                let child = joined(module, &rest[1].to_string());
                if let Some(body) = inside(&rest[2], Delimiter::Brace) {
                    let file = own.file.clone();
                    self.0.insert(child.clone(), Module { file, ..Module::default() });
                    self.scan(&child, body, read);
                } else {
                    self.read_file(&child, read);
                }
                at += 3;
            } else if let TokenTree::Ident(first) = token {
                let mut path = vec![first.to_string()];
                at += 1;
                while is(tokens.get(at), ":")
                    && is(tokens.get(at + 1), ":")
                    && let Some(TokenTree::Ident(next)) = tokens.get(at + 2)
                {
                    path.push(next.to_string());
                    at += 3;
                }
                if path.len() > 1 || !is(before.last(), ".") {
                    own.mentions.insert(path);
                }
            } else {
                if let TokenTree::Group(group) = token {
                    self.scan(module, group.stream(), read);
                }
                at += 1;
            }
        }
    }

    /// The file that defines what `path` names in `module`. A path that ends at a module names nothing in it, and
    /// one that leaves the crate counts as defined where it does so.
    fn home(&self, module: &[String], path: &[String]) -> Option<&str> {
        let (first, rest) = path.split_first()?;
        let own = &self.0[module];
        let child = joined(module, first);
        let has_child = self.0.contains_key(&child);
        // In `use name::name` the first is a module or another crate, and only the second is the alias.
        let alias = own.aliases.get(first).filter(|to| to[0] != *first || (has_child && rest.is_empty()));
        match (first.as_str(), alias) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&module[..module.len() - 1], rest),
            ("self", _) => self.home(module, rest),
            ("*", _) => Some(&own.file),
            _ if has_child && !rest.is_empty() => self.home(&child, rest),
            (_, Some(alias)) => self.home(module, &[alias, rest].concat()),
            _ if has_child => None,
            _ => Some(&own.file),
        }
    }
}

fn imports(read: Reader) -> Imports {
    let mut all = Crate::default();
    all.read_file(&[], read);
    let mut imports = Imports::new();
    for (path, module) in &all.0 {
        let known = imports.entry(module.file.clone()).or_default();
        for mention in &module.mentions {
            if let Some(home) = all.home(path, mention).filter(|home| *home != module.file) {
                known.entry(home.into()).or_insert(mention.join("::"));
            }
        }
    }
    imports
}

/// Each import that runs up [`ORDER`], or has an end outside it.
fn upward(imports: &Imports) -> Vec<String> {
    let level = |file: &str| ORDER.iter().position(|folder| Path::new(file).starts_with(folder));
    let mut faults = Vec::new();
    for (file, known) in imports {
        for (home, name) in known {
            if level(file).is_none() || level(home) < level(file) {
                faults.push(format!("{file} takes {name} from {home}"));
            }
        }
    }
    faults
}

/// The shortest way from `start` back to itself, with `start` at both ends.
fn way_round<'a>(imports: &'a Imports, start: &'a str) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::new();
    let mut ways = VecDeque::from([vec![start]]);
    while let Some(way) = ways.pop_front() {
        for next in imports[way[way.len() - 1]].keys().filter(|next| seen.insert(*next)) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            ways.push_back(longer);
        }
    }
    None
}

/// Enough circles to pass through every file that is in one.
fn circles(imports: &Imports) -> Vec<String> {
    let mut reported = BTreeSet::new();
    let mut circles = Vec::new();
    for file in imports.keys() {
        if !reported.contains(file.as_str())
            && let Some(way) = way_round(imports, file)
        {
            let step = |ends: &[&str]| format!(" takes {} from {}", imports[ends[0]][ends[1]], ends[1]);
            circles.push(format!("{file}{}", Vec::from_iter(way.windows(2).map(step)).join(", which")));
            reported.extend(way);
        }
    }
    circles
}

#[test]
fn imports_run_down_the_folders_and_never_in_a_circle() {
    let imports = imports(&|file| fs::read_to_string(Path::new("src").join(file)).ok());
    assert!(imports["cli/mod.rs"].contains_key("error.rs"), "the source was not understood");
    let faults = [upward(&imports), circles(&imports)].concat();
    assert!(faults.is_empty(), "see docs/architecture.md:\n{}", faults.join("\n"));
}

#[test]
fn the_manual_lists_the_folders_in_the_same_order() {
    let manual = fs::read_to_string("docs/architecture.md").unwrap();
    let section = manual.split("\n## ").find(|section| section.starts_with("The folders of `src`")).unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `")?.split(['`', '/']).next());
    let mut listed = Vec::from_iter(rows);
    let mut folders = Vec::from_iter(ORDER.iter().filter_map(|place| place.split('/').next()));
    for names in [&mut listed, &mut folders] {
        names.retain(|name| !name.ends_with(".rs"));
        names.dedup();
    }
    assert_eq!(listed, folders);
}

/// The imports of a small crate that is sound, but for what is in `setup/key.rs`.
fn with_key_file(text: &str) -> Imports {
    let files = BTreeMap::from([
        ("lib.rs", "mod plots; mod setup; pub use plots::Chart;"),
        ("plots/mod.rs", "use crate::setup::Setup; pub struct Chart;"),
        ("setup/mod.rs", "mod key; mod read; pub use read::read; pub use key::Key; pub struct Setup(Key);"),
        ("setup/read.rs", "use super::key::Key; pub fn read() {}"),
        ("setup/key.rs", text),
    ]);
    imports(&|file| files.get(file).map(|text| text.to_string()))
}

#[test]
fn a_fault_is_found_however_the_import_is_written() {
    for text in [
        "use super::Setup;",
        "use super::*;",
        "use super::read;",
        "use crate::setup::{read::{self}}; fn key() { read::read() }",
        "use crate::{setup as all}; fn key() { all::read() }",
        "fn key() { println!(\"{:?}\", super::read::read()) }",
        "mod inner { use super::super::Setup; }",
    ] {
        let imports = with_key_file(text);
        assert_eq!(circles(&imports).len(), 1, "{text}");
        assert!(upward(&imports).is_empty(), "{text}");
    }
    let imports = with_key_file("use crate::Chart as Plot;");
    assert_eq!(upward(&imports), ["setup/key.rs takes crate::Chart from plots/mod.rs"]);
}

#[test]
fn comments_strings_and_tests_are_no_imports() {
    let imports = with_key_file(
        "/// See [`crate::Chart`].\nconst KEY: &str = \"super::Setup\";
         #[cfg(test)] use crate::Chart; #[cfg(test)] mod tests { use crate::*; }",
    );
    assert!(imports["setup/key.rs"].is_empty());
    assert!(circles(&imports).is_empty() && upward(&imports).is_empty());
}
