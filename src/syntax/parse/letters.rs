//! The compact dialect, in which each letter of a word is a variable.

use super::draft::built_in;
use super::infix::{Grammar, Parser};
use super::token::Symbol;
use crate::syntax::characters::{is_subscript, starts_word};

/// The variables in a word: each is a letter, with the digits, subscripts and primes after it.
pub(super) fn letters(word: &str) -> Vec<&str> {
    let mut starts = vec![0];
    for (at, c) in word.char_indices().skip(1) {
        if starts_word(c) && c != '_' && !is_subscript(c) && !word[..at].ends_with('_') {
            starts.push(at);
        }
    }
    starts.push(word.len());
    starts.windows(2).map(|pair| &word[pair[0]..pair[1]]).collect()
}

impl Parser<'_> {
    /// The letters of a word, if this dialect would split it and there are several.
    pub fn letters_of(&mut self, word: Symbol) -> Option<Vec<Symbol>> {
        if self.grammar != Grammar::Letters {
            return None;
        }
        let name = self.out.draft.symbols[word].clone();
        let letters = letters(&name);
        (letters.len() > 1)
            .then(|| letters.iter().map(|letter| self.out.draft.symbols.intern(letter)).collect())
    }

    pub fn is_bound_letters(&mut self, word: Symbol) -> bool {
        self.letters_of(word).is_some_and(|letters| letters.iter().all(|&letter| self.out.is_bound(letter)))
    }

    /// A name that the input defines stays whole. So does a predefined one, unless all its letters are bound.
    pub fn letters_of_variable(&mut self, word: Symbol) -> Option<Vec<Symbol>> {
        let letters = self.letters_of(word).filter(|_| !self.out.is_taken(word))?;
        let name = self.out.name(word);
        let is_predefined = built_in(name).is_some() || (self.out.known.is_predefined)(name);
        (!is_predefined || self.is_bound_letters(word)).then_some(letters)
    }
}
