//! A program as data: with names for its variables, and with the forms and the `let` that the rules know.

use super::{Heap, Symbol, Value};
use crate::limits::{Budget, Limit};
use crate::rules::tree::Head;
use crate::syntax::is_predefined;
use crate::term::{Definition, Name, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The kinds of term that a file has beyond the standard ones.
#[derive(Default)]
pub(crate) struct Extensions {
    pub forms: FxHashMap<Name, Symbol>,
    pub has_let: bool,
    pub keeps_definitions: bool,
}

enum Task {
    Enter(Term),
    /// Opens the scope of a binder of the term at this address, and gives its name as a part.
    Bind(Name, usize),
    Unbind,
    /// The last two parts change places.
    Swap,
    Give(Value),
    Build(Symbol),
    /// The last part is what the closed term at this address comes to.
    Remember(usize),
}

struct Loader<'a> {
    heap: &'a mut Heap,
    extensions: &'a Extensions,
    budget: &'a Budget,
    tasks: Vec<Task>,
    built: Vec<Value>,
    /// The name of each binder in scope, with the address of its term.
    scope: Vec<(Value, usize)>,
    /// For each name, the places in the scope that have it.
    holders: FxHashMap<Value, Vec<usize>>,
    /// The terms whose binders would capture a variable under their own names.
    captors: FxHashSet<usize>,
    renamed: u64,
    closed: FxHashMap<usize, Value>,
    unfolded: FxHashMap<Definition, Term>,
    /// Whether forms are recognised. One wins over the prelude in the program, but not in the prelude itself.
    has_forms: bool,
    /// While an outline is loaded, the definition that it is of.
    outlined: Option<Definition>,
}

impl Heap {
    pub fn load(&mut self, term: &Term, extensions: &Extensions, budget: &Budget) -> Result<Value, Limit> {
        let (tasks, built, scope, holders, captors, closed, unfolded, outlined) = Default::default();
        let known = self.defined.len();
        let mut loader = Loader {
            heap: self,
            extensions,
            budget,
            tasks,
            built,
            scope,
            holders,
            captors,
            renamed: 0,
            closed,
            unfolded,
            has_forms: true,
            outlined,
        };
        let loaded = match extensions.keeps_definitions {
            true => loader.whole(term)?,
            false => loader.whole(&term.unfold_definitions_but(is_predefined, budget)?)?,
        };
        loader.bodies_from(known).map(|()| loaded)
    }
}

