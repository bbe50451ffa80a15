//! The command line's messages name keys. In the window they name the controls that stand for those.

/// Each key as a message has it, and its control. A key that starts another comes after it.
const CONTROLS: [(&str, &str); 25] = [
    (" with no fixed scheme.dt", ", with fixed Δt unticked"),
    (" with no scheme.dt", ", with fixed Δt unticked"),
    (", or name no step and no method", ", or the semi-Lagrangian method with an automatic step"),
    ("Set field.external_current to mean", "Under Field, set ext. current to the mean current"),
    ("field.external_current = mean", "the mean external current"),
    ("scheme.cfl = ", "CFL "),
    ("scheme.cfl", "CFL"),
    ("scheme.dt = ", "a fixed Δt of "),
    ("scheme.dt", "fixed Δt"),
    ("scheme.degree = ", "degree "),
    ("scheme.method = ", "the method "),
    ("scheme.end_time", "end time"),
    ("scheme.", ""),
    ("domain.cells", "x cells"),
    ("domain.", ""),
    ("field.driver", "applied field"),
    ("output.modes", "modes to record"),
    ("output.snapshot_every", "snapshots"),
    ("v_max", "v max"),
    ("v_min", "v min"),
    (".collisions.frequency", ", their ν"),
    (".friction.frequency", ", its ν"),
    (".maxwellians.0.", ", "),
    (".modes", ", ripple"),
    (".cells", ", v cells"),
];

pub fn for_the_window(message: &str) -> String {
    let text =
        CONTROLS.iter().fold(message.to_owned(), |text, (key, control)| replace_key(&text, key, control));
    // What is left of a species' key is its name and a control, as in species.ions.mass.
    let word = |word: &str| match word.strip_prefix("species.").filter(|rest| !rest.is_empty()) {
        Some(rest) => rest.replace('.', ", "),
        None => word.into(),
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}

/// A key that ends in a dot must go on, or it would match the end of a sentence.
fn replace_key(text: &str, key: &str, control: &str) -> String {
    let mut parts = text.split(key);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        let is_key = !key.ends_with('.') || part.starts_with(char::is_alphabetic);
        text + if is_key { control } else { key } + part
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Setup,
        physics::theory::{Prediction, advice},
        testing::preset,
    };

    #[test]
    fn no_key_is_left_in_a_warning_or_a_refusal() {
        let blow_up = "Try scheme.cfl = 0.13 with no fixed scheme.dt, or the implicit scheme.";
        assert_eq!(for_the_window(blow_up), "Try CFL 0.13, with fixed Δt unticked, or the implicit scheme.");
        let setup = preset(
            "landau-weak",
            "scheme.method=explicit scheme.dt=0.3 scheme.degree=1 species.0.drift=1 species.0.v_max=3",
        );
        let mut messages = Vec::from_iter(
            advice::before_run(&setup, &Prediction::new(&setup)).into_iter().map(|warning| warning.text),
        );
        for change in [
            "species.ions.mass=-1",
            "species.ions.temperature=-1",
            "domain.cells=0",
            "scheme.cfl=0",
            "scheme.dt=1e-9",
        ] {
            messages.push(Setup::preset_with("landau-weak", &[change]).unwrap_err().to_string());
        }
        for message in messages.iter().map(|message| for_the_window(message)) {
            let has_key = message.split('.').skip(1).any(|after| after.starts_with(char::is_alphabetic));
            assert!(!has_key && !message.contains('_'), "{message}");
        }
    }
}
