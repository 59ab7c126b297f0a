//! Parametric higher-order abstract syntax: untyped terms that are generic in the type of their variables.
//!
//! A term is a generic function. Each use picks the type of variable that it needs.
//!
//! ```
//! use betamill::embed::phoas::{Expr, Value, int, lam};
//!
//! fn k<V: Clone + 'static>() -> Expr<V> {
//!     lam("x", |x| lam("y", move |_| x.clone()))
//! }
//!
//! fn first<V: Clone + 'static>() -> Expr<V> {
//!     k().app(int(3)).app(int(4))
//! }
//!
//! assert!(matches!(first().eval()?, Value::Int(3)));
//! assert_eq!(first().to_term().to_string(), "(λx y. x) 3 4");
//! # Ok::<(), betamill::embed::phoas::Error>(())
//! ```

mod eval;

pub use eval::{Action, Bound, Error, Function, Value};

pub use crate::term::Level;
use crate::term::{Name, Node, Operator, Term};
use std::rc::Rc;

/// A term whose variables are `V`s.
#[derive(Clone)]
pub struct Expr<V>(Rc<ExprNode<V>>);

type Body<V> = Rc<dyn Fn(V) -> Expr<V>>;

enum ExprNode<V> {
    Var(V),
    Lam(Name, Body<V>),
    App(Expr<V>, Expr<V>),
    Fix(Name, Body<V>),
    Int(i64),
    Bool(bool),
    Nil,
    Op(Operator, Expr<V>, Expr<V>),
    If(Expr<V>, Expr<V>, Expr<V>),
    Effect(Effect<Expr<V>>),
}

/// An action, over terms or over their values.
#[derive(Clone, Debug)]
enum Effect<T> {
    Return(T),
    Bind(T, T),
    Then(T, T),
    PutChar(T),
    GetChar,
}

fn expr<V>(shape: ExprNode<V>) -> Expr<V> {
    Expr(Rc::new(shape))
}

fn binder<V>(body: impl Fn(Expr<V>) -> Expr<V> + 'static) -> Body<V> {
    Rc::new(move |variable| body(expr(ExprNode::Var(variable))))
}

/// `λname. body(name)`. The name is only for printing, and never captures.
pub fn lam<V>(name: &str, body: impl Fn(Expr<V>) -> Expr<V> + 'static) -> Expr<V> {
    expr(ExprNode::Lam(name.into(), binder(body)))
}

/// `fix (λname. body(name))`
pub fn fix<V>(name: &str, body: impl Fn(Expr<V>) -> Expr<V> + 'static) -> Expr<V> {
    expr(ExprNode::Fix(name.into(), binder(body)))
}

/// An integer.
pub fn int<V>(value: i64) -> Expr<V> {
    expr(ExprNode::Int(value))
}

/// `True` or `False`
pub fn boolean<V>(value: bool) -> Expr<V> {
    expr(ExprNode::Bool(value))
}

/// `Nil`
pub fn nil<V>() -> Expr<V> {
    expr(ExprNode::Nil)
}

/// `if subject then yes else no`
pub fn if_then_else<V>(subject: Expr<V>, yes: Expr<V>, no: Expr<V>) -> Expr<V> {
    expr(ExprNode::If(subject, yes, no))
}

/// `returnIO value`: the action that does nothing, and gives `value`.
pub fn return_io<V>(value: Expr<V>) -> Expr<V> {
    expr(ExprNode::Effect(Effect::Return(value)))
}

/// `bindIO action next`: performs `action`, and then what `next` makes of its result.
pub fn bind_io<V>(action: Expr<V>, next: Expr<V>) -> Expr<V> {
    expr(ExprNode::Effect(Effect::Bind(action, next)))
}

/// `thenIO first second`: performs one action and then the other.
pub fn then_io<V>(first: Expr<V>, second: Expr<V>) -> Expr<V> {
    expr(ExprNode::Effect(Effect::Then(first, second)))
}

/// `putChar code`: writes the character with this code point, and gives `Nil`.
pub fn put_char<V>(code: Expr<V>) -> Expr<V> {
    expr(ExprNode::Effect(Effect::PutChar(code)))
}

/// `getChar`: gives the next code point of the input, or −1 at its end.
pub fn get_char<V>() -> Expr<V> {
    expr(ExprNode::Effect(Effect::GetChar))
}

impl<V> Expr<V> {
    /// `self argument`
    pub fn app(self, argument: Expr<V>) -> Expr<V> {
        expr(ExprNode::App(self, argument))
    }

