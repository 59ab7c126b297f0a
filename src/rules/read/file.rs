//! Adds the items of one file to those that it inherits.

use super::expression::{Parsed, Parser};
use super::item::{Item, Placed};
use super::slide::outermost;
use super::token::{Kind, Token};
use super::vocabulary::Vocabulary;
use crate::rules::problem::Problem;
use crate::rules::tree::{Clause, Domain, Grammar, Head, Items, MainRelation, Procedure, SortDeclaration};
use crate::syntax::nearest;
use crate::term::Name;
use rustc_hash::FxHashSet;

/// Each file is parsed with the words that it and those before it declare.
#[derive(Default)]
pub(super) struct Inheritance {
    pub items: Items,
    vocabulary: Vocabulary,
    pub errors: Vec<Problem>,
}

impl Inheritance {
    pub fn add(&mut self, file: &[Item]) {
        self.items.agrees_with = None;
        let clauses = self.clauses_of(file);
        let first_rule = clauses.iter().find_map(|clause| match &clause.defines {
            Procedure::Relation(arrow) => {
                Some(MainRelation {
                    arrow: arrow.clone(), is_big_step: arrow.sign == "⇓", span: clause.span
                })
            }
            _ => None,
        });
        self.items.main = self.items.main.take().or(first_rule);
        let replaced: FxHashSet<Name> =
            clauses.iter().filter(|new| new.is_rule()).map(|new| new.name.clone()).collect();
        let inherited = std::mem::replace(&mut self.items.clauses, clauses);
        self.items
            .clauses
            .extend(inherited.into_iter().filter(|old| !(old.is_rule() && replaced.contains(&old.name))));
    }

    /// The rules of an appendix are tried last and replace none. Its other clauses are tried first, since the
    /// last equation of a function often takes anything.
    pub fn add_appendix(&mut self, appendix: &[Item]) {
        self.vocabulary.is_in_appendix = true;
        let (rules, others): (Vec<_>, Vec<_>) =
            self.clauses_of(appendix).into_iter().partition(Clause::is_rule);
        self.items.clauses.splice(..0, others);
        self.items.clauses.extend(rules);
        self.vocabulary.is_in_appendix = false;
    }

    /// Parses the items, and takes in all that are no clauses.
    fn clauses_of(&mut self, items: &[Item]) -> Vec<Clause> {
        self.declare(items);
        let mut clauses = Vec::new();
        for item in items {
            match self.parse(item) {
                Ok(clause) => clauses.extend(clause),
                Err(problem) => self.errors.push(problem),
            }
        }
        clauses
    }

    /// Learns the file's metavariables, forms and functions.
    fn declare(&mut self, file: &[Item]) {
        let (mut declared, mut grammars) = (FxHashSet::default(), Vec::new());
        for item in file {
            let (names, domain) = match item {
                Item::Sort(names, sort) => {
                    self.items.sorts.iter_mut().for_each(|old| {
                        old.names.retain(|old| !names.iter().any(|(name, _)| **name == **old))
                    });
                    self.items.sorts.push(SortDeclaration { names: as_names(names), sort: *sort });
                    (names, Domain::Sort(*sort))
                }
                Item::Grammar(names, tokens) => {
                    let number = self.grammar_number(names, adds_alternatives(tokens));
                    grammars.push((number, &tokens[..]));
                    (names, Domain::Grammar(number))
                }
                Item::Forms(tokens) => {
                    for form in tokens[..tokens.len() - 1].split(|token| token.kind == Kind::Sign(",")) {
                        if let [Token { kind: Kind::Word(name), .. }, arguments @ ..] = form {
                            self.vocabulary.forms.insert(name.clone(), arguments.len());
                        }
                    }
                    continue;
                }
                Item::Equation(None, tokens) => {
                    // Of `⟦M⟧ = …`, as opposed to `⟦M⟧(g) = …`.
                    let outside =
                        outermost(tokens).first().map(|at| &tokens[*at - usize::from(*at > 0)].kind);
                    self.vocabulary.has_plain_meaning |= outside == Some(&Kind::Sign("⟧"));
                    continue;
                }
                Item::Equation(Some(name), _) => {
                    self.vocabulary.functions.insert(name.clone());
                    continue;
                }
                _ => continue,
            };
            for (name, span) in names {
                let is_addition = matches!(item, Item::Grammar(_, tokens) if adds_alternatives(tokens));
                if !declared.insert(name) && !is_addition {
                    let problem = Problem::error(*span, format!("`{name}` is declared twice"));
                    self.errors.push(
                        problem.help(format!("keep one declaration; `{name} ::= … | x` adds to a grammar")),
                    );
                }
                self.vocabulary.metavariables.insert(name.clone(), domain);
            }
        }
        self.items.sorts.retain(|declaration| !declaration.names.is_empty());
        self.find_contexts(&grammars);
    }

