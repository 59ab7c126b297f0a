//! The parts of a derivation for the LaTeX package `bussproofs`, which places them by itself.

use super::layout::{Layout, Premise, Subfigure, Tree};
use crate::render::escape;

pub(super) fn render(layout: &Layout, part: &Subfigure) -> String {
    let mut out = String::from("\\begin{prooftree}\\small\n");
    let mut tasks = vec![(Premise { tree: part.root, is_named: false, offset: 0 }, false)];
    while let Some((premise, has_premises)) = tasks.pop() {
        let tree = &layout.trees[premise.tree];
        if premise.is_named {
            let name = name(layout.names[&premise.tree]);
            out += &format!("\\AxiomC{{${name}$}}\\noLine\n\\UnaryInfC{{${}$}}\n", claim(tree));
        } else if has_premises {
            if let Some(number) = part.name.filter(|_| tasks.is_empty()) {
                out += &format!("\\LeftLabel{{${} =$}}\n", name(number));
            }
            let count = if tree.is_listed { 1 } else { tree.premises.len() };
            let arity = ["Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"][count];
            out += &format!("\\RightLabel{{{}}}\n\\{arity}InfC{{${}$}}\n", rule(tree), claim(tree));
        } else {
            tasks.push((premise, true));
            match tree.is_listed {
                true => out += &list(layout, &tree.premises),
                false if tree.premises.is_empty() => out += "\\AxiomC{}\n",
                false => tasks.extend(tree.premises.iter().rev().map(|premise| (*premise, false))),
            }
        }
    }
    out + "\\end{prooftree}\n"
}

fn name(number: usize) -> String {
    format!("\\mathcal{{D}}_{{{number}}}")
}

fn rule(tree: &Tree) -> String {
    format!("\\scriptsize {}", escape::latex(tree.rule))
}

fn claim(tree: &Tree) -> String {
    match &tree.claim.iter().map(|line| &*line.text).collect::<Vec<_>>()[..] {
        [line] => line.to_string(),
        lines => {
            format!("\\begin{{array}}[b]{{@{{}}l@{{}}}}{{}}{}\\end{{array}}", lines.join("\\\\\\quad{}\n"))
        }
    }
}

fn list(layout: &Layout, premises: &[Premise]) -> String {
    let row = |premise: &Premise| {
        let tree = &layout.trees[premise.tree];
        let reason = match premise.is_named {
            true => name(layout.names[&premise.tree]),
            false => format!("\\text{{{}}}", rule(tree)),
        };
        format!("{{}}{} & {reason}", claim(tree))
    };
    let rows = premises.iter().map(row).collect::<Vec<_>>().join(" \\\\\n");
    format!("\\AxiomC{{$\\begin{{array}}[b]{{@{{}}ll@{{}}}}\n{rows}\n\\end{{array}}$}}\n")
}
