//! Where statements begin and end.

use super::token::{Lexeme, Symbol, Token};
use crate::term::Operator;
use std::ops::Range;

/// Marks the brackets and `let`s that are closed. Only those hold a statement open, so that one missing
/// bracket does not hide the mistakes after it, and a `let` with no `in` is a definition.
pub(in crate::syntax) fn pair(tokens: &mut [Token]) {
    let (mut brackets, mut lets): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    for at in 0..tokens.len() {
        if tokens[at].indent.is_some() && definition_head(&tokens[at..]).is_some() {
            // No bracket reaches over the start of a definition, unless a `let` inside it does.
            while brackets.pop_if(|open| lets.last().is_none_or(|inner| *inner < *open)).is_some() {}
        }
        let (own, other) = match tokens[at].kind {
            Lexeme::Open | Lexeme::OpenList | Lexeme::Close | Lexeme::CloseList => (&mut brackets, &mut lets),
            Lexeme::Let | Lexeme::In => (&mut lets, &mut brackets),
            Lexeme::Comma => {
                brackets.last().into_iter().for_each(|&open| tokens[open].has_comma = true);
                continue;
            }
            _ => continue,
        };
        if matches!(tokens[at].kind, Lexeme::Open | Lexeme::OpenList | Lexeme::Let) {
            own.push(at);
        } else if let Some(open) = own.pop() {
            (tokens[open].paired, tokens[at].paired) = (true, true);
            while other.pop_if(|inner| *inner > open).is_some() {}
        }
    }
}

/// Pairs the tokens of each line on their own, and gives those lines.
pub(in crate::syntax) fn lines(tokens: &mut [Token]) -> Vec<Range<usize>> {
    let mut start = 0;
    let line = |tokens: &mut [Token]| {
        pair(tokens);
        start += tokens.len();
        start - tokens.len()..start
    };
    tokens.chunk_by_mut(|_, next| next.indent.is_none()).map(line).collect()
}

/// If `tokens` begin with `name parameters… =`, the number of tokens before the `=`.
pub(in crate::syntax) fn definition_head(tokens: &[Token]) -> Option<usize> {
    let (first, rest) = tokens.split_first()?;
    let parameters =
        rest.iter().take_while(|token| token.kind.name().is_some() && token.indent.is_none()).count();
    let is_name = first.kind.name().is_some() || matches!(first.kind, Lexeme::Number(_));
    (is_name && rest.get(parameters)?.kind == Lexeme::Define).then_some(parameters + 1)
}

/// The tokens of each statement, once they are [paired](pair). `is_defined` tells of earlier sources.
/// In the AIT dialect a file is one term, so a line ends a statement only where no such file could go on.
pub(in crate::syntax) fn statements(
    tokens: &[Token],
    ait: bool,
    is_defined: impl Fn(Symbol) -> bool,
) -> Vec<Range<usize>> {
    let named = keywords_used_as_names(tokens);
    let keyword = |kind: Lexeme| {
        kind.word().filter(|&word| !ait && word.is_keyword() && !named.contains(&word) && !is_defined(word))
    };
    let mut statements = Vec::new();
    let (mut start, mut depth, mut line_indent, mut first_indent) = (0, 0usize, 0, 0);
    // Whether the statement is an AIT term that has the rest of the file to itself.
    let (mut is_definition, mut has_let) = (false, false);
    for (at, token) in tokens.iter().enumerate() {
        line_indent = token.indent.unwrap_or(line_indent);
        if token.indent.is_some() && depth == 0 && at > start {
            let last = tokens[at - 1].kind;
            let after_binder = ait && at >= 2 && tokens[at - 2].kind == Lexeme::Lambda;
            let can_end = can_end(last) && keyword(last).is_none() && !after_binder;
            let can_begin = can_begin(token.kind)
                && !matches!(keyword(token.kind), Some(Symbol::THEN | Symbol::ELSE | Symbol::OF));
            let goes_on = ait && !is_definition && (has_let || token.kind != Lexeme::Lambda);
            let is_new = line_indent <= first_indent && can_begin && !goes_on;
            let defines = definition_head(&tokens[at..]).is_some() && last != Lexeme::Let;
            if defines || (can_end && (is_new || (token.kind == Lexeme::Let && !token.paired))) {
                statements.push(start..at);
                start = at;
            }
        }
        if at == start {
            (first_indent, is_definition, has_let) = (line_indent, false, false);
        }
        match token.kind {
            Lexeme::Open | Lexeme::OpenList | Lexeme::Let if token.paired => depth += 1,
            Lexeme::Close | Lexeme::CloseList | Lexeme::In if token.paired => depth -= 1,
            Lexeme::Define if depth == 0 => is_definition = true,
            Lexeme::Semicolon if depth == 0 => {
                statements.push(start..at);
                start = at + 1;
            }
            _ => {}
        }
        has_let |= token.kind == Lexeme::Let;
    }
    statements.push(start..tokens.len());
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// The keywords that some binder or definition of this source takes as its name.
fn keywords_used_as_names(tokens: &[Token]) -> Vec<Symbol> {
    let (mut named, mut in_binders) = (Vec::new(), false);
    for (at, token) in tokens.iter().enumerate() {
        if token.indent.is_some() || at == 0 || matches!(tokens[at - 1].kind, Lexeme::Let | Lexeme::Semicolon)
        {
            in_binders = definition_head(&tokens[at..]).is_some();
        }
        match token.kind.name() {
            Some(word) if in_binders && word.is_keyword() && !named.contains(&word) => named.push(word),
            Some(_) => {}
            None => in_binders = token.kind == Lexeme::Lambda,
        }
    }
    named
}

pub(in crate::syntax) fn can_end(kind: Lexeme) -> bool {
    use Lexeme::*;
    kind.name().is_some()
        || matches!(kind, Number(_) | Index(_) | Character(_) | Text(_) | Close | CloseList | Bad(_))
}

fn can_begin(kind: Lexeme) -> bool {
    match kind {
        Lexeme::Operator(operator) => operator == Operator::Sub,
        _ => !matches!(
            kind,
            Lexeme::Dot
                | Lexeme::Arrow
                | Lexeme::Define
                | Lexeme::In
                | Lexeme::Bar
                | Lexeme::Question
                | Lexeme::Comparison(_)
        ),
    }
}
