//! The session of a program that uses massey as a library.

use super::bounds::{Cancellation, Limits};
use super::diagnostics::{Error, Warning};
use super::output::Output;
use crate::control::{Control, Stop};
use crate::lang::{Interpreter, Mode, Notice, Source};
use crate::runner::{Budget, Observer, Tick, watched};

/// Keeps declarations and finished computations from one script to the next. Sessions share
/// nothing, and dropping one frees all that it holds. Large computations run on the current rayon
/// pool.
#[derive(Default)]
pub struct Session(pub(super) Interpreter);

/// What a run reports as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    Output(Output),
    Warning(Warning),
}

/// Passes a cancellation on to the computation.
struct CancellationObserver(Option<Cancellation>);

impl Observer for CancellationObserver {
    fn tick(&mut self, tick: Tick<'_>) {
        if self.0.as_ref().is_some_and(Cancellation::is_cancelled) {
            tick.control.stop(Stop::Interrupted);
        }
    }
}

impl Session {
    pub fn new() -> Session {
        Session::default()
    }

    /// Runs a script and returns what its commands print. A script that fails changes nothing.
    pub fn run(&mut self, script: &str) -> Result<Vec<Output>, Error> {
        let mut outputs = Vec::new();
        self.run_with(script, &Limits::new(), |event| {
            if let Event::Output(output) = event {
                outputs.push(output);
            }
        })?;
        Ok(outputs)
    }

    /// Runs a script within limits, and hands over each result and each warning as it arrives.
    ///
    /// A script that fails or is stopped changes no name, and the orders that it finished are not
    /// computed again. A command that runs out of time or memory first hands over the highest order
    /// that it can.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let limits = massey::Limits::new().time(Duration::from_millis(50));
    /// let script = "print 1; for i in 1..10^6 { for j in 1..10^6 { } }";
    /// let mut events = Vec::new();
    /// let outcome = massey::Session::new().run_with(script, &limits, |event| events.push(event));
    /// assert_eq!((events.len(), outcome.unwrap_err().code()), (1, "timeout"));
    /// ```
    pub fn run_with(
        &mut self,
        script: &str,
        limits: &Limits,
        listener: impl FnMut(Event),
    ) -> Result<(), Error> {
        self.run_in_mode(script, Mode::Run, limits, listener)
    }

    /// As `run_with`, where `mode` says which statements run.
    pub(super) fn run_in_mode(
        &mut self,
        script: &str,
        mode: Mode,
        limits: &Limits,
        mut listener: impl FnMut(Event),
    ) -> Result<(), Error> {
        let (control, source) = (self.0.control.clone(), Source::new("script", script));
        let is_cancelled = || {
            limits
                .cancellation
                .as_ref()
                .is_some_and(Cancellation::is_cancelled)
        };
        let mut forward = |notice| {
            listener(match notice {
                Notice::Result(item, names) => Event::Output(Output(item, names)),
                Notice::Warning(warning) => Event::Warning(Warning(warning)),
            });
            // The listener itself may have cancelled.
            if is_cancelled() {
                control.stop(Stop::Interrupted);
            }
            Ok(())
        };
        if is_cancelled() {
            return Err(Error(Stop::Interrupted.into()));
        }
        control.resume();
        within_limits(limits, &control, || {
            self.0.run(&source, mode, &[], &mut forward).map_err(Error)
        })
    }
}

/// Runs `work`, and tells it through `control` to stop when a limit is reached.
pub(super) fn within_limits<T>(limits: &Limits, control: &Control, work: impl FnOnce() -> T) -> T {
    if limits.time.is_none() && limits.memory.is_none() && limits.cancellation.is_none() {
        return work();
    }
    let budget = Budget {
        time: limits.time,
        memory: limits.memory,
        counts_growth_only: true,
    };
    watched(
        budget,
        control,
        CancellationObserver(limits.cancellation.clone()),
        work,
    )
}
