//! Makes Picard-Fuchs equations: from a family, from what the user types, or from another equation.
//!
//! An equation is L T = f, where L is an operator in the coordinates z_i and theta_i = z_i d/dz_i. T is
//! a period if f = 0, and otherwise the tension of a brane.

use std::sync::Arc;

use super::{disks, series};
use crate::algebra::{GroundField, Monomial, Number, NumberField, Polynomial, Tier, Variable};
use crate::brane::{self, count_images};
use crate::control::caught;
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::periods::{
    self, Coordinates, Equation, Family, PicardFuchs, ThetaPolynomial, transcendental_moduli,
};
use crate::render::ShownEquation;

pub const TABLE: &[Builtin] = &[
    PICARD_FUCHS,
    NORMALIZED,
    INHOMOGENEITY,
    series::PERIOD_SERIES,
    series::MIRROR_MAP,
    series::YUKAWA,
    series::SPHERE_INVARIANTS,
    disks::DISK_SERIES,
    disks::DISK_INVARIANTS,
];

const PICARD_FUCHS: Builtin = Builtin {
    entry: Entry {
        name: "picard_fuchs",
        signature: "picard_fuchs(X [, coordinate = z] [, volume = v] [, along = t] [, group = G] [, theta = t] [, right_side = f])",
        description: "The equation for the periods of a superpotential X, or for the tension of a \
                      brane X. By default z is the modulus and v is 1. A list of coordinates gives \
                      the system for several moduli. `along` names the moduli that vary, and \
                      `group` makes the volume count the images of the brane. X may also be a \
                      typed equation with a `right_side`: its coefficients of 1, theta, ..., or a \
                      polynomial in the symbol `theta`, or a list of such. As a value P the result \
                      is the list of the coefficients of 1, theta, theta^2, ..., with theta = z \
                      d/dz, or for several moduli that of the operators. Its parts are \
                      \"coordinate\", \"volume\", \"rank\", \"theta\" and \"exponents\".",
        example: ["modulus s; print picard_fuchs(x^3 + s*x)[1]", "1/3*s^3"],
    },
    arity: 1..=1,
    options: &[
        "coordinate",
        "volume",
        "along",
        "group",
        "theta",
        "right_side",
    ],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(picard_fuchs),
};

fn picard_fuchs(call: &mut Arguments<'_>) -> Result<Value> {
    let is_list_of_formulas = |items: Vec<Operand<'_>>| {
        !items.is_empty() && items.iter().all(|item| item.as_polynomial().is_some())
    };
    let is_typed =
        call.option("theta").is_some() || call[0].as_list().is_some_and(is_list_of_formulas);
    let volume = call.option("volume").map(Operand::number).transpose()?;
    let (equation, otherwise) = match is_typed {
        true => (typed(call, volume)?, "the typed operator"),
        false => (computed(call, volume.unwrap_or(Number::ONE))?, "the family"),
    };
    let name = call[0].short_name(otherwise);
    shown(equation, name, call)
}

/// Reads `coordinate` and `along`. Without `along`, the moduli of `numbers` and of the coordinates vary.
/// With `follows_coordinates`, those of the coordinates alone do if they are as many as these.
fn coordinates<'a>(
    numbers: impl Iterator<Item = &'a Number>,
    follows_coordinates: bool,
    call: &Arguments<'_>,
) -> Result<Coordinates> {
    let functions = call
        .option("coordinate")
        .map(Operand::numbers)
        .transpose()?;
    let of_coordinates = transcendental_moduli(functions.iter().flatten());
    let mut moduli = Vec::new();
    if let Some(along) = call.option("along") {
        for number in along.numbers()? {
            let is_free_modulus = |field: &Arc<NumberField>| {
                field.tier == Tier::Transcendental && field.generator_value() == number
            };
            let field = number
                .algebraic()
                .map(|value| value.field.clone())
                .filter(is_free_modulus);
            moduli.push(
                field.ok_or_else(|| along.invalid("expected a modulus that obeys no relation"))?,
            );
        }
    } else if follows_coordinates
        && functions
            .as_ref()
            .is_some_and(|all| all.len() == of_coordinates.len())
    {
        moduli = of_coordinates;
    } else {
        let all = Vec::from_iter(numbers.cloned().chain(functions.iter().flatten().cloned()));
        moduli = transcendental_moduli(all.iter());
    }
    // The moduli are their own coordinates only if there is one, or if the user has listed them.
    let default = |count: usize| {
        moduli
            .iter()
            .take(count)
            .map(NumberField::generator_value)
            .collect()
    };
    let count = if call.option("along").is_some() {
        moduli.len()
    } else {
        1
    };
    let functions = functions.unwrap_or_else(|| default(count));
    Ok(Coordinates::new(moduli, Some(functions), &call.control)?)
}

