//! Solves for the coefficients of a change, from the lowest order up.
//!
//! Each step solves one easy equation, or splits into cases that together lose no solution. Only a guess
//! at a free coefficient can lose one, and so can a budget that runs out. Both are remembered.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::ansatz::Ansatz;
use super::cases::{Case, Step};
use super::consequences::Consequences;
use super::unknowns::{cancelled, cleared, inverse, is_unknown};
use crate::algebra::error::{Error, Result};
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::matrix::Matrix;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::tower::{Adjoined, Tower};
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::sorting::Sorting;

/// The work after which the search with one set of weights gives up, in entries of the Macaulay
/// matrices of F4. It is counted and not timed, so that the verdict is the same on every machine.
/// This value and the two costs below are rough guesses. Too little work gives `Undecided`, and too
/// much makes the user wait.
const BUDGET: u64 = 1_000_000_000;
/// What each case takes from the budget, which thus allows fewer than 20,000 cases.
const COST_OF_A_CASE: u64 = 50_000;
/// What the equations of a case take from the budget, for each unit of their `size`.
const COST_OF_A_TERM: u64 = 100;

/// The values that are tried for a free coefficient, the simplest first. If it takes all but
/// finitely many values, a few are likely to include a good one. If they do not, the verdict is
/// `Undecided`.
const GUESSES: [i64; 7] = [0, 1, -1, 2, 3, -2, 5];

/// The account of work, which the searches for all assignments of some weights share.
pub struct Effort {
    budget: u64,
    /// Whether every case so far was followed to its end.
    pub is_complete: bool,
}

impl Effort {
    pub fn new() -> Effort {
        Effort {
            budget: BUDGET,
            is_complete: true,
        }
    }

    /// Subtracts a cost, and tells whether any budget is left.
    pub fn spend(&mut self, cost: u64) -> bool {
        self.budget = self.budget.saturating_sub(cost);
        self.is_complete &= self.budget > 0;
        self.budget > 0
    }
}

/// A depth-first search through the cases of one ansatz.
pub struct Search<'a> {
    ansatz: &'a Ansatz,
    /// Names for new constants.
    spare: &'a [Variable],
    effort: &'a mut Effort,
    control: &'a Control,
    cases: Vec<Case>,
    /// The cases in which an unknown is a root of an irreducible polynomial of degree 2 or more.
    /// They wait for the cases that need no extension of the field.
    irrational: Vec<(Case, Variable, Vec<Number>)>,
    /// The cases with the less preferred guesses, which come last.
    reserve: Vec<Case>,
}

impl<'a> Search<'a> {
    pub fn new(
        ansatz: &'a Ansatz,
        spare: &'a [Variable],
        effort: &'a mut Effort,
        control: &'a Control,
    ) -> Self {
        Search {
            ansatz,
            spare,
            effort,
            control,
            cases: Vec::new(),
            irrational: Vec::new(),
            reserve: Vec::new(),
        }
    }

    /// Looks for a solved case, which has no unknowns and in which all equations hold.
    pub fn run(mut self, tower: &Tower) -> Result<Option<Case>> {
        let (images, order) = (
            self.ansatz.higher_terms(tower.ground, self.control)?,
            *self.ansatz.orders().start(),
        );
        let start = Case {
            images,
            rows: 0,
            determinants: Vec::new(),
            equations: Vec::new(),
            order,
            units: BTreeSet::new(),
            guesses: 0,
            tower: tower.clone(),
        };
        // A diagonal linear part is quick to decide, however large the blocks are.
        let diagonal = (0..self.ansatz.changing)
            .try_fold(start.clone(), |case, row| self.with_row(case, &[row]))?;
        self.cases.extend([start, diagonal]);
        while let Some(case) = self.next_case()? {
            self.control
                .enter("search for a change of coordinates", Some(case.order));
            match self.advance(case) {
                Ok(None) => {}
                Err(Error::Limit(_)) => self.effort.is_complete = false,
                ended => return ended,
            }
        }
        Ok(None)
    }

