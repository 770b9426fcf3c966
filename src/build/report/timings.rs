//! Where a build's time went.

use std::time::{Duration, Instant};

use crate::terminal::Ui;

pub struct Timings {
    last: Instant,
    steps: Vec<(&'static str, Duration)>,
}

impl Timings {
    pub fn start() -> Self {
        Self { last: Instant::now(), steps: Vec::new() }
    }

    /// Ends the step that began at the last call.
    pub fn lap(&mut self, step: &'static str) {
        let began = std::mem::replace(&mut self.last, Instant::now());
        match self.steps.iter_mut().find(|(earlier, _)| *earlier == step) {
            Some((_, time)) => *time += self.last - began,
            None => self.steps.push((step, self.last - began)),
        }
    }

    pub fn report(&self, ui: &Ui) {
        let total = self.steps.iter().map(|(_, time)| *time).sum();
        for (step, time) in self.steps.iter().chain([&("in all", total)]) {
            ui.tell(format_args!("{:>10.1} ms  {step}", time.as_secs_f64() * 1000.0));
        }
    }
}
