//! Finds linear dependences, by elimination on vectors that are augmented with their indices.

use super::combination::Combination;
use super::echelon::Echelon;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::control::Control;

/// A column of the augmented matrix. The components sort first, so the pivots are among them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key<K> {
    Component(K),
    /// The column that tracks the independent vector with this index.
    Label(usize),
}

/// Independent vectors v_0, v_1, ..., stored as an echelon form of the rows v_i - Label(i).
/// Reducing the sum of c_i v_i by those leaves the sum of c_i Label(i).
pub struct Independent<K>(Echelon<Key<K>>);

impl<K: Ord + Clone + Send> Independent<K> {
    pub fn new() -> Self {
        Independent(Echelon::new())
    }

    /// The coordinates of a vector in the span. For any other vector, the inner error is its
    /// remainder.
    fn reduced(
        &self,
        vector: &Combination<K>,
        control: &Control,
    ) -> Result<Result<Combination<usize>, Combination<Key<K>>>> {
        let reduced = self
            .0
            .reduce(vector.map_keys(|key| Key::Component(key.clone())), control)?;
        let label = |(key, value): &(Key<K>, Number)| match key {
            Key::Label(index) => Some((*index, value.clone())),
            Key::Component(_) => None,
        };
        Ok(reduced
            .iter()
            .map(label)
            .collect::<Option<_>>()
            .ok_or(reduced))
    }

    /// The coefficients of a vector in terms of the v_i, or `None` if it is not in their span.
    pub fn coordinates(
        &self,
        vector: &Combination<K>,
        control: &Control,
    ) -> Result<Option<Combination<usize>>> {
        Ok(self.reduced(vector, control)?.ok())
    }

    /// Gives the coordinates of a vector that is in the span. Any other vector becomes the next
    /// v_i, and gives `None`.
    pub fn add(
        &mut self,
        vector: &Combination<K>,
        control: &Control,
    ) -> Result<Option<Combination<usize>>> {
        let reduced = match self.reduced(vector, control)? {
            Ok(coordinates) => return Ok(Some(coordinates)),
            Err(reduced) => reduced,
        };
        let label = Combination::term(
            Key::Label(self.0.rank()),
            GroundField::of(&reduced[0].1).one(),
        );
        self.0.insert(&reduced - &label, control)?;
        Ok(None)
    }
}

/// A basis of the linear relations among some vectors. Each has the coefficient 1 at its last
/// vector.
pub fn relations<K: Ord + Clone + Send>(
    vectors: &[Combination<K>],
    control: &Control,
) -> Result<Vec<Combination<usize>>> {
    let (mut span, mut independent_places, mut found) =
        (Independent::new(), Vec::new(), Vec::new());
    for (place, vector) in vectors.iter().enumerate() {
        match span.add(vector, control)? {
            Some(earlier) => found.push(
                &Combination::term(place, Number::ONE)
                    - &earlier.map_keys(|&index| independent_places[index]),
            ),
            None => independent_places.push(place),
        }
    }
    Ok(found)
}
