from html.parser import HTMLParser

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbclient import NotebookClient

import betamill

MARKUP = "<blink>&amp$x$"


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    shell = InteractiveShell.instance()
    betamill.load_ipython_extension(shell)
    return shell


def shown(shell, cell):
    with capture_output() as captured:
        shell.run_cell(cell).raise_error()
    return [output.data["text/plain"] for output in captured.outputs]


def test_the_example_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = NotebookClient(nbformat.read("examples/tour.ipynb", as_version=4), timeout=120).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.output_type == "stream"] == []
    assert [output.data["text/plain"] for output in outputs if "text/html" not in output.data] == ["8"]
    page = Page("".join(output.data.get("text/html", "") for output in outputs))
    assert {"table", "details", "svg", "pre"} <= page.tags
    for words in ["Church 4", "Continuation", "no result", "careless"]:
        assert words in page.text


def test_users_text_stays_text():
    term = betamill.parse(f"I `{MARKUP}`")
    rules = betamill.Engine.from_rules("M, N : term\nx : name\nfinal M = box(M)\n[beta] (λx. M) N → M[N/x]")
    results = [
        term,
        term.evaluate("cbv"),
        term.evaluate(rules),
        term.trace(),
        term.trace("cek"),
        term.derive(),
    ]
    results += [term.graph(), term.draw(), betamill.check("eval e : a =b> a", name=MARKUP)]
    for result in [*results, betamill.Assignment("eval e : a").grade("", name=MARKUP)]:
        page = Page(result._repr_html_())
        assert "blink" not in page.tags
        assert MARKUP[:7] in page.text


def test_a_huge_term_is_shown_by_its_size():
    assert "6253 nodes" in betamill.parse("c5 c5").normalize()._repr_html_()


def test_cells_keep_definitions_and_may_change_them(shell):
    assert shown(shell, "%%betamill\nf x = x x") == []
    assert shown(shell, "%%betamill\nf a\nΩ\nf b")[::2] == ["a a", "b b"]
    assert shown(shell, "%%betamill\nf x = x\nf a") == ["a"]
    shell.run_cell("a = 1\nterm = %betamill f `{a}$a`").raise_error()
    assert shell.user_ns["term"].free_variables == ("{a}$a",)


def test_options_hold_for_one_cell(shell):
    assert "Church 2" in shown(shell, "%%betamill --numerals church\n2")[0]
    assert shown(shell, "%%betamill\n2") == ["2"]
    assert shown(shell, "%%betamill --with cbv --max-steps 1\nI (I a)")[0].endswith("--max-steps raises it")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("%%betamill\na = b\nc )", "<cell>:3:3"),
        ("%%betamill trace --with nothing\na", "no engine"),
        ("%%betamill rules\na", "takes a name"),
        ("%%betamill --frobnicate\na", "--frobnicate"),
    ],
)
def test_a_mistake_in_a_cell_is_shown_without_a_traceback(shell, capsys, cell, words):
    assert isinstance(shell.run_cell(cell).error_in_exec, betamill.Error)
    printed = capsys.readouterr().out
    assert words in printed
    assert "Traceback" not in printed
