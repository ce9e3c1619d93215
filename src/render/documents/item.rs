//! The values and results that can be shown, as the interpreter hands them over.

use std::sync::Arc;

use super::figure::Figure;
use super::mark::Mark;
use crate::algebra::{
    Approximate, Conjugates, Decimal, Ideal, Matrix, Number, Polynomial, Variable,
};
use crate::brane::Factorization;
use crate::deformation::{
    Deformed, EffectiveSuperpotential, Endomorphisms, Extent, FTerms, HigherProducts, MasseyTable,
    MissingValues, Pairing, QuiverPotential, System, Verification,
};
use crate::model::{Orbifold, Superpotential};
use crate::periods::PicardFuchs;
use crate::sheaves::{CohomologySheaves, LargeVolumeCharge, Window};

/// A value of the language, or the result of a command, with all that is needed to show it.
#[derive(Clone)]
pub enum Item {
    Polynomial(Arc<Polynomial>, Mark),
    Matrix(Arc<Matrix>, Mark),
    /// The module that a matrix presents.
    Cokernel(Arc<Matrix>, Mark),
    Text(String),
    Truth(bool, Mark),
    List(Vec<Item>, ListOrigin),
    /// The arguments of one `print`.
    Line(Vec<Item>),
    Ideal(Arc<Ideal>),
    /// A factorization, with the declared superpotential that it belongs to if that is known.
    Brane(Arc<Factorization>, Option<Arc<Superpotential>>, Mark),
    Orbifold(Arc<Orbifold>),
    Summands(Arc<Summands>),
    Report(Arc<Report>),
    Equation(Arc<ShownEquation>),
    Vacua(Arc<Vacua>),
    Approximate(Arc<ShownNumber>),
    Figure(Arc<Figure>),
}

/// An approximate number, with what a reader must know about it.
pub struct ShownNumber {
    pub value: Approximate,
    pub remark: Option<String>,
}

/// The solutions of some equations, or one set of conjugates among them.
#[derive(Clone)]
pub struct Vacua {
    /// What the user called the system or the ideal.
    pub name: String,
    /// The system whose F-terms were solved, or `None` if the equations were an ideal.
    pub system: Option<Arc<System>>,
    /// The parameters that the user fixed, with their values.
    pub given: Vec<(Variable, Number)>,
    /// The equations that were solved.
    pub equations: Arc<Ideal>,
    pub unknowns: Vec<Variable>,
    /// Why the values of W_eff are not given, if they are not.
    pub missing: Option<MissingValues>,
    pub sets: Vec<Arc<SolutionSet>>,
    /// Whether this is one set that the user picked from the list of all.
    pub is_single: bool,
    /// How many digits the decimal values have.
    pub digits: u32,
}

/// Conjugate solutions, one for each root of an irreducible polynomial. The values at a solution
/// are those of the unknowns, and then that of W_eff if it is known.
pub struct SolutionSet {
    /// The place of this set among all, counted from 1.
    pub number: usize,
    /// The letter for a root of the minimal polynomial.
    pub letter: Variable,
    pub points: Conjugates,
    /// For each solution its values as decimals, if they were computed.
    pub decimals: Option<Vec<Vec<Decimal>>>,
}

/// A Picard-Fuchs equation with the letters that it is written in.
pub struct ShownEquation {
    /// What the user called the family.
    pub name: String,
    /// The letter for each coordinate. One that is a modulus has the name of that.
    pub z: Vec<Variable>,
    pub theta: Vec<Variable>,
    pub equation: PicardFuchs,
}

/// What a list knows besides its elements.
#[derive(Clone)]
pub struct ListOrigin {
    /// The mark on which elements the list has: a higher order, or special values of the moduli,
    /// could add or remove some.
    pub members: Mark,
    /// The ideal that the elements generate, in the ring that they came from.
    pub ideal: Option<Arc<Ideal>>,
    /// Whether the elements are the F-terms of a system.
    pub are_fterms: bool,
    pub annotations: Annotations,
}

