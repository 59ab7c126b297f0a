//! Runs every `console` block of the README and the manual.
//!
//! A line `...` stands for any lines, and `[..]` for any text within a line.

use crate::program::betamill;
use std::path::Path;

#[test]
fn examples_print_what_the_docs_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages =
        pages.chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|end| end == "md"));
    let mut examples = 0;
    let mut failures = String::new();
    for page in pages {
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ betamill").skip(1)) {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let words = shlex::split(line).expect(line);
            let ran = betamill(&words.iter().map(String::as_str).collect::<Vec<_>>());
            let printed = ran.out + &ran.err;
            if !matches(&lines(expected), &lines(&printed)) {
                failures += &format!("\n{}: betamill{line}\n{printed}", page.display());
            }
            examples += 1;
        }
    }
    assert!(failures.is_empty(), "these printed something else:{failures}");
    assert!(examples > 0);
}

#[test]
fn the_tutorial_quotes_its_files_whole() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let tutorial = std::fs::read_to_string(root.join("docs/tutorial.md")).unwrap();
    for name in ["numbers.lam", "first-try.lc", "second-try.lc"] {
        let text = std::fs::read_to_string(root.join("examples/tutorial").join(name)).unwrap();
        assert!(tutorial.contains(&format!("```text\n{text}```")), "{name}");
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match (expected, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        ([pattern, expected @ ..], [line, printed @ ..]) => {
            line_matches(pattern, line) && matches(expected, printed)
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("[..]") else { return pattern == line };
    let Some(line) = line.strip_prefix(start) else { return false };
    (0..=line.len()).filter_map(|skipped| line.get(skipped..)).any(|end| line_matches(rest, end))
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.split("## Modules").nth(1).unwrap().split("\n## ").next().unwrap();
    let modules: Vec<&str> =
        table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    let mut files = 0;
    for (at, module) in modules.iter().enumerate() {
        let folder = root.join("src").join(module);
        let mut pending = vec![if folder.is_dir() { folder } else { folder.with_extension("rs") }];
        while let Some(path) = pending.pop() {
            if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "laws") {
                continue;
            } else if path.is_dir() {
                pending.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
                continue;
            }
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let mut code = code.lines().filter(|line| !line.trim_start().starts_with("//"));
            let below = code.find(|line| {
                modules[at + 1..].iter().any(|other| line.contains(&format!("crate::{other}::")))
            });
            assert_eq!(below, None, "{}", path.display());
            files += 1;
        }
    }
    assert!(files > 100);
}
