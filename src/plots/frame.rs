//! One moment of a run, reduced to what the panels draw. It is small, however large the mesh.

use std::sync::Arc;

use super::{
    Need, View,
    axis_keys::{self, DENSITY, FIELD},
};
use crate::{
    numerics::{extent, max_abs, midpoints},
    physics::{
        diagnostics::{
            fourier::SpectrumProbe,
            record::Record,
            sampling::{Marginals, Profile, Velocities, sample},
            tracers::Tracer,
        },
        solver::Plasma,
        theory::Prediction,
    },
    plots::figure::{AxisKey, ColourMap, Picture},
    runs::timeline::Timeline,
    setup::{MAX_SPECIES, Shown},
};

/// A curve that is zero everywhere counts as this large, so that its axis has a range.
pub const SMALLEST_PEAK: f64 = 1e-12;
const CURVE_POINTS: usize = 600;
const MOST_SPECTRUM_MODES: usize = 1024;
/// The decades below the peak that log f and the ω-k diagram show.
const LOG_DEPTH: f64 = 8.0;
const WAVE_DEPTH: f64 = 4.0;
/// δf below this share of f is round-off, which should not be magnified into a picture.
const FAINTEST_PERTURBATION: f64 = 1e-9;

pub struct Frame {
    pub step: usize,
    pub record: Record,
    /// The largest |E|, which shortens a step that the CFL number sets.
    pub max_field: f64,
    pub field: Vec<[f64; 2]>,
    /// log₁₀|Eₙ| from n = 1.
    pub spectrum: Vec<f64>,
    pub species: Vec<SpeciesFrame>,
    pub tracers: Vec<Tracer>,
    /// The speed of the frame of reference that phase space is drawn in.
    pub frame_speed: f64,
    pub waves: Option<Heatmap>,
    /// The largest magnitude on each scale that should stay steady.
    pub peaks: Vec<Peak>,
}

type Peak = (AxisKey, f64);

/// A picture, and the values of its end colours.
pub type Heatmap = (Arc<Picture>, [f64; 2]);

pub struct SpeciesFrame {
    pub phase_space: Option<Heatmap>,
    /// ⟨f⟩ against v, now and at t = 0.
    pub average: Vec<[f64; 2]>,
    pub initial: Vec<[f64; 2]>,
    /// n − ⟨n⟩ against x.
    pub density: Vec<[f64; 2]>,
    /// The field-particle correlation −½qv² ∂⟨E f⟩/∂v, integrated over the box and over time so far.
    /// By the x-averaged Vlasov equation that is ½mv² L Δ⟨f⟩.
    pub transfer: Vec<[f64; 2]>,
}

struct Camera<'a> {
    timeline: &'a Timeline,
    plasma: &'a Plasma,
    view: &'a View,
    place: usize,
    /// How far the wave's frame has moved.
    shift: f64,
}

impl Frame {
    /// `place` is the run's among those on show.
    pub fn capture(timeline: &Timeline, prediction: &Prediction, view: &View, place: usize) -> Self {
        let (setup, state) = (timeline.setup(), timeline.state());
        let lead = prediction.lead(setup).filter(|_| view.wave_frame);
        let frame_speed = lead.map_or(0.0, |(_, root)| root.phase_speed());
        let camera =
            Camera { timeline, plasma: &state.plasma, view, place, shift: frame_speed * state.record.time };
        let (execution, highest_mode) =
            (timeline.execution(), (setup.cells / 2).clamp(2, MOST_SPECTRUM_MODES));
        let (species, (modes, field)) = execution.join(
            || execution.map(0..setup.species.len(), |index| camera.species(index)),
            || {
                let modes = SpectrumProbe::new(&state.plasma, highest_mode).measure(&state.plasma.field);
                (modes, camera.along_x(|x| state.plasma.field_at(x)))
            },
        );
        let (species, peaks): (_, Vec<_>) = species.into_iter().unzip();
        Self {
            step: state.step,
            record: state.record.clone(),
            max_field: state.plasma.max_field(),
            peaks: [peak_of(FIELD, &field)].into_iter().chain(peaks.concat()).collect(),
            field,
            spectrum: modes.iter().map(|mode| mode.norm().max(1e-30).log10()).collect(),
            species,
            tracers: timeline.tracers.clone(),
            frame_speed,
            waves: view.needs(Need::WaveSamples).then(|| camera.waves()).flatten(),
        }
    }
}

fn peak_of(key: AxisKey, curve: &[[f64; 2]]) -> Peak {
    (key, max_abs(curve.iter().map(|point| point[1])).max(SMALLEST_PEAK))
}

