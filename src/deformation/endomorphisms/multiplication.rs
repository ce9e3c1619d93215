//! Products of bosons, computed when they are first needed.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::algebra::{Accumulator, Combination, Echelon, Matrix, Number, Polynomial};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::{OpenString, System};

/// A combination of the strings of a system.
pub type Boson = Combination<usize>;

/// The algebra of the even cohomology classes of a system, under composition.
pub struct BosonAlgebra<'a> {
    pub system: &'a System,
    pub control: &'a Control,
    /// The identity of each brane. That of a trivial brane is zero.
    pub identities: Vec<Boson>,
    /// The products found so far, by the indices of the two strings.
    products: RefCell<FxHashMap<(usize, usize), Boson>>,
}

impl<'a> BosonAlgebra<'a> {
    pub fn new(system: &'a System, control: &'a Control) -> Result<Self> {
        let (one, mut identities) = (
            Polynomial::from(system.model().ground_field().one()),
            Vec::new(),
        );
        for (node, brane) in system.branes().iter().enumerate() {
            let identity = system
                .packing()
                .vector(&Matrix::scalar(brane.size(), &one))?;
            identities.push(system.class((node, node), &identity, control)?);
        }
        Ok(BosonAlgebra {
            system,
            control,
            identities,
            products: RefCell::default(),
        })
    }

    /// The indices of the bosons among the strings.
    pub fn basis(&self) -> Vec<usize> {
        let strings = &self.system.strings;
        (0..strings.len())
            .filter(|&index| strings[index].parity == Parity::Even)
            .collect()
    }

    /// The basis vector of one string.
    pub fn unit(&self, index: usize) -> Boson {
        Boson::term(index, self.system.model().ground_field().one())
    }

    /// The class of the matrix product of two strings, given by their indices.
    fn product_of_strings(&self, first: usize, second: usize) -> Result<Boson> {
        let (system, control) = (self.system, self.control);
        let (left, right) = (&system.strings[first], &system.strings[second]);
        if left.sector.1 != right.sector.0 {
            return Ok(Boson::zero());
        }
        if let Some(known) = self.products.borrow().get(&(first, second)) {
            return Ok(known.clone());
        }
        control.check()?;
        let product = system.packing().compose(
            &*system.vector(left, control)?,
            &*system.vector(right, control)?,
        )?;
        let class = system.class((left.sector.0, right.sector.1), &product, control)?;
        self.products
            .borrow_mut()
            .insert((first, second), class.clone());
        Ok(class)
    }

    pub fn product(&self, left: &Boson, right: &Boson) -> Result<Boson> {
        let mut sum = Accumulator::default();
        for (first, a) in left.iter() {
            for (second, b) in right.iter() {
                sum.add_multiple(&(a * b), &self.product_of_strings(*first, *second)?);
            }
        }
        Ok(sum.finish())
    }

    /// The mean of the eigenvalues of multiplication by a boson, on the bosons of its sector. It is
    /// zero for one that joins two branes or has a charge. There is only one eigenvalue if the
    /// endomorphisms of its brane form a local algebra.
    pub fn eigenvalue(&self, index: usize) -> Result<Number> {
        let OpenString { sector, charge, .. } = &self.system.strings[index];
        if sector.0 != sector.1 || charge.as_ref().is_some_and(|charge| !charge.is_zero()) {
            return Ok(Number::ZERO);
        }
        let mut endomorphisms = self.basis();
        endomorphisms.retain(|&other| self.system.strings[other].sector == *sector);
        let mut trace = Number::ZERO;
        for &other in &endomorphisms {
            trace += &self.product_of_strings(index, other)?.coefficient(&other);
        }
        Ok(&trace
            * &self
                .system
                .model()
                .ground_field()
                .reciprocal(endomorphisms.len() as i64)?)
    }

    /// Adds some elements to a span, with all their products by the factors on the right, and with
    /// `is_two_sided` also on the left.
    pub fn close_under_products(
        &self,
        span: &mut Echelon<usize>,
        mut pending: Vec<Boson>,
        factors: &[&Boson],
        is_two_sided: bool,
    ) -> Result<()> {
        while let Some(element) = pending.pop() {
            if span.insert(element.clone(), self.control)?.is_some() {
                for factor in factors {
                    pending.push(self.product(&element, factor)?);
                    if is_two_sided {
                        pending.push(self.product(factor, &element)?);
                    }
                }
            }
        }
        Ok(())
    }
}

/// A generator of the algebra: a boson, less a multiple of the identity.
#[derive(Clone)]
pub struct Arrow {
    /// The index of the boson among the system's strings.
    pub string: usize,
    pub shift: Number,
    /// The boson minus `shift` times the identity.
    pub value: Boson,
}
