//! Fills a [`Frame`] with what the view needs. [`super::colouring`] turns the samples into pictures.

use num_complex::Complex64;

use super::{
    Need, View,
    axis_keys::{self, DENSITY, FIELD},
    colouring::{self, Samples},
    figure::AxisKey,
    frame::{Frame, Heatmap, Peak, SMALLEST_PEAK, SpeciesFrame, departures},
    frame_extras,
};
use crate::{
    numerics::{max_abs, midpoints},
    physics::{
        diagnostics::fourier::SpectrumProbe,
        solver::{
            Plasma,
            sampling::{Marginals, Profile, Velocities, sample},
        },
        theory::Prediction,
    },
    runs::timeline::Timeline,
    setup::Shown,
};

const CURVE_POINTS: usize = 600;
const FEWEST_SPECTRUM_MODES: usize = 2;
const MOST_SPECTRUM_MODES: usize = 1024;
/// Keeps the logarithm of an empty mode finite.
const SMALLEST_AMPLITUDE: f64 = 1e-30;
/// The ω-k diagram reaches this many plasma frequencies, to hold the second harmonic.
const HIGHEST_FREQUENCY: f64 = 2.2;
/// A lower plasma frequency than this, in ωₚₑ, does not narrow the diagram further.
const LOWEST_PLASMA_FREQUENCY: f64 = 0.5;

/// Evaluates the solution at the points that the view shows.
struct Sampler<'a> {
    timeline: &'a Timeline,
    plasma: &'a Plasma,
    view: &'a View,
    /// The run's place among those on show.
    place: usize,
    /// How far the wave's frame has moved.
    shift: f64,
}

impl Frame {
    /// As [`Frame::capture`], but at `moment` if that lies between two of the run's long steps.
    pub fn capture_at(
        moment: Option<f64>,
        timeline: &Timeline,
        prediction: &Prediction,
        view: &View,
        place: usize,
    ) -> Self {
        let glimpse = moment.and_then(|time| timeline.glimpse(time));
        Self {
            step: timeline.state().step,
            ..Self::capture(glimpse.as_ref().unwrap_or(timeline), prediction, view, place)
        }
    }

    /// `place` is the run's among those on show.
    pub fn capture(timeline: &Timeline, prediction: &Prediction, view: &View, place: usize) -> Self {
        let setup = timeline.setup();
        let state = timeline.state();
        let plasma = &state.plasma;
        let frame_speed = match prediction.lead() {
            Some((_, root)) if view.wave_frame => root.phase_speed(),
            _ => 0.0,
        };
        let sampler = Sampler { timeline, plasma, view, place, shift: frame_speed * state.record.time };
        let execution = timeline.execution();
        let (sampled_species, (spectrum, field)) = execution.join(
            || execution.map(0..setup.species.len(), |index| sampler.species(index)),
            || (sampler.spectrum(), sampler.along_x(|x| plasma.field_at(x))),
        );
        let mut species = Vec::new();
        let mut peaks = vec![peak_of(FIELD, &field)];
        for (frame, own_peaks) in sampled_species {
            species.push(frame);
            peaks.extend(own_peaks);
        }
        let wave_samples = if view.needs(Need::Frequencies) { sampler.waves() } else { None };
        let potential = if view.needs(Need::Potential) { sampler.potential() } else { Vec::new() };
        peaks.push(peak_of(axis_keys::POTENTIAL, &potential));
        Self {
            potential,
            field_history: if view.needs(Need::FieldHistory) { sampler.space_time(0) } else { None },
            charge_history: if view.needs(Need::ChargeHistory) { sampler.space_time(1) } else { None },
            step: state.step,
            record: state.record.clone(),
            max_field: plasma.max_field(),
            field,
            spectrum,
            species,
            tracers: timeline.tracers.clone(),
            frame_speed,
            waves: wave_samples.map(|samples| colouring::waves(samples, view)),
            folding_frequency: timeline.waves.highest_frequency(),
            peaks,
        }
    }
}

fn peak_of(key: AxisKey, curve: &[[f64; 2]]) -> Peak {
    (key, max_abs(curve.iter().map(|point| point[1])).max(SMALLEST_PEAK))
}

