//! The quantum dimensions of a defect D of W(x) - V(y), with m variables x and n variables y
//! (Carqueville and Murfet, arXiv:1208.1481):
//!
//! ```text
//! left  = (-1)^(n(n+1)/2) Res_W str(d_y1 D ... d_yn D  d_x1 D ... d_xm D)
//! right = (-1)^(m(m+1)/2) Res_V of the same
//! ```

use crate::algebra::{Matrix, Monomial, Number, Polynomial, Variable};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Factorization;
use crate::control::Control;
use crate::model::Superpotential;

/// The left and the right dimension, where `left` lists the x and `right` the y. Each is a class in
/// the Jacobi ring of the side that is not integrated over.
pub fn quantum_dimensions(
    defect: &Factorization,
    left: &[Variable],
    right: &[Variable],
    control: &Control,
) -> Result<[Polynomial; 2]> {
    let has_any = |monomial: &Monomial, side: &[Variable]| {
        side.iter().any(|&variable| monomial.exponent(variable) > 0)
    };
    let mixed = defect
        .potential
        .filtered(|monomial| has_any(monomial, left) && has_any(monomial, right));
    if let Some((monomial, value)) = Monomial::ascending(mixed.keys(), &[left, right].concat())
        .first()
        .map(|&monomial| (monomial, mixed.coefficient(monomial)))
    {
        return Err(Error::NoDifference {
            term: Polynomial::term(monomial.clone(), value),
        });
    }
    let mut models = Vec::new();
    for (side, sign) in [(left, Number::ONE), (right, Number::MINUS_ONE)] {
        let potential = defect
            .potential
            .filtered(|monomial| has_any(monomial, side))
            .scaled(&sign);
        models.push(
            (!side.is_empty())
                .then(|| Superpotential::new(potential, side.to_vec(), None, control))
                .transpose()?,
        );
    }
    let mut product = Matrix::scalar(defect.size(), &defect.potential.ground_field().one().into());
    for &variable in right.iter().chain(left) {
        product = product.times(
            &defect.matrix.map(|entry| entry.derivative(variable)),
            control,
        )?;
    }
    let trace: Polynomial = defect
        .parities
        .iter()
        .enumerate()
        .flat_map(|(row, parity)| product[(row, row)].scaled(&parity.sign()))
        .collect();
    // `integrated` is 0 for W and 1 for V, and the other side has k variables. k(k + 1)/2 is odd
    // exactly if k is 1 or 2 modulo 4.
    let dimension = |integrated: usize, k: usize| -> Result<Polynomial> {
        let mut value = trace.scaled(&Number::sign(matches!(k % 4, 1 | 2)));
        if let Some(model) = &models[integrated] {
            value = model.jacobi_ring(control)?.residue(&value, control)?;
        }
        if let Some(model) = &models[1 - integrated] {
            value = model.jacobi_ring(control)?.class(&value, control)?;
        }
        Ok(value)
    };
    Ok([dimension(0, right.len())?, dimension(1, left.len())?])
}
