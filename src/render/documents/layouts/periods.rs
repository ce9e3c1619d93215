//! Lays a Picard-Fuchs equation L T = f out.
//!
//! L is a differential operator in theta = z d/dz, where z is the coordinate of the family. T is the
//! unknown function, and the inhomogeneity f is shown only for a family with a brane.

use crate::algebra::{Kind, Monomial, Names, Number, Polynomial, Variable};
use crate::model::Superpotential;
use crate::periods::{FactoredTerm, SingularPoint};
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::item::ShownEquation;
use crate::render::documents::notation::plain;

impl ShownEquation {
    /// The letter for z: its own, or else the modulus that serves as the coordinate.
    pub fn letter(&self) -> Variable {
        let modulus = || {
            self.equation
                .coordinate
                .algebraic()
                .map(|value| value.field.generator)
        };
        self.z
            .or_else(modulus)
            .expect("a coordinate without a letter is a modulus")
    }

    /// The operator L, ordered by powers of z if its coefficients are rational functions of z, and
    /// otherwise by powers of theta = z d/dz.
    pub fn operator(&self) -> Math<'static> {
        let theta = |power: u32| (Polynomial::from(self.theta), power);
        let Some(operator) = &self.equation.operator else {
            let terms = (0..self.equation.coefficients.len())
                .zip(&self.equation.coefficients)
                .rev();
            let term = |(power, value): (usize, &Number)| {
                [(value.clone().into(), 1), theta(power as u32)]
                    .into_iter()
                    .filter(|&(_, exponent)| exponent > 0)
                    .collect()
            };
            return Math::Products(
                terms
                    .filter(|(_, value)| !value.is_zero())
                    .map(term)
                    .collect(),
            );
        };
        let product = |term: &FactoredTerm| {
            let mut factors = vec![(term.scale.clone().into(), 1)];
            factors.extend((term.power > 0).then(|| (self.letter().into(), term.power)));
            factors.extend(
                term.factors
                    .iter()
                    .map(|(factor, power)| (Polynomial::univariate(factor, self.theta), *power)),
            );
            factors
        };
        Math::Products(operator.terms.iter().map(product).collect())
    }

    /// L as a commuting polynomial, in which theta is meant to stand on the right.
    pub fn symbol(&self) -> Polynomial {
        let (Some(operator), Some(z)) = (&self.equation.operator, self.z) else {
            return Polynomial::univariate(&self.equation.coefficients, self.theta);
        };
        let terms = operator.coefficients.iter().zip(0..);
        terms
            .flat_map(|(in_z, power)| {
                Polynomial::univariate(in_z, z).beside(&Monomial::power(self.theta, power))
            })
            .collect()
    }

    /// Where a singular point lies: at infinity, at a number, or at the roots of a polynomial.
    pub fn place(&self, point: &SingularPoint) -> Math<'static> {
        match point.place.as_deref() {
            None => Math::words("infinity"),
            // The polynomial is monic, so z + c has the root -c.
            Some([constant, _]) => Math::polynomial((-constant).into()),
            Some(factor) => Math::Row(vec![
                Math::words("roots of "),
                Math::polynomial(Polynomial::univariate(factor, self.letter())),
            ]),
        }
    }

    /// Warnings about what the solutions mean, where a reader could take them for something else.
    pub fn remarks(&self, names: &Names) -> Vec<String> {
        let (family, mut remarks) = (&self.equation.family, Vec::new());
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
        let equation = &self.equation;
        let number = |value: &Number| Math::polynomial(value.clone().into());
        let (z, theta) = (names.of(self.letter()), names.of(self.theta));
        let mut blocks = vec![
            Block::Heading(format!("Picard-Fuchs equation of {} (exact)", self.name)),
            Block::Equation(Math::name("L"), self.operator()),
        ];
        let left = Math::Row(vec![Math::name("L"), Math::marks(" "), Math::name("T")]);
        blocks.extend(
            equation
                .family
                .brane
                .is_some()
                .then(|| Block::Equation(left, number(&equation.inhomogeneity))),
        );
        blocks.extend(
            self.z
                .map(|_| Block::Equation(Math::name(z), number(&equation.coordinate))),
        );
        blocks.push(Block::Equation(
            Math::name(theta),
            Math::Row(vec![Math::name(z), Math::marks(" d/d"), Math::name(z)]),
        ));
        blocks.extend(self.remarks(names).into_iter().map(Block::Note));
        let Some(operator) = &equation.operator else {
            blocks.push(Block::Note(format!(
                "The coefficients are no rational functions of {z}."
            )));
            return blocks;
        };
        if operator.singular_points.is_empty() {
            blocks.push(Block::Note(
                "The search for its singular points was stopped.".into(),
            ));
            return blocks;
        }
        let row = |point: &SingularPoint| {
            let listed =
                |exponents: &Vec<Number>| Math::listed("", exponents.iter().map(number), "");
            vec![
                self.place(point),
                point
                    .exponents
                    .as_ref()
                    .map_or(Math::words("irregular"), listed),
            ]
        };
        blocks.push(Block::Table(
            vec!["singular point", "exponents"],
            operator.singular_points.iter().map(row).collect(),
        ));
        blocks
    }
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
