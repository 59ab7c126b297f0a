//! The tokens of LaTeX's math mode. What only affects the look is dropped, braces included, so a term
//! reads as it would on the page.

use super::Known;
use super::layout::can_end;
use super::scanner::Scanner;
use super::token::{Flaw, Lexeme, Token};
use crate::syntax::characters::{continues_word, is_digits, starts_word};
use crate::syntax::greek;
use crate::term::Operator;

const IGNORED: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr quad qquad enspace thinspace \
    displaystyle textstyle mathrel mathbin mathop mathord ensuremath nonumber notag allowbreak par item noindent \
    allowdisplaybreaks boxed rm bf it sf tt";
const IGNORED_WITH_ARGUMENT: &str = "color textcolor label tag hspace phantom stackrel overset pagestyle";
const FONTS: &str = "mathit mathrm mathsf mathbf mathtt mathcal mathbb boldsymbol bm operatorname mbox \
    text textit textrm textsf textbf texttt textsc emph";
const NUMERAL_MARKS: &str = "overline underline bar";

fn is_among(command: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == command)
}

pub(in crate::syntax) fn scan<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    // Wikipedia copies a formula both as it looks and as its source.
    let is_twice =
        |at: &usize| text[..*at].rsplit(['\n', '}']).next().is_some_and(|before| before.contains('λ'));
    if let Some(at) = text.find(r"{\displaystyle").filter(is_twice) {
        let mut scanner = Scanner::new(text, known);
        scanner.at = at + 1;
        scanner.push(Lexeme::Bad(Flaw::Twice), at);
        return scanner;
    }
    let mut latex = Latex { scanner: Scanner::new(text, known), formulas: 0, tokens_at_close: None };
    loop {
        let indent = latex.scanner.indent;
        if !latex.scanner.skip_space() {
            return with_dots_after_parameters(latex.scanner);
        }
        if latex.formulas > 0 {
            latex.scanner.indent = indent;
        }
        let start = latex.scanner.at;
        if let Some(kind) = latex.token() {
            latex.scanner.push(kind, start);
        }
    }
}

/// `\lambda (x) M` is how a course in Racket sets its terms.
fn with_dots_after_parameters(mut scanner: Scanner) -> Scanner {
    let (source, mut is_in_list) = (std::mem::take(&mut scanner.tokens), false);
    for (at, &token) in source.iter().enumerate() {
        scanner.tokens.push(token);
        if is_in_list && token.kind == Lexeme::Close && Token::at(&source, at + 1).kind != Lexeme::Dot {
            scanner.tokens.push(Token::new(Lexeme::Dot, token.span(), None));
        }
        let opens_list = token.kind == Lexeme::Open && at > 0 && source[at - 1].kind == Lexeme::Lambda;
        is_in_list =
            opens_list || (is_in_list && (token.kind.name().is_some() || token.kind == Lexeme::Comma));
    }
    scanner
}

struct Latex<'a> {
    scanner: Scanner<'a>,
    /// How many formulas are open. Inside one, only `\\` ends a line.
    formulas: usize,
    /// The number of tokens when the last formula closed.
    tokens_at_close: Option<usize>,
}

impl<'a> Latex<'a> {
    fn token(&mut self) -> Option<Lexeme> {
        let scanner = &mut self.scanner;
        if scanner.eat_str("$$") || scanner.eat('$') {
            return if self.formulas == 0 { self.open() } else { self.close() };
        }
        match scanner.peek()? {
            '%' => scanner.skip_line(),
            '{' | '}' | '&' | '~' => scanner.advance().and(None),
            '\\' => {
                scanner.advance();
                self.command()
            }
            '.' if self.tokens_at_close == Some(scanner.tokens.len())
                && is_line_end(&scanner.rest()[1..]) =>
            {
                scanner.skip_line()
            }
            '0'..='9' => {
                let digits = scanner.eat_while(|c| c.is_ascii_digit());
                Some(Lexeme::Number(scanner.intern(digits)))
            }
            c if c != '_' && starts_word(c) => {
                let mut word = String::new();
                loop {
                    word += scanner.eat_while(|c| c != '_' && continues_word(c));
                    if !scanner.eat_str(r"\_") {
                        break;
                    }
                    word.push('_');
                }
                let is_letter = word.chars().count() == 1;
                Some(self.name(word, is_letter))
            }
            _ => scanner.standard_token(),
        }
    }

