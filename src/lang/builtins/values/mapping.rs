//! Applies a function of polynomials to every polynomial in a value.

use std::sync::Arc;

use crate::algebra::{Polynomial, Variable};
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::values::comparison::is_ideal;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{MatrixValue, Value};
use crate::render::Mark;

/// A map on polynomials, with its effect on marks and on the ring of an ideal.
pub struct Mapping<'a> {
    pub map: &'a dyn Fn(&Polynomial) -> Result<Polynomial>,
    /// Gives the mark of an image from the mark of the original. A derivative by a parameter, for
    /// example, is known through one order less.
    pub known: &'a dyn Fn(Mark) -> Result<Mark>,
    /// The variables that leave the ring of an ideal.
    pub replaced: &'a [Variable],
    /// Whether the map puts nonzero numbers into a truncated series. The unknown terms can then
    /// bring any variable into the ring of an ideal.
    pub leaves_origin: bool,
}

impl Mapping<'_> {
    /// Maps every polynomial in a value.
    pub fn apply(&self, operand: &Operand<'_>) -> Result<Value> {
        let Mapping {
            map,
            known,
            replaced,
            leaves_origin,
        } = self;
        if let Some((polynomial, mark)) = operand.as_polynomial() {
            return Ok(Value::Polynomial(Arc::new(map(&polynomial)?), known(mark)?));
        }
        if let Some(ideal) = operand.as_ideal() {
            let images: Vec<Polynomial> = operand
                .list()?
                .iter()
                .map(|generator| map(&generator.series()?.0))
                .collect::<Result<_>>()?;
            let mut image = ideal.with_generators(
                images.clone(),
                replaced,
                known(ideal.through.into())?.through,
            );
            image.has_all_variables &= !leaves_origin;
            return Ok(if matches!(operand.value, Value::Ideal(_)) {
                Value::Ideal(Arc::new(image))
            } else {
                Value::generators(images, image, is_ideal(&operand.value))
            });
        }
        if !matches!(operand.value, Value::List(_))
            && let Some(value) = operand.as_matrix()?
        {
            return Ok(Value::Matrix(MatrixValue {
                matrix: Arc::new(value.matrix.try_map(map)?),
                mark: known(value.mark)?,
                ..value
            }));
        }
        let items = operand
            .as_list()
            .ok_or_else(|| operand.wrong("a polynomial, a matrix or a list"))?;
        let images: Value = items
            .iter()
            .map(|item| self.apply(item))
            .collect::<Result<_>>()?;
        Ok(images.with_members_mark(known(operand.value.members_mark())?))
    }
}

/// Shows every polynomial in a value to a visitor. It uses the walk of `Mapping`, and discards the
/// image.
pub fn visit_polynomials(operand: &Operand<'_>, visit: &dyn Fn(&Polynomial)) -> Result<()> {
    let map = |polynomial: &Polynomial| {
        visit(polynomial);
        Ok(Polynomial::zero())
    };
    let mapping = Mapping {
        map: &map,
        known: &Ok,
        replaced: &[],
        leaves_origin: false,
    };
    mapping.apply(operand).map(drop)
}
