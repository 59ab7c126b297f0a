//! Random closed terms. They are built to a simple type, since nearly all others would be stuck at once.

use super::{Construct, Dice, Vocabulary};
use crate::term::{Node, Operator, Term};
use std::rc::Rc;

/// Bounds the recursion here.
const LARGEST: usize = 200;
/// How many different names binders get. There are few, so that binders often shadow each other.
const NAMES: usize = 3;

#[derive(Clone, PartialEq)]
enum Type {
    Integer,
    Boolean,
    List,
    Function(Rc<Type>, Rc<Type>),
    /// The type of the pure calculus, which is its own function type.
    Untyped,
}

struct Sampler<'a> {
    vocabulary: &'a Vocabulary,
    constructs: Vec<Construct>,
    dice: &'a mut Dice,
    /// The types of the variables in scope, the innermost last.
    scope: Vec<Type>,
}

impl Vocabulary {
    /// A closed term of roughly this size.
    pub fn sample(&self, size: usize, dice: &mut Dice) -> Term {
        let mut sampler =
            Sampler { vocabulary: self, constructs: self.constructs(), dice, scope: Vec::new() };
        let kind = sampler.base_type();
        sampler.compound(&kind, size.clamp(1, LARGEST))
    }
}

impl Type {
    fn function(from: Type, to: Type) -> Type {
        if from == Type::Untyped && to == Type::Untyped { to } else { Type::Function(from.into(), to.into()) }
    }

    /// The argument type and the result type, if this is a function type.
    fn sides(&self) -> Option<(Type, Type)> {
        match self {
            Type::Function(from, to) => Some((Type::clone(from), Type::clone(to))),
            Type::Untyped => Some((Type::Untyped, Type::Untyped)),
            _ => None,
        }
    }
}

impl Sampler<'_> {
    fn base_type(&mut self) -> Type {
        let Vocabulary { integers, booleans, lists, .. } = *self.vocabulary;
        let offered = [
            (integers, Type::Integer),
            (integers, Type::Integer),
            (booleans, Type::Boolean),
            (lists, Type::List),
        ];
        let types: Vec<Type> = offered
            .into_iter()
            .filter(|(has, _)| *has)
            .map(|(_, kind)| kind)
            .chain([Type::Untyped])
            .collect();
        types[self.dice.below(types.len())].clone()
    }

    /// Picks the type of the argument of a function that returns `result`.
    fn argument_type(&mut self, result: &Type) -> Type {
        match self.dice.below(4) {
            0 => Type::function(self.base_type(), result.clone()),
            1 => self.base_type(),
            _ => result.sides().map_or(result.clone(), |(from, _)| from),
        }
    }

    fn element_type(&self) -> Type {
        if self.vocabulary.integers { Type::Integer } else { Type::Untyped }
    }

    fn term(&mut self, kind: &Type, size: usize) -> Term {
        if size <= 1 { self.leaf(kind) } else { self.compound(kind, size) }
    }

    fn leaf(&mut self, kind: &Type) -> Term {
        let variables: Vec<u32> = self
            .scope
            .iter()
            .rev()
            .zip(1..)
            .filter(|(own, _)| *own == kind)
            .map(|(_, index)| index)
            .collect();
        let wants_variable = kind.sides().is_some() || !self.dice.one_in(4);
        match (self.dice.pick(&variables).filter(|_| wants_variable), kind) {
            (Some(index), _) => Term::var(*index),
            (None, Type::Integer) => Term::int(self.dice.below(10) as i64),
            (None, Type::Boolean) => Term::new(Node::Bool(self.dice.one_in(2))),
            (None, Type::List) => Term::new(Node::Nil),
            (None, _) => self.attempt(&Construct::Lambda, kind, 1).expect("the type is a function's"),
        }
    }

    fn compound(&mut self, kind: &Type, size: usize) -> Term {
        loop {
            let construct = match self.dice.below(6) {
                0 => Construct::Application,
                1 | 2 if kind.sides().is_some() => Construct::Lambda,
                _ => self.constructs[self.dice.below(self.constructs.len())].clone(),
            };
            if let Some(term) = self.attempt(&construct, kind, size) {
                return term;
            }
        }
    }

    /// A term made by this construct, if that can have this type.
    fn attempt(&mut self, construct: &Construct, kind: &Type, size: usize) -> Option<Term> {
        let parts = self.parts(construct, kind)?;
        let (mut left, mut built) = (size - 1, Vec::new());
        for (at, (bound, kind)) in parts.iter().enumerate() {
            let own = if at + 1 == parts.len() { left } else { self.dice.below(left + 1) };
            self.scope.extend(bound.iter().cloned());
            built.push(self.term(kind, own));
            self.scope.truncate(self.scope.len() - bound.len());
            left -= own;
        }
        if let Construct::Fix = construct {
            // The usual shape, `fix (λf x. M)`.
            let (function, argument) = (self.dice.below(NAMES), self.dice.below(NAMES));
            built = vec![Construct::Lambda.build(vec![Construct::Lambda.build(built, argument)], function)];
        }
        Some(construct.build(built, self.dice.below(NAMES)))
    }

    /// For each part, the types of the names that are bound in it, and its own.
    fn parts(&mut self, construct: &Construct, kind: &Type) -> Option<Vec<(Vec<Type>, Type)>> {
        let (same, of) = ((vec![], kind.clone()), |kind| (vec![], kind));
        Some(match construct {
            Construct::Lambda => kind.sides().map(|(from, to)| vec![(vec![from], to)])?,
            Construct::Fix => kind.sides().map(|(from, to)| vec![(vec![kind.clone(), from], to)])?,
            Construct::Application => {
                let argument = self.argument_type(kind);
                vec![of(Type::function(argument.clone(), kind.clone())), of(argument)]
            }
            Construct::Let => {
                let bound = self.argument_type(kind);
                vec![of(bound.clone()), (vec![bound], kind.clone())]
            }
            Construct::Operation(operator) => {
                let compares = matches!(operator, Operator::Leq | Operator::Lt | Operator::Eq);
                let gives = if compares { Type::Boolean } else { Type::Integer };
                (gives == *kind).then(|| vec![of(Type::Integer); 2])?
            }
            Construct::If => vec![of(Type::Boolean), same.clone(), same],
            Construct::Cons if *kind == Type::List => vec![of(self.element_type()), same],
            Construct::Case => {
                vec![of(Type::List), same, (vec![Type::List, self.element_type()], kind.clone())]
            }
            // Nothing is known of a form's type.
            Construct::Form(_, arity) => {
                let mut part = || {
                    if self.dice.one_in(2) {
                        same.clone()
                    } else {
                        of(Type::function(self.argument_type(kind), kind.clone()))
                    }
                };
                (0..*arity).map(|_| part()).collect()
            }
            Construct::Constant(_) | Construct::Cons => return None,
        })
    }
}
