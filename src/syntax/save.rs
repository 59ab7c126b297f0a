//! Writes the definitions in force as a file that reads back to the same meanings.
//!
//! In a file each name has one meaning. So a definition that has been shadowed, but is still in use, is written under a
//! new name.

use super::characters::{is_digits, is_integer};
use super::error::quote;
use super::header::{HEADER, INTEGERS, NO_PRELUDE};
use super::numerals::Encoder;
use super::scope::Scope;
use super::{Code, Diagnostic, Notation, Unprintable, prelude, print};
use crate::limits::Budget;
use crate::term::{Built, Definition, Name, Node, Term, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

/// A larger body has its repeated parts named.
const LARGEST_TREE: u64 = 1 << 24;

pub(crate) struct Saved {
    pub text: String,
    /// A note on each name that had to change.
    pub notes: Vec<Diagnostic>,
}

pub(super) fn save(scope: &Scope, has_prelude: bool, budget: &Budget) -> Result<Saved, Unprintable> {
    let in_force: Vec<Term> = scope.definitions().map(|own| Term::new(Node::Def(own.clone()))).collect();
    let needed = Definition::groups_used_by(&in_force.iter().rev().collect::<Vec<_>>()).concat();
    let words = Words::in_bodies(&needed);
    let hides_prelude = words.free.iter().any(|name| prelude::has(name));
    let mut names = Names::new(scope, &words, has_prelude && !hides_prelude);

    let mut lines = FxHashMap::default();
    let mut pending: Vec<Definition> = scope.definitions().cloned().collect();
    let mut seen: FxHashSet<Definition> = pending.iter().cloned().collect();
    pending.reverse();
    while let Some(definition) = pending.pop() {
        let body = definition.body();
        for used in body.definitions_used() {
            if names.adopt(&used) && seen.insert(used.clone()) {
                pending.push(used);
            }
        }
        let notation = if body.size() > LARGEST_TREE { Notation::Shared } else { Notation::Named };
        let body = body.rewrite(budget, |part, _| Ok(names.visit(part)))?;
        let [name, body] = [names.of_definitions[&definition].clone(), body]
            .map(|term| print(&Built::Tree(term), notation, budget));
        lines.insert(definition, format!("{} = {}\n", name?, body?));
    }
    let lines: String = needed.iter().filter_map(|definition| lines.remove(definition)).collect();
    let flags = [(words.has_integers, INTEGERS), (hides_prelude, NO_PRELUDE)];
    let flags: String = flags.into_iter().filter_map(|(is_needed, flag)| is_needed.then_some(flag)).collect();
    Ok(Saved { text: format!("{HEADER}{flags}\n{lines}"), notes: names.notes })
}

/// The words of the file that must not come to mean a definition.
#[derive(Default)]
struct Words {
    free: FxHashSet<Name>,
    syntax: FxHashSet<Name>,
    has_integers: bool,
}

impl Words {
    fn in_bodies(definitions: &[Definition]) -> Words {
        let mut words = Words::default();
        words.syntax.extend(["let", "in", "lambda"].map(Name::from));
        for body in definitions.iter().map(Definition::body) {
            body.distinct_subterms(|part| part.has_free_names() || part.has_primitives())
                .for_each(|part| words.add(part.node()));
        }
        words
    }

    fn add(&mut self, node: &Node) {
        let syntax: &[&str] = match node {
            Node::Free(name) => {
                self.free.insert(name.clone());
                &[]
            }
            Node::Int(value) => {
                self.has_integers = true;
                self.syntax.insert(value.to_string().into());
                &[]
            }
            Node::Bool(true) => &["True"],
            Node::Bool(false) => &["False"],
            Node::If(..) => &["if", "then", "else"],
            Node::Nil => &["Nil"],
            Node::Cons(..) => &["Cons"],
            Node::Case(_) => &["case", "of"],
            Node::Fix(_) => &["fix"],
            _ => &[],
        };
        self.syntax.extend(syntax.iter().copied().map(Name::from));
    }
}

/// What each definition and free variable is called in the file.
struct Names<'a> {
    scope: &'a Scope,
    uses_prelude: bool,
    taken: FxHashSet<Name>,
    of_definitions: FxHashMap<Definition, Term>,
    of_variables: FxHashMap<Name, Term>,
    encoder: Encoder,
    notes: Vec<Diagnostic>,
}

impl<'a> Names<'a> {
    fn new(scope: &'a Scope, words: &Words, uses_prelude: bool) -> Self {
        let own = scope.definitions().map(Definition::name);
        let mut names = Names {
            scope,
            uses_prelude,
            taken: own.chain(&words.free).chain(&words.syntax).cloned().collect(),
            of_definitions: FxHashMap::default(),
            of_variables: FxHashMap::default(),
            encoder: Encoder::default(),
            notes: Vec::new(),
        };
        for definition in scope.definitions() {
            let mut name = definition.name().clone();
            if words.free.contains(&name) {
                let new = names.rename(&name, "the free variable", "a definition has that name");
                names.of_variables.insert(name.clone(), Term::free(new));
            }
            if words.syntax.contains(&name) {
                name =
                    names.rename(&name, "the definition of", "the file needs that word's built-in meaning");
            }
            names.of_definitions.insert(definition.clone(), defined(name));
        }
        names
    }

