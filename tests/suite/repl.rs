//! The REPL, at a pseudo-terminal and on a pipe.

use crate::program::{betamill, betamill_fed, command};
use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(30);
const ROWS: u16 = 100;
const COLUMNS: u16 = 100;

/// The program at a terminal, in a folder that is also its home.
struct Console {
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Console {
    fn start(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Console {
        let size = PtySize { rows: ROWS, cols: COLUMNS, ..PtySize::default() };
        let pair = portable_pty::native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_betamill"));
        command.args(arguments);
        command.cwd(folder);
        ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"].iter().for_each(|name| command.env_remove(name));
        command.env("XDG_STATE_HOME", folder);
        command.env("TERM", "xterm");
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..length].to_vec()).ok();
            }
        });
        let (keys, screen) = (
            pair.master.take_writer().unwrap(),
            vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
        );
        let mut console = Console { child, keys, output, screen, _master: pair.master };
        console.sees(">");
        console
    }

    fn press(&mut self, keys: &str) -> &mut Console {
        self.keys.write_all(keys.as_bytes()).and_then(|()| self.keys.flush()).unwrap();
        self
    }

    /// Waits until the screen ends with this text.
    fn sees(&mut self, ending: &str) -> &mut Console {
        self.until(ending, |screen| screen.ends_with(ending))
    }

    fn until(&mut self, what: &str, is_there: impl Fn(&str) -> bool) -> &mut Console {
        let deadline = Instant::now() + PATIENCE;
        while !is_there(&self.text()) {
            let bytes = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let bytes = bytes.unwrap_or_else(|_| panic!("waited for {what:?} in:\n{}", self.text()));
            self.screen.process(&bytes);
            for _ in bytes.windows(4).filter(|four| *four == b"\x1b[6n") {
                let (row, column) = self.screen.screen().cursor_position();
                self.press(&format!("\x1b[{};{}R", row + 1, column + 1));
            }
        }
        self
    }

    fn text(&self) -> String {
        let lines: Vec<String> =
            self.screen.screen().rows(0, COLUMNS).map(|row| row.trim_end().into()).collect();
        lines.join("\n").trim_end().into()
    }

    fn has_colour(&self) -> bool {
        let mut cells = (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| (row, column)));
        cells.any(|(row, column)| {
            self.screen.screen().cell(row, column).unwrap().fgcolor() != vt100::Color::Default
        })
    }

    fn leave(&mut self) {
        self.press("\x04");
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.child.kill().ok();
    }
}

#[test]
fn entries_are_edited_completed_and_remembered() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::start(home.path(), &[], &[]);
    console.press("doubled = (\\n.\r").sees(" |").press("n + n)\r").sees("defined doubled\nλ>");
    console.press("doub\t").sees("λ> doubled").press(" 4\r").sees("\n8\nλ>");
    console
        .press(":tra\t")
        .sees(":trace")
        .press(" --with cb\t")
        .until("a menu", |screen| screen.contains("cbv"));
    console.press("\x03").sees("λ>").press("it + 1\r").sees("\n9\nλ>");
    console.press("(a\r").sees(" |").press("\r").sees("where the bracketed term ends\nλ>");
    console.press("\x1b[200~f\n  a\n:convert K\x1b[201~\r").sees("\nf a\nλx y. x\nλ>");
    assert!(console.has_colour());
    console.leave();

    let mut console = Console::start(home.path(), &[], &[("NO_COLOR", "1")]);
    console.press("it\x1b[A").sees("λ> it + 1").press("\x03").sees("λ>");
    console.press(":trace I a\r").sees("(1 β)\nλ>");
    assert!(!console.has_colour());
}

#[test]
fn an_interrupt_stops_the_evaluation_and_keeps_the_definitions() {
    let home = tempfile::tempdir().unwrap();
    let mut console =
        Console::start(home.path(), &["-e", "count n = if n < 0 then 0 else count (n + 1)"], &[]);
    console.press("count 0\r").sees("Ctrl-C stops").press("\x03");
    console.sees("λ> count 0\n<repl>:1:1: no result: the evaluation was interrupted\nλ>");
    console.press("count (-1)\r").sees("\n0\nλ>").leave();
}

