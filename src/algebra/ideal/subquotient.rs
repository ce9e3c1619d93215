//! Kernels, annihilators and Hilbert series of graded modules over a polynomial ring.
//!
//! All of them come from one step. The vectors v with M v in a submodule N are what a Groebner basis of
//! the (M e, e) and the (n, 0) has in its second summand (Greuel and Pfister, section 2.8).

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::buchberger::TermOrder;
use super::hilbert;
use super::module::{FreeModule, ModuleBasis};
use crate::algebra::error::Result;
use crate::algebra::number::ground::GroundField;
use crate::algebra::polynomial::matrix::Matrix;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::term::{Packing, Vector};
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

/// N(t), where a Hilbert series is N(t) over the product of the 1 - t^w for the weights w of the
/// variables. It maps each exponent, which may be negative, to its coefficient.
pub type HilbertNumerator = BTreeMap<i64, BigInt>;

/// A polynomial ring whose variables have positive weights.
pub struct GradedRing<'a> {
    pub packing: &'a Packing,
    pub weights: &'a [i64],
    pub ground: GroundField,
}

/// The submodule that homogeneous vectors generate in a graded free module.
pub struct Submodule {
    module: FreeModule,
    basis: ModuleBasis,
}

impl GradedRing<'_> {
    fn free_module(&self, degrees: Vec<i64>) -> FreeModule {
        FreeModule {
            weights: self.weights.to_vec(),
            row_degrees: degrees.into(),
            ..FreeModule::ungraded(self.packing)
        }
    }

    /// The columns of a matrix, as vectors.
    pub fn columns(&self, matrix: &Matrix) -> Result<Vec<Vector>> {
        let mut columns = vec![Vec::new(); matrix.columns()];
        for (term, value) in self.packing.vector(matrix)? {
            columns[term.column()].push((term.at(term.row(), 0), value));
        }
        Ok(columns.into_iter().map(Vector::from).collect())
    }

    /// The submodule of these vectors in the free module whose generators have these degrees.
    pub fn span(
        &self,
        mut vectors: Vec<Vector>,
        degrees: Vec<i64>,
        control: &Control,
    ) -> Result<Submodule> {
        vectors.retain(|vector| !vector.is_zero());
        let module = self.free_module(degrees);
        let basis = ModuleBasis::by_degree(&module, vectors, control)?;
        Ok(Submodule { module, basis })
    }

    /// The ideal of homogeneous polynomials, as a submodule of the ring.
    pub fn ideal(&self, generators: &[Polynomial], control: &Control) -> Result<Submodule> {
        let vectors = generators
            .iter()
            .map(|generator| self.packing.entry(0, 0, generator));
        self.span(vectors.collect::<Result<_>>()?, vec![0], control)
    }

    /// Generators of the vectors v with M v in `target`. M has the given `columns`, each with its degree.
    pub fn preimage(
        &self,
        columns: &[(Vector, i64)],
        target: &Submodule,
        control: &Control,
    ) -> Result<Vec<Vector>> {
        let rank = target.module.row_degrees.len();
        limits::SYSTEM_SIZE.admit(rank + columns.len())?;
        let mut degrees = target.module.row_degrees.to_vec();
        let mut generators = target.generators();
        for (column, degree) in columns {
            let unit = self.packing.one().at(degrees.len(), 0).as_preimage();
            generators.push(column + &Vector::term(unit, self.ground.one()));
            degrees.push(*degree);
        }
        let graph = ModuleBasis::by_degree(&self.free_module(degrees), generators, control)?;
        let in_source =
            |vector: Vector| vector.map_keys(|term| term.as_image().at(term.row() - rank, 0));
        let elements = graph.elements().into_iter();
        Ok(elements
            .filter(|(leading, _)| leading.is_preimage())
            .map(|(_, vector)| in_source(vector))
            .collect())
    }

    /// The ideal of the polynomials f for which f times a homogeneous vector, not zero, lies in `target`.
    fn colon(&self, target: &Submodule, vector: Vector, control: &Control) -> Result<Submodule> {
        let degree = target.module.degree(&vector[0].0);
        let generators = self.preimage(&[(vector, degree)], target, control)?;
        self.span(generators, vec![0], control)
    }

    /// The polynomials f with f g_k in I_k, for all the pairs of a homogeneous g_k and an ideal I_k.
    fn common_colon(
        &self,
        pairs: &[(Polynomial, &Submodule)],
        control: &Control,
    ) -> Result<Submodule> {
        let (mut vector, mut generators, mut degrees) = (Vector::zero(), Vec::new(), Vec::new());
        for (row, (factor, ideal)) in pairs.iter().enumerate() {
            let entry = self.packing.entry(row, 0, factor)?;
            // This degree of the row gives the whole vector the degree 0.
            degrees.push(-self.packing.weight(entry[0].0, self.weights));
            vector = &vector + &entry;
            let moved = |generator: Vector| generator.map_keys(|term| term.at(row, 0));
            generators.extend(ideal.generators().into_iter().map(moved));
        }
        self.colon(&self.span(generators, degrees, control)?, vector, control)
    }

    pub fn intersection(
        &self,
        left: &Submodule,
        right: &Submodule,
        control: &Control,
    ) -> Result<Submodule> {
        let one = Polynomial::from(self.ground.one());
        self.common_colon(&[(one.clone(), left), (one, right)], control)
    }

    /// The polynomials that a power of the ideal of all variables multiplies into an ideal.
    pub fn saturation(&self, mut ideal: Submodule, control: &Control) -> Result<Submodule> {
        loop {
            let variables = self.packing.variables().iter();
            let pairs: Vec<_> = variables
                .map(|&variable| (Polynomial::term(variable.into(), self.ground.one()), &ideal))
                .collect();
            let larger = self.common_colon(&pairs, control)?;
            if larger.basis.leading_terms() == ideal.basis.leading_terms() {
                return Ok(ideal);
            }
            ideal = larger;
        }
    }

    /// The ideal of the polynomials that multiply each of the homogeneous `vectors` into `target`.
    pub fn annihilator(
        &self,
        vectors: Vec<Vector>,
        target: &Submodule,
        control: &Control,
    ) -> Result<Submodule> {
        let mut ideal = self.ideal(&[self.ground.one().into()], control)?;
        for vector in vectors {
            // Most vectors change nothing, and a few normal forms show that sooner than a colon does.
            let mut is_annihilated = true;
            for generator in ideal.generators() {
                let product = self.packing.compose(&vector, &generator)?;
                if !target.basis.normal_form(product, control)?.is_zero() {
                    is_annihilated = false;
                    break;
                }
            }
            if !is_annihilated {
                let colon = self.colon(target, vector, control)?;
                ideal = self.intersection(&ideal, &colon, control)?;
            }
        }
        Ok(ideal)
    }

    /// Minimal generators of an ideal, by ascending degree.
    pub fn minimal_generators(
        &self,
        ideal: &Submodule,
        control: &Control,
    ) -> Result<Vec<Polynomial>> {
        let mut elements = ideal.basis.elements();
        elements
            .order_by_key(|(leading, _)| (self.packing.weight(*leading, self.weights), *leading));
        let vectors: Vec<Vector> = elements.into_iter().map(|(_, vector)| vector).collect();
        let span = self.span(vectors.clone(), vec![0], control)?;
        let mut essential = span.basis.essential().to_vec();
        essential.sort_unstable();
        let polynomial =
            |index: usize| vectors[index].map_keys(|&term| self.packing.monomial(term));
        Ok(essential.into_iter().map(polynomial).collect())
    }

    /// The numerator of the Hilbert series of the free module modulo a submodule. It is that of the
    /// leading terms, row by row.
    pub fn quotient_numerator(
        &self,
        submodule: &Submodule,
        control: &Control,
    ) -> Result<HilbertNumerator> {
        let degrees = &submodule.module.row_degrees;
        let mut leading = vec![Vec::new(); degrees.len()];
        for term in submodule.basis.leading_terms() {
            // With x^w in place of each variable x, the weight becomes the degree, and N stays.
            let mut powers = Vec::new();
            for (index, exponent) in self.packing.exponents(term).enumerate() {
                let stretched = i64::from(exponent) * self.weights[index];
                limits::STORED_EXPONENT.admit(stretched)?;
                powers.extend(
                    (exponent > 0).then(|| (self.packing.variables()[index], stretched as u32)),
                );
            }
            leading[term.row()].push(powers.into_iter().collect::<Monomial>());
        }
        let mut numerator = HilbertNumerator::new();
        for (monomials, &degree) in leading.into_iter().zip(degrees.iter()) {
            for (exponent, value) in (degree..).zip(hilbert::numerator(monomials, control)?) {
                *numerator.entry(exponent).or_default() += value;
            }
        }
        Ok(numerator)
    }
}

impl Submodule {
    /// The elements of its Groebner basis.
    fn generators(&self) -> Vec<Vector> {
        let elements = self.basis.elements().into_iter();
        elements.map(|(_, vector)| vector).collect()
    }
}
