//! The limits on the time and the memory of a run, and its cancellation.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// Stops runs from another thread. Clones share their state, and once cancelled it stays so.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn new() -> Cancellation {
        Cancellation::default()
    }

    /// Makes every run that has this in its limits fail with the code `interrupted`.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// The limits on one run. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub(super) time: Option<Duration>,
    pub(super) memory: Option<u64>,
    pub(super) cancellation: Option<Cancellation>,
}

impl Limits {
    pub fn new() -> Limits {
        Limits::default()
    }

    /// After this time the run fails with the code `timeout`.
    pub fn time(self, time: Duration) -> Limits {
        Limits {
            time: Some(time),
            ..self
        }
    }

    /// The run fails with the code `memory` if the resident size of the whole process grows past so
    /// many bytes.
    pub fn memory(self, bytes: u64) -> Limits {
        Limits {
            memory: Some(bytes),
            ..self
        }
    }

    pub fn cancellation(self, cancellation: &Cancellation) -> Limits {
        Limits {
            cancellation: Some(cancellation.clone()),
            ..self
        }
    }
}
