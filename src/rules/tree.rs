//! A rule file as it was written, with what it inherits.

use crate::term::{Integer, Name, Operator};
use std::fmt;
use std::ops::Range;

/// The items of a file and of those that it extends. Clauses stand in the order in which they are tried.
#[derive(Default)]
pub(crate) struct Items {
    pub summary: String,
    pub agrees_with: Option<String>,
    /// Whether its answers need only be β-equal to those of the engine that it agrees with.
    pub agrees_up_to_beta: bool,
    pub registers: Vec<String>,
    /// Where positions in a list start, if the file says.
    pub first_index: Option<i64>,
    pub main: Option<MainRelation>,
    pub sorts: Vec<SortDeclaration>,
    pub grammars: Vec<Grammar>,
    /// Each as it was declared: a node whose head is a form.
    pub forms: Vec<Expression>,
    pub clauses: Vec<Clause>,
    pub conventions: Conventions,
}

/// What an appendix declares besides its clauses. All of it is off in a file that has no appendix.
#[derive(Default)]
pub(crate) struct Conventions {
    /// `keep definitions`: a defined name stays folded until a rule looks into it.
    pub keeps_definitions: bool,
    /// `hide unreachable cells`
    pub hides_unreachable_cells: bool,
    /// `short terms`: a term is printed as `eval` prints it.
    pub has_short_terms: bool,
    /// `prime fresh names`: a fresh `x'` is named after the value of `x`.
    pub primes_fresh_names: bool,
    /// `prefix eval, return`: the constructors that are written as keywords, without brackets.
    pub prefixes: Vec<Name>,
    /// `de Bruijn Var, Lam`: the constructors that are written `#n` and `λ. M`.
    pub de_bruijn: Option<[Name; 2]>,
    /// `abbreviate Clos(c, e)`: patterns whose metavariables give their letters to long parts.
    pub layouts: Vec<Expression>,
}

/// Bytes in one of the files that make up a rule set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone)]
pub(crate) struct MainRelation {
    pub arrow: Arrow,
    pub is_big_step: bool,
    pub span: Span,
}

/// The name of a relation, such as `⇝w`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arrow {
    pub sign: &'static str,
    pub suffix: String,
}

/// `M, N : term`
pub(crate) struct SortDeclaration {
    pub names: Vec<Name>,
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Name,
    Int,
    Operator,
    Address,
    List,
    Any,
    /// All but tuples, lists and bindings.
    Term,
    /// A defined name.
    Definition,
    /// A defined name whose body leads back to it.
    Recursive,
}

/// `V, U ::= λx. M | n`
pub(crate) struct Grammar {
    pub names: Vec<Name>,
    pub alternatives: Vec<Expression>,
    pub is_context: bool,
}

/// What a metavariable ranges over. A grammar is given by its place among the file's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Sort(Sort),
    Grammar(usize),
    Context(usize),
}

/// A rule, an equation, or an item such as `start` or `final`.
pub(crate) struct Clause {
    pub defines: Procedure,
    /// Of a rule. Any other clause has that of its procedure.
    pub name: Name,
    /// Whether a use of it counts as a β step.
    pub is_beta: bool,
    pub is_in_appendix: bool,
    /// A function of several arguments takes a tuple.
    pub input: Expression,
    pub conditions: Vec<Condition>,
    pub output: Expression,
    /// How many of the conditions stand above the bar, if it was written with one.
    pub above_bar: Option<usize>,
    /// Of its name, or of its first word.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Procedure {
    Relation(Arrow),
    /// With its number of arguments. `⟦M⟧(a)` is named `⟦⟧`, and `C⟦M⟧` is `C⟦⟧`.
    Function(Name, usize),
    Start,
    Final,
    /// Matches the subterms on which the file does not claim to agree with another engine.
    Except,
    /// Rewrites a state before a rule is tried on it, at no step.
    Unfold,
    /// Gives the short form of a part of a state.
    Show,
    /// Gives a further form that someone may write for a part.
    Accept,
    /// Gives the long form of a part that someone wrote.
    Read,
    /// Gives the cell that the step from a state uses, which is shown even if it is then unreachable.
    Touched,
}

/// The end of the name of a function that is written with these brackets.
pub(crate) const MEANING: &str = "⟦⟧";

/// The constructor of `M[e]`, a term with a list.
pub(crate) const INDEXED: &str = "[]";

/// The constructors that stand between their two parts, as in `k ▷ e`.
pub(crate) const INFIX_CONSTRUCTORS: [&str; 6] = ["▷", "◁", "≻", "≺", "⋆", "⋄"];

