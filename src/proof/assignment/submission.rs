//! Grades one submission. Only its answers, steps and added definitions are used; the rest comes from the solution.

use super::{Assignment, Grade, Mark, points_of};
use crate::limits::{Budget, Bytes, Limit};
use crate::proof::definitions::{Definitions, Let};
use crate::proof::read::{self, Content, File, Flaw, Keyword, Line, NamedStatement, Points, Setting};
use crate::proof::table::Rules;
use crate::proof::{Finding, Judgement, Options, Slip, Verdict, judge, judge_entry, tutor_for, undecided};
use crate::syntax::{Code, Diagnostic, Source};
use crate::term::{Name, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A submission may have this many bytes, plus four times the size of the solution.
const LARGEST_SUBMISSION: usize = 8 << 20;
const LARGEST_STATEMENT: usize = 256 << 10;
const MOST_NOTES: usize = 10;

struct Submission<'a> {
    assignment: &'a Assignment,
    file: &'a File,
    definitions: Definitions,
}

impl Assignment {
    /// Grades a file. If it could not be read, `bytes` has the reason.
    pub fn grade(&self, name: &str, bytes: Result<Vec<u8>, Diagnostic>) -> Grade {
        let most = LARGEST_SUBMISSION + 4 * self.source.text.len();
        let too_large =
            || Diagnostic::error(Code::TooLarge, format!("the file is larger than {}", Bytes(most as u64)));
        let decoded = bytes.and_then(|bytes| match bytes.len() <= most {
            true => Source::decode(name, bytes).map_err(|error| {
                Diagnostic::error(Code::Encoding, error.message())
                    .with_help("save the file as plain text, in UTF-8")
            }),
            false => Err(too_large()),
        });
        let (source, failure) =
            decoded.map_or_else(|why| (Source::new(name, ""), Some(why)), |source| (source, None));
        let (file, source) = (read::file(&source, self.options.reading, &mut &*self), Arc::new(source));
        let submission =
            Submission { assignment: self, file: &file, definitions: self.definitions_with(&file) };
        let mark = |(entry, work): (&NamedStatement, &u64)| {
            let options = self.options_for(entry, *work);
            let budget = Budget::new(&options.limits);
            let (finding, source) = match &failure {
                Some(why) => (Finding::at(0..0, Judgement::unreadable(why.clone())), &source),
                None if entry.directives.is_test => {
                    (judge_entry(entry, &submission.definitions, &self.file, &options, &budget), &self.source)
                }
                None => (submission.judge(entry, &options, &budget), &source),
            };
            let (max_score, is_right) = (points_of(entry), finding.judgement.verdict == Verdict::Ok);
            Mark {
                report: finding.report(&entry.name, &mut source.places()),
                score: if is_right { max_score } else { Points::default() },
                max_score,
                is_hidden: entry.directives.is_hidden,
                source: source.clone(),
            }
        };
        let tests: Vec<Mark> = self.file.exercises().zip(&self.allowances).map(mark).collect();
        let mut places = source.places();
        let notes = failure
            .into_iter()
            .chain(submission.notes().into_iter().map(|note| places.locate(note)))
            .collect();
        let score = tests.iter().map(|mark| mark.score).sum();
        Grade { file: name.into(), score, max_score: self.max_score(), tests, notes }
    }

    /// The given definitions, and the student's answers and additions.
    fn definitions_with(&self, file: &File) -> Definitions {
        let mut written: FxHashMap<&Name, Let> = FxHashMap::default();
        for entry in file.definitions() {
            let new = Let { must_be_pure: false, ..Let::of(entry) };
            match written.get_mut(&entry.name) {
                Some(old) if matches!((&old.body, &new.body), (Ok(old), Ok(new)) if are_alike(old, new)) => {}
                Some(old) => {
                    let message = format!("this uses `{:.40}`, which has two definitions", &*entry.name);
                    old.body = Err(Judgement::invalid(Slip::Unreadable, message).help("remove one of them"));
                }
                None => drop(written.insert(&entry.name, new)),
            }
        }
        let mut lets = Vec::from_iter(self.file.definitions().map(|entry| {
            let missing = || {
                let message = format!("this uses `{}`, which the file does not define", entry.name);
                Let { body: Err(Judgement::invalid(Slip::Missing, message)), ..Let::of(entry) }
            };
            let own = written.remove(&entry.name);
            self.definition(
                entry,
                if entry.directives.is_answer { own.unwrap_or_else(missing) } else { Let::of(entry) },
            )
        }));
        lets.extend(file.definitions().filter_map(|entry| written.remove(&entry.name)));
        Definitions::new(&lets)
    }
}

/// A submission is read against the assignment, and so opens no file.
impl Setting for &Assignment {
    fn given(&self) -> Vec<Name> {
        self.file.definitions().map(|entry| entry.name.clone()).collect()
    }

    fn wants(&self, keyword: Keyword, name: &str, bytes: usize) -> Result<bool, String> {
        let most = LARGEST_STATEMENT + 4 * self.source.text.len();
        match keyword == Keyword::Let
            || self.file.exercises().any(|set| *set.name == *name && !set.directives.is_test)
        {
            true if bytes > most => Err(format!("this statement is longer than {}", Bytes(most as u64))),
            is_wanted => Ok(is_wanted),
        }
    }

    fn rules(&mut self, statement: &str, engine: &str) -> Result<Rules, Diagnostic> {
        let set = self.file.exercises().find(|set| *set.name == *statement);
        match set.and_then(|set| set.content.as_ref().ok()?.table.as_ref()).map(|table| &table.rules) {
            Some(rules) if rules.is_called(engine) => Ok(rules.clone()),
            rules => {
                let name = rules.map_or("no engine".into(), |rules| format!("the engine `{}`", rules.name));
                Err(Diagnostic::error(Code::WrongStep, format!("the exercise is set with {name}")))
            }
        }
    }
}

