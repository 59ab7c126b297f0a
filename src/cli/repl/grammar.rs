//! The REPL's commands. The views and their flags are those of the command line.

use super::Flags;
use super::{flags, storage};

use crate::cli::commands::{CheckFlags, Command};
use crate::cli::help::tailored;
use crate::cli::run::Run;
use crate::cli::settings::SettingsFlags;
use crate::engine::Evaluator;
use crate::syntax::editing::{self, Class};
use crate::syntax::{Dialect, NoImports, nearest};
use clap::{Args, FromArgMatches, Subcommand};
use std::ops::Range;
use std::path::PathBuf;

#[derive(Subcommand)]
pub(super) enum Order {
    #[command(flatten)]
    View(Command),
    /// Give verdicts on the reductions in a file
    Check(CheckFlags),
    /// Perform an action, or run a binary lambda calculus program
    Run(Run),
    /// Start stepping through a term, or take the next step
    Step,
    /// Contract the redex with this number
    Pick,
    /// Take back the last step, or the last N
    Back,
    /// Step on to the end
    Continue,
    /// Show the steps so far, in any format of trace
    Path,
    /// Stop stepping
    Done,
    /// Rename the leftmost binder OLD to NEW, in the last term or in this one
    Rename,
    /// η-expand the last term, or this one
    Expand,
    /// Read files, and evaluate their terms
    Load,
    /// Read the loaded and imported files again
    Reload,
    /// Write the definitions to a file
    Save {
        /// Replace a file that holds anything else
        #[arg(long)]
        force: bool,
    },
    /// Show your definitions, or those of these names
    Defs,
    /// Drop the definitions of these names
    Forget,
    /// Drop all definitions and files
    Reset,
    /// List the settings, or change them, as in :set with cbv
    Set,
    /// Give settings their defaults again
    Unset,
    /// List the commands, or explain a command, a setting or `syntax`
    Help,
    /// Leave; so does Ctrl-D
    Quit,
}

const OUTPUT: &str = "output";

/// Abbreviations that are not the unique prefix of a command's name.
const SHORT_FORMS: [(&str, &str); 9] = [
    ("e", "eval"),
    ("s", "step"),
    ("p", "pick"),
    ("c", "continue"),
    ("r", "reload"),
    ("d", "defs"),
    ("?", "help"),
    ("next", "step"),
    ("exit", "quit"),
];

/// An entry, taken apart.
pub(super) struct Request {
    pub order: Order,
    /// The settings for this entry alone.
    pub flags: Flags,
    /// The entry with spaces in place of its command and flags, so that errors have the right columns.
    pub operand: String,
    /// The file that a view or a path is written to.
    pub output: Option<PathBuf>,
}

pub(super) fn commands() -> clap::Command {
    let top = clap::Command::new("").no_binary_name(true).disable_help_subcommand(true);
    Order::augment_subcommands(top).mut_subcommands(|command| {
        let (name, about) =
            (command.get_name().to_string(), command.get_about().cloned().unwrap_or_default());
        let usage = format!(":{name} [OPTIONS] {}", operand_of(&name));
        let output =
            clap::Arg::new(OUTPUT).long(OUTPUT).value_name("FILE").help("Write to this file, replacing it");
        let command = command.args((Command::has_subcommand(&name) || name == "path").then_some(output));
        let command = command.override_usage(usage).args_override_self(true).max_term_width(100);
        SettingsFlags::augment_args(command).about(about).long_about(None)
    })
}

/// What follows a command, as its help shows it.
pub(super) fn operand_of(command: &str) -> &'static str {
    match command {
        "equal" => "M; N",
        "engines" => "[ENGINE]",
        "verify" => "[FILE]",
        "check" | "load" => "FILE…",
        "save" => "[FILE]",
        "rename" => "OLD NEW [TERM]",
        "pick" => "N",
        "back" => "[N]",
        "defs" => "[NAME…]",
        "forget" | "unset" => "NAME…",
        "set" => "[NAME VALUE]",
        "help" => "[TOPIC]",
        "continue" | "path" | "done" | "reload" | "reset" | "quit" => "",
        _ => "[TERM]",
    }
}

