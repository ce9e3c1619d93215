//! The superpotentials that have been declared.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rpds::HashTrieMapSync;

use crate::algebra::Polynomial;
use crate::lang::source::Span;
use crate::model::Superpotential;

/// One declaration of a superpotential.
pub struct Model {
    pub superpotential: Arc<Superpotential>,
    pub name: String,
    pub span: Span,
    /// Whether the user has been told that this name has since been given to another
    /// superpotential.
    pub has_warned: AtomicBool,
}

/// All declarations so far. The maps are persistent, so a copy takes constant time.
#[derive(Clone, Default)]
pub struct Models {
    /// The latest declaration, to which new branes belong.
    current: Option<Arc<Model>>,
    /// For each W, its declarations with different variables or weights, the latest last.
    by_polynomial: HashTrieMapSync<Polynomial, Vec<Arc<Model>>>,
    /// The latest superpotential of each name.
    by_name: HashTrieMapSync<String, Arc<Superpotential>>,
}

impl Models {
    pub fn current(&self) -> Option<&Arc<Model>> {
        self.current.as_ref()
    }

    /// Makes a superpotential the current one. Repeating a declaration gives the same `Arc` again,
    /// so that branes from before and after it can be in one system.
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

    /// The latest declared superpotential with this polynomial.
    pub fn latest_with(&self, polynomial: &Polynomial) -> Option<&Arc<Superpotential>> {
        Some(&self.by_polynomial.get(polynomial)?.last()?.superpotential)
    }

    /// The declaration that made this very `Arc`. A superpotential that was only computed has none.
    pub fn declaration_of(&self, superpotential: &Arc<Superpotential>) -> Option<&Model> {
        let mut alike = self.by_polynomial.get(&superpotential.polynomial)?.iter();
        alike
            .find(|model| Arc::ptr_eq(&model.superpotential, superpotential))
            .map(|model| &**model)
    }

    /// The declaration of a superpotential, if the user wrote it and has since given its name to
    /// another superpotential.
    pub fn replaced(&self, superpotential: &Arc<Superpotential>) -> Option<&Model> {
        let declaration = self
            .declaration_of(superpotential)
            .filter(|declaration| !declaration.span.source.is_built_in())?;
        (!Arc::ptr_eq(self.by_name.get(&declaration.name)?, superpotential)).then_some(declaration)
    }
}
