//! The standard syntax, and its spellings with de Bruijn indices and in LaTeX.

use super::Piece;
use super::writer::Task::{Part, Pattern, Unbind};
use super::writer::{Place, Sign, Task, Writer};
use crate::syntax::Notation;
use crate::syntax::parse::level;
use crate::term::{Cell, Name, Operator};

const SPACE: Task = Task::Sign(Sign::Space);

impl<'a> Writer<'a, '_> {
    #[inline]
    fn either(&mut self, standard: &str, latex: &str) {
        if self.notation == Notation::Latex { self.put(latex) } else { self.put(standard) }
    }

    #[inline]
    pub fn infix_node(&mut self, piece: Piece<'a>, place: Place) {
        if place <= Place::ListTail && self.continue_run(piece, place) {
            return;
        }
        let is_list = matches!(piece, Piece::Cell(Cell::Cons))
            && place != Place::ChainTail
            && self.names.next_chain_is_list();
        if !is_list && place > tightest_place(piece) {
            self.output.text.push('(');
            self.tasks.push(Task::Sign(Sign::Close));
        }
        self.begin_span();
        let cell = match piece {
            Piece::Cell(cell) => cell,
            Piece::Let(name) => {
                self.put("let ");
                return self.binding(name);
            }
        };
        match cell {
            Cell::App => self.then([Part(Place::Function), SPACE, Part(Place::Argument)]),
            Cell::Lam(hint) if self.notation == Notation::Debruijn => {
                self.put("λ. ");
                self.names.bind(hint);
                self.then([Part(Place::Open), Unbind]);
            }
            Cell::Lam(hint) => {
                self.either("λ", r"\lambda ");
                self.binder(hint);
            }
            Cell::Op(operator) => {
                let (left, right) = match level(operator) {
                    1 => (Place::Sum, Place::Sum),
                    2 => (Place::Sum, Place::Product),
                    _ => (Place::Product, Place::Function),
                };
                self.then([Part(left), Task::Operator(operator), Part(right)]);
            }
            Cell::Bool(true) => self.either("True", r"\mathsf{True}"),
            Cell::Bool(false) => self.either("False", r"\mathsf{False}"),
            Cell::If => {
                self.either("if ", r"\mathbf{if}\;");
                let (then, otherwise) = (Task::Sign(Sign::Then), Task::Sign(Sign::Else));
                self.then([Part(Place::Open), then, Part(Place::Open), otherwise, Part(Place::Open)]);
            }
            Cell::Nil => self.either("Nil", r"\mathsf{Nil}"),
            Cell::Cons if is_list => {
                // After LaTeX's `\\`, a bare bracket would be taken for an option.
                self.either("[", "{[}");
                self.then([Part(Place::Open), Part(Place::ListTail), Task::Sign(Sign::CloseList)]);
            }
            Cell::Cons => {
                self.either("Cons ", r"\mathsf{Cons}\;");
                self.then([Part(Place::Argument), SPACE, Part(Place::ChainTail)]);
            }
            Cell::Case { head, tail } => {
                self.either("case ", r"\mathbf{case}\;");
                self.waiting.extend([head, tail]);
                self.then([Pattern, Part(Place::Open), Unbind, Unbind]);
                self.then([Part(Place::NilBranch), Task::Sign(Sign::Of), Part(Place::NilBranch)]);
            }
            Cell::Fix => {
                self.either("fix ", r"\mathsf{fix}\;");
                self.then([Part(Place::Argument)]);
            }
            _ => self.put_leaf(cell),
        }
    }

    /// Adds the node to a run of binders, bindings or list items, or else ends the run and returns false.
    fn continue_run(&mut self, piece: Piece<'a>, place: Place) -> bool {
        match (place, piece) {
            (Place::Body, Piece::Cell(Cell::Lam(hint))) => {
                self.either(" ", r"\,");
                self.begin_span();
                self.binder(hint);
            }
            (Place::LetBody, Piece::Let(name)) => {
                self.put("; ");
                self.binding(name);
            }
            (Place::ListTail, Piece::Cell(Cell::Cons)) => {
                self.put(", ");
                self.begin_span();
                self.then([Part(Place::Open), Part(Place::ListTail)]);
            }
            (Place::ListTail, _) => self.begin_span(),
            _ => {
                if place == Place::Body {
                    self.either(". ", r".\,")
                } else {
                    self.put(" in ")
                }
                return false;
            }
        }
        true
    }

    fn binder(&mut self, hint: &'a Name) {
        self.names.bind(hint);
        self.put_variable(1);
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
        self.either(" | Cons ", r" \mid \mathsf{Cons}\;");
        self.put_variable(1);
        self.infix_sign(Sign::Space);
        self.put_variable(2);
        self.either(" -> ", r" \to ");
    }

    #[inline]
    pub fn infix_sign(&mut self, sign: Sign) {
        match sign {
            Sign::Space => self.either(" ", r"\;"),
            Sign::Close => self.output.text.push(')'),
            Sign::CloseList => self.put("]"),
            Sign::Then => self.either(" then ", r"\;\mathbf{then}\;"),
            Sign::Else => self.either(" else ", r"\;\mathbf{else}\;"),
            Sign::Of => self.either(" of Nil -> ", r"\;\mathbf{of}\;\mathsf{Nil} \to "),
        }
    }

    pub fn infix_operator(&mut self, operator: Operator) {
        let latex = match operator {
            Operator::Mul => r"\times",
            Operator::Mod => r"\bmod",
            Operator::Leq => r"\leq",
            _ => operator.symbol(),
        };
        self.put(" ");
        self.either(operator.symbol(), latex);
        self.put(" ");
    }
}

/// The tightest place in which the node needs no brackets.
#[inline]
fn tightest_place(piece: Piece) -> Place {
    match piece {
        Piece::Cell(Cell::Case { .. }) => Place::Open,
        Piece::Let(_) | Piece::Cell(Cell::Lam(_) | Cell::If) => Place::NilBranch,
        Piece::Cell(Cell::Op(operator)) => {
            [Place::Comparison, Place::Sum, Place::Product][level(operator) as usize - 1]
        }
        Piece::Cell(Cell::App | Cell::Cons | Cell::Fix) => Place::Function,
        Piece::Cell(Cell::Int(value)) if value.is_negative() => Place::Function,
        Piece::Cell(_) => Place::ChainTail,
    }
}
