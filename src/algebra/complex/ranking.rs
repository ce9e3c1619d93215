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

/// Below this precision, real parts that look equal get more bits before a limit refuses the proof.
const PRECISION_BEFORE_REFUSAL: u64 = 1_024;

/// Ranks the roots of one polynomial. The polynomials for proofs are found when a tie needs them, and
/// serve every later precision.
pub struct Ranking<'a> {
    monic: &'a [Number],
    of_roots: Option<Annihilator>,
    of_sums: Option<Annihilator>,
    control: &'a Control,
}

impl<'a> Ranking<'a> {
    /// The polynomial has no repeated root.
    pub fn new(monic: &'a [Number], control: &'a Control) -> Self {
        Ranking {
            monic,
            of_roots: None,
            of_sums: None,
            control,
        }
    }

    /// The places of the first `count` roots among disks that hold one each. Real ones gain the flag
    /// that says so. `None` if the disks are too wide.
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

    /// For two roots that are not real. The common reasons for a tie are tried first, since the general
    /// proof squares the degree.
    fn proves_equal_real_parts(
        &mut self,
        disks: &[Ball],
        first: usize,
        second: usize,
    ) -> Result<bool> {
        let (control, mirror) = (self.control, disks[first].conjugate());
        let [first, second] = [&disks[first], &disks[second]];
        if mirror.may_equal(second) {
            // The mirror image of a root of a rational polynomial is in one of the disks.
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
