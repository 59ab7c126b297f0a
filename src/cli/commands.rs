//! The commands that the command line and the REPL share, each with its help and its own flags.

use super::engines::{Finder, Resolve};
use super::settings::{flags, one_of};
use crate::choice::Choice;
use crate::commands::check::Check;
use crate::commands::equal::Relation;
use crate::commands::{self, CommandContext, Exit, Subjects, View};
use crate::engine::LoadError;
use crate::proof::Ban;
use crate::render::Format;
use crate::render::picture::Picture;
use std::io;
use std::num::NonZeroUsize;

/// A command whose engines have been found.
pub(super) type Job = Box<dyn FnOnce(Subjects, &mut CommandContext) -> io::Result<Exit>>;

/// Defines [`Command`]. Each entry names a [`View`], and has a flag for each of its fields. `[state]` adds `--state`,
/// which is not passed to the view: the command line or the REPL reads it.
macro_rules! views {
    ($(
        $(#[$($about:tt)*])*
        $module:ident::$view:ident { $($(#[$($attribute:tt)*])* $field:ident: $kind:ty,)* $(..$rest:expr)? }
        $([$state:ident])?
    )*) => {
        #[derive(Clone, clap::Subcommand)]
        pub(super) enum Command {
            $($(#[$($about)*])* $view {
                $($(#[$($attribute)*])* $field: $kind,)*
                $(
                    /// Start a machine from this state, or from bare code, in place of a term
                    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
                    $state: Option<String>,
                )?
            },)*
        }

        impl Command {
            /// The formats of the command with this name, if it is one of these.
            pub fn formats(name: &str) -> &'static [Format] {
                match name {
                    $(stringify!($module) => <commands::$module::$view as View>::FORMATS,)*
                    _ => &[],
                }
            }

            pub fn prepare(self, finder: &mut Finder) -> Result<Job, LoadError> {
                match self {
                    $(Command::$view { $($field,)* .. } => {
                        let view = commands::$module::$view { $($field: $field.resolve(finder)?,)* $(..$rest)? };
                        Ok(Box::new(move |subjects, cx| view.perform(subjects, cx)))
                    })*
                }
            }
        }
    };
}

views! {
    /// Print the result; by default the normal form, from `fast`
    eval::Eval {
        /// Evaluate terms, or the parts of one, on all cores or on N; the output stays the same
        #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
        jobs: Option<u8>,
        /// Show only this many levels of the result, which need not have an end
        #[arg(long, value_name = "N")]
        depth: Option<u32>,
    } [state]
    /// Show every step; by default in normal order
    trace::Trace {
        /// Show each step of a strategy as its context E and its redex
        #[arg(long)]
        context: bool,
        /// Write out a strategy's terms at any length
        #[arg(long)]
        full: bool,
        ..Default::default()
    } [state]
    /// Show the big-step derivation; by default for normal order
    derive::Derive {
        /// Write out terms of any length
        #[arg(long)]
        full: bool,
    } [state]
    /// Show the code for the machine `ces` or `krivine`
    compile::Compile {}
    /// Run engines side by side on a term
    compare::Compare {
        /// Only these engines, such as `normal,cbv,need`
        #[arg(long, value_name = "ENGINES", value_delimiter = ',')]
        engines: Vec<String>,
        /// Write out terms of any length
        #[arg(long)]
        full: bool,
    }
    /// Say whether two terms are equal and, if not, where they first differ
    equal::Equal {
        /// What may differ between equal terms
        #[arg(long, value_parser = one_of::<Relation>(), default_value = Relation::default().name())]
        by: Relation,
        /// Show the reductions by which equal terms meet
        #[arg(long)]
        steps: bool,
    }
    /// Show the reduction graph
    graph::Graph {
        /// Show the paths of these strategies, such as `normal,cbv`, or of `all`
        #[arg(long = "path", value_name = "STRATEGIES", value_delimiter = ',')]
        paths: Vec<String>,
        /// Show at most this many terms [default: 100]
        #[arg(long, value_name = "N")]
        max_nodes: Option<NonZeroUsize>,
        /// Write out terms of any length
        #[arg(long)]
        full: bool,
    }
    /// Draw a term's syntax tree or Tromp diagram, in SVG
    draw::Draw {
        /// Which picture
        #[arg(long = "as", value_name = "PICTURE", value_parser = one_of::<Picture>())]
        #[arg(default_value = Picture::default().name())]
        picture: Picture,
    }
    /// Show a term's free variables, size, forms and redexes
    inspect::Inspect {
        /// List at most this many redexes [default: 20]
        #[arg(long, value_name = "N")]
        max_redexes: Option<usize>,
        /// Write out terms of any length
        #[arg(long)]
        full: bool,
    }
    /// Write a term in another notation, unevaluated
    convert::Convert {}
    /// List the engines, or show the rules of one
    engines::Engines {
        /// The engine or the rule file whose rules to show
        #[arg(value_name = "ENGINE")]
        name: Option<String>,
    }
    /// Look for a smallest closed term on which a rule file and an engine differ
    verify::Verify {
        /// The rule file, or any other engine
        #[arg(id = "file", value_name = "FILE")]
        engine: Option<String>,
        /// Compare it with this engine [default: the one that it says it agrees with]
        #[arg(long, value_name = "ENGINE")]
        against: Option<String>,
        /// Take other random terms
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// Look at this many terms [default: 18000]
        #[arg(long, value_name = "N")]
        terms: Option<NonZeroUsize>,
    }
}

impl Command {
    /// The text after `--state`.
    pub fn state(&self) -> Option<&str> {
        match self {
            Command::Eval { state, .. } | Command::Trace { state, .. } | Command::Derive { state, .. } => {
                state.as_deref()
            }
            _ => None,
        }
    }

    pub fn takes_terms(&self) -> bool {
        self.state().is_none() && !matches!(self, Command::Engines { .. } | Command::Verify { .. })
    }
}

flags!(CheckFlags for Check {
    /// Reject these steps, such as "=*>,=~>"; `shortcuts` is every step that may stand for many,
    /// `reversed` every step that points back, and `builtins` all but the pure calculus
    #[arg(long, value_name = "STEPS", value_delimiter = ',')]
    forbid: Vec<Ban>,
    /// Name each mistake, but do not show what a valid step gives
    #[arg(long)]
    no_hints: bool,
});
