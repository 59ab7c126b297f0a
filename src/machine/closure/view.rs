//! The evaluator's work as states, for `trace`. Its rules are big-step, so they have no states to show.

use super::Closures;
use crate::data::{Abbreviations, Answer, Data, Describer, Register, Shape, State};
use crate::limits::{Budget, Limit};
use crate::machine::cek::CekFrame;
use crate::machine::parts::primitive::with_parts;
use crate::machine::parts::value::{Env, Partial, Value};
use crate::machine::run::{Context, Machine};
use crate::rules::{Fired, RuleSet, Running};
use crate::stop::Stop;
use crate::syntax::{self, Notation};
use crate::term::{Node, Term};

/// Renaming takes the term as a tree, so a larger one is left as it is.
const LARGEST_RENAMED: u64 = 100_000;

struct ClosuresView {
    machine: Closures,
    rules: &'static RuleSet,
    names: Abbreviations,
}

pub(in crate::machine) fn view(
    term: &Term,
    rules: &'static RuleSet,
    budget: &Budget,
) -> Result<Box<dyn Running>, Limit> {
    // Environments are shown by name, so no binder may hide a name that is in use.
    let term =
        if term.size() > LARGEST_RENAMED { term.clone() } else { syntax::with_printed_names(term, budget)? };
    let machine = Closures::load(&term, &mut Context::new("closure", budget))?;
    Ok(Box::new(ClosuresView { machine, rules, names: Abbreviations::avoiding(&term) }))
}

impl Running for ClosuresView {
    fn step(&mut self, budget: &Budget) -> Result<Option<Fired>, Stop> {
        budget.hold(self.machine.tidy(budget)?);
        let Some(rule) = self.machine.step(&mut Context::new("closure", budget))? else { return Ok(None) };
        budget.step()?;
        budget.spend(0, rule.is_beta.into());
        // Where several rules have the name, the machine does not tell which it used.
        let rules = self.rules.core().clauses.iter().filter(|clause| clause.is_rule()).enumerate();
        let mut rows = rules.filter(|(_, clause)| *clause.name == *rule.name).map(|(row, _)| row);
        let row = rows.next().filter(|_| rows.next().is_none());
        Ok(Some(Fired { name: rule.name.into(), row, premises: Vec::new(), position: None }))
    }

    fn state(&mut self, notation: Notation, budget: &Budget) -> Result<State, Limit> {
        let mut d = Describer::new(&mut self.names, notation, budget);
        let goal = |closure: &Value, d: &mut Describer| {
            let Value::Closure(term, env) = closure else {
                unreachable!("what is to be evaluated is a term")
            };
            Data::relation(environment(env, d), "⊢", code(term, env, d))
        };
        let Closures { cek, is_proved } = &self.machine;
        let focus = match is_proved {
            false => Data::relation(goal(&cek.control, &mut d), "⇓", Data::sign("?")),
            true => Data::new(Shape::Phrase, [Data::sign("⇓"), in_full(&cek.control, &mut d)]),
        };
        let waiting = d.items(cek.continuation.iter().rev(), |d, frame| match frame {
            CekFrame::Arg(argument) => Data::constructor("arg", [goal(argument, d)]),
            CekFrame::Fun(function) => Data::constructor("fun", [abbreviated(function, d)]),
            CekFrame::Part(partial) => Data::constructor("part", primitive(partial, Some(Data::hole()), d)),
        });
        d.finish(vec![Register::new("Judgement", focus), Register::list("Waiting", waiting)])
    }

    fn result(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        Ok(Answer::Term(self.machine.read_back(budget)?))
    }
}

fn code(term: &Term, env: &Env, d: &mut Describer) -> Data {
    d.term_in_scope(term, |index| env.at(index).0.clone())
}

fn environment(env: &Env, d: &mut Describer) -> Data {
    let bindings = env.iter().map(|(name, value)| (name, value));
    d.list('ρ', (env.address(), 0), |d| d.bindings(bindings, |d, value| abbreviated(value, d)))
}

fn abbreviated(value: &Value, d: &mut Describer) -> Data {
    d.part('v', Some(value.key()), |d| in_full(value, d))
}

fn in_full(value: &Value, d: &mut Describer) -> Data {
    match value {
        Value::Closure(term, env) if matches!(term.node(), Node::Lam(..)) => {
            Data::new(Shape::AngledTuple, [d.part('M', None, |d| code(term, env, d)), environment(env, d)])
        }
        Value::Closure(constant, _) => d.closed_term(constant),
        Value::Built(built) => match value.fields() {
            [head, tail] => Data::constructor("Cons", [abbreviated(head, d), abbreviated(tail, d)]),
            _ => Data::tuple(primitive(built, None, d)),
        },
        Value::Applied(pair) => {
            Data::new(Shape::Application, [abbreviated(&pair[0], d), abbreviated(&pair[1], d)]).bracketed()
        }
        Value::Fix(function) => {
            Data::new(Shape::Application, [Data::keyword("fix"), abbreviated(function, d)])
        }
        Value::Address(_) | Value::Thunk { .. } => unreachable!("only `need` has a heap"),
    }
}

/// The term with its values and then `hole` as its first parts, and its environment if the rest needs one.
fn primitive(partial: &Partial, hole: Option<Data>, d: &mut Describer) -> Vec<Data> {
    let parts: Vec<Data> = partial.values().iter().map(|part| abbreviated(part, d)).chain(hole).collect();
    let term = with_parts(&partial.term, |position| parts.get(position).map(|part| d.insert(part.clone())));
    let shown = d.part('M', None, |d| code(&term, &partial.env, d));
    if term.loose() == 0 { vec![shown] } else { vec![shown, environment(&partial.env, d)] }
}