impl Camera<'_> {
    fn in_box(&self, x: f64) -> f64 {
        (x + self.shift).rem_euclid(self.plasma.x.length())
    }

    /// Whether an L² norm, which should not grow, has grown in a run whose step is suspect.
    fn is_blowing_up(&self) -> bool {
        let (setup, state) = (self.timeline.setup(), self.timeline.state());
        let has_grown = state
            .record
            .species
            .iter()
            .zip(&state.start.species)
            .any(|(now, start)| now.l2 > start.l2 * (1.0 + 1e-8));
        has_grown && setup.nominal_cfl() > 1.05 * setup.scheme.default_cfl()
    }

    fn along_x(&self, value: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        midpoints(self.view.x_range(self.timeline.setup()), CURVE_POINTS)
            .map(|x| [x, value(self.in_box(x))])
            .collect()
    }

    fn along_v(&self, profile: &Profile, range: [f64; 2]) -> Vec<[f64; 2]> {
        let speeds = midpoints(range, CURVE_POINTS);
        let velocities = Velocities::new(profile.axis(), &self.plasma.basis, speeds.clone());
        speeds.zip(profile.at(&velocities)).map(Into::into).collect()
    }

    fn species(&self, index: usize) -> (SpeciesFrame, Vec<Peak>) {
        let (species, length) = (&self.plasma.species[index], self.plasma.x.length());
        let (range, particles) = (
            self.view.v_range(self.timeline.setup(), index),
            self.timeline.record().species[index].particles,
        );
        let marginals = Marginals::around(self.plasma, species, range, particles, self.timeline.execution());
        let [average, initial] =
            [&marginals.average, &self.timeline.initial[index]].map(|profile| self.along_v(profile, range));
        let gained = |([v, now], [_, then]): (&[f64; 2], &[f64; 2])| {
            [*v, 0.5 * species.mass * v * v * length * (now - then)]
        };
        let transfer: Vec<_> = average.iter().zip(&initial).map(gained).collect();
        let mean_density = marginals.mean_density(self.plasma);
        let density = self.along_x(|x| marginals.density_at(self.plasma, x) - mean_density);
        let mut peaks = vec![
            peak_of(DENSITY, &density),
            peak_of(axis_keys::average(index), &average),
            peak_of(axis_keys::transfer(index), &transfer),
        ];
        let floor = FAINTEST_PERTURBATION * mean_density / species.v.end;
        let (phase_space, colour_peak) = self
            .view
            .pixels
            .get(&index)
            .map(|size| self.phase_space(index, *size, &marginals.average, floor))
            .unzip();
        peaks.extend(colour_peak);
        (SpeciesFrame { phase_space, average, initial, density, transfer }, peaks)
    }

    fn phase_space(
        &self,
        index: usize,
        [width, height]: [usize; 2],
        average: &Profile,
        floor: f64,
    ) -> (Heatmap, Peak) {
        let (setup, species, view) = (self.timeline.setup(), &self.plasma.species[index], self.view);
        let (ranges, shown) =
            ([view.x_range(setup), view.v_range(setup, index)], view.quantity(setup, index));
        let xs: Vec<f64> = midpoints(ranges[0], width).map(|x| self.in_box(x)).collect();
        let velocities = Velocities::new(species.v, &self.plasma.basis, midpoints(ranges[1], height));
        let baseline: Vec<f64> = average
            .at(&velocities)
            .map(|value| if shown == Shown::Perturbation { value } else { 0.0 })
            .collect();
        let values =
            sample(self.plasma, species, (&xs, &velocities), self.timeline.execution(), |row, value| {
                (value - baseline[row]) as f32
            });
        // Magnitudes order like their bit patterns, and integers vectorise.
        let peak = values
            .as_slice()
            .unwrap_or_default()
            .iter()
            .fold(0, |peak, value| value.abs().to_bits().max(peak));
        let mut peak = f64::from(f32::from_bits(peak));
        if self.is_blowing_up() {
            // The garbage saturates, and leaves what is left of the physics visible.
            let mut sizes: Vec<f32> = values.iter().step_by(13).map(|value| value.abs()).collect();
            let place = sizes.len() * 85 / 100;
            peak = peak.min(2.0 * f64::from(*sizes.select_nth_unstable_by(place, f32::total_cmp).1));
        } else if shown == Shown::Perturbation {
            // A few extreme spots may saturate, rather than leave all the rest faint.
            let sampled = || values.as_slice().unwrap_or_default().iter().step_by(13);
            let rms = (sampled().map(|value| f64::from(*value).powi(2)).sum::<f64>()
                / sampled().len() as f64)
                .sqrt();
            peak = (5.0 * rms).min(peak).max(0.4 * peak);
        }
        let (key, peak) = (view.colour_key(setup, index), peak.max(floor));
        // Each run has limits of its own, so that a weak one is not blank, until the user holds them.
        let own_key = AxisKey(key.0, key.1 + self.place * MAX_SPECIES);
        let limit = view.limit(if view.fixed_limits.contains_key(&key) { key } else { own_key }, peak);
        let (map, limits) = match shown {
            Shown::Distribution => (ColourMap::Sequential, [0.0, limit]),
            Shown::Perturbation => (ColourMap::Diverging, [-limit, limit]),
            Shown::Logarithm => (ColourMap::Logarithmic, [limit.log10() - LOG_DEPTH, limit.log10()]),
        };
        ((Arc::new(Picture::paint(values, ranges, map, limits, view.dark)), limits), (own_key, peak))
    }

    fn waves(&self) -> Option<Heatmap> {
        let setup = self.timeline.setup();
        let power = self
            .timeline
            .waves
            .power(self.timeline.record().time, 2.2 * setup.plasma_frequency().max(0.5))?;
        let top =
            extent(power.amplitudes.iter().map(|amplitude| f64::from(*amplitude)))[1].max(1e-20).log10();
        let (k0, limits) = (setup.wave_number(1), [top - WAVE_DEPTH, top]);
        let ranges = [[0.5 * k0, (power.amplitudes.nrows() as f64 + 0.5) * k0], power.omega];
        Some((
            Arc::new(Picture::paint(
                power.amplitudes,
                ranges,
                ColourMap::Logarithmic,
                limits,
                self.view.dark,
            )),
            limits,
        ))
    }
}
