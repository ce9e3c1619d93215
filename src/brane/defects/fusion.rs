//! Fusion, by the perturbation lemma (Dyckerhoff and Murfet, arXiv:1102.2957).
//!
//! The inner variables are those that two defects A and B share and that cancel from the sum of
//! their potentials. The others are outer. The tensor product of A and B is the module of matrices
//! from the dual of A to B. Its differential is D + delta, where D is that of a sector in the inner
//! variables alone, and delta is the rest. With the projection p and the homotopy h of that sector,
//!
//! ```text
//! fusion = p delta (1 + h delta)^-1
//! ```
//!
//! on its states. The series ends if h delta lowers some degree, and the result is then homotopy
//! equivalent to the tensor product. Weights that give such a degree are said to filter the defects
//! (`filtration.rs`).

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;

use super::filtration::Split;
use crate::algebra::{
    Accumulator, Combination, Matrix, Monomial, Number, Packing, Polynomial, Term, Variable,
    Vector, Word, positive_weights,
};
use crate::brane::contraction::cache::Sectors;
use crate::brane::contraction::sector::Sector;
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Factorization, Parity};
use crate::brane::grading::Brane;
use crate::brane::homogeneous_basis::in_homogeneous_basis;
use crate::control::Control;
use crate::model::Superpotential;
use crate::{limits, model};

/// Without a filtration nothing says that the series ends, so it is given up after so many terms.
/// The value is a rough guess. A longer series is reported as `Error::EndlessFusion`.
const MOST_UNFILTERED_TERMS: usize = 24;

/// For each monomial in the outer variables, a matrix in the inner ones.
type Series = BTreeMap<Monomial, Vector>;

/// The variables that occur in both defects and cancel from the sum of their superpotentials.
pub fn inner_variables(first: &Factorization, second: &Factorization) -> Vec<Variable> {
    let [of_first, of_second] =
        [first, second].map(|defect| Variable::distinct(defect.matrix.variables()));
    let remaining = Variable::distinct((&first.potential + &second.potential).variables());
    of_first
        .into_iter()
        .filter(|variable| of_second.contains(variable) && !remaining.contains(variable))
        .collect()
}

/// The sector of the inner variables, with the perturbation delta of its differential.
struct Perturbation<'a> {
    sector: Arc<Sector>,
    /// The perturbations of B and of the dual of A, which multiply a matrix from the left and from
    /// the right.
    sides: [Series; 2],
    control: &'a Control,
}

impl Perturbation<'_> {
    /// delta S = L S - (-1)^|S| S R, for the two `sides` L and R. `parity` is that of S.
    fn applied(&self, series: &Series, parity: Parity) -> Result<Series> {
        let (packing, mut sums) = (
            self.sector.packing(),
            BTreeMap::<Monomial, Accumulator<Term>>::new(),
        );
        for (monomial, vector) in series {
            for (outer, left) in &self.sides[0] {
                self.control.check()?;
                sums.entry(monomial.times(outer)?)
                    .or_default()
                    .add_multiple(&Number::ONE, &packing.compose(left, vector)?);
            }
            for (outer, right) in &self.sides[1] {
                self.control.check()?;
                sums.entry(monomial.times(outer)?)
                    .or_default()
                    .add_multiple(&parity.opposite().sign(), &packing.compose(vector, right)?);
            }
        }
        Ok(sums
            .into_iter()
            .map(|(monomial, sum)| (monomial, sum.finish()))
            .collect())
    }

    /// p delta (1 + h delta)^-1 of one state, by labels and outer monomials. `None` if the series
    /// has more than `most_terms` terms.
    fn image(
        &self,
        label: Term,
        parity: Parity,
        most_terms: usize,
    ) -> Result<Option<Combination<(Term, Monomial)>>> {
        let (sector, control) = (&self.sector, self.control);
        let (mut series, mut image) = (
            Series::from([(Monomial::one(), (*sector.vector(label, control)?).clone())]),
            Vec::new(),
        );
        for _ in 0..most_terms {
            for (monomial, vector) in self.applied(&std::mem::take(&mut series), parity)? {
                image.extend(
                    sector
                        .class(&vector, control)?
                        .map_keys(|&label| (label, monomial.clone())),
                );
                let next = -&sector.homotopy(&vector, control)?;
                series.extend((!next.is_zero()).then_some((monomial, next)));
            }
            limits::EXPANSION.admit(series.values().map(|vector| vector.len()).sum::<usize>())?;
            if series.is_empty() {
                control.finish_step();
                return Ok(Some(image.into()));
            }
        }
        Ok(None)
    }

    /// The block that takes the states of one parity to the others.
    fn block(
        &self,
        states: &[Vec<Term>; 2],
        parity: Parity,
        most_terms: usize,
    ) -> Result<Option<Matrix>> {
        let (columns, rows) = (
            &states[parity as usize],
            &states[parity.opposite() as usize],
        );
        let images = columns
            .par_iter()
            .map(|&label| self.image(label, parity, most_terms))
            .collect::<Result<Option<Vec<_>>>>()?;
        let entry = |image: &Combination<(Term, Monomial)>, row: Term| {
            let start = image.partition_point(|((label, _), _)| *label < row);
            image[start..]
                .iter()
                .take_while(|((label, _), _)| *label == row)
                .map(|((_, monomial), value)| (monomial.clone(), value.clone()))
                .collect()
        };
        Ok(images.map(|images| {
            Matrix::from_fn(rows.len(), columns.len(), |row, column| {
                entry(&images[column], rows[row])
            })
        }))
    }
}

