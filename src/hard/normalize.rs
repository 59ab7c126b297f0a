//! Normal order on stored terms. Each distinct term is evaluated once, which is what keeps the sharing.
//!
//! Every move replaces a term by one that is β-equal to it, so by Church–Rosser a normal form that is reached
//! is the right one. To find a shortcut it may ask a [`Question`] about a part that normal order would not
//! evaluate yet. That may never be answered, so it gets only a share of the fuel.

use super::linear::Linear;
use super::store::{Attempt, Constant, GaveUp, Id, Number, Store, StoredNode};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many questions may be open on the host's stack.
const MOST_NESTED: u32 = 24;

pub(super) struct Normalizer {
    pub store: Store,
    weak_head_forms: FxHashMap<Id, Id>,
    normal_forms: FxHashMap<Id, Id>,
    /// A question that is still open, or that was given up, has the answer `None`.
    answers: FxHashMap<Question, Option<Id>>,
    nested: u32,
    /// A question that was nested too deeply. It is answered first, and then those around it are asked again.
    postponed: Option<Question>,
    /// Each `f` and `x` for whose long run no shortcut was found.
    pub(super) without_shortcut: FxHashSet<(Id, Id)>,
    /// Each `f` of which an orbit has led to nothing.
    pub(super) without_orbit: FxHashSet<Id>,
    /// How many variables inductions have used.
    pub(super) variables: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    NormalForm(Id),
    /// The normal form, if it is a Church numeral. Most other terms soon show that they are not one.
    Numeral(Id),
}

enum Frame {
    /// The value is the `f` of `fⁿ x`.
    Operator(Number, Id),
    /// The value is this term's.
    Update(Id),
    /// The value is the argument of this constant.
    Strict(Constant),
}

enum Task {
    Normalize(Id),
    /// The normal forms of the parts of the term's weak head normal form are on the stack.
    Build(Id, StoredNode),
}

impl Normalizer {
    pub fn new(store: Store) -> Normalizer {
        Normalizer {
            store,
            weak_head_forms: FxHashMap::default(),
            normal_forms: FxHashMap::default(),
            answers: FxHashMap::default(),
            nested: 0,
            postponed: None,
            without_shortcut: FxHashSet::default(),
            without_orbit: FxHashSet::default(),
            variables: 0,
        }
    }

    pub fn normal_form(&mut self, term: Id) -> Attempt<Id> {
        let (mut tasks, mut built) = (vec![Task::Normalize(term)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Normalize(term) if self.store.is_normal(term) => built.push(term),
                Task::Normalize(term) if self.normal_forms.contains_key(&term) => {
                    built.push(self.normal_forms[&term]);
                }
                Task::Normalize(term) => {
                    self.store.spend(1)?;
                    let value = self.weak_head_form(term)?;
                    let shape = self.store.shape(value);
                    tasks.push(Task::Build(term, shape));
                    match shape {
                        StoredNode::Var(_) | StoredNode::Free(_) | StoredNode::Constant(_) => {}
                        StoredNode::Lam(_, body) => tasks.push(Task::Normalize(body)),
                        StoredNode::Apply(_, f, x) => tasks.extend([Task::Normalize(f), Task::Normalize(x)]),
                    }
                }
                Task::Build(term, shape) => {
                    let mut part = || built.pop().expect("its parts came first");
                    let normal = self.store.make(match shape {
                        StoredNode::Var(_) | StoredNode::Free(_) | StoredNode::Constant(_) => shape,
                        StoredNode::Lam(name, _) => StoredNode::Lam(name, part()),
                        StoredNode::Apply(times, ..) => StoredNode::Apply(times, part(), part()),
                    })?;
                    self.normal_forms.insert(term, normal);
                    built.push(normal);
                }
            }
        }
        Ok(built.pop().expect("the term was built"))
    }

    fn weak_head_form(&mut self, mut focus: Id) -> Attempt<Id> {
        let mut frames = Vec::new();
        loop {
            while let StoredNode::Apply(times, f, x) = self.store.shape(focus)
                && !self.store.is_normal(focus)
            {
                self.store.spend(1)?;
                if let Some(&value) = self.weak_head_forms.get(&focus) {
                    focus = value;
                    break;
                }
                frames.extend([Frame::Update(focus), Frame::Operator(times, x)]);
                focus = f;
            }
            focus = loop {
                match frames.pop() {
                    None => return Ok(focus),
                    Some(Frame::Update(term)) => _ = self.weak_head_forms.insert(term, focus),
                    Some(Frame::Operator(times, x)) if self.store.is_abstraction(focus) => {
                        break self.contract(times, focus, x)?;
                    }
                    Some(Frame::Operator(times, x)) if let Some(strict) = self.store.as_strict(focus) => {
                        if let Some(all_at_once) = self.shortcut(times, focus, x)? {
                            break all_at_once;
                        }
                        frames.push(Frame::Strict(strict));
                        break self.store.outermost_argument(times, focus, x)?;
                    }
                    Some(Frame::Strict(strict)) => {
                        focus = match self.store.eliminate(strict, focus)? {
                            Some(value) => value,
                            None => {
                                let strict = self.store.make(StoredNode::Constant(strict))?;
                                self.store.app(strict, focus)?
                            }
                        }
                    }
                    Some(Frame::Operator(times, x)) => {
                        focus = self.store.make(StoredNode::Apply(times, focus, x))?
                    }
                }
            };
        }
    }

