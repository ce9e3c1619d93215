//! `Number`, the one type of coefficient, and the choice of the field in which an operation takes
//! place.
//!
//! Small rationals and residues are two machine words. Everything else is shared on the heap. A
//! number lives in the smallest field that holds it and has one representation, so equality is
//! structural and rationals never pay for a tower.
//!
//! A tower is the ground field with generators adjoined one after the other, and each of them is a
//! level. A generator is a constant, such as sqrt(2), or a modulus: a free parameter of the field,
//! or an algebraic function of such parameters. A residue is an element of a prime field.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::extension::{Extension, Tier};
use super::fraction::Fraction;
use super::rational;
use super::rational::{Small, Wide};
use crate::algebra::error::{Error, Result};
use crate::algebra::ring::prime::Prime;
use crate::algebra::univariate::arithmetic::Polynomials;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// A small rational or a residue. A rational is a numerator and a denominator in lowest terms,
    /// both at most `i64::MAX` in size so that negation cannot overflow. If the second word has the
    /// bit `RESIDUE`, its other bits are a prime, and the first word is a nonzero residue.
    Word(i64, NonZeroU64),
    Heap(Arc<Heap>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Heap {
    Rational(BigRational),
    Algebraic(Algebraic),
    Fraction(Fraction<Number>),
}

/// The bit that marks the second word of `Form::Word` as a prime.
const RESIDUE: u64 = 1 << 63;

/// The `Ring` whose elements are `Number`s. Its `integer`s are rationals, which become residues
/// when they are added to or multiplied by one, so they serve in any characteristic.
pub struct Numbers;

/// The polynomials in one variable with numbers as coefficients.
pub const POLYNOMIALS: Polynomials<'static, Numbers> = Polynomials(&Numbers);

/// One level of a tower.
pub type NumberField = Extension<Number>;

/// The sum of `coefficients[k]` t^k, where t is the generator of `field`. The degree is positive,
/// and below that of the relation unless t is transcendental.
#[derive(Debug)]
pub struct Algebraic {
    pub field: Arc<NumberField>,
    pub coefficients: Vec<Number>,
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.field, &other.field) && self.coefficients == other.coefficients
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coefficients.hash(state);
    }
}

impl Number {
    pub const ZERO: Number = Number(Form::Word(0, NonZeroU64::MIN));
    pub const ONE: Number = Number(Form::Word(1, NonZeroU64::MIN));
    pub const MINUS_ONE: Number = Number(Form::Word(-1, NonZeroU64::MIN));