fn computed(call: &mut Arguments<'_>, mut volume: Number) -> Result<PicardFuchs> {
    if let Some(right_side) = call.option("right_side") {
        return Err(right_side
            .invalid("only a typed equation takes a right side")
            .help("if the first argument is an operator, name its symbol: `theta = t`"));
    }
    let (model, brane) = match call[0].as_polynomial() {
        Some((polynomial, _)) => (call.context.model_of(&polynomial, call[0].span)?, None),
        None => {
            let brane = call.context.brane(&call[0])?;
            (brane.superpotential.clone(), Some(brane))
        }
    };
    let family = Family { model, brane };
    family.expect_periods()?;
    let coordinates = coordinates(family.numbers().chain([&volume]), false, call)?;
    let images = call
        .option("group")
        .map(|group| images(&family, group, call.context))
        .transpose()?;
    volume = &volume * &(images.unwrap_or(1) as i64).into();
    let equation = family.picard_fuchs(coordinates, volume, &call.control)?;
    Ok(PicardFuchs { images, ..equation })
}

/// The number of images of the brane. They have one tension if the group fixes W and dx_1 ... dx_n.
fn images(family: &Family, operand: &Operand<'_>, context: &Context) -> Result<usize> {
    let group = operand.group()?;
    let Some(brane) = &family.brane else {
        return Err(operand
            .invalid("a group counts the images of a brane, and this is a superpotential")
            .help("leave it out: the periods do not depend on it"));
    };
    let distinct = |variables: &[Variable]| Variable::distinct(variables.iter().copied());
    if distinct(&group.variables) != distinct(family.model.variables()) {
        return Err(brane::Error::ForeignGroup).at(operand.span);
    }
    group
        .expect_invariant(&family.model.polynomial)
        .at(operand.span)?;
    if !group.preserves_volume_form() {
        return Err(operand
            .invalid("this group multiplies the volume form by a phase, so the images have different tensions")
            .help("the phases of each generator must add up to a whole number"));
    }
    let minimal = context.minimal(brane.clone())?;
    Ok(count_images(
        &minimal,
        group,
        &context.scope.tower,
        &context.control,
    )?)
}

/// Reads the symbols that stand for the thetas.
fn thetas(operand: &Operand<'_>) -> Result<Vec<Variable>> {
    let declare = |error: Diagnostic| error.help("declare a name for each theta, as in `symbol t`");
    let thetas = operand
        .spliced()
        .iter()
        .map(Operand::variable)
        .collect::<Result<Vec<_>>>()
        .map_err(declare)?;
    if thetas.is_empty() || Variable::distinct(thetas.iter().copied()).len() < thetas.len() {
        return Err(operand.invalid("expected one symbol for each coordinate, all different"));
    }
    Ok(thetas)
}

fn expect_one_each(
    operand: &Operand<'_>,
    (found, needed): (usize, usize),
    what: &str,
) -> Result<()> {
    match found == needed {
        true => Ok(()),
        false => Err(operand.invalid(format!(
            "expected one for each {what}, so {needed} and not {found}"
        ))),
    }
}

