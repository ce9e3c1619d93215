//! Ideals of polynomial rings, exact or known through an order, and their geometry.

use std::cmp::Reverse;

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::f4::leading_ideal;
use super::hilbert;
use super::monomial_table::WeightOrder;
use super::standard_basis::{Leading, StandardBasis, Window};
use super::triangular::triangular_powers;
use crate::algebra::error::Result;
use crate::algebra::names::Names;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::{Monomial, Word};
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::weights;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

/// An ideal of a polynomial ring. With `through`, it is an ideal of power series in the parameters,
/// of which only the low orders are known.
#[derive(Clone, Debug)]
pub struct Ideal {
    pub generators: Vec<Polynomial>,
    /// The variables of the ring. They include those of the generators.
    pub variables: Vec<Variable>,
    /// The generators are known through this order only, and the ideal is one of power series.
    pub through: Option<u32>,
    /// How many generators the ideal has at most, counting those that a truncation hides.
    pub most_generators: usize,
    /// False if a truncation may hide some of the variables.
    pub has_all_variables: bool,
    /// False if the variables are merely those that occur.
    pub is_ring_named: bool,
}

/// A dimension, a length or a multiplicity, as far as the known terms of an ideal decide it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invariant {
    Value(BigInt),
    /// The quantity is undefined for an ideal of this dimension.
    PositiveDimension(usize),
    /// A truncation leaves only these bounds on the dimension.
    DimensionBetween(usize, usize),
}

/// The dimension and the degree of a set of zeros, or `None` if it is empty.
type DimensionAndDegree = Option<(usize, BigInt)>;

impl Ideal {
    /// The value of `most_generators` when nothing bounds it. No ring has this many variables.
    pub const ANY_NUMBER: usize = 1 << 30;

    pub fn new(
        mut generators: Vec<Polynomial>,
        variables: impl IntoIterator<Item = Variable>,
        through: Option<u32>,
    ) -> Ideal {
        let most_generators = generators.len();
        generators.retain(|generator| !generator.is_zero());
        let variables = Variable::distinct(
            generators
                .iter()
                .flat_map(Polynomial::variables)
                .chain(variables),
        );
        Ideal {
            generators,
            variables,
            through,
            most_generators,
            has_all_variables: true,
            is_ring_named: false,
        }
    }

    /// The same ideal with its variables sorted by name. Their order fixes the monomial order of
    /// its Groebner bases.
    pub fn ordered_by(&self, names: &Names) -> Ideal {
        Ideal {
            variables: names.sorted(self.variables.iter().copied()),
            ..self.clone()
        }
    }

    /// An ideal with other generators in this ring, from which the `replaced` variables are
    /// removed.
    pub fn with_generators(
        &self,
        generators: Vec<Polynomial>,
        replaced: &[Variable],
        through: Option<u32>,
    ) -> Ideal {
        let kept = self
            .variables
            .iter()
            .copied()
            .filter(|variable| !replaced.contains(variable));
        Ideal {
            most_generators: self.most_generators,
            has_all_variables: self.has_all_variables,
            is_ring_named: self.is_ring_named,
            ..Ideal::new(generators, kept, through)
        }
    }

    /// The product ideal. Equal products of generators are listed once.
    pub fn times(&self, other: &Ideal, control: &Control) -> Result<Ideal> {
        let size = |ideal: &Ideal| ideal.generators.iter().map(Polynomial::size).sum::<u64>();
        limits::EXPANSION.admit(size(self).saturating_mul(size(other)))?;
        let mut products = IndexSet::new();
        for left in &self.generators {
            for right in &other.generators {
                products.insert(left.times(right, control)?);
                limits::LIST_LENGTH.admit(products.len())?;
            }
        }
        let variables = self.variables.iter().chain(&other.variables).copied();
        let through = self.through.into_iter().chain(other.through).min();
        let product = Ideal::new(products.into_iter().collect(), variables, through);
        // Terms that a truncation hides can tell equal products apart.
        let most = self
            .most_generators
            .saturating_mul(other.most_generators)
            .min(Ideal::ANY_NUMBER);
        Ok(Ideal {
            most_generators: through.map_or(product.most_generators, |_| most),
            has_all_variables: self.has_all_variables && other.has_all_variables,
            is_ring_named: self.is_ring_named || other.is_ring_named,
            ..product
        })
    }