    /// Takes an ordinary case if there is one, or else the one that needs the smallest extension,
    /// or else one from the reserve. `None` if no case or no budget is left.
    fn next_case(&mut self) -> Result<Option<Case>> {
        while self.effort.spend(COST_OF_A_CASE) {
            self.control.check()?;
            let simplest =
                (0..self.irrational.len()).min_by_key(|&index| self.irrational[index].2.len());
            let Some(index) = simplest.filter(|_| self.cases.is_empty()) else {
                return Ok(self.cases.pop().or_else(|| self.reserve.pop()));
            };
            let (mut case, unknown, relation) = self.irrational.remove(index);
            let name = self
                .spare
                .iter()
                .find(|&&name| case.tower.level_of(name).is_none());
            match name.map(|&name| case.tower.adjoin(name, &relation, self.control)) {
                Some(Ok(Adjoined::Root(root))) => {
                    return case
                        .substituted(unknown, root.into(), self.control)
                        .map(Some);
                }
                Some(Err(stop @ Error::Stopped(_))) => return Err(stop),
                _ => self.effort.is_complete = false,
            }
        }
        Ok(None)
    }

    /// Adds the next row of the linear part, as a unit times a vector (1, a, b, ...) of unknowns in
    /// these columns. The last row of a block also adds its determinant.
    fn with_row(&self, mut case: Case, columns: &[usize]) -> Result<Case> {
        let (ansatz, row) = (self.ansatz, case.rows);
        let scale = ansatz.entry(row, columns[0])?;
        for &column in columns {
            // This is the unit alone in the first column, and the unit times an unknown in the
            // others.
            let factor = Monomial::from(scale).lcm(&ansatz.entry(row, column)?.into());
            case.images[row] = &case.images[row]
                + &Polynomial::term(
                    factor.beside(&ansatz.weighted[column].0.into()),
                    case.tower.ground.one(),
                );
        }
        case.units.insert(scale);
        case.rows += 1;
        let block = ansatz.block(row);
        if block.last() == Some(&row) {
            let entry =
                |i: usize, j: usize| case.images[block[i]].derivative(ansatz.weighted[block[j]].0);
            let determinant =
                Matrix::from_fn(block.len(), block.len(), entry).determinant(self.control)?;
            case.determinants.push(determinant);
        }
        Ok(case)
    }

    /// Takes one step, and files the cases that follow. Returns a case that is solved.
    fn advance(&mut self, mut case: Case) -> Result<Option<Case>> {
        let (ansatz, control) = (self.ansatz, self.control);
        let equations = case
            .equations
            .iter()
            .filter(|equation| !equation.is_zero())
            .map(|equation| cleared(equation, &case.units));
        case.equations = equations
            .collect::<Result<IndexSet<_>>>()?
            .into_iter()
            .collect();
        self.effort
            .spend(COST_OF_A_TERM * case.equations.iter().map(Polynomial::size).sum::<u64>());
        // The case has no solution if a block is singular, or an equation is a nonzero constant.
        if case.determinants.iter().any(Polynomial::is_zero)
            || case.equations.iter().any(|equation| equation.degree() == 0)
        {
            return Ok(None);
        }
        if case.rows < ansatz.changing {
            // There is one case for each column in which the row can start. The one that starts on
            // the diagonal is pushed last, and so is tried first.
            let block = ansatz.block(case.rows);
            let mut starts = Vec::from_iter(0..block.len());
            starts.order_by_key(|&start| block[start] == case.rows);
            for start in starts {
                self.cases
                    .push(self.with_row(case.clone(), &block[start..])?);
            }
            return Ok(None);
        }
        let (mut step, mut free) = (
            case.best_step(&case.equations, ansatz.linear_unknowns())?,
            None,
        );
        let has_all_equations = !ansatz.orders().contains(&case.order);
        if step.is_none() && !case.equations.is_empty() {
            // While more equations may come, a hard basis is not worth much of the budget. Both
            // shares are rough guesses.
            let share = if has_all_equations {
                self.effort.budget / 2
            } else {
                self.effort.budget / 50
            };
            let mut unspent = share;
            let found = Consequences::of(
                &case.equations,
                &case.determinants,
                &case.units,
                &mut unspent,
                control,
            )?;
            self.effort.spend(share - unspent);
            if let Some(consequences) = found {
                let mut implied = consequences
                    .equations()
                    .map(|equation| cleared(&cancelled(equation), &case.units))
                    .collect::<Result<Vec<_>>>()?;
                if implied
                    .iter()
                    .any(|equation| !equation.is_zero() && equation.degree() == 0)
                {
                    return Ok(None);
                }
                step = case.best_step(&implied, ansatz.linear_unknowns())?;
                if step.is_none()
                    && let Some(relation) =
                        consequences.relation(&case.tower.ground.one(), control)?
                {
                    implied.push(cleared(&relation, &case.units)?);
                    // The relation has one unknown, so the number of linear unknowns does not
                    // matter.
                    step = case.best_step(&implied[implied.len() - 1..], 0)?;
                }
                // If they gave a step, the case keeps the implied equations of at most two terms.
                if step.is_some() {
                    case.equations
                        .extend(implied.into_iter().filter(|equation| equation.len() <= 2));
                }
                free = consequences.free_unknown();
            }
        }
        let unknowns = case
            .equations
            .iter()
            .chain(&case.images)
            .flat_map(Polynomial::variables)
            .filter(|&variable| is_unknown(variable));
        // Without a free unknown from the basis, the first one that is left is guessed. Of a unit
        // and its inverse, the unit has the lower number.
        let free = free.or(unknowns
            .map(|variable| variable.min(inverse(variable)))
            .next());
        match (step, free) {
            (Some(step), _) => self.take(case, step)?,
            (None, _) if !has_all_equations => {
                case.equations
                    .extend(ansatz.equations(&case.images, case.order, control)?);
                case.order += 1;
                self.cases.push(case);
            }
            (None, Some(unknown)) => self.guess(case, unknown)?,
            (None, None) => return Ok(Some(case)),
        }
        Ok(None)
    }

