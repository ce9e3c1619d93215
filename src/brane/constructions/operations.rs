//! New factorizations from old ones. Every result has its even rows first.

use crate::algebra::{
    FreeModule, Matrix, ModuleBasis, Monomial, Number, Packing, Polynomial, Variable, Vector,
};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Equivariance, Factorization, Parity, expect_shape};
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

impl Factorization {
    /// Finds the block J with E J = `potential` times the identity.
    pub fn complete(
        e: &Matrix,
        potential: &Polynomial,
        control: &Control,
    ) -> Result<Factorization> {
        expect_shape(e, (e.rows(), e.rows()))?;
        let packing = Packing::new(Variable::distinct(
            e.variables().chain(potential.variables()),
        ))?;
        // Column i of E is labelled by minus the i-th unit vector, as a preimage. So the normal
        // form of E v is v, and that of the potential times a unit vector is a column of J.
        let mut columns = vec![Vec::new(); e.rows()];
        for (term, value) in packing.vector(e)? {
            columns[term.column()].push((term.at(term.row(), 0), value));
        }
        for (index, column) in columns.iter_mut().enumerate() {
            column.push((
                packing.one().at(index, 0).as_preimage(),
                potential.ground_field().integer(-1),
            ));
        }
        let basis = ModuleBasis::by_degree(
            &FreeModule::ungraded(&packing),
            columns.into_iter().map(Vector::from).collect(),
            control,
        )?;
        let mut terms = Vec::new();
        for index in 0..e.rows() {
            let reduced = basis.normal_form(packing.entry(index, 0, potential)?, control)?;
            if reduced.keys().any(|term| !term.is_preimage()) {
                return Err(Error::NoPartner);
            }
            terms.extend(
                reduced
                    .into_iter()
                    .map(|(term, value)| (term.at(term.row(), index), value)),
            );
        }
        Factorization::from_blocks(
            e,
            &packing.matrix(&terms.into(), e.shape()),
            Some(potential),
            control,
        )
    }

    /// The tensor product of the factorizations with E = a and J = b, folded from the left. There
    /// must be at least one pair (a, b).
    pub fn koszul(pairs: &[(Polynomial, Polynomial)], control: &Control) -> Result<Factorization> {
        limits::MATRIX_SIZE.admit(2u64.saturating_pow(pairs.len().min(64) as u32))?;
        let single = |(a, b): &(Polynomial, Polynomial)| {
            Factorization::assemble(
                &Matrix::scalar(1, a),
                &Matrix::scalar(1, b),
                a.times(b, control)?,
            )
        };
        pairs[1..]
            .iter()
            .try_fold(single(&pairs[0])?, |product, pair| {
                product.tensor(&single(pair)?, control)
            })
    }

    /// A factorization of the sum of the potentials. Orbifold labels are not carried over.
    pub fn tensor(&self, other: &Factorization, control: &Control) -> Result<Factorization> {
        limits::MATRIX_SIZE.admit(self.size() * other.size())?;
        let ((e1, j1), (e2, j2)) = (self.blocks(), other.blocks());
        for block in [&e1, &e2] {
            expect_shape(block, (block.rows(), block.rows()))?;
        }
        let identity = |like: &Matrix| Matrix::scalar(like.rows(), &Polynomial::one());
        let (left, right) = (identity(&e1), identity(&e2));
        let (e1, j1) = (
            e1.kronecker(&right, control)?,
            j1.kronecker(&right, control)?,
        );
        let (e2, j2) = (left.kronecker(&e2, control)?, left.kronecker(&j2, control)?);
        let e = Matrix::from_blocks([[&e1, &e2], [&j2.negated(), &j1]]);
        let j = Matrix::from_blocks([[&j1, &e2.negated()], [&j2, &e1]]);
        Factorization::assemble(&e, &j, &self.potential + &other.potential)
    }

    /// Keeps these rows and columns, the even ones first.
    pub fn restricted(self, mut rows: Vec<usize>) -> Factorization {
        rows.order_by_key(|&row| self.parities[row]);
        let equivariance =
            self.equivariance
                .map(|Equivariance { group, characters }| Equivariance {
                    group,
                    characters: rows.iter().map(|&row| characters[row].clone()).collect(),
                });
        let parities = rows.iter().map(|&row| self.parities[row]).collect();
        Factorization {
            matrix: self.matrix.select(&rows, &rows),
            parities,
            potential: self.potential,
            equivariance,
        }
    }

    /// The same factorization with its even rows first.
    fn sorted(self) -> Factorization {
        let rows = (0..self.size()).collect();
        self.restricted(rows)
    }

    /// The same matrix with all parities exchanged.
    fn shifted(&self) -> Factorization {
        Factorization {
            parities: self
                .parities
                .iter()
                .map(|parity| parity.opposite())
                .collect(),
            ..self.clone()
        }
    }

