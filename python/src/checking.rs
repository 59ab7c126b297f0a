//! Checking written work, and grading.

use crate::failure::{DiagnosticData, PlaceData, diagnostics, place};
use crate::work::{self, Bounds};
use betamill::check::{self, Report};
use betamill::grading;
use pyo3::prelude::*;
use serde_json::json;

#[pyclass(frozen, module = "betamill._native")]
pub struct Checker(check::Checker);

#[pyclass(frozen, module = "betamill._native")]
pub struct Assignment(grading::Assignment);

#[pyclass(frozen, from_py_object, module = "betamill._native")]
#[derive(Clone)]
pub struct Grade(grading::Grade);

#[pymethods]
impl Checker {
    #[new]
    fn new(
        py: Python<'_>,
        forbid: Vec<String>,
        hints: bool,
        dialect: String,
        numerals: String,
        open_files: bool,
    ) -> PyResult<Checker> {
        work::run(py, move |_| {
            let checker =
                forbid.iter().try_fold(check::Checker::new(), |checker, step| checker.forbid(step))?;
            Ok(Checker(
                checker
                    .hints(hints)
                    .dialect(dialect.parse()?)
                    .numerals(numerals.parse()?)
                    .open_files(open_files),
            ))
        })
    }

    fn check(
        &self,
        py: Python<'_>,
        name: String,
        source: Vec<u8>,
        bounds: Bounds,
    ) -> PyResult<Vec<ReportData>> {
        let (checker, limits) = (self.0.clone(), bounds.over(check::Checker::default_limits()));
        work::run(py, move |cancel| {
            let reports = checker.limits(limits.cancel_with(cancel)).check(&name, source)?;
            Ok(reports.iter().map(ReportData::from).collect())
        })
    }

    fn assignment(&self, py: Python<'_>, name: String, solution: Vec<u8>) -> PyResult<Assignment> {
        let checker = self.0.clone();
        work::run(py, move |cancel| {
            let checker = checker.limits(check::Checker::default_limits().cancel_with(cancel));
            Ok(Assignment(grading::Assignment::read(&checker, &name, solution)?))
        })
    }
}

#[pymethods]
impl Assignment {
    fn handout(&self, py: Python<'_>) -> PyResult<String> {
        let assignment = self.0.clone();
        work::run(py, move |_| Ok(assignment.handout()))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<DiagnosticData>> {
        let assignment = self.0.clone();
        work::run(py, move |_| Ok(diagnostics(&assignment.warnings())))
    }

    fn grade(&self, py: Python<'_>, name: String, submission: Vec<u8>) -> PyResult<GradeData> {
        let assignment = self.0.clone();
        work::run(py, move |_| Ok(assignment.grade(&name, submission).into()))
    }

    fn csv(&self, py: Python<'_>, grades: Vec<Grade>) -> PyResult<String> {
        let assignment = self.0.clone();
        work::run(py, move |_| Ok(assignment.csv(grades.iter().map(|grade| &grade.0))))
    }
}

#[derive(IntoPyObject)]
struct ReportData {
    name: String,
    verdict: &'static str,
    mistake: Option<String>,
    step: Option<usize>,
    place: PlaceData,
    reason: Option<DiagnosticData>,
    valid_steps: Vec<String>,
    text: String,
    json: String,
}

impl From<&Report> for ReportData {
    fn from(report: &Report) -> Self {
        ReportData {
            name: report.name().into(),
            verdict: report.verdict().name(),
            mistake: json!(report.mistake()).as_str().map(String::from),
            step: report.step(),
            place: place(&report.place()),
            reason: report.reason().map(DiagnosticData::from),
            valid_steps: report.valid_steps().into(),
            text: report.to_string(),
            json: json!(report).to_string(),
        }
    }
}

#[derive(IntoPyObject)]
struct GradeData {
    file: String,
    score: f64,
    max_score: f64,
    marks: Vec<MarkData>,
    notes: Vec<DiagnosticData>,
    feedback: String,
    json: String,
    gradescope: String,
    handle: Grade,
}

#[derive(IntoPyObject)]
struct MarkData {
    score: f64,
    max_score: f64,
    is_hidden: bool,
    report: ReportData,
}

impl From<grading::Grade> for GradeData {
    fn from(grade: grading::Grade) -> Self {
        let data = |mark: grading::Mark| MarkData {
            score: mark.score,
            max_score: mark.max_score,
            is_hidden: mark.is_hidden,
            report: (&mark.report).into(),
        };
        GradeData {
            file: grade.file().into(),
            score: grade.score(),
            max_score: grade.max_score(),
            marks: grade.marks().map(data).collect(),
            notes: diagnostics(grade.notes()),
            feedback: grade.to_string(),
            json: json!(grade).to_string(),
            gradescope: grade.gradescope(),
            handle: Grade(grade),
        }
    }
}
