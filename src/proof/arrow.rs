//! The arrows that stand between two terms, such as `=b>`, `=cbv*:w>`, `<e=` and `→β`.

use crate::strategy::{Form, Strategy};
use crate::syntax::fragment::is_in_name;
use std::fmt;

/// What an arrow claims of the term at its tail and the term at its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StepKind {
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

const ELSAS: [(&str, StepKind); 10] = [
    ("a", StepKind::Alpha),
    ("d", StepKind::Definitions),
    ("b", StepKind::Beta),
    ("e", StepKind::Eta),
    ("n", StepKind::Step(Strategy::NORMAL)),
    ("p", StepKind::Step(Strategy::INNERMOST)),
    ("n*", StepKind::Steps(Strategy::NORMAL)),
    ("p*", StepKind::Steps(Strategy::INNERMOST)),
    ("*", StepKind::Reduces),
    ("~", StepKind::Normalizes),
];

const SUFFIXES: [(&str, Form); 4] =
    [("s", Form::Normal), ("w", Form::WeakNormal), ("h", Form::HeadNormal), ("wh", Form::WeakHeadNormal)];

/// The textbooks' signs. Of two that start alike, the longer is first.
#[rustfmt::skip]
const SIGNS: [(&str, Sign); 15] = [
    ("-->>", Sign::Many), ("->>", Sign::Many), ("↠", Sign::Many),
    ("--->", Sign::One), ("-->", Sign::One), ("—>", Sign::One), ("->", Sign::One), ("→", Sign::One), ("⟶", Sign::One),
    ("=>", Sign::One), ("⇒", Sign::One), ("←", Sign::Back), ("⟵", Sign::Back), ("=", Sign::Equal), ("≡", Sign::Equal),
];

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    One,
    Many,
    Back,
    Equal,
}

/// The most bytes in an arrow's subscript. No strategy has a longer name.
const LONGEST_SUBSCRIPT: usize = 32;

pub(super) const ARROWS: &str =
    "the steps are =a> =b> =d> =e> =n> =p> =*> =n*> =p*> =~>, and a strategy's name, as in =cbv> or =head*>";

impl StepKind {
    fn named(word: &str) -> Option<StepKind> {
        let elsas = ELSAS.iter().find(|(name, _)| *name == word).map(|(_, kind)| *kind);
        elsas.or_else(|| match word.strip_suffix('*') {
            Some(name) => Strategy::named(name).map(StepKind::Steps),
            None => Strategy::named(word).map(StepKind::Step),
        })
    }

    /// Whether it may stand for any number of contractions.
    pub fn is_shortcut(self) -> bool {
        matches!(self, StepKind::Steps(_) | StepKind::Reduces | StepKind::Normalizes)
    }
}

/// As an arrow from left to right.
impl fmt::Display for StepKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StepKind::Step(strategy) => write!(f, "={}>", strategy.name()),
            StepKind::Steps(strategy) => write!(f, "={}*>", strategy.name()),
            _ => {
                ELSAS.iter().filter(|(_, kind)| kind == self).try_for_each(|(name, _)| write!(f, "={name}>"))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Arrow {
    pub kind: StepKind,
    /// It points from the later term to the earlier.
    pub is_reversed: bool,
    /// The form that the later term must be in.
    pub form: Option<Form>,
    /// It is spelled as one of Elsa's.
    pub is_elsas: bool,
    /// It is spelled as in a textbook, and so looks inside definitions.
    pub is_textbooks: bool,
    /// It may point either way.
    pub is_symmetric: bool,
}

impl Arrow {
    /// Parses `=…>` or `<…=`. An error is the help to show.
    pub fn parse(text: &str) -> Result<Arrow, &'static str> {
        let between = |first, last| text.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
        let (inside, is_reversed) =
            (between('=', '>').or(between('<', '=')).ok_or(ARROWS)?, text.starts_with('<'));
        if inside.contains(' ') {
            return Err("a step is written without spaces, as in =b>");
        }
        let (word, suffix) = inside.split_once(':').map_or((inside, None), |(word, end)| (word, Some(end)));
        let kind = StepKind::named(word).ok_or(ARROWS)?;
        let form = match suffix.map(|suffix| SUFFIXES.iter().find(|(name, _)| *name == suffix)) {
            None => None,
            Some(_) if is_reversed => return Err("a reversed step takes no suffix"),
            Some(None) => {
                return Err("the suffixes are :s (normal), :w (weak), :h (head) and :wh (weak head)");
            }
            Some(Some((_, form))) => Some(*form),
        };
        let is_elsas = ELSAS.iter().any(|(name, _)| *name == word);
        Ok(Arrow { kind, is_reversed, form, is_elsas, is_textbooks: false, is_symmetric: false })
    }

    /// The textbook's arrow that the text starts with, and its length.
    pub fn of_textbooks(text: &str, follows_space: bool) -> Option<(Arrow, usize)> {
        let (sign, rest) = SIGNS.iter().find_map(|(spelt, sign)| Some((*sign, text.strip_prefix(spelt)?)))?;
        let (has_first_star, rest) = star(rest);
        let (named, rest) =
            subscript(rest, follows_space).map_or((None, rest), |(kind, rest)| (Some(kind), rest));
        let (has_last_star, rest) = star(rest);
        let is_many = sign == Sign::Many || has_first_star || has_last_star;
        let kind = match (sign, named) {
            (Sign::Equal, Some(kind @ (StepKind::Alpha | StepKind::Eta)))
                if !is_many && !text.starts_with("=a") && !text.starts_with("=e") =>
            {
                kind
            }
            (Sign::Equal, _) | (Sign::Back, None) => return None,
            (_, None | Some(StepKind::Beta)) if is_many => StepKind::Reduces,
            (_, Some(StepKind::Step(strategy))) if is_many => StepKind::Steps(strategy),
            (_, named) => named.unwrap_or(StepKind::Beta),
        };
        let (is_reversed, is_symmetric) = (sign == Sign::Back, sign == Sign::Equal && kind == StepKind::Eta);
        let arrow =
            Arrow { kind, is_reversed, form: None, is_elsas: false, is_textbooks: true, is_symmetric };
        Some((arrow, text.len() - rest.len()))
    }
}

