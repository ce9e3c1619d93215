//! The unit defect, and the dual of any.

use crate::algebra::{Matrix, Polynomial, Variable};
use crate::brane::error::Result;
use crate::brane::factorization::Factorization;
use crate::control::Control;
use crate::model::divided_differences;

impl Factorization {
    /// The unit defect of W(x) - W(y), where `potential` is W in the variables x of `left`, and
    /// `right` lists the y. It is the Koszul brane of the x_i - y_i, with the divided differences
    /// of W.
    pub fn identity_defect(
        potential: &Polynomial,
        left: &[Variable],
        right: &[Variable],
        control: &Control,
    ) -> Result<Factorization> {
        let one = potential.ground_field().one();
        let copy = |(index, &variable): (usize, &Variable)| {
            Ok((
                Variable::auxiliary(index)?,
                Polynomial::term(variable.into(), one.clone()),
            ))
        };
        let copies = right.iter().enumerate().map(copy).collect::<Result<_>>()?;
        let mut pairs = Vec::new();
        for (difference, (&x, &y)) in divided_differences(potential, left, control)?
            .iter()
            .zip(left.iter().zip(right))
        {
            let step = (&Polynomial::from(x) - &y.into()).scaled(&one);
            pairs.push((step, difference.substitute(&copies, control)?));
        }
        Factorization::koszul(&pairs, control)
    }

    /// The dual module, which factorizes minus the potential: the transpose, with its odd rows negated.
    pub fn opposite(&self) -> Factorization {
        let mut matrix = Matrix::zero(self.size(), self.size());
        for (row, column, entry) in self.matrix.support() {
            matrix[(column, row)] = entry.scaled(&self.parities[column].sign());
        }
        Factorization {
            matrix,
            parities: self.parities.clone(),
            potential: -&self.potential,
            equivariance: None,
        }
    }

    /// The dual, shifted by the number of variables of one side (Carqueville and Murfet, arXiv:1208.1481).
    /// An odd shift is the antibrane.
    pub fn adjoint(&self, variables: usize) -> Factorization {
        let shifted = self.opposite().antibrane();
        if variables % 2 == 1 {
            shifted
        } else {
            shifted.antibrane()
        }
    }
}
