//! Computes the lazy lists in a value, as far as a `Demand` asks.

use std::sync::Arc;

use super::lazy::Demand;
use super::value::{List, Value};
use crate::brane::Sectors;
use crate::control::Control;
use crate::lang::diagnostics::diagnostic::Result;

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
