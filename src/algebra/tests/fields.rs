//! Random numbers and polynomials over every kind of field.

use super::prime_field;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::Numbers;
use crate::algebra::{Adjoined, Kind, Number, Pseudorandom, Tower, Variable};
use crate::control::Control;

/// A tower, and random polynomials over it.
pub struct TestField {
    pub tower: Tower,
    generators: Vec<Number>,
    rng: Pseudorandom,
}

impl TestField {
    /// Each step adjoins a modulus if its list is empty, and otherwise a root of the polynomial
    /// with those coefficients. The coefficient 9 stands for the previous generator.
    fn new(characteristic: u64, steps: &[&[i64]]) -> TestField {
        let (mut tower, mut generators, control) =
            (Tower::default(), Vec::<Number>::new(), Control::default());
        if characteristic > 0 {
            tower.ground = prime_field(characteristic);
        }
        for (index, step) in steps.iter().enumerate() {
            let name = Variable::numbered(Kind::Constant, index).unwrap();
            let number = |&value: &i64| {
                if value == 9 {
                    generators[index - 1].clone()
                } else {
                    value.into()
                }
            };
            let relation: Vec<Number> = step.iter().map(number).collect();
            generators.push(if step.is_empty() {
                tower.transcendental(name, &control).unwrap()
            } else if let Adjoined::Root(root) = tower.adjoin(name, &relation, &control).unwrap() {
                root
            } else {
                panic!("{step:?} is reducible")
            });
        }
        TestField {
            tower,
            generators,
            rng: Pseudorandom::new(4),
        }
    }

    pub fn all() -> Vec<TestField> {
        vec![
            TestField::new(0, &[]),
            TestField::new(2, &[]),
            TestField::new(3, &[&[1, 0, 1]]),
            TestField::new(32003, &[]),
            TestField::new(0, &[&[3, 1, 0, 1], &[9, 0, 1]]),
            TestField::new(0, &[&[], &[]]),
            TestField::new(2, &[&[]]),
            TestField::new(0, &[&[], &[9, 0, 1]]),
            TestField::new(3, &[&[], &[9, 0, 1]]),
            TestField::new(2, &[&[], &[9, 0, 1]]),
        ]
    }

    /// A pseudorandom integer below the bound.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.rng.step() % bound
    }

    /// A small integer plus some of the generators.
    pub fn number(&mut self) -> Number {
        let value = self.below(15) as i64 - 7;
        let mut number = self.tower.ground.integer(value);
        for index in 0..self.generators.len() {
            if self.below(3) == 0 {
                number += &self.generators[index];
            }
        }
        number
    }

    /// A random monic irreducible polynomial. It is a multiple of x y^k + 1 + some terms without x,
    /// where x is the `linear` variable and y the next. A factor would divide both coefficients in
    /// x, and so be y, which the 1 rules out.
    pub fn irreducible(&mut self, variables: usize, linear: usize) -> Sparse<Number> {
        let (one, other) = (self.tower.ground.one(), (linear + 1) % variables);
        let mut terms = std::collections::BTreeMap::new();
        for _ in 0..3 {
            let exponents =
                (0..variables).map(|x| if x == linear { 0 } else { self.below(3) as u32 });
            terms.insert(exponents.collect(), self.number());
        }
        terms.insert((0..variables).map(|_| 0).collect(), one.clone());
        let power = 1 + self.below(2) as u32;
        let top = (0..variables).map(|x| u32::from(x == linear) + power * u32::from(x == other));
        terms.insert(top.collect(), one);
        Sparse::new(terms.into_iter().collect())
            .monic(&Numbers)
            .unwrap()
    }
}
