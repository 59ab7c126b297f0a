//! A walk through a reduction or a machine's run, forwards and back, at the user's pace.

use super::Flags;
use crate::commands::{CommandContext, Exit, Settings, Subjects, View, trace, usage};
use crate::engine::{Evaluator, count};
use crate::limits::Budget;
use crate::render::terms::Printer;
use crate::render::trace::{redex_label, renaming_label};
use crate::render::{Format, Style, escape, states};
use crate::session::{Redex, Session, Transition};
use crate::stop::Stop;
use crate::strategy::{Rule, Step, Strategy, Trace};
use crate::syntax::{self, Notation, Statement};
use crate::term::{Built, Term};
use std::io;
use unicode_width::UnicodeWidthStr;

const REDEXES_SHOWN: usize = 20;
/// How far `:continue` goes, unless `--max-steps` says otherwise.
const STEPS_AT_ONCE: u64 = 1000;
/// In a term of more nodes, redexes are listed and not underlined, since it fits no line.
const LARGEST_UNDERLINED: u64 = 500;
const MARGIN: &str = "     ";

pub(super) struct Walk {
    pub start: Statement,
    session: Session,
    /// The flags that stepping was started with, which hold until it ends.
    pub flags: Flags,
}

pub(super) enum Move {
    Stay,
    Forward,
    ToTheEnd,
    Back(usize),
    /// Contracts the redex with this number, counted from 1.
    Pick(usize),
}

/// Why a move was not made, or not shown.
enum MoveFailure {
    Refusal(String),
    Stop(Stop),
    Io(io::Error),
}

impl<Reason: Into<Stop>> From<Reason> for MoveFailure {
    fn from(reason: Reason) -> MoveFailure {
        MoveFailure::Stop(reason.into())
    }
}

impl Walk {
    pub fn new(start: Statement, settings: &Settings, flags: Flags, budget: &Budget) -> Result<Walk, Stop> {
        let engine = settings
            .engine
            .clone()
            .filter(|engine| engine.abilities().counts_steps)
            .unwrap_or(Evaluator::NORMAL);
        let session = Session::new(&engine, &start.term, settings.run_options(), settings.print, budget)?;
        Ok(Walk { start: Statement { written: None, ..start }, session, flags })
    }

    pub fn has_redexes(&self) -> bool {
        self.session.term().is_some()
    }

    /// Switches to another strategy, if both engines are strategies. Returns whether stepping can go on.
    pub fn steer(&mut self, engine: &Evaluator) -> bool {
        match (self.session.strategy(), engine.strategy().filter(|_| !engine.abilities().has_states)) {
            (Some(own), Some(other)) if own != other => self.session.steer(other),
            (Some(_), Some(_)) => {}
            _ => return self.session.evaluator() == engine,
        }
        true
    }

    /// The term that has been reached. A machine's state is no term, so a machine gives the term it started on.
    pub fn statement(&self) -> Statement {
        Statement {
            term: self.session.term().unwrap_or(&self.start.term).clone(),
            written: None,
            ..self.start.clone()
        }
    }

    /// The engine that takes the next step.
    pub fn engine(&self) -> Evaluator {
        self.session.strategy().map_or_else(|| self.session.evaluator().clone(), Evaluator::from)
    }

    /// Makes the move, and shows where it led.
    pub fn go(&mut self, how: Move, cx: &mut CommandContext) -> io::Result<Exit> {
        match cx.lettered(|cx| self.make(how, cx)) {
            Ok(()) => Ok(Exit::Done),
            Err(MoveFailure::Refusal(why)) => cx.refuse(usage(why)),
            Err(MoveFailure::Stop(stop)) => cx.give_up(&self.start, stop, &cx.budget()),
            Err(MoveFailure::Io(error)) => Err(error),
        }
    }

    /// Shows all steps so far, as `trace` would.
    pub fn show_path(&self, cx: &mut CommandContext) -> io::Result<Exit> {
        let engine = Some(self.session.evaluator().clone());
        let settings = Settings { engine, max_steps: None, ..cx.settings.clone() };
        let path = trace::Trace { route: self.session.route_so_far(), ..Default::default() };
        path.perform(Subjects::Terms(std::slice::from_ref(&self.start)), &mut cx.with_settings(&settings))
    }

    fn make(&mut self, how: Move, cx: &mut CommandContext) -> Result<(), MoveFailure> {
        let (session, limits) = (&mut self.session, cx.settings.limits(cx.base_limits.clone()));
        session.configure(cx.settings.run_options(), cx.settings.print);
        let allowed = session.counts().steps.saturating_add(limits.steps.unwrap_or(STEPS_AT_ONCE));
        let (budget, before) = (&session.budget(&limits.max_steps(allowed)), session.frame());
        let what = if session.term().is_some() { "term" } else { "state" };
        match how {
            Move::Stay => {}
            Move::Back(_) if before == 0 => {
                return Err(MoveFailure::Refusal(format!("this is the first {what}")));
            }
            Move::Back(frames) => session.back(frames, budget)?,
            Move::Forward => session.press_on(1, budget)?,
            Move::ToTheEnd => session.press_on(usize::MAX, budget)?,
            Move::Pick(_) if session.term().is_none() => {
                return Err(MoveFailure::Refusal("a machine has no redex to choose".into()));
            }
            Move::Pick(number) => {
                if !number.checked_sub(1).is_some_and(|skipped| session.choose(Redex::Nth(skipped), budget)) {
                    return Err(MoveFailure::Refusal(format!("there is no redex {number}")));
                }
            }
        }
        let (Some(term), Some(strategy)) = (session.term(), session.strategy()) else {
            return show_state(session, cx);
        };
        let (arrival, steps) = (session.arrival().and_then(Transition::contraction), session.counts().steps);
        if let Some(Step { renaming: Some(renaming), .. }) = arrival.filter(|_| session.frame() == before + 1)
        {
            say(&format!("{MARGIN}{}", renaming_label(&renaming.names)), cx)?;
        }
        let is_unfolding = arrival.is_some_and(|step| step.rule == Rule::Unfold);
        show_term(term, &if is_unfolding { "=".into() } else { steps.to_string() }, steps, strategy, cx)?;
        Ok(session.ending().cloned().unwrap_or(Ok(()))?)
    }
}