pub(super) fn takes_terms(command: &str) -> bool {
    ["[TERM]", "M; N", "OLD NEW [TERM]"].contains(&operand_of(command))
}

/// The command that a word after the colon stands for.
pub(super) fn resolve<'a>(word: &str, commands: &'a clap::Command) -> Result<&'a clap::Command, String> {
    let word = SHORT_FORMS.iter().find(|(short, _)| *short == word).map_or(word, |(_, name)| name);
    let names = || commands.get_subcommands().map(clap::Command::get_name);
    let begun: Vec<&str> = names().filter(|name| name.starts_with(word) && !word.is_empty()).collect();
    let name = if let [only] = begun[..] { only } else { word };
    commands.find_subcommand(name).ok_or_else(|| match nearest(word, names()) {
        _ if !begun.is_empty() => format!("error: `:{word}` could be :{}", begun.join(" or :")),
        _ if ["import", "include", "use", "read"].contains(&word) => {
            format!("error: there is no command `:{word}`; `:load FILE` reads a file, and the prelude needs no loading")
        }
        Some(near) => format!("error: there is no command `:{word}`; did you mean `:{near}`?"),
        None => format!("error: there is no command `:{word}`; :help lists them"),
    })
}

/// Whether an entry with no colon is a command all the same, as `trace I I` is. `is_defined` tells of the
/// names that would make it a term.
pub(super) fn lacks_its_colon(entry: &str, is_defined: impl Fn(&str) -> bool) -> bool {
    let (entry, word) = (entry.trim(), entry.split_whitespace().next().unwrap_or_default());
    let is_definition =
        entry.split_once('=').is_some_and(|(head, _)| !head.contains(['(', '\\', 'λ', '-', '<']));
    let is_command = || ["exit", "next"].contains(&word) || commands().find_subcommand(word).is_some();
    word.len() > 2 && !is_definition && !entry.contains('\n') && !is_defined(word) && is_command()
}

/// The bytes of the command's name, after its colon, if the entry has one.
pub(super) fn command_in(entry: &str) -> Option<Range<usize>> {
    let rest = entry.trim_start().strip_prefix(':').filter(|rest| !rest.starts_with(['=', ':']))?;
    let start = entry.len() - rest.len();
    Some(start..start + rest.find(|c: char| !(c.is_ascii_alphabetic() || c == '?')).unwrap_or(rest.len()))
}

/// Parses an entry. An error is the text to show, which may be the help that was asked for.
pub(super) fn parse(entry: &str, dialect: Dialect) -> Result<Request, String> {
    let commands = commands();
    let named = command_in(entry);
    let command = resolve(named.clone().map_or("eval", |name| &entry[name]), &commands)?;
    if let ("set", Some(name), Some(switch)) =
        (command.get_name(), named.clone(), entry.trim_end().strip_suffix(" off"))
    {
        return parse(&format!(":unset{}", &switch[name.end..]), dialect);
    }
    let (name, start) = (command.get_name(), named.as_ref().map_or(0, |name| name.end));
    let rest = &entry[start..];
    let (words, taken) = match name {
        "set" => (settings_in(rest), vec![0..rest.len(); 1]),
        "unset" | "help" => (Vec::new(), Vec::new()),
        "engines" | "verify" => (rest.split_whitespace().map(String::from).collect(), vec![0..rest.len(); 1]),
        _ => {
            // A state has spaces in it, so it takes the rest of the entry.
            let state =
                rest.split_once(" --state ").filter(|_| named.is_some() && flag(command, "state").is_some());
            let before = state.map_or(rest, |(before, _)| before);
            let mut taken = flags_in(before, command, named.is_some(), dialect);
            let words = taken.iter().map(|word| rest[word.clone()].to_string());
            let words = words.chain(state.map(|(_, state)| format!("--state={state}"))).collect();
            taken.push(before.len()..rest.len());
            (words, taken)
        }
    };
    let show = |error: clap::Error| error.to_string().replace("'--help'", &format!("':help {name}'"));
    let matches =
        commands.clone().try_get_matches_from([name.to_string()].into_iter().chain(words)).map_err(show)?;
    let is_taken = |at: usize| at < start || taken.iter().any(|word| word.contains(&(at - start)));
    let own = matches.subcommand().map(|(_, own)| own);
    Ok(Request {
        output: own
            .and_then(|own| own.try_get_one::<String>(OUTPUT).ok()?)
            .map(|word| storage::path_of(word)),
        order: Order::from_arg_matches(&matches).map_err(show)?,
        flags: own.map(Flags::given_in).unwrap_or_default(),
        operand: entry
            .char_indices()
            .map(|(at, c)| if is_taken(at) && c != '\n' { ' ' } else { c })
            .collect(),
    })
}

