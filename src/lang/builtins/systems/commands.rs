//! The commands on a system.

use std::sync::Arc;

use crate::control::{Control, Stop, caught};
use crate::deformation;
use crate::deformation::{
    Deformation, Representative, System, endomorphism_algebra, higher_products,
    kapustin_li_pairing, massey_table, quiver_potential, read_deformed, read_fterms,
};
use crate::lang::builtins::record::{Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::syntax::keywords::Entry;
use crate::lang::values::value::{SystemValue, Value};
use crate::render::{Content, Item, Report, Support};

pub const TABLE: &[Builtin] = &[
    SPECTRUM,
    QUIVER,
    MASSEY,
    FTERMS,
    WEFF,
    DEFORMED,
    VERIFY,
    PAIRING,
    POTENTIAL,
    PRODUCTS,
    ENDOMORPHISMS,
];

const SPECTRUM: Builtin = Builtin {
    entry: Entry {
        name: "spectrum",
        signature: "spectrum S [matrices] [local]",
        description: "The fermions and bosons by sector, with R-charge, weight and name. \
                      `matrices` adds the representatives. A filter marks states and hides none. `local` keeps \
                      only the states at the origin, where W = 0 has other singular points.",
        example: ["spectrum S", "5 fermions and 5 bosons."],
    },
    arity: 1..=MANY,
    options: &["matrices", "local"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(spectrum),
};

fn spectrum(call: &mut Arguments<'_>) -> Result<Value> {
    let (matrices, is_local) = (call.flag("matrices")?, call.flag("local")?);
    let value = call.context.as_system(&call.values)?;
    report_on_states(&value, is_local, call, |system, control| {
        spectrum_of(system, matrices, control)
    })
}

/// The content of a report on the spectrum. If it is to show the `matrices`, they are found now,
/// since the output cannot be interrupted.
pub fn spectrum_of(
    system: &System,
    matrices: bool,
    control: &Control,
) -> deformation::Result<Content> {
    if matrices {
        system.find_matrices(control)?;
    }
    Ok(Content::Spectrum { matrices })
}

/// Computes a report on the states of a system. If `is_local`, it covers only the states at the
/// origin. Otherwise it covers all, and says at which other points they are supported.
pub fn report_on_states(
    value: &SystemValue,
    is_local: bool,
    call: &Arguments<'_>,
    compute: impl Fn(&System, &Control) -> deformation::Result<Content>,
) -> Result<Value> {
    let (global, control) = (&value.system.massey.system, &call.control);
    let (system, support) = if is_local {
        (
            global
                .at_origin(control)?
                .map_or_else(|| global.clone(), Arc::new),
            Support::Origin,
        )
    } else {
        let constants = call.context.scope.tower.of_numbers(global.numbers());
        (
            global.clone(),
            global
                .other_points(&constants, control)?
                .map_or(Support::Whole, Support::Spread),
        )
    };
    Ok(Value::Report(Arc::new(Report {
        name: value.name.clone(),
        content: compute(&system, control)?,
        system,
        reduced: false,
        support,
    })))
}

const QUIVER: Builtin = Builtin {
    entry: Entry {
        name: "quiver",
        signature: "quiver S",
        description: "A node for each brane and an arrow for each fermion that is on. Export it \
                      as .svg or .dot for a picture.",
        example: ["quiver Q2", "1     1   1       u11"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(quiver),
};

fn quiver(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |_| Ok(Content::Quiver))
}

const MASSEY: Builtin = Builtin {
    entry: Entry {
        name: "massey",
        signature: "massey S [order N] [reduced]",
        description: "Order by order: each product y(m) with its sector, its obstruction, its \
                      correction and any rest, and the F-terms so far. `order N` keeps the terms \
                      with at most N parameters. `reduced` leaves out the monomials that the \
                      F-terms remove, and lists them.",
        example: ["massey Q2", "f11 = u11^5"],
    },
    arity: 1..=MANY,
    options: &["order", "reduced"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(massey),
};

fn massey(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |query| {
        Ok(Content::Massey(massey_table(
            &query.system.massey,
            query.order,
            query.reduced,
            query.control,
        )?))
    })
}

const FTERMS: Builtin = Builtin {
    entry: Entry {
        name: "fterms",
        signature: "fterms S [order N] [reduced]",
        description: "One polynomial for each boson that is hit. As a value it is a list, and it \
                      serves as an ideal. `reduced` leaves out the monomials that the F-terms \
                      remove.",
        example: ["fterms Q2", "f11 = u11^5"],
    },
    arity: 1..=MANY,
    options: &["order", "reduced"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(fterms),
};

fn fterms(call: &mut Arguments<'_>) -> Result<Value> {
    command_with(call, Salvage::LastOrder, |query| {
        Ok(Content::FTerms(read_fterms(
            &query.system.massey,
            query.order,
            query.reduced,
            query.control,
        )?))
    })
}

const WEFF: Builtin = Builtin {
    entry: Entry {
        name: "weff",
        signature: "weff S [order N] [canonical] [reduced]",
        description: "The effective superpotential, normalized by the pairing. As a value it is a \
                      polynomial. It needs an odd number of variables. `canonical` insists on the \
                      one whose values at vacua are the physical ones, even if that is an \
                      infinite series. `reduced` is its normal form modulo the products of two \
                      F-terms and the terms in the bulk parameters alone. It has the same vacua \
                      near the origin and the same tensions, and avoids a large Jacobi ring.",
        example: ["weff Q2", "W_eff = 1/6*u11^6"],
    },
    arity: 1..=MANY,
    options: &["order", "canonical", "reduced"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(weff),
};

fn weff(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |query| {
        Ok(Content::Superpotential(
            query.system.effective_superpotential(
                query.order,
                query.representative,
                query.control,
            )?,
        ))
    })
}

const DEFORMED: Builtin = Builtin {
    entry: Entry {
        name: "deformed",
        signature: "deformed S [order N] [reduced]",
        description: "Q_def, block by block, in each brane's own basis. As a value it is one \
                      matrix.",
        example: ["print deformed(Q2)[1, 2]", "x + u11"],
    },
    arity: 1..=MANY,
    options: &["order", "reduced"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(deformed),
};

fn deformed(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |query| {
        Ok(Content::Deformed(read_deformed(
            &query.system.massey,
            query.order,
            query.reduced,
            query.control,
        )?))
    })
}

const VERIFY: Builtin = Builtin {
    entry: Entry {
        name: "verify",
        signature: "verify S [order N] [canonical] [reduced] [details]",
        description: "Multiplies out Q_def^2 and differentiates W_eff, and says whether the \
                      checks hold everywhere or near the origin. It shows how each rest is a \
                      combination of F-terms if that is short, or with `details`. `reduced` \
                      checks the reduced W_eff. As a value it is a condition.",
        example: ["print verify(S) == true", "true"],
    },
    arity: 1..=MANY,
    options: &["order", "canonical", "reduced", "details"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(verify),
};

fn verify(call: &mut Arguments<'_>) -> Result<Value> {
    let details = call.flag("details")?;
    command(call, |query| {
        Ok(Content::Verification {
            result: query
                .system
                .verify(query.order, query.representative, query.control)?,
            details,
        })
    })
}

const PAIRING: Builtin = Builtin {
    entry: Entry {
        name: "pairing",
        signature: "pairing S",
        description: "The Kapustin-Li pairing of the states: the nonzero correlators of products \
                      of two.",
        example: ["pairing Q2", "(1, 1)  u11    f11      -1"],
    },
    arity: 1..=MANY,
    options: &[],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(pairing),
};

fn pairing(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |query| {
        Ok(Content::Pairing(kapustin_li_pairing(
            query.system,
            query.control,
        )?))
    })
}

const POTENTIAL: Builtin = Builtin {
    entry: Entry {
        name: "potential",
        signature: "potential S [order N]",
        description: "The noncommutative potential of the quiver as a sum of cycles, and the \
                      relations that its cyclic derivatives generate.",
        example: ["potential Q2", "f11 = u11^5"],
    },
    arity: 1..=MANY,
    options: &["order"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(potential),
};

fn potential(call: &mut Arguments<'_>) -> Result<Value> {
    command(call, |query| {
        Ok(Content::Potential(quiver_potential(
            &query.system.massey,
            query.order,
            query.control,
        )?))
    })
}

const PRODUCTS: Builtin = Builtin {
    entry: Entry {
        name: "products",
        signature: "products S [order N] [all]",
        description: "The higher products of the A-infinity minimal model on the fermions that \
                      are on. With `all`, every state is an argument.",
        example: ["products Q2", "m5(u11, u11, u11, u11, u11) = f11"],
    },
    arity: 1..=MANY,
    options: &["order", "all"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(products),
};

fn products(call: &mut Arguments<'_>) -> Result<Value> {
    let all_states = call.flag("all")?;
    command_with(call, Salvage::LastOrder, |query| {
        Ok(Content::Products(higher_products(
            &query.system.massey,
            query.order,
            all_states,
            query.control,
        )?))
    })
}

const ENDOMORPHISMS: Builtin = Builtin {
    entry: Entry {
        name: "endomorphisms",
        signature: "endomorphisms S [local]",
        description: "The algebra of the bosons, as a quiver with minimal relations. As a value A it has the parts \
                      A[\"dimension\"], \"abelianized_dimension\", \"arrows\", \"relations\" and \"gopakumar_vafa\". \
                      `local` keeps only the part at the origin.",
        example: ["endomorphisms Q1", "0 = f11_2^2"],
    },
    arity: 1..=MANY,
    options: &["local"],
    takes: Takes::Values,
    marks: Marks::Inherited,
    body: Body::Function(endomorphisms),
};

fn endomorphisms(call: &mut Arguments<'_>) -> Result<Value> {
    let value = call.context.as_system(&call.values)?;
    report_on_states(&value, call.flag("local")?, call, endomorphisms_of)
}

pub fn endomorphisms_of(system: &System, control: &Control) -> deformation::Result<Content> {
    Ok(Content::Endomorphisms(endomorphism_algebra(
        system, control,
    )?))
}

/// A system with the options that the commands have in common.
#[derive(Clone, Copy)]
struct Query<'a> {
    system: &'a Deformation,
    order: Option<u32>,
    reduced: bool,
    /// Which W_eff is meant, as the options `reduced` and `canonical` say.
    representative: Representative,
    control: &'a Control,
}

/// How a command finds a partial result to show, after it has run out of time or memory.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Salvage {
    /// Each order takes further work, so the orders are tried from 1 upwards.
    OrderByOrder,
    /// Unless it is `reduced`, the result is only read from the recursion, so the last finished
    /// order is asked for at once.
    LastOrder,
}

/// Runs a command whose partial result is found order by order.
fn command(
    call: &mut Arguments<'_>,
    compute: impl Fn(Query<'_>) -> deformation::Result<Content>,
) -> Result<Value> {
    command_with(call, Salvage::OrderByOrder, compute)
}

/// Reads the system and the common options, and computes the report. If a command that is being
/// printed runs out of time or memory, a partial result is left in the frame.
fn command_with(
    call: &mut Arguments<'_>,
    method: Salvage,
    compute: impl Fn(Query<'_>) -> deformation::Result<Content>,
) -> Result<Value> {
    let (order, reduced) = (call.order()?, call.flag("reduced")?);
    let value = call.context.as_system_through(&call.values, order)?;
    let representative = if reduced {
        Representative::Reduced
    } else if call.flag("canonical")? {
        Representative::Canonical
    } else {
        Representative::Shortest
    };
    let query = Query {
        system: &value.system,
        order,
        reduced,
        representative,
        control: &call.control,
    };
    let compute = |query: Query<'_>| caught(|| compute(query));
    let outcome = compute(query);
    // At depth 1 this call is the whole expression that is printed, and no part of a larger one.
    let is_shown = call.context.frame.is_printing && call.context.frame.depth == 1;
    if is_shown
        && matches!(
            outcome.as_ref().err().and_then(deformation::Error::stop),
            Some(Stop::Timeout | Stop::Memory)
        )
    {
        let starts_at_last_order = !reduced && method == Salvage::LastOrder;
        call.context.frame.salvaged = salvage(query, starts_at_last_order, compute)
            .map(|content| Item::Report(value.report(content, reduced)));
    }
    Ok(Value::Report(value.report(outcome?, reduced)))
}

/// After a stop, computes the series to as high an order as a short extra time allows. The stage of
/// the computation is then restored, so that the error still says where it stopped.
fn salvage(
    query: Query<'_>,
    starts_at_last_order: bool,
    compute: impl Fn(Query<'_>) -> deformation::Result<Content>,
) -> Option<Content> {
    let (stage, advice) = (query.control.stage(), query.control.advice());
    // The order at which the stop came, or else the one asked for, is known to be out of reach.
    let highest = stage
        .order
        .or(query.order)
        .map_or(u32::MAX, |order| order.saturating_sub(1));
    let lowest = if starts_at_last_order && stage.order.is_some() {
        highest.max(1)
    } else {
        1
    };
    query.control.grant_overtime();
    // The orders are tried until one fails, as when the extra time is up. Only a truncated series
    // counts as a partial result, so any other also ends the search.
    let results = (lowest..=highest).map_while(|order| {
        compute(Query {
            order: Some(order),
            ..query
        })
        .ok()
    });
    let last = results
        .take_while(|content| content.extent().is_some_and(|extent| !extent.exact))
        .last();
    query.control.enter(stage.name, stage.order);
    query.control.advise(advice);
    last
}
