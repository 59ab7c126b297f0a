//! Names the mistake in a step that is known to be wrong, by finding what the writer probably did.
//!
//! No text here gives the answer away: it quotes only what the writer wrote. The tutor adds the hint that does.

use super::arrow::StepKind;
use super::claim::{Claim, Likeness, contraction, next_redex};
use super::hint::{Tutor, is_readable, redexes, reducts};
use super::{Judgement, Slip, names};
use crate::limits::Budget;
use crate::strategy::{Form, Step, Strategy};
use crate::term::{Node, Term};
use rustc_hash::FxHashSet;

/// Steps are counted up to this many, among at most this many terms.
const MOST_COUNTED: usize = 4;
const MOST_VISITED: usize = 2000;

struct Case<'a> {
    claim: Claim<'a>,
    tutor: &'a Tutor<'a>,
    budget: Budget,
    /// What to call the term that the arrow points from, and the one that it points to.
    from: &'static str,
    to: &'static str,
}

pub(super) fn wrong(claim: Claim, is_reversed: bool, tutor: &Tutor) -> Judgement {
    let (from, to) = sides(is_reversed);
    let case = Case { claim, tutor, budget: tutor.budget(), from, to };
    let guesses = [
        Case::unchanged,
        Case::renamed_too,
        Case::other_kind,
        Case::capture,
        Case::other_redex,
        Case::unfolded_too,
        Case::several_contractions,
        Case::brackets,
        Case::misread_brackets,
    ];
    let judgement = guesses.iter().find_map(|guess| guess(&case)).unwrap_or_else(|| case.wrong_result());
    let compares =
        matches!(judgement.mistake, Some(Slip::WrongResult | Slip::Brackets)) && !claim.kind.is_shortcut();
    Judgement { hint: tutor.valid_step(claim, is_reversed, compares), ..judgement }
}

pub(super) fn sides(is_reversed: bool) -> (&'static str, &'static str) {
    if is_reversed { ("this term", "the term before") } else { ("the term before", "this term") }
}

/// For a term that is not in the form that `demand` asks for.
pub(super) fn unfinished(term: &Term, form: Form, demand: &str, tutor: &Tutor) -> Judgement {
    let place = match form {
        Form::Normal => "",
        Form::WeakNormal => " outside every λ",
        _ => " at its head",
    };
    let judgement =
        Judgement::invalid(Slip::NotNormal, format!("{demand}, but this term still has a redex{place}"));
    let first = is_readable(term).then(|| redexes(term, false).next());
    Judgement { hint: tutor.way_on(term, form), ..judgement }.help(
        match first.map(|first| first.map(|(at, rule)| Step::at(term, at, rule, &tutor.budget()))) {
            Some(None) => "a defined name hides it; write the definition out with `=d>`",
            Some(Some(Ok(Step { renaming: Some(_), .. }))) => {
                "a redex that would capture a variable is still a redex; rename with `=a>`, and go on"
            }
            _ => "a redex is a λ that is applied to an argument",
        },
    )
}

