//! Programs of binary lambda calculus, in a stream that goes on with their input.
//!
//! Such a program may have millions of nodes, so it goes straight from bits to a term whose equal parts are shared.

use super::files::LARGEST_INPUT;
use super::memory::{self, Gauge};
use super::parse::NAMELESS;
use super::{Dialect, ReadOptions, Reader, Source, SyntaxError};
use crate::term::{Name, Numbered, Sharing, Term};
use std::io::{self, BufRead};
use std::ops::ControlFlow::{self, Break, Continue};

/// A term, and how it was written.
pub(crate) struct BinaryProgram {
    pub term: Term,
    /// Whether the bits were the characters `0` and `1`, and not packed.
    pub is_text: bool,
}

/// Takes the bytes of one term from the stream, and no more.
///
/// A packed term that began with the byte `0` or `1` would start `λ #2`, so text cannot be mistaken for one.
pub(crate) fn leading_term(
    name: &str,
    stream: &mut impl BufRead,
    options: ReadOptions,
) -> io::Result<Result<BinaryProgram, SyntaxError>> {
    let is_text = matches!(stream.fill_buf()?.first(), Some(b'0' | b'1'));
    let (budget, mut gauge) = (options.budget(), Gauge::new(memory::FOR_TERMS));
    let (mut decoder, mut taken) = (Decoder::new(), Vec::new());
    let mut progress = Continue(());
    while progress.is_continue() {
        const BETWEEN_LOOKS: usize = 1 << 12;
        let bytes = stream.fill_buf()?;
        if bytes.is_empty() {
            break;
        }
        let mut used = 0;
        progress = bytes.iter().take(BETWEEN_LOOKS).try_for_each(|&byte| {
            used += 1;
            if is_text { decoder.character(byte) } else { decoder.byte(byte) }
        });
        taken.extend_from_slice(&bytes[..used]);
        stream.consume(used);
        if taken.len() as u64 * if is_text { 1 } else { 8 } > LARGEST_INPUT {
            return Err(io::Error::other(format!("it has more than the limit of {LARGEST_INPUT} bits")));
        }
        if let Err(shortage) = gauge.check(decoder.memory(), &budget) {
            return Ok(Err(SyntaxError::new(&Source::new(name, ""), [shortage.at(0)])));
        }
    }
    let term = match progress {
        Break(Some(term)) => Ok(term),
        // The text parser is run on the bits, since it says what is wrong and where.
        _ => {
            let text = if is_text { String::from_utf8_lossy(&taken).into_owned() } else { unpack(&taken) };
            Reader::new(ReadOptions { dialect: Dialect::Blc, prelude: false, ..options })
                .read_term(&Source::new(name, text))
        }
    };
    Ok(term.map(|term| BinaryProgram { term, is_text }))
}

/// Eight bits to a byte, the highest first, with zeros after the last.
pub(crate) fn pack(bits: &str) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, place)| (bit & 1) << place).sum::<u8>();
    bits.as_bytes().chunks(8).map(byte).collect()
}

fn unpack(bytes: &[u8]) -> String {
    let bits = |byte: u8| (0..8).rev().map(move |place| char::from(b'0' + (byte >> place & 1)));
    bytes.iter().copied().flat_map(bits).collect()
}

/// Decoding breaks off with the term, or with `None` if the bits are malformed.
type Progress = ControlFlow<Option<Term>>;

/// The bits of the next node so far.
#[derive(Clone, Copy)]
enum Prefix {
    Empty,
    Zero,
    Ones(u32),
}

/// A node that waits for a part.
enum Awaited {
    Body,
    Operator,
    Argument(Numbered),
}

struct Decoder {
    prefix: Prefix,
    awaited: Vec<Awaited>,
    depth: u32,
    sharing: Sharing,
    names: [Name; NAMELESS.len()],
}

impl Decoder {
    fn new() -> Decoder {
        let (awaited, sharing) = Default::default();
        Decoder { prefix: Prefix::Empty, awaited, depth: 0, sharing, names: NAMELESS.map(Name::from) }
    }

    fn memory(&self) -> usize {
        self.sharing.memory() + size_of_val(&self.awaited[..])
    }

    #[inline]
    fn character(&mut self, character: u8) -> Progress {
        match character {
            b'0' | b'1' => self.bit(character == b'1'),
            b' ' | b'\t' | b'\r' | b'\n' => Continue(()),
            _ => Break(None),
        }
    }

    #[inline]
    fn byte(&mut self, byte: u8) -> Progress {
        (0..8).rev().try_for_each(|place| self.bit(byte >> place & 1 == 1))
    }

    #[inline]
    fn bit(&mut self, is_one: bool) -> Progress {
        match (std::mem::replace(&mut self.prefix, Prefix::Empty), is_one) {
            (Prefix::Empty, false) => self.prefix = Prefix::Zero,
            (Prefix::Empty, true) => self.prefix = Prefix::Ones(1),
            (Prefix::Zero, false) => {
                self.awaited.push(Awaited::Body);
                self.depth += 1;
            }
            (Prefix::Zero, true) => self.awaited.push(Awaited::Operator),
            (Prefix::Ones(count), true) => self.prefix = Prefix::Ones(count + 1),
            (Prefix::Ones(index), false) if index > self.depth => return Break(None),
            (Prefix::Ones(index), false) => return self.variable(index),
        }
        Continue(())
    }

    /// Builds the variable, and every node that ends with it.
    fn variable(&mut self, index: u32) -> Progress {
        let mut term = self.sharing.var(index);
        loop {
            term = match self.awaited.pop() {
                None => return Break(Some(self.sharing.term(term))),
                Some(Awaited::Body) => {
                    self.depth -= 1;
                    self.sharing.lam(0, &self.names[self.depth as usize % NAMELESS.len()], term)
                }
                Some(Awaited::Argument(operator)) => self.sharing.app(operator, term),
                Some(Awaited::Operator) => {
                    self.awaited.push(Awaited::Argument(term));
                    return Continue(());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Budget, Limits};
    use crate::syntax::{Notation, print};
    use crate::term::random::{Mix, seeded, terms};
    use crate::term::{Built, Node};
    use proptest::prelude::*;

    fn read(mut bytes: &[u8]) -> Result<(Term, &[u8]), SyntaxError> {
        Ok((leading_term("bits", &mut bytes, ReadOptions::default()).unwrap()?.term, bytes))
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_term_reads_back_and_leaves_what_follows(term in terms(Mix::CLOSED)) {
            let bits = print(&Built::Tree(term.clone()), Notation::Blc, &Budget::new(&Limits::none())).unwrap();
            for written in [pack(&bits), bits.into_bytes()] {
                let stream = [&written[..], b"01"].concat();
                prop_assert_eq!(read(&stream).unwrap(), (term.clone(), &b"01"[..]));
            }
        }
    }

    #[test]
    fn equal_parts_are_one_node() {
        let (term, _) = read(b"01 0000110 0000110").unwrap();
        let Node::App(operator, argument) = term.node() else { panic!("{term}") };
        assert_eq!(operator.address(), argument.address());
    }

    #[test]
    fn what_is_no_term_is_an_error() {
        for bytes in [&b""[..], b"0", b"00110", b"01 0010", b"00x", b"00\xff", &[0b0011_0000], &[0]] {
            assert!(read(bytes).is_err(), "{bytes:?}");
        }
    }
}
