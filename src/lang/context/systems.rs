//! Builds systems from branes, and finds those that were built before.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::draft::Draft;
use super::state::Context;
use crate::algebra::Polynomial;
use crate::brane::Parity;
use crate::deformation::{Clause, Deformation, build_system};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, SystemValue, Value};
use crate::limits;

/// The most bytes of source text that may serve as the name of a brane or a system that has none.
/// Longer names would crowd the reports.
const LONGEST_BRANE_NAME: usize = 12;
const LONGEST_SYSTEM_NAME: usize = 40;

impl Context {
    /// Warns that `what`, a system or a brane, still uses an earlier meaning of `name`.
    fn warn_of_redeclaration(&mut self, what: &str, name: &str, span: &Span) {
        let warning = Diagnostic::new(
            Code::Outdated,
            format!("{what} was built from an earlier `{name}`, and still uses that"),
        )
        .at(span)
        .also(self.scope.declaration(name), "declared again here")
        .help(format!("declare it again to use the new `{name}`"));
        self.warn(warning);
    }

    /// Warns once if a name that a system was built from has been declared again. The system keeps
    /// the old value, which the user may not expect.
    pub fn warn_if_outdated(&mut self, system: &SystemValue, span: &Span) {
        if system.has_warned.load(Relaxed) {
            return;
        }
        let is_changed = |(name, old): &&(String, Value)| {
            *name != system.name
                && self
                    .scope
                    .get(name)
                    .is_some_and(|new| !new.is_same_declaration(old))
        };
        let changed = system
            .ingredients
            .iter()
            .find(is_changed)
            .map(|(name, _)| name.clone());
        // If no ingredient has changed, the superpotential may have.
        if let Some(name) = changed.or_else(|| {
            Some(
                self.scope
                    .models
                    .replaced(system.system.model())?
                    .name
                    .clone(),
            )
        }) {
            system.has_warned.store(true, Relaxed);
            self.warn_of_redeclaration(&format!("`{}`", system.name), &name, span);
        }
    }

    /// Adds branes, lists of branes, or a system with its clauses.
    pub fn add_branes(&mut self, draft: &mut Draft, operand: &Operand<'_>) -> Result<()> {
        let parts = operand.spliced();
        for (index, part) in parts.iter().enumerate() {
            limits::BRANES
                .admit(draft.brane_places.len())
                .at(part.span)?;
            // The branes of this part are numbered from here on, so its sectors shift by as much.
            let offset = draft.specification.branes.len();
            if let Value::System(base) = &part.value {
                let inherited = &base.system.specification;
                draft
                    .specification
                    .branes
                    .extend(inherited.branes.iter().cloned());
                draft
                    .specification
                    .names
                    .extend(inherited.names.iter().cloned());
                draft
                    .specification
                    .titles
                    .extend(inherited.titles.iter().cloned());
                for (mut clause, place) in inherited.clauses.iter().cloned().zip(&base.places) {
                    if let Clause::State { sector, .. } | Clause::Choice { sector, .. } =
                        &mut clause
                    {
                        *sector = (sector.0 + offset, sector.1 + offset);
                    }
                    let clauses_before = draft.places.len();
                    let name = if let Clause::State { variable, .. } = &clause {
                        Some(self.scope.names.of(*variable))
                    } else {
                        None
                    };
                    draft.add(clause, place.clone(), &self.scope.names);
                    let has_replaced_one = draft.places.len() == clauses_before;
                    if has_replaced_one && let Some(name) = name {
                        let (subject, _) = place;
                        return Err(Diagnostic::new(
                            Code::DuplicateName,
                            format!("the state `{name}` would be in this system twice"),
                        )
                        .at(part.span)
                        .label(subject, "declared here"));
                    }
                }
            } else {
                let brane = self.brane_beside(part, draft.specification.branes.first())?;
                let replaced = self.scope.models.replaced(&brane.superpotential);
                // Only the first brane of a system warns, and only once for each superpotential.
                if let Some(model) = replaced
                    && offset == 0
                    && !model.has_warned.swap(true, Relaxed)
                {
                    let name = model.name.clone();
                    self.warn_of_redeclaration("this brane", &name, part.span);
                }
                draft.specification.branes.push(brane);
                draft
                    .specification
                    .titles
                    .push(operand.title_of(&part.value, index));
                let brane_name = if let Value::Brane(brane) = &part.value {
                    brane.name.clone()
                } else {
                    None
                };
                // A brane without a name is called as it was written if that is short, or else by
                // its number.
                let written = Some(operand.span.text())
                    .filter(|text| text.len() <= LONGEST_BRANE_NAME && !text.contains(['\n', '[']));
                let derived = written.map(|text| {
                    if parts.len() == 1 {
                        text.to_owned()
                    } else {
                        format!("{text}[{}]", index + 1)
                    }
                });
                draft.specification.names.push(
                    brane_name
                        .or(derived.filter(|name| name.len() <= LONGEST_BRANE_NAME))
                        .unwrap_or_else(|| format!("#{}", offset + 1)),
                );
            }
            draft
                .brane_places
                .resize(draft.specification.branes.len(), operand.span.clone());
        }
        if draft.specification.branes.is_empty() {
            Err(operand.invalid("a system needs at least one brane"))
        } else {
            Ok(())
        }
    }

