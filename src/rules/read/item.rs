//! Tells the kinds of item apart. Items come in any order, so what each declares is known before any is parsed.

use super::appendix::{self, Addendum};
use super::layout::{Block, Layout};
use super::slide::{settle_arrows, settle_conditions};
use super::token::{Gap, Kind, Token, scan};
use crate::rules::problem::Problem;
use crate::rules::tree::{MEANING, MainRelation, Procedure, Sort, Span};
use crate::syntax::nearest;

/// A name, and where it stands.
pub(super) type Placed = (String, Span);

pub(super) enum Item {
    Extends(Placed),
    Without(Vec<Placed>),
    /// With whether it says `up to β`.
    AgreesWith(String, bool),
    Registers(Vec<String>),
    FirstIndex(i64),
    Main(MainRelation),
    Sort(Vec<Placed>, Sort),
    /// With the tokens after `::=`.
    Grammar(Vec<Placed>, Vec<Token>),
    Forms(Vec<Token>),
    Boundary(Procedure, Span, Vec<Token>),
    /// With the name of its function, if it starts like an equation.
    Equation(Option<String>, Vec<Token>),
    Rule(Placed, Vec<Token>),
    Inference {
        name: Placed,
        premises: Vec<Token>,
        beside_bar: Vec<Token>,
        conclusion: Vec<Token>,
    },
    /// The line `appendix`.
    Appendix,
    Addendum(Addendum),
}

/// An item for each block.
pub(super) fn classify_all(layout: &Layout) -> impl Iterator<Item = Result<Item, Problem>> {
    let mut is_in_appendix = false;
    layout.blocks.iter().map(move |block| match *block {
        Block::Item(span) if &layout.text[span.bytes()] == "appendix" => {
            is_in_appendix = true;
            Ok(Item::Appendix)
        }
        Block::Item(span) if is_in_appendix && let Some(item) = appendix::item(&layout.text, span) => item,
        _ => classify(&layout.text, block),
    })
}

fn classify(text: &str, block: &Block) -> Result<Item, Problem> {
    let span = match *block {
        Block::Item(span) => span,
        Block::Inference { premises, label, conclusion } => {
            let (name, rest) = rule_name(text, label)?;
            let [premises, beside_bar, conclusion] =
                [premises, rest, conclusion].map(|span| scan(text, span));
            let (mut premises, beside_bar, mut conclusion) = (premises?, beside_bar?, conclusion?);
            settle_arrows(&mut conclusion, &mut premises);
            settle_conditions(&mut conclusion);
            return Ok(Item::Inference { name, premises, beside_bar, conclusion });
        }
    };
    if starts_with_name(&text[span.bytes()]) {
        let (name, rest) = rule_name(text, span)?;
        let mut tokens = scan(text, rest)?;
        settle_arrows(&mut tokens, &mut []);
        settle_conditions(&mut tokens);
        return Ok(Item::Rule(name, tokens));
    }
    let mut item = directive(text, span).unwrap_or_else(|| declaration(scan(text, span)?))?;
    if let Item::Boundary(_, _, tokens) | Item::Equation(_, tokens) = &mut item {
        settle_conditions(tokens);
    }
    Ok(item)
}

/// `[beta]`, or `(beta)`.
fn starts_with_name(item: &str) -> bool {
    let is_name = |name: &str| {
        name.chars().all(|c| c.is_alphanumeric() || "-_ ".contains(c)) && name.split_whitespace().count() == 1
    };
    let in_round_brackets = item.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    (item.starts_with('[') && !item.starts_with("[|"))
        || in_round_brackets.is_some_and(|(name, _)| is_name(name))
}

/// The name that `span` starts with, bare or in brackets, and the rest.
pub(super) fn rule_name(text: &str, span: Span) -> Result<(Placed, Span), Problem> {
    let all = &text[span.bytes()];
    let close = [('[', ']'), ('(', ')')].into_iter().find(|(open, _)| all.starts_with(*open));
    let (name, length) = match close.map(|(_, close)| all.lines().next().and_then(|line| line.find(close))) {
        Some(Some(end)) => (all[1..end].trim(), end + 1),
        Some(None) => ("", 1),
        None => all.split_whitespace().next().map_or(("", 0), |name| (name, name.len())),
    };
    let (own, rest) =
        (Span { end: span.start + length, ..span }, Span { start: span.start + length, ..span });
    match name {
        "" => Err(Problem::error(own, "expected the rule's name").help("write it as in `[beta]`")),
        _ => Ok(((name.into(), own), rest)),
    }
}

