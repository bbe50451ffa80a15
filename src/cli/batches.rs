//! `ensemble`, `stats` and `reproduce`.

use std::{
    path::Path,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::Instant,
};

use indicatif::HumanDuration;

use super::{
    bench::wants_tiny_meshes,
    reproduce::{self, Plan, Size},
    runs::warn_before,
    terminal::{Bar, note, print},
};
use crate::{
    error::{Error, Result},
    export::{PAGE, save_figure},
    numerics::rounded,
    plots::{
        Panel, Scene, View,
        figure::{Sheet, page::Page},
    },
    runs::{
        ensemble::{self, EnsembleFolder, Statistics},
        storage::whole,
    },
    setup::Setup,
};

const CALL_AGAIN: &str = "What is finished is kept; the same command goes on from there.";

// The figures of `stats` are grids of charts, with sizes in pixels.
const FIGURE_COLUMNS: usize = 3;
const FIGURE_WIDTH: u32 = 1500;
const ROW_HEIGHT: u32 = 600;
/// More rows than this share the height of this many, which keeps a picture within its limit.
const MOST_FULL_ROWS: usize = 12;

pub fn ensemble(setup: &Setup, runs: usize, out: &Path, (shard, shards): (usize, usize)) -> Result<()> {
    ensemble::check(setup)?;
    let folder = EnsembleFolder::join(out, setup)?;
    let setup = &setup.with_defaults_of(&folder.setup);
    let began = Instant::now();
    warn_before(setup);
    let share = (shard..=runs).step_by(shards);
    let wanted = share.clone().count();
    let missing = folder.missing(share);
    let failures = AtomicUsize::new(0);
    let bar = Bar::new(format!("{} members", missing.len()), CALL_AGAIN);
    ensemble::run(setup, &missing, &|done| bar.report(done), &|member| match member {
        Ok(member) => folder.save(&member),
        Err(error) => {
            failures.fetch_add(1, Relaxed);
            bar.note(format!("error: {error}"));
            Ok(())
        }
    })?;
    drop(bar);
    let failures = failures.into_inner();
    let seconds = rounded(began.elapsed().as_secs_f64(), 3);
    let done = missing.len() - failures;
    let skipped = wanted - missing.len();
    print(format!(
        "Wrote {}: {done} members in {seconds} s, {skipped} already there, {failures} failed\n",
        out.display()
    ))?;
    if failures > 0 {
        Err(Error::numerical(format!("{failures} of {wanted} members failed; see above for why")))
    } else {
        Ok(())
    }
}

pub fn stats(path: &Path, windows: Vec<[f64; 2]>) -> Result<()> {
    let mut statistics = Statistics::of_folder(&EnsembleFolder::open(path)?)?;
    for &[from, to] in &windows {
        if !statistics.times.iter().any(|time| (from..=to).contains(time)) {
            let spacing = rounded(statistics.times[0], 3);
            let end = statistics.setup.scheme.end_time;
            return Err(Error::input(format!(
                "--window {from}:{to} holds none of the times, which are {spacing} apart up to {end}; widen or move it"
            )));
        }
    }
    if !windows.is_empty() {
        statistics.windows = windows;
    }
    let highest = statistics.members.keys().max().copied().unwrap_or(0);
    if highest > statistics.members.len() {
        note(format!(
            "warning: {} of members 1 to {highest} are missing. Run `vlasoscope ensemble` again for them.",
            highest - statistics.members.len()
        ));
    }
    whole::write(&path.join("statistics.csv"), statistics.table())?;
    let panels = Panel::of_ensemble(statistics.windows.len());
    for (name, panels) in
        [("resistivity", &panels[..2]), ("moments", &panels[2..4]), ("histograms", &panels[4..])]
    {
        let view = View { panels: panels.to_vec(), ..View::default() };
        let scene = Scene { ensemble: Some(&statistics), ..Scene::new(&[], &view) };
        let charts = panels.iter().map(|panel| scene.chart(*panel, 0)).collect();
        let sheet = Sheet::grid(scene.title(), FIGURE_COLUMNS, charts);
        let rows = panels.len().div_ceil(FIGURE_COLUMNS).min(MOST_FULL_ROWS);
        let page = Page { size: [FIGURE_WIDTH, ROW_HEIGHT * rows as u32], ..PAGE };
        save_figure(&sheet, page, &path.join(name))?;
    }
    print(format!(
        "{}\nWrote statistics.csv and three figures, as SVG and PNG, in {}\n",
        statistics.verdict().join("\n"),
        path.display()
    ))
}

pub fn reproduce(out: &Path, full: bool) -> Result<()> {
    let size = if full {
        Size::Full
    } else if wants_tiny_meshes() {
        Size::Tiny
    } else {
        Size::Classroom
    };
    let plan = Plan::new(size)?;
    plan.check(out)?;
    note(plan.description(plan.members));
    note(format!("The runs should take about {}. {CALL_AGAIN}", HumanDuration(plan.estimate(out)?)));
    for (index, (name, _)) in plan.runs.iter().enumerate() {
        let label = format!("Run {} of {}, {name}", index + 1, plan.runs.len());
        Bar::during(&label, CALL_AGAIN, |progress| plan.run(index, out, progress))?;
    }
    Bar::during("Ensemble", CALL_AGAIN, |progress| plan.run_ensemble(out, progress))?;
    let claims =
        Bar::during("Figures", CALL_AGAIN, |progress| reproduce::write_report(&plan, out, progress))?;
    print(format!("{claims}\nWrote {}\n", out.join("index.html").display()))
}
