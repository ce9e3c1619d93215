//! The Groebner bases of the graph {(D s, s)} of a sector, one for each parity of s.
//!
//! D keeps the blocks of a direct sum apart, so each pair of connected blocks is computed by
//! itself.

use crate::algebra::{FreeModule, ModuleBasis, Number, Packing, Term, Variable, Vector, staircase};
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::limits;

/// Whether threads pay for states with so many entries. An entry counts as 199 products, so that
/// threads start just above 100 entries. That is a rough guess, and a wrong one costs only time.
pub fn is_large(entries: usize, control: &Control) -> bool {
    control.is_worth_threads(199 * entries as u64)
}

/// The monomials that lead a closed state of one parity but no exact one, or a variable along which
/// they do not end.
pub fn leading_terms_of_states(
    packing: &Packing,
    bases: &[ModuleBasis; 2],
    parity: Parity,
    control: &Control,
) -> Result<Result<Vec<Term>, Variable>> {
    let [closed, exact] = closed_and_exact(bases, parity);
    Ok(staircase(packing, &closed, &exact, control)?)
}

/// The leading terms of the generators of the closed states, and of the exact ones.
pub fn closed_and_exact(bases: &[ModuleBasis; 2], parity: Parity) -> [Vec<Term>; 2] {
    let (same_parity, opposite_parity) = (
        bases[parity as usize].leading_terms(),
        bases[parity.opposite() as usize].leading_terms(),
    );
    let closed: Vec<Term> = same_parity
        .into_iter()
        .filter(|term| term.is_preimage())
        .map(Term::as_image)
        .collect();
    let exact: Vec<Term> = opposite_parity
        .into_iter()
        .filter(|term| !term.is_preimage())
        .collect();
    [closed, exact]
}

/// The rows and the columns of one pair of connected blocks.
type BlockPair<'a> = (&'a [usize], &'a [usize]);

/// The graphs {(D s, s)} of a sector for even and for odd s, before their bases are computed.
pub struct Graphs<'a> {
    left: &'a Brane,
    right: &'a Brane,
    /// The terms of the left Q by their column, and those of the right Q by their row.
    into_row: Vec<Vec<&'a (Term, Number)>>,
    from_column: Vec<Vec<&'a (Term, Number)>>,
}

impl<'a> Graphs<'a> {
    pub fn new(left: &'a Brane, right: &'a Brane) -> Self {
        let (mut into_row, mut from_column) = (
            vec![Vec::new(); left.size()],
            vec![Vec::new(); right.size()],
        );
        left.vector
            .iter()
            .for_each(|entry| into_row[entry.0.column()].push(entry));
        right
            .vector
            .iter()
            .for_each(|entry| from_column[entry.0.row()].push(entry));
        Graphs {
            left,
            right,
            into_row,
            from_column,
        }
    }

    /// The bases with the position first. `None` if either parity uses up the budget.
    pub fn by_position(&self, budget: u64, control: &Control) -> Result<Option<[ModuleBasis; 2]>> {
        let module = self.module();
        let empty_basis = ModuleBasis::by_position(&module, Vec::new(), control)?;
        self.piece_by_piece(empty_basis, budget, control, |piece, parity, budget| {
            Ok(ModuleBasis::by_position_within(
                &module,
                self.generators(piece, parity),
                budget,
                control,
            )?)
        })
    }

    /// The bases with the degree first. `None` if either parity uses up the budget.
    pub fn by_degree(&self, budget: u64, control: &Control) -> Result<Option<[ModuleBasis; 2]>> {
        let is_graded = self.left.grading.is_some() && self.right.grading.is_some();
        let module = if is_graded {
            self.module()
        } else {
            FreeModule::ungraded(&self.left.superpotential.packing)
        };
        let empty_basis = ModuleBasis::by_degree(&module, Vec::new(), control)?;
        self.piece_by_piece(empty_basis, budget, control, |piece, parity, budget| {
            // Exact states are closed. Knowing so from the start keeps the preimages short.
            let as_closed = |element: Vector| {
                element
                    .filtered(|term| !term.is_preimage())
                    .map_keys(|term| term.as_preimage())
            };
            let exact = self
                .generators(piece, parity.opposite())
                .into_iter()
                .map(as_closed);
            let generators = exact.chain(self.generators(piece, parity)).collect();
            Ok(ModuleBasis::by_degree_within(
                &module, generators, budget, control,
            )?)
        })
    }

