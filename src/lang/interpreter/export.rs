//! The `export` statement.

use std::path::Path;

use crate::control::{Control, Stop};
use crate::deformation::{Deformation, MasseyTable, massey_table, read_fterms};
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::suggestion;
use crate::lang::files::{write_atomically, write_with_backup};
use crate::lang::syntax::tree::Expression;
use crate::lang::values::value::{SystemValue, Value};
use crate::render::{Content, EXTENSIONS, Format, Item, Report, seal};
use crate::{deformation, render};

/// A report lists the Massey products of an exact system through this order at most. This bound and
/// the next two are rough guesses at what a reader wants to see. They change only the length of the
/// report and the time that it takes.
const REPORT_ORDER: u32 = 12;
/// The table of Massey products ends with the last order that keeps it within this many terms.
const REPORT_TERMS: u64 = 700;
/// If the number of parameters times the rows of the largest brane reaches this, a report has no
/// table of Massey products at all.
const REPORT_SIZE: usize = 1_500;

impl Context {
    /// Writes a value to a file, in the format that the extension names. An existing file that
    /// massey did not write, or that was edited since, is kept as a backup.
    pub fn export(&mut self, value: &Expression, path: &Expression) -> Result<()> {
        let target = self.operand(path)?;
        let file = Path::new(target.text()?);
        let extension = file
            .extension()
            .and_then(|extension| extension.to_str())
            .unwrap_or("")
            .to_lowercase();
        let Some(&(_, format)) = EXTENSIONS.iter().find(|(known, _)| *known == extension) else {
            let known: Vec<&str> = EXTENSIONS.iter().map(|&(known, _)| known).collect();
            let guess = suggestion::did_you_mean(&extension, known.iter().copied())
                .map_or(String::new(), |guess| guess + " ");
            return Err(Diagnostic::new(
                Code::UnknownFormat,
                "the extension of this file names no format",
            )
            .at(&path.span)
            .help(format!("{guess}the formats are .{}", known.join(", ."))));
        };
        if file.canonicalize().is_ok_and(|destination| {
            path.span.source.path.as_ref().is_some_and(|script| {
                script
                    .canonicalize()
                    .is_ok_and(|script| script == destination)
            })
        }) {
            return Err(Diagnostic::new(
                Code::WriteFailed,
                "this would overwrite the running script",
            )
            .at(&path.span));
        }
        let mut operand = self.operand(value)?;
        if matches!(operand.value, Value::Brane(_)) && format.shows_branes_as_systems() {
            operand.value = Value::System(self.as_system(std::slice::from_ref(&operand))?);
        }
        let sections = match &operand.value {
            Value::System(system) if matches!(format, Format::Html | Format::Latex) => {
                self.report(system).at(&value.span)?
            }
            Value::Function(_) => return Err(operand.wrong("a value to export")),
            _ => Vec::new(),
        };
        let item = operand.value.item();
        // Rendering cannot be interrupted, so the matrices of the states are found before it.
        let has_states = |report: &&Report| {
            format == Format::Script && matches!(report.content, Content::System)
                || matches!(report.content, Content::Spectrum { .. })
        };
        if let Some(report) = item.report().filter(has_states) {
            report.system.find_matrices(&self.control).at(&value.span)?;
        }
        self.control.enter("output", None);
        // Rendering never checks for a stop, so it runs on a thread that a stop can leave behind.
        let (names, mut contents) = (self.scope.names.clone(), Ok(String::new()));
        let write = move |send: &mut dyn FnMut(_) -> bool| {
            send(render::as_file(&item, &names, &sections, format));
        };
        let keep = |written| {
            contents = written;
            Ok::<(), Stop>(())
        };
        self.control.relay(write, keep)?;
        let contents = contents.map_err(|reason| {
            Diagnostic::new(
                Code::CannotExport,
                format!(
                    "{} cannot be written as .{extension}: {}",
                    operand.value.kind(),
                    reason.0
                ),
            )
            .at(&value.span)
        })?;
        if let Some(kept) = &mut self.kept_exports {
            kept.push((file.display().to_string(), contents));
            return Ok(());
        }
        // Only a file with contents that can be overwritten has anything to lose. Even that needs
        // no backup if it would not change, or if its seal shows that it is as massey wrote it.
        let may_need_backup = file
            .metadata()
            .is_ok_and(|old| old.is_file() && old.len() > 0 && !old.permissions().readonly());
        if !may_need_backup
            || std::fs::read_to_string(file)
                .is_ok_and(|old| old == contents || seal::is_intact(&old, format))
        {
            return write_atomically(file, &contents).at(&path.span);
        }
        let backup = write_with_backup(file, &contents).at(&path.span)?;
        let message = format!(
            "{} is not as massey wrote it, and is kept as {}",
            file.display(),
            backup.display()
        );
        self.warn(Diagnostic::new(Code::Backup, message).at(&path.span));
        Ok(())
    }

    /// The sections of the HTML or LaTeX report on a system. W_eff and the F-terms come first.
    fn report(&self, value: &SystemValue) -> deformation::Result<Vec<Item>> {
        let (system, control) = (&value.system, &self.control);
        let reduced = false;
        let section = |content| Item::Report(value.report(content, reduced));
        let fterms = read_fterms(&system.massey, None, reduced, control)?;
        let weff = match system.effective_superpotential(
            None,
            deformation::Representative::Shortest,
            control,
        ) {
            Ok(weff) => section(Content::Superpotential(weff)),
            Err(reason) if reason.is_absence_of_potential() => Item::Text(format!(
                "No W_eff: {}.",
                Diagnostic::from(reason).worded(&self.scope.names).message
            )),
            Err(error) => return Err(error),
        };
        let too_many = || {
            Item::Text("The Massey products are too many for a report; `massey S order 2` lists the first.".into())
        };
        let products = short_table(
            system,
            fterms.extent.truncation().unwrap_or(REPORT_ORDER),
            control,
        )?;
        Ok(vec![
            weff,
            section(Content::FTerms(fterms)),
            section(Content::Quiver),
            section(Content::Spectrum { matrices: false }),
            section(Content::System),
            products.map_or_else(too_many, |table| section(Content::Massey(table))),
        ])
    }
}

/// The longest table of Massey products, through order `highest` at most, that suits a report.
/// Returns `None` if the system is too large, or if even order 2 is too long.
fn short_table(
    system: &Deformation,
    highest: u32,
    control: &Control,
) -> deformation::Result<Option<MasseyTable>> {
    let rows = system
        .branes()
        .iter()
        .map(|brane| brane.size())
        .max()
        .unwrap_or(0);
    if system.parameters().len() * rows >= REPORT_SIZE {
        return Ok(None);
    }
    let reduced = false;
    let mut longest: Option<MasseyTable> = None;
    for order in 2..=highest.max(2) {
        if longest.as_ref().is_some_and(|table| table.extent.exact) {
            break;
        }
        let table = massey_table(&system.massey, Some(order), reduced, control)?;
        let products = table.orders.iter().flat_map(|order| &order.products);
        let terms: u64 = products
            .map(|row| row.product.size() + row.correction.size() + row.rest.size())
            .sum();
        if terms > REPORT_TERMS {
            break;
        }
        longest = Some(table);
    }
    Ok(longest)
}
