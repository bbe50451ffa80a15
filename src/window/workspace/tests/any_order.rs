//! Random sequences of commands, with the worker running meanwhile.

use proptest::prelude::*;

use super::*;
use crate::window::worker::RunId;

/// How many kinds of message [`act`] chooses between.
const COMMANDS: usize = 20;

/// One of the things that a user can do. `amount`, from 0 to 1, sets how much.
fn act(workspace: &mut Workspace, choice: usize, amount: f64) {
    let panels = Panel::all(workspace.draft.setup());
    match choice {
        0 => workspace.update(Restart),
        1 | 2 => workspace.update(TogglePlay),
        3 => workspace.update(Step(if amount < 0.5 { -1 } else { 2 })),
        4 => workspace.update(Seek(8.0 * amount - 1.0)),
        5 => workspace.update(SetSpeed((7.0 * amount) as usize)),
        6 => workspace.update(SetLoop((amount > 0.3).then_some([1.0, 8.0 * amount]))),
        7 => workspace.update(Pin),
        8 => workspace.update(Unpin(workspace.runs.last().map_or(RunId(0), |run| run.id))),
        9 => workspace.update(workspace.turn(Knob::Cfl, 0.5 * amount - 0.05)),
        10 => workspace.update(Edit(small("scheme.method=explicit scheme.cfl=0.4 species.ions=").into())),
        11 => workspace.update(FollowSliders(amount < 0.5)),
        12 => workspace.update(DropTracer { species: usize::from(amount < 0.5), x: amount, v: 1.0 }),
        13 => workspace.update(SetBudget((100.0 * amount) as usize)),
        14 => workspace.update(Recover),
        15 => workspace.update(workspace.look(|view| View { panels, pixels: [(1, [8, 8])].into(), ..view })),
        16 => workspace.update(Touch(Action::Reverse, None)),
        17 => workspace.update(Undo),
        18 => workspace.update(Redo),
        _ => workspace.update(Open(Opening::of_setup(preset("landau-strong-25", SMALL)))),
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_order_of_commands_leaves_the_workspace_and_worker_sound(commands in prop::collection::vec((0..COMMANDS, 0.0..1.0f64, 0..4u64), 1..40)) {
        let mut workspace = Workspace::on_threads(preset("landau-weak", SMALL));
        for (choice, amount, pause) in commands {
            act(&mut workspace, choice, amount);
            std::thread::sleep(Duration::from_millis(pause));
            workspace.poll();
            workspace.sheet();
        }
        send!(workspace, Seek(5.0));
        workspace.wait_until(|workspace| workspace.is_idle() && !workspace.runs.is_empty());
        workspace.assert_sound();
        let notice = format!("{:?}", workspace.outbox.notice());
        prop_assert!(workspace.runs.len() <= 6 && !notice.contains("internal fault"));
    }
}
