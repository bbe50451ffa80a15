//! Opaque pixels, from SVG and to PNG.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

use resvg::{tiny_skia, usvg};

use super::{font, palette::Rgba};
use crate::error::{Error, Result};

#[derive(Serialize, Deserialize)]
pub struct Bitmap {
    pub size: [u32; 2],
    /// Row after row, from the top.
    pub pixels: Vec<Rgba>,
}

/// Answers every request for a font with ours, so that no system font is needed.
fn with_our_font() -> usvg::Options<'static> {
    let mut options = usvg::Options::default();
    let ids = options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(Arc::new(font::bytes())));
    options.font_resolver = usvg::FontResolver {
        select_font: Box::new(move |_, _| ids.first().copied()),
        select_fallback: Box::new(|_, _, _| None),
    };
    options
}

impl Bitmap {
    pub fn from_svg(svg: &str) -> Result<Self> {
        let tree = usvg::Tree::from_str(svg, &with_our_font()).map_err(Error::other)?;
        let size = tree.size().to_int_size();
        let mut pixmap = tiny_skia::Pixmap::new(size.width(), size.height())
            .ok_or_else(|| Error::other("the picture is too large"))?;
        resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
        Ok(Self { size: [size.width(), size.height()], pixels: pixmap.data().as_chunks().0.to_vec() })
    }

    pub fn rgb(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|[red, green, blue, _]| [*red, *green, *blue]).collect()
    }

    /// With `texts` stored as keyword and value.
    pub fn png(&self, texts: &[(&str, String)]) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        for (keyword, text) in texts {
            encoder.add_itxt_chunk((*keyword).into(), text.clone()).map_err(Error::other)?;
        }
        let mut writer = encoder.write_header().map_err(Error::other)?;
        writer.write_image_data(&self.rgb()).map_err(Error::other)?;
        writer.finish().map_err(Error::other)?;
        Ok(bytes)
    }
}
