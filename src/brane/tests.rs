//! The contraction and Serre duality, on random branes.

use std::sync::Arc;

use proptest::prelude::*;

use super::contraction::by_change_of_basis::{Transport, may_hide_a_grading};
use super::contraction::cache::Sectors;
use super::contraction::graded_dimensions::{GradedDimensions, count_by_ranks};
use super::contraction::order_rule::{MonomialOrder, bases_by_position};
use super::contraction::sector::Sector;
use super::contraction::state::{Contraction, State, packed_differential};
use super::contraction::strand::GradedPair;
use super::factorization::{Factorization, Parity};
use super::grading::Brane;
use super::pairings::correlator::Correlator;
use crate::algebra::tests::{coordinates, polynomial, prime_field, seeded};
use crate::algebra::{
    Echelon, GroundField, Matrix, Monomial, Number, Polynomial, Prime, Variable, Vector,
};
use crate::control::Control;
use crate::model::{Charge, JacobiRing, Scaling, Superpotential};

/// Two Koszul branes of one Fermat superpotential. Each variable has a degree and the two branes'
/// powers.
pub fn fermat_branes(factors: &[(u32, [u32; 2])]) -> [Arc<Brane>; 2] {
    let (control, variables) = (Control::default(), &coordinates("x y z")[..factors.len()]);
    let power = |variable: Variable, exponent| {
        Polynomial::term(Monomial::power(variable, exponent), Number::ONE)
    };
    let [first, second] = [0, 1].map(|index| {
        let pairs: Vec<_> = factors
            .iter()
            .zip(variables)
            .map(|(&(degree, powers), &variable)| {
                (
                    power(variable, powers[index]),
                    power(variable, degree - powers[index]),
                )
            })
            .collect();
        Factorization::koszul(&pairs, &control).unwrap()
    });
    let model = Arc::new(
        Superpotential::new(first.potential.clone(), variables.to_vec(), None, &control).unwrap(),
    );
    [first, second].map(|factorization| Arc::new(Brane::new(&model, factorization).unwrap()))
}

fn factors() -> impl Strategy<Value = Vec<(u32, [u32; 2])>> {
    prop::collection::vec(
        (2u32..6).prop_flat_map(|degree| (Just(degree), [1..degree, 1..degree])),
        1..4,
    )
}

/// The brane after adding multiples of rows to others of the same parity, which can hide its
/// grading.
fn sheared(brane: &Brane, shears: &[(usize, usize, &str)]) -> Arc<Brane> {
    let (control, mut factorization, rank) = (
        Control::default(),
        brane.factorization.clone(),
        brane.size() / 2,
    );
    for &(row, step, factor) in shears.iter().filter(|_| rank > 1) {
        let row = row % brane.size();
        let shear = |sign: Number| {
            let mut matrix = Matrix::scalar(brane.size(), &Polynomial::one());
            matrix[(
                row,
                row / rank * rank + (row + 1 + step % (rank - 1)) % rank,
            )] = polynomial(factor).scaled(&sign);
            matrix
        };
        factorization.matrix = shear(Number::ONE)
            .times(&factorization.matrix, &control)
            .unwrap()
            .times(&shear(Number::MINUS_ONE), &control)
            .unwrap();
    }
    Arc::new(Brane::new(&brane.superpotential, factorization).unwrap())
}

/// The brane over a prime field, unless the prime divides a denominator.
pub fn modulo(brane: &Brane, field: GroundField) -> Option<Arc<Brane>> {
    let model = &brane.superpotential;
    let potential = model.polynomial.image(field).ok()?;
    let weights = model
        .weights
        .as_ref()
        .map(|weights| weights.variables.clone());
    let model = Superpotential::new(
        potential.clone(),
        model.variables().to_vec(),
        weights,
        &Control::default(),
    )
    .unwrap();
    let matrix = brane
        .factorization
        .matrix
        .try_map(|entry| entry.image(field))
        .ok()?;
    Some(Arc::new(
        Brane::new(
            &Arc::new(model),
            Factorization {
                matrix,
                potential,
                ..brane.factorization.clone()
            },
        )
        .unwrap(),
    ))
}