    /// A grammar that is declared again keeps its number, so that inherited rules follow the new one.
    fn grammar_number(&mut self, names: &[Placed], keeps_alternatives: bool) -> usize {
        let grammars = &mut self.items.grammars;
        let known = names.iter().find_map(|(name, _)| match self.vocabulary.metavariables.get(name)? {
            Domain::Grammar(number) | Domain::Context(number) => Some(*number),
            Domain::Sort(_) => None,
        });
        let number = known.unwrap_or(grammars.len());
        if known.is_none() {
            grammars.push(Grammar { names: Vec::new(), alternatives: Vec::new(), is_context: false });
        }
        let grammar = &mut grammars[number];
        let new: Vec<Name> =
            as_names(names).into_iter().filter(|name| !grammar.names.contains(name)).collect();
        grammar.names.extend(new);
        if !keeps_alternatives {
            grammar.alternatives.clear();
        }
        number
    }

    /// A grammar is of contexts if an alternative is `□` or a context, or if every one has a `□` in it.
    fn find_contexts(&mut self, grammars: &[(usize, &[Token])]) {
        let is_hole =
            |token: &Token| token.kind == Kind::Sign("□") || token.kind == Kind::Word("hole".into());
        loop {
            for domain in self.vocabulary.metavariables.values_mut() {
                if let Domain::Grammar(number) = *domain
                    && self.items.grammars[number].is_context
                {
                    *domain = Domain::Context(number);
                }
            }
            let is_context = |token: &Token| {
                is_hole(token)
                    || matches!(&token.kind, Kind::Word(word) if matches!(self.vocabulary.domain(word), Some(Domain::Context(_))))
            };
            let found = grammars.iter().find(|(number, tokens)| {
                let alternatives = || alternatives(tokens);
                !self.items.grammars[*number].is_context
                    && (alternatives().any(|one| matches!(one, [token] if is_context(token)))
                        || (alternatives().count() > 0 && alternatives().all(|one| one.iter().any(is_hole))))
            });
            let Some((number, _)) = found else { return };
            self.items.grammars[*number].is_context = true;
        }
    }

