//! A message in the window's words, which name controls where the command line names keys.

use crate::message::{Message, Part, Remedy};

/// The keys whose controls are not called by the key's own last word.
const CONTROLS: [(&str, &str); 9] = [
    ("scheme.cfl", "CFL"),
    ("scheme.dt", "fixed Δt"),
    ("scheme.end_time", "end time"),
    ("domain.cells", "x cells"),
    ("field.driver", "applied field"),
    ("output.modes", "modes to record"),
    ("output.snapshot_every", "snapshots"),
    ("v_max", "v max"),
    ("v_min", "v min"),
];

/// The same for the pieces of a species' key.
const SPECIES_CONTROLS: [(&str, &str); 7] = [
    (".collisions.frequency", ".their ν"),
    (".friction.frequency", ".its ν"),
    (".maxwellians.0.", "."),
    (".modes", ".ripple"),
    (".cells", ".v cells"),
    (".v_max", ".v max"),
    (".v_min", ".v min"),
];

pub fn for_the_window(message: &Message) -> String {
    message.parts.iter().map(words).collect()
}

fn words(part: &Part) -> String {
    match part {
        Part::Key(key) => control(key),
        Part::Setting(key, value) => match key.as_str() {
            "scheme.cfl" | "scheme.degree" => format!("{} {value}", control(key)),
            "scheme.dt" => format!("a fixed Δt of {value}"),
            "scheme.method" => format!("the method {value}"),
            "field.external_current" => format!("the {value} external current"),
            _ => format!("{} = {value}", control(key)),
        },
        Part::Problem { key, cause, .. } => format!("{}: {}", control(key), for_the_window(cause)),
        Part::Remedy(Remedy::Cfl { cfl, unfixes } | Remedy::Retry { cfl, unfixes }) => {
            format!("CFL {cfl}{}", if *unfixes { ", with fixed Δt unticked" } else { "" })
        }
        Part::Remedy(Remedy::AutomaticStep) => "the semi-Lagrangian method with an automatic step".into(),
        Part::Remedy(Remedy::MeanCurrent) => "Under Field, set ext. current to the mean current".into(),
        Part::Words(_) | Part::Quote(_) | Part::Remedy(Remedy::ByHand(_)) => part.text(),
    }
}

fn control(key: &str) -> String {
    if let Some((_, control)) = CONTROLS.iter().find(|(known, _)| *known == key) {
        return control.to_string();
    }
    match key.split_once('.') {
        Some(("scheme" | "domain", name)) => name.into(),
        Some(("species", rest)) => {
            let rename = |rest: String, (piece, control): &(&str, &str)| rest.replace(piece, control);
            SPECIES_CONTROLS.iter().fold(rest.into(), rename).replace('.', ", ")
        }
        _ => key.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Setup, Simulation,
        physics::diagnostics::history::History,
        physics::theory::{Prediction, advice},
        runs::storage::health::Health,
        testing::{preset, scratch},
    };

    #[test]
    fn a_failure_names_its_controls_and_its_remedy_even_from_a_run_folder() {
        for (changes, words, cfl) in [
            ("scheme.method=explicit scheme.dt=0.3", "Try CFL 0.13, with fixed Δt unticked, or", Some(0.13)),
            ("scheme.method=explicit scheme.cfl=2", "Try CFL 0.13, or", Some(0.13)),
            ("field.driver=sqrt(1-t)", ": applied field is not finite", None),
        ] {
            let mut run =
                Simulation::new(&preset("landau-weak", &format!("domain.cells=8 {changes}"))).unwrap();
            let fresh = Health { warnings: Vec::new(), failure: run.finish(&|_| Ok(())).err() };
            let folder = scratch();
            fresh.write(folder.path()).unwrap();
            let stored = Health::read(folder.path(), &History::new(run.setup().clone()), &[]).unwrap();
            for message in [fresh, stored].map(|health| health.failure.unwrap().message) {
                assert!(for_the_window(&message).contains(words), "{message:?}");
                assert_eq!(message.retry_cfl(), cfl);
            }
        }
    }

    #[test]
    fn no_key_is_left_in_a_warning_or_a_refusal() {
        let setup = preset(
            "landau-weak",
            "scheme.method=explicit scheme.dt=0.3 scheme.degree=1 species.0.drift=1 species.0.v_max=3",
        );
        let mut messages = Vec::from_iter(
            advice::before_run(&setup, &Prediction::new(&setup)).into_iter().map(|warning| warning.message),
        );
        for change in [
            "species.ions.mass=-1",
            "species.ions.temperature=-1",
            "domain.cells=0",
            "scheme.cfl=0",
            "scheme.dt=1e-9",
        ] {
            messages.push(Setup::preset_with("landau-weak", &[change]).unwrap_err().message);
        }
        for message in messages.iter().map(for_the_window) {
            let has_key = message.split('.').skip(1).any(|after| after.starts_with(char::is_alphabetic));
            assert!(!has_key && !message.contains('_'), "{message}");
        }
    }
}
