//! The Jacobi ring and its Grothendieck residue, normalized so that the residue of the Hessian is
//! the Milnor number.
//!
//! d_i W is the derivative of W by the i-th coordinate. The standard monomials are those that no
//! leading term of the Groebner basis of the d_i W divides. They are a basis of the ring.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxBuildHasher;

use super::error::{Error, Result};
use crate::algebra::{
    Accumulator, CONSTANT, FreeModule, Kind, LazySum, Matrix, ModuleBasis, Monomial, Number,
    Packing, Polynomial, Term, Variable, Vector, echelon, staircase_by_exponents, staircase_size,
};
use crate::control::Control;

/// The cost, as `buchberger.rs` counts it, after which the cofactors are put off and the ring
/// counts as large. That takes some 20 ms, about what the homotopies of a small brane take.
const SMALL_RING_BUDGET: u64 = 100_000;

/// A step over rational functions takes at least this many times as long as its count says.
const COST_WITH_MODULI: u64 = 16;

/// A monomial m divided by the partial derivatives of W: m = remainder + sum of c_i d_i W.
pub struct Division {
    /// A combination of standard monomials.
    pub remainder: Vector,
    /// Column i holds the cofactor of the i-th derivative.
    pub cofactors: Vector,
}

/// The polynomials modulo the partial derivatives of W, for isolated critical points.
pub struct JacobiRing {
    packing: Packing,
    /// The Groebner basis of the derivatives.
    without_cofactors: ModuleBasis,
    /// Cofactors can be thousands of times longer than the basis, and are then found on demand.
    with_cofactors: OnceLock<ModuleBasis>,
    /// The result of `labelled_gradient`, from which `with_cofactors` is computed.
    graph: (FreeModule, Vec<Vector>),
    /// The dimension of the ring.
    pub milnor_number: BigInt,
    /// The residues of the standard monomials.
    residues: Vector,
    /// The results of `divide` so far.
    divisions: DashMap<Term, Arc<Division>, FxBuildHasher>,
    /// The results of `residue_of` so far.
    known_residues: DashMap<Term, Number, FxBuildHasher>,
}

