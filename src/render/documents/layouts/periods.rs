//! Lays Picard-Fuchs equations L T = f out.
//!
//! Each L is a differential operator in the theta_i = z_i d/dz_i, where the z_i are the coordinates of
//! the family. T is the unknown function, and the right sides f are shown only for a tension.

use crate::algebra::{self, Kind, Monomial, MultiIndex, Names, Number, Polynomial, Variable};
use crate::model::Superpotential;
use crate::periods::{Exponents, FactoredTerm, Normalization, SingularPoint, ThetaPolynomial};
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::item::ShownEquation;
use crate::render::documents::notation::plain;

fn number(value: &Number) -> Math<'static> {
    Math::polynomial(value.clone().into())
}

/// The letters that occur in a monomial, with their exponents.
fn powers<'a>(
    letters: &'a [Variable],
    monomial: &'a MultiIndex,
) -> impl Iterator<Item = (Polynomial, u32)> {
    let powers = letters
        .iter()
        .zip(monomial.iter())
        .filter(|(_, exponent)| **exponent > 0);
    powers.map(|(&letter, &exponent)| (letter.into(), exponent))
}

impl ShownEquation {
    /// Whether this is one equation in one modulus.
    pub fn is_ordinary(&self) -> bool {
        self.z.len() == 1
    }

    /// The name of one operator, right side or coordinate. With one modulus it has no number.
    pub fn numbered(&self, stem: &str, index: usize) -> String {
        match self.is_ordinary() {
            true => stem.to_owned(),
            false => format!("{stem}{}", index + 1),
        }
    }

    /// An operator as a commuting polynomial, in which the thetas are meant to stand on the right.
    pub fn in_thetas(&self, operator: &ThetaPolynomial) -> Polynomial {
        operator.map_keys(|monomial| {
            self.theta
                .iter()
                .copied()
                .zip(monomial.iter().copied())
                .collect()
        })
    }

    /// What it is as a list: the coefficients of one equation, or the operators of a system.
    pub fn elements(&self) -> Vec<Polynomial> {
        let equations = &self.equation.equations;
        match self.is_ordinary() {
            true => equations[0]
                .coefficients()
                .into_iter()
                .map(Polynomial::from)
                .collect(),
            false => equations
                .iter()
                .map(|equation| self.in_thetas(&equation.operator))
                .collect(),
        }
    }