/// The facts that a reader needs in order to interpret the elements of a list.
#[derive(Clone, Default)]
pub struct Annotations {
    pub remark: Option<String>,
    /// For instanton numbers: the rule for multiple covers that gave them.
    pub rule: Option<String>,
    /// For factors: the number by which their product must be multiplied, unless that is 1.
    pub unit: Option<Number>,
    /// The report that the list is a summary of.
    pub geometry: Option<Arc<Geometry>>,
}

/// What was found about a brane at large volume.
pub struct Geometry {
    /// What the user called the brane.
    pub name: String,
    pub window: Window,
    /// The letter for the hyperplane class, or for the variable of the Hilbert polynomials.
    pub letter: Variable,
    pub finding: Finding,
}

pub enum Finding {
    Charge(LargeVolumeCharge),
    Cohomology(CohomologySheaves),
}

/// How many copies of each candidate a brane contains.
#[derive(Clone)]
pub struct Summands {
    /// The name of each candidate, with its number of copies.
    pub copies: Vec<(String, usize)>,
    /// Whether the brane has further summands, which are none of the candidates.
    pub has_rest: bool,
    pub mark: Mark,
}

/// A result about a system.
pub struct Report {
    /// What the user called the system.
    pub name: String,
    pub system: Arc<System>,
    pub content: Content,
    /// Whether the command was given the option `reduced`.
    pub reduced: bool,
    pub support: Support,
}

/// At which singular points of W = 0 the states of a report live.
#[derive(Clone, Default)]
pub enum Support {
    /// All states are included, and none is known to live away from the origin.
    #[default]
    Whole,
    /// Only the states at the origin were asked for.
    Origin,
    /// All states are included, and some live at other points. Those points are listed if they
    /// could be found.
    Spread(Vec<Conjugates>),
}

/// What a command has computed about a system.
pub enum Content {
    System,
    Spectrum {
        /// Whether the matrix of each state is shown too.
        matrices: bool,
    },
    Quiver,
    Massey(MasseyTable),
    FTerms(FTerms),
    Superpotential(Arc<EffectiveSuperpotential>),
    Deformed(Deformed),
    /// `details` asks for the combinations even if they are long.
    Verification {
        result: Verification,
        details: bool,
    },
    Pairing(Pairing),
    Potential(QuiverPotential),
    Products(HigherProducts),
    Endomorphisms(Endomorphisms),
}

impl Content {
    /// The name of the command that gives this result.
    pub fn command(&self) -> &'static str {
        match self {
            Content::System => "system",
            Content::Spectrum { .. } => "spectrum",
            Content::Quiver => "quiver",
            Content::Massey(_) => "massey",
            Content::FTerms(_) => "fterms",
            Content::Superpotential(_) => "weff",
            Content::Deformed(_) => "deformed",
            Content::Verification { .. } => "verify",
            Content::Pairing(_) => "pairing",
            Content::Potential(_) => "potential",
            Content::Products(_) => "products",
            Content::Endomorphisms(_) => "endomorphisms",
        }
    }

    /// Whether the result is exact, and its order. A result that is not a series has no extent.
    pub fn extent(&self) -> Option<Extent> {
        match self {
            Content::Massey(result) => Some(result.extent),
            Content::FTerms(result) => Some(result.extent),
            Content::Superpotential(result) => Some(result.extent),
            Content::Deformed(result) => Some(result.extent),
            Content::Verification { result, .. } => Some(result.extent),
            Content::Potential(result) => Some(result.extent),
            Content::Products(result) => Some(result.extent),
            Content::System
            | Content::Spectrum { .. }
            | Content::Quiver
            | Content::Pairing(_)
            | Content::Endomorphisms(_) => None,
        }
    }
}

impl Item {
    pub fn report(&self) -> Option<&Report> {
        if let Item::Report(report) = self {
            Some(report)
        } else {
            None
        }
    }

