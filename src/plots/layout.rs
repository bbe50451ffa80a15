//! Where each panel goes: those along x on the left, or on top when runs are compared.

use super::{Panel, Place, Scene};
use crate::plots::figure::shape::Rect;

/// The share of the page's width for the column along x, and its share beside very many other panels.
const LEFT_SHARE: f32 = 0.61;
const CROWDED_LEFT_SHARE: f32 = 0.4;
const MOST_UNCROWDED: usize = 7;
const COLUMN_GAP: f32 = 0.012;

/// The heights of the rows in the column along x, relative to the field's.
const FIRST_SPECIES_HEIGHT: f32 = 1.9;
const OTHER_SPECIES_HEIGHT: f32 = 1.35;
const FIELD_HEIGHT: f32 = 1.0;
/// The height of the first panel beside that column, relative to the rest.
const FIRST_PANEL_HEIGHT: f32 = 1.5;

/// The height of the panels along x when they are on top, relative to one row of other panels under them.
const TOP_BASE_HEIGHT: f32 = 0.9;
const TOP_HEIGHT_PER_ROW: f32 = 0.5;
const TWO_ROWS_HEIGHT: f32 = 1.7;
const MOST_IN_A_ROW: usize = 3;

/// An ensemble's seven panels stand in two pairs, over its three histograms.
const ENSEMBLE_ROW_HEIGHTS: [f32; 3] = [1.2, 1.0, 1.0];
const ENSEMBLE_ROW_LENGTHS: [usize; 3] = [2, 2, 3];

pub struct Slot {
    pub panel: Panel,
    /// Which run's phase space it shows.
    pub run: usize,
    /// In the unit square.
    pub place: Rect,
}

impl Scene<'_> {
    pub fn layout(&self) -> Vec<Slot> {
        if let Some(paging) = self.view.paging {
            return self.grid(paging.columns);
        }
        let (mut along_x, others): (Vec<Panel>, Vec<Panel>) =
            self.view.shown_panels().into_iter().partition(|panel| self.is_along_x(*panel));
        along_x.sort_by_key(|panel| panel.species().unwrap_or(usize::MAX));
        if self.is_comparing() && (self.runs.len() > 2 || others.len() > 1) {
            // There is room for one species of each run.
            along_x.truncate(1);
        }
        let (area_along_x, other_places) = self.divide_page(along_x.len(), others.len());
        let mut slots = self.slots_along_x(&along_x, area_along_x);
        for (panel, place) in others.into_iter().zip(other_places) {
            slots.push(Slot { panel, run: 0, place });
        }
        slots
    }

    /// On a small screen, each panel has the same room.
    fn grid(&self, columns: usize) -> Vec<Slot> {
        let panels = self.view.shown_panels();
        let mut slots = Vec::new();
        for (&panel, place) in panels.iter().zip(Rect::UNIT.grid(panels.len(), columns)) {
            if self.is_along_x(panel) {
                slots.extend(self.slots_along_x(&[panel], place));
            } else {
                slots.push(Slot { panel, run: 0, place });
            }
        }
        slots
    }

    fn is_along_x(&self, panel: Panel) -> bool {
        match panel.kind.place {
            Place::AlongX => true,
            Place::UnderPhaseSpace => !self.is_comparing(),
            Place::Anywhere => false,
        }
    }

    /// The area for all the panels along x, and a place for each of the others.
    fn divide_page(&self, along_x: usize, others: usize) -> (Rect, Vec<Rect>) {
        if along_x == 0 || others == 0 {
            return (Rect::UNIT, spread(Rect::UNIT, others));
        }
        let is_on_top = self.is_comparing() || (others == 1 && along_x < 3);
        if is_on_top {
            let top_rows = along_x * self.runs.len().div_ceil(MOST_IN_A_ROW);
            let top_height = TOP_BASE_HEIGHT + TOP_HEIGHT_PER_ROW * top_rows as f32;
            let has_two_rows = others > MOST_IN_A_ROW;
            let bottom_height = if has_two_rows { TWO_ROWS_HEIGHT } else { 1.0 };
            let columns = if has_two_rows { others.div_ceil(2) } else { others };
            let parts = Rect::UNIT.rows(&[top_height, bottom_height]);
            return (parts[0], parts[1].grid(others, columns));
        }
        let share = if others > MOST_UNCROWDED { CROWDED_LEFT_SHARE } else { LEFT_SHARE };
        let left = Rect { right: share - COLUMN_GAP, ..Rect::UNIT };
        let right = Rect { left: share, ..Rect::UNIT };
        (left, stacked(right, others))
    }

    /// A row for each panel, with a slot in it for each run.
    fn slots_along_x(&self, panels: &[Panel], area: Rect) -> Vec<Slot> {
        let mut heights = Vec::new();
        for (row, panel) in panels.iter().enumerate() {
            heights.push(match panel.kind.place {
                Place::UnderPhaseSpace => FIELD_HEIGHT,
                _ if row == 0 => FIRST_SPECIES_HEIGHT,
                _ => OTHER_SPECIES_HEIGHT,
            });
        }
        // Runs that do not fit side by side are shared evenly between lines.
        let runs = self.runs.len().max(1);
        let columns = runs.div_ceil(runs.div_ceil(MOST_IN_A_ROW));
        let mut slots = Vec::new();
        for (&panel, row) in panels.iter().zip(area.rows(&heights)) {
            for (run, place) in row.grid(runs, columns).into_iter().enumerate() {
                slots.push(Slot { panel, run, place });
            }
        }
        slots
    }
}

/// Panels that have the page to themselves.
fn spread(area: Rect, count: usize) -> Vec<Rect> {
    if count == ENSEMBLE_ROW_LENGTHS.iter().sum::<usize>() {
        let mut places = Vec::new();
        for (row, length) in area.rows(&ENSEMBLE_ROW_HEIGHTS).iter().zip(ENSEMBLE_ROW_LENGTHS) {
            places.extend(row.grid(length, length));
        }
        return places;
    }
    let columns = if count <= 4 { 2 } else { MOST_IN_A_ROW };
    area.grid(count, columns)
}

/// A column whose first panel is the largest.
fn stacked(area: Rect, count: usize) -> Vec<Rect> {
    if count <= 1 {
        return vec![area];
    }
    let rest = count - 1;
    let columns = match rest {
        0..=3 => 1,
        4..=8 => 2,
        _ => 3,
    };
    let parts = area.rows(&[FIRST_PANEL_HEIGHT, rest.div_ceil(columns) as f32]);
    let mut places = vec![parts[0]];
    places.extend(parts[1].grid(rest, columns));
    places
}
