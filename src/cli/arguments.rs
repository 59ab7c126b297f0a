//! The command line's grammar.

use super::commands::{CheckFlags, Command};
use super::help;
use super::input::Input;
use super::repl::Flags;
use super::settings::SettingsFlags;
use crate::commands::Settings;
use crate::syntax::nearest;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, value_parser};
use std::ffi::OsString;
use std::path::PathBuf;

/// Evaluates λ-terms by every textbook strategy and machine, and shows its work.
///
/// With no command, starts the REPL, which loads any files and takes the flags of `eval`.
/// `betamill COMMAND --help` lists a command's flags, and `betamill help COMMAND` explains their values.
#[derive(clap::Parser)]
#[command(
    name = "betamill",
    version,
    override_usage = "betamill [COMMAND] [OPTIONS] [FILE | -e TEXT]...",
    max_term_width = 100,
    args_override_self = true
)]
struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    settings: SettingsFlags,
    /// Write the output to this file, in UTF-8
    #[arg(long, short, value_name = "FILE", global = true, help_heading = "Output")]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
pub(super) enum Action {
    #[command(flatten)]
    View(Command),
    /// Give verdicts on reductions, tables and derivations that someone wrote out
    Check(CheckFlags),
    /// Print the file that students fill in, from an assignment's solution
    Handout,
    /// Score submissions, or folders of them, against the solution, which is the first file
    Grade(super::grade::Grade),
    /// Find small closed terms to set as exercises
    Invent(super::invent::Invent),
    /// Open the workbench in a browser
    #[cfg(feature = "serve")]
    Serve(super::serve::Serve),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[cfg(feature = "lsp")]
    Lsp(super::lsp::Lsp),
    /// Perform an action, or run a binary lambda calculus program on standard input
    Run(super::run::Run),
    /// Count the closed terms of a size that have a normal form, and find the largest
    Census(super::census::Census),
    /// Print the script that completes betamill's arguments in a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for `betamill man | man -l -`
    Man,
}

pub(super) struct Invocation {
    /// The command. With none, the REPL starts.
    pub action: Option<Action>,
    /// The name after `--with`. It is resolved later, so `settings` has no engine yet.
    pub engine: Option<String>,
    pub settings: Settings,
    /// The settings as they were written, which the REPL merges with those of each entry.
    pub flags: Flags,
    pub inputs: Vec<Input>,
    pub output: Option<PathBuf>,
}

const WITHOUT_INPUT: &[&str] =
    &["engines", "verify", "serve", "lsp", "census", "invent", "completions", "man"];

impl Invocation {
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Invocation, clap::Error> {
        let matches = grammar().try_get_matches_from(with_jobs_attached(words))?;
        let Arguments { action, settings, output } = Arguments::from_arg_matches(&matches)?;
        let mut inputs = inputs_in_order(&matches);
        if let Some(message) = inputs.first().and_then(mistyped_command) {
            return Err(grammar().error(ErrorKind::InvalidSubcommand, message));
        }
        match matches.subcommand() {
            Some((name, matches)) if !WITHOUT_INPUT.contains(&name) => {
                inputs.extend(inputs_in_order(matches))
            }
            Some((name, _)) if !inputs.is_empty() => {
                return Err(grammar().error(ErrorKind::ArgumentConflict, format!("`{name}` takes no input")));
            }
            _ => {}
        }
        Ok(Invocation {
            action,
            engine: settings.engine.clone(),
            settings: settings.into(),
            flags: Flags::given_in(&matches),
            inputs,
            output: output.filter(|path| path.as_os_str() != "-"),
        })
    }
}

/// A plain word in the place of a command is a file for the REPL only if there is such a file.
fn mistyped_command(input: &Input) -> Option<String> {
    let Input::File(path) = input else { return None };
    let word = path.to_str().filter(|word| word.chars().all(char::is_alphanumeric) && !path.exists())?;
    let advice = match nearest(word, grammar().get_subcommands().map(clap::Command::get_name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => r#"`betamill` alone starts the REPL, and `betamill eval -e "TERM"` evaluates a term"#.into(),
    };
    Some(format!("there is no command or file `{word}`; {advice}"))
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

/// Every command accepts every global flag, and its help lists those that it uses.
pub(super) fn grammar() -> clap::Command {
    let top = Arguments::command();
    let shared: Vec<Arg> = top.get_arguments().cloned().collect();
    let top = top.mut_args(|flag| flag.hide(true)).mut_subcommands(|command| {
        let name = command.get_name().to_string();
        let command = if WITHOUT_INPUT.contains(&&*name) { command } else { with_inputs(command) };
        with_help(command).args(shared.iter().map(|flag| help::tailored(flag.clone(), &name)))
    });
    let about = top.get_long_about().cloned().unwrap_or_default();
    with_help(with_inputs(top)).about(about).subcommand_precedence_over_arg(true)
}

/// The grammar without what help hides, since the generators of completions would offer that too.
pub(super) fn visible_grammar() -> clap::Command {
    let copy = |command: &clap::Command| {
        let visible = command.get_arguments().filter(|argument| !argument.is_hide_set());
        clap::Command::new(command.get_name().to_string())
            .about(command.get_about().cloned().unwrap_or_default())
            .disable_help_flag(true)
            .args(visible.map(|argument| argument.clone().global(false)))
    };
    let whole = grammar();
    copy(&whole).version(env!("CARGO_PKG_VERSION")).subcommands(whole.get_subcommands().map(copy))
}

/// `--help` is as short as `-h`, so that it fits a screen.
fn with_help(command: clap::Command) -> clap::Command {
    let flag = Arg::new("help").short('h').long("help").action(ArgAction::HelpShort).help("Print help");
    help::with_examples(command).disable_help_flag(true).arg(flag)
}

fn with_inputs(command: clap::Command) -> clap::Command {
    let files = Arg::new("files")
        .value_name("FILE")
        .action(ArgAction::Append)
        .value_parser(value_parser!(OsString))
        .help("A file, `-` for standard input, or a term in quotes");
    let texts = Arg::new("texts")
        .short('e')
        .value_name("TEXT")
        .action(ArgAction::Append)
        .allow_hyphen_values(true)
        .help("Read this text; mixes with files, in order");
    command.arg(files).arg(texts)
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