    /// `self op right`
    pub fn op(self, op: Operator, right: Expr<V>) -> Expr<V> {
        expr(ExprNode::Op(op, self, right))
    }
}

impl Expr<Level> {
    /// Converts to a [`Term`], which any engine can run. The effects become the names `returnIO`, `bindIO` and so on.
    pub fn to_term(&self) -> Term {
        self.quote(Level::ROOT)
    }

    fn quote(&self, depth: Level) -> Term {
        let under = |name: &Name, body: &Body<Level>| Term::lam(name, body(depth).quote(depth.under(1)));
        let call = |name: &str, operands: &[&Expr<Level>]| {
            operands.iter().fold(Term::free(name), |term, operand| Term::app(term, operand.quote(depth)))
        };
        match &*self.0 {
            ExprNode::Var(level) if *level < depth => Term::var(level.index_at(depth)),
            // It was carried out of its binder, which a term generic in `V` cannot do.
            ExprNode::Var(Level(level)) => Term::free(format!("escaped{level}")),
            ExprNode::Lam(name, body) => under(name, body),
            ExprNode::App(operator, argument) => Term::app(operator.quote(depth), argument.quote(depth)),
            ExprNode::Fix(name, body) => Term::new(Node::Fix(under(name, body))),
            ExprNode::Int(value) => Term::int(*value),
            ExprNode::Bool(value) => Term::new(Node::Bool(*value)),
            ExprNode::Nil => Term::new(Node::Nil),
            ExprNode::Op(op, left, right) => Term::new(Node::Op(*op, left.quote(depth), right.quote(depth))),
            ExprNode::If(subject, yes, no) => {
                Term::new(Node::If(subject.quote(depth), yes.quote(depth), no.quote(depth)))
            }
            ExprNode::Effect(Effect::Return(value)) => call("returnIO", &[value]),
            ExprNode::Effect(Effect::Bind(action, next)) => call("bindIO", &[action, next]),
            ExprNode::Effect(Effect::Then(first, second)) => call("thenIO", &[first, second]),
            ExprNode::Effect(Effect::PutChar(code)) => call("putChar", &[code]),
            ExprNode::Effect(Effect::GetChar) => call("getChar", &[]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Engine, Fault, Limits};

    fn factorial<V: Clone + 'static>(of: i64) -> Expr<V> {
        let step = |f: Expr<V>| {
            lam("n", move |n| {
                let smaller = f.clone().app(n.clone().op(Operator::Sub, int(1)));
                if_then_else(n.clone().op(Operator::Leq, int(0)), int(1), n.op(Operator::Mul, smaller))
            })
        };
        fix("f", step).app(int(of))
    }

    #[test]
    fn a_term_means_the_same_to_rust_and_to_an_engine() {
        let by_value =
            "cbv".parse::<Engine>().unwrap().evaluate(&factorial(20).to_term(), &Limits::default());
        let Ok(Value::Int(product)) = factorial(20).eval() else { panic!() };
        assert_eq!(by_value.unwrap().result, Term::int(product));
    }

    #[test]
    fn names_never_capture() {
        let term = lam("x", |outer| lam("x", move |_| outer.clone())).to_term();
        assert_eq!(term, r"\a b. a".parse().unwrap());
    }

    #[test]
    fn what_goes_wrong_is_an_error() {
        let run = |action: Expr<Bound>| action.eval()?.run("".chars(), |_| {});
        assert_eq!(factorial(21).eval().unwrap_err(), Error::Overflow);
        assert_eq!(int(1).app(nil()).eval().unwrap_err(), Error::Stuck(Fault::NotAFunction));
        assert_eq!(int(1).op(Operator::Div, int(0)).eval().unwrap_err(), Error::Stuck(Fault::DivisionByZero));
        assert_eq!(run(boolean(true)).unwrap_err(), Error::NotAnAction);
        assert_eq!(run(put_char(int(0xd800))).unwrap_err(), Error::NotACharacter);
    }

    #[test]
    fn a_loop_of_actions_needs_no_stack() {
        let skip = fix("skip", |skip| {
            let next = move |c: Expr<Bound>| {
                if_then_else(c.clone().op(Operator::Lt, int(0)), return_io(c), skip.clone())
            };
            bind_io(get_char(), lam("c", next))
        });
        let result = skip.eval().unwrap().run(std::iter::repeat_n('a', 200_000), |_| {});
        assert!(matches!(result, Ok(Value::Int(-1))));
    }
}