/// A polynomial in the thetas as an operator. It may have no other variable.
fn operator(
    polynomial: &Polynomial,
    thetas: &[Variable],
    place: &Operand<'_>,
    context: &Context,
) -> Result<ThetaPolynomial> {
    let names = &context.scope.names;
    let others = polynomial
        .variables()
        .filter(|variable| !thetas.contains(variable));
    if let Some(&other) = names.sorted(others).first() {
        let name = names.of(other);
        return Err(place
            .invalid(format!("`{name}` is no theta, and the coefficients of an operator must be functions of moduli"))
            .help(format!("declare it as `modulus {name}`, or list it in `theta`")));
    }
    let exponents = |monomial: &Monomial| {
        thetas
            .iter()
            .map(|&theta| monomial.exponent(theta))
            .collect()
    };
    Ok(polynomial.map_keys(exponents))
}

/// An operator in one modulus, from the list of its coefficients.
fn listed_operator(list: &Operand<'_>, context: &Context) -> Result<ThetaPolynomial> {
    let mut coefficients = Vec::new();
    for item in list.list()? {
        let constant = operator(&item.polynomial()?, &[], list, context)?;
        coefficients.push(constant.into_iter().map(|(_, value)| value).sum());
    }
    Ok(Equation::ordinary(coefficients, Number::ZERO).operator)
}

fn typed(call: &Arguments<'_>, volume: Option<Number>) -> Result<PicardFuchs> {
    if call.context.scope.tower.ground != GroundField::Rationals {
        return Err(periods::Error::Characteristic.into());
    } else if let Some(group) = call.option("group") {
        return Err(group
            .invalid("a typed equation has no brane whose images could be counted")
            .help("multiply its right side by their number"));
    }
    let (mut operators, mut count) = (Vec::new(), 1);
    match call.option("theta").map(thetas).transpose()? {
        None => operators.push(listed_operator(&call[0], call.context)?),
        Some(thetas) => {
            count = thetas.len();
            for item in call[0].as_list().unwrap_or_else(|| vec![call[0].clone()]) {
                operators.push(operator(&item.polynomial()?, &thetas, &item, call.context)?);
            }
        }
    }
    if operators.is_empty() || count == 1 && operators.len() > 1 {
        return Err(call[0]
            .invalid("expected one operator for one theta, or some operators for several")
            .help("a list of coefficients needs no `theta`"));
    }
    let mut equations = Vec::from_iter(operators.into_iter().map(Equation::homogeneous));
    if let Some(operand) = call.option("right_side") {
        let right_sides = operand.numbers()?;
        expect_one_each(operand, (right_sides.len(), equations.len()), "operator")?;
        for (equation, right_side) in equations.iter_mut().zip(right_sides) {
            equation.right_side = right_side;
        }
    }
    let coordinates = coordinates(
        equations.iter().flat_map(Equation::numbers).chain(&volume),
        true,
        call,
    )?;
    if let Some(place) = call
        .option("theta")
        .or(call.option("coordinate"))
        .or(call.option("along"))
    {
        expect_one_each(
            place,
            (count, coordinates.count()),
            "coordinate among the thetas",
        )?;
    }
    let equation = PicardFuchs::typed(coordinates, &equations, &call.control)?;
    Ok(match volume {
        Some(volume) => equation.times(&volume, &call.control)?,
        None => equation,
    })
}

