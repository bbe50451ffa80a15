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
use egui::{RawInput, Rect};

use super::App;
use crate::{
    error::{Error, Result},
    physics::simulation::Simulation,
    runs::ensemble,
    setup::{Setup, knobs::Knob},
    window::workspace::{DraftMessage, EnsembleMessage, Opening, PlaybackMessage, SPEEDS},
};

/// The screen's width and height, in pixels.
const SCREEN: [f32; 2] = [1920.0, 1080.0];
/// The share of frames that take no longer than the time reported.
const FRAME_SHARE: f64 = 0.99;
/// The slider moves through these wave numbers.
const LOWEST_K: f64 = 0.3;
const HIGHEST_K: f64 = 0.6;

/// What to time in the window.
pub struct Trial<'a> {
    /// Each plays in turns with a headless run of itself, and must not end meanwhile.
    pub playing: &'a [Setup],
    pub turn: Duration,
    pub turns: usize,
    /// This runs to its end after each move of a slider.
    pub slider: &'a [Setup; 2],
    pub moves: usize,
    /// An ensemble of this is run with each of `member_counts`. Quick members show its overhead best.
    pub member: &'a Setup,
    pub member_counts: [usize; 2],
}

/// Both are per second.
struct Rates {
    steps: f64,
    frames: f64,
}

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
        let app =
            App::on_threads(&ctx, Opening::of_setup(setup.clone()), Arc::new(move || _ = waker.send(())))?;
        let mut window = Self { ctx, app, seconds: Vec::new(), wakes };
        window.app.workspace.update(PlaybackMessage::Seek(0.0));
        window.settle()?;
        window.app.workspace.update(PlaybackMessage::SetSpeed(SPEEDS.len() - 1));
        Ok(window)
    }

    fn step(&self) -> usize {
        self.app.workspace.runs.first().map_or(0, |run| run.frame.step)
    }

    fn frame(&mut self) {
        let began = ThreadTime::now();
        let screen_rect = Some(Rect::from_min_size(Default::default(), SCREEN.into()));
        let input = RawInput { screen_rect, ..Default::default() };
        let mut output = self.ctx.run_ui(input, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        self.seconds.push(began.elapsed().as_secs_f64());
    }

    fn settle(&mut self) -> Result<()> {
        while self.app.workspace.playback.is_busy() {
            std::thread::sleep(Duration::from_millis(4));
            self.frame();
        }
        self.app.workspace.outbox.notice().cloned().transpose().map(drop)
    }

    /// From the first frame of one turn to its last.
    fn play(&mut self, turn: Duration) -> Result<Rates> {
        let began = Instant::now();
        let mut arrivals = Vec::new();
        self.app.workspace.update(PlaybackMessage::TogglePlay);
        while began.elapsed() < turn || arrivals.len() < 2 && self.app.workspace.playback.is_busy() {
            // Like the real window, it sleeps until the worker has something to show.
            let before = self.step();
            _ = self.wakes.recv_timeout(turn);
            self.app.workspace.poll();
            if self.step() != before {
                arrivals.push((began.elapsed().as_secs_f64(), self.step()));
                self.frame();
            }
        }
        self.app.workspace.update(PlaybackMessage::TogglePlay);
        self.settle()?;
        let [(start, first), .., (end, last)] = arrivals[..] else {
            return Err(Error::other("the run in the window stopped while it was timed"));
        };
        let rate = |count: usize| count as f64 / (end - start);
        Ok(Rates { steps: rate(last - first), frames: rate(arrivals.len() - 1) })
    }

    /// The seconds from setting the wave number until the new run is on show at its end.
    fn move_slider(&mut self, k: f64) -> Result<f64> {
        self.app.workspace.update(DraftMessage::FollowSliders(true));
        let began = Instant::now();
        let mut setup = self.app.workspace.draft.setup().clone();
        Knob::WaveNumber.set(&mut setup, k);
        let length = setup.length;
        self.app.workspace.update(DraftMessage::Edit(Box::new(setup)));
        self.settle()?;
        let seconds = began.elapsed().as_secs_f64();
        // An edit that changes nothing ends the quiet check, which would otherwise run beside the other window.
        self.app.workspace.update(DraftMessage::FollowSliders(false));
        self.app.workspace.update(DraftMessage::Edit(Box::new(self.app.workspace.draft.setup().clone())));
        match self.app.workspace.runs.first() {
            Some(run) if run.setup().length == length && run.time() == run.setup().scheme.end_time => {
                Ok(seconds)
            }
            _ => Err(Error::other("the run that follows the slider did not finish")),
        }
    }
}

fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

impl Trial<'_> {
    pub fn measure(&self, print: &dyn Fn(String) -> Result<()>) -> Result<()> {
        print(format!("\nThe window at {} × {}, software drawing aside", SCREEN[0], SCREEN[1]))?;
        for setup in self.playing {
            print(self.against_headless(setup)?)?;
        }
        print(self.slider_latency()?)?;
        for count in self.member_counts {
            print(self.ensemble(count)?)?;
        }
        Ok(())
    }

    fn ensemble(&self, count: usize) -> Result<String> {
        const FRAME_PERIOD: Duration = Duration::from_millis(33);
        let began = Instant::now();
        ensemble::run(self.member, &Vec::from_iter(1..=count), &|_| Ok(()), &|member| member.map(drop))?;
        let headless = began.elapsed();

        let mut window = Screenless::new(self.member)?;
        window.seconds.clear();
        let began = Instant::now();
        window.app.workspace.update(EnsembleMessage::StartEnsemble(count));
        while !window.app.workspace.jobs.is_empty() {
            std::thread::sleep(FRAME_PERIOD);
            window.frame();
        }
        let ratio = began.elapsed().div_duration_f64(headless);
        window.settle()?;
        let ensemble = &window.app.workspace.ensemble;
        let statistics = ensemble.statistics().ok_or_else(|| Error::other("the ensemble did not run"))?;
        Ok(format!(
            "  {} members, {}, to t = {}: {ratio:.2}x the headless time, {:.1} MiB; GUI thread {:.1} ms in the median frame",
            statistics.members.len(),
            self.member.numerics_label(),
            self.member.scheme.end_time,
            ensemble.bytes() as f64 / f64::from(1 << 20),
            1e3 * quantile(&mut window.seconds, 0.5)
        ))
    }

    fn against_headless(&self, setup: &Setup) -> Result<String> {
        let mut window = Screenless::new(setup)?;
        let mut headless = Simulation::new(setup)?;
        let mut ratios = Vec::new();
        let mut frame_rates = Vec::new();
        window.seconds.clear();
        for _ in 0..self.turns {
            let began = Instant::now();
            let mut steps = 0.0;
            while steps == 0.0 || began.elapsed() < self.turn {
                headless.step()?;
                steps += 1.0;
            }
            let headless_rate = steps / began.elapsed().as_secs_f64();
            if headless.is_finished() {
                return Err(Error::other("the headless run ended while it was timed"));
            }
            let rates = window.play(self.turn)?;
            ratios.push(rates.steps / headless_rate);
            frame_rates.push(rates.frames);
        }
        Ok(format!(
            "  {}: solver at {:.0}% of headless, {:.0} frames a second; GUI thread within {:.1} ms in {:.0}% of frames",
            setup.numerics_label(),
            100.0 * quantile(&mut ratios, 0.5),
            quantile(&mut frame_rates, 0.5),
            1e3 * quantile(&mut window.seconds, FRAME_SHARE),
            100.0 * FRAME_SHARE
        ))
    }

    /// The two setups take each move in turn.
    fn slider_latency(&self) -> Result<String> {
        let mut windows = [Screenless::new(&self.slider[0])?, Screenless::new(&self.slider[1])?];
        let mut seconds = [Vec::new(), Vec::new()];
        for notch in 0..self.moves {
            let k = LOWEST_K + (HIGHEST_K - LOWEST_K) * notch as f64 / self.moves as f64;
            for (window, seconds) in windows.iter_mut().zip(&mut seconds) {
                seconds.push(window.move_slider(k)?);
            }
        }
        let mut lines = vec![format!("  From a slider to the finished curve, over {} moves", self.moves)];
        let mut medians = Vec::new();
        for (setup, seconds) in self.slider.iter().zip(&mut seconds) {
            seconds.sort_by(f64::total_cmp);
            let median = 1e3 * seconds[self.moves / 2];
            let slowest = 1e3 * seconds[self.moves - 1];
            let label = format!("{}, to t = {}", setup.numerics_label(), setup.scheme.end_time);
            lines.push(format!("    {label}: median {median:.1} ms, slowest {slowest:.1} ms"));
            medians.push(median);
        }
        lines.push(format!("    The first median over the second: {:.2}", medians[0] / medians[1]));
        Ok(lines.join("\n"))
    }
}