    pub fn figure(&self) -> Option<&Figure> {
        match self {
            Item::Figure(figure) => Some(figure),
            Item::Line(items) if items.len() == 1 => items[0].figure(),
            _ => None,
        }
    }

    /// Whether it is an approximate number, or holds one.
    pub fn is_approximate(&self) -> bool {
        match self {
            Item::Approximate(_) => true,
            Item::List(items, _) | Item::Line(items) => items.iter().any(Item::is_approximate),
            _ => false,
        }
    }

    /// The report of a list that stands for one.
    pub fn geometry(&self) -> Option<&Geometry> {
        match self {
            Item::List(_, origin) => origin.annotations.geometry.as_deref(),
            _ => None,
        }
    }

    /// Whether writing it may take long enough for a user to want to stop it.
    pub fn may_be_large(&self) -> bool {
        // The bounds here are rough guesses. They do not change what is written.
        const MANY_TERMS: u64 = 2_000;
        match self {
            Item::Polynomial(polynomial, _) => polynomial.size() > MANY_TERMS,
            Item::Matrix(matrix, _) | Item::Cokernel(matrix, _) => matrix.size() > MANY_TERMS,
            Item::Brane(brane, ..) => brane.matrix.size() > MANY_TERMS,
            Item::Ideal(ideal) => {
                ideal.generators.iter().map(Polynomial::size).sum::<u64>() > MANY_TERMS
            }
            Item::List(items, _) | Item::Line(items) => {
                items.len() as u64 > MANY_TERMS || items.iter().any(Item::may_be_large)
            }
            Item::Vacua(vacua) => vacua.sets.iter().any(|set| set.points.degree() > 100),
            Item::Report(report) => match &report.content {
                Content::FTerms(fterms) => {
                    fterms
                        .terms
                        .iter()
                        .map(|(_, fterm)| fterm.len() as u64)
                        .sum::<u64>()
                        > MANY_TERMS
                }
                Content::Superpotential(weff) => weff.polynomial.size() > MANY_TERMS,
                _ => report.system.strings.len() > 50 || report.content.extent().is_some(),
            },
            _ => false,
        }
    }

    /// The remarks on all lists in this value.
    pub fn remarks(&self) -> Vec<&str> {
        match self {
            Item::List(items, origin) => origin
                .annotations
                .remark
                .as_deref()
                .into_iter()
                .chain(items.iter().flat_map(Item::remarks))
                .collect(),
            Item::Line(items) => items.iter().flat_map(Item::remarks).collect(),
            Item::Approximate(number) => number.remark.as_deref().into_iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The rule for multiple covers, if this value holds a list of instanton numbers.
    pub fn rule(&self) -> Option<&str> {
        match self {
            Item::List(items, origin) => origin
                .annotations
                .rule
                .as_deref()
                .or_else(|| items.iter().find_map(Item::rule)),
            Item::Line(items) => items.iter().find_map(Item::rule),
            _ => None,
        }
    }

    /// The comments that go with a value wherever a person reads it.
    pub fn comments(&self) -> impl Iterator<Item = &str> {
        self.remarks().into_iter().chain(self.rule())
    }

    /// The lowest order at which any part of this value was truncated.
    pub fn truncation(&self) -> Option<u32> {
        self.mark().through
    }

    /// The marks of all parts of this value, combined into one.
    pub fn mark(&self) -> Mark {
        match self {
            Item::Polynomial(_, mark)
            | Item::Matrix(_, mark)
            | Item::Cokernel(_, mark)
            | Item::Truth(_, mark)
            | Item::Brane(.., mark) => *mark,
            Item::List(items, origin) => items
                .iter()
                .map(Item::mark)
                .chain([origin.members])
                .collect(),
            Item::Line(items) => items.iter().map(Item::mark).collect(),
            Item::Ideal(ideal) => ideal.through.into(),
            Item::Summands(summands) => summands.mark,
            Item::Report(report) => report.content.extent().and_then(Extent::truncation).into(),
            _ => Mark::NONE,
        }
    }
}
