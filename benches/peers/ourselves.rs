//! Tables in which the program is its own peer: `equal`, `--jobs`, growth with the work, and rule files.

use crate::measure::{Cost, median_costs, output};
use crate::{Line, Result, line};

const NAT: &str = include_str!("../pure/nat.lam");
const TREE: &str = include_str!("../pure/tree.lam");
const SORT: &str = include_str!("../pure/sort.lam");
const QUEENS: &str = include_str!("../pure/queens.lam");
const TAK: &str = include_str!("../enriched/tak.lam");
const LISTS: &str = include_str!("../enriched/lists.lam");

type Table = (&'static str, fn() -> Result<()>);

pub const TABLES: [Table; 5] =
    [("equal", equal), ("jobs", jobs), ("growth", growth), ("large", crate::large::table), ("rules", rules)];

fn equal() -> Result<()> {
    heading("equal", "`equal`", "`eval` of both");
    let nat = edit(&edit(NAT, "mul c2 c5", "mul c5 c2")?, "mul c1m c10", "mul c10 (mul c100 c10k)")?;
    let tree = edit(
        &edit(TREE, "suc (suc (mul c2 c10))", "mul (suc c10) c2")?,
        "node t t",
        r"\l.\n. n (t l n) (t l n)",
    )?;
    for (name, terms) in [("nat", [NAT, &nat]), ("tree", [TREE, &tree])] {
        let ours = betamill(&["equal"], &terms);
        if output(&ours)? != "equal\n" {
            return Err(format!("{name}: wrong answer").into());
        }
        row(name, &median_costs(&[ours, eval(&terms)])?);
    }
    Ok(())
}

fn jobs() -> Result<()> {
    heading("jobs", "`--jobs`", "One thread");
    let queens = edit(QUEENS, "size = c10 s z", "size = s (c10 s z)")?;
    let terms = [&queens, TAK].repeat(4);
    let arguments = format!("k{}", format!(" ({queens})").repeat(4));
    let sum = vec![format!("({TAK})"); 4].join(" + ");
    for (name, terms) in [("8 terms", &terms[..]), ("4 arguments", &[&arguments]), ("4 operands", &[&sum])] {
        row(name, &median_costs(&[betamill(&["eval", "--jobs", "--print", "size"], terms), eval(terms)])?);
    }
    Ok(())
}

fn growth() -> Result<()> {
    heading("growth", "Ten times the size", "The usual size");
    for (name, term, size, larger) in [
        ("nat", NAT, "mul c1m c10", "mul c1m c100"),
        ("sort", SORT, "mul c3 (", "mul (mul c3 c10) ("),
        ("lists", LISTS, "upto 1 1000", "upto 1 10000"),
    ] {
        row(name, &median_costs(&[eval(&[&edit(term, size, larger)?]), eval(&[term])])?);
    }
    Ok(())
}

fn rules() -> Result<()> {
    heading("rules", "`--with cek.rules`", "`--with cek`");
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/rules/cek.rules");
    let term = "c22 c2 I I";
    let lines =
        [file, "cek"].map(|engine| betamill(&["eval", "--format", "json", "--with", engine], &[term]));
    let [by_rules, by_rust] = [&lines[0], &lines[1]].map(|line| -> Result<_> {
        let report: serde_json::Value = serde_json::from_str(&output(line)?)?;
        Ok(["result", "steps"].map(|key| report[key].clone()))
    });
    if by_rules? != by_rust? {
        return Err("cek.rules: wrong answer".into());
    }
    row(term, &median_costs(&lines)?);
    Ok(())
}

fn edit(term: &str, old: &str, new: &str) -> Result<String> {
    if term.contains(old) {
        Ok(term.replace(old, new))
    } else {
        Err(format!("the workload has no `{old}`").into())
    }
}

fn eval(terms: &[&str]) -> Line {
    betamill(&["eval", "--print", "size"], terms)
}

/// The methods for hard terms would answer some workloads without evaluating them, so they are off.
pub fn betamill(arguments: &[&str], terms: &[&str]) -> Line {
    let words = arguments
        .iter()
        .copied()
        .chain(["--tier", "unaided"])
        .chain(terms.iter().flat_map(|term| ["-e", term]));
    line([env!("CARGO_BIN_EXE_betamill")]).into_iter().chain(words.map(String::from)).collect()
}

pub fn heading(name: &str, first: &str, second: &str) {
    println!("\n| {name} | {first} | {second} | Ratio |\n| --- | --- | --- | --- |");
}

pub fn row(name: &str, costs: &[Cost]) {
    println!("| {name} | {} | {} | {:.2} |", costs[0], costs[1], costs[0].seconds / costs[1].seconds);
}
