//! The paper's numbers that the runs, the figures and the claims share.

pub const MASS_RATIOS: [u32; 2] = [25, 1836];
/// Each with the typical step that the paper quotes for it.
pub const CFL_NUMBERS: [(u32, f64); 4] = [(5, 0.077), (30, 0.46), (80, 1.2), (300, 4.3)];
/// The electrons' drift that is too slow for the instability.
pub const STABLE_DRIFT: f64 = 0.17;
/// The range of the unstable waves' phase speeds, from the paper's table.
pub const PHASE_SPEEDS: [f64; 2] = [0.23, 0.29];
/// When the linear, the quasi-linear and the nonlinear regime begin.
pub const REGIME_STARTS: [f64; 3] = [50.0, 200.0, 240.0];
/// The paper shows run 1 at one time in each of those regimes.
pub const LINEAR_TIME: f64 = 130.0;
pub const QUASI_LINEAR_TIME: f64 = 220.0;
pub const NONLINEAR_TIME: f64 = 320.0;
pub const MEMBERS: usize = 100;
