//! A sheet of charts as SVG.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};

use super::{
    chart::Sheet,
    font,
    page::{BASELINE_DROP, DASH_LENGTH, Page},
    palette::{Colour, Rgba},
    picture::Picture,
    shape::{ALIGN_CENTRE, Point, Rect, Shape, Text},
    subset,
};
use crate::error::Result;

/// Makes any text safe inside an XML or HTML element or attribute.
pub fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn document(sheet: &Sheet, page: Page) -> Result<String> {
    let drawing = page.draw(sheet);
    let mut writer = Writer::default();
    writer.shapes(vec![drawing.title])?;
    for (index, plot) in drawing.plots.into_iter().enumerate() {
        let area = rect_attributes(plot.area);
        writer.body += &format!("<clipPath id=\"plot{index}\"><rect {area}/></clipPath>\n");
        writer.body += &format!("<g clip-path=\"url(#plot{index})\">\n");
        writer.shapes(plot.inside)?;
        writer.body += "</g>\n";
        writer.shapes(plot.around)?;
    }

    let [width, height] = page.size;
    let family = font::FAMILY;
    let face = BASE64.encode(subset::font_for(&writer.characters));
    let title = escape(&sheet.title);
    let background = paint("fill", Colour::Page.rgba(page.dark));
    let body = writer.body;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"'{family}', sans-serif\" stroke-linejoin=\"round\">\n\
         <title>{title}</title>\n\
         <style>@font-face {{ font-family: '{family}'; src: url(data:font/ttf;base64,{face}); }}</style>\n\
         <rect width=\"{width}\" height=\"{height}\" {background}/>\n\
         {body}</svg>\n"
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
                Shape::Line { points, colour, width, dashed } => polyline(&points, colour, width, dashed),
                Shape::Polygon(points, colour) => {
                    format!("<polygon points=\"{}\" {}/>\n", path(&points), paint("fill", colour))
                }
                Shape::Dot([x, y], radius, colour) => {
                    let fill = paint("fill", colour);
                    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" {fill}/>\n")
                }
                Shape::Text(text) => {
                    self.characters += &text.text;
                    text_element(&text)
                }
                Shape::Image(rect, picture) => image(rect, &picture)?,
            };
            self.body += &element;
        }
        Ok(())
    }
}

fn polyline(points: &[Point], colour: Rgba, width: f32, dashed: bool) -> String {
    let points = path(points);
    let stroke = paint("stroke", colour);
    let dashes =
        if dashed { format!(" stroke-dasharray=\"{:.1}\"", DASH_LENGTH * width) } else { String::new() };
    format!("<polyline points=\"{points}\" fill=\"none\" {stroke} stroke-width=\"{width:.2}\"{dashes}/>\n")
}

fn image(rect: Rect, picture: &Picture) -> Result<String> {
    let data = BASE64.encode(picture.bitmap().png(&[])?);
    let place = rect_attributes(rect);
    Ok(format!("<image {place} preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{data}\"/>\n"))
}

fn text_element(text: &Text) -> String {
    let anchor = if text.align < ALIGN_CENTRE {
        "start"
    } else if text.align > ALIGN_CENTRE {
        "end"
    } else {
        "middle"
    };
    let [x, y] = text.at;
    let size = text.size;
    let baseline = y + BASELINE_DROP * size;
    let fill = paint("fill", text.colour);
    let rotation =
        if text.upright { format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"") } else { String::new() };
    let content = escape(&text.text);
    format!(
        "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\" \
         {fill}{rotation}>{content}</text>\n"
    )
}

fn rect_attributes(rect: Rect) -> String {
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
