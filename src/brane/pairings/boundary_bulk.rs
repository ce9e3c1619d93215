//! The boundary-bulk map, with a component in each twisted sector (Polishchuk and Vaintrob,
//! arXiv:1002.2116).
//!
//! Let an element g of the orbifold group fix the variables x_1, ..., x_k, and put the others to
//! zero. Then a state M has the class of str(g d_1 Q ... d_k Q M) in the Jacobi ring of what is
//! left of W.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::Integer;
use num_traits::Zero;

use crate::algebra::{Matrix, Number, Polynomial, Variable};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Equivariance;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::model::{GroupElement, Phase, Superpotential};

/// A primitive root of unity. Its order is a multiple of the denominator of every phase.
pub struct RootOfUnity {
    pub order: i64,
    pub value: Number,
}

impl RootOfUnity {
    /// exp(2 pi i phase), where `value` stands for exp(2 pi i/order).
    fn at(&self, phase: Phase) -> Result<Number> {
        let exponent = (phase * self.order).to_integer().rem_euclid(self.order);
        Ok(self.value.power(exponent as u64)?)
    }
}

/// How one element of the group acts.
pub struct Twist {
    /// The phases of the variables, in the order of the superpotential.
    pub variables: Vec<Phase>,
    /// The phases of the rows of Q.
    rows: Vec<Phase>,
}

/// The action of each element of the group on the brane. Without an orbifold there is only the
/// identity.
pub fn twists(brane: &Brane) -> Result<Vec<Twist>> {
    let variables = brane.superpotential.variables();
    let Some(Equivariance { group, characters }) = &brane.factorization.equivariance else {
        let [variables, rows] =
            [variables.len(), brane.size()].map(|count| vec![Phase::default(); count]);
        return Ok(vec![Twist { variables, rows }]);
    };
    let twist = |element: GroupElement| Twist {
        variables: variables
            .iter()
            .map(|&variable| group.phase(&element, &group.character(&variable.into())))
            .collect(),
        rows: characters
            .iter()
            .map(|character| group.phase(&element, character))
            .collect(),
    };
    Ok(group.elements()?.into_iter().map(twist).collect())
}

/// The least common denominator of the phases.
pub fn order_of_twists(twists: &[Twist]) -> i64 {
    let phases = twists.iter().flat_map(|twist| &twist.variables);
    phases.fold(1, |common, phase| common.lcm(phase.denom()))
}

/// The restriction of W and of some states to the fixed variables of a group element. Elements with
/// the same fixed variables share it.
struct FixedLocus {
    /// W on the fixed locus, or `None` if that is the origin.
    model: Option<Arc<Superpotential>>,
    /// For each state, the classes on the diagonal of d_1 Q ... d_k Q M, with the signs of str.
    diagonals: Vec<Vec<Polynomial>>,
}

impl FixedLocus {
    fn new(
        fixed: &[Variable],
        states: &[(&Brane, &Matrix)],
        control: &Control,
    ) -> Result<FixedLocus> {
        let unrestricted = &states[0].0.superpotential;
        let is_moved = |variable: Variable| {
            unrestricted.variables().contains(&variable) && !fixed.contains(&variable)
        };
        let restricted = |polynomial: &Polynomial| {
            polynomial.filtered(|monomial| !monomial.variables().any(is_moved))
        };
        let model = match fixed.len() {
            0 => None,
            count if count == unrestricted.variables().len() => Some(unrestricted.clone()),
            _ => Some(Arc::new(Superpotential::new(
                restricted(&unrestricted.polynomial),
                fixed.to_vec(),
                None,
                control,
            )?)),
        };
        let jacobi = model
            .as_ref()
            .map(|model| model.jacobi_ring(control))
            .transpose()?;
        let mut diagonals = Vec::new();
        for (brane, state) in states {
            let (matrix, mut product) = (
                brane.factorization.matrix.map(restricted),
                state.map(restricted),
            );
            for &variable in fixed.iter().rev() {
                product = matrix
                    .map(|entry| entry.derivative(variable))
                    .times(&product, control)?;
            }
            let mut diagonal = Vec::new();
            for (row, parity) in brane.factorization.parities.iter().enumerate() {
                let entry = product[(row, row)].scaled(&parity.sign());
                diagonal
                    .push(jacobi.map_or(Ok(entry.clone()), |ring| ring.class(&entry, control))?);
            }
            diagonals.push(diagonal);
        }
        Ok(FixedLocus { model, diagonals })
    }

