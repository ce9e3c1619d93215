//! Straight-line programs. A method that is written for any ring runs once in a `Recorder`, at a random
//! point modulo a prime. The operations that led to its results can then be repeated at other points and
//! primes, without the searches and without the steps that led nowhere.
//!
//! What vanished at the first point is taken to vanish everywhere, so the caller must check the results.

use std::cell::RefCell;
use std::ops::Range;

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::ring::prime_field::PrimeField;

/// The index of the step that gives a value. Memory runs out long before 32 bits do.
type Slot = u32;

/// A value at the point of the recording, with the step that gave it. Every zero is the default,
/// whatever its origin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Recorded {
    residue: u64,
    slot: Slot,
}

#[derive(Clone)]
enum Step {
    Integer(i64),
    Input(usize),
    Inverse(Slot),
    /// The sum of the products of these entries of `pairs`.
    Products(Range<usize>),
}

/// A list of ring operations without branches. Each step uses only the values of earlier ones.
#[derive(Default)]
pub struct Program {
    steps: Vec<Step>,
    pairs: Vec<[Slot; 2]>,
    outputs: Vec<Slot>,
}

/// Every recording starts with these steps.
const FIRST_INTEGERS: [i64; 3] = [0, 1, -1];

/// A prime field that writes each of its operations into a `Program`.
pub struct Recorder {
    field: PrimeField,
    program: RefCell<Program>,
}

impl Recorder {
    pub fn new(field: PrimeField) -> Recorder {
        let program = Program {
            steps: FIRST_INTEGERS.map(Step::Integer).into(),
            ..Program::default()
        };
        Recorder {
            field,
            program: RefCell::new(program),
        }
    }

    /// Appends a step that gave this residue. A step that gave zero is not recorded.
    fn record(&self, step: Step, residue: u64) -> Recorded {
        if residue == 0 {
            return Recorded::default();
        }
        let steps = &mut self.program.borrow_mut().steps;
        steps.push(step);
        let slot = (steps.len() - 1) as Slot;
        Recorded { residue, slot }
    }

    /// Declares the inputs, with their values at the point of the recording. `Program::run` takes
    /// them in the same order.
    pub fn inputs(&self, residues: &[u64]) -> Vec<Recorded> {
        let input = |(place, &residue)| self.record(Step::Input(place), residue);
        residues.iter().enumerate().map(input).collect()
    }

    /// The program of the steps that some outputs depend on.
    pub fn finish(self, outputs: &[Recorded]) -> Program {
        let Program { steps, pairs, .. } = self.program.into_inner();
        let mut is_needed = vec![false; steps.len()];
        for output in outputs {
            is_needed[output.slot as usize] = true;
        }
        for (slot, step) in steps.iter().enumerate().rev() {
            let operands = match step {
                Step::Inverse(operand) if is_needed[slot] => std::slice::from_ref(operand),
                Step::Products(range) if is_needed[slot] => pairs[range.clone()].as_flattened(),
                _ => continue,
            };
            operands
                .iter()
                .for_each(|&operand| is_needed[operand as usize] = true);
        }

        let (mut program, mut new_slots) = (Program::default(), vec![0; steps.len()]);
        for (slot, step) in steps
            .into_iter()
            .enumerate()
            .filter(|&(slot, _)| is_needed[slot])
        {
            let renumbered = |slot: Slot| new_slots[slot as usize];
            let step = match step {
                Step::Inverse(operand) => Step::Inverse(renumbered(operand)),
                Step::Products(range) => {
                    let start = program.pairs.len();
                    program
                        .pairs
                        .extend(pairs[range].iter().map(|pair| pair.map(renumbered)));
                    Step::Products(start..program.pairs.len())
                }
                other => other,
            };
            new_slots[slot] = program.steps.len() as Slot;
            program.steps.push(step);
        }
        program.outputs = outputs
            .iter()
            .map(|output| new_slots[output.slot as usize])
            .collect();
        program
    }
}

impl Ring for Recorder {
    type Element = Recorded;
    type Sum = Vec<[Recorded; 2]>;

    fn integer(&self, value: i64) -> Recorded {
        let residue = self.field.integer(value);
        match FIRST_INTEGERS.iter().position(|&integer| integer == value) {
            Some(slot) => Recorded {
                residue,
                slot: slot as Slot,
            },
            None => self.record(Step::Integer(value), residue),
        }
    }

    fn plus(&self, a: &Recorded, b: &Recorded) -> Recorded {
        self.dot([(&self.one(), a), (&self.one(), b)].into_iter())
    }

    fn negated(&self, a: &Recorded) -> Recorded {
        self.times(&self.integer(-1), a)
    }

    fn times(&self, a: &Recorded, b: &Recorded) -> Recorded {
        self.dot([(a, b)].into_iter())
    }

    fn inverse(&self, a: &Recorded) -> Result<Recorded> {
        Ok(self.record(Step::Inverse(a.slot), self.field.inverse(&a.residue)?))
    }

    fn add_product(&self, sum: &mut Self::Sum, a: &Recorded, b: &Recorded) {
        if a.residue != 0 && b.residue != 0 {
            sum.push([*a, *b]);
        }
    }

    fn total(&self, sum: Self::Sum) -> Recorded {
        match sum[..] {
            [] => return Recorded::default(),
            [[factor, value]] if factor == self.one() => return value,
            _ => {}
        }
        let range = {
            let pairs = &mut self.program.borrow_mut().pairs;
            pairs.extend(sum.iter().map(|pair| pair.map(|value| value.slot)));
            pairs.len() - sum.len()..pairs.len()
        };
        let residue = self
            .field
            .dot(sum.iter().map(|[a, b]| (&a.residue, &b.residue)));
        self.record(Step::Products(range), residue)
    }
}

impl Program {
    /// The outputs for other inputs, in any ring. It fails if a value to be inverted is no unit
    /// there.
    pub fn run<R: Ring>(&self, ring: &R, inputs: &[R::Element]) -> Result<Vec<R::Element>> {
        let mut values: Vec<R::Element> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let at = |slot: Slot| &values[slot as usize];
            let value = match step {
                Step::Integer(value) => ring.integer(*value),
                Step::Input(place) => inputs[*place].clone(),
                Step::Inverse(slot) => ring.inverse(at(*slot))?,
                Step::Products(range) => ring.dot(
                    self.pairs[range.clone()]
                        .iter()
                        .map(|&[a, b]| (at(a), at(b))),
                ),
            };
            values.push(value);
        }
        Ok(self
            .outputs
            .iter()
            .map(|&slot| values[slot as usize].clone())
            .collect())
    }
}