    /// `numerator / denominator`, for a denominator that the caller knows is not zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Number {
        let (numerator, denominator) = (i128::from(numerator), i128::from(denominator));
        let common = numerator.gcd(&denominator) * denominator.signum();
        Number::from_lowest_terms(numerator / common, (denominator / common).unsigned_abs())
    }

    /// -1 if `negative`, and 1 otherwise.
    pub fn sign(negative: bool) -> Number {
        if negative {
            Number::MINUS_ONE
        } else {
            Number::ONE
        }
    }

    /// The rational with these coprime parts. The denominator must not be zero.
    #[inline]
    fn from_lowest_terms(numerator: i128, denominator: u128) -> Number {
        const LARGEST: u128 = i64::MAX as u128;
        match NonZeroU64::new(denominator as u64) {
            Some(word) if denominator <= LARGEST && numerator.unsigned_abs() <= LARGEST => {
                Number(Form::Word(numerator as i64, word))
            }
            _ => Number::large(BigRational::new_raw(numerator.into(), denominator.into())),
        }
    }

    #[cold]
    fn large(value: BigRational) -> Number {
        Number(Form::Heap(Arc::new(Heap::Rational(value))))
    }

    /// The element of the prime field with this value, which must be below the prime.
    #[inline]
    pub fn residue(value: u64, prime: Prime) -> Number {
        match NonZeroU64::new(prime.0 | RESIDUE) {
            Some(tag) if value != 0 => Number(Form::Word(value as i64, tag)),
            _ => Number::ZERO,
        }
    }

    /// The value and the prime of a nonzero residue. Zero is the same in every field, and gives
    /// `None`.
    #[inline]
    pub fn as_residue(&self) -> Option<(u64, Prime)> {
        match self.0 {
            Form::Word(value, tag) if tag.get() & RESIDUE != 0 => {
                Some((value as u64, Prime(tag.get() ^ RESIDUE)))
            }
            _ => None,
        }
    }

    /// The number with these coefficients in the generator of a field. They must be reduced modulo
    /// the relation, and have no trailing zeros.
    pub fn in_extension(field: &Arc<NumberField>, mut coefficients: Vec<Number>) -> Number {
        if coefficients.len() <= 1 {
            return coefficients.pop().unwrap_or_default();
        }
        Number(Form::Heap(Arc::new(Heap::Algebraic(Algebraic {
            field: field.clone(),
            coefficients,
        }))))
    }

    /// Like `in_extension`, but first reduces the polynomial modulo the relation.
    pub fn reduced_in(field: &Arc<NumberField>, mut coefficients: Vec<Number>) -> Number {
        if field.tier != Tier::Transcendental && coefficients.len() > field.degree() {
            coefficients = POLYNOMIALS.divide(&coefficients, &field.relation).1;
        }
        Number::in_extension(field, coefficients)
    }

    /// The number as a polynomial in the generator of a field that holds it.
    pub fn coordinates(&self, field: &NumberField) -> &[Number] {
        match self.algebraic() {
            Some(value) if value.field.level == field.level => &value.coefficients,
            _ => std::slice::from_ref(self),
        }
    }

    /// The number as a polynomial in its highest generator, which may also be a transcendental one.
    /// An element of the ground field or a fraction gives `None`.
    pub fn algebraic(&self) -> Option<&Algebraic> {
        match &self.0 {
            Form::Heap(heap) => match &**heap {
                Heap::Algebraic(value) => Some(value),
                _ => None,
            },
            Form::Word(..) => None,
        }
    }

    fn heap(&self) -> Option<&Heap> {
        match &self.0 {
            Form::Heap(heap) => Some(heap),
            Form::Word(..) => None,
        }
    }

    /// The numerator and denominator of a rational function of the moduli. A polynomial is not
    /// stored as a fraction, and gives `None`.
    pub fn fraction(&self) -> Option<&Fraction<Number>> {
        match self.heap()? {
            Heap::Fraction(fraction) => Some(fraction),
            _ => None,
        }
    }

    /// The value of a rational that does not fit two machine words.
    pub fn large_rational(&self) -> Option<&BigRational> {
        match self.heap()? {
            Heap::Rational(value) => Some(value),
            _ => None,
        }
    }

    /// The numbers that this one is directly made of: its coefficients in a generator, or its
    /// numerator and denominator as a rational function.
    pub fn parts(&self) -> impl Iterator<Item = &Number> {
        let coefficients = self
            .algebraic()
            .into_iter()
            .flat_map(|value| &value.coefficients);
        let fraction_parts = self
            .fraction()
            .into_iter()
            .flat_map(|fraction| [&fraction.numerator, &fraction.denominator]);
        coefficients.chain(fraction_parts)
    }

    #[inline]
    pub fn has_moduli(&self) -> bool {
        match self.heap() {
            Some(Heap::Algebraic(value)) => value.field.tier != Tier::Constant,
            Some(Heap::Fraction(_)) => true,
            _ => false,
        }
    }

    fn as_fraction(&self) -> Cow<'_, Fraction<Number>> {
        match self.fraction() {
            Some(fraction) => Cow::Borrowed(fraction),
            None => Cow::Owned(Fraction {
                numerator: self.clone(),
                denominator: Number::ONE,
            }),
        }
    }

    /// A fraction in lowest terms as a number. With the denominator 1 it is stored as a polynomial.
    fn from_fraction(fraction: Fraction<Number>) -> Number {
        if fraction.denominator.is_one() || fraction.numerator.is_zero() {
            return fraction.numerator;
        }
        Number(Form::Heap(Arc::new(Heap::Fraction(fraction))))
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Form::Word(0, _))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Form::Word(1, tag) if tag.get() == 1 || tag.get() & RESIDUE != 0)
    }

    pub fn is_rational(&self) -> bool {
        self.to_words().is_some() || self.large_rational().is_some()
    }

    /// Whether this is a rational or a residue.
    pub fn is_in_ground_field(&self) -> bool {
        self.is_rational() || self.as_residue().is_some()
    }

    /// Whether this is a rational below zero.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Word(numerator, _) => *numerator < 0,
            Form::Heap(heap) => matches!(&**heap, Heap::Rational(value) if value.is_negative()),
        }
    }

    /// Whether this is a rational above zero.
    pub fn is_positive(&self) -> bool {
        self.is_rational() && !self.is_zero() && !self.is_negative()
    }

    /// The numerator and denominator of a rational, if both fit a machine word.
    pub fn to_words(&self) -> Option<(i64, i64)> {
        match self.0 {
            Form::Word(numerator, denominator) if denominator.get() < RESIDUE => {
                Some((numerator, denominator.get() as i64))
            }
            _ => None,
        }
    }

    /// The value of an integer that fits a machine word.
    pub fn to_integer(&self) -> Option<i64> {
        self.to_words()
            .and_then(|(numerator, denominator)| (denominator == 1).then_some(numerator))
    }

    pub fn to_rational(&self) -> Option<BigRational> {
        match &self.0 {
            Form::Word(..) => self.to_words().map(|(numerator, denominator)| {
                BigRational::new_raw(numerator.into(), denominator.into())
            }),
            Form::Heap(heap) => match &**heap {
                Heap::Rational(value) => Some(value.clone()),
                _ => None,
            },
        }
    }

    /// The order of two numbers whose difference is rational.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        let difference = self - other;
        difference
            .is_rational()
            .then(|| difference.is_positive().cmp(&difference.is_negative()))
    }

    pub fn inverse(&self) -> Result<Number> {
        if let Some((value, prime)) = self.as_residue() {
            return Ok(Number::residue(prime.inverse(value), prime));
        }
        match &self.0 {
            Form::Word(0, _) => Err(Error::DivisionByZero),
            Form::Word(numerator, denominator) => Ok(Number::from_lowest_terms(
                i128::from(denominator.get()) * i128::from(numerator.signum()),
                numerator.unsigned_abs().into(),
            )),
            Form::Heap(heap) => match &**heap {
                Heap::Rational(value) => Ok(value.recip().into()),
                Heap::Algebraic(value) if value.field.tier != Tier::Transcendental => {
                    let inverse =
                        POLYNOMIALS.inverse_modulo(&value.coefficients, &value.field.relation)?;
                    Ok(Number::in_extension(&value.field, inverse))
                }
                _ => Ok(Number::from_fraction(self.as_fraction().inverse()?)),
            },
        }
    }

    /// Adds a product, in place if all three numbers are small integers.
    #[inline(always)]
    pub fn add_product(&mut self, left: &Number, right: &Number) {
        // `NonZeroU64::MIN` is the denominator 1. A numerator may not be `i64::MIN`, whose negation
        // would overflow.
        if let (
            Form::Word(sum, NonZeroU64::MIN),
            Form::Word(a, NonZeroU64::MIN),
            Form::Word(b, NonZeroU64::MIN),
        ) = (&mut self.0, &left.0, &right.0)
            && let Some(total) = a
                .checked_mul(*b)
                .and_then(|product| product.checked_add(*sum))
            && total != i64::MIN
        {
            *sum = total;
            return;
        }
        *self = self.add_general(&left.multiply_general(right));
    }

    pub fn over(&self, divisor: &Number) -> Result<Number> {
        Ok(self * &divisor.inverse()?)
    }

    /// The highest level that two numbers need, if both are polynomials in its generator. A
    /// fraction can be a coefficient only of an algebraic modulus.
    #[inline]
    pub fn common_level<'a>(&'a self, other: &'a Number) -> Option<&'a Arc<NumberField>> {
        let values = [self, other].into_iter().filter_map(Number::algebraic);
        let top = values
            .map(|value| &value.field)
            .max_by_key(|field| field.rank())?;
        let has_fraction = self.fraction().or(other.fraction()).is_some();
        (!has_fraction || top.tier == Tier::AlgebraicModulus).then_some(top)
    }

    /// Both numbers as elements of the smallest field that holds them.
    #[inline(always)]
    fn meet<'a>(&'a self, other: &'a Number) -> Operands<'a> {
        if let (Form::Word(a, b), Form::Word(c, d)) = (&self.0, &other.0) {
            if (b.get() | d.get()) & RESIDUE == 0 {
                return Operands::Small((*a, b.get()), (*c, d.get()));
            } else if b == d {
                return Operands::Residues(*a as u64, *c as u64, Prime(b.get() ^ RESIDUE));
            }
        }
        if let Some(field) = self.common_level(other) {
            return Operands::Algebraic(self.coordinates(field), other.coordinates(field), field);
        }
        if self.fraction().or(other.fraction()).is_some() {
            return Operands::Fractions;
        }
        match self.as_residue().or(other.as_residue()) {
            Some((_, prime)) => Operands::Residues(self.modulo(prime), other.modulo(prime), prime),
            None => Operands::Big(
                self.to_rational().unwrap_or_default(),
                other.to_rational().unwrap_or_default(),
            ),
        }
    }

    /// The residue of an element of the ground field. The prime must not divide its denominator.
    #[inline]
    fn modulo(&self, prime: Prime) -> u64 {
        match (self.as_residue(), self.to_integer()) {
            (Some((value, _)), _) => value,
            (_, Some(integer)) => prime.of_word(integer),
            _ => self
                .to_rational()
                .and_then(|value| prime.of_rational(&value))
                .expect("fractions enter a prime field through `GroundField`"),
        }
    }

    /// The sum of any two numbers. It is not inlined, which keeps the path for small integers
    /// short.
    #[inline(never)]
    fn add_general(&self, other: &Number) -> Number {
        if self.is_zero() {
            return other.clone();
        } else if other.is_zero() {
            return self.clone();
        }
        match self.meet(other) {
            Operands::Small(a, b) => Number::from_wide(rational::small_sum(a, b)),
            Operands::Residues(a, b, prime) => Number::residue(prime.plus(a, b), prime),
            Operands::Big(a, b) => rational::big_sum(a, b).into(),
            Operands::Algebraic(a, b, field) => {
                let mut sum = POLYNOMIALS.add(a, b);
                // An integer that is added in characteristic p must become a residue.
                if let Some(lowest) = sum.first_mut().filter(|lowest| lowest.is_rational()) {
                    *lowest = &*lowest * field.one();
                }
                Number::in_extension(field, sum)
            }
            Operands::Fractions => {
                Number::from_fraction(self.as_fraction().sum(&other.as_fraction()))
            }
        }
    }

    #[inline(never)]
    fn multiply_general(&self, other: &Number) -> Number {
        if self.is_zero() || other.is_zero() {
            return Number::ZERO;
        }
        match self.meet(other) {
            Operands::Small(a, b) => Number::from_wide(rational::small_product(a, b)),
            Operands::Residues(a, b, prime) => Number::residue(prime.times(a, b), prime),
            Operands::Big(a, b) => rational::big_product(a, b).into(),
            Operands::Algebraic(a, b, field) => {
                Number::reduced_in(field, POLYNOMIALS.multiply(a, b))
            }
            Operands::Fractions => {
                Number::from_fraction(self.as_fraction().product(&other.as_fraction()))
            }
        }
    }

    #[inline]
    fn from_wide((numerator, denominator): Wide) -> Number {
        Number::from_lowest_terms(numerator, denominator)
    }
}

