//! What is done to the plasma in the middle of a run: a reversal of every velocity, or a stroke of a brush.

use super::{
    Choice, Setup,
    section::{Section, same_word, suggestion},
};
use crate::{
    message::{Message, key, message},
    numerics::mesh::Mesh,
};

pub const MOST_EVENTS: usize = 200;
/// Of a stroke's path.
pub const MOST_POINTS: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Event {
    pub time: f64,
    pub action: Action,
    pub stroke: Option<Stroke>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Action {
    /// Every v becomes −v.
    #[default]
    Reverse,
    /// f gains the stroke's strength times its shape.
    Add,
    /// f loses that share of itself.
    Remove,
}

impl Choice for Action {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Reverse, "reverse"), (Self::Add, "add"), (Self::Remove, "remove")];
}

/// Its shape is exp(−d²/2), where d is the distance from its path in units of its two widths.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stroke {
    pub species: String,
    /// The points of the path.
    pub x: Vec<f64>,
    pub v: Vec<f64>,
    pub x_width: f64,
    pub v_width: f64,
    pub strength: f64,
}

impl Stroke {
    /// d² at a point. The stroke goes on through a periodic boundary.
    pub fn distance_squared(&self, [x, v]: [f64; 2], x_mesh: &Mesh) -> f64 {
        let last = self.x.len() - 1;
        let from_segment = |start: usize| {
            let end = (start + 1).min(last);
            let along =
                [(self.x[end] - self.x[start]) / self.x_width, (self.v[end] - self.v[start]) / self.v_width];
            let x = x_mesh.image_near(x, 0.5 * (self.x[start] + self.x[end]));
            let offset = [(x - self.x[start]) / self.x_width, (v - self.v[start]) / self.v_width];
            let size = along[0].powi(2) + along[1].powi(2);
            let share = if size > 0.0 {
                ((offset[0] * along[0] + offset[1] * along[1]) / size).clamp(0.0, 1.0)
            } else {
                0.0
            };
            (offset[0] - share * along[0]).powi(2) + (offset[1] - share * along[1]).powi(2)
        };
        (0..last.max(1)).map(from_segment).fold(f64::INFINITY, f64::min)
    }
}

impl Setup {
    /// The time of the first event after `time`. It is infinite if there is none.
    pub(crate) fn next_event(&self, time: f64) -> f64 {
        self.events.iter().map(|event| event.time).filter(|at| *at > time).fold(f64::INFINITY, f64::min)
    }

    /// The time of the first event of all. Linear theory knows nothing from then on.
    pub(crate) fn untouched_until(&self) -> f64 {
        self.next_event(f64::NEG_INFINITY)
    }

    /// The longest time for which the run goes on without a reversal.
    pub(crate) fn longest_leg(&self) -> f64 {
        let end = self.scheme.end_time;
        let reversals = self
            .events
            .iter()
            .filter(|event| event.action == Action::Reverse)
            .map(|event| event.time.min(end));
        let mut times = Vec::from_iter(reversals.chain([0.0, end]));
        times.sort_by(f64::total_cmp);
        times.windows(2).map(|leg| leg[1] - leg[0]).fold(0.0, f64::max)
    }

    /// Whether a brush touches this species after the time `from`, and no later than `to`.
    pub(crate) fn is_brushed(&self, name: &str, [from, to]: [f64; 2]) -> bool {
        let events = self.events.iter().filter(|event| from < event.time && event.time <= to);
        events.filter_map(|event| event.stroke.as_ref()).any(|stroke| same_word(&stroke.species, name))
    }

    /// The time before which a run of `other` is the same as one of this. It is `None` unless they differ only in
    /// their events, and in what has no effect on the steps.
    pub(crate) fn agrees_before(&self, other: &Self) -> Option<f64> {
        let bare = |setup: &Self| Self { events: Vec::new(), ..setup.clone() };
        let shared = self.events.iter().zip(&other.events).take_while(|(own, theirs)| own == theirs).count();
        let differing = self.events[shared..].iter().chain(&other.events[shared..]).map(|event| event.time);
        let ends = [self.scheme.end_time, other.scheme.end_time];
        bare(self).takes_same_steps(&bare(other)).then(|| differing.chain(ends).fold(f64::INFINITY, f64::min))
    }
}

pub fn validate(setup: &Setup, file: &Section) {
    for (index, event) in setup.events.iter().enumerate() {
        let key = |name: &str| format!("event.{index}.{name}");
        if file.has_complaint(&key("action")) {
            continue;
        }
        if let Some((name, cause)) =
            objection(setup, event).filter(|(name, _)| !file.has_complaint(&key(name)))
        {
            file.complain(&key(name), cause);
        }
    }
}

/// The key that is wrong, and why.
fn objection(setup: &Setup, event: &Event) -> Option<(&'static str, Message)> {
    let stroke = match (&event.stroke, event.action) {
        (None, Action::Reverse) => {
            let uneven =
                setup.species.iter().find(|species| species.v_mesh().range()[0] != -species.v_max())?;
            let remedy = message!["remove the ", key("v_min"), " of ", &uneven.name];
            return Some(("action", message!["reverse needs meshes that are centred on v = 0; ", remedy]));
        }
        (Some(_), Action::Reverse) => {
            return Some(("stroke", "goes with add or remove, and not with reverse; remove it".into()));
        }
        (None, _) => return Some(("stroke", "is missing; add it".into())),
        (Some(stroke), _) => stroke,
    };
    let names: Vec<&str> = setup.species.iter().map(|species| species.name.as_str()).collect();
    if !names.iter().any(|name| same_word(name, &stroke.species)) {
        let advice = suggestion(&stroke.species, &names);
        Some(("stroke.species", message!["no kinetic species is named '", &stroke.species, "'; ", advice]))
    } else if !(1..=MOST_POINTS).contains(&stroke.x.len()) {
        Some(("stroke.x", message!["must list from 1 to ", MOST_POINTS, " points"]))
    } else if stroke.x.len() != stroke.v.len() {
        Some(("stroke.v", message!["must list as many numbers as x, which has ", stroke.x.len()]))
    } else if event.action == Action::Remove && stroke.strength > 1.0 {
        Some(("stroke.strength", "is the share that is removed, so it cannot be above 1".into()))
    } else {
        None
    }
}
