//! `betamill serve` over HTTP, and the files of SVG and HTML. The page itself is tested in web/tests.

use crate::program::{betamill, command};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::Duration;

/// It never repeats and never grows, so only the time limit ends it.
const COUNTING: &str = r"fix (\go n. if n < 0 then 0 else go (n + 1)) 0";

struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start() -> Server {
        let mut child = command(&["serve", "--port", "0", "--no-open"]).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let host = address.trim().trim_start_matches("http://").trim_end_matches('/').to_string();
        assert!(host.starts_with("127.0.0.1:"), "{address}");
        Server { child, host }
    }

    /// `target` is a method and a path.
    fn send(&self, target: &str, headers: &str, length: usize, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let head = format!("{target} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {length}");
        write!(stream, "{head}\r\n\r\n{body}").unwrap();
        stream
    }

    fn own_host(&self) -> String {
        format!("Host: {}", self.host)
    }

    fn get(&self, path: &str) -> (u16, String) {
        receive(self.send(&format!("GET {path}"), &self.own_host(), 0, ""))
    }

    fn evaluate(&self, source: &str) -> TcpStream {
        let body = json!({"version": 1, "source": source, "options": {"engine": "cek"}, "ask": {"kind": "evaluate"}});
        self.send("POST /api/v1", &self.own_host(), body.to_string().len(), &body.to_string())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The status, and all that follows it.
fn receive(mut stream: TcpStream) -> (u16, String) {
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    (response[9..12].parse().unwrap(), response)
}

fn answer(stream: TcpStream) -> Value {
    serde_json::from_str(receive(stream).1.split_once("\r\n\r\n").unwrap().1).unwrap()
}

fn is_answered(stream: &TcpStream) -> bool {
    stream.set_nonblocking(true).unwrap();
    let peeked = stream.peek(&mut [0]).map_err(|error| error.kind());
    stream.set_nonblocking(false).unwrap();
    peeked != Err(ErrorKind::WouldBlock)
}

#[test]
fn every_file_of_the_page_is_built_in_and_no_other() {
    let server = Server::start();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/web/page")).unwrap() {
        let entry = entry.unwrap();
        let (status, response) = server.get(&format!("/{}", entry.file_name().display()));
        assert!(
            status == 200 && response.ends_with(&std::fs::read_to_string(entry.path()).unwrap()),
            "{entry:?}"
        );
    }
    assert!(server.get("/").1.contains("content-security-policy: default-src 'none'"));
    assert_eq!(["/Cargo.toml", "/../offline.css"].map(|path| server.get(path).0), [404; 2]);
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let server = Server::start();
    let own = server.own_host();
    for (headers, status) in [
        (format!("{own}\r\nOrigin: http://{}", server.host), 200),
        ("Host: localhost:80".into(), 200),
        ("Host: course.example".into(), 403),
        ("Host: localhost.example:80".into(), 403),
        ("Accept: */*".into(), 403),
        (format!("{own}\r\nOrigin: http://course.example"), 403),
        (format!("{own}\r\nOrigin: http://127.0.0.1:1"), 403),
        (format!("{own}\r\nOrigin: null"), 403),
    ] {
        for target in ["GET /", "POST /api/v1"] {
            assert_eq!(receive(server.send(target, &headers, 0, "")).0, status, "{target} {headers}");
        }
    }
}

#[test]
fn a_request_reads_no_file() {
    let server = Server::start();
    let refusal = answer(server.evaluate("import \"prelude/prelude.lam\"\nI"));
    assert!(refusal["mistakes"][0]["message"].as_str().unwrap().contains("no files to import"), "{refusal}");
}

#[test]
fn size_and_memory_are_capped() {
    let server = Server::start();
    let large = " ".repeat((256 << 10) + 1);
    assert_eq!(receive(server.send("POST /api/v1", &server.own_host(), large.len(), &large)).0, 413);
    let doubling = (1..60).fold("a0 = x".to_string(), |text, n| format!("{text}\na{n} = f a{0} a{0}", n - 1));
    let refusal = answer(server.evaluate(&format!("{doubling}\nλy. a59")));
    assert_eq!(refusal["message"], "the memory limit of 256M was reached");
}

#[test]
fn four_run_at_once_until_they_are_abandoned_or_out_of_time() {
    let server = Server::start();
    let settle = || std::thread::sleep(Duration::from_millis(300));
    let first = server.evaluate(COUNTING);
    settle();
    let others = [(); 3].map(|()| server.evaluate(COUNTING));
    settle();
    let quick = server.evaluate("1 + 2");
    settle();
    assert!(!is_answered(&quick));
    drop(others);
    assert_eq!(answer(quick)["result"], "3");
    // Had the others run on, the first to give up its turn would have been the first.
    assert!(!is_answered(&first));
    assert_eq!(answer(first)["message"], "the time limit of 5 s was reached");
}

#[test]
fn a_crowd_is_turned_away() {
    let server = Server::start();
    let unsent: Vec<_> = (0..33).map(|_| server.send("POST /api/v1", &server.own_host(), 2, "")).collect();
    let refused = loop {
        match unsent.iter().find(|stream| is_answered(stream)) {
            Some(stream) => break stream.try_clone().unwrap(),
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    };
    assert_eq!(unsent.iter().filter(|stream| is_answered(stream)).count(), 1);
    assert_eq!(receive(refused).0, 503);
    assert_eq!(server.get("/").0, 200);
}

#[test]
fn a_port_that_is_taken_is_reported() {
    let server = Server::start();
    let ran = betamill(&["serve", "--no-open", "--port", server.host.rsplit(':').next().unwrap()]);
    assert!(ran.code == 2 && ran.err.contains("--port takes another"), "{ran:?}");
}

#[test]
fn a_file_of_html_says_why_there_is_no_result() {
    for arguments in [&["trace"][..], &["trace", "--with", "cek"], &["derive"]] {
        let ran = betamill(&[arguments, &["--format", "html", "-e", "Ω"]].concat());
        assert!(
            ran.code == 3
                && ran.out.contains("no result: the term repeats")
                && ran.out.ends_with("</html>\n")
        );
    }
}

#[test]
fn a_picture_takes_one_term() {
    for arguments in [&["draw"][..], &["derive", "--format", "svg"], &["graph", "--format", "svg"]] {
        assert!(betamill(&[arguments, &["-e", "I"]].concat()).out.starts_with("<svg "));
        let ran = betamill(&[arguments, &["-e", "I", "-e", "K"]].concat());
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains("one term"), "{ran:?}");
    }
}