/// What is known about weights of the variables.
#[derive(Clone, Copy)]
pub enum Scaling<'a> {
    Unknown,
    Homogeneous(&'a [i64]),
    /// The terms of the highest weight have an isolated singularity. The standard monomials are
    /// then theirs.
    Tame(&'a [i64]),
}

fn gradient(potential: &Polynomial, packing: &Packing) -> Vec<Polynomial> {
    let variables = packing.variables().iter();
    variables
        .map(|&variable| potential.derivative(variable))
        .collect()
}

/// The derivatives of W, each with a label that collects its cofactors. The label of d_i W is the
/// term 1 in column i, marked as a preimage. So the normal form of a polynomial holds minus its
/// cofactors as preimages.
fn labelled_gradient(
    potential: &Polynomial,
    packing: &Packing,
    scaling: Scaling<'_>,
) -> Result<(FreeModule, Vec<Vector>)> {
    let mut module = FreeModule {
        drops_syzygies: true,
        ..FreeModule::ungraded(packing)
    };
    if let Scaling::Homogeneous(weights) | Scaling::Tame(weights) = scaling {
        module.weights = weights.to_vec();
    }
    let (mut generators, one) = (Vec::new(), potential.ground_field().one());
    for (index, derivative) in gradient(potential, packing).iter().enumerate() {
        let label = Vector::term(packing.one().at(0, index).as_preimage(), one.clone());
        generators.push(&packing.entry(0, 0, derivative)? + &label);
    }
    Ok((module, generators))
}

/// The Groebner basis of the derivatives with their cofactors. `None` if the ring is large, which
/// means that this uses up `SMALL_RING_BUDGET`. `Scaling::Tame` has no budget.
pub fn basis_with_cofactors(
    potential: &Polynomial,
    packing: &Packing,
    scaling: Scaling<'_>,
    control: &Control,
) -> Result<Option<ModuleBasis>> {
    control.enter("Jacobi ring", None);
    let (module, generators) = labelled_gradient(potential, packing, scaling)?;
    Ok(match scaling {
        Scaling::Tame(_) => Some(ModuleBasis::by_degree(&module, generators, control)?),
        _ => {
            let has_moduli = potential
                .iter()
                .any(|(_, coefficient)| coefficient.has_moduli());
            let mut budget = SMALL_RING_BUDGET / if has_moduli { COST_WITH_MODULI } else { 1 };
            ModuleBasis::by_position_within(&module, generators, &mut budget, control)?
        }
    })
}

impl JacobiRing {
    /// Fails with `Error::NotIsolated` if the ring has infinite dimension.
    pub fn new(
        potential: &Polynomial,
        packing: &Packing,
        scaling: Scaling<'_>,
        control: &Control,
    ) -> Result<Self> {
        let with_cofactors = basis_with_cofactors(potential, packing, scaling, control)?;
        Self::with_basis(potential, packing, scaling, with_cofactors, control)
    }

    /// The ring, from the result of `basis_with_cofactors`.
    pub fn with_basis(
        potential: &Polynomial,
        packing: &Packing,
        scaling: Scaling<'_>,
        with_cofactors: Option<ModuleBasis>,
        control: &Control,
    ) -> Result<Self> {
        control.enter("Jacobi ring", None);
        let (gradient, ground) = (gradient(potential, packing), potential.ground_field());
        let without_cofactors = match &with_cofactors {
            Some(basis) => basis.without_preimages(),
            None => ModuleBasis::of_ideal(packing, &gradient, control)?,
        };
        let leading = without_cofactors.leading_terms();
        let milnor_number = staircase_size(packing, &leading, control)?
            .map_err(|direction| Error::NotIsolated { direction })?;
        let mut ring = JacobiRing {
            packing: packing.clone(),
            without_cofactors,
            with_cofactors: with_cofactors.map_or_else(OnceLock::new, OnceLock::from),
            graph: labelled_gradient(potential, packing, scaling)?,
            milnor_number,
            residues: Vector::zero(),
            divisions: DashMap::default(),
            known_residues: DashMap::default(),
        };
        if !ring.milnor_number.is_zero() {
            ring.residues = match scaling {
                // The Hessian vanishes if the characteristic divides the Milnor number.
                Scaling::Homogeneous(weights) | Scaling::Tame(weights)
                    if !ground.image(&ring.milnor_number.clone().into())?.is_zero() =>
                {
                    ring.residues_from_hessian(potential, weights, control)?
                }
                _ => ring.residues_from_bezoutian(&gradient, control)?,
            };
        }
        Ok(ring)
    }

    /// The standard monomials, from the highest degree down.
    pub fn basis(&self, control: &Control) -> Result<Vec<Term>> {
        self.part_of_basis(|_, _| true, control)
    }

    /// Some of the standard monomials. Their exponents are chosen one after the other, and
    /// `may_continue(term, k)` must accept the first k of them, for every k.
    pub fn part_of_basis(
        &self,
        may_continue: impl Fn(Term, usize) -> bool,
        control: &Control,
    ) -> Result<Vec<Term>> {
        let leading = self.without_cofactors.leading_terms();
        Ok(staircase_by_exponents(
            &self.packing,
            &leading,
            may_continue,
            control,
        )?)
    }

    /// The Groebner basis with its cofactors. For a large ring it is computed at the first use.
    fn with_cofactors(&self, control: &Control) -> Result<&ModuleBasis> {
        if let Some(basis) = self.with_cofactors.get() {
            return Ok(basis);
        }
        control.enter("cofactors in the Jacobi ring", None);
        let (module, generators) = &self.graph;
        let basis = ModuleBasis::by_position(module, generators.clone(), control)?;
        Ok(self.with_cofactors.get_or_init(|| basis))
    }

    fn normal_form(&self, polynomial: &Polynomial, control: &Control) -> Result<Vector> {
        Ok(self
            .without_cofactors
            .normal_form(self.packing.entry(0, 0, polynomial)?, control)?)
    }

    /// The combination of standard monomials in the same class. Other variables are coefficients.
    pub fn class(&self, polynomial: &Polynomial, control: &Control) -> Result<Polynomial> {
        self.by_monomials(polynomial, control, |term| {
            Ok(self
                .remainder(term, control)?
                .map_keys(|&term| self.packing.monomial(term)))
        })
    }

    /// The normal form of a monomial. It uses the cache of `divide` if the cofactors are at hand,
    /// but never computes their Groebner basis.
    fn remainder(&self, term: Term, control: &Control) -> Result<Vector> {
        match self.with_cofactors.get() {
            Some(_) => Ok(self.divide(term, control)?.remainder.clone()),
            None => Ok(self
                .without_cofactors
                .normal_form(Vector::term(term, Number::ONE), control)?),
        }
    }

    /// The residue of a polynomial. Other variables are coefficients.
    pub fn residue(&self, polynomial: &Polynomial, control: &Control) -> Result<Polynomial> {
        self.by_monomials(polynomial, control, |term| {
            Ok(self.residue_of(term, control)?.into())
        })
    }

    /// The sum of d_i c_i for the cofactors c_i of a monomial: what integration by parts leaves.
    pub fn divergence(&self, division: &Division) -> Vector {
        let derivative = |(cofactor, value): &(Term, Number)| {
            let (exponent, lowered) = self.packing.derivative(*cofactor, cofactor.column())?;
            Some((lowered.at(0, 0), value * &exponent.into()))
        };
        division.cofactors.iter().filter_map(derivative).collect()
    }

    /// The sum of d_i c_i for the cofactors c_i of a polynomial. Other variables are coefficients.
    pub fn by_parts(&self, polynomial: &Polynomial, control: &Control) -> Result<Polynomial> {
        self.by_monomials(polynomial, control, |term| {
            Ok(self
                .divergence(&*self.divide(term, control)?)
                .map_keys(|&term| self.packing.monomial(term)))
        })
    }

    /// Extends a map on the monomials in the coordinates linearly over all other variables.
    fn by_monomials(
        &self,
        polynomial: &Polynomial,
        control: &Control,
        image: impl Fn(Term) -> Result<Polynomial>,
    ) -> Result<Polynomial> {
        let mut sum = Accumulator::default();
        for (monomial, others) in
            polynomial.collect_by(|variable| self.packing.variables().contains(&variable))
        {
            image(self.packing.term(0, 0, &monomial)?)?
                .multiply_into(&others, &mut sum, control)?;
        }
        Ok(sum.finish())
    }

    /// The residues of the standard monomials of a homogeneous or tame W. Only the one of top
    /// weight has a residue, which follows from Res(Hessian) = Milnor number.
    fn residues_from_hessian(
        &self,
        potential: &Polynomial,
        weights: &[i64],
        control: &Control,
    ) -> Result<Vector> {
        let hessian = Matrix::hessian(potential, self.packing.variables()).determinant(control)?;
        let milnor = Number::from(self.milnor_number.clone());
        let socle = self.normal_form(&hessian, control)?;
        let top = socle
            .iter()
            .max_by_key(|(term, _)| self.packing.weight(*term, weights));
        top.into_iter()
            .map(|(term, coefficient)| Ok((*term, milnor.over(coefficient)?)))
            .collect()
    }

    /// The residues of the standard monomials, from the Bezoutian: if the determinant of the
    /// divided differences of the gradient is the sum of a(x) b(y), then the sum of Res(a) b is 1.
    /// This holds with or without a grading, and sums over all critical points.
    fn residues_from_bezoutian(
        &self,
        gradient: &[Polynomial],
        control: &Control,
    ) -> Result<Vector> {
        let (variables, basis) = (self.packing.variables(), self.basis(control)?);
        let rows: Vec<Vec<Polynomial>> = gradient
            .iter()
            .map(|derivative| divided_differences(derivative, variables, control))
            .collect::<Result<_>>()?;
        let differences = Matrix::from_fn(rows.len(), rows.len(), |row, column| {
            rows[row][column].clone()
        });
        // There is one equation for each standard monomial in y: its coefficient in the sum of
        // Res(a) b, minus 1, is zero. The unknowns are the residues, by their indices in `basis`.
        let mut equations =
            BTreeMap::from([(self.packing.one(), vec![(CONSTANT, Number::MINUS_ONE)])]);
        for (in_y, left) in differences
            .determinant(control)?
            .collect_by(|variable| variable.kind() == Kind::Auxiliary)
        {
            let right: Monomial = in_y
                .factors()
                .map(|(copy, exponent)| (variables[copy.index()], exponent))
                .collect();
            let left = self.normal_form(&left, control)?;
            for (term, factor) in
                self.normal_form(&Polynomial::term(right, Number::ONE), control)?
            {
                let unknowns = left.iter().map(|(term, value)| {
                    (basis.partition_point(|other| other < term), value * &factor)
                });
                equations.entry(term).or_default().extend(unknowns);
            }
        }
        let solution = echelon::solve(equations.into_values().map(Into::into).collect(), control)?;
        Ok(solution
            .expect("the Bezoutian is nondegenerate")
            .map_keys(|&index| basis[index]))
    }

    /// One step of the division of a monomial. It gives a combination of monomials that come later
    /// in the order and, with `needs_cofactors`, minus the cofactors as preimages. `None` for a
    /// standard monomial.
    pub fn step(
        &self,
        term: Term,
        needs_cofactors: bool,
        control: &Control,
    ) -> Result<Option<Vec<(Term, Number)>>> {
        let basis = if needs_cofactors {
            self.with_cofactors(control)?
        } else {
            &self.without_cofactors
        };
        Ok(basis.rewrite(term.at(0, 0))?)
    }

    /// The residue of a standard monomial. For any other monomial it gives zero.
    pub fn residue_of_standard(&self, term: Term) -> Number {
        self.residues.coefficient(&term.at(0, 0))
    }

    /// The residue of a monomial. It needs no cofactors, and so costs far less than `divide`.
    pub fn residue_of(&self, term: Term, control: &Control) -> Result<Number> {
        let term = term.at(0, 0);
        if let Some(known) = self.known_residues.get(&term) {
            return Ok(known.clone());
        }
        control.check()?;
        let mut sum = LazySum::from(self.residue_of_standard(term));
        let needs_cofactors = false;
        let step = self.step(term, needs_cofactors, control)?;
        for (later, factor) in step.into_iter().flatten() {
            // The recursion can be deep, so the stack gains 4 MiB whenever less than 64 KiB is
            // left.
            let residue =
                stacker::maybe_grow(1 << 16, 1 << 22, || self.residue_of(later, control))?;
            sum.add_product(&factor, &residue);
        }
        let sum = sum.finish();
        self.known_residues.insert(term, sum.clone());
        Ok(sum)
    }

    /// Divides the monomial of a term; its position is ignored.
    pub fn divide(&self, term: Term, control: &Control) -> Result<Arc<Division>> {
        let term = term.at(0, 0);
        if let Some(known) = self.divisions.get(&term) {
            return Ok(known.clone());
        }
        let reduced = self
            .with_cofactors(control)?
            .normal_form(Vector::term(term, Number::ONE), control)?;
        let cofactors = -&reduced
            .filtered(|term| term.is_preimage())
            .map_keys(|term| term.as_image());
        let remainder = reduced.filtered(|term| !term.is_preimage());
        let division = Arc::new(Division {
            remainder,
            cofactors,
        });
        self.divisions.insert(term, division.clone());
        Ok(division)
    }
}

/// The polynomials D_i with f(x) - f(y) = sum of (x_i - y_i) D_i, where y_i is the i-th auxiliary
/// variable.
pub fn divided_differences(
    polynomial: &Polynomial,
    variables: &[Variable],
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let (mut before, mut differences) = (polynomial.clone(), Vec::new());
    for (index, &variable) in variables.iter().enumerate() {
        let copy = Polynomial::from(Variable::auxiliary(index)?);
        let step = &Polynomial::from(variable) - &copy;
        let after = before.substitute(&[(variable, copy)].into_iter().collect(), control)?;
        differences.push(
            (&before - &after)
                .exact_quotient(&step, control)?
                .expect("a divided difference"),
        );
        before = after;
    }
    Ok(differences)
}

#[cfg(test)]
#[test]
fn both_residues_agree_on_graded_singularities() {
    use crate::algebra::tests::{coordinates, polynomial};
    let control = Control::default();
    for (text, weights) in [
        ("x^3 + x*y^3 + z^2", [6, 4, 9]),
        ("x^3 + y^3 + z^3 + 5*x*y*z", [1, 1, 1]),
        ("x^2*y + y^2*z + z^2*x", [1, 1, 1]),
    ] {
        let packing = Packing::new(coordinates("x y z")).unwrap();
        let ring =
            |scaling| JacobiRing::new(&polynomial(text), &packing, scaling, &control).unwrap();
        assert_eq!(
            ring(Scaling::Homogeneous(&weights)).residues,
            ring(Scaling::Unknown).residues,
            "{text}"
        );
        assert_eq!(ring(Scaling::Unknown).residues.len(), 1);
    }
}
