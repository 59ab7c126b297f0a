//! The items that only an appendix has. Elsewhere their first words are ordinary names.

use super::expression::{Parsed, Parser};
use super::item::{Item, Placed, after_keyword, after_words, listed, rule_name};
use super::slide::outermost;
use super::token::{Kind, Token, scan};
use super::vocabulary::Vocabulary;
use crate::rules::problem::Problem;
use crate::rules::tree::{Conventions, Items, Procedure, Span};
use crate::term::Name;

type Switch = fn(&mut Conventions) -> &mut bool;

const SWITCHES: [(&str, Switch); 4] = [
    ("keep definitions", |all| &mut all.keeps_definitions),
    ("hide unreachable cells", |all| &mut all.hides_unreachable_cells),
    ("short terms", |all| &mut all.has_short_terms),
    ("prime fresh names", |all| &mut all.primes_fresh_names),
];

/// An item of an appendix that is no clause.
pub(super) enum Addendum {
    Switch(Switch),
    Prefixes(Vec<Name>),
    DeBruijn([Name; 2]),
    /// With the tokens after `abbreviate`.
    Layouts(Vec<Token>),
    /// `restrict app where c`: the rule's name, and the tokens from `where` on.
    Restriction(Placed, Vec<Token>),
}

/// `None` if it is an item that any file may have.
pub(super) fn item(text: &str, span: Span) -> Option<Parsed<Item>> {
    let after = |keyword: &str| after_keyword(text, span, keyword);
    let names = |rest| {
        listed(text, rest).map(|all| Vec::from_iter(all.into_iter().map(|(name, _)| Name::from(name))))
    };
    let addendum = if let Some((_, switch)) = SWITCHES.iter().find(|(line, _)| *line == &text[span.bytes()]) {
        Ok(Addendum::Switch(*switch))
    } else if let Some(rest) = after("prefix") {
        names(rest).map(Addendum::Prefixes)
    } else if let Some(rest) = after_words(text, span, &["de", "Bruijn"]) {
        let problem = Problem::error(rest, "expected two constructors").help("write `de Bruijn Var, Lam`");
        names(rest).and_then(|names| names.try_into().map_err(|_| problem)).map(Addendum::DeBruijn)
    } else if let Some(rest) = after("abbreviate") {
        scan(text, rest).map(Addendum::Layouts)
    } else if let Some(rest) = after("restrict") {
        rule_name(text, rest).and_then(|(name, rest)| Ok(Addendum::Restriction(name, scan(text, rest)?)))
    } else {
        let procedures =
            [Procedure::Unfold, Procedure::Show, Procedure::Accept, Procedure::Read, Procedure::Touched];
        let (rest, defines) = procedures.into_iter().find_map(|one| Some((after(&one.to_string())?, one)))?;
        let keyword = Span { end: span.start + defines.to_string().len(), ..span };
        return Some(
            scan(text, rest).map(|tokens| Item::Boundary(defines, keyword, with_equals_sign(tokens))),
        );
    };
    Some(addendum.map(Item::Addendum))
}

/// `show P as Q` is parsed as `show P = Q`.
fn with_equals_sign(mut tokens: Vec<Token>) -> Vec<Token> {
    if let Some(at) = outermost(&tokens).into_iter().find(|at| tokens[*at].kind == Kind::Word("as".into())) {
        tokens[at].kind = Kind::Sign("=");
    }
    tokens
}

impl Addendum {
    pub fn add_to(&self, items: &mut Items, vocabulary: &Vocabulary) -> Parsed<()> {
        let conventions = &mut items.conventions;
        match self {
            Addendum::Switch(switch) => *switch(conventions) = true,
            Addendum::Prefixes(names) => conventions.prefixes.extend_from_slice(names),
            Addendum::DeBruijn(names) => conventions.de_bruijn = Some(names.clone()),
            Addendum::Layouts(tokens) => {
                let mut parser = Parser::new(tokens, vocabulary);
                conventions.layouts.push(parser.expression()?);
                while parser.eat(",") {
                    conventions.layouts.push(parser.expression()?);
                }
                parser.finish()?;
            }
            Addendum::Restriction((name, span), tokens) => {
                let mut rules = items.clauses.iter_mut().filter(|clause| *clause.name == **name).peekable();
                rules.peek().ok_or_else(|| Problem::error(*span, format!("there is no rule `{name}`")))?;
                for rule in rules {
                    rule.conditions.extend(Parser::new(tokens, vocabulary).side_conditions()?);
                }
            }
        }
        Ok(())
    }
}
