//! Runs the built program.

use std::io::Write;
use std::process::{Command, Output, Stdio};

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// Standard output, as JSON lines.
    pub fn rows(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Ran {
            code: output.status.code().expect("killed by a signal"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

pub fn command(arguments: &[&str]) -> Command {
    // `.ci/ports` names an emulator, where the system cannot start the program by itself.
    let mut line =
        std::env::var_os("BETAMILL_EMULATOR").into_iter().chain([env!("CARGO_BIN_EXE_betamill").into()]);
    let mut command = Command::new(line.next().unwrap());
    command.args(line);
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn betamill(arguments: &[&str]) -> Ran {
    betamill_fed(arguments, b"")
}

pub fn betamill_fed(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let mut child = command(arguments).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    // The program may rightly exit before it has read everything.
    std::thread::spawn(move || stdin.write_all(&input).ok());
    child.wait_with_output().unwrap().into()
}
