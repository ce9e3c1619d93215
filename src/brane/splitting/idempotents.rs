//! Looks for an idempotent among the bosons of a brane, which are its even states with itself. Any
//! boson whose minimal polynomial has two different irreducible factors gives one.

use std::sync::Arc;

use super::singular_elements::singular_elements;
use crate::algebra::{
    Accumulator, Combination, Echelon, Independent, Matrix, Number, POLYNOMIALS, Pseudorandom,
    Tower, Vector, echelon,
};
use crate::brane::contraction::cache::Sectors;
use crate::brane::contraction::sector::Sector;
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::model::Charge;

/// So many random bosons are tried when nothing else has decided. The value is a rough guess. With
/// too few, a brane that splits over its field may be reported as not proved to be indecomposable.
const RANDOM_BOSONS: usize = 200;

pub enum Splitting {
    /// A closed matrix whose class is idempotent, and neither 0 nor 1.
    Idempotent(Matrix),
    Indecomposable,
    /// The brane splits once a root of this polynomial is adjoined. The flag says whether it is
    /// proved not to split without one. A polynomial of a degree below 2 has no root to adjoin, and says
    /// that the search found nothing.
    NeedsRoot(Vec<Number>, bool),
}

/// The algebra of the even states from a brane to itself. An element is a combination of labels.
pub struct Bosons<'a> {
    sector: Arc<Sector>,
    /// A basis of the bosons or, with a grading, of those of charge 0. The projections onto
    /// homogeneous summands have that charge.
    basis: Vec<Vector>,
    identity: Vector,
    tower: &'a Tower,
    control: &'a Control,
}

impl<'a> Bosons<'a> {
    pub fn new(
        brane: &Arc<Brane>,
        tower: &'a Tower,
        sectors: &Sectors,
        control: &'a Control,
    ) -> Result<Self> {
        let (sector, one) = (sectors.get(brane, brane, control)?, tower.ground.one());
        let states =
            sector.states_through(&Charge::default(), Parity::Even, brane, brane, control)?;
        let neutral = states
            .iter()
            .filter(|state| state.charge.as_ref().is_none_or(Charge::is_zero));
        let basis = neutral
            .map(|state| Vector::term(state.label, one.clone()))
            .collect();
        let identity = sector.class(
            &sector
                .packing()
                .vector(&Matrix::scalar(brane.size(), &one.into()))?,
            control,
        )?;
        Ok(Bosons {
            sector,
            basis,
            identity,
            tower,
            control,
        })
    }

    /// Whether the identity is exact, so that the brane is trivial.
    pub fn is_zero(&self) -> bool {
        self.identity.is_zero()
    }

    /// The matrix of a combination of labels.
    fn vector(&self, boson: &Vector) -> Result<Vector> {
        let mut sum = Accumulator::default();
        for (label, factor) in boson.iter() {
            sum.add_multiple(factor, &self.sector.vector(*label, self.control)?);
        }
        Ok(sum.finish())
    }

    fn product(&self, left: &Vector, right: &Vector) -> Result<Vector> {
        self.control.check()?;
        self.sector.class(
            &self
                .sector
                .packing()
                .compose(&self.vector(left)?, &self.vector(right)?)?,
            self.control,
        )
    }

    fn combination(factors: &Combination<usize>, bosons: &[Vector]) -> Vector {
        factors.iter().fold(Vector::zero(), |sum, (index, factor)| {
            sum.plus_multiple(factor, &bosons[*index])
        })
    }

    /// An idempotent other than 0 and 1 that is a polynomial in the boson. If the boson's minimal
    /// polynomial has only one irreducible factor there is none, and the inner error is that
    /// factor.
    fn idempotent_or_factor(&self, boson: &Vector) -> Result<Result<Matrix, Vec<Number>>> {
        let (mut powers, mut span) = (vec![self.identity.clone()], Independent::new());
        // The first power that is a combination of the lower ones gives the minimal polynomial.
        let lower = loop {
            let last = &powers[powers.len() - 1];
            match span.add(last, self.control)? {
                Some(lower) => break lower,
                None => powers.push(self.product(last, boson)?),
            }
        };
        let minimal: Vec<Number> = (0..powers.len() - 1)
            .map(|index| -&lower.coefficient(&index))
            .chain([self.tower.ground.one()])
            .collect();
        let (factor, _) = self.tower.factor(&minimal, self.control)?.swap_remove(0);
        let mut others = minimal.clone();
        POLYNOMIALS.remove_factor(&mut others, &factor);
        if others.len() == 1 {
            return Ok(Err(factor));
        }
        // The idempotent is 1 modulo the power of that factor, and 0 modulo the other factors.
        let (_, inverse) =
            POLYNOMIALS.extended_gcd(&others, &POLYNOMIALS.divide(&minimal, &others).0)?;
        let coefficients = POLYNOMIALS
            .divide(&POLYNOMIALS.multiply(&inverse, &others), &minimal)
            .1;
        let idempotent =
            Bosons::combination(&coefficients.into_iter().enumerate().collect(), &powers);
        Ok(Ok(self.sector.matrix(&self.vector(&idempotent)?)))
    }

