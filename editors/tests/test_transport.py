"""Messages that a client library would not send, written to the server's input as bytes."""

import json
import subprocess

import pytest


class Server:
    def __init__(self, process):
        self.process = process

    def send_bytes(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def send(self, method, params, **more):
        self.send_bytes(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode())

    def receive(self):
        length = int(self.process.stdout.readline().split(b":")[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def ask(self, method, params):
        self.send(method, params, id=7)
        while "id" not in (message := self.receive()):
            pass
        return message["result"]

    def open(self, uri, text):
        """Gives the first diagnostics that are published."""
        document = {"uri": uri, "languageId": "betamill", "version": 1, "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})
        return self.receive()["params"]


@pytest.fixture
def server(program):
    with subprocess.Popen([program, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        server = Server(process)
        server.ask("initialize", {"capabilities": {}})
        server.send("initialized", {})
        yield server
        server.ask("shutdown", None)
        server.send("exit", None)
    assert process.returncode == 0


def test_a_uri_comes_back_as_the_editor_spelled_it(server, tmp_path):
    folder = tmp_path.resolve() / "[é]λ"
    folder.mkdir()
    (folder / "lib.lam").write_text("square = \\x. x * x\n")
    uri = f"{folder.parent.as_uri()}/{folder.name}/a[1].lam"
    published = server.open(uri, 'import "lib.lam"\ntwo = 2\nsqaure two\n')
    assert published["uri"] == uri
    assert [one["code"] for one in published["diagnostics"]] == ["free-name"]

    document, typo = {"uri": uri}, published["diagnostics"][0]["range"]
    at_two = {"textDocument": document, "position": {"line": 2, "character": 8}}
    assert server.ask("textDocument/definition", at_two)["uri"] == uri
    context = {"diagnostics": [], "only": ["quickfix"]}
    fixes = server.ask(
        "textDocument/codeAction", {"textDocument": document, "range": typo, "context": context}
    )
    assert fixes[0]["edit"]["changes"][uri][0]["newText"] == "square"


def test_a_lone_surrogate_is_a_mistake_at_its_place(server):
    [mistake] = server.open("untitled:a", "-- 𝜆 \\ud800\nK \ud83d")["diagnostics"]
    assert mistake["range"]["start"] == {"line": 1, "character": 2}


@pytest.mark.parametrize(
    ("body", "request_id", "code"),
    [
        (b"{nonsense", None, -32700),
        (b"\xff\\", None, -32700),
        (b"[]", None, -32600),
        (b'{"id": 3}', 3, -32600),
    ],
)
def test_a_bad_message_gets_an_error_and_the_next_its_answer(server, body, request_id, code):
    server.send_bytes(body)
    refusal = server.receive()
    assert (refusal["id"], refusal["error"]["code"]) == (request_id, code)
    assert server.open("untitled:a", "K")["diagnostics"] == []
