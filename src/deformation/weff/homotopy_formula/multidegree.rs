//! Matrices that are split by what the formula counts: the bidegree, the homotopies that are used,
//! the powers of the y_i, and the excess of F over H^2.

use std::collections::BTreeMap;

use crate::algebra::{Packing, Word};
use crate::deformation::error::Result;
use crate::deformation::massey::multiplication::Factors;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::subset::Subset;
use crate::model::Poles;

/// The degrees of a product, which all add when products are multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Multidegree {
    pub bidegree: Bidegree,
    /// The i for which dy_i h_i is a factor. An h_i inside of H does not count.
    pub homotopies: Subset,
    /// The exponents of the y_i.
    pub poles: Poles,
    /// The number of factors F minus that of factors H^2.
    pub excess: i64,
}

impl Multidegree {
    pub fn zero(packing: &Packing) -> Multidegree {
        Multidegree {
            bidegree: Bidegree::default(),
            homotopies: Subset::default(),
            poles: packing.one(),
            excess: 0,
        }
    }
}

/// A matrix as the sum of its nonzero parts.
pub type Multigraded<W> = BTreeMap<Multidegree, SparseMatrix<W>>;

/// The number of terms in all components, as a measure of the work that a matrix causes.
pub fn term_count<W: Word>(matrix: &Multigraded<W>) -> u64 {
    let components = matrix.values();
    components
        .map(|component| component.terms().len() as u64)
        .sum()
}

/// Adds up the components of equal multidegree.
pub fn sum<W: Word>(
    parts: impl IntoIterator<Item = (Multidegree, SparseMatrix<W>)>,
) -> Multigraded<W> {
    let mut by_degree: BTreeMap<Multidegree, Vec<SparseMatrix<W>>> = BTreeMap::new();
    for (degree, component) in parts {
        by_degree.entry(degree).or_default().push(component);
    }
    let mut total: Multigraded<W> = by_degree
        .into_iter()
        .map(|(degree, components)| (degree, SparseMatrix::sum(components)))
        .collect();
    total.retain(|_, component| !component.is_zero());
    total
}

/// The products of components that make up the product of two matrices, for each multidegree that
/// is `wanted`. Each h_i outside of H comes with dy_i. These anticommute, which gives the sign, and
/// lets none occur twice.
pub fn products_by_degree<'a, W>(
    first: &'a Multigraded<W>,
    second: &'a Multigraded<W>,
    packing: &Packing,
    wanted: impl Fn(&Multidegree) -> bool,
) -> Result<Vec<(Multidegree, Vec<Factors<'a, W>>)>> {
    let mut products: BTreeMap<Multidegree, Vec<Factors<'a, W>>> = BTreeMap::new();
    for (a, left) in first {
        for (b, right) in second {
            if a.homotopies.0 & b.homotopies.0 != 0 {
                continue;
            }
            let degree = Multidegree {
                bidegree: a.bidegree + b.bidegree,
                homotopies: Subset(a.homotopies.0 | b.homotopies.0),
                poles: packing.times(a.poles, b.poles)?,
                excess: a.excess + b.excess,
            };
            if wanted(&degree) {
                products.entry(degree).or_default().push(Factors {
                    left,
                    right,
                    negative: a.homotopies.is_odd_in_front_of(b.homotopies),
                });
            }
        }
    }
    Ok(products.into_iter().collect())
}