    /// A formula that directly follows another is a statement of its own.
    fn open(&mut self) -> Option<Lexeme> {
        let tokens = &self.scanner.tokens;
        let follows = self.tokens_at_close == Some(tokens.len())
            && tokens.last().is_some_and(|last| can_end(last.kind));
        self.formulas += 1;
        (follows && self.formulas == 1).then_some(Lexeme::Semicolon)
    }

    /// Drops the full stop or comma with which a displayed formula ends its sentence.
    fn close(&mut self) -> Option<Lexeme> {
        self.formulas = self.formulas.saturating_sub(1);
        if is_line_end(self.scanner.rest()) {
            self.scanner.tokens.pop_if(|last| matches!(last.kind, Lexeme::Dot | Lexeme::Comma));
        }
        self.tokens_at_close = Some(self.scanner.tokens.len());
        None
    }

    /// Scans a command, after its backslash.
    fn command(&mut self) -> Option<Lexeme> {
        let command = self.scanner.eat_while(|c| c.is_ascii_alphabetic());
        Some(match command {
            "" => return self.symbol_command(),
            "lambda" | "uplambda" | "textlambda" => Lexeme::Lambda,
            "to" | "rightarrow" | "mapsto" | "Rightarrow" | "longrightarrow" => Lexeme::Arrow,
            "gets" | "leftarrow" => Lexeme::LeftArrow,
            "equiv" | "triangleq" | "coloneqq" | "doteq" => Lexeme::Define,
            "cdot" | "bullet" => Lexeme::CentredDot,
            "ldotp" => Lexeme::Dot,
            "mid" | "vert" => Lexeme::Bar,
            "times" | "ast" => Lexeme::Operator(Operator::Mul),
            "div" => Lexeme::Operator(Operator::Div),
            "bmod" | "mod" => Lexeme::Operator(Operator::Mod),
            "le" | "leq" | "leqslant" => Lexeme::Operator(Operator::Leq),
            "documentclass" | "usepackage" => return self.scanner.skip_line(),
            "begin" | "end" => {
                let environment = self.argument();
                if environment == Some("array") && command == "begin" {
                    self.argument();
                }
                return match (environment, command) {
                    (Some("document" | "itemize" | "enumerate" | "center"), _) => None,
                    (_, "begin") => self.open(),
                    _ => self.close(),
                };
            }
            "left" | "right" if self.scanner.eat('.') => return None,
            _ if is_among(command, IGNORED) => return None,
            _ if is_among(command, IGNORED_WITH_ARGUMENT) => {
                return self.argument().map_or(Some(Lexeme::Bad(Flaw::Command)), |_| None);
            }
            _ if is_among(command, FONTS) => return self.name_in_font(),
            _ if is_among(command, NUMERAL_MARKS) => return self.marked(command),
            _ => greek::letter(command)
                .map_or(Lexeme::Bad(Flaw::Command), |letter| self.name(letter.into(), true)),
        })
    }

    fn symbol_command(&mut self) -> Option<Lexeme> {
        match self.scanner.advance() {
            Some('(' | '[') => self.open(),
            Some(')' | ']') => self.close(),
            Some('\\') => {
                self.scanner.indent = Some(0);
                let rest = self.scanner.rest();
                let has_length =
                    |end| ["pt", "em", "ex", "mm", "cm"].iter().any(|unit| rest[..end].ends_with(unit));
                let end = rest.bytes().take(12).position(|byte| byte == b']');
                self.scanner.at +=
                    end.filter(|&end| rest.starts_with('[') && has_length(end)).map_or(0, |end| end + 1);
                None
            }
            Some(',' | ';' | ':' | '!' | '>' | ' ' | '\t' | '\n') => None,
            Some('{') => Some(Lexeme::Open),
            Some('}') => Some(Lexeme::Close),
            Some('%') => Some(Lexeme::Operator(Operator::Mod)),
            Some('_') => Some(self.name("_".into(), true)),
            Some('#') => Some(
                self.scanner
                    .eat_while(|c| c.is_ascii_digit())
                    .parse()
                    .map_or(Lexeme::Bad(Flaw::Command), Lexeme::Index),
            ),
            _ => Some(Lexeme::Bad(Flaw::Command)),
        }
    }

