//! `run`: actions, and binary lambda calculus.

use crate::program::{betamill, betamill_fed, command};
use std::io::{Read, Write};

const CAT: &str = r"cat = bindIO getChar (\c. if c < 0 then returnIO Nil else thenIO (putChar c) cat); cat";
/// Reverses its input, whether of bits or of bytes.
const REVERSE: &str =
    r"(\x. x x) (\x done list. list (\head tail u. x x (\z. z head done) tail) done) (\x y. y)";

#[test]
fn an_action_reads_and_writes_code_points() {
    for tier in ["interpreter", "native"] {
        let ran = betamill_fed(&["run", "--tier", tier, "-e", CAT], "λx. x\n𝜆");
        assert_eq!((ran.code, &*ran.out), (0, "λx. x\n𝜆"));
    }
    assert_eq!(betamill_fed(&["run", "-e", CAT], b"a\xff").code, 2);
}

#[test]
fn a_loop_runs_in_constant_memory() {
    let text = "0123456789".repeat(30_000);
    for program in [CAT, r"\input. input"] {
        let ran = betamill_fed(&["run", "--max-memory", "1M", "-e", program], &text);
        assert!(ran.code == 0 && ran.out == text, "{}", ran.err);
    }
}

#[test]
fn output_is_flushed_before_input_is_awaited() {
    for program in [CAT, r"\input. input"] {
        let mut child = command(&["run", "-e", program]).spawn().unwrap();
        let (mut stdin, mut stdout, mut echo) =
            (child.stdin.take().unwrap(), child.stdout.take().unwrap(), [0]);
        for byte in *b"hi" {
            stdin.write_all(&[byte]).unwrap();
            stdout.read_exact(&mut echo).unwrap();
            assert_eq!(echo, [byte]);
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_binary_program_may_be_text_or_packed_and_may_carry_input() {
    let folder = tempfile::tempdir().unwrap();
    let bits = betamill(&["convert", "--print", "blc", "-e", REVERSE]).out;
    let byte =
        |bits: &[u8]| u8::from_str_radix(&format!("{:0<8}", str::from_utf8(bits).unwrap()), 2).unwrap();
    let packed: Vec<u8> = bits.trim().as_bytes().chunks(8).map(byte).collect();
    for (name, content, flags, expected) in [
        ("reverse.lam", REVERSE.as_bytes(), &[][..], "cba"),
        ("reverse.blc", bits.as_bytes(), &[], "cba"),
        ("reverse.blc", bits.as_bytes(), &["--bits"], "101"),
        ("reverse.blc8", &packed, &[], "cba"),
        ("reverse.Blc", &[&packed[..], b"xy"].concat(), &[], "cbayx"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        let ran = betamill_fed(&[&["run", path.to_str().unwrap()], flags].concat(), "abc");
        assert_eq!((ran.code, &*ran.out), (0, expected), "{name}: {}", ran.err);
    }
    assert_eq!(betamill_fed(&["run", "--syntax", "blc"], [&packed[..], b"abc"].concat()).out, "cba");
    assert_eq!(betamill_fed(&["run", "--syntax", "blc"], &packed[..3]).code, 2);
}

#[test]
fn a_program_of_the_wrong_shape_is_told_what_was_expected() {
    for (program, expected) in
        [("putChar True", "code point"), ("bindIO 3 putChar", "an action"), (r"\i a b. a", "a list")]
    {
        let ran = betamill(&["run", "-e", program]);
        assert!(ran.code == 4 && ran.err.contains(expected), "{ran:?}");
    }
}
