//! Loading, saving and listing definitions.

use super::{Session, plainly};
use crate::cli::commands::Command;
use crate::cli::failure::{Attempt, refusal};
use crate::cli::input::Input;
use crate::cli::repl::storage;
use crate::commands::{Exit, Settings, Subjects};
use crate::engine::count;
use crate::render::escape;
use crate::syntax::Reading;
use crate::syntax::ascii::Spelling;
use crate::syntax::files::Files;
use crate::term::Definition;

impl Session {
    pub(super) fn load(&mut self, input: &Input, settings: &Settings) -> Attempt {
        settings.engine.iter().for_each(|engine| engine.prepare(&mut self.library.reader));
        let (reading, name) = match input {
            Input::File(path)
                if path.extension().is_some_and(|end| end == "rules") && !self.can_read(input) =>
            {
                let path = path.display();
                return Err(refusal(&format!(
                    "a rule file is an engine, and has no definitions to load; use `:set with {path}`"
                )));
            }
            Input::File(path) => {
                (self.library.load(path, settings.read_options())?, path.display().to_string())
            }
            _ => (self.library.enter(input.load()?, settings.read_options(), None)?, "-e".into()),
        };
        let news = format!("loaded {name}: {}", count(reading.defined.len() as u64, "definition"));
        self.evaluate(reading, &news, settings)
    }

    fn can_read(&self, input: &Input) -> bool {
        input.load().is_ok_and(|source| self.library.reader.clone().read(&source, &mut Files).is_ok())
    }

    pub(super) fn evaluate(&mut self, reading: Reading, news: &str, settings: &Settings) -> Attempt {
        self.report_notes(&reading.notes)?;
        self.say(news)?;
        self.last_term = reading.statements.last().cloned().or(self.last_term.take());
        self.view(
            Command::Eval { jobs: None, depth: None, state: None },
            Subjects::Terms(&reading.statements),
            settings,
        )
    }

    pub(super) fn save(&mut self, operand: &str, force: bool, settings: &Settings) -> Attempt<()> {
        let path = match (&storage::paths_in(operand)[..], self.library.last_saved()) {
            ([path], _) | ([], Some(path)) => path.clone(),
            _ => return Err(refusal("name one file, as in `:save mine.lam`; quote a name with spaces")),
        };
        let budget = self.terminal.context(settings, &self.library.reader).budget();
        let notes = self.library.save(&path, force, &budget)?;
        self.report_notes(&notes)?;
        let defined = count(self.library.reader.definitions().count() as u64, "definition");
        Ok(self.say(&format!("saved {defined} to {}", path.display()))?)
    }

    pub(super) fn show_definitions(&mut self, operand: &str, settings: &Settings) -> Attempt {
        let reader = &self.library.reader;
        let find = |name| reader.definition(name).ok_or_else(|| refusal(&format!("`{name}` is not defined")));
        let definitions: Vec<Definition> = match operand {
            "" => reader.definitions().cloned().collect(),
            names => names.split_whitespace().map(find).collect::<Result<_, _>>()?,
        };
        let spelling = Spelling::distinguishing(reader.definitions().map(|definition| &**definition.name()));
        if definitions.is_empty() {
            self.say("nothing is defined yet; `:defs S K` shows names of the prelude, and Tab lists them")?;
        }
        self.in_context(&Settings { spelling, ..settings.clone() }, false, |cx| {
            let budget = cx.budget();
            for definition in definitions {
                let line =
                    format!("{} = {}", definition.name(), plainly(&definition.body(), false, &budget, cx));
                cx.lettered(|cx| writeln!(cx.out, "{}", escape::terminal(&line)))?;
            }
            Ok(Exit::Done)
        })
    }
}
