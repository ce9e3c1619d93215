//! The relations among the paths of some arrows.
//!
//! Paths are taken by length, and one is standard if it is independent of the earlier ones. Every
//! other product s a of a standard path and an arrow gives a relation. With I the ideal of all
//! relations and m that of the arrows, these are a basis of I/Im, so the minimal relations are a
//! basis of what is left modulo mI.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::multiplication::{Arrow, Boson, BosonAlgebra};
use crate::algebra::{Combination, Echelon, Independent, Monomial, Number, Path};
use crate::brane::Pair;
use crate::deformation::error::Result;

struct StandardPath {
    sector: Pair,
    arrows: Vec<usize>,
    value: Boson,
    /// The indices of the standard path and the arrow whose product it is. An identity has none.
    factors: Option<(usize, usize)>,
}

/// The standard paths, which are a basis of the algebra.
pub struct PathBasis<'a> {
    algebra: &'a BosonAlgebra<'a>,
    arrows: &'a [Arrow],
    paths: Vec<StandardPath>,
    span: Independent<usize>,
    /// Each product of a standard path and an arrow that is not standard, as a combination of
    /// standard paths. The key has the indices of the path and the arrow.
    border: IndexMap<(usize, usize), Combination<usize>>,
}

impl<'a> PathBasis<'a> {
    pub fn new(algebra: &'a BosonAlgebra<'a>, arrows: &'a [Arrow]) -> Result<Self> {
        let mut basis = PathBasis {
            algebra,
            arrows,
            paths: Vec::new(),
            span: Independent::new(),
            border: IndexMap::new(),
        };
        for (node, identity) in algebra
            .identities
            .iter()
            .enumerate()
            .filter(|(_, identity)| !identity.is_zero())
        {
            basis.add(StandardPath {
                sector: (node, node),
                arrows: Vec::new(),
                value: identity.clone(),
                factors: None,
            })?;
        }
        let mut next = 0;
        while next < basis.paths.len() {
            for (index, arrow) in arrows.iter().enumerate() {
                let (path, sector) = (
                    &basis.paths[next],
                    algebra.system.strings[arrow.string].sector,
                );
                if path.sector.1 != sector.0 {
                    continue;
                }
                let value = algebra.product(&path.value, &arrow.value)?;
                match basis.in_paths(&value)? {
                    Some(combination) => drop(basis.border.insert((next, index), combination)),
                    None => basis.add(StandardPath {
                        sector: (path.sector.0, sector.1),
                        arrows: [&path.arrows[..], &[index]].concat(),
                        value,
                        factors: Some((next, index)),
                    })?,
                }
            }
            next += 1;
        }
        Ok(basis)
    }

    fn add(&mut self, path: StandardPath) -> Result<()> {
        self.span.add(&path.value, self.algebra.control)?;
        self.paths.push(path);
        Ok(())
    }

    /// A boson as a combination of the standard paths so far, or `None` if they do not span it.
    fn in_paths(&self, value: &Boson) -> Result<Option<Combination<usize>>> {
        Ok(self.span.coordinates(value, self.algebra.control)?)
    }

    /// The span of each arrow times each relation, which is mI modulo Im. Its coordinates are the
    /// indices of `border`. No relation may have a term without an arrow.
    fn multiples_of_relations(&self) -> Result<Echelon<usize>> {
        let mut span = Echelon::new();
        for arrow in self.arrows {
            let multiple = |path: &StandardPath| {
                Ok(self
                    .in_paths(&self.algebra.product(&arrow.value, &path.value)?)?
                    .unwrap_or_default())
            };
            let multiples = self
                .paths
                .iter()
                .map(multiple)
                .collect::<Result<Vec<_>>>()?;
            for (&factors, combination) in &self.border {
                let others = combination
                    .iter()
                    .filter_map(|(path, value)| Some((self.paths[*path].factors?, -value)));
                // Each term of the relation is a standard path times a last arrow. We multiply that
                // path by `arrow` and write the result in standard paths. Modulo Im, only those
                // count that the last arrow takes into the border.
                let mut image = Vec::new();
                for ((path, last), factor) in others.chain([(factors, Number::ONE)]) {
                    for (longer, value) in multiples[path].iter() {
                        image.extend(
                            self.border
                                .get_index_of(&(*longer, last))
                                .map(|index| (index, value * &factor)),
                        );
                    }
                }
                span.insert(image.into(), self.algebra.control)?;
            }
        }
        Ok(span)
    }

    /// The reduced Groebner basis. With `minimal`, only those of its elements that are needed.
    pub fn relations(&self, minimal: bool) -> Result<Vec<Combination<Path>>> {
        let mut implied = if minimal {
            self.multiples_of_relations()?
        } else {
            Echelon::new()
        };
        let standard: FxHashSet<&[usize]> =
            self.paths.iter().map(|path| &path.arrows[..]).collect();
        let word = |arrows: &[usize]| {
            let letter =
                |&arrow: &usize| self.algebra.system.strings[self.arrows[arrow].string].variable;
            Path {
                arrows: arrows.iter().map(letter).collect(),
                central: Monomial::one(),
            }
        };
        let (one, mut relations) = (self.algebra.system.model().ground_field().one(), Vec::new());
        for (index, (&(path, last), combination)) in self.border.iter().enumerate() {
            let leading = [&self.paths[path].arrows[..], &[last]].concat();
            // If the path without its first arrow is not standard, a shorter relation reduces it.
            if !standard.contains(&leading[1..]) {
                continue;
            }
            let relation = Combination::term(index, one.clone());
            let is_needed = implied.insert(relation, self.algebra.control)?.is_some();
            if is_needed {
                let others = combination.map_keys(|&path| word(&self.paths[path].arrows));
                relations.push(&Combination::term(word(&leading), one.clone()) - &others);
            }
        }
        Ok(relations)
    }
}