/// After `:set`, a name needs no dashes, a switch may have `on` after it, and a value needs no name if only
/// one setting has it.
fn settings_in(text: &str) -> Vec<String> {
    let (grammar, mut words, mut awaits_value) = (flags::grammar(), Vec::new(), false);
    for word in text.split(|c: char| c.is_whitespace() || c == '=').filter(|word| !word.is_empty()) {
        let name = match word.trim_start_matches('-') {
            "strategy" | "engine" | "machine" => "with",
            name => name,
        };
        if let Some(setting) =
            setting_with_value(word, &grammar).filter(|_| !awaits_value && flag(&grammar, name).is_none())
        {
            words.push(format!("--{setting}={word}"));
            continue;
        }
        words.extend(if awaits_value {
            Some(word.into())
        } else {
            (name != "on").then(|| format!("--{name}"))
        });
        awaits_value = !awaits_value && flag(&grammar, name).is_some_and(takes_next_word);
    }
    words
}

fn setting_with_value<'a>(value: &str, settings: &'a clap::Command) -> Option<&'a str> {
    let has_it = |flag: &&clap::Arg| flag.get_possible_values().iter().any(|own| own.get_name() == value);
    match settings.get_arguments().filter(has_it).collect::<Vec<_>>()[..] {
        [only] => only.get_long(),
        _ => Evaluator::resolve(value, &mut NoImports).is_ok().then_some("with"),
    }
}

pub(super) fn flag<'a>(command: &'a clap::Command, name: &str) -> Option<&'a clap::Arg> {
    command.get_arguments().find(|flag| flag.get_long() == Some(name))
}

