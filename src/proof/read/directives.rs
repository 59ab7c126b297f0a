//! The comments that make a file an assignment, such as `--@ points 2; forbid shortcuts`.

use super::Keyword;
use crate::proof::arrow::{Ban, Restrictions};
use crate::syntax::fragment::mistake;
use crate::syntax::{Diagnostic, nearest};
use serde::{Serialize, Serializer};
use std::fmt;
use std::ops::Range;

pub(crate) const DIRECTIVES: [&str; 6] = ["points", "forbid", "only", "answer", "test", "hidden"];
const MOST_POINTS: f64 = 1e6;

/// What the directives above one statement say.
#[derive(Clone, Default)]
pub(in crate::proof) struct Directives {
    pub points: Option<Points>,
    pub restrictions: Restrictions,
    pub is_answer: bool,
    /// Whether the statement is a test, open or hidden.
    pub is_test: bool,
    pub is_hidden: bool,
    /// The offset of the first directive.
    pub start: Option<usize>,
}

/// A number of points, in thousandths so that sums are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Points(u64);

impl Directives {
    /// Adds the comment at `span`, which stands above a statement of this kind.
    pub(super) fn add(&mut self, text: &str, span: Range<usize>, keyword: Keyword) -> Result<(), Diagnostic> {
        self.start.get_or_insert(span.start);
        let line = &text[span.start + "--@".len()..span.end];
        // A comment may follow.
        let line = line.split_once(" -- ").map_or(line, |(directives, _)| directives);
        for directive in line.split(';').map(str::trim).filter(|directive| !directive.is_empty()) {
            let (word, rest) = directive.split_once(char::is_whitespace).unwrap_or((directive, ""));
            self.obey(word, rest.trim(), keyword == Keyword::Let)
                .map_err(|(message, help)| mistake(span.clone(), message).with_help(help))?;
        }
        Ok(())
    }

    /// Applies one directive. An error is a message and its help.
    fn obey(&mut self, word: &str, rest: &str, is_definition: bool) -> Result<(), (String, String)> {
        let refuse = |message: &str, help: &str| Err((format!("`{word:.40}` {message}"), help.into()));
        match word {
            "points" => match Points::parse(rest) {
                _ if self.points.is_some() => return refuse("is given twice", "remove one of the two"),
                None => return refuse("needs a number", "write `points 2` or `points 0.5`"),
                points => self.points = points,
            },
            "forbid" | "only" => {
                let words = rest.split([',', ' ', '\t']).map(|word| word.trim_matches(['\'', '"', '`']));
                let bans = words.filter(|word| !word.is_empty()).map(str::parse::<Ban>);
                match bans.collect::<Result<Vec<_>, _>>() {
                    Ok(bans) if bans.is_empty() => {
                        return refuse("names no step", "write `only =b>, =d>` or `forbid shortcuts`");
                    }
                    Ok(bans) if word == "only" => self.restrictions.only.extend(bans),
                    Ok(bans) => self.restrictions.forbid.extend(bans),
                    Err(help) => return refuse("names something that is not a step", &help),
                }
            }
            "answer" | "test" | "hidden" if !rest.is_empty() => {
                return refuse("takes nothing after it", "separate directives with `;`");
            }
            "answer" if is_definition => self.is_answer = true,
            "answer" => {
                return refuse(
                    "is for a `let`",
                    "students write every other statement anyway, unless it is a `test`",
                );
            }
            "test" | "hidden" if is_definition => {
                return refuse("is not for a `let`", "a definition is given, unless it is an `answer`");
            }
            "test" => self.is_test = true,
            "hidden" => (self.is_test, self.is_hidden) = (true, true),
            _ => {
                let help = nearest(word, DIRECTIVES).map(|near| format!("did you mean `{near}`?"));
                return refuse(
                    "is no directive",
                    &help.unwrap_or(format!("they are {}", DIRECTIVES.join(", "))),
                );
            }
        }
        Ok(())
    }
}

impl Points {
    pub const ONE: Points = Points(1000);

    fn parse(text: &str) -> Option<Points> {
        let points = text.parse().ok().filter(|points| (0.0..=MOST_POINTS).contains(points))?;
        Some(Points((points * 1000.0).round() as u64))
    }
}

impl From<Points> for f64 {
    fn from(points: Points) -> f64 {
        points.0 as f64 / 1000.0
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Points>>(all: I) -> Points {
        Points(all.map(|points| points.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f64::from(*self).fmt(f)
    }
}

/// A whole number has no `.0`.
impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 % 1000 {
            0 => serializer.serialize_u64(self.0 / 1000),
            _ => serializer.serialize_f64((*self).into()),
        }
    }
}
