"""An editor, played by pytest-lsp, with files in a folder whose name needs escaping in a URI."""

import asyncio
import os
import re
from pathlib import Path

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("BETAMILL") or str(ROOT / "target" / "debug" / "betamill")
# Only a hang takes this long.
PATIENCE = 60


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Document:
    def __init__(self, client, uri, text, language):
        self.client, self.uri, self.text, self.version = client, uri, text, 1
        self.id = types.TextDocumentIdentifier(uri)
        client.diagnostics.pop(uri, None)
        item = types.TextDocumentItem(uri, language, self.version, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def change(self, text):
        self.text, self.version = text, self.version + 1
        self.client.diagnostics.pop(self.uri, None)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
        )

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    def at(self, place):
        """The position of the `|` in a piece of the text."""
        offset = self.text.index(place.replace("|", "")) + place.index("|")
        lines = re.split(r"\r\n|\r|\n", self.text[:offset])
        return types.Position(len(lines) - 1, units(lines[-1]))

    def offset(self, position):
        lines = re.split(r"(?<=\n)", self.text)
        lead = lines[position.line].encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
        return sum(map(len, lines[: position.line])) + len(lead)

    def quote(self, span):
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def edited(self, edit):
        start, end = self.offset(edit.range.start), self.offset(edit.range.end)
        return self.text[:start] + edit.new_text + self.text[end:]

    async def diagnostics(self, until=lambda found: all(one.code != "checking" for one in found)):
        async with asyncio.timeout(PATIENCE):
            while (found := self.client.diagnostics.get(self.uri)) is None or not until(found):
                await asyncio.sleep(0.005)
        return list(found)

    async def marks(self, **until):
        return [(one.code, self.quote(one.range)) for one in await self.diagnostics(**until)]

    async def hover(self, place):
        hover = await self.client.text_document_hover_async(types.HoverParams(self.id, self.at(place)))
        return hover and hover.contents.value

    async def definition(self, place):
        params = types.DefinitionParams(self.id, self.at(place))
        return await self.client.text_document_definition_async(params)

    async def completions(self, place):
        params = types.CompletionParams(self.id, self.at(place))
        return {item.label: item for item in await self.client.text_document_completion_async(params)}

    async def actions(self, place, kind):
        span, context = types.Range(self.at(place), self.at(place)), types.CodeActionContext([], [kind])
        params = types.CodeActionParams(self.id, span, context)
        return list(await self.client.text_document_code_action_async(params))

    async def apply(self, place, kind):
        """Makes the edit of the only such action, and gives its title."""
        [action] = await self.actions(place, kind)
        [edit] = action.edit.changes[self.uri]
        self.change(self.edited(edit))
        return action.title


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder

    def save(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return (self.folder / name).as_uri()

    def open(self, name, text, language="betamill"):
        uri = name if name.startswith("untitled:") else (self.folder / name).as_uri()
        return Document(self.client, uri, text, language)


@pytest.fixture
async def editor(request, tmp_path):
    """The server gets the flags that a test gives this fixture as its parameter."""
    command = [PROGRAM, "lsp", "--stdio", *getattr(request, "param", [])]
    client = await ClientServerConfig(server_command=command).start()
    await client.initialize_session(types.InitializeParams(client_capabilities("visual-studio-code")))
    folder = tmp_path.resolve() / "week λ#1"
    folder.mkdir()
    yield Editor(client, folder)
    async with asyncio.timeout(PATIENCE):
        await client.shutdown_session()
        await client.stop()


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def program():
    return PROGRAM
