import json
import math
import pickle
from pathlib import Path

import pytest

import betamill
from betamill import Engine, parse

LECTURE = Path("examples/rules/tutorial/lecture.rules")


@pytest.mark.parametrize("engine", [*betamill.engines(), "cbv-small-step", LECTURE], ids=str)
def test_a_trace_agrees_with_its_figure_and_with_evaluation(engine):
    term = parse("K I (I I)")
    evaluation = term.evaluate(engine)
    try:
        trace = term.trace(engine)
    except betamill.UsageError:
        assert str(engine) in ["fast", "closure"]
        return
    *lines, ending = map(json.loads, trace.render("json").splitlines())
    assert [frame.rule for frame in trace] == [line.get("rule") for line in lines]
    assert (trace.result, trace.steps, trace.beta) == (evaluation.result, evaluation.steps, evaluation.beta)
    assert (trace.stop, trace.steps) == (None, ending["steps"])
    for frame, line in zip(trace, lines, strict=True):
        assert frame.value == parse(line["term"]) if "term" in line else frame.registers


def test_a_trace_with_no_result_keeps_its_frames():
    cut = parse("c2 c2 c2").trace(max_steps=3)
    assert (len(cut), cut.result, cut.stop.limit) == (4, None, "max_steps")
    assert isinstance(parse("Ω").trace("cek").stop, betamill.Diverges)
    assert len(parse("Y f").trace()) < 20


def test_a_derivation_is_a_tree():
    derivation = parse(r"(\x. x) y").derive("cbn")
    assert [premise.rule for premise in derivation.conclusion.premises] == ["weak", "beta", "variable"]
    assert derivation.conclusion.result == parse("y")
    assert "⊢" in str(parse("I I").derive("closure").conclusion)
    assert "beta" in str(derivation)


def test_graphs():
    graph = parse(r"(\x. a) Ω").graph()
    assert [(edge.source, edge.target) for edge in graph.edges] == [(0, 1), (0, 0)]
    assert [(node.is_on_loop, node.is_normal) for node in graph.nodes] == [(True, False), (False, True)]
    for engine in [None, "cbv", "cbv-small-step", LECTURE]:
        cut = parse("c2 c2 I I").graph(engine, max_nodes=3)
        assert not cut.is_complete
        assert len(cut.nodes) == len(json.loads(cut.render("json"))["nodes"])


def test_rule_files(tmp_path, monkeypatch):
    assert Engine("cbv") == Engine("call-by-value") != Engine(LECTURE)
    with pytest.raises(betamill.ReadError) as raised:
        Engine.from_rules("M : term\n[r] M → (", name="mine")
    assert raised.value.place[:2] == ("mine", 2)
    monkeypatch.chdir(tmp_path)
    Path("cek").write_text("M : term\nform twice M\n[r] twice M → M M", encoding="utf-8")
    term = betamill.Reader(forms_of=Path("cek")).parse("twice a")
    assert term.evaluate(Path("cek")).result == parse("a a")


@pytest.mark.parametrize(
    ("kind", "words", "call"),
    [
        (betamill.Diverges, "repeats", lambda: parse("Ω").evaluate("cbv")),
        (betamill.Diverges, "for ever", lambda: parse("Y f").normalize()),
        (betamill.Stuck, "integers", lambda: parse("1 + True").normalize()),
        (betamill.Stuck, "no rule applies", lambda: parse("1").evaluate(LECTURE)),
        (betamill.LimitReached, "`max_steps=`", lambda: parse("c2 c2 c2").derive(max_steps=2)),
        (betamill.LimitReached, "`max_memory=`", lambda: parse("c5 c5 f").normalize(max_memory=1000)),
        (betamill.ReadError, "<text>:1:3", lambda: parse("a )")),
        (betamill.UsageError, "did you mean `normal`", lambda: parse("a").evaluate("norml")),
        (betamill.UsageError, "no derivation", lambda: parse("a").derive("fast")),
        (betamill.UsageError, "no graph", lambda: parse("a").graph("cek")),
        (betamill.UsageError, "choose from", lambda: parse("a", dialect="cobol")),
        (betamill.UsageError, "dot", lambda: parse("a").trace().render("dot")),
        (betamill.UsageError, "free variable", lambda: parse("a").format("blc")),
        (betamill.UsageError, "no integers", lambda: parse("1").draw("tromp")),
        (betamill.UsageError, "timeout", lambda: parse("a").normalize(timeout=math.nan)),
        (betamill.UsageError, "max_steps", lambda: parse("a").normalize(max_steps=-1)),
        (betamill.UsageError, "no Church numeral", lambda: betamill.encode(-1, "church")),
        (TypeError, "the limits are", lambda: parse("a").normalize(steps=1)),
        (TypeError, "text, bytes or a path", lambda: parse(3)),
    ],
)
def test_errors_are_typed_and_cross_processes(kind, words, call):
    with pytest.raises(kind, match=words) as raised:
        call()
    error, copy = raised.value, pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))


def test_limits_may_be_as_good_as_none():
    assert parse("I a").normalize(timeout=math.inf, max_steps=10**30, max_memory=10**30) == parse("a")