fn check_contraction(
    left: &Arc<Brane>,
    right: &Arc<Brane>,
    terms: &[(usize, usize, [u32; 3], i64)],
) {
    let control = Control::default();
    let sector = Sectors::default().get(left, right, &control).unwrap();
    let term = |&(row, column, exponents, value): &(usize, usize, [u32; 3], i64)| {
        (
            sector
                .packing()
                .term(
                    row % left.size(),
                    column % right.size(),
                    &coordinates("x y z").into_iter().zip(exponents).collect(),
                )
                .unwrap(),
            left.superpotential.ground_field().integer(value),
        )
    };
    let y: Vector = terms.iter().map(term).collect();
    // D by plain multiplication of matrices, not by the sector.
    let d = |vector: &Vector| {
        sector
            .packing()
            .vector(
                &left
                    .factorization
                    .differential(&sector.matrix(vector), &right.factorization, &control)
                    .unwrap(),
            )
            .unwrap()
    };
    let h = |vector: &Vector| sector.homotopy(vector, &control).unwrap();
    let (class, states) = (
        sector.class(&y, &control).unwrap(),
        [Parity::Even, Parity::Odd]
            .map(|parity| sector.states(parity, left, right, &control).unwrap())
            .concat(),
    );
    let p = states.iter().fold(Vector::zero(), |sum, state| {
        sum.plus_multiple(
            &class.coefficient(&state.label),
            &sector.vector(state.label, &control).unwrap(),
        )
    });
    assert_eq!(&(&d(&h(&y)) + &p) + &h(&d(&y)), y);
    assert_eq!(sector.differential(&y).unwrap(), d(&y));
    assert!(d(&p).is_zero() && h(&p).is_zero() && h(&h(&y)).is_zero());
    assert!(sector.class(&d(&y), &control).unwrap().is_zero());
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_matrix_splits_by_the_contraction(
        factors in factors(),
        shears in prop::collection::vec((0usize..8, 0usize..8, prop::sample::select(vec!["2", "x", "-x^2"])), 0..3),
        terms in prop::collection::vec((0usize..8, 0usize..8, [0u32..5, 0u32..3, 0u32..3], -5i64..6), 1..8),
    ) {
        let [left, right] = fermat_branes(&factors);
        let left = sheared(&left, &shears);
        check_contraction(&left, &right, &terms);
        for field in [2, 3, 32003].map(prime_field) {
            check_contraction(
                &modulo(&left, field).unwrap(),
                &modulo(&right, field).unwrap(),
                &terms,
            );
        }
    }

    #[test]
    fn spectra_obey_kuenneth_and_serre_duality(factors in factors()) {
        let ([left, right], control, sectors) = (
            fermat_branes(&factors),
            Control::default(),
            Sectors::default(),
        );
        let (there, back) = (
            sectors.get(&left, &right, &control).unwrap(),
            sectors.get(&right, &left, &control).unwrap(),
        );
        let states_of_factor = |&(degree, [k, l]): &(u32, [u32; 2])| {
            2 * k.min(l).min(degree - k).min(degree - l) as usize
        };
        let central_charge = factors.iter().fold(Charge::default(), |sum, factor| {
            &sum + &Charge::ratio(factor.0 - 2, factor.0)
        });
        let correlator = Correlator::by_derivatives(&left, &control).unwrap();
        for parity in [Parity::Even, Parity::Odd] {
            let states = there.states(parity, &left, &right, &control).unwrap();
            let partners = back.states(
                if factors.len() % 2 == 1 {
                    parity.opposite()
                } else {
                    parity
                },
                &right,
                &left,
                &control,
            )
            .unwrap();
            let vector = |partner: &State| back.vector(partner.label, &control).unwrap();
            let vectors: Vec<_> = partners.iter().map(vector).collect();
            prop_assert_eq!(
                (2 * states.len(), partners.len()),
                (factors.iter().map(states_of_factor).product(), states.len())
            );
            for (state, partner) in states.iter().zip(partners.iter().rev()) {
                prop_assert_eq!(
                    state.charge.as_ref().unwrap() + partner.charge.as_ref().unwrap(),
                    central_charge.clone()
                );
            }
            let rows = states.iter().map(|state| {
                (0..)
                    .zip(
                        correlator
                            .pair(
                                &there.vector(state.label, &control).unwrap(),
                                vectors.iter().map(|vector| &**vector),
                                &control,
                            )
                            .unwrap(),
                    )
                    .collect()
            });
            prop_assert_eq!(
                Echelon::<usize>::of(rows, &control).unwrap().rank(),
                states.len()
            );
        }
    }
}

