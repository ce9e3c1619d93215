//! Free resolutions over the polynomial ring, by Schreyer's method.
//!
//! Each basis vector of a free module is stored times the leading monomial of its image. The order
//! by degree is then Schreyer's, in which a resolution by complete Groebner bases is sure to end.

use std::cmp::Reverse;

use super::module::{FreeModule, ModuleBasis};
use crate::algebra::error::Result;
use crate::algebra::number::ground::GroundField;
use crate::algebra::polynomial::matrix::Matrix;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::term::{Packing, Term, Vector};
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

/// A free module with a Schreyer order.
#[derive(Clone)]
struct SchreyerModule {
    module: FreeModule,
    /// For each basis vector, the monomial by which it is multiplied in storage.
    monomials: Vec<Term>,
}

impl SchreyerModule {
    fn new(packing: &Packing, weights: &[i64], degrees: &[i64]) -> SchreyerModule {
        let module = FreeModule {
            weights: weights.to_vec(),
            row_degrees: degrees.into(),
            ..FreeModule::ungraded(packing)
        };
        SchreyerModule {
            module,
            monomials: vec![packing.one(); degrees.len()],
        }
    }

    /// The columns of a matrix in their stored form.
    fn columns(&self, matrix: &Matrix) -> Result<Vec<Vector>> {
        let (packing, mut columns) = (&self.module.packing, vec![Vec::new(); matrix.columns()]);
        for (term, value) in packing.vector(matrix)? {
            let stored = packing.times(term.at(term.row(), 0), self.monomials[term.row()])?;
            columns[term.column()].push((stored, value));
        }
        Ok(columns.into_iter().map(Vector::from).collect())
    }

    /// The matrix with these stored columns. This undoes `columns`.
    fn matrix(&self, columns: &[Vector]) -> Result<Matrix> {
        let (packing, mut terms) = (&self.module.packing, Vec::new());
        for (column, vector) in columns.iter().enumerate() {
            for (term, value) in vector.iter() {
                let plain =
                    packing.over(term.at(term.row(), column), self.monomials[term.row()])?;
                terms.push((plain, value.clone()));
            }
        }
        Ok(packing.matrix(&terms.into(), (self.monomials.len(), columns.len())))
    }
}

/// A map M of free modules, with a Groebner basis that gives its kernel and divides by its columns.
pub struct ModuleMap {
    pub matrix: Matrix,
    target: SchreyerModule,
    source: SchreyerModule,
    /// A basis of the graph, which the (M e, e) generate for the basis vectors e of the source. The
    /// rows of the source come after those of the target.
    graph: ModuleBasis,
}

impl ModuleMap {
    /// The map of one row of polynomials.
    pub fn of_row(
        row: &[Polynomial],
        packing: &Packing,
        weights: &[i64],
        ground: GroundField,
        control: &Control,
    ) -> Result<ModuleMap> {
        let target = SchreyerModule::new(packing, weights, &[0]);
        let columns = target.columns(&Matrix::from_fn(1, row.len(), |_, column| {
            row[column].clone()
        }))?;
        let leading = |column: &Vector| {
            column
                .keys()
                .copied()
                .max_by_key(|&term| packing.weight(term, weights))
        };
        let columns = columns
            .into_iter()
            .map(|column| (leading(&column).unwrap_or(packing.one()), column));
        ModuleMap::new(target, columns.collect(), ground, control)
    }

