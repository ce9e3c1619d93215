//! A system of branes with its basis of open strings, its bulk terms and its choices.
//!
//! A matrix of the system acts on the sum of all branes. Its rows and columns are global: the index
//! within a brane, plus the offset of that brane.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::positive::PositiveWeights;
use super::specification::{Clause, Specification};
use crate::algebra::{
    Combination, Kind, Matrix, Monomial, Names, Number, Packing, Polynomial, Term, Variable, Vector,
};
use crate::brane::{Brane, Contraction, Pair, Parity, Sector};
use crate::cache::Fingerprint;
use crate::control::Control;
use crate::deformation::error::{Error, Result, infinite_spectrum};
use crate::model::{Charge, Superpotential, Weight};

/// A basis state of a system.
#[derive(Clone, Debug)]
pub struct OpenString {
    /// The parameter of a fermion, or the name of a boson's F-term.
    pub variable: Variable,
    pub sector: Pair,
    pub parity: Parity,
    pub origin: StateOrigin,
    pub charge: Option<Charge>,
    /// The weight of the parameter or of the F-term.
    pub weight: Option<Weight>,
    /// False for a fermion that a filter switches off.
    pub is_on: bool,
}

#[derive(Clone, Debug)]
pub enum StateOrigin {
    Declared(Arc<Vector>),
    /// The contraction's state with this label. Its matrix is computed when it is read.
    Computed(Term),
}

/// How much of an infinite spectrum a system lists: the states through `highest_charge`.
#[derive(Clone)]
pub struct Listing {
    pub highest_charge: Charge,
    /// The order through which the listed bosons are enough, since irrelevant parameters reach ever
    /// higher ones. It is `None` if they are enough at all orders.
    pub highest_order: Option<u32>,
    /// A sector with infinitely many states, and a variable along which they do not end.
    pub witness: (Pair, Variable),
}

/// Some branes of one W, with a basis of the open strings between them and a deformation of W.
#[derive(Clone)]
pub struct System {
    pub specification: Specification,
    /// The names of the session when the system was built, with its automatic ones.
    pub names: Names,
    /// The basis, sorted by sector, and in each with the fermions before the bosons.
    pub strings: Vec<OpenString>,
    pub bulk: Polynomial,
    pub bulk_parameters: Vec<(Variable, Option<Weight>)>,
    /// The sector of each ordered pair of branes, in the order of `pairs`.
    pub sectors: Vec<Arc<Sector>>,
    /// The first global row of each brane.
    pub offsets: Vec<usize>,
    /// The brane of each global row.
    pub brane_of_row: Vec<usize>,
    /// The states of the contractions, by their global labels, as combinations of `strings`.
    pub coordinates: FxHashMap<Term, Combination<usize>>,
    /// The weights, if the system is homogeneous and every parameter has a positive one.
    pub positive: Option<PositiveWeights>,
    /// The part of an infinite spectrum that `strings` holds, or `None` if the spectrum is finite.
    pub listing: Option<Listing>,
}

impl System {
    /// For each declared state: the index of its clause, its variable, its sector and its matrix.
    pub fn declared_states(&self) -> impl Iterator<Item = (usize, Variable, Pair, &Matrix)> {
        self.specification
            .clauses
            .iter()
            .enumerate()
            .filter_map(|(index, clause)| match clause {
                Clause::State {
                    variable,
                    sector,
                    matrix,
                } => Some((index, *variable, *sector, matrix)),
                _ => None,
            })
    }

    /// For each chosen correction: the index of its clause, its monomial, its sector and its
    /// matrix.
    pub fn choices(&self) -> impl Iterator<Item = (usize, &Monomial, Pair, &Matrix)> {
        self.specification
            .clauses
            .iter()
            .enumerate()
            .filter_map(|(index, clause)| match clause {
                Clause::Choice {
                    monomial,
                    sector,
                    matrix,
                } => Some((index, monomial, *sector, matrix)),
                _ => None,
            })
    }

