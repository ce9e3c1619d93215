//! A system of Picard-Fuchs equations. With one modulus it is a single equation.

use super::coordinates::Coordinates;
use super::equation::{Equation, ThetaPolynomial, theta_times};
use super::family::Family;
use super::left_ideal::LeftIdeal;
use super::operator::{FactoredTerm, Operator};
use super::singular_points::{SingularPoint, singular_points};
use crate::algebra::{Number, NumberField, Tier, Tower};
use crate::control::Control;
use crate::limits;
use crate::periods::error::{Error, Result};

#[derive(Clone)]
pub struct PicardFuchs {
    /// `None` if the equations were typed, or no longer are those of a family.
    pub family: Option<Family>,
    pub coordinates: Coordinates,
    /// The function by which the solutions were multiplied. For a family it multiplies the residue.
    pub volume: Number,
    pub equations: Vec<Equation>,
    /// The number of independent periods.
    pub rank: usize,
    /// The same operators with polynomials in the coordinates as coefficients, if there are such.
    pub operators: Option<Vec<Operator>>,
    /// The terms of each of the `operators`. `analyse` factors them.
    pub terms: Vec<Vec<FactoredTerm>>,
    /// For one modulus, `analyse` lists these, with the origin first and infinity last.
    pub singular_points: Vec<SingularPoint>,
    /// How many images of the brane the volume counts, if a group was given.
    pub images: Option<usize>,
    /// What was chosen, if the coordinate and the volume are not the user's.
    pub normalization: Option<Normalization>,
}

/// How far `normalized` could fix the coordinate and the volume.
#[derive(Clone)]
pub struct Normalization {
    /// The coordinate that the equation had before.
    pub old_coordinate: Number,
    /// Whether the volume is minus the coefficient of x_1 ... x_n, which dominates W.
    pub is_by_product: bool,
    /// Whether the constant factor in the volume is arbitrary.
    pub is_up_to_a_factor: bool,
    /// The solutions are also multiplied by z to this power, for which the field has no root.
    pub formal_power: Option<Number>,
    /// Whether the period and the mirror map are integral as far as they were computed.
    pub is_integral: bool,
    /// The greatest common divisor of the degrees of the spheres, if that is above 1.
    pub common_degree: Option<u32>,
}

impl PicardFuchs {
    /// A system whose operators are known. If they are polynomial, `equations` has the same ones.
    pub fn with_operators(
        coordinates: Coordinates,
        equations: Vec<Equation>,
        operators: Option<Vec<Operator>>,
        rank: usize,
        control: &Control,
    ) -> Result<PicardFuchs> {
        let unfactored = |operator: &Operator| operator.terms(None, control);
        Ok(PicardFuchs {
            family: None,
            coordinates,
            volume: Number::ONE,
            equations,
            rank,
            terms: operators
                .iter()
                .flatten()
                .map(unfactored)
                .collect::<Result<_>>()?,
            operators,
            singular_points: Vec::new(),
            images: None,
            normalization: None,
        })
    }

    /// A system of known rank. Each equation is scaled to polynomial coefficients if all can be, and
    /// otherwise so that its last coefficient is 1.
    pub fn new(
        coordinates: Coordinates,
        equations: &[Equation],
        rank: usize,
        control: &Control,
    ) -> Result<PicardFuchs> {
        let polynomial = |equation| Operator::of(equation, &coordinates, control).transpose();
        let operators: Option<Result<Vec<Operator>>> = equations.iter().map(polynomial).collect();
        let (operators, mut scaled) = (operators.transpose()?, Vec::new());
        for (place, equation) in equations.iter().enumerate() {
            let leading = match &operators {
                Some(operators) => operators[place].at(&coordinates.functions)?.last().cloned(),
                None => None,
            };
            let leading = leading.map_or(Number::ONE, |(_, coefficient)| coefficient);
            scaled.push(equation.with_leading_coefficient(&leading)?);
        }
        PicardFuchs::with_operators(coordinates, scaled, operators, rank, control)
    }

    /// Equations that the user wrote. They must have finitely many independent solutions, and some.
    pub fn typed(
        coordinates: Coordinates,
        equations: &[Equation],
        control: &Control,
    ) -> Result<PicardFuchs> {
        for equation in equations {
            limits::EQUATION_ORDER.admit(equation.order())?;
        }
        if equations.iter().any(|equation| equation.order() == 0) {
            return Err(Error::NoDerivative);
        }
        let ideal = LeftIdeal::new(equations, &coordinates, None, control)?;
        let rank = ideal.standard_monomials()?.len();
        if rank == 0 {
            return Err(Error::NoPeriods);
        }
        PicardFuchs::new(coordinates, equations, rank, control)
    }

    /// The numbers that define the system: those that a script needs to write it down.
    pub fn defining_numbers(&self) -> impl Iterator<Item = &Number> {
        let of_family = self.family.iter().flat_map(Family::numbers);
        let typed = self.equations.iter().filter(|_| self.family.is_none());
        let choices = self.coordinates.functions.iter().chain([&self.volume]);
        of_family
            .chain(typed.flat_map(Equation::numbers))
            .chain(choices)
    }

