//! Everything that statements change, so that a failed input can be rolled back by keeping a copy.

use std::sync::Arc;

use indexmap::IndexMap;
use rpds::{HashTrieMapSync, VectorSync};
use rustc_hash::FxHashSet;

use super::models::{Model, Models};
use crate::algebra::{Kind, Names, Number, Polynomial, Tower, Variable};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::source::Span;
use crate::lang::syntax::tree::Name;
use crate::lang::values::value::Value;
use crate::render::Mark;
use crate::sorting::Sorting;

/// What a name of the session means.
#[derive(Clone)]
pub struct Binding {
    pub value: Value,
    /// Where the user declared it; `None` for an automatic name.
    pub span: Option<Span>,
    /// Whether it was declared with `constant`. Equations are solved over the field of such values.
    is_constant: bool,
    /// Sorts the names in the order of their first declaration.
    rank: usize,
}

/// The names, the superpotentials and the field of a session. The large collections are persistent,
/// so a copy stays cheap as the session grows.
#[derive(Clone, Default)]
pub struct Scope {
    bindings: HashTrieMapSync<String, Binding>,
    next_rank: usize,
    pub names: Names,
    pub models: Models,
    pub tower: Tower,
    /// The generators of the field that no statement declared. `roots.rs` removes them when they
    /// are unused.
    pub automatic_roots: Vec<Variable>,
    /// The minimal polynomials of the solutions that were read as numbers, each with its root.
    pub solved_roots: Vec<(Vec<Number>, Number)>,
    /// Whether some name was declared in another spelling than its normal form.
    pub has_unusual_spelling: bool,
    /// The value that the latest command or bare formula showed. The name `last` means it, unless
    /// the user has defined that name.
    pub last: Option<Value>,
    /// The statements that led here, as a script.
    pub transcript: VectorSync<String>,
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.bindings.get(name).map(|binding| &binding.value)
    }

    pub fn binding(&self, name: &str) -> Option<&Binding> {
        self.bindings.get(name)
    }

    /// All names with their bindings, in the order of their first declaration.
    pub fn bindings(&self) -> Vec<(&str, &Binding)> {
        let mut all: Vec<_> = self
            .bindings
            .iter()
            .map(|(name, binding)| (name.as_str(), binding))
            .collect();
        all.order_by_key(|(_, binding)| binding.rank);
        all
    }

    /// Binds a name without any check. A known name keeps its place in `bindings()`. Without a
    /// `span`, the name is automatic.
    pub fn set(&mut self, name: &str, value: Value, span: Option<Span>) {
        let rank = self
            .bindings
            .get(name)
            .map_or(self.next_rank, |old| old.rank);
        self.next_rank += 1;
        self.bindings.insert_mut(
            name.to_owned(),
            Binding {
                value,
                span,
                is_constant: false,
                rank,
            },
        );
    }

    /// Marks the value of a name, as far as its type can carry the mark.
    pub fn add_mark(&mut self, name: &str, mark: Mark) {
        if let Some(binding) = self.bindings.get_mut(name) {
            let (marked, _) = binding.value.clone().marked(mark);
            binding.value = marked;
        }
    }

    /// Turns a declared constant into an automatic root, which may leave the field when it is
    /// unused.
    pub fn make_automatic(&mut self, name: &str) {
        let Some(binding) = self.bindings.get_mut(name) else {
            return;
        };
        binding.span = None;
        let mut generators = self.tower.levels().iter().map(|field| field.generator);
        let generator = generators.find(|generator| self.names.of(generator) == name);
        let new = generator.filter(|generator| !self.automatic_roots.contains(generator));
        self.automatic_roots.extend(new);
    }

    pub fn mark_as_constant(&mut self, name: &str) {
        if let Some(binding) = self.bindings.get_mut(name) {
            binding.is_constant = true;
        }
    }

    /// The bindings that were declared with `constant`, with their numbers, in no fixed order.
    pub fn constants(&self) -> impl Iterator<Item = (&Binding, Number)> {
        let constants = self.bindings.values().filter(|binding| binding.is_constant);
        constants.filter_map(|binding| Some((binding, binding.value.as_number()?)))
    }

    /// Drops the levels of the tower whose generators are not in `held`. With a generator, `held`
    /// must contain all generators in its minimal polynomial.
    pub fn shrink_field(&mut self, held: &FxHashSet<Variable>) {
        let is_held = |generator| held.contains(&generator);
        self.tower.retain(is_held);
        self.automatic_roots.retain(|&generator| is_held(generator));
        self.solved_roots.retain(|(minimal, root)| {
            minimal
                .iter()
                .chain([root])
                .all(|number| number.is_written_in(is_held))
        });
    }

    pub fn remove(&mut self, name: &str) {
        self.bindings.remove_mut(name);
    }

    /// Where the user declared a name. An automatic name has no such place.
    pub fn declaration(&self, name: &str) -> Option<&Span> {
        self.bindings.get(name)?.span.as_ref()
    }

    /// The current superpotential, or the error that none is declared.
    pub fn model(&self) -> Result<&Arc<Model>> {
        self.models.current().ok_or_else(|| {
            Diagnostic::new(
                Code::NoSuperpotential,
                "no superpotential has been declared",
            )
            .help("start with a line such as: superpotential W(x) = x^5")
        })
    }

    /// Refuses the name of a variable of the current superpotential, which must keep its meaning.
    pub fn expect_free(&self, name: &Name) -> Result<()> {
        match self.models.current().filter(|model| {
            model
                .superpotential
                .variables()
                .iter()
                .any(|variable| self.names.of(variable) == name.text)
        }) {
            Some(model) => Err(Diagnostic::new(
                Code::DuplicateName,
                format!("`{}` is a variable of the superpotential", name.text),
            )
            .label(&name.span, "choose another name")
            .label(
                self.declaration(&name.text).unwrap_or(&model.span),
                "declared here",
            )),
            None => Ok(()),
        }
    }

    /// Binds a name that the user wrote, unless it is a variable of the current superpotential.
    pub fn bind(&mut self, name: &Name, value: Value) -> Result<()> {
        self.expect_free(name)?;
        self.rebind(name, value);
        Ok(())
    }

    /// Binds a name that the user wrote, without the check of `expect_free`.
    pub fn rebind(&mut self, name: &Name, value: Value) {
        self.has_unusual_spelling |= name.text != name.span.text();
        self.set(&name.text, value, Some(name.span.clone()));
    }

    /// Binds a name to the variable of that name and kind. A coordinate may repeat one of the
    /// current superpotential, so that the next one can have the same variables.
    pub fn bind_variable(&mut self, name: &Name, kind: Kind) -> Result<Variable> {
        if kind != Kind::Coordinate {
            self.expect_free(name)?;
        }
        let variable = self
            .names
            .variable(&name.text, kind)
            .map_err(|limit| Diagnostic::from(limit).at(&name.span))?;
        self.rebind(name, Polynomial::from(variable).into());
        Ok(variable)
    }

    /// Binds a name that massey chose, unless the user has declared it. The one exception is the
    /// name of a declared boson, which follows the F-term of the latest system that has it.
    pub fn bind_automatic(&mut self, name: &str, value: Value) {
        let span = self.declaration(name).cloned();
        let are_both_fterms =
            |old: &Value| matches!((old, &value), (Value::FTerm(..), Value::FTerm(..)));
        if span.is_none() || self.get(name).is_some_and(are_both_fterms) {
            self.set(name, value, span);
        }
    }
}

/// Refuses a list in which a name occurs twice.
pub fn expect_distinct<'a>(names: impl IntoIterator<Item = &'a Name>) -> Result<()> {
    let mut seen: IndexMap<&str, &Span> = IndexMap::new();
    for name in names {
        if let Some(first) = seen.insert(&name.text, &name.span) {
            return Err(Diagnostic::new(
                Code::DuplicateName,
                format!("`{}` is declared twice", name.text),
            )
            .label(&name.span, "choose another name")
            .label(first, "first here"));
        }
    }
    Ok(())
}
