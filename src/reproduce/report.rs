//! The table of claims, and the page that shows it with the figures.

use super::{claims::Claim, figures::Figure};
use crate::figure::svg::escape;

const STYLE: &str = "body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1b1f27 }
table { border-collapse: collapse; width: 100% } th, td { text-align: left; vertical-align: top; padding: .4rem .7rem; border-bottom: 1px solid #dde }
.agrees { color: #1d8649 } .differs { color: #c0271d } figure { margin: 2.5rem 0 } img { width: 100% } figcaption { text-align: right }";

impl Claim {
    /// The verdict, and the reason for a difference.
    fn verdict(&self) -> (&'static str, &'static str) {
        if self.agrees { ("agrees", "") } else { ("differs", self.why) }
    }
}

pub fn markdown(claims: &[Claim]) -> String {
    let row = |claim: &Claim| {
        let (verdict, why) = claim.verdict();
        format!(
            "| {} | {} | {} |\n",
            claim.paper,
            claim.measured,
            if why.is_empty() { verdict.into() } else { format!("**{verdict}**. {why}") }
        )
    };
    format!(
        "| The paper | Measured | Verdict |\n| --- | --- | --- |\n{}",
        claims.iter().map(row).collect::<String>()
    )
}

pub fn html(description: &str, claims: &[Claim], figures: &[Figure]) -> String {
    let row = |claim: &Claim| {
        let ((verdict, why), paper, measured) =
            (claim.verdict(), escape(&claim.paper), escape(&claim.measured));
        format!(
            "<tr><td>{paper}</td><td>{measured}</td><td><b class=\"{verdict}\">{verdict}</b> {}</td></tr>\n",
            escape(why)
        )
    };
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
         redone by Vlasoscope {}.</p>\n<p>{}</p>\n<table>\n<tr><th>The paper</th><th>Measured</th><th>Verdict</th></tr>\n{}</table>\n{}</html>\n",
        env!("CARGO_PKG_VERSION"),
        escape(description),
        claims.iter().map(row).collect::<String>(),
        figures.iter().map(picture).collect::<String>()
    )
}
