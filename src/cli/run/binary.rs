//! Programs that come as bits, with the start of their input after them.

use crate::cli::input::Input;
use crate::syntax::files::{self, LARGEST_INPUT};
use crate::syntax::{Code, Diagnostic, Dialect, ReadOptions, SyntaxError, leading_term};
use crate::term::Term;
use std::io::{self, BufRead, BufReader, Read};

pub(super) struct Binary {
    pub name: String,
    pub term: Result<Term, SyntaxError>,
    /// What follows the term in its file.
    pub embedded: Vec<u8>,
    /// Whether the program was a line of `0` and `1` on standard input, whose line end has not been read yet.
    pub is_within_line: bool,
}

/// Reads the input as a binary program, or gives `None` if it is source text.
pub(super) fn read(inputs: &[Input], options: ReadOptions) -> Result<Option<Binary>, Diagnostic> {
    let path = match inputs {
        [] | [Input::Stdin] if options.dialect == Dialect::Blc => {
            let name = String::from("<stdin>");
            let program = leading_term(&name, &mut io::stdin().lock(), options)
                .map_err(|error| Diagnostic::error(Code::Io, format!("cannot read the program: {error}")))?;
            let is_within_line = program.as_ref().is_ok_and(|program| program.is_text);
            let term = program.map(|program| program.term);
            return Ok(Some(Binary { name, term, embedded: Vec::new(), is_within_line }));
        }
        [Input::File(path)] if matches!(options.dialect, Dialect::Auto | Dialect::Blc) => path,
        _ => return Ok(None),
    };
    let (name, extension) = (path.display().to_string(), super::extension(inputs));
    let is_binary = ["blc8", "Blc", "ulamb"].contains(&extension) || extension.ends_with("blc");
    if !is_binary && options.dialect != Dialect::Blc {
        return Ok(None);
    }
    let read = || {
        let mut file = BufReader::with_capacity(1 << 16, files::open(path)?.take(LARGEST_INPUT));
        // A file that starts with a comment or a byte-order mark is left to the text parser.
        if extension == "blc" && !matches!(file.fill_buf()?.first(), Some(b'0' | b'1')) {
            return Ok(None);
        }
        let (program, mut embedded) = (leading_term(&name, &mut file, options)?, Vec::new());
        let is_text = program.as_ref().is_ok_and(|program| program.is_text);
        NextLine::new(&mut file, is_text).read_to_end(&mut embedded)?;
        if file.into_inner().into_inner().read(&mut [0])? > 0 {
            return Err(io::Error::other(format!(
                "it is larger than the limit of {} MiB",
                LARGEST_INPUT >> 20
            )));
        }
        if is_text && embedded.trim_ascii().is_empty() {
            embedded.clear();
        }
        let term = program.map(|program| program.term);
        Ok(Some(Binary { name: name.clone(), term, embedded, is_within_line: false }))
    };
    read().map_err(|error: io::Error| Diagnostic::error(Code::Io, format!("cannot read {name}: {error}")))
}

/// What follows a program, without the end of the program's own line.
///
/// It looks for that only when it is first read, since a program may write before it has any input.
pub(super) struct NextLine<R> {
    stream: R,
    is_within_line: bool,
}

impl<R> NextLine<R> {
    pub fn new(stream: R, is_within_line: bool) -> Self {
        NextLine { stream, is_within_line }
    }
}

impl<R: BufRead> Read for NextLine<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.is_within_line) {
            let line_end = match self.stream.fill_buf()? {
                [] => return Ok(0),
                [b'\n', ..] => 1,
                [b'\r', b'\n', ..] => 2,
                _ => 0,
            };
            self.stream.consume(line_end);
        }
        self.stream.read(buffer)
    }
}
