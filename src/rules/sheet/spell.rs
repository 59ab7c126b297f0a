//! The syntax tree of a rule file as [`Data`], which every format can write.

use crate::data::{Data, Label, Shape};
use crate::rules::assemble;
use crate::rules::tree::{Clause, Condition, Construct, Expression, Head, MEANING, Order, Procedure, Test};
use crate::syntax::print::Place;

/// The clause without its conditions.
pub(super) fn conclusion(clause: &Clause) -> Data {
    let (input, output) = (side(&clause.input), side(&clause.output));
    match &clause.defines {
        Procedure::Relation(arrow) => Data::relation(input, arrow.to_string(), output),
        Procedure::Function(name, 1) => {
            Data::relation(call(name, vec![expression(&clause.input)]), "=", output)
        }
        Procedure::Function(name, _) => Data::relation(call(name, each(&clause.input.parts)), "=", output),
        other => Data::relation(phrase([Data::keyword(other.to_string()), input]), "=", output),
    }
}

pub(super) fn condition(condition: &Condition) -> Data {
    let (left, right) = (side(&condition.left), condition.right.as_ref().map(side));
    let sign: Label = match &condition.test {
        Test::Premise(arrow) => arrow.to_string().into(),
        Test::Equal(holds) => if *holds { "=" } else { "≠" }.into(),
        Test::Member(holds) => if *holds { "∈" } else { "∉" }.into(),
        Test::Order(Order::Less) => "<".into(),
        Test::Order(Order::AtMost) => "<=".into(),
        Test::Order(Order::Greater) => ">".into(),
        Test::Order(Order::AtLeast) => ">=".into(),
        Test::Fits(holds) => {
            return phrase(
                [left, Data::keyword(if *holds { "is" } else { "is not" })].into_iter().chain(right),
            );
        }
        Test::Fresh => return phrase([left, Data::keyword("fresh")]),
    };
    Data::new(Shape::Infix(sign, Place::Relation), Vec::from_iter([left].into_iter().chain(right)))
}

/// What stands beside an arrow or a `|`, with which those of a `case` could be confused.
pub(super) fn side(side: &Expression) -> Data {
    let row = |parts: &[Expression]| with_commas(parts.iter().map(self::side).collect());
    match side.construct {
        Construct::Tuple { before_turnstile: Some(before), .. } => {
            Data::relation(row(&side.parts[..before]), "⊢", row(&side.parts[before..]))
        }
        Construct::Node(Head::Case) => expression(side).bracketed(),
        _ => expression(side),
    }
}

pub(super) fn with_commas(mut parts: Vec<Data>) -> Data {
    if parts.len() == 1 { parts.remove(0) } else { Data::new(Shape::Chain(", ".into()), parts) }
}

pub(super) fn phrase(parts: impl IntoIterator<Item = Data>) -> Data {
    Data::new(Shape::Phrase, Vec::from_iter(parts))
}

fn each(expressions: &[Expression]) -> Vec<Data> {
    expressions.iter().map(expression).collect()
}

fn expression(whole: &Expression) -> Data {
    let mut parts = each(&whole.parts);
    let indexed = |parts: &[Data], pair: fn(&Data, &Data) -> Data| {
        let pairs = parts[1..].chunks_exact(2).map(|two| pair(&two[0], &two[1]));
        Data::new(Shape::Indexed, Vec::from_iter([parts[0].clone()].into_iter().chain(pairs)))
    };
    match &whole.construct {
        Construct::Metavariable(name, _) | Construct::Variable(name) => Data::name(name),
        Construct::Wildcard => Data::sign("_"),
        Construct::Integer(value) => Data::number(value.to_big()),
        Construct::Node(head) => node(head, &whole.parts, parts),
        Construct::Tuple { is_angled: true, .. } => Data::new(Shape::AngledTuple, parts),
        Construct::Tuple { .. } => Data::tuple(parts),
        Construct::List => Data::list(parts),
        Construct::Chain => chain(parts),
        Construct::Append => Data::new(Shape::Infix("++".into(), Place::Chain), parts),
        Construct::Substitution => {
            indexed(&parts, |name, value| Data::new(Shape::Chain("/".into()), [value.clone(), name.clone()]))
        }
        Construct::Update => indexed(&parts, |key, value| Data::binding(key.clone(), value.clone())),
        Construct::Fill => Data::new(Shape::Indexed, parts),
        Construct::LookUp => Data::new(Shape::Joined, [parts.remove(0).bracketed(), Data::tuple(parts)]),
        Construct::Call(name) => call(name, parts),
    }
}

/// `(n + m):s` has brackets that it could do without, as on paper.
fn chain(mut parts: Vec<Data>) -> Data {
    let rest = parts.pop();
    Data::new(Shape::Chain(":".into()), Vec::from_iter(parts.into_iter().map(Data::bracketed).chain(rest)))
}

fn call(name: &str, mut arguments: Vec<Data>) -> Data {
    let Some(prefix) = name.strip_suffix(MEANING).filter(|_| !arguments.is_empty()) else {
        return Data::constructor(name.to_string(), arguments);
    };
    let prefix = (!prefix.is_empty()).then(|| Data::name(prefix));
    let subject = Data::new(Shape::Meaning, [arguments.remove(0)]);
    let others = (!arguments.is_empty()).then(|| Data::tuple(arguments));
    Data::new(Shape::Joined, Vec::from_iter(prefix.into_iter().chain([subject]).chain(others)))
}

fn node(head: &Head, written: &[Expression], parts: Vec<Data>) -> Data {
    // Between keywords, what is looser than a term needs brackets, and so does a `case`.
    let is_loose = |part: &Expression| {
        matches!(
            part.construct,
            Construct::Chain | Construct::Append | Construct::Node(Head::Case | Head::Binding)
        )
    };
    let guarded =
        |(part, written): (Data, &Expression)| if is_loose(written) { part.bracketed() } else { part };
    match head {
        Head::If | Head::Case | Head::Let => {
            assemble(head, parts.into_iter().zip(written).map(guarded).collect())
        }
        Head::Cons => Data::new(Shape::Application, [vec![Data::keyword("Cons")], parts].concat()),
        Head::Push => chain(parts),
        _ => assemble(head, parts),
    }
}
