//! The state of RKNL as text.

use super::{Cell, Env, Frame, Item, Rknl};
use crate::machine::describe::{Describer, subscript};
use crate::machine::parts::Link;
use crate::machine::state::Register;
use crate::term::Term;
use rustc_hash::FxHashSet;

/// The cells that were mentioned, each once.
#[derive(Default)]
struct Show {
    cells: Vec<Link<Cell>>,
    seen: FxHashSet<u64>,
}

pub(super) fn registers(machine: &Rknl, d: &mut Describer) -> Vec<Register> {
    let mut show = Show::default();
    let verb = if matches!(machine.focus, Item::Closure(..)) { "eval" } else { "return" };
    let focus = format!("{verb} {}", show.item(&machine.focus, d));
    let frames = d.items(machine.stack.iter().rev(), |d, frame| match frame {
        Frame::Arg(term, env) => format!("arg{}", show.closure(term, env, d)),
        Frame::Update(cell) => format!("update({})", show.mention(cell)),
        Frame::Fun(operator) => format!("fun({})", operator.text(d)),
        Frame::Lam(variable, _) => format!("lam({})", variable.text()),
    });
    vec![
        Register::text("Focus", focus),
        Register::items("Stack", frames),
        Register::items("Store", show.store(d)),
    ]
}

impl Show {
    fn store(mut self, d: &mut Describer) -> Vec<String> {
        let mut texts = Vec::new();
        while let Some(cell) = self.cells.get(texts.len()).cloned()
            && texts.len() <= d.most_items
        {
            let content = cell.content.borrow().as_ref().map_or("empty".into(), |item| self.item(item, d));
            texts.push((cell.number, format!("{} ↦ {content}", self.mention(&cell))));
        }
        texts.sort();
        d.items(texts, |_, (_, text)| text)
    }

    fn mention(&mut self, cell: &Link<Cell>) -> String {
        if self.seen.insert(cell.number) {
            self.cells.push(cell.clone());
        }
        format!("ℓ{}", subscript(cell.number))
    }

    fn item(&mut self, item: &Item, d: &mut Describer) -> String {
        match item {
            Item::Closure(term, env) => self.closure(term, env, d),
            Item::Abstraction(cell, term, env) => {
                format!("{}:{}", self.mention(cell), self.closure(term, env, d))
            }
            Item::Normal(normal) => normal.text(d),
        }
    }

    fn closure(&mut self, term: &Term, env: &Env, d: &mut Describer) -> String {
        let term = d.part('M', None, |d| d.term_in_scope(term, |index| env.at(index).name.clone()));
        let env = d.list('e', (env.address(), 0), |d| {
            d.bindings(env.iter().map(|binding| (&binding.name, &binding.cell)), |_, cell| self.mention(cell))
        });
        format!("({term}, {env})")
    }
}
