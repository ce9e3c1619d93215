//! Branes as sheaves on the hypersurface W = 0, and their transport round the moduli space.

use std::sync::Arc;

use strum::VariantNames;

use super::geometry::as_generators;
use crate::algebra::{Ideal, Number, Polynomial};
use crate::brane::{Brane, Factorization, Parity, in_homogeneous_basis};
use crate::lang::builtins::record::{Arguments, Body, Builtin, Marks, Takes};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::suggestion;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};
use crate::limits;
use crate::render::{Annotations, Finding, Geometry};
use crate::sheaves::{CohomologySheaves, Degrees, Hypersurface, SpecialPoint, Window};

pub const TABLE: &[Builtin] = &[
    LARGE_VOLUME_CHARGE,
    LINE_BUNDLE,
    SHEAF,
    COHOMOLOGY_SHEAVES,
    SUPPORT,
    SPHERICAL_TWIST,
    TRANSPORT,
];

const STACK: &str = "the hypersurface meets the singular points of its weighted projective space, so this speaks of the stack";

/// Reads a twist, a window or a number of turns.
pub fn bounded_integer(operand: &Operand<'_>) -> Result<i64> {
    let integer = operand.integer()?;
    limits::TWIST
        .admit(integer.unsigned_abs())
        .at(operand.span)?;
    Ok(integer)
}

pub fn window(call: &Arguments<'_>) -> Result<Window> {
    call.option("window")
        .map_or(Ok(0), bounded_integer)
        .map(Window)
}

/// Reads an equivariant brane, with the hypersurface on which it lives.
pub fn brane_on_hypersurface(
    call: &Arguments<'_>,
    operand: &Operand<'_>,
) -> Result<(Arc<Brane>, Hypersurface)> {
    let brane = call.context.brane(operand)?;
    let hypersurface = Hypersurface::of_brane(&brane).at(operand.span)?;
    Ok((brane, hypersurface))
}

/// The hypersurface of the present superpotential, with the group of the first argument.
pub fn hypersurface_of_group(call: &Arguments<'_>) -> Result<Hypersurface> {
    let superpotential = &call.context.scope.model()?.superpotential;
    Hypersurface::new(superpotential, call[0].group()?).at(call[0].span)
}

/// A brane or an ideal has no room for a remark, so a warning says that it speaks of the stack.
pub fn warn_of_stack(call: &mut Arguments<'_>, hypersurface: &Hypersurface) {
    if hypersurface.meets_singular_points() {
        let warning = Diagnostic::new(Code::Stack, STACK).at(call.span).help(
            "a sheaf there is one on the orbifold, and not on a resolution of its singularities",
        );
        call.context.warn(warning);
    }
}

fn brane_of_sheaf(
    call: &mut Arguments<'_>,
    hypersurface: &Hypersurface,
    brane: Factorization,
) -> Value {
    warn_of_stack(call, hypersurface);
    Value::Brane(BraneValue {
        model: Some(hypersurface.superpotential.clone()),
        ..BraneValue::loose(brane)
    })
}

/// A list with the report that it stands for. `letter` is the variable in which that is written.
fn reported(
    call: &mut Arguments<'_>,
    list: Value,
    finding: Finding,
    letter: &str,
    remarks: &[Option<&str>],
) -> Result<Value> {
    let geometry = Geometry {
        name: call[0].short_name("the brane"),
        window: window(call)?,
        letter: call.context.scope.names.letter(letter)?,
        finding,
    };
    let remarks: Vec<&str> = remarks.iter().flatten().copied().collect();
    Ok(list.annotated(Annotations {
        remark: (!remarks.is_empty()).then(|| remarks.join("; ")),
        geometry: Some(Arc::new(geometry)),
        ..Annotations::default()
    }))
}

fn numbers(values: &[Number]) -> Value {
    values.iter().cloned().map(Value::from).collect()
}

fn ideal_on(hypersurface: &Hypersurface, generators: Vec<Polynomial>) -> Value {
    let variables = hypersurface.superpotential.variables().iter().copied();
    Value::Ideal(Arc::new(Ideal {
        is_ring_named: true,
        ..Ideal::new(generators, variables, None)
    }))
}

const LARGE_VOLUME_CHARGE: Builtin = Builtin {
    entry: Entry {
        name: "large_volume_charge",
        signature: "large_volume_charge(Q [, window = m])",
        description: "The Chern character of an equivariant brane on the hypersurface W = 0, as the coefficients of 1, H, H^2, ... \
                      Its parts are \"rank\" and \"chern_classes\".",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print large_volume_charge(line_bundle(G, 2))[2]",
            "2",
        ],
    },
    arity: 1..=1,
    options: &["window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(large_volume_charge),
};