    /// Whether the span of these nilpotent elements is closed under products. By Wedderburn it is
    /// then a nilpotent algebra. If it spans all bosons together with the identity, they form a
    /// local ring.
    fn is_local(&self, nilpotent: &[Vector]) -> Result<bool> {
        let span = Echelon::of(nilpotent.iter().cloned(), self.control)?;
        for (left, right) in nilpotent
            .iter()
            .flat_map(|left| nilpotent.iter().map(move |right| (left, right)))
        {
            if !span
                .reduce(self.product(left, right)?, self.control)?
                .is_zero()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The dimension of the algebra modulo its radical. It is the rank of the form
    /// (a, b) -> tr(a b), with the trace of left multiplication. `None` unless the characteristic
    /// is 0 or above the dimension of the algebra.
    fn semisimple_dimension(&self) -> Result<Option<usize>> {
        let mut products = Vec::new();
        for left in &self.basis {
            products.push(
                self.basis
                    .iter()
                    .map(|right| self.product(left, right))
                    .collect::<Result<Vec<_>>>()?,
            );
        }
        let trace = |row: &Vec<Vector>| {
            row.iter()
                .zip(&self.basis)
                .map(|(product, boson)| product.coefficient(&boson[0].0))
                .sum()
        };
        let traces: Vector = self
            .basis
            .iter()
            .map(|boson| boson[0].0)
            .zip(products.iter().map(trace))
            .collect();
        let form = products.iter().map(|row| {
            row.iter()
                .map(|product| echelon::dot(product, &traces))
                .enumerate()
                .collect()
        });
        let rank = Echelon::<usize>::of(form, self.control)?.rank();
        Ok(self
            .tower
            .ground
            .expect_characteristic_above(self.basis.len() as u64)
            .is_ok()
            .then_some(rank))
    }

    /// Looks for an idempotent: first from the basis, then from singular elements, then at random.
    pub fn splitting(&self, brane: &Brane) -> Result<Splitting> {
        let (mut nilpotent, mut largest_factor) = (Vec::new(), Vec::new());
        for boson in &self.basis {
            match self.idempotent_or_factor(boson)? {
                Ok(idempotent) => return Ok(Splitting::Idempotent(idempotent)),
                // The minimal polynomial is a power of x + c, so the boson plus c is nilpotent.
                Err(factor) if factor.len() == 2 => {
                    nilpotent.push(boson.plus_multiple(&factor[0], &self.identity))
                }
                Err(factor) => {
                    largest_factor = std::cmp::max_by_key(factor, largest_factor, Vec::len)
                }
            }
        }
        if largest_factor.is_empty() && self.is_local(&nilpotent)? {
            return Ok(Splitting::Indecomposable);
        }
        let (dimension, mut sequence) = (self.semisimple_dimension()?, Pseudorandom::new(11));
        let matrices = self
            .basis
            .iter()
            .map(|boson| Ok(self.sector.matrix(&self.vector(boson)?)))
            .collect::<Result<Vec<_>>>()?;
        let singular = singular_elements(
            &brane.factorization.matrix,
            &matrices,
            brane.superpotential.variables(),
            self.control,
        )?;
        // The coefficients are integers from -bound to bound. The bound starts at 1, for short
        // numbers, and grows every 40 rounds.
        let random = (0..RANDOM_BOSONS as u64).map(|round| {
            let bound = 1 + round / 40;
            (0..self.basis.len())
                .map(|index| {
                    (
                        index,
                        Number::from((sequence.step() % (2 * bound + 1)) as i64 - bound as i64),
                    )
                })
                .collect()
        });
        for factors in singular.into_iter().chain(random) {
            // A factor of this degree shows that the algebra modulo its radical is a field.
            if dimension.is_some_and(|dimension| largest_factor.len() == dimension + 1) {
                let is_proved = true;
                return Ok(Splitting::NeedsRoot(largest_factor, is_proved));
            }
            match self.idempotent_or_factor(&Bosons::combination(&factors, &self.basis))? {
                Ok(idempotent) => return Ok(Splitting::Idempotent(idempotent)),
                Err(factor) => {
                    largest_factor = std::cmp::max_by_key(factor, largest_factor, Vec::len)
                }
            }
        }
        let is_proved = false;
        Ok(Splitting::NeedsRoot(largest_factor, is_proved))
    }
}
