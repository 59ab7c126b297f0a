//! The words that could stand at the cursor.

use super::analysis::Snapshot;
use super::document::FileKind;
use crate::engine::Evaluator;
use crate::proof::editing::DIRECTIVES;
use crate::render::escape;
use crate::rules::{library, tree::Sort};
use crate::syntax::editing::name_before;
use crate::syntax::files;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit};
use std::collections::BTreeMap;
use std::path::Path;

const IN_TERMS: &str = "let in if then else case of fix True False Nil Cons";
const IN_SOURCES: &str = "import";
const IN_PROOFS: &str = "eval conf run derivation with where";
const IN_RULES: &str = "extends without agrees with registers indices from small big step form start final \
                        where and is not fresh";

/// Each word, with its kind and a line about it.
type Offers = BTreeMap<String, (CompletionItemKind, Option<String>)>;

pub(super) fn complete(snapshot: &Snapshot, offset: usize) -> Vec<CompletionItem> {
    let line = snapshot.source().text[..offset].rsplit('\n').next().unwrap_or_default();
    let (begun, offers) = offers(snapshot, line);
    let item = |(word, (kind, detail)): (String, _)| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(snapshot.text().edit(offset - begun.len()..offset, &word))),
        label: word,
        kind: Some(kind),
        detail,
        ..Default::default()
    };
    offers.into_iter().map(item).collect()
}

/// The end of the line that an offer would replace, and the offers. The editor picks those that fit.
fn offers<'a>(snapshot: &Snapshot, line: &'a str) -> (&'a str, Offers) {
    let word = line.rsplit(char::is_whitespace).next().unwrap_or_default();
    let earlier: Vec<&str> = line[..line.len() - word.len()].split_whitespace().collect();
    let folder = Path::new(&snapshot.source().name).parent().unwrap_or(Path::new(""));
    let locate = |within: &str| folder.join(within);
    match (snapshot.document.kind, &earlier[..]) {
        (FileKind::Source, ["import"]) if let Some(path) = word.strip_prefix('"') => {
            (path, all(files::paths_like(path, locate), CompletionItemKind::FILE).collect())
        }
        (FileKind::Proof, ["run" | "derivation", _, "with"]) | (FileKind::Rules, ["extends"]) => {
            (word, all(Evaluator::names_like(word, locate), CompletionItemKind::MODULE).collect())
        }
        (FileKind::Rules, ["agrees", "with"]) => {
            (word, all(library::names(), CompletionItemKind::MODULE).collect())
        }
        (FileKind::Proof, ["--@", ..]) => {
            (name_before(line), all(DIRECTIVES, CompletionItemKind::KEYWORD).collect())
        }
        _ => (name_before(line), names(snapshot)),
    }
}

fn names(snapshot: &Snapshot) -> Offers {
    let (analysis, kind) = (snapshot.analyse(), snapshot.document.kind);
    let own = match kind {
        FileKind::Source => IN_SOURCES,
        FileKind::Proof => IN_PROOFS,
        FileKind::Rules => IN_RULES,
    };
    let sorts = Sort::ALL.map(Sort::name).into_iter().filter(|_| kind == FileKind::Rules);
    let keywords = IN_TERMS.split(' ').chain(own.split(' ')).chain(sorts);
    let mut offers: Offers = all(keywords, CompletionItemKind::KEYWORD).collect();
    offers.extend(all(analysis.reader.names(), CompletionItemKind::CONSTANT));
    for declared in analysis.outline.declarations.iter().filter(|declared| declared.site.is_some()) {
        let line = escape::terminal(&format!("{:.80}", declared.text.lines().next().unwrap_or_default()));
        offers.insert(declared.name.to_string(), (CompletionItemKind::FUNCTION, Some(line)));
    }
    offers
}

fn all(
    words: impl IntoIterator<Item = impl Into<String>>,
    kind: CompletionItemKind,
) -> impl Iterator<Item = (String, (CompletionItemKind, Option<String>))> {
    words.into_iter().map(move |word| (word.into(), (kind, None)))
}
