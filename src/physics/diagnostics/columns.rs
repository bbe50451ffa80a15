//! The columns of a run's history: the name of each, and where a [`Record`] holds it.

use super::record::{ModeRecord, Record, SpeciesRecord};
use crate::setup::Setup;

type Reader = Box<dyn Fn(&Record) -> f64 + Send + Sync>;
type Writer = Box<dyn Fn(&mut Record, f64) + Send + Sync>;

pub struct Column {
    name: String,
    pub read: Reader,
    write: Writer,
    /// Whether a model declares it. A file may lack such a column, if its release did not measure that.
    is_extra: bool,
}

macro_rules! declare {
    ($name:expr, $row:ident => $place:expr) => {
        Column {
            name: $name.to_string(),
            read: Box::new(move |$row| $place),
            write: Box::new(move |$row, value| $place = value),
            is_extra: false,
        }
    };
}

pub struct Columns {
    list: Vec<Column>,
    /// Has room for them all.
    blank: Record,
}

impl Columns {
    /// Those that every run has, and then its model's `extras`.
    pub fn new(setup: &Setup, extras: &[String]) -> Self {
        let mut list = vec![
            declare!("t", row => row.time),
            declare!("dt", row => row.dt),
            declare!("field_energy", row => row.field_energy),
            declare!("total_energy", row => row.total_energy),
            declare!("escaped_energy", row => row.escaped_energy),
            declare!("driver_work", row => row.driver_work),
            declare!("mean_current", row => row.mean_current),
            declare!("resistivity", row => row.resistivity),
            declare!("iterations", row => row.iterations),
        ];
        for (i, n) in setup.modes.iter().enumerate() {
            list.push(declare!(format!("log_mode_{n}"), row => row.modes[i].log_amplitude));
            list.push(declare!(format!("phase_mode_{n}"), row => row.modes[i].phase));
        }
        for (i, name) in setup.species.iter().map(|species| &species.name).enumerate() {
            list.push(declare!(format!("particles_{name}"), row => row.species[i].particles));
            list.push(declare!(format!("escaped_{name}"), row => row.species[i].escaped));
            list.push(declare!(format!("l2_{name}"), row => row.species[i].l2));
            list.push(declare!(format!("kinetic_{name}"), row => row.species[i].kinetic_energy));
        }
        for (i, name) in extras.iter().enumerate() {
            list.push(Column { is_extra: true, ..declare!(name, row => row.extras[i]) });
        }
        let blank = Record {
            modes: vec![ModeRecord::default(); setup.modes.len()],
            species: vec![SpeciesRecord::default(); setup.species.len()],
            extras: vec![f64::NAN; extras.len()],
            ..Record::default()
        };
        Self { list, blank }
    }

    /// As a file has them, under `names`. `None` if that has a column that is not here, or lacks one that it must have.
    pub fn in_order_of(mut self, names: &[impl AsRef<str>]) -> Option<Self> {
        let mut list = Vec::new();
        for name in names {
            list.push(self.list.remove(self.place_of(name.as_ref())?));
        }
        self.list.iter().all(|lacking| lacking.is_extra).then_some(Self { list, blank: self.blank })
    }

    pub fn names(&self) -> Vec<String> {
        self.list.iter().map(|column| column.name.clone()).collect()
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|column| column.name == name)
    }

    pub fn find(self, name: &str) -> Option<Column> {
        self.list.into_iter().find(|column| column.name == name)
    }

    pub fn values(&self, row: &Record) -> impl Iterator<Item = f64> {
        self.list.iter().map(move |column| (column.read)(row))
    }

    /// The inverse of [`Columns::values`]. What they lack is NaN.
    pub fn record(&self, values: &[f64]) -> Record {
        let mut row = self.blank.clone();
        for (column, value) in self.list.iter().zip(values) {
            (column.write)(&mut row, *value);
        }
        row
    }
}
