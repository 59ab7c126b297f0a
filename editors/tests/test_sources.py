import ast
import asyncio

import pytest
from lsprotocol import types


async def test_a_mistake_comes_and_goes_as_one_types(editor):
    source = editor.open("a.lam", "id = λx. x)\n")
    assert await source.marks() == [("unbalanced", ")")]
    assert await source.apply("|)", "quickfix") == "Remove `)`"
    assert await source.marks() == []


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
async def test_positions_are_in_utf16(editor, line_end):
    lines = ["-- 😀", "square = λx. x * x", "{- 𝜆😀 -} (λy. sqaure y) 3", ""]
    source = editor.open("a.lam", line_end.join(lines))
    assert await source.marks() == [("free-name", "sqaure")]
    await source.apply("sq|aure", "quickfix")
    assert source.text == line_end.join(lines).replace("sqaure", "square")
    assert (await source.definition("squar|e y")).range.start == types.Position(1, 0)


async def test_a_dialect_is_a_quick_fix(editor):
    source = editor.open("a.lam", "plus 1 2")
    fixes = await source.actions("|1", "quickfix")
    # This client takes an action that has a command for a bare command, and makes a string of the real one.
    [command] = [ast.literal_eval(fix.command) for fix in fixes if "`church`" in fix.title]
    assert await source.marks() == [("guess", "1")]
    params = types.ExecuteCommandParams(command["command"], command["arguments"])
    await editor.client.workspace_execute_command_async(params)
    await source.diagnostics(until=lambda found: not found)
    assert "Church 3" in await source.hover("1 |2")


async def test_hover_gives_the_definition_and_its_normal_form(editor):
    source = editor.open("untitled:1", "two = succ c1\nS K K (two)\n")
    assert await source.hover("t|wo =") == (
        "```betamill\ntwo = succ c1\n```\n\nNormal form:\n```betamill\nλf x. f (f x)  -- Church 2\n```"
    )
    assert "In the prelude:\n```betamill\nK = λx y. x\n" in await source.hover("|K K")
    assert "Church 2" in await source.hover("|(two)")


async def test_hover_explains_no_result_and_abridges_a_large_one(editor):
    source = editor.open("a.lam", "loop = Ω\nbig = c5 c10\n")
    assert "No result:" in await source.hover("|loop")
    assert "nodes⟩  -- Church 100000" in await source.hover("|big")


async def test_the_users_text_stays_in_its_fence(editor):
    written = "a = ({-\n```\n[click](x) <b>\n-} b)"
    source = editor.open("a.lam", written)
    assert (await source.hover("|a =")).startswith(f"````betamill\n{written}\n````\n")


async def test_a_name_leads_to_the_definition_that_it_means(editor):
    source = editor.open("a.lam", "f early\nlet e = p\nearly = e 1\ne = q\ne 2 (λe. e 3)\n")
    assert (await source.definition("f |early")).range.start == types.Position(2, 0)
    assert (await source.definition("|e 1")).range.start == types.Position(1, 4)
    assert (await source.definition("|e 2")).range.start == types.Position(3, 0)
    assert await source.definition("|e 3") is None


async def test_completion_works_in_a_broken_file(editor):
    editor.save("lists.lam", "")
    source = editor.open("a.lam", 'import "li\nsquare = λx. x * x\n(λy.squ')
    offers = await source.completions("y.squ|")
    assert {"square", "succ", "let"} <= offers.keys()
    assert source.edited(offers["square"].text_edit).endswith("(λy.square")
    assert list(await source.completions('"li|')) == ["lists.lam"]


async def test_the_next_step_runs_to_the_normal_form(editor):
    source = editor.open("a.lam", "first = λx y. x\n{- go -} first y z -- why\n")
    titles = [await source.apply("-} |", "refactor") for _ in range(3)]
    assert titles[0] == "Take the next step: unfold first"
    assert source.text == "first = λx y. x\n{- go -} y -- why\n"
    assert await source.actions("-} |", "refactor") == []


async def test_no_step_is_offered_that_would_be_read_otherwise(editor):
    source = editor.open("a.lam", "a = p\nb = a\na = q\n{- go -} b\n")
    assert await source.actions("-} |", "refactor") == []


async def test_an_import_is_read_from_its_buffer_while_that_is_open(editor):
    saved = editor.save("lib.lam", "-- λ\nanswer = 41\n")
    source = editor.open("a.lam", 'import "lib.lam"\nanswer\n')
    assert "\n41\n" in await source.hover("|answer")
    found = await source.definition("|answer")
    assert (found.uri, found.range.start) == (saved, types.Position(1, 0))
    assert (await source.definition("li|b")).uri == saved

    library = editor.open("lib.lam", "answer = 42\nbad = (\n")
    assert await source.marks(until=bool) == [("syntax", "lib.lam")]
    [error] = await source.diagnostics()
    assert error.related_information[0].location.range.start.line == 1
    assert "\n42\n" in await source.hover("|answer")

    library.close()
    await source.diagnostics(until=lambda found: not found)
    await library.diagnostics(until=lambda found: not found)


async def test_a_file_that_appears_mends_its_importer(editor):
    source = editor.open("a.lam", 'import "late.lam"\n')
    assert await source.marks() == [("import", '"late.lam"')]
    event = types.FileEvent(editor.save("late.lam", ""), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await source.diagnostics(until=lambda found: not found)


async def test_files_that_import_each_other_are_told_so(editor):
    first, second = editor.open("a.lam", 'import "b.lam"\n'), editor.open("b.lam", 'import "a.lam"\n')
    tells = lambda found: any("import each other" in one.message for one in found)  # noqa: E731
    await asyncio.gather(first.diagnostics(until=tells), second.diagnostics(until=tells))
