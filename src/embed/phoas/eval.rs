//! Evaluates a term to a Rust value, by value, and performs actions.

use super::{Body, Effect, Expr, ExprNode};
use crate::limits::Budget;
use crate::stop::Fault;
use crate::term::{Computed, Operator};
use std::fmt;
use std::rc::Rc;

/// The value of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Int(i64),
    /// `True` or `False`
    Bool(bool),
    /// `Nil`
    Nil,
    /// What [`Value::apply`] takes.
    Function(Function),
    /// What [`Value::run`] takes. Until then, nothing happens.
    Action(Action),
}

/// An abstraction, as a Rust closure.
#[derive(Clone)]
pub struct Function(Body<Bound>);

/// A description of input and output.
#[derive(Clone, Debug)]
pub struct Action(Rc<Effect<Value>>);

/// The variables of a term that is being evaluated.
#[derive(Clone)]
pub struct Bound(Meaning);

#[derive(Clone)]
enum Meaning {
    Value(Value),
    /// The variable of a `fix`, which is unrolled at each use.
    Itself(Body<Bound>),
}

/// Why a term has no value, or an action no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An ill-formed elimination.
    #[error(transparent)]
    Stuck(Fault),
    /// An integer did not fit an `i64`.
    #[error("an integer needs more than 64 bits; an engine has integers of any size")]
    Overflow,
    /// What had to be performed is no action.
    #[error("only an action can be performed")]
    NotAnAction,
    /// `putChar` was given something else than a code point.
    #[error("`putChar` needs the code point of a character")]
    NotACharacter,
}

impl Expr<Bound> {
    /// The term's value. A call in tail position takes no stack.
    pub fn eval(&self) -> Result<Value, Error> {
        let mut term = self.clone();
        loop {
            term = match &*term.0 {
                ExprNode::Var(Bound(Meaning::Value(value))) => return Ok(value.clone()),
                ExprNode::Var(Bound(Meaning::Itself(body))) | ExprNode::Fix(_, body) => {
                    body(Bound(Meaning::Itself(body.clone())))
                }
                ExprNode::Lam(_, body) => return Ok(Value::Function(Function(body.clone()))),
                ExprNode::App(operator, argument) => operator.eval()?.enter(argument.eval()?)?,
                ExprNode::Int(value) => return Ok(Value::Int(*value)),
                ExprNode::Bool(value) => return Ok(Value::Bool(*value)),
                ExprNode::Nil => return Ok(Value::Nil),
                ExprNode::Op(op, left, right) => return operate(*op, left.eval()?, right.eval()?),
                ExprNode::If(subject, yes, no) => match subject.eval()? {
                    Value::Bool(holds) => if holds { yes } else { no }.clone(),
                    _ => return Err(Error::Stuck(Fault::NotABoolean)),
                },
                ExprNode::Effect(effect) => return Ok(Value::Action(Action(Rc::new(effect.eval()?)))),
            };
        }
    }
}

impl Effect<Expr<Bound>> {
    fn eval(&self) -> Result<Effect<Value>, Error> {
        Ok(match self {
            Effect::Return(value) => Effect::Return(value.eval()?),
            Effect::Bind(action, next) => Effect::Bind(action.eval()?, next.eval()?),
            Effect::Then(first, second) => Effect::Then(first.eval()?, second.eval()?),
            Effect::PutChar(code) => Effect::PutChar(code.eval()?),
            Effect::GetChar => Effect::GetChar,
        })
    }
}

fn operate(op: Operator, left: Value, right: Value) -> Result<Value, Error> {
    let (Value::Int(a), Value::Int(b)) = (left, right) else { return Err(Error::Stuck(Fault::NotAnInteger)) };
    match Budget::unlimited(|budget| op.apply(&a.into(), &b.into(), budget)) {
        Computed::Int(value) => value.to_i64().map(Value::Int).ok_or(Error::Overflow),
        Computed::Bool(holds) => Ok(Value::Bool(holds)),
        Computed::DivisionByZero => Err(Error::Stuck(Fault::DivisionByZero)),
    }
}

/// What follows the action being performed.
enum Afterwards {
    Apply(Value),
    Perform(Value),
}

impl Value {
    /// Applies a function.
    pub fn apply(&self, argument: Value) -> Result<Value, Error> {
        self.enter(argument)?.eval()
    }

    /// Performs an action, and returns its result. It takes a character from `input` only when it needs one.
    pub fn run(
        &self,
        input: impl IntoIterator<Item = char>,
        mut output: impl FnMut(char),
    ) -> Result<Value, Error> {
        let (mut action, mut input, mut pending) = (self.clone(), input.into_iter(), Vec::new());
        loop {
            let Value::Action(Action(effect)) = action else { return Err(Error::NotAnAction) };
            let result = match Effect::clone(&effect) {
                Effect::Bind(first, next) => {
                    pending.push(Afterwards::Apply(next));
                    action = first;
                    continue;
                }
                Effect::Then(first, second) => {
                    pending.push(Afterwards::Perform(second));
                    action = first;
                    continue;
                }
                Effect::Return(value) => value,
                Effect::PutChar(code) => {
                    output(code.character().ok_or(Error::NotACharacter)?);
                    Value::Nil
                }
                Effect::GetChar => Value::Int(input.next().map_or(-1, |c| u32::from(c).into())),
            };
            action = match pending.pop() {
                Some(Afterwards::Apply(next)) => next.apply(result)?,
                Some(Afterwards::Perform(second)) => second,
                None => return Ok(result),
            };
        }
    }

    fn enter(&self, argument: Value) -> Result<Expr<Bound>, Error> {
        match self {
            Value::Function(Function(body)) => Ok(body(Bound(Meaning::Value(argument)))),
            _ => Err(Error::Stuck(Fault::NotAFunction)),
        }
    }

    fn character(&self) -> Option<char> {
        let Value::Int(code) = self else { return None };
        char::from_u32(u32::try_from(*code).ok()?)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("λ")
    }
}
