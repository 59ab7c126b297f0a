//! The standard syntax, and its spellings with de Bruijn indices and in LaTeX.

use super::TokenKind::{Close, Constructor, Keyword, Open, Separator};
use super::writer::Task::{Part, Pattern, Unbind};
use super::writer::{Place, Sign, Task, Writer};
use super::{Piece, Token, TokenKind};
use crate::syntax::Notation;
use crate::syntax::parse::level;
use crate::term::{Cell, Index, Name, Operator};

const SPACE: Task = Task::Sign(Sign::Space);

type Word = (TokenKind, &'static str);

const GAP: Word = (TokenKind::Space, " ");
const PAD: Word = (TokenKind::Padding, " ");
const LAMBDA: Word = (TokenKind::Sign, "λ");
const BACKSLASH: Word = (TokenKind::Sign, "\\");
const DOT: Word = (TokenKind::Sign, ".");
const ARROW: Word = (TokenKind::Sign, "->");
const CONS: Word = (Constructor, "Cons");
const NIL: Word = (Constructor, "Nil");

impl<'a> Writer<'a, '_> {
    #[inline(always)]
    fn either<const N: usize>(&mut self, standard: [Word; N], latex: &str) {
        if self.notation == Notation::Latex {
            return self.put(latex);
        }
        for (kind, text) in standard {
            self.output.token(kind, text);
        }
    }

    #[inline(always)]
    fn lambda(&self) -> Word {
        if self.names.lettering.ascii.is_some() { BACKSLASH } else { LAMBDA }
    }

    #[inline]
    pub fn infix_node(&mut self, piece: Piece<'a>, place: Place) {
        if place <= Place::ListTail && self.continue_run(piece, place) {
            return;
        }
        let is_list = matches!(piece, Piece::Cell(Cell::Cons))
            && place != Place::ChainTail
            && self.names.next_chain_is_list();
        let is_bracketed = self.notation == Notation::Bracketed && tightest_place(piece) < Place::Argument;
        if !is_list && (is_bracketed || place > tightest_place(piece)) {
            self.output.token(Open, "(");
            self.tasks.push(Task::Sign(Sign::Close));
        }
        self.begin_span();
        let cell = match piece {
            Piece::Cell(cell) => cell,
            Piece::Let(name) => {
                self.put("let ");
                return self.binding(name);
            }
            Piece::Substitution => {
                let [open, becomes, close] =
                    [Sign::OpenSubstitution, Sign::Becomes, Sign::CloseList].map(Task::Sign);
                self.then([open, Part(Place::Open), becomes, Part(Place::Open), close]);
                return self.then([Task::Skip, Part(Place::Argument), Task::Skip]);
            }
            Piece::Insert => {
                let insert = Token::Insert(if place < Place::Open { Place::Open } else { place });
                return self.output.tokens.iter_mut().for_each(|tokens| tokens.push(insert));
            }
        };
        match cell {
            Cell::App => self.then([Part(Place::Function), SPACE, Part(Place::Argument)]),
            Cell::Lam(hint) if self.notation.is_nameless() => {
                self.either([self.lambda(), DOT, GAP], "");
                self.names.bind(hint);
                self.then([Part(Place::Open), Unbind]);
            }
            Cell::Lam(hint) => {
                self.either([self.lambda()], r"\lambda ");
                self.binder(hint);
            }
            Cell::Op(operator) => {
                let [left, right] = Place::of_operation(operator).of_operands();
                self.then([Part(left), Task::Operator(operator), Part(right)]);
            }
            Cell::Bool(true) => self.either([(Constructor, "True")], r"\mathsf{True}"),
            Cell::Bool(false) => self.either([(Constructor, "False")], r"\mathsf{False}"),
            Cell::If => {
                self.either([(Keyword, "if"), GAP], r"\mathbf{if}\;");
                let (then, otherwise) = (Task::Sign(Sign::Then), Task::Sign(Sign::Else));
                self.then([Part(Place::Open), then, Part(Place::Open), otherwise, Part(Place::Open)]);
            }
            Cell::Nil => self.either([NIL], r"\mathsf{Nil}"),
            Cell::Cons if is_list => {
                // After LaTeX's `\\`, a bare bracket would be taken for an option.
                self.either([(Open, "[")], "{[}");
                self.then([Part(Place::Open), Part(Place::ListTail), Task::Sign(Sign::CloseList)]);
            }
            Cell::Cons => {
                self.either([CONS, GAP], r"\mathsf{Cons}\;");
                self.then([Part(Place::Argument), SPACE, Part(Place::ChainTail)]);
            }
            Cell::Case { head, tail } => {
                self.either([(Keyword, "case"), GAP], r"\mathbf{case}\;");
                self.waiting.extend([head, tail]);
                self.then([Pattern, Part(Place::Open), Unbind, Unbind]);
                self.then([Part(Place::NilBranch), Task::Sign(Sign::Of), Part(Place::NilBranch)]);
            }
            Cell::Fix => {
                self.either([(Keyword, "fix"), GAP], r"\mathsf{fix}\;");
                self.then([Part(Place::Argument)]);
            }
            _ => self.put_leaf(cell),
        }
    }

    /// Adds the node to a run of binders, bindings or list items, or else ends the run and returns false.
    fn continue_run(&mut self, piece: Piece<'a>, place: Place) -> bool {
        match (place, piece) {
            (Place::Body, Piece::Cell(Cell::Lam(hint))) if self.notation != Notation::Bracketed => {
                self.either([GAP], r"\,");
                self.begin_span();
                self.binder(hint);
            }
            (Place::LetBody, Piece::Let(name)) => {
                self.put("; ");
                self.binding(name);
            }
            (Place::ListTail, Piece::Cell(Cell::Cons)) => {
                self.either([(Separator, ","), PAD], ", ");
                self.begin_span();
                self.then([Part(Place::Open), Part(Place::ListTail)]);
            }
            (Place::ListTail, _) => self.begin_span(),
            _ => {
                if place == Place::Body {
                    self.either([DOT, GAP], r".\,")
                } else {
                    self.put(" in ")
                }
                return false;
            }
        }
        true
    }

    pub fn binder(&mut self, hint: &'a Name) {
        self.names.bind(hint);
        self.put_variable(Index(1));
        self.then([Part(Place::Body), Unbind]);
    }

    /// The name of a `let` occurs nowhere else in the term, so it is known before its scope opens.
    fn binding(&mut self, name: &'a Name) {
        self.put(name);
        self.put(" = ");
        self.waiting.push(name);
        self.then([Part(Place::Open), Task::Bind, Part(Place::LetBody), Unbind]);
    }

    pub fn infix_pattern(&mut self) {
        self.either([PAD, (TokenKind::Sign, "|"), PAD, CONS, GAP], r" \mid \mathsf{Cons}\;");
        self.put_variable(Index(1));
        self.infix_sign(Sign::Space);
        self.put_variable(Index(2));
        self.either([PAD, ARROW, PAD], r" \to ");
    }

    #[inline]
    pub fn infix_sign(&mut self, sign: Sign) {
        match sign {
            Sign::Space => self.either([GAP], r"\;"),
            Sign::Close => self.output.token(Close, ")"),
            Sign::CloseList => self.output.token(Close, "]"),
            Sign::OpenSubstitution => self.either([(Open, "[")], "{[}"),
            Sign::Becomes => self.either([GAP, (TokenKind::Sign, ":="), GAP], " := "),
            Sign::Then => self.either([GAP, (Keyword, "then"), GAP], r"\;\mathbf{then}\;"),
            Sign::Else => self.either([GAP, (Keyword, "else"), GAP], r"\;\mathbf{else}\;"),
            Sign::Of => self.either(
                [GAP, (Keyword, "of"), GAP, NIL, PAD, ARROW, PAD],
                r"\;\mathbf{of}\;\mathsf{Nil} \to ",
            ),
        }
    }

    pub fn infix_operator(&mut self, operator: Operator) {
        let latex = match operator {
            Operator::Mul => r"\times",
            Operator::Mod => r"\bmod",
            Operator::Leq => r"\leq",
            _ => operator.symbol(),
        };
        self.either([PAD], " ");
        self.either([(TokenKind::Sign, operator.symbol())], latex);
        self.either([PAD], " ");
    }
}

impl Place {
    /// The tightest place in which an operation needs no brackets.
    pub fn of_operation(operator: Operator) -> Place {
        [Place::Comparison, Place::Sum, Place::Product][level(operator) as usize - 1]
    }

    /// The places of the operands of an operation whose tightest place is this.
    pub fn of_operands(self) -> [Place; 2] {
        match self {
            Place::Comparison => [Place::Sum, Place::Sum],
            Place::Sum => [Place::Sum, Place::Product],
            _ => [Place::Product, Place::Function],
        }
    }
}

/// The tightest place in which the node needs no brackets.
#[inline]
pub(super) fn tightest_place(piece: Piece) -> Place {
    match piece {
        Piece::Cell(Cell::Case { .. }) => Place::Open,
        Piece::Let(_) | Piece::Cell(Cell::Lam(_) | Cell::If) => Place::NilBranch,
        Piece::Cell(Cell::Op(operator)) => Place::of_operation(operator),
        Piece::Cell(Cell::App | Cell::Cons | Cell::Fix) => Place::Function,
        Piece::Cell(Cell::Int(value)) if value.is_negative() => Place::Function,
        Piece::Substitution | Piece::Cell(_) | Piece::Insert => Place::ChainTail,
    }
}
