//! Certificates as lines of JSON: `eval` and `census` write them, and `check` verifies them.

use super::check::unless_closed;
use super::{CommandContext, Exit};
use crate::certificate::{Argument, Lacks, Refusal};
use crate::engine::count;
use crate::limits::Budget;
use crate::proof::Verdict;
use crate::render::{Format, escape, json};
use crate::syntax::{self, Dialect, Notation, ReadOptions, Reader, Source, SyntaxError};
use crate::term::{Built, Term};
use serde::{Deserialize, Serialize};
use std::io;

const VERSION: u32 = 1;
/// The most nodes of a term that a certificate is written for.
const LARGEST_TERM: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    #[serde(rename = "certificate")]
    version: u32,
    /// In the standard syntax, without the prelude.
    term: String,
    lacks: Lacks,
    by: Argument,
}

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    line: usize,
    verdict: &'static str,
    term: &'a str,
    lacks: Lacks,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

/// The certificate as a line, without its end. `None` if the term is too large to write.
pub(crate) fn line(term: &Term, lacks: Lacks, by: Argument, budget: &Budget) -> Option<String> {
    let term = term.unfold_definitions(budget).ok().filter(|term| term.size() <= LARGEST_TERM)?;
    let term = syntax::print(&Built::Tree(term), Notation::Named, budget).ok()?;
    // It is always ASCII, so that no filter or code page can change the term.
    let line = json(&Certificate { version: VERSION, term, lacks, by });
    Some(super::ascii::escaped(&line, super::ascii::in_json))
}

/// Whether the file starts as a JSON object does. No file of reductions can.
pub(super) fn is_in(source: &Source) -> bool {
    source.text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// Writes a verdict on each certificate of the file. The first that cannot be read ends the checking.
pub(super) fn check(source: &Source, cx: &mut CommandContext) -> io::Result<Result<Exit, SyntaxError>> {
    let options = ReadOptions { dialect: Dialect::Standard, prelude: false, ..ReadOptions::default() };
    let (mut rest, mut places, mut ok, mut all) = (source.text.trim_start(), source.places(), 0, 0);
    while !rest.is_empty() && !cx.is_cancelled() {
        let start = source.text.len() - rest.len();
        let (certificate, term) = match read(&mut rest, options) {
            Ok(read) => read,
            Err(why) => return Ok(Err(SyntaxError::new(source, [syntax::mistake(start..start, why)]))),
        };
        let Certificate { term: text, lacks, by, .. } = &certificate;
        // The report has the term as it was read, without any comment that could pass for a part of it.
        let text = &if term.has_definitions() { text.clone() } else { term.to_string() };
        let refusal = by.verify(&term, *lacks, &cx.budget()).err();
        let verdict = match refusal {
            None => Verdict::Ok,
            Some(Refusal::Limit(_)) => Verdict::Limit,
            Some(_) => Verdict::Invalid,
        };
        (ok, all) = (ok + u64::from(verdict == Verdict::Ok), all + 1);
        let (line, message) = (places.of(start).line, refusal.map(|refusal| refusal.to_string()));
        let report =
            Report { file: &source.name, line, verdict: verdict.name(), term: text, lacks: *lacks, message };
        unless_closed(cx.lettered(|cx| match cx.settings.format {
            Format::Json => cx.write_json(&report),
            _ => cx.write_text(|_| report.describe()),
        }))?;
    }
    let tally = escape::terminal(&format!("{}: {ok} of {} ok\n", source.name, count(all, "certificate")));
    unless_closed(cx.write_text(|_| tally).and_then(|()| cx.out.flush()))?;
    Ok(Ok(if ok == all && rest.is_empty() { Exit::Done } else { Exit::No }))
}

/// Takes the first certificate off the text, and reads its term.
fn read(rest: &mut &str, options: ReadOptions) -> Result<(Certificate, Term), String> {
    #[derive(Deserialize)]
    struct Version {
        certificate: u32,
    }
    let unreadable = |error: serde_json::Error| format!("this is no certificate: {error}, counted from here");
    let mut versions = serde_json::Deserializer::from_str(rest).into_iter::<Version>();
    let version = versions.next().expect("the text is not blank").map_err(unreadable)?.certificate;
    if version != VERSION {
        return Err(format!(
            "this certificate has version {version}, but this release reads version {VERSION}"
        ));
    }
    let (own, after) = rest.split_at(versions.byte_offset());
    let certificate: Certificate = serde_json::from_str(own).map_err(unreadable)?;
    *rest = after.trim_start();
    match Reader::new(options).read_term(&Source::new("term", certificate.term.as_str())) {
        Ok(term) => Ok((certificate, term)),
        Err(error) => Err(format!("the term of this certificate cannot be read: {}", error.message())),
    }
}

impl Report<'_> {
    fn describe(&self) -> String {
        let Report { file, line, verdict, term, lacks, message } = self;
        escape::terminal(&match message {
            None => format!("{verdict:<7} {term} has no {}\n", lacks.name()),
            Some(why) => {
                format!("{verdict:<7} {file}:{line}: not shown that {term} has no {}: {why}\n", lacks.name())
            }
        })
    }
}
