//! Printing, comparing and running terms.

use crate::commands::equal::Relation;
use crate::fast::{self, Protocol, RunError, Streams, Tier};
use crate::hard::{self, BohmTree};
use crate::limits::{Budget, Limits};
use crate::render::summary;
use crate::stop::Stop;
use crate::syntax::{self, Diagnostic, Notation, ReadOptions, Source, SyntaxError};
use crate::term::{Built, Difference, Term};
use std::io::{Read, Write};

impl Term {
    /// The term in this notation, with its definitions unfolded. A term that the notation cannot write, as
    /// binary lambda calculus cannot a free variable, gives [`Stop::Unsupported`].
    ///
    /// ```
    /// use betamill::{Limits, Notation, Term};
    ///
    /// let term: Term = "K".parse()?;
    /// assert_eq!(term.print(Notation::Debruijn, &Limits::default())?, "λ. λ. #2");
    /// assert_eq!(term.print(Notation::Blc, &Limits::default())?, "0000110");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn print(&self, notation: Notation, limits: &Limits) -> Result<String, Stop> {
        let budget = Budget::new(limits);
        Ok(syntax::print(&Built::Tree(self.unfold_definitions(&budget)?), notation, &budget)?)
    }

    /// The term with each defined name replaced by its body, and recursion written with `fix`. For `==`, a
    /// name equals only itself until it is unfolded.
    ///
    /// ```
    /// use betamill::{Limits, Term};
    ///
    /// let (name, body): (Term, Term) = ("I".parse()?, r"\x. x".parse()?);
    /// assert!(name != body && name.unfold(&Limits::default())? == body);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unfold(&self, limits: &Limits) -> Result<Term, Stop> {
        Ok(self.unfold_definitions(&Budget::new(limits))?)
    }

    /// Where the terms first differ, or `None` if they are equal. Normal forms are computed only as far as they
    /// agree, so terms that have none can still be told apart.
    ///
    /// ```
    /// use betamill::{Limits, Relation, Term};
    ///
    /// let (left, right): (Term, Term) = ("f (I a) Ω".parse()?, "f b Ω".parse()?);
    /// let difference = left.difference(&right, Relation::Beta, &Limits::default())?.unwrap();
    /// assert_eq!(difference.context().to_string(), "… □ …");
    /// assert_eq!(difference.position(), [0, 1]);
    /// assert_eq!(difference.left(), &Term::variable("a"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn difference(
        &self,
        other: &Term,
        by: Relation,
        limits: &Limits,
    ) -> Result<Option<Difference>, Stop> {
        by.difference([self, other], Tier::Auto, &Budget::new(limits))
    }

    /// The Böhm tree to this depth: the head normal form, the head normal forms of its arguments, and so on.
    ///
    /// ```
    /// use betamill::{Limits, Term};
    ///
    /// let term: Term = "g Ω (Y f)".parse()?;
    /// assert_eq!(term.bohm_tree(3, &Limits::default())?.term.to_string(), "g ⊥ (f (f …))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bohm_tree(&self, depth: u32, limits: &Limits) -> Result<BohmTree, Stop> {
        hard::bohm_tree(self, depth, &Budget::new(limits))
    }

    /// Runs the term as a program, on `fast`. Input is read as the program needs it, and output is written as it
    /// comes.
    ///
    /// ```
    /// use betamill::{Limits, Protocol, Term};
    ///
    /// let drop_first: Term = r"\bytes. bytes (\first rest. rest)".parse()?;
    /// let mut output = Vec::new();
    /// drop_first.run(Protocol::Bytes, &b"clambda"[..], &mut output, &Limits::default())?;
    /// assert_eq!(output, b"lambda");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(
        &self,
        protocol: Protocol,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
    ) -> Result<(), RunError> {
        let streams = Streams { input: &mut input, output: &mut output };
        fast::run(self, protocol, streams, Tier::Auto, &Budget::new(limits))
    }

    /// The program of binary lambda calculus at the start of `bytes`, and the bytes after it, which by custom
    /// are the start of its input. Its bits may be packed eight to a byte, or written `0` and `1`.
    ///
    /// ```
    /// use betamill::Term;
    ///
    /// let (program, input) = Term::from_binary(b"\x20Hello")?;
    /// assert_eq!((program, input), (r"\x. x".parse()?, &b"Hello"[..]));
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn from_binary(mut bytes: &[u8]) -> Result<(Term, &[u8]), SyntaxError> {
        const NAME: &str = "<binary>";
        let program = syntax::leading_term(NAME, &mut bytes, ReadOptions::default()).map_err(|error| {
            SyntaxError::new(&Source::new(NAME, ""), [syntax::mistake(0..0, error.to_string())])
        })??;
        Ok((program.term, bytes))
    }
}

impl Stop {
    /// This reason as a diagnostic. If a higher limit could help, raising it is the remedy.
    pub fn diagnostic(&self) -> Diagnostic {
        summary::diagnose("", self)
    }
}