    pub fn power(&self, exponent: u64, control: &Control) -> Result<Ideal> {
        limits::DEGREE.admit(exponent)?;
        let one = self
            .generators
            .first()
            .map_or(Number::ONE, |first| first.ground_field().one());
        let unit = Ideal::new(vec![one.into()], self.variables.iter().copied(), None);
        (0..exponent).try_fold(unit, |power, _| power.times(self, control))
    }

    /// The variables with weights that make the generators homogeneous, if there are any.
    fn grading(
        &self,
        variables: &[Variable],
        control: &Control,
    ) -> Result<Option<Vec<(Variable, i64)>>> {
        let weights = weights::positive_weights(&self.generators, variables, control)?;
        Ok(weights.map(|weights| variables.iter().copied().zip(weights).collect()))
    }

    /// A standard basis that suffices to reduce `targets`, or any polynomial if none are given. For
    /// a homogeneous ideal it stops at the highest weight of a target. With `through`, it is a basis
    /// in the local order, modulo the higher orders.
    fn basis(
        &self,
        targets: Option<&[Polynomial]>,
        through: Option<u32>,
        control: &Control,
    ) -> Result<StandardBasis> {
        control.enter("Groebner basis", None);
        let extra = Variable::distinct(
            targets
                .into_iter()
                .flatten()
                .flat_map(Polynomial::variables),
        );
        let mut variables = self.variables.clone();
        variables.extend(
            extra
                .into_iter()
                .filter(|variable| !self.variables.contains(variable)),
        );
        if through.is_some() {
            let window = Window {
                order: through,
                weight: None,
            };
            return StandardBasis::new(
                &self.generators,
                &unweighted(&variables),
                Leading::LowestOrder,
                window,
                control,
            );
        }
        let grading = self.grading(&variables, control)?;
        let weight = grading.as_ref().zip(targets).map(|(grading, targets)| {
            let weights: FxHashMap<_, _> = grading.iter().copied().collect();
            let monomials = targets.iter().flat_map(|target| target.keys());
            monomials
                .map(|monomial| monomial.weight(|variable| weights[&variable]))
                .max()
                .unwrap_or(0)
        });
        let grading = grading.unwrap_or_else(|| unweighted(&variables));
        StandardBasis::new(
            &self.generators,
            &grading,
            Leading::Weight,
            Window {
                order: None,
                weight,
            },
            control,
        )
    }

