//! Building terms and taking them apart, with named variables.

use crate::limits::Budget;
use crate::term::{Case, Name, Node, Operator, Term};

/// The outermost constructor of a term, and its parts. Get one from [`Term::view`].
///
/// A bound variable is free in the body that is handed out, under a name that nothing else there has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View {
    /// `x`
    Variable(String),
    /// `λx. M`
    Abstraction(String, Term),
    /// `M N`
    Application(Term, Term),
    /// An integer that fits a machine word.
    Integer(i64),
    /// Any other integer, in decimal.
    LargeInteger(String),
    /// `M op N`
    Operation(Operator, Term, Term),
    /// `True` or `False`
    Boolean(bool),
    /// `if M then N else P`
    If(Term, Term, Term),
    /// `Nil`
    Nil,
    /// `Cons M N`
    Cons(Term, Term),
    /// `case subject of Nil -> nil | Cons head tail -> cons`
    Case {
        /// The list.
        subject: Term,
        /// The branch for `Nil`.
        nil: Term,
        /// What `cons` calls the first field.
        head: String,
        /// What `cons` calls the second field.
        tail: String,
        /// The branch for `Cons`.
        cons: Term,
    },
    /// `fix M`
    Fix(Term),
    /// A defined name, and what it stands for.
    Defined(String, Term),
}

impl Term {
    /// A variable, which is free until [`Term::abstraction`] binds it. For the term's text to read back,
    /// names must be words of the standard syntax.
    pub fn variable(name: &str) -> Term {
        Term::free(name)
    }

    /// `λvariable. body`
    ///
    /// ```
    /// use betamill::Term;
    ///
    /// let x = Term::variable("x");
    /// let omega = Term::abstraction("x", Term::application(x.clone(), x));
    /// assert_eq!(omega.to_string(), "λx. x x");
    /// ```
    pub fn abstraction(variable: &str, body: Term) -> Term {
        Term::lam(variable, body.bind(variable, 1))
    }

    /// `operator argument`
    pub fn application(operator: Term, argument: Term) -> Term {
        Term::app(operator, argument)
    }

    /// A built-in integer. Parse the digits of a larger one.
    pub fn integer(value: i64) -> Term {
        Term::int(value)
    }

    /// `left op right`
    pub fn operation(op: Operator, left: Term, right: Term) -> Term {
        Term::new(Node::Op(op, left, right))
    }

    /// `True` or `False`
    pub fn boolean(value: bool) -> Term {
        Term::new(Node::Bool(value))
    }

    /// `if subject then yes else no`
    pub fn if_then_else(subject: Term, yes: Term, no: Term) -> Term {
        Term::new(Node::If(subject, yes, no))
    }

    /// `Nil`
    pub fn nil() -> Term {
        Term::new(Node::Nil)
    }

    /// `Cons head tail`
    pub fn cons(head: Term, tail: Term) -> Term {
        Term::new(Node::Cons(head, tail))
    }

    /// `case subject of Nil -> nil | Cons head tail -> cons`
    pub fn case(subject: Term, nil: Term, head: &str, tail: &str, cons: Term) -> Term {
        let cons = cons.bind(tail, 2).bind(head, 1);
        Term::new(Node::Case(Box::new(Case { subject, nil, head: head.into(), tail: tail.into(), cons })))
    }

    /// `fix operand`
    pub fn fix(operand: Term) -> Term {
        Term::new(Node::Fix(operand))
    }

    /// Takes the term apart, one level deep.
    ///
    /// ```
    /// use betamill::{Term, View};
    ///
    /// let View::Abstraction(variable, body) = r"\x. f x".parse::<Term>()?.view() else { panic!() };
    /// assert_eq!(body.view(), View::Application(Term::variable("f"), Term::variable(&variable)));
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn view(&self) -> View {
        match self.node().clone() {
            Node::Var(index) => View::Variable(format!("#{index}")),
            Node::Free(name) => View::Variable(name.to_string()),
            Node::Lam(name, body) => {
                let ([name], body) = body.open([name]);
                View::Abstraction(name, body)
            }
            Node::App(operator, argument) => View::Application(operator, argument),
            Node::Int(n) => n.to_i64().map_or_else(|| View::LargeInteger(n.to_string()), View::Integer),
            Node::Op(op, left, right) => View::Operation(op, left, right),
            Node::Bool(value) => View::Boolean(value),
            Node::If(subject, yes, no) => View::If(subject, yes, no),
            Node::Nil => View::Nil,
            Node::Cons(head, tail) => View::Cons(head, tail),
            Node::Case(case) => {
                let ([head, tail], cons) = case.cons.open([case.head, case.tail]);
                View::Case { subject: case.subject, nil: case.nil, head, tail, cons }
            }
            Node::Fix(operand) => View::Fix(operand),
            Node::Def(definition) => View::Defined(definition.name().to_string(), definition.body()),
        }
    }

    fn bind(&self, variable: &str, index: u32) -> Term {
        self.replace_free(variable, |depth| Term::var(depth + index))
    }

    /// A binder's body, with its loose indices given names that are fresh for it.
    fn open<const N: usize>(&self, hints: [Name; N]) -> ([String; N], Term) {
        let mut taken = self.visible_names();
        taken.extend(self.free_variables().into_iter().map(Name::from));
        let names = hints.map(|hint| hint.claim(&mut taken));
        let body = Budget::unlimited(|budget| self.instantiate(&names.each_ref().map(Term::free), budget));
        (names.map(|name| name.to_string()), body)
    }
}
