//! The numbers behind one plot, as CSV.

use crate::{
    error::{Error, Result},
    numerics::midpoints,
    plots::figure::{Chart, Picture, Scale, Sheet},
    runs::storage::table,
};

pub fn table(sheet: &Sheet) -> Result<Vec<u8>> {
    let [(_, chart), ..] = &sheet.charts[..] else {
        return Err(Error::input("no panel is on show; choose one"));
    };
    match (&chart.absence, &chart.heatmap) {
        (Some(reason), _) => {
            Err(Error::input(format!("the panel \"{}\" has no data. {reason}", chart.title)))
        }
        (None, Some((picture, scale))) => Ok(table::for_spreadsheet(grid(chart, picture, scale))),
        (None, None) => Ok(table::for_spreadsheet(curves(chart))),
    }
}

/// One row for each pixel.
fn grid(chart: &Chart, picture: &Picture, scale: &Scale) -> Vec<u8> {
    let (width, height) = picture.values.dim();
    let places = midpoints(picture.ranges[0], width)
        .flat_map(|x| midpoints(picture.ranges[1], height).map(move |y| (x, y)));
    let rows = places
        .zip(&picture.values)
        .map(|((x, y), value)| [chart.x.shown(x), chart.y.shown(y), f64::from(*value) * scale.unit.factor]);
    table::text(&[&chart.x, &chart.y, scale].map(|scale| scale.label("")), rows)
}

/// A column for each curve, after a column of x wherever that differs from the last curve's.
fn curves(chart: &Chart) -> Vec<u8> {
    let mut names = Vec::new();
    let mut columns: Vec<Vec<f64>> = Vec::new();
    let mut last_xs = None;
    for curve in &chart.curves {
        let xs: Vec<f64> = curve.points.iter().map(|[x, _]| chart.x.shown(*x)).collect();
        if last_xs.as_ref() != Some(&xs) {
            names.push(chart.x.label(""));
            columns.push(xs.clone());
            last_xs = Some(xs);
        }
        let scale = chart.scale_of(curve);
        if curve.name.is_empty() {
            names.push(scale.label(""));
        } else {
            names.push(format!("{}: {}", scale.label(""), curve.name));
        }
        columns.push(curve.points.iter().map(|[_, y]| scale.shown(*y)).collect());
    }
    // A column that ends early is left empty from there on.
    let length = columns.iter().map(Vec::len).max().unwrap_or(0);
    let row = |index: usize| columns.iter().map(move |column| column.get(index).copied().unwrap_or(f64::NAN));
    table::text(&names, (0..length).map(row))
}
