//! `check`.

use super::{
    runs::warn_before,
    terminal::{Bar, NOTHING_WRITTEN, note, print},
};
use crate::{
    error::{Error, Result},
    numerics::exact,
    runs::check::{Check, Checking, Verdict},
    setup::Setup,
    task,
};

const COLUMNS: [&str; 3] = ["change", "error", "agrees_until"];

pub fn check(setup: &Setup, tolerance: f64) -> Result<()> {
    let mut checking = Checking::new(setup, tolerance)?;
    note(format!("Step: {}.", setup.step_account().text()));
    warn_before(setup);
    let check =
        Bar::during("Checking", NOTHING_WRITTEN, |progress| task::finish(|_| checking.poll(), progress))?;
    print(table(&check).map_err(Error::other)?)?;
    note(account_and_remedy(&check));
    match check.verdict() {
        Verdict::Converged(_) => Ok(()),
        Verdict::Unresolved(_) => Err(Error::numerical(check.headline())),
        Verdict::Chaotic(_) => Err(Error::numerical(format!("{}, and not to the end", check.headline()))),
    }
}

pub fn account_and_remedy(check: &Check) -> String {
    let Some(remedy) = check.remedy() else { return check.account() };
    // Quotes keep a name with spaces in one piece.
    let option =
        |key: &String| if key.contains(' ') { format!("--set \"{key}\"") } else { format!("--set {key}") };
    let options: Vec<String> = remedy.keys.iter().map(option).collect();
    format!("{} To go further, try {}", check.account(), options.join(" "))
}

fn table(check: &Check) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    for finding in &check.findings {
        writer.write_record([
            finding.change.key(check.setup()),
            exact(finding.error),
            exact(finding.agrees_until),
        ])?;
    }
    Ok(writer.into_inner()?)
}
