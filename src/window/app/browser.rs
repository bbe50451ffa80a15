//! The window in a browser's tab. `packaging/web/page.js` starts it, and does for it what only a page can.

use std::{
    cell::{Cell, OnceCell},
    path::Path,
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use wasm_bindgen::prelude::*;

use super::{App, handover, page, tab_key};
use crate::{
    error::{Error, Result},
    export::MemoryFile,
    lessons::Progress,
    links::{self, Link, base},
    numerics::rounded,
    task::system_clock,
    window::{
        store::LocalStorage,
        views::{Purpose, Side, answer, screen::Screen, system_dialog::Reply, theme},
        worker::{Destination, remote::Pool},
        workspace::{Message, Opening, OutboxMessage, Phase, PlaybackMessage, RunsMessage},
    },
};

/// A tablet ends a tab that takes much more.
const BUDGET_MIB: usize = 128;
/// Each helper holds its own copy of the program's memory.
const MOST_HELPERS: usize = 4;
/// Browsers refuse to have their address changed much more often.
const ADDRESS_PERIOD: Duration = Duration::from_millis(400);
/// The key in the browser's storage.
const BASE_KEY: &str = "vlasoscope-base";

thread_local! {
    /// The files that come next were asked for as answers.
    static AWAITS_ANSWERS: Cell<bool> = const { Cell::new(false) };
    static CONTEXT: OnceCell<egui::Context> = const { OnceCell::new() };
    static RUNNER: OnceCell<eframe::WebRunner> = const { OnceCell::new() };
}

struct Tab {
    app: App,
    /// The link that the address bar stands for, and when it got there.
    in_address: Option<(Link, Duration)>,
    is_hidden: bool,
}

/// Opens the window on a canvas.
#[wasm_bindgen]
pub async fn start(canvas: eframe::web_sys::HtmlCanvasElement) -> Result<(), JsValue> {
    page::throw_on_panic();
    let create = Box::new(|creation: &eframe::CreationContext| {
        Ok(Box::new(Tab::new(creation)?) as Box<dyn eframe::App>)
    });
    // The browser keeps its own keys, such as those that reload and zoom.
    let should_prevent_default = Box::new(
        |event: &egui::Event| !matches!(event, egui::Event::Key { modifiers, .. } if modifiers.command),
    );
    let options = eframe::WebOptions { should_prevent_default, ..Default::default() };
    let runner = RUNNER.with(|runner| runner.get_or_init(eframe::WebRunner::new).clone());
    runner.start(canvas, options, create).await
}

/// The page has news for the window.
#[wasm_bindgen]
pub fn wake() {
    let Some(ctx) = CONTEXT.with(|context| context.get().cloned()) else { return };
    ctx.request_repaint();
    // Out of sight, a page gets few frames or none, but its workers' messages still come.
    if page::is_hidden()
        && let Some(runner) = RUNNER.with(|runner| runner.get().cloned())
        && let Some(mut tab) = runner.app_mut::<Tab>()
    {
        tab.attend(&ctx);
    }
}

impl Tab {
    fn new(creation: &eframe::CreationContext) -> Result<Self> {
        let ctx = &creation.egui_ctx;
        CONTEXT.with(|context| context.set(ctx.clone()).ok());
        let address = page::address();
        let opening = opening_at(&address);
        let problem = opening.as_ref().err().cloned();
        let pool = Pool::new(page::cores().clamp(1, MOST_HELPERS), || Box::new(page::start_worker()));
        let opening = opening.or_else(|_| Opening::new(None, &[]))?;
        let mut app = App::new(ctx, opening, Rc::new(pool), Arc::new(wake))?;
        app.workspace.outbox.destination = Destination::Downloads;
        app.workspace.update(RunsMessage::SetBudget(BUDGET_MIB));
        if let Some(problem) = problem {
            // What is on show is not what the link meant, so it does not play.
            app.workspace.update(PlaybackMessage::TogglePlay);
            app.workspace.update(OutboxMessage::Notify(Err(problem)));
        }
        app.keep_in(ctx, Box::new(LocalStorage::new(wake)), creation.storage);
        app.window.open_system_dialog = Some(Box::new(|_, purpose, name| choose_file(purpose, name)));
        app.window.share.base = own_base(&address);
        app.window.share.remember = Some(|base| {
            eframe::web::storage::local_storage_set(BASE_KEY, &base::to_toml(base));
            Ok(())
        });
        if page::is_touched() {
            app.window.is_touched = true;
            theme::suit_touch(ctx);
        }
        if Screen::new(egui::vec2(page::width(), page::height()), false).is_phone() {
            app.window.side = Side::Hidden;
        }
        Ok(Self { app, in_address: None, is_hidden: false })
    }

    /// All that needs no drawing.
    fn attend(&mut self, ctx: &egui::Context) {
        self.listen();
        self.app.workspace.poll();
        if self.is_hidden {
            self.update_address(ctx);
            self.tell();
        }
    }

    /// Takes in a new address, uploads, and whether the page can be seen.
    fn listen(&mut self) {
        let workspace = &mut self.app.workspace;
        handover::listen(workspace);
        let opening = match page::take_new_address() {
            Some(address) => Some(opening_at(&address)),
            None => uploads().map(|files| opening_of(&files?)),
        };
        match opening {
            Some(Ok(opening)) => workspace.update(Message::Open(opening)),
            Some(Err(error)) => workspace.update(OutboxMessage::Notify(Err(error))),
            None => {}
        }
        if page::is_hidden() != self.is_hidden {
            self.is_hidden = !self.is_hidden;
            workspace.update(RunsMessage::Hide(self.is_hidden));
        }
    }

    /// Keeps a link to the experiment in the address bar, so that a reload brings it back.
    fn update_address(&mut self, ctx: &egui::Context) {
        let App { workspace, window, .. } = &self.app;
        let Ok(link) = window.link(workspace, workspace.paused_time()) else { return };
        let now = system_clock();
        match &self.in_address {
            _ if workspace.runs.is_empty() || workspace.runs.is_pending() => return,
            // The address that the page was opened with stays until something changes.
            None => {}
            Some((before, _)) if *before == link => return,
            Some((_, then)) if now < *then + ADDRESS_PERIOD => {
                return ctx.request_repaint_after(ADDRESS_PERIOD);
            }
            // Too large an experiment has no link, and must not leave the one before standing for it.
            Some(_) => page::set_fragment(&link.fragment().unwrap_or_default()),
        }
        self.in_address = Some((link, now));
    }

    /// What is on show, in words, for a screen reader.
    fn description(&self) -> String {
        let workspace = &self.app.workspace;
        let mut sentences = Vec::new();
        if let Some(run) = workspace.runs.first() {
            let state = match (workspace.playback.is_playing(), workspace.playback.is_busy()) {
                (true, _) if self.is_hidden => "resting",
                (true, _) => "playing",
                (false, true) => "computing",
                (false, false) => "paused",
            };
            let time = rounded(run.time(), 6);
            let end = rounded(run.setup().scheme.end_time, 6);
            sentences.push(format!("{}, {state} at t = {time} of {end}.", run.setup().title));
        }
        if let Some(reading) = workspace.course.reading() {
            let step = reading.step();
            let passage = match reading.phase {
                Phase::Predict => format!("Predict: {}", step.predict.text),
                Phase::Observe => format!("Observe: {}", step.observe.text),
                Phase::Explain => format!("Explain: {}", step.explain.text),
            };
            sentences.push(format!("Step {}, {}. {passage}", reading.index + 1, step.title));
            let reply = workspace.course.reply();
            if let Some(question) = &step.question {
                if reading.phase == Phase::Predict {
                    sentences.extend(question.kind().read_aloud(&reply));
                }
                if let Some(verdict) = answer::verdict(question, reading, &reply) {
                    sentences.push(verdict.text);
                    sentences.extend(verdict.reply.map(|prose| prose.text.clone()));
                }
            }
            sentences.extend(workspace.course.storage_warning());
        }
        if let Some(check) = workspace.runs.first().and_then(|run| run.check.as_ref()) {
            sentences.push(check.account());
        }
        if let Some(statistics) = workspace.ensemble.statistics() {
            sentences.push(format!("Ensemble of {} members.", statistics.members.len()));
        }
        sentences.extend(workspace.jobs.iter().filter_map(|job| Some(format!("{}…", job.kind.label()?))));
        sentences.extend(workspace.question.iter().flat_map(|question| question.losses.clone()));
        sentences.extend(
            workspace.outbox.notice().cloned().map(|notice| notice.unwrap_or_else(|error| error.to_string())),
        );
        sentences.join(" ")
    }

    /// Passes on copies and downloads, and what the page should know of the window.
    fn tell(&mut self) {
        handover::pass_on(&mut self.app.workspace);
        page::describe(&self.app.workspace.draft.setup().title, &self.description());
        page::set_unsaved(!self.app.workspace.losses(&Message::Quit).is_empty());
        page::set_presenting(self.app.window.is_presenting);
        page::set_embedded(self.app.window.is_embedded(&self.app.workspace));
    }
}

impl eframe::App for Tab {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.attend(ctx);
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        let was_on_a_control = ui.memory(|memory| memory.focused().is_some());
        self.app.ui(ui, frame);
        if tab_key::ends_round(ui.ctx(), was_on_a_control) {
            page::release_tab_key();
        }
        handover::pass_on_commands(ui.ctx());
        self.update_address(ui.ctx());
        self.tell();
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        self.app.save(storage);
    }

    /// Frames of one site share their storage, and must not share their panels' sizes or their zoom.
    fn persist_egui_memory(&self) -> bool {
        false
    }
}

