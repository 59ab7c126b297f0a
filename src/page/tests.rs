use super::*;
use crate::engine::Engine;
use crate::term::random::{Mix, seeded, terms};
use proptest::prelude::*;
use serde_json::{Value, json};

fn ask(source: &str, engine: &str, ask: Value) -> Value {
    let request = json!({"version": 1, "source": source, "options": {"engine": engine}, "ask": ask});
    serde_json::from_str(&respond(request.to_string().as_bytes(), Cancel::new())).unwrap()
}

fn steps(source: &str, engine: &str, from: usize, count: usize) -> Value {
    ask(source, engine, json!({"kind": "steps", "from": from, "count": count}))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

#[test]
fn the_pieces_of_a_run_are_those_of_the_whole() {
    for engine in Engine::all().filter(|engine| *engine != Engine::FAST).map(Engine::name) {
        let source = "mult c2 (pred c3) (λy. y) z";
        let whole = steps(source, engine, 0, 9);
        assert!(list(&whole["frames"]).len() > 6, "{engine}: {whole}");
        for from in [0, 3, 6] {
            let piece = steps(source, engine, from, 3);
            assert_eq!(list(&piece["frames"]), &list(&whole["frames"])[from..from + 3], "{engine}");
        }
    }
}

#[test]
fn the_length_known_after_a_piece_is_the_same_every_time() {
    for engine in ["normal", "need"] {
        let [first, second] = [(); 2].map(|()| steps("c6 c6 I I", engine, 0, 1));
        assert!(first["ending"].is_null() && first["length"].as_u64() > Some(1000), "{engine}: {first}");
        assert_eq!(first, second, "{engine}");
    }
}

#[test]
fn the_strategy_goes_on_from_a_chosen_step() {
    let chosen = |redex| {
        let detours = json!([{"at": 0, "redex": redex}]);
        ask(
            "(λx. x x) ((λy. y) z)",
            "normal",
            json!({"kind": "steps", "from": 0, "count": 9, "detours": detours}),
        )
    };
    let run = chosen(5);
    let texts: Vec<_> = list(&run["frames"]).iter().map(|frame| &frame["term"]["text"]).collect();
    assert_eq!(texts, ["(λx. x x) ((λy. y) z)", "(λx. x x) z", "z z"]);
    assert_eq!((&run["frames"][1]["chosen"], &run["frames"][2]["step"]), (&json!(true), &json!(2)));
    assert_eq!(chosen(2)["ending"]["status"], "unsupported");
}

#[test]
fn need_shows_a_thunk_made_shared_updated_and_reused() {
    let run = steps("(λx. x + x * x) (1 + 2)", "need", 0, 99);
    let cells: Vec<_> = list(&run["frames"]).iter().map(|frame| &frame["registers"][3]["items"][0]).collect();
    let changes: Vec<_> = cells.iter().filter_map(|cell| cell["change"].as_str()).collect();
    assert_eq!(changes, ["new", "updated", "reused", "reused"]);
    assert!(cells.iter().any(|cell| cell["references"] == 2));
}

#[test]
fn the_last_frame_of_a_long_run_is_its_result() {
    let source = "Y (λf n. iszero n c1 (mult n (f (pred n)))) c3";
    let length =
        ask(source, "normal", json!({"kind": "steps", "from": 99_999, "count": 0}))["length"].clone();
    let last = &steps(source, "normal", length.as_u64().unwrap() as usize - 1, 1)["frames"][0];
    let result = ask(source, "normal", json!({"kind": "evaluate"}));
    assert!(last["step"].as_u64().unwrap() > 500);
    assert_eq!(last["step"], result["steps"]);
    let term = |text: &Value| text.as_str().unwrap().parse::<crate::term::Term>().unwrap();
    assert_eq!(term(&last["term"]["text"]), term(&result["result"]));
}

#[test]
fn places_count_utf16() {
    let reading = ask("-- 𝜆\n(λx. x", "normal", json!({"kind": "read"}));
    assert_eq!(reading["mistakes"][0]["span"], json!([6, 7]));
}

#[test]
fn bad_requests_are_refused_with_a_reason() {
    let too_long =
        format!(r#"{{"version":1,"source":"{}","ask":{{"kind":"read"}}}}"#, "x ".repeat(LARGEST_REQUEST));
    for (request, reason) in [
        ("", "malformed"),
        (r#"{"version":2,"news":1}"#, "version 2"),
        (r#"{"version":1,"options":{"timeout":99},"ask":{"kind":"read"}}"#, "unknown field `timeout`"),
        (r#"{"version":1,"options":{"engine":"cbw"},"ask":{"kind":"read"}}"#, "no engine"),
        (r#"{"version":1,"source":"x","term":1,"ask":{"kind":"evaluate"}}"#, "no term"),
        (r#"{"version":1,"source":"1","ask":{"kind":"draw","picture":"tromp"}}"#, "no integers"),
        (&too_long, "at most 256K"),
    ] {
        let response = respond(request.as_bytes(), Cancel::new());
        assert!(response.starts_with(r#"{"kind":"refused""#) && response.contains(reason), "{response}");
    }
}

#[test]
fn a_term_too_large_to_draw_is_refused_or_counted() {
    let source = "mult c100 c1000";
    for picture in ["tree", "tromp"] {
        let drawn = ask("c20000", "normal", json!({"kind": "draw", "picture": picture, "at": 1}));
        assert!(drawn["message"].as_str().unwrap().contains("at most"), "{drawn}");
    }
    assert_eq!(steps("c20000", "normal", 1, 1)["frames"][0]["term"]["elided"], true);
    let result = ask(source, "fast", json!({"kind": "evaluate"}));
    assert!(result["result"].as_str().unwrap().ends_with("… ⟨200003 nodes⟩"));
}

#[test]
fn every_command_has_its_output() {
    for (command, expected) in [
        ("eval", "y\n"),
        ("trace", "Stack"),
        ("compile", "Ret"),
        ("compare", "rknl"),
        ("equal", "equal"),
        ("draw", "<svg"),
        ("inspect", "redex 1"),
        ("convert", "(λx. x) y"),
        ("engines", "Rules"),
    ] {
        let engine = Some("ces").filter(|_| !matches!(command, "compare" | "equal"));
        let ask = json!({"kind": "output", "command": command, "format": "text"});
        let request =
            json!({"version": 1, "source": "y\n(λx. x) y", "options": {"engine": engine}, "ask": ask});
        let response: Value =
            serde_json::from_str(&respond(request.to_string().as_bytes(), Cancel::new())).unwrap();
        assert!(response["text"].as_str().unwrap().contains(expected), "{command}: {response}");
    }
}

#[test]
fn no_response_names_a_flag() {
    let many_redexes = format!("f{}", " (I a)".repeat(30));
    for (source, engine, command, format, expected) in [
        ("Y f", "normal", "graph", "text", "the graph is cut at 100 terms"),
        ("K a Ω", "cbv", "eval", "text", "in 2 steps (the engine `normal`)"),
        ("K a Ω", "cbv", "eval", "json", "in 2 steps (the engine `normal`)"),
        ("K a Ω", "cbv", "derive", "html", "in 2 steps (the engine `normal`)"),
        ("c5 c5 I I", "cek", "trace", "text", "the trace is cut"),
        ("I", "fast", "trace", "text", "the engine `normal` reaches"),
        ("I", "cek", "compile", "text", "the engine `ces`"),
        ("I", "fast", "equal", "text", "two terms"),
        ("I", "fast", "equal", "svg", "no format `svg`"),
        ("c2000", "fast", "inspect", "text", "⟨4003 nodes⟩"),
        (many_redexes.as_str(), "fast", "inspect", "text", "more redexes"),
    ] {
        let request = json!({"kind": "output", "command": command, "format": format, "fragment": true});
        let response = ask(source, engine, request).to_string();
        assert!(response.contains(expected) && !response.contains("--"), "{command} {source}: {response}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn practice_accepts_the_step_that_it_would_show(term in terms(Mix::ENRICHED), by_value: bool) {
        let (source, engine) = (term.to_string(), if by_value { "cbv" } else { "normal" });
        let start = ask(&source, engine, json!({"kind": "practice"}));
        prop_assert_ne!(start["next"].is_null(), start["ending"].is_null(), "{}", start);
        if !start["next"].is_null() {
            let after = ask(&source, engine, json!({"kind": "practice", "attempt": {"redex": start["next"]}}));
            prop_assert_eq!(&after["judgement"]["verdict"], "ok", "{}", after);
        }
    }
}
