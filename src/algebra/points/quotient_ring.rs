//! A quotient ring of finite dimension, by the matrices of multiplication with the variables.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::algebra::error::Result;
use crate::algebra::linear::combination::{Accumulator, Combination};
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::lazy_sum::LazySum;
use crate::algebra::polynomial::monomial::{Monomial, Word};
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;
use crate::parallel;

/// Coordinates in the basis of standard monomials.
pub type Element = Combination<usize>;

/// A linear function on the ring, by its values on the standard monomials.
pub type Functional = Vec<Number>;

/// The ring k[variables]/I for an ideal I of dimension zero. Normal forms are computed on demand,
/// each from those of smaller monomials, as in the FGLM algorithm.
pub struct QuotientRing {
    pub variables: Vec<Variable>,
    /// The standard monomials. Each comes after its divisors.
    basis: IndexSet<Monomial>,
    /// The normal forms of all monomials met so far.
    classes: FxHashMap<Monomial, Arc<Element>>,
    /// For each variable, its products with the basis. They are computed when first needed.
    products: Vec<Vec<Arc<Element>>>,
    pub ground: GroundField,
}

/// The value of a functional on an element.
pub fn evaluate(functional: &[Number], element: &Element) -> Number {
    if let [(index, factor)] = &element[..]
        && factor.is_one()
    {
        return functional[*index].clone();
    }
    let mut sum = LazySum::default();
    element
        .iter()
        .for_each(|(index, factor)| sum.add_product(factor, &functional[*index]));
    sum.finish()
}

