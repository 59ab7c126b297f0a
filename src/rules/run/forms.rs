//! The short forms of values, which the `show` clauses of an appendix give.
//!
//! A short form may have a shorter one in turn, so each value has a chain of forms. The last is the one that is
//! shown, and any of them is accepted.

use super::Interpreter;
use crate::limits::{Budget, Limit};
use crate::rules::heap::Value;
use crate::rules::tree::Head;

/// Bounds a chain whose clauses lead round in a circle.
const MOST_FORMS: usize = 8;

impl Interpreter {
    /// The form in which the value is shown. Its parts have forms of their own.
    pub(super) fn shortest_form(&mut self, value: Value, budget: &Budget) -> Result<Value, Limit> {
        self.shorten(value, |_, _| true, budget)
    }

    /// The form of the value that `written` is an attempt at.
    pub fn form_like(&mut self, value: Value, written: Value, budget: &Budget) -> Result<Value, Limit> {
        let accepted = self.call(self.rules.program.accept, value, budget)?;
        if let Some(form) =
            accepted.filter(|form| self.solver.heap.symbol(*form) == self.solver.heap.symbol(written))
        {
            return Ok(form);
        }
        let shortest = self.shortest_form(value, budget)?;
        let form = self.shorten(value, |own, form| !own.is_long(written, form, shortest), budget)?;
        // Brackets around one part are lost in reading.
        Ok(if self.is_bracket(form) { self.solver.heap.part(form, 0) } else { form })
    }

    pub(super) fn is_bracket(&self, form: Value) -> bool {
        *self.solver.heap.head(form) == Head::Tuple && self.solver.heap.symbol(form).arity() == 1
    }

    /// Follows the chain for as long as `goes_on` holds of a form. A clause that keeps the outermost
    /// constructor ends it, since it would apply again.
    fn shorten(
        &mut self,
        value: Value,
        goes_on: impl Fn(&Self, Value) -> bool,
        budget: &Budget,
    ) -> Result<Value, Limit> {
        let mut form = self.heap().plain(value);
        for _ in 0..MOST_FORMS {
            let short =
                self.call(self.rules.program.show, form, budget)?.map(|short| self.heap().plain(short));
            let Some(short) = short.filter(|_| goes_on(self, form)) else { break };
            if self.solver.heap.symbol(std::mem::replace(&mut form, short)) == self.solver.heap.symbol(short)
            {
                break;
            }
        }
        Ok(form)
    }

    /// Whether `written` has what the long form has, at the first place where the two forms differ.
    fn is_long(&self, written: Value, long: Value, short: Value) -> bool {
        let (heap, mut pending) = (&self.solver.heap, vec![((long, short), written)]);
        while let Some(((long, short), written)) = pending.pop() {
            let follows_long = heap.symbol(written) == heap.symbol(long);
            if heap.symbol(long) != heap.symbol(short) {
                return follows_long;
            } else if long != short && follows_long {
                pending.extend(heap.parts(long).zip(heap.parts(short)).zip(heap.parts(written)).rev());
            }
        }
        true
    }
}
