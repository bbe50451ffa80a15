//! Letting the Tab key leave the page. egui's round of the controls has no end, so one is added.

use egui::{Id, LayerId};

/// Call it after every control is drawn. Returns whether Tab has just gone past the last control, or
/// Shift+Tab past the first. No control has the keyboard then.
pub fn ends_round(ctx: &egui::Context, was_on_a_control: bool) -> bool {
    let end = Id::unique("end of the controls");
    ctx.memory_mut(|memory| {
        // Otherwise Shift+Tab would start its round here.
        if was_on_a_control || memory.focused().is_some_and(|id| id != end) {
            memory.interested_in_focus(end, memory.top_modal_layer().unwrap_or(LayerId::background()));
        }
        let has_ended = memory.has_focus(end);
        memory.surrender_focus(end);
        has_ended
    })
}
