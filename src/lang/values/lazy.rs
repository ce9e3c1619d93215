//! Lists whose length is known before their elements are computed.
//!
//! The interpreter evaluates each expression with a `Demand`, and forces the value that far. The
//! usual demand is `Everything`, so code that asks for no less never meets a lazy list.

use std::sync::{Arc, OnceLock};

use super::value::{List, Value};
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

type Computation = dyn Fn(&Sectors, &Control) -> Result<Value> + Send + Sync;

/// A list that holds no lists, and whose elements are computed when they are first needed.
pub struct LazyList {
    pub length: usize,
    /// Values that together hold the same variables and constants as the elements. `Contents`
    /// reads these in place of the elements.
    pub ingredients: Vec<Value>,
    /// The call that made the list. An error or a stop in the computation points there.
    origin: Span,
    compute: Box<Computation>,
    /// All copies of the value share this. Like the other caches it gains only a finished result,
    /// so a failed input need not undo it.
    computed: OnceLock<Value>,
}

impl LazyList {
    /// `compute` must give a list of this length, and the same one whenever it is called.
    pub fn new(
        length: usize,
        ingredients: Vec<Value>,
        origin: &Span,
        compute: impl Fn(&Sectors, &Control) -> Result<Value> + Send + Sync + 'static,
    ) -> LazyList {
        LazyList {
            length,
            ingredients,
            origin: origin.clone(),
            compute: Box::new(compute),
            computed: OnceLock::new(),
        }
    }

    fn elements(&self, sectors: &Sectors, control: &Control) -> Result<Value> {
        if let Some(list) = self.computed.get() {
            return Ok(list.clone());
        }
        let list = caught(|| (self.compute)(sectors, control)).at(&self.origin)?;
        Ok(self.computed.get_or_init(|| list).clone())
    }
}

impl Value {
    /// Whether the value is a lazy list, or a list that holds one at any depth.
    pub fn has_lazy_part(&self) -> bool {
        match self {
            Value::Lazy(..) => true,
            Value::List(list) => list.has_lazy_part,
            _ => false,
        }
    }

    /// Computes the lazy lists in the value, as far as the demand goes.
    pub fn forced(self, demand: Demand, sectors: &Sectors, control: &Control) -> Result<Value> {
        match (self, demand) {
            (Value::Lazy(list, mark), Demand::Elements | Demand::Everything) => {
                Ok(list.elements(sectors, control)?.with_mark(mark))
            }
            (Value::List(list), Demand::Everything) if list.has_lazy_part => {
                let list = Arc::unwrap_or_clone(list);
                let items = list
                    .items
                    .into_iter()
                    .map(|item| item.forced(demand, sectors, control))
                    .collect::<Result<_>>()?;
                Ok(Value::List(Arc::new(List {
                    items,
                    has_lazy_part: false,
                    ..list
                })))
            }
            (value, _) => Ok(value),
        }
    }
}
