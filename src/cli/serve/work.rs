//! Runs requests on threads of their own, a few at a time, for as long as someone waits for the answer.

use crate::cli::isolate::isolated;
use crate::limits::Cancel;
use crate::page;
use axum::body::{Body, to_bytes};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use std::time::Duration;
use tokio::sync::Semaphore;
use tokio::time::timeout;

const MOST_RUNNING: usize = 4;
/// The most requests that may be running or waiting.
const MOST_ADMITTED: usize = 32;
/// The time for sending the body, waiting and running together. Evaluation has a shorter limit of its own.
const PATIENCE: Duration = Duration::from_secs(20);

static ADMITTED: Semaphore = Semaphore::const_new(MOST_ADMITTED);
static RUNNING: Semaphore = Semaphore::const_new(MOST_RUNNING);

/// The server drops a request's future when its connection closes, and this with it.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.trigger();
    }
}

pub(super) async fn answer(body: Body) -> Response {
    let busy = || (StatusCode::SERVICE_UNAVAILABLE, page::refusal("the server is busy; try again"));
    let (status, json) = match ADMITTED.try_acquire() {
        Ok(_admitted) => timeout(PATIENCE, run(body, page::respond)).await.unwrap_or_else(|_| busy()),
        Err(_) => busy(),
    };
    (status, [(header::CONTENT_TYPE, "application/json")], json).into_response()
}

async fn run(body: Body, respond: fn(&[u8], Cancel) -> String) -> (StatusCode, String) {
    let Ok(request) = to_bytes(body, page::LARGEST_REQUEST).await else {
        return (StatusCode::PAYLOAD_TOO_LARGE, page::refusal(&page::too_large()));
    };
    let turn = RUNNING.acquire().await;
    let guard = CancelOnDrop(Cancel::new());
    let cancel = guard.0.clone();
    let work = tokio::task::spawn_blocking(move || {
        // The turn ends when the work does, not when the client leaves.
        let _turn = turn;
        isolated(|| respond(&request, cancel)).map_err(|failure| failure.to_string())
    });
    match work.await.unwrap_or_else(|error| Err(error.to_string())) {
        Ok(json) => (StatusCode::OK, json),
        Err(why) => (StatusCode::INTERNAL_SERVER_ERROR, page::refusal(&why)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_that_panic_get_errors_and_give_back_their_turns() {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let request = r#"{"version": 1, "source": "S K K p", "ask": {"kind": "evaluate"}}"#;
        let ask = |respond| runtime.block_on(run(request.into(), respond));
        let refusal = page::refusal("betamill failed on this request: a fault; this is a bug");
        assert_eq!(ask(|_, _| panic!("a fault")), (StatusCode::INTERNAL_SERVER_ERROR, refusal));
        assert_eq!(RUNNING.available_permits(), MOST_RUNNING);
        let (status, json) = ask(page::respond);
        assert!(status == StatusCode::OK && json.contains(r#""result":"p""#), "{json}");
    }
}
