"""The server is given ten minutes for each term, so a test that waited for one would fail."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.parametrize("editor", [["--timeout", "600"]], indirect=True)

# It counts for ever in little memory, and nothing proves that.
ENDLESS = "fix (λf n. if n == 0 then 0 else f (n + 1)) 1"


async def code_of(request):
    with pytest.raises(JsonRpcException) as refusal:
        await asyncio.wait_for(request, 60)
    return refusal.value.code


def hover_for_ever(source):
    params = types.HoverParams(source.id, source.at("|loop"))
    return asyncio.wrap_future(
        source.client.protocol.send_request("textDocument/hover", params, msg_id="endless")
    )


async def test_an_endless_hover_blocks_nothing_and_can_be_cancelled(editor):
    source = editor.open("a.lam", f"loop = {ENDLESS}\nquick = 6 * 7\n")
    endless = hover_for_ever(source)
    assert "\n42\n" in await source.hover("|quick")
    assert not endless.done()
    editor.client.protocol.notify("$/cancelRequest", types.CancelParams("endless"))
    assert await code_of(endless) == types.LSPErrorCodes.RequestCancelled


async def test_an_edit_cancels_a_hover(editor):
    source = editor.open("a.lam", f"loop = {ENDLESS}\n")
    endless = hover_for_ever(source)
    source.change("loop = 1\n")
    assert await code_of(endless) == types.LSPErrorCodes.ContentModified
    assert "\n1\n" in await source.hover("|loop")


async def test_an_endless_step_holds_up_no_verdict_and_an_edit_ends_it(editor):
    proof = editor.open("a.lc", f"eval slow : {ENDLESS} =~> 0\neval quick : x\n")
    await proof.diagnostics(until=lambda found: [one.code for one in found] == ["checking", "ok"])
    proof.change("eval quick : x\n")
    assert await proof.marks() == [("ok", "quick")]


async def test_the_last_of_many_edits_has_the_last_word(editor):
    text = "square = λx. x * x\nsquare (sqaure 3)"
    source = editor.open("a.lam", "")
    for length in range(len(text) + 1):
        source.change(text[:length])
    await source.diagnostics(until=lambda found: [one.code for one in found] == ["free-name"])
    await source.hover("|square")
    assert await source.marks() == [("free-name", "sqaure")]


async def test_odd_requests_are_answered(editor):
    source, ask = editor.open("a.lam", "K"), editor.client.protocol.send_request_async
    assert await code_of(ask("betamill/unknown", None)) == types.ErrorCodes.MethodNotFound
    command = types.ExecuteCommandParams("betamill.readAs", [1])
    assert await code_of(ask("workspace/executeCommand", command)) == types.ErrorCodes.InvalidParams
    far = types.HoverParams(source.id, types.Position(99, 99))
    assert await ask("textDocument/hover", far)
    source.close()
    assert await ask("textDocument/hover", far) is None


async def test_a_huge_document_is_refused_with_a_note(editor):
    [note] = await editor.open("a.lam", "x " * (2 << 20)).diagnostics()
    assert note.code == "too-large"
