//! Runs programs that read and write: actions, binary lambda calculus, Lazy K and Universal Lambda.
//!
//! Output is flushed before any wait for input. Nothing keeps the finished part of a program alive, so a loop such as
//! `cat` runs in constant memory.

mod numerals;

use super::Tuning;
use super::compile::{Calls, compile};
use super::machine::{Halt, Head, Machine};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Level, Node, Term};
use std::cell::{Cell, RefCell};
use std::io::{self, BufReader, Read, Write};

/// How a program meets its input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// It is built from `returnIO`, `bindIO`, `thenIO`, `putChar` and `getChar`.
    Action,
    /// It maps a list of bytes to a list of bytes, each a list of eight bits with the highest first.
    Bytes,
    /// It maps a list of bits to a list of bits. Each is the lowest bit of a byte, and is written `0` or `1`.
    Bits,
    /// As in Lazy K: it maps an endless list of Church numerals to another, in which 256 stands for the end.
    LazyK,
    /// As in Universal Lambda: it maps a list of bytes to a list of bytes, each a Church numeral.
    UniversalLambda,
}

pub(crate) struct Streams<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
}

/// Why a program did not run to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// Its evaluation reached a limit, looped or stuck.
    #[error(transparent)]
    Stop(#[from] Stop),
    /// It gave something that its [`Protocol`] does not allow.
    #[error("expected {expected}, but the program gave `{found}`")]
    #[non_exhaustive]
    Malformed {
        /// What the protocol asks for, such as `a bit`.
        expected: &'static str,
        /// The top of what it gave, with `…` for the rest.
        found: Term,
    },
    /// An action read a character, and the input had none.
    #[error("the input is not UTF-8 text")]
    NotText,
    /// A program of Lazy K reported a failure, by ending its output with 256 plus this number.
    #[error("it ended with the status {0}")]
    Status(u8),
    /// The input could not be read, or the output written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<Limit> for RunError {
    fn from(limit: Limit) -> Self {
        RunError::Stop(limit.into())
    }
}

/// The positions of the values that lie at the bottom of the stack throughout.
const PAIR: usize = 0;
const ZERO: usize = 1;
/// Also the empty list.
const ONE: usize = 2;
/// Free names to apply a list or a bit to, to see which it picks.
const FIRST: usize = 3;
const SECOND: usize = 4;
const NIL: usize = 5;
const SUCCESSOR: usize = 6;
/// Where bytes are numerals, those from 0 to 256 follow.
const NUMERALS: usize = 7;
const MARKS: [&str; 2] = ["‹first›", "‹second›"];

pub(super) fn run(
    term: &Term,
    protocol: Protocol,
    streams: Streams,
    tuning: Tuning,
    budget: &Budget,
) -> Result<(), RunError> {
    let (var, app, lam) = (Term::var, Term::app, Term::lam);
    let pair = lam("h", lam("t", lam("z", app(app(var(1), var(3)), var(2)))));
    let [zero, one] = [2, 1].map(|index| lam("x", lam("y", var(index))));
    let [first, second] = MARKS.map(Term::free);
    // An action gets integers from outside, so its code must expect primitives even if it has none.
    let nil = if protocol == Protocol::Action { Term::new(Node::Nil) } else { one.clone() };
    let successor = lam("n", lam("f", lam("x", app(var(2), app(app(var(3), var(2)), var(1))))));
    let terms = [&pair, &zero, &one, &first, &second, &nil, &successor, term];
    let program = compile(&terms, Calls::Lazy, tuning.widest, budget)?;

    let output = RefCell::new(streams.output);
    // A program that writes and then computes for long should be seen to have written, and should end if
    // nobody reads any more.
    let failed_flush = Cell::new(None);
    let flush = || {
        failed_flush.set(Some(output.borrow_mut().flush().err()?));
        Some(Limit::Cancelled.into())
    };
    let mut machine = Machine::new(&program, tuning, budget)?;
    machine.watch = Some(&flush);
    let mut runner = Runner {
        machine,
        protocol,
        input: BufReader::new(streams.input),
        has_input_ended: false,
        output: &output,
    };
    let ran = if protocol == Protocol::Action { runner.perform() } else { runner.transform() };
    failed_flush.take().map_or(Ok(()), Err)?;
    output.borrow_mut().flush()?;
    ran
}

