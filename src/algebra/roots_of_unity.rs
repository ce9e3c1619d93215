//! The roots of unity that a field has been asked for, which all later ones must agree with.
//!
//! Write z(n) for exp(2 pi i/n). Only z(q) for the highest known power q of each prime is kept, since
//! every other z(n) is a product of powers of those.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::error::Result;
use super::number::coefficient::Number;

/// For each prime, its highest known power q and z(q).
#[derive(Clone, Debug, Default)]
pub struct RootsOfUnity(BTreeMap<u64, (u64, Number)>);

/// Each prime that divides a number, with its highest power that does.
fn prime_powers(number: u64) -> Vec<(u64, u64)> {
    let (mut powers, mut cofactor) = (Vec::new(), number);
    for prime in 2..=number {
        let mut power = 1;
        while cofactor.is_multiple_of(prime) {
            (cofactor, power) = (cofactor / prime, power * prime);
        }
        powers.extend((power > 1).then_some((prime, power)));
    }
    powers
}

/// Euler's function, which is the degree of z(n) over the rationals.
pub fn totient(order: u64) -> usize {
    let factors = prime_powers(order).into_iter();
    factors
        .map(|(prime, power)| (power - power / prime) as usize)
        .product()
}

impl RootsOfUnity {
    /// The degree over the rationals of the field that the known roots generate.
    pub fn degree(&self) -> usize {
        self.0.values().map(|(power, _)| totient(*power)).product()
    }

    /// The largest divisor m of an order for which z(m) is known, and z(m). `one` is that of the field.
    pub fn known_part(&self, order: u64, one: &Number) -> Result<(u64, Number)> {
        let (mut divisor, mut root) = (1, one.clone());
        for (prime, wanted) in prime_powers(order) {
            let (power, factor) = match self.0.get(&prime) {
                Some((known, root)) => {
                    (wanted.min(*known), root.power(known / wanted.min(*known))?)
                }
                // z(2) = -1 needs no extension.
                None if prime == 2 => (2, -one),
                None => continue,
            };
            // Here m is `divisor` and q is `power`. With a m + b q = 1, z(m q) = z(q)^a z(m)^b.
            let bezout = (divisor as i64).extended_gcd(&(power as i64));
            let a = bezout.x.rem_euclid(power as i64) as u64;
            let b = bezout.y.rem_euclid(divisor as i64) as u64;
            root = &(&factor.power(a)? * &root.power(b)?) * one;
            divisor *= power;
        }
        Ok((divisor, root))
    }

    /// Records that `root` is z(order).
    pub fn add(&mut self, order: u64, root: &Number) -> Result<()> {
        for (prime, power) in prime_powers(order) {
            if self.0.get(&prime).is_none_or(|&(known, _)| known < power) {
                self.0.insert(prime, (power, root.power(order / power)?));
            }
        }
        Ok(())
    }

    /// Replaces each root by its first power that survives when the field shrinks: z(8) may go and
    /// z(4) stay.
    pub fn retain(&mut self, survives: impl Fn(&Number) -> bool) {
        self.0.retain(|&prime, (power, root)| {
            while !survives(root) {
                let Ok(next) = root.power(prime) else {
                    return false;
                };
                (*power, *root) = (*power / prime, next);
            }
            *power > 1
        });
    }
}
