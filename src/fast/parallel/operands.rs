//! Arithmetic at the root of a term needs all of its operands, so they can be found as the parts of one list.
//!
//! Threads must not run on in an operand where one thread would have been stuck before it. So each operand is
//! checked to be an integer, and only the last operator to be applied may be one that can fail on integers.

use crate::term::{Name, Node, Operator, Term};

/// Operators below this depth belong to an operand.
const DEEPEST: u32 = 8;
/// How many nodes are looked at on the way to the operators.
const FURTHEST: usize = 1 << 12;

pub(super) struct Formula {
    /// The list of the operands, under the term's `let`s.
    pub operands: Term,
    operators: Term,
}

/// What lies around the operators.
enum Frame {
    Argument(Term),
    Binder(Name),
}

impl Formula {
    /// Looks through `let`s, and into the closed functions that are called at the root.
    pub fn of(term: &Term) -> Option<Formula> {
        // With a free name, an operand could be neutral and have no normal form.
        if term.has_free_names() {
            return None;
        }
        let (mut frames, mut arguments, mut scope) = (Vec::new(), Vec::new(), Vec::new());
        let mut focus = term.clone();
        for _ in 0..FURTHEST {
            focus = match focus.node() {
                Node::App(operator, argument) => {
                    frames.push(Frame::Argument(argument.clone()));
                    arguments.push(argument.clone());
                    operator.clone()
                }
                Node::Lam(name, body) => {
                    scope.push(arguments.pop()?);
                    frames.push(Frame::Binder(name.clone()));
                    body.clone()
                }
                Node::Var(index) => index.look_up(&scope).filter(|value| value.loose() == 0)?.clone(),
                Node::Def(definition) if !definition.is_recursive() => definition.body(),
                Node::Op(..) if arguments.is_empty() => return Some(Formula::within(frames, focus)),
                _ => return None,
            };
        }
        None
    }

    fn within(frames: Vec<Frame>, operators: Term) -> Formula {
        let mut operands = Vec::new();
        map_operands(&operators, DEEPEST, &mut |operand| {
            operands.push(Term::new(Node::Op(Operator::Add, operand.clone(), Term::int(0))));
            operand.clone()
        });
        let list =
            operands.into_iter().rfold(Term::new(Node::Nil), |tail, head| Term::new(Node::Cons(head, tail)));
        let operands = frames.into_iter().rfold(list, |inner, frame| match frame {
            Frame::Argument(argument) => Term::app(inner, argument),
            Frame::Binder(name) => Term::lam(name, inner),
        });
        Formula { operands, operators }
    }

    /// A term equal to the original, given the normal form of [`Formula::operands`].
    pub fn with_values(&self, mut values: &Term) -> Term {
        map_operands(&self.operators, DEEPEST, &mut |_| {
            let Node::Cons(value, rest) = values.node() else {
                unreachable!("there is one for each operand")
            };
            values = rest;
            value.clone()
        })
    }
}

fn map_operands(term: &Term, depth: u32, replace: &mut dyn FnMut(&Term) -> Term) -> Term {
    let never_fails = |op: &Operator| matches!(op, Operator::Add | Operator::Sub | Operator::Mul);
    match term.node() {
        Node::Op(op, left, right) if depth == DEEPEST || (depth > 0 && never_fails(op)) => {
            let [left, right] = [left, right].map(|operand| map_operands(operand, depth - 1, replace));
            Term::new(Node::Op(*op, left, right))
        }
        _ => replace(term),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_are_found_behind_lets_and_names() {
        let parse = |text: &str| text.parse::<Term>().unwrap();
        for text in [
            "I 1 + I 2 * (6 / 2)",
            r"let g = \a b c. a + b * c in g (I 1) (I 2) (I 3)",
            "g a b c = a + b * c; g 1 2 3",
        ] {
            let formula = Formula::of(&parse(text)).unwrap();
            assert_eq!(formula.with_values(&parse("[4, 5, 6]")), parse("4 + 5 * 6"));
        }
        for text in ["x + 1", r"\x. x + 1", "(1 + 2) 3", r"(\x. x x) (\x. x x)"] {
            assert!(Formula::of(&parse(text)).is_none(), "{text}");
        }
    }
}
