//! Counted references that answer to the memory limit, and that drop in a loop however long their chain.

use crate::limits::SizedCharge;
use crate::term::Index;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The two counts of an `Rc`, and what an allocator adds.
const OVERHEAD: usize = 32;
/// Drops nested deeper than this wait for the outermost.
const DEEPEST_DROP: u32 = 32;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static WAITING: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// It holds `None` only as the end of a [`List`], and while it is dropped.
pub(crate) struct Link<T: 'static>(Option<Rc<(T, SizedCharge)>>);

impl<T> Link<T> {
    pub fn new(content: T) -> Self {
        Link(Some(Rc::new((content, SizedCharge::new(size_of::<(T, SizedCharge)>() + OVERHEAD)))))
    }

    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |cell| Rc::as_ptr(cell) as usize)
    }

    /// Whether a walk could meet it twice.
    pub fn is_shared(&self) -> bool {
        self.0.as_ref().is_some_and(|cell| Rc::strong_count(cell) > 1)
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        Link(self.0.clone())
    }
}

impl<T> std::ops::Deref for Link<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.as_ref().expect("only a list ends").0
    }
}

impl<T> Drop for Link<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|cell| Rc::strong_count(cell) == 1) {
            release(last);
        }
    }
}

fn release(cell: Rc<dyn Any>) {
    let depth = DEPTH.get();
    if depth == DEEPEST_DROP {
        return WAITING.with_borrow_mut(|waiting| waiting.push(cell));
    }
    DEPTH.set(depth + 1);
    drop(cell);
    while depth == 0
        && let Some(next) = WAITING.with_borrow_mut(Vec::pop)
    {
        drop(next);
    }
    DEPTH.set(depth);
}

/// An immutable list that shares its tail.
pub(crate) struct List<T: 'static>(Link<(T, List<T>)>);

impl<T> List<T> {
    pub const EMPTY: Self = List(Link(None));

    /// `head:self`
    pub fn with(self, head: T) -> Self {
        List(Link::new((head, self)))
    }

    pub fn split(&self) -> Option<(&T, &List<T>)> {
        self.0.0.as_ref().map(|cell| (&cell.0.0, &cell.0.1))
    }

    pub fn rest(&self) -> &List<T> {
        self.split().map_or(self, |(_, rest)| rest)
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(), |(_, tail)| tail.split()).map(|(head, _)| head)
    }

    /// The entry of an environment for a de Bruijn index.
    pub fn at(&self, index: impl Into<Index>) -> &T {
        self.iter().nth(index.into().skipped()).expect("a bound variable is in its environment")
    }

    pub fn address(&self) -> usize {
        self.0.address()
    }

    pub fn is_shared(&self) -> bool {
        self.0.is_shared()
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List::EMPTY
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}