/// Two operands in one field. A new kind of field adds a case here.
enum Operands<'a> {
    Small(Small, Small),
    Residues(u64, u64, Prime),
    Big(BigRational, BigRational),
    Algebraic(&'a [Number], &'a [Number], &'a Arc<NumberField>),
    Fractions,
}

impl Default for Number {
    fn default() -> Number {
        Number::ZERO
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Number {
        Number::from_lowest_terms(value.into(), 1)
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Number {
        match (value.numer().to_i64(), value.denom().to_u64()) {
            (Some(0), _) => Number::ZERO,
            (Some(numerator), Some(denominator)) => {
                Number::from_lowest_terms(numerator.into(), denominator.into())
            }
            _ => Number::large(value),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        BigRational::from_integer(value).into()
    }
}

impl Add for &Number {
    type Output = Number;
    #[inline]
    fn add(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Word(a, NonZeroU64::MIN), Form::Word(c, NonZeroU64::MIN)) => {
                Number::from_lowest_terms(i128::from(*a) + i128::from(*c), 1)
            }
            _ => self.add_general(other),
        }
    }
}

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        *self = &*self + other;
    }
}

impl Mul for &Number {
    type Output = Number;
    #[inline]
    fn mul(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Word(a, NonZeroU64::MIN), Form::Word(c, NonZeroU64::MIN)) => {
                Number::from_lowest_terms(i128::from(*a) * i128::from(*c), 1)
            }
            _ => self.multiply_general(other),
        }
    }
}

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        match self.0 {
            Form::Word(value, tag) if tag.get() & RESIDUE != 0 => {
                Number(Form::Word((tag.get() ^ RESIDUE) as i64 - value, tag))
            }
            Form::Word(numerator, denominator) => Number(Form::Word(-numerator, denominator)),
            Form::Heap(_) => self.multiply_general(&Number::MINUS_ONE),
        }
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: &Number) -> Number {
        self + &-other
    }
}

impl std::iter::Sum for Number {
    fn sum<I: Iterator<Item = Number>>(numbers: I) -> Number {
        numbers.fold(Number::ZERO, |sum, number| &sum + &number)
    }
}
