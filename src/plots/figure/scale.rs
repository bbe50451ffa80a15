//! An axis: its quantity, its unit and its range.

use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::numerics::extent;

/// A logarithmic axis reaches at least this many decades above its highest value.
const HEADROOM_DECADES: f64 = 0.15;
const FEWEST_DECADES: f64 = 2.0;
/// The margin at each end of a padded range, as a share of that range.
const PADDING: f64 = 0.07;

/// Past this, neighbouring pixels would round to the same number.
const DEEPEST_ZOOM: f64 = 1e-7;
/// The depth of a zoom is relative to the axis' values, which count as at least this large.
const SMALLEST_MAGNITUDE: f64 = 1e-20;
const WIDEST_LINEAR_RANGE: f64 = 1e30;
/// In decades.
const WIDEST_LOG_RANGE: f64 = 200.0;

/// Names an axis. Axes with one key share their zoom. The number tells apart the axes of one name, such
/// as each species' v, and is otherwise 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AxisKey(pub &'static str, pub usize);

impl AxisKey {
    /// The key with a name that was read as text. Each new name is kept, once, until the program ends.
    pub fn named(name: &str, index: usize) -> Self {
        static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
        names.insert(name);
        Self(name, index)
    }
}

impl Serialize for AxisKey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.0, self.1).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for AxisKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, index) = Deserialize::deserialize(deserializer)?;
        Ok(Self::named(name, index))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scale {
    pub key: AxisKey,
    pub quantity: String,
    pub unit: Unit,
    /// In the units of the data; as log₁₀ if `is_log`, like the data.
    pub range: [f64; 2],
    /// How far it can be zoomed out, if there is a limit.
    pub bounds: Option<[f64; 2]>,
    pub is_log: bool,
}

/// What the labels are in: the data times `factor`.
#[derive(Clone, Copy, Debug)]
pub struct Unit {
    pub name: &'static str,
    pub factor: f64,
}

impl Unit {
    pub const NONE: Self = Self { name: "", factor: 1.0 };
}

impl Default for Unit {
    fn default() -> Self {
        Self::NONE
    }
}

impl Scale {
    pub fn new(key: AxisKey, quantity: &str, unit: Unit, range: [f64; 2]) -> Self {
        Self { key, quantity: quantity.into(), unit, range: usable(range), bounds: None, is_log: false }
    }

    /// Whole decades around `levels`, which are logarithms, and at most `depth` of them.
    pub fn decades(
        key: AxisKey,
        quantity: &str,
        unit: Unit,
        levels: impl IntoIterator<Item = f64>,
        depth: f64,
    ) -> Self {
        let [low, high] = extent(levels);
        let top = if high.is_finite() { (high + HEADROOM_DECADES).ceil() } else { 0.0 };
        let range = [low.floor().clamp(top - depth, top - FEWEST_DECADES), top];
        Self { is_log: true, ..Self::new(key, quantity, unit, range) }
    }

    /// Cannot be zoomed out past `bounds`.
    pub fn within(self, bounds: [f64; 2]) -> Self {
        Self { bounds: Some(usable(bounds)), ..self }
    }

    /// Whether a range is neither too narrow nor too wide to draw.
    pub fn can_show(&self, [low, high]: [f64; 2]) -> bool {
        let width = high - low;
        let magnitude = low.abs().max(high.abs()).max(SMALLEST_MAGNITUDE);
        let widest = if self.is_log { WIDEST_LOG_RANGE } else { WIDEST_LINEAR_RANGE };
        width > DEEPEST_ZOOM * magnitude && width < widest
    }

    /// A data value as a user reads it.
    pub fn shown(&self, value: f64) -> f64 {
        self.unit.factor * if self.is_log { 10f64.powf(value) } else { value }
    }

    /// The data value that a user reads as `shown`.
    pub fn unshown(&self, shown: f64) -> f64 {
        let value = shown / self.unit.factor;
        if self.is_log { value.log10() } else { value }
    }

    /// The quantity with its unit, after a multiplier such as "10⁻³" if there is one.
    pub fn label(&self, multiplier: &str) -> String {
        // "10⁻³" and "1/s" make "10⁻³/s".
        let unit = match self.unit.name.strip_prefix("1/") {
            Some(divisor) if !multiplier.is_empty() => format!("{multiplier}/{divisor}"),
            _ => format!("{multiplier} {}", self.unit.name),
        };
        if unit.trim().is_empty() {
            self.quantity.clone()
        } else {
            format!("{} [{}]", self.quantity, unit.trim())
        }
    }

    /// Where a value lies, from 0 at the start of the range to 1 at its end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }
}

/// A range that has some width.
fn usable([low, high]: [f64; 2]) -> [f64; 2] {
    if !low.is_finite() || !high.is_finite() {
        [0.0, 1.0]
    } else if low < high {
        [low, high]
    } else {
        [low, low + low.abs().max(1.0)]
    }
}

/// The range of some values, with a margin.
pub fn padded(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let [low, high] = extent(values);
    let margin = PADDING * (high - low);
    [low - margin, high + margin]
}
