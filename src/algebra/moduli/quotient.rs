//! A number as one numerator over one denominator.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::algebra::number::coefficient::Number;
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::polynomial::sparse::Polynomial;

/// The numerator and the denominator of a number, with all generators as variables. The denominator
/// is 1, or else the coefficients of both are integers without a common factor.
pub fn spelled_quotient(number: &Number) -> [Polynomial; 2] {
    let denominator = common_denominator([number]);
    let has_denominator = !denominator.is_one();
    let parts = [number * &denominator, denominator]
        .map(|part| Polynomial::from(part).with_all_spelled_out());
    let mut scale = BigInt::from(1);
    if has_denominator {
        for (_, value) in parts.iter().flat_map(|part| part.iter()) {
            scale = scale.lcm(value.to_rational().unwrap_or_default().denom());
        }
    }
    parts.map(|part| part.scaled(&BigRational::from(scale.clone()).into()))
}