fn large_volume_charge(call: &mut Arguments<'_>) -> Result<Value> {
    let (brane, hypersurface) = brane_on_hypersurface(call, &call[0])?;
    let (sectors, control) = (&call.context.sectors, &call.control);
    let charge =
        hypersurface.large_volume_charge(&brane.factorization, window(call)?, sectors, control)?;
    let primitive = match &charge.primitive_square {
        Some(square) if square.is_zero() => None,
        Some(_) => Some(
            "the charge also has a part in the primitive middle cohomology, whose square is included in the highest Chern class",
        ),
        None if hypersurface.superpotential.has_odd_dimension() => None,
        None => Some("if the charge has a part that is no power of H, that is left out"),
    };
    let remarks = [
        hypersurface.meets_singular_points().then_some(STACK),
        primitive,
    ];
    reported(
        call,
        numbers(&charge.character.0),
        Finding::Charge(charge),
        "H",
        &remarks,
    )
}

const LINE_BUNDLE: Builtin = Builtin {
    entry: Entry {
        name: "line_bundle",
        signature: "line_bundle(G, k [, window = m])",
        description: "The minimal equivariant brane of the line bundle O(k). G is the group of the grading.",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print count(bosons(line_bundle(G, 1), line_bundle(G, 0)))",
            "3",
        ],
    },
    arity: 2..=2,
    options: &["window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(line_bundle),
};

fn line_bundle(call: &mut Arguments<'_>) -> Result<Value> {
    let hypersurface = hypersurface_of_group(call)?;
    let bundle = hypersurface
        .structure_sheaf()?
        .twisted(bounded_integer(&call[1])?);
    let brane = hypersurface.at_gepner_point(bundle, window(call)?, &call.control)?;
    Ok(brane_of_sheaf(call, &hypersurface, brane))
}

const SHEAF: Builtin = Builtin {
    entry: Entry {
        name: "sheaf",
        signature: "sheaf(G, I [, twist = k] [, window = m])",
        description: "The minimal equivariant brane of the structure sheaf of the zeros of a homogeneous ideal on W = 0, \
                      times O(k). I may also be the `cokernel` of a homogeneous matrix, whose lowest generator gets \
                      the degree 0.",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print large_volume_charge(sheaf(G, ideal(x + y, z)))[2]",
            "1/3",
        ],
    },
    arity: 2..=2,
    options: &["twist", "window"],
    takes: Takes::Coefficients,
    marks: Marks::Inherited,
    body: Body::Function(sheaf),
};

fn sheaf(call: &mut Arguments<'_>) -> Result<Value> {
    let (hypersurface, control) = (hypersurface_of_group(call)?, &call.control);
    let twist = call.option("twist").map_or(Ok(0), bounded_integer)?;
    let single = call[1].polynomial().ok().map(|generator| vec![generator]);
    let found = match (&call[1].value, single.or_else(|| as_generators(&call[1]))) {
        (Value::Cokernel(matrix, _), _) => hypersurface.sheaf_of_module(matrix, control),
        (_, Some(generators)) => hypersurface.sheaf_of_ideal(&generators, control),
        _ => {
            let error = call[1].wrong("an ideal or a module");
            return Err(error.help("write `ideal(f, g, ...)` or `cokernel(M)`"));
        }
    };
    let twisted = found.at(call[1].span)?.twisted(twist);
    let brane = hypersurface.at_gepner_point(twisted, window(call)?, control)?;
    if brane.size() == 0 {
        let warning = Diagnostic::new(
            Code::ZeroBrane,
            "this is the zero sheaf, since its support misses W = 0",
        );
        call.context.warn(warning.at(call[1].span));
    }
    Ok(brane_of_sheaf(call, &hypersurface, brane))
}

const COHOMOLOGY_SHEAVES: Builtin = Builtin {
    entry: Entry {
        name: "cohomology_sheaves",
        signature: "cohomology_sheaves(Q [, window = m])",
        description: "For each cohomology sheaf that is not zero: its degree relative to the lowest, the coefficients of \
                      1, k, k^2, ... in its Hilbert polynomial, and the ideal of its support.",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print cohomology_sheaves(line_bundle(G, 1))[1][2]",
            "[3, 3]",
        ],
    },
    arity: 1..=1,
    options: &["window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(cohomology_sheaves),
};

fn cohomology(call: &Arguments<'_>) -> Result<(CohomologySheaves, Hypersurface)> {
    let (mut brane, hypersurface) = brane_on_hypersurface(call, &call[0])?;
    if brane.grading.is_none() {
        brane = in_homogeneous_basis(&brane, &call.context.sectors, &call.control)?;
    }
    let sheaves =
        hypersurface.cohomology_sheaves(&brane.factorization, window(call)?, &call.control)?;
    Ok((sheaves, hypersurface))
}

