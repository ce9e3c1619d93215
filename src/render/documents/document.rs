//! What a result looks like to a reader, before a format is chosen.

use std::borrow::Cow;

use super::figure::Figure;
use super::notation::sums;
use super::notation::sums::{Notation, Summand};
use super::quiver::Quiver;
use crate::algebra::{Combination, Matrix, Monomial, Number, Path, Polynomial};

/// A formula, or a part of a line, that every format for people can write.
#[derive(Clone)]
pub enum Math<'a> {
    Polynomial(Cow<'a, Polynomial>),
    /// A polynomial in the names of F-terms, shown with its terms collected by those names.
    Combination(Cow<'a, Polynomial>),
    /// A linear combination of paths of the quiver, in which the arrows do not commute.
    Paths(&'a Combination<Path>),
    /// A sum of products whose factors keep their order. Each factor comes with its exponent.
    Products(Vec<Vec<(Polynomial, u32)>>),
    Matrix(Cow<'a, Matrix>),
    /// A polynomial times the identity matrix with this many rows.
    Scalar(Polynomial, usize),
    /// A text that is typeset like the name of a variable.
    Name(String),
    /// Brackets, digits and signs, which LaTeX takes without escaping. They have nothing to do with
    /// the `Mark` of a value.
    Marks(String),
    /// A decimal number as plain text writes it, such as `1.5e-7 - 2.0e-7*i` or `0 +/- 3e-30`.
    Decimal(String),
    /// Ordinary text.
    Words(String),
    /// Several parts side by side.
    Row(Vec<Math<'a>>),
}

/// One paragraph, equation, table or picture of a document.
pub enum Block<'a> {
    Heading(String),
    Subheading(String),
    Note(String),
    /// A remark on a bare value. As text it is a comment, so that the output still reads back.
    Aside(String),
    Equation(Math<'a>, Math<'a>),
    Value(Math<'a>),
    /// The titles of the columns, and the rows.
    Table(Vec<&'static str>, Vec<Vec<Math<'a>>>),
    /// A quiver, which only the formats that can draw will show.
    Picture(Quiver),
    /// A picture with axes. Plain text only says how to get it.
    Figure(&'a Figure),
    /// Where a format can, it hides the blocks from here to `EndOfFold` behind these words.
    Fold(String),
    EndOfFold,
}

pub type Document<'a> = Vec<Block<'a>>;

impl<'a> Math<'a> {
    pub fn marks(marks: impl ToString) -> Self {
        Math::Marks(marks.to_string())
    }

    pub fn name(name: &str) -> Self {
        Math::Name(name.to_owned())
    }

    pub fn words(words: impl ToString) -> Self {
        Math::Words(words.to_string())
    }

    pub fn polynomial(polynomial: Polynomial) -> Self {
        Math::Polynomial(Cow::Owned(polynomial))
    }

    /// A number, or the word "none" in its absence.
    pub fn number(number: Option<impl Into<Number>>) -> Self {
        number.map_or(Math::words("none"), |number| {
            Math::polynomial(number.into().into())
        })
    }

    /// A multiple of the identity as such, and any other matrix as it is.
    pub fn matrix(matrix: Cow<'a, Matrix>) -> Self {
        let size = matrix.rows();
        let may_be_scalar = size > 1 && matrix.nonzero().count() == size;
        let corner = matrix.nonzero().next();
        match corner {
            Some(entry) if may_be_scalar && *matrix == Matrix::scalar(size, entry) => {
                Math::Scalar(entry.clone(), size)
            }
            _ => Math::Matrix(matrix),
        }
    }

    /// A matrix that has no name under which its entries could be listed. A sparse one is shown as
    /// the call of `matrix` that builds it.
    pub fn nameless_matrix(matrix: &'a Matrix) -> Self {
        let entry = |(row, column, entry): (usize, usize, &'a Polynomial)| {
            Math::listed(
                "(",
                [
                    Math::marks(row + 1),
                    Math::marks(column + 1),
                    Math::Polynomial(Cow::Borrowed(entry)),
                ],
                ")",
            )
        };
        match Math::matrix(Cow::Borrowed(matrix)) {
            Math::Matrix(_) if is_sparse(matrix) => {
                let arguments = [matrix.rows(), matrix.columns()]
                    .map(Math::marks)
                    .into_iter()
                    .chain(matrix.support().map(entry));
                Math::Row(vec![
                    Math::words("matrix"),
                    Math::listed("(", arguments, ")"),
                ])
            }
            in_full => in_full,
        }
    }

    /// The terms of a formula in some notation, or `None` if the formula is not a sum.
    pub fn summands(&self, notation: &impl Notation) -> Option<Vec<Summand>> {
        match self {
            Math::Polynomial(polynomial) => Some(sums::polynomial(polynomial, notation)),
            Math::Combination(combination) => Some(sums::combination(combination, notation)),
            Math::Paths(paths) => Some(sums::paths(paths, notation)),
            Math::Scalar(factor, size) => Some(sums::multiple_of_identity(factor, *size, notation)),
            Math::Products(products) => Some(
                products
                    .iter()
                    .map(|factors| sums::product(factors, notation))
                    .collect(),
            ),
            _ => None,
        }
    }

    /// Whether this is the digit 0 that a table has in place of a vanishing entry. The zero
    /// polynomial does not count.
    pub fn is_zero_mark(&self) -> bool {
        matches!(self, Math::Marks(marks) if marks == "0")
    }

    /// The parts between two brackets, separated by commas.
    pub fn listed(open: &str, parts: impl IntoIterator<Item = Math<'a>>, close: &str) -> Self {
        let mut row = vec![Math::marks(open)];
        for (index, part) in parts.into_iter().enumerate() {
            row.extend((index > 0).then(|| Math::marks(", ")));
            row.push(part);
        }
        row.push(Math::marks(close));
        Math::Row(row)
    }

    /// Splits a matrix that is too large to show into equations. An odd matrix gives its two
    /// off-diagonal blocks, if they have 2 to 6 rows and it is not sparse. Any other gives its
    /// entries. Six rows is also the most that LaTeX sets in small type.
    pub fn parts_of(name: &Math<'a>, matrix: &'a Matrix) -> Vec<(Math<'a>, Math<'a>)> {
        let half = matrix.rows() / 2;
        let is_odd = matrix.shape() == (2 * half, 2 * half)
            && matrix
                .support()
                .all(|(row, column, _)| (row < half) != (column < half));
        if !is_odd || !(2..=6).contains(&half) || is_sparse(matrix) {
            return Math::entries_of(name, matrix);
        }
        let block = |(top, left): (usize, usize)| {
            let place = Math::marks(format!(
                "[{}..{}, {}..{}]",
                top + 1,
                top + half,
                left + 1,
                left + half
            ));
            let block = matrix.select(
                &Vec::from_iter(top..top + half),
                &Vec::from_iter(left..left + half),
            );
            (
                Math::Row(vec![name.clone(), place]),
                Math::Matrix(Cow::Owned(block)),
            )
        };
        [(0, half), (half, 0)].map(block).into()
    }

    /// One equation `name[i, j] = entry` for each nonzero entry, or `name = 0` if there is none.
    pub fn entries_of(name: &Math<'a>, matrix: &'a Matrix) -> Vec<(Math<'a>, Math<'a>)> {
        let entry = |(row, column, entry)| {
            let (row, column): (usize, usize) = (row, column);
            (
                Math::Row(vec![
                    name.clone(),
                    Math::marks(format!("[{}, {}]", row + 1, column + 1)),
                ]),
                Math::Polynomial(Cow::Borrowed(entry)),
            )
        };
        if matrix.is_zero() {
            vec![(name.clone(), Math::marks(0))]
        } else {
            matrix.support().map(entry).collect()
        }
    }
}

/// Whether a matrix is better read as a list of entries: it has more than six rows and columns, and
/// is at most a sixth full. These bounds are a matter of taste.
pub fn is_sparse(matrix: &Matrix) -> bool {
    matrix.rows().min(matrix.columns()) > 6
        && 6 * matrix.nonzero().count() <= matrix.rows() * matrix.columns()
}

/// The blocks, hidden behind some words in the formats that can fold.
pub fn folded<'a>(words: &str, blocks: impl IntoIterator<Item = Block<'a>>) -> Document<'a> {
    [Block::Fold(words.to_owned())]
        .into_iter()
        .chain(blocks)
        .chain([Block::EndOfFold])
        .collect()
}

/// About how many characters wide a matrix is when typeset.
pub fn typeset_width(matrix: &Matrix) -> usize {
    let term_width =
        |(monomial, value): &(Monomial, Number)| spelled_width(value, monomial.factors().len());
    let entry_width = |entry: &Polynomial| entry.iter().map(term_width).sum::<usize>().max(3);
    (0..matrix.columns())
        .map(|column| {
            (0..matrix.rows())
                .map(|row| entry_width(&matrix[(row, column)]))
                .max()
                .unwrap_or(0)
        })
        .sum()
}

/// The estimated width of a term with this coefficient and this many factors: three characters for
/// the number and for each factor. A coefficient with constants or moduli counts as a sum of
/// terms, one for each of its parts, with one more factor for the generator.
fn spelled_width(value: &Number, factors: usize) -> usize {
    if value.algebraic().is_none() && !value.has_moduli() {
        return 3 + 3 * factors;
    }
    let parts = value.parts().filter(|part| !part.is_zero());
    parts.map(|part| spelled_width(part, factors + 1)).sum()
}
