//! The order of the roots of a polynomial, decided exactly.
//!
//! Real roots come first, the larger before the smaller. The others go by their real parts, and then
//! by their imaginary parts, again the larger first. This orders the complex numbers themselves. So the
//! first root of a polynomial is also the first root of the factor that has it, over any field.

use super::ties::Annihilator;
use crate::algebra::error::{Error, Result};
use crate::algebra::number::ball::Ball;
use crate::algebra::number::coefficient::Number;
use crate::control::Control;

/// If a limit forbids the proof that two real parts are equal, more bits may still show that they
/// differ. From this precision on, the limit is reported instead. The value is a rough guess: a low
/// one refuses roots that are merely close, and a high one delays the refusal.
const PRECISION_BEFORE_REFUSAL: u64 = 1_024;

/// Ranks the roots of one polynomial. The polynomials for proofs are found when a tie needs them, and
/// serve every later precision.
pub struct Ranking<'a> {
    monic: &'a [Number],
    /// A rational polynomial that vanishes at all roots.
    of_roots: Option<Annihilator>,
    /// A rational polynomial that vanishes at all sums of two different roots.
    of_sums: Option<Annihilator>,
    control: &'a Control,
}

impl<'a> Ranking<'a> {
    /// The polynomial must have no repeated root.
    pub fn new(monic: &'a [Number], control: &'a Control) -> Self {
        Ranking {
            monic,
            of_roots: None,
            of_sums: None,
            control,
        }
    }

    /// The indices of the first `count` roots, among disks that hold one root each. Disks of real
    /// roots are marked as real on the way. `None` if the disks are too wide.
    pub fn leading(&mut self, disks: &mut [Ball], count: usize) -> Result<Option<Vec<usize>>> {
        for disk in disks.iter_mut() {
            if !disk.is_real && disk.imaginary_part().may_be_zero() {
                if !self.annihilator()?.proves_equal(disk, &disk.conjugate()) {
                    return Ok(None);
                }
                *disk = disk.real_part();
            }
        }
        let (mut unranked, mut ranked) = (Vec::from_iter(0..disks.len()), Vec::new());
        while ranked.len() < count {
            let Some(first) = self.first_among(disks, &unranked)? else {
                return Ok(None);
            };
            unranked.retain(|&place| place != first);
            ranked.push(first);
        }
        Ok(Some(ranked))
    }

    /// The index of the first root among some of the disks, or `None` if they are too wide to tell.
    fn first_among(&mut self, disks: &[Ball], places: &[usize]) -> Result<Option<usize>> {
        let by_real_part = |&&place: &&usize| (disks[place].is_real, &disks[place].real);
        let rightmost = *places
            .iter()
            .max_by_key(by_real_part)
            .expect("a root is left");
        let mut first = rightmost;
        for &rival in places.iter().filter(|&&place| place != rightmost) {
            let (leader, disk) = (&disks[rightmost], &disks[rival]);
            if leader.is_real != disk.is_real || !leader.real_part().may_equal(&disk.real_part()) {
                continue;
            }
            // The real parts may be equal. If they provably are, the imaginary parts decide.
            let has_same_height = disks[first]
                .imaginary_part()
                .may_equal(&disk.imaginary_part());
            if has_same_height || !self.proves_equal_real_parts(disks, rightmost, rival)? {
                return Ok(None);
            }
            if disk.imaginary > disks[first].imaginary {
                first = rival;
            }
        }
        Ok(Some(first))
    }

    /// Tries to prove that two roots that are not real have equal real parts. The general proof
    /// squares the degree, so two common reasons come first: the roots are conjugate, or their real
    /// parts are the mean of all roots.
    fn proves_equal_real_parts(
        &mut self,
        disks: &[Ball],
        first: usize,
        second: usize,
    ) -> Result<bool> {
        let (control, mirror) = (self.control, disks[first].conjugate());
        let [first, second] = [&disks[first], &disks[second]];
        if mirror.may_equal(second) {
            // The conjugate of a root of a rational polynomial is a root too. So if it meets only one
            // disk, it is the root in that disk.
            let is_alone = disks.iter().filter(|disk| mirror.may_equal(disk)).count() == 1;
            return Ok(is_alone && self.monic.iter().all(Number::is_rational)
                || self.annihilator()?.proves_equal(&mirror, second));
        }
        let annihilator = self.annihilator()?;
        let mean = annihilator.mean_of_roots();
        if Ball::of_rational(&mean, first.precision).may_equal(&first.real_part()) {
            return Ok(annihilator.proves_real_part(first, &mean, control)?
                && annihilator.proves_real_part(second, &mean, control)?);
        }
        if self.of_sums.is_none() {
            self.of_sums = match self.annihilator()?.of_sums(control) {
                Err(Error::Limit(_)) if first.precision < PRECISION_BEFORE_REFUSAL => {
                    return Ok(false);
                }
                found => Some(found?),
            };
        }
        // Twice the real part of a root is the sum of two different roots of the annihilator.
        let [first, second] = [first, second].map(|root| root.conjugate().plus(root));
        Ok(self
            .of_sums
            .iter()
            .any(|sums| sums.proves_equal(&first, &second)))
    }

    fn annihilator(&mut self) -> Result<&Annihilator> {
        let annihilator = match self.of_roots.take() {
            Some(known) => known,
            None => Annihilator::of_roots(self.monic, self.control)?,
        };
        Ok(self.of_roots.insert(annihilator))
    }
}
