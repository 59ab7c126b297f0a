//! The table of dialects.

use super::evidence::{self, Evidence, Survey};
use super::letters;
use crate::syntax::Dialect::{self, *};
use crate::syntax::parse::infix::{self, Grammar};
use crate::syntax::parse::scanner::Scanner;
use crate::syntax::parse::{
    Draft, Known, blc, elsa, languages, latex, lazy_k, respell, sexpr, sexpr_scanner,
};

/// A way of writing terms.
pub(in crate::syntax) struct Row {
    pub dialect: Dialect,
    /// The words that follow "read" in a note, such as "with each letter a variable".
    pub(super) manner: &'static str,
    scan: for<'a> fn(&'a str, Known<'a>) -> Scanner<'a>,
    parse: fn(Scanner) -> Draft,
    /// The dialect whose parse this one competes with.
    pub(super) against: Option<Dialect>,
    /// Whether the text is worth parsing in this dialect. It must be cheap, since it runs on every text.
    pub(super) signs: fn(&Survey) -> bool,
    /// The evidence for this dialect, given its parse, which may have errors.
    pub(super) evidence: fn(&Survey, &Draft) -> Evidence,
    /// The dialects that are still tried after this one has convincing evidence.
    pub(super) kin: &'static [Dialect],
}

const STANDARD: Row = Row {
    dialect: Standard,
    manner: "in the standard syntax",
    scan: respell::scan,
    parse: |tokens| infix::parse(tokens, Grammar::Words),
    against: Some(Standard),
    signs: |_| false,
    evidence: |_, _| Evidence::NONE,
    kin: &[],
};

const COMPACT: Row = Row {
    dialect: Compact,
    manner: "with each letter a variable",
    parse: |tokens| infix::parse(tokens, Grammar::Letters),
    signs: letters::signs,
    evidence: letters::evidence,
    ..STANDARD
};

/// Of two rows with convincing evidence, the earlier wins. A dialect's name stands for its first row.
static ROWS: [Row; 14] = [
    Row { against: None, ..STANDARD },
    Row {
        dialect: LazyK,
        manner: "as a combinator program",
        scan: |text, known| Scanner::new(text, known),
        parse: lazy_k::parse,
        signs: evidence::signs_of_combinators,
        evidence: evidence::combinators,
        ..STANDARD
    },
    Row {
        dialect: Blc,
        manner: "as binary lambda calculus",
        scan: |text, known| Scanner::new(text, known),
        parse: blc::parse,
        signs: evidence::signs_of_bits,
        evidence: |_, _| Evidence::CONVINCING,
        ..STANDARD
    },
    Row {
        dialect: Latex,
        manner: "as LaTeX",
        scan: latex::scan,
        signs: evidence::signs_of_latex,
        evidence: evidence::latex,
        ..STANDARD
    },
    Row {
        dialect: Sexpr,
        manner: "as s-expressions",
        scan: sexpr_scanner::scan,
        parse: sexpr::parse,
        signs: evidence::signs_of_sexprs,
        evidence: evidence::sexprs,
        ..STANDARD
    },
    Row {
        dialect: Debruijn1,
        manner: "with de Bruijn indices from 1",
        parse: |tokens| infix::parse(tokens, Grammar::Indices { first: 1 }),
        signs: evidence::signs_of_indices,
        evidence: evidence::indices_from_one,
        kin: &[Debruijn0],
        ..STANDARD
    },
    Row {
        dialect: Debruijn0,
        manner: "with de Bruijn indices from 0",
        parse: |tokens| infix::parse(tokens, Grammar::Indices { first: 0 }),
        signs: evidence::signs_of_indices,
        evidence: evidence::indices_from_zero,
        kin: &[Debruijn1],
        ..STANDARD
    },
    Row {
        dialect: Ait,
        manner: "with one name to a λ, and `let` recursive",
        parse: |tokens| infix::parse(tokens, Grammar::Ait),
        signs: evidence::signs_of_ait,
        evidence: evidence::ait,
        kin: &[Debruijn0, Debruijn1],
        ..STANDARD
    },
    Row {
        dialect: Javascript,
        manner: "as JavaScript",
        scan: languages::javascript,
        signs: evidence::signs_of_javascript,
        evidence: |survey, draft| evidence::language(survey, draft, &["const ", "return ", "console.log"]),
        ..STANDARD
    },
    Row {
        dialect: Python,
        manner: "as Python",
        scan: languages::python,
        signs: evidence::signs_of_python,
        evidence: |survey, draft| evidence::language(survey, draft, &["return "]),
        ..STANDARD
    },
    Row {
        dialect: Ml,
        manner: "as OCaml or Standard ML",
        scan: languages::ml,
        signs: evidence::signs_of_ml,
        evidence: |survey, draft| evidence::language(survey, draft, &[";;", "(fn ", "(fun "]),
        ..STANDARD
    },
    Row {
        dialect: Elsa,
        manner: "in Elsa's syntax",
        scan: elsa::scan,
        parse: |tokens| infix::parse(tokens, Grammar::Elsa),
        signs: evidence::signs_of_elsa,
        evidence: evidence::elsa,
        ..STANDARD
    },
    COMPACT,
    // LaTeX may hold words or single letters, so that choice is made even when the user names the dialect.
    Row { dialect: Latex, scan: latex::scan, against: Some(Latex), ..COMPACT },
];

impl Row {
    /// `Auto` starts from the standard syntax.
    pub fn of(dialect: Dialect) -> &'static Row {
        ROWS.iter().find(|row| row.dialect == dialect).unwrap_or(&ROWS[0])
    }

    pub(super) fn all() -> impl Iterator<Item = &'static Row> {
        ROWS.iter()
    }

    pub fn read(&self, text: &str, known: Known) -> Draft {
        (self.parse)((self.scan)(text, known))
    }
}