impl Submission<'_> {
    /// Judges the student's version of a statement. If the file has it several times, each must be right.
    fn judge(&self, set: &NamedStatement, options: &Options, budget: &Budget) -> Finding {
        let mut copies = self.file.exercises().filter(|entry| entry.name == set.name).peekable();
        let Some(first) = copies.peek() else {
            let message = format!("the file has no `{} {}`", set.keyword.name(), set.name);
            return Finding::at(
                0..0,
                Judgement::invalid(Slip::Missing, message)
                    .help("keep the names that the handout gives its statements"),
            );
        };
        let accepted = Finding::at(first.name_span.clone(), Judgement::OK);
        let mut findings = copies.map(|entry| self.judge_copy(set, entry, options, budget));
        findings.find(|finding| finding.judgement.verdict != Verdict::Ok).unwrap_or(accepted)
    }

    fn judge_copy(
        &self,
        set: &NamedStatement,
        entry: &NamedStatement,
        options: &Options,
        budget: &Budget,
    ) -> Finding {
        let at_name = |judgement| Finding::at(entry.name_span.clone(), judgement);
        match (&set.content, &entry.content) {
            _ if entry.keyword != set.keyword => {
                at_name(changed(&format!("the exercise is set as `{} {}`", set.keyword.name(), set.name)))
            }
            (Ok(model), Ok(content)) => {
                self.judge_content([set, entry], [model, content], options, budget).unwrap_or_else(at_name)
            }
            (_, Err(Flaw::Unreadable(mistake))) => {
                let judgement = match mistake.code() {
                    Code::WrongStep => changed(mistake.message()),
                    _ => Judgement::unreadable(mistake.clone()),
                };
                Finding::at(mistake.span().unwrap_or(entry.name_span.clone()), judgement)
            }
            _ => unreachable!("the solution has been read whole, and only a definition is blank"),
        }
    }

    /// Of each pair, the first is the solution's. An error is about the statement as a whole.
    fn judge_content(
        &self,
        [set, entry]: [&NamedStatement; 2],
        [model, content]: [&Content; 2],
        options: &Options,
        budget: &Budget,
    ) -> Result<Finding, Judgement> {
        let link = |line: &Line| self.definitions.link(&line.term, &|_| false);
        // No added definition takes over a variable of the exercise.
        let (start, free) = (link(&model.first)?, model.first.term.free_variables());
        let content = self.definitions.link_all(content, &|name| free.iter().any(|own| own == name))?;
        if content.first.term != start {
            return Ok(Finding::at(
                content.first.span,
                changed("this is not the term that the exercise starts with"),
            ));
        }
        let tutor = tutor_for(&self.definitions, self.file, options);
        let finding = judge(entry, &content, &set.directives.restrictions, &tutor, budget);
        if finding.judgement.verdict != Verdict::Ok {
            return Ok(finding);
        }
        let last = content.last();
        let lack = match set.keyword {
            _ if is_shorter(&content, model, set.keyword) => "the exercise goes on from here",
            Keyword::Conf
                if !has_arrived(&last.term, &start, &link(model.last())?, budget)
                    .map_err(|limit| undecided(&limit.into()))? =>
            {
                "every step is valid, but this is not the term that the exercise ends with"
            }
            _ => return Ok(finding),
        };
        Ok(Finding::at(last.span.clone(), Judgement::further(lack)))
    }

    /// Notes on the problems that no verdict would explain.
    fn notes(&self) -> Vec<Diagnostic> {
        let given = self.assignment.file.definitions().filter(|entry| !entry.directives.is_answer);
        let given: FxHashMap<&Name, &NamedStatement> = given.map(|entry| (&entry.name, entry)).collect();
        let on_definitions =
            self.file.definitions().filter_map(|entry| match (given.get(&entry.name), &entry.content) {
                (Some(NamedStatement { content: Ok(own), .. }), Ok(written))
                    if !are_alike(&own.first.term, &written.first.term) =>
                {
                    let message = format!("`{}` is given, so the handout's definition is used", entry.name);
                    Some(Diagnostic::note(Code::Redefinition, message).at(entry.name_span.clone()))
                }
                (_, Err(Flaw::Unreadable(mistake))) => Some(mistake.clone()),
                _ => None,
            });
        let all = self.file.notes.iter().chain(&self.file.strays).cloned().chain(on_definitions);
        let mut notes: Vec<Diagnostic> = all.take(MOST_NOTES).collect();
        notes.sort_by_key(Diagnostic::start);
        notes
    }
}

fn changed(what: &str) -> Judgement {
    Judgement::invalid(Slip::Changed, what).help("copy its heading from the handout")
}

/// Whether two terms that are not yet linked are the same.
fn are_alike(a: &Term, b: &Term) -> bool {
    let open = |term: &Term| Definitions::new(&[]).link(term, &|_| true).ok();
    open(a) == open(b)
}

/// Whether it lacks work that `check` would not miss: all the steps, or a step's derivation.
fn is_shorter(content: &Content, model: &Content, keyword: Keyword) -> bool {
    match (&content.table, &model.table) {
        (Some(table), Some(own)) => keyword == Keyword::Derivation && table.trees() < own.trees(),
        _ => content.steps.is_empty() && !model.steps.is_empty(),
    }
}

/// Definitions may be written out or not, unless that is the whole exercise.
fn has_arrived(last: &Term, start: &Term, goal: &Term, budget: &Budget) -> Result<bool, Limit> {
    if last == goal {
        return Ok(true);
    }
    let goal = goal.unfold_definitions(budget)?;
    Ok(last.unfold_definitions(budget)? == goal && start.unfold_definitions(budget)? != goal)
}
