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
    let (mut names, mut columns, mut last_xs) = (Vec::new(), Vec::new(), None);
    for curve in &chart.curves {
        let (scale, xs): (_, Vec<f64>) =
            (chart.scale_of(curve), curve.points.iter().map(|point| chart.x.shown(point[0])).collect());
        if last_xs.replace(xs.clone()).as_ref() != Some(&xs) {
            names.push(chart.x.label(""));
            columns.push(xs);
        }
        names.push(if curve.name.is_empty() {
            scale.label("")
        } else {
            format!("{}: {}", scale.label(""), curve.name)
        });
        columns.push(curve.points.iter().map(|point| scale.shown(point[1])).collect());
    }
    let length = columns.iter().map(Vec::len).max().unwrap_or(0);
    table::text(
        &names,
        (0..length).map(|row| columns.iter().map(move |column| column.get(row).copied().unwrap_or(f64::NAN))),
    )
}
