//! The warning about parameters of another system, for `derivative` and `substitute`.

use crate::algebra::Variable;
use crate::lang::builtins::record::Arguments;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::values::value::Value;

/// Warns if the first argument is a report, and one of the variables is a parameter that its system
/// lacks. A brane's parameters have other names in each system, so this mistake is easy, and it
/// would silently give zero or change nothing.
pub fn warn_of_foreign_parameters(call: &mut Arguments<'_>, variables: &[Variable]) {
    let Value::Report(report) = &call.values[0].value else {
        return;
    };
    let parameters = report.system.parameters();
    if let Some(foreign) = variables
        .iter()
        .find(|variable| variable.is_parameter() && !parameters.contains(variable))
    {
        let warning = Diagnostic::new(
            Code::ForeignParameter,
            format!(
                "`{}` is not a parameter of {}",
                call.context.scope.names.of(foreign),
                report.name
            ),
        );
        call.context.warn(
            warning
                .at(call.span)
                .help(format!("parameters({}) lists them", report.name)),
        );
    }
}
