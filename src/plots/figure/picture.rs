//! Values on a grid, and their colours.

use ndarray::Array2;

use super::palette::{ColourMap, NEGATIVE, Rgba};

const SHADES: usize = 512;
/// In a picture of f, values below zero by this share of the top colour get a mark.
const NEGATIVE_SHARE: f32 = 0.02;

#[derive(Debug)]
pub struct Picture {
    /// The edges in x and in y.
    pub ranges: [[f64; 2]; 2],
    /// Indexed `[x, y]`.
    pub values: Array2<f32>,
    /// In the order of `values`: column after column, each from the bottom up.
    pub pixels: Vec<Rgba>,
    pub map: ColourMap,
    /// Whether any pixel has the mark for a negative value.
    pub has_negative: bool,
}

impl Picture {
    /// `limits` are the values of the end colours, as log₁₀ for the logarithmic map.
    pub fn paint(
        values: Array2<f32>,
        ranges: [[f64; 2]; 2],
        map: ColourMap,
        limits: [f64; 2],
        dark: bool,
    ) -> Self {
        let shades: [Rgba; SHADES] = std::array::from_fn(|i| map.at(i as f64 / (SHADES - 1) as f64, dark));
        let (low, per_unit) = (limits[0] as f32, ((SHADES - 1) as f64 / (limits[1] - limits[0])) as f32);
        // Adding 2²³ leaves a number's nearest integer in its low bits, far quicker than a cast.
        let shade = |level: f32| {
            shades[(((level - low) * per_unit).clamp(0.0, SHADES as f32 - 1.0) + 8_388_608.0).to_bits()
                as usize
                % SHADES]
        };
        let all = values.as_slice().unwrap_or_default();
        let (mut pixels, floor): (Vec<Rgba>, f32) = match map {
            ColourMap::Logarithmic => (
                all.iter().map(|value| shade(value.max(f32::MIN_POSITIVE).log10())).collect(),
                -10f32.powf(low),
            ),
            _ => (all.iter().map(|value| shade(*value)).collect(), -NEGATIVE_SHARE * limits[1] as f32),
        };
        let has_negative =
            map != ColourMap::Diverging && all.iter().fold(false, |any, value| any | (*value < floor));
        if has_negative {
            pixels
                .iter_mut()
                .zip(all)
                .filter(|(_, value)| **value < floor)
                .for_each(|(pixel, _)| *pixel = NEGATIVE);
        }
        Self { ranges, values, pixels, map, has_negative }
    }

    pub fn value_at(&self, point: [f64; 2]) -> Option<f64> {
        let index = |axis: usize| {
            let [low, high] = self.ranges[axis];
            (low..high)
                .contains(&point[axis])
                .then(|| ((point[axis] - low) / (high - low) * self.values.shape()[axis] as f64) as usize)
        };
        self.values.get([index(0)?, index(1)?]).map(|value| f64::from(*value))
    }

    /// The pixels row after row, from the top.
    pub fn rows(&self) -> Vec<Rgba> {
        let (width, height) = self.values.dim();
        (0..height).rev().flat_map(|y| (0..width).map(move |x| self.pixels[x * height + y])).collect()
    }
}
