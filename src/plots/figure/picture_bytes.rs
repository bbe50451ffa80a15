//! A picture on its way from a Web Worker. Thirty a second are too many to send number by number.

use ndarray::Array2;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{ColourMap, Picture};

#[derive(Serialize, Deserialize)]
struct Packed<'a> {
    ranges: [[f64; 2]; 2],
    shape: (usize, usize),
    #[serde(with = "serde_bytes")]
    values: &'a [u8],
    #[serde(with = "serde_bytes")]
    pixels: &'a [u8],
    map: ColourMap,
    has_negative: bool,
}

impl Serialize for Picture {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let packed = Packed {
            ranges: self.ranges,
            shape: self.values.dim(),
            values: bytemuck::cast_slice(self.values.as_slice().unwrap_or_default()),
            pixels: self.pixels.as_flattened(),
            map: self.map,
            has_negative: self.has_negative,
        };
        packed.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Picture {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Packed { ranges, shape, values, pixels, map, has_negative } = Packed::deserialize(deserializer)?;
        let values = values.as_chunks().0.iter().map(|bytes| f32::from_ne_bytes(*bytes)).collect();
        let values = Array2::from_shape_vec(shape, values).map_err(D::Error::custom)?;
        Ok(Self { ranges, values, pixels: pixels.as_chunks().0.to_vec(), map, has_negative })
    }
}
