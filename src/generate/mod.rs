//! Closed terms to try: all small ones in order, and larger ones at random.
//!
//! Users keep seeds, so the terms that a seed and a vocabulary give must never change.

mod dice;
mod enumerate;
mod sample;
mod variants;

pub(crate) use dice::Dice;
pub(crate) use enumerate::Enumeration;
pub(crate) use variants::{expanded, smaller_than};

use crate::term::{Cell, Name, Node, Operator, Term};

/// The kinds of term to build from, besides variables, abstractions and applications.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Vocabulary {
    pub integers: bool,
    pub operators: Vec<Operator>,
    pub booleans: bool,
    pub conditional: bool,
    pub lists: bool,
    pub case: bool,
    pub fix: bool,
    pub lets: bool,
    /// Each name, with its number of arguments.
    pub forms: Vec<(Name, usize)>,
}

/// One kind of term, other than a variable.
#[derive(Clone)]
enum Construct {
    Constant(Term),
    Lambda,
    Application,
    Let,
    Operation(Operator),
    If,
    Cons,
    Case,
    Fix,
    Form(Name, usize),
}

impl Vocabulary {
    /// The whole language of the built-in engines.
    pub fn with_primitives() -> Vocabulary {
        Vocabulary {
            integers: true,
            operators: Operator::ALL.into(),
            booleans: true,
            conditional: true,
            lists: true,
            case: true,
            fix: true,
            ..Vocabulary::default()
        }
    }

    pub fn has_primitives(&self) -> bool {
        self.integers || self.booleans || self.conditional || self.lists || self.case || self.fix
    }

    fn constructs(&self) -> Vec<Construct> {
        let constant = |node| Construct::Constant(Term::new(node));
        let integers = [0, 1, 2].map(|number| Construct::Constant(Term::int(number)));
        let kinds = [
            (true, vec![Construct::Lambda, Construct::Application]),
            (self.integers, integers.into()),
            (self.booleans, vec![constant(Node::Bool(true)), constant(Node::Bool(false))]),
            (self.lists, vec![constant(Node::Nil), Construct::Cons]),
            (true, self.operators.iter().copied().map(Construct::Operation).collect()),
            (self.conditional, vec![Construct::If]),
            (self.case, vec![Construct::Case]),
            (self.fix, vec![Construct::Fix]),
            (self.lets, vec![Construct::Let]),
            (true, self.forms.iter().map(|(name, arity)| Construct::Form(name.clone(), *arity)).collect()),
        ];
        kinds.into_iter().filter(|(is_wanted, _)| *is_wanted).flat_map(|(_, kinds)| kinds).collect()
    }
}

impl Construct {
    /// For each of its parts, how many names it binds there.
    fn binders(&self) -> Vec<usize> {
        match self {
            Construct::Constant(_) => vec![],
            Construct::Lambda => vec![1],
            Construct::Fix => vec![0],
            Construct::Application | Construct::Operation(_) | Construct::Cons => vec![0, 0],
            Construct::Let => vec![0, 1],
            Construct::If => vec![0, 0, 0],
            Construct::Case => vec![0, 0, 2],
            Construct::Form(_, arity) => vec![0; *arity],
        }
    }

    /// Builds the construct over its parts. `name` is the number of the first name that it binds.
    fn build(&self, mut parts: Vec<Term>, name: usize) -> Term {
        let part = |at: usize| parts[at].clone();
        match self {
            Construct::Constant(term) => term.clone(),
            Construct::Lambda => Term::lam(binder(name), part(0)),
            Construct::Application => Term::app(part(0), part(1)),
            Construct::Let => Term::app(Term::lam(Name::of_let(binder(name)), part(1)), part(0)),
            Construct::Operation(operator) => Cell::Op(*operator).build(&mut parts),
            Construct::If => Cell::If.build(&mut parts),
            Construct::Cons => Cell::Cons.build(&mut parts),
            Construct::Case => {
                Cell::Case { head: &binder(name).into(), tail: &binder(name + 1).into() }.build(&mut parts)
            }
            Construct::Fix => Cell::Fix.build(&mut parts),
            Construct::Form(name, _) => parts.into_iter().fold(Term::free(name), Term::app),
        }
    }
}

fn binder(number: usize) -> &'static str {
    const NAMES: [&str; 10] = ["x", "y", "z", "w", "u", "v", "a", "b", "c", "d"];
    NAMES[number % NAMES.len()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use rustc_hash::FxHashSet;

    #[test]
    fn the_closed_pure_terms_are_counted_as_in_the_literature() {
        // OEIS A135501, from size 2.
        let mut counts = [0; 9];
        Enumeration::new(&Vocabulary::default())
            .take_while(|(size, _)| *size < 9)
            .for_each(|(size, _)| counts[size] += 1);
        assert_eq!(counts, [0, 0, 1, 2, 4, 13, 42, 139, 506]);
    }

    #[test]
    fn no_term_comes_twice_and_all_are_closed() {
        let terms: FxHashSet<Term> =
            Enumeration::new(&Vocabulary::with_primitives()).take(3000).map(|(_, term)| term).collect();
        assert_eq!(terms.len(), 3000);
        assert!(terms.iter().all(|term| term.loose() == 0));
    }

    #[test]
    fn random_terms_are_closed_and_shrink_to_closed_terms() {
        let mut dice = Dice::new(1);
        for size in (1..40).cycle().take(200) {
            let term = Vocabulary::with_primitives().sample(size, &mut dice);
            assert_eq!(term.loose(), 0, "{term}");
            assert!(
                smaller_than(&term).iter().all(|less| less.loose() == 0 && less.size() < term.size()),
                "{term}"
            );
        }
    }

    #[test]
    fn a_seed_gives_the_same_terms_for_ever() {
        let mut dice = Dice::new(7);
        let terms = [Vocabulary::default(), Vocabulary::with_primitives()]
            .map(|words| words.sample(12, &mut dice).to_string());
        assert_eq!(
            terms,
            [
                "(λy. y) (λx. x) (λy. y y (λy'. y (λy. y)))",
                "(λz y. y) ((λx. False) ((λz. 4) Nil == 0)) (3 <= (λy. 8) Nil)"
            ]
        );
    }
}