impl Sampler<'_> {
    /// The position in the periodic box of a point that is drawn at `x`.
    fn in_box(&self, x: f64) -> f64 {
        (x + self.shift).rem_euclid(self.plasma.x.length())
    }

    fn along_x(&self, value: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        let xs = midpoints(self.view.x_range(self.timeline.setup()), CURVE_POINTS);
        xs.map(|x| [x, value(self.in_box(x))]).collect()
    }

    /// Points along the visible x, and where each is in the box; none unless they are wanted.
    fn places(&self, are_wanted: bool) -> (Vec<f64>, Vec<f64>) {
        let count = if are_wanted { CURVE_POINTS / 2 } else { 0 };
        midpoints(self.view.x_range(self.timeline.setup()), count).map(|x| (x, self.in_box(x))).unzip()
    }

    fn potential(&self) -> Vec<[f64; 2]> {
        let (xs, in_box) = self.places(true);
        xs.into_iter()
            .zip(frame_extras::potential(self.plasma, &in_box))
            .map(|(x, potential)| [x, potential])
            .collect()
    }

    /// E over x and t so far, or with `derivative` 1 the charge density ∂E/∂x.
    fn space_time(&self, derivative: usize) -> Option<Heatmap> {
        let setup = self.timeline.setup();
        let factor = |n: usize| (Complex64::I * setup.wave_number(n)).powi(derivative as i32);
        let (values, times) = self.timeline.waves.space_time(self.timeline.record().time, factor)?;
        Some(colouring::signed(Samples { values, ranges: [[0.0, setup.length], times] }, self.view))
    }

    fn along_v(&self, profile: &Profile, range: [f64; 2]) -> Vec<[f64; 2]> {
        let vs = midpoints(range, CURVE_POINTS);
        let velocities = Velocities::new(profile.axis(), &self.plasma.basis, vs.clone());
        vs.zip(profile.at(&velocities)).map(|(v, value)| [v, value]).collect()
    }

    /// log₁₀|Eₙ| from n = 1.
    fn spectrum(&self) -> Vec<f64> {
        let highest_mode =
            (self.timeline.setup().cells / 2).clamp(FEWEST_SPECTRUM_MODES, MOST_SPECTRUM_MODES);
        let modes = SpectrumProbe::new(self.plasma, highest_mode).measure(&self.plasma.field);
        modes.iter().map(|mode| mode.norm().max(SMALLEST_AMPLITUDE).log10()).collect()
    }

    fn species(&self, index: usize) -> (SpeciesFrame, Vec<Peak>) {
        let species = &self.plasma.species[index];
        let v_range = self.view.v_range(self.timeline.setup(), index);
        let particles = self.timeline.record().species[index].particles;
        let marginals =
            Marginals::around(self.plasma, species, v_range, particles, self.timeline.execution());
        let average = self.along_v(&marginals.average, v_range);
        let initial = self.along_v(&self.timeline.initial[index], v_range);
        let length = self.plasma.x.length();
        let mut transfer = Vec::new();
        for (&[v, now], &[_, at_start]) in average.iter().zip(&initial) {
            transfer.push([v, 0.5 * species.mass * v * v * length * (now - at_start)]);
        }
        let mean_density = marginals.mean_density(self.plasma);
        let density = self.along_x(|x| marginals.density_at(self.plasma, x) - mean_density);
        let mut peaks = vec![
            peak_of(DENSITY, &density),
            peak_of(axis_keys::average(index), &average),
            peak_of(axis_keys::transfer(index), &transfer),
        ];
        let mut phase_space = None;
        if let Some(size) = self.view.pixels.get(&index) {
            let samples = self.phase_space(index, *size, &marginals.average);
            let (heatmap, peak) =
                colouring::phase_space(samples, self.timeline, self.view, self.place, index, mean_density);
            phase_space = Some(heatmap);
            peaks.push(peak);
        }
        let (xs, in_box) = self.places(self.view.needs(Need::Fluid));
        let fluid =
            if xs.is_empty() { Vec::new() } else { frame_extras::fluid(self.timeline, species, &in_box) };
        let [flow, temperature] =
            [0, 1].map(|part| Vec::from_iter(xs.iter().zip(&fluid).map(|(x, at)| [*x, at[part]])));
        for (name, curve) in [("u", &flow), ("T", &temperature)] {
            peaks.push((AxisKey(name, index), max_abs(departures(curve)).max(SMALLEST_PEAK)));
        }
        let mut spectrum = Vec::new();
        if self.view.needs(Need::VelocitySpectrum) {
            spectrum =
                frame_extras::velocity_spectrum(self.timeline, species, self.timeline.setup().watched_mode());
        }
        (
            SpeciesFrame { phase_space, average, initial, density, transfer, flow, temperature, spectrum },
            peaks,
        )
    }

    /// f at each pixel, or f − ⟨f⟩ if the view shows the perturbation.
    fn phase_space(&self, index: usize, [width, height]: [usize; 2], average: &Profile) -> Samples {
        let setup = self.timeline.setup();
        let species = &self.plasma.species[index];
        let x_range = self.view.x_range(setup);
        let v_range = self.view.v_range(setup, index);
        let xs: Vec<f64> = midpoints(x_range, width).map(|x| self.in_box(x)).collect();
        let velocities = Velocities::new(species.v, &self.plasma.basis, midpoints(v_range, height));
        let is_perturbation = self.view.quantity(setup, index) == Shown::Perturbation;
        let baseline: Vec<f64> =
            if is_perturbation { average.at(&velocities).collect() } else { vec![0.0; height] };
        let less_baseline = |row: usize, f: f64| (f - baseline[row]) as f32;
        let values =
            sample(self.plasma, species, (&xs, &velocities), self.timeline.execution(), less_baseline);
        Samples { values, ranges: [x_range, v_range] }
    }

    /// |E(k, ω)| from the run so far, once that is long enough.
    fn waves(&self) -> Option<Samples> {
        let setup = self.timeline.setup();
        let lowest = if setup.boltzmann.is_some() { 0.0 } else { LOWEST_PLASMA_FREQUENCY };
        let highest = HIGHEST_FREQUENCY * setup.plasma_frequency().max(lowest);
        let power = self.timeline.waves.power(self.timeline.record().time, highest)?;
        // Mode n has a column of pixels centred on n k₁.
        let k1 = setup.wave_number(1);
        let k_range = [0.5 * k1, (power.amplitudes.nrows() as f64 + 0.5) * k1];
        Some(Samples { values: power.amplitudes, ranges: [k_range, power.omega] })
    }
}
