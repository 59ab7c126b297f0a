//! Whether `xy` is one name or two.
//!
//! The evidence is how the text is written and what would be left free, and never which letters it uses.

use super::evidence::{Clue, Evidence, Survey, Weight};
use crate::syntax::error::quote;
use crate::syntax::parse::traits::{LongWord, Traits};
use crate::syntax::parse::{Draft, letters};
use rustc_hash::{FxHashMap, FxHashSet};

/// Without other evidence for the compact dialect, a longer word is never taken for a run of variables.
const LONGEST_RUN: usize = 4;
/// In loosely spaced text, at most this many letters after one λ may be unused variables.
const MOST_UNUSED: usize = 2;
/// At most this many words are examined one by one.
const MOST_CLUES: usize = 1000;

pub(super) fn signs(Survey { base, known, .. }: &Survey) -> bool {
    let traits = &base.traits;
    let may_be_split =
        |word: &LongWord| !(word.is_spaced && (known.is_predefined)(&base.symbols[word.symbol]));
    let has_runs = !traits.long_binders.is_empty()
        && (traits.spaced_words == 0 || base.free_names(*known).next().is_some());
    base.is_valid() && (has_runs || traits.open_words.iter().any(may_be_split))
}

pub(super) fn evidence(survey: &Survey, split: &Draft) -> Evidence {
    if !split.is_valid() {
        return Evidence::NONE;
    }
    let (words, traits) = (survey.base, &survey.base.traits);
    let mut left_free: FxHashMap<usize, Vec<&str>> = FxHashMap::default();
    split.free_names(survey.known).for_each(|(name, at)| left_free.entry(at).or_default().push(name));
    let mut tally = Tally::default();
    for (name, at) in words.free_names(survey.known) {
        let left = left_free.get(&at).map_or(&[][..], Vec::as_slice);
        match traits.open_words.binary_search_by_key(&at, |word| word.span().start) {
            _ if left == [&**name] => {}
            Ok(index) => tally.word(survey, &traits.open_words[index], left),
            Err(_) if left.is_empty() => tally.letter(name, at),
            Err(_) => {}
        }
    }

    let (gains, against) = (tally.gains, traits.spaced_words);
    let binders =
        || traits.long_binders.iter().map(|binder| (binder, letters(&words.symbols[binder.symbol])));
    let fits = |run: &[&str]| could_be_binders(run) && run.len() <= tally.bound + MOST_UNUSED;
    let is_convincing = match traits.is_tight {
        true => gains > 0 && gains >= against,
        false => gains > against && binders().all(|(_, run)| fits(&run)),
    };
    let longest = if traits.parts_names { LONGEST_RUN - 1 } else { LONGEST_RUN };
    for (binder, run) in binders().take(MOST_CLUES) {
        let would_bind = run.iter().any(|letter| tally.freed.contains(letter));
        if would_bind || (against == 0 && could_be_binders(&run) && (traits.is_tight || run.len() <= longest))
        {
            tally.clues.push(Clue { is_grave: true, ..one_name(binder, &run) });
        }
    }
    tally.clues.sort_by_key(|clue| clue.span.start);
    let weight = match is_convincing {
        true => Weight::Convincing,
        false if against > 2 * gains && tally.doubts == 0 => Weight::Contrary,
        false if tally.clues.is_empty() => Weight::None,
        false => Weight::Plausible,
    };
    Evidence { weight, reason: tally.reason, clues: tally.clues }
}

/// What splitting would do to the names that words leave free.
#[derive(Default)]
struct Tally<'a> {
    /// How many free names splitting would surely explain, and how many it might.
    gains: usize,
    doubts: usize,
    /// How many letters it would bind, and those of them that stand alone.
    bound: usize,
    freed: FxHashSet<&'a str>,
    reason: Option<Clue>,
    clues: Vec<Clue>,
}

impl<'a> Tally<'a> {
    /// Counts a free letter that splitting a binder such as `λxy` would bind.
    fn letter(&mut self, name: &'a str, at: usize) {
        (self.gains, self.bound) = (self.gains + 1, self.bound + 1);
        self.freed.insert(name);
        self.reason
            .get_or_insert_with(|| Clue::new(at..at, format!("{} would otherwise be free", quote(name))));
    }

    /// Counts a free word. `left` has those of its letters that the input would neither bind nor define.
    fn word(&mut self, survey: &Survey, word: &LongWord, left: &[&str]) {
        let (name, is_predefined) = (&*survey.base.symbols[word.symbol], survey.known.is_predefined);
        let &Traits { parts_names, is_tight, spaced_words, .. } = &survey.base.traits;
        let run = letters(name);
        let unknown: Vec<&str> = left.iter().copied().filter(|letter| !is_predefined(letter)).collect();
        let (bound, combinators) = (run.len().saturating_sub(left.len()), left.len() - unknown.len());
        if (word.is_spaced && is_predefined(name)) || (bound == 0 && name.contains('_')) {
            return;
        }
        let is_short = run.len() <= LONGEST_RUN;
        let is_bound = bound > 0
            && (unknown.is_empty() || !word.is_spaced && (unknown.len() == 1 || is_tight && !parts_names));
        let is_combinators = (combinators > 1
            || word.is_first && is_short && !parts_names && is_predefined(run[0]))
            && !unknown.iter().any(|letter| letter.starts_with(char::is_uppercase))
            && !is_predefined(&name.to_lowercase());
        let is_pressed = match parts_names {
            true => word.follows_bracket && run.len() == 2 && spaced_words == 0,
            false => word.follows_bracket && is_short || word.touches_bracket && is_tight && run.len() == 2,
        };
        let says = match () {
            _ if is_bound || is_combinators => Some("would otherwise be free"),
            _ if is_pressed => Some("touches a bracket"),
            _ => None,
        };
        let is_doubtful = match parts_names {
            true => {
                (bound > 0 && unknown.len() == 1) || (word.touches_bracket && is_short && spaced_words == 0)
            }
            false => is_short || (is_tight && !word.is_first) || word.touches_bracket || bound > 0,
        };
        if let Some(says) = says {
            (self.gains, self.bound) = (self.gains + 1, self.bound + bound);
            self.reason.get_or_insert_with(|| Clue::new(word.span(), format!("{} {says}", quote(name))));
        }
        if (says.is_some() || is_doubtful) && self.clues.len() < MOST_CLUES {
            self.doubts += usize::from(spaced_words == 0 || unknown.is_empty());
            self.clues.push(one_name(word, &run));
        }
    }
}

/// No one binds a variable twice with one λ, but for the `λxx.` of an exercise on shadowing.
fn could_be_binders(run: &[&str]) -> bool {
    let are_distinct = run.iter().collect::<FxHashSet<_>>().len() == run.len();
    (are_distinct || run.len() == 2) && !run.iter().any(|letter| letter.contains('_'))
}

fn one_name(word: &LongWord, run: &[&str]) -> Clue {
    let says = format!("{} is read as one name", quote(&run.concat()));
    Clue { instead: (run.len() <= 30).then(|| run.join(" ")), ..Clue::new(word.span(), says) }
}
