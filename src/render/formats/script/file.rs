//! The whole script: the declarations of the field and the variables, with names that do not clash.

use super::expressions::{Script, listed};
use std::collections::HashMap;

use crate::algebra::{Kind, Names, Neighbourhood, NumberField, Tier, Variable};
use crate::deformation::Result;
use crate::render::documents::coefficients::CoefficientField;
use crate::render::documents::definitions::Unsupported;
use crate::render::documents::item::Item;
use crate::render::documents::notation::plain;
use crate::render::documents::phrases::{genericity, provenance};

/// Gives an alias to each variable that is hidden by a later declaration of the same name.
/// `declared` is in the order of the declarations. The aliases are added to `names`.
fn aliases(
    names: &mut Names,
    declared: &[Variable],
    suffix: &str,
) -> Result<Vec<(Variable, Variable)>, Unsupported> {
    let last: HashMap<String, Variable> = declared
        .iter()
        .map(|&variable| (names.of(variable).to_owned(), variable))
        .collect();
    let hidden = declared
        .iter()
        .filter(|variable| last[names.of(**variable)] != **variable);
    let hidden: Vec<&Variable> = hidden.collect();
    let alias = |(&variable, number): (&Variable, usize)| {
        let name = format!("result{suffix}_{}_{number}", names.of(variable));
        Ok((
            variable,
            names
                .variable(&name, variable.kind())
                .map_err(|_| Unsupported("it has too many names"))?,
        ))
    };
    hidden.into_iter().zip(1..).map(alias).collect()
}

/// The text of the script: the declarations of the field and the variables, and then the value.
pub fn source(item: &Item, names: &Names) -> Result<String, Unsupported> {
    let mut script = Script {
        names: names.clone(),
        ..Script::default()
    };
    // Only writing the value shows which names it uses. So it is written again, with a longer suffix
    // or with aliases, until no two names clash.
    let (value, variables) = loop {
        let value = script.expression(item)?;
        let variables = names.sorted(script.variables.iter().copied());
        let states = item
            .report()
            .into_iter()
            .flat_map(|report| report.system.strings.iter().map(|string| string.variable));
        let constants = NumberField::used_by(script.numbers.iter())
            .into_iter()
            .map(|field| field.generator);
        let declared: Vec<Variable> = constants.chain(variables.iter().copied()).collect();
        let looks_generated = |variable: Variable| {
            names
                .of(variable)
                .starts_with(&format!("result{}", script.suffix))
        };
        if declared.iter().copied().chain(states).any(looks_generated) {
            script = Script {
                names: names.clone(),
                suffix: script.suffix + "_",
                ..Script::default()
            };
            continue;
        }
        let mut renamed = names.clone();
        let aliases = aliases(&mut renamed, &declared, &script.suffix)?;
        // Constants and moduli are inside the coefficients, where only their names can change.
        for &(constant, alias) in aliases
            .iter()
            .filter(|(hidden, _)| hidden.kind() == Kind::Constant)
        {
            renamed.rename(constant, alias);
        }
        if aliases == script.aliases {
            break (value, variables);
        }
        script = Script {
            names: renamed,
            aliases,
            suffix: script.suffix,
            ..Script::default()
        };
    };
    // The statement that saves a variable under its alias, before its name is declared again.
    let bind_alias = |variable: &Variable| {
        let alias = script.alias(*variable);
        if alias == *variable {
            String::new()
        } else {
            format!("let {} = {}\n", script.names.of(alias), names.of(*variable))
        }
    };
    let coefficients = CoefficientField::of(item);
    let generic = genericity(names, &coefficients.levels);
    let mut out = format!("# {}\n", provenance(item, generic));
    out.extend(item.comments().map(|remark| format!("# {remark}\n")));
    if coefficients.characteristic > 0 {
        out += &format!("characteristic {}\n", coefficients.characteristic);
    }
    for field in NumberField::used_by(script.numbers.iter()) {
        let name = names.of(field.generator);
        let relation = || plain::polynomial(names, &field.minimal_polynomial());
        out += &match (field.tier, field.root_of_unity()) {
            (Tier::Constant, Some(order)) => format!("constant {name} = root_of_unity({order})\n"),
            (Tier::Constant, None) => {
                let near = Neighbourhood::of_chosen(&field).map_or(String::new(), |disk| {
                    format!(" near ({})", disk.written_centre().join(", "))
                });
                format!("constant {name} where {} == 0{near}\n", relation())
            }
            (Tier::Transcendental, _) => format!("modulus {name}\n"),
            (Tier::AlgebraicModulus, _) => format!("modulus {name} where {} == 0\n", relation()),
        };
        out += &bind_alias(&field.generator);
    }
    // One statement declares variables of one kind, and at most ten so that its line stays short.
    for group in variables
        .chunk_by(|a, b| a.kind() == b.kind())
        .flat_map(|group| group.chunks(10))
    {
        let role = match group[0].kind() {
            Kind::Coordinate => " as variables",
            Kind::Parameter => " as parameters",
            Kind::Central => " as bulk",
            _ => "",
        };
        out += &format!("symbol {}{role}\n", listed(names, group));
        out.extend(group.iter().map(bind_alias));
    }
    script.statements.push(format!(
        "let result{0} = {value}\nprint result{0}\n",
        script.suffix
    ));
    Ok((out + &script.statements.join("\n")).replace(" \n", "\n"))
}
