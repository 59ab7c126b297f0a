//! The one way to call the library: on a thread of its own, while the caller waits without the GIL.
//!
//! Only Python's main thread can see Ctrl-C, so it must not be busy. The work also gets a stack of a known size,
//! whatever Python gave the caller, and a panic ends nothing but that thread.

use crate::failure::Failure;
use betamill::{Cancel, Limits};
use pyo3::prelude::*;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

const STACK: usize = 8 << 20;
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// Stands for an infinite timeout, which no clock could add to the present.
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);

/// The limits that the caller set. The package has checked them.
#[derive(Clone, Copy, Default, FromPyObject)]
pub struct Bounds {
    max_steps: Option<u64>,
    timeout: Option<f64>,
    max_memory: Option<u64>,
}

impl Bounds {
    /// The defaults, lowered to the memory that the system would give, and then overridden by these bounds.
    pub fn over(self, defaults: Limits) -> Limits {
        let mut limits = betamill::cli::fit_to_system(defaults);
        if let Some(steps) = self.max_steps {
            limits = limits.max_steps(steps);
        }
        if let Some(seconds) = self.timeout {
            limits = limits.timeout(Duration::try_from_secs_f64(seconds).unwrap_or(CENTURY).min(CENTURY));
        }
        if let Some(bytes) = self.max_memory {
            limits = limits.max_memory(bytes);
        }
        limits
    }
}

/// Runs `job` within the default limits, as far as `bounds` has no others.
pub fn within<T: Send + 'static>(
    py: Python<'_>,
    bounds: Bounds,
    job: impl FnOnce(&Limits) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    run(py, move |cancel| job(&bounds.over(Limits::default()).cancel_with(cancel)))
}

/// If a signal handler raises, this triggers the switch and returns at once. A job that has no use for the switch
/// is left to finish unseen.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Cancel) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, mut receiver)) = (Cancel::new(), mpsc::channel());
    let switch = cancel.clone();
    let worker = thread::Builder::new().name("betamill".into()).stack_size(STACK);
    let worker = worker.spawn(move || drop(sender.send(job(switch))))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_LOOKS)) {
            Ok(outcome) => return outcome.map_err(|failure| failure.raise(py)),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| cancel.trigger())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::of_panic(worker.join().err()).raise(py));
            }
        }
    }
}

/// Panics as a bug in the library would, so that a test can see what becomes of that.
#[pyfunction]
pub fn panic(py: Python<'_>, message: String) -> PyResult<()> {
    run(py, move |_| panic!("{message}"))
}
