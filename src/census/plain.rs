//! Measures the normal form of a tiny term, on a Krivine machine that goes under binders.
//!
//! Nearly every term of a census ends within a few dozen transitions, less than it takes to compile one for `fast`.

use super::terms::Op;

#[derive(Clone, Copy)]
enum Closure {
    /// A position in the code, and its innermost binding.
    Code(u8, u32),
    /// The variable of the result's binder at this level.
    Neutral(u32),
}

/// The machine. Its vectors are reused from one term to the next.
#[derive(Default)]
pub(super) struct Machine {
    /// The environments, as linked lists: each closure with the index of the next binding outwards.
    bindings: Vec<(Closure, u32)>,
    arguments: Vec<Closure>,
    /// The parts of the result that are still to do, each with its level.
    pending: Vec<(Closure, u32)>,
}

impl Machine {
    /// The size in bits of a closed term's normal form, if that is reached within `transitions`.
    pub fn normal_form_bits(&mut self, code: &[Op], transitions: u32) -> Option<u64> {
        self.bindings.clear();
        self.arguments.clear();
        self.pending.clear();
        let (mut focus, mut level, mut bits) = (Closure::Code(0, 0), 0, 0);
        for _ in 0..transitions {
            match focus {
                Closure::Code(position, scope) => match code[usize::from(position)] {
                    Op::Var(skipped) => focus = self.look_up(skipped, scope),
                    Op::App(argument) => {
                        self.arguments.push(match code[usize::from(argument)] {
                            Op::Var(skipped) => self.look_up(skipped, scope),
                            _ => Closure::Code(argument, scope),
                        });
                        focus = Closure::Code(position + 1, scope);
                    }
                    Op::Lam => {
                        let argument = self.arguments.pop().unwrap_or_else(|| {
                            (level, bits) = (level + 1, bits + 2);
                            Closure::Neutral(level - 1)
                        });
                        focus = Closure::Code(position + 1, self.bindings.len() as u32);
                        self.bindings.push((argument, scope));
                    }
                },
                Closure::Neutral(bound_at) => {
                    bits += u64::from(level - bound_at) + 1 + 2 * self.arguments.len() as u64;
                    self.pending.extend(self.arguments.drain(..).map(|argument| (argument, level)));
                    let Some(next) = self.pending.pop() else { return Some(bits) };
                    (focus, level) = next;
                }
            }
        }
        None
    }

    fn look_up(&self, skipped: u8, scope: u32) -> Closure {
        let binding = (0..skipped).fold(scope, |binding, _| self.bindings[binding as usize].1);
        self.bindings[binding as usize].0
    }
}
