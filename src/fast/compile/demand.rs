//! Strictness: which of its arguments a function is sure to evaluate.
//!
//! Such an argument can be evaluated before the call, with no thunk. If the call is blocked on a neutral term, the
//! read-back evaluates both of its branches, so a normal form needs the argument all the same.

use crate::fast::block::MAX_ARITY;
use crate::term::{Index, Node, Term};

/// A larger or deeper function is taken to need nothing.
const LARGEST: u64 = 2048;
const DEEPEST: u32 = 48;

/// A bit for each parameter, the first lowest.
type Parameters = u16;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Demand {
    pub arity: u8,
    needed: Parameters,
}

impl Demand {
    pub fn needs(self, parameter: usize) -> bool {
        self.needed >> parameter & 1 == 1
    }
}

/// What a name or a variable outside the function stands for.
pub(super) enum Outer {
    Itself,
    Other(Demand),
}

/// The arguments that the function is sure to evaluate. This is a greatest fixed point: a recursive call is first
/// assumed to need every argument, and the analysis is repeated with what the body turned out to need.
pub(super) fn demand_of(function: &Term, outer: &dyn Fn(&Node) -> Outer) -> Demand {
    let (mut body, mut bound) = (function, Vec::new());
    while let Node::Lam(_, inner) = body.node() {
        if bound.len() == MAX_ARITY || function.size() > LARGEST {
            return Demand::default();
        }
        bound.push(1 << bound.len());
        body = inner;
    }
    let assumed = Demand { arity: bound.len() as u8, needed: (1 << bound.len()) - 1 };
    let mut analysis = Analysis { outer, assumed, bound };
    loop {
        let needed = analysis.needed_by(body, DEEPEST) & analysis.assumed.needed;
        if std::mem::replace(&mut analysis.assumed.needed, needed) == needed {
            return analysis.assumed;
        }
    }
}

/// The head of an application, and its last arguments in order, if there are at most [`MAX_ARITY`].
pub(super) fn spine(mut term: &Term) -> (&Term, Vec<&Term>) {
    let mut arguments = Vec::new();
    while let Node::App(operator, argument) = term.node()
        && arguments.len() < MAX_ARITY
    {
        arguments.insert(0, argument);
        term = operator;
    }
    (term, arguments)
}

struct Analysis<'a> {
    outer: &'a dyn Fn(&Node) -> Outer,
    assumed: Demand,
    /// For each variable of the function, the innermost last: the parameters that evaluating it evaluates.
    bound: Vec<Parameters>,
}

impl Analysis<'_> {
    fn needed_by(&mut self, term: &Term, depth: u32) -> Parameters {
        let Some(depth) = depth.checked_sub(1) else { return 0 };
        match term.node() {
            Node::Var(index) => index.look_up(&self.bound).copied().unwrap_or(0),
            Node::Op(_, left, right) => self.needed_by(left, depth) | self.needed_by(right, depth),
            Node::If(subject, yes, no) => {
                self.needed_by(subject, depth) | (self.needed_by(yes, depth) & self.needed_by(no, depth))
            }
            Node::Case(case) => {
                let if_cons = self.needed_under(&[0, 0], &case.cons, depth);
                self.needed_by(&case.subject, depth) | (self.needed_by(&case.nil, depth) & if_cons)
            }
            Node::App(..) => self.needed_by_call(term, depth),
            _ => 0,
        }
    }

    fn needed_by_call(&mut self, call: &Term, depth: u32) -> Parameters {
        let (mut head, arguments) = spine(call);
        let mut lets = Vec::new();
        while let (Node::Lam(_, inner), Some(value)) = (head.node(), arguments.get(lets.len())) {
            lets.push(self.needed_by(value, depth));
            head = inner;
        }
        let callee = if lets.is_empty() { self.demand_of_callee(head.node()) } else { Demand::default() };
        let mut needed = self.needed_under(&lets, head, depth);
        if arguments.len() >= usize::from(callee.arity) {
            for (_, argument) in arguments.iter().enumerate().filter(|(place, _)| callee.needs(*place)) {
                needed |= self.needed_by(argument, depth);
            }
        }
        needed
    }

    fn needed_under(&mut self, binders: &[Parameters], body: &Term, depth: u32) -> Parameters {
        self.bound.extend(binders);
        let needed = self.needed_by(body, depth);
        self.bound.truncate(self.bound.len() - binders.len());
        needed
    }

    fn demand_of_callee(&self, callee: &Node) -> Demand {
        let own = self.bound.len() as u32;
        let outer = match callee {
            Node::Var(Index(index)) if *index > own => (self.outer)(&Node::Var(Index(index - own))),
            Node::Def(_) => (self.outer)(callee),
            _ => return Demand::default(),
        };
        match outer {
            Outer::Itself => self.assumed,
            Outer::Other(demand) => demand,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The parameters that the function needs, where the text is `λself. function`.
    fn needed(text: &str) -> Vec<usize> {
        let term: Term = text.parse().unwrap();
        let Node::Lam(_, function) = term.node() else { panic!("{text}") };
        let demand = demand_of(function, &|_| Outer::Itself);
        (0..MAX_ARITY).filter(|parameter| demand.needs(*parameter)).collect()
    }

    #[test]
    fn an_argument_is_needed_if_every_way_needs_it() {
        assert_eq!(needed(r"\f a b c. if a then b + c else c"), [0, 2]);
        assert_eq!(needed(r"\f sum l. case l of Nil -> sum | Cons h t -> f (sum + h) t"), [0, 1]);
        assert_eq!(needed(r"\f n a b. if n == 0 then a else f (n - 1) b a"), [0]);
        assert_eq!(needed(r"\f a b c. (\x y. x c) (a + 1) b"), [0]);
        assert_eq!(needed(r"\f a b. if a then b else f b"), [0]);
        assert_eq!(needed(r"\f a b. Cons a b"), [0; 0]);
    }
}