pub(crate) struct Condition {
    pub left: Expression,
    pub test: Test,
    /// `fresh` has none.
    pub right: Option<Expression>,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Test {
    Premise(Arrow),
    /// `=`, or if false `≠`.
    Equal(bool),
    Order(Order),
    /// `is`, or if false `is not`.
    Fits(bool),
    /// `∈`, or if false `∉`.
    Member(bool),
    Fresh,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// A pattern, or what gives a value. Its depth is bounded, so it may be walked by recursion.
#[derive(Clone)]
pub(crate) struct Expression {
    pub construct: Construct,
    pub parts: Vec<Expression>,
    pub span: Span,
    pub(super) depth: usize,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Construct {
    Metavariable(Name, Domain),
    /// `_`
    Wildcard,
    /// A variable of the λ-calculus itself.
    Variable(Name),
    Integer(Integer),
    Node(Head),
    /// With how many of its parts stand before a `⊢`, if there is one.
    Tuple {
        is_angled: bool,
        before_turnstile: Option<usize>,
    },
    /// `[a, b]`
    List,
    /// `a:b:s`
    Chain,
    /// `s ++ t`
    Append,
    /// `M[N/x]`: the term, and then each name with what replaces it.
    Substitution,
    /// `ρ[x ↦ v]`: the map, and then each key with its value.
    Update,
    /// `E[M]`
    Fill,
    /// `ρ(x)`
    LookUp,
    Call(Name),
}

/// What a piece of data is made with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    /// Of a name and a body.
    Lambda,
    Application,
    /// Of the left operand, the operator and the right operand.
    Operation,
    If,
    /// Of the subject, the branch for `Nil`, the names of head and tail, and the branch for `Cons`.
    Case,
    Fix,
    /// Of a name, its value and the body.
    Let,
    Cons,
    Nil,
    Boolean(bool),
    Form(Name),

    Operator(Operator),
    Hole,
    Constructor(Name),
    /// Of its number.
    Address,
    Tuple,
    Binding,
    EmptyList,
    /// Of an item and the rest of the list.
    Push,
    /// One of the heap's own, which no rule can mention.
    Hidden(&'static str),
}

impl Head {
    /// Whether it makes a term, which substitution enters.
    pub fn is_term(&self) -> bool {
        use Head::*;
        matches!(
            self,
            Lambda | Application | Operation | If | Case | Fix | Let | Cons | Nil | Boolean(_) | Form(_)
        )
    }
}

impl Expression {
    /// Itself and all that it holds, in prefix order.
    pub fn all(&self) -> impl Iterator<Item = &Expression> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts.iter().rev());
            Some(next)
        })
    }

    pub fn head(&self) -> Option<&Head> {
        if let Construct::Node(head) = &self.construct { Some(head) } else { None }
    }

    pub fn variable(&self) -> Option<&Name> {
        if let Construct::Variable(name) = &self.construct { Some(name) } else { None }
    }

    pub fn domain(&self) -> Option<Domain> {
        if let Construct::Metavariable(_, domain) = self.construct { Some(domain) } else { None }
    }

    /// The parts that lead to a `□` that is written in it.
    pub(super) fn way_to_hole(&self) -> Option<Vec<u8>> {
        if *self.head()? == Head::Hole {
            return Some(Vec::new());
        }
        let way = |(part, at): (&Expression, u8)| Some([vec![at], part.way_to_hole()?].concat());
        self.parts.iter().zip(0..=u8::MAX).find_map(way)
    }

    /// Whether it stands for a context. One that a constructor holds, as in `cont(E)`, is shut away.
    pub(super) fn is_context(&self) -> bool {
        match &self.construct {
            Construct::Metavariable(_, domain) => matches!(domain, Domain::Context(_)),
            Construct::Fill => self.parts[1].is_context(),
            Construct::Node(head) if head.is_term() => self.parts.iter().any(Expression::is_context),
            _ => self.way_to_hole().is_some(),
        }
    }
}

impl Clause {
    /// Its input, its output and the sides of its conditions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let sides = self
            .conditions
            .iter()
            .flat_map(|condition| [&condition.left].into_iter().chain(&condition.right));
        [&self.input, &self.output].into_iter().chain(sides)
    }

    pub fn is_rule(&self) -> bool {
        matches!(self.defines, Procedure::Relation(_))
    }
}

impl Items {
    /// Every part of every form, grammar and clause.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let alternatives = self.grammars.iter().flat_map(|grammar| &grammar.alternatives);
        let in_clauses = self.clauses.iter().flat_map(Clause::expressions);
        self.forms.iter().chain(alternatives).chain(in_clauses).flat_map(Expression::all)
    }
}

impl Sort {
    pub const ALL: [Sort; 9] = {
        use Sort::*;
        [Term, Name, Int, Operator, Address, List, Any, Definition, Recursive]
    };

    pub fn name(self) -> &'static str {
        ["name", "int", "operator", "address", "list", "any", "term", "definition", "recursive"]
            [self as usize]
    }
}

impl Span {
    pub fn bytes(self) -> Range<usize> {
        self.start..self.end
    }

    /// From its start to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

impl fmt::Display for Arrow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.sign, self.suffix)
    }
}

impl fmt::Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Procedure::Relation(arrow) => arrow.fmt(f),
            Procedure::Function(name, _) => name.fmt(f),
            Procedure::Start => f.write_str("start"),
            Procedure::Final => f.write_str("final"),
            Procedure::Except => f.write_str("except"),
            Procedure::Unfold => f.write_str("unfold"),
            Procedure::Show => f.write_str("show"),
            Procedure::Accept => f.write_str("accept"),
            Procedure::Read => f.write_str("read"),
            Procedure::Touched => f.write_str("touched"),
        }
    }
}