    /// Joins the bases of all pieces, which are the pairs of connected blocks. Each parity has one
    /// budget for all of them.
    fn piece_by_piece(
        &self,
        empty_basis: ModuleBasis,
        budget: u64,
        control: &Control,
        basis: impl Fn(BlockPair<'_>, Parity, &mut u64) -> Result<Option<ModuleBasis>> + Sync,
    ) -> Result<Option<[ModuleBasis; 2]>> {
        let (rows, columns) = (
            self.left.factorization.connected_blocks(),
            self.right.factorization.connected_blocks(),
        );
        // `states` counts the states of each parity so far.
        let (mut joined, mut states) = ([empty_basis.clone(), empty_basis], [0, 0]);
        let (mut even_budget, mut odd_budget) = (budget, budget);
        for piece @ (piece_rows, piece_columns) in rows
            .iter()
            .flat_map(|rows| columns.iter().map(move |columns| (&rows[..], &columns[..])))
        {
            let mut even = || basis(piece, Parity::Even, &mut even_budget);
            let mut odd = || basis(piece, Parity::Odd, &mut odd_budget);
            let (even, odd) = if is_large(piece_rows.len() * piece_columns.len(), control) {
                rayon::join(even, odd)
            } else {
                (even(), odd())
            };
            let (Some(even), Some(odd)) = (even?, odd?) else {
                return Ok(None);
            };
            let of_piece = [even, odd];
            if rows.len() * columns.len() == 1 {
                return Ok(Some(of_piece));
            }
            // A sum with too many states is refused long before its last piece.
            for parity in [Parity::Even, Parity::Odd] {
                let terms = leading_terms_of_states(
                    &self.left.superpotential.packing,
                    &of_piece,
                    parity,
                    control,
                )?;
                states[parity as usize] += terms.map_or(0, |terms| terms.len());
                limits::STATES.admit(states[parity as usize])?;
            }
            joined
                .iter_mut()
                .zip(of_piece)
                .for_each(|(basis, of_piece)| basis.absorb(of_piece));
        }
        Ok(Some(joined))
    }

    /// The module of matrices, graded as far as W and the branes are. The weights are doubled, as
    /// in `Grading`. A preimage counts d more, for the weight d of W, so that (D s, s) is
    /// homogeneous.
    fn module(&self) -> FreeModule {
        let model = &self.left.superpotential;
        let mut module = FreeModule::ungraded(&model.packing);
        if let Some(weights) = &model.weights {
            module.weights = weights.variables.iter().map(|weight| 2 * weight).collect();
            module.preimage_degree = weights.degree;
        }
        if let (Some(rows), Some(columns)) = (&self.left.grading, &self.right.grading) {
            (module.row_degrees, module.column_degrees) =
                (rows.degrees[..].into(), columns.degrees[..].into());
        }
        module
    }

    /// The elements (D e, e), for the matrices e of one parity that have a single entry 1.
    fn generators(&self, (rows, columns): BlockPair<'_>, parity: Parity) -> Vec<Vector> {
        let (model, sign) = (&self.left.superpotential, parity.opposite().sign());
        let mut generators = Vec::new();
        for &row in rows {
            let wanted = self.left.factorization.parities[row].plus(parity);
            for &column in columns
                .iter()
                .filter(|&&column| self.right.factorization.parities[column] == wanted)
            {
                let from_left = self.into_row[row]
                    .iter()
                    .map(|(term, value)| (term.at(term.row(), column), value.clone()));
                let from_right = self.from_column[column]
                    .iter()
                    .map(|(term, value)| (term.at(row, term.column()), value * &sign));
                let unit = (
                    model.packing.one().at(row, column).as_preimage(),
                    model.ground_field().one(),
                );
                generators.push(from_left.chain(from_right).chain([unit]).collect());
            }
        }
        generators
    }
}
