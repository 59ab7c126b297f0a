//! λ-terms written in Rust. Run it with `cargo run --example embedding`.

use betamill::embed::hoas;
use betamill::embed::phoas::{
    Expr, Value, bind_io, fix, get_char, if_then_else, int, lam, nil, put_char, return_io, then_io,
};
use betamill::{Limits, Operator, Term, machine};
use std::error::Error;

/// Runs the four examples, and checks what each gives.
pub fn main() -> Result<(), Box<dyn Error>> {
    let product = hoas::app(factorial(), hoas::lift(10)).eval();
    println!("factorial of 10 = {product}");
    assert_eq!(product, 3_628_800);

    let value = skk3().eval()?;
    println!("S K K 3 = {value:?}");
    assert!(matches!(value, Value::Int(3)));

    let mut echoed = String::new();
    echo().eval()?.run("λ echoes".chars(), |c| echoed.push(c))?;
    println!("{echoed}");
    assert_eq!(echoed, "λ echoes");

    let term = skk3().to_term();
    println!("{term} on ces:");
    let mut trace = machine::trace("ces", &term, &Limits::default())?;
    for state in &mut trace {
        println!("{}", state?);
    }
    assert_eq!(trace.result(), Some(&Term::integer(3)));
    Ok(())
}

fn factorial() -> hoas::Expr<hoas::Fun<u64, u64>> {
    use hoas::{Expr, Fun, app, fix, lam, lift};
    fix(lam(|f: Expr<Fun<u64, u64>>| {
        lam(move |n: Expr<u64>| match n.eval() {
            0 => lift(1),
            n => lift(n * app(f.clone(), lift(n - 1)).eval()),
        })
    }))
}

/// `λf g x. f x (g x)`
fn s<V: Clone + 'static>() -> Expr<V> {
    lam("f", |f| {
        lam("g", move |g| {
            let f = f.clone();
            lam("x", move |x| f.clone().app(x.clone()).app(g.clone().app(x)))
        })
    })
}

/// `λx y. x`
fn k<V: Clone + 'static>() -> Expr<V> {
    lam("x", |x| lam("y", move |_| x.clone()))
}

fn skk3<V: Clone + 'static>() -> Expr<V> {
    s().app(k()).app(k()).app(int(3))
}

/// Copies the input to the output.
fn echo<V: Clone + 'static>() -> Expr<V> {
    fix("echo", |echo| {
        let next = lam("c", move |c| {
            let at_end = c.clone().op(Operator::Lt, int(0));
            if_then_else(at_end, return_io(nil()), then_io(put_char(c), echo.clone()))
        });
        bind_io(get_char(), next)
    })
}
