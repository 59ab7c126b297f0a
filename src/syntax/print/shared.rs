//! Names the repeated parts of a term with `let`, in time and size linear in its graph.
//!
//! A closed part is named at the top. An open part whose uses all lie directly under one binder is named
//! just inside that binder. A large open part that is used under different binders means something else
//! under each, so it becomes a function of its variables, named at the top.

use super::writer::Output;
use super::{Lettering, Mapped, Piece, Unprintable, write};
use crate::limits::{Budget, Limit};
use crate::term::{Cell, Index, Level, Name, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A smaller part is shorter written out than named.
const SMALLEST_NAMED: u64 = 4;
/// A smaller part is clearer written out than made a function.
const SMALLEST_LIFTED: u64 = 32;
/// An estimate of the bytes that each distinct subterm takes in the tables here.
const BYTES_PER_PART: usize = 256;

pub(super) fn print(term: &Term, lettering: Lettering, budget: &Budget) -> Result<Mapped, Unprintable> {
    let mut graph = Graph::of(term, budget)?;
    graph.place_names(budget)?;
    let pieces = graph.pieces(budget)?;
    write(pieces.iter().copied(), lettering, Output::new(pieces.len() as u64, false, budget)?)
}

/// The distinct parts of a term, each after its own parts.
struct Graph<'a> {
    parts: Vec<Subterm<'a>>,
    /// The parts that are named at the start of each region, in order.
    lets: FxHashMap<Region, Vec<usize>>,
    parameter: Name,
}

struct Subterm<'a> {
    term: &'a Term,
    children: [usize; 3],
    uses: u32,
    region: Option<Region>,
    name: Option<Name>,
    /// For a part that is made a function: its loose indices, in ascending order.
    parameters: Vec<u32>,
}

/// A stretch of the term with no binder in it, throughout which an index means one thing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Region {
    Top,
    UnderBinder(usize),
    Lifted(usize),
    Several,
}

impl Subterm<'_> {
    /// The numbers of its parts, each with the binders on the way to it.
    fn edges(&self) -> impl DoubleEndedIterator<Item = (usize, u32)> + use<> {
        let edge = |position: usize| Some((self.children[position], self.term.node().child(position)?.1));
        [edge(0), edge(1), edge(2)].into_iter().flatten()
    }
}

impl<'a> Graph<'a> {
    fn of(root: &'a Term, budget: &Budget) -> Result<Self, Limit> {
        let (mut parts, mut by_shape) = (Vec::new(), FxHashMap::default());
        root.fold(budget, |term, numbers| {
            let mut children = [0; 3];
            children[..numbers.len()].copy_from_slice(numbers.as_slice());
            let part = *by_shape.entry((Cell::of(term.node()), children)).or_insert_with(|| {
                parts.push(Subterm {
                    term,
                    children,
                    uses: 0,
                    region: None,
                    name: None,
                    parameters: Vec::new(),
                });
                parts.len() - 1
            });
            budget.afford((parts.len() * BYTES_PER_PART) as u64).map(|()| part)
        })?;
        Ok(Graph { parts, lets: FxHashMap::default(), parameter: "v".into() })
    }

    /// Decides which parts get names, and where.
    fn place_names(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut named = Vec::new();
        for number in (0..self.parts.len()).rev() {
            budget.tick()?;
            let part = &self.parts[number];
            let home = part.region.filter(|_| part.term.loose() > 0).unwrap_or(Region::Top);
            let is_lifted = home == Region::Several && part.term.size() >= SMALLEST_LIFTED;
            if is_lifted {
                named.push((number, Region::Top));
            } else if home != Region::Several && part.uses > 1 && part.term.size() >= SMALLEST_NAMED {
                named.push((number, home));
            }
            let inside = if is_lifted { Region::Lifted(number) } else { home };
            for (child, binders) in part.edges() {
                let region = if binders > 0 { Region::UnderBinder(number) } else { inside };
                let child = &mut self.parts[child];
                child.uses = child.uses.saturating_add(1);
                child.region =
                    Some(if child.region.is_none_or(|old| old == region) { region } else { Region::Several });
            }
        }
        let taken: FxHashSet<&str> =
            self.parts.iter().flat_map(|part| names_in(part.term)).flatten().collect();
        let mut fresh = (1u64..).map(|count| format!("t{count}")).filter(|name| !taken.contains(&**name));
        for (number, region) in named.into_iter().rev() {
            if self.parts[number].region == Some(Region::Several) {
                self.parts[number].parameters = self.loose_indices(number, budget)?;
            }
            self.parts[number].name = fresh.next().map(Name::from);
            self.lets.entry(region).or_default().push(number);
        }
        Ok(())
    }