    /// str(g d_1 Q ... d_k Q M) for the state M with this index, where g has these phases on the
    /// rows.
    fn class(
        &self,
        state: usize,
        rows: impl Iterator<Item = Phase>,
        root: &RootOfUnity,
    ) -> Result<Polynomial> {
        let mut sum = Polynomial::zero();
        for (entry, phase) in self.diagonals[state].iter().zip(rows) {
            sum = sum.plus_multiple(&root.at(phase)?, entry);
        }
        Ok(sum)
    }
}

/// Applies a function to each twist, by its index, with its fixed locus.
fn by_sector<T>(
    twists: &[Twist],
    states: &[(&Brane, &Matrix)],
    control: &Control,
    compute: impl Fn(usize, &FixedLocus) -> Result<T>,
) -> Result<Vec<T>> {
    let (mut loci, mut results) = (BTreeMap::new(), Vec::new());
    for (index, twist) in twists.iter().enumerate() {
        control.check()?;
        let variables = states[0]
            .0
            .superpotential
            .variables()
            .iter()
            .zip(&twist.variables);
        let fixed: Vec<Variable> = variables
            .filter(|(_, phase)| phase.is_zero())
            .map(|(variable, _)| *variable)
            .collect();
        if !loci.contains_key(&fixed) {
            loci.insert(fixed.clone(), FixedLocus::new(&fixed, states, control)?);
        }
        results.push(compute(index, &loci[&fixed])?);
    }
    Ok(results)
}

/// The class of a closed invariant state in each sector.
pub fn boundary_bulk(
    brane: &Brane,
    state: &Matrix,
    root: &RootOfUnity,
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let factorization = &brane.factorization;
    factorization.expect_closed(state, factorization, control)?;
    factorization.expect_invariant(state, factorization)?;
    let twists = twists(brane)?;
    by_sector(&twists, &[(brane, state)], control, |index, locus| {
        locus.class(0, twists[index].rows.iter().copied(), root)
    })
}

/// The right side of Cardy's condition: the average over g, with k fixed variables, of
///
/// ```text
/// (-1)^(k(k-1)/2) Res[ch_g(A) ch_(1/g)(B)] / product of (1 - g_i) over the other variables
/// ```
///
/// Here ch_g is the class of the identity in the sector g, and g multiplies x_i by g_i.
pub fn chern_pairing(
    left: &Brane,
    right: &Brane,
    root: &RootOfUnity,
    control: &Control,
) -> Result<Number> {
    left.factorization.expect_same_model(&right.factorization)?;
    let ground = left.superpotential.ground_field();
    let [first, second] =
        [left, right].map(|brane| Matrix::scalar(brane.size(), &ground.one().into()));
    let (there, back) = (twists(left)?, twists(right)?);
    let terms = by_sector(
        &there,
        &[(left, &first), (right, &second)],
        control,
        |index, locus| {
            let left_class = locus.class(0, there[index].rows.iter().copied(), root)?;
            let right_class = locus.class(1, back[index].rows.iter().map(|phase| -phase), root)?;
            let mut product = left_class.times(&right_class, control)?;
            if let Some(model) = &locus.model {
                // k(k - 1)/2 is odd exactly if k is 2 or 3 modulo 4.
                let sign = Number::sign(model.variables().len() % 4 >= 2);
                product = model
                    .jacobi_ring(control)?
                    .residue(&product, control)?
                    .scaled(&sign);
            }
            let mut value = product.as_number().unwrap_or_default();
            for &phase in there[index]
                .variables
                .iter()
                .filter(|phase| !phase.is_zero())
            {
                value = value.over(&(&Number::ONE - &root.at(phase)?))?;
            }
            Ok(value)
        },
    )?;
    Ok(&terms.into_iter().sum::<Number>() * &ground.reciprocal(there.len() as i64)?)
}

/// The element x_j -> exp(2 pi i w_j/d) x_j, where x_j has the weight w_j and W the weight d. It
/// fails if the brane's group lacks it.
pub fn grading_twist(brane: &Brane) -> Result<Twist> {
    let weights = brane
        .superpotential
        .weights
        .as_ref()
        .ok_or(Error::NoGradingGenerator)?;
    let phases: Vec<Phase> = weights
        .variables
        .iter()
        .map(|&weight| Phase::new(weight, weights.degree).fract())
        .collect();
    let found = twists(brane)?
        .into_iter()
        .find(|twist| twist.variables == phases);
    found.ok_or(Error::NoGradingGenerator)
}

impl Twist {
    /// str(g) on the rows of the brane.
    pub fn supertrace(&self, brane: &Brane, root: &RootOfUnity) -> Result<Number> {
        let rows = self.rows.iter().zip(&brane.factorization.parities);
        rows.map(|(&phase, parity)| Ok(&root.at(phase)? * &parity.sign()))
            .sum()
    }
}
