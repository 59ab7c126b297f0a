//! The command line's grammar.

use super::input::Input;
use crate::workbench::{Command, Settings};
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, value_parser};
use std::ffi::OsString;

/// Evaluates λ-terms by every textbook strategy and machine, and shows its work.
#[derive(clap::Parser)]
#[command(name = "betamill", version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    settings: Settings,
}

#[derive(clap::Subcommand)]
pub(super) enum Action {
    #[command(flatten)]
    View(Command),
    /// Give verdicts on reductions that someone wrote out
    Check(crate::workbench::check::Check),
    /// Open the workbench in a browser
    #[cfg(feature = "serve")]
    Serve(super::serve::Serve),
    /// Perform an action, or run a binary lambda calculus program on standard input
    Run(super::run::Run),
    /// Print the script that completes betamill's arguments in a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for `betamill man | man -l -`
    Man,
}

pub(super) struct Invocation {
    pub action: Action,
    pub settings: Settings,
    pub inputs: Vec<Input>,
}

const WITHOUT_INPUT: &[&str] = &["engines", "serve", "completions", "man"];

impl Invocation {
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Invocation, clap::Error> {
        let matches = grammar().try_get_matches_from(with_jobs_attached(words))?;
        let Arguments { action, settings } = Arguments::from_arg_matches(&matches)?;
        let inputs = match matches.subcommand() {
            Some((name, matches)) if !WITHOUT_INPUT.contains(&name) => inputs_in_order(matches),
            _ => Vec::new(),
        };
        Ok(Invocation { action, settings, inputs })
    }
}

/// `--jobs` may stand alone before a file, so only a number after it is its value.
fn with_jobs_attached(words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut attached: Vec<OsString> = Vec::new();
    for word in words {
        match (attached.last_mut(), word.to_str().and_then(|text| text.parse::<u64>().ok())) {
            (Some(flag), Some(number)) if flag == "--jobs" => flag.push(format!("={number}")),
            _ => attached.push(word),
        }
    }
    attached
}

pub(super) fn grammar() -> clap::Command {
    Arguments::command().mut_subcommands(|command| {
        if WITHOUT_INPUT.contains(&command.get_name()) {
            return command;
        }
        let files = Arg::new("files")
            .value_name("FILE")
            .action(ArgAction::Append)
            .value_parser(value_parser!(OsString))
            .help("A file, `-` for standard input, or a term");
        let texts = Arg::new("texts")
            .short('e')
            .value_name("TEXT")
            .action(ArgAction::Append)
            .allow_hyphen_values(true)
            .help("Read this text; mixes with files, in order");
        command.arg(files).arg(texts)
    })
}

/// Files and `-e` texts are separate arguments to clap, so their order comes from their positions.
fn inputs_in_order(matches: &ArgMatches) -> Vec<Input> {
    let positions = |id| matches.indices_of(id).into_iter().flatten();
    let files =
        matches.get_many::<OsString>("files").into_iter().flatten().map(|word| Input::from_word(word));
    let texts = matches.get_many::<String>("texts").into_iter().flatten().cloned().map(Input::Text);
    let mut inputs: Vec<_> = positions("files").zip(files).chain(positions("texts").zip(texts)).collect();
    inputs.sort_by_key(|(position, _)| *position);
    inputs.into_iter().map(|(_, input)| input).collect()
}
