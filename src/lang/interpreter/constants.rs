//! The declarations that make the field of coefficients: constants, moduli and the characteristic.

use crate::algebra;
use crate::algebra::{
    Adjoined, ChosenRoot, GroundField, Kind, Number, NumberField, POLYNOMIALS, Polynomial,
    RootChoice, Tier, Tower, Variable, univariate_gcd,
};
use crate::lang::builtins::record::Body;
use crate::lang::builtins::table;
use crate::lang::context::scope::{Binding, Scope, expect_distinct};
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::wording::brief;
use crate::lang::source::Span;
use crate::lang::syntax::keywords;
use crate::lang::syntax::tree::{Action, Call, Expression, Form, Name};
use crate::lang::values::contents::Contents;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::render::plain;

/// What becomes of the automatic name of an F-term, if it alone holds an earlier constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AutomaticFTerms {
    /// The name stays, and keeps the constant in the field.
    Keep,
    /// The name is removed, and the constant with it.
    Forget,
}

impl Context {
    /// Recognizes `modulus a, b` and `characteristic 7`, which parse as commands. A function of the
    /// user's with that name takes precedence.
    pub fn as_field_declaration<'a>(&self, action: &'a Action) -> Option<&'a Call> {
        let Action::Show(Expression {
            form: Form::Call(call),
            ..
        }) = action
        else {
            return None;
        };
        let word = call.function.text.as_str();
        let is_declaration = call.is_command
            && call.named.is_empty()
            && matches!(word, "modulus" | "characteristic");
        (is_declaration && !matches!(self.find(word), Some(Value::Function(_)))).then_some(call)
    }

    /// Runs a call that `as_field_declaration` has recognized.
    pub fn declare_field(&mut self, call: &Call) -> Result<()> {
        let misuse = |span: &Span| {
            let word = &call.function.text;
            let form =
                keywords::keyword(word).map(|entry| format!("the form is: {}", entry.signature));
            Diagnostic::new(Code::Syntax, format!("`{word}` cannot be used like this"))
                .at(span)
                .help_if(form)
        };
        match (call.function.text.as_str(), &call.arguments[..]) {
            ("characteristic", [value]) => return self.characteristic(value),
            ("characteristic", _) => return Err(misuse(&call.function.span)),
            _ => {}
        }
        let mut names = Vec::new();
        for argument in &call.arguments {
            let Form::Name(text) = &argument.form else {
                return Err(misuse(&argument.span));
            };
            names.push(Name {
                text: text.clone(),
                span: argument.span.clone(),
            });
        }
        expect_distinct(&names)?;
        for name in &names {
            let value = self.transcendental(name)?;
            self.hand_over_name(name, &value)?;
            self.scope.bind(name, value.into())?;
        }
        Ok(())
    }

    /// Adjoins a modulus without a relation, or finds the one that was declared under this name
    /// before.
    fn transcendental(&mut self, name: &Name) -> Result<Number> {
        let control = self.control.clone();
        let generator = self.bind_variable(name, Kind::Constant)?;
        let is_free = |field: &NumberField| field.tier == Tier::Transcendental;
        if let Some(known) = self
            .scope
            .tower
            .root_like(generator, &self.scope.names, is_free)
        {
            return Ok(known);
        }
        self.forget_unused_constants(name, generator, &Polynomial::zero(), AutomaticFTerms::Keep);
        let Scope { names, tower, .. } = &mut self.scope;
        let generator = tower.unused_name(generator, names).at(&name.span)?;
        tower.transcendental(generator, &control).at(&name.span)
    }

    /// Sets the characteristic. It can change only from 0, and only before any variable or constant
    /// exists.
    fn characteristic(&mut self, value: &Expression) -> Result<()> {
        let refusal =
            |message: &str| Diagnostic::new(Code::Characteristic, message).at(&value.span);
        let number = self.exact_operand(value)?.number()?.to_integer();
        let ground = number.and_then(GroundField::with_characteristic);
        let ground =
            ground.ok_or_else(|| refusal("the characteristic must be 0 or a prime below 2^62"))?;
        if ground == self.scope.tower.ground {
            return Ok(());
        }
        if self.scope.tower.ground != GroundField::Rationals {
            return Err(refusal("another characteristic has been declared"));
        }
        if !self.scope.names.is_empty() {
            let error =
                refusal("the characteristic must come before the first variable or constant");
            return Err(error.help("move it to the top; in the REPL, `:reset` first"));
        }
        self.scope.tower.ground = ground;
        Ok(())
    }

    pub fn bind_constant(&mut self, name: &Name, value: Value) -> Result<()> {
        self.scope.bind(name, value)?;
        self.scope.mark_as_constant(&name.text);
        Ok(())
    }

    /// Evaluates `constant t where left == right`, or the same with `modulus`, and adjoins the
    /// root.
    pub fn root(
        &mut self,
        name: &Name,
        [left, right]: &[Expression; 2],
        is_modulus: bool,
        near: Option<&Expression>,
    ) -> Result<Value> {
        let (generator, span) = (
            self.bind_variable(name, Kind::Constant)?,
            left.span.to(&right.span),
        );
        let mut sides = [self.exact_operand(left)?, self.exact_operand(right)?];
        self.take_to_ground_field(&mut sides)?;
        let polynomial = &sides[0].polynomial()? - &sides[1].polynomial()?;
        if polynomial.degree() == 0 || polynomial.variables().any(|variable| variable != generator)
        {
            return Err(Diagnostic::new(
                Code::InvalidConstant,
                format!(
                    "expected an equation in `{}` alone, with numbers as coefficients",
                    name.text
                ),
            )
            .at(&span));
        }
        let coefficients = polynomial.coefficients_in(generator);
        let relation = POLYNOMIALS.monic(&coefficients).at(&span)?;
        if !is_modulus && relation.iter().any(Number::has_moduli) {
            let message = format!("`{}` depends on a modulus, so it is no constant", name.text);
            let error = Diagnostic::new(Code::InvalidConstant, message).at(&span);
            return Err(error.help("write `modulus` in place of `constant`"));
        }
        let root = match near {
            Some(point) => {
                let root = self.root_near(relation, point, &span)?;
                self.forget_unused_constants(name, generator, &polynomial, AutomaticFTerms::Keep);
                self.adjoin_chosen(generator, root).at(&span)?
            }
            None => self
                .first_root(name, generator, &polynomial, relation)
                .at(&span)?,
        };
        self.hand_over_name(name, &root)?;
        Ok(root.into())
    }

    /// Adjoins the default root for a declaration without `near`. `relation` has the coefficients
    /// of `polynomial` made monic, lowest first. It must be irreducible over the declared
    /// constants.
    fn first_root(
        &mut self,
        name: &Name,
        generator: Variable,
        polynomial: &Polynomial,
        relation: Vec<Number>,
    ) -> Result<Number> {
        let Scope { names, tower, .. } = &self.scope;
        // The same declaration a second time gives the same root.
        let is_same =
            |field: &NumberField| field.relation == relation && field.choice != RootChoice::Nearest;
        if let Some(root) = tower.root_like(generator, names, is_same) {
            return Ok(root);
        }
        let is_redeclared = tower.root_like(generator, names, |_| true).is_some();
        self.forget_unused_constants(name, generator, polynomial, AutomaticFTerms::Keep);
        self.shrink_field_before_growth(relation.len() - 1);
        let mut outcome = self.adjoin_irreducible(generator, &relation)?;
        // The polynomial may split only because of a root that the user no longer holds: an earlier
        // constant of this name, or an automatic root. So drop those, and try again.
        let has_automatic_roots = !self.scope.automatic_roots.is_empty();
        if matches!(outcome, Adjoined::Reducible(_)) && (is_redeclared || has_automatic_roots) {
            self.forget_unused_constants(name, generator, polynomial, AutomaticFTerms::Forget);
            self.release_unused_roots();
            outcome = self.adjoin_irreducible(generator, &relation)?;
        }
        let factor = match outcome {
            Adjoined::Root(root) => return Ok(root),
            Adjoined::Reducible(factor) => factor,
        };
        // If the polynomial is irreducible over the declared constants (one factor, of multiplicity
        // 1), only automatic roots split it. Those must not make a declaration fail.
        let declared = self.declared_field(&relation);
        if declared.degree() < self.scope.tower.degree()
            && let [(_, 1)] = declared.factor(&relation, &self.control)?[..]
        {
            return Ok(self.adjoin_chosen(generator, ChosenRoot::first(relation))?);
        }
        let Scope { names, tower, .. } = &mut self.scope;
        let unused = tower.unused_name(generator, names)?;
        Err(self.reducible(name, unused, &factor))
    }

    /// The subfield that the user's declarations and the given numbers generate.
    fn declared_field(&self, numbers: &[Number]) -> Tower {
        let scope = &self.scope;
        let levels = scope.tower.levels().iter();
        let mut declared: Vec<Number> = levels
            .filter(|field| !scope.automatic_roots.contains(&field.generator))
            .map(NumberField::generator_value)
            .collect();
        let constants = scope
            .constants()
            .filter(|(binding, _)| binding.span.is_some());
        declared.extend(constants.map(|(_, value)| value));
        scope.tower.of_numbers(declared.iter().chain(numbers))
    }

    /// Adjoins the first root of `relation`, or gives a proper factor if it has one. The name of
    /// the generator gains underscores if a level has it already.
    fn adjoin_irreducible(
        &mut self,
        generator: Variable,
        relation: &[Number],
    ) -> algebra::Result<Adjoined> {
        let Scope { names, tower, .. } = &mut self.scope;
        let generator = tower.unused_name(generator, names)?;
        tower.adjoin(generator, relation, &self.control)
    }

    /// Adjoins a chosen root, whose polynomial may split over the field. The generator is named as
    /// in `adjoin_irreducible`.
    fn adjoin_chosen(&mut self, generator: Variable, root: ChosenRoot) -> algebra::Result<Number> {
        self.shrink_field_before_growth(root.degree());
        let Scope { names, tower, .. } = &mut self.scope;
        let generator = tower.unused_name(generator, names)?;
        tower.adjoin_root(generator, root, &self.control)
    }

    /// Chooses the root for `constant t where ... near (re, im)`.
    fn root_near(
        &mut self,
        monic: Vec<Number>,
        point: &Expression,
        equation: &Span,
    ) -> Result<ChosenRoot> {
        let operand = self.exact_operand(point)?;
        if self.is_modular() {
            return Err(operand
                .invalid("modulo a prime, no root is near to a point")
                .help("leave `near` out"));
        }
        let rational = |part: &Operand<'_>| part.rational().ok()?.to_rational();
        let parts = match operand
            .spliced()
            .iter()
            .map(rational)
            .collect::<Option<Vec<_>>>()
            .as_deref()
        {
            Some([real]) => [real.clone(), Default::default()],
            Some([real, imaginary]) => [real.clone(), imaginary.clone()],
            _ => {
                return Err(operand
                    .invalid("a point is one decimal number, or a pair of its real and its imaginary part")
                    .help("for example: near (-0.63, 1.09)"));
            }
        };
        // The repeated roots of f are those of gcd(f, f'), and 0 is a root if the constant term is
        // 0.
        let repeated = univariate_gcd(&POLYNOMIALS.derivative(&monic), &monic, &self.control)?;
        if repeated.len() > 1 || monic[0].is_zero() {
            let message = "to choose a root by its value, all roots must be simple and not zero";
            return Err(Diagnostic::new(Code::InvalidConstant, message)
                .at(equation)
                .help("`factor` shows the factors to choose from"));
        }
        ChosenRoot::nearest(monic, &parts, &self.control)
            .at(equation)?
            .ok_or_else(|| {
                operand
                    .invalid("two roots are equally near to this point")
                    .help("give more digits, or an imaginary part as in: near (-0.63, 1.09)")
            })
    }

    /// The error for a defining polynomial that has this proper factor.
    fn reducible(&self, name: &Name, generator: Variable, factor: &[Number]) -> Diagnostic {
        let has_moduli = factor.iter().any(Number::has_moduli);
        let keyword = if has_moduli { "modulus" } else { "constant" };
        let (names, factor) = (&self.scope.names, Polynomial::univariate(factor, generator));
        let (typed, unknown, short) = (&name.text, names.of(generator), brief(names, &factor));
        let mut message = format!(
            "the polynomial that defines `{typed}` is reducible: it has the factor {short}"
        );
        if unknown != typed {
            message += &format!(
                ". Some value still holds the earlier `{typed}`, so the new one is written `{unknown}`"
            );
        }
        let in_full = plain::polynomial(names, &factor);
        let hint = format!(
            "define it by an irreducible factor, such as: {keyword} {unknown} where {in_full} == 0"
        );
        Diagnostic::new(Code::Reducible, message).help(hint)
    }

    /// Makes a generator that has just been declared print under its declared name. An earlier
    /// generator of that name gets the name with underscores, which is bound so that what is
    /// printed can be read back.
    fn hand_over_name(&mut self, name: &Name, value: &Number) -> Result<()> {
        let Scope { names, tower, .. } = &mut self.scope;
        let Some(element) = value
            .algebraic()
            .filter(|element| element.field.generator_value() == *value)
        else {
            return Ok(());
        };
        // The new generator has a spare name, such as `t_`, if an earlier one still had `t`.
        let spare = names.of(element.field.generator).to_owned();
        if spare == name.text || spare.trim_end_matches('_') != name.text.trim_end_matches('_') {
            return Ok(());
        }
        let named = names.variable(&name.text, Kind::Constant).at(&name.span)?;
        names.exchange(element.field.generator, named);
        if let Some(earlier) = tower.level_of(named).map(NumberField::generator_value) {
            self.scope.bind_automatic(&spare, earlier.into());
            let message = format!(
                "some value holds the earlier `{}`, which is called `{spare}` from here on",
                name.text
            );
            let warning = Diagnostic::new(Code::ReusedName, message).at(&name.span);
            self.warn(warning.help("choose another name"));
        }
        Ok(())
    }

    /// If a constant called `name` is in the tower already, removes from the tower all constants
    /// that neither a value nor the new `equation` holds. The value that `name` has now does not
    /// count, since it is about to be replaced. `generator` is the variable of that name.
    fn forget_unused_constants(
        &mut self,
        name: &Name,
        generator: Variable,
        equation: &Polynomial,
        automatic_fterms: AutomaticFTerms,
    ) {
        if self
            .scope
            .tower
            .root_like(generator, &self.scope.names, |_| true)
            .is_none()
        {
            return;
        }
        // A weak binding is an automatic one that keeps no constant in the field, and is removed
        // with it. The spare name `t_` that `hand_over_name` gave to an earlier `t` is always weak.
        let is_weak = |other: &str, binding: &Binding| {
            let is_spare = other.trim_end_matches('_') == name.text.trim_end_matches('_');
            let is_fterm = matches!(binding.value, Value::FTerm(..));
            binding.span.is_none()
                && (is_spare || is_fterm && automatic_fterms == AutomaticFTerms::Forget)
        };
        let mut bindings = self.scope.bindings();
        bindings.retain(|(other, _)| *other != name.text);
        let (weak, strong): (Vec<_>, Vec<_>) = bindings
            .into_iter()
            .partition(|(other, binding)| is_weak(other, binding));
        let mut held = self.contents_in_use();
        strong
            .iter()
            .for_each(|(_, binding)| held.add(&binding.value));
        equation
            .iter()
            .for_each(|(_, coefficient)| held.add_polynomial(&coefficient.clone().into()));
        let is_lost = |variable: &Variable| {
            variable.kind() == Kind::Constant && !held.variables.contains(variable)
        };
        let mut lost = Vec::new();
        for (other, binding) in weak {
            if Contents::of([&binding.value]).variables.iter().any(is_lost) {
                lost.push(other.to_owned());
            }
        }
        self.scope
            .last
            .take_if(|last| Contents::of([&*last]).variables.iter().any(is_lost));
        lost.iter().for_each(|other| self.scope.remove(other));
        self.scope.shrink_field(&held.variables);
    }

    /// Evaluates `constant name = value`. If the value is a call that makes a root of unity, any
    /// new generator takes the declared name in place of an automatic one.
    pub fn constant(&mut self, name: &Name, value: &Expression) -> Result<Value> {
        if let Form::Call(call) = &value.form
            && let Some(Body::RootOfUnity(read_order)) =
                table::find(&call.function.text).map(|builtin| builtin.body)
            && !matches!(self.find(&call.function.text), Some(Value::Function(_)))
            && call.arguments.len() == 1
            && call.named.is_empty()
        {
            let order = read_order(&self.operand(&call.arguments[0])?)?;
            self.warn_of_namesake(name, Kind::Constant);
            let generator = self
                .scope
                .names
                .variable(&name.text, Kind::Constant)
                .at(&name.span)?;
            if self
                .scope
                .tower
                .root_like(generator, &self.scope.names, |field| {
                    field.root_of_unity() == Some(order)
                })
                .is_none()
            {
                self.forget_unused_constants(
                    name,
                    generator,
                    &Polynomial::zero(),
                    AutomaticFTerms::Keep,
                );
            }
            self.shrink_field_before_root_of_unity(order)
                .at(&value.span)?;
            let generator = self
                .scope
                .tower
                .unused_name(generator, &mut self.scope.names)
                .at(&name.span)?;
            let root = self
                .scope
                .tower
                .root_of_unity(generator, order, &self.control);
            let root = root.at(&value.span)?;
            self.hand_over_name(name, &root)?;
            return Ok(root.into());
        }
        let operand = self.operand(value)?;
        Ok(Value::from(operand.number()?).with_mark(operand.mark()))
    }
}
