//! The filter that `--ascii` puts on a command's output.
//!
//! A format that has escapes gets them. In a format that has none, terms and columns were spelled before they were
//! measured, so only the program's own prose and the lines of tables are left to spell here.

use super::Settings;
use crate::render::Format;
use std::borrow::Cow;
use std::io::{self, Write};

/// A stream that spells what passes through it in ASCII. Each write must consist of whole words.
pub(super) struct InAscii<'a> {
    pub out: &'a mut dyn Write,
    pub settings: &'a Settings,
}

impl Write for InAscii<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match str::from_utf8(bytes) {
            Ok(text) if !text.is_ascii() => self.out.write_all(in_ascii(text, self.settings).as_bytes()),
            _ => self.out.write_all(bytes),
        }
        .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn in_ascii<'a>(text: &'a str, settings: &Settings) -> Cow<'a, str> {
    let escape: fn(char) -> String = match settings.format {
        Format::Text | Format::Markdown | Format::Proof => return settings.spelling.text(text),
        // Any other character in these formats is the user's, and has no ASCII form.
        Format::Csv | Format::Latex | Format::Rules => return text.into(),
        Format::Json | Format::Gradescope => in_json,
        Format::Html | Format::Svg | Format::Dot => |c| format!("&#{};", u32::from(c)),
        Format::Typst => |c| c.escape_unicode().to_string(),
    };
    escaped(text, escape).into()
}

pub(super) fn in_json(c: char) -> String {
    c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
}

pub(super) fn escaped(text: &str, escape: fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    text.chars().for_each(|c| if c.is_ascii() { escaped.push(c) } else { escaped += &escape(c) });
    escaped
}
