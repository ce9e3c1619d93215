//! Sheets, and their sums and products.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use indexmap::IndexSet;
use num_integer::Integer;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::keys::{Attempt, Ceiling, Halt, Key, Layout, as_integers, checked_product, exact};
use super::sums::{Groups, Numbering, Sum};
use super::units::{Unit, Units};
use crate::algebra::{Number, Word};
use crate::control::Control;
use crate::deformation::massey::layer::Layer;
use crate::deformation::massey::threads::map_with_scratch;

/// What multiplies a sheet, apart from a rational.
pub type Tag<W> = (W, Unit);

/// A tag times a rational times a matrix of coprime integers.
pub struct Sheet<W> {
    pub tag: Tag<W>,
    pub scale: Number,
    /// By rows.
    pub keys: Vec<Key>,
    pub values: Vec<i128>,
    first_row: usize,
    /// Where each row starts from the first on, and where the last one ends.
    starts: Vec<u32>,
    columns: RangeInclusive<usize>,
}

/// A sum of sheets with distinct tags, all of one order.
pub struct Stack<W> {
    pub sheets: Vec<Sheet<W>>,
    /// A bound on the degree in the coordinates.
    pub degree: u32,
    pub size: usize,
    monomials: OnceLock<Vec<Key>>,
}

impl<W> Stack<W> {
    pub fn new(sheets: Vec<Sheet<W>>, degree: u32) -> Stack<W> {
        let size = sheets.iter().map(|sheet| sheet.keys.len()).sum();
        Stack {
            sheets,
            degree,
            size,
            monomials: OnceLock::new(),
        }
    }

    /// Without repeats.
    pub fn monomials(&self, layout: &Layout<'_>) -> &[Key] {
        self.monomials.get_or_init(|| {
            let mut monomials = Numbering::default();
            for &key in self.sheets.iter().flat_map(|sheet| &sheet.keys) {
                monomials.insert(layout.monomial(key));
            }
            monomials.keys
        })
    }
}

/// The summands of each tag, each with its rational.
pub type Summands<W, T> = FxHashMap<Tag<W>, Vec<(Number, T)>>;

/// A product of two stacks, and whether it is subtracted.
pub type SignedPair<'a, W> = (&'a Stack<W>, &'a Stack<W>, bool);

/// What all sheets of one computation share.
pub struct Workshop<'a, W> {
    pub layout: Layout<'a>,
    pub units: Units,
    /// False for a word none of whose multiples is needed.
    pub is_needed: &'a (dyn Fn(&W) -> bool + Sync),
    /// For each coordinate, an exponent from which on no term is needed.
    pub vanishing_exponents: Vec<Option<u32>>,
    pub control: &'a Control,
}

