//! The Kapustin-Li correlator Res[ str(d_1 Q ... d_n Q S) / (d_1 W, ..., d_n W) ] of a state S.
//!
//! For a closed S it equals Res[ str(h_1 ... h_n S) / (t_1, ..., t_n) ], for any regular sequence
//! t_i with homotopies h_i, which means that Q h_i + h_i Q = t_i (Murfet, arXiv:0912.1629).

use std::borrow::Cow;

use super::homotopies::Homotopies;
use crate::algebra::{Number, Packing, Term, Vector};
use crate::brane::contraction::sector::Sector;
use crate::brane::error::Result;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::model::{JacobiRing, RegularSequence};

/// The functions in the denominator.
enum Denominator<'a> {
    Derivatives(&'a JacobiRing),
    Sequence(Box<RegularSequence>),
    /// The brane is zero, and so is each of its correlators.
    Unit,
}

impl Denominator<'_> {
    /// A matrix in the coordinates in which the residue is taken.
    fn adapted<'v>(&self, matrix: &'v Vector, control: &Control) -> Result<Cow<'v, Vector>> {
        Ok(match self {
            Denominator::Sequence(sequence) => {
                Cow::Owned(sequence.adapted_to_simple_poles(matrix, control)?)
            }
            _ => Cow::Borrowed(matrix),
        })
    }

    fn residue(&self, term: Term, packing: &Packing, control: &Control) -> Result<Number> {
        Ok(match self {
            Denominator::Derivatives(jacobi) => jacobi.residue_of(term, control)?,
            Denominator::Sequence(sequence) => sequence.residue(term, packing.one(), control)?,
            Denominator::Unit => Number::ZERO,
        })
    }
}

/// The disk correlator of one brane.
pub struct Correlator<'a> {
    brane: &'a Brane,
    denominator: Denominator<'a>,
    /// The product of the n homotopies, with the signs of the supertrace on its rows.
    kernel: Vector,
}

impl<'a> Correlator<'a> {
    /// The correlator with the derivatives of W in the denominator. It is defined on all matrices,
    /// closed or not.
    pub fn by_derivatives(brane: &'a Brane, control: &Control) -> Result<Self> {
        let model = &brane.superpotential;
        let derivatives = (0..model.variables().len())
            .map(|index| model.packing.derivative_of(&brane.vector, index));
        let denominator = Denominator::Derivatives(model.jacobi_ring(control)?);
        Self::with(brane, denominator, derivatives, control)
    }

    /// The correlator with homotopies from the finite sector (A, A). It is right on closed matrices
    /// only.
    pub fn by_homotopies(sector: &'a Sector, control: &Control) -> Result<Self> {
        let Some(Homotopies { sequence, matrices }) = Homotopies::find(&[sector], control)? else {
            return Self::with(&sector.left, Denominator::Unit, [].into_iter(), control);
        };
        let denominator = Denominator::Sequence(Box::new(sequence));
        let homotopies = matrices.into_iter().flatten();
        Self::with(&sector.left, denominator, homotopies, control)
    }

    /// A correlator for the closed matrices of a sector (A, A), by whichever way is cheaper.
    pub fn of_sector(sector: &'a Sector, control: &Control) -> Result<Self> {
        if sector.is_finite() && !sector.left.superpotential.has_small_jacobi_ring(control)? {
            Self::by_homotopies(sector, control)
        } else {
            Self::by_derivatives(&sector.left, control)
        }
    }

    fn with(
        brane: &'a Brane,
        denominator: Denominator<'a>,
        homotopies: impl Iterator<Item = Vector>,
        control: &Control,
    ) -> Result<Self> {
        let packing = &brane.superpotential.packing;
        let signs = brane.factorization.parities.iter().enumerate();
        let mut kernel: Vector = signs
            .map(|(row, parity)| (packing.one().at(row, row), parity.sign()))
            .collect();
        for homotopy in homotopies {
            control.check()?;
            kernel = packing.compose(&kernel, &*denominator.adapted(&homotopy, control)?)?;
        }
        Ok(Correlator {
            brane,
            denominator,
            kernel,
        })
    }

    /// The correlators of `first` times each of `seconds`, for products that end on this brane
    /// again.
    pub fn pair<'v>(
        &self,
        first: &Vector,
        seconds: impl Iterator<Item = &'v Vector>,
        control: &Control,
    ) -> Result<Vec<Number>> {
        let packing = &self.brane.superpotential.packing;
        let left = packing.compose(&self.kernel, &*self.denominator.adapted(first, control)?)?;
        let trace = |second: &Vector| {
            control.check()?;
            let mut sum = Number::ZERO;
            // In the trace, an entry of `second` meets the transposed entry of `left`, whose terms
            // are sorted by position.
            for (term, a) in self.denominator.adapted(second, control)?.iter() {
                let position = (term.column(), term.row());
                let start =
                    left.partition_point(|(other, _)| (other.row(), other.column()) < position);
                for (other, b) in left[start..]
                    .iter()
                    .take_while(|(other, _)| (other.row(), other.column()) == position)
                {
                    let residue = self.denominator.residue(
                        packing.times(*term, *other)?,
                        packing,
                        control,
                    )?;
                    sum.add_product(&residue, &(a * b));
                }
            }
            Ok(sum)
        };
        seconds.map(trace).collect()
    }

    /// The correlator of one state.
    pub fn of(&self, state: &Vector, control: &Control) -> Result<Number> {
        let one = self.brane.superpotential.packing.one();
        let identity: Vector = (0..self.brane.size())
            .map(|row| (one.at(row, row), Number::ONE))
            .collect();
        Ok(self
            .pair(state, [&identity].into_iter(), control)?
            .into_iter()
            .sum())
    }
}
