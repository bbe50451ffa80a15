//! A sheet of charts as a PDF of one page. Lines and text are vectors, and only heatmaps are pixels.

mod content;
mod objects;
mod typeface;

use content::{Canvas, FONT, POINTS_PER_PIXEL, alpha_name, image_name};
use objects::Objects;
use pdf_writer::{Name, Pdf, Rect, Ref, TextStr};

use super::{chart::Sheet, page::Page};

pub fn document(sheet: &Sheet, page: Page) -> Vec<u8> {
    let mut canvas = Canvas::new(page);
    canvas.draw(page.draw(sheet));
    let mut objects = Objects { pdf: Pdf::new(), next: Ref::new(1) };
    // pdfTeX warns of anything newer, and this version has transparency.
    objects.pdf.set_version(1, 4);
    let font = typeface::embed(&mut objects, &canvas.characters);
    let images: Vec<Ref> = canvas.pictures.iter().map(|picture| objects.image(picture)).collect();
    let contents = objects.stream(&canvas.content.finish());
    let [catalog, tree, only_page, information] = [(); 4].map(|()| objects.next.bump());

    let mut pdf = objects.pdf;
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([only_page]).count(1);
    pdf.document_info(information).title(TextStr(&sheet.title)).creator(TextStr("Vlasoscope"));
    {
        let width = page.bounds().width() * POINTS_PER_PIXEL;
        let height = page.bounds().height() * POINTS_PER_PIXEL;
        let mut writer = pdf.page(only_page);
        writer.parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        let mut resources = writer.resources();
        resources.fonts().pair(FONT, font);
        {
            let mut names = resources.x_objects();
            for (index, image) in images.into_iter().enumerate() {
                names.pair(Name(image_name(index).as_bytes()), image);
            }
        }
        let mut states = resources.ext_g_states();
        for alpha in canvas.alphas {
            let opacity = f32::from(alpha) / 255.0;
            let mut state: pdf_writer::writers::ExtGraphicsState =
                states.insert(Name(alpha_name(alpha).as_bytes())).start();
            state.stroking_alpha(opacity).non_stroking_alpha(opacity);
        }
    }
    pdf.finish()
}