fn cohomology_sheaves(call: &mut Arguments<'_>) -> Result<Value> {
    let (cohomology, hypersurface) = cohomology(call)?;
    let entries = cohomology.sheaves.iter().map(|sheaf| {
        Value::from_iter([
            Number::from(sheaf.degree).into(),
            numbers(&sheaf.hilbert_polynomial),
            ideal_on(&hypersurface, sheaf.support.clone()),
        ])
    });
    let is_stack = hypersurface.meets_singular_points();
    let remarks = [
        is_stack.then_some(STACK),
        is_stack.then_some("the Hilbert polynomials leave out what oscillates"),
        match cohomology.degrees {
            Degrees::Fixed => None,
            Degrees::FixedOnEachBlock => Some(
                "the brane is a direct sum, and the degrees of each summand may be shifted by an even number",
            ),
            Degrees::ModuloTwo => {
                Some("no basis with R-charges was found, so the degrees count modulo 2")
            }
        },
    ];
    reported(
        call,
        entries.collect(),
        Finding::Cohomology(cohomology),
        "k",
        &remarks,
    )
}

const SUPPORT: Builtin = Builtin {
    entry: Entry {
        name: "support",
        signature: "support(Q [, window = m])",
        description: "The saturated ideal of the polynomials that annihilate all cohomology sheaves.",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print support(sheaf(G, ideal(x + y, z)))",
            "ideal(x + y, z)",
        ],
    },
    arity: 1..=1,
    options: &["window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(support),
};

fn support(call: &mut Arguments<'_>) -> Result<Value> {
    let (cohomology, hypersurface) = cohomology(call)?;
    warn_of_stack(call, &hypersurface);
    Ok(ideal_on(
        &hypersurface,
        hypersurface.support(&cohomology, &call.control)?,
    ))
}

const SPHERICAL_TWIST: Builtin = Builtin {
    entry: Entry {
        name: "spherical_twist",
        signature: "spherical_twist(A, B)",
        description: "The minimal cone of the map to B from one copy of A for each state with the rows of B and the \
                      columns of A. The spectrum between them must be finite.",
        example: ["print is_isomorphic(spherical_twist(Q2, Q2), Q2)", "true"],
    },
    arity: 2..=2,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Decision(spherical_twist),
};

fn spherical_twist(call: &mut Arguments<'_>) -> Result<Value> {
    let [by, brane] = call.context.minimal_pair(&call[0], &call[1])?;
    let control = &call.control;
    let (sector, mut states) = (
        call.context.sectors.in_any_basis(&brane, &by, control)?,
        Vec::new(),
    );
    for parity in [Parity::Even, Parity::Odd] {
        for state in sector.states(parity, &brane, &by, control)? {
            states.push((
                sector.matrix(&*sector.vector(state.label, control)?),
                parity,
            ));
        }
    }
    let twisted = brane
        .factorization
        .spherical_twist(&by.factorization, &states, control)?;
    Ok(call.context.factorization(&call[1])?.sibling(twisted))
}

const TRANSPORT: Builtin = Builtin {
    entry: Entry {
        name: "transport",
        signature: "transport(Q, point [, turns = k] [, window = m])",
        description: "The brane after k turns round \"large_volume\", \"conifold\" or \"gepner\". One turn twists by O(1), \
                      is the spherical twist by O(m), or adds one to the labels.",
        example: [
            "superpotential V(x, y, z) = x^3 + y^3 + z^3; orbifold G = (1, 1, 1)/3; print large_volume_charge(transport(sheaf(G, ideal(x + y, z)), \"conifold\"))[1]",
            "-1",
        ],
    },
    arity: 2..=2,
    options: &["turns", "window"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(transport),
};

fn transport(call: &mut Arguments<'_>) -> Result<Value> {
    let (brane, hypersurface) = brane_on_hypersurface(call, &call[0])?;
    let name = call[1].text()?;
    let point: SpecialPoint = name.parse().map_err(|_| {
        let hint = suggestion::did_you_mean(name, SpecialPoint::VARIANTS.iter().copied())
            .unwrap_or("the points are \"large_volume\", \"conifold\" and \"gepner\"".into());
        call[1]
            .invalid(format!("there is no point \"{name}\""))
            .help(hint)
    })?;
    let turns = call.option("turns").map_or(Ok(1), bounded_integer)?;
    let moved = hypersurface.transported(
        &brane.factorization,
        point,
        turns,
        window(call)?,
        &call.control,
    )?;
    warn_of_stack(call, &hypersurface);
    Ok(call.context.factorization(&call[0])?.sibling(moved))
}
