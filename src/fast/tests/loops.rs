//! Random programs whose loops get hot under the usual tuning, against what they compute when run directly.

use crate::fast::stress::normal_form;
use crate::fast::{Tier, Tuning};
use crate::limits::{Budget, Limits};
use crate::term::Term;
use crate::term::random::seeded;
use proptest::prelude::*;

const ROUNDS: i128 = 2500;
const MODULUS: i128 = 1_000_003;

/// An expression in the loop's variables `n`, `a` and `b`.
#[derive(Clone, Debug)]
enum Expression {
    Variable(usize),
    Number(i128),
    Sum(Box<[Expression; 2]>),
    /// The product is too large for a word.
    Scaled(Box<[Expression; 2]>),
    /// A choice by `if`, by a Church Boolean, by a list, or by a function that needs only some arguments.
    Choice(usize, Box<[Expression; 3]>),
    /// A recursion over a list, with an accumulator.
    Repeated(Box<[Expression; 2]>),
}

impl Expression {
    fn text(&self) -> String {
        match self {
            Expression::Variable(number) => ["n", "a", "b"][*number].into(),
            Expression::Number(value) => format!("({value})"),
            Expression::Sum(parts) => format!("({} + {})", parts[0].text(), parts[1].text()),
            Expression::Scaled(parts) => {
                format!("({} * {} * {} % {MODULUS})", parts[0].text(), 1i128 << 45, parts[1].text())
            }
            Expression::Choice(way, parts) => {
                let [test, yes, no] = parts.each_ref().map(Expression::text);
                match way {
                    0 => format!("(if {test} % 3 == 0 then {yes} else {no})"),
                    1 => format!(r"((if {test} % 3 == 0 then \t f. t else \t f. f) {yes} {no})"),
                    2 => format!("(case copies ({test} % 3) {no} of Nil -> {yes} | Cons h t -> h)"),
                    _ => format!("(choose ({test} % 3) {yes} {no} (1 / 0))"),
                }
            }
            Expression::Repeated(parts) => {
                format!("(total 0 (copies ({} % 4) {}))", parts[0].text(), parts[1].text())
            }
        }
    }

    fn value(&self, variables: [i128; 3]) -> i128 {
        let value = |part: &Expression| part.value(variables);
        match self {
            Expression::Variable(number) => variables[*number],
            Expression::Number(value) => *value,
            Expression::Sum(parts) => value(&parts[0]) + value(&parts[1]),
            Expression::Scaled(parts) => {
                (value(&parts[0]) * (1 << 45) * value(&parts[1])).rem_euclid(MODULUS)
            }
            Expression::Choice(_, parts) => value(&parts[if value(&parts[0]) % 3 == 0 { 1 } else { 2 }]),
            Expression::Repeated(parts) => value(&parts[0]).rem_euclid(4) * value(&parts[1]),
        }
    }
}

fn expressions() -> impl Strategy<Value = Expression> {
    let leaf = prop_oneof![3 => (0..3usize).prop_map(Expression::Variable), 1 => (-9..9i128).prop_map(Expression::Number)];
    leaf.prop_recursive(3, 8, 2, |part| {
        let two = || prop::array::uniform2(part.clone()).prop_map(Box::new);
        prop_oneof![
            two().prop_map(Expression::Sum),
            two().prop_map(Expression::Scaled),
            two().prop_map(Expression::Repeated),
            (0..4usize, prop::array::uniform3(part.clone()))
                .prop_map(|(way, parts)| Expression::Choice(way, parts.into())),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn hot_loops_give_the_same_on_every_tier(next_a in expressions(), next_b in expressions()) {
        let program: Term = format!(
            "copies k x = if k == 0 then Nil else Cons x (copies (k - 1) x)\n\
             total sum l = case l of Nil -> sum | Cons h t -> total (sum + h) t\n\
             choose k x y z = if k == 0 then x else if k < 3 then y else z\n\
             go n a b = if n == 0 then a else go (n - 1) ({} % {MODULUS}) ({} % {MODULUS})\n\
             go {ROUNDS} 1 2 - go {ROUNDS} 3 4",
            next_a.text(),
            next_b.text(),
        ).parse().unwrap();
        let round = |[a, b]: [i128; 2], n| [&next_a, &next_b].map(|next| next.value([n, a, b]).rem_euclid(MODULUS));
        let go = |start| (1..=ROUNDS).rev().fold(start, round)[0];
        let expected = Term::int((go([1, 2]) - go([3, 4])) as i64);

        let limits = Limits::default();
        let usual = |tier| Tuning { nursery_words: 4096, ..Tuning::new(tier, &Budget::new(&limits)) };
        for tuning in [
            usual(Tier::Interpreter),
            usual(Tier::Auto),
            Tuning { threads: 2, ..usual(Tier::Auto) },
            // This waits for each hot block, however busy the host is.
            #[cfg(feature = "jit")]
            Tuning { hot: 1000, ..usual(Tier::Native) },
        ] {
            prop_assert_eq!(normal_form(&program, tuning, false, &limits), Ok(expected.clone()), "{:?}", tuning);
        }
    }
}