impl QuotientRing {
    /// The quotient by a proper ideal of dimension zero, given its reduced Groebner basis.
    pub fn new(
        groebner: &[(Monomial, Polynomial)],
        variables: &[Variable],
        ground: GroundField,
        control: &Control,
    ) -> Result<Self> {
        control.enter("quotient ring", None);
        let mut basis = IndexSet::from([Monomial::one()]);
        let mut next = 0;
        while let Some(monomial) = basis.get_index(next).cloned() {
            next += 1;
            limits::SOLUTIONS.admit(next)?;
            for &variable in variables {
                let multiple = monomial.times(&variable.into())?;
                let is_standard = !groebner
                    .iter()
                    .any(|(leading, _)| leading.divides(&multiple));
                basis.extend(is_standard.then_some(multiple));
            }
        }
        let units = basis.iter().zip(0..).map(|(monomial, index)| {
            (
                monomial.clone(),
                Arc::new(Element::term(index, ground.one())),
            )
        });
        let mut ring = QuotientRing {
            variables: variables.to_vec(),
            classes: units.collect(),
            basis,
            products: vec![Vec::new(); variables.len()],
            ground,
        };
        // The basis is reduced and monic, so the normal form of a leading monomial is minus its
        // tail.
        for (leading, element) in groebner {
            let tail = element
                .iter()
                .filter_map(|(monomial, value)| Some((ring.basis.get_index_of(monomial)?, -value)));
            ring.classes
                .insert(leading.clone(), Arc::new(tail.collect()));
        }
        Ok(ring)
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The normal form of a monomial. Unless it is known, the monomial is x m for a variable x and
    /// a reducible m, and its normal form is that of x times the normal form of m.
    fn class_of_monomial(
        &mut self,
        monomial: &Monomial,
        control: &Control,
    ) -> Result<Arc<Element>> {
        if let Some(known) = self.classes.get(monomial) {
            return Ok(known.clone());
        }
        control.check()?;
        let lower = |&variable: &Variable| Some((variable, monomial.over(&variable.into())?));
        let mut divisors = self
            .variables
            .iter()
            .rev()
            .filter_map(lower)
            .filter(|(_, divisor)| !self.basis.contains(divisor));
        let (variable, divisor) = divisors
            .next()
            .expect("a monomial with standard divisors is standard or leads");
        // The recursion can be deep. When less than 64 KiB of stack is left, it gets 4 MiB more.
        let class = stacker::maybe_grow(1 << 16, 1 << 22, || {
            self.class_of_monomial(&divisor, control)
        })?;
        let mut sum = vec![LazySum::default(); self.dimension()];
        for (index, factor) in class.iter() {
            let multiple = self.basis[*index].times(&variable.into())?;
            for (place, value) in self.class_of_monomial(&multiple, control)?.iter() {
                sum[*place].add_product(factor, value);
            }
        }
        let class: Arc<Element> =
            Arc::new(sum.into_iter().map(LazySum::finish).enumerate().collect());
        self.classes.insert(monomial.clone(), class.clone());
        Ok(class)
    }

    pub fn class(&mut self, polynomial: &Polynomial, control: &Control) -> Result<Element> {
        let mut sum = Accumulator::default();
        for (monomial, value) in polynomial.iter() {
            sum.add_multiple(value, &self.class_of_monomial(monomial, control)?);
        }
        Ok(sum.finish())
    }

    /// The products of a variable with the basis.
    fn products_with(&mut self, place: usize, control: &Control) -> Result<&[Arc<Element>]> {
        for index in self.products[place].len()..self.dimension() {
            let product = self.basis[index].times(&self.variables[place].into())?;
            let class = self.class_of_monomial(&product, control)?;
            self.products[place].push(class);
        }
        Ok(&self.products[place])
    }

    /// The matrix of multiplication by a linear form, whose keys are indices into `variables`. Row
    /// i is the product with the i-th standard monomial.
    pub fn multiplication(
        &mut self,
        form: &Combination<usize>,
        control: &Control,
    ) -> Result<Vec<Arc<Element>>> {
        let mut rows = vec![Element::zero(); self.dimension()];
        for (place, factor) in form.iter() {
            for (row, product) in rows.iter_mut().zip(self.products_with(*place, control)?) {
                *row = row.plus_multiple(factor, product);
            }
        }
        Ok(rows.into_iter().map(Arc::new).collect())
    }

    /// For a functional l and the variable x with this index, the functional f -> l(x f).
    pub fn composed_with_variable(
        &mut self,
        functional: &[Number],
        place: usize,
        control: &Control,
    ) -> Result<Functional> {
        composed(functional, self.products_with(place, control)?, control)
    }

    /// The functional f -> Tr(multiplication by f). It is the sum, over the standard monomials b, of
    /// the coordinate of b in b f. Horner's rule builds that up along a tree, in which the parent of b
    /// is b over its last variable. At b, the functional sums the coordinate of c in (c/b) f over b
    /// and its descendants c. So at the root 1 it is the trace.
    pub fn trace(&mut self, control: &Control) -> Result<Functional> {
        let mut partial: FxHashMap<usize, Functional> = FxHashMap::default();
        for (index, monomial) in self.basis.clone().iter().enumerate().rev() {
            let mut functional = partial
                .remove(&index)
                .unwrap_or(vec![Number::ZERO; self.dimension()]);
            functional[index] += &self.ground.one();
            let Some(place) = self
                .variables
                .iter()
                .rposition(|&variable| monomial.exponent(variable) > 0)
            else {
                return Ok(functional);
            };
            let parent = self
                .basis
                .get_index_of(&monomial.without(&self.variables[place].into()))
                .unwrap_or(0);
            let sum = partial
                .entry(parent)
                .or_insert(vec![Number::ZERO; self.dimension()]);
            sum.iter_mut()
                .zip(self.composed_with_variable(&functional, place, control)?)
                .for_each(|(sum, value)| *sum += &value);
        }
        unreachable!("the basis starts with 1")
    }
}

/// For a functional l and the matrix of multiplication by g, the functional f -> l(g f).
pub fn composed(
    functional: &[Number],
    matrix: &[Arc<Element>],
    control: &Control,
) -> Result<Functional> {
    let image = |row: &Arc<Element>| Ok(control.check().map(|()| evaluate(functional, row))?);
    let work: usize = matrix.iter().map(|row| row.len()).sum();
    // Each entry is counted as ten products of coefficients, a rough allowance for long numbers.
    parallel::try_map(matrix, control.is_worth_threads(10 * work as u64), image)
}
