//! The superpotentials that have been declared.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rpds::HashTrieMapSync;

use crate::algebra::Polynomial;
use crate::lang::source::Span;
use crate::model::Superpotential;

pub struct Model {
    pub superpotential: Arc<Superpotential>,
    pub name: String,
    pub span: Span,
    /// Whether the user has been told that its name means another one by now.
    pub has_warned: AtomicBool,
}

/// A copy shares everything, so it costs nothing.
#[derive(Clone, Default)]
pub struct Models {
    /// New branes belong to this one.
    current: Option<Arc<Model>>,
    /// Those that differ in their variables or weights alone, the latest last.
    by_polynomial: HashTrieMapSync<Polynomial, Vec<Arc<Model>>>,
    by_name: HashTrieMapSync<String, Arc<Superpotential>>,
}

impl Models {
    pub fn current(&self) -> Option<&Arc<Model>> {
        self.current.as_ref()
    }

    /// The same declaration again gives the same superpotential, so that branes of both can meet.
    pub fn declare(&mut self, superpotential: Superpotential, name: &str, span: &Span) {
        let mut alike = self
            .by_polynomial
            .get(&superpotential.polynomial)
            .cloned()
            .unwrap_or_default();
        let superpotential = match alike
            .iter()
            .position(|model| *model.superpotential == superpotential)
        {
            Some(index) => alike.remove(index).superpotential.clone(),
            None => Arc::new(superpotential),
        };
        self.by_name
            .insert_mut(name.to_owned(), superpotential.clone());
        let model = Arc::new(Model {
            superpotential,
            name: name.to_owned(),
            span: span.clone(),
            has_warned: false.into(),
        });
        alike.push(model.clone());
        self.by_polynomial
            .insert_mut(model.superpotential.polynomial.clone(), alike);
        self.current = Some(model);
    }

    pub fn latest_with(&self, polynomial: &Polynomial) -> Option<&Arc<Superpotential>> {
        Some(&self.by_polynomial.get(polynomial)?.last()?.superpotential)
    }

    pub fn declaration_of(&self, superpotential: &Arc<Superpotential>) -> Option<&Model> {
        let mut alike = self.by_polynomial.get(&superpotential.polynomial)?.iter();
        alike
            .find(|model| Arc::ptr_eq(&model.superpotential, superpotential))
            .map(|model| &**model)
    }

    /// The user's own declaration of a superpotential, if its name means another one by now.
    pub fn replaced(&self, superpotential: &Arc<Superpotential>) -> Option<&Model> {
        let declaration = self
            .declaration_of(superpotential)
            .filter(|declaration| !declaration.span.source.is_built_in())?;
        (!Arc::ptr_eq(self.by_name.get(&declaration.name)?, superpotential)).then_some(declaration)
    }
}
