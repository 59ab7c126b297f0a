//! Turns a strategy's run into the lines of a reduction that [`super::check`] accepts.

mod meeting;

use super::arrow::StepKind;
use super::claim::{Claim, Likeness};
use super::definitions::with_stand_ins;
use super::read::KEYWORDS;
use crate::fast::Tier;
use crate::limits::{Budget, Limit};
use crate::session::{Session, Transition};
use crate::stop::Stop;
use crate::strategy::{Form, Rule, Step, Strategy};
use crate::syntax::{self, Notation, fragment};
use crate::term::{Built, Definition, Name, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The definitions of a file that is being written.
#[derive(Default)]
pub(crate) struct Script {
    /// What stands in the file for each definition of the input.
    stand_ins: FxHashMap<Definition, Term>,
    /// The name and the body of each `let`, in order, and whether it is a `let rec`.
    pub lets: Vec<(String, String, bool)>,
}

/// One reduction, as text.
pub(crate) struct Written {
    pub first: String,
    /// Each arrow, with the term after it.
    pub steps: Vec<(String, String)>,
    /// Whether the last term is a normal form, so that this may be an `eval`.
    pub is_finished: bool,
}

impl Script {
    /// Collects the definitions of these terms. A `let` can be neither recursive nor open, so such definitions are
    /// written out where they are used. Any other keeps its name, unless that would be read as something else.
    pub fn new(terms: &[&Term], budget: &Budget) -> Result<Script, Stop> {
        let mut taken = taken_names(terms);
        let mut script = Script::default();
        for definition in Definition::groups_used_by(terms).into_iter().flatten() {
            budget.poll()?;
            let body = match definition.is_recursive() {
                true => Term::new(Node::Def(definition.clone())).unfold_definitions(budget)?,
                false => script.adopt(&definition.body(), budget)?,
            };
            let stand_in = if body.has_free_names() {
                body
            } else {
                let name = usable(definition.name()).avoiding(&taken);
                let body = syntax::with_printed_names(&body, budget)?;
                script.lets.push((name.to_string(), text(&body, budget)?, false));
                taken.insert(name.clone());
                Term::new(Node::Def(Definition::new(name, body)))
            };
            script.stand_ins.insert(definition, stand_in);
        }
        Ok(script)
    }

    /// For tables by rules that keep definitions. Only recursive ones keep their names, since a machine takes other
    /// steps on their `fix`. Any other is written out, and so is one that is open.
    pub fn of_recursion(terms: &[&Term], budget: &Budget) -> Result<Script, Stop> {
        let (mut taken, mut script) = (taken_names(terms), Script::default());
        let folded = |definition: &Definition| Term::new(Node::Def(definition.clone()));
        for group in Definition::groups_used_by(terms) {
            budget.poll()?;
            let stand_ins = if !group[0].is_recursive() {
                vec![script.adopt(&group[0].body(), budget)?]
            } else if folded(&group[0]).has_free_names() {
                group
                    .iter()
                    .map(|member| folded(member).unfold_definitions(budget))
                    .collect::<Result<_, _>>()?
            } else {
                script.stand_ins.extend(group.iter().map(|member| (member.clone(), folded(member))));
                let mut members = Vec::new();
                for member in &group {
                    let name = usable(member.name()).avoiding(&taken);
                    taken.insert(name.clone());
                    members.push((name, script.adopt(&member.body(), budget)?));
                }
                let tied =
                    Definition::tie(members, |used| group.iter().position(|member| member == used), budget)?;
                for member in &tied {
                    script.lets.push((member.name().to_string(), text(&member.body(), budget)?, true));
                }
                tied.iter().map(folded).collect()
            };
            script.stand_ins.extend(group.into_iter().zip(stand_ins));
        }
        Ok(script)
    }

    /// The term with the file's stand-ins for its definitions.
    pub fn adopt(&self, term: &Term, budget: &Budget) -> Result<Term, Limit> {
        with_stand_ins(term, &self.stand_ins, budget)
    }

    /// One of the terms that the script was made for, as the file has it.
    pub fn first_term(&self, term: &Term, budget: &Budget) -> Result<Term, Stop> {
        Ok(syntax::with_printed_names(&self.adopt(term, budget)?, budget)?)
    }

    /// Whether no definition is written out, so that a run has the same frames here as in the input.
    pub fn keeps_every_name(&self) -> bool {
        self.lets.len() == self.stand_ins.len() && !self.stand_ins.keys().any(Definition::is_recursive)
    }
}

impl Written {
    /// Takes all the steps of a session that stands at a [`Script::first_term`].
    pub fn of(session: &mut Session, budget: &Budget) -> Result<Written, Stop> {
        let (Some(last), Some(strategy)) = (session.term().cloned(), session.strategy()) else {
            return Err(Stop::Unsupported("a machine's run is no reduction".into()));
        };
        let first = text(&last, budget)?;
        let mut lines = Lines { last, steps: Vec::new(), bytes: 0, strategy, budget };
        while let Some(Transition::Contraction { step, is_chosen }) = session.step(budget) {
            if let Err(stop) = lines.add(step, *is_chosen) {
                session.abandon(stop);
            }
            lines.strategy = session.strategy().unwrap_or(strategy);
        }
        Ok(Written { first, is_finished: lines.last.is_in(Form::Normal), steps: lines.steps })
    }
}

struct Lines<'a> {
    /// The last term, with the names that its text has.
    last: Term,
    steps: Vec<(String, String)>,
    bytes: u64,
    strategy: Strategy,
    budget: &'a Budget,
}