    /// Conjugates Q by a constant diagonal matrix, so that the first nonzero entry in each column
    /// of E has the leading coefficient 1. Only the odd basis vectors are rescaled.
    pub fn rescaled(mut self, variables: &[Variable]) -> Result<Factorization> {
        let (mut scales, transposed) = (vec![None; self.size()], self.matrix.transpose());
        for (column, _, entry) in transposed
            .support()
            .filter(|&(column, ..)| self.parities[column] == Parity::Odd)
        {
            scales[column].get_or_insert_with(|| {
                entry.coefficient(Monomial::ascending(entry.keys(), variables)[entry.len() - 1])
            });
        }
        for (column, row, entry) in transposed.support() {
            let [above, below] =
                [row, column].map(|index| scales[index].as_ref().unwrap_or(&Number::ONE));
            self.matrix[(row, column)] = entry.scaled(&above.over(below)?);
        }
        Ok(self)
    }

    /// Swaps E and J.
    pub fn antibrane(&self) -> Factorization {
        self.shifted().sorted()
    }

    /// The transpose of Q, which factorizes the same potential.
    pub fn dual(&self) -> Factorization {
        let mut dual = Factorization {
            matrix: self.matrix.transpose(),
            ..self.clone()
        };
        if let Some(Equivariance { group, characters }) = &mut dual.equivariance {
            characters
                .iter_mut()
                .for_each(|character| *character = group.difference(&group.trivial(), character));
        }
        dual.sorted()
    }

    /// The branes of a system, joined into one by the blocks of `matrix`, which squares to
    /// `potential`.
    pub fn joined(
        parts: &[&Factorization],
        matrix: Matrix,
        potential: Polynomial,
    ) -> Factorization {
        let labels = parts.iter().filter_map(|part| part.equivariance.as_ref());
        let characters = labels
            .flat_map(|equivariance| equivariance.characters.iter().cloned())
            .collect();
        let equivariance = parts[0].group().map(|group| Equivariance {
            group: group.clone(),
            characters,
        });
        let parities = parts
            .iter()
            .flat_map(|part| part.parities.iter().copied())
            .collect();
        Factorization {
            matrix,
            parities,
            potential,
            equivariance,
        }
        .sorted()
    }

    /// [[Q_A, corner], [0, Q_B]], for a closed odd corner.
    fn extension(&self, corner: &Matrix, other: &Factorization) -> Result<Factorization> {
        self.expect_same_model(other)?;
        limits::MATRIX_SIZE.admit(self.size() + other.size())?;
        let matrix = Matrix::from_blocks([
            [&self.matrix, corner],
            [&Matrix::zero(other.size(), self.size()), &other.matrix],
        ]);
        let joined = Factorization::joined(&[self, other], matrix, self.potential.clone());
        joined.expect_equivariant()?;
        Ok(joined)
    }

    pub fn direct_sum(&self, other: &Factorization) -> Result<Factorization> {
        self.extension(&Matrix::zero(self.size(), other.size()), other)
    }

    /// [[Q_A, state], [0, Q_B]] for a closed odd state. An even one binds A to the antibrane of B.
    pub fn cone(
        &self,
        other: &Factorization,
        state: &Matrix,
        parity: Parity,
        control: &Control,
    ) -> Result<Factorization> {
        self.expect_same_model(other)?;
        self.expect_closed(state, other, control)?;
        match parity {
            Parity::Even => self.extension(state, &other.negated_antibrane()),
            Parity::Odd => self.extension(state, other),
        }
    }

    /// The cone of Hom(A, B) (x) A -> B, for B = `self`. `states` is a basis of the states with the rows
    /// of B and the columns of A. Each binds its own copy of A, as in `cone`.
    pub fn spherical_twist(
        &self,
        by: &Factorization,
        states: &[(Matrix, Parity)],
        control: &Control,
    ) -> Result<Factorization> {
        let size = self.size() + states.len() * by.size();
        limits::SYSTEM_SIZE.admit(size)?;
        let antibrane = by.negated_antibrane();
        let (mut matrix, mut parts) = (Matrix::zero(size, size), vec![self]);
        matrix.set_block((0, 0), &self.matrix);
        for (index, (state, parity)) in states.iter().enumerate() {
            control.check()?;
            let copy = if *parity == Parity::Even {
                &antibrane
            } else {
                by
            };
            let start = self.size() + index * by.size();
            matrix.set_block((0, start), state);
            matrix.set_block((start, start), &copy.matrix);
            parts.push(copy);
        }
        let twisted =
            Factorization::joined(&parts, matrix, self.potential.clone()).minimal(control)?;
        limits::MATRIX_SIZE.admit(twisted.size())?;
        Ok(twisted)
    }

    /// -Q with all parities exchanged. A closed even state to Q is a closed odd state to this.
    fn negated_antibrane(&self) -> Factorization {
        Factorization {
            matrix: self.matrix.negated(),
            ..self.shifted()
        }
    }
}
