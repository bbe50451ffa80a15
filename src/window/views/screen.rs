//! How much room the screen has, and how many panels fit in it.

use egui::Vec2;

use crate::plots::Paging;

/// Below this width, in points, the bars take two rows and the side panel goes under the plots.
const NARROW: f32 = 740.0;
/// Below this height the screen is a phone's on its side.
const LOW: f32 = 480.0;
/// A touch screen that is narrower than this is a tablet's.
const WIDEST_TABLET: f32 = 1300.0;
/// The least room in which a panel can still be read at arm's length.
const SMALLEST_PANEL: Vec2 = Vec2::new(340.0, 215.0);
const MOST_COLUMNS: usize = 2;
const MOST_ROWS: usize = 3;
/// What a dialog leaves free across the screen.
const DIALOG_MARGINS: f32 = 40.0;

#[derive(Clone, Copy)]
pub struct Screen {
    size: Vec2,
    is_touched: bool,
}

impl Screen {
    pub fn new(size: Vec2, is_touched: bool) -> Self {
        Self { size, is_touched }
    }

    pub fn is_narrow(self) -> bool {
        self.size.x < NARROW
    }

    pub fn is_upright_phone(self) -> bool {
        self.is_narrow() && self.size.y > self.size.x
    }

    pub fn is_phone(self) -> bool {
        self.is_narrow() || self.size.y < LOW
    }

    /// Whether the panels are shown a few at a time.
    pub fn is_small(self) -> bool {
        self.is_phone() || self.is_touched && self.size.x < WIDEST_TABLET
    }

    pub fn height(self) -> f32 {
        self.size.y
    }

    pub fn dialog_width(self, wanted: f32) -> f32 {
        wanted.min(self.size.x - DIALOG_MARGINS)
    }
}

/// The grid of panels that fits in `area`, open at the first page.
pub fn paging(area: Vec2) -> Paging {
    let columns = ((area.x / SMALLEST_PANEL.x) as usize).clamp(1, MOST_COLUMNS);
    let rows = ((area.y / SMALLEST_PANEL.y) as usize).clamp(1, MOST_ROWS + 1 - columns);
    Paging { columns, per_page: columns * rows, page: 0 }
}