    fn rename(&mut self, old: &Name, what: &str, why: &str) -> Name {
        let new = self.fresh(old);
        let message = format!("{what} {} is saved as {}, since {why}", quote(old), quote(&new));
        self.notes.push(Diagnostic::note(Code::Remark, message));
        new
    }

    fn fresh(&mut self, old: &Name) -> Name {
        let stem: Name =
            if is_integer(old) { format!("n{}", old.replace('-', "_")).into() } else { old.clone() };
        let mut names = std::iter::repeat_with(|| stem.claim(&mut self.taken));
        let is_usable = |name: &Name| !prelude::has(name) && !print::is_reserved(name, Notation::Named, true);
        names.find(is_usable).expect("only finitely many are not")
    }

    /// Gives a name to a definition that another uses. Returns whether the file must now define it.
    fn adopt(&mut self, definition: &Definition) -> bool {
        if self.of_definitions.contains_key(definition) {
            return false;
        }
        let predefined = self.predefined_name(definition).filter(|name| self.scope.get(name).is_none());
        let name = predefined.clone().unwrap_or_else(|| self.fresh(definition.name()));
        self.of_definitions.insert(definition.clone(), defined(name));
        predefined.is_none()
    }

    fn predefined_name(&mut self, definition: &Definition) -> Option<Name> {
        let name = Some(definition.name()).filter(|_| self.uses_prelude)?;
        match prelude::church_digits(name).or_else(|| is_digits(name).then(|| name.to_string())) {
            Some(digits) => Some(format!("c{digits}").into()).filter(|name: &Name| {
                prelude::has(name) && self.encoder.church(&digits) == definition.body()
            }),
            None => prelude::is_predefined(definition).then(|| name.clone()),
        }
    }

    fn visit(&self, part: &Term) -> Visit {
        match part.node() {
            Node::Def(definition) => Visit::Replace(self.of_definitions[definition].clone()),
            Node::Free(name) => self.of_variables.get(name).cloned().map_or(Visit::Keep, Visit::Replace),
            _ if part.has_definitions() || part.has_free_names() => Visit::Descend,
            _ => Visit::Keep,
        }
    }
}

/// A term that prints as this defined name.
fn defined(name: Name) -> Term {
    Term::new(Node::Def(Definition::new(name, Term::new(Node::Nil))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Dialect, NoImports, Numerals, ReadOptions, Reader, Source};

    fn options(dialect: Dialect, numerals: Numerals, prelude: bool) -> ReadOptions {
        ReadOptions { dialect, numerals, prelude, ..ReadOptions::default() }
    }

    /// Saves the inputs, and checks each definition that kept its name, as read with and without the options.
    fn saved(options: ReadOptions, inputs: &[&str]) -> Saved {
        let mut reader = Reader::new(options);
        inputs.iter().for_each(|text| drop(reader.read(&Source::new("", *text), &mut NoImports).unwrap()));
        let saved = reader.save(&Budget::new(&crate::Limits::default())).unwrap();
        let meaning = |term: Term| Budget::unlimited(|budget| term.unfold_definitions(budget));
        for options in [options, ReadOptions::default()] {
            let mut again = Reader::new(options);
            again.read(&Source::new("", &saved.text), &mut NoImports).expect(&saved.text);
            for own in reader.definitions().filter(|_| saved.notes.is_empty()) {
                let read = again.definition(own.name()).expect(&saved.text);
                assert_eq!(meaning(read.body()), meaning(own.body()), "{}", saved.text);
            }
        }
        saved
    }

    fn lines(saved: &Saved) -> Vec<&str> {
        saved.text.lines().skip(1).collect()
    }

    #[test]
    fn a_meaning_that_lost_its_name_gets_another() {
        let saved = saved(ReadOptions::default(), &["a = p", "b = a succ pred", "a = q", "succ = b"]);
        assert_eq!(
            lines(&saved),
            ["succ' = λn f x. f (n f x)", "a' = p", "b = a' succ' pred", "a = q", "succ = b"]
        );
    }

    #[test]
    fn every_dialect_and_option_reads_back() {
        use Dialect::*;
        use Numerals::{Builtin, Church, Scott};
        let mutual =
            "even n = if n == 0 then True else odd (n - 1); odd n = if n == 0 then False else even (n - 1)";
        saved(ReadOptions::default(), &[mutual, "test = even", "even = odd", "it' = λtest. test'"]);
        saved(options(Standard, Builtin, true), &["f = λxy. x"]);
        saved(options(Compact, Church, true), &["f = λxy. yx 2 'a'", "c3 = 3"]);
        saved(options(Auto, Scott, true), &["two = 2", "2 = two two"]);
        saved(options(Auto, Church, false), &["a = K 2", "S = a"]);
        saved(options(Auto, Church, false), &["a = 2"]);
        saved(
            options(Sexpr, Builtin, true),
            &["(define (is-zero? n) (= n 0)) (define (True x) (is-zero? x))"],
        );
        saved(options(Ait, Builtin, true), &[r"2 = \f\x f (f x)", r"if = let go = \1 go 1 in go 2"]);
    }

    #[test]
    fn a_word_that_is_needed_in_two_meanings_is_renamed_with_a_note() {
        let saved = saved(ReadOptions::default(), &["a = [True, 1]", "True = K", "1 = I", "b = True 1"]);
        assert_eq!(lines(&saved), ["a = [True, 1]", "True' = K", "n1 = I", "b = True' n1"]);
        assert_eq!(saved.notes.len(), 2);
    }
}
