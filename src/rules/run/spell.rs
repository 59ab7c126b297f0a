//! Values written out so that they read back: nothing is left out, and deep or shared parts have names.

use super::Interpreter;
use crate::data::{Data, Shape, subscript};
use crate::limits::{Budget, Limit};
use crate::rules::heap::{Symbol, Value};
use crate::rules::tree::Head;
use crate::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// A part gets a name once it is this deep, which is well within what the reader takes.
const DEEPEST: usize = 40;
/// So does a part of more nodes than this that stands in several places.
const LARGEST_REPEATED: usize = 40;

/// The text of some values and of all their parts.
pub(crate) struct Spelling {
    texts: FxHashMap<Value, Text>,
    /// Each name with what it stands for. A part uses only those before it.
    pub parts: Vec<(String, Data)>,
}

struct Text {
    data: Data,
    depth: usize,
    size: usize,
}

/// A value as it is shown.
struct Shown {
    plain: Value,
    parts: Vec<Value>,
    uses: usize,
}

impl Spelling {
    pub fn of(&self, value: Value) -> Data {
        self.texts[&value].data.clone()
    }
}

impl Interpreter {
    /// In the notation of states.
    pub fn spell(&mut self, values: &[Value], budget: &Budget) -> Result<Spelling, Limit> {
        self.spell_in(values, false, budget)
    }

    /// A program that was loaded, in the standard syntax.
    pub fn spell_program(&mut self, program: Value, budget: &Budget) -> Result<Data, Limit> {
        self.whole(program, budget)?;
        Ok(self.spell_in(&[program], true, budget)?.of(program))
    }

    /// Every variable in the value and in the definitions, bound or free.
    pub fn names_in(&mut self, value: Value, budget: &Budget) -> Result<FxHashSet<Name>, Limit> {
        let (_, order) = self.survey(&Vec::from_iter(self.solver.heap.bodies().chain([value])), budget)?;
        let names = order.iter().filter(|value| value.is_name());
        Ok(names.map(|name| self.solver.heap.names.spelling(*name).clone()).collect())
    }

    fn spell_in(&mut self, values: &[Value], is_program: bool, budget: &Budget) -> Result<Spelling, Limit> {
        let (shown, order) = self.survey(values, budget)?;
        let taken: FxHashSet<Name> = order.iter().filter_map(|value| self.name_of(*value)).cloned().collect();
        let mut counts = FxHashMap::<char, u64>::default();
        let mut spelling = Spelling { texts: FxHashMap::default(), parts: Vec::new() };
        for value in order {
            budget.tick()?;
            let Shown { plain, parts, uses } = &shown[&value];
            let texts = || parts.iter().map(|part| &spelling.texts[part]);
            let depth = 1 + texts().map(|text| text.depth).max().unwrap_or(0);
            let size = texts().fold(1usize, |size, text| size.saturating_add(text.size));
            let data = self.unambiguous(*plain, texts().map(|text| text.data.clone()).collect(), is_program);
            let mut text = Text { data, depth, size };
            let is_binding = self.heap().symbol(*plain) == Symbol::BINDING;
            if !is_program && (depth >= DEEPEST || (*uses > 1 && size > LARGEST_REPEATED && !is_binding)) {
                let letter = self.letter_for(*plain);
                let name = loop {
                    let count = counts.entry(letter).and_modify(|count| *count += 1).or_insert(1);
                    let name = format!("{letter}{}", subscript(*count));
                    if !taken.contains(&*name) && !self.rules.vocabulary.claims(&name) {
                        break name;
                    }
                };
                let named = Text { data: Data::name(&name), depth: 1, size: 1 };
                spelling.parts.push((name, std::mem::replace(&mut text, named).data));
            }
            spelling.texts.insert(value, text);
        }
        Ok(spelling)
    }

    /// All the parts of the values, and an order in which each comes after its own.
    fn survey(
        &mut self,
        values: &[Value],
        budget: &Budget,
    ) -> Result<(FxHashMap<Value, Shown>, Vec<Value>), Limit> {
        let (mut shown, mut order) = (FxHashMap::<Value, Shown>::default(), Vec::new());
        let mut pending: Vec<(Value, bool)> = values.iter().rev().map(|value| (*value, false)).collect();
        while let Some((value, is_done)) = pending.pop() {
            self.solver.heap.tick(budget)?;
            match shown.get_mut(&value) {
                _ if is_done => order.push(value),
                Some(known) => {
                    known.uses += 1;
                    // A binding is written out each time, and so is its value.
                    if self.solver.heap.key(value).is_some() {
                        pending.push((known.parts[1], false));
                    }
                }
                None => {
                    let plain = self.shortest_form(value, budget)?;
                    let parts = self.shown_parts(plain, usize::MAX);
                    pending.push((value, true));
                    pending.extend(parts.iter().rev().map(|part| (*part, false)));
                    self.solver.heap.beside += size_of::<Shown>() + size_of_val(&parts[..]);
                    shown.insert(value, Shown { plain, parts, uses: 1 });
                }
            }
        }
        Ok((shown, order))
    }

    /// With brackets wherever a part could run on into the next.
    fn unambiguous(&mut self, value: Value, mut parts: Vec<Data>, is_program: bool) -> Data {
        match self.heap().head(value) {
            Head::Cons if is_program => {
                parts.insert(0, Data::keyword("Cons"));
                return Data::new(Shape::Application, parts);
            }
            Head::If | Head::Case | Head::Let => {
                for part in parts.iter_mut().rev().skip(1) {
                    if matches!(
                        part.shape(),
                        Shape::Lambda | Shape::Phrase | Shape::Binding | Shape::Chain(_)
                    ) {
                        *part = part.clone().bracketed();
                    }
                }
            }
            _ => {}
        }
        self.node(value, parts)
    }
}
