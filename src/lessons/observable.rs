//! The quantities that a lesson can state, and how each is found from a run.

use num_complex::Complex64;

use crate::{
    physics::{
        diagnostics::history::History,
        simulation::columns_of,
        theory::{
            Dielectric, Expansion, Root,
            cfl::Spectrum,
            fit::{Signal, fit_mode},
            recurrence_time,
        },
    },
    setup::{
        Setup,
        knobs::Knob,
        section::{choose, place_among},
    },
};

type Finder = fn(&Query) -> Option<f64>;

/// Each one's key, its words for a student, and how it is found. Its words show whether a column of the history or a
/// slider must be named after it. docs/lessons.md says what each one is.
const ALL: &[(&str, &str, Finder)] = &[
    ("rate", "the fitted rate", |run| Some(run.fit()?.im)),
    ("frequency", "the fitted frequency", |run| Some(run.fit()?.re)),
    ("theory_rate", "theory's rate", |run| Some(run.root()?.gamma)),
    ("theory_frequency", "theory's frequency", |run| Some(run.root()?.omega)),
    ("phase_speed", "theory's phase speed", |run| Some(run.root()?.phase_speed())),
    ("wave_number", "the wave number", |run| Some(run.k)),
    ("recurrence", "the recurrence time", |run| Some(recurrence_time(run.setup, run.n))),
    ("critical_drift", "the critical drift", |run| run.dielectric()?.critical_drift()),
    ("cfl_limit", "the CFL limit", |run| Some(Spectrum::new(run.setup)?.explicit_limit())),
    ("dt", "the step", |run| Some(run.setup.time_step(0.0))),
    ("end", "the time that the run reached", |run| Some(run.end)),
    (BOUND, "the error in the energy", |run| Some(run.history.energy_error())),
    ("peak", "the largest {column}", |run| Some(run.peak()?[1])),
    ("peak_time", "the time of the largest {column}", |run| Some(run.peak()?[0])),
    ("centre_time", "the mean time of the {column}", |run| Some(centroid(&run.points()?))),
    ("ratio", "the {column} over its first value", |run| run.ends().map(|(first, last)| last / first)),
    ("rise", "the rise in the {column}", |run| run.ends().map(|(first, last)| last - first)),
    ("amplitude", "the wave's greatest size", |run| run.amplitude(run.window.unwrap_or([0.0, run.end]))),
    ("gain", "the wave's late size over its early one", |run| {
        Some(run.amplitude([0.75 * run.end, run.end])? / run.amplitude([0.0, 0.25 * run.end])?)
    }),
    ("survival", "the wave's size over its first size", |run| {
        Some(run.amplitude(run.window.unwrap_or([run.end, run.end]))? / run.amplitude([0.0, 0.0])?)
    }),
    ("speed", "the fitted phase speed", |run| Some(run.fit()?.re / run.k)),
    ("growing_waves", "the number of growing waves", |run| {
        Some(run.dielectric()?.winding_number(run.k).into())
    }),
    ("highest_unstable", "the largest k that grows", |run| {
        Some(run.dielectric()?.unstable_bands().last().map_or(0.0, |[_, top]| *top))
    }),
    ("classical_resistivity", "the classical resistivity", |run| run.setup.species.classical_resistivity()),
    ("slider", "the value of “{slider}”", |run| choose::<Knob>(run.name).ok()?.get(run.setup)),
];

/// The one whose stated number is a bound, and not a value.
pub const BOUND: &str = "energy_error_below";

/// A place in [`ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observable(usize);

impl Observable {
    pub fn named(word: &str) -> Result<Self, String> {
        place_among(word, &Vec::from_iter(ALL.iter().map(|(key, ..)| *key))).map(Self)
    }

    pub fn key(self) -> &'static str {
        ALL[self.0].0
    }

    /// What must be named after it, if anything.
    pub fn takes_name(self) -> Option<&'static str> {
        let (_, words, _) = ALL[self.0];
        let column = words.contains("{column}").then_some("a column of the history");
        column.or(words.contains("{slider}").then_some("a slider"))
    }

    /// For a student. The `name` and the `arguments` are as for [`Self::value`], in a run that stops at `end`.
    pub fn in_words(self, name: &str, arguments: &[f64], end: f64) -> String {
        let (_, words, _) = ALL[self.0];
        let name = name.replace(['_', '-'], " ");
        let what = words.replace("{column}", &name).replace("{slider}", &name);
        match arguments.last_chunk() {
            Some([from, to]) if *to > end => format!("from t = {from} on, {what}"),
            Some([from, to]) => format!("from t = {from} to {to}, {what}"),
            None => what,
        }
    }

    /// Its value in a run, if it has one. Where they apply, the first of the `arguments` is a mode's number,
    /// and the last two are a window of time.
    pub fn value(self, history: &History, name: &str, arguments: &[f64]) -> Option<f64> {
        let (.., find) = ALL[self.0];
        let setup = history.setup();
        let n = arguments.first().map_or(1, |n| *n as usize);
        let window = arguments.last_chunk().copied();
        find(&Query { history, setup, end: history.end(), name, n, k: setup.wave_number(n), window })
    }
}

/// A run, and the column or slider, the mode and the window that are asked about.
struct Query<'a> {
    history: &'a History,
    setup: &'a Setup,
    end: f64,
    name: &'a str,
    n: usize,
    k: f64,
    window: Option<[f64; 2]>,
}

impl Query<'_> {
    fn dielectric(&self) -> Option<Dielectric> {
        Dielectric::new(self.setup).ok()
    }

    fn root(&self) -> Option<Root> {
        Expansion::of(self.setup, &self.dielectric()?, self.n).usual
    }

    /// ω + iγ. Without a window it is the fit that the plot shows, if there is one. Otherwise it is from a line
    /// through the maxima, which needs no linear wave.
    fn fit(&self) -> Option<Complex64> {
        let index = self.setup.place_of_mode(self.n)?;
        if self.window.is_none()
            && let Ok(fit) = fit_mode(self.history, index, f64::INFINITY)
        {
            return Some(fit.lead.frequency());
        }
        let signal = Signal::new(self.history, index, f64::INFINITY);
        let line = signal.fit(self.window.or_else(|| signal.natural_window())?)?;
        Some(Complex64::new(line.omega, line.gamma))
    }

    /// The largest |Eₙ| in a window of time.
    fn amplitude(&self, window: [f64; 2]) -> Option<f64> {
        let index = self.setup.place_of_mode(self.n)?;
        self.history.between(window).iter().map(|row| row.modes[index].complex().norm()).reduce(f64::max)
    }

    /// The times and the finite values of the column, within the window or over the whole run.
    fn points(&self) -> Option<Vec<[f64; 2]>> {
        let column = columns_of(self.setup).find(self.name)?;
        let rows = self.history.between(self.window.unwrap_or([0.0, f64::INFINITY]));
        let points = rows.iter().map(|row| [row.time, (column.read)(row)]);
        Some(points.filter(|[_, value]| value.is_finite()).collect())
    }

    fn peak(&self) -> Option<[f64; 2]> {
        self.points()?.into_iter().max_by(|a, b| a[1].total_cmp(&b[1]))
    }

    /// The column's first value and its last.
    fn ends(&self) -> Option<(f64, f64)> {
        let points = self.points()?;
        Some((points.first()?[1], points.last()?[1]))
    }
}

/// Σ t y / Σ y.
fn centroid(points: &[[f64; 2]]) -> f64 {
    let moment: f64 = points.iter().map(|[time, value]| time * value).sum();
    let total: f64 = points.iter().map(|[_, value]| value).sum();
    moment / total
}
