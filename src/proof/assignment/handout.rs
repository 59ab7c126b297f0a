//! The solution without its answers, its steps and its hidden tests.

use super::Assignment;
use crate::proof::read::{BLANK, Keyword, NamedStatement};

impl Assignment {
    pub fn handout(&self) -> String {
        let (text, mut handout, mut at) = (&self.source.text, String::new(), 0);
        let mut entries = self.file.entries.iter().peekable();
        while let Some(entry) = entries.next() {
            let Ok(content) = &entry.content else { unreachable!("a solution has been read whole") };
            let next = entries.peek().map_or(text.len(), |next| next.span.start);
            let (above, end) =
                (&text[at..entry.span.start], entry.span.end + own_comments(text, entry, next));
            if entry.directives.is_hidden {
                let first_directive = entry.directives.start.map_or(0, |start| start.saturating_sub(at));
                handout += without_last_paragraph(&above[..first_directive]);
            } else {
                handout += above;
                handout += &match entry.keyword {
                    Keyword::Let if entry.directives.is_answer => format!(
                        "let {}{} = {BLANK}",
                        if entry.is_recursive { "rec " } else { "" },
                        entry.name
                    ),
                    Keyword::Let => text[entry.span.start..end].into(),
                    _ if entry.directives.is_test => text[entry.span.start..end].into(),
                    _ => text[entry.span.start..content.first.span.end].into(),
                };
            }
            at = end;
        }
        handout += &text[at..];
        format!("{}\n", handout.trim_matches('\n').trim_end())
    }
}

/// The length of the comments after a statement that belong to it: on its last line, and on the indented lines
/// that follow at once. They may well give its answer away.
fn own_comments(text: &str, entry: &NamedStatement, next: usize) -> usize {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let own = indent(text[..entry.span.start].rsplit('\n').next().map_or("", |lead| lead));
    let gap = &text[entry.span.end..next];
    // The next statement's own line is not among them.
    let lines = if next == text.len() { gap } else { gap.rsplit_once('\n').map_or("", |(lines, _)| lines) };
    let (mut length, mut closing) = (0, None::<&str>);
    for (number, line) in lines.split('\n').enumerate() {
        let is_own = indent(line) > own && !line.trim().is_empty() && !line.trim_start().starts_with("--@");
        if number > 0 && !is_own && closing.is_none() {
            break;
        }
        length += usize::from(number > 0) + line.len();
        closing = still_open(line, closing);
    }
    if closing.is_some() { gap.trim_end().len() } else { length }
}

/// What must close the block comment that is open after this line of comments.
fn still_open(mut line: &str, mut closing: Option<&'static str>) -> Option<&'static str> {
    loop {
        if let Some(end) = closing {
            let Some((_, rest)) = line.split_once(end) else { return closing };
            line = rest;
        }
        let blocks = [("{-", "-}"), ("/*", "*/")];
        (line, closing) = blocks
            .iter()
            .find_map(|(start, end)| Some((line.trim_start().strip_prefix(start)?, Some(*end))))?;
    }
}

/// The comments directly above a hidden test are about it, and go with it.
fn without_last_paragraph(comments: &str) -> &str {
    let (mut kept, mut at, mut closing) = (0, 0, None);
    for line in comments.split_inclusive('\n') {
        if at > 0 && closing.is_none() && line.ends_with('\n') && line.trim().is_empty() {
            kept = at;
        }
        (at, closing) = (at + line.len(), still_open(line, closing));
    }
    comments[..kept].trim_end()
}