    /// Builds the system, or finds it among the earlier ones, and makes its names usable.
    pub fn build(&mut self, draft: &Draft) -> Result<Arc<Deformation>> {
        draft.expect_distinct_names(&self.scope.names)?;
        let fresh = build_system(
            draft.specification.clone(),
            self.scope.names.clone(),
            &self.sectors,
            &|name| self.is_taken(name),
            &self.control,
        )
        .map_err(|error| draft.explain(error))?;
        self.scope.names = fresh.names.clone();
        let fingerprint = fresh.fingerprint();
        let system = match self
            .systems
            .find(fingerprint, |known| known.is_same_as(&fresh))
        {
            Some(known) => known,
            None => {
                let deformation =
                    Deformation::new(fresh, &self.control).map_err(|error| draft.explain(error))?;
                self.systems.insert(fingerprint, deformation)
            }
        };
        // In formulas, the name of a fermion is its parameter, and that of a boson its F-term.
        for (index, string) in system.strings.iter().enumerate() {
            let value = if string.parity == Parity::Odd {
                Polynomial::from(string.variable).into()
            } else {
                Value::FTerm(system.clone(), index)
            };
            self.scope
                .bind_automatic(system.names.of(string.variable), value);
        }
        Ok(system)
    }

    /// Reads operands as a system, as `as_system` does. Of an infinite spectrum, it lists as many
    /// states as a result through `order` needs.
    pub fn as_system_through(
        &mut self,
        operands: &[Operand<'_>],
        order: Option<u32>,
    ) -> Result<Arc<SystemValue>> {
        let value = self.as_system(operands)?;
        // The order for which the listed states suffice. If there is such a bound and it is too
        // low, the system is built again.
        let listed = value
            .system
            .listing
            .as_ref()
            .and_then(|listing| listing.highest_order);
        let Some(order) = order.filter(|&order| listed.is_some_and(|listed| listed < order)) else {
            return Ok(value);
        };
        let mut draft = Draft::default();
        self.add_branes(
            &mut draft,
            &Operand {
                value: Value::System(value.clone()),
                span: operands[0].span,
            },
        )?;
        draft.specification.order = order;
        Ok(Arc::new(SystemValue {
            name: value.name.clone(),
            system: self.build(&draft)?,
            places: draft.places,
            ingredients: Vec::new(),
            has_warned: true.into(),
        }))
    }

    /// Reads operands as a system. A single system is taken as it is, and anything else is built
    /// into a new one.
    pub fn as_system(&mut self, operands: &[Operand<'_>]) -> Result<Arc<SystemValue>> {
        if let [
            Operand {
                value: Value::System(system),
                ..
            },
        ] = operands
        {
            return Ok(system.clone());
        }
        let mut draft = Draft::default();
        for operand in operands {
            if !matches!(
                operand.value,
                Value::Brane(_) | Value::List(_) | Value::Matrix(_) | Value::System(_)
            ) {
                return Err(operand
                    .wrong("a system or a brane")
                    .also(self.scope.declaration(operand.span.text()), "declared here"));
            }
            self.add_branes(&mut draft, operand)?;
        }
        let written = operands[0].span.to(operands[operands.len() - 1].span);
        let name = Some(written.text())
            .filter(|text| text.len() <= LONGEST_SYSTEM_NAME && !text.contains('\n'))
            .unwrap_or("the branes")
            .to_owned();
        // In a loop, the brane's own name tells the results apart.
        let name = if let [
            Operand {
                value:
                    Value::Brane(BraneValue {
                        name: Some(brane_name),
                        ..
                    }),
                ..
            },
        ] = operands
        {
            brane_name.clone()
        } else {
            name
        };
        Ok(Arc::new(SystemValue {
            name,
            system: self.build(&draft)?,
            places: draft.places,
            ingredients: Vec::new(),
            has_warned: true.into(),
        }))
    }
}
