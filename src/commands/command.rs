//! What the commands that take terms have in common.

use super::{CommandContext, Exit, NoteSink, Settings, lacks_format, usage};
use crate::limits::Limits;
use crate::render::{Format, Style};
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Reader, Statement};
use std::io;

impl<'a> CommandContext<'a> {
    /// A context for output that does not go to a terminal.
    pub fn plain(
        settings: &'a Settings,
        reader: &'a Reader,
        base_limits: Limits,
        wording: Wording,
        (out, notes): (&'a mut dyn io::Write, &'a mut dyn NoteSink),
    ) -> Self {
        let Style { colour, width, fragment, .. } = settings.style();
        Self { settings, reader, base_limits, colour, width, fragment, wording, out, notes, keep: None }
    }
}

/// One way of looking at terms. Its fields are the options that only it has; `cli/commands.rs` gives them flags.
pub(crate) trait View {
    const FORMATS: &[Format];

    /// Whether its output in this format is a picture, which has room for one term.
    fn draws(format: Format) -> bool {
        format == Format::Svg
    }

    /// Writes what it has to say on each term, in one of its formats.
    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit>;

    /// Refuses a format that does not suit, and otherwise writes the whole output.
    fn perform(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let style = cx.style();
        if !Self::FORMATS.contains(&style.format) {
            return cx.refuse(lacks_format(style.format, Self::FORMATS));
        }
        if Self::draws(style.format) && statements.len() > 1 {
            return cx
                .refuse(usage(format!("a picture shows one term, but the input has {}", statements.len())));
        }
        cx.lettered(|cx| {
            cx.out.write_all(style.opening().as_bytes())?;
            let exit = self.run(statements, cx)?;
            cx.out.write_all(style.closing().as_bytes())?;
            cx.out.flush()?;
            Ok(exit)
        })
    }
}
