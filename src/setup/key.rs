//! What a declaration in `keys.rs` is: a name, tied to the field that holds the key's value.

use super::{kind::Kind, section::Section};

pub struct Key<'a> {
    pub name: &'static str,
    pub is_required: bool,
    /// Another key, and the word with which it makes this one optional.
    pub waiver: Option<[&'static str; 2]>,
    /// Whether `--set` may leave out the list or table that holds this key.
    pub is_shorthand: bool,
    pub content: Content<'a>,
}

pub enum Content<'a> {
    Value(Box<dyn Value + 'a>),
    Table(Vec<Key<'a>>),
    /// A table that is there as soon as one of its keys is.
    OptionalTable(Box<dyn Tables + 'a>),
    /// A list of at most so many tables.
    List(Box<dyn Tables + 'a>, usize),
}

/// A field that holds one value.
pub trait Value {
    fn read(&mut self, section: &Section, key: &'static str);
    /// `None` if there is no value to write.
    fn written(&self) -> Option<String>;
    fn is_default(&self) -> bool;
    fn is_text(&self) -> bool;
}

/// A field that holds tables with the same keys.
pub trait Tables {
    /// Adds a table, and returns its keys.
    fn add(&mut self) -> Vec<Key<'_>>;
    fn clear(&mut self);
    /// The keys of each table.
    fn each(&mut self) -> Vec<Vec<Key<'_>>>;
}

/// A function that lists the keys of a table.
pub type Declare<T> = fn(&mut T) -> Vec<Key<'_>>;

impl<'a> Key<'a> {
    pub fn required<T: PartialEq>(name: &'static str, field: &'a mut T, kind: impl Into<Kind<T>>) -> Self {
        let value = Plain { field, kind: kind.into(), default: None };
        Self { is_required: true, ..Self::new(name, Content::Value(Box::new(value))) }
    }

    pub fn with_default<T: PartialEq>(
        name: &'static str,
        field: &'a mut T,
        kind: impl Into<Kind<T>>,
        default: T,
    ) -> Self {
        Self::new(name, Content::Value(Box::new(Plain { field, kind: kind.into(), default: Some(default) })))
    }

    pub fn optional<T>(name: &'static str, field: &'a mut Option<T>, kind: impl Into<Kind<T>>) -> Self {
        Self::new(name, Content::Value(Box::new(Optional { field, kind: kind.into() })))
    }

    pub fn table(name: &'static str, keys: Vec<Key<'a>>) -> Self {
        Self::new(name, Content::Table(keys))
    }

    pub fn optional_table<T: Default>(
        name: &'static str,
        field: &'a mut Option<T>,
        keys: Declare<T>,
    ) -> Self {
        Self::new(name, Content::OptionalTable(Box::new((field, keys))))
    }

    pub fn list<T: Default>(
        name: &'static str,
        field: &'a mut Vec<T>,
        most: usize,
        keys: Declare<T>,
    ) -> Self {
        Self::new(name, Content::List(Box::new((field, keys)), most))
    }

    /// A required key may be left out if `key` holds `word`.
    pub fn unless(self, key: &'static str, word: &'static str) -> Self {
        Self { waiver: Some([key, word]), ..self }
    }

    /// Lets `--set species.ions.drift=1` stand for `--set species.ions.maxwellians.0.drift=1`.
    pub fn shorthand(self) -> Self {
        Self { is_shorthand: true, ..self }
    }

    fn new(name: &'static str, content: Content<'a>) -> Self {
        Self { name, is_required: false, waiver: None, is_shorthand: false, content }
    }
}

/// Calls `visit` on every key below `keys` that holds a value, with the names of the tables around it.
pub fn visit_all(keys: Vec<Key>, tables: &[&'static str], visit: &mut dyn FnMut(&[&'static str], &Key)) {
    for key in keys {
        let inside = [tables, &[key.name]].concat();
        match key.content {
            Content::Value(_) => visit(tables, &key),
            Content::Table(keys) => visit_all(keys, &inside, visit),
            Content::OptionalTable(mut field) | Content::List(mut field, _) => {
                visit_all(field.add(), &inside, visit);
            }
        }
    }
}

struct Plain<'a, T> {
    field: &'a mut T,
    kind: Kind<T>,
    default: Option<T>,
}

impl<T: PartialEq> Value for Plain<'_, T> {
    fn read(&mut self, section: &Section, key: &'static str) {
        let found = (self.kind.read)(section, key);
        if let Some(value) = found.or(self.default.take()).or(self.kind.stand_in.take()) {
            *self.field = value;
        }
    }

    fn written(&self) -> Option<String> {
        Some((self.kind.write)(self.field))
    }

    fn is_default(&self) -> bool {
        self.default.as_ref() == Some(self.field)
    }

    fn is_text(&self) -> bool {
        self.kind.is_text
    }
}

struct Optional<'a, T> {
    field: &'a mut Option<T>,
    kind: Kind<T>,
}

impl<T> Value for Optional<'_, T> {
    fn read(&mut self, section: &Section, key: &'static str) {
        *self.field = (self.kind.read)(section, key);
    }

    fn written(&self) -> Option<String> {
        self.field.as_ref().map(self.kind.write)
    }

    fn is_default(&self) -> bool {
        self.field.is_none()
    }

    fn is_text(&self) -> bool {
        self.kind.is_text
    }
}

impl<T: Default> Tables for (&mut Option<T>, Declare<T>) {
    fn add(&mut self) -> Vec<Key<'_>> {
        let (field, keys) = self;
        keys(field.insert(T::default()))
    }

    fn clear(&mut self) {
        *self.0 = None;
    }

    fn each(&mut self) -> Vec<Vec<Key<'_>>> {
        let (field, keys) = self;
        field.iter_mut().map(keys).collect()
    }
}

impl<T: Default> Tables for (&mut Vec<T>, Declare<T>) {
    fn add(&mut self) -> Vec<Key<'_>> {
        let (field, keys) = self;
        keys(field.push_mut(T::default()))
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn each(&mut self) -> Vec<Vec<Key<'_>>> {
        let (field, keys) = self;
        field.iter_mut().map(keys).collect()
    }
}
