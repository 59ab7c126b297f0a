//! A run in pieces. Each piece replays the run from its start.

use super::request::Detour;
use super::response::{Content, Ending, Moment, Next, Response};
use super::{Answer, Job, LARGEST_OUTPUT, TIME, beta, output, states};
use crate::data::State;
use crate::engine::Evaluator;
use crate::limits::{Budget, Limit};
use crate::render::annotated::Annotated;
use crate::render::picture::Picture;
use crate::render::terms::Printer;
use crate::render::trace::rule_label;
use crate::render::{Format, Style};
use crate::session::{self, Redex, Route, Session, Transition, Turn};
use crate::stop::Stop;
use crate::strategy::Rule;
use crate::term::Term;
use std::time::Duration;

const MOST_FRAMES: usize = 100_000;
/// Only so many first frames tell of renaming, which takes most of a step's time.
const NAMED_FRAMES: usize = 500;
const MOST_IN_A_PIECE: usize = 500;
/// A piece ends early once its terms have this much text, or have taken this long.
const PIECE_BYTES: usize = 60_000;
const PIECE_TIME: Duration = Duration::from_millis(400);
/// The work that may go into finding the run's length after a piece.
const LOOK_AHEAD: u64 = 500_000;
/// What a machine's transition counts for in that, besides the work that it reports.
const TRANSITION: u64 = 16;
/// The frames that are skipped between two checks of whether to go on.
const STRIDE: usize = 100;

pub(super) fn route(detours: &[Detour]) -> Route {
    let detour = |&Detour { at, redex }| session::Detour { at, turn: Turn::Contract(Redex::Node(redex)) };
    Route { detours: detours.iter().map(detour).collect(), unfolds_result: true, ..Route::default() }
}

fn start(job: &Job, engine: &Evaluator, detours: &[Detour], budget: &Budget) -> Result<Session, Stop> {
    let session =
        Session::new(engine, &job.statement.term, job.settings.run_options(), job.settings.print, budget)?;
    Ok(session.along(Route {
        last_frame: Some(MOST_FRAMES - 1),
        hurries_from: Some(NAMED_FRAMES),
        ..route(detours)
    }))
}

pub(super) fn piece(job: &Job, from: usize, count: usize, detours: &[Detour]) -> Answer {
    let (engine, budget) = (job.engine(), &job.budget());
    if let Some(why) = engine.why_no_steps() {
        return Err(Response::refused(why.sentence(super::wording)));
    }
    let mut session = start(job, &engine, detours, budget)?;
    let mut piece = Piece { job, frames: Vec::new(), bytes: 0, state_before: None };
    if let Some(before) = from.checked_sub(1) {
        session.seek(before, budget)?;
        if session.ending().is_none() {
            piece.state_before = session.state(budget).map_err(Stop::from)?;
            session.step(budget);
        }
    }
    let deadline = budget.elapsed() + PIECE_TIME;
    while session.frame() == from + piece.frames.len()
        && piece.frames.len() < count.min(MOST_IN_A_PIECE)
        && piece.bytes < PIECE_BYTES
        && (piece.frames.is_empty() || budget.elapsed() < deadline)
    {
        piece.add(&mut session, budget)?;
    }
    look_ahead(&mut session, budget);
    Ok(response(piece.frames, &mut session, budget))
}

/// Runs for at most so long that a piece can still reach the last frame that was seen.
pub(super) fn length(job: &Job, detours: &[Detour]) -> Answer {
    let budget = &job.budget();
    let mut session = start(job, &job.engine(), detours, budget)?;
    while budget.elapsed() < TIME / 2 && session.step(budget).is_some() {
        session.skip(STRIDE, budget);
    }
    Ok(response(Vec::new(), &mut session, budget))
}

fn response(frames: Vec<Moment>, session: &mut Session, budget: &Budget) -> Response {
    Response::Steps { frames, length: session.frame() + 1, ending: ending(session, budget) }
}

/// Runs on for a fixed amount of work, so that the length and the ending do not depend on the machine's load.
/// The budget does not count the building and renaming of a step's term, so its size is added.
fn look_ahead(session: &mut Session, budget: &Budget) {
    let mut enough = budget.work_done() + LOOK_AHEAD;
    while budget.work_done() < enough && session.step(budget).is_some() {
        enough = enough.saturating_sub(session.term().map_or(TRANSITION, Term::size));
        session.skip(STRIDE, budget);
    }
}

