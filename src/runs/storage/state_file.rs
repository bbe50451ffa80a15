//! A [`State`] on disk: a checkpoint or a snapshot.
//!
//! The setup fixes the size of everything after it, so no number in the file sizes an allocation.

use std::{
    fs::File,
    io::{self, BufReader, Read, Write},
    path::Path,
};

use super::whole::Draft;
use crate::{
    error::{Error, Result},
    numerics::simd::Lanes,
    physics::{diagnostics::record::Record, simulation::State, solver::Plasma},
    setup::Setup,
};

const MAGIC: &[u8; 16] = b"Vlasoscope state";
const FORMAT: u64 = 1;
const LONGEST_SETUP: u64 = 1 << 24;

pub fn draft(path: &Path, setup: &Setup, state: &State) -> Result<Draft> {
    let (text, plasma) = (setup.resolved().to_toml(), &state.plasma);
    let sizes = [FORMAT, state.step as u64, text.len() as u64].map(u64::to_le_bytes);
    let heading = [MAGIC, sizes.as_flattened(), text.as_bytes(), &encoded(state.record.values())].concat();
    let ledger = plasma.species.iter().map(|species| species.escaped).chain([plasma.driver_work]);
    let small = encoded(state.start.values().chain(ledger).chain(plasma.field.iter().copied()));
    let rows = plasma.species.iter().flat_map(|species| {
        (0..plasma.x.cells)
            .map(|cell| encoded(bytemuck::cast_slice::<Lanes, f64>(species.row(cell)).iter().copied()))
    });
    Draft::new(path, |file| {
        write_checked(file, [heading].into_iter())?;
        write_checked(file, [small].into_iter().chain(rows))
    })
}

fn encoded(values: impl Iterator<Item = f64>) -> Vec<u8> {
    values.map(f64::to_le_bytes).collect::<Vec<_>>().into_flattened()
}

/// Writes the pieces, and then their CRC-32.
fn write_checked(file: &mut impl Write, pieces: impl Iterator<Item = Vec<u8>>) -> io::Result<()> {
    let mut checksum = crc32fast::Hasher::new();
    for piece in pieces {
        checksum.update(&piece);
        file.write_all(&piece)?;
    }
    file.write_all(&checksum.finalize().to_le_bytes())
}

/// A state file whose heading has been read and found to belong to a setup.
pub struct StateFile<'a> {
    pub step: usize,
    pub record: Record,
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
        let (step, length) = (reader.integer()?, reader.integer()?);
        let text = reader.bytes(length.min(LONGEST_SETUP) as usize)?;
        let stored = str::from_utf8(&text).ok().and_then(|text| Setup::from_toml(text).ok());
        if !stored.ok_or_else(|| reader.damaged("it is damaged"))?.takes_same_steps(setup) {
            return Err(reader.damaged("it belongs to another setup than setup.toml"));
        }
        let record = reader.record(setup)?;
        reader.verify()?;
        Ok(Self { step: step as usize, record, setup, reader })
    }

    pub fn state(self) -> Result<State> {
        let Self { step, record, setup, mut reader } = self;
        let (start, mut plasma) = (reader.record(setup)?, Plasma::empty(setup)?);
        for species in &mut plasma.species {
            reader.fill(std::slice::from_mut(&mut species.escaped))?;
        }
        reader.fill(std::slice::from_mut(&mut plasma.driver_work))?;
        reader.fill(&mut plasma.field)?;
        for species in &mut plasma.species {
            bytemuck::cast_slice_mut(species.all_rows_mut())
                .chunks_mut(1 << 13)
                .try_for_each(|values| reader.fill(values))?;
        }
        reader.verify()?;
        Ok(State { step, plasma, record, start })
    }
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
        Ok(u64::from_le_bytes(self.bytes(8)?.as_chunks().0[0]))
    }

    fn fill(&mut self, values: &mut [f64]) -> Result<()> {
        let bytes = self.bytes(size_of_val(values))?;
        values
            .iter_mut()
            .zip(bytes.as_chunks().0)
            .for_each(|(value, bytes)| *value = f64::from_le_bytes(*bytes));
        Ok(())
    }

    fn record(&mut self, setup: &Setup) -> Result<Record> {
        let mut values = vec![0.0; Record::width(setup)];
        self.fill(&mut values)?;
        Record::from_values(setup, &values).ok_or_else(|| self.damaged("it is damaged"))
    }
}