/// The state, and the result or the reason for none if it is the last.
fn show_state(session: &mut Session, cx: &mut CommandContext) -> Result<(), MoveFailure> {
    // The number of steps is bounded by the frame, and not by the limit.
    let budget = &session.budget(&cx.settings.limits(cx.base_limits.clone()).max_steps(u64::MAX));
    let (frame, style, stopped) = (session.frame(), plain(cx.style()), session.outcome(budget));
    session.seek(frame, budget)?;
    let mut table = states::Table::new(style);
    if let Some(state) = session.state(budget)? {
        table.add(session.counts().steps, session.fired(), state, cx.out).map_err(MoveFailure::Io)?;
    }
    table.flush(cx.out).map_err(MoveFailure::Io)?;
    session.step(budget);
    let outcome = stopped.or_else(|| session.outcome(budget));
    session.seek(frame, budget)?;
    if let Some(outcome) = outcome {
        let result = outcome.result?.unfolded(budget)?;
        let text = Printer { style, budget, full: false }.answer(&result)?.text;
        say(&format!("result after {}: {text}", count(session.counts().steps, "step")), cx)?;
        cx.keep.into_iter().zip(result.as_term()).for_each(|(keep, term)| keep(Built::Tree(term.clone())));
    }
    Ok(())
}

fn plain(style: Style) -> Style {
    Style { format: Format::Text, ..style }
}

fn say(line: &str, cx: &mut CommandContext) -> Result<(), MoveFailure> {
    writeln!(cx.out, "{}", escape::terminal(line)).map_err(MoveFailure::Io)
}

/// The term, and under it each redex with its number.
fn show_term(
    term: &Term,
    label: &str,
    steps: u64,
    strategy: Strategy,
    cx: &mut CommandContext,
) -> Result<(), MoveFailure> {
    let (budget, style, eta) = (cx.budget(), plain(cx.style()), cx.settings.eta);
    let printer = Printer { style, budget: &budget, full: false };
    let next = Trace::new(strategy, term, eta).next(&budget);
    let is_small = term.size() <= LARGEST_UNDERLINED;
    let term = if is_small { syntax::with_printed_names(term, &budget)? } else { term.clone() };
    let text = printer.term(&term)?.text;
    let readings = match next {
        Ok(None) => cx.reader.recognise(&Built::Tree(term.unfold_definitions(&budget)?)).join(", "),
        _ => String::new(),
    };
    say(&format!("{label:>3}  {text}{}{readings}", if readings.is_empty() { "" } else { "  -- " }), cx)?;

    let has_spans = !matches!(
        style.notation,
        Notation::Latex | Notation::Blc | Notation::Shared | Notation::Size | Notation::Ski
    );
    let fits = is_small && has_spans && MARGIN.len() + text.width() < style.width;
    let spans =
        fits.then(|| syntax::print_mapped(&term, style.lettering(style.notation), &budget)).transpose()?;
    let mut redexes = term.redexes(eta);
    for ((position, rule), number) in redexes.by_ref().take(REDEXES_SHOWN).zip(1..) {
        let is_next = matches!(&next, Ok(Some(step)) if step.position == position && step.rule == rule);
        let rule = redex_label(&term, &position, rule);
        let caption = format!("{number} {rule}{}", if is_next { " (next)" } else { "" });
        let line = match &spans {
            Some(mapped) => {
                let span = mapped.spans[term.prefix_index(&position)].clone();
                let (indent, length) = (text[..span.start].width(), text[span].width());
                let mark = if is_next { "^" } else { "-" }.repeat(length);
                if indent > caption.width() && MARGIN.len() + indent + length + caption.width() >= style.width
                {
                    format!("{caption:>0$} {mark}", indent - 1)
                } else {
                    format!("{:indent$}{mark} {caption}", "")
                }
            }
            None => {
                let redex = printer.term(&term.subterm_alone(&position))?.text;
                format!("{caption}: {}", syntax::clipped(&redex, style.width / 2, "…"))
            }
        };
        say(&format!("{MARGIN}{line}"), cx)?;
    }
    if redexes.next().is_some() {
        say(&format!("{MARGIN}… and more"), cx)?;
    }
    cx.keep.into_iter().for_each(|keep| keep(Built::Tree(term.clone())));
    if next?.is_none() {
        say(&format!("{} after {}", strategy.describe_result(&term), count(steps, "step")), cx)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::term::random::{Mix, seeded, terms};
    use proptest::prelude::{prop_assert_eq, prop_oneof, proptest};

    proptest! {
        #![proptest_config(seeded(300))]

        /// The redex that is marked as the next is found afresh at each term.
        #[test]
        fn single_steps_are_those_of_the_trace(term in prop_oneof![terms(Mix::OPEN), terms(Mix::ENRICHED)]) {
            for strategy in Strategy::all() {
                for step in strategy.steps(&term, &Limits::default().max_steps(12)).flatten() {
                    let afresh = strategy.steps(&step.before, &Limits::default()).next().and_then(Result::ok);
                    prop_assert_eq!(afresh.map(|step| step.position), Some(step.position), "{:?}", strategy);
                }
            }
        }
    }
}
