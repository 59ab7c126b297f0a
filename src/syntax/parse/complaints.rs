//! What to say when the text does not fit the grammar, and what the writer probably meant.

use super::brackets::Square;
use super::infix::{Construct, Grammar, Outcome, Parser};
use super::scanner::LONGEST_NAME;
use super::token::{Flaw, Lexeme, Symbol, Token};
use crate::syntax::characters::{is_digits, plain};
use crate::syntax::error::{mistake, quote};
use crate::syntax::{Code, Diagnostic, Dialect, Remedy};
use crate::term::Operator;

const LAMBDA: &str = r"an abstraction is written `λx. body` or `\x. body`";
const EATEN: &str = r#"if the shell ate a backslash before this name, put the term in quotes: "\x. x""#;

impl Parser<'_> {
    /// The error for a current token that is not `what` the grammar needs.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let mistake = expected(self.text, self.token(self.at), what);
        match self.guess() {
            Some(help) => mistake.or_help(help),
            None => mistake,
        }
    }

    /// The error for a token that follows a whole term, and does not continue the open construct.
    pub fn misplaced(&self) -> Diagnostic {
        let token = self.token(self.at);
        let is_past_bracket =
            matches!(token.kind, Lexeme::End | Lexeme::In | Lexeme::Semicolon) || token.kind.name().is_some();
        match self.constructs.last() {
            Some(
                &(Construct::Bracket(open)
                | Construct::Fields(open)
                | Construct::List(Square { open, .. })
                | Construct::Substitution(Square { open, .. })),
            ) if is_past_bracket && !token.kind.word().is_some_and(Symbol::is_keyword) => {
                unclosed(self.text, self.token(open as usize))
            }
            Some(Construct::Bracket(_)) => self.expected("`)`"),
            Some(Construct::Fields(_)) => self.expected("`,` or `)`"),
            Some(Construct::List(_)) => self.expected("`,` or `]`"),
            Some(Construct::Substitution(_)) => {
                self.expected("`]`").with_help("substitute one variable at a time, as in `M[x := N][y := P]`")
            }
            Some(Construct::Guard) => self.expected("`else`"),
            Some(Construct::LetValue(_)) => self.expected("`;` or `in`"),
            Some(Construct::Condition) => self.expected("`then`").or_help(
                "write `if test then yes else no`; a Church Boolean needs no `if`, as in `test yes no`",
            ),
            Some(Construct::Then) => self.expected("`else`").or_help("an `if` needs both branches"),
            Some(Construct::Subject) => {
                self.expected("`of`").or_help("write `case list of Nil -> a | Cons h t -> b`")
            }
            Some(Construct::FirstBranch(_)) => {
                self.expected("`|`").or_help("it needs a Nil and a Cons branch, or a True and a False one")
            }
            _ if matches!(token.kind, Lexeme::Close | Lexeme::CloseList) => unopened(self.text, token),
            _ => self.expected("an argument or the end of the statement"),
        }
    }

    /// What the writer probably meant by the current token.
    fn guess(&self) -> Option<&'static str> {
        let before = |count: usize| self.at.checked_sub(count).map(|at| self.tokens[at].kind);
        let names =
            self.tokens[..self.at].iter().rev().take_while(|token| token.kind.name().is_some()).count();
        let first_name = &self.text[self.token(self.at - names).span()];
        Some(match (before(1), self.peek()) {
            (Some(Lexeme::Lambda), Lexeme::Lambda) => {
                r"write one backslash for each λ, and de Bruijn terms as `λ. λ. #2`"
            }
            (Some(Lexeme::Lambda), Lexeme::Number(_) | Lexeme::Index(_)) => {
                "de Bruijn terms are written `λ. λ. 1 0` or `λ. λ. #2 #1`"
            }
            (Some(Lexeme::Lambda), _) => LAMBDA,
            (Some(Lexeme::Let | Lexeme::Semicolon), Lexeme::Number(_)) => {
                "only a top-level definition can be named by digits"
            }
            (_, Lexeme::Dot) if self.token(self.at + 1).kind == Lexeme::End => {
                "a term does not end with a full stop"
            }
            (_, Lexeme::Dot) if first_name.starts_with('Λ') => LAMBDA,
            (Some(Lexeme::Dot | Lexeme::Arrow), Lexeme::End | Lexeme::Close) => {
                "an abstraction needs a body, as in `λx. x`"
            }
            (Some(Lexeme::Number(_)), Lexeme::Dot) => {
                "there are only whole numbers; a label such as `1.` needs `--` before it"
            }
            (_, Lexeme::Dot | Lexeme::Arrow) if matches!(first_name, "fun" | "fn" | "function") => LAMBDA,
            (_, Lexeme::Dot) if self.is_spaced() => {
                r#"to compose functions, write `compose f g`; if the shell ate a backslash, use quotes: "\x. x""#
            }
            (_, Lexeme::Dot) if names > 0 => EATEN,
            (_, Lexeme::Arrow | Lexeme::Define)
                if matches!(self.constructs.last(), Some(Construct::List(_))) =>
            {
                "to substitute N for x in M, write `M[x := N]`"
            }
            (Some(Lexeme::Number(_) | Lexeme::Close | Lexeme::CloseList), Lexeme::Define)
                if self.constructs.is_empty() && self.tokens[0].kind.name().is_some() =>
            {
                "a definition is `f x y = …`, with no brackets or patterns; to compare terms, use `betamill equal`"
            }
            (Some(Lexeme::Open), Lexeme::Operator(Operator::Mul)) => {
                "a comment is written `{- … -}` or `-- …`"
            }
            (_, Lexeme::Arrow)
                if names > 0
                    && &self.text[self.token(self.at).span()] != "=>"
                    && matches!(before(names + 1), None | Some(Lexeme::Open | Lexeme::Define)) =>
            {
                EATEN
            }
            (_, Lexeme::Arrow) => {
                "give one term; `betamill trace` shows its steps, and `betamill check` checks yours"
            }
            (Some(Lexeme::Operator(Operator::Div)), Lexeme::Define) => {
                "the comparisons are `<=`, `<` and `==`"
            }
            (_, Lexeme::Define) => {
                "`=` defines a name; `==` compares integers, and `betamill equal` compares terms"
            }
            (_, Lexeme::Comma) => "arguments are separated by spaces, as in `f a b`; a pair is `pair a b`",
            (_, Lexeme::Operator(Operator::Div | Operator::Mod)) if !self.has_term => LAMBDA,
            (_, Lexeme::Operator(Operator::Sub)) if !self.has_term => "to negate a term, write `0 - x`",
            (_, Lexeme::Operator(_)) if !self.has_term => {
                "an operator stands between its operands, as in `a + b`"
            }
            (_, Lexeme::In) => "`in` belongs to a `let`, and cannot be a name",
            (_, Lexeme::Word(Symbol::THEN)) if self.out.is_taken(Symbol::IF) => {
                "`if` is an ordinary name here, because the input defines it"
            }
            _ => return None,
        })
    }

    fn is_spaced(&self) -> bool {
        let span = self.token(self.at).span();
        self.text[..span.start].ends_with(' ') && self.text[span.end..].starts_with(' ')
    }

    pub fn missing_dot(&self) -> Diagnostic {
        self.expected("`.` after the names that λ binds").or_help(LAMBDA)
    }

    pub fn bad_index(&self) -> Diagnostic {
        let help = match self.out.depth() {
            0 => "it is not inside any λ; for a comment, put a space after `#`".into(),
            1 => "the only index in scope here is #1".into(),
            depth => format!("the indices in scope here are #1 to #{depth}"),
        };
        mistake(
            self.token(self.at).span(),
            format!("the index {} has no binder", quote(&self.text[self.token(self.at).span()])),
        )
        .coded(Code::UnboundIndex)
        .with_help(help)
    }

    /// Refuses `2x`, which is neither a name nor a number, and `0010`, which may be binary lambda calculus.
    pub fn check_digits(&self, word: Symbol, token: Token) -> Outcome {
        let word = self.out.name(word);
        if self.grammar == Grammar::Ait || !word.starts_with(|c: char| c.is_ascii_digit()) {
            Ok(())
        } else if !is_digits(word) {
            Err(flawed(self.text, token, Flaw::Number))
        } else if word.len() > 1 && word.starts_with('0') {
            Err(mistake(token.span(), "a number cannot start with 0").advise(
                "for binary lambda calculus, use ",
                Remedy::Dialect(Dialect::Blc),
                "",
            ))
        } else {
            Ok(())
        }
    }
}