/// Analyses an equation, and gives it the letters that it is written in.
fn shown(mut equation: PicardFuchs, name: String, call: &mut Arguments<'_>) -> Result<Value> {
    let analysis = caught(|| equation.analyse(&call.context.scope.tower, &call.control));
    let (names, count) = (&mut call.context.scope.names, equation.coordinates.count());
    let mut letter = |stem: &str, index: usize| match count {
        1 => names.letter(stem),
        _ => names.letter(&format!("{stem}{}", index + 1)),
    };
    let (mut z, mut theta) = (Vec::new(), Vec::new());
    for (index, function) in equation.coordinates.functions.iter().enumerate() {
        // A coordinate that is itself a modulus needs no letter of its own.
        let field = function.algebraic().map(|value| &value.field);
        z.push(
            match field.filter(|field| field.generator_value() == *function) {
                Some(field) => field.generator,
                None => letter("z", index)?,
            },
        );
        theta.push(letter("theta", index)?);
    }
    let value = Value::Equation(Arc::new(ShownEquation {
        name,
        z,
        theta,
        equation,
    }));
    // If the analysis of the singular points was stopped, and this call is all that is printed, the
    // operator is still shown as a partial result.
    let frame = &mut call.context.frame;
    if analysis.is_err() && call.control.check().is_err() && frame.is_printing && frame.depth == 1 {
        frame.salvaged = Some(value.item());
    }
    analysis?;
    Ok(value)
}

const NORMALIZED: Builtin = Builtin {
    entry: Entry {
        name: "normalized",
        signature: "normalized(P)",
        description: "The same equation in one modulus, in the coordinate and with the volume in \
                      which it counts curves: the monodromy at z = 0 is maximally unipotent, and \
                      the period and the mirror map are integral. The report says what was chosen.",
        example: [
            "modulus p; superpotential V(x, y, z) = x^3 + y^3 + z^3 - 3*p*x*y*z; print normalized(picard_fuchs(V))[\"coordinate\"]",
            "1/(27*p^3)",
        ],
    },
    arity: 1..=1,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(normalized),
};

fn normalized(call: &mut Arguments<'_>) -> Result<Value> {
    let given = call[0].equation()?;
    let equation = periods::normalized(&given.equation, &call.context.scope.tower, &call.control)?;
    if equation
        .normalization
        .as_ref()
        .is_some_and(|choices| !choices.is_integral)
    {
        let message = "no scale of the coordinate makes the period and the mirror map integral";
        call.context.warn(
            Diagnostic::new(Code::FractionalInvariants, message)
                .at(call.span)
                .help(
                    "the point and the exponents are normalized, and the scale is left as it was",
                ),
        );
    }
    shown(equation, given.name.clone(), call)
}

const INHOMOGENEITY: Builtin = Builtin {
    entry: Entry {
        name: "inhomogeneity",
        signature: "inhomogeneity(P [, L, theta = t])",
        description: "The right side of a Picard-Fuchs equation, or the list of those of a system. \
                      It is 0 for a superpotential. With a typed operator L it is L T, and an \
                      error unless L annihilates the periods.",
        example: [
            "modulus r; print inhomogeneity(picard_fuchs(standalone(factorization(x - r, x + r))))",
            "r",
        ],
    },
    arity: 1..=2,
    options: &["theta"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(inhomogeneity),
};

fn inhomogeneity(call: &mut Arguments<'_>) -> Result<Value> {
    let shown = call[0].equation()?;
    let Some(typed) = call.values.get(1) else {
        let right_sides = shown
            .equation
            .equations
            .iter()
            .map(|equation| equation.right_side.clone());
        return Ok(Value::one_or_list(
            right_sides.collect(),
            shown.is_ordinary(),
        ));
    };
    let mut symbols = shown.theta.clone();
    if let Some(operand) = call.option("theta") {
        symbols = thetas(operand)?;
        expect_one_each(operand, (symbols.len(), shown.theta.len()), "coordinate")?;
    }
    let operator =
        if shown.is_ordinary() && call.option("theta").is_none() && typed.as_list().is_some() {
            listed_operator(typed, call.context)?
        } else {
            // The letters of the report stand for the coordinates.
            let letters = shown.z.iter().zip(&shown.equation.coordinates.functions);
            let letters = letters.filter(|(letter, _)| !symbols.contains(letter));
            let values = letters.map(|(&letter, function)| (letter, function.clone().into()));
            let polynomial = typed
                .polynomial()?
                .substitute(&values.collect(), &call.control)?;
            operator(&polynomial, &symbols, typed, call.context)?
        };
    Ok(shown
        .equation
        .apply(operator, &call.control)
        .at(typed.span)?
        .into())
}
