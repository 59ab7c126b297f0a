//! What the page asks, and the answers. The server and the WebAssembly worker both only pass these on.
//!
//! A request holds all that its answer depends on, so nothing is kept between two.

mod beta;
mod catalogue;
#[cfg(test)]
mod declarations;
mod diagnostic;
mod drill;
mod exercise;
mod output;
mod practice;
mod request;
mod response;
mod rules;
mod states;
mod steps;
#[cfg(test)]
mod tests;
mod text;

use crate::commands::{CommandContext, Settings};
use crate::engine::Evaluator;
use crate::limits::{Budget, Bytes, Cancel, Limits};
use crate::render::annotated::Units;
use crate::strategy::Strategy;
use crate::syntax::diagnostic::in_plain_words;
use crate::syntax::{NoImports, Reader, Remedy, Source, Statement};
use request::{Ask, CommandName, Options, Request};
use response::{Ending, Response};
use std::io;
use std::time::Duration;

/// Later versions may add keys and kinds to this one, and change none.
const VERSION: u32 = 1;

pub(crate) const LARGEST_REQUEST: usize = 256 << 10;
const LARGEST_OUTPUT: usize = 8 << 20;
const TIME: Duration = Duration::from_secs(5);
const MEMORY: u64 = 256 << 20;

/// Answers one request of the workbench's page. Both are JSON.
pub fn respond(request: &[u8], cancel: Cancel) -> String {
    let response = parse(request).and_then(|request| answer(&request, cancel));
    serde_json::to_string(&response.unwrap_or_else(|refusal| refusal)).expect("every key is a string")
}

/// The response to a request that is refused before it is parsed.
#[cfg(feature = "serve")]
pub(crate) fn refusal(why: &str) -> String {
    serde_json::to_string(&Response::refused(why)).expect("every key is a string")
}

/// `Err` holds a response too, so that `?` can send a refusal early.
type Answer = Result<Response, Response>;

fn parse(request: &[u8]) -> Result<Request, Response> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }
    let malformed = |error| Response::refused(format!("the request is malformed: {error}"));
    if request.len() > LARGEST_REQUEST {
        return Err(Response::refused(too_large()));
    }
    match serde_json::from_slice::<Versioned>(request).map_err(malformed)?.version {
        VERSION => serde_json::from_slice(request).map_err(malformed),
        other => {
            Err(Response::refused(format!("the request has version {other}, and only {VERSION} is known")))
        }
    }
}

pub(crate) fn too_large() -> String {
    format!("the page takes at most {} of text; the command line takes more", Bytes(LARGEST_REQUEST as u64))
}

fn answer(request: &Request, cancel: Cancel) -> Answer {
    let settings = settings(&request.options)?;
    let limits = Limits::none().timeout(TIME).max_memory(MEMORY).cancel_with(cancel);
    let source = Source::new("input", &request.source);
    let job = || Job::read(&source, request.term, &settings, &limits);
    match &request.ask {
        Ask::Engines => Ok(catalogue::engines()),
        Ask::Prelude => Ok(catalogue::prelude()),
        Ask::Rules => rules::read(&source),
        Ask::Verify { against } => rules::verify(&engine_of(&settings), against, &limits),
        Ask::Invent { seed } => exercise::invent(&engine_of(&settings), *seed, &Budget::new(&limits)),
        Ask::Drill { topic, seed, answer } => {
            drill::ask(*topic, *seed, answer.as_deref(), &Budget::new(&limits))
        }
        Ask::Run { done, guess } => exercise::run(&job()?, *done, guess.as_ref()),
        Ask::Length { detours } => steps::length(&job()?, detours),
        Ask::Read => Ok(text::read(&source, &settings, &limits)),
        Ask::Check => Ok(text::check(&source, &limits)),
        Ask::Report => output::report(&source, &settings, &limits),
        Ask::Evaluate => Ok(job()?.evaluate()),
        Ask::Steps { from, count, detours } => steps::piece(&job()?, *from, *count, detours),
        Ask::Draw { picture, at, detours } => steps::draw(&job()?, *picture, *at, detours),
        Ask::Output(output) if output.command == CommandName::Engines => {
            output::rules(output, &settings, &limits)
        }
        Ask::Output(output) => output::write(&job()?, output),
        Ask::Practice { moves, attempt, any_redex } => {
            practice::judge(&job()?, moves, attempt.as_ref(), *any_redex)
        }
    }
}

