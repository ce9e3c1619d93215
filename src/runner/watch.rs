//! A watchdog thread, which stops a run at its limits on time and memory.
//!
//! A run that was stopped may ask for overtime, in which it shows the orders that it has finished.
//! It then gets a new deadline, and 2.5% more memory.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::memory;
use crate::control::{Control, Stop, lock};

/// The longest pause between two checks. It is too short for a person to notice, and long beside
/// the cost of a check.
const TICK: Duration = Duration::from_millis(10);
/// The assumed fastest growth of memory, in bytes per millisecond. Near the limit, the pauses
/// shorten so that this rate could not pass it unseen. It is a rough guess: too low a value lets a
/// run overshoot, and too high a one checks more often than needed.
const FASTEST_GROWTH: u64 = 4 << 20;
/// An overtime lasts a fiftieth of the time limit, but at least this long.
const SHORTEST_OVERTIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub time: Option<Duration>,
    /// The limit on the resident size, in bytes.
    pub memory: Option<u64>,
    /// Whether memory stops a run only once it has grown by 5% since the first tick. After a stop
    /// the allocator may still hold what was freed, which must not stop the next run of the
    /// session.
    pub counts_growth_only: bool,
}

/// What the watch sees at one moment.
pub struct Tick<'a> {
    pub control: &'a Control,
    pub elapsed: Duration,
    /// Whether the memory is more than 5% past its limit.
    pub is_far_past_memory: bool,
}

/// Other work for the watchdog thread, such as showing progress or passing on a cancellation.
pub trait Observer: Send + 'static {
    /// Called once, if the run lasts longer than a tick. It may complete the budget.
    fn begin(&mut self, _: &mut Budget) {}
    fn tick(&mut self, tick: Tick<'_>);
}

/// Runs `work` beside a watchdog thread, which stops it through `control` at the limits of the
/// budget.
///
/// The thread is not joined, since waiting for its next tick would slow down short runs. The lock
/// on `is_running` keeps a late tick from acting on the next run.
pub fn watched<T>(
    budget: Budget,
    control: &Control,
    observer: impl Observer,
    work: impl FnOnce() -> T,
) -> T {
    let is_running = Arc::new(Mutex::new(true));
    let (control, flag, overtimes) = (control.clone(), is_running.clone(), *control.overtimes());
    let watch = Watch {
        start: Instant::now(),
        deadline: budget.time,
        budget,
        overtimes,
        is_overtime: false,
        initial_memory: None,
    };
    std::thread::spawn(move || watch.run(&control, observer, &flag));
    let result = work();
    *lock(&is_running) = false;
    result
}

struct Watch {
    budget: Budget,
    start: Instant,
    deadline: Option<Duration>,
    /// How many overtimes had been granted at the last tick.
    overtimes: u64,
    is_overtime: bool,
    /// The resident size at the first tick, and `None` before it.
    initial_memory: Option<u64>,
}

impl Watch {
    fn run(mut self, control: &Control, mut observer: impl Observer, is_running: &Mutex<bool>) {
        let mut pause = TICK;
        loop {
            std::thread::sleep(pause);
            let is_running = lock(is_running);
            if !*is_running {
                return;
            }
            if self.initial_memory.is_none() {
                observer.begin(&mut self.budget);
            }
            let used = self.budget.memory.map_or(0, |_| memory::resident_bytes());
            // The cap keeps the margins that are added to the limit from overflowing.
            let limit = self.budget.memory.unwrap_or(u64::MAX).min(u64::MAX / 2);
            pause = Duration::from_millis(limit.saturating_sub(used) / FASTEST_GROWTH)
                .clamp(TICK / 20, TICK);
            self.enforce(used, limit, control);
            observer.tick(Tick {
                control,
                elapsed: self.start.elapsed(),
                is_far_past_memory: used > limit + limit / 20,
            });
        }
    }

    /// Sets a new deadline if an overtime was granted, and stops the run if it is past a limit.
    /// `used` and `limit` are the resident size and its limit, in bytes.
    fn enforce(&mut self, used: u64, limit: u64, control: &Control) {
        // The guard lives to the end, so that no overtime is granted between this look and a stop
        // for the old deadline.
        let granted = control.overtimes();
        if *granted != self.overtimes {
            let overtime = self
                .budget
                .time
                .map_or(SHORTEST_OVERTIME, |time| SHORTEST_OVERTIME.max(time / 50));
            (self.overtimes, self.deadline, self.is_overtime) =
                (*granted, Some(self.start.elapsed() + overtime), true);
        }
        let initial_memory = *self.initial_memory.get_or_insert(used);
        let has_grown =
            !self.budget.counts_growth_only || used > initial_memory + initial_memory / 20;
        let allowed_memory = if self.is_overtime {
            limit + limit / 40
        } else {
            limit
        };
        if used > allowed_memory && has_grown {
            control.stop(Stop::Memory);
        }
        if self
            .deadline
            .is_some_and(|deadline| self.start.elapsed() > deadline)
        {
            control.stop(Stop::Timeout);
        }
    }
}
