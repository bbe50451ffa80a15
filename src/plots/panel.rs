//! What a panel declares about itself. How it is drawn is in [`super::panels`].

use std::fmt;

use serde::{Serialize, Serializer};

use crate::{
    error::Error,
    physics::{model::Offer, simulation::require},
    setup::Setup,
};

/// All that the rest of the program knows about one kind of panel.
pub struct Kind {
    /// Its name in lessons and after `export --panel`.
    pub key: &'static str,
    /// Its name in menus.
    pub label: &'static str,
    /// One sentence, for the menu's tooltip and for `export --help`.
    pub description: &'static str,
    pub subject: Subject,
    pub needs: &'static [Need],
    /// What the plasma's model must offer.
    pub asks: &'static [Offer],
    pub place: Place,
    /// Whether it is on the dashboard that a setup opens with.
    pub opens_with: fn(&Setup) -> bool,
    /// Where only a few panels fit, those of the lowest rank come first.
    pub rank: u8,
}

impl Kind {
    /// What a panel has, unless it says otherwise.
    pub const USUAL: Self = Self {
        key: "",
        label: "",
        description: "",
        subject: Subject::Whole,
        needs: &[],
        asks: &[],
        place: Place::Anywhere,
        opens_with: |_| false,
        rank: u8::MAX,
    };
}

/// What a panel is about.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// A whole run, or theory, a sweep or an ensemble.
    Whole,
    /// One species of a run. There is a panel for each species.
    Species,
    /// One of an ensemble's windows of time. There is a panel for each window.
    TimeWindow,
}

/// Data that is not computed for every run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// f at each pixel of the panel, in the frame's `phase_space` for the panel's species.
    PhaseSpacePicture,
    /// The field's modes at evenly spaced times, which the run must keep for the next three.
    WaveSamples,
    /// |E(k, ω)|, in the frame's `waves`.
    Frequencies,
    /// E over x and t, in the frame.
    FieldHistory,
    /// The charge density over x and t, in the frame.
    ChargeHistory,
    /// φ against x, in the frame.
    Potential,
    /// Linear theory for the setup, in the scene's `preview`.
    Preview,
    /// The whole linear solution of each perturbed mode, in the scene's `linear`.
    Curves,
    /// The dielectric function at one k, in the scene's `linear`.
    Plane,
    /// Each species' flow speed and temperature along x, in the frame.
    Fluid,
    /// The Fourier transform of each species' ripple along v, in the frame.
    VelocitySpectrum,
    /// A scan. Its tool opens such a panel, so the View menu does not list it.
    Scan,
    /// The CFL lab's sweep. The lab opens such a panel, so the View menu does not list it.
    Sweep,
    /// An ensemble's statistics. Only an ensemble opens such a panel, so users cannot name it.
    Ensemble,
}

/// Where the layout puts a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// In the large column of panels that share the x axis, once for each compared run.
    AlongX,
    /// Low at the foot of that column, or among the rest when runs are compared.
    UnderPhaseSpace,
    /// In the room that the column leaves.
    Anywhere,
}

/// One panel on a page.
#[derive(Clone, Copy)]
pub struct Panel {
    pub kind: &'static Kind,
    /// Which species or window of time it shows, if its subject is one of those.
    pub(super) index: usize,
}

impl Panel {
    pub const fn new(kind: &'static Kind) -> Self {
        Self { kind, index: 0 }
    }

    /// The same kind of panel for another species or window of time.
    pub const fn of(self, index: usize) -> Self {
        Self { index, ..self }
    }

    pub fn needs(self, need: Need) -> bool {
        self.kind.needs.contains(&need)
    }

    /// Why a setup cannot have this panel, if it cannot.
    pub fn refusal(self, setup: &Setup) -> Option<Error> {
        self.kind.asks.iter().find_map(|offer| require(setup, *offer).err())
    }

    pub fn species(self) -> Option<usize> {
        (self.kind.subject == Subject::Species).then_some(self.index)
    }

    /// The species whose phase space must be sampled at this panel's pixels, if any.
    pub fn pictured_species(self) -> Option<usize> {
        if self.needs(Need::PhaseSpacePicture) { self.species() } else { None }
    }

    /// With a setup, a species' panel is labelled with the species' name too.
    pub fn label(self, setup: Option<&Setup>) -> String {
        if let Some(setup) = setup
            && let Some(index) = self.species()
            && let Some(species) = setup.species.get(index)
        {
            return format!("{} of {}", self.kind.label, species.name);
        }
        if self.kind.subject == Subject::TimeWindow {
            return format!("{} {}", self.kind.label, self.index + 1);
        }
        self.kind.label.into()
    }

    /// A name for any panel, an ensemble's too, that does not depend on the setup: `average:1`, or `modes`.
    pub fn code(self) -> String {
        match self.index {
            0 => self.kind.key.into(),
            index => format!("{}:{index}", self.kind.key),
        }
    }
}

impl PartialEq for Panel {
    fn eq(&self, other: &Self) -> bool {
        self.kind.key == other.kind.key && self.index == other.index
    }
}

impl fmt::Debug for Panel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.kind.key, self.index)
    }
}

impl Serialize for Panel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.code().serialize(serializer)
    }
}
