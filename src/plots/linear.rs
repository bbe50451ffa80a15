//! Linear theory of the setup that is being edited. It is quick enough to follow a slider.

use std::sync::Arc;

use ndarray::Array2;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{
    Need, View,
    axis_keys::{GAMMA, OMEGA},
    figure::{ColourMap, Picture, round_up},
    frame::Heatmap,
};
use crate::{
    numerics::midpoints,
    physics::theory::{
        Dielectric, Expansion, Root, caveats,
        curve::{LinearCurve, linear_curve},
        excitation::Excited,
    },
    setup::Setup,
    task::Status,
};

pub const SOLVING: &str = "Solving the dispersion relation…";
/// More curves of theory than this would hide the run's.
pub const MOST_CURVES: usize = 4;
/// A curve has a point for each so many radians of its fastest wave, but this many points at least and at most.
const RADIANS_PER_POINT: f64 = 0.06;
const FEWEST_POINTS: f64 = 200.0;
const MOST_POINTS: f64 = 8000.0;
/// A run of more radians than this gets no curve, because that would not follow a slider.
const MOST_RADIANS: f64 = 1e4;
const PLANE_PIXELS: [usize; 2] = [200, 140];
/// The colours span these log₁₀|ε|.
const PLANE_DECADES: [f64; 2] = [-1.0, 1.0];
/// The plane opens this many times as wide as its root is far out, and with γ over these shares of that.
const PLANE_REACH: f64 = 1.6;
const GAMMA_SHARES: [f64; 2] = [-0.7, 0.35];
const NYQUIST_POINTS: usize = 600;

/// What to compute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wish {
    pub setup: Arc<Setup>,
    curves: bool,
    plane: Option<PlaneWish>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct PlaneWish {
    omega_zoom: Option<[f64; 2]>,
    gamma_zoom: Option<[f64; 2]>,
    dark: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Linear {
    pub wish: Wish,
    /// Each with its mode's number.
    pub curves: Vec<(usize, LinearCurve)>,
    /// Or why there is none.
    pub plane: Result<Plane, String>,
}

/// The dielectric function at one mode's k.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plane {
    pub setup: Arc<Setup>,
    pub n: usize,
    pub k: f64,
    pub roots: Vec<Root>,
    pub excited: Vec<Excited>,
    /// The one that `theory` prints.
    pub usual: Option<Root>,
    /// |ε| against ω and γ, and the ranges that the plane opens with.
    pub picture: Heatmap,
    pub omega_range: [f64; 2],
    pub gamma_range: [f64; 2],
    /// ε at real phase speeds, which rise.
    pub nyquist: Vec<(f64, Complex64)>,
    pub winding_number: i32,
    /// The intervals of k in which some wave grows.
    pub unstable: Vec<[f64; 2]>,
    /// F = Σ (q²/m) f against v.
    pub background: Vec<[f64; 2]>,
    pub caveats: Vec<String>,
    /// Roots of the setups before this one, the oldest first. The window fills it in.
    pub trail: Vec<[f64; 2]>,
}

impl Wish {
    /// `None` if no panel on show needs anything.
    pub fn of(setup: &Setup, view: &View) -> Option<Self> {
        let zoom = |key| view.zoom.get(&key).copied();
        let plane = PlaneWish { omega_zoom: zoom(OMEGA), gamma_zoom: zoom(GAMMA), dark: view.dark };
        let plane = view.needs(Need::Plane).then_some(plane);
        let curves = view.theory && view.needs(Need::Curves);
        (curves || plane.is_some()).then(|| Self { setup: setup.clone().into(), curves, plane })
    }
}

impl Linear {
    pub fn new(wish: Wish) -> Self {
        let mut poll = Self::solving(wish);
        loop {
            if let Status::Done(linear) = poll() {
                return linear;
            }
        }
    }

    /// Each poll works out one mode's curve, and the last the plane.
    pub fn solving(wish: Wish) -> impl FnMut() -> Status<Self> + Send {
        let dielectric = Dielectric::new(&wish.setup).map_err(|error| format!("{error}."));
        let mut modes = Vec::from_iter(wish.setup.seeds().recorded().take(MOST_CURVES)).into_iter();
        let mut curves = Vec::new();
        move || {
            let setup = &wish.setup;
            if let Ok(dielectric) = &dielectric
                && let Some(n) = modes.next().filter(|_| wish.curves)
            {
                curves.extend(curve(setup, dielectric, n).map(|curve| (n, curve)));
                return Status::Working(0.0);
            }
            let plane = match (&dielectric, wish.plane) {
                (Err(refusal), _) => Err(refusal.clone()),
                (_, None) => Err(SOLVING.into()),
                _ if setup.species.streams_freely() => {
                    Err("These particles stream freely, so there are no waves.".into())
                }
                (Ok(dielectric), Some(plane)) => Ok(Plane::new(setup, dielectric, plane)),
            };
            Status::Done(Self { wish: wish.clone(), curves: std::mem::take(&mut curves), plane })
        }
    }
}

