//! Where each panel goes: those along x on the left, and the rest on the right.

use super::{Panel, Scene};
use crate::figure::shape::Rect;

const LEFT_SHARE: f32 = 0.61;
const COLUMN_GAP: f32 = 0.012;

pub struct Slot {
    pub panel: Panel,
    /// Which run's phase space it shows.
    pub run: usize,
    /// In the unit square.
    pub place: Rect,
}

impl Scene<'_> {
    pub fn layout(&self) -> Vec<Slot> {
        let (mut left, right): (Vec<Panel>, Vec<Panel>) = self
            .view
            .shown_panels()
            .iter()
            .partition(|panel| matches!(panel, Panel::PhaseSpace(_) | Panel::Field));
        left.sort_by_key(|panel| panel.species().unwrap_or(usize::MAX));
        if self.runs.len() > 2 {
            // With many runs there is room for one species.
            left.dedup_by_key(|panel| panel.species().is_some());
        }
        let split = if right.is_empty() {
            1.0
        } else if left.is_empty() {
            0.0
        } else {
            LEFT_SHARE
        };
        let mut slots = self.left_slots(
            &left,
            Rect { right: if split < 1.0 { split - COLUMN_GAP } else { split }, ..Rect::UNIT },
        );
        let area = Rect { left: split, ..Rect::UNIT };
        let places = if left.is_empty() { spread(area, right.len()) } else { stacked(area, right.len()) };
        slots.extend(right.into_iter().zip(places).map(|(panel, place)| Slot { panel, run: 0, place }));
        slots
    }

    fn left_slots(&self, panels: &[Panel], area: Rect) -> Vec<Slot> {
        let weight = |(row, panel): (usize, &Panel)| match panel {
            Panel::Field => 1.0,
            _ if row > 0 => 1.35,
            _ if panels.len() > 2 => 1.9,
            _ => 3.0,
        };
        let rows = area.rows(&panels.iter().enumerate().map(weight).collect::<Vec<_>>());
        let slots_of = |(panel, row): (&Panel, Rect)| {
            let (panel, runs) = (*panel, if *panel == Panel::Field { 1 } else { self.runs.len().max(1) });
            row.grid(runs, runs.min(2)).into_iter().enumerate().map(move |(run, place)| Slot {
                panel,
                run,
                place,
            })
        };
        panels.iter().zip(rows).flat_map(slots_of).collect()
    }
}

/// Panels that have the page to themselves.
fn spread(area: Rect, count: usize) -> Vec<Rect> {
    match count {
        0..=4 => area.grid(count, 2),
        // The ensemble's two pairs, and its histograms.
        7 => area
            .rows(&[1.2, 1.0, 1.0])
            .iter()
            .zip([2, 2, 3])
            .flat_map(|(row, across)| row.grid(across, across))
            .collect(),
        _ => area.grid(count, 3),
    }
}

/// A column whose first panel is the largest.
fn stacked(area: Rect, count: usize) -> Vec<Rect> {
    let Some(rest) = count.checked_sub(1).filter(|rest| *rest > 0) else {
        return vec![area];
    };
    let columns = if rest > 3 { 2 } else { 1 };
    let parts = area.rows(&[1.5, rest.div_ceil(columns) as f32]);
    [vec![parts[0]], parts[1].grid(rest, columns)].concat()
}
