//! Random sequences of commands, with the worker running meanwhile.

use proptest::prelude::*;

use super::*;

/// How many kinds of message [`command`] chooses between.
const COMMANDS: usize = 20;

/// One of the things that a user can do. `amount`, from 0 to 1, sets how much.
fn command(workspace: &Workspace, choice: usize, amount: f64) -> Message {
    match choice {
        0 => Message::Restart,
        1 | 2 => Message::TogglePlay,
        3 => Message::Step(if amount < 0.5 { -1 } else { 2 }),
        4 => Message::Seek(8.0 * amount - 1.0),
        5 => Message::SetSpeed((7.0 * amount) as usize),
        6 => Message::SetLoop((amount > 0.3).then_some([1.0, 8.0 * amount])),
        7 => Message::Pin,
        8 => Message::Unpin(workspace.statuses.last().map_or(RunId(0), |status| status.id)),
        9 => workspace.turn(Knob::Cfl, 0.5 * amount - 0.05),
        10 => Message::Edit(Box::new(preset(
            "landau-weak",
            &format!("{SMALL} scheme.method=explicit scheme.cfl=0.4 species.ions="),
        ))),
        11 => Message::FollowSliders(amount < 0.5),
        12 => Message::DropTracer { species: usize::from(amount < 0.5), x: amount, v: 1.0 },
        13 => Message::SetBudget((100.0 * amount) as usize),
        14 => Message::Recover,
        15 => Message::Look(Box::new(View {
            panels: Panel::all(&workspace.draft),
            pixels: [(1, [8, 8])].into(),
            ..workspace.view.clone()
        })),
        16 => Message::Touch(crate::setup::Action::Reverse, None),
        17 => Message::Undo,
        18 => Message::Redo,
        _ => Message::Open(Opening::of_setup(preset("landau-strong-25", SMALL))),
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_order_of_commands_leaves_the_workspace_and_worker_sound(commands in prop::collection::vec((0..COMMANDS, 0.0..1.0f64, 0..4u64), 1..40)) {
        let mut workspace = Workspace::on_threads(preset("landau-weak", SMALL));
        for (choice, amount, pause) in commands {
            workspace.update(command(&workspace, choice, amount));
            std::thread::sleep(Duration::from_millis(pause));
            workspace.poll();
            workspace.scene(&workspace.view).sheet();
        }
        workspace.send([Message::Seek(5.0)]);
        workspace.wait_until(|workspace| workspace.is_idle() && !workspace.runs.is_empty());
        workspace.assert_sound();
        let notice = format!("{:?}", workspace.notice);
        prop_assert!(workspace.runs.len() <= 6 && !notice.contains("internal fault"));
    }
}
