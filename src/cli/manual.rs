//! The manual page: one page for the program, with a section for each command.

use super::arguments;
use clap_mangen::Man;
use std::io::{self, Write};

pub(super) fn write(out: &mut dyn Write) -> io::Result<()> {
    let grammar = arguments::grammar().disable_help_subcommand(true);
    let page = Man::new(grammar.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in grammar.get_subcommands() {
        let (mut about, mut options) = (Vec::new(), Vec::new());
        let section = Man::new(command.clone().disable_help_flag(true));
        section.render_description_section(&mut about)?;
        section.render_options_section(&mut options)?;
        writeln!(out, ".SS {}", command.get_name())?;
        for part in [about, options] {
            let text = String::from_utf8_lossy(&part);
            text.lines()
                .filter(|line| !line.starts_with(".SH"))
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
    }
    page.render_options_section(out)?;
    page.render_extra_section(out)
}
