//! Lists whose length is known before their elements are computed.
//!
//! The interpreter evaluates each expression with a `Demand`, and forces the value that far. The
//! usual demand is `Everything`, so code that asks for no less never meets a lazy list.

use std::sync::OnceLock;

use crate::brane::Sectors;
use crate::control::{Control, caught};
use crate::lang::diagnostics::diagnostic::{Located, Result};
use crate::lang::source::Span;

/// How much of a list must be computed. A value that is no list is always computed in full.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// The list may be lazy. This suffices to count it, to name it and to pass it on.
    Length,
    /// The list has its elements, but those may be lazy lists. This suffices to loop or to index.
    Elements,
    /// No lazy list is left at any depth.
    Everything,
}

impl Demand {
    /// The demand on each element of a list that is under this demand.
    pub fn on_elements(self) -> Demand {
        match self {
            Demand::Length | Demand::Elements => Demand::Length,
            Demand::Everything => Demand::Everything,
        }
    }
}

type Computation<V> = dyn Fn(&Sectors, &Control) -> Result<V> + Send + Sync;

/// A list that holds no lists, and whose elements are computed when they are first needed. `V` is
/// `Value`, which has such a list as one of its cases.
pub struct LazyList<V> {
    pub length: usize,
    /// Values that together hold the same variables and constants as the elements. `Contents`
    /// reads these in place of the elements.
    pub ingredients: Vec<V>,
    /// The call that made the list. An error or a stop in the computation points there.
    origin: Span,
    compute: Box<Computation<V>>,
    /// All copies of the value share this. Like the other caches it gains only a finished result,
    /// so a failed input need not undo it.
    computed: OnceLock<V>,
}

impl<V: Clone> LazyList<V> {
    /// `compute` must give a list of this length, and the same one whenever it is called.
    pub fn new(
        length: usize,
        ingredients: Vec<V>,
        origin: &Span,
        compute: impl Fn(&Sectors, &Control) -> Result<V> + Send + Sync + 'static,
    ) -> Self {
        LazyList {
            length,
            ingredients,
            origin: origin.clone(),
            compute: Box::new(compute),
            computed: OnceLock::new(),
        }
    }

    pub fn elements(&self, sectors: &Sectors, control: &Control) -> Result<V> {
        if let Some(list) = self.computed.get() {
            return Ok(list.clone());
        }
        let list = caught(|| (self.compute)(sectors, control)).at(&self.origin)?;
        Ok(self.computed.get_or_init(|| list).clone())
    }
}