/// With no fragment, the first preset.
fn opening_at(address: &str) -> Result<Opening> {
    let address = &links::unwrapped(address);
    let has_fragment = address.split_once('#').is_some_and(|(_, fragment)| !fragment.is_empty());
    if has_fragment {
        Link::parse(address).map(|link| Opening::Link(Box::new(link)))
    } else {
        Opening::new(None, &[])
    }
}

/// A page that is served is its own base. One that is opened from disk takes the base last given.
fn own_base(address: &str) -> String {
    let remembered = || base::from_toml(&eframe::web::storage::local_storage_get(BASE_KEY)?).ok();
    let given = if address.starts_with("http") { None } else { remembered() };
    given.or_else(|| base::check(address).ok()).unwrap_or_default()
}

/// The browser asks for a file to open, and names a download by itself.
fn choose_file(purpose: &Purpose, name: &str) -> std::sync::mpsc::Receiver<Reply> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let reply = if matches!(purpose, Purpose::Open | Purpose::LoadAnswers) {
        AWAITS_ANSWERS.set(matches!(purpose, Purpose::LoadAnswers));
        // The files come as uploads, whenever the user has chosen.
        page::choose_files();
        Reply::Cancelled
    } else {
        Reply::Chose(name.into())
    };
    // The receiver is still here, so this cannot fail.
    let _ = sender.send(reply);
    receiver
}

/// The user may have cancelled the choice of answers, and dropped something else. So whatever is sound is opened.
fn opening_of(files: &[MemoryFile]) -> Result<Opening> {
    let awaits_answers = AWAITS_ANSWERS.take();
    match Opening::of_uploads(files) {
        Err(_) if awaits_answers => {
            Progress::of_file(Path::new(&files[0].name), &files[0].bytes).map(Opening::Answers)
        }
        opening => opening,
    }
}

/// The files that the user has just chosen or dropped, if there are any.
fn uploads() -> Option<Result<Vec<MemoryFile>>> {
    let uploads = page::take_uploads();
    let read = |upload: &page::Upload| {
        let name = upload.name();
        let bytes = upload.bytes().ok_or_else(|| {
            let cause =
                "it is a folder, or over 256 MiB. Open its setup.toml here, or use the desktop program.";
            Error::reading(Path::new(&name), cause)
        })?;
        Ok(MemoryFile { name, bytes })
    };
    (!uploads.is_empty()).then(|| uploads.iter().map(read).collect())
}
