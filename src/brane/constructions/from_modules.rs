//! The brane of an ideal or a module.
//!
//! W acts as zero on the module, so on its free resolution it is homotopic to zero. The
//! differential, that homotopy and the higher ones add up to an odd matrix that squares to W
//! (Shamash and Eisenbud).

use std::collections::BTreeMap;

use crate::algebra::{Matrix, ModuleMap, Number, Polynomial, resolve};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Factorization, Propagated, propagate};
use crate::control::Control;
use crate::limits;
use crate::model::Superpotential;

/// Polynomials g_i with W = sum of f_i g_i, for the generators f_i. It fails if W is not in their
/// ideal.
fn cofactors(
    generators: &[Polynomial],
    model: &Superpotential,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    model.expect_no_foreign_variables(generators.iter().flat_map(Polynomial::variables))?;
    let map = ModuleMap::of_row(
        generators,
        &model.packing,
        &model.weights_or_degrees(),
        model.ground_field(),
        control,
    )?;
    let (quotient, remainder) = map.divide(&Matrix::scalar(1, &model.polynomial), control)?;
    if !remainder.is_zero() {
        return Err(Error::OutsideTheIdeal {
            remainder: remainder[(0, 0)].clone(),
        });
    }
    Ok(quotient.entries().cloned().collect())
}

/// Degrees of the rows that make every column homogeneous, with 0 for the lowest row of each connected
/// block. The error is the position of an entry that fits no such degrees.
pub fn generator_degrees(
    presentation: &Matrix,
    model: &Superpotential,
) -> std::result::Result<Vec<i64>, (usize, usize)> {
    let rows = presentation.rows();
    let Propagated { mut values, blocks } =
        propagated_degrees(presentation, model).map_err(|(row, column)| (row, column - rows))?;
    for block in blocks {
        let generators = block.iter().filter(|&&node| node < rows);
        let lowest = generators.map(|&row| values[row]).min().unwrap_or(0);
        block.into_iter().for_each(|node| values[node] -= lowest);
    }
    values.truncate(rows);
    Ok(values)
}

/// The degrees of the rows and then of the columns, with 0 for the first row of each connected block.
fn propagated_degrees(
    presentation: &Matrix,
    model: &Superpotential,
) -> std::result::Result<Propagated<i64>, (usize, usize)> {
    let (rows, columns) = presentation.shape();
    let [upper, lower] = [rows, columns].map(|size| Matrix::zero(size, size));
    // `propagate` needs a square matrix, so the rows and the columns become the nodes of one graph.
    let graph = Matrix::from_blocks([
        [&upper, presentation],
        [&Matrix::zero(columns, rows), &lower],
    ]);
    let step = |degree: &i64, entry: &Polynomial, forward: bool| {
        let weight = model.weight(&entry[0].0)?;
        let is_homogeneous = entry
            .keys()
            .all(|monomial| model.weight(monomial) == Some(weight));
        is_homogeneous.then_some(if forward {
            degree + weight
        } else {
            degree - weight
        })
    };
    propagate(&graph, |_| 0, step)
}

/// The blocks of Q, by the steps of the resolution that their rows and columns belong to.
type Blocks = BTreeMap<(usize, usize), Matrix>;

/// The differentials of a resolution, with the homotopies that complete them to Q. The block
/// (to + 1, from) is chosen so that the differential times it is what the earlier blocks leave of
/// W - Q^2 in the block (to, from).
fn with_homotopies(
    maps: &[ModuleMap],
    potential: &Polynomial,
    control: &Control,
) -> Result<Blocks> {
    control.enter("homotopies", None);
    let mut blocks: Blocks = maps
        .iter()
        .enumerate()
        .map(|(step, map)| ((step, step + 1), map.matrix.clone()))
        .collect();
    for distance in (0..maps.len()).step_by(2) {
        for (from, to) in (0..maps.len() - distance).map(|from| (from, from + distance)) {
            let [rows, columns] = [to, from].map(|step| maps[step].matrix.rows());
            let mut missing = if distance == 0 {
                Matrix::scalar(rows, potential)
            } else {
                Matrix::zero(rows, columns)
            };
            for middle in 0..=maps.len() {
                if let (Some(left), Some(right)) =
                    (blocks.get(&(to, middle)), blocks.get(&(middle, from)))
                {
                    missing =
                        missing.plus_multiple(&Number::MINUS_ONE, &left.times(right, control)?);
                }
            }
            blocks.insert((to + 1, from), maps[to].divide(&missing, control)?.0);
        }
    }
    Ok(blocks)
}