    /// The index of the first of `polynomials` that is not in the ideal, modulo the orders above
    /// `through`.
    pub fn first_outside(
        &self,
        polynomials: &[Polynomial],
        through: Option<u32>,
        control: &Control,
    ) -> Result<Option<usize>> {
        if polynomials
            .iter()
            .all(|polynomial| polynomial.is_zero() || self.generators.contains(polynomial))
        {
            return Ok(None);
        }
        let basis = self.basis(Some(polynomials), through, control)?;
        for (index, polynomial) in polynomials.iter().enumerate() {
            if !basis.normal_form(polynomial, control)?.is_zero() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// A subset of the generators from which none can be left out. For a homogeneous ideal, and
    /// through the order of a truncated one, it has the least possible size.
    pub fn minimal_generators(&self, control: &Control) -> Result<Vec<Polynomial>> {
        if self.through.is_none() && self.grading(&self.variables, control)?.is_some() {
            let basis = self.basis(Some(&self.generators), None, control)?;
            return Ok(basis
                .essential()
                .iter()
                .map(|&index| self.generators[index].clone())
                .collect());
        }
        let mut kept = self.generators.clone();
        for index in (0..kept.len()).rev() {
            let candidate = kept.remove(index);
            let others = Ideal {
                generators: kept.clone(),
                ..self.clone()
            };
            if others
                .first_outside(std::slice::from_ref(&candidate), self.through, control)?
                .is_some()
            {
                kept.insert(index, candidate);
            }
        }
        Ok(kept)
    }

    fn dimension_and_degree(
        &self,
        leading: Vec<Monomial>,
        control: &Control,
    ) -> Result<DimensionAndDegree> {
        hilbert::dimension_and_degree(leading, self.variables.len(), control)
    }

    /// Generators of the leading ideal in any monomial order, which is enough for the dimension and
    /// the length. An exact triangular system shows them without a Groebner basis.
    fn leading_monomials_for_counting(&self, control: &Control) -> Result<Vec<Monomial>> {
        match triangular_powers(&self.generators) {
            Some(powers) if self.through.is_none() => Ok(powers),
            _ => self.leading_monomials(control),
        }
    }

    /// Generators of the leading ideal. A truncated ideal takes the local order, and an exact one
    /// takes a degree order that is likely to be quick.
    fn leading_monomials(&self, control: &Control) -> Result<Vec<Monomial>> {
        if self.through.is_some() {
            return Ok(self.basis(None, self.through, control)?.leading_monomials());
        }
        let grading = self
            .grading(&self.variables, control)?
            .unwrap_or_else(|| unweighted(&self.variables));
        leading_ideal(
            &self.generators,
            quick_order(&self.generators, grading),
            control,
        )
    }

    /// Bounds on the dimension of a truncated ideal. The known leading monomials give the upper
    /// one, `most`. By Krull's theorem each generator lowers the dimension by one at most, which
    /// gives the lower one.
    fn dimension_bounds(&self, most: usize) -> Invariant {
        Invariant::DimensionBetween(
            self.variables.len().saturating_sub(self.most_generators),
            most,
        )
    }

    /// The dimension of the set of zeros, or -1 if it is empty. For a truncated ideal it is the
    /// local dimension at the origin.
    pub fn dimension(&self, control: &Control) -> Result<Invariant> {
        // The radical of the leading ideal has the same dimension, and a shorter Hilbert series.
        let radical =
            |monomial: &Monomial| monomial.variables().map(|variable| (variable, 1)).collect();
        let leading = self
            .leading_monomials_for_counting(control)?
            .iter()
            .map(radical)
            .collect();
        let Some((dimension, _)) = self.dimension_and_degree(leading, control)? else {
            return Ok(Invariant::Value((-1).into()));
        };
        Ok(match self.dimension_bounds(dimension) {
            Invariant::DimensionBetween(least, most) if self.through.is_some() && least < most => {
                self.dimension_bounds(most)
            }
            _ => Invariant::Value((dimension as i64).into()),
        })
    }

    /// The dimension of the quotient ring as a vector space.
    pub fn length(&self, control: &Control) -> Result<Invariant> {
        let leading = self.leading_monomials_for_counting(control)?;
        let Some((dimension, degree)) = self.dimension_and_degree(leading.clone(), control)? else {
            return Ok(Invariant::Value(BigInt::ZERO));
        };
        Ok(match self.through {
            None if dimension > 0 => Invariant::PositiveDimension(dimension),
            None => Invariant::Value(degree),
            // Unknown terms cannot matter if no standard monomial has a higher order than the known
            // ones.
            Some(order)
                if dimension == 0
                    && self.highest_standard_order(&leading, order + 1, control)? <= order =>
            {
                Invariant::Value(degree)
            }
            Some(_) => match self.dimension_bounds(dimension) {
                Invariant::DimensionBetween(least, most) if least == most && least > 0 => {
                    Invariant::PositiveDimension(most)
                }
                bounds => bounds,
            },
        })
    }

    /// The distinct products of one of the monomials with one variable.
    fn times_variables(&self, monomials: &[Monomial], control: &Control) -> Result<Vec<Monomial>> {
        control.check()?;
        limits::EXPANSION.admit(monomials.len() * self.variables.len())?;
        let multiples = monomials.iter().flat_map(|monomial| {
            self.variables
                .iter()
                .map(|&variable| monomial.times(&variable.into()))
        });
        Ok(multiples
            .collect::<std::result::Result<FxHashSet<_>, _>>()?
            .into_iter()
            .collect())
    }

    /// The highest degree of a monomial that none of `leading` divides, or `most` if that is lower.
    fn highest_standard_order(
        &self,
        leading: &[Monomial],
        most: u32,
        control: &Control,
    ) -> Result<u32> {
        let mut monomials = vec![Monomial::one()];
        for order in 0..most {
            monomials = self.times_variables(&monomials, control)?;
            monomials.retain(|multiple| !leading.iter().any(|divisor| divisor.divides(multiple)));
            if monomials.is_empty() {
                return Ok(order);
            }
        }
        Ok(most)
    }

    /// For k = 1, ..., `through`, the difference d(k) - d(k - 1), where d(k) = dim (I +
    /// m^(k+1))/m^(k+1) and m is the maximal ideal of the origin. The variables must be parameters.
    pub fn dimensions_by_order(&self, through: u32, control: &Control) -> Result<Vec<usize>> {
        let leading = self
            .basis(None, Some(through), control)?
            .leading_monomials();
        // The difference is the number of monomials of order k in the leading ideal. They are the
        // multiples of those of order k - 1, and the generators of order k.
        let of_order = |order: u32| {
            leading
                .iter()
                .filter(move |monomial| monomial.order() == order)
                .cloned()
        };
        let (mut monomials, mut dimensions): (Vec<Monomial>, _) =
            (of_order(0).collect(), Vec::new());
        for order in 1..=through {
            monomials = self.times_variables(&monomials, control)?;
            monomials.extend(of_order(order));
            dimensions.push(monomials.len());
        }
        Ok(dimensions)
    }

    /// The Hilbert-Samuel multiplicity at the origin: the degree of the tangent cone.
    pub fn multiplicity(&self, control: &Control) -> Result<Invariant> {
        if self.through.is_some() {
            let leading = self.leading_monomials(control)?;
            let measured = self.dimension_and_degree(leading.clone(), control)?;
            return Ok(match (measured, &leading[..]) {
                // The tangent cone of a hypersurface is that of its lowest terms.
                (Some((_, degree)), [_]) if self.most_generators == 1 => Invariant::Value(degree),
                (Some((dimension, _)), _) if dimension > 0 => self.dimension_bounds(dimension),
                _ => self.length(control)?,
            });
        }
        control.enter("tangent cone", None);
        let (mut generators, homogenizer) = (self.generators.clone(), Variable::auxiliary(0)?);
        let grading = match self.grading(&self.variables, control)? {
            Some(grading) => grading,
            None => {
                // Lazard's method: homogenize, and let the power of the new variable lead.
                for generator in &mut generators {
                    let degree = generator.degree();
                    limits::STORED_EXPONENT.admit(degree)?;
                    *generator = generator.map_keys(|monomial| {
                        monomial.beside(&Monomial::power(homogenizer, degree - monomial.degree()))
                    });
                }
                unweighted(&[&self.variables[..], &[homogenizer]].concat())
            }
        };
        let order = WeightOrder {
            counts_degree: true,
            ..quick_order(&generators, grading)
        };
        // Setting the homogenizer to 1 gives the leading ideal of the tangent cone.
        let leading = leading_ideal(&generators, order, control)?
            .iter()
            .map(|monomial| monomial.split(|variable| variable != homogenizer).0)
            .collect();
        Ok(Invariant::Value(
            self.dimension_and_degree(leading, control)?
                .map_or(BigInt::ZERO, |(_, degree)| degree),
        ))
    }
}

/// A weighted order that tends to give a small basis. Among variables of one weight, the ones that
/// occur with the highest powers come first. Such powers then lead, and pairs of them need no
/// reduction.
fn quick_order(generators: &[Polynomial], mut grading: Vec<(Variable, i64)>) -> WeightOrder {
    let mut highest: FxHashMap<Variable, u32> = FxHashMap::default();
    for monomial in generators.iter().flat_map(|generator| generator.keys()) {
        for (variable, exponent) in monomial.factors() {
            let known = highest.entry(variable).or_default();
            *known = exponent.max(*known);
        }
    }
    grading.order_by_key(|(variable, _)| Reverse(highest.get(variable)));
    WeightOrder::heaviest_first(grading)
}

fn unweighted(variables: &[Variable]) -> Vec<(Variable, i64)> {
    variables.iter().map(|&variable| (variable, 1)).collect()
}
