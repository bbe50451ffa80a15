//! `vlasoscope bench`. Each figure is a ratio of things timed in turns, so a busy or slow machine
//! moves both sides alike. `docs/performance.md` gives the method.

mod memory;
mod timing;

use std::time::Instant;

use timing::{Pass, Stepping, in_turns, pool};

use crate::{
    ensemble, error::Result, numerics::simd::InstructionSet, reference, setup::Setup, simulation::Simulation,
    solver::Execution,
};

type Print<'a> = &'a dyn Fn(String) -> Result<()>;

const METHODS: [&str; 2] = ["implicit", "explicit"];
const W1: (&str, &str, &str) = ("W1", "landau-strong-1836", "");
const W2: (&str, &str, &str) = ("W2", "ion-acoustic-s1", "");
const SMALL: (&str, &str, &str) =
    ("40 x 80", "landau-strong-1836", "domain.cells=40 species.electrons.cells=80 species.ions.cells=80");
const TEN_TIMES: (&str, &str, &str) =
    ("10 x W2", "ion-acoustic-s1", "domain.cells=1580 species.electrons.cells=2816 species.ions.cells=2816");
/// A cheap way to follow W1's plasma to an error of 5e-4. Its steps land on the reference's times.
const TO_ACCURACY: &str = "scheme.dt=0.2 scheme.degree=3 domain.cells=32 species.electrons.cells=256 \
                           species.electrons.v_max=6 species.ions.cells=8 species.ions.v_max=0.1";

fn workload((_, preset, overrides): (&str, &str, &str), method: &str) -> Result<Setup> {
    let method = format!("scheme.method={method}");
    Setup::preset_with(
        preset,
        &[method.as_str()].into_iter().chain(overrides.split_whitespace()).collect::<Vec<_>>(),
    )
}

/// A part of the benchmark.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// A step against a pass over memory, for each instruction set
    Steps,
    /// Many threads against one
    Threads,
    /// A late step against an early one, and the time to a given accuracy
    Runs,
    /// The peak memory of `run`
    Memory,
    /// The cost of the window, if this build has one
    Window,
    /// Ten times the cells; only if named, or with --full
    Large,
    /// 100 classroom members; only if named, or with --full
    Ensemble,
}

impl Part {
    pub fn usual(full: bool) -> Vec<Self> {
        let all = <Self as clap::ValueEnum>::value_variants().iter().copied();
        all.filter(|part| full || !matches!(part, Self::Large | Self::Ensemble)).collect()
    }
}

pub fn run(parts: &[Part], print: Print) -> Result<()> {
    let (set, threads) = (InstructionSet::best().name(), rayon::current_num_threads());
    print(format!(
        "Instruction set: {set}. Threads: {threads}. W1 is 100 x 200 cells and W2 500 x 890, each with two species."
    ))?;
    parts.iter().try_for_each(|part| match part {
        Part::Steps => passes(print),
        Part::Threads => scaling(threads, print),
        Part::Runs => print("\nWhole runs on one thread".into())
            .and_then(|()| ageing(print))
            .and_then(|()| to_accuracy(print)),
        Part::Memory => peak_memory(print),
        #[cfg(feature = "gui")]
        Part::Window => crate::app::measure(print),
        #[cfg(not(feature = "gui"))]
        Part::Window => print("\nThis build has no window to measure.".into()),
        Part::Large => ten_times(print),
        Part::Ensemble => members(threads, print),
    })
}

fn peak_memory(print: Print) -> Result<()> {
    print("\nPeak memory of `run`, W2".into())?;
    METHODS
        .into_iter()
        .try_for_each(|method| print(format!("  {method}: {}", memory::of_run(&workload(W2, method)?)?)))
}

fn members(threads: usize, print: Print) -> Result<()> {
    let (began, numbers) = (Instant::now(), Vec::from_iter(1..=100));
    ensemble::run(&Setup::preset("ion-acoustic")?, &numbers, &|_| Ok(()), &|member| member.map(drop))?;
    print(format!(
        "\n100 classroom ion-acoustic members to t = 350 on {threads} threads: {:.1} s",
        began.elapsed().as_secs_f64()
    ))
}

