//! What the line editor asks while an entry is typed: its colours, its completions, and whether it is finished.

use super::{entries, flags, grammar, storage};
use crate::engine::Evaluator;
use crate::syntax::editing::{self, Class};
use crate::syntax::{Dialect, files};
use nu_ansi_term::{Color, Style};
use reedline::{
    Completer, CompletionResult, Highlighter, Span, StyledText, Suggestion, ValidationResult, Validator,
};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(super) struct Context {
    /// The names that have a meaning.
    pub names: BTreeSet<String>,
    pub dialect: Dialect,
}

/// Clones share one context.
#[derive(Clone)]
pub(super) struct Assistant {
    context: Arc<Mutex<Context>>,
    commands: clap::Command,
}

impl Default for Assistant {
    fn default() -> Assistant {
        Assistant { context: Arc::default(), commands: grammar::commands() }
    }
}

impl Assistant {
    pub fn update(&self, context: Context) {
        *self.context() = context;
    }

    fn context(&self) -> MutexGuard<'_, Context> {
        self.context.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The length of the word that ends `before`, and the words that could stand in its place.
    fn candidates(&self, before: &str) -> (usize, Vec<String>) {
        let word = before.rsplit(char::is_whitespace).next().unwrap_or_default();
        let previous = before[..before.len() - word.len()].split_whitespace().next_back().unwrap_or_default();
        let commands =
            |lead: &str| self.commands.get_subcommands().map(|one| format!("{lead}{one}")).collect();
        let named = grammar::command_in(before);
        if named.as_ref().is_some_and(|name| name.end == before.len()) {
            return (word.len(), commands(":"));
        }
        let Ok(command) = grammar::resolve(named.map_or("eval", |name| &before[name]), &self.commands) else {
            return (0, Vec::new());
        };
        let flags = |command: &clap::Command, lead: &str| {
            command.get_arguments().filter_map(|flag| Some(format!("{lead}{}", flag.get_long()?))).collect()
        };
        let awaited = previous.strip_prefix("--").or((command.get_name() == "set").then_some(previous));
        let awaited = awaited
            .and_then(|name| grammar::flag(command, name))
            .filter(|flag| flag.get_action().takes_values());
        let engines =
            || [vec![Evaluator::FAST.to_string()], Evaluator::names_like(word, storage::path_of)].concat();
        let words = match (awaited, command.get_name()) {
            (Some(flag), _) if matches!(flag.get_long(), Some("with" | "against")) => engines(),
            (Some(flag), _) => {
                flag.get_possible_values().iter().map(|value| value.get_name().into()).collect()
            }
            _ if word.starts_with("--") => flags(command, "--"),
            (_, "engines" | "verify") => engines(),
            (_, "help") => commands(""),
            (_, "set" | "unset") => flags(&flags::grammar(), ""),
            (_, "load" | "save" | "check") => paths(word),
            _ if previous == "import" && word.starts_with('"') => return (word.len() - 1, paths(&word[1..])),
            _ => return (editing::name_before(word).len(), self.context().names.iter().cloned().collect()),
        };
        (word.len(), words)
    }
}

fn paths(word: &str) -> Vec<String> {
    files::paths_like(word, storage::path_of)
}

impl Completer for Assistant {
    fn complete(&mut self, line: &str, cursor: usize) -> CompletionResult {
        let (length, mut words) = self.candidates(&line[..cursor]);
        let span = Span::new(cursor - length, cursor);
        words.retain(|word| word.starts_with(&line[span.start..cursor]));
        words.sort();
        let suggest = |value| Suggestion { value, span, ..Suggestion::default() };
        CompletionResult::fresh(words.into_iter().map(suggest).collect::<Vec<_>>())
    }
}

impl Highlighter for Assistant {
    fn highlight(&self, line: &str, cursor: usize) -> StyledText {
        let mut styled = StyledText::new();
        let mut end = grammar::command_in(line).map_or(0, |name| name.end);
        styled.push((Style::new().bold(), line[..end].into()));
        let (context, start) = (self.context(), end);
        let term = entries::term_in(line, &self.commands).unwrap_or_default();
        // Flags would pass for a comment, which takes in the term after them.
        let blanked = if start > 0 { term.replace(" --", "   ") } else { term.into() };
        for (class, span) in editing::tokens(&blanked, context.dialect) {
            let span = start + span.start..start + span.end;
            let is_at_cursor = |at: usize| at + 1 == cursor;
            let style = match class {
                Class::Keyword => Color::Magenta.bold(),
                Class::Name if context.names.contains(&line[span.clone()]) => Color::Cyan.normal(),
                Class::Literal => Color::Green.normal(),
                Class::Comment => Style::new().dimmed(),
                Class::Bracket(Some(other)) if is_at_cursor(span.start) || is_at_cursor(start + other) => {
                    Color::Yellow.bold()
                }
                Class::Bracket(None) | Class::Invalid => Color::Red.normal(),
                Class::Name | Class::Symbol | Class::Bracket(_) => Style::new(),
            };
            styled.push((Style::new(), line[std::mem::replace(&mut end, span.end)..span.start].into()));
            styled.push((style, line[span].into()));
        }
        styled.push((Style::new(), line[end..].into()));
        styled
    }
}

impl Validator for Assistant {
    /// An empty line ends any entry, so that its mistake can be shown.
    fn validate(&self, text: &str) -> ValidationResult {
        let ends_empty = text.rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
        match ends_empty || !entries::is_unfinished(text, self.context().dialect) {
            true => ValidationResult::Complete,
            false => ValidationResult::Incomplete,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_engine_may_be_built_in_shipped_or_a_rule_file() {
        for lead in [":set with ", ":trace --with ", ":engines ", ":verify ", ":verify cek --against "] {
            let offers = |word: &str| Assistant::default().candidates(&format!("{lead}{word}")).1;
            let mut names = crate::Engine::all().map(|engine| engine.to_string()).chain(["zinc".into()]);
            let all = offers("");
            assert!(names.all(|name| all.contains(&name)), "{lead}");
            assert!(
                offers("examples/checking/l").contains(&"examples/checking/lecture.rules".into()),
                "{lead}"
            );
        }
    }
}
