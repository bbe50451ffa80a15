//! A lesson's text: words, stated numbers, equations, words in a curve's colour, and numbers that can be dragged.

use std::sync::Arc;

use super::{equation::Equation, stated_numbers::StatedNumber};
use crate::{
    message::{Message, Part, message},
    plots::figure::Colour,
    setup::{
        Choice,
        knobs::Knob,
        section::{Section, choose, place_among},
    },
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose {
    /// All of it as plain text, for a screen reader.
    pub text: String,
    pub paragraphs: Vec<Vec<Piece>>,
    pub(super) numbers: Vec<StatedNumber>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Words(String),
    /// One that is held to the run.
    Number(String),
    Tinted(String, Colour),
    /// With the value that the step starts from.
    Slider(String, Knob),
    Equation(Arc<Equation>),
}

/// Which characters are more than text.
#[derive(Clone, Copy, PartialEq)]
pub enum Markup {
    /// Braces alone, as in a lesson of format 1.
    Numbers,
    Full,
}

impl Prose {
    pub fn parse(source: &str, markup: Markup) -> Result<Self, Message> {
        let mut prose = Self::default();
        for paragraph in source.trim().split("\n\n").filter(|paragraph| !paragraph.is_empty()) {
            // The lines are joined, so that a file can be wrapped at any width.
            let line = Vec::from_iter(paragraph.split_ascii_whitespace()).join(" ");
            let mut pieces = Vec::new();
            let mut rest = line.as_str();
            while !rest.is_empty() {
                let (piece, after) = prose.next_piece(rest, markup)?;
                pieces.push(piece);
                rest = after;
            }
            prose.paragraphs.push(pieces);
        }
        let plain = |pieces: &Vec<Piece>| pieces.iter().map(Piece::in_words).collect::<String>();
        prose.text = Vec::from_iter(prose.paragraphs.iter().map(plain)).join("\n\n");
        Ok(prose)
    }

    /// A key that is absent or wrong reads as empty.
    pub(super) fn read(keys: &Section, key: &'static str, markup: Markup) -> Self {
        keys.accept(key, Self::parse(&keys.text(key).unwrap_or_default(), markup)).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.paragraphs.is_empty()
    }

    pub fn has_sliders(&self) -> bool {
        self.paragraphs.iter().flatten().any(|piece| matches!(piece, Piece::Slider(..)))
    }

    /// The piece at the start of `text`, and what follows it.
    fn next_piece<'a>(&mut self, text: &'a str, markup: Markup) -> Result<(Piece, &'a str), Message> {
        if let Some(after) = text.strip_prefix('{') {
            let (inside, rest) =
                after.split_once('}').ok_or("a { is never closed; write numbers as {0.5: rate 1}")?;
            let number = StatedNumber::parse(inside).map_err(|cause| format!("in {{{inside}}}: {cause}"))?;
            return Ok((Piece::Number(self.numbers.push_mut(number).typeset()), rest));
        }
        if markup == Markup::Full {
            if let Some(rest) = text.strip_prefix("\\$") {
                return Ok((Piece::Words("$".into()), rest));
            } else if text.starts_with('$') {
                return equation(text);
            } else if let Some((words, after)) =
                text.strip_prefix('[').and_then(|after| after.split_once(']'))
                && let Some((role, rest)) = after.strip_prefix('(').and_then(|after| after.split_once(')'))
            {
                let piece =
                    self.marked(words, role).map_err(|cause| format!("in [{words}]({role}): {cause}"))?;
                return Ok((piece, rest));
            }
        }
        let marks: &[char] = if markup == Markup::Full { &['{', '$', '[', '\\'] } else { &['{'] };
        let next_mark = text.char_indices().skip(1).find(|(_, next)| marks.contains(next));
        let end = next_mark.map_or(text.len(), |(at, _)| at);
        // No-break spaces keep an equation on one line.
        Ok((Piece::Words(text[..end].replace(" = ", "\u{a0}=\u{a0}")), &text[end..]))
    }

    /// Words with a role such as `mode 1` or `slider drift`.
    fn marked(&mut self, words: &str, role: &str) -> Result<Piece, String> {
        const ROLES: [&str; 8] = ["slider", "species", "mode", "run", "accent", "tracer", "root", "sketch"];
        let (kind, which) = role.trim().split_once(' ').unwrap_or((role, ""));
        let index = which.trim().parse::<usize>().ok().and_then(|place| place.checked_sub(1));
        let index = index.ok_or(format!("say which {kind}, counting from 1"));
        let colour = match ROLES[place_among(kind, &ROLES)?] {
            "slider" => {
                let knob: Knob = choose(which)?;
                let number = StatedNumber::parse(&format!("{words}: slider {}", knob.key()))?;
                return Ok(Piece::Slider(self.numbers.push_mut(number).typeset(), knob));
            }
            "species" => Colour::Species(index?),
            "mode" => Colour::Mode(index?),
            "run" => Colour::Run(index?),
            "accent" => Colour::Accent,
            "tracer" => Colour::Good,
            // A root and a sketch are drawn alike.
            _ => Colour::Warning,
        };
        Ok(Piece::Tinted(words.into(), colour))
    }
}

/// The equation at the start of `text`, and what follows it.
fn equation(text: &str) -> Result<(Piece, &str), Message> {
    /// So much of an equation that is never closed is quoted.
    const QUOTED: usize = 24;
    let mistake = |quote: String, cause: String| message!["in ", Part::Quote(quote), ": ", cause];
    let mark = if text.starts_with("$$") { "$$" } else { "$" };
    let Some((source, rest)) = text[mark.len()..].split_once(mark) else {
        let start: String = text.chars().take(QUOTED).collect();
        let cause = format!("this equation is never closed; end it with {mark}, or write \\$ for a dollar");
        return Err(mistake(start, cause));
    };
    let equation = Equation::new(source, mark == "$$")
        .map_err(|cause| mistake(format!("{mark}{source}{mark}"), cause))?;
    Ok((Piece::Equation(equation.into()), rest))
}

impl Piece {
    fn in_words(&self) -> String {
        match self {
            Self::Words(text) | Self::Number(text) | Self::Tinted(text, _) | Self::Slider(text, _) => {
                text.clone()
            }
            Self::Equation(equation) => equation.in_words(),
        }
    }
}
