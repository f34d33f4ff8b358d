//! Tells the caller how far a compilation has come.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How far a compilation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// The files dealt with in this stage. Reports from different threads may overtake each other.
    pub done: usize,
    /// The files of this stage.
    pub total: usize,
}

/// A step of a compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Looking into files and archives for dialogs.
    Searching,
    /// Compiling the dialogs that were found.
    Compiling,
}

#[derive(Clone, Default)]
pub(super) struct Observer(Option<Arc<dyn Fn(Progress) + Send + Sync>>);

impl Observer {
    pub(super) fn new(observer: impl Fn(Progress) + Send + Sync + 'static) -> Observer {
        Observer(Some(Arc::new(observer)))
    }

    pub(super) fn begin(&self, stage: Stage, total: usize) -> Arc<Counter> {
        Arc::new(Counter { observer: self.clone(), stage, total, done: AtomicUsize::new(0) })
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

#[derive(Debug)]
pub(super) struct Counter {
    observer: Observer,
    stage: Stage,
    total: usize,
    done: AtomicUsize,
}

impl Counter {
    pub(super) fn tick(&self) {
        if let Some(observer) = &self.observer.0 {
            let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
            observer(Progress { stage: self.stage, done, total: self.total });
        }
    }
}