fn star(text: &str) -> (bool, &str) {
    let rest = text.strip_prefix('^').unwrap_or(text).strip_prefix(['*', '∗']);
    (rest.is_some(), rest.unwrap_or(text))
}

/// The step that the letters after a sign name, and what follows them. Other letters start the next term.
fn subscript(text: &str, sign_follows_space: bool) -> Option<(StepKind, &str)> {
    let (is_lowered, text) = text.strip_prefix('_').map_or((false, text), |rest| (true, rest));
    let greek = [
        (['α', '𝛼'], StepKind::Alpha),
        (['β', '𝛽'], StepKind::Beta),
        (['ᵦ', 'ß'], StepKind::Beta),
        (['η', '𝜂'], StepKind::Eta),
    ];
    if let Some(found) =
        greek.into_iter().find_map(|(letters, kind)| Some((kind, text.strip_prefix(letters)?)))
    {
        return Some(found);
    }
    let start = &text[..text.floor_char_boundary(LONGEST_SUBSCRIPT)];
    let (word, rest) = text.split_at(start.find(|c| !is_in_name(c) && c != '-').unwrap_or(start.len()));
    let kind = match &*word.to_lowercase() {
        "alpha" => StepKind::Alpha,
        "beta" => StepKind::Beta,
        "eta" => StepKind::Eta,
        // In `x→b c`, it is a variable.
        "a" | "b" | "e" if sign_follows_space && rest.starts_with([' ', '\t', '*']) => StepKind::named(word)?,
        name => {
            let strategy = Strategy::named(name)?;
            // In `→value` and `→app f`, a course's word for a strategy is a variable.
            let is_own = strategy.name() == name || strategy.alias() == Some(name);
            (is_own || is_lowered || name.contains('-')).then_some(StepKind::Step(strategy))?
        }
    };
    Some((kind, rest))
}

/// What an exercise does not allow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Restrictions {
    pub forbid: Vec<Ban>,
    /// The only steps that are allowed. If this is empty, it forbids nothing.
    pub only: Vec<Ban>,
}

/// A class of steps, or the built-ins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ban(Banned);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Banned {
    /// This kind of step, in both directions and with any suffix.
    Step(StepKind),
    ReversedStep(StepKind),
    Shortcuts,
    Reversed,
    Builtins,
}

impl Restrictions {
    /// These restrictions, with the further steps in `forbid` forbidden too.
    pub(super) fn and(&self, forbid: &[Ban]) -> Restrictions {
        Restrictions { forbid: [&self.forbid, forbid].concat(), only: self.only.clone() }
    }

    pub(super) fn forbid_builtins(&self) -> bool {
        self.forbid.contains(&Ban(Banned::Builtins))
    }

    /// Whether the arrow is allowed. Under `only`, a reversed step must be named as one.
    pub(super) fn allow(&self, arrow: Arrow) -> bool {
        let is_named = |ban: &Ban| match ban.0 {
            Banned::ReversedStep(_) => ban.covers(arrow),
            Banned::Reversed => false,
            _ => ban.covers(arrow) && (!arrow.is_reversed || self.only.contains(&Ban(Banned::Reversed))),
        };
        !self.forbid.iter().any(|ban| ban.covers(arrow))
            && (self.only.is_empty() || self.only.iter().any(is_named))
    }
}

impl Ban {
    fn covers(self, arrow: Arrow) -> bool {
        match self.0 {
            Banned::Step(kind) => arrow.kind == kind,
            Banned::ReversedStep(kind) => arrow.kind == kind && arrow.is_reversed,
            Banned::Shortcuts => arrow.kind.is_shortcut(),
            Banned::Reversed => arrow.is_reversed,
            Banned::Builtins => false,
        }
    }
}

impl std::str::FromStr for Ban {
    type Err = String;

    fn from_str(text: &str) -> Result<Ban, String> {
        let text = text.trim();
        // In `--forbid=*>`, the argument parser has taken the arrow's `=` for its own.
        let word = text.strip_suffix('>').map_or(text, |word| word.strip_prefix('=').unwrap_or(word));
        let textbooks = Arrow::of_textbooks(text, true).filter(|(_, length)| *length == text.len());
        let arrow = textbooks.map_or_else(|| Arrow::parse(text), |(arrow, _)| Ok(arrow));
        Ok(Ban(match (word, StepKind::named(word), arrow) {
            ("builtins", ..) => Banned::Builtins,
            ("shortcuts", ..) => Banned::Shortcuts,
            ("reversed", ..) => Banned::Reversed,
            (_, Some(kind), _) => Banned::Step(kind),
            (.., Ok(Arrow { kind, is_reversed: true, .. })) => Banned::ReversedStep(kind),
            (.., Ok(Arrow { kind, is_textbooks: true, .. })) => Banned::Step(kind),
            _ => {
                return Err(format!(
                    "expected `shortcuts`, `reversed`, `builtins`, or a step in quotes with no suffix; {ARROWS}"
                ));
            }
        }))
    }
}
