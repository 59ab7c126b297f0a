//! What an editor needs to know of text that may be half written.

#[cfg(feature = "lsp")]
mod outline;

#[cfg(feature = "lsp")]
pub(crate) use outline::{Declaration, Outline};

#[cfg(feature = "cli")]
use super::characters::{continues_word, plain};
use super::parse::scanner::Scanner;
#[cfg(feature = "cli")]
use super::parse::token::Symbol;
use super::parse::token::{Flaw, Lexeme, Token};
use super::parse::{Known, latex, layout, sexpr_scanner};
use super::{Dialect, dialect};
use crate::limits::{Budget, Limits};
use std::ops::Range;

/// What a stretch of text is, for colouring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// `λ`, `let`, `if` and the like.
    Keyword,
    Name,
    Literal,
    /// An operator, a dot, `=` or a separator.
    Symbol,
    /// With the offset of its partner, if it has one.
    Bracket(Option<usize>),
    Comment,
    Invalid,
}

/// The tokens of the dialect that the text has signs of, just as they are written. They need not parse.
fn paired_tokens(text: &str, dialect: Dialect) -> Vec<Token> {
    let budget = Budget::new(&Limits::none());
    let known = Known::nothing(&budget);
    let Scanner { mut tokens, .. } = match dialect {
        Dialect::Sexpr => sexpr_scanner::scan(text, known),
        Dialect::Auto if dialect::is_scheme_file(text) => sexpr_scanner::scan(text, known),
        Dialect::Latex => latex::scan(text, known),
        Dialect::Auto if dialect::is_latex(text) => latex::scan(text, known),
        _ => Scanner::new(text, known).scan(Scanner::standard_token),
    };
    layout::pair(&mut tokens);
    tokens
}

/// The tokens and comments in order, with their bytes. Only spaces lie between them.
pub(crate) fn tokens(text: &str, dialect: Dialect) -> Vec<(Class, Range<usize>)> {
    let (mut classes, mut open, mut end) = (Vec::new(), Vec::new(), 0);
    let comment = |gap: Range<usize>| {
        let start = gap.start + text[gap.clone()].find(|c: char| !c.is_whitespace())?;
        Some((Class::Comment, start..start + text[start..gap.end].trim_end().len()))
    };
    for token in paired_tokens(text, dialect) {
        // Tokens that one LaTeX command stands for have the same span.
        if token.span().start < end {
            continue;
        }
        classes.extend(comment(end..token.span().start));
        end = token.span().end;
        let class = match token.kind {
            Lexeme::Open | Lexeme::OpenList => {
                open.push(classes.len());
                Class::Bracket(None)
            }
            Lexeme::Close | Lexeme::CloseList => Class::Bracket(open.pop().map(|partner| {
                classes[partner].0 = Class::Bracket(Some(token.span().start));
                classes[partner].1.start
            })),
            Lexeme::Lambda | Lexeme::Let | Lexeme::In => Class::Keyword,
            Lexeme::Word(word) if word.is_keyword() => Class::Keyword,
            Lexeme::Word(_) | Lexeme::Whole(_) | Lexeme::Quoted(_) | Lexeme::Index(_) => Class::Name,
            Lexeme::Number(_) | Lexeme::Character(_) | Lexeme::Text(_) | Lexeme::Bad(Flaw::Text) => {
                Class::Literal
            }
            Lexeme::Bad(Flaw::Comment) => Class::Comment,
            Lexeme::Bad(_) => Class::Invalid,
            _ => Class::Symbol,
        };
        classes.push((class, token.span()));
    }
    classes.extend(comment(end..text.len()));
    classes
}

/// Whether the text stops in the middle of a statement, so that a further line could finish it.
#[cfg(feature = "cli")]
pub(crate) fn is_incomplete(text: &str, dialect: Dialect) -> bool {
    let tokens = paired_tokens(text, dialect);
    let Some(last) = tokens.last() else { return false };
    let has_lone = |kinds: &[Lexeme]| tokens.iter().any(|token| !token.paired && kinds.contains(&token.kind));
    let count = |kind: Lexeme| tokens.iter().filter(|token| token.kind == kind).count();
    let lacks = |first: Symbol, second: Lexeme| count(Lexeme::Word(first)) > count(second);
    match last.kind {
        Lexeme::Bad(Flaw::Comment) => true,
        _ if has_lone(&[Lexeme::Close, Lexeme::CloseList]) => false,
        _ if has_lone(&[Lexeme::Open, Lexeme::OpenList]) => true,
        Lexeme::Semicolon => has_lone(&[Lexeme::Let]),
        Lexeme::Word(Symbol::ELSE) => true,
        kind => {
            !layout::can_end(kind)
                || lacks(Symbol::THEN, Lexeme::Word(Symbol::ELSE))
                || lacks(Symbol::OF, Lexeme::Bar)
        }
    }
}

/// The offsets of the lines on which a further statement begins.
#[cfg(feature = "cli")]
pub(crate) fn statement_breaks(text: &str, dialect: Dialect) -> Vec<usize> {
    let tokens = paired_tokens(text, dialect);
    let line_start = |token: &Token| {
        let margin = text[..token.span().start].trim_end_matches([' ', '\t']);
        margin.ends_with('\n').then_some(margin.len())
    };
    let statements = layout::statements(&tokens, dialect == Dialect::Ait, |_| false);
    statements.iter().skip(1).filter_map(|statement| line_start(&tokens[statement.start])).collect()
}

/// The name, or the start of one, that the text ends in.
#[cfg(feature = "cli")]
pub(crate) fn name_before(text: &str) -> &str {
    &text[text.trim_end_matches(is_in_name).len()..]
}

/// The name that the text starts with.
#[cfg(feature = "lsp")]
pub(crate) fn name_after(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_in_name).len()]
}

#[cfg(feature = "cli")]
fn is_in_name(c: char) -> bool {
    continues_word(plain(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(feature = "cli")]
    #[test]
    fn text_is_incomplete_only_where_more_could_mend_it() {
        let open = ["(a", "f =", r"\x.", "[1,", "{- a", "let a = b;", "let a = b in", "if a then b", "1 +"];
        for text in open.into_iter().chain(["case l of Nil -> 0", "(define (f x) ; :)"]) {
            assert!(is_incomplete(text, Dialect::Auto), "{text}");
        }
        for text in ["", "a -- (", "a) (b", "let a = b", "a = b;", "if True a b", "\"(\"", r"$\lambda x. x$"]
        {
            assert!(!is_incomplete(text, Dialect::Auto), "{text}");
        }
    }

    #[test]
    fn tokens_cover_all_but_spaces() {
        let text = "(λx. 1) ? -- why";
        let found: Vec<_> = tokens(text, Dialect::Auto).into_iter().map(|(c, at)| (c, &text[at])).collect();
        let expected = [
            (Class::Bracket(Some(7)), "("),
            (Class::Keyword, "λ"),
            (Class::Name, "x"),
            (Class::Symbol, "."),
            (Class::Literal, "1"),
            (Class::Bracket(Some(0)), ")"),
            (Class::Invalid, "?"),
            (Class::Comment, "-- why"),
        ];
        assert_eq!(found, expected);
    }
}
