//! The names of the variables of one session.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::sync::Arc;

use rpds::{HashTrieMapSync, VectorSync};
use rustc_hash::FxHashSet;

use super::variable::{KINDS, Kind, Variable};
use crate::limits::Limit;
use crate::sorting::Sorting;

/// The name of each variable, and the variable of each name and kind.
///
/// A copy shares everything and costs nothing. So a result keeps the names that it was made with,
/// and a failed input is undone by going back to a copy.
#[derive(Clone, Default)]
pub struct Names {
    /// For each kind, the names by the indices of their variables.
    lists: Arc<[VectorSync<Arc<str>>; KINDS.len()]>,
    variables: HashTrieMapSync<(Arc<str>, Kind), Variable>,
}

impl Names {
    /// The one variable with this name and kind, which is created if it is new.
    pub fn variable(&mut self, name: &str, kind: Kind) -> Result<Variable, Limit> {
        let key = (Arc::from(name), kind);
        if let Some(&variable) = self.variables.get(&key) {
            return Ok(variable);
        }
        let list = &mut Arc::make_mut(&mut self.lists)[kind as usize];
        let variable = Variable::numbered(kind, list.len())?;
        list.push_back_mut(key.0.clone());
        self.variables.insert_mut(key, variable);
        Ok(variable)
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Two variables of one kind trade their names.
    pub fn exchange(&mut self, first: Variable, second: Variable) {
        let traded = [(first, second), (second, first)]
            .map(|(variable, other)| (variable, Arc::<str>::from(self.of(other))));
        for (variable, name) in traded {
            let list = &mut Arc::make_mut(&mut self.lists)[variable.kind() as usize];
            list.set_mut(variable.index(), name.clone());
            self.variables.insert_mut((name, variable.kind()), variable);
        }
    }

    /// Shows a variable under the name of another. A look-up by name gives what it gave before.
    pub fn rename(&mut self, variable: Variable, like: Variable) {
        let name = self.of(like).into();
        Arc::make_mut(&mut self.lists)[variable.kind() as usize].set_mut(variable.index(), name);
    }

    pub fn get(&self, variable: Variable) -> Option<&str> {
        self.lists[variable.kind() as usize]
            .get(variable.index())
            .map(|name| &**name)
    }

    /// The name of a variable that was made by these names, or by an earlier copy of them.
    pub fn of(&self, variable: impl Borrow<Variable>) -> &str {
        let variable = *variable.borrow();
        match variable.kind() {
            Kind::Auxiliary => "_",
            _ => self
                .get(variable)
                .expect("a variable is shown with names that know it"),
        }
    }

    /// A symbol for a report. Its name is lengthened until it differs from all moduli and constants.
    pub fn letter(&mut self, stem: &str) -> Result<Variable, Limit> {
        let mut name = stem.to_owned();
        while self
            .of_kind(Kind::Constant)
            .any(|known| self.of(known) == name)
        {
            name.push('a');
        }
        self.variable(&name, Kind::Symbol)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = Variable> + use<> {
        (0..self.lists[kind as usize].len())
            .filter_map(move |index| Variable::numbered(kind, index).ok())
    }

    /// Sorts by kind and then by name, and removes repeats.
    pub fn sorted(&self, variables: impl IntoIterator<Item = Variable>) -> Vec<Variable> {
        let distinct: FxHashSet<Variable> = variables.into_iter().collect();
        let mut named: Vec<_> = distinct
            .into_iter()
            .map(|variable| (variable, self.of(variable)))
            .collect();
        named.order_by(|(left, left_name), (right, right_name)| {
            left.kind()
                .cmp(&right.kind())
                .then_with(|| natural_order(left_name, right_name))
                .then(left.cmp(right))
        });
        named.into_iter().map(|(variable, _)| variable).collect()
    }
}

/// Alphabetical order in which runs of digits count as numbers: u2 comes before u10.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    let (mut a, mut b) = (left.as_bytes(), right.as_bytes());
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        let (m, n) = (digits(a), digits(b));
        let (ordering, step) = if m > 0 && n > 0 {
            // The longer run is the larger number, and runs of one length compare as text.
            (m.cmp(&n).then(a[..m].cmp(&b[..n])), m)
        } else {
            (x.cmp(y), 1)
        };
        if ordering.is_ne() {
            return ordering;
        }
        (a, b) = (&a[step..], &b[step..]);
    }
    a.len().cmp(&b.len())
}
