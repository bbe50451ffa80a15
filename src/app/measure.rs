//! The benchmark's rows about the window. The real app and worker run with no screen, so that
//! software drawing does not count.

use std::time::{Duration, Instant};

use egui::{RawInput, Rect, vec2};

use super::App;
use crate::{
    error::{Error, Result},
    setup::Setup,
    simulation::Simulation,
    workspace::{Message, Opening, SPEEDS, knobs::Knob},
};

const TURN: Duration = Duration::from_secs(2);
const TURNS: usize = 5;
const FRAME_PERIOD: Duration = Duration::from_micros(33_333);

struct Screenless {
    ctx: egui::Context,
    app: App,
    /// Of each frame's own work.
    seconds: Vec<f64>,
    /// The frames that showed a new picture.
    pictures: usize,
}

impl Screenless {
    fn new(setup: &Setup) -> Result<Self> {
        let ctx = egui::Context::default();
        let app = App::new(&ctx, Opening::of_setup(setup.clone()))?;
        let mut window = Self { ctx, app, seconds: Vec::new(), pictures: 0 };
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
        let (began, step) = (Instant::now(), self.step());
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Default::default(), vec2(1920.0, 1080.0))),
            ..Default::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        self.seconds.push(began.elapsed().as_secs_f64());
        self.pictures += usize::from(self.step() != step);
    }

    fn settle(&mut self) -> Result<()> {
        while self.app.workspace.playback.is_busy {
            std::thread::sleep(Duration::from_millis(4));
            self.frame();
        }
        self.app.workspace.notice.take().transpose().map(drop)
    }

    /// Steps per second over one turn.
    fn play(&mut self) -> Result<f64> {
        let (began, step) = (Instant::now(), self.step());
        self.send(Message::TogglePlay);
        while began.elapsed() < TURN {
            // Like the real window, it draws when the worker has sent a frame.
            let before = self.step();
            std::thread::sleep(FRAME_PERIOD / 8);
            self.app.workspace.poll();
            if self.step() != before {
                self.pictures += 1;
                self.frame();
            }
        }
        self.send(Message::TogglePlay);
        self.settle()?;
        Ok((self.step() - step) as f64 / began.elapsed().as_secs_f64())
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
        (window.seconds, window.pictures) = Default::default();
        for _ in 0..TURNS {
            let (began, step) = (Instant::now(), headless.state().step);
            while began.elapsed() < TURN {
                headless.step()?;
            }
            let rate = (headless.state().step - step) as f64 / began.elapsed().as_secs_f64();
            ratios.push(window.play()? / rate);
        }
        let (frames, work) = (
            window.pictures as f64 / (TURNS as f64 * TURN.as_secs_f64()),
            1e3 * quantile(&mut window.seconds, 0.99),
        );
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
