//! The join between Rust and JavaScript. `packaging/web/page.js` and `worker.js` are its other side.

use wasm_bindgen::prelude::*;

use crate::{
    error::{Error, Result},
    progress::panic_text,
    task::system_clock,
    window::worker::remote::{Host, Port},
};

#[wasm_bindgen(js_namespace = page)]
extern "C" {
    pub fn address() -> String;
    pub fn cores() -> usize;
    pub fn width() -> f32;
    pub fn height() -> f32;
    #[wasm_bindgen(js_name = isTouched)]
    pub fn is_touched() -> bool;
    #[wasm_bindgen(js_name = isHidden)]
    pub fn is_hidden() -> bool;
    #[wasm_bindgen(js_name = takeNewAddress)]
    pub fn take_new_address() -> Option<String>;
    #[wasm_bindgen(js_name = setFragment)]
    pub fn set_fragment(fragment: &str);
    #[wasm_bindgen(js_name = chooseFiles)]
    pub fn choose_files();
    #[wasm_bindgen(js_name = takeUploads)]
    pub fn take_uploads() -> Vec<Upload>;
    pub fn describe(title: &str, description: &str);
    #[wasm_bindgen(js_name = setUnsaved)]
    pub fn set_unsaved(has_unsaved_work: bool);
    #[wasm_bindgen(js_name = setPresenting)]
    pub fn set_presenting(is_presenting: bool);
    #[wasm_bindgen(js_name = setEmbedded)]
    pub fn set_embedded(is_embedded: bool);
    #[wasm_bindgen(js_name = releaseTabKey)]
    pub fn release_tab_key();
    #[wasm_bindgen(js_name = startWorker)]
    fn start_line() -> Line;
}

#[wasm_bindgen]
extern "C" {
    pub type Upload;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &Upload) -> String;
    /// `None` if it cannot be read.
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &Upload) -> Option<Vec<u8>>;

    /// The page's end of a Web Worker.
    type Line;
    #[wasm_bindgen(method)]
    fn post(this: &Line, bytes: &[u8]);
    #[wasm_bindgen(method)]
    fn receive(this: &Line) -> Option<Vec<u8>>;
    #[wasm_bindgen(method, getter)]
    fn fault(this: &Line) -> Option<String>;
    #[wasm_bindgen(method)]
    fn close(this: &Line);

    /// Inside a Web Worker, sends a message to the page.
    #[wasm_bindgen(js_name = postToPage)]
    fn post_to_page(bytes: &[u8]);
}

/// A panic cannot be caught in a browser. As an exception, it at least reaches the page with its text.
pub fn throw_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&format!("internal fault: {}", panic_text(panic.payload())))
    }));
}

pub struct WebWorker(Line);

pub fn start_worker() -> WebWorker {
    WebWorker(start_line())
}

impl Port for WebWorker {
    fn post(&self, bytes: &[u8]) {
        self.0.post(bytes);
    }

    fn receive(&self) -> Result<Option<Vec<u8>>> {
        match self.0.fault() {
            Some(fault) => Err(Error::other(fault)),
            None => Ok(self.0.receive()),
        }
    }
}

impl Drop for WebWorker {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// What `worker.js` drives.
#[wasm_bindgen]
pub struct Solver(Host);

#[wasm_bindgen]
impl Solver {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        throw_on_panic();
        Self(Host::default())
    }

    pub fn receive(&mut self, bytes: &[u8]) -> Result<(), JsError> {
        Ok(self.0.receive(bytes, &system_clock)?)
    }

    /// Takes one turn. Returns the milliseconds until the next, if that is not to wait for a message.
    pub fn work(&mut self) -> Result<Option<f64>, JsError> {
        let pause = self.0.work(&system_clock);
        for report in self.0.take_reports()? {
            post_to_page(&report);
        }
        Ok(pause.map(|pause| 1e3 * pause.as_secs_f64()))
    }
}
