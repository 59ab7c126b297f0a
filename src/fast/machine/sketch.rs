//! The top of a value as a small term, for messages. What is too far down or too slow to find is a hole.

use super::{Halt, Head, Machine};
use crate::stop::Stop;
use crate::term::{Level, Term};

const MOST_DEPTH: u32 = 6;
const FUEL_FOR_A_PART: u32 = 2;
/// Variables from this level on are bound within the sketch. Lower ones appear free.
const FIRST_LEVEL: Level = Level(1 << 31);

impl Machine<'_> {
    /// Pops the top value, which is evaluated, and sketches it.
    #[cold]
    pub fn sketch_head(&mut self) -> Term {
        // The interpreter, from an empty nursery, gets equally far on its fuel whatever tier has run so far.
        self.native.turn_off();
        self.heap.spend(usize::MAX);
        self.sketch_evaluated(FIRST_LEVEL, MOST_DEPTH)
    }

    fn sketch_evaluated(&mut self, level: Level, depth: u32) -> Term {
        let head = self.head();
        let term = match head {
            Head::Variable { level: bound_at, name } if bound_at < FIRST_LEVEL => {
                Term::free(&self.program.names[name as usize])
            }
            Head::Function { binders, .. } if depth > 0 => {
                let body = self
                    .sketch_part(level.under(1), depth - 1, |machine| machine.go_under(1, binders, level));
                return Term::lam(self.binder_name(binders), body);
            }
            Head::Function { .. } => Term::hole(),
            _ if depth == 0 && !head.parts().is_empty() => Term::hole(),
            _ => {
                let mut parts = Vec::new();
                let is_open = self.copy(self.height() - 1).and_then(|()| self.open(level)).is_ok();
                for binders in head.parts() {
                    let part = is_open.then(|| {
                        self.sketch_part(level.under(*binders), depth - 1, |machine| machine.call(0))
                    });
                    parts.push(part.unwrap_or_else(Term::hole));
                }
                self.with_cell(level, |cell| cell.build(&mut parts))
            }
        };
        self.discard();
        term
    }

    fn sketch_part(
        &mut self,
        level: Level,
        depth: u32,
        evaluate: impl FnOnce(&mut Self) -> Result<Halt, Stop>,
    ) -> Term {
        match self.attempt(FUEL_FOR_A_PART, evaluate) {
            Some(_) => self.sketch_evaluated(level, depth),
            None => Term::hole(),
        }
    }
}