    /// One operator, ordered by powers of z if its coefficients are polynomials in z, and otherwise by
    /// powers of theta.
    pub fn operator(&self, index: usize) -> Math<'static> {
        let Some(terms) = self.equation.terms.get(index) else {
            let term = |(monomial, value): &(MultiIndex, Number)| {
                [(value.clone().into(), 1)]
                    .into_iter()
                    .chain(powers(&self.theta, monomial))
                    .collect()
            };
            return Math::Products(
                self.equation.equations[index]
                    .operator
                    .iter()
                    .rev()
                    .map(term)
                    .collect(),
            );
        };
        let product = |term: &FactoredTerm| {
            let mut factors = vec![(term.scale.clone().into(), 1)];
            factors.extend(powers(&self.z, &term.power));
            factors.extend(
                term.factors
                    .iter()
                    .map(|(factor, power)| (self.in_thetas(factor), *power)),
            );
            factors
        };
        Math::Products(terms.iter().map(product).collect())
    }

    /// Like `in_thetas` for one operator, with the letters of the coordinates where it has those.
    pub fn symbol(&self, index: usize) -> algebra::Result<Polynomial> {
        let Some(operators) = &self.equation.operators else {
            return Ok(self.in_thetas(&self.equation.equations[index].operator));
        };
        let mut sum = Polynomial::zero();
        for (power, polynomial) in &operators[index].0 {
            let mut term = self.in_thetas(polynomial);
            let coordinates = self.z.iter().zip(&self.equation.coordinates.functions);
            for ((&letter, function), &exponent) in coordinates.zip(power.iter()) {
                term = match letter.kind() {
                    Kind::Constant => term.scaled(&function.power(exponent.into())?),
                    _ => term.beside(&Monomial::power(letter, exponent)),
                };
            }
            sum = &sum + &term;
        }
        Ok(sum)
    }

    /// Where a singular point lies: at infinity, at a number, or at the roots of a polynomial.
    pub fn place(&self, point: &SingularPoint) -> Math<'static> {
        match point.place.as_deref() {
            None => Math::words("infinity"),
            // The polynomial is monic, so z + c has the root -c.
            Some([constant, _]) => number(&-constant),
            Some(factor) => roots_of(factor, self.z[0]),
        }
    }

    pub fn exponents(&self, point: &SingularPoint) -> Math<'static> {
        match &point.exponents {
            Exponents::Regular { roots, factors } => {
                let others = factors.iter().map(|factor| roots_of(factor, self.theta[0]));
                Math::listed("", roots.iter().map(number).chain(others), "")
            }
            Exponents::Conjugate => Math::words("regular, with exponents that depend on the root"),
            Exponents::Irregular => Math::words("irregular"),
        }
    }

    /// What `normalized` chose.
    fn choices(&self, choices: &Normalization, names: &Names) -> Vec<String> {
        let z = names.of(self.z[0]);
        let mut remarks = vec![match choices.is_integral {
            true => format!(
                "The monodromy at {z} = 0 is maximally unipotent, and {z} is scaled so that the period and the mirror map start with integers."
            ),
            false => format!(
                "The monodromy at {z} = 0 is maximally unipotent. No scale of {z} makes the period and the mirror map integral."
            ),
        }];
        remarks.extend(choices.formal_power.as_ref().map(|power| {
            format!(
                "The volume also has the factor {z}^({}).",
                plain::number(names, power)
            )
        }));
        if choices.is_by_product {
            remarks.push("The product of all variables dominates W there, and minus its coefficient fixes the volume.".into());
        } else if choices.is_up_to_a_factor {
            remarks.push("No product of all variables dominates W there, so the volume and any disk numbers are known up to a factor.".into());
        }
        remarks.extend(choices.common_degree.map(|degree| {
            format!("The degrees of the first spheres are all multiples of {degree}, so a coordinate like {z}^{degree} may be the right one. None was found.")
        }));
        remarks
    }

    /// What was chosen for the user, and what the solutions mean where a reader could take them for
    /// something else.
    pub fn remarks(&self, names: &Names) -> Vec<String> {
        let equation = &self.equation;
        let mut remarks = Vec::from_iter(
            equation
                .normalization
                .iter()
                .flat_map(|choices| self.choices(choices, names)),
        );
        remarks.extend(equation.images.map(|count| match count {
            1 => "The group preserves the brane, so the volume counts it once.".into(),
            _ => format!("The volume counts the {count} images of the brane under the group."),
        }));
        let Some(family) = &equation.family else {
            return remarks;
        };
        if family.model.weights.is_none() {
            remarks.push("W is not quasi-homogeneous, so the periods are integrals of the volume times exp(+W).".into());
            remarks.extend(homogeneous_form(&family.model, names).map(|form| {
                format!("They are not those of the hypersurface W = 0. For these, use its homogeneous form: {form}")
            }));
        }
        if family.brane.is_some() && !family.is_threefold() {
            remarks.push("The central charge is not 3, so T is a normal function of the brane, and need not be W_eff.".into());
        }
        remarks
    }

    pub fn document(&self, names: &Names) -> Document<'static> {
        let system = &self.equation;
        let heading = match self.is_ordinary() {
            true => format!("Picard-Fuchs equation of {} (exact)", self.name),
            false => format!(
                "Picard-Fuchs equations of {} (exact), of rank {}",
                self.name, system.rank
            ),
        };
        let (mut blocks, name) = (vec![Block::Heading(heading)], |index| {
            Math::Name(self.numbered("L", index))
        });
        for index in 0..system.equations.len() {
            blocks.push(Block::Equation(name(index), self.operator(index)));
        }
        for (index, equation) in system
            .equations
            .iter()
            .enumerate()
            .filter(|_| system.has_tension())
        {
            let left = Math::Row(vec![name(index), Math::marks(" "), Math::name("T")]);
            blocks.push(Block::Equation(left, number(&equation.right_side)));
        }
        let letter = |variable: &Variable| Math::name(names.of(variable));
        for (z, function) in self.z.iter().zip(&system.coordinates.functions) {
            blocks.extend(
                (z.kind() != Kind::Constant).then(|| Block::Equation(letter(z), number(function))),
            );
        }
        if system.normalization.is_some() || system.images.is_some() {
            blocks.push(Block::Equation(
                Math::words("volume"),
                number(&system.volume),
            ));
        }
        for (theta, z) in self.theta.iter().zip(&self.z) {
            blocks.push(Block::Equation(
                letter(theta),
                Math::Row(vec![letter(z), Math::marks(" d/d"), letter(z)]),
            ));
        }
        blocks.extend(self.remarks(names).into_iter().map(Block::Note));
        let row = |point: &SingularPoint| vec![self.place(point), self.exponents(point)];
        blocks.extend(match (self.is_ordinary(), system.operators.is_some()) {
            (true, false) => Some(Block::Note(format!("The coefficients are no rational functions of {}.", names.of(self.z[0])))),
            (false, false) => Some(Block::Note("No generators with polynomials in the coordinates as coefficients were found within the limit.".into())),
            (true, true) if system.singular_points.is_empty() => Some(Block::Note("The search for its singular points was stopped.".into())),
            (true, true) => Some(Block::Table(vec!["singular point", "exponents"], system.singular_points.iter().map(row).collect())),
            (false, true) => None,
        });
        blocks
    }
}

fn roots_of(polynomial: &[Number], letter: Variable) -> Math<'static> {
    Math::Row(vec![
        Math::words("roots of "),
        Math::polynomial(Polynomial::univariate(polynomial, letter)),
    ])
}

/// The statement that declares W made homogeneous by one more variable, which defines the
/// projective closure of W = 0. None is given for a W in one variable, whose zeros are only points.
fn homogeneous_form(model: &Superpotential, names: &Names) -> Option<String> {
    let mut names = names.clone();
    let in_use: Vec<Variable> = names
        .of_kind(Kind::Constant)
        .chain(model.variables().iter().copied())
        .collect();
    let mut candidates = ["z", "w", "h"]
        .map(str::to_owned)
        .into_iter()
        .chain((0..).map(|k| format!("x{k}")));
    let name = candidates.find(|name| in_use.iter().all(|variable| names.of(variable) != name))?;
    let homogenizer = names.variable(&name, Kind::Coordinate).ok()?;
    let degree = model.polynomial.degree();
    let form = model.polynomial.map_keys(|monomial| {
        monomial.beside(&Monomial::power(homogenizer, degree - monomial.degree()))
    });
    let variables: Vec<&str> = model
        .variables()
        .iter()
        .chain([&homogenizer])
        .map(|variable| names.of(variable))
        .collect();
    (variables.len() > 2).then(|| {
        format!(
            "superpotential W({}) = {}",
            variables.join(", "),
            plain::polynomial(&names, &form)
        )
    })
}
