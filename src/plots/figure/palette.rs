//! Every colour, named once, for a light and a dark page.

use serde::{Deserialize, Serialize};

pub type Rgba = [u8; 4];

/// A colour by its role.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Colour {
    #[default]
    Ink,
    Muted,
    Grid,
    /// Behind a plot.
    Plot,
    /// Around the plots.
    Page,
    Accent,
    Good,
    Warning,
    Danger,
    Species(usize),
    /// By place in `output.modes`.
    Mode(usize),
    Run(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ColourMap {
    Sequential,
    /// Centred on zero, where it fades into the page.
    Diverging,
    Logarithmic,
    /// Logarithmic, and quiet enough to draw on: the zeros stand out, and large values fade into the page.
    Valleys,
}

/// Marks f < 0 in the sequential and logarithmic maps, which have nothing like it.
pub const NEGATIVE: Rgba = rgb(0x2f6470);

/// The colours of species, and then of modes and runs, each for a light page and a dark one.
const SPECIES: [[u32; 2]; 4] =
    [[0x1668c1, 0x62aefc], [0xd1590a, 0xffa057], [0x1d8649, 0x5fd28e], [0x9341b8, 0xd093f0]];
const SERIES: [[u32; 2]; 6] = [
    [0x00857a, 0x3fd6c5],
    [0xb8327f, 0xf47fc0],
    [0x9a7400, 0xf0cd55],
    [0x5b50d6, 0xa9a2ff],
    [0x4d8a14, 0xa2dc62],
    [0xc23b2e, 0xff8a7a],
];
/// Evenly spaced colours along the diverging map, for a light page and a dark one.
const DIVERGING: [[u32; 9]; 2] = [
    [0x0b3168, 0x2469ae, 0x62a4d0, 0xc0dcec, 0xfafafa, 0xfaccb4, 0xe5826a, 0xb82a35, 0x680620],
    [0xd2f4fa, 0x62bde8, 0x3277cc, 0x263c78, 0x111319, 0x6e2530, 0xc8452f, 0xf5984a, 0xffefb8],
];
/// The same for the map of valleys.
const VALLEYS: [[u32; 5]; 2] =
    [[0x4f86c6, 0x8fb6df, 0xc5daee, 0xe9f0f7, 0xffffff], [0x5a8fd0, 0x355f9c, 0x223a66, 0x17223a, 0x111319]];

const fn rgb(hex: u32) -> Rgba {
    [(hex >> 16) as u8, (hex >> 8) as u8, hex as u8, 255]
}

impl Colour {
    pub fn rgba(self, dark: bool) -> Rgba {
        let pair = match self {
            Self::Ink => [0x1b1f27, 0xe4e7ee],
            Self::Muted => [0x59616f, 0x9aa3b4],
            Self::Grid => [0xe3e6eb, 0x272c37],
            Self::Plot => [0xffffff, 0x111319],
            Self::Page => [0xffffff, 0x191c24],
            Self::Accent => [0x1668c1, 0x62aefc],
            Self::Good => [0x1d8649, 0x5fd28e],
            Self::Warning => [0x9a6200, 0xf5c04e],
            Self::Danger => [0xc0271d, 0xff7d72],
            Self::Species(index) => SPECIES[index % SPECIES.len()],
            Self::Mode(index) | Self::Run(index) => SERIES[index % SERIES.len()],
        };
        rgb(pair[usize::from(dark)])
    }

    pub fn faded(self, dark: bool, opacity: f32) -> Rgba {
        let [red, green, blue, _] = self.rgba(dark);
        [red, green, blue, (255.0 * opacity) as u8]
    }
}

impl ColourMap {
    /// The colour at a position from 0 to 1.
    pub fn at(self, position: f64, dark: bool) -> Rgba {
        let gradient = match self {
            Self::Sequential => colorous::INFERNO,
            Self::Logarithmic => colorous::MAGMA,
            Self::Diverging => return blend(&DIVERGING[usize::from(dark)], position),
            Self::Valleys => return blend(&VALLEYS[usize::from(dark)], position),
        };
        let colour = gradient.eval_continuous(position);
        [colour.r, colour.g, colour.b, 255]
    }
}

/// Linear interpolation between evenly spaced colours.
fn blend(stops: &[u32], position: f64) -> Rgba {
    let along = position * (stops.len() - 1) as f64;
    let index = (along as usize).min(stops.len() - 2);
    let share = along - index as f64;
    let from = rgb(stops[index]).map(f64::from);
    let to = rgb(stops[index + 1]).map(f64::from);
    std::array::from_fn(|channel| (from[channel] + (to[channel] - from[channel]) * share).round() as u8)
}
