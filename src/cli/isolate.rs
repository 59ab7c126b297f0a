//! Keeps a fault in one request from the server and from its other requests.

use super::STACK;
use std::any::Any;
use std::{io, thread};

#[derive(Debug, thiserror::Error)]
#[error("betamill failed on this request: {0}")]
pub(super) struct Failure(String);

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure(format!("no thread could be started: {error}"))
    }
}

/// Does the work on a new thread, and waits for it. Evaluations share no state, and what a thread keeps
/// between two, such as its count of memory and its spare nursery, ends with it. So a panic leaves nothing
/// half done behind.
pub(super) fn isolated<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().name("request".into()).stack_size(STACK).spawn_scoped(scope, work);
        worker?.join().map_err(|panic| Failure(message(&*panic)))
    })
}

fn message(panic: &dyn Any) -> String {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    format!("{}; this is a bug", text.unwrap_or("it panicked"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Evaluator;
    use crate::limits::{Budget, Charge, Limits};
    use std::cell::Cell;

    thread_local!(static IS_HALF_DONE: Cell<bool> = const { Cell::new(false) });

    #[test]
    fn a_panic_is_an_error_and_leaves_nothing_behind() {
        let normalize = || {
            let term = "c3 c2".parse().unwrap();
            Evaluator::FAST.evaluate(&term, &Limits::default()).unwrap().result.to_string()
        };
        let (before, budget) = (isolated(normalize).unwrap(), Budget::new(&Limits::none()));
        let failure = isolated(|| {
            normalize();
            std::mem::forget(Charge::<1000>::new());
            IS_HALF_DONE.set(true);
            panic!("at step 0");
        });
        assert_eq!(
            failure.unwrap_err().to_string(),
            "betamill failed on this request: at step 0; this is a bug"
        );
        assert_eq!(budget.memory(), 0);
        assert_eq!(isolated(|| (IS_HALF_DONE.get(), normalize())).unwrap(), (false, before));
    }
}