#[test]
fn a_dense_brane_has_a_contraction_and_keeps_its_spectrum() {
    let [graded, _] = fermat_branes(&[(3, [1, 1]), (4, [1, 1]), (2, [1, 1])]);
    let dense = sheared(
        &graded,
        &[
            (0, 0, "y"),
            (5, 1, "2*x"),
            (2, 2, "z"),
            (7, 0, "3"),
            (1, 1, "x"),
        ],
    );
    let sector = Sectors::default()
        .get(&dense, &dense, &Control::default())
        .unwrap();
    assert!(dense.grading.is_none() && sector.order == MonomialOrder::DegreeFirst);
    assert_eq!(
        [Parity::Even, Parity::Odd].map(|parity| sector
            .states(parity, &dense, &dense, &Control::default())
            .unwrap()
            .len()),
        [4, 4]
    );
    check_contraction(
        &dense,
        &dense,
        &[
            (0, 0, [2, 1, 0], 1),
            (3, 6, [0, 3, 1], -2),
            (5, 5, [0, 0, 0], 3),
            (4, 1, [1, 1, 1], 1),
        ],
    );
}

#[test]
fn the_residue_of_a_chain_singularity_has_its_closed_form() {
    // For x^2 y + y^4, the Hessian is 24 y^3 - 4 x^2, the relation x^2 = -4 y^3 holds, and the
    // Milnor number is 5.
    let control = Control::default();
    let model = Superpotential::new(
        polynomial("x^2*y + y^4"),
        coordinates("x y"),
        None,
        &control,
    )
    .unwrap();
    let residue = |text| {
        model
            .jacobi_ring(&control)
            .unwrap()
            .residue_of(
                model.packing.entry(0, 0, &polynomial(text)).unwrap()[0].0,
                &control,
            )
            .unwrap()
    };
    assert_eq!(
        [residue("y^3"), residue("x^2"), residue("x*y")],
        [Number::ratio(1, 8), Number::ratio(-1, 2), Number::ZERO]
    );
}

/// The graded dimensions, counted from the states that the Groebner bases give.
fn counted_states(left: &Arc<Brane>, right: &Arc<Brane>) -> GradedDimensions {
    let sector = Sectors::default()
        .get(left, right, &Control::default())
        .unwrap();
    let mut counts = GradedDimensions::new();
    for parity in [Parity::Even, Parity::Odd] {
        for state in sector
            .states(parity, left, right, &Control::default())
            .unwrap()
        {
            *counts
                .entry((parity, state.charge.clone().unwrap()))
                .or_default() += 1;
        }
    }
    counts
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn counting_by_ranks_agrees_with_the_groebner_bases(factors in factors()) {
        let [left, right] = fermat_branes(&factors);
        for (left, right) in [(&left, &right), (&left, &left)] {
            let images = [left, right].map(|brane| modulo(brane, prime_field(7)).unwrap());
            for (left, right) in [(left, right), (&images[0], &images[1])] {
                let [by_ranks, by_bases] = ["counting_by_degrees=on", "counting_by_degrees=off"].map(|setting| {
                    let (sectors, control) = (Sectors::default(), Control::with_settings(setting));
                    let dimensions = sectors.graded_dimensions(left, right, &control).unwrap();
                    let index = sectors.index(left, right, &control).unwrap();
                    (dimensions, index, control.work().sectors)
                });
                let (_, index, _) = by_bases;
                prop_assert_eq!(by_bases, (None, index, 1));
                prop_assert_eq!(by_ranks, (Some(counted_states(left, right)), index, 0));
            }
        }
    }
}

