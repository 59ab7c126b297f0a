//! `betamill check`

use super::{CommandContext, Exit, Settings};
use crate::limits::Limits;
use crate::proof::{self, Ban, Verdict};
use crate::render::{Format, proof as render};
use crate::syntax::{Source, SyntaxError};
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Check {
    pub forbid: Vec<Ban>,
    pub no_hints: bool,
}

impl Check {
    pub fn options(&self, settings: &Settings, default_limits: Limits) -> proof::Options {
        proof::Options {
            limits: settings.limits(default_limits),
            tier: settings.tier,
            reading: settings.read_options(),
            forbid: self.forbid.clone(),
            hints: !self.no_hints,
            opens_files: true,
        }
    }

    /// Writes a verdict on each statement of one file, as text or JSON.
    pub fn run(&self, source: &Source, cx: &mut CommandContext) -> io::Result<Result<Exit, SyntaxError>> {
        if super::certificate::is_in(source) {
            return super::certificate::check(source, cx);
        }
        let time = proof::Options::default().limits.time;
        let options = self.options(cx.settings, Limits { time, ..cx.base_limits.clone() });
        let (notes, reports) = match proof::check_with_notes(source, &options) {
            Ok((_, reports)) if reports.len() == 0 => {
                return Ok(Err(SyntaxError::new(source, [proof::nothing_to_check()])));
            }
            Ok(checked) => checked,
            Err(error) => return Ok(Err(error)),
        };
        unless_closed(notes.into_iter().try_for_each(|note| cx.note(note)))?;
        let (mut ok, all, mut has_tables) = (0, reports.len() as u64, false);
        for report in reports {
            ok += u64::from(report.judgement.verdict == Verdict::Ok);
            has_tables |= report.unit != "step";
            let written = match cx.settings.format {
                Format::Json => cx.lettered(|cx| cx.write_json(&report)),
                _ if cx.settings.ascii => {
                    let (report, quoted) = report.in_ascii(&source.text);
                    cx.out.write_all(render::report(&report, &quoted, cx.colour).as_bytes())
                }
                _ => cx.out.write_all(render::report(&report, &source.text, cx.colour).as_bytes()),
            };
            unless_closed(written.and_then(|()| cx.out.flush()))?;
            if cx.is_cancelled() {
                return Ok(Ok(Exit::No));
            }
        }
        let tally = cx.write_text(|_| render::tally(&source.name, ok, all, has_tables));
        unless_closed(tally.and_then(|()| cx.out.flush()))?;
        Ok(Ok(if ok == all { Exit::Done } else { Exit::No }))
    }
}

/// The exit code is a verdict, so the work goes on when nobody reads the output any more.
pub(crate) fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
