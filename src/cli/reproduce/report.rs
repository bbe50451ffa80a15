//! The table of claims, and the page that shows it with the figures.

use super::{
    figures::Figure,
    verdict::{Claim, Part, Verdict},
};
use crate::plots::figure::svg::escape;

const STYLE: &str = "body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1b1f27 }
table { border-collapse: collapse; width: 100% } th, td { text-align: left; vertical-align: top; padding: .4rem .7rem; border-bottom: 1px solid #dde }
.agrees { color: #1d8649 } .partly-agrees { color: #9a6700 } .differs { color: #c0271d } figure { margin: 2.5rem 0 } img { width: 100% } figcaption { text-align: right }";

const HEADINGS: [&str; 6] = ["The paper", "Quantity", "Criterion", "Measured", "Holds", "Verdict"];

/// The columns between the paper's statement and the verdict.
fn cells(part: &Part) -> [String; 4] {
    let holds = if part.holds() { "yes" } else { "no" };
    [part.quantity.clone(), part.criterion.to_string(), part.measured(), holds.into()]
}

/// How many claims have each verdict.
fn tally(claims: &[Claim]) -> String {
    let counts = Verdict::ALL.map(|verdict| {
        let count = claims.iter().filter(|claim| claim.verdict() == verdict).count();
        format!("{count} × {}", verdict.words())
    });
    format!("Verdicts on {} claims: {}.", claims.len(), counts.join(", "))
}

/// Each part has a row. A claim and its verdict stand in the row of its first part.
pub fn markdown(claims: &[Claim]) -> String {
    let mut text = format!("| {} |\n|{}\n", HEADINGS.join(" | "), " --- |".repeat(HEADINGS.len()));
    for claim in claims {
        let mut verdict = format!("**{}**", claim.verdict().words());
        if let Some(explanation) = claim.explanation() {
            verdict += &format!(". {explanation}");
        }
        for (index, part) in claim.parts.iter().enumerate() {
            let middle = cells(part).join(" | ");
            if index == 0 {
                text += &format!("| {} | {middle} | {verdict} |\n", claim.paper);
            } else {
                text += &format!("| | {middle} | |\n");
            }
        }
    }
    format!("{text}\n{}\n", tally(claims))
}

fn html_rows(claim: &Claim) -> String {
    let span = claim.parts.len();
    let words = claim.verdict().words();
    let mut text = String::new();
    for (index, part) in claim.parts.iter().enumerate() {
        let middle = cells(part).map(|cell| format!("<td>{}</td>", escape(&cell))).concat();
        if index == 0 {
            text += &format!(
                "<tr><td rowspan=\"{span}\">{}</td>{middle}<td rowspan=\"{span}\"><b class=\"{}\">{words}</b><br>{}</td></tr>\n",
                escape(&claim.paper),
                words.replace(' ', "-"),
                escape(claim.explanation().unwrap_or_default())
            );
        } else {
            text += &format!("<tr>{middle}</tr>\n");
        }
    }
    text
}

pub fn html(description: &str, claims: &[Claim], figures: &[Figure]) -> String {
    let picture = |Figure { name, sheet, .. }: &Figure| {
        let links =
            format!("<a href=\"figures/{name}.svg\">SVG</a> · <a href=\"figures/{name}.png\">PNG</a>");
        format!(
            "<figure><img src=\"figures/{name}.png\" alt=\"{}\"><figcaption>{links}</figcaption></figure>\n",
            escape(&sheet.title)
        )
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>The paper, reproduced</title>\n<style>{STYLE}</style>\n\
         <h1>The paper, reproduced</h1>\n<p>Y. Cheng, A. J. Christlieb and X. Zhong, <cite>Numerical Study of the Two-Species \
         Vlasov-Ampère System: Energy-Conserving Schemes and the Current-Driven Ion-Acoustic Instability</cite>, \
         redone by Vlasoscope {}.</p>\n<p>{}</p>\n<p>{}</p>\n<table>\n<tr>{}</tr>\n{}</table>\n{}</html>\n",
        env!("CARGO_PKG_VERSION"),
        escape(description),
        tally(claims),
        HEADINGS.map(|heading| format!("<th>{heading}</th>")).concat(),
        claims.iter().map(html_rows).collect::<String>(),
        figures.iter().map(picture).collect::<String>()
    )
}
