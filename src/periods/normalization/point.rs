//! Finds a point of maximal unipotent monodromy, and moves it to z = 0 with all exponents 0.

use num_integer::Integer;

use super::dominance::ProductTerm;
use super::scale::{first_spheres, rescaled};
use crate::algebra::{MissingRoot, Number, POLYNOMIALS, Tower, leading_constant};
use crate::control::Control;
use crate::limits;
use crate::periods::equations::picard_fuchs::{Normalization, PicardFuchs};
use crate::periods::equations::singular_points::SingularPoint;
use crate::periods::error::{Error, Result};

/// The coefficient of the highest power of the moduli in the numerator of a function.
fn constant_factor(function: &Number) -> Number {
    match (function.fraction(), function.parts().last()) {
        (Some(fraction), _) => leading_constant(&fraction.numerator).clone(),
        (None, Some(highest)) if function.has_moduli() => constant_factor(highest),
        _ => function.clone(),
    }
}

/// A function whose power `degree` is a constant times z. If the field has none, the inner error is the
/// minimal polynomial of one.
pub fn root_of_coordinate(
    z: &Number,
    degree: u64,
    tower: &Tower,
    control: &Control,
) -> Result<Result<Number, Vec<Number>>> {
    limits::FIELD_DEGREE.admit(degree)?;
    // The constant factor of z is dropped, since z is then more often a power.
    let binomial = POLYNOMIALS.binomial(degree as usize, &z.over(&constant_factor(z))?);
    // Take a factor of the least degree, and if possible one whose root has the constant factor 1.
    let factors = tower
        .factor(&binomial, control)?
        .into_iter()
        .map(|(factor, _)| factor);
    let simplest =
        factors.min_by_key(|factor| (factor.len(), !constant_factor(&-&factor[0]).is_one()));
    Ok(match simplest.unwrap_or(binomial) {
        linear if linear.len() == 2 => Ok(-&linear[0]),
        minimal => Err(minimal),
    })
}

/// The search for the best coordinate and volume of one equation.
struct Search<'a> {
    equation: &'a PicardFuchs,
    product_term: Option<ProductTerm>,
    tower: &'a Tower,
    control: &'a Control,
    /// Why a point with equal exponents could not be used.
    obstacle: Option<Error>,
}

