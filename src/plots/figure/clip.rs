//! Cutting a line to a box, so that a deep zoom does not draw it far off the screen.

use super::curve::GAP;

/// The unbroken parts of the line through `points` that lie within the two ranges.
pub fn visible_parts(points: impl Iterator<Item = [f64; 2]>, ranges: [[f64; 2]; 2]) -> Vec<Vec<[f64; 2]>> {
    let mut parts: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut previous = GAP;
    for point in points {
        if let Some([start, end]) = visible_segment(previous, point, ranges) {
            match parts.last_mut() {
                Some(part) if part.last() == Some(&start) => part.push(end),
                _ => parts.push(vec![start, end]),
            }
        }
        previous = point;
    }
    parts
}

/// Liang and Barsky's method: the point from + s (to − from) is in the box for s from `enter` to `leave`.
fn visible_segment(from: [f64; 2], to: [f64; 2], ranges: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
    let mut enter: f64 = 0.0;
    let mut leave: f64 = 1.0;
    for (axis, [low, high]) in ranges.into_iter().enumerate() {
        let change = to[axis] - from[axis];
        if !change.is_finite() {
            return None;
        }
        if change != 0.0 {
            let at_low = (low - from[axis]) / change;
            let at_high = (high - from[axis]) / change;
            enter = enter.max(at_low.min(at_high));
            leave = leave.min(at_low.max(at_high));
        } else if !(low..=high).contains(&from[axis]) {
            return None;
        }
    }
    // An end that is not cut stays exact, so that the next segment is seen to start there.
    let point_at =
        |s: f64| if s == 1.0 { to } else { [0, 1].map(|axis| from[axis] + s * (to[axis] - from[axis])) };
    if enter < leave { Some([point_at(enter), point_at(leave)]) } else { None }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_breaks_where_it_leaves_the_box_or_has_a_gap() {
        let line = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0], [3.0, 0.5], [4.0, f64::NAN], [5.0, 0.5], [6.0, 0.5]];
        let expected = [
            vec![[0.0, 0.0], [0.5, 1.0]],
            vec![[1.5, 1.0], [2.0, 0.0], [3.0, 0.5]],
            vec![[5.0, 0.5], [5.5, 0.5]],
        ];
        assert_eq!(super::visible_parts(line.into_iter(), [[0.0, 5.5], [0.0, 1.0]]), expected);
    }
}
