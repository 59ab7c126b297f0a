//! The arrows that stand between two terms, such as `=b>`, `=cbv*:w>` and `<e=`.

use crate::strategy::{Form, Strategy};
use std::fmt;

/// What an arrow claims of the term at its tail and the term at its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// They differ only in the names of binders.
    Alpha,
    /// They are the same with their definitions written out.
    Definitions,
    /// One redex is contracted, anywhere.
    Beta,
    /// One η-redex is contracted, anywhere.
    Eta,
    /// The strategy takes one step.
    Step(Strategy),
    /// The strategy takes any number of steps.
    Steps(Strategy),
    /// Any number of redexes are contracted, in any order.
    Reduces,
    /// The second is the normal form of the first.
    Normalizes,
}

const ELSAS: [(&str, Kind); 10] = [
    ("a", Kind::Alpha),
    ("d", Kind::Definitions),
    ("b", Kind::Beta),
    ("e", Kind::Eta),
    ("n", Kind::Step(Strategy::NORMAL)),
    ("p", Kind::Step(Strategy::INNERMOST)),
    ("n*", Kind::Steps(Strategy::NORMAL)),
    ("p*", Kind::Steps(Strategy::INNERMOST)),
    ("*", Kind::Reduces),
    ("~", Kind::Normalizes),
];

const SUFFIXES: [(&str, Form); 4] =
    [("s", Form::Normal), ("w", Form::WeakNormal), ("h", Form::HeadNormal), ("wh", Form::WeakHeadNormal)];

pub(super) const ARROWS: &str =
    "the steps are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, and a strategy's name, as in =cbv> or =head*>";

impl Kind {
    fn named(word: &str) -> Option<Kind> {
        let elsas = ELSAS.iter().find(|(name, _)| *name == word).map(|(_, kind)| *kind);
        elsas.or_else(|| match word.strip_suffix('*') {
            Some(name) => Strategy::named(name).map(Kind::Steps),
            None => Strategy::named(word).map(Kind::Step),
        })
    }

    /// Whether it may stand for any number of contractions.
    pub fn is_shortcut(self) -> bool {
        matches!(self, Kind::Steps(_) | Kind::Reduces | Kind::Normalizes)
    }
}

/// As an arrow from left to right.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Step(strategy) => write!(f, "={}>", strategy.name()),
            Kind::Steps(strategy) => write!(f, "={}*>", strategy.name()),
            _ => {
                ELSAS.iter().filter(|(_, kind)| kind == self).try_for_each(|(name, _)| write!(f, "={name}>"))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arrow {
    pub kind: Kind,
    /// It points from the later term to the earlier.
    pub is_reversed: bool,
    /// The form that the later term must be in.
    pub form: Option<Form>,
    /// It is spelled as one of Elsa's.
    pub is_elsas: bool,
}

impl Arrow {
    /// Reads `=…>` or `<…=`. An error is a way forward.
    pub fn parse(text: &str) -> Result<Arrow, &'static str> {
        let between = |first, last| text.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
        let (inside, is_reversed) =
            (between('=', '>').or(between('<', '=')).ok_or(ARROWS)?, text.starts_with('<'));
        if inside.contains(' ') {
            return Err("a step is written without spaces, as in =b>");
        }
        let (word, suffix) = inside.split_once(':').map_or((inside, None), |(word, end)| (word, Some(end)));
        let kind = Kind::named(word).ok_or(ARROWS)?;
        let form = match suffix.map(|suffix| SUFFIXES.iter().find(|(name, _)| *name == suffix)) {
            None => None,
            Some(_) if is_reversed => return Err("a reversed step takes no suffix"),
            Some(None) => {
                return Err("the suffixes are :s (normal), :w (weak), :h (head) and :wh (weak head)");
            }
            Some(Some((_, form))) => Some(*form),
        };
        Ok(Arrow { kind, is_reversed, form, is_elsas: ELSAS.iter().any(|(name, _)| *name == word) })
    }
}

/// Steps that an exercise does not allow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ban(Banned);

#[derive(Clone, Copy, Debug)]
enum Banned {
    /// In both directions, and with any suffix.
    Kind(Kind),
    KindReversed(Kind),
    Shortcuts,
    Reversed,
}

impl Ban {
    pub(super) fn covers(self, arrow: Arrow) -> bool {
        match self.0 {
            Banned::Kind(kind) => arrow.kind == kind,
            Banned::KindReversed(kind) => arrow.kind == kind && arrow.is_reversed,
            Banned::Shortcuts => arrow.kind.is_shortcut(),
            Banned::Reversed => arrow.is_reversed,
        }
    }
}

impl std::str::FromStr for Ban {
    type Err = String;

    fn from_str(text: &str) -> Result<Ban, String> {
        let text = text.trim();
        // `--forbid=*>` has lost its `=` to the flag.
        let word = text.strip_suffix('>').map_or(text, |word| word.strip_prefix('=').unwrap_or(word));
        Ok(Ban(match (word, Kind::named(word), Arrow::parse(text)) {
            ("shortcuts", ..) => Banned::Shortcuts,
            ("reversed", ..) => Banned::Reversed,
            (_, Some(kind), _) => Banned::Kind(kind),
            (.., Ok(Arrow { kind, is_reversed: true, .. })) => Banned::KindReversed(kind),
            _ => {
                return Err(format!(
                    "expected `shortcuts`, `reversed`, or a step in quotes with no suffix; {ARROWS}"
                ));
            }
        }))
    }
}