impl Case<'_> {
    fn holds(&self, kind: StepKind, likeness: Likeness) -> bool {
        Claim { kind, likeness, ..self.claim }.holds(&self.tutor.budget()) == Ok(true)
    }

    /// Whether the step would hold with every definition written out, and with any names.
    fn holds_unfolded(&self, kind: StepKind) -> bool {
        self.unfolded().is_some_and(|[from, to]| {
            let claim = Claim { kind, from: &from, to: &to, likeness: Likeness::Alpha, ..self.claim };
            claim.holds(&self.tutor.budget()) == Ok(true)
        })
    }

    fn unfolded(&self) -> Option<[Term; 2]> {
        let unfold = |term: &Term| term.unfold_definitions(&self.budget).ok();
        Some([unfold(self.claim.from)?, unfold(self.claim.to)?])
    }

    /// What a valid step gives, each with the written term in the same state of unfolding.
    fn results(&self) -> Vec<[Term; 2]> {
        let Claim { kind, from, to, .. } = self.claim;
        let mut pairs = Vec::new();
        for [from, to] in [[from.clone(), to.clone()]].into_iter().chain(self.unfolded()) {
            let results = self.tutor.results(kind, &from, &self.budget);
            pairs.extend(results.into_iter().map(|result| [result, to.clone()]));
        }
        pairs.retain(|pair| pair.iter().all(is_readable));
        pairs
    }

    /// Adds help that speaks of arrows, where steps are written with them.
    fn with_arrow(&self, judgement: Judgement, help: impl Into<String>) -> Judgement {
        if self.tutor.has_arrows { judgement.help(help) } else { judgement }
    }

    fn unchanged(&self) -> Option<Judgement> {
        let Claim { from, to, .. } = self.claim;
        (from == to && names::needless_renaming(from, to, &self.budget) == Ok(None)).then(|| {
            Judgement::invalid(Slip::WrongKind, "nothing has changed: the two terms are the same")
                .help("brackets that change no grouping need no step")
        })
    }

    fn renamed_too(&self) -> Option<Judgement> {
        let Claim { kind, from, to, likeness, .. } = self.claim;
        if likeness != Likeness::Exact || from == to || !self.holds(kind, Likeness::Alpha) {
            return None;
        }
        let renaming = |[result, to]: &[Term; 2]| names::needless_renaming(result, to, &self.budget).ok()?;
        let message = match self.results().iter().filter(|[result, to]| result == to).find_map(renaming) {
            Some((old, new)) => format!("the step is right, but it also renames `{old}` to `{new}`"),
            None => "the step is right, but it also renames a bound variable".into(),
        };
        Some(self.with_arrow(
            Judgement::invalid(Slip::SeveralSteps, message),
            "rename in a step of its own, with `=a>`",
        ))
    }

    fn other_kind(&self) -> Option<Judgement> {
        let Claim { kind, from, to, .. } = self.claim;
        let is_named = |other| match kind {
            // Some β-steps are η-steps too, and were more likely meant as β.
            _ if other == StepKind::Eta && self.holds_unfolded(StepKind::Beta) => false,
            StepKind::Step(_) => other != StepKind::Beta,
            _ if kind.is_shortcut() => other == StepKind::Eta,
            _ => other != kind,
        };
        let others = [
            (StepKind::Alpha, "only renames bound variables"),
            (StepKind::Definitions, "only writes out a definition, or puts its name back"),
            (StepKind::Beta, "contracts a redex"),
            (StepKind::Eta, "is an η-step, from `λx. M x` to `M`"),
        ];
        let found =
            others.into_iter().find(|(other, _)| is_named(*other) && self.holds(*other, Likeness::Alpha));
        if let Some((other, deed)) = found {
            let judgement = Judgement::invalid(Slip::WrongKind, format!("this step {deed}"));
            return Some(self.with_arrow(judgement, format!("that is written `{other}`")));
        }
        let backwards = Claim { from: to, to: from, ..self.claim };
        (kind != StepKind::Normalizes && backwards.holds(&self.tutor.budget()) == Ok(true)).then(|| {
            let message =
                format!("the arrow points the wrong way: it is {} that reduces to {}", self.to, self.from);
            self.with_arrow(
                Judgement::invalid(Slip::WrongKind, message),
                "`=b>` reduces, and `<b=` goes back",
            )
        })
    }

    fn capture(&self) -> Option<Judgement> {
        let name = self.results().iter().find_map(|[result, to]| names::captured(result, to))?;
        let message = format!("a `{name}` has been caught by a `λ{name}` that it does not belong to");
        Some(Judgement::invalid(Slip::Capture, message).help(match self.claim.kind {
            StepKind::Alpha => "choose a new name that the body does not use yet".into(),
            _ if !self.tutor.has_arrows => "first give that λ a new name".into(),
            _ => format!("first give that `λ{name}` a new name, with `=a>`"),
        }))
    }

    fn other_redex(&self) -> Option<Judgement> {
        let (strategy, deed) = match self.claim.kind {
            StepKind::Step(strategy) if self.holds_unfolded(StepKind::Beta) => {
                (strategy, "this contracts a redex")
            }
            StepKind::Steps(strategy) if self.holds_unfolded(StepKind::Reduces) => {
                (strategy, "some steps do lead here")
            }
            _ => return None,
        };
        let ([from, _], name) = (self.unfolded()?, strategy.name());
        let but = match (self.claim.kind, next_redex(strategy, &from, &self.budget).ok()?) {
            (_, None) => format!("`{name}` takes no step from {}", self.from),
            (StepKind::Step(_), _) => format!("not the one that `{name}` takes next"),
            _ => format!("not those that `{name}` takes"),
        };
        Some(Judgement::invalid(Slip::WrongRedex, format!("{deed}, but {but}")).explain(strategy))
    }

    fn unfolded_too(&self) -> Option<Judgement> {
        let (message, help) = match self.claim.kind {
            StepKind::Beta if self.holds_unfolded(StepKind::Beta) => (
                "this contracts a redex, and also writes out a definition or puts its name back",
                "`=b>` does not look inside a defined name; that takes a step of its own, with `=d>`",
            ),
            StepKind::Alpha | StepKind::Definitions if self.holds_unfolded(StepKind::Beta) => {
                ("this also contracts a redex", "contract it in a step of its own, with `=b>`")
            }
            _ => return None,
        };
        Some(self.with_arrow(Judgement::invalid(Slip::SeveralSteps, message), help))
    }

    fn several_contractions(&self) -> Option<Judgement> {
        let kind = self.claim.kind;
        let [from, to] = self.unfolded().filter(|_| !kind.is_shortcut())?;
        let message = match self.distance(from, &to) {
            Some(count) => format!("this contracts {count} redexes at once"),
            None if kind != StepKind::Eta && self.holds_unfolded(StepKind::Reduces) => {
                "this contracts many redexes at once".into()
            }
            None => return None,
        };
        Some(match kind {
            StepKind::Alpha | StepKind::Definitions => self.with_arrow(
                Judgement::invalid(Slip::WrongKind, message),
                format!("`{kind}` contracts nothing; each redex takes a `=b>`"),
            ),
            StepKind::Eta => Judgement::invalid(Slip::SeveralSteps, message).help("each step removes one λ"),
            _ => Judgement::invalid(Slip::SeveralSteps, message)
                .help("a step puts in one argument, for one variable"),
        })
    }

    /// How many steps lead to `to`, if it is a few and more than one.
    fn distance(&self, from: Term, to: &Term) -> Option<usize> {
        let (mut seen, mut level) = (FxHashSet::default(), vec![from]);
        for count in 1..=MOST_COUNTED {
            let next =
                level.iter().flat_map(|term| reducts(term, self.claim.kind == StepKind::Eta, &self.budget));
            level = next.filter(|reduct| seen.insert(reduct.clone())).take(MOST_VISITED).collect();
            if level.contains(to) {
                return (count > 1).then_some(count);
            }
        }
        None
    }

    fn brackets(&self) -> Option<Judgement> {
        self.results().iter().any(|[result, to]| names::differ_only_in_brackets(result, to)).then(|| {
            Judgement::invalid(Slip::Brackets, "the names are right, but the brackets group them differently")
                .help("`a b c` means `(a b) c`, and a λ reaches as far to the right as it can")
        })
    }

    /// Whether the step would be right if some `a b c` meant `a (b c)`.
    fn misread_brackets(&self) -> Option<Judgement> {
        let Claim { kind, from, to, .. } = self.claim;
        if !matches!(kind, StepKind::Beta | StepKind::Step(_)) || !is_readable(from) {
            return None;
        }
        let mut misreadings = from.search(
            |part| part.size() > 4,
            |part, position, _| {
                let Node::App(operator, c) = part.node() else { return None };
                let Node::App(a, b) = operator.node() else { return None };
                let inner = Term::app(b.clone(), c.clone());
                let contract = |redex: &Term| contraction(redex)?.contract(redex, &self.budget).ok();
                let results = [
                    contract(&Term::app(a.clone(), inner.clone())),
                    contract(&inner).map(|b| Term::app(a.clone(), b)),
                ];
                let written = to.subterm(position)?;
                results
                    .into_iter()
                    .flatten()
                    .find(|result| result == written)
                    .map(|result| from.with_subterm(position, result))
            },
        );
        misreadings.any(|result| result == *to).then(|| {
            Judgement::invalid(
                Slip::Brackets,
                format!("this reads {} with brackets that are not there", self.from),
            )
            .help("`a b c` means `(a b) c`: the `b` is an argument of `a`, and is not applied to `c`")
        })
    }

    fn wrong_result(&self) -> Judgement {
        let (from, to, kind) = (self.from, self.to, self.claim.kind);
        let lacks = |term: &Term, eta| is_readable(term) && redexes(term, eta).next().is_none();
        let is_stopped = match self.claim.likeness {
            Likeness::Loose => self.claim.from.is_in(Form::Normal),
            _ => lacks(self.claim.from, false),
        };
        let (message, help) = match kind {
            StepKind::Alpha => (
                "the terms differ in more than the names of bound variables".into(),
                "rename a λ's variable together with every use of it, and leave the rest as it is".into(),
            ),
            StepKind::Definitions => (
                "the terms differ when their definitions are written out".into(),
                "copy the definition just as it is, in brackets, and leave the rest unchanged".into(),
            ),
            StepKind::Beta if is_stopped && self.tutor.has_arrows && !self.claim.from.is_in(Form::Normal) => {
                (
                    format!("{from} has no redex in sight"),
                    "`=b>` does not look inside a defined name; write it out first, with `=d>`".into(),
                )
            }
            StepKind::Beta if is_stopped && !self.claim.from.is_in(Form::Normal) => {
                (format!("{from} has no redex in sight"), "write out a defined name first".into())
            }
            StepKind::Beta if is_stopped => {
                (format!("{from} has no redex"), "a redex is a λ that is applied to an argument".into())
            }
            StepKind::Beta => (
                format!("no redex of {from} contracts to give {to}"),
                "`(λx. M) N` becomes `M` with `N` for each `x` that this λ binds; the rest stays".into(),
            ),
            StepKind::Eta => (
                match self.unfolded().is_some_and(|[from, _]| lacks(&from, true)) {
                    true => format!("{from} has no η-redex"),
                    false => format!("no η-step leads from {from} to {to}"),
                },
                "`λx. M x` becomes `M`, but only if `x` is not free in `M`".into(),
            ),
            StepKind::Step(strategy) => return self.not_by(strategy, "does not step"),
            StepKind::Steps(strategy) => return self.not_by(strategy, "never gets"),
            StepKind::Reduces => (
                format!("no steps lead from {from} to {to}"),
                "take a few single steps, to see where it goes".into(),
            ),
            StepKind::Normalizes => (
                format!("{to} is not the normal form of {from}"),
                "take a few single steps, to see where it goes".into(),
            ),
        };
        Judgement::invalid(Slip::WrongResult, message).help(self.stranger().unwrap_or(help))
    }

    fn not_by(&self, strategy: Strategy, fails: &str) -> Judgement {
        let message = format!("`{}` {fails} from {} to {}", strategy.name(), self.from, self.to);
        let judgement = Judgement::invalid(Slip::WrongResult, message);
        match self.stranger() {
            Some(help) => judgement.help(help),
            None => judgement.explain(strategy),
        }
    }

    /// No step brings in a free name, so a new one is most likely misspelt.
    fn stranger(&self) -> Option<String> {
        let known: FxHashSet<String> = self.claim.from.free_variables().into_iter().collect();
        let name = self.claim.to.free_variables().into_iter().find(|name| !known.contains(name))?;
        Some(format!("nothing binds or defines `{name}` in {}, and no step brings in a free name", self.to))
    }
}