    /// The map with these stored columns, each of which comes with its leading term.
    fn new(
        target: SchreyerModule,
        columns: Vec<(Term, Vector)>,
        ground: GroundField,
        control: &Control,
    ) -> Result<ModuleMap> {
        let (monomials, columns): (Vec<Term>, Vec<Vector>) = columns.into_iter().unzip();
        let degrees = monomials
            .iter()
            .map(|leading| target.module.row_degrees[leading.row()]);
        let module = FreeModule {
            row_degrees: degrees.collect(),
            ..target.module.clone()
        };
        let row_degrees = [&target.module.row_degrees[..], &module.row_degrees]
            .concat()
            .into();
        let direct_sum = FreeModule {
            row_degrees,
            ..module.clone()
        };
        let mut generators = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            let preimage = monomials[index]
                .at(target.monomials.len() + index, 0)
                .as_preimage();
            generators.push(column + &Vector::term(preimage, ground.one()));
        }
        Ok(ModuleMap {
            matrix: target.matrix(&columns)?,
            graph: ModuleBasis::by_degree(&direct_sum, generators, control)?,
            source: SchreyerModule { module, monomials },
            target,
        })
    }

    /// The degree of each column.
    pub fn source_degrees(&self) -> Vec<i64> {
        let SchreyerModule { module, monomials } = &self.source;
        let stored = monomials.iter().zip(module.row_degrees.iter());
        stored
            .map(|(&monomial, degree)| degree + module.packing.weight(monomial, &module.weights))
            .collect()
    }

    /// A term of the second summand of the graph, as a term of the source.
    fn in_source(&self, preimage: Term) -> Term {
        preimage
            .as_image()
            .at(preimage.row() - self.target.monomials.len(), 0)
    }

    /// The quotient q and the remainder r, with `dividend` = matrix q + r.
    pub fn divide(&self, dividend: &Matrix, control: &Control) -> Result<(Matrix, Matrix)> {
        let (mut quotients, mut remainders) = (Vec::new(), Vec::new());
        for column in self.target.columns(dividend)? {
            // Modulo the graph, (dividend, 0) reduces to (r, -q).
            let reduced = self.graph.normal_form(column, control)?;
            let preimages = reduced.filtered(|term| term.is_preimage());
            quotients.push(-&preimages.map_keys(|&preimage| self.in_source(preimage)));
            remainders.push(reduced.filtered(|term| !term.is_preimage()));
        }
        Ok((
            self.source.matrix(&quotients)?,
            self.target.matrix(&remainders)?,
        ))
    }

    /// A Groebner basis of the kernel.
    fn syzygies(&self) -> Vec<(Term, Vector)> {
        let elements = self
            .graph
            .elements()
            .into_iter()
            .filter(|(leading, _)| leading.is_preimage());
        let moved = |(leading, vector): (Term, Vector)| {
            (
                self.in_source(leading),
                vector.map_keys(|&preimage| self.in_source(preimage)),
            )
        };
        elements.map(moved).collect()
    }
}

/// The maps of a resolution of the cokernel of a matrix whose rows have these degrees. It is made
/// of elements of reduced Groebner bases, so it respects every grading of the image.
pub fn resolve(
    presentation: &Matrix,
    packing: &Packing,
    weights: &[i64],
    degrees: &[i64],
    ground: GroundField,
    control: &Control,
) -> Result<Vec<ModuleMap>> {
    control.enter("free resolution", None);
    let start = SchreyerModule::new(packing, weights, degrees);
    let image =
        ModuleBasis::by_degree(&start.module, start.columns(presentation)?, control)?.elements();
    let variables = packing.variables().len();
    // The first attempt keeps only the essential generators. Without a grading that need not end,
    // so after more steps than Hilbert's syzygy theorem allows, a second one keeps complete bases.
    for keeps_all_elements in [false, true] {
        let (mut maps, mut target, mut columns) = (Vec::new(), start.clone(), image.clone());
        let mut size = degrees.len();
        while !columns.is_empty() && (keeps_all_elements || maps.len() <= variables) {
            if !keeps_all_elements {
                let vectors = columns.iter().map(|(_, vector)| vector.clone()).collect();
                let basis = ModuleBasis::by_degree(&target.module, vectors, control)?;
                columns = basis
                    .essential()
                    .iter()
                    .map(|&index| columns[index].clone())
                    .collect();
            }
            // Within a row, the columns are sorted by descending exponents of the variable whose index
            // is the number of maps so far. The leading terms of their syzygies then lack that
            // variable, which is why the resolution by complete bases ends.
            let later_exponents =
                |term: Term| packing.exponents(term).skip(maps.len()).collect::<Vec<_>>();
            columns
                .order_by_key(|&(leading, _)| (leading.row(), Reverse(later_exponents(leading))));
            size += columns.len();
            limits::MATRIX_SIZE.admit(size)?;
            let map = ModuleMap::new(target, columns, ground, control)?;
            (target, columns) = (map.source.clone(), map.syzygies());
            maps.push(map);
        }
        if columns.is_empty() {
            return Ok(maps);
        }
    }
    unreachable!("the second round ends only when no syzygy is left")
}
