//! Verdicts and marks in ASCII. The names of files and of statements stay as they are.

use super::{Grade, Hint, Judgement, Mark, Report};
use crate::syntax::Source;
use crate::syntax::ascii::{Spelling, spell_source};
use std::sync::Arc;

impl Report {
    /// The report in ASCII, and the lines of `source` that it quotes. Its spans then refer to those lines.
    pub(crate) fn in_ascii(self, source: &str) -> (Report, String) {
        let first = self.before.as_ref().map_or(self.span.start, |before| before.start.min(self.span.start));
        let start = source[..first].rfind('\n').unwrap_or(0);
        let moved = |offset: usize| spell_source(&source[start..offset]).len();
        let end = self.before.iter().map(|before| before.end).fold(self.span.end, usize::max);
        let quoted = spell_source(&source[start..end]).into_owned();
        let [span, before] = [Some(&self.span), self.before.as_ref()].map(|span| {
            span.map(|span| {
                quoted.floor_char_boundary(moved(span.start))..quoted.floor_char_boundary(moved(span.end))
            })
        });
        let Judgement { reason, hint, .. } = self.judgement;
        let spelling = Spelling::distinguishing([&source[start..end]]);
        let term = |term: String| spell_source(&term).into_owned();
        let hint = hint.map(|Hint { text, terms, difference }| Hint {
            text: spelling.text(&text).into(),
            terms: terms.into_iter().map(term).collect(),
            difference: difference.map(term),
        });
        let judgement =
            Judgement { reason: reason.map(|reason| reason.in_ascii(spelling)), hint, ..self.judgement };
        (Report { judgement, span: span.unwrap_or_default(), before, ..self }, quoted)
    }
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program grades in ASCII"))]
impl Grade {
    pub(crate) fn in_ascii(self) -> Grade {
        let mark = |mark: Mark| {
            let (report, quoted) = mark.report.in_ascii(&mark.source.text);
            Mark { report, source: Arc::new(Source::new(&mark.source.name, quoted)), ..mark }
        };
        let notes = self.notes.into_iter().map(|note| note.in_ascii(Spelling::default())).collect();
        Grade { tests: self.tests.into_iter().map(mark).collect(), notes, ..self }
    }
}
