//! Opaque pixels, from SVG and to PNG.

use resvg::{tiny_skia, usvg};

use super::{font, palette::Rgba};
use crate::error::{Error, Result};

pub struct Bitmap {
    pub size: [u32; 2],
    /// Row after row, from the top.
    pub pixels: Vec<Rgba>,
}

/// Answers every request for a font with ours, so that no system font is needed.
struct OnlyFont;

impl usvg::FontResolver for OnlyFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[usvg::FontKey]) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(font::bytes(), 0))
    }
}

impl Bitmap {
    pub fn from_svg(svg: &str) -> Result<Self> {
        let resolvers = usvg::Resolvers { font: &OnlyFont, ..Default::default() };
        let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(Error::other)?;
        let size = tree.size().to_int_size();
        let mut pixmap = tiny_skia::Pixmap::new(size.width(), size.height())
            .ok_or_else(|| Error::other("the picture is too large"))?;
        resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
        Ok(Self { size: [size.width(), size.height()], pixels: pixmap.data().as_chunks().0.to_vec() })
    }

    /// With `texts` stored as keyword and value.
    pub fn png(&self, texts: &[(&str, String)]) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        for (keyword, text) in texts {
            encoder.add_itxt_chunk((*keyword).into(), text.clone()).map_err(Error::other)?;
        }
        let rgb: Vec<u8> =
            self.pixels.iter().flat_map(|[red, green, blue, _]| [*red, *green, *blue]).collect();
        let mut writer = encoder.write_header().map_err(Error::other)?;
        writer.write_image_data(&rgb).and_then(|()| writer.finish()).map_err(Error::other)?;
        Ok(bytes)
    }
}
