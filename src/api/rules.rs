//! Rule files as engines.

use crate::engine::{Evaluator, LoadError};
use crate::syntax::files::Files;
use crate::syntax::{Diagnostic, NoImports, Source, SyntaxError};

impl Evaluator {
    /// The engine that a rule file describes, from its text or its bytes. It gets this name. It opens no file, so it
    /// can extend only what comes with the library.
    ///
    /// ```
    /// use betamill::{Evaluator, Limits, Term};
    ///
    /// let rules = "M, N : term\nx : name\nE ::= □ | E N\n[beta] E[(λx. M) N] → E[M[N/x]]";
    /// let by_name = Evaluator::from_rules("by name", rules)?;
    /// assert_eq!(by_name.evaluate(&"K a Ω".parse()?, &Limits::default())?.result, Term::variable("a"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_rules(name: &str, rules: impl AsRef<[u8]>) -> Result<Evaluator, SyntaxError> {
        Evaluator::read_rules(Source::decode(name, rules.as_ref().to_vec())?, &mut NoImports)
    }

    /// What `--with` finds: the built-in engine or the shipped rule file of this name, or else the rule file at
    /// this path.
    pub fn load(name_or_path: &str) -> Result<Evaluator, LoadError> {
        Evaluator::resolve(name_or_path, &mut Files)
    }

    /// What is doubtful in its rule file, such as a rule that an earlier one hides. Each has its place.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.rule_file().map_or(&[], |rules| rules.warnings())
    }
}
