//! A sheet of charts as SVG.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};

use super::{
    Colour, Sheet,
    draw::place,
    font,
    palette::Rgba,
    raster::Bitmap,
    shape::{Point, Rect, Shape, Style, Text},
    subset,
};
use crate::error::Result;

/// The size and look of an exported picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Page {
    pub size: [u32; 2],
    pub dark: bool,
}

impl Page {
    /// Text grows with the page, and is larger when few charts share it.
    pub fn style(&self, charts: usize) -> Style {
        let [width, height] = self.size.map(|side| side as f32);
        let lines = match charts {
            0..=1 => 34.0,
            2..=4 => 44.0,
            _ => 56.0,
        };
        Style { em: (width * height / 1.6).sqrt() / lines, dark: self.dark, reserved: 0.0 }
    }

    /// Where the charts go, under the title.
    pub fn area(&self, charts: usize) -> Rect {
        let ([width, height], em) = (self.size.map(|side| side as f32), self.style(charts).em);
        Rect { left: 0.4 * em, top: 2.4 * em, right: width - 0.4 * em, bottom: height - 0.4 * em }
    }
}

/// Makes any text safe inside an XML or HTML element or attribute.
pub fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn document(sheet: &Sheet, page: Page) -> Result<String> {
    let (style, area, [width, height]) =
        (page.style(sheet.charts.len()), page.area(sheet.charts.len()), page.size);
    let mut writer = Writer::default();
    let title = style.text(&sheet.title, [area.centre()[0], 1.35 * style.em], 0.5, Colour::Ink).scaled(1.25);
    writer.shapes(vec![title.fitted(area.width()).into()])?;
    let placed = sheet.charts.iter().flat_map(|(part, chart)| place(chart, area.part(*part), style));
    for (index, placed) in placed.enumerate() {
        writer.body += &format!(
            "<clipPath id=\"plot{index}\"><rect {}/></clipPath>\n<g clip-path=\"url(#plot{index})\">\n",
            frame(placed.plot)
        );
        writer.shapes([placed.backdrop(), placed.lines(), placed.overlay()].concat())?;
        writer.body += "</g>\n";
        writer.shapes(placed.surround())?;
    }
    let (family, face) = (font::FAMILY, BASE64.encode(subset::font_for(&writer.characters)));
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"'{family}', sans-serif\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
         <style>@font-face {{ font-family: '{family}'; src: url(data:font/ttf;base64,{face}); }}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" {}/>\n{}</svg>\n",
        escape(&sheet.title),
        paint("fill", Colour::Page.rgba(page.dark)),
        writer.body
    ))
}

#[derive(Default)]
struct Writer {
    body: String,
    /// All the text, for cutting the font down.
    characters: String,
}

impl Writer {
    fn shapes(&mut self, shapes: Vec<Shape>) -> Result<()> {
        for shape in shapes {
            let element = match shape {
                Shape::Line { points, colour, width, dashed } => {
                    let dashes = if dashed {
                        format!(" stroke-dasharray=\"{:.1}\"", 4.0 * width)
                    } else {
                        String::new()
                    };
                    format!(
                        "<polyline points=\"{}\" fill=\"none\" {} stroke-width=\"{width:.2}\"{dashes}/>\n",
                        path(&points),
                        paint("stroke", colour)
                    )
                }
                Shape::Polygon(points, colour) => {
                    format!("<polygon points=\"{}\" {}/>\n", path(&points), paint("fill", colour))
                }
                Shape::Dot([x, y], radius, colour) => format!(
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" {}/>\n",
                    paint("fill", colour)
                ),
                Shape::Text(text) => self.text(&text),
                Shape::Image(rect, picture) => {
                    let (width, height) = picture.values.dim();
                    let data = BASE64.encode(
                        Bitmap { size: [width as u32, height as u32], pixels: picture.rows() }.png(&[])?,
                    );
                    format!(
                        "<image {} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{data}\"/>\n",
                        frame(rect)
                    )
                }
            };
            self.body += &element;
        }
        Ok(())
    }

    fn text(&mut self, text: &Text) -> String {
        self.characters += &text.text;
        let anchor = ["start", "middle", "end"][(2.0 * text.align).round() as usize];
        let ([x, y], size) = (text.at, text.size);
        let turn =
            if text.upright { format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"") } else { String::new() };
        let (baseline, fill, content) = (y + 0.35 * size, paint("fill", text.colour), escape(&text.text));
        format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\" {fill}{turn}>{content}</text>\n"
        )
    }
}

fn frame(rect: Rect) -> String {
    format!(
        "x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\"",
        rect.left,
        rect.top,
        rect.width(),
        rect.height()
    )
}

fn path(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

fn paint(property: &str, [red, green, blue, alpha]: Rgba) -> String {
    let opacity = if alpha == 255 {
        String::new()
    } else {
        format!(" {property}-opacity=\"{:.2}\"", f32::from(alpha) / 255.0)
    };
    format!("{property}=\"#{red:02x}{green:02x}{blue:02x}\"{opacity}")
}
