//! Writes the notes on a guessed dialect: what was assumed, and how to get each other parse that differs.

use super::choose::{Candidate, Choice, Guess};
use super::evidence::Clue;
use crate::limits::{Budget, Limits};
use crate::syntax::characters::is_integer;
use crate::syntax::parse::{Draft, Item, built_in};
use crate::syntax::{Code, Diagnostic, Dialect, Notation, Remedy, Severity, print, substitution};
use crate::term::{Built, Node, Term};

/// At most this many statements get a note for each other dialect.
const MOST_NOTES: usize = 5;
/// A note quotes a statement only if it has at most this many bytes.
const LONGEST_WRITTEN: usize = 100;

/// The chosen draft, with the notes added. Each of its errors names the dialect.
pub(in crate::syntax) fn speak(choice: Choice) -> Draft {
    let Choice { mut draft, guesses, rivals, .. } = choice;
    if let Some(error) = draft.errors.first_mut() {
        if let Some(Guess { row, .. }) = guesses.first() {
            *error = error
                .clone()
                .and(&format!(", reading {}", row.manner))
                .with_remedy(Remedy::Dialect(row.dialect));
        }
        return draft;
    }
    let mut notes: Vec<Diagnostic> = guesses.iter().map(|guess| on_guess(guess, &draft)).collect();
    notes.extend(rivals.iter().flat_map(|rival| on_rival(rival, &draft)));
    draft.notes.splice(0..0, notes);
    draft
}

fn on_guess(Guess { row, clue, displaced }: &Guess, draft: &Draft) -> Diagnostic {
    let start = draft.items.first().map_or(0, |item| item.span.start);
    let span = clue.as_ref().map_or(start..start, |clue| clue.span.clone());
    let mut message = format!("read {}", row.manner);
    message.extend(clue.as_ref().map(|clue| format!(", because {}", clue.says)));
    if displaced.is_some() || !row.kin.is_empty() {
        let written = item_at(draft, span.start).and_then(|item| written_out(draft, item));
        message.extend(written.map(|written| format!(": `{written}`")));
    }
    let note = Diagnostic::note(Code::Guess, message).at(span);
    match displaced {
        _ if row.against == Some(row.dialect) => note.with_help(r"`\mathit{…}` makes one name"),
        Some(dialect) => note.with_remedy(Remedy::Dialect(row.dialect)).advise(
            "otherwise use ",
            Remedy::Dialect(*dialect),
            "",
        ),
        None => note.with_remedy(Remedy::Dialect(row.dialect)),
    }
}

fn on_rival(rival: &Candidate, draft: &Draft) -> Vec<Diagnostic> {
    let (mut notes, mut spoken_up_to) = (Vec::new(), 0);
    for Clue { span, says, instead, is_grave } in &rival.evidence.clues {
        let Some(item) = item_at(draft, span.start).filter(|item| item.span.start >= spoken_up_to) else {
            continue;
        };
        spoken_up_to = item.span.end;
        let ours = written_out(draft, item);
        let theirs = item_at(&rival.draft, span.start).and_then(|item| written_out(&rival.draft, item));
        if ours.is_some() && ours == theirs {
            continue;
        }
        let message = ours.map_or(says.clone(), |ours| format!("{says}: `{ours}`"));
        let lead = match theirs.as_ref().or(instead.as_ref()) {
            Some(other) => format!("for `{other}`, use "),
            None => format!("to read it {}, use ", rival.row.manner),
        };
        let severity = if *is_grave { Severity::Warning } else { Severity::Note };
        let note = Diagnostic::new(severity, Code::OtherReading, message).at(span.clone());
        notes.push(match rival.row.dialect {
            Dialect::Latex => note.with_help(format!(r"{lead}`\,` between the letters")),
            dialect => note.advise(lead, Remedy::Dialect(dialect), ""),
        });
        if notes.len() == MOST_NOTES {
            break;
        }
    }
    notes
}

/// The statement in which this offset lies, or else the next.
fn item_at(draft: &Draft, offset: usize) -> Option<&Item> {
    draft.items.get(draft.items.partition_point(|item| item.span.end <= offset))
}

/// A short statement in the standard syntax, with every name as it was written.
fn written_out(draft: &Draft, item: &Item) -> Option<String> {
    if item.span.len() > LONGEST_WRITTEN {
        return None;
    }
    let leaf = |name: &str| match is_integer(name) {
        true => name.parse().ok().map(|value| Term::new(Node::Int(value))),
        false => built_in(name),
    };
    let resolve = |name| leaf(&draft.symbols[name]).unwrap_or_else(|| Term::free(&draft.symbols[name]));
    let term = draft.build(item, |reference, _| resolve(reference.symbol), substitution::pending);
    let text = print(&Built::Tree(term), Notation::Named, &Budget::new(&Limits::none())).ok()?;
    let head = item.defines.map(|name| format!("{} = ", draft.symbols[name])).unwrap_or_default();
    // Backticks cannot stand within backticks.
    (text.len() <= 2 * LONGEST_WRITTEN && !text.contains('`')).then(|| head + &text)
}
