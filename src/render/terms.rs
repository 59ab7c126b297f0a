//! Terms as they stand inside a trace, a derivation or a table.

use super::formula::{FIXED_LETTER, Formula};
use super::{Format, Style};
use crate::data::{Answer, Data};
use crate::engine::nodes;
use crate::limits::Budget;
use crate::syntax::print::Tokens;
use crate::syntax::{self, Notation, Unprintable};
use crate::syntax::{Code, Diagnostic, Remedy};
use crate::term::{Built, Term};
use unicode_width::UnicodeWidthStr;

/// For people, a term of more nodes than this is given by its size. On paper it has to fit a page.
const LONGEST: u64 = 2000;
const LONGEST_ON_PAPER: u64 = 600;

/// Writes terms in the format's own notation: for LaTeX and Typst as mathematics, for JSON with definitions unfolded.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub style: Style,
    pub budget: &'a Budget,
    /// Write out terms of any length.
    pub full: bool,
}

impl Printer<'_> {
    pub fn term(&self, term: &Term) -> Result<Formula, Unprintable> {
        if self.elides(term) {
            let size = Diagnostic::note(Code::Limit, nodes(term.size())).advise(
                "",
                Remedy::switch("full"),
                " shows them",
            );
            return Ok(self.prose(&format!("⟨{}⟩", size.sentence(self.style.wording))));
        }
        if let Some(formula) = self.as_mathematics(term, None)? {
            return Ok(formula);
        }
        let lettering = self.style.lettering(self.style.notation);
        Ok(self.prose(&syntax::print(&Built::Tree(self.prepare(term)?), lettering, self.budget)?))
    }

    pub fn answer(&self, answer: &Answer) -> Result<Formula, Unprintable> {
        match answer {
            Answer::Term(term) => self.term(term),
            Answer::Data(data) => Ok(self.formula(data)),
        }
    }

    /// An environment or a closure, made fit to stand where a term does.
    pub fn formula(&self, data: &Data) -> Formula {
        self.style
            .typesetter()
            .map_or_else(|| self.prose(&data.to_string()), |typesetter| typesetter.data(data))
    }

    /// Plain words, made fit to stand where a term does.
    pub(super) fn prose(&self, text: &str) -> Formula {
        self.style
            .typesetter()
            .map_or_else(|| self.style.spell(text).into(), |typesetter| typesetter.words(text))
    }

    /// A sign that joins two formulas.
    pub(super) fn relation(&self, sign: &str) -> Formula {
        self.style
            .typesetter()
            .map_or_else(|| self.prose(&format!(" {sign} ")), |typesetter| typesetter.relation(sign))
    }

    /// The width of a rule's name beside its bar.
    pub(super) fn label_width(&self, label: &str) -> usize {
        let fixed = FIXED_LETTER * label.width() * 3 / 4;
        self.style.typesetter().map_or(fixed, |typesetter| typesetter.script_width(label))
    }

    /// The term around its mark, with `□` in place of that.
    pub(super) fn context(&self, term: &Formula) -> Formula {
        let [hole, open, close] = ["□", "(", ")"].map(|sign| self.formula(&Data::sign(sign)));
        term.with_hole(&hole, [&open.text, &close.text])
    }

    /// The term with its subterm at `position` marked, or with no mark if the notation has no place for it.
    /// Of a term that is too long, only that subterm is written out.
    pub(super) fn marked(&self, term: &Term, position: &[u8]) -> Result<Formula, Unprintable> {
        let notation = self.style.notation;
        if self.elides(term) && !position.is_empty() {
            let (before, redex) = (self.prose("… "), self.term(&term.subterm_alone(position))?);
            let mark = before.text.len()..before.text.len() + redex.text.len();
            return Ok(before.and(&redex).and(&self.prose(" … in ")).and(&self.term(term)?).marking(mark));
        }
        if self.elides(term)
            || notation.unit().is_some()
            || matches!(notation, Notation::Shared | Notation::Ski)
        {
            return self.term(term);
        }
        if let Some(formula) = self.as_mathematics(term, Some(position))? {
            return Ok(formula);
        }
        let term = self.prepare(term)?;
        let syntax::Mapped { text, spans } =
            syntax::print_mapped(&term, self.style.lettering(notation), self.budget)?;
        let whole = Formula::from(text).marking(spans[term.prefix_index(position)].clone());
        let [before, marked, after] = whole.pieces().map(|piece| self.prose(piece));
        let mark = before.text.len()..before.text.len() + marked.text.len();
        Ok(before.and(&marked).and(&after).marking(mark))
    }

    /// `None` unless the format is typeset, and the notation is one of mathematics rather than of programs.
    fn as_mathematics(&self, term: &Term, marked: Option<&[u8]>) -> Result<Option<Formula>, Unprintable> {
        let (typesetter, notation) = match (self.style.typesetter(), self.style.notation) {
            (Some(typesetter), Notation::Named | Notation::Latex) => (typesetter, Notation::Named),
            (Some(typesetter), notation @ (Notation::Debruijn | Notation::Bracketed)) => {
                (typesetter, notation)
            }
            _ => return Ok(None),
        };
        let (tokens, spans) = Tokens::mapped(term, notation, self.budget)?;
        self.budget.afford(4 * tokens.bytes() as u64)?;
        let mark = marked.map_or(0..0, |position| spans[term.prefix_index(position)].clone());
        Ok(Some(typesetter.term(&tokens, mark)))
    }

    fn elides(&self, term: &Term) -> bool {
        let longest = if self.style.is_typeset() { LONGEST_ON_PAPER } else { LONGEST };
        let is_for_people = self.style.format != Format::Json;
        let is_written_out = self.style.notation.unit().is_none();
        is_for_people && is_written_out && !self.full && term.size() > longest
    }

    fn prepare(&self, term: &Term) -> Result<Term, Unprintable> {
        let stands_alone = self.style.format == Format::Json
            || matches!(self.style.notation, Notation::Blc | Notation::Bits);
        Ok(if stands_alone { term.unfold_definitions(self.budget)? } else { term.clone() })
    }
}
