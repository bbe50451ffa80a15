//! A [`State`] on disk: a checkpoint or a snapshot.
//!
//! The setup fixes how many numbers a model has, so the file cannot ask for much memory by being damaged.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufReader, Read, Write},
    path::Path,
    sync::Arc,
};

use super::whole::Draft;
use crate::{
    error::{Error, Result},
    physics::{
        diagnostics::{
            columns::Columns,
            ledger::{Account, Ledger},
            record::Record,
        },
        simulation::{State, columns_of, execution_for, model_of},
    },
    setup::{Setup, Species},
};

const MAGIC: &[u8; 16] = b"Vlasoscope state";
/// Formats 1 and 2 name neither the history's columns nor the ledger's entries.
const FORMAT: u64 = 3;
/// In bytes. It keeps a damaged length from asking for all of the memory.
const LONGEST_TEXT: u64 = 1 << 24;
/// How many of a model's numbers are read or written in one go.
const VALUES_AT_A_TIME: usize = 1 << 13;

/// Writes the heading and then the body, each followed by its checksum.
pub fn draft(path: &Path, setup: &Setup, state: &State) -> Result<Draft> {
    let columns = columns_of(setup);
    let mut ledger = state.model.ledger().clone();
    let (entries, amounts): (Vec<_>, Vec<_>) =
        ledger.entries().into_iter().map(|(name, amount)| (name, *amount)).unzip();
    Draft::new(path, |file| {
        let mut writer = Writer { file, checksum: crc32fast::Hasher::new() };
        writer.bytes(MAGIC)?;
        writer.integer(FORMAT)?;
        writer.integer(state.step as u64)?;
        writer.text(&setup.resolved().to_toml())?;
        writer.text(&columns.names().join("\n"))?;
        writer.values(columns.values(&state.record))?;
        writer.end_part()?;

        writer.values(columns.values(&state.start))?;
        writer.text(&entries.join("\n"))?;
        writer.values(amounts)?;
        for values in state.model.numbers().into_iter().flat_map(|numbers| numbers.chunks(VALUES_AT_A_TIME)) {
            writer.values(values.iter().copied())?;
        }
        writer.end_part()
    })
}

struct Writer<W> {
    file: W,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Writer<W> {
    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.checksum.update(bytes);
        self.file.write_all(bytes)
    }

    fn integer(&mut self, value: u64) -> io::Result<()> {
        self.bytes(&value.to_le_bytes())
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        self.integer(text.len() as u64)?;
        self.bytes(text.as_bytes())
    }

    fn values(&mut self, values: impl IntoIterator<Item = f64>) -> io::Result<()> {
        let encoded: Vec<[u8; 8]> = values.into_iter().map(f64::to_le_bytes).collect();
        self.bytes(encoded.as_flattened())
    }

    /// Writes the CRC-32 of all that was written since the last one.
    fn end_part(&mut self) -> io::Result<()> {
        let checksum = std::mem::take(&mut self.checksum).finalize();
        self.file.write_all(&checksum.to_le_bytes())
    }
}

/// A state file whose heading has been read and found to belong to a setup.
pub struct StateFile<'a> {
    pub step: usize,
    pub record: Record,
    format: u64,
    columns: Columns,
    setup: &'a Setup,
    reader: Reader<'a>,
}

impl<'a> StateFile<'a> {
    pub fn open(path: &'a Path, setup: &'a Setup) -> Result<Self> {
        let file = File::open(path).map_err(|cause| Error::reading(path, cause))?;
        let mut reader = Reader { path, file: BufReader::new(file), checksum: crc32fast::Hasher::new() };
        if reader.bytes(MAGIC.len())? != MAGIC {
            return Err(reader.damaged("it is not a Vlasoscope state file"));
        }
        let format = reader.integer()?;
        if format > FORMAT {
            return Err(Error::reading(
                path,
                format!("its format {format} is newer than this release's {FORMAT}; update Vlasoscope"),
            ));
        }
        let step = reader.integer()?;
        let Ok(stored) = Setup::from_toml(&reader.text()?) else {
            return Err(reader.damaged("it is damaged"));
        };
        if !stored.takes_same_steps(setup) {
            return Err(reader.damaged("it belongs to another setup than setup.toml"));
        }
        let names = if format > 2 { reader.names()? } else { unnamed_columns(setup) };
        let columns = columns_of(setup).in_order_of(&names).ok_or_else(|| reader.damaged("it is damaged"))?;
        let record = reader.record(&columns)?;
        reader.verify()?;
        Ok(Self { step: step as usize, record, format, columns, setup, reader })
    }

