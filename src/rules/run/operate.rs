//! What expressions and conditions do with values. `None` is no value.

use crate::limits::{Budget, Limit};
use crate::rules::compile::{Operation, Relation};
use crate::rules::heap::{Heap, Value};
use crate::rules::tree::{Head, Order, Sort};
use crate::term::{Computed, Operator};

pub(super) struct Operations<'a> {
    pub heap: &'a mut Heap,
    pub first_index: i64,
    pub budget: &'a Budget,
}

impl Operations<'_> {
    #[inline]
    pub fn apply(&mut self, operation: &Operation, operands: &[Value]) -> Result<Option<Value>, Limit> {
        Ok(match (operation, operands) {
            (Operation::LookUp, &[list, key]) => return self.look_up(list, key),
            (Operation::Update, &[map, ref pairs @ ..]) if self.is_list(map) => Some(
                pairs
                    .chunks(2)
                    .try_fold(map, |map, pair| self.heap.update(map, pair[0], pair[1], self.budget))?,
            ),
            (Operation::Update | Operation::Substitute, &[term, ref pairs @ ..]) => {
                let replacements: Vec<_> = pairs.chunks(2).map(|pair| (pair[0], pair[1])).collect();
                let has_names = replacements.iter().all(|(name, _)| name.is_name());
                has_names.then(|| self.heap.substitute(term, replacements, self.budget)).transpose()?
            }
            (Operation::Arithmetic, &[left, operator, right]) => match *self.heap.head(operator) {
                Head::Operator(operator) => self.compute(operator, left, right)?,
                _ => None,
            },
            (Operation::Chain, &[ref items @ .., rest]) => Some(self.heap.list(items, rest)),
            (Operation::Append, &[front, back]) if self.is_list(back) => {
                self.all_items(front)?.map(|items| self.heap.list(&items, back))
            }
            (Operation::Fill, &[context, filling]) => {
                self.heap.inside_out(context).map(|context| self.heap.plug(context, filling))
            }
            (Operation::Extend(way), &[context, piece]) => {
                self.heap.inside_out(context).map(|context| self.heap.extend(context, piece, way))
            }
            (Operation::Compose, &[outer, inner]) => {
                self.heap.inside_out(outer).and_then(|outer| self.heap.compose(outer, inner))
            }
            (Operation::Plain, &[context]) => Some(self.heap.plain(context)),
            (Operation::Position, &[item, list]) => {
                self.position(item, list)?.map(|at| self.heap.integer((at + self.first_index).into()))
            }
            (Operation::Length, &[list]) => {
                self.is_whole_list(list).then(|| Value::count(self.heap.length(list)))
            }
            (Operation::Keys, &[map]) => {
                let keys = self
                    .all_items(map)?
                    .and_then(|items| items.iter().map(|item| self.heap.key(*item)).collect());
                keys.map(|keys: Vec<Value>| self.heap.list(&keys, Value::EMPTY_LIST))
            }
            (Operation::Body, &[defined]) => self.heap.body(defined),
            (Operation::FreeNames, &[term]) => {
                let names = self.heap.free_names(term, self.budget)?;
                Some(self.heap.list(&names, Value::EMPTY_LIST))
            }
            _ => None,
        })
    }

    /// `None` if the two cannot be related so, as when a list is asked for and there is none.
    #[inline]
    pub fn relate(&mut self, test: Relation, left: Value, right: Value) -> Result<Option<bool>, Limit> {
        let (operator, left, right) = match test {
            Relation::Equal => return self.heap.equal(left, right, self.budget).map(Some),
            Relation::Member if !self.is_list(right) => return Ok(None),
            Relation::Member if self.heap.some_key(right).is_some() && self.heap.key(left).is_none() => {
                return Ok(Some(self.heap.look_up(right, left, self.budget)?.is_some()));
            }
            Relation::Member => return Ok(Some(self.position(left, right)?.is_some())),
            Relation::Order(Order::Less) => (Operator::Lt, left, right),
            Relation::Order(Order::AtMost) => (Operator::Leq, left, right),
            Relation::Order(Order::Greater) => (Operator::Lt, right, left),
            Relation::Order(Order::AtLeast) => (Operator::Leq, right, left),
        };
        Ok(self.compute(operator, left, right)?.map(|verdict| verdict == Value::boolean(true)))
    }

    #[inline]
    fn is_list(&self, value: Value) -> bool {
        self.heap.symbol(value).has_sort(Sort::List)
    }

    /// Whether it is a list to its end, as `a:b` is not.
    fn is_whole_list(&mut self, value: Value) -> bool {
        self.is_list(value) && self.heap.odd_end(value).is_none()
    }

    /// The items of a list that is about to be copied.
    fn all_items(&mut self, list: Value) -> Result<Option<Vec<Value>>, Limit> {
        let length = self.heap.length(list);
        self.heap.afford_items(length, self.budget)?;
        Ok(self.is_whole_list(list).then(|| self.heap.items(list).collect()))
    }

    /// A number is a position, unless the list is a map from numbers.
    #[inline]
    fn look_up(&mut self, list: Value, key: Value) -> Result<Option<Value>, Limit> {
        let has_numbers =
            |heap: &Heap| heap.some_key(list).is_some_and(|own| heap.symbol(own).has_sort(Sort::Int));
        match key.as_small().filter(|_| !has_numbers(self.heap)) {
            Some(position) => Ok(usize::try_from(position - self.first_index).ok().and_then(|at| {
                let length = self.heap.length(list);
                self.heap.note_walk(at.min(length));
                self.heap.items(list).nth(at)
            })),
            None => self.heap.look_up(list, key, self.budget),
        }
    }

    /// From 0, of an item or of a binding for it.
    fn position(&mut self, wanted: Value, mut list: Value) -> Result<Option<i64>, Limit> {
        let mut at = 0;
        while let Some((item, rest)) = self.heap.pop(list) {
            let item = self.heap.key(item).filter(|_| self.heap.key(wanted).is_none()).unwrap_or(item);
            if self.heap.equal(item, wanted, self.budget)? {
                return Ok(Some(at));
            }
            self.budget.tick()?;
            (at, list) = (at + 1, rest);
        }
        Ok(None)
    }

    fn compute(&mut self, operator: Operator, left: Value, right: Value) -> Result<Option<Value>, Limit> {
        let [Some(left), Some(right)] =
            [left, right].map(|side| self.heap.as_integer(self.heap.unfolded(side)))
        else {
            return Ok(None);
        };
        Ok(match operator.apply(&left, &right, self.budget)? {
            Computed::Int(integer) => Some(self.heap.integer(integer)),
            Computed::Bool(holds) => Some(Value::boolean(holds)),
            Computed::DivisionByZero => None,
        })
    }
}
