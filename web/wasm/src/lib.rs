//! What the page's worker calls.
#![cfg(target_family = "wasm")]

use wasm_bindgen::prelude::wasm_bindgen;

/// Answers a request, in JSON both ways. The page stops a request by ending its worker.
#[wasm_bindgen]
pub fn respond(request: &str) -> String {
    betamill::respond(request.as_bytes(), betamill::Cancel::new())
}
