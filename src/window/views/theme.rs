//! Fonts, spacing and colours of the widgets, matched to the figures'.

use std::sync::Arc;

use egui::{
    Align, Color32, FontData, FontDefinitions, FontFamily, FontId, Frame, Label, Layout, RichText, Stroke,
    TextStyle, Theme, Ui, vec2,
};

use crate::plots::figure::{Colour, font, palette::Rgba};

/// How far a strip's background is blended from the page's colour towards that of its text.
const TINT_SHARE: f32 = 0.14;

pub fn color32([red, green, blue, alpha]: Rgba) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub fn colour(ui: &Ui, colour: Colour) -> Color32 {
    color32(colour.rgba(ui.visuals().dark_mode))
}

pub fn tinted(ui: &Ui, text: impl Into<String>, tint: Colour) -> RichText {
    RichText::new(text).color(colour(ui, tint))
}

/// The button to press next.
pub fn primary(ui: &Ui, label: &str) -> egui::Button<'static> {
    egui::Button::new(tinted(ui, label, Colour::Plot)).fill(colour(ui, Colour::Accent))
}

/// A row that is filled from the right.
pub fn row_from_the_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), contents));
}

/// A message across the page, with its buttons on the right.
pub fn strip(ui: &mut Ui, tint: Colour, text: &str, buttons: impl FnOnce(&mut Ui)) {
    let fill = colour(ui, Colour::Page).lerp_to_gamma(colour(ui, tint), TINT_SHARE);
    Frame::new().fill(fill).corner_radius(4).inner_margin(egui::Margin::symmetric(8, 3)).show(ui, |ui| {
        row_from_the_right(ui, |ui| {
            buttons(ui);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(tinted(ui, text, tint)).wrap())
            });
        });
    });
}

pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    fonts.font_data.insert(font::FAMILY.into(), Arc::new(FontData::from_static(font::bytes())));
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, font::FAMILY.into());
    fonts.families.entry(FontFamily::Monospace).or_default().push(font::FAMILY.into());
    // A browser downloads none of egui's fonts but its icons.
    #[cfg(target_family = "wasm")]
    {
        fonts
            .font_data
            .insert("icons".into(), Arc::new(FontData::from_static(epaint_default_fonts::EMOJI_ICON)));
        fonts.families.entry(FontFamily::Proportional).or_default().push("icons".into());
    }
    ctx.set_fonts(fonts);
    for theme in [Theme::Light, Theme::Dark] {
        ctx.style_mut_of(theme, |style| restyle(style, theme == Theme::Dark));
    }
}

fn restyle(style: &mut egui::Style, dark: bool) {
    let role = |colour: Colour| color32(colour.rgba(dark));
    // A grey that lies this far from the page's colour towards that of muted text.
    let shade = |amount: f32| role(Colour::Page).lerp_to_gamma(role(Colour::Muted), amount);
    for (kind, size) in [
        (TextStyle::Body, 13.0),
        (TextStyle::Button, 13.0),
        (TextStyle::Small, 11.0),
        (TextStyle::Heading, 16.5),
    ] {
        style.text_styles.insert(kind, FontId::proportional(size));
    }
    style.spacing.item_spacing = vec2(7.0, 5.0);
    style.spacing.button_padding = vec2(7.0, 3.0);
    style.spacing.interact_size.y = 21.0;
    style.interaction.selectable_labels = false;
    let visuals = &mut style.visuals;
    visuals.panel_fill = shade(0.06);
    visuals.window_fill = visuals.panel_fill;
    visuals.extreme_bg_color = role(Colour::Plot);
    visuals.weak_text_color = Some(role(Colour::Muted));
    visuals.warn_fg_color = role(Colour::Warning);
    visuals.error_fg_color = role(Colour::Danger);
    visuals.selection.bg_fill = role(Colour::Page).lerp_to_gamma(role(Colour::Accent), 0.42);
    visuals.selection.stroke.color = role(Colour::Ink);
    visuals.widgets.noninteractive.bg_stroke = Stroke::new(1.0, shade(0.22));
    visuals.widgets.noninteractive.fg_stroke.color = role(Colour::Ink);
    let widgets = &mut visuals.widgets;
    for (state, amount) in [
        (&mut widgets.inactive, 0.2),
        (&mut widgets.hovered, 0.32),
        (&mut widgets.active, 0.42),
        (&mut widgets.open, 0.26),
    ] {
        state.bg_fill = shade(amount + 0.04);
        state.weak_bg_fill = shade(amount);
        state.fg_stroke.color = role(Colour::Ink);
        state.corner_radius = 4.into();
    }
}

/// Makes the controls large enough for a finger.
#[cfg(any(test, target_family = "wasm"))]
pub fn suit_touch(ctx: &egui::Context) {
    ctx.all_styles_mut(|style| {
        style.spacing.interact_size.y = 30.0;
        style.spacing.button_padding = vec2(9.0, 5.0);
        style.spacing.icon_width = 18.0;
        style.interaction.interact_radius = 10.0;
    });
}