impl Search<'_> {
    /// The equation in a coordinate that vanishes at the point, with the solutions divided by the power
    /// of it that they start with. That power is returned too if the field lacks it.
    fn centred(
        &mut self,
        equation: &PicardFuchs,
        point: &SingularPoint,
    ) -> Result<Option<(PicardFuchs, Option<Number>)>> {
        let (z, control) = (&equation.coordinates.functions[0], self.control);
        let Some((numerator, denominator)) = point.exponents.common().and_then(Number::to_words)
        else {
            return Ok(None);
        };
        let local = match point.place.as_deref() {
            None => z.inverse()?,
            Some([constant, _]) => z + constant,
            Some(minimal) => {
                let (minimal, near) = (minimal.to_vec(), None);
                self.obstacle
                    .get_or_insert(Error::PointNeedsConstant(MissingRoot { minimal, near }));
                return Ok(None);
            }
        };
        let (equation, shift) = (
            equation.in_coordinate(&local, control)?,
            Number::ratio(-numerator, denominator),
        );
        Ok(
            match root_of_coordinate(&local, denominator as u64, self.tower, control)? {
                Ok(root) => {
                    let root = if numerator > 0 { root.inverse()? } else { root };
                    Some((
                        equation.times(&root.power(numerator.unsigned_abs())?, control)?,
                        None,
                    ))
                }
                Err(_) if equation.is_homogeneous() => {
                    let mut gauged =
                        equation.gauged(std::slice::from_ref(&shift), &Number::ONE, control)?;
                    gauged.family = None;
                    Some((gauged, Some(shift)))
                }
                Err(minimal) => {
                    self.obstacle.get_or_insert(Error::VolumeNeedsRoot(minimal));
                    None
                }
            },
        )
    }

    /// The normal form at one point, if that is of maximal unipotent monodromy. With `is_by_product`
    /// the volume is minus the coefficient of x_1 ... x_n, and that term must dominate there.
    fn at(
        &mut self,
        equation: &PicardFuchs,
        point: &SingularPoint,
        is_by_product: bool,
    ) -> Result<Option<PicardFuchs>> {
        let (control, has_power) = (
            self.control,
            !point.exponents.common().is_some_and(Number::is_zero),
        );
        if is_by_product && has_power {
            return Ok(None);
        }
        let Some((centred, formal_power)) = self.centred(equation, point)? else {
            return Ok(None);
        };
        if let Some(term) = self.product_term.as_ref().filter(|_| is_by_product)
            && !term.dominates(&centred.coordinates, control)?
        {
            return Ok(None);
        }
        // If only the powers of u^k occur in the operator, then u^k is the coordinate.
        let powers = centred
            .operators
            .iter()
            .flatten()
            .flat_map(|operator| operator.0.keys());
        let step = powers.fold(0, |common, power| common.gcd(&power[0])).max(1);
        let coordinate = centred.coordinates.functions[0].power(step.into())?;
        let unscaled = centred.in_coordinate(&coordinate, control)?;
        let scaled = rescaled(&unscaled, control)?;
        let is_integral = scaled.is_some();
        let mut result = scaled.unwrap_or(unscaled);
        let spheres = first_spheres(&result, control)?;
        let degrees = spheres
            .keys()
            .map(|exponent| exponent.degree().to_integer() as u32);
        let common_degree = degrees.fold(0, |common, degree| common.gcd(&degree));
        let earlier = self.equation.normalization.as_ref();
        result.normalization = Some(Normalization {
            old_coordinate: self.equation.coordinates.functions[0].clone(),
            is_by_product,
            is_up_to_a_factor: !is_by_product
                && (has_power
                    || equation.family.is_some()
                    || earlier.is_some_and(|earlier| earlier.is_up_to_a_factor)),
            formal_power: formal_power.map(|power| &power * &Number::ratio(1, step.into())),
            is_integral,
            common_degree: (common_degree > 1).then_some(common_degree),
        });
        Ok(Some(result))
    }

    /// The normal form at the first point of a coordinate that has one: the origin, infinity, and then
    /// the others. A point at which x_1 ... x_n dominates goes before all others.
    fn along(&mut self, coordinate: &Number, is_origin_only: bool) -> Result<Option<PicardFuchs>> {
        let (equation, control) = (
            self.equation.in_coordinate(coordinate, self.control)?,
            self.control,
        );
        let mut candidates = Vec::new();
        if let Some(term) = &self.product_term {
            let volume = &term.coefficient * &(-(equation.images.unwrap_or(1) as i64)).into();
            candidates.push((
                equation.times(&volume.over(&equation.volume)?, control)?,
                true,
            ));
        }
        candidates.push((equation, false));
        for (equation, is_by_product) in candidates {
            let mut points =
                equation.find_singular_points(&equation.constants(self.tower), control)?;
            if is_origin_only {
                points.truncate(1);
            } else if let Some(others) = points.get_mut(1..) {
                others.rotate_right(1);
            }
            for point in &points {
                if let Some(result) = self.at(&equation, point, is_by_product)? {
                    return Ok(Some(result));
                }
            }
        }
        Ok(None)
    }
}

/// An equation in one modulus, with the coordinate and the volume in which it counts curves. It is not
/// analysed yet.
pub fn normalized(equation: &PicardFuchs, tower: &Tower, control: &Control) -> Result<PicardFuchs> {
    let [coordinate] = &equation.coordinates.functions[..] else {
        return Err(Error::SeveralModuli);
    };
    let product_term = match &equation.family {
        Some(family) => ProductTerm::of(&family.model, control)?,
        None => None,
    };
    let mut invariant = None;
    if let Some(function) = product_term
        .as_ref()
        .map(ProductTerm::only_invariant)
        .transpose()?
        .flatten()
    {
        invariant = (!equation.coordinates.theta(0, &function)?.is_zero()).then_some(function);
    }
    // The user's point is kept if it serves. Each start comes with whether only its origin is tried.
    let mut starts = vec![(coordinate.clone(), true)];
    starts.extend(invariant.map(|function| (function, false)));
    starts.push((coordinate.clone(), false));
    let modulus = equation.coordinates.moduli.0[0].generator_value();
    starts.extend((modulus != *coordinate).then_some((modulus, false)));

    let mut search = Search {
        equation,
        product_term,
        tower,
        control,
        obstacle: None,
    };
    let mut flawed = None;
    for (coordinate, is_origin_only) in starts {
        let Some(result) = search.along(&coordinate, is_origin_only)? else {
            continue;
        };
        let choices = result.normalization.as_ref();
        if choices.is_some_and(|choices| choices.is_integral && choices.common_degree.is_none()) {
            return Ok(result);
        }
        flawed.get_or_insert(result);
    }
    flawed.ok_or(search.obstacle.unwrap_or(Error::NoUnipotentPoint))
}
