//! Writing a setup in the layout that people write by hand.

use toml::Value;

use super::{Choice, FORMAT, Profile, Setup, Species, SpeciesView};
use crate::numerics::exact;

/// A key and its value as TOML, if it has one.
type Entry = (&'static str, Option<String>);

pub fn setup(setup: &Setup) -> String {
    let scheme = &setup.scheme;
    let modes: Vec<String> = setup.modes.iter().map(usize::to_string).collect();
    let mut blocks = vec![
        block("", &[("format", whole(FORMAT)), ("title", text(&setup.title))]),
        block("[domain]\n", &[("length", real(setup.length)), ("cells", whole(setup.cells))]),
        block(
            "[scheme]\n",
            &[
                ("method", text(scheme.method.key())),
                ("degree", whole(scheme.degree)),
                ("cfl", scheme.cfl.and_then(real)),
                ("dt", scheme.dt.and_then(real)),
                ("end_time", real(scheme.end_time)),
                ("solver", text(scheme.solver.key())),
                ("tolerance", scheme.tolerance.and_then(real)),
            ],
        ),
        block(
            "[field]\n",
            &[
                ("external_current", text(setup.external_current.key())),
                ("driver", setup.driver.as_ref().and_then(|driver| text(driver.text()))),
            ],
        ),
        block(
            "[units]\n",
            &[
                ("density", setup.units.and_then(|units| real(units.density))),
                ("electron_temperature", setup.units.and_then(|units| real(units.electron_temperature))),
            ],
        ),
        block(
            "[output]\n",
            &[
                ("modes", Some(format!("[{}]", modes.join(", ")))),
                ("snapshot_every", setup.snapshot_every.and_then(real)),
            ],
        ),
        block("[view]\n", &[("speed", setup.speed.and_then(real))]),
    ];
    blocks.extend(setup.species.iter().map(species));
    blocks.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

fn species(species: &Species) -> Option<String> {
    let maxwellians = species.maxwellians().iter().map(|part| {
        inline(&[
            ("density", real(part.density)),
            ("drift", real(part.drift)),
            ("temperature", real(part.temperature)),
        ])
    });
    let modes = species.modes.iter().map(|mode| {
        inline(&[("n", whole(mode.n)), ("amplitude", real(mode.amplitude)), ("phase", real(mode.phase))])
    });
    let noise = species.noise.map(|noise| {
        inline(&[("field", real(noise.field)), ("modes", whole(noise.modes)), ("seed", whole(noise.seed))])
    });
    let distribution = match &species.profile {
        Profile::Formula(formula) => text(formula.text()),
        Profile::Maxwellians(_) => None,
    };
    block(
        "[[species]]\n",
        &[
            ("name", text(&species.name)),
            ("charge", real(species.charge)),
            ("mass", real(species.mass)),
            ("cells", whole(species.cells)),
            ("v_max", species.v_max.and_then(real)),
            ("maxwellians", list(maxwellians.collect())),
            ("distribution", distribution),
            ("modes", list(modes.collect())),
            ("noise", noise),
            ("view", view(species.view)),
        ],
    )
}

fn view(view: SpeciesView) -> Option<String> {
    let range = view.v_range.map(|[low, high]| format!("[{}, {}]", exact(low), exact(high)));
    (view != SpeciesView::default()).then(|| inline(&[("show", text(view.show.key())), ("v_range", range)]))
}

fn assignments(entries: &[Entry]) -> Vec<String> {
    entries.iter().filter_map(|(key, value)| Some(format!("{key} = {}", value.as_ref()?))).collect()
}

fn block(header: &str, entries: &[Entry]) -> Option<String> {
    let lines = assignments(entries);
    (!lines.is_empty()).then(|| format!("{header}{}\n", lines.join("\n")))
}

fn inline(entries: &[Entry]) -> String {
    format!("{{ {} }}", assignments(entries).join(", "))
}

fn list(items: Vec<String>) -> Option<String> {
    match &items[..] {
        [] => None,
        [only] => Some(format!("[{only}]")),
        _ => Some(format!("[\n  {},\n]", items.join(",\n  "))),
    }
}

fn text(value: &str) -> Option<String> {
    Some(Value::from(value).to_string())
}

fn whole(value: impl ToString) -> Option<String> {
    Some(value.to_string())
}

fn real(value: f64) -> Option<String> {
    Some(exact(value))
}
