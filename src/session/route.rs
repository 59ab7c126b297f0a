//! The choices that a user made in a run. With them, the run can be made again.

use crate::limits::Budget;
use crate::stop::Stop;
use crate::strategy::{Rule, Step, Strategy, Trace};
use crate::term::Term;

/// Nodes are numbered by a walk over the term as a tree, so only in a term of at most this many.
const LARGEST_NUMBERED: u64 = 3000;

#[derive(Clone, Default)]
pub(crate) struct Route {
    pub detours: Vec<Detour>,
    /// Where to stop, if before the run's own end.
    pub last_frame: Option<usize>,
    /// Whether a result with defined names in it is followed by a frame that unfolds them.
    pub unfolds_result: bool,
    /// The frame from which steps are taken quickly, with no account of renaming.
    pub hurries_from: Option<usize>,
}

/// What the user did in frame `at`.
#[derive(Clone, Copy)]
pub(crate) struct Detour {
    pub at: usize,
    pub turn: Turn,
}

#[derive(Clone, Copy)]
pub(crate) enum Turn {
    Contract(Redex),
    Follow(Strategy),
}

/// How a user points at a redex.
#[derive(Clone, Copy)]
pub(crate) enum Redex {
    /// By the number of its node in prefix order.
    Node(usize),
    /// By its place among the redexes, from the leftmost outermost, which is 0.
    Nth(usize),
}

impl Redex {
    /// Its position and its rule.
    pub fn find(self, term: &Term, eta: bool) -> Option<(Vec<u8>, Rule)> {
        match self {
            Redex::Nth(skipped) => term.redexes(eta).nth(skipped),
            Redex::Node(_) if term.size() > LARGEST_NUMBERED => None,
            Redex::Node(node) => term.redexes(eta).find(|(position, _)| term.prefix_index(position) == node),
        }
    }

    pub fn missing() -> Stop {
        Stop::Unsupported("the term has no redex at the chosen place".into())
    }
}

impl Route {
    /// Whether it is the whole of the engine's run, with no choice of the user's.
    pub fn is_the_engines_own(&self) -> bool {
        self.detours.is_empty() && self.last_frame.is_none()
    }

    fn turns_at(&self, frame: usize) -> impl DoubleEndedIterator<Item = Turn> {
        self.detours.iter().filter(move |detour| detour.at == frame).map(|detour| detour.turn)
    }

    /// The strategy that takes over in this frame, if one does.
    pub(super) fn strategy_at(&self, frame: usize) -> Option<Strategy> {
        self.turns_at(frame).rev().find_map(|turn| match turn {
            Turn::Follow(strategy) => Some(strategy),
            Turn::Contract(_) => None,
        })
    }

    /// How many frames after this one are hurried through, with no turn of the user's on the way.
    pub(super) fn frames_to_skip(&self, frame: usize) -> usize {
        if self.hurries_from.is_none_or(|first| frame < first) {
            return 0;
        }
        let stops = self.detours.iter().map(|detour| detour.at).chain(self.last_frame);
        stops.filter_map(|stop| stop.checked_sub(frame)).min().unwrap_or(usize::MAX)
    }

    /// Takes the step out of this frame, and says whether the user chose it.
    pub fn step(
        &self,
        frame: usize,
        trace: &mut Trace,
        budget: &Budget,
    ) -> Result<(Option<Step>, bool), Stop> {
        if let Some(strategy) = self.strategy_at(frame) {
            trace.restart(strategy, budget);
        }
        if self.hurries_from.is_some_and(|first| frame >= first) {
            trace.stop_naming();
        }
        let chosen = self.turns_at(frame).find_map(|turn| match turn {
            Turn::Contract(redex) => Some(redex),
            Turn::Follow(_) => None,
        });
        let step = match chosen {
            Some(redex) => {
                let (position, rule) =
                    redex.find(trace.term(), trace.has_eta()).ok_or_else(Redex::missing)?;
                Some(trace.deviate(position, rule, budget)?)
            }
            None => match trace.next(budget)? {
                None if self.unfolds_result => trace.unfold_result(budget)?,
                step => step,
            },
        };
        Ok((step, chosen.is_some()))
    }
}
