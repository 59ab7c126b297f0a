//! Where each bar and text of a derivation stands, for SVG and Typst, which have no layout of proof trees.

use super::layout::{BAR, LINE, Layout, NAME, OVERHANG, Premise, Subfigure, Tree};
use crate::render::formula::{Formula, INDENT};
use crate::render::typeset::Typesetter;
use crate::render::typeset::canvas::{Anchor, Canvas, Pen, Point, Segment};

pub(super) enum Item<'a> {
    /// A rule's bar, with its length.
    Bar(usize),
    /// A line of a claim.
    Claim(&'a Formula, Anchor),
    Rule(&'a Tree<'a>),
    /// The name of a subfigure, where it stands for a premise.
    Name(usize, Anchor),
    /// The name of a subfigure, beside that subfigure.
    Title(usize),
}

pub(super) struct Placed<'a> {
    pub items: Vec<(Point, Item<'a>)>,
    pub size: Point,
}

impl<'a> Placed<'a> {
    pub fn new(layout: &'a Layout<'a>, part: &Subfigure) -> Placed<'a> {
        let (whole, margin) = (layout.trees[part.root].block, if part.name.is_some() { NAME } else { 0 });
        let mut placed = Placed { items: Vec::new(), size: point(margin + whole.width, whole.height) };
        // Each with the left edge and the bottom of its block.
        let mut pending =
            vec![(Premise { tree: part.root, is_named: false, offset: 0 }, margin, whole.height)];
        while let Some((premise, left, bottom)) = pending.pop() {
            let (tree, block) = (&layout.trees[premise.tree], layout.block_of(premise));
            let (top, middle) =
                (bottom - tree.claim.len() * LINE, left + (block.claim.0 + block.claim.1) / 2);
            match &tree.claim[..] {
                [line] => placed.put(middle, top + LINE / 2, Item::Claim(line, Anchor::Centre)),
                _ => placed.claim(tree, left + block.claim.0 + OVERHANG, top),
            }
            if premise.is_named {
                placed.put(middle, top - LINE / 2, Item::Name(layout.names[&premise.tree], Anchor::Centre));
                continue;
            }
            let bar = top - BAR / 2;
            placed.put(left + block.bar.0, bar, Item::Bar(block.bar.1 - block.bar.0));
            placed.put(left + block.bar.1 + OVERHANG, bar, Item::Rule(tree));
            if let Some(number) = part.name.filter(|_| premise.tree == part.root) {
                placed.put(left + block.bar.0 - NAME, bar, Item::Title(number));
            }
            if tree.is_listed {
                placed.list(layout, &tree.premises, left, top - BAR);
            } else {
                pending
                    .extend(tree.premises.iter().rev().map(|above| (*above, left + above.offset, top - BAR)));
            }
        }
        placed
    }

    fn put(&mut self, x: usize, y: usize, item: Item<'a>) {
        self.items.push((point(x, y), item));
    }

    fn claim(&mut self, tree: &'a Tree, left: usize, top: usize) {
        for (at, line) in tree.claim.iter().enumerate() {
            self.put(left + INDENT * at.min(1), top + at * LINE + LINE / 2, Item::Claim(line, Anchor::Left));
        }
    }

    fn list(&mut self, layout: &'a Layout<'a>, premises: &[Premise], left: usize, mut bottom: usize) {
        let column = layout.widest_claim(premises) + INDENT;
        for premise in premises.iter().rev() {
            let (tree, left) = (&layout.trees[premise.tree], left + premise.offset + OVERHANG);
            let reason = match premise.is_named {
                true => Item::Name(layout.names[&premise.tree], Anchor::Left),
                false => Item::Rule(tree),
            };
            self.put(left + column, bottom - LINE / 2, reason);
            bottom -= tree.claim.len() * LINE;
            self.claim(tree, left, bottom);
        }
    }

    pub fn typst(&self) -> String {
        let typst = Typesetter::Typst;
        let mut canvas = Canvas::new(typst, 0.9, 100.0);
        for &(at, ref item) in &self.items {
            match *item {
                Item::Bar(length) => {
                    let end = Point { x: at.x + length as f64, ..at };
                    canvas.path(&[Segment::Move(at), Segment::Line(end)], Pen::THIN, None)
                }
                Item::Claim(line, anchor) => canvas.text(&typst.inline(line), at, anchor, 1.0),
                Item::Rule(tree) => canvas.text(&typst.text(tree.rule), at, Anchor::Left, 0.8),
                Item::Name(number, anchor) => canvas.text(&format!("$cal(D)_{number}$"), at, anchor, 1.0),
                Item::Title(number) => canvas.text(&format!("$cal(D)_{number} =$"), at, Anchor::Left, 1.0),
            }
        }
        canvas.finish(self.size)
    }
}

fn point(x: usize, y: usize) -> Point {
    Point { x: x as f64, y: y as f64 }
}