    pub fn state(self) -> Result<State> {
        let Self { step, record, format, columns, setup, mut reader } = self;
        let start = reader.record(&columns)?;
        let mut model = (model_of(setup).blank)(&Arc::new(setup.clone()), execution_for(setup))?;
        let (numbers, ledger) = model.restore();
        if format > 2 {
            reader.entries(ledger)?
        } else {
            reader.sums(format, setup, record.time, ledger)?
        }
        for values in numbers.into_iter().flat_map(|numbers| numbers.chunks_mut(VALUES_AT_A_TIME)) {
            reader.fill(values)?;
        }
        reader.verify()?;
        Ok(State { step, model, record, start })
    }
}

/// The columns of formats 1 and 2.
fn unnamed_columns(setup: &Setup) -> Vec<String> {
    let with_entropy = setup.species.iter().filter(|_| setup.is_collisional());
    let entropies = Vec::from_iter(with_entropy.map(|species| format!("entropy_{}", species.name)));
    Columns::new(setup, &entropies).names()
}

struct Reader<'a> {
    path: &'a Path,
    file: BufReader<File>,
    checksum: crc32fast::Hasher,
}

impl Reader<'_> {
    fn damaged(&self, cause: &str) -> Error {
        Error::reading(
            self.path,
            format!("{cause}. Delete it, and the state is computed again from an earlier one."),
        )
    }

    fn bytes(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.file.read_exact(&mut bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged("it is cut short"),
            _ => Error::reading(self.path, cause),
        })?;
        self.checksum.update(&bytes);
        Ok(bytes)
    }

    /// Reads a checksum, and holds it against all that was read since the last.
    fn verify(&mut self) -> Result<()> {
        let expected = self.checksum.clone().finalize().to_le_bytes();
        let is_sound = self.bytes(expected.len())? == expected;
        self.checksum.reset();
        if is_sound { Ok(()) } else { Err(self.damaged("it is damaged: its checksum is wrong")) }
    }

    fn integer(&mut self) -> Result<u64> {
        let bytes = self.bytes(size_of::<u64>())?;
        let (words, _) = bytes.as_chunks();
        Ok(u64::from_le_bytes(words[0]))
    }

    fn fill(&mut self, values: &mut [f64]) -> Result<()> {
        let bytes = self.bytes(size_of_val(values))?;
        let (words, _) = bytes.as_chunks();
        for (value, word) in values.iter_mut().zip(words) {
            *value = f64::from_le_bytes(*word);
        }
        Ok(())
    }

    fn value(&mut self) -> Result<f64> {
        self.integer().map(f64::from_bits)
    }

    fn text(&mut self) -> Result<String> {
        let length = self.integer()?.min(LONGEST_TEXT);
        String::from_utf8(self.bytes(length as usize)?).map_err(|_| self.damaged("it is damaged"))
    }

    fn names(&mut self) -> Result<Vec<String>> {
        Ok(self.text()?.split('\n').map(String::from).collect())
    }

    /// An entry that the file lacks stays at zero.
    fn entries(&mut self, ledger: &mut Ledger) -> Result<()> {
        let mut entries = BTreeMap::from_iter(ledger.entries());
        for name in self.names()? {
            let entry = entries.remove(&name).ok_or_else(|| self.damaged("it is damaged"))?;
            *entry = self.value()?;
        }
        Ok(())
    }

    /// Formats 1 and 2 have only the ledger's sums, so each goes to its likeliest account.
    fn sums(&mut self, format: u64, setup: &Setup, time: f64, ledger: &mut Ledger) -> Result<()> {
        let account = |species: &Species| {
            if setup.events.has_brushed(&species.name, time) { Account::Strokes } else { Account::Escapes }
        };
        for (species, outflow) in setup.species.iter().zip(&mut ledger.outflows) {
            outflow.particles.book(account(species), self.value()?);
        }
        // The methods that format 1 knew leave no excess.
        if format > 1 {
            for (species, outflow) in setup.species.iter().zip(&mut ledger.outflows) {
                outflow.excess.book(account(species), self.value()?);
            }
        }
        ledger.work.book(Account::Driver, self.value()?);
        Ok(())
    }

    fn record(&mut self, columns: &Columns) -> Result<Record> {
        let mut values = vec![0.0; columns.names().len()];
        self.fill(&mut values)?;
        Ok(columns.record(&values))
    }
}
