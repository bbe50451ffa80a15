//! A choice among answers, of which one is right. A [`Reply`] keeps the chosen one's ID.

use super::kind::*;
use crate::lessons::{
    html::{inline, paragraphs},
    measurement::Condition,
};

/// Each has a key, from 1 on.
pub const MOST_CHOICES: usize = 6;

/// One of the answers to choose from.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub id: String,
    pub text: Prose,
    pub reply: Prose,
    /// Only the right one has it: what the run must show for it to be right.
    pub right_if: Option<Condition>,
}

pub fn read(keys: &Section, source: &Source) -> Option<Vec<Offer>> {
    let offers = keys.sections("choice", MOST_CHOICES, |offer| {
        // A wrong choice must have a reply of its own.
        offer.require(if offer.has("right_if") { &["text"] } else { &["text", "reply"] });
        Offer {
            id: offer.text("id").unwrap_or_default(),
            text: Prose::read(offer, "text", source.markup),
            reply: Prose::read(offer, "reply", source.markup),
            right_if: Condition::read(offer, "right_if"),
        }
    });
    let right = offers.iter().filter(|offer| offer.right_if.is_some()).count();
    if !offers.is_empty() && keys.is_clean() && (right != 1 || offers.len() < 2) {
        keys.complain("choice", "needs two or more answers, and right_if on exactly one of them");
    }
    (!offers.is_empty()).then_some(offers)
}

impl Reply {
    pub fn chosen<'a>(&self, offers: &'a [Offer]) -> Option<&'a Offer> {
        offers.iter().find(|offer| Some(&offer.id) == self.choice.as_ref())
    }
}

impl QuestionKind for Vec<Offer> {
    fn passages(&self) -> Vec<&Prose> {
        self.iter().flat_map(|offer| [&offer.text, &offer.reply]).collect()
    }

    fn check(&self, runs: &[&History], tally: &mut Tally) -> Result<Vec<String>> {
        tally.answers += 1;
        let denied = self.iter().flat_map(|offer| &offer.right_if).filter(|condition| !condition.holds(runs));
        Ok(denied.map(|it| format!("the right choice is not borne out: {}", it.account(runs))).collect())
    }

    fn mark(&self, reply: &Reply) -> Option<bool> {
        Some(reply.chosen(self)?.right_if.is_some())
    }

    fn print(&self, page: Kind, reply: &Reply, tick: &str) -> String {
        let mut items = String::new();
        for offer in self {
            let is_chosen = reply.chosen(self) == Some(offer);
            items += &format!("<li>{}", inline(&offer.text));
            if is_chosen {
                items += &format!(" <b>My choice{tick}</b>");
            }
            if page.reveals(reply) && offer.right_if.is_some() {
                items += " <b>(right)</b>";
            }
            if page.reveals(reply) && (is_chosen || page == Kind::Solutions) {
                items += &format!("<div class=\"aside\">{}</div>", paragraphs(&offer.reply));
            }
            items += "</li>\n";
        }
        format!("<ol>\n{items}</ol>\n")
    }

    fn verdict(&self, reply: &Reply) -> Option<Verdict<'_>> {
        let is_right = self.mark(reply)?;
        let text = if is_right { "✔ You were right." } else { "✘ Not this time." };
        Some(Verdict { is_right, text: text.into(), reply: Some(&reply.chosen(self)?.reply) })
    }

    #[cfg(target_family = "wasm")]
    fn read_aloud(&self, reply: &Reply) -> Vec<String> {
        let state = |offer| if reply.chosen(self) == Some(offer) { ", chosen" } else { "" };
        self.iter()
            .zip(1..)
            .map(|(offer, key)| format!("Key {key}{}: {}", state(offer), offer.text.text))
            .collect()
    }

    fn follow_new_ids(&self, reply: &mut Reply) {
        let by_text = self.iter().find(|offer| Some(&offer.text.text) == reply.choice.as_ref());
        if let Some(offer) = reply.chosen(self).or(by_text) {
            reply.choice = Some(offer.id.clone());
        }
    }
}