impl Factorization {
    /// The Koszul brane of the pairs (f, g), for generators f with W = sum of f g.
    pub fn koszul_of_generators(
        generators: &[Polynomial],
        model: &Superpotential,
        control: &Control,
    ) -> Result<Factorization> {
        limits::MATRIX_SIZE.admit(2u64.saturating_pow(generators.len().min(64) as u32))?;
        let pairs: Vec<_> = generators
            .iter()
            .cloned()
            .zip(cofactors(generators, model, control)?)
            .collect();
        Factorization::koszul(&pairs, control)
    }

    /// The brane of the quotient of the ring by an ideal that contains W.
    pub fn of_ideal(
        generators: &[Polynomial],
        model: &Superpotential,
        control: &Control,
    ) -> Result<Factorization> {
        // This only checks that the ideal contains W.
        cofactors(generators, model, control)?;
        let row = Matrix::from_fn(1, generators.len(), |_, column| generators[column].clone());
        Factorization::of_module(&row, model, control)
    }

    /// The brane of the cokernel of a matrix over the ring modulo W. No entry of the result is a
    /// nonzero constant.
    pub fn of_module(
        presentation: &Matrix,
        model: &Superpotential,
        control: &Control,
    ) -> Result<Factorization> {
        let rows = presentation.rows();
        let degrees = propagated_degrees(presentation, model)
            .map_or(vec![0; rows], |found| found.values[..rows].to_vec());
        let (unreduced, _) = Factorization::of_resolution(presentation, &degrees, model, control)?;
        unreduced.minimal(control)
    }

    /// The whole resolution with its homotopies, for generators of these degrees. It also gives the
    /// degree of each row, which has a meaning if the presentation is homogeneous.
    pub fn of_resolution(
        presentation: &Matrix,
        degrees: &[i64],
        model: &Superpotential,
        control: &Control,
    ) -> Result<(Factorization, Vec<i64>)> {
        model.expect_no_foreign_variables(presentation.variables())?;
        let (potential, ground) = (&model.polynomial, model.ground_field());
        let (rows, columns) = presentation.shape();
        // The same module over the polynomial ring has W times each generator as a further
        // relation.
        let with_potential = Matrix::from_blocks([
            [
                &presentation.try_map(|entry| entry.image(ground))?,
                &Matrix::scalar(rows, potential),
            ],
            [&Matrix::zero(0, columns), &Matrix::zero(0, rows)],
        ]);
        let maps = resolve(
            &with_potential,
            &model.packing,
            &model.weights_or_degrees(),
            degrees,
            ground,
            control,
        )?;

        // The even steps of the resolution make up the rows of E, and the odd ones those of J.
        // `starts` tells where each step begins in its half.
        let (mut starts, mut half_degrees) = (vec![0], [degrees.to_vec(), Vec::new()]);
        for (step, map) in (1..).zip(&maps) {
            starts.push(half_degrees[step % 2].len());
            half_degrees[step % 2].extend(map.source_degrees());
        }
        let sizes = [0, 1].map(|half| half_degrees[half].len());
        let mut halves = [
            Matrix::zero(sizes[0], sizes[1]),
            Matrix::zero(sizes[1], sizes[0]),
        ];
        for ((to, from), block) in with_homotopies(&maps, potential, control)? {
            halves[to % 2].set_block((starts[to], starts[from]), &block);
        }
        let unreduced = Factorization {
            potential: potential.clone(),
            ..Factorization::from_blocks(&halves[0], &halves[1], Some(potential), control)?
        };
        Ok((unreduced, half_degrees.concat()))
    }
}
