//! Values as data to be shown, in the notation that states are read in.

use super::Interpreter;
use crate::data::{Data, Shape};
use crate::limits::{Budget, Limit};
use crate::rules::heap::{Symbol, Value};
use crate::rules::read::is_plain_word;
use crate::rules::tree::{Head, INDEXED, INFIX_CONSTRUCTORS, MEANING};
use crate::syntax::is_quotable;
use crate::syntax::print::Place;
use crate::term::{Definition, Name, Operator};
use rustc_hash::FxHashMap;

/// The node with this head, over parts that are data already.
pub(crate) fn assemble(head: &Head, mut parts: Vec<Data>) -> Data {
    let mut words = |words: &[&'static str]| {
        let mut parts = std::mem::take(&mut parts).into_iter();
        let piece = |word: &&'static str| match *word {
            "" => parts.next(),
            "=" | "->" | "|" => Some(Data::sign(*word)),
            _ => Some(Data::keyword(*word)),
        };
        Data::new(Shape::Phrase, words.iter().filter_map(piece).collect::<Vec<_>>())
    };
    match head {
        Head::If => words(&["if", "", "then", "", "else", ""]),
        Head::Let => words(&["let", "", "=", "", "in", ""]),
        Head::Case => words(&["case", "", "of", "Nil", "->", "", "|", "Cons", "", "", "->", ""]),
        Head::Lambda => Data::new(Shape::Lambda, parts),
        Head::Application => Data::new(Shape::Application, parts),
        Head::Operation => {
            let sign = parts.remove(1).to_string();
            let operator = Operator::ALL.into_iter().find(|operator| operator.symbol() == sign);
            Data::new(Shape::Infix(sign.into(), operator.map_or(Place::Sum, Place::of_operation)), parts)
        }
        Head::Fix => Data::new(Shape::Application, [vec![Data::keyword("fix")], parts].concat()),
        // An operator that stands alone needs a comma after it.
        Head::Form(name)
            if parts.iter().all(|part| !matches!(part.shape(), Shape::Sign(sign) if sign != "□"))
                && !parts.is_empty() =>
        {
            Data::new(Shape::Application, [vec![Data::keyword(name.to_string())], parts].concat())
        }
        Head::Constructor(sign) if INFIX_CONSTRUCTORS.contains(&&**sign) => {
            Data::new(Shape::Infix(sign.to_string().into(), Place::Relation), parts)
        }
        Head::Constructor(sign) if **sign == *MEANING => Data::new(Shape::Meaning, parts),
        Head::Constructor(sign) if **sign == *"λ" => Data::sign("λ"),
        Head::Constructor(sign) if **sign == *INDEXED => {
            let list = parts.pop_if(|list| *list.shape() == Shape::List);
            Data::new(Shape::Indexed, [&parts[..], list.as_ref().map_or(&[][..], Data::parts)].concat())
        }
        Head::Form(name) | Head::Constructor(name) => Data::constructor(name.to_string(), parts),
        Head::Cons => Data::constructor("Cons", parts),
        Head::Nil => Data::constructor("Nil", []),
        Head::Boolean(holds) => Data::constructor(if *holds { "True" } else { "False" }, []),
        Head::Operator(operator) => Data::sign(operator.symbol()),
        Head::Hole => Data::hole(),
        Head::Tuple => Data::tuple(parts),
        Head::Binding => Data::new(Shape::Binding, parts),
        Head::EmptyList | Head::Push => Data::list(parts),
        Head::Address | Head::Hidden(_) => Data::omitted(),
    }
}

enum Task {
    /// With its depth.
    Enter(Value, usize),
    /// With its number of parts.
    Build(Value, usize),
}

impl Interpreter {
    /// All of it. Its text must fit the memory, though parts that are shared stay so.
    pub fn whole(&mut self, value: Value, budget: &Budget) -> Result<Data, Limit> {
        const BYTES_OF_A_NODE: u64 = 32;
        let (mut tasks, mut built) = (vec![Task::Enter(value, 0)], Vec::<(Data, u64)>::new());
        let mut known = FxHashMap::default();
        while let Some(task) = tasks.pop() {
            budget.tick()?;
            match task {
                Task::Enter(value, _) if let Some(done) = known.get(&value) => built.push(Clone::clone(done)),
                Task::Enter(value, depth) => self.schedule(value, depth, usize::MAX, &mut tasks),
                Task::Build(value, count) => {
                    let (parts, sizes): (Vec<_>, Vec<_>) = built.drain(built.len() - count..).unzip();
                    let done = (self.node(value, parts), sizes.into_iter().fold(1, u64::saturating_add));
                    known.insert(value, done.clone());
                    built.push(done);
                }
            }
        }
        let (data, size) = built.remove(0);
        budget.afford(size.saturating_mul(BYTES_OF_A_NODE)).map(|()| data)
    }

