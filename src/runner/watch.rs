//! A thread beside a run, which keeps the limits on time and memory.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::memory;
use crate::control::{Control, Stop, lock};

const TICK: Duration = Duration::from_millis(10);
/// Near the limit on memory the ticks shorten, as if it grew by this many bytes in a millisecond.
const FASTEST_GROWTH: u64 = 4 << 20;
/// The least time in which a run that was stopped may show what it has finished.
const SHORTEST_OVERTIME: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    pub time: Option<Duration>,
    /// In bytes.
    pub memory: Option<u64>,
    /// After a stop, the allocator of a session may still hold what was freed. That must not stop
    /// the next run.
    pub counts_growth_only: bool,
}

/// What the watch sees at one moment.
pub struct Tick<'a> {
    pub control: &'a Control,
    pub elapsed: Duration,
    /// Whether the memory is more than 5% past its limit.
    pub is_far_past_memory: bool,
}

/// Does whatever else is to be done beside a run.
pub trait Observer: Send + 'static {
    /// Called once, if the run lasts longer than a tick. It may complete the budget.
    fn begin(&mut self, _: &mut Budget) {}
    fn tick(&mut self, tick: Tick<'_>);
}

/// Does some work within a budget.
///
/// A short run does not wait for the thread, which would double its time. The lock keeps a late
/// tick from acting on the next run.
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

    fn enforce(&mut self, used: u64, limit: u64, control: &Control) {
        let granted = control.overtimes();
        if *granted != self.overtimes {
            let allowed = self
                .budget
                .time
                .map_or(SHORTEST_OVERTIME, |time| SHORTEST_OVERTIME.max(time / 50));
            (self.overtimes, self.deadline, self.is_overtime) =
                (*granted, Some(self.start.elapsed() + allowed), true);
        }
        let initial_memory = *self.initial_memory.get_or_insert(used);
        let has_grown =
            !self.budget.counts_growth_only || used > initial_memory + initial_memory / 20;
        let allowed = if self.is_overtime {
            limit + limit / 40
        } else {
            limit
        };
        if used > allowed && has_grown {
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
