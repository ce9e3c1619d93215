//! Automatic roots: the constants that massey adjoins by itself, such as `zeta5` or the root `v1`
//! of a vacuum.
//!
//! Each root multiplies the degree of the field. So before the field grows large, the roots that no
//! value uses are removed from it. The name of such a root is then dormant: using it adjoins the
//! same number again.

use super::scope::Scope;
use super::state::Context;
use crate::algebra::{ChosenRoot, Kind, Number, NumberField, Specialization, Variable};
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::values::contents::Contents;
use crate::lang::values::value::Value;

/// Up to this degree of the field, factoring takes milliseconds. So unused roots may stay, and
/// later numbers are written in them. It is a quarter of `limits::FIELD_DEGREE`. A larger value
/// would slow down the factoring for each new root, and a smaller one would adjoin roots again more
/// often.
const LARGEST_DEGREE_WITH_UNUSED_ROOTS: usize = 64;

impl Context {
    /// Keeps the automatic roots of a value in the field, since an unfinished expression may still
    /// use it.
    pub fn hold(&mut self, value: &Value) {
        if !self.scope.automatic_roots.is_empty() {
            self.frame.unfinished.push(value.clone());
        }
    }

    /// The variables and generators that occur in running loops, in unfinished expressions and in
    /// the current superpotential.
    pub fn contents_in_use(&self) -> Contents {
        let mut held = Contents::of(self.frame.loops.iter().chain(&self.frame.unfinished));
        if let Some(model) = self.scope.models.current() {
            held.add_polynomial(&model.superpotential.polynomial);
        }
        held
    }

    /// Removes the unused roots if the field would be large once its degree is multiplied by
    /// `growth`.
    pub fn shrink_field_before_growth(&mut self, growth: usize) {
        if self.scope.tower.degree().saturating_mul(growth) > LARGEST_DEGREE_WITH_UNUSED_ROOTS {
            self.release_unused_roots();
        }
    }

    /// Removes from the field every automatic root that no value uses, and makes its name dormant.
    pub fn release_unused_roots(&mut self) {
        if self.scope.automatic_roots.is_empty() {
            return;
        }
        let (mut held, mut automatic_names) = (self.contents_in_use(), Vec::new());
        for (name, binding) in self.scope.bindings() {
            // The automatic name of a number does not hold its roots, or none could ever leave.
            let is_automatic = binding.span.is_none();
            match binding.value.as_number() {
                Some(number) if is_automatic => automatic_names.push((name.to_owned(), number)),
                _ => held.add(&binding.value),
            }
        }
        self.scope.last.iter().for_each(|last| held.add(last));
        // A declared generator always stays, and so do the roots in its minimal polynomial.
        for field in self.scope.tower.levels() {
            if !self.scope.automatic_roots.contains(&field.generator) {
                held.add_polynomial(&field.generator_value().into());
            }
        }
        for (name, number) in automatic_names {
            if !number.is_written_in(|generator| held.variables.contains(&generator)) {
                self.scope.set(&name, Value::Dormant(number), None);
            }
        }
        self.scope.shrink_field(&held.variables);
    }

    /// Makes a generator called `name`, and lets `adjoin` produce the root with it. If that extends
    /// the field, the generator is recorded as an automatic root and its name is bound.
    fn automatic_root(
        &mut self,
        name: &str,
        adjoin: impl FnOnce(&mut Context, Variable) -> crate::algebra::Result<Number>,
    ) -> Result<Number> {
        let Scope { names, tower, .. } = &mut self.scope;
        let generator = tower.unused_name(names.variable(name, Kind::Constant)?, names)?;
        let root = adjoin(self, generator)?;
        if self.scope.tower.level_of(generator).is_some() {
            self.scope.automatic_roots.push(generator);
            let name = self.scope.names.of(generator).to_owned();
            self.scope.bind_automatic(&name, root.clone().into());
        }
        self.hold(&root.clone().into());
        Ok(root)
    }

    /// Adjoins a root under an automatic name, which gains underscores if an earlier root has it.
    pub fn adjoin_automatic(&mut self, name: &str, root: ChosenRoot) -> Result<Number> {
        self.automatic_root(name, |context, generator| {
            context
                .scope
                .tower
                .adjoin_root(generator, root, &context.control)
        })
    }

    /// exp(2 pi i/order), under an automatic name.
    pub fn root_of_unity(&mut self, order: u64) -> Result<Number> {
        self.shrink_field_before_root_of_unity(order)?;
        let (name, earlier_roots) = (
            self.free_name(format!("zeta{order}")),
            self.scope.automatic_roots.len(),
        );
        let root = self.automatic_root(&name, |context, generator| {
            context
                .scope
                .tower
                .root_of_unity(generator, order, &context.control)
        })?;
        // Modulo a prime there is no complex value by which to find the same primitive root again,
        // so it must never leave the field.
        if self.is_modular() {
            self.scope.automatic_roots.truncate(earlier_roots);
        }
        self.scope.bind_automatic(&name, root.clone().into());
        Ok(root)
    }

    /// Makes room for a root of unity of this order, unless it would not raise the degree.
    pub fn shrink_field_before_root_of_unity(&mut self, order: u64) -> Result<()> {
        if let growth @ 2.. = self.scope.tower.growth_by_root_of_unity(order)? {
            self.shrink_field_before_growth(growth);
        }
        Ok(())
    }

    /// The value of a dormant name. The roots that it is written in are adjoined again, from the
    /// lowest level up, and the number is rewritten in them.
    pub fn awaken(&mut self, name: &str, number: &Number) -> Result<Value> {
        let levels = NumberField::used_by([number].into_iter());
        self.shrink_field_before_growth(levels.iter().map(|field| field.degree().max(1)).product());
        // For each level that has left the field, the number that now stands for its generator.
        let mut images = Specialization::default();
        for field in levels {
            let present = self.scope.tower.level_of(field.generator);
            if present.is_some_and(|present| std::sync::Arc::ptr_eq(present, &field)) {
                continue;
            }
            let image = match field.root_of_unity() {
                Some(order) => self.root_of_unity(order)?,
                None => {
                    let relation = field
                        .relation
                        .iter()
                        .map(|value| images.apply_without_poles(value));
                    let root = ChosenRoot::like(&field, relation.collect(), &self.control)?;
                    let name = self.scope.names.of(field.generator).to_owned();
                    self.adjoin_automatic(&name, root)?
                }
            };
            self.hold(&image.clone().into());
            images.0.push((field, image));
        }
        let value = Value::from(images.apply_without_poles(number));
        self.scope.bind_automatic(name, value.clone());
        Ok(value)
    }
}