fn settings(options: &Options) -> Result<Settings, Response> {
    let Options { ref engine, ref rules, eta, syntax, numerals, no_prelude, print } = *options;
    let engine = match (rules, engine) {
        (Some(rules), _) => Some(rules::engine(rules).map_err(|error| {
            Response::refused(format!(
                "line {} of the rules has a mistake: {}",
                error.place().line,
                error.message()
            ))
        })?),
        (_, Some(name)) => Some(Evaluator::resolve(name, &mut NoImports).map_err(Response::refused)?),
        (None, None) => None,
    };
    Ok(Settings { engine, eta, syntax, numerals, no_prelude, print, ..Settings::default() })
}

fn engine_of(settings: &Settings) -> Evaluator {
    settings.engine.clone().unwrap_or(Evaluator::NORMAL)
}

/// A reader that knows the forms that the engine's rules add.
fn reader(settings: &Settings) -> Reader {
    let mut reader = Reader::new(settings.read_options());
    settings.engine.iter().for_each(|engine| engine.prepare(&mut reader));
    reader
}

/// One term, and what there is to work on it with.
struct Job<'a> {
    statement: Statement,
    all: Vec<Statement>,
    reader: Reader,
    settings: &'a Settings,
    limits: &'a Limits,
}

impl<'a> Job<'a> {
    /// Takes the term with this number, or else the last.
    fn read(
        source: &Source,
        number: Option<usize>,
        settings: &'a Settings,
        limits: &'a Limits,
    ) -> Result<Job<'a>, Response> {
        let mut reader = reader(settings);
        let reading =
            reader.read(source, &mut NoImports).map_err(|error| text::unreadable(&error, source))?;
        let chosen = number.map_or(reading.statements.last(), |number| reading.statements.get(number));
        let statement = chosen.ok_or_else(|| Response::refused("there is no term to evaluate"))?.clone();
        Ok(Job { statement, all: reading.statements, reader, settings, limits })
    }

    fn engine(&self) -> Evaluator {
        engine_of(self.settings)
    }

    /// The engine's strategy, or normal order, for a view that only strategies have.
    fn strategy(&self) -> Strategy {
        self.engine().strategy().unwrap_or(Strategy::NORMAL)
    }

    fn budget(&self) -> Budget {
        Budget::new(self.limits)
    }

    fn evaluate(&self) -> Response {
        const LONGEST_RESULT: usize = 20_000;
        let (budget, out, notes) = (self.budget(), &mut io::sink(), &mut Vec::new());
        let outcome = self.engine().run(&self.statement.term, self.settings.run_options(), &budget);
        let size = outcome.result.as_ref().ok().and_then(|answer| Some(answer.as_term()?.size()));
        let cx =
            CommandContext::plain(self.settings, &self.reader, self.limits.clone(), wording, (out, notes));
        let summary = cx.summarize(outcome, &budget);
        let (ending, result) = match summary.result {
            Ok(text) if text.len() <= LONGEST_RESULT => (Ending::DONE, Some(text)),
            Ok(text) => {
                let start = &text[..text.floor_char_boundary(LONGEST_RESULT / 20)];
                let size = size.map(|size| format!(" ⟨{}⟩", crate::engine::nodes(size)));
                (Ending::DONE, Some(format!("{start} …{}", size.unwrap_or_default())))
            }
            Err(stop) => (Ending::from(&stop), None),
        };
        // A remark on a result is about no place in the source.
        let remedies = summary.remarks.iter().flat_map(|remark| remark.remedies());
        let remedies = remedies.filter(|remedy| !matches!(remedy, Remedy::Replace { .. }));
        Response::Result {
            ending: Box::new(ending),
            result,
            remedies: remedies
                .map(|remedy| diagnostic::Remedy::new(remedy.clone(), &Units::of("")))
                .collect(),
            remarks: summary
                .readings
                .into_iter()
                .chain(summary.remarks.iter().map(|remark| remark.sentence(wording)))
                .collect(),
            beta: summary.counts.map(|counts| counts.beta),
            steps: summary.counts.map(|counts| counts.steps),
        }
    }
}

/// Words a remedy for the page, which has neither flags nor commands.
fn wording(remedy: &Remedy) -> Option<String> {
    match remedy {
        Remedy::Command(_) => None,
        _ => in_plain_words(remedy),
    }
}
