//! What a run starts from: a term, or a state that someone wrote out.

use super::run::{Forms, Interpreter, PartValues, Solution, Unbuilt};
use super::tree::{Construct, Domain, Expression, Head, Sort};
use super::{NamedPart, RuleSet, Symbol, Value};
use crate::data::Abbreviations;
use crate::limits::{Budget, Limits};
use crate::stop::Stop;
use crate::syntax::{Diagnostic, Place, Reader, Source, SyntaxError, mistake};
use crate::term::{Name, Node, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The rules for a machine's bare code have `start Code(c, procedures)`.
const CODE: &str = "Code";

/// Cloning is cheap.
#[derive(Clone)]
pub(crate) enum Input {
    Term(Term),
    /// Only the rules that it was read for can run it.
    State(Arc<GivenState>),
}

pub(crate) struct GivenState {
    pub place: Place,
    state: Expression,
    parts: Vec<NamedPart>,
    /// The defined names that it may mention.
    definitions: Vec<(Name, Term)>,
    /// It is only code, for `start` to make a state of.
    is_code: bool,
}

impl Input {
    pub fn term(&self) -> Option<&Term> {
        if let Input::Term(term) = self { Some(term) } else { None }
    }

    pub(super) fn first_state(
        &self,
        interpreter: &mut Interpreter,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        match self {
            Input::Term(term) => interpreter.start(term, budget),
            Input::State(state) => state.load(interpreter, budget),
        }
    }

    /// With names that differ from its variables.
    pub(super) fn abbreviations(&self) -> Abbreviations {
        match self {
            Input::Term(term) => Abbreviations::avoiding(term),
            Input::State(state) => Abbreviations::avoiding_names(state.variables().cloned()),
        }
    }
}

impl From<&Term> for Input {
    fn from(term: &Term) -> Input {
        Input::Term(term.clone())
    }
}

impl GivenState {
    /// With `takes_code`, the text may be bare code. If the rules keep definitions, it may use those of `reader`.
    pub fn read(
        source: &Source,
        rules: &Arc<RuleSet>,
        takes_code: bool,
        reader: &Reader,
    ) -> Result<GivenState, SyntaxError> {
        let refusal = |error: Diagnostic| SyntaxError::new(source, [error]);
        let written = rules.read_data(&source.text, 0..source.text.len()).map_err(refusal)?;
        let state =
            written.left.ok_or_else(|| refusal(mistake(0..0, "the state is missing before `where`")))?;
        if let Some((arrow, result)) = written.right {
            return Err(refusal(mistake(
                result.span.bytes(),
                format!("a state is only what stands before the `{arrow}`"),
            )));
        }
        let is_code = takes_code && !matches!(state.construct, Construct::Tuple { .. });
        if let Some(procedure) = written.parts.iter().find(|part| part.argument.is_some() && !is_code) {
            return Err(refusal(mistake(procedure.span.bytes(), "only bare code can have procedures")));
        }
        let place = source.places().of(0);
        let mut given = GivenState { place, state, parts: written.parts, definitions: Vec::new(), is_code };
        if rules.items.conventions.keeps_definitions {
            let meaning = |name: &Name| Some((name.clone(), Term::new(Node::Def(reader.definition(name)?))));
            let defined: FxHashMap<Name, Term> = given.variables().filter_map(meaning).collect();
            given.definitions = defined.into_iter().filter(|(name, _)| !given.binds(name, rules)).collect();
        }
        match given.build(&mut Interpreter::new(rules), &Budget::new(&Limits::default())) {
            Err(Unbuilt::Mistake(error)) => Err(refusal(error)),
            _ => Ok(given),
        }
    }

    /// Whether it starts with an instruction.
    pub fn is_plainly_code(&self) -> bool {
        let is_row = matches!(self.state.construct, Construct::List | Construct::Chain);
        let first = if is_row { self.state.parts.first() } else { Some(&self.state) };
        self.is_code && matches!(first.and_then(Expression::head), Some(Head::Constructor(_)))
    }

    fn expressions(&self) -> impl Iterator<Item = &Expression> {
        [&self.state].into_iter().chain(self.parts.iter().map(|part| &part.content)).flat_map(Expression::all)
    }

    fn variables(&self) -> impl Iterator<Item = &Name> {
        let names = self.expressions().filter_map(Expression::variable);
        names.filter(|name| self.parts.iter().all(|part| part.name != **name))
    }

    /// Whether the name is a procedure's, a key of an environment, or a parameter, as in `Clos(x, M, E)`.
    fn binds(&self, name: &Name, rules: &RuleSet) -> bool {
        let is_place_of_a_name = |node: &Expression, at: usize| match node.head() {
            Some(Head::Binding) => at == 0,
            Some(Head::Constructor(_)) if node.parts.len() > 1 => {
                let uses = rules.core().expressions().filter(|own| own.head() == node.head());
                let mut domains = uses.filter_map(|own| own.parts.get(at)).map(Expression::domain).peekable();
                domains.peek().is_some() && domains.all(|domain| domain == Some(Domain::Sort(Sort::Name)))
            }
            _ => false,
        };
        let has_it = |node: &Expression| {
            node.parts
                .iter()
                .enumerate()
                .any(|(at, part)| part.variable() == Some(name) && is_place_of_a_name(node, at))
        };
        self.parts.iter().any(|part| part.argument.as_ref() == Some(name)) || self.expressions().any(has_it)
    }

    fn load(&self, interpreter: &mut Interpreter, budget: &Budget) -> Result<Solution, Stop> {
        match self.build(interpreter, budget) {
            Ok(code) if self.is_code => interpreter.start_with(code, budget),
            Ok(state) => Ok(interpreter.resume(state)),
            Err(Unbuilt::Limit(limit)) => Err(limit.into()),
            Err(Unbuilt::Mistake(error)) => Err(Stop::Unsupported(error.message().into())),
        }
    }

    fn build(&self, interpreter: &mut Interpreter, budget: &Budget) -> Result<Value, Unbuilt> {
        let mut values = PartValues::default();
        for (name, meaning) in &self.definitions {
            values.insert(name.clone(), interpreter.load(meaning, budget)?);
        }
        interpreter.define(&self.parts, Forms::Long, &mut values, budget)?;
        let state = interpreter.build(&self.state, Forms::Long, &values, budget)?;
        if !self.is_code {
            return Ok(state);
        }
        let (heap, mut procedures) = (interpreter.heap(), Vec::new());
        for (name, code) in
            self.parts.iter().filter_map(|part| part.argument.as_ref().zip(values.get(&part.name)))
        {
            let name = heap.names.intern(name);
            procedures.push(heap.make(Symbol::BINDING, [name, *code]));
        }
        let (procedures, code) =
            (heap.list(&procedures, Value::EMPTY_LIST), heap.symbol_for(&Head::Constructor(CODE.into()), 2));
        Ok(heap.make(code, [state, procedures]))
    }
}