fn takes_next_word(flag: &clap::Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// The spans of the flags and their values. They stand before the term, or after it on its last line. There they look
/// like a comment, so in an entry with no command the first flag must be a known one.
fn flags_in(text: &str, command: &clap::Command, is_explicit: bool, dialect: Dialect) -> Vec<Range<usize>> {
    let flag_name = |word: &Range<usize>| {
        let name = text[word.clone()].strip_prefix("--")?.split('=').next()?;
        let is_known = flag(command, name).is_some();
        (is_known || (is_explicit && name.starts_with(|c: char| c.is_ascii_lowercase()))).then_some(name)
    };
    let words_from = |start: usize| {
        let offset = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
        text[start..].split_whitespace().map(move |word| offset(word)..offset(word) + word.len())
    };
    let run_from = |start: usize| {
        let (mut words, mut run) = (words_from(start), Vec::new());
        while let Some((name, word)) = words.next().and_then(|word| Some((flag_name(&word)?, word))) {
            let has_value =
                flag(command, name).is_some_and(takes_next_word) && !text[word.clone()].contains('=');
            run.push(word);
            run.extend(has_value.then(|| words.next()).flatten());
        }
        run
    };
    let mut taken = run_from(0);
    let start = taken.last().map_or(0, |word| word.end);
    let last_line = start.max(text.trim_end().rfind('\n').unwrap_or(0));
    let tokens = editing::tokens(&text[last_line..], dialect);
    let is_quoted =
        |at: usize| tokens.iter().any(|(class, span)| *class == Class::Literal && span.contains(&at));
    let dashes = words_from(last_line)
        .find(|word| text[word.clone()].starts_with("--") && !is_quoted(word.start - last_line));
    if let Some(first) = dashes {
        let run = run_from(first.start);
        // After a term, the rest of the line is the parser's to refuse rather than a part of the term.
        let end = run.last().map_or(text.len(), |word| word.end);
        taken.extend(run.into_iter().chain(words_from(end).filter(|_| takes_terms(command.get_name()))));
    }
    taken
}

const SYNTAX: &str = r"λx y. M    \x y -> M       An abstraction, which reaches as far right as it can
M N P                      An application: (M N) P
M[x := N]                  A substitution
name = M                   A definition; f x = M is f = λx. M
let x = N in M             A local name; let rec for recursion
1 + 2 * 3 <= 7             Integers, with + - * / % <= < ==
if M then N else P         With True and False
case M of Nil -> N | Cons h t -> P
                           Lists, also written [a, b]
-- a remark                A comment
";

/// What a setting is for, and its values.
fn help_on_setting(name: &str) -> String {
    let settings = flags::grammar();
    let Some(setting) = flag(&settings, name) else { return String::new() };
    let value = if setting.get_action().takes_values() { " VALUE" } else { "" };
    let mut text =
        format!(":set {name}{value}  {}", setting.get_help().map(ToString::to_string).unwrap_or_default());
    for value in setting.get_possible_values() {
        let about = value.get_help().map(ToString::to_string).unwrap_or_default();
        text += format!("\n  {:12}{about}", value.get_name()).trim_end();
    }
    text
}

pub(super) fn help(topic: &str) -> Result<String, String> {
    let commands = commands();
    let setting = topic.trim_start_matches('-');
    if ["syntax", "language", "terms"].contains(&setting) {
        return Ok(format!("{SYNTAX}\n{}", help_on_setting("syntax")));
    }
    if flag(&flags::grammar(), setting).is_some() {
        return Ok(help_on_setting(setting));
    }
    if !topic.is_empty() {
        let command = resolve(topic.trim_start_matches(':'), &commands)?;
        let (name, settings) = (command.get_name(), flags::grammar());
        let has_settings = takes_terms(name) || ["set", "unset"].contains(&name);
        let mut command = command.clone().disable_help_flag(true).mut_args(|own| {
            let is_setting = own.get_long().is_some_and(|long| flag(&settings, long).is_some());
            match is_setting {
                true if Command::has_subcommand(name) || ["check", "run"].contains(&name) => {
                    tailored(own, name)
                }
                _ => own.hide(is_setting && !has_settings),
            }
        });
        return Ok(command.render_help().to_string().trim_end().into());
    }
    let mut text = String::from(
        "TERM                    Evaluate it, and call the result `it`; \\ stands for λ\n\
         NAME = TERM             Define a name\n",
    );
    for command in commands.get_subcommands() {
        let name = command.get_name();
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        let gap = if ["eval", "step", "load", "set"].contains(&name) { "\n" } else { "" };
        text += &format!("{gap}{:24}{about}\n", format!(":{name} {}", operand_of(name)));
    }
    Ok(text
        + "\nA view takes flags, as in `:trace --with cbv K a b`. With no term, it shows the last one.\n\
           Tab completes, Ctrl-R searches the history, Alt-Enter adds a line, and Ctrl-C stops.")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(entry: &str) -> (Option<String>, String) {
        let Request { flags, operand, .. } = parse(entry, Dialect::Auto).unwrap();
        (flags.engine(), operand.trim().into())
    }

    #[test]
    fn no_command_has_two_arguments_of_one_name() {
        commands().debug_assert();
    }

    #[test]
    fn flags_stand_before_or_after_the_term() {
        for entry in
            [":trace --with cbv K a", ":t K a --with=cbv", ":t --full K a --eta --with cbv", "K a --with cbv"]
        {
            assert_eq!(read(entry), (Some("cbv".into()), "K a".into()), "{entry}");
        }
        assert!(parse(":t K a --wiht cbv", Dialect::Auto).is_err());
        assert!(parse(":t K --eta a", Dialect::Auto).is_err());
    }

    #[test]
    fn comments_and_strings_hold_no_flags() {
        for entry in ["a -- try --with cbv", "a --note", "\"a --with cbv \"", "a --with cbv\nb"] {
            assert_eq!(read(entry), (None, entry.into()));
        }
    }
}
