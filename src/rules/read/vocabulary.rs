//! What the words of a file mean.

use crate::rules::tree::{Conventions, Domain, Head, Items};
use crate::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// The functions that every file has, each with its number of arguments.
pub(in crate::rules) const BUILT_IN_FUNCTIONS: [(&str, usize); 4] =
    [("position", 2), ("length", 1), ("FV", 1), ("dom", 1)];

#[derive(Clone, Default)]
pub(in crate::rules) struct Vocabulary {
    pub(super) metavariables: FxHashMap<String, Domain>,
    pub(super) functions: FxHashSet<String>,
    /// Each with its number of arguments.
    pub(super) forms: FxHashMap<String, usize>,
    pub(super) is_in_appendix: bool,
    /// Whether an equation defines `⟦M⟧` with no further argument. If none does, that is data in an appendix.
    pub(super) has_plain_meaning: bool,
    /// `None` in rules, where any undeclared word is a constructor.
    pub(super) states: Option<StateWords>,
}

/// The words that mean something in a state. Any other is a variable there.
#[derive(Clone, Default)]
pub(super) struct StateWords {
    /// Each with the numbers of parts that the rules give it.
    pub constructors: FxHashMap<Name, Vec<usize>>,
    pub prefixes: Vec<Name>,
    pub de_bruijn: Option<[Name; 2]>,
    /// Short terms do not quote a variable such as `fun`, so a constructor is told by its bracket.
    has_short_terms: bool,
}

impl Vocabulary {
    /// For the states of an engine with these items.
    pub fn of_states(items: &Items) -> Vocabulary {
        let Conventions { prefixes, de_bruijn, has_short_terms, .. } = &items.conventions;
        let (mut forms, mut constructors) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
        for expression in items.expressions() {
            match expression.head() {
                Some(Head::Constructor(name)) => {
                    constructors.entry(name.clone()).or_default().push(expression.parts.len())
                }
                Some(Head::Form(name)) => forms.extend([(name.to_string(), expression.parts.len())]),
                _ => {}
            }
        }
        let (prefixes, de_bruijn) = (prefixes.clone(), de_bruijn.clone());
        let states =
            Some(StateWords { constructors, prefixes, de_bruijn, has_short_terms: *has_short_terms });
        Vocabulary { forms, states, ..Vocabulary::default() }
    }

    /// Whether a free variable of this name would be read as something else in a state.
    pub fn claims(&self, word: &str) -> bool {
        let stands_alone = |arities: &[usize]| {
            arities.contains(&0) || self.states.as_ref().is_some_and(|words| !words.has_short_terms)
        };
        ["True", "False", "Nil", "Cons", "fix", "hole"].contains(&word)
            || address_number(word).is_some()
            || self.forms.contains_key(word)
            || self.is_prefix(word)
            || self.arities(word).is_some_and(stands_alone)
    }

    /// The numbers of parts that a constructor of this name can have in a state.
    pub(super) fn arities(&self, word: &str) -> Option<&[usize]> {
        Some(self.states.as_ref()?.constructors.get(word)?)
    }

    pub(super) fn is_prefix(&self, word: &str) -> bool {
        self.states.as_ref().is_some_and(|words| words.prefixes.iter().any(|prefix| **prefix == *word))
    }

    pub(super) fn is_for_states(&self) -> bool {
        self.states.is_some()
    }

    /// Digits, subscripts and primes make more metavariables of the same domain.
    pub(super) fn domain(&self, word: &str) -> Option<Domain> {
        self.metavariables.get(word).or_else(|| self.metavariables.get(stem(word))).copied()
    }

    pub(super) fn is_function(&self, word: &str) -> bool {
        let is_built_in = BUILT_IN_FUNCTIONS.iter().any(|(name, _)| *name == word);
        self.functions.contains(word)
            || (is_built_in && !self.is_for_states())
            || (word == "body" && self.is_in_appendix)
    }
}

/// The word without the digits, subscripts and primes at its end.
pub(in crate::rules) fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_numeric() || matches!(c, '\'' | '_' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ'))
}

/// The one spelling of a metavariable, which makes `M1`, `M₁` and `M_1` equal.
pub(in crate::rules) fn identity(word: &str) -> String {
    let raised =
        |c: char| if let '₀'..='₉' = c { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c };
    let stem = stem(word);
    stem.chars().chain(word[stem.len()..].chars().filter(|c| *c != '_').map(raised)).collect()
}

/// The 3 of `ℓ₃`.
pub(super) fn address_number(word: &str) -> Option<i64> {
    identity(word).strip_prefix('ℓ')?.parse().ok()
}
