//! What is done to the plasma in the middle of a run: a reversal of every velocity, or a stroke of a brush.

use std::ops::Deref;

use super::{
    Choice, MOST_POINTS, Species, Stroke,
    section::{Section, same_word, suggestion},
};
use crate::message::{Message, key, message};

pub const MOST_EVENTS: usize = 200;

/// The keys of an `[[event]]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StatedEvent {
    pub time: f64,
    pub action: Action,
    pub stroke: Option<Stroke>,
}

/// The word for an [`Effect`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Action {
    #[default]
    Reverse,
    Add,
    Remove,
}

impl Choice for Action {
    const ALL: &'static [(Self, &'static str)] =
        &[(Self::Reverse, "reverse"), (Self::Add, "add"), (Self::Remove, "remove")];
}

/// What an event does, with all that it needs to do it.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// Every v becomes −v.
    Reverse,
    /// f gains the stroke's strength times its shape.
    Add(Stroke),
    /// f loses that share of itself.
    Remove(Stroke),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub effect: Effect,
}

/// It reads as their list.
#[derive(PartialEq)]
pub struct Events(Vec<Event>);

/// The key of an event that is wrong, and why.
type Objection = (&'static str, Message);

impl StatedEvent {
    /// A reversal or a stroke, as the window's tools make them.
    pub fn by_hand(time: f64, action: Action, stroke: Option<Stroke>) -> Self {
        Self { time, action, stroke }
    }

    fn effect(&self) -> Result<Effect, Objection> {
        match (self.action, self.stroke.clone()) {
            (Action::Reverse, None) => Ok(Effect::Reverse),
            (Action::Add, Some(stroke)) => Ok(Effect::Add(stroke)),
            (Action::Remove, Some(stroke)) => Ok(Effect::Remove(stroke)),
            (Action::Add | Action::Remove, None) => Err(("stroke", "is missing; add it".into())),
            (action, Some(_)) => Err((
                "stroke",
                message!["goes with add or remove, and not with ", action.key(), "; remove it"],
            )),
        }
    }
}

impl Effect {
    /// For its mark on a time axis.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Reverse => "reversed",
            Self::Add(_) | Self::Remove(_) => "",
        }
    }

    /// The new velocity of a tracer that had `v`, if that changes.
    pub fn on_tracer(&self, v: f64) -> Option<f64> {
        match self {
            Self::Reverse => Some(-v),
            Self::Add(_) | Self::Remove(_) => None,
        }
    }

    /// Whether the field and the energies jump, so that every mode is perturbed.
    fn makes_jump(&self) -> bool {
        match self {
            Self::Reverse => false,
            Self::Add(_) | Self::Remove(_) => true,
        }
    }

    fn objection(&self, all: &[Species]) -> Option<Objection> {
        match self {
            Self::Reverse => {
                let uneven =
                    all.iter().find(|species| species.v_min.is_some_and(|v| v != -species.v_max()))?;
                let remedy = message!["remove the ", key("v_min"), " of ", &uneven.name];
                Some(("action", message!["reverse needs meshes that are centred on v = 0; ", remedy]))
            }
            Self::Add(stroke) => stroke_objection(stroke, all),
            Self::Remove(stroke) => stroke_objection(stroke, all).or_else(|| {
                let cause = "is the share that is removed, so it cannot be above 1";
                (stroke.strength > 1.0).then(|| ("stroke.strength", cause.into()))
            }),
        }
    }
}

impl Deref for Events {
    type Target = [Event];

    fn deref(&self) -> &[Event] {
        &self.0
    }
}

impl Events {
    /// It leaves out any that [`validate`] refuses for want of a stroke, or for having one.
    pub(super) fn new(stated: &[StatedEvent]) -> Self {
        let event = |stated: &StatedEvent| Some(Event { time: stated.time, effect: stated.effect().ok()? });
        Self(stated.iter().filter_map(event).collect())
    }

    /// The time of the first event after `time`. Like the three times below, it is infinite if there is none.
    pub fn next_after(&self, time: f64) -> f64 {
        earliest(self.iter().filter(|event| event.time > time))
    }

    /// The time of the first event of all. Linear theory knows nothing from then on.
    pub fn untouched_until(&self) -> f64 {
        earliest(self.iter())
    }

    pub fn first_jump(&self) -> f64 {
        earliest(self.iter().filter(|event| event.effect.makes_jump()))
    }

    pub(super) fn first_difference(&self, other: &Self) -> f64 {
        let shared = self.iter().zip(other.iter()).take_while(|(own, theirs)| own == theirs).count();
        earliest(self[shared..].iter().chain(&other[shared..]))
    }

    /// The longest time for which a run goes on without a reversal.
    pub fn longest_leg(&self, end_time: f64) -> f64 {
        let reversals = self.iter().filter(|event| event.effect == Effect::Reverse);
        let mut times =
            Vec::from_iter(reversals.map(|event| event.time.min(end_time)).chain([0.0, end_time]));
        times.sort_by(f64::total_cmp);
        times.windows(2).map(|leg| leg[1] - leg[0]).fold(0.0, f64::max)
    }

    /// Whether a brush has touched this species by `time`.
    pub fn has_brushed(&self, name: &str, time: f64) -> bool {
        self.iter().filter(|event| event.time <= time).any(|event| {
            matches!(&event.effect, Effect::Add(stroke) | Effect::Remove(stroke) if same_word(&stroke.species, name))
        })
    }
}

fn earliest<'a>(events: impl Iterator<Item = &'a Event>) -> f64 {
    events.map(|event| event.time).fold(f64::INFINITY, f64::min)
}

pub fn validate(events: &[StatedEvent], species: &[Species], file: &Section) {
    for (index, event) in events.iter().enumerate() {
        let key = |name: &str| format!("event.{index}.{name}");
        if file.has_complaint(&key("action")) {
            continue;
        }
        let objection = event.effect().map_or_else(Some, |effect| effect.objection(species));
        if let Some((name, cause)) = objection.filter(|(name, _)| !file.has_complaint(&key(name))) {
            file.complain(&key(name), cause);
        }
    }
}

fn stroke_objection(stroke: &Stroke, all: &[Species]) -> Option<Objection> {
    let names: Vec<&str> = all.iter().map(|species| species.name.as_str()).collect();
    if !names.iter().any(|name| same_word(name, &stroke.species)) {
        let advice = suggestion(&stroke.species, &names);
        Some(("stroke.species", message!["no kinetic species is named '", &stroke.species, "'; ", advice]))
    } else if !(1..=MOST_POINTS).contains(&stroke.x.len()) {
        Some(("stroke.x", message!["must list from 1 to ", MOST_POINTS, " points"]))
    } else if stroke.x.len() != stroke.v.len() {
        Some(("stroke.v", message!["must list as many numbers as x, which has ", stroke.x.len()]))
    } else {
        None
    }
}
