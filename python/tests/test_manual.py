import doctest
from pathlib import Path

import betamill


def test_the_examples_print_what_the_manual_says():
    text = Path("docs/python.md").read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", "docs/python.md", 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted > 0
    assert failed == 0


def test_the_example_of_the_package():
    assert doctest.testmod(betamill) == (0, 2)
