//! Polynomials in the parameters whose coefficients are integer matrices, and their sums and
//! products.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use indexmap::IndexSet;
use num_integer::Integer;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::field_monomials::{FieldMonomial, FieldMonomials};
use super::keys::{
    Attempt, ExponentBounds, Halt, Key, Layout, as_integers, checked_product, to_number,
};
use super::tables::{Groups, Numbering, Sum};
use crate::algebra::{Number, Word};
use crate::control::Control;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::parallel;

/// What multiplies an integer matrix, apart from a rational: a word in the parameters, and a
/// monomial in the generators of the field. Over the rationals the second is always 1.
pub type Prefactor<W> = (W, FieldMonomial);

/// One term of a `MatrixPolynomial`: `prefactor * scale * M`. The scale is rational, and M is a
/// nonzero matrix of polynomials in the coordinates with coprime integer coefficients. M is stored
/// in compressed sparse rows.
pub struct IntegerMatrix<W> {
    pub prefactor: Prefactor<W>,
    pub scale: Number,
    /// The terms of M by ascending row, and in no order within a row.
    pub keys: Vec<Key>,
    /// The coefficient of each key.
    pub values: Vec<i128>,
    first_row: usize,
    /// The index in `keys` at which each row starts, from `first_row` on, and where the last one
    /// ends.
    starts: Vec<u32>,
    /// The range of the columns that are not zero.
    columns: RangeInclusive<usize>,
}

/// A sum of integer matrices with distinct prefactors.
pub struct MatrixPolynomial<W> {
    pub matrices: Vec<IntegerMatrix<W>>,
    /// A bound on the degree in the coordinates.
    pub degree: u32,
    /// The number of terms in all the matrices.
    pub size: usize,
    monomials: OnceLock<Vec<Key>>,
}

impl<W> MatrixPolynomial<W> {
    pub fn new(matrices: Vec<IntegerMatrix<W>>, degree: u32) -> MatrixPolynomial<W> {
        let size = matrices.iter().map(|matrix| matrix.keys.len()).sum();
        MatrixPolynomial {
            matrices,
            degree,
            size,
            monomials: OnceLock::new(),
        }
    }

    /// The distinct monomials in the coordinates that occur.
    pub fn monomials(&self, layout: &Layout<'_>) -> &[Key] {
        self.monomials.get_or_init(|| {
            let mut monomials = Numbering::default();
            for &key in self.matrices.iter().flat_map(|matrix| &matrix.keys) {
                monomials.insert(layout.monomial(key));
            }
            monomials.keys
        })
    }
}

/// The summands that share each prefactor, each with its rational factor.
pub type Summands<W, T> = FxHashMap<Prefactor<W>, Vec<(Number, T)>>;

/// Two factors, and whether their product is subtracted.
pub type SignedPair<'a, W> = (&'a MatrixPolynomial<W>, &'a MatrixPolynomial<W>, bool);

/// What the operations on matrix polynomials share in one computation: the packing of terms, and
/// the rules by which terms may be dropped.
pub struct Arithmetic<'a, W> {
    pub layout: Layout<'a>,
    pub field_monomials: FieldMonomials,
    /// False for a word none of whose multiples is needed.
    pub is_needed: &'a (dyn Fn(&W) -> bool + Sync),
    /// For each coordinate, an exponent from which on no term is needed.
    pub vanishing_exponents: Vec<Option<u32>>,
    pub control: &'a Control,
}

