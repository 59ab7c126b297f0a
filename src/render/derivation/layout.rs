//! Cuts a derivation into parts that each fit a page, for LaTeX, Typst and SVG alike.
//!
//! A derivation that fits stays whole. In any other, a subtree that occurs twice gets a name, and so does the
//! largest premise of a rule that is still too large. A rule's premises all stand side by side; if even their
//! conclusions cannot, they are all listed one above the other.

use crate::render::formula::{Formula, INDENT};
use crate::render::terms::Printer;
use crate::render::typeset::Paper;
use crate::strategy::derivation::Derivation;
use crate::syntax::Unprintable;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Lengths are in hundredths of the font's size.
pub(in crate::render) const LINE: usize = 150;
/// Between two premises.
pub(super) const GAP: usize = 160;
/// How far a bar reaches beyond a claim, and how far its rule's name is from it.
pub(super) const OVERHANG: usize = 45;
/// Above and below a bar.
pub(super) const BAR: usize = 40;
/// The room for the name of a part.
pub(super) const NAME: usize = 330;
/// The package `bussproofs` sets no more premises side by side.
const MOST_BESIDE: usize = 5;
/// A repeated subtree of fewer judgements is quicker read than looked up.
const SMALLEST_NAMED: usize = 3;

/// The extent of a judgement with all its premises, measured from their leftmost edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub width: usize,
    pub height: usize,
    pub claim: (usize, usize),
    pub bar: (usize, usize),
}

#[derive(Clone, Copy)]
pub(super) struct Premise {
    pub tree: usize,
    /// Whether only its conclusion stands here, with the name of the part that proves it.
    pub is_named: bool,
    /// The distance of its left edge from that of its conclusion's block.
    pub offset: usize,
}

/// A judgement with its premises. Equal subtrees are stored once.
pub(super) struct Tree<'a> {
    pub rule: &'a str,
    pub is_marked: bool,
    pub claim: Vec<Formula>,
    pub claim_width: usize,
    pub premises: Vec<Premise>,
    pub is_listed: bool,
    pub block: Block,
    rule_width: usize,
    judgements: usize,
    uses: usize,
}

/// A piece of the derivation that is set as a figure of its own.
pub(super) struct Subfigure {
    pub root: usize,
    /// The number of its step, if it is the first part of one.
    pub step: Option<usize>,
    pub name: Option<usize>,
}

pub(super) struct Layout<'a> {
    /// The distinct subtrees, each after its premises.
    pub trees: Vec<Tree<'a>>,
    pub parts: Vec<Subfigure>,
    /// The number of each tree that has a name.
    pub names: FxHashMap<usize, usize>,
}

impl<'a> Layout<'a> {
    pub fn new(derivation: &'a Derivation, paper: Paper, printer: Printer) -> Result<Self, Unprintable> {
        let paper = Paper { width: paper.width - NAME, ..paper };
        let mut layout = Layout { trees: Vec::new(), parts: Vec::new(), names: FxHashMap::default() };
        let roots = layout.gather(derivation, paper, printer)?;
        layout.arrange(paper, false);
        if layout.trees.iter().flat_map(|tree| &tree.premises).any(|premise| premise.is_named) {
            layout.arrange(paper, true);
        }
        for (root, step) in roots.into_iter().zip(1..) {
            layout.add_parts(Subfigure { root, step: derivation.is_by_steps.then_some(step), name: None });
        }
        Ok(layout)
    }

    /// Makes the trees, and gives the roots.
    fn gather(
        &mut self,
        derivation: &'a Derivation,
        paper: Paper,
        printer: Printer,
    ) -> Result<Vec<usize>, Unprintable> {
        let (mut known, mut bytes) = (FxHashMap::default(), 0);
        // The trees whose conclusions are yet to come, with their depths.
        let mut waiting: Vec<(usize, usize)> = Vec::new();
        for judgement in derivation.judgements().iter().rev() {
            let premises = std::iter::from_fn(|| waiting.pop_if(|(_, depth)| *depth > judgement.depth));
            let premises: Vec<usize> = premises.map(|(tree, _)| tree).collect();
            let (rule, claim) = (judgement.label(), super::claim(judgement, printer)?);
            // A small tree is written out each time that it occurs.
            bytes += 3 * claim.text.len() as u64;
            let tree = *known.entry((rule, claim.text.clone(), premises.clone())).or_insert(self.trees.len());
            if tree == self.trees.len() {
                bytes += claim.bytes();
                premises.iter().for_each(|premise| self.trees[*premise].uses += 1);
                let rule_width = printer.label_width(rule);
                // A claim may be listed, with a name after it, under a rule whose own name is longer.
                let claim =
                    claim.lines(paper.width.saturating_sub(rule_width.max(NAME) + 3 * NAME).max(3 * NAME));
                let widths = claim.iter().enumerate().map(|(at, line)| line.width() + INDENT * at.min(1));
                self.trees.push(Tree {
                    rule,
                    is_marked: judgement.arrow.is_marked,
                    claim_width: widths.max().unwrap_or(0),
                    claim,
                    judgements: 1 + premises
                        .iter()
                        .map(|premise| self.trees[*premise].judgements)
                        .sum::<usize>(),
                    premises: premises
                        .into_iter()
                        .map(|tree| Premise { tree, is_named: false, offset: 0 })
                        .collect(),
                    is_listed: false,
                    block: Block::default(),
                    rule_width,
                    uses: 0,
                });
            }
            waiting.push((tree, judgement.depth));
            printer.budget.afford(bytes)?;
            printer.budget.tick()?;
        }
        Ok(waiting.into_iter().rev().map(|(tree, _)| tree).collect())
    }

