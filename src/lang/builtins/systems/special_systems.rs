//! A system at special values of its moduli, and the results that are then computed again.

use std::sync::Arc;

use super::commands::{endomorphisms_of, report_on_states, spectrum_of};
use crate::algebra::{NumberField, Specialization};
use crate::brane::Brane;
use crate::deformation::{
    Clause, System, higher_products, kapustin_li_pairing, massey_table, quiver_potential,
};
use crate::lang::builtins::record::Arguments;
use crate::lang::builtins::values::moduli::{expect_relations, specialized, specialized_brane};
use crate::lang::context::draft::Draft;
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::values::value::{SystemValue, Value};
use crate::render::{Content, Support};

/// Builds a system again, with values for the moduli in its branes and its clauses.
fn specialized_system(
    system: &System,
    name: &str,
    point: &Specialization,
    call: &mut Arguments<'_>,
) -> Result<SystemValue> {
    expect_relations(point, &NumberField::used_by(system.numbers()), call)?;
    let mut specification = system.specification.clone();
    let mut common_model = None;
    for brane in &mut specification.branes {
        let (factorization, model) =
            specialized_brane(&brane.factorization, Some(system.model()), point, call)?;
        let model = common_model.get_or_insert(model.unwrap_or(system.model().clone()));
        *brane = Arc::new(Brane::new(model, factorization)?);
    }
    for clause in &mut specification.clauses {
        match clause {
            Clause::State { matrix, .. } | Clause::Choice { matrix, .. } => {
                *matrix = matrix.try_map(|entry| specialized(entry, point, call))?
            }
            Clause::Bulk(bulk) => {
                Arc::make_mut(bulk).polynomial = specialized(&bulk.polynomial, point, call)?
            }
            Clause::Only(_) => {}
        }
    }
    let place = call.span.clone();
    let draft = Draft {
        places: vec![(place.clone(), place.clone()); specification.clauses.len()],
        brane_places: vec![place; specification.branes.len()],
        specification,
        ingredients: Vec::new(),
    };
    Ok(SystemValue {
        name: name.to_owned(),
        system: call.context.build(&draft)?,
        places: draft.places,
        ingredients: Vec::new(),
        has_warned: true.into(),
    })
}

/// The system, with its name, that must be built again to put moduli into this value. Returns
/// `None` unless the value is a system, or a report that serves as no polynomial, matrix or list.
pub fn system_behind(value: &Value) -> Option<(Arc<System>, String)> {
    match value {
        Value::System(value) => Some((value.system.massey.system.clone(), value.name.clone())),
        Value::Report(report)
            if !matches!(
                report.content,
                Content::FTerms(_) | Content::Superpotential(_) | Content::Deformed(_)
            ) =>
        {
            Some((report.system.clone(), report.name.clone()))
        }
        _ => None,
    }
}

/// Puts the values into the system. If the first argument is a report, the same report is then
/// computed for the new system.
pub fn with_system_specialized(
    system: &System,
    name: &str,
    point: &Specialization,
    call: &mut Arguments<'_>,
) -> Result<Value> {
    let value = specialized_system(system, name, point, call)?;
    let Value::Report(report) = &call[0].value else {
        return Ok(Value::System(Arc::new(value)));
    };
    let (system, control, order) = (&value.system, &call.control, call[0].through());
    let is_local = matches!(report.support, Support::Origin);
    let content = match &report.content {
        Content::Quiver => Content::Quiver,
        &Content::Spectrum { matrices } => {
            return report_on_states(&value, is_local, call, |system, control| {
                spectrum_of(system, matrices, control)
            });
        }
        Content::Massey(_) => Content::Massey(massey_table(
            &system.massey,
            order,
            report.reduced,
            control,
        )?),
        Content::Pairing(_) => Content::Pairing(kapustin_li_pairing(system, control)?),
        Content::Potential(_) => {
            Content::Potential(quiver_potential(&system.massey, order, control)?)
        }
        Content::Products(products) => Content::Products(higher_products(
            &system.massey,
            order,
            products.all_states,
            control,
        )?),
        Content::Endomorphisms(_) => {
            return report_on_states(&value, is_local, call, endomorphisms_of);
        }
        _ => {
            return Err(call[0]
                .invalid("this result has no coefficients")
                .help("put the values into the system"));
        }
    };
    Ok(Value::Report(value.report(content, report.reduced)))
}
