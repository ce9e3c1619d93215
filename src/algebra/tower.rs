//! Builds the tower of constants and moduli, and keeps it a field.

use std::sync::Arc;

use num_rational::BigRational;

use super::complex::embedding::{
    factor_with_root, first_root, has_decimals, isolated_root_of_unity, nearest_root, root_of_level,
};
use super::error::{Error, Result};
use super::factor::first_factor::{first_factor, ordered_factors};
use super::factor::polynomials::factors_in_moduli;
use super::names::Names;
use super::number::ball::IsolatedRoot;
use super::number::coefficient::{Number, NumberField, POLYNOMIALS};
use super::number::extension::{RootChoice, Tier};
use super::number::ground::GroundField;
use super::roots_of_unity::{RootsOfUnity, totient};
use super::variable::Variable;
use crate::control::Control;
use crate::limits;

/// The field that a session computes in: the ground field, extended by one generator at each level.
/// A generator is transcendental, or a root of an irreducible polynomial over the levels below. A
/// level is dropped only when no number needs it, so earlier numbers stay valid.
#[derive(Clone, Debug, Default)]
pub struct Tower {
    pub ground: GroundField,
    levels: Vec<Arc<NumberField>>,
    roots_of_unity: RootsOfUnity,
}

/// The outcome of adjoining a root.
pub enum Adjoined {
    Root(Number),
    /// The polynomial has this irreducible factor, and the tower is unchanged.
    Reducible(Vec<Number>),
}

/// One root of a polynomial whose roots are simple and not zero.
#[derive(Clone)]
pub struct ChosenRoot {
    monic: Vec<Number>,
    choice: RootChoice,
    /// A ball that isolates the root. For the first root it is computed only when needed.
    isolated: Option<IsolatedRoot>,
}

impl ChosenRoot {
    /// The root that comes first in the order of `complex/ranking.rs`.
    pub fn first(monic: Vec<Number>) -> ChosenRoot {
        ChosenRoot {
            monic,
            choice: RootChoice::First,
            isolated: None,
        }
    }

    /// The root nearest to a point, which is given by its real and imaginary parts. `None` unless
    /// one root is clearly the nearest.
    pub fn nearest(
        monic: Vec<Number>,
        point: &[BigRational; 2],
        control: &Control,
    ) -> Result<Option<ChosenRoot>> {
        Ok(
            nearest_root(&monic, point, control)?.map(|root| ChosenRoot {
                monic,
                choice: RootChoice::Nearest,
                isolated: Some(root),
            }),
        )
    }

    /// The root that is the generator of a level of another tower. `monic` is the relation of that
    /// level, written in this tower.
    pub fn like(field: &NumberField, monic: Vec<Number>, control: &Control) -> Result<ChosenRoot> {
        let is_complex = monic.iter().all(has_decimals);
        Ok(ChosenRoot {
            monic,
            choice: field.choice,
            isolated: is_complex
                .then(|| root_of_level(field, control).cloned())
                .transpose()?,
        })
    }

    pub fn degree(&self) -> usize {
        self.monic.len() - 1
    }
}

impl Tower {
    /// Adjoins a modulus that obeys no relation. No level may have the generator yet.
    pub fn transcendental(&mut self, generator: Variable, control: &Control) -> Result<Number> {
        let is_free = |field: &&Arc<NumberField>| field.tier == Tier::Transcendental;
        limits::MODULI.admit(self.levels.iter().filter(is_free).count() + 1)?;
        // A transcendental level has the constant 1 in place of a relation, and so the degree 0.
        let (relation, level) = (vec![self.ground.one()], self.next_level());
        let field = Arc::new(NumberField {
            control: Some(control.clone()),
            ..NumberField::new(generator, relation, Tier::Transcendental, level)
        });
        self.levels.push(field.clone());
        Ok(field.generator_value())
    }

    /// The distinct monic irreducible factors of a polynomial in the transcendental moduli.
    pub fn factors(&self, polynomial: &Number, control: &Control) -> Result<Vec<Number>> {
        factors_in_moduli(&self.levels, polynomial, control)
    }

    pub fn has_algebraic_moduli(&self) -> bool {
        self.levels
            .iter()
            .any(|field| field.tier == Tier::AlgebraicModulus)
    }