/// An item that starts with words of its own.
fn directive(text: &str, span: Span) -> Option<Result<Item, Problem>> {
    let after = |words: &[&str]| after_words(text, span, words);
    let first_word =
        |rest: Span| Span { end: span.start + text[span.start..rest.start].trim_end().len(), ..span };
    let arrow = |rest| {
        let mut tokens = scan(text, rest)?;
        settle_arrows(&mut tokens, &mut []);
        Ok(tokens)
    };
    let main = |rest: Span, is_big_step| match &arrow(rest)?[..] {
        [Token { kind: Kind::Arrow(arrow), span, .. }, _] => {
            Ok(Item::Main(MainRelation { arrow: arrow.clone(), is_big_step, span: *span }))
        }
        _ => Err(Problem::error(rest, "expected one arrow").help("write `small step →` or `big step ⇓`")),
    };
    let one = |rest: Span| match text[rest.bytes()].trim_matches('"') {
        "" => Err(Problem::error(span, "expected a name after this")),
        name => Ok((name.to_string(), rest)),
    };
    Some(if let Some(rest) = after(&["extends"]) {
        one(rest).map(Item::Extends)
    } else if let Some(rest) = after(&["without"]) {
        listed(text, rest).map(Item::Without)
    } else if let Some(rest) = after(&["agrees", "with"]) {
        one(rest).map(|(claim, _)| {
            let name =
                ["β", "beta"].iter().find_map(|beta| claim.strip_suffix(beta)?.strip_suffix(" up to "));
            Item::AgreesWith(name.unwrap_or(&claim).into(), name.is_some())
        })
    } else if let Some(rest) = after_keyword(text, span, "except") {
        scan(text, rest).map(|tokens| Item::Boundary(Procedure::Except, first_word(rest), tokens))
    } else if let Some(rest) = after(&["registers"]) {
        listed(text, rest).map(|names| Item::Registers(names.into_iter().map(|(name, _)| name).collect()))
    } else if let Some(rest) = after(&["indices", "from"]) {
        let first = text[rest.bytes()].parse().ok().filter(|first| matches!(first, 0 | 1));
        first.map(Item::FirstIndex).ok_or_else(|| Problem::error(rest, "indices start from 0 or from 1"))
    } else if let Some(rest) = after(&["small", "step"]).or(after(&["small-step"])) {
        main(rest, false)
    } else if let Some(rest) = after(&["big", "step"]).or(after(&["big-step"])) {
        main(rest, true)
    } else if let Some(rest) = after(&["form"]).or(after(&["forms"])) {
        scan(text, rest).map(Item::Forms)
    } else {
        let (defines, rest) = [Procedure::Start, Procedure::Final]
            .into_iter()
            .find_map(|one| Some((one.clone(), after(&[&one.to_string()])?)))?;
        scan(text, rest).map(|tokens| Item::Boundary(defines, first_word(rest), tokens))
    })
}

/// What follows these words, if the item starts with them.
pub(super) fn after_words(text: &str, span: Span, words: &[&str]) -> Option<Span> {
    let mut rest = &text[span.bytes()];
    for word in words {
        rest = rest
            .strip_prefix(word)
            .filter(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || "_'".contains(c)))?;
        rest = rest.trim_start();
    }
    Some(Span { start: span.end - rest.len(), ..span })
}

/// What follows a keyword and a space. A function, a constant or a metavariable may have the keyword's name.
pub(super) fn after_keyword(text: &str, span: Span, keyword: &str) -> Option<Span> {
    after_words(text, span, &[keyword])
        .filter(|rest| rest.start > span.start + keyword.len() && !text[rest.bytes()].starts_with(['=', ':']))
}

/// Names with commas between them.
pub(super) fn listed(text: &str, span: Span) -> Result<Vec<Placed>, Problem> {
    let mut start = span.start;
    let placed = |piece: &str| {
        let from = start + piece.len() - piece.trim_start().len();
        start += piece.len() + 1;
        let own = Span { start: from, end: from + piece.trim().len(), ..span };
        match piece.trim().trim_matches(['[', ']']) {
            "" => Err(Problem::error(own, "expected a name").help("part the names with commas")),
            name => Ok((name.into(), own)),
        }
    };
    text[span.bytes()].split(',').map(placed).collect()
}

/// `M, N : term`, `V ::= …`, or else an equation.
fn declaration(mut tokens: Vec<Token>) -> Result<Item, Problem> {
    let (mut names, mut at) = (Vec::new(), 0);
    while let Kind::Word(word) = &tokens[at].kind {
        names.push((word.clone(), tokens[at].span));
        at += 2;
        if tokens[at - 1].kind != Kind::Sign(",") {
            break;
        }
    }
    let kinds: Vec<&Kind> = tokens[at.saturating_sub(1)..].iter().take(3).map(|token| &token.kind).collect();
    match (&kinds[..], &names[..]) {
        ([Kind::Sign("::="), ..], [_, ..]) => Ok(Item::Grammar(names, tokens.split_off(at))),
        ([Kind::Sign(":" | "∈"), Kind::Word(word), Kind::End], [_, ..]) => {
            let sort = Sort::ALL.into_iter().find(|sort| sort.name() == word).ok_or_else(|| {
                let sorts = Sort::ALL.map(Sort::name);
                let problem = Problem::error(tokens[at].span, format!("there is no sort `{word}`"));
                problem
                    .suggest(nearest(word, sorts))
                    .help(format!("the sorts are {}, and `V ::= …` makes another", sorts.join(", ")))
            })?;
            Ok(Item::Sort(names, sort))
        }
        ([Kind::Sign("⟦"), ..], [(prefix, _)]) if tokens[1].gap == Gap::None => {
            Ok(Item::Equation(Some(format!("{prefix}{MEANING}")), tokens))
        }
        ([Kind::Sign("(" | "="), ..], [(name, _)]) => Ok(Item::Equation(Some(name.clone()), tokens)),
        _ => Ok(Item::Equation(None, tokens)),
    }
}
