//! The kinds of handout, and a lesson's text as their HTML.

use serde::{Deserialize, Serialize};

use super::{Piece, Prose, Reply};
use crate::plots::figure::svg::escape;

/// An equation's em over the text's.
const EQUATION_SCALE: f32 = 1.15;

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

    /// Whether it gives away the answer of a step with this reply.
    pub fn reveals(self, reply: &Reply) -> bool {
        self == Self::Solutions || reply.is_done
    }
}

/// Text that a user has typed, a paragraph to each line.
pub fn own_words(text: &str) -> String {
    text.lines().map(|line| format!("<p>{}</p>\n", escape(line))).collect()
}

pub fn listing(title: &str, text: &str) -> String {
    format!(
        "<details><summary>{title}</summary><pre>{}</pre></details>\n",
        Vec::from_iter(text.lines().map(escape)).join("\n")
    )
}

pub fn paragraphs(prose: &Prose) -> String {
    prose.paragraphs.iter().map(|pieces| format!("<p>{}</p>\n", joined(pieces))).collect()
}

pub fn inline(prose: &Prose) -> String {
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
