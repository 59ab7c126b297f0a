//! One clause to instructions: its input as a pattern, its conditions from left to right, and then its output.

use super::Compiler;
use super::program::{INPUT, Instruction, Operation, Origin, Relation, Slot, Stage};
use crate::rules::heap::{Symbol, Value};
use crate::rules::problem::Problem;
use crate::rules::read::{BUILT_IN_FUNCTIONS, identity, stem};
use crate::rules::tree::{
    Clause, Condition, Construct, Domain, Expression, Head, Procedure, Sort, Span, Test,
};
use crate::term::Name;

type Compiled<T = ()> = Result<T, Problem>;

struct ClauseCompiler<'a, 'i> {
    compiler: &'a mut Compiler<'i>,
    /// The metavariables that have a value so far.
    known: Vec<(Name, Slot)>,
    slots: usize,
    stage: Stage,
}

/// Gives the slot of each metavariable, and the number of slots.
pub(super) fn compile(clause: &Clause, compiler: &mut Compiler) -> Compiled<(Vec<(Name, Slot)>, usize)> {
    let mut own = ClauseCompiler { compiler, known: Vec::new(), slots: INPUT + 1, stage: Stage::Input };
    own.pattern(&clause.input, INPUT)?;
    for (number, condition) in clause.conditions.iter().enumerate() {
        own.stage = Stage::Condition(number);
        own.condition(condition)?;
    }
    own.stage = Stage::Output;
    if !clause.is_rule() {
        own.emit(Instruction::Commit, clause.span);
    }
    let output = match (&clause.defines, own.unknown_in(&clause.output)) {
        (Procedure::Function(name, 0), Some(_)) if clause.conditions.is_empty() => {
            let problem =
                Problem::error(clause.span, format!("`{name}` is no constant, since it has metavariables"));
            return Err(problem.help(format!("a grammar is written `{name} ::= …`")));
        }
        _ => own.value(&clause.output)?,
    };
    if clause.defines == Procedure::Unfold {
        own.emit(Instruction::Restart { input: output }, clause.output.span);
    }
    own.emit(Instruction::Conclude { output }, clause.output.span);
    Ok((own.known, own.slots))
}

impl ClauseCompiler<'_, '_> {
    fn emit(&mut self, instruction: Instruction, span: Span) {
        self.compiler.code.push(instruction);
        self.compiler.origins.push(Origin { span, stage: self.stage });
    }

    /// Emits an instruction that fills so many new slots, and gives the first.
    fn fill(&mut self, count: usize, span: Span, instruction: impl FnOnce(Slot) -> Instruction) -> Slot {
        self.emit(instruction(self.slots), span);
        self.slots += count;
        self.slots - count
    }

    fn slot_of(&self, name: &str) -> Option<Slot> {
        let wanted = identity(name);
        self.known.iter().find(|(known, _)| identity(known) == wanted).map(|(_, slot)| *slot)
    }

