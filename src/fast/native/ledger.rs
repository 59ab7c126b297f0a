//! Bounds the time spent on compiling, so that a program with no hot part never pays much for code that it hardly
//! runs. A block is compiled only while
//!
//! ```text
//! spent ≤ ON_TRUST + running × min(1, FEW_BODIES / bodies in use) + time in native code / 2
//! ```

use std::time::Duration;

/// What any run may spend: enough for the inner loop of a small program.
const ON_TRUST: Duration = Duration::from_millis(4);
/// While at most this many bodies have run, each is likely to run much more, so compiling may take as long as running.
const FEW_BODIES: f64 = 128.0;
/// The cost of entering native code and returning, in words that the interpreter would allocate in that time.
const WORDS_FOR_A_VISIT: usize = 32;

/// The share of the time in native code is estimated from allocation, since every block allocates and so no counter is
/// needed.
#[derive(Default)]
pub(super) struct Ledger {
    /// The time that the run itself has waited for the compiler.
    pub spent: Duration,
    /// The work of native code, less the cost of the visits.
    native_words: u64,
    all_words: u64,
}

impl Ledger {
    #[inline(always)]
    pub fn note_visit(&mut self, words: usize) {
        self.native_words += words.saturating_sub(WORDS_FOR_A_VISIT) as u64;
    }

    pub fn note_work(&mut self, words: usize) {
        self.all_words += words as u64;
    }

    /// Native code is at least twice as fast, so it has saved as much time as it has run. Half of that may be spent.
    pub fn can_afford_more(&self, elapsed: Duration, bodies_in_use: u32) -> bool {
        let native_share = self.native_words as f64 / self.all_words.max(self.native_words).max(1) as f64;
        let running = elapsed.saturating_sub(self.spent);
        let stake = (FEW_BODIES / f64::from(bodies_in_use)).min(1.0);
        self.spent <= ON_TRUST + running.mul_f64(stake + native_share / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_stays_in_native_code_earn_more_compiling() {
        let after_visits_of = |words| {
            let mut ledger = Ledger { spent: Duration::from_millis(200), ..Ledger::default() };
            (0..1_000_000 / words).for_each(|_| ledger.note_visit(words));
            ledger.note_work(1_000_000);
            ledger.can_afford_more(Duration::from_secs(1), 5000)
        };
        assert!(after_visits_of(1000));
        assert!(!after_visits_of(10));
    }
}
