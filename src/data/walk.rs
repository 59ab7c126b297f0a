//! The one walk over data. It settles brackets, spaces and the places where a line may end.

use super::{Data, Shape, subscript};
use crate::syntax::print::{Place, Token, TokenKind as Kind};

/// What a format has to spell.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    /// With its plain text.
    Token(Kind, &'a str),
    /// With its number and its plain text.
    Address(u64, &'a str),
    /// The name of an abbreviation.
    Named(&'a str),
    /// A line may end here, inside so many brackets.
    Break { depth: u32, at: Joint },
}

/// Where a line may end, from the best place to the worst.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Joint {
    AfterItem,
    BetweenWords,
    AfterBracket,
}

impl<'a> Piece<'a> {
    pub fn text(self) -> &'a str {
        match self {
            Piece::Token(_, text) | Piece::Address(_, text) | Piece::Named(text) => text,
            Piece::Break { .. } => "",
        }
    }
}

impl Joint {
    /// How bad it is to end a line here, inside so many brackets.
    pub fn cost(self, depth: u32) -> u32 {
        2 * depth + 3 * self as u32
    }
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Write(Kind, &'a str),
    Visit(&'a Data, Place),
}

use Task::{Visit, Write};

const SPACE: Task = Write(Kind::Space, " ");
const PADDING: Task = Write(Kind::Padding, " ");

impl Data {
    /// Gives each piece to `take`, from left to right.
    pub fn walk(&self, mut take: impl FnMut(Piece)) {
        let mut depth = 0;
        let mut tasks = vec![Visit(self, Place::Relation)];
        while let Some(task) = tasks.pop() {
            let scheduled = tasks.len();
            match task {
                Write(kind, text) => write(kind, text, &mut depth, &mut take),
                Visit(data, place) if place > data.tightest_place() => {
                    enclose("(", std::slice::from_ref(data), ")", &mut tasks)
                }
                Visit(data, _) => match data.shape() {
                    Shape::Address(number) => {
                        take(Piece::Address(*number, &format!("ℓ{}", subscript(*number))))
                    }
                    Shape::Named(name) => take(Piece::Named(name)),
                    Shape::Omitted(Some(nodes)) => {
                        write(Kind::Prose, &format!("⟨a term of {nodes} nodes⟩"), &mut depth, &mut take)
                    }
                    _ => data.lay_out(&mut tasks),
                },
            }
            tasks[scheduled..].reverse();
        }
    }

    /// In brackets, unless it could stand as an argument without them.
    pub fn bracketed(self) -> Data {
        if self.tightest_place() < Place::Argument { Data::tuple([self]) } else { self }
    }

    /// The tightest place in which it needs no brackets.
    fn tightest_place(&self) -> Place {
        match self.shape() {
            Shape::Term(_, tokens) => tokens.tightest_place,
            Shape::Infix(_, place) => *place,
            Shape::Binding | Shape::Chain(_) => Place::Chain,
            Shape::Lambda | Shape::Phrase => Place::NilBranch,
            Shape::Application => Place::Function,
            Shape::Number(digits) if digits.starts_with('-') => Place::Function,
            _ => Place::ChainTail,
        }
    }

    /// Adds the tasks for this node, from left to right.
    fn lay_out<'a>(&'a self, tasks: &mut Vec<Task<'a>>) {
        let parts = self.parts();
        let infix = |sign| [PADDING, Write(Kind::Sign, sign), PADDING];
        match self.shape() {
            Shape::Term(_, tokens) => {
                let mut parts = parts.iter();
                tasks.extend(tokens.iter().map(|token| match token {
                    Token::Text(kind, text) => Write(kind, text),
                    Token::Insert(place) => Visit(parts.next().expect("a part for each insert"), place),
                }));
            }
            Shape::Constructor(name) => {
                tasks.push(Write(Kind::Constructor, name));
                if !parts.is_empty() {
                    enclose("(", parts, ")", tasks);
                }
            }
            Shape::Tuple => enclose("(", parts, ")", tasks),
            Shape::AngledTuple => enclose("⟨", parts, "⟩", tasks),
            Shape::List => enclose("[", parts, "]", tasks),
            Shape::Binding => join(parts, &infix("↦"), [Place::Open, Place::Chain], tasks),
            Shape::Name(name) | Shape::Named(name) => tasks.push(Write(Kind::Name, name)),
            Shape::Number(digits) => tasks.push(Write(Kind::Number, digits)),
            Shape::Keyword(word) => tasks.push(Write(Kind::Keyword, word)),
            Shape::Sign(sign) => tasks.push(Write(Kind::Sign, sign)),
            Shape::Address(_) | Shape::Omitted(_) => tasks.push(Write(Kind::Sign, "…")),
            Shape::Lambda => {
                tasks.push(Write(Kind::Sign, "λ"));
                join(parts, &[Write(Kind::Sign, "."), SPACE], [Place::Argument, Place::Open], tasks);
            }
            Shape::Application => join(parts, &[SPACE], [Place::Function, Place::Argument], tasks),
            Shape::Phrase => join(parts, &[SPACE], [Place::Relation; 2], tasks),
            Shape::Infix(sign, Place::Relation) => join(parts, &infix(sign), [Place::Relation; 2], tasks),
            Shape::Infix(sign, Place::Chain) => join(parts, &infix(sign), [Place::Open, Place::Chain], tasks),
            Shape::Infix(sign, place) => join(parts, &infix(sign), place.of_operands(), tasks),
            Shape::Chain(sign) => {
                join(parts, &[Write(Kind::Separator, sign)], [Place::Open, Place::Chain], tasks)
            }
            Shape::Indexed => {
                tasks.extend(parts.first().map(|head| Visit(head, Place::Argument)));
                enclose("[", parts.get(1..).unwrap_or_default(), "]", tasks);
            }
            Shape::Joined => join(parts, &[], [Place::Relation; 2], tasks),
            Shape::Meaning => enclose("⟦", parts, "⟧", tasks),
        }
    }
}

/// A token, with the breaks around it.
fn write(kind: Kind, text: &str, depth: &mut u32, take: &mut impl FnMut(Piece)) {
    *depth = *depth + u32::from(kind == Kind::Open) - u32::from(kind == Kind::Close);
    let joint = |at| Piece::Break { depth: *depth, at };
    if matches!(kind, Kind::Space | Kind::Padding) {
        take(joint(Joint::BetweenWords));
    }
    take(Piece::Token(kind, text));
    match (kind, text) {
        (Kind::Separator, _) => take(joint(Joint::AfterItem)),
        (Kind::Open, "(" | "[") => take(joint(Joint::AfterBracket)),
        _ => {}
    }
}

/// The parts with `between` them. Of the two places, the looser is only for the part at its end of the row.
fn join<'a>(parts: &'a [Data], between: &[Task<'a>], [early, late]: [Place; 2], tasks: &mut Vec<Task<'a>>) {
    for (at, part) in parts.iter().enumerate() {
        if at > 0 {
            tasks.extend(between);
        }
        let is_late = at > 0 && (at + 1 == parts.len() || late > early);
        tasks.push(Visit(part, if is_late { late } else { early }));
    }
}

fn enclose<'a>(open: &'a str, parts: &'a [Data], close: &'a str, tasks: &mut Vec<Task<'a>>) {
    tasks.push(Write(Kind::Open, open));
    join(parts, &[Write(Kind::Separator, ","), PADDING], [Place::Relation; 2], tasks);
    tasks.push(Write(Kind::Close, close));
}
