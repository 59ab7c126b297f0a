//! A clock that works in a browser too.

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(super) use browser::Instant;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(super) use std::time::Instant;

/// The standard library has no clock in a browser, and panics if asked for one.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod browser {
    use std::time::Duration;
    use wasm_bindgen::prelude::wasm_bindgen;

    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_namespace = performance, js_name = now)]
        fn milliseconds() -> f64;
    }

    #[derive(Clone, Copy)]
    pub struct Instant(f64);

    impl Instant {
        pub fn now() -> Instant {
            Instant(milliseconds())
        }

        pub fn elapsed(self) -> Duration {
            Duration::try_from_secs_f64((milliseconds() - self.0) / 1000.0).unwrap_or_default()
        }
    }
}
