//! Proof trees for the LaTeX package `bussproofs`. A tree too large for a page is cut into named parts.

use crate::render::terms::Printer;
use crate::render::{escape, latex};
use crate::strategy::derivation::Judgement;
use crate::syntax::Unprintable;
use std::collections::VecDeque;

/// In lines.
const TALLEST: usize = 24;
/// In letters: the space between two premises, and the name of a part.
const GAP: usize = 6;
const NAME: usize = 5;

struct Tree {
    claim: String,
    premises: Vec<usize>,
    width: usize,
    height: usize,
    /// It is shown on its own, and only its name stands in its conclusion's tree.
    is_cut: bool,
}

pub(super) fn render(judgements: &[Judgement], printer: Printer) -> Result<String, Unprintable> {
    let trees = measure(judgements, printer)?;
    let mut out = String::new();
    let mut parts = VecDeque::from([(0, 0)]);
    let mut named = 0;
    while let Some((root, number)) = parts.pop_front() {
        out += "\\begin{prooftree}\n";
        let mut tasks = vec![(root, false)];
        while let Some((at, has_premises)) = tasks.pop() {
            let Tree { claim, premises, is_cut, .. } = &trees[at];
            if *is_cut && at != root {
                named += 1;
                parts.push_back((at, named));
                out += &format!("\\AxiomC{{$\\mathcal{{D}}_{{{named}}}$}}\n");
            } else if !has_premises {
                tasks.push((at, true));
                tasks.extend(premises.iter().rev().map(|premise| (*premise, false)));
            } else {
                if premises.is_empty() {
                    out += "\\AxiomC{}\n";
                }
                if at == root && number > 0 {
                    out += &format!("\\LeftLabel{{$\\mathcal{{D}}_{{{number}}} =$}}\n");
                }
                let arity = ["Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"][premises.len()];
                let rule = escape::latex(judgements[at].rule);
                out += &format!("\\RightLabel{{\\scriptsize {rule}}}\n\\{arity}InfC{{${claim}$}}\n");
            }
        }
        out += "\\end{prooftree}\n";
    }
    Ok(out)
}

/// Sizes each tree from its premises, and cuts off the widest of them until it fits.
fn measure(judgements: &[Judgement], printer: Printer) -> Result<Vec<Tree>, Unprintable> {
    let page = latex::line_width(printer.style) - NAME;
    let mut trees: Vec<Tree> = Vec::new();
    let mut ancestors: Vec<usize> = Vec::new();
    let mut bytes = 0;
    for judgement in judgements {
        let claim = super::claim(judgement, printer)?;
        bytes += 2 * claim.len() as u64;
        printer.budget.afford(bytes)?;
        ancestors.truncate(judgement.depth);
        let at = trees.len();
        if let Some(&conclusion) = ancestors.last() {
            trees[conclusion].premises.push(at);
        }
        ancestors.push(at);
        let room = page - label_width(judgement);
        let (width, claim) = (latex::width(&claim).min(room), latex::block(&claim, room));
        trees.push(Tree { height: claim.lines().count(), claim, premises: Vec::new(), width, is_cut: false });
    }
    for (at, judgement) in judgements.iter().enumerate().rev() {
        let (upto, later) = trees.split_at_mut(at + 1);
        let (tree, label) = (&mut upto[at], label_width(judgement));
        loop {
            let premises = || tree.premises.iter().map(|premise| premise - at - 1);
            let shown = || premises().filter(|premise| !later[*premise].is_cut);
            let width_of = |premise: usize| if later[premise].is_cut { NAME } else { later[premise].width };
            let above = premises().map(|premise| width_of(premise) + GAP).sum::<usize>().saturating_sub(GAP);
            let height = tree.height + shown().map(|premise| later[premise].height).max().unwrap_or(0);
            let to_cut = match () {
                // A conclusion is centred under its premises' own, so a wide one can stick out beside them.
                _ if above.max((above + tree.width) * 3 / 5) + label > page => {
                    shown().max_by_key(|premise| later[*premise].width)
                }
                _ if height > TALLEST => shown().max_by_key(|premise| later[*premise].height),
                _ => None,
            };
            match to_cut {
                Some(premise) => later[premise].is_cut = true,
                None => {
                    (tree.width, tree.height) = (above.max(tree.width) + label, height);
                    break;
                }
            }
        }
    }
    Ok(trees)
}

fn label_width(judgement: &Judgement) -> usize {
    judgement.rule.len() * 2 / 3 + 2
}
