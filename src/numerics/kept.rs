//! The latest results of a function that takes milliseconds, for a window that asks at every frame.

use std::{
    collections::VecDeque,
    sync::{Mutex, PoisonError},
};

const CAPACITY: usize = 64;

pub struct Kept<Input, Output>(Mutex<VecDeque<(Input, Output)>>);

impl<Input: PartialEq, Output: Clone> Kept<Input, Output> {
    pub const fn new() -> Self {
        Self(Mutex::new(VecDeque::new()))
    }

    /// `input` must hold all that `compute` depends on.
    pub fn get(&self, input: Input, compute: impl FnOnce() -> Output) -> Output {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, output)) = entries().iter().find(|(known, _)| *known == input) {
            return output.clone();
        }
        let output = compute();
        let mut entries = entries();
        entries.truncate(CAPACITY - 1);
        entries.push_front((input, output.clone()));
        output
    }
}
