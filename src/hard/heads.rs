//! Evaluates terms only as far as their heads, and each shared subterm only once.

use crate::certificate::Lacks;
use crate::limits::{Budget, Limit};
use crate::strategy::Rule;
use crate::term::{Node, Term};
use rustc_hash::FxHashMap;

/// The cache is emptied when it has this many entries.
const MOST_REMEMBERED: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Heads {
    /// Terms by their addresses, each kept alive, with its weak head normal form.
    known: FxHashMap<usize, (Term, Term)>,
}

enum Frame {
    /// The value is this term's.
    Update(Term),
    /// The value is that of this term's part at this position.
    Operand(Term, u8),
}

impl Heads {
    /// The weak head normal form or, for any other `form`, the head normal form. The term has no definitions.
    pub fn evaluate(&mut self, term: &Term, form: Lacks, budget: &Budget) -> Result<Term, Limit> {
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let (mut binders, mut value) = (Vec::new(), self.weak(term.clone(), budget)?);
        while form != Lacks::WeakHeadNormal
            && let Node::Lam(name, body) = value.node()
        {
            binders.push(name.clone());
            value = self.weak(body.clone(), budget)?;
        }
        Ok(binders.into_iter().rev().fold(value, |body, name| Term::lam(name, body)))
    }

    fn weak(&mut self, mut focus: Term, budget: &Budget) -> Result<Term, Limit> {
        let mut frames = Vec::new();
        loop {
            budget.tick()?;
            if let Some((_, value)) = self.known.get(&focus.address()) {
                focus = value.clone();
            } else if !focus.is_inert() && !matches!(focus.node(), Node::Lam(..) | Node::Cons(..)) {
                frames.extend([Frame::Update(focus.clone()), Frame::Operand(focus.clone(), 0)]);
                focus = focus.part(0).clone();
                continue;
            }
            focus = loop {
                match frames.pop() {
                    None => return Ok(focus),
                    Some(Frame::Update(term)) => _ = self.known.insert(term.address(), (term, focus.clone())),
                    Some(Frame::Operand(whole, at)) => {
                        focus = whole.with_part(at, focus);
                        if let (Node::Op(_, _, right), 0) = (focus.node(), at) {
                            frames.push(Frame::Operand(focus.clone(), 1));
                            break right.clone();
                        }
                        if let Some(rule) = Rule::of(&focus) {
                            break rule.contract(&focus, budget)?;
                        }
                    }
                }
            };
        }
    }
}