    /// What stands between a pair of braces here.
    fn argument(&mut self) -> Option<&'a str> {
        let (rest, mut depth) = (self.scanner.rest().strip_prefix('{')?, 1usize);
        let end = rest.bytes().take(200).position(|byte| {
            depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
            depth == 0
        })?;
        self.scanner.at += end + 2;
        Some(&rest[..end])
    }

    /// A line over or under digits makes a Church numeral. Over a letter it would make another variable.
    fn marked(&mut self, command: &str) -> Option<Lexeme> {
        let start = self.scanner.at;
        if let Some(numeral) =
            self.argument().filter(|digits| is_digits(digits)).map(|digits| format!("c{digits}"))
        {
            return Some(Lexeme::Whole(self.scanner.intern(&numeral)));
        }
        self.scanner.at = start;
        (command != "underline").then_some(Lexeme::Bad(Flaw::Command))
    }

    /// Adds the subscripts and primes that follow to a name.
    fn name(&mut self, mut name: String, is_whole: bool) -> Lexeme {
        loop {
            if ["'", "^\\prime", "^{\\prime}", "^{'}"].iter().any(|prime| self.scanner.eat_str(prime)) {
                name.push('\'');
            } else if self.scanner.eat('_') {
                let subscript = match self.scanner.peek() {
                    Some('{') => self.argument().map(String::from),
                    _ => self.scanner.advance().map(String::from),
                };
                match subscript.filter(|text| !text.is_empty() && text.chars().all(continues_word)) {
                    Some(digits) if is_digits(&digits) => name += &digits,
                    Some(letters) => name.extend(["_", &letters]),
                    None => return Lexeme::Bad(Flaw::Command),
                }
            } else {
                return match self.scanner.word(&crate::syntax::characters::spelling(&name)) {
                    Lexeme::Word(symbol) if is_whole => Lexeme::Whole(symbol),
                    kind => kind,
                };
            }
        }
    }

    /// `\mathit{name}` is one name. Around anything else a font changes nothing.
    fn name_in_font(&mut self) -> Option<Lexeme> {
        let start = self.scanner.at;
        let Some((name, is_quoted)) = self.font_argument() else {
            self.scanner.at = start;
            return None;
        };
        Some(if is_quoted {
            Lexeme::Quoted(self.scanner.symbols.intern(&name))
        } else {
            self.name(name, true)
        })
    }

    /// The name in a font's braces, and whether it is quoted: by a leading `{}`, or by backquotes around it.
    fn font_argument(&mut self) -> Option<(String, bool)> {
        self.scanner.eat('{').then_some(())?;
        self.scanner.eat_while(|c| c == ' ');
        let has_backquotes = self.scanner.eat('`');
        let is_quoted =
            has_backquotes || (!self.scanner.rest().starts_with("{}_") && self.scanner.eat_str("{}"));
        let name: String = std::iter::from_fn(|| self.name_character()).collect();
        let is_name = if has_backquotes { self.scanner.eat('`') } else { is_quoted || !name.is_empty() };
        self.scanner.eat_while(|c| c == ' ');
        (is_name && self.scanner.eat('}')).then_some((name, is_quoted))
    }

    /// One character of a name, in any of the spellings that the printer uses.
    fn name_character(&mut self) -> Option<char> {
        let scanner = &mut self.scanner;
        let start = scanner.at;
        let (c, closing) = if scanner.eat_str(r"\_") {
            (Some('_'), "")
        } else if scanner.eat_str(r"\textit{") {
            (scanner.advance(), "}")
        } else if scanner.eat_str("{}_{") {
            (scanner.advance().and_then(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)), "}")
        } else if scanner.eat_str(r"{\") {
            (greek::letter(scanner.eat_while(|c| c.is_ascii_alphabetic())), "}")
        } else if scanner.eat_str(r"\texttt{[U+") {
            (
                u32::from_str_radix(scanner.eat_while(|c| c.is_ascii_hexdigit()), 16)
                    .ok()
                    .and_then(char::from_u32),
                "]}",
            )
        } else {
            (scanner.advance().filter(|&c| continues_word(c)), "")
        };
        let c = c.filter(|_| scanner.eat_str(closing));
        if c.is_none() {
            scanner.at = start;
        }
        c
    }
}

fn is_line_end(rest: &str) -> bool {
    rest.chars().find(|&c| c != ' ').is_none_or(|c| c == '\n')
}
