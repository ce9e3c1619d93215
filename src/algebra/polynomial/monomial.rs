//! Sparse commutative monomials, and what they share with paths.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use crate::algebra::variable::{Kind, Variable};
use crate::limits;
use crate::limits::Limit;
use crate::sorting::Sorting;

/// A monomial in the parameters, commutative or not. Its letters are its variables. A placeholder is
/// a letter that stands for a polynomial in the parameters, which is put in later.
pub trait Word: Clone + Ord + Hash + Default + Send + Sync {
    /// The word of a monomial whose factors need no order, because at most one letter is not
    /// central.
    fn from_monomial(monomial: &Monomial) -> Self;
    fn times(&self, other: &Self) -> Result<Self, Limit>;
    /// The image in which all variables commute.
    fn abelianized(&self) -> Monomial;
    /// The number of parameters, central or not.
    fn order(&self) -> u32;
    /// Whether this word commutes with every other.
    fn is_central(&self) -> bool;
    /// Writes the word as left * placeholder * right, if it has a placeholder.
    fn split_at_placeholder(&self) -> Option<(Self, Variable, Self)>;
}

/// A product of powers of variables. Each power is one `u32`, with the complement of the variable's
/// number in the upper half and the exponent in the lower. These are sorted in descending order, so
/// that comparing the slices gives the lexicographic monomial order.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial(SmallVec<[u32; 6]>);

/// The mask of the exponent in a packed power.
const EXPONENT: u32 = 0xffff;

fn pack(variable: Variable, exponent: u32) -> u32 {
    assert!(exponent <= EXPONENT, "exponent overflow");
    u32::from(!variable.0) << 16 | exponent
}

#[inline]
fn unpack(factor: u32) -> (Variable, u32) {
    (Variable(!((factor >> 16) as u16)), factor & EXPONENT)
}

impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Self {
        Monomial(SmallVec::from_slice(&self.0))
    }
}

impl Hash for Monomial {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        for &factor in self.0.iter() {
            state.write_u32(factor);
        }
    }
}

impl Monomial {
    pub fn one() -> Monomial {
        Monomial::default()
    }

    pub fn power(variable: Variable, exponent: u32) -> Monomial {
        Monomial::from_iter([(variable, exponent)])
    }

    /// Sorts monomials in the lexicographic order of the given variables, which does not depend on
    /// how those are numbered.
    pub fn ascending<'a>(
        monomials: impl Iterator<Item = &'a Monomial>,
        variables: &[Variable],
    ) -> Vec<&'a Monomial> {
        let mut sorted: Vec<&Monomial> = monomials.collect();
        if !variables.is_sorted() || !sorted.is_sorted() {
            sorted.order_by_key(|monomial| {
                variables
                    .iter()
                    .map(|&variable| monomial.exponent(variable))
                    .collect::<Vec<_>>()
            });
        }
        sorted
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn factors(&self) -> impl ExactSizeIterator<Item = (Variable, u32)> + Clone + '_ {
        self.0.iter().map(|&factor| unpack(factor))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.factors().map(|(variable, _)| variable)
    }

    pub fn exponent(&self, of: Variable) -> u32 {
        self.factors()
            .find(|(variable, _)| *variable == of)
            .map_or(0, |(_, exponent)| exponent)
    }

    pub fn degree(&self) -> u32 {
        self.factors().map(|(_, exponent)| exponent).sum()
    }

    pub fn degree_in(&self, kind: Kind) -> u32 {
        self.factors()
            .filter(|(variable, _)| variable.kind() == kind)
            .map(|(_, exponent)| exponent)
            .sum()
    }

    pub fn weight(&self, weight_of: impl Fn(Variable) -> i64) -> i64 {
        self.factors()
            .map(|(variable, exponent)| weight_of(variable) * i64::from(exponent))
            .sum()
    }

    /// The factors that are selected, and the others.
    pub fn split(&self, select: impl Fn(Variable) -> bool) -> (Monomial, Monomial) {
        let (selected, others) = self
            .0
            .iter()
            .copied()
            .partition(|&factor| select(unpack(factor).0));
        (Monomial(selected), Monomial(others))
    }

    pub fn divides(&self, multiple: &Monomial) -> bool {
        // Both lists descend, so one pass finds each variable (the upper half) in the multiple. For
        // equal variables, the packed powers compare as their exponents do.
        let mut unmatched = multiple.0.iter();
        self.0.iter().all(|&factor| {
            unmatched
                .find(|&&other| other >> 16 <= factor >> 16)
                .is_some_and(|&other| other >> 16 == factor >> 16 && other >= factor)
        })
    }

    /// The quotient by the greatest common divisor with `divisor`.
    pub fn without(&self, divisor: &Monomial) -> Monomial {
        let lowered = self.factors().map(|(variable, exponent)| {
            (
                variable,
                exponent.saturating_sub(divisor.exponent(variable)),
            )
        });
        Monomial(
            lowered
                .filter(|&(_, exponent)| exponent > 0)
                .map(|(variable, exponent)| pack(variable, exponent))
                .collect(),
        )
    }

    /// The quotient, if the divisor divides this monomial.
    pub fn over(&self, divisor: &Monomial) -> Option<Monomial> {
        divisor.divides(self).then(|| self.without(divisor))
    }

    pub fn lcm(&self, other: &Monomial) -> Monomial {
        let raised = self
            .factors()
            .map(|(variable, exponent)| (variable, exponent.max(other.exponent(variable))));
        raised
            .chain(
                other
                    .factors()
                    .filter(|(variable, _)| self.exponent(*variable) == 0),
            )
            .collect()
    }

    /// The product with a monomial in other variables, in which no exponent grows.
    pub fn beside(&self, other: &Monomial) -> Monomial {
        debug_assert!(self.is_coprime_to(other));
        self.times(other).expect("the variables differ")
    }

    pub fn is_coprime_to(&self, other: &Monomial) -> bool {
        self.variables()
            .all(|variable| other.exponent(variable) == 0)
    }
}

