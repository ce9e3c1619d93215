//! Sparse polynomials in the variables x_0, x_1, ..., in the lexicographic order.

use smallvec::SmallVec;

use crate::algebra::error::{Error, Result};
use crate::algebra::ring::axioms::Ring;

/// One exponent for each variable.
pub type Exponents = SmallVec<[u32; 6]>;

/// Terms with distinct exponents and nonzero coefficients, the leading one first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sparse<E>(pub Vec<(Exponents, E)>);

impl<E: Clone + Default + PartialEq> Sparse<E> {
    /// The polynomial with these terms, which may come in any order but must have distinct
    /// exponents.
    pub fn new(mut terms: Vec<(Exponents, E)>) -> Self {
        terms.retain(|(_, coefficient)| *coefficient != E::default());
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        Sparse(terms)
    }

    /// A polynomial in the first of so many variables.
    pub fn univariate(coefficients: &[E], variables: usize) -> Self {
        let term = |(value, degree): (&E, u32)| {
            let mut exponents = Exponents::from_elem(0, variables);
            exponents[0] = degree;
            (exponents, value.clone())
        };
        Sparse::new(coefficients.iter().zip(0..).map(term).collect())
    }

    /// The coefficients of a polynomial in the first variable alone, the lowest first.
    pub fn to_univariate(&self) -> Vec<E> {
        let mut coefficients = vec![
            E::default();
            self.0
                .first()
                .map_or(0, |(exponents, _)| exponents[0] as usize + 1)
        ];
        for (exponents, value) in &self.0 {
            coefficients[exponents[0] as usize] = value.clone();
        }
        coefficients
    }

    /// The number of variables. The polynomial must not be zero.
    pub fn variables(&self) -> usize {
        self.0[0].0.len()
    }

    /// Whether an image in the first variable alone has kept the degree in that variable. The image
    /// is the list of its coefficients, without trailing zeros.
    pub fn has_degree_of<T>(&self, image: &[T]) -> bool {
        image.len() == self.0[0].0[0] as usize + 1
    }

    pub fn is_constant(&self) -> bool {
        // Only the leading term need be tested. Zero has none, and is constant.
        let mut leading = self.0.iter().take(1);
        leading.all(|(exponents, _)| exponents.iter().all(|&exponent| exponent == 0))
    }

    /// For each variable, the exponent that `pick` selects among those of all terms.
    fn fold_exponents(&self, pick: impl Fn(u32, u32) -> u32) -> Exponents {
        let mut picked = self.0[0].0.clone();
        for (exponents, _) in &self.0[1..] {
            for (so_far, &exponent) in picked.iter_mut().zip(exponents) {
                *so_far = pick(*so_far, exponent);
            }
        }
        picked
    }

    /// The degree in each variable. The polynomial must not be zero.
    pub fn degrees(&self) -> Exponents {
        self.fold_exponents(u32::max)
    }

    /// The largest monomial that divides the polynomial.
    pub fn monomial_content(&self) -> Exponents {
        self.fold_exponents(u32::min)
    }

    /// Changes the exponents of each term. The map must not send two terms to one.
    pub fn map_exponents(&self, map: impl Fn(&Exponents) -> Exponents) -> Self {
        let terms = self.0.iter();
        Sparse::new(
            terms
                .map(|(exponents, value)| (map(exponents), value.clone()))
                .collect(),
        )
    }

    pub fn times_monomial(&self, monomial: &[u32]) -> Self {
        self.map_exponents(|exponents| exponents.iter().zip(monomial).map(|(a, b)| a + b).collect())
    }

    /// The quotient by a monomial that divides the polynomial.
    pub fn over_monomial(&self, monomial: &[u32]) -> Self {
        self.map_exponents(|exponents| exponents.iter().zip(monomial).map(|(a, b)| a - b).collect())
    }

