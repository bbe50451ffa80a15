//! A Fourier sum at any evenly spaced frequencies, by Bluestein's chirp.

use num_complex::Complex64;
use rustfft::FftPlanner;

/// Σⱼ `values[j]` exp(−i `angle` j m), for each m below `count`.
///
/// Since j m = (j² + m² − (m − j)²)/2, this is a convolution, which takes three fast transforms.
pub fn fourier_sums(values: &[Complex64], angle: f64, count: usize) -> Vec<Complex64> {
    let length = (values.len() + count).next_power_of_two();
    let chirp: Vec<Complex64> =
        (0..values.len().max(count)).map(|j| Complex64::cis(-0.5 * angle * (j as f64).powi(2))).collect();
    let mut signal: Vec<Complex64> = values.iter().zip(&chirp).map(|(value, chirp)| value * chirp).collect();
    signal.resize(length, Complex64::ZERO);
    let mut kernel = vec![Complex64::ZERO; length];
    for lag in 0..count {
        kernel[lag] = chirp[lag].conj();
    }
    for lag in 1..values.len() {
        kernel[length - lag] = chirp[lag].conj();
    }
    let mut planner = FftPlanner::new();
    let forward = planner.plan_fft_forward(length);
    forward.process(&mut signal);
    forward.process(&mut kernel);
    signal.iter_mut().zip(&kernel).for_each(|(signal, kernel)| *signal *= kernel / length as f64);
    planner.plan_fft_inverse(length).process(&mut signal);
    signal.iter().zip(&chirp[..count]).map(|(sum, chirp)| sum * chirp).collect()
}

#[test]
fn it_is_the_plain_sum() {
    let values: Vec<Complex64> =
        (0..37).map(|j| Complex64::new(f64::from(j).sin(), 0.1 * f64::from(j))).collect();
    for count in [5, 90] {
        for (m, found) in fourier_sums(&values, 0.37, count).into_iter().enumerate() {
            let plain: Complex64 =
                values.iter().enumerate().map(|(j, f)| f * Complex64::cis(-0.37 * (j * m) as f64)).sum();
            assert!((found - plain).norm() < 1e-10);
        }
    }
}
