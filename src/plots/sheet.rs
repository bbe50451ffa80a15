//! Draws a scene: each panel on show as a chart, and all of them as one sheet.

use super::{
    Panel, Scene,
    figure::{Chart, Sheet},
    panels::{ALL, Draw},
};
use crate::numerics::rounded;

impl Scene<'_> {
    /// The chosen panels, laid out.
    pub fn sheet(&self) -> Sheet {
        let mut charts = Vec::new();
        for slot in self.layout() {
            charts.push((slot.place, self.chart(slot.panel, slot.run)));
        }
        Sheet { title: self.title(), charts }
    }

    pub fn title(&self) -> String {
        if let Some(ensemble) = self.shown_ensemble() {
            return format!("{}: {} members", ensemble.setup.title, ensemble.members.len());
        }
        let Some(run) = self.runs.first() else { return String::new() };
        let time = rounded(run.time() * self.units(run).time.factor, 4);
        let unit = if self.view.is_si(run.setup()) { " s" } else { "/ωₚₑ" };
        format!("{}, t = {time}{unit}", run.setup().title)
    }

    /// One panel. Phase space shows only run number `run`; the others show all.
    pub fn chart(&self, panel: Panel, run: usize) -> Chart {
        let absent = |reason| Chart::absent(panel.label(None), reason);
        let Some((_, draw)) = ALL.iter().find(|(listed, _)| listed.of(panel.index) == panel) else {
            return absent("This panel is missing from the list of panels.");
        };
        let setup = self.runs.get(run).map(|run| run.setup()).or(self.draft);
        if let Some(refusal) = setup.and_then(|setup| panel.refusal(setup)) {
            return Chart::absent(panel.label(None), refusal.to_string());
        }
        let mut chart = match (draw, self.runs.get(run)) {
            (Draw::Scene(chart), _) => chart(self, panel),
            (Draw::Run(_), None) => absent("Starting…"),
            (Draw::Run(_), Some(run)) if panel.species() >= Some(run.setup().species.len()) => {
                absent("This run has no such species.")
            }
            (Draw::Run(chart), Some(run)) => chart(self, run, panel),
        };
        if let Some(sketch) = self.view.sketch.as_ref().filter(|sketch| sketch.panel == panel) {
            sketch.add_to(&mut chart);
        }
        self.view.apply_zoom(&mut chart);
        chart
    }
}
