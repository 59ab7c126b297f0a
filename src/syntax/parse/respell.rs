//! Rewrites other books' signs, such as `^x. M`, into the tokens of the standard syntax.
//!
//! Each of these would otherwise be an error, so no valid text changes its meaning.

use super::Known;
use super::scanner::Scanner;
use super::token::{Flaw, Lexeme, Symbol, Token};
use crate::syntax::{Code, Diagnostic, Remedy};
use crate::term::Operator;
use rustc_hash::FxHashSet;

pub(in crate::syntax) fn scan<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    let mut scanner = Scanner::new(text, known).scan(Scanner::standard_token);
    let is_odd = |token: &Token| matches!(token.kind, Lexeme::Operator(_) | Lexeme::Bad(Flaw::Character));
    let has_signs = scanner.tokens.iter().any(is_odd);
    if has_signs {
        join_names(&mut scanner);
    }
    if has_signs || text.contains('L') || text.contains("lam ") {
        other_lambdas(&mut scanner);
    }
    if text.contains("If") || text.contains("Case") || (has_signs && text.contains('{')) {
        braced_branches(&mut scanner);
    }
    scanner
}

/// `is-zero?` is one name if it ends in `?`, or if the text binds or defines it.
fn join_names(scanner: &mut Scanner) {
    let (tokens, text) = (&scanner.tokens, scanner.text);
    let joins = |at: usize, wanted: &dyn Fn(Token) -> bool| {
        tokens.get(at).is_some_and(|token| token.start == tokens[at - 1].end && wanted(*token))
    };
    let is_part =
        |token: Token| matches!(token.kind, Lexeme::Word(_) | Lexeme::Number(_) | Lexeme::In | Lexeme::Let);
    // The position after the name that may start at each position.
    let end_of = |start: usize| {
        let mut end = start + 1;
        if let Lexeme::Word(_) = tokens[start].kind {
            while joins(end, &|token| &text[token.span()] == "-") && joins(end + 1, &is_part) {
                end += 2;
            }
            let is_mark = |token: Token| ["?", "!"].contains(&&text[token.span()]);
            end += usize::from(
                joins(end, &is_mark) && !joins(end + 1, &|next| is_part(next) || &text[next.span()] == "="),
            );
        }
        end
    };
    let spelled =
        |run: &std::ops::Range<usize>| &text[tokens[run.start].span().start..tokens[run.end - 1].span().end];

    let (mut runs, mut bound, mut at) = (Vec::new(), FxHashSet::default(), 0);
    // Where in `runs` the names side by side began, and whether a λ stands before them.
    let (mut first, mut is_after_lambda) = (0, false);
    while at < tokens.len() {
        let (token, end) = (tokens[at], end_of(at));
        if token.indent.is_some() {
            first = runs.len();
        }
        runs.extend((end > at + 1).then_some(at..end));
        if token.kind.name().is_none() {
            if is_after_lambda || token.kind == Lexeme::Define {
                bound.extend(runs[first..].iter().map(spelled));
            }
            (first, is_after_lambda) = (runs.len(), token.kind == Lexeme::Lambda);
        }
        at = end;
    }
    let known = scanner.known;
    let is_name = |name: &str| {
        name.ends_with('?') || bound.contains(name) || known.may_guess && (known.is_defined)(name)
    };
    runs.retain(|run| is_name(spelled(run)));
    if runs.is_empty() {
        return;
    }
    let (tokens, mut copied) = (std::mem::take(&mut scanner.tokens), 0);
    for run in runs {
        let span = tokens[run.start].span().start..tokens[run.end - 1].span().end;
        let name = Lexeme::Whole(scanner.intern(&text[span.clone()]));
        scanner.tokens.extend(&tokens[copied..run.start]);
        scanner.tokens.push(Token::new(name, span, tokens[run.start].indent));
        copied = run.end;
    }
    scanner.tokens.extend(&tokens[copied..]);
}

