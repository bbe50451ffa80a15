//! Where each panel goes: those along x on the left, or on top when runs are compared.

use super::{Panel, Scene, panel::Place};
use crate::plots::figure::shape::Rect;

const LEFT_SHARE: f32 = 0.61;
const CROWDED_LEFT_SHARE: f32 = 0.4;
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
        let is_along_x = |panel: &Panel| {
            panel.kind.place == Place::AlongX
                || panel.kind.place == Place::UnderPhaseSpace && !self.is_comparing()
        };
        let (mut along_x, others): (Vec<Panel>, Vec<Panel>) =
            self.view.shown_panels().iter().copied().partition(is_along_x);
        along_x.sort_by_key(|panel| panel.species().unwrap_or(usize::MAX));
        if self.is_comparing() && (self.runs.len() > 2 || others.len() > 1) {
            // There is room for one species of each run.
            along_x.truncate(1);
        }
        let (area, places) = if along_x.is_empty() || others.is_empty() {
            (Rect::UNIT, spread(Rect::UNIT, others.len()))
        } else if self.is_comparing() || others.len() == 1 && along_x.len() < 3 {
            let two_rows = others.len() > 3;
            let parts = Rect::UNIT.rows(&[
                0.9 + 0.5 * (along_x.len() * self.runs.len().div_ceil(3)) as f32,
                if two_rows { 1.7 } else { 1.0 },
            ]);
            (parts[0], parts[1].grid(others.len(), others.len().div_ceil(1 + usize::from(two_rows))))
        } else {
            let share = if others.len() > 7 { CROWDED_LEFT_SHARE } else { LEFT_SHARE };
            (
                Rect { right: share - COLUMN_GAP, ..Rect::UNIT },
                stacked(Rect { left: share, ..Rect::UNIT }, others.len()),
            )
        };
        let mut slots = self.slots_along_x(&along_x, area);
        slots.extend(others.into_iter().zip(places).map(|(panel, place)| Slot { panel, run: 0, place }));
        slots
    }

    fn slots_along_x(&self, panels: &[Panel], area: Rect) -> Vec<Slot> {
        let weight = |(row, panel): (usize, &Panel)| match panel.kind.place {
            Place::UnderPhaseSpace => 1.0,
            _ if row > 0 => 1.35,
            _ => 1.9,
        };
        let (rows, runs) =
            (area.rows(&panels.iter().enumerate().map(weight).collect::<Vec<_>>()), self.runs.len().max(1));
        let slots_of = |(panel, row): (Panel, Rect)| {
            let places = row.grid(runs, runs.div_ceil(runs.div_ceil(3)));
            places.into_iter().enumerate().map(move |(run, place)| Slot { panel, run, place })
        };
        panels.iter().copied().zip(rows).flat_map(slots_of).collect()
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
    let columns = match rest {
        0..=3 => 1,
        4..=8 => 2,
        _ => 3,
    };
    let parts = area.rows(&[1.5, rest.div_ceil(columns) as f32]);
    [vec![parts[0]], parts[1].grid(rest, columns)].concat()
}