fn curve(setup: &Setup, dielectric: &Dielectric, n: usize) -> Option<LinearCurve> {
    let end = setup.scheme.end_time;
    let radians = end * dielectric.fastest_frequency(setup.wave_number(n));
    let points = (radians / RADIANS_PER_POINT).ceil().clamp(FEWEST_POINTS, MOST_POINTS);
    if radians > MOST_RADIANS { None } else { linear_curve(setup, dielectric, n, end / points).ok() }
}

impl Plane {
    fn new(setup: &Arc<Setup>, dielectric: &Dielectric, wish: PlaneWish) -> Self {
        let n = setup.seeds().watched_mode();
        let k = setup.wave_number(n);
        let waves = Expansion::of(setup, dielectric, n);
        let usual = waves.usual;
        let reach = match usual {
            Some(root) if !root.is_electron_wave => {
                round_up(PLANE_REACH * PLANE_REACH * root.complex().norm())
            }
            _ => round_up(PLANE_REACH * dielectric.fastest_frequency(k)),
        };
        let omega_range = [-reach, reach];
        let gamma_range = GAMMA_SHARES.map(|share| share * reach);
        let shown = [wish.omega_zoom.unwrap_or(omega_range), wish.gamma_zoom.unwrap_or(gamma_range)];
        // With collisions, ε costs far more.
        let pixels = PLANE_PIXELS.map(|count| if dielectric.is_collisional() { count / 2 } else { count });
        let omegas = Vec::from_iter(midpoints(shown[0], pixels[0]));
        let gammas = Vec::from_iter(midpoints(shown[1], pixels[1]));
        let magnitudes = Array2::from_shape_fn(pixels, |(i, j)| {
            let size = dielectric.at(k, Complex64::new(omegas[i], gammas[j])).0.norm() as f32;
            // An overflow far below the axis is as large as anything.
            if size.is_finite() { size } else { f32::MAX }
        });
        let picture = Picture::paint(magnitudes, shown, ColourMap::Valleys, PLANE_DECADES, wish.dark);
        let notes = waves.notes(usual).into_iter().map(|note| note.in_short());
        let speeds = speeds(setup, dielectric, k);
        Self {
            setup: setup.clone(),
            n,
            k,
            excited: waves.excited.clone(),
            roots: waves.roots.clone(),
            usual,
            picture: (Arc::new(picture), PLANE_DECADES),
            omega_range,
            gamma_range,
            nyquist: speeds.iter().map(|v| (*v, dielectric.at(k, (k * v).into()).0)).collect(),
            winding_number: dielectric.winding_number(k),
            unstable: dielectric.unstable_bands(),
            background: speeds.iter().map(|v| [*v, dielectric.background(*v)]).collect(),
            caveats: caveats(setup, dielectric).into_iter().chain(notes).collect(),
            trail: Vec::new(),
        }
    }

    /// The root nearest to a place that the user has clicked, or else the usual one.
    pub fn chosen(&self, place: Option<[f64; 2]>) -> Option<Root> {
        let Some([omega, gamma]) = place else { return self.usual };
        let distance = |root: &Root| (root.omega - omega).hypot(root.gamma - gamma);
        self.roots.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

/// Real phase speeds that follow every beam, however narrow, and go on to where ε is nearly 1.
fn speeds(setup: &Setup, dielectric: &Dielectric, k: f64) -> Vec<f64> {
    const THERMAL_REACH: f64 = 6.0;
    const FAR: f64 = 8.0;
    let mut speeds = Vec::new();
    let beams: Vec<_> = setup
        .species
        .iter()
        .flat_map(|it| it.beams.iter().map(|beam| (beam.drift, beam.thermal_speed(it.mass))))
        .collect();
    for (drift, width) in &beams {
        let around = [-THERMAL_REACH, THERMAL_REACH].map(|reach| drift + reach * width);
        speeds.extend(midpoints(around, NYQUIST_POINTS / beams.len()));
        // Outwards from the beam, each speed is a little further than the last.
        let last = (FAR * dielectric.fastest_frequency(k) / (k * width)).max(2.0 * THERMAL_REACH);
        for logarithm in midpoints([THERMAL_REACH.ln(), last.ln()], NYQUIST_POINTS / 10) {
            speeds.extend([drift - width * logarithm.exp(), drift + width * logarithm.exp()]);
        }
    }
    speeds.sort_by(f64::total_cmp);
    speeds
}
