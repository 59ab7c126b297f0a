//! Cuts a file into statements, and those into terms, arrows and lines.

use super::passage::{Ending, Functions, Passage, passage};
use super::tokens::{Token, Tokens, starts_with_dashed_arrow};
use crate::proof::arrow::Arrow;
use crate::syntax::fragment::{is_in_name, mistake};
use crate::syntax::{Code, Diagnostic, Dialect};
use std::ops::Range;

/// The words that no name may be. `run` and `derivation` are told by what follows them.
pub(in crate::proof) const KEYWORDS: [&str; 3] = ["let", "eval", "conf"];
/// The most bytes in an engine's name or path.
const LONGEST_ENGINE: usize = 1024;

pub(super) struct Outline {
    /// The file on one line and without comments, with every offset as it was.
    pub text: String,
    pub statements: Vec<Statement>,
    /// The mistakes that are in no statement with a name.
    pub strays: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    /// The comments that start with `--@`.
    pub directives: Vec<Range<usize>>,
}

pub(super) struct Statement {
    pub keyword: Keyword,
    pub is_recursive: bool,
    pub name: Range<usize>,
    pub span: Range<usize>,
    pub body: Result<Body, Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::proof) enum Keyword {
    Let,
    Eval,
    Conf,
    Run,
    Derivation,
}

pub(super) struct Body {
    pub term: Passage,
    /// The steps, each with the offset of its arrow.
    pub steps: Vec<(Arrow, usize, Passage)>,
    /// The span of the engine's name, in a run or a derivation.
    pub engine: Option<Range<usize>>,
    pub lines: Vec<Range<usize>>,
}

/// How the arrows that have two meanings are read in one file.
#[derive(Clone, Copy)]
struct Manner {
    reads_dashes: bool,
    functions: Functions,
}

impl Keyword {
    const ALL: [Keyword; 5] = [Keyword::Let, Keyword::Eval, Keyword::Conf, Keyword::Run, Keyword::Derivation];

    pub fn name(self) -> &'static str {
        ["let", "eval", "conf", "run", "derivation"][self as usize]
    }

    fn example(self) -> String {
        match self {
            Keyword::Let => r"a definition is written `let name = \x -> x`".into(),
            Keyword::Eval | Keyword::Conf => {
                format!("a reduction is written `{} name : term =b> term`", self.name())
            }
            _ => format!("a {0} starts with `{0} name with engine : term`", self.name()),
        }
    }
}

impl Body {
    pub fn passages(&self) -> impl Iterator<Item = &Passage> {
        [&self.term].into_iter().chain(self.steps.iter().map(|(.., passage)| passage))
    }
}

pub(super) fn outline(text: &str, dialect: Dialect) -> Outline {
    let functions =
        if dialect == Dialect::Javascript { Functions::Everywhere } else { Functions::AfterOneWord };
    let (mut outline, has_elsas_arrows) = outline_in(text, Manner { reads_dashes: false, functions });
    if has_elsas_arrows || !(text.contains("-->") || text.contains("=>")) {
        return outline;
    }
    let has_other_arrows = text.contains(['→', '⟶', '↠']) || text.contains("-->") || text.contains("->b");
    let functions =
        if has_other_arrows || dialect == Dialect::Javascript { functions } else { Functions::Nowhere };
    (outline, _) = outline_in(text, Manner { reads_dashes: true, functions });
    outline.notes.clear();
    outline
}

