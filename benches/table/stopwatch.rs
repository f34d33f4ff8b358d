//! Runs a criterion benchmark, and keeps its median for the table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;

const SAMPLES: usize = 30;
const ROUNDS: usize = 101;

/// The median seconds that one unit of work takes. `work` is told how many units to do.
pub(crate) fn per_unit<T>(name: &str, mut work: impl FnMut(u64) -> T) -> f64 {
    let mut samples = Vec::new();
    let mut criterion = Criterion::default()
        .sample_size(SAMPLES)
        .warm_up_time(Duration::from_secs(1))
        .measurement_time(Duration::from_secs(3))
        .nresamples(2000);
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|units| {
            let started = Instant::now();
            black_box(work(units));
            let time = started.elapsed();
            samples.push(time.as_secs_f64() / units as f64);
            time
        });
    });
    // The earlier ones are the warm-up.
    median(samples.split_off(samples.len() - SAMPLES))
}

/// The median seconds of one call, dropping its result included.
pub(crate) fn per_call<T>(name: &str, mut call: impl FnMut() -> T) -> f64 {
    per_unit(name, |calls| (0..calls).for_each(|_| drop(black_box(call()))))
}

/// How many times as long the first work takes as the second. They take turns, since two benchmarks in a row
/// can differ by a fifth on the very same code.
pub(crate) fn ratio(mut first: impl FnMut(), mut second: impl FnMut()) -> f64 {
    let time = |work: &mut dyn FnMut()| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    };
    median((0..ROUNDS).map(|_| time(&mut first) / time(&mut second)).collect())
}

pub(crate) fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
