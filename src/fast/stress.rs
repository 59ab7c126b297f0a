//! The engine under extreme tunings, for tests and fuzzing.

use super::{Options, Tier, Tuning, normalize_tuned};
use crate::limits::{Budget, Limits};
use crate::stop::Stop;
use crate::term::Term;

/// What each tuning gives, with its description. Some keep sharing.
#[cfg(test)]
pub(crate) fn outcomes<'a>(
    term: &'a Term,
    limits: &'a Limits,
) -> impl Iterator<Item = (String, Result<Term, Stop>)> + 'a {
    (0..tunings().len()).map(|choice| outcome(term, choice, limits))
}

/// What one tuning gives. Any number chooses one.
pub(crate) fn outcome(term: &Term, choice: usize, limits: &Limits) -> (String, Result<Term, Stop>) {
    let tunings = tunings();
    let (tuning, share) = (tunings[choice % tunings.len()], choice % 3 == 1);
    (format!("{tuning:?}"), normal_form(term, tuning, share, limits))
}

/// The usual tuning, and others that make the rare paths common: a collection at nearly every
/// allocation, a watermark under every word, linked closures, parts on several threads, and bets made on thin profiles.
pub(super) fn tunings() -> Vec<Tuning> {
    let usual = Tuning::new(Tier::Interpreter, &Budget::new(&Limits::none()));
    let tiny = Tuning { nursery_words: 4, watermark_gap: 1, ..usual };
    vec![
        usual,
        tiny,
        Tuning { nursery_words: 64, watermark_gap: 2, widest: 1, ..usual },
        Tuning { threads: 3, nursery_words: 16, ..tiny },
        #[cfg(feature = "jit")]
        Tuning { tier: Tier::Native, hot: 0, ..tiny },
        #[cfg(feature = "jit")]
        Tuning { tier: Tier::Native, hot: 1, widest: 0, ..usual },
        #[cfg(feature = "jit")]
        Tuning { tier: Tier::Native, hot: 3, nursery_words: 100, watermark_gap: 3, ..usual },
    ]
}

pub(super) fn normal_form(term: &Term, tuning: Tuning, share: bool, limits: &Limits) -> Result<Term, Stop> {
    let budget = Budget::new(limits);
    Ok(normalize_tuned(term, Options { share, ..Options::default() }, tuning, &budget)?.to_term(&budget)?)
}