fn ending(session: &mut Session, budget: &Budget) -> Option<Ending> {
    if session.frame() == MOST_FRAMES - 1 {
        session.abandon(Limit::Steps(session.counts().steps).into());
    }
    Some(match session.ending()? {
        Ok(()) => Ending::done(session.reached()),
        Err(_) => Ending::from(&session.outcome(budget)?.result.err()?),
    })
}

struct Piece<'a> {
    job: &'a Job<'a>,
    frames: Vec<Moment>,
    bytes: usize,
    state_before: Option<State>,
}

impl Piece<'_> {
    /// Adds the session's frame, and takes the step out of it.
    fn add(&mut self, session: &mut Session, budget: &Budget) -> Result<(), Stop> {
        let (step, arrival) = (session.counts().steps, session.arrival().cloned());
        let rule = arrival.as_ref().map(|arrival| match arrival {
            Transition::Contraction { step, .. } => rule_label(step),
            Transition::Machine(fired) => fired.name.clone(),
        });
        let (term, state) = (session.term().cloned(), session.state(budget)?);
        let next = session.step(budget);
        let content = match (term, state) {
            (Some(term), _) => self.term(&term, arrival.as_ref(), next, budget)?,
            (_, Some(state)) => self.state(state, arrival.as_ref()),
            (None, None) => unreachable!("a frame is a term or a state"),
        };
        self.frames.push(Moment { step, rule, content });
        Ok(())
    }

    fn term(
        &mut self,
        term: &Term,
        arrival: Option<&Transition>,
        next: Option<&Transition>,
        budget: &Budget,
    ) -> Result<Content, Stop> {
        let shown = Annotated::new(term, self.job.settings.print, self.job.settings.eta, budget)?;
        let next = next.and_then(Transition::contraction).map(|next| {
            let names = next.renaming.iter().flat_map(|renaming| &renaming.names);
            let renamed = names.map(|(old, new)| [old.to_string(), new.to_string()]).collect();
            let (span, beta) = (shown.span_of(term, &next.position), beta::spans(next, &shown));
            Next { span, rule: rule_label(next), renamed, beta }
        });
        let chosen = matches!(arrival, Some(Transition::Contraction { is_chosen: true, .. }));
        let arrival = arrival.and_then(Transition::contraction);
        let made = arrival.and_then(|step| shown.span_of(term, &step.position));
        let copies = arrival.map(|step| beta::copies(step, &shown)).unwrap_or_default();
        self.bytes += shown.text.len();
        Ok(Content::Term { term: shown, chosen, made, copies, next })
    }

    fn state(&mut self, state: State, arrival: Option<&Transition>) -> Content {
        let has_code = self.job.engine().abilities().has_code;
        let fired = arrival.and_then(Transition::fired);
        let (content, bytes) = states::content(&state, self.state_before.as_ref(), fired, has_code);
        self.bytes += bytes;
        self.state_before = Some(state);
        content
    }
}

pub(super) fn draw(job: &Job, picture: Picture, at: usize, detours: &[Detour]) -> Answer {
    let (strategy, budget) = (job.strategy(), &job.budget());
    let mut session = start(job, &strategy.into(), detours, budget)?;
    session.seek(at, budget)?;
    if let Some(Err(stop)) = session.ending() {
        return Err(stop.clone().into());
    }
    let term = session.term().unwrap_or(&job.statement.term).clone();
    let next = session.step(budget).and_then(Transition::contraction);
    let next = next.filter(|step| picture == Picture::Tree || step.rule != Rule::Unfold);
    let style = Style { format: Format::Svg, ..job.settings.style() };
    let text =
        picture.draw(&term, next.map(|step| &step.position[..]), Printer { style, budget, full: false })?;
    if text.len() > LARGEST_OUTPUT {
        return Err(Response::refused(output::too_long()));
    }
    let drawn =
        if picture == Picture::Tree { term } else { term.unfold_definitions(budget).map_err(Stop::from)? };
    Ok(Response::Output { text, notes: Vec::new(), beta: next.and_then(|step| beta::nodes(step, &drawn)) })
}
