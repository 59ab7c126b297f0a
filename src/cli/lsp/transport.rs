//! The editor's messages on standard input and output.
//!
//! `lsp_server`'s own transport ends at the first message that it cannot parse, and `lsp_types` refuses URIs that
//! editors do send. This one answers a bad message and goes on, and hands the server only valid URIs.

use super::uri;
use crate::syntax::files::LARGEST_INPUT;
use lsp_server::{Connection, ErrorCode, Message};
use lsp_types::notification::{Exit, Notification as _};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// The editor's own spelling of each URI that had to be escaped. It knows a document only by that spelling.
type Spellings = Arc<Mutex<FxHashMap<String, String>>>;

/// The connection, and a function that waits for its two threads once it has been dropped.
pub(super) fn stdio() -> (Connection, impl FnOnce() -> io::Result<()>) {
    let (connection, Connection { sender, receiver }) = Connection::memory();
    let spellings = Spellings::default();
    let known = spellings.clone();
    let reader = thread::spawn(move || {
        while let Some(body) = read_body(&mut io::stdin().lock())? {
            match parse(&body, &spellings) {
                Ok(message) => {
                    let is_exit = matches!(&message, Message::Notification(it) if it.method == Exit::METHOD);
                    if sender.send(message).is_err() || is_exit {
                        break;
                    }
                }
                Err(refusal) => write(refusal)?,
            }
        }
        Ok(())
    });
    let writer = thread::spawn(move || {
        receiver.into_iter().try_for_each(|message| {
            let (mut message, known) = (json!(message), known.lock().unwrap_or_else(PoisonError::into_inner));
            respell_uris(&mut message, &mut |uri| known.get(uri).cloned());
            drop(known);
            write(message)
        })
    });
    let join = |thread: thread::JoinHandle<_>| {
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    };
    (connection, move || join(writer).and(join(reader)))
}

/// The next message's JSON, or `None` at the end of the input. Without a length there is no way to go on.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    for line in input.take(LARGEST_INPUT).lines() {
        match line?.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().ok()
            }
            Some(_) => {}
            None => {
                let (length, mut body) =
                    (length.ok_or(io::Error::other("a message has no length"))?, Vec::new());
                return input.take(length).read_to_end(&mut body).map(|_| Some(body));
            }
        }
    }
    Ok(None)
}

/// The message, or else the response that refuses it.
fn parse(body: &[u8], spellings: &Spellings) -> Result<Message, Value> {
    let refusal = |id: &Value, code: ErrorCode, why: serde_json::Error| {
        let error = json!({ "code": code as i32, "message": why.to_string() });
        json!({ "id": id, "error": error })
    };
    let mut message: Value = serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)))
        .map_err(|why| refusal(&Value::Null, ErrorCode::ParseError, why))?;
    respell_uris(&mut message, &mut |written| {
        let escaped = Some(uri::escaped(written)).filter(|escaped| escaped != written)?;
        spellings.lock().unwrap_or_else(PoisonError::into_inner).insert(escaped.clone(), written.into());
        Some(escaped)
    });
    Message::deserialize(&message).map_err(|why| refusal(&message["id"], ErrorCode::InvalidRequest, why))
}

/// An editor's text may hold half of a UTF-16 pair. U+FFFD has the same width, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, is_lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (if escape.starts_with(r"\\") { 2 } else { 1 }, false),
        };
        mended.extend([before, if is_lone { "\u{fffd}" } else { &escape[..length] }]);
        rest = &escape[length..];
    }
    mended + rest
}

/// A URI is the value of a key `uri`, or a key of an edit's `changes`. The parser bounds the depth of a message.
fn respell_uris(message: &mut Value, respell: &mut dyn FnMut(&str) -> Option<String>) {
    match message {
        Value::Array(items) => items.iter_mut().for_each(|item| respell_uris(item, respell)),
        Value::Object(fields) => {
            for (key, value) in fields {
                match (key.as_str(), value) {
                    ("uri", Value::String(uri)) => *uri = respell(uri).unwrap_or(std::mem::take(uri)),
                    ("changes", Value::Object(edits)) => {
                        let respelled = |(uri, edit): (String, _)| (respell(&uri).unwrap_or(uri), edit);
                        *edits = std::mem::take(edits).into_iter().map(respelled).collect();
                    }
                    (_, value) => respell_uris(value, respell),
                }
            }
        }
        _ => {}
    }
}

fn write(mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let (body, mut out) = (message.to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}
