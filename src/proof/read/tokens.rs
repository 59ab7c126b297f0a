//! The few tokens that give a file its outline. What is within a term is left to the term's own parser.

use crate::proof::arrow::Arrow;
use crate::syntax::fragment::{is_in_name, plain};
use std::ops::Range;

/// The longest text that is taken for an arrow, right or wrong.
const LONGEST_ARROW: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Word,
    /// Shaped like `=…>` or `<…=`.
    Arrow,
    /// Such as `→β`. Some of these may also be part of a term.
    TextbookArrow(Arrow),
    Equals,
    Colon,
    /// A closing bracket, a literal or a `;`: what a statement can end with, besides a word.
    Closer,
    Other,
    UnclosedComment,
    End,
}

pub(super) struct Tokens<'a> {
    source: &'a str,
    at: usize,
    /// The text, with spaces for the comments and the line ends that have been passed.
    bare: Vec<u8>,
    /// Where the last `-}` and the last `*/` are.
    last_closings: [Option<usize>; 2],
    /// Whether `-->` is an arrow here, and starts no comment.
    pub reads_dashes: bool,
    /// The comments so far that run to the end of their line.
    pub comments: Vec<Range<usize>>,
    pub token: Token,
    pub span: Range<usize>,
    /// Where the token before ends.
    pub last_end: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Tokens<'a> {
        let mut tokens = Tokens {
            source,
            at: 0,
            bare: source.into(),
            last_closings: ["-}", "*/"].map(|closing| source.rfind(closing)),
            reads_dashes: false,
            comments: Vec::new(),
            token: Token::End,
            span: 0..0,
            last_end: 0,
        };
        tokens.advance();
        tokens
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span.clone()]
    }

    /// The text from this token to the end of the file.
    pub fn rest(&self) -> &'a str {
        &self.source[self.span.start..]
    }

    pub fn starts_its_line(&self) -> bool {
        self.indent() == Some(0)
    }

    /// The characters before this token, if it is the first of its line.
    pub fn indent(&self) -> Option<usize> {
        let before = &self.source[..self.span.start];
        let lead = before.trim_end_matches(|c: char| c != '\n' && (c.is_whitespace() || c == '\u{feff}'));
        (lead.is_empty() || lead.ends_with('\n'))
            .then(|| before[lead.len()..].chars().filter(|c| *c != '\u{feff}').count())
    }

    /// Whether a line ends between the token before and this one.
    pub fn is_on_a_new_line(&self) -> bool {
        self.source[self.last_end..self.span.start].contains('\n')
    }

    pub fn into_bare_text(self) -> String {
        String::from_utf8(self.bare).expect("whole characters were replaced")
    }

    pub fn advance(&mut self) {
        self.last_end = self.at;
        while let Some(length) = self.blank() {
            if self.source[self.at..].starts_with("--") {
                self.comments.push(self.at..self.at + length);
            }
            self.bare[self.at..self.at + length].fill(b' ');
            self.at += length;
        }
        let (token, length) = token(&self.source[self.at..], self.at > self.last_end);
        (self.token, self.span) = (token, self.at..self.at + length);
        self.at += length;
    }

    /// Makes this token a piece of plain text, `length` bytes long.
    pub fn take_as_text(&mut self, length: usize) {
        self.at = self.span.start + length;
        (self.token, self.span) = (Token::Other, self.span.start..self.at);
    }

    /// The length of the space or the comment that comes next.
    fn blank(&self) -> Option<usize> {
        let rest = &self.source[self.at..];
        let until = |closing: &str, last: Option<usize>| {
            last.filter(|last| *last > self.at)?;
            Some(rest.get(2..)?.find(closing)? + 4)
        };
        match first_two(rest) {
            (Some(c), _) if c.is_whitespace() || c == '\u{feff}' => rest.chars().next().map(char::len_utf8),
            (Some('#'), Some('0'..='9')) | (Some('—'), Some('>')) => None,
            (Some('-'), Some('-')) if self.reads_dashes && starts_with_dashed_arrow(rest) => None,
            (Some('-'), Some('-')) | (Some('/'), Some('/')) | (Some('#' | '—'), _) => {
                Some(rest.find('\n').unwrap_or(rest.len()))
            }
            (Some('{'), Some('-')) => until("-}", self.last_closings[0]),
            (Some('/'), Some('*')) => until("*/", self.last_closings[1]),
            _ => None,
        }
    }
}

/// `-->` or `--->`
pub(super) fn starts_with_dashed_arrow(text: &str) -> bool {
    text.starts_with("-->") || text.starts_with("--->")
}

fn first_two(rest: &str) -> (Option<char>, Option<char>) {
    let mut characters = rest.chars().map(plain);
    (characters.next(), characters.next())
}

fn token(rest: &str, follows_space: bool) -> (Token, usize) {
    let length = |count: usize| rest.chars().take(count).map(char::len_utf8).sum();
    if let Some(length) = arrow(rest) {
        return (Token::Arrow, length);
    }
    if let Some((arrow, length)) = Arrow::of_textbooks(rest, follows_space) {
        return (Token::TextbookArrow(arrow), length);
    }
    match first_two(rest) {
        (None, _) => (Token::End, 0),
        (Some('{'), Some('-')) | (Some('/'), Some('*')) => (Token::UnclosedComment, length(2)),
        (Some('=' | '<'), Some('=')) | (Some('='), Some('>')) => (Token::Other, length(2)),
        (Some(':'), Some('=')) if arrow(&rest[length(1)..]).is_none() => (Token::Equals, length(2)),
        (Some('='), _) => (Token::Equals, length(1)),
        (Some(':'), _) => (Token::Colon, length(1)),
        (Some(')' | ']' | ';'), _) => (Token::Closer, length(1)),
        (Some('"' | '\'' | '`'), _) => (Token::Closer, quoted(rest)),
        (Some('#'), _) => (Token::Other, length(1)),
        _ => match rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()) {
            0 => (Token::Other, length(1)),
            word => (Token::Word, word),
        },
    }
}

fn arrow(rest: &str) -> Option<usize> {
    let (last, may_be_spaced) = match rest.as_bytes().first()? {
        b'=' => (b'>', true),
        b'<' => (b'=', false),
        _ => return None,
    };
    let is_inside = |c: char| c.is_alphanumeric() || "*~:-_".contains(c) || (may_be_spaced && c == ' ');
    let inside: usize =
        rest[1..].chars().take(LONGEST_ARROW).take_while(|c| is_inside(*c)).map(char::len_utf8).sum();
    let (word, after) = rest[1..].split_at(inside);
    // Neither `f = x -> y` nor `a <b== c` has a step in it.
    let is_arrow = after.as_bytes().first() == Some(&last) && !word.is_empty() && !word.ends_with('-');
    (is_arrow && !after.starts_with("==")).then_some(inside + 2)
}

/// The length of a literal or a quoted name. One that is never closed runs to the end of its line.
fn quoted(rest: &str) -> usize {
    let mut characters = rest.char_indices().map(|(at, c)| (at, at + c.len_utf8(), plain(c)));
    let mark = characters.next().map(|(.., mark)| mark);
    let mut is_escaped = false;
    for (start, end, c) in characters {
        match c {
            '\n' => return start,
            _ if Some(c) == mark && !is_escaped => return end,
            _ => is_escaped = c == '\\' && !is_escaped,
        }
    }
    rest.len()
}
