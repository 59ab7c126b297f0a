//! Tests of states that no client can bring about. `editors/tests` has the rest.

use super::*;
use serde_json::json;

const URI: &str = "untitled:terms";

struct Editor {
    server: Server,
    inbox: Receiver<Message>,
}

impl Editor {
    fn with(text: &str) -> Editor {
        let (sender, inbox) = crossbeam_channel::unbounded();
        let mut editor = Editor { server: Server::new(sender, Config::default()), inbox };
        let document = json!({ "uri": URI, "languageId": "betamill", "version": 1, "text": text });
        editor.server.heed("textDocument/didOpen", json!({ "textDocument": document })).unwrap();
        assert_eq!(editor.after(2)["params"]["diagnostics"], json!([]));
        editor
    }

    /// Handles this many events from the worker threads, and gives the one message that they cause.
    fn after(&mut self, events: usize) -> Value {
        self.server.work.events().iter().take(events).for_each(|event| self.server.take(event));
        let [message] = &self.inbox.try_iter().collect::<Vec<_>>()[..] else {
            panic!("expected one message")
        };
        json!(message)
    }

    fn hover(&mut self) -> Value {
        let params = json!({ "textDocument": { "uri": URI }, "position": { "line": 0, "character": 6 } });
        self.server.request(Request::new(9.into(), "textDocument/hover".into(), params));
        self.after(1)["result"]["contents"]["value"].clone()
    }
}

#[test]
fn a_request_that_panics_gets_an_error_and_the_next_its_answer() {
    let mut editor = Editor::with("S K K p");
    editor.server.answer::<()>(1.into(), URI, Staleness::Ends, |_| panic!("a fault"));
    let message = "betamill failed on this request: a fault; this is a bug";
    assert_eq!(editor.after(1), json!({ "id": 1, "error": { "code": -32603, "message": message } }));
    assert_eq!(editor.hover(), "Normal form:\np");
}

#[test]
fn a_check_that_panics_is_shown_until_the_next() {
    let mut editor = Editor::with("S K K p");
    editor.server.check_with(URI, |_, _| panic!("a fault"));
    assert!(editor.after(1)["params"]["diagnostics"][0]["message"].as_str().unwrap().contains("a fault"));
    editor.server.check(URI);
    assert_eq!(editor.after(2)["params"]["diagnostics"], json!([]));
}

#[test]
fn an_edit_stops_the_thread_and_not_only_the_answer() {
    let mut editor = Editor::with("S K K p");
    editor.server.answer(1.into(), URI, Staleness::Ends, |snapshot| {
        while !snapshot.cancel.is_triggered() {
            std::thread::yield_now();
        }
    });
    editor.server.change(URI, |_| {});
    assert_eq!(editor.after(0)["error"]["code"], -32801);
    assert_eq!(editor.after(3)["method"], "textDocument/publishDiagnostics");
}