fn passes(print: Print) -> Result<()> {
    print("\nA whole step on one thread. A pass multiplies an array of the state's size in place.".into())?;
    print(format!(
        "  {:<10}{:<10}{:<5}{:>10}{:>14}{:>14}{:>9}",
        "set", "method", "mesh", "ns/cell", "ns/cell/RHS", "pass ns/cell", "passes"
    ))?;
    for instructions in InstructionSet::available() {
        for (method, load) in METHODS.into_iter().flat_map(|method| [(method, W1), (method, W2)]) {
            let setup = workload(load, method)?;
            let execution = Execution { instructions, threaded: false };
            let mut stepping = Stepping::new(&setup, execution)?;
            let mut pass = Pass::new(&setup, execution);
            let [step, pass] = in_turns([&mut || stepping.step(), &mut || pass.run()])?
                .map(|seconds| 1e9 * seconds / setup.phase_cells() as f64);
            let per_side =
                if setup.scheme.is_explicit() { format!("{:.2}", step / 2.0) } else { String::new() };
            print(format!(
                "  {:<10}{method:<10}{:<5}{step:>10.2}{per_side:>14}{pass:>14.2}{:>9.2}",
                instructions.name(),
                load.0,
                step / pass
            ))?;
        }
    }
    Ok(())
}

fn scaling(threads: usize, print: Print) -> Result<()> {
    let threads = threads.max(2);
    print(format!("\nSpeed on {threads} threads over speed on one"))?;
    let (one, many) = (pool(1)?, pool(threads)?);
    for (method, load) in METHODS.into_iter().flat_map(|method| [(method, SMALL), (method, W1), (method, W2)])
    {
        let setup = workload(load, method)?;
        let start = || Stepping::new(&setup, Execution::for_cells(setup.phase_cells()));
        let (mut alone, mut shared) = (start()?, start()?);
        // Enough steps that entering the pool, which a real run does once, does not count.
        let steps = (2_000_000 / setup.phase_cells()).max(2);
        let [alone, shared] = in_turns([&mut || one.install(|| alone.steps(steps)), &mut || {
            many.install(|| shared.steps(steps))
        }])?;
        print(format!("  {method:<10}{:<9}{:>6.2}x", load.0, alone / shared))?;
    }
    let setup = workload(W2, "implicit")?;
    let [mut alone, mut shared] =
        [(); 2].map(|()| Pass::new(&setup, Execution::for_cells(setup.phase_cells())));
    let [alone, shared] =
        in_turns([&mut || one.install(|| alone.run()), &mut || many.install(|| shared.run())])?;
    print(format!("  {:<10}{:<9}{:>6.2}x, which is what the memory allows", "a pass", W2.0, alone / shared))
}

/// Tails that had decayed into subnormal numbers would show here.
fn ageing(print: Print) -> Result<()> {
    for method in METHODS {
        let setup = workload(W1, method)?.with(&[
            "species.electrons.v_max=40",
            "species.ions.v_max=1",
            "domain.cells=20",
        ])?;
        let (mut early, mut late) =
            (Stepping::new(&setup, Execution::serial())?, Stepping::new(&setup, Execution::serial())?);
        late.start_at(45.0)?;
        let [early, late] = in_turns([&mut || early.step(), &mut || late.step()])?;
        print(format!(
            "  {method}: a step at t = 45 over one at t = 0, with far tails: {:.2}x",
            late / early
        ))?;
    }
    Ok(())
}

fn to_accuracy(print: Print) -> Result<()> {
    let setup = workload((W1.0, W1.1, TO_ACCURACY), "implicit4")?;
    let solve = || Simulation::start(setup.clone().into(), Execution::serial())?.finish(&|_| Ok(()));
    let error = reference::field_error(solve()?.rows(), &reference::column(reference::LANDAU_1836, 1));
    let [seconds] = in_turns([&mut || solve().map(drop)])?;
    print(format!("  W1's plasma to t = 50 with error {error:.1e}: {seconds:.3} s"))
}

fn ten_times(print: Print) -> Result<()> {
    print("\nCost per cell at ten times W2's cells over W2's, on one thread".into())?;
    for method in METHODS {
        let (usual, large) = (workload(W2, method)?, workload(TEN_TIMES, method)?);
        let (mut small_run, mut large_run) =
            (Stepping::new(&usual, Execution::serial())?, Stepping::new(&large, Execution::serial())?);
        let [small_step, large_step] = in_turns([&mut || small_run.step(), &mut || large_run.step()])?;
        let ratio = (large_step / large.phase_cells() as f64) / (small_step / usual.phase_cells() as f64);
        print(format!("  {method}: {ratio:.2}x"))?;
    }
    Ok(())
}
