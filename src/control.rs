//! One handle for progress, cancellation and limits, taken by every long loop.
//!
//! The handle only holds flags and counters. Whoever owns the clock or the terminal watches it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU64};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::ThreadId;
use std::time::Duration;

use crate::choices::{Choice, Settings};

/// Below this many products of coefficients, work stays on one thread, since handing it out would
/// cost more than it gains. The value is a rough guess. A wrong one costs time, and changes no
/// result.
const PARALLEL_WORK: u64 = 20_000;

/// The stack of the threads in `relay`, in bytes. They write values recursively, so it must hold
/// the deepest nesting that the limits allow.
const RELAY_STACK: usize = 16 << 20;

/// Why a computation was told to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Interrupted = 1,
    Timeout = 2,
    Memory = 3,
}

/// What is being computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stage {
    pub name: &'static str,
    /// The order in the parameters that is being worked on; the lower ones are finished.
    pub order: Option<u32>,
}

/// The work done so far. It does not depend on the number of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub sectors: u64,
    /// Products of two coefficients.
    pub products: u64,
}

#[derive(Debug, Default)]
struct Shared {
    /// The number of a `Stop`, or 0 while the computation may go on.
    stop: AtomicU8,
    settings: OnceLock<Settings>,
    entropy: OnceLock<[u32; 4]>,
    /// The thread that runs `with_escapes`, if one does.
    catcher: Mutex<Option<ThreadId>>,
    stage: Mutex<Stage>,
    advice: Mutex<Option<&'static str>>,
    /// How often `grant_overtime` has been called.
    overtimes: Mutex<u64>,
    sectors: AtomicU64,
    products: AtomicU64,
    finished_steps: AtomicU64,
    /// The number of steps in the present stage, or 0 if it is not known beforehand.
    all_steps: AtomicU64,
}

/// The handle that a computation shares with those who watch or stop it. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

impl Control {
    /// Fails if the computation has been told to stop. Every long loop calls this.
    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        match self.0.stop.load(Relaxed) {
            0 => Ok(()),
            1 => Err(Stop::Interrupted),
            2 => Err(Stop::Timeout),
            _ => Err(Stop::Memory),
        }
    }

    /// Makes every later `check` fail. The first reason given is kept.
    pub fn stop(&self, reason: Stop) {
        let _ = self
            .0
            .stop
            .compare_exchange(0, reason as u8, Relaxed, Relaxed);
    }

    /// Lifts any stop, before a new run.
    pub fn resume(&self) {
        self.0.stop.store(0, Relaxed);
    }

    /// Lifts a stop for time or memory, so that what was finished can be shown. The watcher sets a
    /// new deadline.
    pub fn grant_overtime(&self) {
        let mut overtimes = lock(&self.0.overtimes);
        *overtimes += 1;
        let _ = self.0.stop.fetch_update(Relaxed, Relaxed, |stop| {
            (stop != Stop::Interrupted as u8).then_some(0)
        });
    }

    /// The number of overtimes so far. None is granted while the guard lives.
    pub fn overtimes(&self) -> MutexGuard<'_, u64> {
        lock(&self.0.overtimes)
    }

    /// Whether so many products of coefficients, or their equivalent, gain from threads.
    pub fn is_worth_threads(&self, work: u64) -> bool {
        self.decide(Choice::Threads, work >= PARALLEL_WORK)
    }

    /// Whether to use a method. The caller's estimate decides, unless a setting overrules it.
    pub fn decide(&self, choice: Choice, by_estimate: bool) -> bool {
        self.setting(choice).unwrap_or(by_estimate)
    }

    /// Whether a setting forces this method on or off.
    pub fn setting(&self, choice: Choice) -> Option<bool> {
        self.0.settings.get()?.get(choice)
    }

    /// Installs the settings that force methods on or off. Only the first call counts, since cached
    /// results may depend on them.
    pub fn overrule(&self, settings: Settings) {
        self.0.settings.get_or_init(|| settings);
    }

    /// Gives the random checks a seed. A browser's WebAssembly has no source of its own.
    pub fn set_entropy(&self, entropy: [u32; 4]) {
        self.0.entropy.get_or_init(|| entropy);
    }

    pub fn entropy(&self) -> Option<&[u32; 4]> {
        self.0.entropy.get()
    }

    /// A handle with the settings in a list such as `threads=on,homotopies=off`.
    #[cfg(test)]
    pub fn with_settings(list: &str) -> Control {
        let control = Control::default();
        control.overrule(list.parse().unwrap());
        control
    }

    /// Starts a new stage, which the line of progress and the error after a stop will name.
    pub fn enter(&self, name: &'static str, order: Option<u32>) {
        *lock(&self.0.stage) = Stage { name, order };
        self.begin_steps(0);
    }

    /// Sets or clears a hint at a quicker way than the work that follows. It is shown with the
    /// progress.
    pub fn advise(&self, advice: Option<&'static str>) {
        *lock(&self.0.advice) = advice;
    }

    pub fn advice(&self) -> Option<&'static str> {
        *lock(&self.0.advice)
    }

    /// Says how many calls of `finish_step` will follow, so that progress can show a percentage. A
    /// count of 0 shows none.
    pub fn begin_steps(&self, count: usize) {
        self.0.finished_steps.store(0, Relaxed);
        self.0.all_steps.store(count as u64, Relaxed);
    }

    pub fn finish_step(&self) {
        self.0.finished_steps.fetch_add(1, Relaxed);
    }

    /// The stage in words, with its order and the part of it that is done.
    pub fn progress(&self) -> String {
        let Stage { name, order } = self.stage();
        let order = order.map_or(String::new(), |order| format!(", order {order}"));
        let done = self
            .percent_done()
            .map_or(String::new(), |percent| format!(", {percent}%"));
        let advice = self
            .advice()
            .map_or(String::new(), |advice| format!(" ({advice})"));
        format!(
            "{}{order}{done}{advice}",
            if name.is_empty() { "working" } else { name }
        )
    }

    fn percent_done(&self) -> Option<u64> {
        let finished = self.0.finished_steps.load(Relaxed);
        let all = self.0.all_steps.load(Relaxed);
        (100 * finished.min(all)).checked_div(all)
    }

    pub fn stage(&self) -> Stage {
        *lock(&self.0.stage)
    }

    pub fn count_sector(&self) {
        self.0.sectors.fetch_add(1, Relaxed);
    }

    pub fn count_products(&self, products: u64) {
        self.0.products.fetch_add(products, Relaxed);
    }

    pub fn work(&self) -> Work {
        Work {
            sectors: self.0.sectors.load(Relaxed),
            products: self.0.products.load(Relaxed),
        }
    }
}

