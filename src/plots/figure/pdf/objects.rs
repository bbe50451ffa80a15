//! The numbered objects that a PDF is made of.

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::{Filter, Pdf, Ref};

use crate::plots::figure::Picture;

/// A file's objects, each with the next free number.
pub struct Objects {
    pub pdf: Pdf,
    pub next: Ref,
}

pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    const USUAL_LEVEL: u8 = 6;
    compress_to_vec_zlib(bytes, USUAL_LEVEL)
}

impl Objects {
    pub fn stream(&mut self, bytes: &[u8]) -> Ref {
        let id = self.next.bump();
        self.pdf.stream(id, &deflate(bytes)).filter(Filter::FlateDecode);
        id
    }

    pub fn image(&mut self, picture: &Picture) -> Ref {
        let id = self.next.bump();
        let (width, height) = picture.values.dim();
        let deflated = deflate(&picture.bitmap().rgb());
        let mut image = self.pdf.image_xobject(id, &deflated);
        image.filter(Filter::FlateDecode);
        image.width(width as i32).height(height as i32).bits_per_component(8);
        image.color_space().device_rgb();
        id
    }
}