    /// All numbers in it. The factors and the exponents can need more constants than the family.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let factors = self.terms.iter().flatten().flat_map(|term| &term.factors);
        let of_factors = factors.flat_map(|(factor, _)| factor.iter().map(|(_, value)| value));
        let points = self.singular_points.iter();
        let of_points = points.flat_map(|point| {
            point
                .place
                .iter()
                .flatten()
                .chain(point.exponents.numbers())
        });
        let before = self
            .normalization
            .iter()
            .map(|choices| &choices.old_coordinate);
        self.defining_numbers()
            .chain(of_factors)
            .chain(of_points)
            .chain(before)
    }

    /// The part of a tower over which the operators have their coefficients: all constants, and the
    /// moduli of the system that do not vary.
    pub fn constants(&self, tower: &Tower) -> Tower {
        let used = NumberField::used_by(self.defining_numbers());
        let is_coefficient = |field: &NumberField| {
            let is_used = used.iter().any(|other| other.level == field.level);
            field.tier == Tier::Constant || is_used && !self.coordinates.moduli.moves(field)
        };
        let mut constants = tower.clone();
        constants.retain(|generator| {
            tower
                .level_of(generator)
                .is_some_and(|field| is_coefficient(field))
        });
        constants
    }

    /// Factors the terms, and finds the singular points. If that is stopped, what is left is still
    /// the system.
    pub fn analyse(&mut self, tower: &Tower, control: &Control) -> Result<()> {
        let constants = self.constants(tower);
        let factored = |operator: &Operator| operator.terms(Some(&constants), control);
        self.terms = self
            .operators
            .iter()
            .flatten()
            .map(factored)
            .collect::<Result<_>>()?;
        self.singular_points = self.find_singular_points(&constants, control)?;
        Ok(())
    }

    /// There are none to list unless this is one operator that is rational in one coordinate.
    pub fn find_singular_points(
        &self,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<SingularPoint>> {
        match (self.coordinates.count(), &self.operators) {
            (1, Some(operators)) => {
                singular_points(&operators[0].coefficients(), constants, control)
            }
            _ => Ok(Vec::new()),
        }
    }

    pub fn is_homogeneous(&self) -> bool {
        self.equations
            .iter()
            .all(|equation| equation.right_side.is_zero())
    }

    /// Whether T is the tension of a brane, or a typed right side stands for one.
    pub fn has_tension(&self) -> bool {
        let family = self.family.as_ref();
        family.map_or(!self.is_homogeneous(), |family| family.brane.is_some())
    }

    /// M T, for an operator M that annihilates the periods.
    pub fn apply(&self, operator: ThetaPolynomial, control: &Control) -> Result<Number> {
        let unknown = Equation::homogeneous(operator);
        limits::EQUATION_ORDER.admit(unknown.order())?;
        let mut ideal =
            LeftIdeal::new(&self.equations, &self.coordinates, Some(self.rank), control)?;
        // The remainder is M less some members, and its right side is minus the sum of theirs.
        let remainder = ideal.remainder(unknown)?;
        match remainder.operator.is_zero() {
            true => Ok(-&remainder.right_side),
            false => Err(Error::NotAnnihilating(remainder.order())),
        }
    }

    /// The same family and choices, with other equations.
    fn restated(
        &self,
        coordinates: Coordinates,
        equations: &[Equation],
        control: &Control,
    ) -> Result<PicardFuchs> {
        Ok(PicardFuchs {
            family: self.family.clone(),
            volume: self.volume.clone(),
            images: self.images,
            ..PicardFuchs::new(coordinates, equations, self.rank, control)?
        })
    }

    /// An equation in one modulus, written in another coordinate.
    pub fn in_coordinate(&self, z: &Number, control: &Control) -> Result<PicardFuchs> {
        let moduli = self.coordinates.moduli.0.clone();
        let coordinates = Coordinates::new(moduli, Some(vec![z.clone()]), control)?;
        // The old theta is this times the new one.
        let speed = self.coordinates.theta(0, z)?.over(z)?;
        let equation = self.equations[0].substituted(|index, operator| {
            Ok(theta_times(index, operator, &coordinates, control)?.scaled(&speed))
        })?;
        self.restated(coordinates, &[equation], control)
    }

    /// The system for v T, where theta_i log v = `shifts[i]`. The right sides are multiplied by
    /// `factor`, which is v if they are not zero.
    pub fn gauged(
        &self,
        shifts: &[Number],
        factor: &Number,
        control: &Control,
    ) -> Result<PicardFuchs> {
        let mut equations = Vec::new();
        for equation in &self.equations {
            // v theta_i = (theta_i - theta_i log v) v.
            let mut gauged = equation.substituted(|index, operator| {
                let derivative = theta_times(index, operator, &self.coordinates, control)?;
                Ok(derivative.plus_multiple(&-&shifts[index], operator))
            })?;
            gauged.right_side = &gauged.right_side * factor;
            equations.push(gauged);
        }
        let mut system = self.restated(self.coordinates.clone(), &equations, control)?;
        system.volume = &system.volume * factor;
        Ok(system)
    }

    /// The system for the solutions times a function.
    pub fn times(&self, factor: &Number, control: &Control) -> Result<PicardFuchs> {
        if factor.is_zero() {
            return Err(Error::ZeroVolume);
        }
        self.gauged(
            &self.coordinates.logarithmic_derivatives(factor)?,
            factor,
            control,
        )
    }
}