    /// Renumbers the variables, so that `chosen[i]` becomes x_i. The list must include all that
    /// occur.
    pub fn in_variables(&self, chosen: &[usize]) -> Self {
        self.map_exponents(|exponents| chosen.iter().map(|&variable| exponents[variable]).collect())
    }

    /// Undoes `in_variables`, for a polynomial that had so many `variables`.
    pub fn out_of_variables(&self, chosen: &[usize], variables: usize) -> Self {
        self.map_exponents(|exponents| {
            let mut all = Exponents::from_elem(0, variables);
            for (&variable, &exponent) in chosen.iter().zip(exponents) {
                all[variable] = exponent;
            }
            all
        })
    }

    /// The nonzero coefficients of the powers of one variable, as polynomials in the others.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        let mut coefficients = vec![Sparse(Vec::new()); self.degrees()[variable] as usize + 1];
        for (exponents, value) in &self.0 {
            let mut others = exponents.clone();
            others[variable] = 0;
            coefficients[exponents[variable] as usize]
                .0
                .push((others, value.clone()));
        }
        coefficients.retain(|coefficient| !coefficient.0.is_empty());
        coefficients
    }

    pub fn map<T: Default + PartialEq>(&self, map: impl Fn(&E) -> T) -> Sparse<T> {
        self.try_map(|value| Ok(map(value)))
            .expect("no value fails")
    }

    pub fn try_map<T: Default + PartialEq>(
        &self,
        map: impl Fn(&E) -> Result<T>,
    ) -> Result<Sparse<T>> {
        let mut terms = Vec::with_capacity(self.0.len());
        for (exponents, value) in &self.0 {
            let image = map(value)?;
            if image != T::default() {
                terms.push((exponents.clone(), image));
            }
        }
        Ok(Sparse(terms))
    }

    pub fn scaled(&self, ring: &impl Ring<Element = E>, factor: &E) -> Self {
        self.map(|value| ring.times(value, factor))
    }

    pub fn monic(&self, ring: &impl Ring<Element = E>) -> Result<Self> {
        let (_, leading) = self.0.first().ok_or(Error::DivisionByZero)?;
        Ok(self.scaled(ring, &ring.inverse(leading)?))
    }

    pub fn derivative(&self, ring: &impl Ring<Element = E>, variable: usize) -> Self {
        let lowered = |(exponents, value): &(Exponents, E)| {
            let mut lower = exponents.clone();
            lower[variable] = exponents[variable].checked_sub(1)?;
            Some((
                lower,
                ring.times(value, &ring.integer(exponents[variable].into())),
            ))
        };
        Sparse::new(self.0.iter().filter_map(lowered).collect())
    }

    /// The list whose entry j is this polynomial with x_i = `point[i]` for all i > j. So the first
    /// entry is univariate, the last is the polynomial itself, and `point[0]` is not used.
    pub fn restrictions(self, ring: &impl Ring<Element = E>, point: &[E]) -> Vec<Self> {
        let mut restrictions = vec![self];
        for (variable, value) in point.iter().enumerate().skip(1).rev() {
            let terms = &restrictions[restrictions.len() - 1].0;
            let degree = terms
                .iter()
                .map(|(exponents, _)| exponents[variable])
                .max()
                .unwrap_or(0);
            let powers = ring.powers(value, degree as usize);
            let mut restricted = Vec::new();
            // The terms that differ only in the last variable are neighbours.
            for run in terms.chunk_by(|a, b| a.0[..variable] == b.0[..variable]) {
                let pairs = run.iter().map(|(exponents, coefficient)| {
                    (coefficient, &powers[exponents[variable] as usize])
                });
                let (mut exponents, sum) = (run[0].0.clone(), ring.dot(pairs));
                exponents[variable] = 0;
                if !ring.is_zero(&sum) {
                    restricted.push((exponents, sum));
                }
            }
            restrictions.push(Sparse(restricted));
        }
        restrictions.reverse();
        restrictions
    }
}