    /// Its top, for a message.
    pub fn briefly(&mut self, value: Value) -> Data {
        let mut nodes_left = 80usize;
        self.converted(value, 6, |own, value, depth| {
            nodes_left = nodes_left.saturating_sub(1);
            (own.heap().symbol(value).arity() > 0 && (depth > 8 || nodes_left == 0)).then(Data::omitted)
        })
    }

    pub(super) fn has_more_nodes(&self, term: Value, most: usize) -> bool {
        let (heap, mut pending) = (&self.solver.heap, vec![term]);
        let visit = || pending.pop().map(|next| pending.extend(heap.parts(next)));
        std::iter::from_fn(visit).nth(most).is_some()
    }

    /// `stand_in` gets each part with its depth, and may give what to show in its place.
    pub(super) fn converted(
        &mut self,
        value: Value,
        most_items: usize,
        mut stand_in: impl FnMut(&mut Self, Value, usize) -> Option<Data>,
    ) -> Data {
        let (mut tasks, mut built) = (vec![Task::Enter(value, 0)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(value, depth) => {
                    match (depth > 0).then(|| stand_in(self, value, depth)).flatten() {
                        Some(data) => built.push(data),
                        None => self.schedule(value, depth, most_items, &mut tasks),
                    }
                }
                Task::Build(value, count) => {
                    let mut parts = built.split_off(built.len() - count);
                    let all = self.heap().length(value) + usize::from(self.heap().odd_end(value).is_some());
                    parts.extend((all > count).then(Data::omitted));
                    built.push(self.node(value, parts));
                }
            }
        }
        built.remove(0)
    }

    fn schedule(&mut self, value: Value, depth: usize, most_items: usize, tasks: &mut Vec<Task>) {
        let value = self.heap().plain(value);
        let parts = self.shown_parts(value, most_items);
        tasks.push(Task::Build(value, parts.len()));
        tasks.extend(parts.into_iter().rev().map(|part| Task::Enter(part, depth + 1)));
    }

    /// A list's are its items.
    pub(super) fn shown_parts(&mut self, value: Value, most_items: usize) -> Vec<Value> {
        match self.heap().symbol(value) {
            Symbol::PUSH => {
                let odd_end = self.heap().odd_end(value);
                self.heap().items(value).chain(odd_end).take(most_items).collect()
            }
            Symbol::LARGE_INTEGER | Symbol::ADDRESS | Symbol::DEFINED => Vec::new(),
            _ => self.heap().parts(value).collect(),
        }
    }

    pub(super) fn node(&mut self, value: Value, parts: Vec<Data>) -> Data {
        if self.heap().odd_end(value).is_some() {
            return Data::new(Shape::Chain(":".into()), parts);
        }
        let heap = &self.solver.heap;
        match heap.head(value) {
            // A numeral is a definition whose name is its digits.
            _ if let Some(digits) = heap
                .definition(value)
                .map(Definition::name)
                .filter(|name| name.bytes().all(|byte| byte.is_ascii_digit())) =>
            {
                Data::number(digits)
            }
            _ if let Some(name) = self.name_of(value) => self.variable(name),
            _ if let Some(integer) = heap.as_integer(value) => Data::number(integer),
            Head::Address => Data::address(self.address_number(value).unwrap_or(0)),
            Head::Constructor(name) if self.rules.items.conventions.prefixes.contains(name) => {
                let rest = if parts.len() == 1 { parts[0].clone() } else { Data::tuple(parts) };
                Data::new(Shape::Phrase, [Data::keyword(name.to_string()), rest])
            }
            Head::Tuple => self.rules.tuple(parts),
            head => assemble(head, parts),
        }
    }

    /// The spelling of a variable or of a defined name.
    pub(super) fn name_of(&self, value: Value) -> Option<&Name> {
        let heap = &self.solver.heap;
        if value.is_name() { Some(heap.names.spelling(value)) } else { Some(heap.definition(value)?.name()) }
    }

    pub(super) fn address_number(&self, value: Value) -> Option<u64> {
        let heap = &self.solver.heap;
        let address = (heap.symbol(value) == Symbol::ADDRESS).then(|| heap.part(value, 0))?;
        heap.as_integer(address)?.to_i64()?.try_into().ok()
    }

    /// In backquotes, if a state would read the name as something else.
    fn variable(&self, name: &str) -> Data {
        if is_plain_word(name) && !self.rules.vocabulary.claims(name) {
            return Data::name(name);
        }
        let escaped = |c: char| if is_quotable(c) { c.to_string() } else { c.escape_unicode().to_string() };
        Data::name(&format!("`{}`", name.chars().map(escaped).collect::<String>()))
    }
}
