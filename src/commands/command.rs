//! What the commands that take terms have in common.

use super::{CommandContext, Exit, NoteSink, Settings, lacks_format, usage};
use crate::limits::Limits;
use crate::render::{Format, Style};
use crate::rules::{GivenState, Input};
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Place, Reader, Statement};
use crate::term::Term;
use std::io;
use std::sync::Arc;

/// What a command works on: a term of a source, or a given state.
pub(crate) trait Subject {
    fn input(&self) -> Input;

    fn place(&self) -> &Place;

    /// The term as it was written, if the reader carried out substitutions in it.
    fn written(&self) -> Option<&Term> {
        None
    }
}

impl Subject for Statement {
    fn input(&self) -> Input {
        Input::from(&self.term)
    }

    fn place(&self) -> &Place {
        &self.place
    }

    fn written(&self) -> Option<&Term> {
        self.written.as_ref()
    }
}

impl Subject for Arc<GivenState> {
    fn input(&self) -> Input {
        Input::State(self.clone())
    }

    fn place(&self) -> &Place {
        &self.place
    }
}

/// All that one command is given.
#[derive(Clone, Copy)]
pub(crate) enum Subjects<'a> {
    Terms(&'a [Statement]),
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program takes a state"))]
    State(&'a Arc<GivenState>),
}

impl<'a> Subjects<'a> {
    /// The terms, of which a state has none.
    pub fn statements(self) -> &'a [Statement] {
        if let Subjects::Terms(statements) = self { statements } else { &[] }
    }
}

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

    /// Writes what it has to say on a given state.
    fn run_from(&self, _: &Arc<GivenState>, cx: &mut CommandContext) -> io::Result<Exit> {
        cx.refuse(usage("this command takes terms, and no state"))
    }

    /// Refuses a format that does not suit, and otherwise writes the whole output.
    fn perform(&self, subjects: Subjects, cx: &mut CommandContext) -> io::Result<Exit> {
        let style = cx.style();
        if !Self::FORMATS.contains(&style.format) {
            return cx.refuse(lacks_format(style.format, Self::FORMATS));
        }
        let terms = subjects.statements().len();
        if terms > 1 && Self::draws(style.format) {
            return cx.refuse(usage(format!("a picture shows one term, but the input has {terms}")));
        }
        cx.lettered(|cx| {
            cx.out.write_all(style.opening().as_bytes())?;
            let exit = match subjects {
                Subjects::Terms(statements) => self.run(statements, cx)?,
                Subjects::State(state) => self.run_from(state, cx)?,
            };
            cx.out.write_all(style.closing().as_bytes())?;
            cx.out.flush()?;
            Ok(exit)
        })
    }
}
