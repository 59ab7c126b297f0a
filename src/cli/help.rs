//! What `--help`, the manual page and the completions say of each command: its flags, its examples, the exit codes.

use super::commands::Command;
use super::settings::offering;
use crate::render::Format;
use clap::Arg;

pub(super) const EXIT_CODES: [&str; 5] = [
    "A result, or yes",
    "No: not equal, a difference from `verify`, or a verdict of `check` other than ok",
    "Bad input or usage",
    "No result: the term repeats for ever, or a limit was reached",
    "Stuck, as `1 + True` is",
];

/// Whether a command has a use for one of the flags that all commands accept.
pub(super) fn uses(command: &str, flag: &str) -> bool {
    let is_used_by = |commands: &str| commands.split(' ').any(|one| one == command);
    let is_used_except_by = |commands: &str| !is_used_by(commands) && !is_used_by("completions man serve");
    match flag {
        "with" => is_used_by("eval trace derive compile compare graph engines verify invent lsp"),
        "eta" => is_used_by("eval trace compare equal graph inspect lsp"),
        "tier" => is_used_by("eval compare equal check lsp run"),
        "syntax" | "numerals" | "strict" => is_used_except_by("engines verify invent census"),
        "no-prelude" => is_used_except_by("engines verify invent census check handout grade"),
        "print" => is_used_except_by("compile equal engines check handout grade run"),
        "format" => !formats(command).is_empty(),
        "document" => formats(command).contains(&Format::Latex),
        "stats" => is_used_except_by("compile engines check handout grade invent lsp"),
        "ascii" => !is_used_by("serve lsp run"),
        "max-steps" => is_used_by("eval trace derive compare graph verify check handout grade lsp"),
        "timeout" | "max-memory" => is_used_except_by("engines census"),
        _ => !is_used_by("serve lsp"),
    }
}

/// The formats that a command offers a choice of.
pub(super) fn formats(command: &str) -> &'static [Format] {
    match command {
        "check" | "invent" => super::check::FORMATS,
        "grade" => &super::grade::FORMATS,
        _ => Command::formats(command),
    }
}

/// A flag that all commands accept, as this command's help shows it. What it has no use for is hidden.
pub(super) fn tailored(flag: Arg, command: &str) -> Arg {
    let is_used = uses(command, flag.get_long().unwrap_or_default());
    match flag.get_long() {
        Some("format") => flag.value_parser(offering(formats(command))),
        _ => flag,
    }
    .hide(!is_used)
}

/// The examples in a command's help. They use double quotes, the only ones that every shell has.
pub(super) fn examples(command: &str) -> &'static [&'static str] {
    match command {
        "betamill" => &[
            "betamill",
            r#"betamill eval "(\x y. x) a b""#,
            r#"betamill trace --with cbv "S K K z""#,
            "betamill help trace",
        ],
        "eval" => &[
            r#"betamill eval --numerals church "plus 2 3""#,
            r#"betamill eval --with my.rules "K a b""#,
            r#"betamill eval defs.lam -e "main 10" --stats"#,
        ],
        "trace" => &[r#"betamill trace "(\x. x x) (I y)""#, r#"betamill trace --with cek "(\x. x + 1) 2""#],
        "derive" => {
            &[r#"betamill derive --with cbv "K a b""#, r#"betamill derive "K a b" --format latex --document"#]
        }
        "compile" => &[r#"betamill compile "(\x. x + 1) 2""#, r#"betamill compile --with krivine "S K K""#],
        "compare" => {
            &[r#"betamill compare "K a Omega""#, r#"betamill compare --engines cbn,cbv,need "c2 c2 I I""#]
        }
        "equal" => &[r#"betamill equal -e "S K K" -e "I""#, r#"betamill equal --by alpha "\x. x" "\y. y""#],
        "graph" => &[
            r#"betamill graph "omega (I a)""#,
            r#"betamill graph "omega (I a)" --path normal,cbv --format svg"#,
        ],
        "draw" => &[r#"betamill draw "S K" -o tree.svg"#, "betamill draw --as tromp -e Y -o tromp.svg"],
        "inspect" => &[r#"betamill inspect "\x. (\y. y) x z""#],
        "convert" => &[r#"betamill convert --print debruijn "S K""#, "betamill convert --syntax blc -e 0010"],
        "engines" => {
            &["betamill engines", "betamill engines cek", "betamill engines cek --format rules -o my.rules"]
        }
        "verify" => &["betamill verify my.rules", "betamill verify cbv --against cbn"],
        "check" => &["betamill check homework.lc", "betamill check *.lc"],
        "handout" => &["betamill handout solution.lc -o homework.lc"],
        "grade" => {
            &["betamill grade solution.lc ada.lc", "betamill grade solution.lc class/ --format csv --jobs"]
        }
        "invent" => {
            &["betamill invent --with cbv --differs-from cbn --count 5", "betamill invent --renames --seed 7"]
        }
        "serve" => &["betamill serve --port 8080 --no-open"],
        "lsp" => &["betamill lsp"],
        "run" => &[r#"betamill run -e "putChar 'a'""#, "betamill run program.blc < input.txt"],
        "census" => &["betamill census 28", "betamill census 32..36 --jobs --unknown"],
        "completions" => &["betamill completions fish > ~/.config/fish/completions/betamill.fish"],
        _ => &[],
    }
}

pub(super) fn with_examples(command: clap::Command) -> clap::Command {
    let heading = *command.get_styles().get_header();
    let section =
        |title: &str, lines: Vec<String>| format!("{heading}{title}:{heading:#}\n  {}", lines.join("\n  "));
    let examples = examples(command.get_name());
    if examples.is_empty() {
        return command;
    }
    let mut text = section("Examples", examples.iter().map(ToString::to_string).collect());
    if command.has_subcommands() {
        let codes = EXIT_CODES.iter().enumerate().map(|(code, meaning)| format!("{code}  {meaning}"));
        text += &format!("\n\n{}", section("Exit codes", codes.collect()));
    }
    command.after_help(text)
}
