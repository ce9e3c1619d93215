//! Euclid's algorithm on long integers, by Lehmer's method: many steps at once, from the leading
//! digits alone.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The matrix of several steps of Euclid's algorithm. It maps two consecutive remainders to two
/// later ones, and likewise their cofactors.
pub struct LehmerSteps([[i64; 2]; 2]);

impl LehmerSteps {
    /// The steps that the leading 62 bits of a >= b >= 0 determine, or `None` if they determine
    /// none. These steps shorten the remainders by at most 64 bits.
    pub fn of(a: &BigInt, b: &BigInt) -> Option<LehmerSteps> {
        // With 62 bits, the sums of a leading part and a cofactor below still fit an `i64`.
        let dropped = a.bits().saturating_sub(62);
        let (mut x, mut y) = ((a >> dropped).to_i64()?, (b >> dropped).to_i64()?);
        let (mut upper, mut lower) = ([1, 0], [0, 1]);
        // A quotient is right if it is the same at both ends of what the other digits allow.
        while y + lower[0] > 0 && y + lower[1] > 0 {
            let quotient = (x + upper[0]) / (y + lower[0]);
            if quotient != (x + upper[1]) / (y + lower[1]) {
                break;
            }
            let next = [0, 1].map(|side| upper[side] - quotient * lower[side]);
            (upper, lower, x, y) = (lower, next, y, x - quotient * y);
        }
        // Before the first step the upper row is (1, 0).
        (upper[1] != 0).then_some(LehmerSteps([upper, lower]))
    }

    pub fn apply(&self, a: &BigInt, b: &BigInt) -> [BigInt; 2] {
        self.0.map(|[first, second]| a * first + b * second)
    }
}