    fn arrange(&mut self, paper: Paper, names_repeated: bool) {
        for at in 0..self.trees.len() {
            let mut premises = std::mem::take(&mut self.trees[at].premises);
            for premise in &mut premises {
                let tree = &self.trees[premise.tree];
                premise.is_named = names_repeated && tree.uses > 1 && tree.judgements >= SMALLEST_NAMED;
            }
            let beside = self.fit_beside(at, &mut premises, paper);
            let block = beside.unwrap_or_else(|| self.list(at, &mut premises));
            let tree = &mut self.trees[at];
            (tree.premises, tree.is_listed, tree.block) = (premises, beside.is_none(), block);
        }
    }

    /// Names premises, from the largest, until all fit side by side.
    fn fit_beside(&self, at: usize, premises: &mut [Premise], paper: Paper) -> Option<Block> {
        while premises.len() <= MOST_BESIDE {
            let above: Vec<Block> = premises.iter().map(|premise| self.block_of(*premise)).collect();
            let (block, offsets) = self.trees[at].under(&above);
            premises.iter_mut().zip(offsets).for_each(|(premise, offset)| premise.offset = offset);
            if premises.is_empty() || block.width <= paper.width && block.height <= paper.height {
                return Some(block);
            }
            let whole =
                premises.iter_mut().filter(|one| !one.is_named && self.trees[one.tree].judgements > 1);
            let excess = |one: &&mut Premise| match &self.trees[one.tree] {
                tree if block.width > paper.width => tree.block.width - tree.claim_width,
                tree => tree.block.height,
            };
            whole.max_by_key(excess)?.is_named = true;
        }
        None
    }

    fn list(&self, at: usize, premises: &mut [Premise]) -> Block {
        premises.iter_mut().for_each(|premise| premise.is_named = self.trees[premise.tree].judgements > 1);
        let rows = premises.iter().map(|premise| &self.trees[premise.tree]);
        let after = rows.clone().map(|row| if row.judgements > 1 { NAME - INDENT } else { row.rule_width });
        let width = self.widest_claim(premises) + INDENT + after.max().unwrap_or(0);
        let (block, offsets) =
            self.trees[at].under(&[Block::plain(width, rows.map(|row| row.claim.len()).sum())]);
        premises.iter_mut().for_each(|premise| premise.offset = offsets[0]);
        block
    }

    pub fn widest_claim(&self, premises: &[Premise]) -> usize {
        premises.iter().map(|premise| self.trees[premise.tree].claim_width).max().unwrap_or(0)
    }

    pub fn block_of(&self, premise: Premise) -> Block {
        let tree = &self.trees[premise.tree];
        if premise.is_named { Block::plain(tree.claim_width, tree.claim.len() + 1) } else { tree.block }
    }

    /// Adds this part, and after it those that it is the first to name.
    fn add_parts(&mut self, first: Subfigure) {
        let mut parts = VecDeque::from([first]);
        while let Some(part) = parts.pop_front() {
            let mut pending: Vec<Premise> = self.trees[part.root].premises.iter().rev().copied().collect();
            while let Some(Premise { tree, is_named, .. }) = pending.pop() {
                if !is_named {
                    pending.extend(self.trees[tree].premises.iter().rev());
                } else if !self.names.contains_key(&tree) {
                    self.names.insert(tree, self.names.len() + 1);
                    parts.push_back(Subfigure { root: tree, step: None, name: Some(self.names.len()) });
                }
            }
            self.parts.push(part);
        }
    }
}

impl Block {
    /// Lines of text with no bar.
    fn plain(width: usize, lines: usize) -> Block {
        let width = width + 2 * OVERHANG;
        Block { width, height: lines * LINE, claim: (0, width), bar: (0, 0) }
    }
}

impl Tree<'_> {
    /// Sets blocks side by side, with its claim centred under theirs. Gives their offsets too.
    fn under(&self, above: &[Block]) -> (Block, Vec<usize>) {
        let (mut offsets, mut filled) = (Vec::new(), 0);
        for block in above {
            offsets.push(filled);
            filled += block.width + GAP;
        }
        let start = above.first().map_or(0, |first| first.claim.0);
        let end = above.last().zip(offsets.last()).map_or(0, |(last, offset)| offset + last.claim.1);
        let half = self.claim_width / 2 + OVERHANG;
        let shift = half.saturating_sub((start + end) / 2);
        offsets.iter_mut().for_each(|offset| *offset += shift);
        let (middle, reach) = ((start + end) / 2 + shift, half.max((end - start) / 2));
        let block = Block {
            width: (filled.saturating_sub(GAP) + shift).max(middle + reach + OVERHANG + self.rule_width),
            height: above.iter().map(|block| block.height).max().unwrap_or(0) + BAR + self.claim.len() * LINE,
            claim: (middle - half, middle + half),
            bar: (middle - reach, middle + reach),
        };
        (block, offsets)
    }
}
