//! The side panel with every parameter of the next run.

use egui::{CollapsingHeader, Ui};

use super::{
    Context,
    commands::Command,
    fields::{self, choice, count, form, number, optional, parsed, row},
    species_panel, touch,
};
use crate::{
    numerics::{formula::Formula, rounded},
    setup::{ExternalCurrent, FieldSolver, Setup, Statement, Step, UNTITLED, Units, knobs::Knob},
    window::workspace::{DraftMessage, Message},
};

// The values that optional settings start from when they are ticked.
const FALLBACK_DT: f64 = 0.1;
/// The time between snapshots, as a share of the run.
const SNAPSHOT_SHARE: f64 = 0.1;
/// Ten snapshots at this pace make a run play in 25 seconds.
const SNAPSHOTS_PER_SECOND: f64 = 0.4;
/// In 1/m³ and eV.
const USUAL_UNITS: Units = Units { density: 7e6, electron_temperature: 2.0 };

// Each choice has its value, its label and its tooltip.
const DEGREES: [(usize, &str, &str); 3] = [
    (1, "1, linear", "Cannot hold v², so it does not conserve energy."),
    (2, "2, quadratic", "The paper's choice."),
    (3, "3, cubic", "More accurate on the same mesh, and dearer."),
];
const SOLVERS: [(FieldSolver, &str, &str); 3] = [
    (FieldSolver::Direct, "direct", "Solves for the field first, with no iteration on f."),
    (FieldSolver::NewtonKrylov, "Newton-Krylov", "The paper's way with no external current."),
    (
        FieldSolver::GaussSeidel,
        "Gauss-Seidel",
        "The paper's way with the mean current removed. It fails near ωₚₑΔt = 2.",
    ),
];
const CURRENTS: [(ExternalCurrent, &str, &str); 2] = [
    (ExternalCurrent::None, "none", "A net current then makes the whole plasma oscillate."),
    (ExternalCurrent::Mean, "the mean current", "Holds the mean field at zero, so that a drift can last."),
];

pub fn show(ui: &mut Ui, cx: &mut Context) {
    ui.heading("Setup");
    fields::sliders(ui, cx, &[&Knob::PHYSICS[..], &[Knob::Cfl]].concat());
    follow_box(ui, cx);
    ui.separator();
    CollapsingHeader::new("Box and time").show(ui, |ui| domain(ui, &mut cx.messages, cx.draft.edit()));
    CollapsingHeader::new("Numerics").show(ui, |ui| scheme(ui, cx));
    CollapsingHeader::new("Field").show(ui, |ui| field(ui, &mut cx.messages, cx.draft.edit()));
    species_panel::show(ui, cx);
    CollapsingHeader::new("Output").show(ui, |ui| output(ui, &mut cx.messages, cx.draft.edit()));
    if !cx.draft.events.is_empty() {
        ui.separator();
        ui.weak(format!("Strokes and reversals: {}", cx.draft.events.len()));
        touch::buttons(ui, cx, false);
    }
    ui.separator();
    let verb = if cx.workspace.course.progress().has_begun() { "Go on with" } else { "New to this? Take" };
    let invitation = ui.link(format!("{verb} the course"));
    Command::Course.attach(ui, cx, invitation);
}

pub fn follow_box(ui: &mut Ui, cx: &mut Context) {
    let mut follows = cx.workspace.draft.follows_sliders();
    let tooltip = "Rerun the whole simulation at every change, so that the curves follow your hand. Best on a small mesh.";
    if ui.checkbox(&mut follows, "Rerun as I drag").on_hover_text(tooltip).changed() {
        cx.send(DraftMessage::FollowSliders(follows));
    }
}

fn domain(ui: &mut Ui, messages: &mut Vec<Message>, draft: &mut Statement) {
    form(ui, "domain", |ui| {
        row(ui, "length", "Of the periodic box, in Debye lengths. A formula such as 4*pi works.", |ui| {
            number(ui, messages, &mut draft.length)
        });
        row(ui, "x cells", "Cells along x, shared by all species.", |ui| {
            count(ui, messages, &mut draft.cells)
        });
        row(ui, "end time", "In 1/ωₚₑ.", |ui| number(ui, messages, &mut draft.scheme.end_time));
    });
}

/// What chose the step, or a button that leaves it to be chosen.
pub fn automatic_step(ui: &mut Ui, draft: &mut Setup) {
    if draft.stated().scheme.step().is_none() {
        ui.weak(format!("The step is automatic, and set by {}.", draft.automatic().limit.words()));
    } else if ui.button("Automatic step").on_hover_text("Choose the step for accuracy").clicked() {
        draft.edit().scheme.set_step(None);
    }
}

