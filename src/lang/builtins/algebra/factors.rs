//! The built-in `factor`, which normalizes and sorts the factors that `algebra/factor` finds.

use crate::algebra::{
    Monomial, Names, Number, NumberField, Polynomial, Tier, Tower, common_denominator, divided,
    factor_polynomial, lcm_of_denominators,
};
use crate::control::Control;
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::value::Value;
use crate::render::{Annotations, plain};
use crate::sorting::Sorting;

pub const FACTOR: Builtin = Builtin {
    entry: Entry {
        name: "factor",
        signature: "factor(f)",
        description: "The pairs of an irreducible factor and its multiplicity, over all declared constants and moduli. A remark gives the \
                      number that is left. A function of free moduli alone is factored in those.",
        example: [
            "print factor(x^3 - u12^2*x) == [(x, 1), (x + u12, 1), (x - u12, 1)]",
            "true",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Decision(factor),
};

/// Scales a factor to the form in which it is shown: without denominators, with coprime integers in
/// its coefficients, and with no minus sign in front.
fn normalized(factor: &Polynomial, names: &Names) -> Result<Polynomial> {
    let variables = names.sorted(factor.variables());
    let highest = Monomial::ascending(factor.keys(), &variables)
        .into_iter()
        .max_by_key(|monomial| monomial.degree());
    // First a monomial of the highest degree gets the coefficient 1, unless the factor is a number.
    // Then the denominators in the moduli are cleared, and last the integer ones.
    let mut factor = factor.scaled(
        &highest
            .filter(|monomial| !monomial.is_one())
            .map_or(Number::ONE, |monomial| factor.coefficient(monomial))
            .inverse()?,
    );
    factor = factor.scaled(&common_denominator(
        factor.iter().map(|(_, coefficient)| coefficient),
    ));
    factor = factor.scaled(
        &lcm_of_denominators(
            factor
                .with_all_spelled_out()
                .iter()
                .map(|(_, coefficient)| coefficient),
        )
        .into(),
    );
    Ok(if plain::polynomial(names, &factor).starts_with('-') {
        -&factor
    } else {
        factor
    })
}

/// Factors a rational function of the moduli. The factors of its denominator get negative
/// multiplicities.
fn factors_in_moduli(
    number: &Number,
    tower: &Tower,
    control: &Control,
) -> Result<Vec<(Polynomial, i64)>> {
    let (denominator, mut factors) = (common_denominator([number]), Vec::new());
    for (mut unfactored, sign) in [(number * &denominator, 1), (denominator, -1)] {
        for factor in tower.factors(&unfactored, control)? {
            let mut multiplicity = 0;
            while let Some(quotient) = divided(&unfactored, &factor, control)? {
                (unfactored, multiplicity) = (quotient, multiplicity + sign);
            }
            factors.push((factor.into(), multiplicity));
        }
    }
    Ok(factors)
}

fn factor(call: &mut Arguments<'_>) -> Result<Value> {
    let (polynomial, control, Scope { names, tower, .. }) =
        (call[0].polynomial()?, &call.control, &call.context.scope);
    let has_no_algebraic_moduli = |number: &Number| {
        NumberField::used_by([number].into_iter())
            .iter()
            .all(|field| field.tier != Tier::AlgebraicModulus)
    };
    let found = match polynomial.as_number() {
        Some(number) if number.is_zero() => {
            return Err(call[0].invalid("zero has no factorization"));
        }
        Some(number) if has_no_algebraic_moduli(&number) => {
            factors_in_moduli(&number, tower, control)?
        }
        _ => {
            let factors = factor_polynomial(
                &polynomial,
                &names.sorted(polynomial.variables()),
                tower.levels(),
                control,
            )?;
            factors
                .into_iter()
                .map(|(factor, multiplicity)| (factor, multiplicity.into()))
                .collect()
        }
    };
    // The unit is the number that is left: f = unit * product of factor^multiplicity. Last terms
    // multiply, so it is the last coefficient of f over the product of those powers of the last
    // coefficients of the factors.
    let (mut factors, mut unit) = (Vec::new(), polynomial[polynomial.len() - 1].1.clone());
    for (factor, multiplicity) in found {
        let factor = normalized(&factor, names)?;
        let power = factor[factor.len() - 1]
            .1
            .power(multiplicity.unsigned_abs())?;
        unit = if multiplicity > 0 {
            unit.over(&power)?
        } else {
            &unit * &power
        };
        factors.push((factor, multiplicity));
    }
    factors.order_by_key(|(factor, multiplicity)| {
        (
            *multiplicity < 0,
            factor.degree(),
            factor.size(),
            plain::polynomial(names, factor),
        )
    });
    let pair = |(factor, multiplicity): (Polynomial, i64)| {
        Value::from_iter([factor.into(), Number::from(multiplicity).into()])
    };
    let list: Value = factors.into_iter().map(pair).collect();
    Ok(if unit.is_one() {
        list
    } else {
        list.annotated(Annotations {
            remark: Some(format!("times {}", plain::number(names, &unit))),
            unit: Some(unit),
            ..Annotations::default()
        })
    })
}