    /// The walk stops at the parts below that are functions already, so all walks together are linear.
    fn loose_indices(&self, number: usize, budget: &Budget) -> Result<Vec<u32>, Limit> {
        let (mut indices, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(number, 0)]);
        while let Some((number, depth)) = pending.pop() {
            budget.tick()?;
            let part = &self.parts[number];
            match part.term.node() {
                _ if part.term.loose() <= depth || !seen.insert((number, depth)) => {}
                Node::Var(index) => indices.push(index.outside(depth).0),
                _ if !part.parameters.is_empty() => {
                    indices.extend(
                        part.parameters.iter().filter(|&&index| index > depth).map(|index| index - depth),
                    );
                }
                _ => pending.extend(part.edges().map(|(child, binders)| (child, depth + binders))),
            }
        }
        indices.sort_unstable();
        indices.dedup();
        Ok(indices)
    }

    /// The term with its `let`s, in prefix order.
    fn pieces(&self, budget: &Budget) -> Result<Vec<Piece<'_>>, Limit> {
        let mut layout = Layout {
            graph: self,
            pieces: Vec::new(),
            tasks: Vec::new(),
            depth: Level::ROOT,
            levels: Vec::new(),
            parameters: (&[], Level::ROOT),
            level_of_let: vec![Level::ROOT; self.parts.len()],
        };
        layout.region(Region::Top, self.parts.len() - 1, 0);
        while let Some(task) = layout.tasks.pop() {
            budget.tick()?;
            budget.afford((size_of_val(&layout.pieces[..]) + self.parts.len() * BYTES_PER_PART) as u64)?;
            layout.perform(task);
        }
        Ok(layout.pieces)
    }
}

fn names_in(term: &Term) -> [Option<&str>; 2] {
    match term.node() {
        Node::Free(name) | Node::Lam(name, _) => [Some(name), None],
        Node::Def(definition) => [Some(definition.name()), None],
        Node::Case(case) => [Some(&case.head), Some(&case.tail)],
        _ => [None, None],
    }
}

/// Writes the graph out, and renumbers variables to make room for the `let`s.
struct Layout<'a> {
    graph: &'a Graph<'a>,
    pieces: Vec<Piece<'a>>,
    tasks: Vec<Task>,
    /// The number of binders around the next piece, and the level among them of each of the term's own.
    depth: Level,
    levels: Vec<Level>,
    /// The parameters of the function that is being written, and the depth just inside them.
    parameters: (&'a [u32], Level),
    level_of_let: Vec<Level>,
}

enum Task {
    /// The part, by its name if it has one.
    Use(usize),
    WriteOut(usize),
    Define(usize),
    BindLet(usize),
    /// The child of `parent` that lies under its binders.
    Scope {
        parent: usize,
        child: usize,
        binders: u32,
    },
    Restore {
        depth: Level,
        levels: usize,
    },
}

impl Layout<'_> {
    /// Schedules a region's `let`s and then its body, under `binders` more of the term's own binders.
    fn region(&mut self, region: Region, body: usize, binders: u32) {
        self.tasks.push(Task::Restore { depth: self.depth, levels: self.levels.len() });
        self.levels.extend((0..binders).map(|before| self.depth.under(before)));
        self.depth = self.depth.under(binders);
        self.tasks.push(if region == Region::Lifted(body) { Task::WriteOut(body) } else { Task::Use(body) });
        for &part in self.graph.lets.get(&region).into_iter().flatten().rev() {
            self.tasks.extend([Task::BindLet(part), Task::Define(part)]);
        }
    }

    fn variable(&mut self, index: Index) {
        let (parameters, inside) = self.parameters;
        let beyond = index.0.saturating_sub(self.levels.len() as u32);
        let index = match (index.look_up(&self.levels), parameters.binary_search(&beyond)) {
            (Some(level), _) => level.index_at(self.depth),
            (None, Ok(position)) => Index(position as u32 + 1).under(self.depth.0 - inside.0),
            (None, Err(_)) => Index(beyond).under(self.depth.0),
        };
        self.pieces.push(Piece::Cell(Cell::Var(index)));
    }

    fn perform(&mut self, task: Task) {
        let graph = self.graph;
        match task {
            Task::Use(number) if graph.parts[number].name.is_some() => {
                let parameters = &graph.parts[number].parameters;
                self.pieces.extend(parameters.iter().map(|_| Piece::Cell(Cell::App)));
                self.pieces.push(Piece::Cell(Cell::Var(self.level_of_let[number].index_at(self.depth))));
                parameters.iter().rev().for_each(|&index| self.variable(Index(index)));
            }
            Task::Use(number) | Task::WriteOut(number) => {
                let part = &graph.parts[number];
                match Cell::of(part.term.node()) {
                    Cell::Var(index) => self.variable(index),
                    cell => self.pieces.push(Piece::Cell(cell)),
                }
                self.tasks.extend(part.edges().rev().map(|(child, binders)| match binders {
                    0 => Task::Use(child),
                    _ => Task::Scope { parent: number, child, binders },
                }));
            }
            Task::Define(number) => {
                let Subterm { name, parameters, .. } = &graph.parts[number];
                self.pieces.extend(name.as_ref().map(Piece::Let));
                if parameters.is_empty() {
                    return self.tasks.push(Task::WriteOut(number));
                }
                self.pieces.extend(parameters.iter().map(|_| Piece::Cell(Cell::Lam(&graph.parameter))));
                self.tasks.push(Task::Restore { depth: self.depth, levels: 0 });
                self.depth = self.depth.under(parameters.len() as u32);
                self.parameters = (parameters, self.depth);
                self.region(Region::Lifted(number), number, 0);
            }
            Task::BindLet(number) => {
                self.level_of_let[number] = self.depth;
                self.depth = self.depth.under(1);
                if !graph.parts[number].parameters.is_empty() {
                    self.parameters = (&[], Level::ROOT);
                }
            }
            Task::Scope { parent, child, binders } => {
                self.region(Region::UnderBinder(parent), child, binders)
            }
            Task::Restore { depth, levels } => {
                self.depth = depth;
                self.levels.truncate(levels);
            }
        }
    }
}
