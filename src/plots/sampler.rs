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
        diagnostics::{fourier::SpectrumProbe, snapshot::Curve},
        model::Model,
        simulation::execution_for,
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
    model: &'a dyn Model,
    view: &'a View,
    /// The run's place among those on show.
    place: usize,
    /// How far the wave's frame has moved.
    shift: f64,
}

/// Where some points are drawn, and where each is in the box.
struct Places {
    drawn: Vec<f64>,
    in_box: Vec<f64>,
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
        let model = state.model.as_ref();
        let frame_speed = match prediction.lead() {
            Some((_, root)) if view.wave_frame => root.phase_speed(),
            _ => 0.0,
        };
        let sampler = Sampler { timeline, model, view, place, shift: frame_speed * state.record.time };
        let execution = execution_for(setup);
        let (sampled_species, (spectrum, field)) = execution.join(
            || execution.map(0..setup.species.len(), |index| sampler.species(index)),
            || (sampler.spectrum(), sampler.field()),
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
            max_field: state.max_field(),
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

fn curve(places: &[f64], values: impl IntoIterator<Item = f64>) -> Vec<[f64; 2]> {
    places.iter().zip(values).map(|(place, value)| [*place, value]).collect()
}

impl Sampler<'_> {
    /// Points along the visible x.
    fn places(&self, count: usize) -> Places {
        let drawn = Vec::from_iter(midpoints(self.view.x_range(self.timeline.setup()), count));
        let in_box = drawn.iter().map(|x| self.model.grid().mesh.wrap(x + self.shift)).collect();
        Places { drawn, in_box }
    }

    fn field(&self) -> Vec<[f64; 2]> {
        let places = self.places(CURVE_POINTS);
        curve(
            &places.drawn,
            places.in_box.iter().map(|x| self.model.grid().interpolate(self.model.field(), *x)),
        )
    }

    fn potential(&self) -> Vec<[f64; 2]> {
        let places = self.places(CURVE_POINTS / 2);
        curve(&places.drawn, frame_extras::potential(self.model.grid(), self.model.field(), &places.in_box))
    }

    /// E over x and t so far, or with `derivative` 1 the charge density ∂E/∂x.
    fn space_time(&self, derivative: usize) -> Option<Heatmap> {
        let setup = self.timeline.setup();
        let factor = |n: usize| (Complex64::I * setup.wave_number(n)).powi(derivative as i32);
        let (values, times) = self.timeline.waves.space_time(self.timeline.record().time, factor)?;
        Some(colouring::signed(Samples { values, ranges: [[0.0, setup.length], times] }, self.view))
    }

    /// log₁₀|Eₙ| from n = 1.
    fn spectrum(&self) -> Vec<f64> {
        let highest_mode =
            (self.timeline.setup().cells / 2).clamp(FEWEST_SPECTRUM_MODES, MOST_SPECTRUM_MODES);
        let modes = SpectrumProbe::new(self.model.grid(), highest_mode).measure(self.model.field());
        modes.iter().map(|mode| mode.norm().max(SMALLEST_AMPLITUDE).log10()).collect()
    }

    fn species(&self, index: usize) -> (SpeciesFrame, Vec<Peak>) {
        let setup = self.timeline.setup();
        let v_range = self.view.v_range(setup, index);
        let marginals = self.model.marginals(index, v_range, self.timeline.record().species[index].particles);
        let speeds = Vec::from_iter(midpoints(v_range, CURVE_POINTS));
        let average = curve(&speeds, (marginals.average)(&speeds));
        let initial = curve(&speeds, (self.timeline.initial[index].average)(&speeds));
        let mut transfer = Vec::new();
        for (&[v, now], &[_, at_start]) in average.iter().zip(&initial) {
            transfer.push([v, 0.5 * setup.species[index].mass * v * v * setup.length * (now - at_start)]);
        }
        let mean_density = marginals.mean_density;
        let places = self.places(CURVE_POINTS);
        let density =
            curve(&places.drawn, (marginals.density)(&places.in_box).iter().map(|n| n - mean_density));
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
        let mut flow = Vec::new();
        let mut temperature = Vec::new();
        if self.view.needs(Need::Fluid) {
            let places = self.places(CURVE_POINTS / 2);
            let fluid = frame_extras::fluid(self.timeline, index, &places.in_box);
            flow = curve(&places.drawn, fluid.iter().map(|it| it.flow));
            temperature = curve(&places.drawn, fluid.iter().map(|it| it.temperature));
        }
        for (name, curve) in [("u", &flow), ("T", &temperature)] {
            peaks.push((AxisKey(name, index), max_abs(departures(curve)).max(SMALLEST_PEAK)));
        }
        let mut spectrum = Vec::new();
        if self.view.needs(Need::VelocitySpectrum) {
            spectrum = frame_extras::velocity_spectrum(self.timeline, index, setup.seeds().watched_mode());
        }
        (
            SpeciesFrame { phase_space, average, initial, density, transfer, flow, temperature, spectrum },
            peaks,
        )
    }

    /// f at each pixel, or f − ⟨f⟩ if the view shows the perturbation.
    fn phase_space(&self, index: usize, [width, height]: [usize; 2], average: &Curve) -> Samples {
        let setup = self.timeline.setup();
        let x_range = self.view.x_range(setup);
        let v_range = self.view.v_range(setup, index);
        let speeds = Vec::from_iter(midpoints(v_range, height));
        let is_perturbation = self.view.quantity(setup, index) == Shown::Perturbation;
        let baseline = if is_perturbation { average(&speeds) } else { vec![0.0; height] };
        let values = self.model.picture(index, &self.places(width).in_box, &speeds, &baseline);
        Samples { values, ranges: [x_range, v_range] }
    }

    /// |E(k, ω)| from the run so far, once that is long enough.
    fn waves(&self) -> Option<Samples> {
        let setup = self.timeline.setup();
        let lowest = if setup.field_law.has_plasma_oscillation() { LOWEST_PLASMA_FREQUENCY } else { 0.0 };
        let highest = HIGHEST_FREQUENCY * setup.species.plasma_frequency().max(lowest);
        let power = self.timeline.waves.power(self.timeline.record().time, highest)?;
        // Mode n has a column of pixels centred on n k₁.
        let k1 = setup.wave_number(1);
        let k_range = [0.5 * k1, (power.amplitudes.nrows() as f64 + 0.5) * k1];
        Some(Samples { values: power.amplitudes, ranges: [k_range, power.omega] })
    }
}