    fn parse(&mut self, item: &Item) -> Parsed<Option<Clause>> {
        let (items, vocabulary) = (&mut self.items, &self.vocabulary);
        let parser = |tokens| Parser::new(tokens, vocabulary);
        match item {
            Item::Rule((name, span), tokens) => {
                return parser(tokens).rule(name.as_str().into(), *span).map(Some);
            }
            Item::Inference { name: (name, span), premises, beside_bar, conclusion } => {
                let mut conditions = parser(premises).premises()?;
                let above_bar = Some(conditions.len());
                conditions.extend(parser(beside_bar).side_conditions()?);
                let mut rule = parser(conclusion).rule(name.as_str().into(), *span)?;
                conditions.append(&mut rule.conditions);
                return Ok(Some(Clause { conditions, above_bar, ..rule }));
            }
            Item::Equation(_, tokens) => return parser(tokens).equation().map(Some),
            Item::Boundary(defines, span, tokens) => {
                return parser(tokens).boundary(defines.clone(), *span).map(Some);
            }
            Item::Grammar(names, tokens) => {
                let Some(Domain::Grammar(number) | Domain::Context(number)) = vocabulary.domain(&names[0].0)
                else {
                    return Ok(None);
                };
                add_alternatives(&mut items.grammars[number], parser(tokens))?;
            }
            Item::Forms(tokens) => add_forms(items, parser(tokens))?,
            Item::Without(names) => {
                names.iter().try_for_each(|name| drop_rules(items, name, vocabulary.is_in_appendix))?
            }
            Item::AgreesWith(engine, is_up_to_beta) => {
                items.agrees_with = Some(engine.clone());
                items.agrees_up_to_beta |= is_up_to_beta;
            }
            Item::Addendum(addendum) => addendum.add_to(items, vocabulary)?,
            Item::Registers(names) => items.registers = names.clone(),
            Item::FirstIndex(first) => items.first_index = Some(*first),
            Item::Main(main) => items.main = Some(main.clone()),
            Item::Extends(_) | Item::Sort(..) | Item::Appendix => {}
        }
        Ok(None)
    }
}

fn as_names(names: &[Placed]) -> Vec<Name> {
    names.iter().map(|(name, _)| name.as_str().into()).collect()
}

/// The tokens of each alternative. A `case` among them has brackets around it.
fn alternatives(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    let is_end = |at: &usize| matches!(tokens[*at].kind, Kind::Sign("|") | Kind::End);
    let mut start = 0;
    let pieces = outermost(tokens).into_iter().filter(is_end);
    pieces.map(move |end| &tokens[std::mem::replace(&mut start, end + 1)..end]).filter(|one| !one.is_empty())
}

fn adds_alternatives(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.kind == Kind::Sign("…"))
}

/// `…` stands for the alternatives that the grammar had.
fn add_alternatives(grammar: &mut Grammar, mut parser: Parser) -> Parsed<()> {
    let mut earlier = std::mem::take(&mut grammar.alternatives);
    parser.eat("|");
    loop {
        let span = parser.ahead(0).span;
        if !parser.eat("…") {
            grammar.alternatives.push(parser.expression()?);
        } else if earlier.is_empty() {
            let problem = Problem::error(
                span,
                format!("`{}` has no earlier alternatives for this to stand for", grammar.names[0]),
            );
            return Err(problem.help("write them all out, or extend the file that has them"));
        } else {
            grammar.alternatives.append(&mut earlier);
        }
        if !parser.eat("|") {
            return parser.finish();
        }
    }
}

fn add_forms(items: &mut Items, mut parser: Parser) -> Parsed<()> {
    loop {
        let start = parser.ahead(0).span;
        let form = parser.operand(true).ok().filter(|form| matches!(form.head(), Some(Head::Form(_))));
        let Some(form) = form.filter(|form| form.parts.iter().all(|part| part.parts.is_empty())) else {
            let problem = Problem::error(start, "expected a new word, with a metavariable for each argument");
            return Err(
                problem.help("write `form raise M, try M N`; a form binds through a λ among its arguments")
            );
        };
        items.forms.retain(|old| old.head() != form.head());
        items.forms.push(form);
        if !parser.eat(",") {
            return parser.finish();
        }
    }
}

/// The file's own clauses are not among the items yet. An appendix can drop only what another appendix has.
fn drop_rules(items: &mut Items, (name, span): &Placed, is_in_appendix: bool) -> Parsed<()> {
    let is_named = |clause: &Clause| *clause.name == **name && (clause.is_in_appendix || !is_in_appendix);
    if !items.clauses.iter().any(is_named) {
        let near =
            nearest(name, items.clauses.iter().map(|clause| &*clause.name)).filter(|near| near != name);
        let origin = if is_in_appendix { " from an appendix" } else { "" };
        return Err(Problem::error(*span, format!("no rule `{name}` is inherited{origin}")).suggest(near));
    }
    items.clauses.retain(|clause| !is_named(clause));
    Ok(())
}
