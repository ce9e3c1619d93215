//! The bridge to Python. It passes texts only, and the package around it gives them their types.

use std::ffi::OsString;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use massey::{Cancellation, Event, Limits, embedding};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How often a run looks for Ctrl-C, and reports its progress.
const TICK: Duration = Duration::from_millis(25);

/// Starts a pool of threads for one call. The threads of a lasting pool would not survive a fork of
/// the Python process.
fn pool(threads: usize) -> PyResult<rayon::ThreadPool> {
    let built = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(16 << 20)
        .build();
    built.map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

/// Python uses the same allocator as the program, so that the benchmark holds for both.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The threads and the memory that a run or a view may use.
#[derive(Clone, Copy)]
struct Resources {
    threads: usize,
    bytes: Option<u64>,
}

impl Resources {
    /// Runs `work` in a new pool. Meanwhile this thread calls `attend` with each message that the
    /// work sends, and with `None` at each tick. An exception from `attend` or from Ctrl-C cancels
    /// the work, and is raised once that has ended.
    fn attended<M: Send, T: Send>(
        self,
        python: Python<'_>,
        limits: Limits,
        work: impl FnOnce(&Limits, Sender<M>) -> T + Send,
        attend: impl Fn(Option<M>) -> PyResult<()>,
    ) -> PyResult<T> {
        let (cancellation, pool) = (Cancellation::new(), pool(self.threads)?);
        let limits = limits.cancellation(&cancellation);
        let limits = self.bytes.into_iter().fold(limits, Limits::memory);
        let (sender, mut receiver) = mpsc::channel();
        std::thread::scope(|scope| {
            let worker = scope.spawn(move || pool.install(|| work(&limits, sender)));
            let mut raised = Ok(());
            loop {
                let waiting = &mut receiver;
                match python.detach(move || waiting.recv_timeout(TICK)) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    _ if raised.is_err() => continue,
                    message => raised = attend(message.ok()).and_then(|()| python.check_signals()),
                }
                if raised.is_err() {
                    cancellation.cancel();
                }
            }
            let outcome = worker
                .join()
                .map_err(|_| PyRuntimeError::new_err("massey met a fault of its own"))?;
            raised.map(|()| outcome)
        })
    }
}

#[pyclass(frozen)]
struct Output(massey::Output, Resources);

#[pymethods]
impl Output {
    /// Returns the view of this kind if the result has one, and the error in JSON if writing it
    /// failed.
    fn view(&self, python: Python<'_>, kind: &str) -> PyResult<(Option<String>, Option<String>)> {
        let write = |limits: &Limits, _running: Sender<()>| embedding::view(&self.0, kind, limits);
        Ok(
            match self.1.attended(python, Limits::new(), write, |_| Ok(()))? {
                Ok(view) => (view, None),
                Err(error) => (None, Some(embedding::describe_error(&error))),
            },
        )
    }
}

#[pyclass(frozen)]
struct Checkpoint(embedding::Checkpoint);

#[pyclass(frozen)]
struct Session {
    inner: Mutex<massey::Session>,
    threads: usize,
}

impl Session {
    /// Locks the session. It raises an exception instead of waiting, since a listener that calls
    /// back into its session would wait forever.
    fn claim(&self) -> PyResult<MutexGuard<'_, massey::Session>> {
        match self.inner.try_lock() {
            Ok(session) => Ok(session),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(
                "this session is running another script",
            )),
        }
    }
}

#[pymethods]
impl Session {
    /// Starts a session. With 0 threads it takes all cores.
    #[new]
    fn new(threads: usize) -> Session {
        Session {
            inner: Mutex::default(),
            threads,
        }
    }

    /// Runs the statements from `part.0` up to `part.1`. Calls `listener` with each output, warning and line
    /// of progress, and returns the error, if any.
    fn run(
        &self,
        python: Python<'_>,
        script: &str,
        part: (usize, usize),
        seconds: Option<f64>,
        bytes: Option<u64>,
        listener: &Bound<'_, PyAny>,
    ) -> PyResult<Option<String>> {
        let time = seconds.map(Duration::try_from_secs_f64).transpose();
        let time =
            time.map_err(|_| PyValueError::new_err("a timeout is a positive number of seconds"))?;
        let resources = Resources {
            threads: self.threads,
            bytes: embedding::memory_limit(bytes),
        };
        let mut guard = self.claim()?;
        let (progress, session) = (embedding::Progress::of(&guard), &mut *guard);
        let run = |limits: &Limits, sender: Sender<Event>| {
            embedding::run_part(session, script, part.0..part.1, limits, |event| {
                drop(sender.send(event))
            })
        };
        let tell = |event| {
            let told = match event {
                Some(Event::Output(output)) => {
                    listener.call1(("output", Output(output, resources)))
                }
                Some(Event::Warning(warning)) => {
                    listener.call1(("warning", embedding::describe_warning(&warning)))
                }
                _ => listener.call1(("progress", progress.line())),
            };
            told.map(drop)
        };
        let limits = time.into_iter().fold(Limits::new(), Limits::time);
        let outcome = resources.attended(python, limits, run, tell)?;
        Ok(outcome.err().as_ref().map(embedding::describe_error))
    }

    fn checkpoint(&self) -> PyResult<Checkpoint> {
        Ok(Checkpoint(embedding::Checkpoint::of(&*self.claim()?)))
    }

    fn restore(&self, checkpoint: &Checkpoint) -> PyResult<()> {
        checkpoint.0.restore(&mut *self.claim()?);
        Ok(())
    }

    fn make_automatic(&self, name: &str) -> PyResult<()> {
        embedding::make_automatic(&mut *self.claim()?, name);
        Ok(())
    }

    fn is_declared(&self, name: &str) -> PyResult<bool> {
        Ok(embedding::is_declared(&*self.claim()?, name))
    }

    fn is_modular(&self) -> PyResult<bool> {
        Ok(embedding::is_modular(&*self.claim()?))
    }

    fn help_at(&self, before: &str, after: &str) -> PyResult<Option<String>> {
        Ok(embedding::help_at(&*self.claim()?, before, after))
    }

    fn complete(&self, before: &str) -> PyResult<(String, Vec<String>)> {
        let (word, candidates) = embedding::complete(&*self.claim()?, before);
        Ok((word.to_owned(), candidates))
    }

    fn help(&self, name: &str) -> PyResult<Option<String>> {
        Ok(embedding::help_on(&*self.claim()?, name))
    }

    fn is_defined(&self, name: &str) -> PyResult<bool> {
        Ok(embedding::is_defined(&*self.claim()?, name))
    }
}

#[pyfunction]
fn command_line(python: Python<'_>, words: Vec<OsString>) -> u8 {
    python.detach(|| embedding::run_command_line(words.into_iter()))
}

#[pyfunction]
fn is_incomplete(script: &str) -> bool {
    embedding::is_incomplete(script)
}

#[pyfunction]
fn places_of_inputs(script: &str, names: Vec<String>) -> Vec<usize> {
    embedding::places_of_inputs(script, &names)
}

#[pyfunction]
fn memory_limit() -> Option<u64> {
    embedding::memory_limit(None)
}

#[pyfunction]
fn highlighting_rules() -> Vec<(&'static str, String)> {
    embedding::highlighting_rules()
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Session>()?;
    module.add_class::<Output>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(places_of_inputs, module)?)?;
    module.add_function(wrap_pyfunction!(memory_limit, module)?)?;
    module.add_function(wrap_pyfunction!(is_incomplete, module)?)?;
    module.add_function(wrap_pyfunction!(highlighting_rules, module)?)
}
