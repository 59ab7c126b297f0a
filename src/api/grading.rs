//! Handouts and marks for an assignment, as `betamill handout` and `betamill grade` give them.
//!
//! ```
//! use betamill::check::Checker;
//! use betamill::grading::Assignment;
//!
//! let solution = r"
//! --@ answer
//! let SECOND = \a b -> b
//! --@ test; points 2
//! eval drops : SECOND x y =~> y
//! ";
//! let assignment = Assignment::read(&Checker::new(), "solution.lc", solution)?;
//! assert!(assignment.handout().contains("let SECOND = ?"));
//! let grade = assignment.grade("ada.lc", r"let SECOND = \p q -> q");
//! assert_eq!((grade.score(), grade.max_score()), (2.0, 2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::check::{Checker, Report};
use crate::limits::Limits;
use crate::syntax::{Diagnostic, Source, SyntaxError};
use crate::{proof, render};
use std::fmt;
use std::sync::Arc;

/// A solution with its directives. Cloning is cheap, and any number of threads may grade with it.
#[derive(Clone)]
pub struct Assignment(Arc<proof::Assignment>);

/// The marks of one submission. `Display` gives the student's feedback, which does not name the hidden tests,
/// and `Serialize` the JSON of `betamill grade`, which does.
#[derive(Clone, serde::Serialize)]
pub struct Grade(proof::Grade);

/// What one statement earned.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mark {
    /// The points earned: all of the statement's, or none.
    pub score: f64,
    /// The points that the statement is worth.
    pub max_score: f64,
    /// Whether it is a test that the student must not see.
    pub is_hidden: bool,
    /// Its name, its verdict and the reasons.
    pub report: Report,
}

impl Assignment {
    /// Reads a solution, which must earn full marks. The checker says how files are read, what is forbidden and
    /// whether there are hints. Of its limits only a cancellation counts: grading is bounded by counted work,
    /// so that scores do not depend on the machine.
    pub fn read(
        checker: &Checker,
        name: &str,
        solution: impl AsRef<[u8]>,
    ) -> Result<Assignment, SyntaxError> {
        let limits =
            Limits { cancel: checker.0.limits.cancel.clone(), ..proof::Assignment::default_limits() };
        let source = Source::decode(name, solution.as_ref().to_vec())?;
        let options = proof::Options { limits, ..checker.0.clone() };
        Ok(Assignment(Arc::new(proof::Assignment::read(source, &options, 1)?)))
    }

    /// The file to fill in: with no answer, step or hidden test.
    pub fn handout(&self) -> String {
        self.0.handout()
    }

    /// What the teacher should know, such as that a statement earns its points with no work.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.notes()
    }

    /// Grades a text, or the bytes of a file. Whatever these are, it opens no file and does not fail.
    pub fn grade(&self, name: &str, submission: impl AsRef<[u8]>) -> Grade {
        Grade(self.0.grade(name, Ok(submission.as_ref().to_vec())))
    }

    /// A table with a heading, and a row for each of these grades of this assignment.
    pub fn csv<'a>(&self, grades: impl IntoIterator<Item = &'a Grade>) -> String {
        let heading = render::grade::csv_heading(self.0.names());
        grades.into_iter().fold(heading, |table, grade| table + &render::grade::csv_row(&grade.0))
    }
}

impl Grade {
    /// The name of the submission.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The points that it earned.
    pub fn score(&self) -> f64 {
        self.0.score.into()
    }

    /// The points of the whole assignment.
    pub fn max_score(&self) -> f64 {
        self.0.max_score.into()
    }

    /// A mark for each statement of the solution but its definitions, in order.
    pub fn marks(&self) -> impl ExactSizeIterator<Item = Mark> {
        self.0.tests.iter().map(|mark| Mark {
            score: mark.score.into(),
            max_score: mark.max_score.into(),
            is_hidden: mark.is_hidden,
            report: Report { inner: mark.report.clone(), source: mark.source.clone() },
        })
    }

    /// The problems with the file as a whole, apart from its statements.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.0.notes
    }

    /// The text of Gradescope's `results.json`.
    pub fn gradescope(&self) -> String {
        render::grade::gradescope(&self.0)
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::grade::feedback(&self.0, false))
    }
}

impl fmt::Debug for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grade")
            .field("file", &self.file())
            .field("score", &self.score())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assignment").field("names", &Vec::from_iter(self.0.names())).finish_non_exhaustive()
    }
}