#[test]
fn a_reduction_is_stepped_forwards_back_and_by_choice() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::start(home.path(), &[], &[]);
    let first = "  0  (λx. f x) ((λy. y) z)\n     ^^^^^^^^^^^^^^^^^^^^^ 1 beta (next)\n                \
                 --------- 2 beta\nstep normal>";
    console.press(":step (\\x. f x) ((\\y. y) z)\r").sees(first);
    console.press("\r").sees("  1  f ((λy. y) z)\n        ^^^^^^^^^ 1 beta (next)\nstep normal>");
    console.press(":back\r").sees(first);
    console.press("2\r").sees("  1  (λx. f x) z\n     ^^^^^^^^^^^ 1 beta (next)\nstep normal>");
    console.press("\r").sees("  2  f z\nnormal form after 2 steps\nstep normal>");
    console.press(":done\r").sees("λ>").press("g it\r").sees("\ng (f z)\nλ>").leave();
}

#[test]
fn reloading_reads_the_files_afresh_and_keeps_what_was_typed() {
    let home = tempfile::tempdir().unwrap();
    let write = |text| std::fs::write(home.path().join("my defs.lam"), text).unwrap();
    write("a = (");
    let mut console = Console::start(home.path(), &["my defs.lam"], &[]);
    write("a = 1; gone = 2");
    console.press(":reload\r").sees("2 definitions\nλ>").press("b = a + 10\r").sees("defined b\nλ>");
    write("a = 5");
    console.press(":r\r").sees("2 definitions\nλ>").press("[b, gone]\r").sees("\n[15, gone]\nλ>");
    write("a = )");
    console.press(":r\r").until("an error", |screen| screen.contains("a = )") && screen.ends_with("λ>"));
    console.press("b\r").sees("\n15\nλ>").leave();
}

#[test]
fn neither_a_dumb_terminal_nor_a_lost_history_is_fatal() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("betamill"), "no folder").unwrap();
    for name in ["xterm", "dumb"] {
        let mut console = Console::start(home.path(), &[], &[("TERM", name)]);
        assert_eq!(console.text().contains("cannot keep the history"), name == "xterm");
        console.press("1 + 2\r").sees("\n3\nλ>").leave();
    }
}

fn script(arguments: &[&str], text: &str) -> (i32, String) {
    let ran = betamill_fed(arguments, text);
    (ran.code, ran.out)
}

#[test]
fn a_script_goes_on_after_a_mistake_and_reports_its_line() {
    let ran = betamill_fed(&[], "f x =\n  x\n    + 1\nf 1\nf )\n:convert (f\n it)\n:quit\nf 9\n");
    assert_eq!((ran.code, &*ran.out), (2, "2\n(λx. x + 1) 2\n"));
    assert!(ran.err.contains("<stdin>:5:3"), "{}", ran.err);
}

#[test]
fn a_rule_file_is_verified_and_not_loaded() {
    let rules = "rules/library/cbv-big-step.rules";
    let ran = betamill_fed(&[], format!(":load {rules}\n:reload\n:verify {rules} --terms 50\n"));
    assert!(ran.out.contains("agrees with cbv"), "{}", ran.out);
    assert!(ran.err.lines().count() == 1 && ran.err.contains(&format!(":set with {rules}")), "{}", ran.err);
}

