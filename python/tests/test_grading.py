import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import betamill

SOLUTION = Path("examples/checking/solution.lc")
ADA = Path("examples/checking/submissions/ada.lc")
HASTY = r"eval hasty : (\x -> x) a =*> a"


def test_reports_are_true_only_if_ok():
    assert betamill.check(HASTY)
    reports = betamill.check(HASTY + "\neval slow : a", forbid="shortcuts")
    assert not reports
    assert [(report.verdict, report.mistake) for report in reports] == [
        ("invalid", "forbidden"),
        ("ok", None),
    ]
    assert json.loads(reports[0].to_json())["name"] == "hasty"


def test_hints_can_be_withheld():
    attempt = Path("examples/tutorial/first-try.lc")
    assert betamill.check(attempt)[0].valid_steps
    assert not betamill.check(attempt, hints=False)[0].valid_steps


def test_threads_share_an_assignment():
    assignment = betamill.Assignment(SOLUTION)
    with ThreadPoolExecutor(3) as pool:
        full, blank, binary = pool.map(assignment.grade, [SOLUTION, assignment.handout(), b"\x00\xff\x00"])
    assert (full.score, blank.score, binary.score) == (20, 0, 0)
    assert len(assignment.to_csv([full, blank]).splitlines()) == 3
    with pytest.raises(betamill.UsageError):
        assignment.to_csv([betamill.grade(SOLUTION, ADA)])


def test_what_a_student_sees_names_no_hidden_test():
    grade = betamill.grade(SOLUTION, ADA)
    hidden = [mark.report.name for mark in grade.marks if mark.is_hidden]
    assert hidden
    assert sum(mark.score for mark in grade.marks) == grade.score == json.loads(grade.to_json())["score"]
    assert json.loads(grade.to_gradescope())["tests"]
    for name in hidden:
        assert name in grade.to_json()
        assert name not in str(grade) + repr(grade) + grade._repr_html_()


def test_a_file_name_in_a_string_is_not_graded_silently():
    with pytest.warns(betamill.Note, match="pathlib.Path"):
        assert betamill.grade(SOLUTION, str(ADA)).score == 0