struct Runner<'a, 'b> {
    machine: Machine<'a>,
    protocol: Protocol,
    input: BufReader<&'a mut dyn Read>,
    has_input_ended: bool,
    output: &'a RefCell<&'b mut dyn Write>,
}

/// What to do with the result of the current action.
enum Then {
    /// The value under it is a function that gives the next action.
    Apply,
    /// The value under it is the next action.
    Discard,
}

impl<'a> Runner<'a, '_> {
    fn perform(&mut self) -> Result<(), RunError> {
        let mut waiting = Vec::new();
        loop {
            self.machine.outside = waiting.len();
            self.machine.force()?;
            match self.spine(2)? {
                Some(("bindIO", 2)) => waiting.push(Then::Apply),
                Some(("thenIO", 2)) => waiting.push(Then::Discard),
                effect => {
                    self.perform_effect(effect)?;
                    match waiting.pop() {
                        None => return Ok(()),
                        Some(Then::Discard) => self.machine.discard(),
                        Some(Then::Apply) => {
                            self.machine.shuffle([1, 0]);
                            self.call(1)?;
                        }
                    }
                }
            }
        }
    }

    /// Leaves the effect's result on the stack.
    fn perform_effect(&mut self, effect: Option<(&str, usize)>) -> Result<(), RunError> {
        match effect {
            Some(("returnIO", 1)) => {}
            Some(("getChar", 0)) => {
                let code = self.read_char()?.map_or(-1, |c| c as i32);
                self.machine.push_small(code)?;
            }
            Some(("putChar", 1)) => {
                self.machine.force()?;
                let code = self.machine.integer().and_then(|code| u32::try_from(code.to_i64()?).ok());
                let c = code
                    .and_then(char::from_u32)
                    .ok_or_else(|| self.malformed("a code point for putChar"))?;
                self.write(c.encode_utf8(&mut [0; 4]).as_bytes())?;
                self.machine.discard();
                self.machine.copy(NIL)?;
            }
            _ => return Err(self.malformed_spine("an action", effect)),
        }
        Ok(())
    }

    fn transform(&mut self) -> Result<(), RunError> {
        if matches!(self.protocol, Protocol::LazyK | Protocol::UniversalLambda) {
            self.make_numerals()?;
        }
        self.machine.push_input()?;
        self.machine.shuffle([1, 0]);
        self.call(1)?;
        while let Some(byte) = self.next_output()? {
            self.write(&[byte])?;
            // That may take long, or wait for input, so the byte is written first.
            if self.protocol == Protocol::LazyK {
                self.drop_head()?;
            }
        }
        Ok(())
    }

    /// Takes the next byte of output from the top list, or `None` at its end. Except in Lazy K, the list is replaced by
    /// its tail.
    fn next_output(&mut self) -> Result<Option<u8>, RunError> {
        if self.protocol == Protocol::LazyK {
            return self.next_of_endless_list();
        }
        if !self.uncons("a list as the output")? {
            return Ok(None);
        }
        Ok(Some(match self.protocol {
            Protocol::UniversalLambda => self.numeral(255, "a Church numeral below 256")? as u8,
            Protocol::Bits => b'0' + self.bit()?,
            _ => {
                let mut byte = 0u8;
                while self.uncons("a list of bits as a byte")? {
                    byte = byte << 1 | self.bit()?;
                }
                byte
            }
        }))
    }

    /// Replaces the top list by its tail and its head, if it has them.
    fn uncons(&mut self, expected: &'static str) -> Result<bool, RunError> {
        match self.choose()? {
            Some((mark, 3)) if mark == MARKS[0] => {
                self.machine.shuffle([1, 2, 0]);
                self.machine.discard();
                Ok(true)
            }
            Some((mark, 0)) if mark == MARKS[1] => Ok(false),
            other => Err(self.malformed_spine(expected, other)),
        }
    }

    fn bit(&mut self) -> Result<u8, RunError> {
        match self.choose()? {
            Some((mark, 0)) if MARKS.contains(&mark) => Ok(u8::from(mark == MARKS[1])),
            other => Err(self.malformed_spine("a bit", other)),
        }
    }

    /// Applies the top value to two free names, to see which of them it selects.
    fn choose(&mut self) -> Result<Option<(&'a str, usize)>, RunError> {
        self.machine.copy(SECOND)?;
        self.machine.copy(FIRST)?;
        self.machine.shuffle([1, 2, 0]);
        self.call(2)?;
        self.spine(3)
    }

    /// If the top value is a free name with at most `most` arguments, replaces it by those, the first on top.
    fn spine(&mut self, most: usize) -> Result<Option<(&'a str, usize)>, RunError> {
        let mut arguments = 0;
        while self.machine.head() == Head::Apply && arguments < most {
            self.machine.open(Level::ROOT)?;
            arguments += 1;
        }
        let Head::Free(name) = self.machine.head() else { return Ok(None) };
        self.machine.discard();
        Ok(Some((&self.machine.program.names[name as usize], arguments)))
    }

    /// [`Machine::call`], with input read as the program asks for it.
    fn call(&mut self, arguments: usize) -> Result<(), RunError> {
        let mut halt = self.machine.call(arguments)?;
        while halt == Halt::Input {
            self.push_next_input()?;
            halt = self.machine.resume()?;
        }
        self.machine.head_after(halt)?;
        Ok(())
    }

    fn push_next_input(&mut self) -> Result<(), RunError> {
        let byte = match self.read_byte()? {
            Some(byte) => usize::from(byte),
            None if self.protocol == Protocol::LazyK => numerals::END,
            None => return Ok(self.machine.copy(ONE)?),
        };
        let bit = |place: u8| if byte >> place & 1 == 1 { ONE } else { ZERO };
        self.machine.push_input()?;
        match self.protocol {
            Protocol::LazyK | Protocol::UniversalLambda => self.machine.copy(NUMERALS + byte)?,
            Protocol::Bits => self.machine.copy(bit(0))?,
            _ => {
                self.machine.copy(ONE)?;
                for place in 0..8 {
                    self.machine.copy(bit(place))?;
                    self.pair()?;
                }
            }
        }
        self.pair()
    }

    /// Replaces a tail and the head above it by their list.
    fn pair(&mut self) -> Result<(), RunError> {
        self.machine.copy(PAIR)?;
        self.machine.call(2)?;
        Ok(())
    }

    fn read_byte(&mut self) -> io::Result<Option<u8>> {
        // An endless list reads past the end, and a terminal would then wait again.
        if self.has_input_ended {
            return Ok(None);
        }
        if self.input.buffer().is_empty() {
            self.output.borrow_mut().flush()?;
        }
        let byte = (&mut self.input).bytes().next().transpose()?;
        self.has_input_ended = byte.is_none() && self.protocol == Protocol::LazyK;
        Ok(byte)
    }

    fn read_char(&mut self) -> Result<Option<char>, RunError> {
        let Some(first) = self.read_byte()? else { return Ok(None) };
        let mut bytes = [first; 4];
        let length = (first.leading_ones() as usize).clamp(1, 4);
        for byte in &mut bytes[1..length] {
            *byte = self.read_byte()?.ok_or(RunError::NotText)?;
        }
        Ok(str::from_utf8(&bytes[..length]).map_err(|_| RunError::NotText)?.chars().next())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.borrow_mut().write_all(bytes)
    }

    fn malformed(&mut self, expected: &'static str) -> RunError {
        RunError::Malformed { expected, found: self.machine.sketch_head() }
    }

    fn malformed_spine(&mut self, expected: &'static str, found: Option<(&str, usize)>) -> RunError {
        let Some((name, arguments)) = found else { return self.malformed(expected) };
        let spine = (0..arguments).fold(Term::free(name), |spine, _| Term::app(spine, Term::hole()));
        RunError::Malformed { expected, found: spine }
    }
}
