//! A body's steps, allocation and pushes, on symbols.

use super::{Translator, weight};
use crate::fast::block::{Atom, Body, FIRST_SLOT, HEAP_SLOT, Step, ZERO_SLOT, route};
use crate::fast::native::arithmetic::{compute_early, may_be_small};
use crate::fast::native::path::{Path, Pushed, Symbol};
use crate::fast::word::{WORD_BYTES, Word};

impl<'a> Translator<'a> {
    pub(super) fn execute(&mut self, mut path: Path<'a>, body: &Body, inputs: Vec<Symbol>) {
        path.allowance -= weight(body);
        let mut meanings = Meanings { slots: inputs, objects: Vec::new() };
        let atoms =
            &self.program.atoms[body.first_atom as usize..][..(body.allocates + body.pushes) as usize];
        let (allocated, pushed) = atoms.split_at(body.allocates as usize);

        // Objects may point to each other and to what steps compute, so their fields come last.
        let mut offset = 0;
        while let Some(header) = allocated.get(offset) {
            let block = Word(header.offset).as_block();
            meanings.objects.push((offset, path.objects.len()));
            path.add_object(block, Vec::new(), None);
            offset += self.program.sizes[block.index()] as usize;
        }
        let fields = |offset: usize, path: &Path, object: usize, meanings: &Meanings| {
            let size = self.program.sizes[path.objects[object].block.index()] as usize;
            allocated[offset + 1..offset + size].iter().map(|atom| meanings.symbol(atom)).collect::<Vec<_>>()
        };
        for step in self.program.steps_of(body) {
            match step {
                Step::Fetch { into, from, to, field } => {
                    let mut symbol = meanings.slots[0];
                    for index in route(*from, *to).chain(field.map(|field| field as usize)) {
                        symbol = match path.best(symbol) {
                            Symbol::Object(record) => path.objects[record].fields[index],
                            _ => Symbol::Field(path.word(symbol, &mut self.code), index as u32),
                        };
                    }
                    meanings.set(*into, symbol);
                }
                Step::Compute { into, op, left, right, thunk } => {
                    let (operands, (offset, object)) =
                        ([left, right].map(|atom| meanings.symbol(atom)), meanings.object(thunk));
                    path.objects[object].fields = fields(offset, &path, object, &meanings);
                    let result = match operands.iter().all(|operand| may_be_small(*operand, &path)) {
                        true => compute_early(*op, operands, object, &mut path, &mut self.code),
                        false => Symbol::Object(object),
                    };
                    meanings.set(*into, result);
                }
            }
        }
        for &(offset, object) in &meanings.objects {
            path.objects[object].fields = fields(offset, &path, object, &meanings);
        }
        path.pushed.extend(pushed.iter().map(|atom| Pushed::Word(meanings.symbol(atom))));
        self.enter(path, meanings.symbol(&body.head), self.profile.site(body.site));
    }
}

/// What the atoms of one body stand for.
struct Meanings {
    /// From `FIRST_SLOT` on.
    slots: Vec<Symbol>,
    /// The offset of each object in the body's allocation, and its index in the path.
    objects: Vec<(usize, usize)>,
}

impl Meanings {
    fn symbol(&self, atom: &Atom) -> Symbol {
        match atom.slot {
            ZERO_SLOT => Symbol::Constant(Word(atom.offset)),
            HEAP_SLOT => Symbol::Object(self.object(atom).1),
            slot => self.slots[(slot - FIRST_SLOT) as usize],
        }
    }

    fn object(&self, atom: &Atom) -> (usize, usize) {
        let offset = atom.offset as usize / WORD_BYTES;
        self.objects[self.objects.partition_point(|(start, _)| *start < offset)]
    }

    fn set(&mut self, slot: u32, symbol: Symbol) {
        let index = (slot - FIRST_SLOT) as usize;
        self.slots.resize(self.slots.len().max(index + 1), Symbol::Constant(Word::PADDING));
        self.slots[index] = symbol;
    }
}
