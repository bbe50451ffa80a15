//! A lesson as one HTML file that can be printed: a worksheet, its solutions, or a student's report.

use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use serde::{Deserialize, Serialize};

pub use super::html::Kind;
use super::{
    Lesson, Progress, Reply, Step,
    figure::Figure,
    html::{own_words, paragraphs},
};
use crate::{
    error::{Error, Result},
    plots::figure::svg::escape,
    setup::Setup,
    task::{Status, Task},
};

const STYLE: &str = include_str!("handout.css");
/// The page can load nothing and run nothing.
const POLICY: &str = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'";

/// All that is needed to make one, as data that can be sent to a worker.
#[derive(Serialize, Deserialize)]
pub struct Handout {
    text: String,
    files: BTreeMap<String, String>,
    kind: Kind,
    student: String,
    /// One for each step.
    replies: Vec<Reply>,
}

impl Handout {
    /// Only a report looks at `progress`.
    pub fn new(lesson: &Lesson, kind: Kind, progress: &Progress) -> Self {
        let progress = if kind == Kind::Report { progress.clone() } else { Progress::default() };
        Self {
            text: lesson.text.clone(),
            files: lesson.files.clone(),
            kind,
            student: progress.student().into(),
            replies: lesson.steps.iter().map(|step| progress.reply(&lesson.id, &step.id)).collect(),
        }
    }

    /// Runs the steps for their pictures, and ends with the page.
    pub fn into_task(self) -> Result<Task<String>> {
        let file = |name: &str| {
            self.files.get(name).cloned().ok_or_else(|| Error::input(format!("{name} is missing")))
        };
        let lesson = Lesson::read(&self.text, &file)?;
        let mut sections: Vec<String> = Vec::new();
        let mut figure: Option<Figure> = None;
        Ok(Box::new(move |_| {
            let Some(step) = lesson.steps.get(sections.len()) else {
                return Ok(Status::Done(self.page(&lesson, &sections)));
            };
            let reply = &self.replies[sections.len()];
            let mut done = 0.0;
            match &mut figure {
                None if self.kind == Kind::Report && !reply.is_done => {
                    sections.push(self.section(step, reply, None))
                }
                None => figure = Some(self.figure(step, reply)?),
                Some(drawing) => match drawing.poll()? {
                    Status::Working(share) => done = share,
                    Status::Done(picture) => {
                        sections.push(self.section(step, reply, Some(&picture)));
                        figure = None;
                    }
                },
            }
            Ok(Status::Working((sections.len() as f64 + done) / lesson.steps.len() as f64))
        }))
    }

    fn figure(&self, step: &Step, reply: &Reply) -> Result<Figure> {
        let view = step.view_for(reply, self.kind != Kind::Worksheet);
        match (self.kind, step.challenge(), &reply.solution) {
            (Kind::Worksheet, ..) => Figure::new(step, &step.setup, 0.0, view),
            (Kind::Report, _, Some(own)) => Figure::new(step, &Setup::from_toml(own)?, f64::INFINITY, view),
            (Kind::Solutions, Some(challenge), _) => {
                Figure::new(step, &challenge.solution, f64::INFINITY, view)
            }
            _ => Figure::new(step, &step.setup, step.run_to, view),
        }
    }

    fn page(&self, lesson: &Lesson, sections: &[String]) -> String {
        let title = escape(&format!("{}: {}", lesson.title, self.kind.word()));
        let length = lesson.minutes.map_or(String::new(), |minutes| format!(" About {minutes} minutes."));
        let name = match self.kind {
            Kind::Solutions => String::new(),
            Kind::Report if !self.student.trim().is_empty() => own_words(&self.student),
            _ => "<p>Name: <span class=\"blank\"></span></p>".into(),
        };
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n\
             <h1>{title}</h1>\n<p class=\"aside\">{}{length}</p>\n{name}\n{}</html>\n",
            escape(&lesson.goal),
            sections.concat()
        )
    }

    fn section(&self, step: &Step, reply: &Reply, picture: Option<&str>) -> String {
        let is_revealed = self.kind.reveals(reply);
        let mut html = format!("<section>\n<h2>{}</h2>\n{}", escape(&step.title), paragraphs(&step.predict));
        if let Some(question) = step.kind() {
            let mark = question.mark(reply).filter(|_| is_revealed);
            html += &question.print(
                self.kind,
                reply,
                mark.map_or("", |is_right| if is_right { " ✔" } else { " ✘" }),
            );
        }
        html += &paragraphs(&step.observe);
        if let Some(picture) = picture {
            let labels = Vec::from_iter(step.panels.iter().map(|panel| panel.label(Some(&step.setup))));
            let data = BASE64.encode(picture);
            html += &format!(
                "<img alt=\"{}\" src=\"data:image/svg+xml;base64,{data}\">\n",
                escape(&labels.join("; "))
            );
        }
        html += &match self.kind {
            _ if is_revealed => format!("<div class=\"explanation\">{}</div>\n", paragraphs(&step.explain)),
            Kind::Worksheet => {
                "<p class=\"aside\">What did you see, and why?</p><div class=\"room\"></div>\n".into()
            }
            _ => "<p class=\"aside\">This step has not been finished.</p>\n".into(),
        };
        if !reply.notes.trim().is_empty() {
            html += &format!("<h3>My notes</h3>\n{}", own_words(&reply.notes));
        }
        html + "</section>\n"
    }
}