fn scheme(ui: &mut Ui, Context { draft, messages, .. }: &mut Context) {
    form(ui, "scheme", |ui| {
        row(ui, "method", "How time advances.", |ui| fields::method(ui, "method", draft));
        let dt = rounded(draft.time_step(0.0), 2).parse().unwrap_or(FALLBACK_DT);
        let chosen = draft.scheme;
        let scheme = &mut draft.edit().scheme;
        row(ui, "degree", "Of the polynomials in each cell.", |ui| {
            choice(ui, "degree", &mut scheme.degree, &DEGREES)
        });
        let mut fixed = scheme.dt;
        let otherwise = if scheme.cfl.is_some() { "by CFL" } else { "automatic" };
        row(ui, "fixed Δt", "A fixed step, in place of an automatic one or the CFL number's.", |ui| {
            optional(ui, messages, &mut fixed, dt, otherwise)
        });
        if fixed != scheme.dt {
            scheme.set_step(fixed.map(Step::Fixed));
        }
        if chosen.facts().has_field_solver {
            let mut solver = chosen.solver;
            row(ui, "solver", "How the implicit step finds its field.", |ui| {
                choice(ui, "solver", &mut solver, &SOLVERS)
            });
            if solver != chosen.solver {
                scheme.solver = Some(solver);
            }
            let usual = chosen.tolerance;
            row(ui, "tolerance", "When the solver stops iterating.", |ui| {
                optional(ui, messages, &mut scheme.tolerance, usual, &rounded(usual, 2))
            });
        }
    });
    automatic_step(ui, draft);
}

fn field(ui: &mut Ui, messages: &mut Vec<Message>, draft: &mut Statement) {
    form(ui, "field", |ui| {
        row(ui, "ext. current", "The external current in Ampère's law.", |ui| {
            choice(ui, "external current", &mut draft.external_current, &CURRENTS)
        });
    });
    ui.label("applied field, in x and t")
        .on_hover_text("It pushes the particles and is not part of E. Leave it empty for none.");
    let shown = draft.driver.as_ref().map_or("", Formula::text);
    if let Some(driver) = parsed(ui, messages, "driver", shown, "0.01*sin(0.5*x - 1.4*t)", parse_driver) {
        draft.driver = driver;
    }
}

/// Empty text means that there is no applied field.
fn parse_driver(text: &str) -> Result<Option<Formula>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    fields::formula(text, &["x", "t"]).map(Some)
}

/// Takes `1 2 3`, `1, 2, 3` and the setup file's `[1, 2, 3]` alike.
fn parse_modes(text: &str) -> Result<Vec<usize>, String> {
    let mut modes = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || ",;[]".contains(c)) {
        if word.is_empty() {
            continue;
        }
        let Ok(mode) = word.parse() else {
            return Err(format!("{word} is not a mode; list whole numbers, as in 1, 2, 3"));
        };
        modes.push(mode);
    }
    Ok(modes)
}

fn output(ui: &mut Ui, messages: &mut Vec<Message>, draft: &mut Statement) {
    ui.label("title");
    if let Some(title) = parsed(ui, messages, "title", &draft.title, "", |text| Ok(text.into())) {
        // A setup's text cannot hold an empty title.
        draft.title = if String::is_empty(&title) { UNTITLED.into() } else { title };
    }
    ui.label("modes to record").on_hover_text("Mode n has n wavelengths in the box.");
    let listed = draft.modes.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    if let Some(modes) = parsed(ui, messages, "modes", &listed, "1, 2, 3", parse_modes) {
        draft.modes = modes;
    }
    form(ui, "output", |ui| {
        let interval = SNAPSHOT_SHARE * draft.scheme.end_time;
        row(ui, "snapshots", "The time between saved states, for `vlasoscope run`.", |ui| {
            optional(ui, messages, &mut draft.snapshot_every, interval, "none")
        });
        row(ui, "pace", "Simulated time per second of playback.", |ui| {
            optional(ui, messages, &mut draft.speed, SNAPSHOTS_PER_SECOND * interval, "automatic")
        });
        let mut density = draft.units.map(|units| units.density);
        let mut electron_temperature = draft.units.unwrap_or(USUAL_UNITS).electron_temperature;
        row(ui, "n₀ in 1/m³", "With the temperature, this gives the plots SI units.", |ui| {
            optional(ui, messages, &mut density, USUAL_UNITS.density, "no SI")
        });
        if density.is_some() {
            row(ui, "Tₑ in eV", "The electron temperature that the units refer to.", |ui| {
                number(ui, messages, &mut electron_temperature)
            });
        }
        draft.units = density.map(|density| Units { density, electron_temperature });
    });
}
