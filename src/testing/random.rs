//! Seeded random cases, each of which comes out right, declined or wrong.

use std::ops::Range;

use proptest::test_runner::{RngSeed, contextualize_config};

use super::seeded;
use crate::numerics::random::{split_mix, uniform};

/// A seeded stream of random numbers.
pub struct Random {
    seed: u64,
    drawn: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { seed, drawn: 0 }
    }

    pub fn number(&mut self, range: Range<f64>) -> f64 {
        self.drawn += 1;
        range.start + (range.end - range.start) * uniform(self.seed, self.drawn)
    }

    /// A number whose logarithm is uniform.
    pub fn scale(&mut self, range: Range<f64>) -> f64 {
        self.number(range.start.ln()..range.end.ln()).exp()
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.number(0.0..options.len() as f64) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.number(0.0..(last + 1) as f64) as usize);
        }
    }
}

pub enum Judgement {
    Right,
    /// The program has warned.
    Declined,
    /// It is wrong and silent, as the text tells.
    Wrong(String),
}

impl Judgement {
    pub fn unless(is_wrong: bool, account: impl FnOnce() -> String) -> Self {
        if is_wrong { Self::Wrong(account()) } else { Self::Right }
    }
}

#[derive(Debug, Default)]
pub struct Tally {
    pub right: u32,
    pub declined: u32,
    wrong: u32,
    /// Draws that were no case, and do not count.
    redrawn: u32,
}

/// Judges so many cases, prints the tally, and fails if any was wrong. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` change
/// the count and the seed. `judge` returns `None` to draw again.
pub fn try_random_cases(count: u32, judge: impl Fn(&mut Random) -> Option<Judgement>) -> Tally {
    const MOST_DRAWS_PER_CASE: u32 = 20;
    let config = contextualize_config(seeded(count));
    let RngSeed::Fixed(seed) = config.rng_seed else { panic!("the seed must be fixed") };
    let mut tally = Tally::default();
    let mut draw = 0;
    while tally.right + tally.declined + tally.wrong < config.cases {
        draw += 1;
        match judge(&mut Random::new(split_mix(seed, draw))) {
            Some(Judgement::Right) => tally.right += 1,
            Some(Judgement::Declined) => tally.declined += 1,
            Some(Judgement::Wrong(account)) => {
                println!("Draw {draw} is wrong: {account}");
                tally.wrong += 1;
            }
            None => tally.redrawn += 1,
        }
        assert!(tally.redrawn < MOST_DRAWS_PER_CASE * config.cases, "{tally:?}");
    }
    println!("{tally:?}");
    assert_eq!(tally.wrong, 0);
    tally
}
