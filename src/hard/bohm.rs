//! The top of a term's Böhm tree: its head normal form, those of the arguments in that, and so on.

use super::endless::prove;
use super::heads::Heads;
use crate::certificate::Lacks;
use crate::fast::{self, WORK_OF_A_COLLECTION};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::strategy::{Stepper, Strategy};
use crate::term::{Node, Term, UNKNOWN, UNSOLVABLE};

/// The work that each part gets for its head normal form, and then for a proof that it has none, in each round.
const ROUNDS: [u64; 3] = [4000, 100_000, 1_000_000];
/// The work that `fast` gets for the whole normal form of a part that the rounds leave open.
const WORK_OF_FAST: u64 = 256 * WORK_OF_A_COLLECTION;

/// The top of a Böhm tree, as [`Term::bohm_tree`] gives it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BohmTree {
    /// The tree. Each part that is left out is a free variable: `…` if it is below the depth, and otherwise
    /// [`BohmTree::UNSOLVABLE`] or [`BohmTree::UNKNOWN`].
    pub term: Term,
    /// How many parts are `?`.
    pub unknown: usize,
}

impl BohmTree {
    /// The name of the variable that stands for a part that provably has no head normal form. It prints as `⊥`.
    pub const UNSOLVABLE: &str = UNSOLVABLE;
    /// The name of the variable that stands for a part that was not decided. It prints as `?`.
    pub const UNKNOWN: &str = UNKNOWN;
}

enum Task {
    /// Find the tree of this term, with this many levels.
    Evaluate(Term, u32),
    /// Find the trees of the arguments of this head normal form, each with this many levels.
    Enter(Term, u32),
    /// The trees of this term's parts are on the stack.
    Build(Term),
}

pub(crate) fn bohm_tree(term: &Term, depth: u32, budget: &Budget) -> Result<BohmTree, Stop> {
    let mut tasks = vec![Task::Evaluate(term.unfold_definitions(budget)?, depth)];
    let (mut built, mut heads, mut unknown) = (Vec::new(), Heads::default(), 0);
    while let Some(task) = tasks.pop() {
        budget.hold(tasks.capacity() * size_of::<Task>());
        budget.work(1)?;
        match task {
            Task::Evaluate(atom, _) if atom.size() == 1 => built.push(atom),
            Task::Evaluate(_, 0) => built.push(Term::hole()),
            Task::Evaluate(term, levels) => match head_normal_form(&term, &mut heads, budget)? {
                Some(head) => tasks.push(Task::Enter(head, levels - 1)),
                None => {
                    unknown += 1;
                    built.push(Term::free(UNKNOWN));
                }
            },
            Task::Enter(head, levels) => {
                tasks.push(Task::Build(head.clone()));
                for at in (0..head.node().children().count() as u8).rev() {
                    let is_spine = at == 0 && matches!(head.node(), Node::Lam(..) | Node::App(..));
                    tasks.push(if is_spine { Task::Enter } else { Task::Evaluate }(
                        head.part(at).clone(),
                        levels,
                    ));
                }
            }
            Task::Build(head) => {
                let mut parts = built.split_off(built.len() - head.node().children().count()).into_iter();
                built.push(Term::new(head.node().map(|_, _| parts.next().expect("its parts came first"))));
            }
        }
    }
    // The tree has no redex, so this only reports a part that is stuck.
    let term = Stepper::new(Strategy::NORMAL, &built.pop().expect("the root was built")).run(budget)?;
    Ok(BohmTree { term, unknown })
}

/// The head normal form, or `⊥` if there provably is none.
fn head_normal_form(term: &Term, heads: &mut Heads, beside: &Budget) -> Result<Option<Term>, Limit> {
    let aside = |work| Budget::new(&beside.limits().aside(work));
    for work in ROUNDS {
        if let Ok(head) = heads.evaluate(term, Lacks::HeadNormal, &aside(work)) {
            return Ok(Some(head));
        }
        if prove(term, Lacks::HeadNormal, work / 2).is_some() {
            return Ok(Some(Term::free(UNSOLVABLE)));
        }
        beside.work(work)?;
    }
    // `fast` takes no loose variables, so they get binders for the run.
    let (closed, budget) =
        ((0..term.loose()).fold(term.clone(), |body, _| Term::lam("x", body)), aside(WORK_OF_FAST));
    let normal = fast::normalize(&closed, fast::Options::default(), &budget).ok();
    let normal = normal.and_then(|normal| normal.to_term(&budget).ok());
    beside.poll()?;
    Ok(normal.and_then(|normal| normal.subterm(&vec![0; term.loose() as usize]).cloned()))
}