impl Lines<'_> {
    fn add(&mut self, step: &Step, is_chosen: bool) -> Result<(), Stop> {
        if let Some(renaming) = &step.renaming {
            self.push(StepKind::Alpha, &renaming.renamed)?;
        }
        match step.rule {
            Rule::Unfold => self.push(StepKind::Definitions, &step.after),
            Rule::Eta => {
                self.push(StepKind::Eta, &self.last.contract_at(&step.position, Rule::Eta, self.budget)?)
            }
            _ if is_chosen => self.push(StepKind::Beta, &step.after),
            _ => self.push(StepKind::Step(self.strategy), &step.after),
        }
    }

    fn push(&mut self, mut kind: StepKind, term: &Term) -> Result<(), Stop> {
        let term = syntax::with_printed_names(term, self.budget)?;
        let claim = Claim { kind, from: &self.last, to: &term, likeness: Likeness::Exact, tier: Tier::Auto };
        // A binder may have to give up its name to a definition that comes into sight, which `=d>` forbids.
        if kind == StepKind::Definitions && !claim.holds(self.budget)? {
            kind = StepKind::Steps(self.strategy);
        }
        let text = text(&term, self.budget)?;
        self.bytes += text.len() as u64;
        self.budget.afford(self.bytes)?;
        self.budget.poll()?;
        self.steps.push((kind.to_string(), text));
        self.last = term;
        Ok(())
    }
}

/// The names that no definition of a file for these terms may have.
fn taken_names(terms: &[&Term]) -> FxHashSet<Name> {
    let keywords = KEYWORDS.into_iter().chain(["in", "then", "else", "of"]).map(Name::from);
    terms.iter().flat_map(|term| term.free_variables()).map(Name::from).chain(keywords).collect()
}

/// The name, or one like it that both syntaxes read as a plain name.
fn usable(name: &Name) -> Name {
    let is_plain = |c: char| c.is_alphanumeric() || c == '_';
    let letters = name.trim_end_matches('\'').replace(|c| !is_plain(c), "_");
    match letters.starts_with(char::is_alphabetic) {
        _ if fragment::is_built_in(name) => format!("{name}'").into(),
        true => format!("{letters}{}", &name[name.trim_end_matches('\'').len()..]).into(),
        false => format!("d{letters}").into(),
    }
}

/// The standard syntax, with quotes on the variables that would start a new reduction.
fn text(term: &Term, budget: &Budget) -> Result<String, Stop> {
    let text = syntax::print(&Built::Tree(term.clone()), Notation::Named, budget)?;
    let is_separator = |c: char| " ()[],.λ".contains(c);
    let quote = |piece: &str| match piece.trim_end_matches(is_separator) {
        word @ ("eval" | "conf") => format!("`{word}`{}", &piece[word.len()..]),
        _ => piece.into(),
    };
    let has_keyword = text.contains("eval") || text.contains("conf");
    Ok(if has_keyword { text.split_inclusive(is_separator).map(quote).collect() } else { text })
}
