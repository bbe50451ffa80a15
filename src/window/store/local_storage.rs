//! The store in a browser. Every page of the same site shares its keys, so ours have a prefix.

use std::{cell::Cell, rc::Rc};

use eframe::web_sys::{self, Storage};
use wasm_bindgen::prelude::*;

use super::{Store, dropped};
use crate::error::{Error, Result};

const PREFIX: &str = "vlasoscope-";

pub struct LocalStorage {
    has_news: Rc<Cell<bool>>,
}

impl LocalStorage {
    /// It calls `wake` whenever another tab has written.
    pub fn new(wake: fn()) -> Self {
        let has_news = Rc::new(Cell::new(false));
        let flag = has_news.clone();
        let listener = Closure::<dyn Fn()>::new(move || {
            flag.set(true);
            wake();
        });
        // The listener lives as long as the page. A page that comes back by the Back button has missed its news.
        let listener = listener.into_js_value();
        if let Some(window) = web_sys::window() {
            for event in ["storage", "pageshow"] {
                // This fails only for a listener that is no function.
                let _ = window.add_event_listener_with_callback(event, listener.unchecked_ref());
            }
        }
        Self { has_news }
    }
}

fn storage() -> Result<Storage> {
    web_sys::window().and_then(|window| window.local_storage().ok().flatten()).ok_or_else(refused)
}

fn refused() -> Error {
    Error::other("this browser does not let the page store anything")
}

fn key(name: &str) -> String {
    format!("{PREFIX}{name}")
}

impl Store for LocalStorage {
    fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        Ok(storage()?.get_item(&key(name)).map_err(|_| refused())?.map(String::into_bytes))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let written = storage()?.set_item(&key(name), &String::from_utf8_lossy(bytes));
        written.map_err(|_| Error::other("this browser's storage for the site is full, or switched off"))
    }

    fn try_writing(&self) -> Result<()> {
        const TRIAL: &str = "trial";
        self.write(TRIAL, TRIAL.as_bytes())?;
        let found = self.read(TRIAL)?;
        storage()?.remove_item(&key(TRIAL)).map_err(|_| refused())?;
        found.map(drop).ok_or_else(dropped)
    }

    fn place(&self, name: &str) -> String {
        format!("{} in this browser's local storage", key(name))
    }

    fn take_news(&self) -> bool {
        self.has_news.take()
    }
}
