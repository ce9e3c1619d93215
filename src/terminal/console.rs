//! Runs a script in a terminal or a batch job. This prints results and progress, catches Ctrl-C,
//! and ends the process if a script does not react to a stop.

use std::sync::Arc;
use std::time::Duration;

use super::printer::{Printer, takes_escape_codes};
use crate::control::{Control, Stop};
use crate::lang::{Diagnostic, Interpreter, Mode, Source, Status};
use crate::runner::{Budget, Observer, Tick, memory, watched};

/// Progress is shown only after this time, so that quick commands do not flicker.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// How long a script may take to notice a stop before the process exits. It is a rough guess: a
/// shorter time could lose the finished orders, and a longer one makes Ctrl-C feel slow.
const GRACE_PERIOD: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub struct Console {
    pub timeout: Option<Duration>,
    /// The limit on memory in bytes. By default it is 80% of what is available.
    pub max_memory: Option<u64>,
    pub control: Control,
    pub printer: Printer,
    /// Whether the process may end if the run does not stop. In the REPL it may not.
    pub may_exit: bool,
}

impl Console {
    /// Makes Ctrl-C a request to stop. Before this call, or if no handler can be set, Ctrl-C ends
    /// the process.
    /// A process that was started with Ctrl-C ignored keeps ignoring it.
    pub fn catch_interrupts(&self) {
        let control = self.control.clone();
        let _ = ctrlc::try_set_handler(move || control.stop(Stop::Interrupted));
    }

    /// Runs a script within the limits, and prints its results. `settings` are the names and values
    /// from `--set`.
    pub fn run(
        &self,
        interpreter: &mut Interpreter,
        source: &Arc<Source>,
        mode: Mode,
        settings: &[(String, String)],
    ) -> Result<(), Diagnostic> {
        self.control.resume();
        memory::exit_on_failed_allocation(Status::Limit as u8);
        let budget = Budget {
            time: self.timeout,
            memory: self.max_memory,
            // In the REPL, memory that an earlier input left must not stop this one.
            counts_growth_only: !self.may_exit,
        };
        let progress = Progress {
            console: self.clone(),
            products_before: self.control.work().products,
            next_line: PROGRESS_DELAY,
            stopped_at: None,
        };
        let mut print = |notice| self.printer.event(notice, &self.control);
        let outcome = watched(budget, &self.control, progress, || {
            interpreter.run(source, mode, settings, &mut print)
        });
        self.printer.clear_progress();
        outcome
    }
}

/// Shows the line of progress from the watchdog thread, and ends the process after the grace
/// period.
struct Progress {
    console: Console,
    /// The count of products when the run began, which the line of progress leaves out.
    products_before: u64,
    /// When the line of progress is next written, counted from the start of the run.
    next_line: Duration,
    /// When a stop was first seen, and the number of overtimes by then. A further overtime starts
    /// the grace period anew.
    stopped_at: Option<(Duration, u64)>,
}

impl Observer for Progress {
    fn begin(&mut self, budget: &mut Budget) {
        self.console.catch_interrupts();
        budget.memory = memory::limit(budget.memory);
    }

    fn tick(
        &mut self,
        Tick {
            control,
            elapsed,
            is_far_past_memory,
        }: Tick<'_>,
    ) {
        let printer = &self.console.printer;
        if let Err(stop) = control.check() {
            let overtimes = *control.overtimes();
            let (since, _) = *self.stopped_at.insert(
                self.stopped_at
                    .filter(|&(_, overtimes_then)| overtimes_then == overtimes)
                    .unwrap_or((elapsed, overtimes)),
            );
            if self.console.may_exit && (elapsed - since > GRACE_PERIOD || is_far_past_memory) {
                std::process::exit(
                    printer
                        .fail(&Interpreter::with_progress(stop.into(), control))
                        .into(),
                );
            }
        } else if elapsed > self.next_line && takes_escape_codes(&std::io::stderr()) {
            self.next_line = elapsed + PROGRESS_INTERVAL;
            let products = control.work().products - self.products_before;
            printer.show_progress(&format!(
                "{}: {products} products, {} s",
                control.progress(),
                elapsed.as_secs()
            ));
        }
    }
}