    /// Whether every result about the two is the same, names included.
    pub fn is_same_as(&self, other: &System) -> bool {
        let (a, b) = (&self.specification, &other.specification);
        let mut branes = a.branes.iter().zip(&b.branes);
        let mut strings = self.strings.iter().zip(&other.strings);
        // A variable is a number, which after a failed input can have been given to another name.
        let has_its_name = |variable| self.names.get(variable) == other.names.get(variable);
        (&a.names, &a.titles, &a.clauses) == (&b.names, &b.titles, &b.clauses)
            && self.model() == other.model()
            && branes.all(|(a, b)| a.factorization == b.factorization)
            && self.strings.len() == other.strings.len()
            && strings.all(|(a, b)| a.variable == b.variable)
            && self.variables().all(has_its_name)
    }

    fn variables(&self) -> impl Iterator<Item = Variable> {
        let (states, bulk) = (
            self.strings.iter().map(|string| string.variable),
            self.bulk_parameters.iter().map(|(parameter, _)| *parameter),
        );
        let coordinates = self.model().variables().iter().copied();
        let constants = self.names.of_kind(Kind::Constant);
        states
            .chain(bulk)
            .chain(self.symbols())
            .chain(coordinates)
            .chain(constants)
    }

    /// The coefficients in the branes, the bulk terms, the choices and the declared states.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let branes = self
            .branes()
            .iter()
            .map(|brane| &brane.factorization.matrix);
        let matrices = branes
            .chain(self.choices().map(|(_, _, _, matrix)| matrix))
            .chain(self.declared_states().map(|(_, _, _, matrix)| matrix));
        let polynomials = matrices
            .flat_map(Matrix::nonzero)
            .chain([&self.bulk, &self.model().polynomial]);
        polynomials.flat_map(|polynomial| polynomial.iter().map(|(_, value)| value))
    }

    /// A hash of part of what `is_same_as` compares.
    pub fn fingerprint(&self) -> Fingerprint {
        let matrices: Vec<&Vector> = self.branes().iter().map(|brane| &brane.vector).collect();
        Fingerprint::of((
            &self.specification.names,
            matrices,
            &self.bulk,
            self.parameters(),
        ))
    }

    pub fn branes(&self) -> &[Arc<Brane>] {
        &self.specification.branes
    }

    pub fn model(&self) -> &Arc<Superpotential> {
        &self.branes()[0].superpotential
    }

    pub fn packing(&self) -> &Packing {
        &self.model().packing
    }

    /// All ordered pairs of branes, by the first brane and then by the second.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> + use<> {
        let count = self.branes().len();
        (0..count * count).map(move |index| (index / count, index % count))
    }

    pub fn sector(&self, (left, right): Pair) -> &Arc<Sector> {
        &self.sectors[left * self.branes().len() + right]
    }

    /// The matrix of a string as a list of terms, with the rows and columns of its own sector.
    pub fn vector(&self, string: &OpenString, control: &Control) -> Result<Arc<Vector>> {
        Ok(match &string.origin {
            StateOrigin::Declared(vector) => vector.clone(),
            StateOrigin::Computed(label) => self.sector(string.sector).vector(*label, control)?,
        })
    }

    pub fn matrix(&self, string: &OpenString, control: &Control) -> Result<Matrix> {
        Ok(self
            .sector(string.sector)
            .matrix(&*self.vector(string, control)?))
    }

    /// Computes the matrices of all states, so that they can be shown.
    pub fn find_matrices(&self, control: &Control) -> Result<()> {
        self.strings
            .iter()
            .try_for_each(|string| self.vector(string, control).map(drop))
    }

    /// The matrix of a state for output, which cannot be interrupted. It is quick after
    /// `find_matrices`.
    pub fn shown_matrix(&self, string: &OpenString) -> Matrix {
        self.matrix(string, &Control::default())
            .expect("nothing stops it")
    }

    /// Fails if some states are not listed.
    pub fn expect_finite_spectrum(&self) -> Result<()> {
        match self.listing {
            Some(Listing { witness, .. }) => Err(infinite_spectrum(witness)),
            None => Ok(()),
        }
    }

    /// The states of one sector and parity, whether on or off.
    pub fn strings_in(&self, pair: Pair, parity: Parity) -> &[OpenString] {
        // Even sorts before odd, but the fermions come first.
        let key = |string: &OpenString| (string.sector, string.parity.opposite());
        let wanted = (pair, parity.opposite());
        &self.strings[self.strings.partition_point(|string| key(string) < wanted)
            ..self.strings.partition_point(|string| key(string) <= wanted)]
    }

    /// The fermions that are on.
    pub fn fermions(&self) -> impl Iterator<Item = &OpenString> {
        self.strings
            .iter()
            .filter(|string| string.parity == Parity::Odd && string.is_on)
    }

    /// The parameters of the fermions that are on, and then those of the bulk.
    pub fn parameters(&self) -> Vec<Variable> {
        self.fermions()
            .map(|fermion| fermion.variable)
            .chain(self.bulk_parameters.iter().map(|(parameter, _)| *parameter))
            .collect()
    }

    /// The symbols in the chosen corrections and in the bulk terms, sorted by name.
    pub fn symbols(&self) -> Vec<Variable> {
        let used = self
            .choices()
            .flat_map(|(_, _, _, matrix)| matrix.variables())
            .chain(self.bulk.variables());
        self.names
            .sorted(used.filter(|variable| variable.kind() == Kind::Symbol))
    }

    /// The highest order that an F-term can have, if positive weights bound it.
    pub fn fterm_order_bound(&self) -> Option<u32> {
        let weights = self.positive.as_ref()?;
        let bosons = self
            .strings
            .iter()
            .filter(|string| string.parity == Parity::Even);
        let heaviest = bosons
            .map(|boson| weights.of_variable(boson.variable))
            .max()
            .unwrap_or(0);
        Some(u32::try_from(heaviest.max(0) / weights.least).unwrap_or(u32::MAX))
    }

    /// Whether the spectrum is finite and no filter has switched a fermion off.
    pub fn has_all_fermions(&self) -> bool {
        self.listing.is_none()
            && self
                .strings
                .iter()
                .all(|string| string.is_on || string.parity == Parity::Even)
    }

    /// The number of rows of all branes together.
    pub fn size(&self) -> usize {
        self.brane_of_row.len()
    }

    /// A term of one sector, with its global row and column.
    pub fn global(&self, (left, right): Pair, term: Term) -> Term {
        term.at(
            term.row() + self.offsets[left],
            term.column() + self.offsets[right],
        )
    }

    /// The sector of a global term, and the term within it.
    #[inline]
    pub fn locate(&self, term: Term) -> (Pair, Term) {
        let (left, right) = (
            self.brane_of_row[term.row()],
            self.brane_of_row[term.column()],
        );
        (
            (left, right),
            term.at(
                term.row() - self.offsets[left],
                term.column() - self.offsets[right],
            ),
        )
    }

    /// Whether a map of the contraction may send a global term to something other than zero. Only
    /// the answer false is certain.
    pub fn has_image(&self, term: Term, map: Contraction, control: &Control) -> Result<bool> {
        let (pair, local) = self.locate(term);
        Ok(self.sector(pair).sees(local, map, control)?)
    }

    pub fn row_parity(&self, row: usize) -> Parity {
        self.branes()[self.brane_of_row[row]].factorization.parities
            [row - self.offsets[self.brane_of_row[row]]]
    }

    pub fn parity(&self, term: Term) -> Parity {
        self.row_parity(term.row())
            .plus(self.row_parity(term.column()))
    }

    /// The contraction's state with this global label, as a combination of `strings`.
    pub fn coordinates(&self, label: Term) -> Result<&Combination<usize>> {
        // Only invariant matrices are projected, so only an infinite spectrum can lack a state.
        self.coordinates.get(&label).ok_or(Error::UnlistedState)
    }

    /// The projection p of a matrix of one sector to cohomology, as a combination of `strings`.
    pub fn class(
        &self,
        pair: Pair,
        vector: &Vector,
        control: &Control,
    ) -> Result<Combination<usize>> {
        let class = self.sector(pair).class(vector, control)?;
        let mut sum = Combination::zero();
        for (label, factor) in class {
            sum = sum.plus_multiple(&factor, self.coordinates(self.global(pair, label))?);
        }
        Ok(sum)
    }
}
