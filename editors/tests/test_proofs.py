import json
import subprocess

import pytest
from lsprotocol import types


@pytest.mark.parametrize("name", ["attempt.lc", "assignment.lc", "solution.lc", "submissions/ada.lc"])
async def test_verdicts_are_those_of_check(editor, examples, program, name):
    editor.save("lecture.rules", (examples / "checking/lecture.rules").read_text("utf-8"))
    text = (examples / "checking" / name).read_text("utf-8")
    editor.save("a.lc", text)
    command = [program, "check", "--format", "json", editor.folder / "a.lc"]
    reports = map(json.loads, subprocess.run(command, capture_output=True).stdout.splitlines())
    expected = [(report["verdict"], report["line"]) for report in reports]
    found = await editor.open("a.lc", text).diagnostics()
    assert expected
    assert [(one.code, one.range.start.line + 1) for one in found] == expected


async def test_a_statement_that_cannot_be_read_leaves_the_others_their_verdicts(editor):
    text = "--@ pionts 2\neval a : (λx. x) y →β z\neval b : (y\neval c : y\n"
    proof = editor.open("untitled:1", text, "betamill-proof")
    marks = [("unbalanced", "("), ("syntax", "--@ pionts 2"), ("invalid", "→β z"), ("ok", "c")]
    assert await proof.marks() == marks
    assert "hint: a valid step gives\n    y" in (await proof.diagnostics())[2].message


async def test_a_solution_gets_the_warnings_of_handout(editor):
    [_, warning] = await editor.open("a.lc", "--@ test\neval gift : x\n").diagnostics()
    assert "earns its points with no work" in warning.message


async def test_names_have_hovers_definitions_and_completions(editor):
    text = "let ID = \\x -> x\nlet TWO = ID (\\f x -> f (f x))\neval a : TWO (\\ID -> ID z)\n--@ po\n"
    proof = editor.open("a.lc", text + "run r with ce")
    assert "λf x. f (f x)  -- Church 2" in await proof.hover(": |TWO")
    assert (await proof.definition("|ID (")).range.start == types.Position(0, 4)
    assert await proof.definition("|ID z") is None
    names = await proof.completions(": T|")
    assert "TWO" in names
    assert "succ" not in names
    assert "points" in await proof.completions("po|")
    assert "cek" in await proof.completions("with ce|")


@pytest.mark.parametrize(
    ("start", "steps"),
    [
        (
            "let K = \\a b -> a\neval go : K b -- why",
            ["=d> (\\a b -> a) b", "=a> (\\a b' -> a) b", "=b> \\b' -> b"],
        ),
        ("--@ only =cbv>\neval go : (λx. z) ((λy. y) w)", ["=cbv> (λx. z) w", "=cbv> z"]),
        ("eval go : (λx y z. z) a b c\n  → (λy z. z) b c", ["→ (λz. z) c", "→ c"]),
    ],
)
async def test_next_steps_finish_a_reduction_in_its_own_manner(editor, start, steps):
    proof = editor.open("a.lc", f"{start}\n".replace("\n", "\r\n"))
    for _ in steps:
        await proof.apply("|go", "refactor")
    assert proof.text == "\n  ".join([start, *steps]).replace("\n", "\r\n") + "\r\n"
    assert await proof.actions("|go", "refactor") == []
    await proof.diagnostics(until=lambda found: found[0].code == "ok")


@pytest.mark.parametrize("engine", ["cek", "ces"])
async def test_next_steps_finish_a_run(editor, engine):
    proof = editor.open("a.lc", f"run go with {engine} : (λx. x + 1) 2\n")
    while await proof.actions("|go", "refactor"):
        await proof.apply("|go", "refactor")
    await proof.diagnostics(until=lambda found: [one.code for one in found] == ["ok"])


async def test_no_step_follows_a_wrong_one(editor):
    proof = editor.open("a.lc", "eval go : (λx. x) a =b> (λx. x) b\n")
    assert await proof.actions("|go", "refactor") == []


@pytest.mark.parametrize("editor", [["--no-hints"]], indirect=True)
async def test_without_hints_nothing_gives_a_step_away(editor):
    proof = editor.open("a.lc", "eval go : (λx. x) a\n")
    [verdict] = await proof.diagnostics()
    assert (verdict.code, "hint" in verdict.message) == ("further", False)
    assert await proof.actions("|go", "refactor") == []


async def test_a_derivation_is_held_against_unsaved_rules(editor):
    rules = editor.open("mine.rules", "n : int\n[num] n ⇓ n\n")
    proof = editor.open("a.lc", "derivation d with mine.rules : 1\n  1 ⇓ 1\n")
    assert await proof.marks() == [("ok", "d")]
    rules.change("n : int\n[num] n ⇓ n + 1\n")
    await proof.diagnostics(until=lambda found: found[0].code == "invalid")
    assert (await proof.definition("mi|ne")).uri == rules.uri