impl<W: Word> Workshop<'_, W> {
    /// Empties the sum. `None` if it was zero.
    fn sheet(&self, tag: Tag<W>, scale: &Number, sum: &mut Sum) -> Option<Sheet<W>> {
        let layout = &self.layout;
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
        Some(Sheet {
            tag,
            scale: scale * &exact(content),
            keys,
            values,
            first_row,
            starts,
            columns: columns[0]..=columns[1],
        })
    }

    /// Makes a sheet of each of some items, with threads if the work is worth them.
    fn sheets<T: Sync>(
        &self,
        items: &[T],
        work: u64,
        sheet: impl Fn(&mut Sum, &T) -> Attempt<Option<Sheet<W>>> + Send + Sync,
    ) -> Attempt<Vec<Sheet<W>>> {
        self.control.count_products(work);
        let sheets = map_with_scratch(items, self.control.is_worth_threads(work), sheet)?;
        Ok(sheets.into_iter().flatten().collect())
    }

    /// One sheet for each tag. `add` adds an integer multiple of a summand.
    pub fn gather<T: Send + Sync>(
        &self,
        summands: Summands<W, T>,
        work: u64,
        add: impl Fn(&mut Sum, i128, &T) -> Attempt<()> + Sync,
    ) -> Attempt<Vec<Sheet<W>>> {
        let one = |sum: &mut Sum, (tag, parts): &(Tag<W>, Vec<(Number, T)>)| {
            let (scale, factors) = as_integers(parts.iter().map(|part| &part.0))?;
            for ((_, part), factor) in parts.iter().zip(factors) {
                self.control.check()?;
                add(sum, factor, part)?;
            }
            Ok(self.sheet(tag.clone(), &scale, sum))
        };
        // In this order, the factors are read much as they lie in memory.
        let mut summands = Vec::from_iter(summands);
        summands.sort_unstable_by(|a, b| a.0.0.cmp(&b.0.0));
        self.sheets(&summands, work, one)
    }

    /// The terms of a layer that are wanted. `is_negative` tells which rows change their sign.
    pub fn stack_of(
        &self,
        layer: &Layer<W>,
        mut is_wanted: impl FnMut(Key) -> Attempt<bool>,
        is_negative: impl Fn(usize) -> bool + Sync,
    ) -> Attempt<Stack<W>> {
        let layout = &self.layout;
        let degrees = layer
            .pieces()
            .iter()
            .map(|own| layout.packing.degree(own.0));
        let degree = layout.admit(degrees.max().unwrap_or(0))?;
        let ceiling = layout.ceiling(&self.vanishing_exponents, degree);
        let mut tags: IndexSet<Tag<W>, FxBuildHasher> = IndexSet::default();
        let (mut numbers, mut terms) = (Vec::new(), Vec::new());
        for (term, coefficient) in layer.pieces() {
            self.control.check()?;
            let key = layout.key(*term);
            if !ceiling.admits(key) || !is_wanted(key)? {
                continue;
            }
            for (word, value) in coefficient {
                for (unit, rational) in self.units.combination(value)? {
                    numbers.push(tags.insert_full((word.clone(), unit)).0 as u32);
                    terms.push((key, rational));
                }
            }
        }
        let by_tag = Groups::new(tags.len(), &numbers, 0..numbers.len());
        let sheet = |sum: &mut Sum, &(number, tag): &(usize, &Tag<W>)| {
            self.control.check()?;
            let own = by_tag.get(number).iter().map(|&place| &terms[place]);
            let (scale, integers) = as_integers(own.clone().map(|term| &term.1))?;
            for (&(key, _), integer) in own.zip(integers) {
                let sign = if is_negative(layout.row(key)) { -1 } else { 1 };
                sum.add_product(key, integer, sign)?;
            }
            Ok(self.sheet(tag.clone(), &scale, sum))
        };
        let numbered: Vec<_> = tags.iter().enumerate().collect();
        Ok(Stack::new(
            self.sheets(&numbered, terms.len() as u64, sheet)?,
            degree,
        ))
    }

    /// The product of two tags with its rational, unless it is not needed.
    pub fn product_of_tags(
        &self,
        left: &Tag<W>,
        right: &Tag<W>,
    ) -> Attempt<Option<(Tag<W>, Number)>> {
        let word = left.0.times(&right.0)?;
        if !(self.is_needed)(&word) {
            return Ok(None);
        }
        let (unit, rational) = self.units.product(left.1, right.1)?;
        Ok(Some(((word, unit), rational)))
    }

    pub fn sum_of_products(&self, pairs: &[SignedPair<'_, W>]) -> Attempt<Stack<W>> {
        let (mut summands, mut degree, mut work) = (Summands::default(), 0, 0);
        for &(first, second, negative) in pairs {
            degree = self
                .layout
                .admit(degree.max(first.degree + second.degree))?;
            for left in &first.sheets {
                self.control.check()?;
                let scale = &left.scale * &Number::sign(negative);
                let meets = |right: &&Sheet<W>| {
                    right.first_row <= *left.columns.end()
                        && *left.columns.start() + 1 < right.first_row + right.starts.len()
                };
                for right in second.sheets.iter().filter(meets) {
                    if let Some((tag, rational)) = self.product_of_tags(&left.tag, &right.tag)? {
                        summands
                            .entry(tag)
                            .or_default()
                            .push((&(&scale * &right.scale) * &rational, (left, right)));
                        work +=
                            (left.keys.len() * right.keys.len() / (right.starts.len() - 1)) as u64;
                    }
                }
            }
        }
        let ceiling = self.layout.ceiling(&self.vanishing_exponents, degree);
        let sheets = self.gather(summands, work, |sum, factor, (left, right)| {
            self.multiply_into(sum, factor, [left, right], ceiling)
        })?;
        Ok(Stack::new(sheets, degree))
    }

    fn multiply_into(
        &self,
        sum: &mut Sum,
        factor: i128,
        [left, right]: [&Sheet<W>; 2],
        ceiling: Ceiling,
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
            // The sum of the two keys, less the column of the first and the row of the second. It
            // fits, although this part of it may be negative.
            let own = key.wrapping_sub(layout.position(inner, inner));
            let range = start as usize..end as usize;
            for (&other, &second) in right.keys[range.clone()].iter().zip(&right.values[range]) {
                let product = own.wrapping_add(other);
                if ceiling.admits(product) {
                    sum.add_product(product, value, second)?;
                }
            }
        }
        Ok(())
    }
}

/// Returns the common divisor. Machine words divide far more quickly than pairs of them.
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
