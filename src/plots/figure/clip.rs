//! Cutting a line to a box, so that a deep zoom does not draw miles of it off screen.

/// The unbroken parts of the line through `points` that lie within the two ranges.
pub fn runs(points: impl Iterator<Item = [f64; 2]>, ranges: [[f64; 2]; 2]) -> Vec<Vec<[f64; 2]>> {
    let mut runs: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut last = [f64::NAN; 2];
    for point in points {
        if let Some([start, end]) = segment(last, point, ranges) {
            match runs.last_mut().filter(|run| run.last() == Some(&start)) {
                Some(run) => run.push(end),
                None => runs.push(vec![start, end]),
            }
        }
        last = point;
    }
    runs
}

/// Liang and Barsky's method.
fn segment(from: [f64; 2], to: [f64; 2], ranges: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (axis, [low, high]) in ranges.into_iter().enumerate() {
        let change = to[axis] - from[axis];
        if !change.is_finite() || change == 0.0 && !(low..=high).contains(&from[axis]) {
            return None;
        } else if change != 0.0 {
            let [a, b] = [low, high].map(|edge| (edge - from[axis]) / change);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    let at = |share: f64| {
        if share == 1.0 { to } else { [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])) }
    };
    (enter < leave).then(|| [at(enter), at(leave)])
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
        assert_eq!(super::runs(line.into_iter(), [[0.0, 5.5], [0.0, 1.0]]), expected);
    }
}
