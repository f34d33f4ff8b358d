//! Each target is named after an entry of `dlgc_fixtures::fuzz::TARGETS`.

/// Defines the fuzz target of this program's name. It keeps to one thread, so that its coverage repeats.
#[macro_export]
macro_rules! target {
    () => {
        libfuzzer_sys::fuzz_target!(
            init: rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap(),
            |data: &[u8]| {
                dlgc_fixtures::fuzz::run(env!("CARGO_BIN_NAME"), data);
            }
        );
    };
}
