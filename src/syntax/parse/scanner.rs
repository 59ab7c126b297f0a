//! Text to tokens: the cursor that all dialects use, and the tokens of the standard syntax.

use super::Known;
use super::token::{Flaw, Lexeme, Symbol, Symbols, Token};
use crate::syntax::characters::{self, continues_word, is_digits, is_invisible, plain, starts_word};
use crate::syntax::error::{MOST_MISTAKES, quote};
use crate::syntax::memory::{self, Gauge};
use crate::syntax::{Code, Diagnostic};
use crate::term::Operator;

/// The most bytes in a name.
pub(in crate::syntax) const LONGEST_NAME: usize = 1 << 16;

pub(in crate::syntax) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    pub symbols: Symbols,
    pub tokens: Vec<Token>,
    /// The indentation of this line, until it has a token.
    pub indent: Option<u8>,
    pub known: Known<'a>,
    pub notes: Vec<Diagnostic>,
    /// Whether a `λ.` has been seen, so that there may be indices.
    has_nameless_lambda: bool,
    is_in_fence: bool,
    gauge: Gauge,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, known: Known<'a>) -> Self {
        let (symbols, tokens, notes, has_nameless_lambda, is_in_fence) = Default::default();
        let gauge = Gauge::new(memory::FOR_TOKENS);
        let mut scanner = Scanner {
            text,
            at: 0,
            symbols,
            tokens,
            indent: None,
            known,
            notes,
            has_nameless_lambda,
            is_in_fence,
            gauge,
        };
        scanner.begin_line();
        scanner
    }

    /// Reads the whole text. `token` reads one token, or else a comment.
    pub fn scan(mut self, mut token: impl FnMut(&mut Self) -> Option<Lexeme>) -> Self {
        while self.skip_space() {
            let start = self.at;
            if let Some(kind) = token(&mut self) {
                self.push(kind, start);
            }
        }
        self
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character, as the plain one that it stands for.
    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(plain)
    }

    #[inline]
    pub fn advance(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(plain(c))
    }

    pub fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.advance().is_some()
    }

    pub fn eat_str(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    #[inline]
    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(plain(c))).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn push(&mut self, kind: Lexeme, start: usize) {
        let is_too_long = kind.name().is_some() && self.at - start > LONGEST_NAME;
        let kind = if is_too_long { Lexeme::Bad(Flaw::LongName) } else { kind };
        self.tokens.push(Token::new(kind, start..self.at, self.indent.take()));
        if let Err(shortage) =
            self.gauge.check(size_of_val(&self.tokens[..]) + self.symbols.memory(), self.known.budget)
        {
            self.tokens = vec![Token::new(Lexeme::Bad(Flaw::TooLarge(shortage)), start..start, Some(0))];
            self.at = self.text.len();
        }
    }

    fn begin_line(&mut self) {
        let margin = self.eat_while(|c| c != '\n' && (c.is_whitespace() || is_invisible(c)));
        let widen =
            |width: u8, c| if c == '\t' { (width | 7).saturating_add(1) } else { width.saturating_add(1) };
        self.indent = Some(margin.chars().filter(|&c| !is_invisible(c)).fold(0, widen));
    }

    /// Skips white space. Returns whether any text is left.
    pub fn skip_space(&mut self) -> bool {
        loop {
            self.eat_while(|c| c != '\n' && (c.is_whitespace() || is_invisible(c)));
            if !self.eat('\n') {
                return self.at < self.text.len();
            }
            self.begin_line();
        }
    }

    pub fn skip_line(&mut self) -> Option<Lexeme> {
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        None
    }

    /// Skips a comment whose opening has been read. One with a `nested` opening may hold others.
    pub fn skip_comment(&mut self, nested: Option<&str>, closing: &str) -> Option<Lexeme> {
        let (start, mut depth) = (self.at, 1usize);
        while depth > 0 {
            if self.eat_str(closing) {
                depth -= 1;
            } else if nested.is_some_and(|opening| self.eat_str(opening)) {
                depth += 1;
            } else if self.advance().is_none() {
                return Some(Lexeme::Bad(Flaw::Comment));
            }
        }
        if self.text[start..self.at].contains('\n') {
            self.indent = self.indent.or(Some(0));
        }
        None
    }

    pub fn intern(&mut self, word: &str) -> Symbol {
        self.symbols.intern(&characters::spelling(word))
    }

    /// Reads one token, or a comment.
    pub fn standard_token(&mut self) -> Option<Lexeme> {
        let start = self.at;
        if self.indent.is_some() && self.eat_str("```") {
            return self.fence(start);
        }
        Some(match self.advance()? {
            'λ' | '\\' => Lexeme::Lambda,
            '.' => {
                self.has_nameless_lambda |=
                    self.tokens.last().is_some_and(|last| last.kind == Lexeme::Lambda);
                Lexeme::Dot
            }
            '(' => Lexeme::Open,
            ')' => Lexeme::Close,
            '[' => Lexeme::OpenList,
            ']' => Lexeme::CloseList,
            ';' => Lexeme::Semicolon,
            ',' => Lexeme::Comma,
            // `↦` and `⟼` in ASCII.
            '|' if self.eat_str("->") || self.eat_str("-->") => Lexeme::Arrow,
            '|' => Lexeme::Bar,
            '·' => Lexeme::CentredDot,
            '→' => Lexeme::Arrow,
            '←' | '⟵' | '↤' => Lexeme::LeftArrow,
            '-' | '—' | '=' if self.eat('>') => Lexeme::Arrow,
            '-' if self.eat('-') => return self.line_comment(start),
            // Word processors turn `--` into a dash.
            '—' => return self.skip_line(),
            '/' if self.eat('/') => return self.line_comment(start),
            '/' if self.eat('*') => return self.skip_comment(None, "*/"),
            '{' if self.eat('-') => return self.skip_comment(Some("{-"), "-}"),
            '#' => match self.eat_while(|c| c.is_ascii_digit()) {
                "" => return self.bracketed_index().or_else(|| self.line_comment(start)),
                digits => Lexeme::Index(characters::spelling(digits).parse().unwrap_or(u32::MAX)),
            },
            '+' => Lexeme::Operator(Operator::Add),
            '-' => Lexeme::Operator(Operator::Sub),
            '*' => Lexeme::Operator(Operator::Mul),
            '/' => Lexeme::Operator(Operator::Div),
            '%' => Lexeme::Operator(Operator::Mod),
            '≤' => Lexeme::Operator(Operator::Leq),
            '<' if self.eat('=') => Lexeme::Operator(Operator::Leq),
            '<' => Lexeme::Operator(Operator::Lt),
            '=' if self.eat('=') => Lexeme::Operator(Operator::Eq),
            '=' => Lexeme::Define,
            ':' if self.eat('=') || self.eat_str(":=") => Lexeme::Define,
            '"' => self.text_literal(),
            '\'' => self.character_literal(),
            '`' => self.quoted_name('`'),
            c if starts_word(c) || c.is_ascii_digit() => {
                self.eat_while(continues_word);
                self.word(&characters::spelling(&self.text[start..self.at]))
            }
            _ => Lexeme::Bad(Flaw::Character),
        })
    }

    /// The `(1)` of `#(1)`, in a term with de Bruijn indices.
    fn bracketed_index(&mut self) -> Option<Lexeme> {
        let inside =
            self.rest().strip_prefix('(').filter(|_| self.known.may_guess && self.has_nameless_lambda)?;
        let after = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let index = inside[..inside.len() - after.len()].trim().parse().ok()?;
        self.at = self.text.len() - after.strip_prefix(')')?.len();
        Some(Lexeme::Index(index))
    }

    /// Skips a comment whose opening has been read, with a note if it looks like code.
    fn line_comment(&mut self, start: usize) -> Option<Lexeme> {
        let (opening, rest) = (&self.text[start..self.at], self.rest());
        let touches_name =
            self.tokens.last().is_some_and(|last| last.span().end == start && last.kind.name().is_some());
        let touches_code = rest.starts_with(|c: char| c == '(' || c.is_alphabetic());
        let is_boolean =
            || rest.strip_prefix(['t', 'f']).is_some_and(|rest| !rest.starts_with(continues_word));
        let shown = match opening {
            "--" if rest.trim_start_matches('-').starts_with('>') => Some("-->"),
            "#" if rest.starts_with('(') => Some("#("),
            "#" => (touches_name || (self.indent.is_none() && is_boolean())).then_some(opening),
            _ => (touches_name && touches_code).then_some(opening),
        };
        self.skip_line();
        if let Some(shown) = shown {
            let help = match shown {
                "-->" => "give one term, or put a space after `--` if a comment is meant",
                _ => "put spaces around it if a comment is meant, or backticks around a name that holds it",
            };
            self.note_skipped(
                start,
                format!("{} starts a comment, so the rest of the line is not read", quote(shown)),
                help,
            );
        }
        None
    }

    /// Skips a line that starts with three backticks, with a note if it is more than Markdown's fence.
    fn fence(&mut self, start: usize) -> Option<Lexeme> {
        let is_opening = !self.is_in_fence;
        self.skip_line();
        let label = self.text[start..self.at].trim_start_matches('`').trim();
        let is_language = label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && is_opening
            && self.rest().contains("```");
        self.is_in_fence = is_opening;
        if !label.is_empty() && !is_language {
            let help = "put a term on a line of its own, without backticks";
            self.note_skipped(start, "this line is taken for a Markdown fence, and is not read".into(), help);
        }
        None
    }

    fn note_skipped(&mut self, start: usize, message: String, help: &str) {
        if self.notes.len() < MOST_MISTAKES {
            self.notes.push(Diagnostic::note(Code::OtherReading, message).at(start..self.at).with_help(help));
        }
    }

    /// A word may start with a digit here. Only the AIT dialect accepts one that does.
    pub fn word(&mut self, word: &str) -> Lexeme {
        match word {
            "lambda" => Lexeme::Lambda,
            "let" => Lexeme::Let,
            "in" => Lexeme::In,
            _ if is_digits(word) => Lexeme::Number(self.symbols.intern(word)),
            _ => Lexeme::Word(self.symbols.intern(word)),
        }
    }

    /// Scans a string, after its opening quote.
    pub fn text_literal(&mut self) -> Lexeme {
        let is_curly = !self.text[..self.at].ends_with('"');
        let mut content = Some(String::new());
        while !(self.eat_str("\"") || (is_curly && self.eat('"'))) {
            if matches!(self.peek(), None | Some('\n')) {
                return Lexeme::Bad(Flaw::Text);
            }
            match (self.literal_character(), &mut content) {
                (Some(c), Some(content)) => content.push(c),
                _ => content = None,
            }
        }
        content.map_or(Lexeme::Bad(Flaw::Escape), |content| Lexeme::Text(self.symbols.intern(&content)))
    }

    fn character_literal(&mut self) -> Lexeme {
        let start = self.at;
        match self.literal_character() {
            Some(c) if self.eat('\'') => Lexeme::Character(c),
            _ => {
                self.at = start;
                Lexeme::Bad(Flaw::Quote)
            }
        }
    }

    /// Scans a quoted name, after its opening mark.
    pub fn quoted_name(&mut self, mark: char) -> Lexeme {
        let (start, mut name) = (self.at, String::new());
        while !self.eat(mark) {
            let is_allowed =
                self.rest().starts_with(characters::is_quotable) || self.rest().starts_with("\\u{");
            match self.literal_character() {
                Some(c) if is_allowed => name.push(c),
                _ => {
                    self.at = start;
                    return Lexeme::Bad(Flaw::Character);
                }
            }
        }
        Lexeme::Quoted(self.symbols.intern(&name))
    }

    /// One character just as it is written, or an escape.
    fn literal_character(&mut self) -> Option<char> {
        let c = self.rest().chars().next().filter(|&c| c != '\n')?;
        self.advance();
        if c != '\\' {
            return Some(c);
        }
        if self.eat_str("u{") {
            let code = u32::from_str_radix(self.eat_while(|c| c.is_ascii_hexdigit()), 16).ok()?;
            return char::from_u32(code).filter(|_| self.eat('}'));
        }
        let escapes =
            [('n', '\n'), ('t', '\t'), ('r', '\r'), ('0', '\0'), ('\\', '\\'), ('"', '"'), ('\'', '\'')];
        escapes.into_iter().find(|&(letter, _)| self.eat(letter)).map(|(_, meaning)| meaning)
    }
}
