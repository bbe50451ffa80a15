//! An ensemble on disk. Any number of processes may add members to it at once.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{COLUMNS, Member};
use crate::{
    error::{Error, Result},
    runs::storage::{
        layout::{Marker, SETUP},
        table,
        whole::{self, Draft},
    },
    setup::Setup,
};

pub const ENSEMBLE: Marker = Marker { name: "ensemble.toml", kind: "ensemble", format: 1 };
const MEMBERS: &str = "members";

#[derive(Debug)]
pub struct EnsembleFolder {
    pub path: PathBuf,
    pub setup: Arc<Setup>,
}

impl EnsembleFolder {
    pub fn open(path: &Path) -> Result<Self> {
        ENSEMBLE.check(path)?;
        Ok(Self { path: path.into(), setup: Arc::new(Setup::open(&path.join(SETUP), &[])?) })
    }

    /// Makes the folder, or joins one that holds the same setup's members.
    pub fn join(path: &Path, setup: &Setup) -> Result<Self> {
        // Our marker is always there before our setup, so this order of looking is safe in a race.
        if path.join(SETUP).exists() && !ENSEMBLE.is_in(path) {
            return Err(Error::input(format!(
                "{} has a {SETUP} that is not an ensemble's; choose another folder",
                path.display()
            )));
        }
        whole::make_folder(path)?;
        Draft::of(&path.join(ENSEMBLE.name), ENSEMBLE.text().as_bytes())?.publish_if_absent()?;
        ENSEMBLE.check(path)?;
        Draft::of(&path.join(SETUP), setup.resolved().to_toml().as_bytes())?.publish_if_absent()?;
        let folder = Self::open(path)?;
        let setup = &setup.with_defaults_of(&folder.setup);
        if !folder.setup.takes_same_steps(setup) || folder.setup.scheme.end_time != setup.scheme.end_time {
            let theirs = Setup::distinguish(&[&folder.setup, &setup.resolved()]).remove(0);
            return Err(Error::input(format!(
                "{} holds the ensemble of another setup ({theirs}); choose another folder",
                path.display()
            )));
        }
        whole::make_folder(&path.join(MEMBERS))?;
        Ok(folder)
    }

    fn member_path(&self, number: usize) -> PathBuf {
        self.path.join(MEMBERS).join(format!("member-{number:05}.csv"))
    }

    /// Those of `numbers` that have yet to run.
    pub fn missing(&self, numbers: impl Iterator<Item = usize>) -> Vec<usize> {
        numbers.filter(|number| !self.member_path(*number).exists()).collect()
    }

    pub fn save(&self, member: &Member) -> Result<()> {
        whole::write(&self.member_path(member.number), table::text(&COLUMNS, member.rows.iter().copied()))
    }

    /// By rising number. Each is read when the iterator reaches it.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Result<Member>> + use<> {
        let end_time = self.setup.scheme.end_time;
        let files = whole::numbered(&self.path.join(MEMBERS), "member-", ".csv");
        files.into_iter().map(move |(number, path)| read_member(number, &path, end_time))
    }
}

fn read_member(number: usize, path: &Path, end_time: f64) -> Result<Member> {
    let mut rows: Vec<[f64; 4]> = Vec::new();
    table::read(path, &COLUMNS, |values, _| rows.extend(values.first_chunk()))?;
    // The first column is the time.
    let reaches_the_end = rows.last().is_some_and(|row| row[0] == end_time);
    if !reaches_the_end || !rows.is_sorted_by(|a, b| a[0] < b[0]) {
        let cause = "it is cut short or damaged; delete it and run `vlasoscope ensemble` again";
        return Err(Error::reading(path, cause));
    }
    Ok(Member { number, rows })
}
