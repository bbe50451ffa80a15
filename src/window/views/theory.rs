//! The side panels for Landau's theory and for a scan.

use egui::{ComboBox, Ui};

use super::{
    Context,
    fields::{self, form, row},
    setup_panel, theme,
    wording::for_the_window,
};
use crate::{
    runs::scan::{MOST_VALUES, Scan},
    setup::{Choice, knobs::Knob},
    window::workspace::{AnalysisMessage, ScanForm},
};

const USUAL_COUNT: usize = 20;
/// Why runs gave no fit is told for this many.
const MOST_REMARKS: usize = 5;

pub fn landau(ui: &mut Ui, cx: &mut Context) {
    fields::sliders(ui, cx, &Knob::PHYSICS);
    setup_panel::follow_box(ui, cx);
    ui.separator();
    ui.weak("A wave is a zero of the dielectric function ε. Below the real axis it damps, and above it grows. Drag a slider to see the roots move.");
    ui.weak("Click a root to mark its phase speed on f(v), and its part of the field's history.");
    ui.weak("Point at f(v) or at the Nyquist curve to tie the two. The curve crosses the real axis at each peak and dip of f. If a dip's crossing lies left of zero, the curve winds round zero and a wave grows: that is Penrose's criterion.");
}

pub fn scan(ui: &mut Ui, cx: &mut Context) {
    ui.weak("One run for each value, with its fitted wave as a dot on theory's curve. Click a dot to open its run.");
    let knobs = Knob::all(&cx.draft);
    let form_of = |knob: Knob| ScanForm {
        key: knob.key().into(),
        range: knob.scanned_range(&cx.draft),
        count: USUAL_COUNT,
    };
    let mut chosen =
        cx.window.scan.take().unwrap_or_else(|| form_of(knobs.first().copied().unwrap_or(Knob::Cfl)));
    form(ui, "scan", |ui| {
        row(ui, "slider", "Fills in the rest.", |ui| {
            let label = |knob: &Knob| knob.appearance(&cx.draft).label;
            let shown = knobs.iter().find(|knob| knob.key() == chosen.key).map_or("none", label);
            let list = ComboBox::from_id_salt("scanned").selected_text(shown).show_ui(ui, |ui| {
                for knob in &knobs {
                    if ui.selectable_label(knob.key() == chosen.key, label(knob)).clicked() {
                        chosen = form_of(*knob);
                    }
                }
            });
            list.response
        });
        row(ui, "or key", "Any number of the setup, written as for --set: species.ions.mass.", |ui| {
            ui.text_edit_singleline(&mut chosen.key)
        });
        let [from, to] = &mut chosen.range;
        row(ui, "from", "The first value.", |ui| fields::number(ui, &mut cx.messages, from));
        row(ui, "to", "The last value.", |ui| fields::number(ui, &mut cx.messages, to));
        row(ui, "runs", "How many values, evenly spaced.", |ui| {
            fields::count(ui, &mut cx.messages, &mut chosen.count)
        });
    });
    chosen.count = chosen.count.clamp(1, MOST_VALUES);
    if ui.add(theme::primary(ui, "Run scan")).clicked() {
        cx.send(AnalysisMessage::StartScan(chosen.clone()));
    }
    cx.window.scan = Some(chosen);
    if let Some(Scan { plan, points, .. }) = &cx.workspace.analysis.findings().scan {
        ui.separator();
        ui.label(format!("{} of {} runs of {}", points.len(), plan.values.len(), plan.setup.title));
        for remark in points.iter().flat_map(|point| point.remarks(&plan.key)).take(MOST_REMARKS) {
            ui.weak(for_the_window(&remark));
        }
    }
}
