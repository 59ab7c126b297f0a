//! Whether data fits a grammar. Verdicts are remembered, so a value is looked through only once.

use crate::limits::{Budget, Limit};
use crate::rules::compile::{Edge, Grammars, Pattern};
use crate::rules::heap::{Heap, Symbol, Value};
use crate::rules::tree::Domain;
use rustc_hash::FxHashMap;

/// The verdicts of so many grammars fit in the cell itself.
const KEPT_IN_CELLS: usize = 16;

/// What has to be known first. Asking for it, in place of recursing, keeps deep data off the host's stack.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Fits {
        grammar: usize,
        cell: Value,
    },
    /// The set of states that reading a context leads to.
    Reads {
        state: usize,
        context: Value,
    },
}

/// What is known of cells. A collection makes it invalid.
#[derive(Default)]
pub(super) struct Verdicts {
    answers: FxHashMap<Question, u64>,
    /// Contexts that were turned inside out or back, so that a question comes up about the same cells again.
    turned: FxHashMap<Value, Option<Value>>,
}

pub(super) struct Recogniser<'a> {
    pub grammars: &'a Grammars,
    pub heap: &'a mut Heap,
    pub verdicts: &'a mut Verdicts,
    pub budget: &'a Budget,
}

impl Recogniser<'_> {
    #[inline]
    pub fn in_grammar(&mut self, grammar: usize, value: Value) -> Result<bool, Limit> {
        self.settle(|own| own.known_to_fit(grammar, value))
    }

    pub fn is_context(&mut self, state: usize, value: Value) -> Result<bool, Limit> {
        self.settle(|own| own.known_as_context(state, value))
    }

    pub fn fits(&mut self, pattern: &Pattern, value: Value) -> Result<bool, Limit> {
        self.settle(|own| own.attempt(pattern, value))
    }

    #[inline]
    fn settle(&mut self, attempt: impl Fn(&mut Self) -> Result<bool, Question>) -> Result<bool, Limit> {
        loop {
            match attempt(self) {
                Ok(verdict) => return Ok(verdict),
                Err(question) => self.answer_all(question)?,
            }
        }
    }

    fn answer_all(&mut self, first: Question) -> Result<(), Limit> {
        let (mut next, mut waiting) = (Some(first), Vec::new());
        while let Some(question) = next {
            self.heap.tick(self.budget)?;
            next = match self.answer(question) {
                Ok(()) => waiting.pop(),
                Err(earlier) => {
                    waiting.push(question);
                    Some(earlier)
                }
            };
        }
        Ok(())
    }

    fn answer(&mut self, question: Question) -> Result<(), Question> {
        let answer = match question {
            Question::Fits { grammar, cell } => {
                let fits = self.some_alternative(grammar, cell)?;
                if grammar < KEPT_IN_CELLS {
                    *self.heap.verdicts(cell) |= (0b10 | u32::from(fits)) << (2 * grammar);
                    return Ok(());
                }
                u64::from(fits)
            }
            Question::Reads { state, context } => {
                let (layer, place, outer) = self.heap.layer(context).expect("only a context is read");
                let mut reached = 0;
                for edge in edges(self.grammars, self.states(state, outer)?) {
                    if let Edge::Into { layer: pattern, at, state } = edge
                        && *at == place
                        && self.attempt(pattern, layer)?
                    {
                        reached |= 1 << state;
                    }
                }
                reached
            }
        };
        self.verdicts.answers.insert(question, answer);
        Ok(())
    }

    #[inline]
    fn known_to_fit(&mut self, grammar: usize, value: Value) -> Result<bool, Question> {
        let value = self.heap.outline(value);
        let question = Question::Fits { grammar, cell: value };
        if !value.is_cell() {
            self.some_alternative(grammar, value)
        } else if grammar < KEPT_IN_CELLS {
            let bits = *self.heap.verdicts(value) >> (2 * grammar);
            if bits & 0b10 != 0 { Ok(bits & 1 != 0) } else { Err(question) }
        } else {
            self.verdicts.answers.get(&question).map(|fits| *fits != 0).ok_or(question)
        }
    }

    fn some_alternative(&mut self, grammar: usize, value: Value) -> Result<bool, Question> {
        for alternative in &self.grammars.alternatives[grammar] {
            if self.attempt(alternative, value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn known_as_context(&mut self, state: usize, value: Value) -> Result<bool, Question> {
        let context = match self.heap.symbol(value) {
            Symbol::CONTEXT | Symbol::HOLE => Some(value),
            _ => *self.verdicts.turned.entry(value).or_insert_with(|| self.heap.inside_out(value)),
        };
        let states = context.map_or(Ok(0), |context| self.states(state, context))?;
        Ok(edges(self.grammars, states).any(|edge| matches!(edge, Edge::Hole)))
    }

    fn states(&self, state: usize, context: Value) -> Result<u64, Question> {
        let question = Question::Reads { state, context };
        if context == Value::HOLE {
            Ok(1 << state)
        } else {
            self.verdicts.answers.get(&question).copied().ok_or(question)
        }
    }

    fn attempt(&mut self, pattern: &Pattern, mut value: Value) -> Result<bool, Question> {
        match pattern {
            Pattern::In(Domain::Sort(sort)) => Ok(self.heap.has_sort(value, *sort)),
            Pattern::In(Domain::Grammar(grammar)) => self.known_to_fit(*grammar, value),
            Pattern::In(Domain::Context(grammar)) => {
                self.known_as_context(self.grammars.starts[*grammar], value)
            }
            Pattern::Is(own) => Ok(self.heap.outline(value) == *own),
            Pattern::Node(symbol, parts) => {
                value = self.heap.outline(value);
                if self.heap.symbol(value) == Symbol::CONTEXT {
                    value = self
                        .verdicts
                        .turned
                        .entry(value)
                        .or_insert_with(|| Some(self.heap.plain(value)))
                        .unwrap_or(value);
                }
                let Some(cell) = self.heap.as_cell(value, *symbol) else { return Ok(false) };
                for (at, part) in parts.iter().enumerate() {
                    if !self.attempt(part, self.heap.part(cell, at))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Pattern::Filled(..) | Pattern::Computed => unreachable!("a grammar has only plain patterns"),
        }
    }
}

/// Those of every state in the set.
fn edges(grammars: &Grammars, states: u64) -> impl Iterator<Item = &Edge> {
    grammars
        .states
        .iter()
        .enumerate()
        .filter(move |(state, _)| states >> state & 1 != 0)
        .flat_map(|(_, edges)| edges)
}
