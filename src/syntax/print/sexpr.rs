//! S-expressions, in the manner of Racket.

use super::writer::Task::{Part, Pattern, Unbind};
use super::writer::{Place, Sign, Task, Writer};
use crate::syntax::Notation;
use crate::term::{Cell, Index, Operator};

const PART: Task = Part(Place::Open);
const SPACE: Task = Task::Sign(Sign::Space);
const CLOSE: Task = Task::Sign(Sign::Close);

impl<'a> Writer<'a, '_> {
    pub fn sexpr_node(&mut self, cell: Cell<'a>, place: Place) {
        let is_curried = self.notation == Notation::Curried;
        if is_curried && place == Place::Body {
            self.put(") ");
        }
        let place =
            if is_curried && matches!(place, Place::Body | Place::Function) { Place::Open } else { place };
        match (place, cell) {
            (Place::Body, Cell::Lam(_)) | (Place::ListTail, Cell::Cons) => self.put(" "),
            (Place::Body, _) => self.put(") "),
            _ => {}
        }
        self.begin_span();
        match (cell, place) {
            (Cell::Lam(hint), Place::Body) => self.binder(hint),
            (Cell::Lam(hint), _) => {
                self.form(if self.names.lettering.ascii.is_some() { "lambda (" } else { "λ (" }, []);
                self.binder(hint);
            }
            (Cell::App, Place::Function) => self.then([Part(Place::Function), SPACE, PART]),
            (Cell::App, _) => self.form("", [Part(Place::Function), SPACE, PART]),
            (Cell::Op(operator), _) => {
                let word = match operator {
                    Operator::Eq => "=",
                    Operator::Mod => "modulo",
                    _ => operator.symbol(),
                };
                self.form(word, [SPACE, PART, SPACE, PART]);
            }
            (Cell::Bool(value), _) => self.put(if value { "#t" } else { "#f" }),
            (Cell::If, _) => self.form("if ", [PART, SPACE, PART, SPACE, PART]),
            (Cell::Nil, Place::ListTail) => {}
            (Cell::Nil, _) => self.put("'()"),
            (Cell::Cons, Place::ListTail) => self.then([PART, Part(Place::ListTail)]),
            (Cell::Cons, _) if place != Place::ChainTail && self.names.next_chain_is_list() => {
                self.form("list ", [PART, Part(Place::ListTail)]);
            }
            (Cell::Cons, _) => self.form("cons ", [PART, SPACE, Part(Place::ChainTail)]),
            (Cell::Case { head, tail }, _) => {
                self.waiting.extend([head, tail]);
                let (of, end) = (Task::Sign(Sign::Of), Task::Sign(Sign::CloseList));
                self.form("match ", [PART, of, PART, Pattern, PART, Unbind, Unbind, end]);
            }
            (Cell::Fix, _) => self.form("fix ", [PART]),
            _ => self.put_leaf(cell),
        }
    }

    fn form<const N: usize>(&mut self, head: &str, parts: [Task; N]) {
        self.put("(");
        self.put(head);
        self.then([CLOSE]);
        self.then(parts);
    }

    pub fn sexpr_pattern(&mut self) {
        self.put("] [(cons ");
        self.put_variable(Index(1));
        self.put(" ");
        self.put_variable(Index(2));
        self.put(") ");
    }

    pub fn sexpr_sign(&mut self, sign: Sign) {
        self.put(match sign {
            Sign::Space | Sign::Then | Sign::Else | Sign::OpenSubstitution | Sign::Becomes => " ",
            Sign::Close => ")",
            Sign::CloseList => "]",
            Sign::Of => " ['() ",
        });
    }
}
