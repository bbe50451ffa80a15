//! The store on a desktop: a file for each name.

use std::{
    fs::{self, File, TryLockError},
    io::ErrorKind,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

use super::Store;
use crate::{
    error::{Error, Result},
    runs::storage::whole,
    window::worker::Wake,
};

const WATCH_PERIOD: Duration = Duration::from_millis(500);
/// Each write waits for the disk, which would slow typing and drawing.
const WRITE_PAUSE: Duration = Duration::from_millis(250);
/// A window that has been stopped while it held the lock must not stop the others.
const LOCK_TRIES: usize = 400;
const LOCK_PAUSE: Duration = Duration::from_millis(5);

pub struct Folder {
    /// `None` for an account that has no home.
    path: Option<PathBuf>,
    has_news: Arc<AtomicBool>,
}

impl Folder {
    pub fn new(path: Option<PathBuf>) -> Self {
        Self { path, has_news: Arc::default() }
    }

    /// Wakes the window whenever the text under one of these names changes, for as long as this store lives.
    pub fn watch(&self, names: &[&str], wake: Wake) -> Result<()> {
        let files = Vec::from_iter(names.iter().filter_map(|name| self.file(name).ok()));
        // The files are small, and some file systems keep their times only to the second.
        let contents = move || Vec::from_iter(files.iter().map(|file| fs::read(file).ok()));
        let mut seen = contents();
        let has_news = Arc::downgrade(&self.has_news);
        let watch = move || {
            while let Some(has_news) = has_news.upgrade() {
                thread::sleep(WATCH_PERIOD);
                let now = contents();
                if now != seen {
                    seen = now;
                    has_news.store(true, Relaxed);
                    wake();
                }
            }
        };
        thread::Builder::new().name("store".into()).spawn(watch).map(drop).map_err(Error::other)
    }

    fn folder(&self) -> Result<&PathBuf> {
        self.path.as_ref().ok_or_else(|| Error::other("this account has no folder for programs' data"))
    }

    fn file(&self, name: &str) -> Result<PathBuf> {
        Ok(self.folder()?.join(format!("{name}.toml")))
    }

    fn draft(&self, name: &str, bytes: &[u8]) -> Result<whole::Draft> {
        whole::make_folder(self.folder()?)?;
        whole::Draft::of(&self.file(name)?, bytes)
    }
}

impl Store for Folder {
    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let file = self.file(name)?;
        match fs::read(&file) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Error::reading(&file, cause)),
        }
    }

    /// The user cannot choose another folder here, as an error in writing advises.
    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.draft(name, bytes).and_then(whole::Draft::publish).map_err(Error::without_remedy)
    }

    fn try_writing(&self) -> Result<()> {
        self.draft("trial", b"trial").map(drop).map_err(Error::without_remedy)
    }

    fn place(&self, name: &str) -> String {
        self.file(name).unwrap_or_default().display().to_string()
    }

    fn take_news(&self) -> bool {
        self.has_news.swap(false, Relaxed)
    }

    fn lock(&self) -> Option<File> {
        let folder = self.path.as_ref()?;
        whole::make_folder(folder).ok()?;
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(folder.join(".lock"))
            .ok()?;
        for _ in 0..LOCK_TRIES {
            match file.try_lock() {
                Ok(()) => return Some(file),
                Err(TryLockError::WouldBlock) => thread::sleep(LOCK_PAUSE),
                Err(TryLockError::Error(_)) => break,
            }
        }
        None
    }

    fn pause(&self) -> Duration {
        WRITE_PAUSE
    }
}