    /// The smallest part of the tower in which some numbers can be written.
    pub fn of_numbers<'a>(&self, numbers: impl Iterator<Item = &'a Number>) -> Tower {
        let (mut part, needed) = (self.clone(), NumberField::used_by(numbers));
        part.retain(|generator| needed.iter().any(|field| field.generator == generator));
        part
    }

    /// The same tower without its moduli.
    pub fn of_constants(&self) -> Tower {
        let mut constants = self.clone();
        constants
            .levels
            .retain(|field| field.tier == Tier::Constant);
        constants
    }

    /// The monic irreducible factors of a polynomial in one variable, with their multiplicities.
    pub fn factor(
        &self,
        polynomial: &[Number],
        control: &Control,
    ) -> Result<Vec<(Vec<Number>, u32)>> {
        ordered_factors(
            &self.levels,
            &POLYNOMIALS.monic(&self.in_ground_field(polynomial)?)?,
            control,
        )
    }

    fn in_ground_field(&self, polynomial: &[Number]) -> Result<Vec<Number>> {
        let images = polynomial
            .iter()
            .map(|coefficient| self.ground.image(coefficient));
        Ok(POLYNOMIALS.trimmed(images.collect::<Result<_>>()?))
    }

    /// The generator of the first level that `is_wanted` accepts among those declared under this
    /// name. Their names may have gained underscores from `unused_name`.
    pub fn root_like(
        &self,
        generator: Variable,
        names: &Names,
        is_wanted: impl Fn(&NumberField) -> bool,
    ) -> Option<Number> {
        let is_namesake = |candidate: Variable| {
            names
                .of(candidate)
                .strip_prefix(names.of(generator))
                .is_some_and(|suffix| suffix.chars().all(|letter| letter == '_'))
        };
        self.levels
            .iter()
            .find(|field| is_namesake(field.generator) && is_wanted(field))
            .map(NumberField::generator_value)
    }

    pub fn levels(&self) -> &[Arc<NumberField>] {
        &self.levels
    }

    pub fn level_of(&self, generator: Variable) -> Option<&Arc<NumberField>> {
        self.levels
            .iter()
            .find(|field| field.generator == generator)
    }

    /// Drops the levels whose generators are not needed. If the test accepts a generator, it must
    /// also accept all generators in the relation of that one.
    pub fn retain(&mut self, is_needed: impl Fn(Variable) -> bool) {
        self.levels.retain(|field| is_needed(field.generator));
        self.roots_of_unity
            .retain(|root| root.is_written_in(&is_needed));
    }

    /// A generator that no level has yet: the given one, or else one with underscores appended to
    /// its name. Numbers are written in these names.
    pub fn unused_name(&self, mut generator: Variable, names: &mut Names) -> Result<Variable> {
        while self.levels.iter().any(|field| field.generator == generator) {
            generator = names.variable(&format!("{}_", names.of(generator)), generator.kind())?;
        }
        Ok(generator)
    }

    /// Adjoins the first root of the polynomial with these coefficients, lowest first. No level may have
    /// the generator yet.
    pub fn adjoin(
        &mut self,
        generator: Variable,
        coefficients: &[Number],
        control: &Control,
    ) -> Result<Adjoined> {
        let relation = POLYNOMIALS.monic(&self.in_ground_field(coefficients)?)?;
        let degree = relation.len() - 1;
        self.admit(degree)?;
        let factor = first_factor(&self.levels, &relation, control)?;
        if factor != relation {
            return Ok(Adjoined::Reducible(factor));
        }
        // A root of i^2 + 1 is exp(2 pi i / 4), and later roots of unity must agree with that.
        let is_cyclotomic = |&order: &u64| {
            totient(order) == degree && POLYNOMIALS.cyclotomic(order as usize) == relation
        };
        // The order of a root of unity is at most 6 times its degree, for all orders below 200
        // million.
        let root = match (3..=6 * degree as u64).find(is_cyclotomic) {
            Some(order) => self.root_of_unity(generator, order, control)?,
            None => self.push(generator, ChosenRoot::first(relation)),
        };
        Ok(Adjoined::Root(root))
    }

    /// The same root, with its polynomial replaced by the irreducible factor that vanishes there.
    /// Where numbers have no complex values, any factor serves.
    pub fn factor_of(&self, mut root: ChosenRoot, control: &Control) -> Result<ChosenRoot> {
        let is_complex =
            root.monic.iter().all(has_decimals) && self.ground == GroundField::Rationals;
        let constants = self.of_constants().levels;
        // Irreducible factors over the constants are split off until one has the root, or the
        // polynomial that is left is irreducible.
        while is_complex && root.monic.len() > 2 {
            let factor = first_factor(&constants, &root.monic, control)?;
            if factor == root.monic {
                break;
            }
            let isolated = match root.isolated.take() {
                Some(isolated) => isolated,
                None => first_root(&root.monic, control)?,
            };
            let (cofactor, _) = POLYNOMIALS.divide(&root.monic, &factor);
            let mut halves = vec![factor, cofactor];
            let place = factor_with_root(&halves, &root.monic, &isolated, control)?;
            (root.monic, root.isolated) = (halves.swap_remove(place), Some(isolated));
            let is_root_of_factor = place == 0;
            if is_root_of_factor {
                break;
            }
        }
        // An algebraic modulus can split a polynomial that is irreducible over the constants.
        if !is_complex || self.has_algebraic_moduli() {
            root.monic = first_factor(&self.levels, &root.monic, control)?;
        }
        Ok(root)
    }

    /// The chosen root as a number. It becomes the generator of a new level, unless the field has it.
    pub fn adjoin_root(
        &mut self,
        generator: Variable,
        root: ChosenRoot,
        control: &Control,
    ) -> Result<Number> {
        let root = self.factor_of(root, control)?;
        self.admit(root.degree())?;
        Ok(self.push(generator, root))
    }

    /// An upper bound on the degree by which exp(2 pi i / order) would extend the field.
    pub fn growth_by_root_of_unity(&self, order: u64) -> Result<usize> {
        limits::DEGREE.admit(order)?;
        let (known, _) = self.roots_of_unity.known_part(order, &self.ground.one())?;
        Ok(totient(order) / totient(known))
    }

    /// exp(2 pi i / order). In characteristic p it is a primitive root that agrees with the earlier ones.
    pub fn root_of_unity(
        &mut self,
        generator: Variable,
        order: u64,
        control: &Control,
    ) -> Result<Number> {
        let growth = self.growth_by_root_of_unity(order)?;
        // In characteristic p there is no primitive root of an order that p divides.
        self.ground.reciprocal(order as i64)?;
        let (known, known_root) = self.roots_of_unity.known_part(order, &self.ground.one())?;
        if known == order {
            return Ok(known_root);
        }
        self.admit(growth)?;
        // The new root is primitive, and its power order/known must be the known root. So it is a
        // root of the common divisor of two polynomials.
        let link = POLYNOMIALS.binomial((order / known) as usize, &known_root);
        let cyclotomic = self.in_ground_field(&POLYNOMIALS.cyclotomic(order as usize))?;
        let (monic, _) = POLYNOMIALS.extended_gcd(&self.in_ground_field(&link)?, &cyclotomic)?;
        let is_modulo_p = self.ground != GroundField::Rationals;
        let mut root = ChosenRoot::first(monic);
        if !is_modulo_p {
            (root.choice, root.isolated) = (
                RootChoice::Unity(order),
                Some(isolated_root_of_unity(order)),
            );
        }
        // Over the rationals with roots of unity alone, this polynomial is irreducible. It can split
        // modulo p, or over other constants such as a square root of 2.
        if is_modulo_p || self.degree() > self.roots_of_unity.degree() {
            root = self.factor_of(root, control)?;
            if root.monic.iter().any(Number::has_moduli) {
                return Err(Error::TiedToModuli);
            }
        }
        let root = self.push(generator, root);
        self.roots_of_unity.add(order, &root)?;
        Ok(root)
    }

    /// The degree of the tower over the field of rational functions in its transcendental moduli.
    pub fn degree(&self) -> usize {
        self.levels
            .iter()
            .map(|field| field.degree().max(1))
            .product()
    }

    /// Checks that an extension of this degree stays within the limit.
    fn admit(&self, degree: usize) -> Result<()> {
        Ok(limits::FIELD_DEGREE.admit(self.degree() * degree)?)
    }

    fn next_level(&self) -> usize {
        self.levels.last().map_or(0, |top| top.level + 1)
    }

    /// Adds a level for a root of an irreducible polynomial, and gives the root. A linear
    /// polynomial needs no level.
    fn push(&mut self, generator: Variable, root: ChosenRoot) -> Number {
        let relation = root.monic;
        if relation.len() == 2 {
            return -&relation[0];
        }
        let tier = match relation.iter().any(Number::has_moduli) {
            true => Tier::AlgebraicModulus,
            false => Tier::Constant,
        };
        let level = self.next_level();
        let field = Arc::new(NumberField {
            choice: root.choice,
            root: root.isolated.map_or_else(Default::default, Into::into),
            ..NumberField::new(generator, relation, tier, level)
        });
        self.levels.push(field.clone());
        field.generator_value()
    }
}
