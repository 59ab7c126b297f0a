//! Narrows a routine's clauses down by the symbols in its input, so that most steps try only one.

use super::{Grammars, Pattern};
use crate::rules::heap::{Heap, Symbol, Value};
use crate::rules::tree::{Domain, Sort};

/// Bounds on a tree: how many symbols it looks at for one input, and how many switches it has.
const DEEPEST: usize = 8;
const MOST_SWITCHES: usize = 200;

/// Ends a list of candidates.
pub(crate) const NO_MORE: usize = usize::MAX;

pub(crate) enum Dispatch {
    /// Where a list of candidates starts: the places of the cases that may fit, in order.
    Candidates(usize),
    Switch(Box<Switch>),
}

pub(crate) struct Switch {
    /// The parts that lead to what is looked at. The switches above have seen the cells on the way.
    way: Box<[usize]>,
    arms: Box<[(Symbol, Dispatch)]>,
    otherwise: Dispatch,
}

impl Dispatch {
    #[inline]
    pub fn candidates(&self, input: Value, heap: &Heap) -> usize {
        let mut dispatch = self;
        loop {
            let switch = match dispatch {
                Dispatch::Candidates(start) => return *start,
                Dispatch::Switch(switch) => switch,
            };
            let symbol = heap.symbol(switch.way.iter().fold(input, |cell, at| heap.part(cell, *at)));
            dispatch =
                switch.arms.iter().find(|(own, _)| *own == symbol).map_or(&switch.otherwise, |(_, arm)| arm);
        }
    }
}

pub(super) struct Planner<'a> {
    pub grammars: &'a Grammars,
    /// The input of each case.
    pub inputs: Vec<&'a Pattern>,
    pub candidates: &'a mut Vec<usize>,
    pub switches: usize,
}

impl Planner<'_> {
    /// Gives the list of all cases too.
    pub fn plan(mut self) -> (usize, Dispatch) {
        let all: Vec<usize> = (0..self.inputs.len()).collect();
        (self.list(&all), self.tree(&all, vec![Vec::new()], 0))
    }

    fn list(&mut self, cases: &[usize]) -> usize {
        self.candidates.extend(cases.iter().chain([&NO_MORE]));
        self.candidates.len() - cases.len() - 1
    }

    /// `open` has the ways to the parts that may be looked at next.
    fn tree(&mut self, cases: &[usize], mut open: Vec<Vec<usize>>, depth: usize) -> Dispatch {
        let tested = |way: &Vec<usize>| {
            cases.iter().filter(|case| self.symbols(self.at(**case, way)).is_some()).count()
        };
        let best = open
            .iter()
            .enumerate()
            .rev()
            .max_by_key(|(_, way)| tested(way))
            .filter(|(_, way)| tested(way) > 0);
        let Some((best, _)) =
            best.filter(|_| cases.len() > 1 && depth < DEEPEST && self.switches < MOST_SWITCHES)
        else {
            return Dispatch::Candidates(self.list(cases));
        };
        self.switches += 1;
        let way = open.remove(best);
        let admitted: Vec<Option<Vec<Symbol>>> =
            cases.iter().map(|case| self.symbols(self.at(*case, &way))).collect();
        let those = |symbol: Option<Symbol>| -> Vec<usize> {
            let admits = |own: &Option<Vec<Symbol>>| {
                own.as_ref().is_none_or(|own| symbol.is_some_and(|symbol| own.contains(&symbol)))
            };
            cases.iter().zip(&admitted).filter(|(_, own)| admits(own)).map(|(case, _)| *case).collect()
        };
        let mut arms: Vec<(Symbol, Dispatch)> = Vec::new();
        for &symbol in admitted.iter().flatten().flatten() {
            if symbol != Symbol::DEFINED && arms.iter().all(|(known, _)| *known != symbol) {
                let inside = (0..symbol.arity()).map(|at| [&way[..], &[at]].concat());
                arms.push((
                    symbol,
                    self.tree(&those(Some(symbol)), open.iter().cloned().chain(inside).collect(), depth + 1),
                ));
            }
        }
        // These stand for cells with other symbols.
        let all = self.list(cases);
        arms.extend(
            [Symbol::MAP, Symbol::CONTEXT, Symbol::DEFINED].map(|symbol| (symbol, Dispatch::Candidates(all))),
        );
        let otherwise = self.tree(&those(None), open, depth + 1);
        Dispatch::Switch(Box::new(Switch { way: way.into(), arms: arms.into(), otherwise }))
    }

    /// What a case that is still a candidate has at the end of this way, unless it says nothing of it.
    fn at(&self, case: usize, way: &[usize]) -> Option<&Pattern> {
        way.iter().try_fold(self.inputs[case], |pattern, at| {
            if let Pattern::Node(_, parts) = pattern { parts.get(*at) } else { None }
        })
    }

    /// The symbols that what fits can have, if they are few.
    fn symbols(&self, pattern: Option<&Pattern>) -> Option<Vec<Symbol>> {
        match pattern? {
            Pattern::Is(value) => Some(vec![value.immediate_symbol()]),
            Pattern::Node(symbol, _) => Some(vec![*symbol]),
            Pattern::In(Domain::Sort(Sort::Name)) => Some(vec![Symbol::NAME]),
            Pattern::In(Domain::Sort(Sort::Int)) => Some(vec![Symbol::INTEGER, Symbol::LARGE_INTEGER]),
            Pattern::In(Domain::Sort(Sort::Address)) => Some(vec![Symbol::ADDRESS]),
            Pattern::In(Domain::Sort(Sort::Definition | Sort::Recursive)) => Some(vec![Symbol::DEFINED]),
            Pattern::In(Domain::Grammar(grammar)) => {
                let alternatives =
                    self.grammars.alternatives[*grammar].iter().map(|one| self.symbols(Some(one)));
                alternatives.collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            _ => None,
        }
    }
}
