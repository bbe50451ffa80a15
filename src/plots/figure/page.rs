//! A sheet of charts laid out on a page, ready for any file format.

use serde::{Deserialize, Serialize};

use super::{
    chart::Sheet,
    draw::place,
    palette::Colour,
    shape::{ALIGN_CENTRE, Rect, Shape, Style},
};

/// Text is sized for a page of the same area whose width is this many times its height.
const USUAL_ASPECT: f32 = 1.6;
/// The height of such a page in em, if it holds one chart, up to four, or more.
const HEIGHT_FOR_ONE: f32 = 34.0;
const HEIGHT_FOR_FEW: f32 = 44.0;
const HEIGHT_FOR_MANY: f32 = 56.0;

/// These lengths are in em. The title's middle and the charts' top are measured from the top of the page.
const MARGIN: f32 = 0.4;
const TITLE_SIZE: f32 = 1.25;
const TITLE_MIDDLE: f32 = 1.35;
const CHARTS_TOP: f32 = 2.4;
/// From the middle of a line of text down to its baseline, in units of its size.
pub const BASELINE_DROP: f32 = 0.35;
/// In units of the line's width.
pub const DASH_LENGTH: f32 = 4.0;

/// The size and look of an exported picture.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Page {
    pub size: [u32; 2],
    pub dark: bool,
}

pub struct Drawing {
    pub title: Shape,
    pub plots: Vec<Plot>,
}

pub struct Plot {
    pub area: Rect,
    /// These are cut off at the edge of the area.
    pub inside: Vec<Shape>,
    pub around: Vec<Shape>,
}

impl Page {
    pub fn bounds(&self) -> Rect {
        Rect { right: self.size[0] as f32, bottom: self.size[1] as f32, ..Rect::UNIT }
    }

    /// Text grows with the page, and is larger when few charts share it.
    pub fn style(&self, charts: usize) -> Style {
        let page = self.bounds();
        let height_in_em = match charts {
            0..=1 => HEIGHT_FOR_ONE,
            2..=4 => HEIGHT_FOR_FEW,
            _ => HEIGHT_FOR_MANY,
        };
        let em = (page.width() * page.height() / USUAL_ASPECT).sqrt() / height_in_em;
        Style { em, dark: self.dark, reserved: 0.0 }
    }

    /// Where the charts go, under the title.
    pub fn area(&self, charts: usize) -> Rect {
        let page = self.bounds();
        let em = self.style(charts).em;
        let margin = MARGIN * em;
        Rect { left: margin, top: CHARTS_TOP * em, right: page.right - margin, bottom: page.bottom - margin }
    }

    pub fn draw(&self, sheet: &Sheet) -> Drawing {
        let style = self.style(sheet.charts.len());
        let area = self.area(sheet.charts.len());
        let title =
            style.text(&sheet.title, [area.centre()[0], TITLE_MIDDLE * style.em], ALIGN_CENTRE, Colour::Ink);
        let mut plots = Vec::new();
        for (part, chart) in &sheet.charts {
            for placed in place(chart, area.part(*part), style) {
                let inside = [placed.backdrop(), placed.lines(), placed.overlay()].concat();
                plots.push(Plot { area: placed.plot, inside, around: placed.surround() });
            }
        }
        Drawing { title: title.scaled(TITLE_SIZE).fitted(area.width()).into(), plots }
    }
}