pub(super) fn expected(text: &str, token: Token, what: &str) -> Diagnostic {
    let found = match token.kind {
        Lexeme::Bad(flaw) => return flawed(text, token, flaw),
        Lexeme::End => "the end of the statement".into(),
        _ => quote(&text[token.span()]),
    };
    mistake(token.span(), format!("expected {what}, found {found}"))
}

pub(super) fn unclosed(text: &str, open: Token) -> Diagnostic {
    let closer = if open.kind == Lexeme::OpenList { ']' } else { ')' };
    mistake(open.span(), format!("this {} is never closed", quote(&text[open.span()])))
        .coded(Code::Unbalanced)
        .with_help(format!("expected `{closer}` where the bracketed term ends"))
}

pub(super) fn unopened(text: &str, close: Token) -> Diagnostic {
    mistake(close.span(), format!("this {} closes nothing", quote(&text[close.span()])))
        .coded(Code::Unbalanced)
        .with_help("remove it, or add the bracket that it should close")
        .with_remedy(Remedy::Replace { span: close.span(), text: String::new() })
}

/// The error for text that is no token.
fn flawed(text: &str, token: Token, flaw: Flaw) -> Diagnostic {
    let written = &text[token.span()];
    let (message, help) = match flaw {
        Flaw::Character => return stray_character(text, token),
        Flaw::TooLarge(shortage) => return shortage.at(token.span().start),
        Flaw::LongName => {
            (format!("a name can be at most {LONGEST_NAME} bytes long"), "put spaces between names")
        }
        Flaw::Comment => {
            ("this comment is never closed".into(), "end `/*` with `*/`, `{-` with `-}`, and `#|` with `|#`")
        }
        Flaw::Text => ("this string is never closed".into(), r#"end it with `"` on the same line"#),
        Flaw::Escape => (
            "this string has an unknown escape".into(),
            r#"the escapes are \n \t \r \0 \\ \" \' and \u{3bb}; a term itself needs no quotes"#,
        ),
        Flaw::Quote => (
            "expected one character between single quotes".into(),
            "a prime follows its name directly, as in `x'`; on Windows, put a term in double quotes",
        ),
        Flaw::Number => (
            format!("{} is neither an integer nor a name", quote(written)),
            "a name starts with a letter; put a space or `*` after a number",
        ),
        Flaw::Rest => (
            "there are no rest parameters or dotted pairs".into(),
            "name each parameter; an abstraction is written `(λ (x y) body)`",
        ),
        Flaw::Twice => (
            "the term appears twice, as in a formula copied from Wikipedia".into(),
            "keep either the text before this brace or the LaTeX within it",
        ),
        Flaw::Scheme => (format!("cannot read {} here", quote(written)), super::sexpr_words::SUBSET),
        Flaw::Command => (
            format!("cannot read the LaTeX {}", quote(written)),
            r"macros are not expanded; write \lambda for λ, and \mathit{name} for a long name",
        ),
    };
    mistake(token.span(), message).with_help(help)
}

fn stray_character(text: &str, token: Token) -> Diagnostic {
    let (before, written, after) =
        (&text[..token.span().start], &text[token.span()], &text[token.span().end..]);
    let word = &after[..after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len())];
    let starts_line = before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n');
    if written == ":" && starts_line && !word.is_empty() {
        let help = match word {
            "import" | "load" | "l" | "include" => {
                r#"to read a file's definitions, write `import "file.lam"`; the prelude needs no import"#
            }
            _ => "a file holds only definitions and terms; leave this line out, or put `--` before it",
        };
        let command = token.span().start..token.span().end + word.len();
        return mistake(
            command.clone(),
            format!("{} is a command for a REPL, not a term", quote(&text[command])),
        )
        .with_help(help);
    }
    if let Some((garbled, meant, code_page)) = crate::syntax::misread::explain(text, token.span().start) {
        let why = format!("{} is {} in UTF-8, garbled as {code_page}", quote(garbled), quote(&meant));
        return mistake(token.span(), why).with_help(format!("write {} again", quote(&meant)));
    }
    let is_in_names = |c: char| c.is_alphanumeric() || " _'".contains(c);
    let precedes_binders = after.trim_start_matches(is_in_names).starts_with(['.', '('])
        || after.trim_start_matches(is_in_names).starts_with("->");
    let lead = before.trim_end_matches(is_in_names);
    let follows_binders = lead.ends_with(['\\', '('])
        || before[lead.len()..].contains('λ')
        || before[lead.len()..].contains("lambda");
    let c = written.chars().next().unwrap_or(' ');
    let help = match plain(c) {
        '>' | '≥' => "the comparisons are `<=`, `<` and `==`; write `a > b` as `b < a`",
        '!' | '≠' => "the comparisons are `<=`, `<` and `==`",
        ':' if follows_binders => "an abstraction is written `λx. body`, with no type",
        ':' => "a list is built with `Cons head tail`, and there are no types",
        '?' if !precedes_binders => "`?` can only end a name; a conditional is `if test then yes else no`",
        '?' | '\u{fffd}' => {
            r"if this was a λ, it was lost when the text was saved; save it as UTF-8, or write `\`"
        }
        '^' | '²' | '³' => "there are no powers: use `pow`, or write them out",
        '&' if after.starts_with('&') => "write `if a then b else False`, or `and a b` for Church Booleans",
        '&' | '@' => LAMBDA,
        '$' => "write `f $ x` as `f (x)`",
        '.' | '\\' => "in an s-expression, an abstraction is written `(λ (x) body)`",
        '{' | '}' => "group terms with `(` and `)`",
        '⟨' | '⟩' | '〈' | '〉' => "a pair is written `pair a b`",
        '`' => "leave out the backticks around a term; Unlambda is read only with s, k and i",
        '…' => "write the term out in full",
        '\u{1b}' => "this may be a terminal's colour code; copy the text without colours",
        '\u{7}' | '\u{8}' => r"an escape such as `\b` was expanded on the way here; quote it, or write `λ`",
        _ => "a name has only letters, digits, subscripts, `_` and `'`",
    };
    let shown = if c.is_ascii_graphic() {
        quote(written)
    } else {
        format!("{} (U+{:04X})", quote(written), c as u32)
    };
    mistake(token.span(), format!("unexpected character {shown}")).with_help(help)
}