/// What all attempts at one fusion share. The result must square to `potential`.
struct Fusion<'a> {
    inner: &'a [Variable],
    potential: Polynomial,
    sectors: &'a Sectors,
    control: &'a Control,
}

impl Fusion<'_> {
    /// Splits a matrix by its monomials in the outer variables.
    fn by_outer(&self, matrix: &Matrix, packing: &Packing) -> Result<Series> {
        let mut terms = BTreeMap::<Monomial, Vec<_>>::new();
        for (row, column, entry) in matrix.support() {
            for (outer, part) in entry.collect_by(|variable| !self.inner.contains(&variable)) {
                terms
                    .entry(outer)
                    .or_default()
                    .extend(packing.entry(row, column, &part)?);
            }
        }
        Ok(terms
            .into_iter()
            .map(|(outer, terms)| (outer, terms.into()))
            .collect())
    }

    /// The fusion, by the perturbation lemma. `weights` are those that filter both sides, if any
    /// do; without them the series is cut off. `None` if the two unperturbed branes do not
    /// factorize the same nonconstant potential, if their spectrum is infinite, or if the series is
    /// too long.
    fn perturbed(
        &self,
        [left, right]: [Split; 2],
        weights: Option<&[i64]>,
    ) -> Result<Option<Factorization>> {
        let (control, potential) = (self.control, left.base.potential.clone());
        if potential != right.base.potential || potential.degree() == 0 {
            return Ok(None);
        }
        let model = Arc::new(Superpotential::new(
            potential,
            self.inner.to_vec(),
            weights.map(<[i64]>::to_vec),
            control,
        )?);
        let branes = [
            Arc::new(Brane::new(&model, left.base)?),
            Arc::new(Brane::new(&model, right.base)?),
        ];
        let (sector, mut states) = (
            self.sectors.get(&branes[0], &branes[1], control)?,
            [Vec::new(), Vec::new()],
        );
        for parity in [Parity::Even, Parity::Odd] {
            match sector.states(parity, &branes[0], &branes[1], control) {
                Err(Error::InfiniteSpectrum { .. }) => return Ok(None),
                found => states[parity as usize] = found?.iter().map(|state| state.label).collect(),
            }
        }
        limits::MATRIX_SIZE.admit(states[0].len() + states[1].len())?;
        control.enter("fusion", None);
        control.begin_steps(states[0].len() + states[1].len());
        let sides = [
            self.by_outer(&left.perturbation, &model.packing)?,
            self.by_outer(&right.perturbation, &model.packing)?,
        ];
        let (perturbation, most_terms) = (
            Perturbation {
                sector,
                sides,
                control,
            },
            weights.map_or(MOST_UNFILTERED_TERMS, |_| usize::MAX),
        );
        let Some(e) = perturbation.block(&states, Parity::Odd, most_terms)? else {
            return Ok(None);
        };
        let Some(j) = perturbation.block(&states, Parity::Even, most_terms)? else {
            return Ok(None);
        };
        let fused = Factorization::from_blocks(&e, &j, Some(&self.potential), control)?;
        fused.expect_potential(&self.potential)?;
        Ok(Some(Factorization {
            potential: self.potential.clone(),
            ..fused.minimal(control)?
        }))
    }

    /// The fusion by the first of the candidate weights that filters both sides and succeeds.
    fn filtered(
        &self,
        sides: &[Factorization; 2],
        candidates: &IndexSet<Vec<i64>>,
    ) -> Result<Option<Factorization>> {
        for weights in candidates {
            let [left, right] = sides
                .each_ref()
                .map(|side| Split::by_weights(side, self.inner, weights, self.control));
            if let (Some(left), Some(right)) = (left?, right?)
                && let Some(fused) = self.perturbed([left, right], Some(weights))?
            {
                return Ok(Some(fused));
            }
        }
        Ok(None)
    }

    /// The weights of the inner variables that may filter both sides. First come those that make
    /// both homogeneous, then those for which the inner potential is tame and, if that potential is
    /// not homogeneous, some simple guesses.
    fn candidates(
        &self,
        sides: &[Factorization; 2],
        all: &[Variable],
        inner: &Superpotential,
    ) -> Result<IndexSet<Vec<i64>>> {
        let potentials = sides.iter().map(|side| side.potential.clone());
        let entries: Vec<Polynomial> = sides
            .iter()
            .flat_map(|side| side.matrix.nonzero().cloned())
            .chain(potentials)
            .collect();
        let of_inner = |weights: Vec<i64>| {
            all.iter()
                .zip(weights)
                .filter(|(variable, _)| self.inner.contains(variable))
                .map(|(_, weight)| weight)
                .collect()
        };
        // Each condition is a polynomial that must be homogeneous. Two paths between the same rows
        // must have one weight too, and one term of each entry is enough to express that.
        let mut conditions = entries;
        for side in sides {
            let single_terms = side.matrix.map(|entry| {
                Polynomial::term(
                    Monomial::ascending(entry.keys(), all)[0].clone(),
                    Number::ONE,
                )
            });
            conditions.extend(
                single_terms
                    .times(&single_terms, self.control)?
                    .nonzero()
                    .cloned(),
            );
        }
        let homogeneous = positive_weights(&conditions, all, self.control)?.map(of_inner);
        let tame = inner
            .tame_weights(self.control)?
            .map(|weights| weights.variables);
        // The top terms need no isolated singularity, as long as their spectrum is finite.
        let count = self.inner.len();
        // So each variable in turn is made up to 6 times as heavy as the others. The bound is a
        // rough guess, and a fusion that needs more may fail as endless.
        let simple = (1..=6).flat_map(|weight| {
            (0..count).map(move |heavy| {
                (0..count)
                    .map(|index| if index == heavy { weight } else { 1 })
                    .collect()
            })
        });
        Ok(homogeneous
            .into_iter()
            .chain(tame)
            .chain(simple.filter(|_| inner.weights.is_none()))
            .collect())
    }

    /// An isomorphic brane in a homogeneous basis, or else in the sparsest one that is found.
    fn in_better_basis(&self, side: &Factorization, all: &[Variable]) -> Result<Factorization> {
        let variables = all
            .iter()
            .copied()
            .filter(|&variable| side.matrix.variables().any(|used| used == variable));
        let model = Arc::new(Superpotential::new(
            side.potential.clone(),
            variables.collect(),
            None,
            self.control,
        )?);
        Ok(in_homogeneous_basis(
            &Arc::new(Brane::new(&model, side.clone())?),
            self.sectors,
            self.control,
        )?
        .factorization
        .clone())
    }
}