/// `^ / % &` and `L` stand for λ where names and a dot follow, and no λ binds those.
fn other_lambdas(scanner: &mut Scanner) {
    let (text, mut tokens) = (scanner.text, Vec::<Token>::with_capacity(scanner.tokens.len()));
    let names_before = |tokens: &[Token], end: usize| {
        let mut start = end;
        while start > 0
            && tokens[start - 1].kind.name().is_some()
            && tokens.get(start).is_none_or(|next| next.indent.is_none())
        {
            start -= 1;
        }
        start
    };
    let mut has_noted = false;
    for token in std::mem::take(&mut scanner.tokens) {
        let (mut end, mut is_first) = (tokens.len(), token.kind == Lexeme::Dot);
        while is_first || end < tokens.len() {
            let start = names_before(&tokens, end);
            match start.checked_sub(1).filter(|_| start < end).map(|sign| (sign, tokens[sign].kind)) {
                Some((sign, Lexeme::Bad(Flaw::Character)))
                    if ["^", "&"].contains(&&text[tokens[sign].span()]) =>
                {
                    (tokens[sign].kind, end, is_first) = (Lexeme::Lambda, sign, false);
                    continue;
                }
                _ if !is_first => {}
                Some((sign, Lexeme::Operator(Operator::Div | Operator::Mod))) => {
                    tokens[sign].kind = Lexeme::Lambda
                }
                Some((_, Lexeme::Lambda | Lexeme::Comma)) => {}
                _ if scanner.known.may_guess => {
                    if let Some(lambda) = lettered_lambda(scanner, &mut tokens, start).filter(|_| !has_noted)
                    {
                        let note =
                            Diagnostic::note(Code::Guess, format!("`{}` is read as λ", &text[lambda.span()]));
                        let edit = Remedy::Replace { span: lambda.span(), text: "λ".into() };
                        scanner.notes.push(note.at(lambda.span()).advise("to say so, write ", edit, ""));
                        has_noted = true;
                    }
                }
                _ => {}
            }
            break;
        }
        tokens.push(token);
    }
    scanner.tokens = tokens;
}

/// Makes a λ of the last `L`, `Lambda` or `lam` among the names from `start` on.
fn lettered_lambda(scanner: &mut Scanner, tokens: &mut Vec<Token>, start: usize) -> Option<Token> {
    let written = |at: usize| &scanner.text[tokens[at].span()];
    let is_word =
        |at: usize| ["L", "Lambda", "LAMBDA", "lam"].contains(&written(at)) && at + 1 < tokens.len();
    let is_prefix =
        |at: usize| written(at).strip_prefix('L').is_some_and(|name| name.starts_with(char::is_alphabetic));
    let at = (start..tokens.len()).rev().find(|&at| is_word(at) || is_prefix(at))?;
    if !is_word(at) {
        let name = tokens[at].span().start + 1..tokens[at].span().end;
        let kind = Lexeme::Word(scanner.intern(&scanner.text[name.clone()]));
        tokens.insert(at + 1, Token::new(kind, name, None));
        tokens[at].end = tokens[at].start + 1;
    }
    tokens[at].kind = Lexeme::Lambda;
    Some(tokens[at])
}

/// `If M {True ↦ N | False ↦ P}` and `Case M {…}` become `(case M of …)`, and `If … then` becomes `if … then`.
fn braced_branches(scanner: &mut Scanner) {
    let (text, source) = (scanner.text, std::mem::take(&mut scanner.tokens));
    let written = |at: usize| source.get(at).map_or("", |token| &text[token.span()]);
    let is_pattern = |at: usize| ["True", "False", "Nil", "Cons", "|"].contains(&written(at));
    let starts_branch = |at: usize| {
        is_pattern(at) && (at + 1..at + 7).any(|later| Token::at(&source, later).kind == Lexeme::Arrow)
    };
    // What each token becomes, if it changes. A keyword waits for its brace, its `then` or its `of`.
    let mut changes: Vec<(usize, Vec<Lexeme>)> = Vec::new();
    let (mut waiting, mut depth) = (Vec::new(), 0usize);
    for (at, token) in source.iter().enumerate() {
        match written(at) {
            "If" | "Case" | "if" | "case" => waiting.push(at),
            partner @ ("then" | "of") => {
                let keyword = if partner == "then" { Symbol::IF } else { Symbol::CASE };
                let is_capital =
                    |first: &usize| scanner.known.may_guess && written(*first).starts_with(['I', 'C']);
                changes.extend(
                    waiting.pop().filter(is_capital).map(|first| (first, vec![Lexeme::Word(keyword)])),
                );
            }
            "{" if is_pattern(at + 1)
                && let Some(first) = waiting.pop() =>
            {
                changes.extend([
                    (first, vec![Lexeme::Open, Lexeme::Word(Symbol::CASE)]),
                    (at, vec![Lexeme::Word(Symbol::OF)]),
                ]);
                depth += 1;
            }
            "}" if depth > 0 => {
                changes.push((at, vec![Lexeme::Close]));
                depth -= 1;
            }
            ";" | "," if depth > 0 && starts_branch(at + 1) => changes.push((at, vec![Lexeme::Bar])),
            word if depth > 0
                && word != "|"
                && token.indent.is_some()
                && starts_branch(at)
                && !["{", "|", ";", ","].contains(&written(at - 1)) =>
            {
                changes.push((at, vec![Lexeme::Bar, source[at].kind]));
            }
            _ => {}
        }
    }
    changes.sort_by_key(|(at, _)| *at);
    let mut copied = 0;
    for (at, kinds) in changes {
        let mut indent = source[at].indent;
        scanner.tokens.extend(&source[copied..at]);
        scanner
            .tokens
            .extend(kinds.into_iter().map(|kind| Token::new(kind, source[at].span(), indent.take())));
        copied = at + 1;
    }
    scanner.tokens.extend(&source[copied..]);
}
