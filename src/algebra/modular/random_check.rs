//! The check of a lifted answer where an exact one would cost far more than finding it: the problem is
//! solved again modulo random primes.
//!
//! If the answer is wrong, some nonzero integer is a multiple of every prime at which it looks right.
//! An integer of n bits has at most n/61 prime factors between 2^61 and 2^62, where there are more
//! than 2^55 primes. Likewise a nonzero polynomial of degree n vanishes at no more than n of the 2^61
//! points. So one round lets a wrong answer pass with a chance below n/2^58.

use std::hash::{BuildHasher, RandomState};

use super::driver::{Problem, unless_unlucky};
use super::reduction::residue;
use crate::algebra::error::Result;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::Number;
use crate::algebra::ring::prime::Prime;
use crate::algebra::ring::prime_field::PrimeField;
use crate::control::Control;
use crate::parallel;

/// A wrong answer must pass with a chance below 2^-100. The other 10 bits allow for a thousand
/// wrong answers before the right one.
const BITS_OF_CERTAINTY: u32 = 110;

/// One round lets a wrong answer of size n pass with a chance below n/2^58, as derived above.
const BITS_PER_ROUND: u32 = 58;

/// Beyond this size a round proves too little, and the caller must work exactly.
pub const LARGEST_SIZE: u64 = 1 << 50;

/// Whether an answer over the rationals is right. `size` bounds the bits of the integers that could
/// show a mistake, and the degrees of such polynomials, apart from what the answer itself adds.
pub fn passes_random_check(
    problem: &impl Problem,
    answer: &[Sparse<Number>],
    size: u64,
    control: &Control,
) -> Result<bool> {
    let terms = answer.iter().flat_map(|polynomial| &polynomial.0);
    let size = terms.fold(size, |size, (_, coefficient)| size + 2 * coefficient.bits());
    // The size is below 2^(ilog2(size) + 1), and each round proves that many bits less.
    let rounds = BITS_OF_CERTAINTY.div_ceil(BITS_PER_ROUND - (size.ilog2() + 1));
    let round =
        |_: &u32| unless_unlucky(agrees_modulo_random_prime(problem, answer, control).map(Some));
    let in_parallel = true;
    let outcomes = parallel::try_map(&Vec::from_iter(0..rounds), in_parallel, round)?;
    Ok(outcomes.iter().all(|outcome| *outcome == Some(true)))
}

fn agrees_modulo_random_prime(
    problem: &impl Problem,
    answer: &[Sparse<Number>],
    control: &Control,
) -> Result<bool> {
    // The operating system or the browser seeds this hash, so no input can be made for the primes and the
    // points.
    let hash = RandomState::new();
    // The words have 61 bits. With the next bit set they are candidates for the prime, and as they
    // are, they are residues modulo it.
    let mut words = (0u64..).map(|count| hash.hash_one((control.entropy(), count)) >> 3);
    let mut candidates = words.by_ref().map(|word| word | 1 << 61);
    let prime = candidates.find(|&candidate| primal_check::miller_rabin(candidate));
    let prime = Prime(prime.expect("the words do not end"));
    let mut sampler = Sampler {
        ring: &PrimeField::new(prime),
        random: &mut || words.next().unwrap_or_default(),
        control,
    };
    let reduce = |number: &Number| residue(number, prime);
    let expected = answer.iter().map(|polynomial| polynomial.try_map(reduce));
    Ok(problem.solve(&mut sampler, &reduce)? == Some(expected.collect::<Result<_>>()?))
}
