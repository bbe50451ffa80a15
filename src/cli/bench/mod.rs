//! `vlasoscope bench`. Most figures are ratios of things timed in turns, so a busy or slow machine
//! moves both sides alike. Every label is printed from the setup that was timed.
//! `docs/performance.md` gives the method.

pub mod memory;
mod timing;
mod workloads;

use std::time::Instant;

use timing::{Pass, Stepping, Stretch, pool};
use workloads::Workloads;

use crate::{
    error::Result,
    numerics::{execution::Execution, simd::InstructionSet},
    physics::simulation::{Simulation, execution_for},
    runs::{ensemble, reference},
    setup::{Choice, Method, Setup},
};

type Print<'a> = &'a dyn Fn(String) -> Result<()>;

/// By this time, tails that decay into subnormal numbers would have slowed the steps.
const LATE: f64 = 45.0;
/// Of Scheme-1, which is a two-stage Runge-Kutta method.
const RIGHT_HAND_SIDES: f64 = 2.0;

/// A part of the benchmark.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// A step against a pass over memory, for each instruction set
    Steps,
    /// Many threads against one
    Threads,
    /// A late step against an early one, and the time to a given accuracy
    Runs,
    /// A step and the memory with collisions, against those without
    Collisions,
    /// The peak memory of `run`
    Memory,
    /// The cost of the window, if this build has one
    Window,
    /// A mesh that no cache holds; only if named, or with --full
    Large,
    /// An ensemble of classroom runs; only if named, or with --full
    Ensemble,
}

impl Part {
    pub fn usual(full: bool) -> Vec<Self> {
        let all = <Self as clap::ValueEnum>::value_variants().iter().copied();
        all.filter(|part| full || !matches!(part, Self::Large | Self::Ensemble)).collect()
    }
}

/// Whether `bench` and `reproduce` should only show that they work, as the tests ask them to.
pub fn wants_tiny_meshes() -> bool {
    std::env::var_os("VLASOSCOPE_TINY_MESHES").is_some_and(|value| value == "1")
}

pub fn run(parts: &[Part], print: Print) -> Result<()> {
    let loads = if wants_tiny_meshes() { Workloads::tiny()? } else { Workloads::standard()? };
    let threads = rayon::current_num_threads();
    print(format!("Instruction set: {}. Threads: {threads}.", InstructionSet::best().name()))?;
    for (name, setup) in [("W1", &loads.w1[0]), ("W2", &loads.w2[0])] {
        print(format!(
            "{name} has {} cells of degree {}, and {} species.",
            setup.mesh_label(),
            setup.scheme.degree,
            setup.species.len()
        ))?;
    }
    for part in parts {
        match part {
            Part::Steps => passes(&loads, print)?,
            Part::Threads => scaling(&loads, threads, print)?,
            Part::Runs => {
                ageing(&loads, print)?;
                to_accuracy(&loads, print)?;
            }
            Part::Collisions => collisions(&loads, print)?,
            Part::Memory => peak_memory(&loads, print)?,
            Part::Window => window(&loads, print)?,
            Part::Large => large_mesh(&loads, print)?,
            Part::Ensemble => members(&loads, threads, print)?,
        }
    }
    Ok(())
}

/// The method and the mesh, as two columns of a table.
fn columns(setup: &Setup) -> String {
    format!("{:<17}{:<15}", setup.scheme.method.key(), setup.mesh_label())
}

fn passes(loads: &Workloads, print: Print) -> Result<()> {
    print("\nA whole step on one thread. A pass multiplies an array of the state's size in place.".into())?;
    print(format!(
        "  {:<10}{:<17}{:<15}{:>10}{:>14}{:>14}{:>9}",
        "set", "method", "mesh", "ns/cell", "ns/cell/RHS", "pass ns/cell", "passes"
    ))?;
    for instructions in InstructionSet::available() {
        for setup in loads.w1.iter().chain(&loads.w2) {
            let execution = Execution { instructions, threaded: false };
            let mut stepping = Stepping::new(setup, execution)?;
            let mut pass = Pass::new(setup, execution);
            let seconds = loads.stopwatch.in_turns([&mut || stepping.step(), &mut || pass.run()])?;
            let [step, pass] = seconds.map(|seconds| 1e9 * seconds / setup.phase_cells() as f64);
            let per_side = if setup.scheme.method == Method::Explicit {
                format!("{:.2}", step / RIGHT_HAND_SIDES)
            } else {
                String::new()
            };
            print(format!(
                "  {:<10}{}{step:>10.2}{per_side:>14}{pass:>14.2}{:>9.2}",
                instructions.name(),
                columns(setup),
                step / pass
            ))?;
        }
    }
    Ok(())
}

fn scaling(loads: &Workloads, threads: usize, print: Print) -> Result<()> {
    let one = pool(1)?;
    let many = pool(threads.max(2))?;
    let threads = many.current_num_threads();
    print(format!(
        "\nSpeed on {threads} threads over speed on one; the same for a pass; and the first over the second"
    ))?;
    for setup in loads.small.iter().chain(&loads.w1).chain(&loads.w2) {
        let execution = execution_for(setup);
        let mut alone = Stepping::new(setup, execution)?;
        let mut shared = Stepping::new(setup, execution)?;
        let mut pass_alone = Pass::new(setup, execution);
        let mut pass_shared = Pass::new(setup, execution);
        let count = (loads.cells_per_call / setup.phase_cells()).max(2);
        let passes = |pass: &mut Pass| (0..count).try_for_each(|_| pass.run());
        let seconds = loads.stopwatch.in_turns([
            &mut || one.install(|| alone.steps(count)),
            &mut || many.install(|| shared.steps(count)),
            &mut || one.install(|| passes(&mut pass_alone)),
            &mut || many.install(|| passes(&mut pass_shared)),
        ])?;
        let gain = seconds[0] / seconds[1];
        let pass_gain = seconds[2] / seconds[3];
        let remark = if execution.threaded {
            format!("{pass_gain:>7.2}x{:>7.2}", gain / pass_gain)
        } else {
            ", as it stays on one thread".into()
        };
        print(format!("  {}{gain:>6.2}x{remark}", columns(setup)))?;
    }
    Ok(())
}

