//! The benchmark's rows about the window. The real app and worker run with no screen, so that
//! software drawing does not count.

use std::{
    sync::{
        Arc,
        mpsc::{self, Receiver},
    },
    time::{Duration, Instant},
};

use cpu_time::ThreadTime;
use egui::{RawInput, Rect, vec2};

use super::App;
use crate::{
    error::{Error, Result},
    setup::Setup,
    simulation::Simulation,
    workspace::{Message, Opening, SPEEDS, knobs::Knob},
};

const TURN: Duration = Duration::from_secs(1);
const TURNS: usize = 15;

struct Screenless {
    ctx: egui::Context,
    app: App,
    /// Of processor time in each frame, which leaves out waiting for a core.
    seconds: Vec<f64>,
    wakes: Receiver<()>,
}

impl Screenless {
    fn new(setup: &Setup) -> Result<Self> {
        let ctx = egui::Context::default();
        let (waker, wakes) = mpsc::channel();
        let app = App::waking(&ctx, Opening::of_setup(setup.clone()), Arc::new(move || _ = waker.send(())))?;
        let mut window = Self { ctx, app, seconds: Vec::new(), wakes };
        window.send(Message::Seek(0.0));
        window.settle()?;
        window.send(Message::SetSpeed(SPEEDS.len() - 1));
        Ok(window)
    }

    fn send(&mut self, message: Message) {
        self.app.workspace.update(message);
    }

    fn step(&self) -> usize {
        self.app.workspace.runs.first().map_or(0, |run| run.frame.step)
    }

    fn frame(&mut self) {
        let began = ThreadTime::now();
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Default::default(), vec2(1920.0, 1080.0))),
            ..Default::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        self.seconds.push(began.elapsed().as_secs_f64());
    }

    fn settle(&mut self) -> Result<()> {
        while self.app.workspace.playback.is_busy {
            std::thread::sleep(Duration::from_millis(4));
            self.frame();
        }
        self.app.workspace.notice.take().transpose().map(drop)
    }

    /// Steps and frames per second, from the first frame of one turn to its last.
    fn play(&mut self) -> Result<[f64; 2]> {
        let (began, mut arrivals) = (Instant::now(), Vec::new());
        self.send(Message::TogglePlay);
        while began.elapsed() < TURN || arrivals.len() < 2 && self.app.workspace.playback.is_busy {
            // Like the real window, it sleeps until the worker has something to show.
            let before = self.step();
            _ = self.wakes.recv_timeout(TURN);
            self.app.workspace.poll();
            if self.step() != before {
                arrivals.push((began.elapsed().as_secs_f64(), self.step()));
                self.frame();
            }
        }
        self.send(Message::TogglePlay);
        self.settle()?;
        let [(start, first), .., (end, last)] = arrivals[..] else {
            return Err(Error::other("the run in the window stopped while it was timed"));
        };
        Ok([last - first, arrivals.len() - 1].map(|count| count as f64 / (end - start)))
    }
}

fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

pub fn measure(print: &dyn Fn(String) -> Result<()>) -> Result<()> {
    print("\nThe window at 1920 x 1080, software drawing aside".into())?;
    for method in ["implicit", "explicit"] {
        // A short step, so that the run cannot end while it is timed.
        let setup = Setup::preset_with(
            "ion-acoustic-s1",
            &[format!("scheme.method={method}"), "scheme.cfl=0.13".into()],
        )?;
        let setup =
            if method == "implicit" { setup.with(&["scheme.cfl=5", "scheme.end_time=5000"])? } else { setup };
        let (mut window, mut headless, mut ratios) =
            (Screenless::new(&setup)?, Simulation::new(&setup)?, Vec::new());
        let mut frame_rates = Vec::new();
        window.seconds.clear();
        for _ in 0..TURNS {
            let (began, step) = (Instant::now(), headless.state().step);
            while began.elapsed() < TURN {
                headless.step()?;
            }
            let rate = (headless.state().step - step) as f64 / began.elapsed().as_secs_f64();
            let [steps, frames] = window.play()?;
            ratios.push(steps / rate);
            frame_rates.push(frames);
        }
        let (frames, work) = (quantile(&mut frame_rates, 0.5), 1e3 * quantile(&mut window.seconds, 0.99));
        let share = 100.0 * quantile(&mut ratios, 0.5);
        print(format!(
            "  W2 {method}: solver at {share:.0}% of headless, {frames:.0} frames a second; GUI thread {work:.1} ms at the 99th percentile"
        ))?;
    }
    print(format!(
        "  From a slider to the finished curve, 40 x 80, implicit, t = 50: {:.0} ms at most",
        1e3 * slider_latency()?
    ))
}

fn slider_latency() -> Result<f64> {
    let small = ["scheme.cfl=5", "species.electrons.cells=80", "species.ions.cells=80"];
    let (mut window, mut slowest) = (Screenless::new(&Setup::preset_with("landau-weak", &small)?)?, 0.0f64);
    window.send(Message::FollowSliders(true));
    for notch in 0..20 {
        let (began, mut setup) = (Instant::now(), window.app.workspace.draft.clone());
        Knob::WaveNumber.set(&mut setup, 0.3 + 0.015 * f64::from(notch));
        window.send(Message::Edit(Box::new(setup)));
        window.settle()?;
        slowest = slowest.max(began.elapsed().as_secs_f64());
    }
    let is_finished =
        window.app.workspace.runs.first().is_some_and(|run| run.time() == run.setup().scheme.end_time);
    if is_finished {
        Ok(slowest)
    } else {
        Err(Error::other("the run that follows the slider did not finish"))
    }
}
