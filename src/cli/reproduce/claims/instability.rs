//! The claims about single runs of the ion-acoustic instability.

use super::conservation::conservation;
use crate::{
    cli::reproduce::{
        paper::{LINEAR_TIME, NONLINEAR_TIME, PHASE_SPEEDS, QUASI_LINEAR_TIME, REGIME_STARTS, STABLE_DRIFT},
        plan::Results,
        verdict::{Claim, Criterion, Part, number},
    },
    error::Result,
    export::{PAGE, Source},
    numerics::{greatest, statistics::fit_line},
    physics::{diagnostics::history::History, theory::fit::Signal},
    plots::{Run, panels, regimes, velocity},
};

const EXPLICIT_CONSERVED: f64 = 1e-11;
const IMPLICIT_CONSERVED: f64 = 1e-9;
/// A damped wave stays under this share of its start, through the run's last stretch of time.
const DAMPED: f64 = 0.1;
const LAST_STRETCH: f64 = 50.0;
const GROWTH_RATE_PERCENT: f64 = 3.0;
const REGIME_MARGIN: f64 = 25.0;
/// The shares of its first slope that f keeps where a plateau has begun to form, and where it has formed.
const FLATTENING: f64 = 0.9;
const FLAT: f64 = 0.3;
/// In a cascade, the share of wave energy outside the unstable band grows by this factor.
const CASCADE: f64 = 10.0;

/// `source` is run 1.
pub fn claims(results: &Results, source: &mut Source) -> Result<Vec<Claim>> {
    let implicit = results.history("ion-acoustic-implicit")?;
    let run = &source.runs[0];
    let mut claims = vec![
        conservation("Ion-acoustic waves", std::slice::from_ref(&run.history), EXPLICIT_CONSERVED),
        conservation("Ion-acoustic waves", &[implicit], IMPLICIT_CONSERVED),
        damped(&results.history("ion-acoustic-stable")?),
        linear_growth(run),
        regime_starts(&run.history),
    ];
    let linear = Moment::of(source, LINEAR_TIME)?;
    let quasi_linear = Moment::of(source, QUASI_LINEAR_TIME)?;
    let nonlinear = Moment::of(source, NONLINEAR_TIME)?;
    claims.push(plateau(&quasi_linear, &nonlinear));
    claims.push(cascade(&linear, &nonlinear));
    Ok(claims)
}

fn damped(history: &History) -> Claim {
    let end = history.end();
    let from = end - LAST_STRETCH;
    let highest = greatest(history.between([from, end]).iter().map(|row| row.modes[0].log_amplitude));
    let share = 10f64.powf(highest - history.rows()[0].modes[0].log_amplitude);
    let quantity =
        format!("Peak of mode {} from t = {from} to {end}, over its start", history.setup().modes[0]);
    let part = Part::new(quantity, share, Criterion::Under(DAMPED));
    Claim::new(format!("With drift {STABLE_DRIFT} the waves are damped"), vec![part])
}

fn linear_growth(run: &Run) -> Claim {
    let signal = Signal::new(&run.history, 0, f64::INFINITY);
    let fit = signal.natural_window().and_then(|window| signal.fit(window));
    let predicted = run.prediction.roots[0].map_or(f64::NAN, |root| root.gamma);
    let mut part = Part::new(
        format!("Growth rate of mode {}", run.setup().modes[0]),
        fit.map_or(f64::NAN, |fit| fit.gamma),
        Criterion::WithinPercent { of: predicted, percent: GROWTH_RATE_PERCENT },
    );
    if let Some(fit) = fit {
        let [from, to] = fit.window.map(|time| number(time, 3));
        part = part.with_detail(format!("fitted from t = {from} to {to}"));
    }
    Claim::new("The fastest mode grows as linear theory predicts", vec![part])
}

fn regime_starts(history: &History) -> Claim {
    let found = regimes(history, 0);
    let mut parts = Vec::new();
    for (name, quoted) in ["linear", "quasi-linear", "nonlinear"].into_iter().zip(REGIME_STARTS) {
        let regime = found.iter().find(|(regime, _)| *regime == name);
        parts.push(Part::new(
            format!("Start of the {name} regime"),
            regime.map_or(f64::NAN, |(_, times)| times[0]),
            Criterion::Within { of: quoted, margin: REGIME_MARGIN },
        ));
    }
    Claim::new("The instability passes through three regimes after its onset", parts)
}

/// What the claims need from the plasma at one time.
struct Moment {
    time: String,
    /// The electrons' |d⟨f⟩/dv| across the paper's phase speeds, over the same at t = 0.
    slope: f64,
    /// The share of the field's energy in modes that linear theory finds stable.
    share_outside: f64,
}

impl Moment {
    fn of(source: &mut Source, time: f64) -> Result<Self> {
        source.view.panels = vec![panels::spectrum::PANEL];
        // The frame then samples ⟨f⟩ across these speeds alone.
        source.view.zoom = [(velocity(0), PHASE_SPEEDS)].into();
        source.seek(time, &|_| Ok(()))?;
        source.capture(PAGE);
        let run = &source.runs[0];
        let electrons = &run.frame.species[0];
        let band_edge = run.prediction.unstable.last().map_or(0.0, |band| band[1]);
        let mut total = 0.0;
        let mut outside = 0.0;
        for (index, log_amplitude) in run.frame.spectrum.iter().enumerate() {
            let energy = 10f64.powf(2.0 * log_amplitude);
            total += energy;
            if run.setup().wave_number(index + 1) > band_edge {
                outside += energy;
            }
        }
        Ok(Self {
            time: number(run.frame.record.time, 3),
            slope: (fit_line(&electrons.average).0 / fit_line(&electrons.initial).0).abs(),
            share_outside: outside / total,
        })
    }
}

/// The paper has the plateau develop "since the quasi-linear regime", by exchange of momentum with the
/// waves. So it is judged where electrons resonate with them, at the two times that the paper draws.
fn plateau(quasi_linear: &Moment, nonlinear: &Moment) -> Claim {
    let [from, to] = PHASE_SPEEDS;
    let mut parts = Vec::new();
    for (moment, bound) in [(quasi_linear, FLATTENING), (nonlinear, FLAT)] {
        let quantity = format!(
            "Size of the slope of ⟨f⟩ from v = {from} to {to} at t = {}, over that at t = 0",
            moment.time
        );
        parts.push(Part::new(quantity, moment.slope, Criterion::Under(bound)));
    }
    Claim::new("From the quasi-linear regime on, the electrons form a plateau", parts)
}

fn cascade(early: &Moment, late: &Moment) -> Claim {
    let quantity = format!(
        "Share of wave energy outside the band at t = {}, over that at t = {}",
        late.time, early.time
    );
    let part = Part::new(quantity, late.share_outside / early.share_outside, Criterion::Over(CASCADE))
        .with_detail(format!("from {} to {}", number(early.share_outside, 2), number(late.share_outside, 2)));
    Claim::new("Wave energy cascades out of the unstable band", vec![part])
}