fn ageing(loads: &Workloads, print: Print) -> Result<()> {
    print("\nThe cost of late steps over early ones, with far tails, on one thread".into())?;
    for setup in &loads.far_tails {
        let mut early = Stretch::new(setup, 0.0)?;
        let mut late = Stretch::new(setup, LATE)?;
        let [early_cost, late_cost] = loads.stopwatch.in_turns([&mut || early.run(), &mut || late.run()])?;
        let stretches = format!("{} over {}", late.label(), early.label());
        print(format!("  {}{stretches}: {:.2}x", columns(setup), late_cost / early_cost))?;
    }
    Ok(())
}

fn to_accuracy(loads: &Workloads, print: Print) -> Result<()> {
    let setup = &loads.to_accuracy;
    let solve = || Simulation::start(setup.clone().into(), Execution::serial())?.finish(&|_| Ok(()));
    let history = solve()?;
    let error =
        reference::field_error_at_steps(history.rows(), &reference::column(reference::LANDAU_1836, 1));
    let [seconds] = loads.stopwatch.in_turns([&mut || solve().map(drop)])?;
    print(format!("\nA whole run on one thread: {}", setup.title))?;
    print(format!(
        "  {}, degree {}, to t = {} with error {error:.1e}: {seconds:.3} s",
        setup.numerics_label(),
        setup.scheme.degree,
        history.end()
    ))
}

fn collisions(loads: &Workloads, print: Print) -> Result<()> {
    let changes = ["species.0.collisions.frequency=0.01", "species.1.collisions.frequency=0.01"];
    print("\nA step with Dougherty collisions on both species, and their entropy, over one without, on one thread".into())?;
    for setup in loads.w1.iter().chain(&loads.w2) {
        let mut without = Stepping::new(setup, Execution::serial())?;
        let mut with = Stepping::new(&setup.with(&changes)?, Execution::serial())?;
        let [free, colliding] = loads.stopwatch.in_turns([&mut || without.step(), &mut || with.step()])?;
        let added = 1e9 * (colliding - free) / setup.phase_cells() as f64;
        print(format!("  {}{:>6.2}x, or {added:.1} ns/cell more", columns(setup), colliding / free))?;
    }
    print("Peak memory of `run`, without them and with them".into())?;
    for setup in &loads.w2 {
        let without = memory::of_run(setup)?;
        print(format!("  {}{without}; {}", columns(setup), memory::of_run(&setup.with(&changes)?)?))?;
    }
    Ok(())
}

fn peak_memory(loads: &Workloads, print: Print) -> Result<()> {
    print("\nPeak memory of `run`".into())?;
    for setup in &loads.w2 {
        print(format!("  {}{}", columns(setup), memory::of_run(setup)?))?;
    }
    Ok(())
}

#[cfg(feature = "gui")]
fn window(loads: &Workloads, print: Print) -> Result<()> {
    let trial = crate::window::app::Trial {
        playing: &loads.window,
        turn: loads.window_turn,
        turns: loads.stopwatch.rounds,
        slider: &loads.slider,
        moves: loads.slider_moves,
        member: &loads.quick_member,
        member_counts: loads.window_members,
    };
    trial.measure(print)
}

#[cfg(not(feature = "gui"))]
fn window(_: &Workloads, print: Print) -> Result<()> {
    print("\nThis build has no window to measure.".into())
}

fn large_mesh(loads: &Workloads, print: Print) -> Result<()> {
    print("\nCost per cell on a large mesh over that on W2, on one thread".into())?;
    for (usual, large) in loads.w2.iter().zip(&loads.large) {
        let mut usual_run = Stepping::new(usual, Execution::serial())?;
        let mut large_run = Stepping::new(large, Execution::serial())?;
        let [usual_step, large_step] =
            loads.stopwatch.in_turns([&mut || usual_run.step(), &mut || large_run.step()])?;
        let cells = large.phase_cells() as f64 / usual.phase_cells() as f64;
        let cost = large_step / usual_step / cells;
        print(format!("  {}{cells:.1} times the cells: {cost:.2}x", columns(large)))?;
    }
    Ok(())
}

fn members(loads: &Workloads, threads: usize, print: Print) -> Result<()> {
    let setup = &loads.ensemble;
    let numbers = Vec::from_iter(1..=loads.members);
    let began = Instant::now();
    ensemble::run(setup, &numbers, &|_| Ok(()), &|member| member.map(drop))?;
    let seconds = began.elapsed().as_secs_f64();
    print(format!("\nAn ensemble on {} threads: {}", threads.min(numbers.len()), setup.title))?;
    print(format!(
        "  {} members, {}, to t = {}: {seconds:.1} s",
        numbers.len(),
        setup.numerics_label(),
        setup.scheme.end_time
    ))
}