/// The tensor product of two defects over their inner variables, as a factorization of finite rank.
/// `all` lists the variables of both in some fixed order.
pub fn fuse(
    first: &Factorization,
    second: &Factorization,
    all: &[Variable],
    sectors: &Sectors,
    control: &Control,
) -> Result<Factorization> {
    let (potential, unordered) = (
        &first.potential + &second.potential,
        inner_variables(first, second),
    );
    let inner: Vec<Variable> = all
        .iter()
        .copied()
        .filter(|variable| unordered.contains(variable))
        .collect();
    if potential.degree() == 0 {
        return Err(Error::NothingOutside);
    }
    if inner.is_empty() {
        return first.tensor(second, control)?.minimal(control);
    }
    // The potential of the model between the two defects.
    let middle = second.potential.filtered(|monomial| {
        !monomial.is_one()
            && monomial
                .variables()
                .all(|variable| inner.contains(&variable))
    });
    let middle = Superpotential::new(middle, inner.clone(), None, control)?;
    match middle.jacobi_ring(control) {
        Err(model::Error::NotIsolated { .. }) => {
            return Err(Error::InnerNotIsolated {
                potential: middle.polynomial.clone(),
            });
        }
        found => found?,
    };
    let sides = [second.minimal(control)?, first.minimal(control)?.opposite()];
    // The fusion is zero if the middle model has no critical point, or if a defect is trivial.
    if middle.jacobi_ring(control)?.milnor_number == 0.into()
        || sides.iter().any(|side| side.size() == 0)
    {
        return Factorization::assemble(&Matrix::zero(0, 0), &Matrix::zero(0, 0), potential);
    }
    let fusion = Fusion {
        inner: &inner,
        potential,
        sectors,
        control,
    };
    if let Some(fused) = fusion.filtered(&sides, &fusion.candidates(&sides, all, &middle)?)? {
        return Ok(fused);
    }
    let sides = [
        fusion.in_better_basis(&sides[0], all)?,
        fusion.in_better_basis(&sides[1], all)?,
    ];
    if let Some(fused) = fusion.filtered(&sides, &fusion.candidates(&sides, all, &middle)?)? {
        return Ok(fused);
    }
    // A series that happens to end is right near the origin. That is enough if no other point is singular.
    let outer: Vec<Variable> = all
        .iter()
        .copied()
        .filter(|variable| !inner.contains(variable))
        .collect();
    let outside = Superpotential::new(fusion.potential.clone(), outer, None, control)?;
    if outside.weights.is_none() {
        return Err(Error::EndlessFusion);
    }
    let [left, right] = sides
        .each_ref()
        .map(|side| Split::at_origin(side, &inner, control));
    match outside.jacobi_ring(control) {
        Err(model::Error::NotIsolated { .. }) => Err(Error::EndlessFusion),
        Err(error) => Err(error.into()),
        Ok(_) => fusion
            .perturbed([left?, right?], None)?
            .ok_or(Error::EndlessFusion),
    }
}
