//! `warnings.toml`: what went wrong while a run ran, so that it says the same when reopened.

use serde::{Deserialize, Serialize};
use std::path::Path;

use toml::{Table, Value};

use super::{folder::Saved, layout::WARNINGS, whole};
use crate::{
    error::{Error, Result},
    message::{Message, Part, Remedy, key, message, setting},
    physics::{
        diagnostics::history::History,
        theory::{
            Prediction, advice,
            advice::{Topic, Warning, Watch},
        },
    },
    setup::{
        self, Choice,
        section::{Section, read_all},
    },
};

const FORMAT: u64 = 2;

/// Warnings that follow from the setup alone are left out, because they can be worked out again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Health {
    pub warnings: Vec<Warning>,
    /// Why the run cannot go past its last step.
    pub failure: Option<Error>,
}

impl Health {
    /// Puts the warnings that follow from the setup first. Returns a watch for those that are still to come.
    pub fn foresee(&mut self, history: &History, prediction: &Prediction) -> Watch {
        let watch = Watch::continuing(history, &self.warnings);
        self.warnings.splice(..0, advice::before_run(history.setup(), prediction));
        watch
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let parts = |message: &Message| Value::try_from(message).map_err(Error::other);
        let mut file = Table::new();
        file.insert("format".into(), Value::Integer(FORMAT as i64));
        if let Some(failure) = &self.failure {
            file.insert("failure".into(), failure.to_string().into());
            file.insert("failure_parts".into(), parts(&failure.message)?);
        }
        let mut warnings = Vec::new();
        for warning in self.warnings.iter().filter(|warning| warning.topic.arises_in_a_run()) {
            let mut entry = Table::new();
            entry.insert("topic".into(), warning.topic.key().into());
            entry.insert("text".into(), warning.message.text().into());
            entry.insert("parts".into(), parts(&warning.message)?);
            warnings.push(entry);
        }
        file.insert("warning".into(), warnings.into());
        whole::write(&folder.join(WARNINGS), file.to_string())
    }

    /// A folder without the file is judged by what it does hold.
    pub fn read(folder: &Path, history: &History, saved: &[Saved]) -> Result<Self> {
        let path = folder.join(WARNINGS);
        if !path.exists() {
            return Ok(Self::inspect(history, saved));
        }
        Self::from_toml(&setup::read_text(&path)?).map_err(|cause| {
            Error::reading(&path, format!("{cause}\nDelete it, and the saved states are inspected instead."))
        })
    }

    fn from_toml(text: &str) -> Result<Self> {
        read_all(&setup::parse_table(text)?, |file| {
            file.format(FORMAT);
            let warnings = file.sections("warning", Topic::ALL.len(), |keys| {
                keys.require(&["topic", "text"]);
                let topic = keys.choice("topic");
                let message = stored(keys, "text", "parts");
                Some(Warning { topic: topic?, message: message? })
            });
            Self {
                warnings: warnings.into_iter().flatten().collect(),
                failure: stored(file, "failure", "failure_parts").map(Error::numerical),
            }
        })
    }

    /// Watches the stored run: every row of its history, and a few of its states, the last among them.
    fn inspect(history: &History, saved: &[Saved]) -> Self {
        let setup = history.setup();
        let mut watch = Watch::continuing(history, &[]);
        let mut warnings = Vec::new();
        for record in history.rows() {
            warnings.extend(watch.observe_record(setup, record));
        }
        let stride = saved.len() / Watch::INSPECTIONS + 1;
        for saved in saved.iter().rev().step_by(stride).rev() {
            // A damaged state is reported when the run is wound to it.
            if let Some(file) = saved.reopen(setup)
                && let Ok(state) = file.state()
            {
                warnings.extend(watch.inspect(setup, &state));
            }
        }
        Self { warnings, failure: None }
    }
}

fn stored(keys: &Section, text: &'static str, parts: &'static str) -> Option<Message> {
    let text = keys.text(text);
    keys.message(parts).or_else(|| Some(from_format_1(&text?)))
}

/// That format has a message's text alone. This finds in it each part that its release could name.
fn from_format_1(text: &str) -> Message {
    let keys = ["scheme.dt", "scheme.tolerance", "scheme.solver", "field.driver", "v_max", "v_min"].map(key);
    // The last number after a blow-up is the CFL number to try.
    let last_number = text.rsplit([' ', ',']).find_map(|word| word.trim_end_matches('.').parse().ok());
    let retry = |unfixes: bool| Part::Remedy(Remedy::Retry { cfl: last_number.unwrap_or(0.0), unfixes });
    let mut message = Message::from(text);
    for known in [retry(true), retry(false), setting("scheme.method", "implicit")].into_iter().chain(keys) {
        let split = |part: Part| match &part {
            Part::Words(words) if let Some((before, after)) = words.split_once(&known.text()) => {
                message![before, known.clone(), after].parts
            }
            _ => vec![part],
        };
        message.parts = message.parts.into_iter().flat_map(split).collect();
    }
    message
}
