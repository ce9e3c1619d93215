//! The driver of all modular methods. It finds polynomials over the constants from their images in
//! finite rings, and lets the caller check them.
//!
//! In characteristic 0 the images are taken modulo large primes, joined by the Chinese remainder
//! theorem, and read as fractions. In characteristic p one image is enough, in an extension that has
//! enough random points.
//!
//! The constants are the ground field with its algebraic extensions, without any moduli.

use super::reduction::{Levels, degree, image, preimage, tower_modulo, with_coordinates};
use crate::algebra::error::{Error, Result};
use crate::algebra::finite::cantor_zassenhaus::irreducible_polynomial;
use crate::algebra::finite::tower::FiniteTower;
use crate::algebra::finite::zech::ZechField;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::chinese_remainders::ChineseRemainders;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::{Coordinates, FiniteRing};
use crate::algebra::ring::prime::{Prime, Pseudorandom, large_primes};
use crate::algebra::ring::prime_field::PrimeField;
use crate::choices::Choice;
use crate::control::Control;
use crate::parallel;

/// A large prime is almost never bad. If this many in a row lead to a division by zero, the cause
/// is taken to be the point that the problem chose. A wrong verdict only ends this attempt.
const MAX_BAD_PRIMES: usize = 4;

/// Zech's tables cost one slow product for each element of the field. They are built only if the
/// field has at most this many times the points asked for, which stand for the work. The ratio is a
/// rough guess, and a wrong one costs only time.
const TABLE_PER_POINT: u64 = 32;

/// The largest field that gets Zech's tables. They take 12 bytes for each element, and larger ones
/// no longer fit the processor's cache.
const LARGEST_TABLE: u64 = 1 << 20;

/// A problem whose answer is a list of polynomials, and which can be solved in any finite image of
/// the constants.
pub trait Problem: Sync {
    /// Whether one image takes so long that several primes should be worked on at once.
    const IS_HEAVY: bool = false;

    /// Whether most of its arithmetic is in the sampler's ring itself, so that Zech's tables can pay.
    const GAINS_FROM_TABLES: bool = true;

    /// The answer in the sampler's ring, into which `reduce` maps the constants. `None` means that
    /// the random points were unlucky. Otherwise the answer must not depend on them, and must be
    /// the image of the answer over the constants.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>>;
}

/// Solves `Problem`s over one tower of constants. Each attempt uses new primes and points.
pub struct Driver<'a> {
    ground: GroundField,
    levels: &'a Levels,
    /// How many elements a finite field should have.
    points: u64,
    primes: Box<dyn Iterator<Item = Prime> + Sync>,
    /// Each image has its own sequence of random points. The first seed is arbitrary.
    next_seed: u64,
    control: &'a Control,
}

/// The answer to a problem in one finite ring.
type Images = Vec<Sparse<Coordinates>>;

/// Images with the same monomials, and their coordinates modulo the product of the primes.
struct CombinedImages {
    images: Images,
    coordinates: ChineseRemainders,
    primes: usize,
}

fn has_same_monomials(first: &[Sparse<Coordinates>], second: &[Sparse<Coordinates>]) -> bool {
    let monomials = |image: &Sparse<Coordinates>| image.map(|_| true);
    first.iter().map(monomials).eq(second.iter().map(monomials))
}

impl<'a> Driver<'a> {
    /// In characteristic p, the first attempt has a field of at least so many `points`.
    pub fn new(ground: GroundField, levels: &'a Levels, points: u64, control: &'a Control) -> Self {
        Driver {
            ground,
            levels,
            points,
            primes: Box::new(large_primes()),
            next_seed: 11,
            control,
        }
    }