impl<W: Word> Arithmetic<'_, W> {
    /// Moves the terms of a sum into a matrix, and their common divisor into its scale. Gives
    /// `None` if the sum is zero.
    fn take_matrix(
        &self,
        prefactor: Prefactor<W>,
        scale: &Number,
        sum: &mut Sum,
    ) -> Option<IntegerMatrix<W>> {
        let layout = &self.layout;
        // The least and the greatest row and column that occur.
        let (mut rows, mut columns) = ([usize::MAX, 0], [usize::MAX, 0]);
        for (key, _) in sum.terms() {
            let (row, column) = (layout.row(key), layout.column(key));
            rows = [rows[0].min(row), rows[1].max(row)];
            columns = [columns[0].min(column), columns[1].max(column)];
        }
        let [first_row, last_row] = rows;
        if first_row > last_row {
            sum.clear();
            return None;
        }
        // A counting sort: first where each row ends, and then its terms from there down.
        let mut starts = vec![0; last_row - first_row + 2];
        for (key, _) in sum.terms() {
            starts[layout.row(key) - first_row] += 1;
        }
        let mut count = 0;
        for start in &mut starts {
            count += *start;
            *start = count;
        }
        let (mut keys, mut values) = (vec![0; count as usize], vec![0; count as usize]);
        for (key, value) in sum.terms() {
            let place = &mut starts[layout.row(key) - first_row];
            *place -= 1;
            (keys[*place as usize], values[*place as usize]) = (key, value);
        }
        sum.clear();
        let content = divide_by_content(&mut values);
        Some(IntegerMatrix {
            prefactor,
            scale: scale * &to_number(content),
            keys,
            values,
            first_row,
            starts,
            columns: columns[0]..=columns[1],
        })
    }

    /// Builds a matrix from each item, with threads if the work is worth them, and drops the zero
    /// ones.
    fn build_matrices<T: Sync>(
        &self,
        items: &[T],
        work: u64,
        build: impl Fn(&mut Sum, &T) -> Attempt<Option<IntegerMatrix<W>>> + Send + Sync,
    ) -> Attempt<Vec<IntegerMatrix<W>>> {
        self.control.count_products(work);
        let matrices =
            parallel::map_with_scratch(items, self.control.is_worth_threads(work), build)?;
        Ok(matrices.into_iter().flatten().collect())
    }

    /// Adds up the summands of each prefactor over a common denominator, which gives one matrix for
    /// each. `add` adds an integer multiple of one summand to a sum.
    pub fn add_by_prefactor<T: Send + Sync>(
        &self,
        summands: Summands<W, T>,
        work: u64,
        add: impl Fn(&mut Sum, i128, &T) -> Attempt<()> + Sync,
    ) -> Attempt<Vec<IntegerMatrix<W>>> {
        let add_up = |sum: &mut Sum, (prefactor, parts): &(Prefactor<W>, Vec<(Number, T)>)| {
            let (scale, factors) = as_integers(parts.iter().map(|(rational, _)| rational))?;
            for ((_, part), factor) in parts.iter().zip(factors) {
                self.control.check()?;
                add(sum, factor, part)?;
            }
            Ok(self.take_matrix(prefactor.clone(), &scale, sum))
        };
        // In this order, the factors are read much as they lie in memory.
        let mut summands = Vec::from_iter(summands);
        summands.sort_unstable_by(|((a, _), _), ((b, _), _)| a.cmp(b));
        self.build_matrices(&summands, work, add_up)
    }

    /// The wanted terms of a sparse matrix, regrouped by prefactor. `is_negative` tells which rows
    /// change their sign.
    pub fn convert(
        &self,
        input: &SparseMatrix<W>,
        mut is_wanted: impl FnMut(Key) -> Attempt<bool>,
        is_negative: impl Fn(usize) -> bool + Sync,
    ) -> Attempt<MatrixPolynomial<W>> {
        let layout = &self.layout;
        let degrees = input
            .terms()
            .iter()
            .map(|(term, _)| layout.packing.degree(*term));
        let degree = layout.admit(degrees.max().unwrap_or(0))?;
        let exponent_bounds = layout.exponent_bounds(&self.vanishing_exponents, degree);
        let mut prefactors: IndexSet<Prefactor<W>, FxBuildHasher> = IndexSet::default();
        // `numbers` has the index in `prefactors` for each of `terms`.
        let (mut numbers, mut terms) = (Vec::new(), Vec::new());
        for (term, coefficient) in input.terms() {
            self.control.check()?;
            let key = layout.key(*term);
            if !exponent_bounds.admits(key) || !is_wanted(key)? {
                continue;
            }
            for (word, value) in coefficient {
                for (field_monomial, rational) in self.field_monomials.combination(value)? {
                    numbers.push(prefactors.insert_full((word.clone(), field_monomial)).0 as u32);
                    terms.push((key, rational));
                }
            }
        }
        let by_prefactor = Groups::new(prefactors.len(), &numbers, 0..numbers.len());
        let build = |sum: &mut Sum, &(number, prefactor): &(usize, &Prefactor<W>)| {
            self.control.check()?;
            let group = by_prefactor.get(number).iter().map(|&place| &terms[place]);
            let (scale, integers) = as_integers(group.clone().map(|(_, rational)| rational))?;
            for (&(key, _), integer) in group.zip(integers) {
                let sign = if is_negative(layout.row(key)) { -1 } else { 1 };
                sum.add_product(key, integer, sign)?;
            }
            Ok(self.take_matrix(prefactor.clone(), &scale, sum))
        };
        let numbered: Vec<_> = prefactors.iter().enumerate().collect();
        Ok(MatrixPolynomial::new(
            self.build_matrices(&numbered, terms.len() as u64, build)?,
            degree,
        ))
    }

    /// The product of two prefactors, as a prefactor and a rational. Gives `None` if its word is
    /// not needed.
    pub fn product_of_prefactors(
        &self,
        left: &Prefactor<W>,
        right: &Prefactor<W>,
    ) -> Attempt<Option<(Prefactor<W>, Number)>> {
        let word = left.0.times(&right.0)?;
        if !(self.is_needed)(&word) {
            return Ok(None);
        }
        let (field_monomial, rational) = self.field_monomials.product(left.1, right.1)?;
        Ok(Some(((word, field_monomial), rational)))
    }

    /// A signed sum of products, without the words and the exponents that are not needed.
    pub fn sum_of_products(&self, pairs: &[SignedPair<'_, W>]) -> Attempt<MatrixPolynomial<W>> {
        let (mut summands, mut degree, mut work) = (Summands::default(), 0, 0);
        for &(first, second, negative) in pairs {
            degree = self
                .layout
                .admit(degree.max(first.degree + second.degree))?;
            for left in &first.matrices {
                self.control.check()?;
                let scale = &left.scale * &Number::sign(negative);
                // A product vanishes unless the columns of the left factor overlap the rows of the
                // right.
                let meets = |right: &&IntegerMatrix<W>| {
                    right.first_row <= *left.columns.end()
                        && *left.columns.start() + 1 < right.first_row + right.starts.len()
                };
                for right in second.matrices.iter().filter(meets) {
                    if let Some((prefactor, rational)) =
                        self.product_of_prefactors(&left.prefactor, &right.prefactor)?
                    {
                        summands
                            .entry(prefactor)
                            .or_default()
                            .push((&(&scale * &right.scale) * &rational, (left, right)));
                        // Each term on the left meets one row on the right, taken at its mean
                        // length.
                        work +=
                            (left.keys.len() * right.keys.len() / (right.starts.len() - 1)) as u64;
                    }
                }
            }
        }
        let exponent_bounds = self
            .layout
            .exponent_bounds(&self.vanishing_exponents, degree);
        let matrices = self.add_by_prefactor(summands, work, |sum, factor, (left, right)| {
            self.multiply_into(sum, factor, [left, right], exponent_bounds)
        })?;
        Ok(MatrixPolynomial::new(matrices, degree))
    }

    /// Adds `factor * left * right` to a sum, without prefactors and scales.
    fn multiply_into(
        &self,
        sum: &mut Sum,
        factor: i128,
        [left, right]: [&IntegerMatrix<W>; 2],
        exponent_bounds: ExponentBounds,
    ) -> Attempt<()> {
        let layout = &self.layout;
        for (&key, &value) in left.keys.iter().zip(&left.values) {
            let inner = layout.column(key);
            let Some(&[start, end, ..]) = inner
                .checked_sub(right.first_row)
                .and_then(|row| right.starts.get(row..))
            else {
                continue;
            };
            let Some(value) = checked_product(value, factor) else {
                return Err(Halt::TooLarge);
            };
            // The key of a product is the sum of the two keys, less the column of the first and the
            // row of the second. The total fits a key, although this part of it may be negative.
            let key_offset = key.wrapping_sub(layout.position(inner, inner));
            let range = start as usize..end as usize;
            for (&other, &second) in right.keys[range.clone()].iter().zip(&right.values[range]) {
                let product = key_offset.wrapping_add(other);
                if exponent_bounds.admits(product) {
                    sum.add_product(product, value, second)?;
                }
            }
        }
        Ok(())
    }
}

/// Divides the integers by their greatest common divisor, and returns it. Division is done in 64
/// bits where it can be, which is far quicker than in 128.
fn divide_by_content(values: &mut [i128]) -> i128 {
    let quotient = |value: i128, divisor: i128| match (i64::try_from(value), i64::try_from(divisor))
    {
        (Ok(value), Ok(divisor)) => i128::from(value / divisor),
        _ => value / divisor,
    };
    let mut content = values
        .first()
        .and_then(|first| first.checked_abs())
        .unwrap_or(1);
    for &value in values.iter() {
        if content > 1 && quotient(value, content) * content != value {
            content = content.gcd(&value);
        }
    }
    if content > 1 {
        values
            .iter_mut()
            .for_each(|value| *value = quotient(*value, content));
    }
    content
}