/// The outline, and whether any step has one of Elsa's arrows.
fn outline_in(text: &str, manner: Manner) -> (Outline, bool) {
    let (mut tokens, mut statements, mut strays) = (Tokens::new(text), Vec::new(), Vec::new());
    let mut has_elsas_arrows = false;
    while tokens.token != Token::End {
        let (start, indent) = (tokens.span.start, tokens.indent().unwrap_or(0));
        match heading(&mut tokens) {
            Ok((keyword, is_recursive, name)) => {
                let body = body(&mut tokens, keyword, indent, manner, &mut has_elsas_arrows);
                if body.is_err() {
                    recover(&mut tokens, indent);
                }
                statements.push(Statement {
                    keyword,
                    is_recursive,
                    name,
                    span: start..tokens.last_end,
                    body,
                });
            }
            Err(mistake) => {
                strays.push(mistake);
                if tokens.span.start == start {
                    tokens.advance();
                }
                recover(&mut tokens, usize::MAX);
            }
        }
        tokens.reads_dashes = false;
    }
    let comments = std::mem::take(&mut tokens.comments);
    let dashes = comments.iter().find(|comment| starts_with_dashed_arrow(&text[comment.start..]));
    let notes = Vec::from_iter(dashes.filter(|_| has_elsas_arrows).map(|comment| {
        Diagnostic::note(Code::Habit, "`-->` starts a comment, since this file uses Elsa's arrows")
            .at(comment.clone())
            .with_help("if it is meant as a step, write `=b>` or `→`")
    }));
    let directives =
        comments.into_iter().filter(|comment| text[comment.start..].starts_with("--@")).collect();
    (Outline { text: tokens.into_bare_text(), statements, strays, notes, directives }, has_elsas_arrows)
}

/// Skips to the next statement.
fn recover(tokens: &mut Tokens, indent: usize) {
    while !(tokens.token == Token::End || starts_a_statement(tokens, indent)) {
        tokens.advance();
    }
}

/// Whether a statement starts here, first on its line. A `let` indented beyond `indent` is part of a term.
fn starts_a_statement(tokens: &Tokens, indent: usize) -> bool {
    let after_name = || after_word(after_word(tokens.rest())?);
    match (tokens.token, tokens.text()) {
        (Token::Word, "let") => tokens.indent().is_some_and(|own| own <= indent),
        (Token::Word, "eval" | "conf") => tokens
            .indent()
            .is_some_and(|own| after_name().is_some_and(|rest| own <= indent || rest.starts_with(':'))),
        (Token::Word, _) => starts_a_table(tokens) || starts_an_import(tokens),
        _ => false,
    }
}

/// Whether a line starts here with `run NAME with` or `derivation NAME with`, and has a colon.
pub(super) fn starts_a_table(tokens: &Tokens) -> bool {
    matches!(tokens.text(), "run" | "derivation")
        && tokens.indent().is_some()
        && after_word(tokens.rest())
            .and_then(after_word)
            .and_then(|rest| rest.strip_prefix("with "))
            .is_some_and(|rest| engine_length(rest).is_some())
}

pub(super) fn starts_an_import(tokens: &Tokens) -> bool {
    tokens.text() == "import"
        && tokens.indent().is_some()
        && after_word(tokens.rest()).is_some_and(|rest| rest.starts_with('"'))
}

/// What follows the word that the text starts with, and the spaces after that.
fn after_word(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(is_in_name);
    (rest.len() < text.len()).then(|| rest.trim_start_matches([' ', '\t']))
}

/// The length of the engine's name, up to a colon. A colon beside a space wins over one that may be in a path.
fn engine_length(text: &str) -> Option<usize> {
    let line = text[..text.floor_char_boundary(LONGEST_ENGINE)].lines().next()?;
    let colons = || line.match_indices(':').map(|(at, _)| at);
    let is_spaced = |at: &usize| {
        line[..*at].ends_with(' ') || line[at + 1..].chars().next().is_none_or(char::is_whitespace)
    };
    colons().find(is_spaced).or(colons().next()).map(|at| line[..at].trim_end().len())
}

/// The keyword, whether `rec` follows it, and the name.
fn heading(tokens: &mut Tokens) -> Result<(Keyword, bool, Range<usize>), Diagnostic> {
    let Some(keyword) = Keyword::ALL.into_iter().find(|keyword| keyword.name() == tokens.text()) else {
        let help = match starts_an_import(tokens) {
            true => "nothing can be imported here; paste the definitions instead",
            false => "a definition starts with `let name =`, and a reduction with `eval name :`",
        };
        return Err(expected(tokens, "`let`, `eval`, `conf`, `run` or `derivation`").or_help(help));
    };
    tokens.advance();
    // `let rec = …` defines the name `rec`.
    let is_recursive = keyword == Keyword::Let
        && tokens.text() == "rec"
        && after_word(tokens.rest()).and_then(after_word).is_some();
    if is_recursive {
        tokens.advance();
    }
    let name = tokens.span.clone();
    if tokens.token != Token::Word || KEYWORDS.contains(&tokens.text()) {
        return Err(expected(tokens, "a name").or_help(keyword.example()));
    }
    tokens.advance();
    Ok((keyword, is_recursive, name))
}