    /// Files the cases that a step leads to.
    fn take(&mut self, mut case: Case, step: Step) -> Result<()> {
        let control = self.control;
        match step {
            Step::Substitute(unknown, value) => {
                self.cases.push(case.substituted(unknown, value, control)?)
            }
            Step::Roots(unknown, polynomial) => {
                let mut factors = case.tower.factor(&polynomial, control)?;
                // The case that is pushed last is taken first. So short positive roots, such as 1, sort
                // last. The constant of a linear factor is minus its root.
                factors.order_by_key(|(factor, _)| {
                    (
                        !factor[0].is_positive(),
                        std::cmp::Reverse(factor[0].bits()),
                    )
                });
                for (factor, _) in factors {
                    match &factor[..] {
                        [constant, _] => self.cases.push(case.clone().substituted(
                            unknown,
                            (-constant).into(),
                            control,
                        )?),
                        _ => self.irrational.push((case.clone(), unknown, factor)),
                    }
                }
            }
            Step::ZeroOrUnit(unknown) => {
                let zero = case
                    .clone()
                    .substituted(unknown, Polynomial::zero(), control)?;
                case.units.insert(unknown);
                self.cases.extend([case, zero]);
            }
        }
        Ok(())
    }

    /// Files a case for each of the `GUESSES` at an unknown. The search is then no longer complete.
    fn guess(&mut self, mut case: Case, unknown: Variable) -> Result<()> {
        self.effort.is_complete = false;
        case.guesses += 1;
        let mut guessed = Vec::new();
        for value in GUESSES.map(|value| case.tower.ground.integer(value)) {
            if !value.is_zero() || !case.units.contains(&unknown) {
                guessed.push(
                    case.clone()
                        .substituted(unknown, value.into(), self.control)?,
                );
            }
        }
        guessed.retain(|candidate| !candidate.determinants.iter().any(Polynomial::is_zero));
        // For the first two guesses, three values are tried before the field is extended, since one
        // of them may avoid that. Later only one is, or the cases would multiply.
        let preferred = guessed.len().min(if case.guesses <= 2 { 3 } else { 1 });
        self.reserve.extend(guessed.drain(preferred..).rev());
        self.cases.extend(guessed.into_iter().rev());
        Ok(())
    }
}