impl Loader<'_> {
    /// Binders keep their names unless they would capture. That shows only below them, so it takes a second pass.
    fn whole(&mut self, term: &Term) -> Result<Value, Limit> {
        self.captors.clear();
        let loaded = self.pass(term, false)?;
        if self.captors.is_empty() { Ok(loaded) } else { self.pass(term, true) }
    }

    /// Loads the body of each definition from this number on. A body may add further ones.
    fn bodies_from(&mut self, mut number: usize) -> Result<(), Limit> {
        while let Some(definition) = self.heap.defined.get(number).map(|defined| defined.definition.clone()) {
            if !definition.is_circular(self.budget)? {
                let term = definition.body();
                (self.has_forms, self.outlined) = (!is_predefined(&definition), None);
                let body = self.whole(&term)?;
                self.outlined = Some(definition).filter(Definition::is_recursive);
                let outline = if self.outlined.is_some() { self.whole(&term)? } else { body };
                (self.heap.defined[number].body, self.heap.defined[number].outline) = (body, outline);
            }
            number += 1;
        }
        Ok(())
    }

    fn pass(&mut self, term: &Term, renames: bool) -> Result<Value, Limit> {
        self.closed.clear();
        self.tasks.push(Task::Enter(term.clone()));
        while let Some(task) = self.tasks.pop() {
            self.heap.tick(self.budget)?;
            match task {
                Task::Enter(term) => self.enter(&term)?,
                Task::Bind(hint, owner) => {
                    let name = match renames && self.captors.contains(&owner) {
                        true => self.heap.names.unused(&hint, &mut self.renamed),
                        false => self.heap.names.intern(&hint),
                    };
                    self.holders.entry(name).or_default().push(self.scope.len());
                    self.scope.push((name, owner));
                    self.built.push(name);
                }
                Task::Unbind => {
                    let (name, _) = self.scope.pop().expect("a scope is open");
                    self.holders.entry(name).or_default().pop_if(|holder| *holder == self.scope.len());
                }
                Task::Swap => {
                    let last = self.built.len() - 1;
                    self.built.swap(last - 1, last);
                }
                Task::Give(value) => self.built.push(value),
                Task::Build(symbol) => {
                    let cell = self.heap.make(symbol, self.built.drain(self.built.len() - symbol.arity()..));
                    self.built.push(cell);
                }
                Task::Remember(address) => {
                    self.closed.extend(self.built.last().map(|value| (address, *value)))
                }
            }
        }
        Ok(self.built.pop().expect("the root was built"))
    }

    /// Schedules tasks, to be done from left to right.
    fn then(&mut self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) {
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn enter(&mut self, term: &Term) -> Result<(), Limit> {
        use Task::{Bind, Build, Give, Swap, Unbind};
        let (own, part) = (term.address(), |part: &Term| Task::Enter(part.clone()));
        if term.loose() == 0 && !term.has_free_names() && term.size() > 1 {
            if let Some(known) = self.closed.get(&own) {
                self.built.push(*known);
                return Ok(());
            }
            self.tasks.push(Task::Remember(own));
        }
        if let Some((form, arguments)) = self.as_form(term) {
            self.then(arguments.into_iter().map(part).chain([Build(form)]));
            return Ok(());
        }
        match term.node() {
            Node::Var(index) => match self.scope.len().checked_sub(index.0 as usize) {
                Some(place) => self.mention(self.scope[place].0, place + 1),
                None => self.mention_free(&format!("#{index}").into()),
            },
            Node::Free(name) => self.mention_free(name),
            Node::Lam(name, body) => {
                self.then([Bind(name.clone(), own), part(body), Unbind, Build(Symbol::LAMBDA)])
            }
            Node::App(operator, value) => match operator.node() {
                Node::Lam(name, body) if name.is_let() && self.extensions.has_let => self.then([
                    part(value),
                    Bind(name.clone(), own),
                    Swap,
                    part(body),
                    Unbind,
                    Build(Symbol::LET),
                ]),
                _ => self.then([part(operator), part(value), Build(Symbol::APPLICATION)]),
            },
            Node::Int(integer) => self.built.push(self.heap.integer(integer.clone())),
            Node::Op(operator, left, right) => {
                let operator = Value::atom(self.heap.symbol_for(&Head::Operator(*operator), 0));
                self.then([part(left), Give(operator), part(right), Build(Symbol::OPERATION)]);
            }
            Node::Bool(holds) => self.built.push(Value::boolean(*holds)),
            Node::If(subject, yes, no) => self.then([part(subject), part(yes), part(no), Build(Symbol::IF)]),
            Node::Nil => self.built.push(Value::atom(Symbol::NIL)),
            Node::Cons(head, tail) => self.then([part(head), part(tail), Build(Symbol::CONS)]),
            Node::Case(case) => {
                self.then([part(&case.cons), Unbind, Unbind, Build(Symbol::CASE)]);
                self.then([
                    part(&case.subject),
                    part(&case.nil),
                    Bind(case.tail.clone(), own),
                    Bind(case.head.clone(), own),
                    Swap,
                ]);
            }
            Node::Fix(operand) => self.then([part(operand), Build(Symbol::FIX)]),
            Node::Def(definition) if self.outlined.as_ref().is_some_and(|own| own.is_beside(definition)) => {
                self.built.push(Value::HOLE)
            }
            Node::Def(definition) if self.extensions.keeps_definitions => self.mention_defined(definition),
            Node::Def(definition) => {
                if !self.unfolded.contains_key(definition) {
                    self.unfolded.insert(definition.clone(), term.unfold_definitions(self.budget)?);
                }
                self.tasks.push(part(&self.unfolded[definition]));
            }
        }
        Ok(())
    }

    /// The form that the term is, if it is a form's name with just so many arguments.
    fn as_form<'t>(&self, mut term: &'t Term) -> Option<(Symbol, Vec<&'t Term>)> {
        let (most, mut arguments) =
            (self.extensions.forms.values().map(|form| form.arity()).max()?, Vec::new());
        while let Node::App(operator, argument) = term.node()
            && arguments.len() < most
        {
            arguments.insert(0, argument);
            term = operator;
        }
        let form = match term.node() {
            Node::Free(name) => self.extensions.forms.get(name)?,
            Node::Def(definition) if self.has_forms && is_predefined(definition) => {
                self.extensions.forms.get(definition.name())?
            }
            _ => return None,
        };
        (form.arity() == arguments.len()).then_some((*form, arguments))
    }

    /// No binder around a defined name may have that name, or capture a free variable of its body.
    fn mention_defined(&mut self, definition: &Definition) {
        let cell = self.heap.cell_of(definition);
        for name in self.heap.names_of_definition(cell).to_vec() {
            self.mention(name, 0);
            self.built.pop();
        }
        self.built.push(cell);
    }

    fn mention_free(&mut self, name: &Name) {
        let name = self.heap.names.intern(name);
        self.mention(name, 0);
    }

    /// Gives a variable as a part. Binders of its name from the place `inside` on would capture it.
    fn mention(&mut self, name: Value, inside: usize) {
        while let Some(holder) =
            self.holders.get_mut(&name).and_then(|holders| holders.pop_if(|holder| *holder >= inside))
        {
            self.captors.insert(self.scope[holder].1);
        }
        self.built.push(name);
    }
}