    /// Takes `fⁿ x` a step further, where `f` is an abstraction.
    fn contract(&mut self, times: Number, mut f: Id, x: Id) -> Attempt<Id> {
        if self.store.loose(f) == 0 {
            f = self.ask(Question::Numeral(f))?.unwrap_or(f);
        }
        if let Some(all_at_once) = self.shortcut(times, f, x)? {
            return Ok(all_at_once);
        }
        let StoredNode::Lam(_, body) = self.store.shape(f) else {
            unreachable!("a numeral is an abstraction too")
        };
        let argument = self.store.outermost_argument(times, f, x)?;
        self.store.instantiate(body, argument)
    }

    fn numeral(&mut self, term: Id) -> Attempt<Option<Id>> {
        let StoredNode::Lam(f_name, inner) = self.weak_head_shape(term)? else { return Ok(None) };
        let StoredNode::Lam(x_name, mut rest) = self.weak_head_shape(inner)? else { return Ok(None) };
        let (f, x, mut n) = (self.store.var(1)?, self.store.var(0)?, Linear::from(0));
        loop {
            self.store.spend(1)?;
            match self.weak_head_shape(rest)? {
                StoredNode::Var(0) => break,
                StoredNode::Apply(times, operator, argument) if operator == f => {
                    (n, rest) = (n + self.store.number(times), argument);
                }
                _ => return Ok(None),
            }
        }
        let body = self.store.iterate(n, f, x)?;
        let inner = self.store.lam(x_name, body)?;
        self.store.lam(f_name, inner).map(Some)
    }

    fn weak_head_shape(&mut self, term: Id) -> Attempt<StoredNode> {
        self.weak_head_form(term).map(|value| self.store.shape(value))
    }

    /// Answers a question within a share of the fuel. `None` if it has no answer, or the share ran out.
    pub(super) fn ask(&mut self, question: Question) -> Attempt<Option<Id>> {
        let (Question::NormalForm(term) | Question::Numeral(term)) = question;
        if self.store.is_normal(term) {
            return Ok(Some(term));
        }
        match (self.answers.get(&question), self.nested) {
            (Some(&answer), _) => Ok(answer),
            (None, 0) => Ok(self.ask_with_half_the_fuel(question)),
            (None, MOST_NESTED) => {
                self.postponed = Some(question);
                Err(GaveUp)
            }
            (None, _) => self.answer(question).inspect_err(|_| {
                if self.postponed.is_some() {
                    self.answers.remove(&question);
                }
            }),
        }
    }

    /// Tries something with at most this much fuel, and at most half of what is left. Its failure does not take the
    /// questions around it with it.
    pub(super) fn speculate(
        &mut self,
        most: u64,
        attempt: impl FnOnce(&mut Self) -> Attempt<Option<Id>>,
    ) -> Attempt<Option<Id>> {
        let kept = self.store.fuel - most.min(self.store.fuel / 2);
        self.store.fuel -= kept;
        let answer = attempt(self);
        self.store.fuel += kept;
        if self.postponed.is_some() { answer } else { Ok(answer.unwrap_or(None)) }
    }

    fn ask_with_half_the_fuel(&mut self, question: Question) -> Option<Id> {
        let kept = self.store.fuel / 2;
        self.store.fuel -= kept;
        let mut open = vec![question];
        while let Some(&innermost) = open.last() {
            match (self.answer(innermost), self.postponed.take()) {
                (Ok(_), _) => _ = open.pop(),
                (Err(GaveUp), Some(deeper)) => open.push(deeper),
                (Err(GaveUp), None) => break,
            }
        }
        self.store.fuel += kept;
        self.answers[&question]
    }

    fn answer(&mut self, question: Question) -> Attempt<Option<Id>> {
        self.answers.insert(question, None);
        self.nested += 1;
        let answer = match question {
            Question::NormalForm(term) => self.normal_form(term).map(Some),
            Question::Numeral(term) => self.numeral(term),
        };
        self.nested -= 1;
        answer.inspect(|&answer| _ = self.answers.insert(question, answer))
    }
}