/// For x^4, the brane is the sum of x and x^3 modulo 7, and equivalent to zero over the rationals.
#[test]
fn an_unlucky_prime_is_detected() {
    let control = Control::default();
    let model = Superpotential::new(polynomial("x^4"), coordinates("x"), None, &control).unwrap();
    let entries = ["x", "7", "0", "x^3"].map(polynomial);
    let block = Matrix::from_fn(2, 2, |row, column| entries[2 * row + column].clone());
    let factorization = Factorization::complete(&block, &model.polynomial, &control).unwrap();
    let brane = Brane::new(&Arc::new(model), factorization).unwrap();
    let image = modulo(&brane, prime_field(7)).unwrap();
    assert_eq!(counted_states(&image, &image).values().sum::<usize>(), 8);

    let with_primes = |primes: &[u64]| {
        count_by_ranks(&brane, &brane, primes.iter().copied().map(Prime), &control).unwrap()
    };
    assert_eq!(with_primes(&[7]), None);
    assert_eq!(with_primes(&[7, 11]), Some(GradedDimensions::new()));
}

/// Compares Groebner bases with linear algebra on every state, and on both maps for a third of the
/// terms of low degree.
fn compare_the_two_methods(left: &Arc<Brane>, right: &Arc<Brane>) {
    let control = Control::default();
    let sectors = ["states_by_degrees=off", "states_by_degrees=on"].map(|setting| {
        let control = Control::with_settings(setting);
        Sector::new(left, right, Some(MonomialOrder::DegreeFirst), &control).unwrap()
    });
    assert!(!sectors[0].takes_whole_matrices() && sectors[1].takes_whole_matrices());

    let pair = GradedPair::of(left, right).unwrap();
    for parity in [Parity::Even, Parity::Odd] {
        let terms = (-8..12).flat_map(|degree| pair.terms((degree, parity)).unwrap());
        let terms: Vec<Vector> = terms
            .step_by(3)
            .map(|term| Vector::term(term, left.superpotential.ground_field().one()))
            .collect();
        let [expected, found] = [0, 1].map(|index| {
            let sector = &sectors[index];
            let states = sector.states(parity, left, right, &control).unwrap();
            let mut images: Vec<Vector> = states
                .iter()
                .map(|state| (*sector.vector(state.label, &control).unwrap()).clone())
                .collect();
            for term in &terms {
                let class = sector.class(term, &control).unwrap();
                let parts = states.iter().zip(&images);
                let projection = parts.fold(Vector::zero(), |sum, (state, vector)| {
                    sum.plus_multiple(&class.coefficient(&state.label), vector)
                });
                images.extend([projection, sector.homotopy(term, &control).unwrap()]);
            }
            images
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn linear_algebra_gives_the_contraction_of_the_groebner_bases() {
    let shears = [
        (0, 0, "2"),
        (1, 0, "-3"),
        (2, 1, "5"),
        (3, 2, "7"),
        (5, 1, "2"),
    ];
    for factors in [
        &[(4, [2, 1]), (4, [2, 2])][..],
        &[(4, [2, 2]), (4, [2, 1]), (2, [1, 1])],
        &[(3, [1, 1]), (5, [2, 1])],
    ] {
        let [plain, right] = fermat_branes(factors);
        let mixed = sheared(&plain, &shears);
        let left = if mixed.grading.is_some() {
            mixed
        } else {
            plain
        };
        compare_the_two_methods(&left, &right);
        let [left, right] = [left, right].map(|brane| modulo(&brane, prime_field(11)).unwrap());
        compare_the_two_methods(&left, &right);
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn both_ways_to_the_states_agree_on_random_branes(factors in factors()) {
        let [left, right] = fermat_branes(&factors[..factors.len().min(2)]);
        compare_the_two_methods(&left, &right);
    }

    #[test]
    fn both_monomial_orders_give_the_same_charges(factors in factors()) {
        let ([left, right], control) = (fermat_branes(&factors), Control::default());
        let [by_position, by_degree] = [MonomialOrder::PositionFirst, MonomialOrder::DegreeFirst].map(|order| {
            let sector = Sector::new(&left, &right, Some(order), &control).unwrap();
            [Parity::Even, Parity::Odd].map(|parity| {
                let states = sector.states(parity, &left, &right, &control).unwrap();
                Vec::from_iter(states.into_iter().map(|state| state.charge))
            })
        });
        prop_assert_eq!(by_position, by_degree);
    }
}

/// A ring that counts as large is built without cofactors, and finds them on demand.
#[test]
fn a_jacobi_ring_is_the_same_whether_it_counts_as_small_or_large() {
    let control = Control::default();
    for text in ["x^2*y + y^4", "x^3 + y^4 + x^2*y^2 + x*y"] {
        let model =
            Superpotential::new(polynomial(text), coordinates("x y"), None, &control).unwrap();
        assert!(model.has_small_jacobi_ring(&control).unwrap());
        let scaling = match &model.weights {
            Some(weights) => Scaling::Homogeneous(&weights.variables),
            None => Scaling::Unknown,
        };
        let large =
            JacobiRing::with_basis(&model.polynomial, &model.packing, scaling, None, &control)
                .unwrap();
        let function = polynomial("(x + 2*y - 1)^6");
        let results = |ring: &JacobiRing| {
            [JacobiRing::class, JacobiRing::residue, JacobiRing::by_parts]
                .map(|map| map(ring, &function, &control).unwrap())
        };
        assert_eq!(
            results(&large),
            results(model.jacobi_ring(&control).unwrap())
        );
    }
}

#[test]
fn a_change_of_basis_within_reach_gives_the_states_of_the_order_rule() {
    let control = Control::default();
    let [plain, _] = fermat_branes(&[(3, [1, 1]), (4, [1, 1]), (2, [1, 1])]);
    let mixed = sheared(
        &plain,
        &[
            (0, 0, "y"),
            (5, 1, "2*x"),
            (2, 2, "z"),
            (7, 0, "3"),
            (1, 1, "x"),
        ],
    );
    assert!(may_hide_a_grading(&mixed, &plain));
    assert!(Transport::new(&mixed, &plain, &control).unwrap().is_some());
    let order = match bases_by_position(&mixed, &plain, None, &control).unwrap() {
        Some(_) => MonomialOrder::PositionFirst,
        None => MonomialOrder::DegreeFirst,
    };
    // A given order skips the search for sparser bases.
    let [transported, direct] = [None, Some(order)].map(|order| {
        let sector = Sector::new(&mixed, &plain, order, &control).unwrap();
        [Parity::Even, Parity::Odd].map(|parity| {
            let states = sector.states(parity, &mixed, &plain, &control).unwrap();
            let matrix = |state: &State| sector.vector(state.label, &control).unwrap();
            Vec::from_iter(states.iter().map(matrix))
        })
    });
    assert_eq!(transported, direct);
}

/// The transport is taken by force, since the Groebner bases of so small a brane are within reach.
#[test]
fn a_contraction_that_is_carried_back_splits_every_matrix() {
    let (control, [plain, _]) = (
        Control::default(),
        fermat_branes(&[(3, [1, 1]), (4, [1, 1]), (2, [1, 1])]),
    );
    let shears = [
        (0, 0, "y"),
        (5, 1, "2*x"),
        (2, 2, "z"),
        (7, 0, "3"),
        (1, 1, "x"),
        (4, 0, "y"),
        (3, 1, "x"),
    ];
    let mixed = sheared(&plain, &shears);
    let transport = Transport::new(&mixed, &mixed, &control)
        .unwrap()
        .unwrap()
        .carried_by_force();
    let d = |vector: &Vector| packed_differential(vector, &mixed, &mixed).unwrap();
    let h = |vector: &Vector| {
        -&transport
            .apply(vector, Contraction::Homotopy, &control)
            .unwrap()
            .map_keys(|term| term.as_image())
    };
    for entry in 0..64 {
        let y = mixed
            .superpotential
            .packing
            .entry(entry / 8, entry % 8, &polynomial("x*y + 3*y + 1"))
            .unwrap();
        let class = transport
            .apply(&y, Contraction::Projection, &control)
            .unwrap();
        let p = class.iter().fold(Vector::zero(), |sum, (label, value)| {
            sum.plus_multiple(value, &transport.vector(*label, &control).unwrap())
        });
        assert!(d(&p).is_zero());
        assert_eq!(&(&d(&h(&y)) + &p) + &h(&d(&y)), y);
    }
}
