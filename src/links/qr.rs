//! A link as a QR code, for a projector or a slide.

use qrcodegen::{QrCode, QrCodeEcc};

use crate::{
    error::{Error, Result},
    plots::figure::{palette::Rgba, raster::Bitmap},
};

/// The standard asks for this many light squares around the code.
const MARGIN: i32 = 4;
const DARK: Rgba = [0, 0, 0, 255];
const LIGHT: Rgba = [255; 4];

/// Each square of the code is `pixels_per_square` wide.
pub fn bitmap(address: &str, pixels_per_square: i32) -> Result<Bitmap> {
    let code = QrCode::encode_text(address, QrCodeEcc::Low).map_err(|_| {
        Error::input(format!(
            "This link has {} characters, and a QR code holds about 2,900. Put the link on a course page, and point to that.",
            address.chars().count()
        ))
    })?;
    let side = (code.size() + 2 * MARGIN) * pixels_per_square;
    let square = |pixel: i32| pixel / pixels_per_square - MARGIN;
    let mut pixels = Vec::new();
    for row in 0..side {
        for column in 0..side {
            pixels.push(if code.get_module(square(column), square(row)) { DARK } else { LIGHT });
        }
    }
    Ok(Bitmap { size: [side as u32; 2], pixels })
}
