//! Entries from someone at a terminal.

use super::assist::{Assistant, Context};
use super::session::Session;
use super::{entries, storage};
use crate::syntax::{LAST_RESULT, Source};
use reedline::{
    ColumnarMenu, EditCommand, Emacs, FileBackedHistory, KeyCode, KeyModifiers, MenuBuilder, Prompt,
    PromptEditMode, PromptHistorySearch, PromptHistorySearchStatus, Reedline, ReedlineEvent, ReedlineMenu,
    Signal,
};
use std::borrow::Cow;
use std::io::{self, IsTerminal, Read};
use unicode_width::UnicodeWidthStr;

const NAME: &str = "<repl>";
const MENU: &str = "completions";
const ENTRIES_REMEMBERED: usize = 5000;

pub(super) fn converse(session: &mut Session) -> io::Result<()> {
    let assistant = Assistant::default();
    let mut editor = can_edit().then(|| line_editor(&assistant, session)).transpose()?;
    let mut keeps_history = true;
    while !session.has_quit {
        let names = session.library.reader.names().chain([LAST_RESULT]).map(String::from).collect();
        assistant.update(Context { names, dialect: session.dialect() });
        let prompt = format!("{}> ", session.terminal.voice().spell(&session.prompt()));
        let signal = match editor.as_mut().map(|editor| editor.read_line(&Label(&prompt))) {
            Some(Ok(signal)) => signal,
            // The terminal does not answer as the editor needs, so its own line editing must do.
            Some(Err(_)) | None => {
                editor = None;
                read_plainly(&prompt, session)?
            }
        };
        if let Some(Err(error)) = editor.as_mut().filter(|_| keeps_history).map(Reedline::sync_history) {
            keeps_history = false;
            session.say(&format!("note: the history is no longer saved: {error}"))?;
        }
        match signal {
            Signal::Success(text) => enter_all(&Source::new(NAME, text).text, session)?,
            Signal::CtrlC(text) if text.is_empty() && !session.stop_stepping() => {
                session.say("To leave, type :quit or Ctrl-D.")?
            }
            Signal::CtrlD => session.has_quit = !session.stop_stepping(),
            _ => {}
        }
    }
    Ok(())
}

/// What is pasted may hold several commands. The text between them is read as a file is.
fn enter_all(mut text: &str, session: &mut Session) -> io::Result<()> {
    let mut line = 1;
    loop {
        let (entry, rest) = text.split_at(entries::first_length(text, session.dialect()));
        session.enter(entry, NAME, line)?;
        if rest.trim().is_empty() || session.has_quit || session.was_interrupted() {
            return Ok(());
        }
        (text, line) = (rest, line + entry.matches('\n').count());
    }
}

fn can_edit() -> bool {
    io::stdout().is_terminal()
        && io::stderr().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn line_editor(assistant: &Assistant, session: &mut Session) -> io::Result<Reedline> {
    let mut keys = reedline::default_emacs_keybindings();
    let complete = [ReedlineEvent::Menu(MENU.into()), ReedlineEvent::MenuNext];
    keys.add_binding(KeyModifiers::NONE, KeyCode::Tab, ReedlineEvent::UntilFound(complete.into()));
    keys.add_binding(KeyModifiers::SHIFT, KeyCode::BackTab, ReedlineEvent::MenuPrevious);
    keys.add_binding(
        KeyModifiers::ALT,
        KeyCode::Enter,
        ReedlineEvent::Edit(vec![EditCommand::InsertNewline]),
    );
    // What is typed during an evaluation arrives with its line ends translated.
    keys.add_binding(KeyModifiers::CONTROL, KeyCode::Char('j'), ReedlineEvent::Enter);
    let menu = ColumnarMenu::default().with_name(MENU).with_marker("");
    let editor = Reedline::create()
        .with_edit_mode(Box::new(Emacs::new(keys)))
        .with_menu(ReedlineMenu::EngineCompleter(Box::new(menu)))
        .with_completer(Box::new(assistant.clone()))
        .with_highlighter(Box::new(assistant.clone()))
        .with_validator(Box::new(assistant.clone()))
        .with_quick_completions(true)
        .with_partial_completions(true)
        .with_ansi_colors(session.terminal.voice().colour)
        .use_bracketed_paste(true);
    let Some(path) = storage::history_file() else { return Ok(editor) };
    match FileBackedHistory::with_file(ENTRIES_REMEMBERED, path.clone()) {
        Ok(history) => Ok(editor.with_history(Box::new(history))),
        Err(error) => session
            .say(&format!("note: cannot keep the history in {}: {error}", path.display()))
            .map(|()| editor),
    }
}

fn read_plainly(prompt: &str, session: &Session) -> io::Result<Signal> {
    let (mut text, mut prompt) = (String::new(), prompt.to_string());
    loop {
        io::Write::write_all(&mut io::stderr(), prompt.as_bytes())?;
        let mut line = Vec::new();
        if io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut line)? == 0 && text.is_empty() {
            return Ok(Signal::CtrlD);
        }
        text += &String::from_utf8_lossy(&line);
        if line.trim_ascii().is_empty() || !entries::is_unfinished(&text, session.dialect()) {
            return Ok(Signal::Success(text));
        }
        prompt = continuation(&prompt);
    }
}

fn continuation(prompt: &str) -> String {
    format!("{:>1$}", "| ", prompt.width())
}

struct Label<'a>(&'a str);

impl Prompt for Label<'_> {
    fn render_prompt_left(&self) -> Cow<'_, str> {
        self.0.into()
    }

    fn render_prompt_right(&self) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_indicator(&self, _: PromptEditMode) -> Cow<'_, str> {
        "".into()
    }

    fn render_prompt_multiline_indicator(&self) -> Cow<'_, str> {
        continuation(self.0).into()
    }

    fn render_prompt_history_search_indicator(&self, search: PromptHistorySearch) -> Cow<'_, str> {
        let verdict =
            if matches!(search.status, PromptHistorySearchStatus::Failing) { "not found" } else { "search" };
        format!("({verdict}: {}) ", search.term).into()
    }
}

/// The input of a program that `:run` runs: lines from the terminal, or nothing in a script.
pub(super) fn keyboard(is_interactive: bool) -> Box<dyn Read> {
    match is_interactive {
        true if can_edit() => Box::new(Keyboard { line: io::Cursor::default() }),
        true => Box::new(io::stdin()),
        false => Box::new(io::empty()),
    }
}

/// Reads through the editor, since a plain read of the terminal would not end at Ctrl-C.
struct Keyboard {
    line: io::Cursor<String>,
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            match Reedline::create().with_ansi_colors(false).read_line(&Label(""))? {
                Signal::Success(line) => self.line = io::Cursor::new(line + "\n"),
                Signal::CtrlC(_) => return Err(io::Error::other("it was interrupted")),
                _ => {}
            }
        }
        self.line.read(buffer)
    }
}
