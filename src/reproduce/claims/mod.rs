//! What the paper says, beside what we measure.

use std::f64::consts::TAU;

use super::plan::{CFL_NUMBERS, MASS_RATIOS, Results};
use crate::{
    diagnostics::history::History,
    ensemble::Statistics,
    error::{Error, Result},
    export::{PAGE, Subject},
    numerics::{dot, extent, interpolate::Pchip, rounded, statistics::Summary},
    reference::{self, field_error},
    scene::{Panel, regimes},
    setup::Setup,
    theory::{Dielectric, Instability, fit::Signal},
};

pub struct Claim {
    pub paper: String,
    pub measured: String,
    pub agrees: bool,
    /// Shown if it does not.
    pub why: &'static str,
}

fn claim(paper: impl Into<String>, measured: String, agrees: bool) -> Claim {
    Claim {
        paper: paper.into(),
        measured: measured.replace(" -", " −"),
        agrees,
        why: "We have not found why.",
    }
}

impl Claim {
    fn unless(self, why: &'static str) -> Self {
        Self { why, ..self }
    }
}

fn is_near(found: f64, expected: f64, share: f64) -> bool {
    (found / expected - 1.0).abs() <= share
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

fn listed(values: &[f64], digits: usize) -> String {
    values.iter().map(|value| rounded(*value, digits)).collect::<Vec<_>>().join(", ")
}

impl Results {
    fn history(&self, name: &str) -> Result<History> {
        Ok(self.run(name)?.runs.remove(0).history)
    }

    fn conserves(&self, runs: &[String], what: &str, bound: f64) -> Result<Claim> {
        let errors = runs
            .iter()
            .map(|name| Ok(self.history(name)?.conservation_errors()))
            .collect::<Result<Vec<_>>>()?;
        let [energy, particles] = [0, 1].map(|i| extent(errors.iter().map(|pair| pair[i]))[1]);
        let measured = format!("energy {}, particles {}", rounded(energy, 2), rounded(particles, 2));
        Ok(claim(
            format!("{what}: particles and energy stay within {bound:e}"),
            measured,
            energy.max(particles) < bound,
        ))
    }
}

pub fn all(results: &Results) -> Result<Vec<Claim>> {
    let mut claims = landau(results)?;
    claims.extend(linear_theory()?);
    claims.extend(instability(results)?);
    claims.extend(nonlinear(results.run("ion-acoustic-explicit")?)?);
    claims.extend(ensemble(&results.ensemble));
    Ok(claims)
}

fn landau(results: &Results) -> Result<Vec<Claim>> {
    let both = |kind: &str| MASS_RATIOS.map(|mass| format!("landau-{mass}-{kind}"));
    let rates = |name: &str| {
        let history = results.history(name)?;
        Ok([[1.0, 5.5], [20.0, 40.0]]
            .map(|window| Signal::new(&history, 0, 50.0).fit(window).map_or(f64::NAN, |fit| fit.gamma)))
    };
    let [light, heavy, fixed]: [Result<[f64; 2]>; 3] =
        ["landau-25-cfl-5", "landau-1836-cfl-5", "landau-one-species"].map(rates);
    let (light, heavy, fixed) = (light?, heavy?, fixed?);
    let histories = CFL_NUMBERS
        .iter()
        .map(|(cfl, _)| results.history(&format!("landau-1836-cfl-{cfl}")))
        .collect::<Result<Vec<_>>>()?;
    let steps: Vec<f64> =
        histories.iter().map(|history| median(history.rows().iter().map(|row| row.dt))).collect();
    let errors: Vec<f64> = histories
        .iter()
        .map(|history| field_error(history.rows(), &reference::column(reference::LANDAU_1836, 1)))
        .collect();
    let light_error = field_error(
        results.history("landau-25-explicit")?.rows(),
        &reference::column(reference::LANDAU_25, 1),
    );
    let heavy_error = field_error(
        results.history("landau-1836-explicit")?.rows(),
        &reference::column(reference::LANDAU_1836, 1),
    );
    Ok(vec![
        results.conserves(&both("explicit"), "Landau, Scheme-1", 1e-11)?,
        results.conserves(&both("cfl-5"), "Landau, Scheme-2", 1e-11)?,
        results.conserves(&both("coarse"), "Landau, Scheme-2 on 40 × 80", 1e-11)?,
        claim(
            "The scheme gives Landau damping for mass ratios 25 and 1836",
            format!("Scheme-1 is within {} of an independent solver", listed(&[light_error, heavy_error], 2)),
            light_error.max(heavy_error) < 5e-3,
        ),
        claim(
            "Mass ratio 1836 is much closer than 25 to one species, in decay and growth rate",
            format!(
                "25: {}; 1836: {}; one species: {}",
                listed(&light, 3),
                listed(&heavy, 3),
                listed(&fixed, 3)
            ),
            (0..2).all(|i| 3.0 * (heavy[i] - fixed[i]).abs() < (light[i] - fixed[i]).abs()),
        )
        .unless("The decay is much closer. The three late growth rates are within about 1% of each other."),
        claim(
            "CFL 5, 30, 80 and 300 give Δt ≈ 0.077, 0.46, 1.2 and 4.3",
            format!("medians {}", listed(&steps, 2)),
            steps.iter().zip(CFL_NUMBERS).all(|(found, (_, quoted))| is_near(*found, quoted, 0.1)),
        ),
        claim(
            "All four are stable, but with Δt above 1 they miss the kinetic effects",
            format!("all finish; field errors {}", listed(&errors, 2)),
            errors[0] < 0.02 && errors[2].min(errors[3]) > 0.1,
        ),
    ])
}

fn linear_theory() -> Result<Vec<Claim>> {
    let setup = Setup::preset("ion-acoustic-s1")?;
    let dielectric = Dielectric::new(&setup)?;
    let instability = Instability::of(&setup, &dielectric)
        .ok_or_else(|| Error::other("theory finds the paper's plasma stable"))?;
    let (speeds, (n, fastest)) = (instability.phase_speeds(), instability.fastest());
    let shortest = TAU / dielectric.unstable_bands().last().map_or(f64::NAN, |band| band[1]);
    // A variance of √(T_i m_e / T_e m_i) is that of ions at this temperature.
    let as_printed = setup.with(&["species.ions.temperature=25*sqrt(0.5/25)"])?;
    let printed_grows = Instability::of(&as_printed, &Dielectric::new(&as_printed)?).is_some();
    Ok(vec![
        claim(
            "Unstable phase speeds run from 0.23 to 0.29",
            listed(&speeds, 3).replace(',', " to"),
            listed(&speeds, 2) == "0.23, 0.29",
        ),
        claim(
            "The shortest unstable wavelength is 7.98, so 53 modes grow",
            format!("{}, so {} modes", rounded(shortest, 3), instability.modes.len()),
            instability.modes.len() == 53,
        )
        .unless("Mode 54 grows, though barely."),
        claim(
            "The fastest-growing mode has κ = 0.501",
            format!("κ = {} (mode {n}), γ = {}", rounded(fastest.k, 3), rounded(fastest.gamma, 4)),
            is_near(fastest.k, 0.501, 0.02),
        )
        .unless(
            "Mode 34 (κ = 0.501) grows 3.5% slower, but the noise starts it higher, so it leads for long.",
        ),
        claim(
            "The ions' variance is √(T_i m_e / T_e m_i)",
            format!("that plasma is {}", if printed_grows { "unstable" } else { "stable" }),
            printed_grows,
        )
        .unless("A misprint. Without the root, theory gives the paper's table."),
    ])
}

fn instability(results: &Results) -> Result<Vec<Claim>> {
    let (stable, run) =
        (results.history("ion-acoustic-stable")?, results.run("ion-acoustic-explicit")?.runs.remove(0));
    let late = |history: &History| {
        history.between([300.0, 350.0]).iter().map(|row| row.modes[0].log_amplitude).fold(f64::MIN, f64::max)
    };
    let decay = 10f64.powf(late(&stable) - stable.rows()[0].modes[0].log_amplitude);
    let signal = Signal::new(&run.history, 0, f64::INFINITY);
    let fitted =
        signal.natural_window().and_then(|window| signal.fit(window)).map_or(f64::NAN, |fit| fit.gamma);
    let predicted = run.prediction.roots[0].map_or(f64::NAN, |root| root.gamma);
    let edges: Vec<f64> = regimes(&run.history, 0).iter().skip(1).map(|(_, range)| range[0]).collect();
    Ok(vec![
        results.conserves(&["ion-acoustic-explicit".into()], "Ion-acoustic, Scheme-1", 1e-11)?,
        results.conserves(
            &["ion-acoustic-implicit".into()],
            "Ion-acoustic, Scheme-2 by Gauss-Seidel",
            1e-9,
        )?,
        claim(
            "With drift 0.17 the waves are damped",
            format!("mode 29 ends at {} of its start", rounded(decay, 2)),
            decay < 0.1,
        ),
        claim(
            "The leading mode grows as linear theory predicts",
            format!("γ = {} against {}", rounded(fitted, 4), rounded(predicted, 4)),
            is_near(fitted, predicted, 0.03),
        ),
        claim(
            "The linear, quasi-linear and nonlinear regimes begin near t = 50, 200 and 240",
            listed(&edges, 3),
            edges.len() == 3
                && edges
                    .iter()
                    .zip([50.0, 200.0, 240.0])
                    .all(|(found, quoted)| (found - quoted).abs() <= 25.0),
        )
        .unless("The times depend on the phases, and on how a regime's end is defined."),
    ])
}

fn nonlinear(mut subject: Subject) -> Result<Vec<Claim>> {
    subject.view.panels = vec![Panel::Spectrum];
    let (setup, edge) = (
        subject.runs[0].setup().clone(),
        subject.runs[0].prediction.unstable.last().map_or(0.0, |band| band[1]),
    );
    // Stretches of v, 0.2 wide, from the middle of the unstable phase speeds up: the plateau drifts that way.
    let centres: Vec<f64> = (0..=20).map(|i| 0.26 + 0.02 * f64::from(i)).collect();
    let mut measure = |time: f64| -> Result<(Vec<f64>, f64)> {
        subject.seek(time, &|_| Ok(()))?;
        subject.capture(PAGE);
        let frame = &subject.runs[0].frame;
        let (speeds, values): (Vec<f64>, Vec<f64>) =
            frame.species[0].average.iter().map(|[v, f]| (*v, *f)).unzip();
        let average = Pchip::new(&speeds, &values);
        let powers: Vec<f64> = frame.spectrum.iter().map(|level| 100f64.powf(*level)).collect();
        let outside: Vec<f64> = (1..=powers.len()).map(|n| f64::from(setup.wave_number(n) > edge)).collect();
        let rises = centres.iter().map(|v| average.at(v + 0.1) - average.at(v - 0.1)).collect();
        Ok((rises, dot(&powers, &outside) / powers.iter().sum::<f64>()))
    };
    let ((early_rises, early_share), (late_rises, late_share)) = (measure(130.0)?, measure(320.0)?);
    let slopes: Vec<f64> = late_rises.iter().zip(early_rises).map(|(late, early)| late / early).collect();
    let flattest =
        (0..slopes.len()).min_by(|a, b| slopes[*a].abs().total_cmp(&slopes[*b].abs())).unwrap_or(0);
    Ok(vec![
        claim(
            "The electron distribution forms a plateau",
            format!(
                "from t = 130 to 320 its slope falls to {} of itself at the unstable phase speeds, and to {} at v = {}",
                rounded(slopes[0], 2),
                rounded(slopes[flattest], 2),
                rounded(centres[flattest], 2)
            ),
            slopes[flattest].abs() < 0.3,
        ),
        claim(
            "Wave energy cascades out of the unstable band",
            format!(
                "the share outside goes from {} at t = 130 to {} at t = 320",
                rounded(early_share, 2),
                rounded(late_share, 2)
            ),
            late_share > 10.0 * early_share,
        ),
    ])
}

fn ensemble(statistics: &Statistics) -> Vec<Claim> {
    const SAMPLING: &str = "Other phases, and the paper does not state its bins. Neighbouring times are strongly correlated, so the share varies widely between ensembles.";
    let scores = statistics.standardised([0.0, f64::INFINITY]);
    let inside =
        100.0 * scores.iter().filter(|score| score.abs() <= 3.0).count() as f64 / scores.len() as f64;
    let fails = |level: f64, quoted: f64| {
        let share = 100.0 * statistics.failing_share(level);
        claim(
            format!("The χ² test fails at {quoted}% of times at level {level}"),
            format!("{share:.1}%"),
            is_near(share, quoted, 0.25),
        )
        .unless(SAMPLING)
    };
    let skewness = median(statistics.summaries.iter().map(|summary| summary.skewness));
    let kurtosis = median(statistics.summaries.iter().map(|summary| summary.kurtosis));
    let saturating = Summary::of(&statistics.standardised(statistics.windows[1]));
    vec![
        claim("The members stay within 3σ of their mean", format!("{inside:.2}% of values do"), inside > 99.0),
        fails(0.05, 16.8),
        fails(0.01, 7.1),
        claim("Skewness is mostly near 0 and kurtosis near 3", format!("medians {}", listed(&[skewness, kurtosis], 2)), skewness.abs() < 0.3 && (kurtosis - 3.0).abs() < 0.5),
        claim(
            "At t = 220 to 224 the distribution is peaked, with a longer left tail",
            format!("skewness {}, kurtosis {}", rounded(saturating.skewness, 2), rounded(saturating.kurtosis, 2)),
            saturating.skewness < 0.0 && saturating.kurtosis > 3.0,
        )
        .unless("With 100 members the sampling error is 0.24 in skewness and 0.49 in kurtosis, and our phases are not the paper's."),
    ]
}