    /// The first part that keeps it from being worked out.
    fn unknown_in<'e>(&self, expression: &'e Expression) -> Option<&'e Expression> {
        expression.all().find(|part| match &part.construct {
            Construct::Metavariable(name, _) => self.slot_of(name).is_none(),
            construct => *construct == Construct::Wildcard,
        })
    }

    fn symbol(&mut self, expression: &Expression) -> Symbol {
        self.compiler
            .symbols
            .intern(expression.head().cloned().unwrap_or(Head::Tuple), expression.parts.len())
    }

    fn pattern(&mut self, pattern: &Expression, from: Slot) -> Compiled {
        let (span, parts) = (pattern.span, &pattern.parts[..]);
        match &pattern.construct {
            Construct::Wildcard => {}
            Construct::Metavariable(name, domain) if self.slot_of(name).is_none() => {
                self.known.push((name.clone(), from));
                match *domain {
                    Domain::Sort(Sort::Any) => {}
                    Domain::Sort(sort) => self.emit(Instruction::HasSort { from, sort }, span),
                    Domain::Grammar(grammar) => self.emit(Instruction::InGrammar { from, grammar }, span),
                    Domain::Context(grammar) => self.emit(
                        Instruction::IsContext { from, state: self.compiler.grammars.starts[grammar] },
                        span,
                    ),
                }
            }
            Construct::Integer(integer) if let Some(value) = integer.to_i64().and_then(Value::small) => {
                self.emit(Instruction::Is { from, value }, span)
            }
            Construct::Node(_) | Construct::Tuple { .. } => {
                if let Some(binder) = parts
                    .iter()
                    .find(|part| matches!(part.construct, Construct::Variable(_)))
                    .filter(|_| binds(pattern))
                {
                    let problem = Problem::error(
                        binder.span,
                        "this binder is not declared, so it would match only itself",
                    );
                    return Err(problem.help("declare it, as in `x, y : name`"));
                }
                let symbol = self.symbol(pattern);
                let to = self.open(from, symbol, span);
                parts.iter().zip(to..).try_for_each(|(part, slot)| self.pattern(part, slot))?;
            }
            Construct::List => {
                let rest = self.items(parts, from, span)?;
                self.open(rest, Symbol::EMPTY_LIST, span);
            }
            Construct::Chain if let [items @ .., last] = parts => {
                let rest = self.items(items, from, span)?;
                self.pattern(last, rest)?;
            }
            Construct::Update => {
                let mut rest = from;
                for pair in parts[1..].rchunks(2) {
                    let cell = self.open(rest, Symbol::PUSH, span);
                    let binding = self.open(cell, Symbol::BINDING, span);
                    self.pattern(&pair[0], binding).and_then(|()| self.pattern(&pair[1], binding + 1))?;
                    rest = cell + 1;
                }
                self.pattern(&parts[0], rest)?;
            }
            Construct::Append if parts[0].construct == Construct::List => {
                let rest = self.items(&parts[0].parts, from, span)?;
                self.pattern(&parts[1], rest)?;
            }
            Construct::Fill => self.filled(&parts[0], &parts[1], from, span)?,
            _ if self.unknown_in(pattern).is_some() => {
                let problem = Problem::error(span, "this is worked out, and cannot be matched as a pattern");
                return Err(problem.help("match a metavariable here, and say more of it after `where`"));
            }
            _ => {
                let right = self.value(pattern)?;
                self.emit(
                    Instruction::Relate { left: from, right, test: Relation::Equal, wanted: true },
                    span,
                );
            }
        }
        Ok(())
    }

    /// Matches a symbol, and gives the slot of its first part.
    fn open(&mut self, from: Slot, symbol: Symbol, span: Span) -> Slot {
        self.fill(symbol.arity(), span, |to| match symbol.arity() {
            0 => Instruction::Is { from, value: Value::atom(symbol) },
            _ => Instruction::Open { from, symbol, to },
        })
    }

    /// Matches the first items of a list, and gives the slot of the rest.
    fn items(&mut self, items: &[Expression], list: Slot, span: Span) -> Compiled<Slot> {
        items.iter().try_fold(list, |list, item| {
            let cell = self.open(list, Symbol::PUSH, span);
            self.pattern(item, cell).map(|()| cell + 1)
        })
    }

    /// `E[p]`. If `p` has the hole in it, it is the inside of a context, and there is nothing to search for.
    fn filled(&mut self, context: &Expression, filling: &Expression, from: Slot, span: Span) -> Compiled {
        let Construct::Metavariable(name, Domain::Context(grammar)) = &context.construct else {
            unreachable!("only a context is filled")
        };
        let state = self.compiler.grammars.starts[*grammar];
        let layers = self.layers(filling);
        let to = self.fill(2, span, |to| match layers {
            Some(layers) => Instruction::Peel { from, layers, to },
            None => Instruction::Split { from, state, to },
        });
        match layers.is_none() && self.slot_of(name).is_none() {
            true => self.known.push((name.clone(), to)),
            false => self.pattern(context, to)?,
        }
        self.pattern(filling, to + 1)
    }

    /// How deep its hole lies, if that is known: it is written, or it is as deep in every alternative of a frame.
    fn layers(&self, piece: &Expression) -> Option<usize> {
        let depth = |piece: &Expression| piece.way_to_hole().map(|way| way.len());
        let Some(Domain::Context(grammar)) = piece.domain() else { return depth(piece) };
        let alternatives = self.compiler.items.grammars[grammar].alternatives.iter();
        alternatives.map(depth).reduce(|a, b| a.filter(|_| a == b))?
    }

    fn value(&mut self, expression: &Expression) -> Compiled<Slot> {
        let (span, parts) = (expression.span, &expression.parts[..]);
        let operation = match &expression.construct {
            Construct::Metavariable(name, _) => {
                return self.slot_of(name).ok_or_else(|| self.no_value(expression));
            }
            Construct::Wildcard => return Err(self.no_value(expression)),
            Construct::Variable(name) => {
                let value = self.compiler.names.intern(name);
                return Ok(self.constant(value, span));
            }
            Construct::Integer(integer) => {
                return Ok(match integer.to_i64().and_then(Value::small) {
                    Some(value) => self.constant(value, span),
                    None => self.fill(1, span, |to| Instruction::LargeInteger { value: integer.clone(), to }),
                });
            }
            Construct::Node(Head::Operation) if is_arithmetic(expression) => Operation::Arithmetic,
            Construct::Node(_) | Construct::Tuple { .. } => return self.node(expression),
            Construct::List => {
                let (items, end) = (self.values(parts)?, self.constant(Value::EMPTY_LIST, span));
                return Ok(items
                    .iter()
                    .rfold(end, |rest, item| self.build(Symbol::PUSH, [*item, rest].into(), span)));
            }
            Construct::Chain
                if parts.last().and_then(Expression::domain) == Some(Domain::Sort(Sort::List)) =>
            {
                let slots = self.values(parts)?.into_iter().rev();
                return Ok(slots
                    .reduce(|rest, item| self.build(Symbol::PUSH, [item, rest].into(), span))
                    .unwrap_or_default());
            }
            Construct::Chain => Operation::Chain,
            Construct::Append => Operation::Append,
            Construct::Substitution => Operation::Substitute,
            Construct::Update => Operation::Update,
            Construct::LookUp => Operation::LookUp,
            Construct::Fill => match parts[1].way_to_hole() {
                Some(way) => Operation::Extend(way.into()),
                None if parts[1].is_context() => Operation::Compose,
                None => Operation::Fill,
            },
            Construct::Call(name) => match (
                self.compiler.routine(&Procedure::Function(name.clone(), parts.len())),
                &**name,
                parts.len(),
            ) {
                (Some(routine), ..) => {
                    let input = if let [only] = parts { self.value(only)? } else { self.node(expression)? };
                    return Ok(self.fill(1, span, |to| Instruction::Call { routine, input, to }));
                }
                (None, "position", 2) => Operation::Position,
                (None, "length", 1) => Operation::Length,
                (None, "FV", 1) => Operation::FreeNames,
                (None, "dom", 1) => Operation::Keys,
                (None, "body", 1) => Operation::Body,
                _ => return Err(self.no_function(name, expression)),
            },
        };
        let operands = self.values(parts)?;
        Ok(self.fill(1, span, |to| Instruction::Compute { operation, operands, to }))
    }

    fn values(&mut self, expressions: &[Expression]) -> Compiled<Box<[Slot]>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn constant(&mut self, value: Value, span: Span) -> Slot {
        self.fill(1, span, |to| Instruction::Constant { value, to })
    }

    fn build(&mut self, symbol: Symbol, parts: Box<[Slot]>, span: Span) -> Slot {
        match symbol.arity() {
            0 => self.constant(Value::atom(symbol), span),
            _ => self.fill(1, span, |to| Instruction::Build { symbol, parts, to }),
        }
    }

    fn node(&mut self, node: &Expression) -> Compiled<Slot> {
        let (symbol, mut slots) = (self.symbol(node), self.values(&node.parts)?);
        for (slot, part) in slots.iter_mut().zip(&node.parts) {
            if symbol.is_term() && part.head().is_none() && part.is_context() {
                let operands = [*slot].into();
                *slot = self.fill(1, part.span, |to| Instruction::Compute {
                    operation: Operation::Plain,
                    operands,
                    to,
                });
            }
        }
        Ok(self.build(symbol, slots, node.span))
    }

    fn condition(&mut self, Condition { left, test, right, span }: &Condition) -> Compiled {
        let Some(right) = right else { return self.fresh(left) };
        let (test, wanted) = match *test {
            Test::Premise(ref arrow) => {
                let (routine, input) =
                    (self.compiler.relation(&Procedure::Relation(arrow.clone()), *span)?, self.value(left)?);
                let output = self.fill(1, *span, |to| Instruction::Premise { routine, input, to });
                return self.pattern(right, output);
            }
            Test::Equal(true) if self.unknown_in(right).is_some() && self.unknown_in(left).is_none() => {
                return self.value(left).and_then(|known| self.pattern(right, known));
            }
            Test::Equal(true) if self.unknown_in(left).is_some() => {
                return self.value(right).and_then(|known| self.pattern(left, known));
            }
            Test::Fits(wanted) => return self.fits(left, right, wanted, *span),
            Test::Equal(wanted) => (Relation::Equal, wanted),
            Test::Order(order) => (Relation::Order(order), true),
            Test::Member(wanted) => (Relation::Member, wanted),
            Test::Fresh => unreachable!("`fresh` has no right side"),
        };
        let right = if test == Relation::Member { self.searched(right) } else { right };
        let (left, right) = (self.value(left)?, self.value(right)?);
        self.emit(Instruction::Relate { left, right, test, wanted }, *span);
        Ok(())
    }

    /// `x ∈ dom(ρ)` asks the map itself, which is quicker than listing its keys.
    fn searched<'e>(&self, list: &'e Expression) -> &'e Expression {
        let is_built_in = self.compiler.routine(&Procedure::Function("dom".into(), 1)).is_none();
        match (&list.construct, &list.parts[..]) {
            (Construct::Call(name), [map]) if **name == *"dom" && is_built_in => map,
            _ => list,
        }
    }

    /// The pattern of `is` has metavariables of its own, so `N is not V` holds beside a `V` that has a value.
    fn fits(&mut self, subject: &Expression, pattern: &Expression, wanted: bool, span: Span) -> Compiled {
        let (from, unless) = (self.value(subject)?, self.compiler.code.len());
        if !wanted {
            self.emit(Instruction::Unless { otherwise: 0 }, span);
        }
        let outside = std::mem::take(&mut self.known);
        self.pattern(pattern, from)?;
        self.known = outside;
        if !wanted {
            self.emit(Instruction::Refute, span);
            self.compiler.code[unless] = Instruction::Unless { otherwise: self.compiler.code.len() };
        }
        Ok(())
    }

    fn fresh(&mut self, new: &Expression) -> Compiled {
        let (name, sort) = match &new.construct {
            Construct::Tuple { .. } => return new.parts.iter().try_for_each(|part| self.fresh(part)),
            Construct::Metavariable(name, Domain::Sort(sort @ (Sort::Name | Sort::Address))) => (name, *sort),
            _ => {
                return Err(Problem::error(new.span, "only a name or an address can be fresh")
                    .help("declare it as in `y : name` or `ℓ : address`"));
            }
        };
        if self.slot_of(name).is_some() {
            let problem =
                Problem::error(new.span, format!("`{name}` has a value already, so it cannot be fresh"));
            return Err(problem.help(format!("use `{name}'`, or say `{name} ∉ FV(M)`")));
        }
        let original =
            self.slot_of(stem(name)).filter(|_| self.compiler.items.conventions.primes_fresh_names);
        let slot = self.fill(1, new.span, |to| match sort {
            Sort::Name => Instruction::FreshName { stem: stem(name).into(), original, to },
            _ => Instruction::FreshAddress { to },
        });
        self.known.push((name.clone(), slot));
        Ok(())
    }

    fn no_value(&self, unknown: &Expression) -> Problem {
        let Construct::Metavariable(name, domain) = &unknown.construct else {
            return Problem::error(unknown.span, "`_` has no value").help("it stands only in a pattern");
        };
        let kin = self.known.iter().map(|(known, _)| known).find(|known| stem(known) == stem(name));
        let problem =
            Problem::error(unknown.span, format!("the metavariable `{name}` has no value here")).suggest(kin);
        match domain {
            Domain::Sort(Sort::Name | Sort::Address) => {
                problem.help(format!("for a new one, add `where {name} fresh`"))
            }
            _ => problem.help("it gets one from the input, or from a condition that stands before this"),
        }
    }

    fn no_function(&self, name: &Name, call: &Expression) -> Problem {
        let own = self.compiler.routines.iter().filter_map(|routine| match &routine.procedure {
            Procedure::Function(name, arity) => Some((&**name, *arity)),
            _ => None,
        });
        let help = match own.chain(BUILT_IN_FUNCTIONS).find(|(other, _)| *other == &**name) {
            Some((_, arity)) => format!("it takes {arity}, in a bracket that touches it"),
            None => "define it by an equation, as in `⟦M N⟧ = …`".into(),
        };
        Problem::error(
            call.span,
            format!("no equation defines `{name}` for this number of arguments, {}", call.parts.len()),
        )
        .help(help)
    }
}

fn binds(pattern: &Expression) -> bool {
    matches!(pattern.head(), Some(Head::Lambda | Head::Let | Head::Case))
}

/// Whether it is an operator between integers, and so gives a value and not a term.
fn is_arithmetic(operation: &Expression) -> bool {
    let is_integer = |operand: &Expression| match &operand.construct {
        Construct::Integer(_) | Construct::Metavariable(_, Domain::Sort(Sort::Int)) => true,
        Construct::Call(name) => ["position", "length"].contains(&&**name),
        _ => is_arithmetic(operand),
    };
    operation.head() == Some(&Head::Operation)
        && is_integer(&operation.parts[0])
        && is_integer(&operation.parts[2])
}
