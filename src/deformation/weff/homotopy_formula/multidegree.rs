//! Matrices that are split by what the formula counts: the level, the homotopies that are used, the
//! powers of the y_i, and the excess of F over H^2.

use std::collections::BTreeMap;

use crate::algebra::{Packing, Word};
use crate::deformation::error::Result;
use crate::deformation::massey::layer::Layer;
use crate::deformation::massey::multiplication::Factors;
use crate::deformation::weff::series::level::Level;
use crate::deformation::weff::series::subset::Subset;
use crate::model::Poles;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Multidegree {
    pub level: Level,
    /// The h_i that stand as factors of their own.
    pub homotopies: Subset,
    /// The exponents of the y_i.
    pub poles: Poles,
    /// The number of factors F minus that of factors H^2.
    pub excess: i64,
}

impl Multidegree {
    pub fn zero(packing: &Packing) -> Multidegree {
        Multidegree {
            level: Level::default(),
            homotopies: Subset::default(),
            poles: packing.one(),
            excess: 0,
        }
    }
}

/// A matrix as the sum of its nonzero parts.
pub type Multigraded<W> = BTreeMap<Multidegree, Layer<W>>;

/// A measure of the size of a matrix.
pub fn pieces<W: Word>(matrix: &Multigraded<W>) -> u64 {
    let layers = matrix.values();
    layers.map(|layer| layer.pieces().len() as u64).sum()
}

pub fn sum<W: Word>(parts: impl IntoIterator<Item = (Multidegree, Layer<W>)>) -> Multigraded<W> {
    let mut by_degree: BTreeMap<Multidegree, Vec<Layer<W>>> = BTreeMap::new();
    for (degree, layer) in parts {
        by_degree.entry(degree).or_default().push(layer);
    }
    let mut total: Multigraded<W> = by_degree
        .into_iter()
        .map(|(degree, layers)| (degree, Layer::sum(layers)))
        .collect();
    total.retain(|_, layer| !layer.is_zero());
    total
}

/// The products of parts that make up the product of two matrices, for each multidegree that is
/// `wanted`. Each lone h_i comes with dy_i. These anticommute, which gives the sign, and lets none occur
/// twice.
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
                level: a.level + b.level,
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
