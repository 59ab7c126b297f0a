//! The manual page: one page for the program, with a section for each command.

use super::{arguments, help};
use crate::choice::Choice;
use clap::Arg;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use std::io::{self, Write};

pub(super) fn write(out: &mut dyn Write) -> io::Result<()> {
    let grammar = arguments::grammar().disable_help_subcommand(true);
    let page = Man::new(grammar.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    writeln!(out, ".SH SYNOPSIS\n.B betamill\n[COMMAND] [OPTIONS] [FILE | \\-e TEXT]...")?;
    page.render_description_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in grammar.get_subcommands() {
        let (mut about, mut options) = (Vec::new(), Vec::new());
        let is_own = |flag: &Arg| !flag.is_global_set() && flag.get_id() != "help";
        let own = command.clone().mut_args(|flag| if is_own(&flag) { flag } else { flag.hide(true) });
        let section = Man::new(own);
        section.render_description_section(&mut about)?;
        section.render_options_section(&mut options)?;
        writeln!(out, ".SS {}", command.get_name())?;
        for part in [about, options] {
            let text = String::from_utf8_lossy(&part);
            text.lines()
                .filter(|line| !line.starts_with(".SH"))
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
        write_shared_flags(command, out)?;
        write_examples(command.get_name(), out)?;
    }
    Man::new(grammar.clone().mut_args(|flag| flag.hide(false))).render_options_section(out)?;
    writeln!(out, ".SH EXAMPLES")?;
    write_examples(grammar.get_name(), out)?;
    writeln!(out, ".SH EXIT STATUS")?;
    for (code, meaning) in help::EXIT_CODES.iter().enumerate() {
        writeln!(out, ".TP\n{code}\n{meaning}")?;
    }
    Ok(())
}

/// Only their names, since the page explains each once, after the commands.
fn write_shared_flags(command: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let formats: Vec<&str> = help::formats(command.get_name()).iter().map(|format| format.name()).collect();
    let shared = command.get_arguments().filter(|flag| flag.is_global_set() && !flag.is_hide_set());
    let flags = shared.filter_map(Arg::get_long).map(|flag| match flag {
        "format" => format!("--format {}", formats.join("|")),
        _ => format!("--{flag}"),
    });
    match flags.collect::<Vec<_>>().join(", ") {
        flags if flags.is_empty() => Ok(()),
        flags => Roff::new().control("PP", []).text([roman(format!("It takes {flags}."))]).to_writer(out),
    }
}

fn write_examples(command: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut examples = Roff::new();
    examples.control("PP", []).control("nf", []);
    for example in help::examples(command) {
        examples.text([roman(format!("$ {example}"))]);
    }
    examples.control("fi", []).to_writer(out)
}
