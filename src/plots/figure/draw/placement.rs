//! Where a chart's plot lies on the page, once its heading, notes and axes have their room.

use super::{
    legend, notes,
    placed::{AXIS_WIDTH, Placed},
};
use crate::plots::figure::{
    Chart,
    shape::{LINE_HEIGHT, Rect, Style},
};

/// The room for an x axis and for a colour bar, each with its labels.
const AXIS_HEIGHT: f32 = 2.6;
const COLOUR_BAR_WIDTH: f32 = 5.9;
/// The room at the right of a plot that has nothing there, for the last label of the x axis.
const PLAIN_MARGIN: f32 = 1.3;
const GAP_UNDER_HEADING: f32 = 0.55;

/// A side chart takes this share of the whole width, within these limits.
const SIDE_SHARE: f32 = 0.11;
const NARROWEST_SIDE: f32 = 4.5;
const WIDEST_SIDE: f32 = 9.0;
const GAP_BEFORE_SIDE: f32 = 0.5;

/// The chart, followed by its side chart if it has one.
pub fn place(chart: &Chart, bounds: Rect, style: Style) -> Vec<Placed<'_>> {
    let em = style.em;
    let side_width = (SIDE_SHARE * bounds.width()).clamp(NARROWEST_SIDE * em, WIDEST_SIDE * em).round();
    let right_margin = if chart.has_gutter {
        side_width + (COLOUR_BAR_WIDTH + GAP_BEFORE_SIDE) * em
    } else if chart.heatmap.is_some() {
        COLOUR_BAR_WIDTH * em
    } else if chart.right.is_some() {
        AXIS_WIDTH * em
    } else {
        PLAIN_MARGIN * em
    };
    let heading_rows = legend::entries(chart, bounds, style).last().map_or(1, |entry| entry.row + 1);
    let left = (bounds.left + AXIS_WIDTH * em).round();
    let notes = notes::ROW_HEIGHT * notes::rows(chart, bounds, style) as f32;
    let top = (bounds.top + (heading_rows as f32 * LINE_HEIGHT + notes + GAP_UNDER_HEADING) * em).round();
    // However small the bounds are, the plot is at least one em each way.
    let right = (bounds.right - right_margin).round().max(left + em);
    let bottom = (bounds.bottom - AXIS_HEIGHT * em).round().max(top + em);
    let plot = Rect { left, top, right, bottom };
    let mut parts = vec![Placed { chart, bounds, plot, style, is_side: false }];
    if let Some(side) = &chart.side {
        let left = plot.right + (GAP_BEFORE_SIDE * em).round();
        let plot = Rect { left, right: left + side_width, ..plot };
        parts.push(Placed { chart: side, bounds, plot, style, is_side: true });
    }
    parts
}
