//! Values on a grid, and their colours.

use ndarray::Array2;

use super::{
    palette::{ColourMap, NEGATIVE, Rgba},
    raster::Bitmap,
};

const SHADES: usize = 512;
/// In a picture of f, values below zero by this share of the top colour get a mark.
const NEGATIVE_SHARE: f32 = 0.02;
/// Adding 2²³ to an `f32` leaves its nearest integer in the low bits, which is far quicker than a cast.
const ROUNDING_OFFSET: f32 = 8_388_608.0;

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
        let low = limits[0] as f32;
        let shades_per_unit = ((SHADES - 1) as f64 / (limits[1] - limits[0])) as f32;
        let shade = |level: f32| {
            let position = ((level - low) * shades_per_unit).clamp(0.0, SHADES as f32 - 1.0);
            shades[(position + ROUNDING_OFFSET).to_bits() as usize % SHADES]
        };
        let all = values.as_slice().unwrap_or_default();
        let is_logarithmic = matches!(map, ColourMap::Logarithmic | ColourMap::Valleys);
        let mut pixels: Vec<Rgba> = if is_logarithmic {
            all.iter().map(|value| shade(value.max(f32::MIN_POSITIVE).log10())).collect()
        } else {
            all.iter().map(|value| shade(*value)).collect()
        };

        let negative_below =
            if is_logarithmic { -10f32.powf(low) } else { -NEGATIVE_SHARE * limits[1] as f32 };
        // Unlike `any`, a fold with no early exit vectorises.
        let has_negative = map != ColourMap::Diverging
            && all.iter().fold(false, |any, value| any | (*value < negative_below));
        if has_negative {
            for (pixel, value) in pixels.iter_mut().zip(all) {
                if *value < negative_below {
                    *pixel = NEGATIVE;
                }
            }
        }
        Self { ranges, values, pixels, map, has_negative }
    }

    pub fn value_at(&self, point: [f64; 2]) -> Option<f64> {
        let mut index = [0; 2];
        for (axis, [low, high]) in self.ranges.into_iter().enumerate() {
            if !(low..high).contains(&point[axis]) {
                return None;
            }
            index[axis] = ((point[axis] - low) / (high - low) * self.values.shape()[axis] as f64) as usize;
        }
        self.values.get(index).map(|value| f64::from(*value))
    }

    pub fn bitmap(&self) -> Bitmap {
        let (width, height) = self.values.dim();
        let mut rows = Vec::with_capacity(width * height);
        for y in (0..height).rev() {
            rows.extend((0..width).map(|x| self.pixels[x * height + y]));
        }
        Bitmap { size: [width as u32, height as u32], pixels: rows }
    }
}