#[test]
fn a_script_is_answered_before_it_ends() {
    let mut child = command(&[]).spawn().unwrap();
    let (mut stdin, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(stdin, "6 * 7").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    drop(stdin);
    assert_eq!((&*answer, child.wait().unwrap().code()), ("42\n", Some(0)));
}

#[test]
fn each_view_prints_what_the_command_line_does() {
    let views: [&[&str]; 8] = [
        &["eval", "--print", "debruijn"],
        &["trace", "--with", "cek"],
        &["trace", "--context", "--format", "latex"],
        &["derive"],
        &["compile", "--with", "krivine"],
        &["graph", "--format", "dot"],
        &["inspect"],
        &["convert", "--print", "sexpr"],
    ];
    for view in views {
        let expected = betamill(&[view, &["-e", "S K K"]].concat()).out;
        assert!(!expected.is_empty());
        assert_eq!(script(&[], &format!(":{} S K K", view.join(" "))), (0, expected), "{view:?}");
    }
}

#[test]
fn settings_come_from_the_start_the_session_and_the_entry() {
    let text =
        "K a (I b)\n\\x. I x\n:eval --with normal\n:equal 1; \\f x. f x\n:unset with\n:set print size\n2";
    let expected = "a\nλx. (λx. x) x\nλx. x  -- I\nequal\n7\n";
    assert_eq!(script(&["--with", "cbv", "--numerals", "church"], text), (0, expected.into()));
    assert_eq!(script(&[], ":set eta on\n\\x. f x\n:set eta off\n\\x. f x"), (0, "f\nλx. f x\n".into()));
}

#[test]
fn the_last_result_yields_to_the_users_names() {
    assert_eq!(script(&[], "1\na = it\n2\n[a, it]\nit = 7\n3\nit").1, "1\n2\n[1, 2]\n3\n7\n");
    assert_eq!(script(&[], "1 + 1\na = it\n:defs").1, "2\na = 2\n");
    assert_eq!(script(&[], "K = a\nK\n:forget K\nK p q").1, "a\np\n");
}

#[test]
fn a_machine_is_stepped_too() {
    let (code, out) = script(&[], ":step --with cek 1 + 2\n:step\n:back\n:continue\nit * 2");
    let numbers: String =
        out.lines().filter(|line| line.contains('│')).filter_map(|line| line.split(' ').next()).collect();
    assert_eq!((code, &*numbers), (0, "0103"), "{out}");
    assert!(out.ends_with("result after 3 steps: 3\n6\n"), "{out}");
}

#[test]
fn saving_loses_nothing() {
    let home = tempfile::tempdir().unwrap();
    let [saved, notes] = ["saved.lam", "notes.lam"].map(|name| home.path().join(name).display().to_string());
    std::fs::write(&notes, "-- mine").unwrap();
    let text = format!("(define (twice f) (mult 2 f))\n:save \"{saved}\"\n:save {notes}");
    assert_eq!(script(&["--syntax", "sexpr", "--numerals", "church"], &text).0, 2);
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "-- mine");
    assert_eq!(betamill(&["eval", &saved, "-e", "toInt (twice c3)"]).out, "6\n");
    assert_eq!(script(&[], &format!("a = b\n:save \"{saved}\"")).0, 2, "it was not loaded");
    assert_eq!(script(&[&saved], &format!("a = b\n:save {saved}\n:reload\na")), (0, "b\n".into()));
    assert_eq!(std::fs::read_dir(home.path()).unwrap().count(), 2);
}

#[test]
fn a_mistyped_command_is_not_taken_for_a_file() {
    let ran = betamill(&["trcae", "-e", "x"]);
    assert!(ran.code == 2 && ran.err.contains("did you mean `trace`"), "{ran:?}");
}

#[test]
fn a_view_is_written_to_a_file_unless_it_fails() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::start(home.path(), &[], &[]);
    console.press(":convert K --output k.txt\r").sees("wrote k.txt\nλ>");
    console
        .press(":eval Ω --output k.txt\r")
        .until("no result", |screen| screen.contains("repeats") && screen.ends_with("λ>"));
    assert_eq!(std::fs::read_to_string(home.path().join("k.txt")).unwrap(), "λx y. x\n");
}

#[test]
fn a_program_reads_from_the_keyboard() {
    let home = tempfile::tempdir().unwrap();
    let mut console = Console::start(home.path(), &[], &[]);
    console
        .press(":run bindIO getChar (\\c. thenIO (putChar (c + 1)) (putChar 10))\ra\r")
        .sees("b\nλ>")
        .leave();
}

/// In the manual's sessions, an entry follows a prompt.
#[test]
fn the_manuals_sessions_are_true() {
    let page = include_str!("../../docs/repl.md").replace("\r\n", "\n");
    let sessions: Vec<&str> =
        page.split("```repl\n").skip(1).map(|rest| rest.split("\n```").next().unwrap()).collect();
    assert!(!sessions.is_empty());
    for session in sessions {
        let home = tempfile::tempdir().unwrap();
        let mut console = Console::start(home.path(), &[], &[]);
        let mut shown = String::new();
        for line in session.lines() {
            if let Some((prompt, entry)) = line.split_once('>').filter(|(prompt, _)| !prompt.starts_with(' '))
            {
                console.sees(&format!("{shown}{prompt}>")).press(&format!("{}\r", entry.trim()));
            }
            shown += &format!("{line}\n");
        }
        console.until(session, |screen| screen.contains(session));
    }
}
