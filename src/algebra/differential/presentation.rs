//! A module with a connection over the rational functions of t, and its values at a point.

use indexmap::IndexSet;

use crate::algebra::error::Result;
use crate::algebra::linear::dixon::Row;
use crate::algebra::linear::gauss::{Lu, SparseRow};
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;
use crate::sorting::Sorting;

/// A module over Q(t) by generators and relations, with a connection and a linear form. The last
/// generators must be a basis.
pub struct Presentation {
    /// The number of generators. They are the columns of all the rows here.
    pub generators: usize,
    pub relations: Vec<Row>,
    /// The derivative of each element of the basis along theta.
    pub images: Vec<Row>,
    /// The form is this coordinate in the basis, scaled so that it is 1 on `unit`.
    pub coordinate: usize,
    pub unit: Row,
    /// The function s in the derivation theta = s d/dt.
    pub speed: Number,
}

/// The coefficients of a numerator and of a monic denominator.
pub struct RationalFunction<E>(pub [Vec<E>; 2]);

impl RationalFunction<Number> {
    /// The number must be a rational function of this one transcendental modulus.
    pub fn of(number: &Number, modulus: &NumberField) -> Self {
        let denominator = common_denominator([number]);
        RationalFunction(
            [number * &denominator, denominator].map(|part| part.coordinates(modulus).to_vec()),
        )
    }

    /// Applies `reduce` to every coefficient.
    pub fn image<E>(&self, reduce: &dyn Fn(&Number) -> Result<E>) -> Result<RationalFunction<E>> {
        let [numerator, denominator] = self
            .0
            .each_ref()
            .map(|part| part.iter().map(reduce).collect::<Result<_>>());
        Ok(RationalFunction([numerator?, denominator?]))
    }
}

/// The values of some functions at a point.
pub fn values_at<R: Ring>(
    ring: &R,
    functions: &[RationalFunction<R::Element>],
    point: &R::Element,
) -> Result<Vec<R::Element>> {
    let value = |function: &RationalFunction<R::Element>| {
        let [numerator, denominator] = function
            .0
            .each_ref()
            .map(|part| Polynomials(ring).value_at(part, point));
        Ok(ring.times(&numerator, &ring.inverse(&denominator)?))
    };
    functions.iter().map(value).collect()
}

/// A `Presentation` whose entries are indices into `functions`. Few entries differ, so each
/// function is evaluated only once at a point.
pub struct IndexedPresentation {
    pub functions: Vec<RationalFunction<Number>>,
    pub generators: usize,
    relations: Vec<SparseRow<usize>>,
    images: Vec<SparseRow<usize>>,
    coordinate: usize,
    unit: SparseRow<usize>,
}

/// The row with each index replaced by the value of that function.
fn with_values<E: Clone>(row: &SparseRow<usize>, values: &[E]) -> SparseRow<E> {
    row.iter()
        .map(|&(column, place)| (column, values[place].clone()))
        .collect()
}

impl IndexedPresentation {
    pub fn new(presentation: &Presentation, modulus: &NumberField) -> IndexedPresentation {
        let mut distinct = IndexSet::new();
        let mut indexed = |row: &Row| -> SparseRow<usize> {
            row.iter()
                .map(|(column, value)| (*column, distinct.insert_full(value.clone()).0))
                .collect()
        };
        let mut relations: Vec<_> = presentation.relations.iter().map(&mut indexed).collect();
        let images = presentation.images.iter().map(&mut indexed).collect();
        let unit = indexed(&presentation.unit);

        // One relation for each first column goes in from left to right, and so needs no elimination. The
        // others follow from right to left, as in F4, which keeps their remainders short.
        let first_column = |row: &SparseRow<usize>| row.iter().map(|&(column, _)| column).min();
        relations.order_by_key(|row| (first_column(row), row.len()));
        let runs = || relations.chunk_by(|a, b| first_column(a) == first_column(b));
        let ordered = runs()
            .map(|run| &run[0])
            .chain(runs().rev().flat_map(|run| &run[1..]));
        IndexedPresentation {
            functions: distinct
                .iter()
                .map(|value| RationalFunction::of(value, modulus))
                .collect(),
            generators: presentation.generators,
            relations: ordered.cloned().collect(),
            images,
            coordinate: presentation.coordinate,
            unit,
        }
    }

    /// The number of elements of the basis.
    pub fn dimension(&self) -> usize {
        self.images.len()
    }

    /// The elimination of the relations, at a point where the functions have these values.
    fn eliminate<R: Ring>(
        &self,
        ring: &R,
        values: &[R::Element],
        control: &Control,
    ) -> Result<Lu<R::Element>> {
        let mut lu = Lu::new(self.generators);
        for relation in &self.relations {
            control.check()?;
            lu.insert(ring, &with_values(relation, values))?;
        }
        Ok(lu)
    }

    /// Drops the relations that follow from the others at a point.
    pub fn prune<R: Ring>(
        &mut self,
        ring: &R,
        values: &[R::Element],
        control: &Control,
    ) -> Result<()> {
        let lu = self.eliminate(ring, values, control)?;
        self.relations = lu
            .independent_rows()
            .map(|row| self.relations[row].clone())
            .collect();
        Ok(())
    }

    /// The connection and the form in the basis, at a point where the functions have these values.
    /// The list holds the coordinates of each image, then those of the form, and then a 1. `None`
    /// if the relations do not reduce everything to the basis at that point.
    pub fn in_basis<R: Ring>(
        &self,
        ring: &R,
        values: &[R::Element],
        control: &Control,
    ) -> Result<Option<Vec<R::Element>>> {
        let (lu, dimension) = (self.eliminate(ring, values, control)?, self.dimension());
        let mut outputs = Vec::new();
        for vector in self.images.iter().chain([&self.unit]) {
            let mut coordinates = vec![R::Element::default(); dimension];
            for (column, value) in lu.remainder(ring, &with_values(vector, values)) {
                match column.checked_sub(self.generators - dimension) {
                    Some(place) => coordinates[place] = value,
                    None => return Ok(None),
                }
            }
            outputs.extend(coordinates);
        }
        // The last block holds the coordinates of `unit`. It is overwritten by those of the form,
        // which is 1 on `unit`.
        let form = &mut outputs[dimension * dimension..];
        let scale = ring.inverse(&form[self.coordinate])?;
        form.fill(R::Element::default());
        form[self.coordinate] = scale;
        outputs.push(ring.one());
        Ok(Some(outputs))
    }
}