impl Control {
    /// Runs work that never calls `check` on a separate thread, and passes each piece that it sends
    /// to `take`. On a stop this returns without waiting for the thread, whose next `send` then
    /// returns false.
    pub fn relay<T: Send + 'static, E: From<Stop>>(
        &self,
        work: impl Fn(&mut dyn FnMut(T) -> bool) + Send + Sync + 'static,
        mut take: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        // The channel holds two pieces, so the work cannot run far ahead of `take` and fill the
        // memory.
        let ((sender, receiver), work) = (std::sync::mpsc::sync_channel(2), Arc::new(work));
        // If the caller runs in a rayon pool, the work gets a pool of the same size. Otherwise the
        // new thread would use the global one.
        let threads = rayon::current_thread_index().map(|_| rayon::current_num_threads());
        let shared = work.clone();
        let run = move || {
            let run = || shared(&mut |piece| sender.send(piece).is_ok());
            let builder = |threads| {
                rayon::ThreadPoolBuilder::new()
                    .num_threads(threads)
                    .stack_size(RELAY_STACK)
            };
            match threads.and_then(|threads| builder(threads).build().ok()) {
                Some(pool) => pool.install(run),
                None => run(),
            }
        };
        // If no thread can be started, the work runs on this one.
        let Ok(thread) = std::thread::Builder::new()
            .stack_size(RELAY_STACK)
            .spawn(run)
        else {
            let mut outcome = Ok(());
            work(&mut |piece| {
                outcome = take(piece);
                outcome.is_ok()
            });
            return outcome;
        };
        loop {
            // While no piece comes, a stop is looked for every 10 ms.
            match receiver.recv_timeout(Duration::from_millis(10)) {
                Ok(piece) => take(piece)?,
                Err(RecvTimeoutError::Timeout) => self.check()?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        thread.join().map_err(|panic| resume_unwind(panic))
    }
}

/// The sum or product of two numbers cannot return an error, and over moduli it can take minutes. So it
/// leaves by unwinding, with the `Stop` as the payload. That runs no panic hook.
impl Control {
    /// Runs work from which arithmetic may escape on a stop.
    pub fn with_escapes<T, E: From<Stop>>(
        &self,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let outer = lock(&self.0.catcher).replace(std::thread::current().id());
        let outcome = caught(work);
        *lock(&self.0.catcher) = outer;
        outcome
    }

    /// Unwinds to the nearest `caught`. Outside `with_escapes` nothing would catch that, so it
    /// returns instead.
    pub fn escape(&self, stop: Stop) {
        let catcher = *lock(&self.0.catcher);
        // The threads of a pool hand an unwinding on to the thread that gave them the work.
        let is_worker = rayon::current_thread_index().is_some();
        if catcher.is_some_and(|thread| is_worker || thread == std::thread::current().id()) {
            resume_unwind(Box::new(stop));
        }
    }
}

/// Turns an escape from arithmetic into the error of its stop.
pub fn caught<T, E: From<Stop>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        match payload.downcast::<Stop>() {
            Ok(stop) => Err((*stop).into()),
            Err(panic) => resume_unwind(panic),
        }
    })
}

/// Locks a mutex. Our caches only ever gain finished entries, so a poisoned one is still sound.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
