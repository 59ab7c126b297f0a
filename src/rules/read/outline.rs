//! The names that a rule file declares and uses, for an editor. The file may have any mistakes.

use super::item::{self, Item, Placed};
use super::layout::{self, Block};
use super::token::{Kind, Token};
use super::{LARGEST_FILE, parent, stem};
use crate::rules::tree::Span;
use crate::syntax::editing::{Declaration, Outline};
use crate::syntax::{Imports, Source};
use rustc_hash::FxHashMap;

/// Each item that can be told, with the bytes of all of it.
type Items = Vec<(Item, Span)>;

/// Rules have names apart from other things. Each has the number of its declaration.
#[derive(Default)]
struct Names {
    words: FxHashMap<String, usize>,
    rules: FxHashMap<String, usize>,
}

pub(crate) fn outline(source: Source, imports: &mut dyn Imports) -> Outline {
    let (mut sources, mut files) = (vec![source], Vec::<Items>::new());
    while let Some(source) = sources.get(files.len()).filter(|source| source.text.len() <= LARGEST_FILE) {
        let items = items_of(source, files.len());
        let extended = items.iter().find_map(|(item, _)| match item {
            Item::Extends(name) => parent(name, &sources, imports).ok(),
            _ => None,
        });
        sources.extend(extended);
        files.push(items);
    }
    let (mut outline, mut names) = (Outline::default(), Names::default());
    for (item, whole) in files.iter().flatten() {
        for (name, at) in declared_by(item) {
            let declaration =
                Declaration::new(name.as_str().into(), &sources[at.file], at.bytes(), whole.bytes());
            match item {
                // Only `without` mentions a rule, and that is an inherited one.
                Item::Rule(..) | Item::Inference { .. } if at.file == 0 => {}
                Item::Rule(..) | Item::Inference { .. } => {
                    declare(&mut outline, &mut names.rules, declaration)
                }
                _ => declare(&mut outline, &mut names.words, declaration),
            }
        }
    }
    for (item, _) in files.first().into_iter().flatten() {
        let among = if matches!(item, Item::Without(_)) { &names.rules } else { &names.words };
        let meaning = |(word, at): Placed| Some((at.bytes(), *among.get(&word).or(among.get(stem(&word)))?));
        outline.mentions.extend(words_of(item).into_iter().filter_map(meaning));
    }
    outline
}

fn items_of(source: &Source, file: usize) -> Items {
    let layout = layout::layout(&source.text, file, &mut Vec::new());
    let whole = |block: &Block| match *block {
        Block::Item(span) => span,
        Block::Inference { premises, conclusion, .. } => premises.to(conclusion),
    };
    let items = item::classify_all(&layout).zip(&layout.blocks);
    items.filter_map(|(item, block)| Some((item.ok()?, whole(block)))).collect()
}

/// A function's equations make one declaration.
fn declare(outline: &mut Outline, numbers: &mut FxHashMap<String, usize>, declaration: Declaration) {
    let number = *numbers.entry(declaration.name.to_string()).or_insert(outline.declarations.len());
    match outline.declarations.get_mut(number) {
        Some(first) => first.text += &format!("\n{}", declaration.text),
        None => outline.declarations.push(declaration),
    }
}

fn declared_by(item: &Item) -> Vec<Placed> {
    match item {
        Item::Sort(names, _) | Item::Grammar(names, _) => names.clone(),
        Item::Rule(name, _) | Item::Inference { name, .. } => vec![name.clone()],
        Item::Equation(Some(_), tokens) => words(&tokens[..1]).collect(),
        Item::Forms(tokens) => tokens
            .split(|token| token.kind == Kind::Sign(","))
            .filter_map(|form| words(form).next())
            .collect(),
        _ => Vec::new(),
    }
}

fn words_of(item: &Item) -> Vec<Placed> {
    match item {
        Item::Without(names) | Item::Sort(names, _) => names.clone(),
        Item::Grammar(names, tokens) => names.iter().cloned().chain(words(tokens)).collect(),
        Item::Forms(tokens)
        | Item::Boundary(.., tokens)
        | Item::Equation(_, tokens)
        | Item::Rule(_, tokens) => words(tokens).collect(),
        Item::Inference { premises, beside_bar, conclusion, .. } => {
            [premises, beside_bar, conclusion].into_iter().flat_map(|tokens| words(tokens)).collect()
        }
        _ => Vec::new(),
    }
}

fn words(tokens: &[Token]) -> impl Iterator<Item = Placed> {
    tokens.iter().filter_map(|token| match &token.kind {
        Kind::Word(word) => Some((word.clone(), token.span)),
        _ => None,
    })
}