impl From<Variable> for Monomial {
    fn from(variable: Variable) -> Monomial {
        Monomial::power(variable, 1)
    }
}

impl FromIterator<(Variable, u32)> for Monomial {
    fn from_iter<I: IntoIterator<Item = (Variable, u32)>>(factors: I) -> Monomial {
        let nontrivial = factors.into_iter().filter(|&(_, exponent)| exponent > 0);
        let mut words: SmallVec<[u32; 6]> = nontrivial
            .map(|(variable, exponent)| pack(variable, exponent))
            .collect();
        words.sort_unstable_by(|a, b| b.cmp(a));
        words.dedup_by(|later, kept| {
            let same = *later >> 16 == *kept >> 16;
            if same {
                *kept = pack(unpack(*kept).0, (*kept & EXPONENT) + (*later & EXPONENT));
            }
            same
        });
        Monomial(words)
    }
}

impl Word for Monomial {
    fn from_monomial(monomial: &Monomial) -> Self {
        monomial.clone()
    }

    #[inline]
    fn times(&self, other: &Monomial) -> Result<Monomial, Limit> {
        let (left, right) = (self.0.as_slice(), other.0.as_slice());
        let (mut i, mut j) = (0, 0);
        let mut product = SmallVec::new();
        while i < left.len() || j < right.len() {
            // No packed factor is 0, so 0 can mark the end of a list.
            let (a, b) = (
                left.get(i).copied().unwrap_or(0),
                right.get(j).copied().unwrap_or(0),
            );
            // The two sorted lists are merged. If both have the next variable, its exponents add.
            let (take_left, take_right) =
                (a != 0 && a >> 16 >= b >> 16, b != 0 && b >> 16 >= a >> 16);
            // An exponent that overflows carries into the upper half, and so changes the variable.
            let factor = a.max(b).wrapping_add(if take_left && take_right {
                a.min(b) & EXPONENT
            } else {
                0
            });
            if factor >> 16 != a.max(b) >> 16 {
                return Err(limits::STORED_EXPONENT);
            }
            product.push(factor);
            i += usize::from(take_left);
            j += usize::from(take_right);
        }
        Ok(Monomial(product))
    }

    fn abelianized(&self) -> Monomial {
        self.clone()
    }

    #[inline]
    fn order(&self) -> u32 {
        self.factors()
            .filter(|(variable, _)| variable.is_parameter())
            .map(|(_, exponent)| exponent)
            .sum()
    }

    fn is_central(&self) -> bool {
        true
    }

    fn split_at_placeholder(&self) -> Option<(Self, Variable, Self)> {
        let placeholder = self
            .variables()
            .find(|variable| variable.kind() == Kind::Placeholder)?;
        Some((
            self.without(&placeholder.into()),
            placeholder,
            Monomial::one(),
        ))
    }
}
