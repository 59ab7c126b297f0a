//! The rules that `with ENGINE` names.

use crate::engine::Evaluator;
use crate::proof::read::Setting;
use crate::rules::RuleSet;
use crate::syntax::files::Files;
use crate::syntax::{Code, Diagnostic, Imports, NoImports, Source};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Rules {
    /// A built-in engine's own name, or a path as it was written.
    pub name: String,
    pub(super) set: Arc<RuleSet>,
    pub(super) engine: Evaluator,
}

/// Finds the engines of one file. Each is read once.
pub(in crate::proof) struct Engines<'a> {
    file: &'a str,
    /// With none, no rule file can be opened.
    files: Option<Box<dyn Imports + 'a>>,
    found: FxHashMap<String, Result<Rules, Diagnostic>>,
}

impl Rules {
    pub fn of(engine: &Evaluator) -> Result<Rules, Diagnostic> {
        let set = engine.rules().ok_or_else(|| {
            Diagnostic::error(Code::Usage, format!("`{engine}` has no rules to follow"))
                .with_help("name a machine, a strategy or a rule file")
        })?;
        Ok(Rules { name: engine.name().into(), set, engine: engine.clone() })
    }

    /// Whether a row may leave out the cells of a store that nothing leads to.
    pub(super) fn may_omit_garbage(&self) -> bool {
        self.engine.rule_file().is_none() || self.set.items.conventions.hides_unreachable_cells
    }

    pub fn set(&self) -> &RuleSet {
        &self.set
    }

    /// Refuses a run by big-step rules.
    pub fn fit_for(self, is_run: bool) -> Result<Rules, Diagnostic> {
        if is_run && self.set.is_big_step() {
            let why =
                Diagnostic::error(Code::Usage, format!("`{}` has big-step rules, and so no run", self.name));
            return Err(why.with_help(
                "write a `derivation`; a strategy's steps are a `conf`, with arrows such as =cbv>",
            ));
        }
        Ok(self)
    }

    /// This opens no file.
    pub(in crate::proof) fn is_called(&self, name: &str) -> bool {
        match self.engine.rule_file().is_none() {
            true => name.parse::<Evaluator>().is_ok_and(|engine| engine.name() == self.name),
            false if let Some(own) = crate::rules::library::own_name(name) => own == self.name,
            false => name.trim_start_matches("./") == self.name.trim_start_matches("./"),
        }
    }
}

impl<'a> Engines<'a> {
    pub fn beside(file: &'a str, opens_files: bool) -> Engines<'a> {
        Engines::through(file, opens_files.then(|| Box::new(Files) as _))
    }

    pub fn through(file: &'a str, files: Option<Box<dyn Imports + 'a>>) -> Engines<'a> {
        Engines { file, files, found: FxHashMap::default() }
    }

    fn find(&mut self, name: &str) -> Result<Rules, Diagnostic> {
        let failure = |why: String| Diagnostic::error(Code::Import, why);
        let unknown = match Evaluator::resolve(name, &mut NoImports) {
            Ok(engine) => return Rules::of(&engine),
            Err(unknown) => unknown,
        };
        let is_path = name.contains(['.', '/', '\\']);
        let ((path, bytes), files) =
            match self.files.as_mut().map(|files| (files.load(self.file, name), files)) {
                Some((Ok(file), files)) => (file, &mut **files),
                _ if !is_path => return Err(failure(unknown.to_string())),
                Some((Err(why), _)) => {
                    return Err(failure(why).with_help("the path is relative to this file"));
                }
                None => {
                    return Err(
                        failure("no rule file can be opened here".into()).with_help("name a built-in engine")
                    );
                }
            };
        let engine = Source::decode(path, bytes).and_then(|source| Evaluator::read_rules(source, files));
        let engine = engine.map_err(|error| failure(format!("{}: {}", error.place(), error.message())))?;
        Ok(Rules { name: name.into(), ..Rules::of(&engine)? })
    }
}

impl Setting for Engines<'_> {
    fn rules(&mut self, _: &str, engine: &str) -> Result<Rules, Diagnostic> {
        if !self.found.contains_key(engine) {
            let found = self.find(engine);
            self.found.insert(engine.into(), found);
        }
        self.found[engine].clone()
    }
}
