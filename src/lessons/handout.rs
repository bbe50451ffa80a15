//! A lesson as one HTML file that can be printed: a worksheet, its solutions, or a student's report.

use std::collections::BTreeMap;

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use serde::{Deserialize, Serialize};

use super::{Lesson, Piece, Progress, Prose, Question, Reply, Step, figure::Figure};
use crate::{
    error::{Error, Result},
    numerics::rounded,
    plots::figure::svg::escape,
    setup::Setup,
    task::{Status, Task},
};

const STYLE: &str = include_str!("handout.css");
/// An equation's em over the text's.
const EQUATION_SCALE: f32 = 1.15;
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// The questions, each with the picture at t = 0.
    Worksheet,
    Solutions,
    /// A student's answers, with the pictures of the steps that they have done.
    Report,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Worksheet => "worksheet",
            Self::Solutions => "solutions",
            Self::Report => "report",
        }
    }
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
            let reply = self.replies[sections.len()].clone();
            let mut done = 0.0;
            match &mut figure {
                None if self.kind == Kind::Report && !reply.is_done => {
                    sections.push(self.section(step, &reply, None))
                }
                None => figure = Some(self.figure(step, &reply)?),
                Some(drawing) => match drawing.poll()? {
                    Status::Working(share) => done = share,
                    Status::Done(picture) => {
                        sections.push(self.section(step, &reply, Some(&picture)));
                        figure = None;
                    }
                },
            }
            Ok(Status::Working((sections.len() as f64 + done) / lesson.steps.len() as f64))
        }))
    }

    fn figure(&self, step: &Step, reply: &Reply) -> Result<Figure> {
        let view = step.view_for(reply, self.kind != Kind::Worksheet);
        match (self.kind, &step.question, &reply.solution) {
            (Kind::Worksheet, ..) => Figure::new(step, &step.setup, 0.0, view),
            (Kind::Report, _, Some(own)) => Figure::new(step, &Setup::from_toml(own)?, f64::INFINITY, view),
            (Kind::Solutions, Some(Question::Challenge(challenge)), _) => {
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
        let is_revealed = self.kind == Kind::Solutions || reply.is_done;
        let mut html = format!("<section>\n<h2>{}</h2>\n{}", escape(&step.title), paragraphs(&step.predict));
        html.extend(step.question.iter().map(|question| self.question(question, reply, is_revealed)));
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

    fn question(&self, question: &Question, reply: &Reply, is_revealed: bool) -> String {
        let mark = match reply.is_right(question).filter(|_| is_revealed) {
            Some(true) => " ✔",
            Some(false) => " ✘",
            None => "",
        };
        match question {
            Question::Choice(offers) => {
                let mut items = String::new();
                for offer in offers {
                    let is_chosen = reply.chosen(offers) == Some(offer);
                    let own = if is_chosen { format!(" <b>My choice{mark}</b>") } else { String::new() };
                    let right = if is_revealed && offer.right_if.is_some() { " <b>(right)</b>" } else { "" };
                    let has_reply = is_revealed && (is_chosen || self.kind == Kind::Solutions);
                    let reply = if has_reply {
                        format!("<div class=\"aside\">{}</div>", paragraphs(&offer.reply))
                    } else {
                        String::new()
                    };
                    items += &format!("<li>{}{own}{right}{reply}</li>\n", inline(&offer.text));
                }
                format!("<ol>\n{items}</ol>\n")
            }
            Question::Number { label, answer, .. } => {
                let own = match reply.number {
                    Some(number) => format!("My answer is <b>{}</b>{mark}.", rounded(number, 4)),
                    None if self.kind == Kind::Solutions => String::new(),
                    None => "<span class=\"blank\"></span>".into(),
                };
                let right = if is_revealed {
                    format!(" The run gives <b>{}</b>.", escape(&answer.typeset()))
                } else {
                    String::new()
                };
                format!("<p>{}: {own}{right}</p>\n", inline(label))
            }
            Question::Sketch(..) => String::new(),
            Question::Challenge(challenge) => match (self.kind, &reply.solution) {
                (Kind::Report, Some(own)) => format!("<p><b>Met{mark}</b></p>\n{}", listing("My setup", own)),
                (Kind::Report, None) => "<p><b>Not met.</b></p>\n".into(),
                (Kind::Solutions, _) => {
                    paragraphs(&challenge.hint)
                        + &listing("One setup that meets it", &challenge.solution.to_toml())
                }
                (Kind::Worksheet, _) => "<p>My settings: <span class=\"blank\"></span></p>\n".into(),
            },
        }
    }
}

/// Text that a user has typed, a paragraph to each line.
fn own_words(text: &str) -> String {
    text.lines().map(|line| format!("<p>{}</p>\n", escape(line))).collect()
}

fn listing(title: &str, text: &str) -> String {
    format!(
        "<details><summary>{title}</summary><pre>{}</pre></details>\n",
        Vec::from_iter(text.lines().map(escape)).join("\n")
    )
}

fn paragraphs(prose: &Prose) -> String {
    prose.paragraphs.iter().map(|pieces| format!("<p>{}</p>\n", joined(pieces))).collect()
}

fn inline(prose: &Prose) -> String {
    prose.paragraphs.iter().map(|pieces| joined(pieces)).collect()
}

/// An equation stays on one line with the punctuation after it.
fn joined(pieces: &[Piece]) -> String {
    let mut parts: Vec<String> = pieces.iter().map(piece).collect();
    for (index, pair) in pieces.windows(2).enumerate() {
        if matches!(pair, [Piece::Equation(_), Piece::Words(words)] if words.starts_with([',', '.', ':', '?']))
        {
            let mark = parts[index + 1].remove(0);
            parts[index] = format!("<span style=\"white-space:nowrap\">{}{mark}</span>", parts[index]);
        }
    }
    parts.concat()
}

fn piece(piece: &Piece) -> String {
    match piece {
        Piece::Words(text) | Piece::Number(text) | Piece::Slider(text, _) => escape(text),
        Piece::Tinted(text, colour) => {
            let [red, green, blue, _] = colour.rgba(false);
            format!("<span style=\"color:rgb({red} {green} {blue})\">{}</span>", escape(text))
        }
        Piece::Equation(equation) if equation.is_displayed => {
            format!("<span class=\"display\">{}</span>", equation.to_svg(EQUATION_SCALE))
        }
        Piece::Equation(equation) => equation.to_svg(EQUATION_SCALE),
    }
}
