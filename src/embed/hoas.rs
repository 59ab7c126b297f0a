//! Typed higher-order abstract syntax: an [`Expr<T>`] evaluates to a `T`.
//!
//! ```
//! use betamill::embed::hoas::{Expr, Fun, app, fix, lam, lift};
//!
//! let factorial = fix(lam(|f: Expr<Fun<u64, u64>>| {
//!     lam(move |n: Expr<u64>| match n.eval() {
//!         0 => lift(1),
//!         n => lift(n * app(f.clone(), lift(n - 1)).eval()),
//!     })
//! }));
//! assert_eq!(app(factorial, lift(10)).eval(), 3_628_800);
//! ```
//!
//! An ill-typed term does not compile:
//!
//! ```compile_fail,E0308
//! use betamill::embed::hoas::{Expr, app, lam, lift};
//!
//! app(lam(|n: Expr<u64>| n), lift(true));
//! ```

use std::rc::Rc;

/// A term of type `T`. Each constructor is represented by its own rule of evaluation.
pub struct Expr<T>(Rc<dyn Fn() -> T>);

/// The value of a term of the type `A → B`.
pub struct Fun<A, B>(Rc<dyn Fn(A) -> B>);

/// A Rust value as a term.
pub fn lift<T: Clone + 'static>(value: T) -> Expr<T> {
    Expr(Rc::new(move || value.clone()))
}

/// `(first, second)`
pub fn pair<A: 'static, B: 'static>(first: Expr<A>, second: Expr<B>) -> Expr<(A, B)> {
    Expr(Rc::new(move || (first.eval(), second.eval())))
}

/// `λx. body(x)`
pub fn lam<A: Clone + 'static, B: 'static>(body: impl Fn(Expr<A>) -> Expr<B> + 'static) -> Expr<Fun<A, B>> {
    lift(Fun::new(move |argument| body(lift(argument)).eval()))
}

/// `function argument`, by value.
pub fn app<A: 'static, B: 'static>(function: Expr<Fun<A, B>>, argument: Expr<A>) -> Expr<B> {
    Expr(Rc::new(move || function.eval().call(argument.eval())))
}

/// The recursive function `f` for which `f = step f`.
pub fn fix<A: 'static, B: 'static>(step: Expr<Step<A, B>>) -> Expr<Fun<A, B>> {
    Expr(Rc::new(move || fixed_point(step.eval())))
}

/// `(A → B) → (A → B)`
type Step<A, B> = Fun<Fun<A, B>, Fun<A, B>>;

fn fixed_point<A: 'static, B: 'static>(step: Step<A, B>) -> Fun<A, B> {
    Fun::new(move |argument| step.call(fixed_point(step.clone())).call(argument))
}

impl<T> Expr<T> {
    /// The term's value.
    pub fn eval(&self) -> T {
        (self.0)()
    }
}

impl<A, B> Fun<A, B> {
    /// A Rust function, for [`lift`] to make a term of.
    pub fn new(function: impl Fn(A) -> B + 'static) -> Self {
        Fun(Rc::new(function))
    }

    /// Applies the function.
    pub fn call(&self, argument: A) -> B {
        (self.0)(argument)
    }
}

impl<T> Clone for Expr<T> {
    fn clone(&self) -> Self {
        Expr(self.0.clone())
    }
}

impl<A, B> Clone for Fun<A, B> {
    fn clone(&self) -> Self {
        Fun(self.0.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_and_lifted_functions_keep_their_types() {
        let length = lift(Fun::new(|text: &'static str| text.len()));
        let both = lam(move |text| pair(app(length.clone(), text.clone()), text));
        assert_eq!(app(both, lift("four")).eval(), (4, "four"));
    }
}