fn body(
    tokens: &mut Tokens,
    keyword: Keyword,
    indent: usize,
    manner: Manner,
    has_elsas_arrows: &mut bool,
) -> Result<Body, Diagnostic> {
    if matches!(keyword, Keyword::Run | Keyword::Derivation) {
        return table(tokens, indent).map_err(|mistake| mistake.or_help(keyword.example()));
    }
    let is_definition = keyword == Keyword::Let;
    // As in `let f =α`.
    if is_definition && matches!(tokens.token, Token::TextbookArrow(_)) && tokens.text().starts_with('=') {
        tokens.take_as_text(1);
    }
    let (sign, ending) = match is_definition {
        true => ("=", Ending::Nothing),
        false => (":", Ending::TextbookArrow(manner.functions)),
    };
    if tokens.token != if is_definition { Token::Equals } else { Token::Colon } && tokens.text() != sign {
        return Err(expected(tokens, &format!("`{sign}`")).or_help(keyword.example()));
    }
    tokens.reads_dashes = manner.reads_dashes && !is_definition;
    let (term, mut steps) = (passage(tokens, ending)?, Vec::new());
    loop {
        let refuse = |message: String| mistake(tokens.span.clone(), message);
        let arrow = match tokens.token {
            Token::Arrow if is_definition => {
                return Err(refuse("a definition has no steps".into())
                    .with_help("start a reduction with `eval name :`"));
            }
            Token::Arrow => Arrow::parse(tokens.text())
                .map_err(|help| refuse(format!("`{}` is not a step", tokens.text())).with_help(help))?,
            Token::TextbookArrow(arrow) => arrow,
            _ => return Ok(Body { term, steps, engine: None, lines: Vec::new() }),
        };
        *has_elsas_arrows |= tokens.token == Token::Arrow;
        steps.push((arrow, tokens.span.start, passage(tokens, ending)?));
    }
}

/// Reads a table from `with` on. Its lines are left to the parser of the engine's states.
fn table(tokens: &mut Tokens, indent: usize) -> Result<Body, Diagnostic> {
    if tokens.text() != "with" {
        return Err(expected(tokens, "`with`"));
    }
    // A path may hold what would start a comment.
    let after = &tokens.rest()["with".len()..];
    let spaces = after.len() - after.trim_start_matches([' ', '\t']).len();
    let Some(length) = engine_length(&after[spaces..]).filter(|length| *length > 0) else {
        return Err(mistake(tokens.span.clone(), "expected an engine and a `:` after `with`"));
    };
    let engine = tokens.span.end + spaces..tokens.span.end + spaces + length;
    tokens.take_as_text(engine.end - tokens.span.start);
    tokens.advance();
    tokens.reads_dashes = true;
    let (term, mut lines) = (passage(tokens, Ending::Line)?, Vec::<Range<usize>>::new());
    while tokens.token != Token::End && !starts_a_statement(tokens, indent) {
        match lines.last_mut() {
            _ if tokens.token == Token::UnclosedComment => return Err(expected(tokens, "a state")),
            Some(line) if !tokens.is_on_a_new_line() => line.end = tokens.span.end,
            _ => lines.push(tokens.span.clone()),
        }
        tokens.advance();
    }
    Ok(Body { term, steps: Vec::new(), engine: Some(engine), lines })
}

pub(super) fn expected(tokens: &Tokens, what: &str) -> Diagnostic {
    let span = tokens.span.clone();
    match tokens.token {
        Token::UnclosedComment => {
            mistake(span, "this comment is never closed").with_help("end `{-` with `-}`, and `/*` with `*/`")
        }
        Token::End => mistake(span, format!("expected {what}, found the end of the file")),
        _ => mistake(span, format!("expected {what}, found `{:.40}`", tokens.text())),
    }
}