    /// Proposes answers until `check` accepts one, and returns what `check` made of it. `None`
    /// means that the points were unlucky, and the next attempt has others.
    pub fn attempt<T>(
        &mut self,
        problem: &impl Problem,
        mut check: impl FnMut(Vec<Sparse<Number>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let GroundField::Prime(prime) = self.ground else {
            return self.through_primes(problem, check);
        };
        let (tower, levels) = (tower_modulo(self.levels, prime)?, self.levels);
        let images = self.solve_in_extension(problem, tower.clone());
        // If this attempt fails, the field may have been too small, so the next asks for a larger
        // one.
        self.points = self.points.saturating_mul(4);
        let Some(images) = unless_unlucky(images)? else {
            return Ok(None);
        };
        // The answer must lie in the field of the constants, and not only in its extension.
        let mut values = images.iter().flat_map(|image| &image.0);
        if values.any(|(_, coordinates)| coordinates.len() > tower.dimension()) {
            return Ok(None);
        }
        let numbers =
            |image: &Sparse<Coordinates>| image.map(|value| preimage(&tower, levels, value));
        check(images.iter().map(numbers).collect())
    }

    fn new_rng(&mut self) -> Pseudorandom {
        self.next_seed += 1;
        Pseudorandom::new(self.next_seed)
    }

    fn solve_in<R: FiniteRing>(
        &self,
        ring: &R,
        problem: &impl Problem,
        mut rng: Pseudorandom,
    ) -> Result<Option<Images>> {
        let mut sampler = Sampler {
            ring,
            random: &mut || ring.random(&mut rng),
            control: self.control,
        };
        let images = problem.solve(&mut sampler, &|number| image(ring, self.levels, number))?;
        let coordinates = |image: &Sparse<R::Element>| image.map(|value| ring.coordinates(value));
        Ok(images.map(|images| images.iter().map(coordinates).collect()))
    }

    /// Solves the problem in the smallest extension of a finite field that has enough points, with
    /// the quickest arithmetic for its size.
    fn solve_in_extension<P: Problem>(
        &mut self,
        problem: &P,
        mut tower: FiniteTower,
    ) -> Result<Option<Images>> {
        let is_enough = |degree: &u32| tower.size().pow(*degree) >= self.points.into();
        if let Some(degree @ 2..) = (1..).find(is_enough) {
            let relation = irreducible_polynomial(&tower, degree as usize, self.control)?;
            tower = tower.extended(relation);
        }
        let rng = self.new_rng();
        let fits_a_table = tower.size() <= LARGEST_TABLE.into();
        let tables_pay = P::GAINS_FROM_TABLES
            && tower.size() <= self.points.saturating_mul(TABLE_PER_POINT).into();
        if tower.dimension() == 1 {
            self.solve_in(&PrimeField::new(tower.characteristic()), problem, rng)
        } else if fits_a_table && self.control.decide(Choice::ZechTables, tables_pay) {
            self.solve_in(&ZechField::new(&tower), problem, rng)
        } else {
            self.solve_in(&tower, problem, rng)
        }
    }

    /// The images modulo the next primes. The first prime goes alone, since it often settles the matter.
    fn solve_modulo_next<P: Problem>(
        &mut self,
        problem: &P,
        is_first: bool,
    ) -> Vec<(Prime, Result<Option<Images>>)> {
        let count = if P::IS_HEAVY && !is_first {
            rayon::current_num_threads()
        } else {
            1
        };
        let mut next_job = |_| {
            (
                self.primes.next().expect("the primes do not end"),
                self.new_rng(),
            )
        };
        let jobs: Vec<(Prime, Pseudorandom)> = (0..count).map(&mut next_job).collect();
        let solve = |(prime, rng): &(Prime, Pseudorandom)| {
            let (prime, rng) = (*prime, rng.clone());
            let images = if self.levels.is_empty() {
                self.solve_in(&PrimeField::new(prime), problem, rng)
            } else {
                tower_modulo(self.levels, prime)
                    .and_then(|tower| self.solve_in(&tower, problem, rng))
            };
            (prime, images)
        };
        parallel::map(&jobs, count > 1, solve)
    }

    /// One attempt in characteristic 0. It adds primes until the reconstructed answer passes the
    /// check.
    fn through_primes<P: Problem, T>(
        &mut self,
        problem: &P,
        mut check: impl FnMut(Vec<Sparse<Number>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let (dimension, mut bad_primes) = (degree(self.levels), 0);
        let (mut combined, mut next_reconstruction): (Option<CombinedImages>, usize) = (None, 1);
        // `refused` is the last candidate that failed the check, and `waiting` holds the images
        // that are solved but not yet combined.
        let (mut refused, mut waiting) = (None, Vec::new());
        while bad_primes < MAX_BAD_PRIMES {
            self.control.check()?;
            let Some((prime, images)) = waiting.pop() else {
                waiting = self.solve_modulo_next(problem, combined.is_none());
                continue;
            };
            let images = match images {
                Ok(Some(images)) => images,
                Ok(None) => break,
                Err(Error::DivisionByZero) => {
                    bad_primes += 1;
                    continue;
                }
                Err(error) => return Err(error),
            };
            bad_primes = 0;
            // Each coefficient gives `dimension` residues, with its trailing zeros filled in.
            let mut residues = Vec::new();
            for (_, coordinates) in images.iter().flat_map(|image| &image.0) {
                residues.extend(coordinates);
                residues.resize(residues.len() + dimension - coordinates.len(), 0);
            }
            // Other monomials show a bad prime, now or before. Starting again is right in both cases.
            let combined = match &mut combined {
                Some(known) if has_same_monomials(&known.images, &images) => known,
                stale => {
                    next_reconstruction = 1;
                    let coordinates = ChineseRemainders::new(residues.len());
                    stale.insert(CombinedImages {
                        images,
                        coordinates,
                        primes: 0,
                    })
                }
            };
            combined.coordinates.add(&residues, prime);
            combined.primes += 1;
            if combined.primes < next_reconstruction || !waiting.is_empty() {
                continue;
            }
            // Reading fractions is tried after a fixed share of further primes, so it stays a small
            // part of the work. The share is smaller for a heavy problem, where a needless prime
            // costs more.
            let share = combined.primes / if P::IS_HEAVY { 16 } else { 4 };
            next_reconstruction = combined.primes + 1 + share;
            let Some(candidate) = combined.as_fractions(self.levels) else {
                continue;
            };
            // The same wrong answer from more primes shows a bad point, which no further prime mends.
            if refused.as_ref() == Some(&candidate) {
                break;
            }
            match check(candidate.clone())? {
                Some(answer) => return Ok(Some(answer)),
                None => refused = Some(candidate),
            }
        }
        Ok(None)
    }
}

impl CombinedImages {
    /// The polynomials over the levels, if every coordinate can be read as a fraction.
    fn as_fractions(&self, levels: &Levels) -> Option<Vec<Sparse<Number>>> {
        let fractions: Vec<Number> = self
            .coordinates
            .rationals()?
            .into_iter()
            .map(Number::from)
            .collect();
        let mut numbers = fractions
            .chunks(degree(levels))
            .map(|part| with_coordinates(part, levels));
        let mut with_numbers = |image: &Sparse<Coordinates>| {
            let monomials = image.0.iter().map(|(exponents, _)| exponents.clone());
            Sparse::new(monomials.zip(&mut numbers).collect())
        };
        Some(self.images.iter().map(&mut with_numbers).collect())
    }
}

/// Turns a division by zero into `None`, since at a random point it shows only that the point was
/// unlucky.
pub fn unless_unlucky<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    match outcome {
        Err(Error::DivisionByZero) => Ok(None),
        outcome => outcome,
    }
}

/// How many elements a finite field should have at first, for work on this polynomial. Each term of
/// the answer can vanish at a point, so the size grows with the terms. The numbers are rough
/// guesses: a field that is too small costs a second attempt in a larger one, and a large field
/// costs more for its tables.
pub fn initial_field_size(polynomial: &Sparse<Number>) -> u64 {
    match polynomial.variables() {
        // In one variable no point is needed.
        1 => 1,
        _ => (16 * polynomial.0.len() as u64).clamp(64, 1000),
    }
}
