import copy
import math
import pickle
import random
from pathlib import Path

import pytest

import betamill
from betamill import parse


def random_text(dice, depth):
    if depth == 0:
        return dice.choice(["x", "y", "z", "K", "S", "Y", "7", "True", "Nil", "`a->b`"])
    shape = dice.choice([r"(\x. {})", r"(\y. {})", "({} {})", "({} {})", "({} - {})", "(fix {})", "[{}, {}]"])
    return shape.format(*(random_text(dice, dice.randrange(depth)) for _ in range(2)))


def test_equality_is_alpha_equivalence_through_definitions():
    same = [parse("I"), parse(r"\y. y"), parse("S K K").normalize(), parse("id x = x; id")]
    assert len(set(same)) == 1
    assert parse("K") != parse("I") != "I"
    assert parse("S K K") != parse("I")


@pytest.mark.filterwarnings("ignore::betamill.Note")
def test_terms_read_back_and_unpickle():
    dice = random.Random(1)
    for _ in range(100):
        term = parse(random_text(dice, 6), dialect="standard")
        assert parse(str(term), dialect="standard") == term == pickle.loads(pickle.dumps(term))


def test_a_pickle_keeps_what_a_later_reader_might_take_otherwise():
    recursive = parse("even n = if n == 0 then True else odd (n - 1); odd n = even (n - 1); even")
    for term in [parse("K 2", prelude=False), parse("1 - 5").normalize(), recursive, betamill.encode(2)("f")]:
        assert pickle.loads(pickle.dumps(term)) == term == copy.deepcopy(term)


def test_a_pickle_that_would_not_open_is_not_made():
    with pytest.raises(TypeError, match="cannot pickle"):
        pickle.dumps(betamill.difference("f a", "f b").context)


def test_a_stored_pickle_opens():
    stored = b"cbuiltins\ngetattr\n(cbetamill\nTerm\nV_from_pickle\ntR(V\\u03bbx. x K\ntR."
    assert pickle.loads(stored) == parse(r"\y. y K", prelude=False)


def test_the_operations_of_the_textbooks():
    term = parse(r"\y. x y")
    assert (term.size, term.free_variables, repr(term)) == (4, ("x",), "<Term λy. x y>")
    assert term.substitute("x", "y") == parse(r"\z. y z")
    assert term.eta_reduce() == parse("x")
    assert parse("K")("a", term) == parse(r"K a (\y. x y)")
    assert not betamill.equal(term, "x")
    assert betamill.equal(term, "x", by="beta-eta")
    assert betamill.difference("f a", "f b").position == (1,)


@pytest.mark.parametrize("encoding", ["builtin", "church", "scott"])
def test_what_is_encoded_decodes(encoding):
    values = [(0, int), (7, int), (False, bool), ("", str), ("λx", str), ([], list[int])]
    for value, kind in [*values, ([[1], [], [0, 2]], list[list[int]]), ([parse("a")], list)]:
        assert betamill.encode(value, encoding).decode(kind, encoding) == value
    with pytest.raises(betamill.UsageError, match="is no int"):
        parse("a").decode(int, encoding)


def test_integers_of_any_size_decode():
    factorial = parse("f n = if n == 0 then 1 else n * f (n - 1); f 2000")
    assert factorial.normalize().decode(int) == math.factorial(2000)


def test_a_reader_keeps_definitions_only_from_a_source_without_errors():
    reader = betamill.Reader()
    assert reader.read("a = first") == []
    with pytest.raises(betamill.ReadError) as raised:
        reader.read("a = second\nb = (", name="sheet")
    assert raised.value.place[:2] == ("sheet", 2)
    assert reader.parse("a") == parse("first")
    with pytest.raises(betamill.ReadError, match="found 2"):
        reader.parse("a; a")


def test_only_files_open_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("names.lam").write_text("a = λx. x", encoding="utf-16")
    Path("main.lam").write_text('import "names.lam"\na')
    assert parse(Path("main.lam")) == parse("I")
    with pytest.raises(betamill.ReadError):
        parse(Path("main.lam").read_text())
    assert betamill.Reader(open_files=True).parse(Path("main.lam").read_bytes()) == parse("I")
    with pytest.raises(FileNotFoundError):
        parse(Path("absent.lam"))


def test_a_guess_is_a_warning_at_the_callers_line():
    with pytest.warns(betamill.Note, match="Church") as notes:
        assert parse("2 f x").normalize() == parse("f (f x)")
    assert notes[0].filename == __file__
