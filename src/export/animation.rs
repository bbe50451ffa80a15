//! Pictures as the frames of a GIF.

use std::{
    collections::HashMap,
    io::{self, Write},
};

use color_quant::NeuQuant;

use crate::{
    error::{Error, Result},
    plots::figure::{palette::Rgba, raster::Bitmap},
};

/// In hundredths of a second.
const FRAME_DELAY: u16 = 8;
/// The palette's last entry is transparent, which leaves a pixel as it was in the frame before.
const UNCHANGED: u8 = 255;
/// The palette is learnt from one pixel in this many.
const PALETTE_SAMPLING: i32 = 1;

pub struct Gif {
    encoder: gif::Encoder<Vec<u8>>,
    /// One palette serves all frames, so that colours do not flicker.
    palette: NeuQuant,
    /// The nearest entry of the palette to each colour met so far.
    nearest: HashMap<Rgba, u8>,
    /// The entry that each pixel shows after the last frame.
    on_screen: Vec<u8>,
}

impl Gif {
    /// For frames of the size and the colours of `sample`.
    pub fn new(sample: &Bitmap) -> Result<Self> {
        let palette = NeuQuant::new(PALETTE_SAMPLING, usize::from(UNCHANGED), sample.pixels.as_flattened());
        let mut colours = palette.color_map_rgb();
        // The transparent entry needs a colour too.
        colours.extend([0, 0, 0]);
        let [width, height] = sample.size.map(|side| side as u16);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colours).map_err(Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::other)?;
        Ok(Self {
            encoder,
            palette,
            nearest: HashMap::new(),
            on_screen: vec![UNCHANGED; sample.pixels.len()],
        })
    }

    pub fn add(&mut self, bitmap: Bitmap) -> Result<()> {
        let mut buffer = Vec::with_capacity(bitmap.pixels.len());
        for (pixel, shown) in bitmap.pixels.iter().zip(&mut self.on_screen) {
            let entry = *self.nearest.entry(*pixel).or_insert_with(|| self.palette.index_of(pixel) as u8);
            buffer.push(if entry == *shown { UNCHANGED } else { entry });
            *shown = entry;
        }
        let [width, height] = bitmap.size.map(|side| side as u16);
        let frame = gif::Frame {
            width,
            height,
            buffer: buffer.into(),
            delay: FRAME_DELAY,
            transparent: Some(UNCHANGED),
            ..Default::default()
        };
        self.encoder.write_frame(&frame).map_err(Error::other)
    }

    pub fn write(self, writer: &mut dyn Write) -> io::Result<()> {
        writer.write_all(&self.encoder.into_inner().map_err(io::Error::other)?)
    }
}
