//! The recursion against a plain one, its paths against its monomials, and the verification against
//! corrupted results.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::algebra::tests::test_names;
use crate::algebra::{
    Combination, Echelon, Kind, Monomial, Number, Path, Polynomial, Variable, Vector, Word, tests,
};
use crate::brane::Pair;
use crate::control::{Control, Stop};
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::massey::products::higher_products;
use crate::deformation::system::specification::{Bulk, Clause};
use crate::deformation::system::structure::System;
use crate::deformation::verification::checks::check_claims;
use crate::deformation::verification::claims::{Claims, gather_claims};
use crate::deformation::weff::methods::Representative;
use crate::deformation::weff::pairing::leading_gradient;
use crate::deformation::weff::quiver::potential::quiver_potential;
use crate::deformation::weff::series::expansion;

use super::{A4, E6, TORUS, system, system_with};

/// The recursion as the paper states it: one whole product for each monomial and sector.
fn plain_fterms(system: &System, order: usize) -> Vec<(usize, Polynomial)> {
    let control = Control::default();
    let mut corrections: Vec<Vec<(Pair, Monomial, Vector)>> = vec![
        system
            .fermions()
            .map(|fermion| {
                (
                    fermion.sector,
                    fermion.variable.into(),
                    (*system.vector(fermion, &Control::default()).unwrap()).clone(),
                )
            })
            .collect(),
    ];
    let mut fterms: BTreeMap<usize, Polynomial> = BTreeMap::new();
    for _ in 1..order {
        let mut products: BTreeMap<(Pair, Monomial), Vector> = BTreeMap::new();
        for (lefts, rights) in corrections.iter().zip(corrections.iter().rev()) {
            for (left, right) in lefts.iter().flat_map(|left| {
                rights
                    .iter()
                    .filter(|right| right.0.0 == left.0.1)
                    .map(move |right| (left, right))
            }) {
                let sum = products
                    .entry(((left.0.0, right.0.1), left.1.times(&right.1).unwrap()))
                    .or_default();
                *sum = &*sum + &system.packing().compose(&left.2, &right.2).unwrap();
            }
        }
        corrections.push(Vec::new());
        for ((pair, monomial), product) in products {
            for (index, value) in system.class(pair, &product, &control).unwrap() {
                let fterm = fterms.entry(index).or_default();
                *fterm = &*fterm + &Polynomial::term(monomial.clone(), value);
            }
            let correction = -&system.sector(pair).homotopy(&product, &control).unwrap();
            corrections
                .last_mut()
                .unwrap()
                .extend((!correction.is_zero()).then_some((pair, monomial, correction)));
        }
    }
    fterms.into_iter().collect()
}

#[test]
fn the_recursion_on_terms_agrees_with_the_one_on_monomials() {
    for (factors, order) in [
        (A4, 9),
        (E6, 5),
        (TORUS, 4),
        (&[(4, [2, 1]), (3, [1, 1])], 6),
    ] {
        let system = system(factors);
        let fterms = read_fterms(&system.massey, Some(order), false, &Control::default())
            .unwrap()
            .terms;
        assert!(!fterms.is_empty());
        assert_eq!(fterms, plain_fterms(&system, order as usize));
    }
}

#[test]
fn verification_notices_every_corrupted_coefficient() {
    let control = Control::default();
    for (factors, order) in [(A4, None), (TORUS, Some(2))] {
        let system = system(factors);
        let passes = |corrupt: &dyn Fn(&mut Claims)| {
            let mut claims = gather_claims(
                &system.massey,
                &system.superpotentials,
                order,
                Representative::Shortest,
                &control,
            )
            .unwrap();
            corrupt(&mut claims);
            check_claims(&system, &claims, &control)
                .unwrap()
                .failures
                .is_empty()
        };
        assert!(passes(&|_| ()));
        let doubled = |polynomial: &mut Polynomial, index: usize| {
            *polynomial = &*polynomial
                + &Polynomial::term(polynomial[index].0.clone(), polynomial[index].1.clone())
        };
        let (claims, most) = (
            gather_claims(
                &system.massey,
                &system.superpotentials,
                order,
                Representative::Shortest,
                &control,
            )
            .unwrap(),
            if order.is_none() { usize::MAX } else { 2 },
        );
        for (position, (_, fterm)) in claims.fterms.terms.iter().enumerate().take(most) {
            assert!((0..fterm.len()).all(|index| !passes(&|claims| doubled(
                &mut claims.fterms.terms[position].1,
                index
            ))));
            assert!(!passes(&|claims| drop(
                claims.fterms.terms.remove(position)
            )));
        }
        for (position, (_, block)) in claims.deformed.blocks.iter().enumerate() {
            for (row, column, entry) in block.support().take(most) {
                assert!((0..entry.len()).all(|index| !passes(&|claims| doubled(
                    &mut claims.deformed.blocks[position].1[(row, column)],
                    index
                ))));
            }
        }
        let terms = claims.superpotential.as_ref().unwrap().0.len();
        assert!(
            terms > 0
                && (0..terms).take(most).all(|index| !passes(&|claims| doubled(
                    &mut claims.superpotential.as_mut().unwrap().0,
                    index
                )))
        );
        // A W_eff of the wrong scale is refused even with cofactors that fit it.
        assert!(!passes(&|claims| {
            let (weff, _, gradient) = claims.superpotential.as_mut().unwrap();
            gradient
                .iter_mut()
                .chain([weff])
                .for_each(|polynomial| *polynomial = polynomial.scaled(&2.into()));
        }));
    }
}

#[test]
fn orders_one_after_another_take_no_more_products_than_the_last_alone() {
    let products = |orders: &[u32], with_weff: bool| {
        let control = Control::default();
        let system = system_with(E6, Vec::new(), &control);
        orders.iter().for_each(|&order| {
            drop(read_fterms(&system.massey, Some(order), false, &control).unwrap())
        });
        (0..if with_weff { orders.len() } else { 0 }).for_each(|_| {
            drop(
                system
                    .superpotentials
                    .get(&system.massey, None, Representative::Shortest, &control)
                    .unwrap(),
            )
        });
        control.work().products
    };
    assert!(products(&[3], false) < products(&[5], false));
    assert_eq!(products(&[3, 5, 4, 5], false), products(&[5], false));
    assert_eq!(products(&[3, 5], true), products(&[1], true));
}

#[test]
fn an_interrupted_query_keeps_the_finished_orders() {
    let (control, reference) = (
        Control::default(),
        read_fterms(&system(E6).massey, None, false, &Control::default())
            .unwrap()
            .terms,
    );
    let system = system_with(E6, Vec::new(), &control);
    read_fterms(&system.massey, Some(4), false, &control).unwrap();
    control.stop(Stop::Interrupted);
    assert!(read_fterms(&system.massey, None, false, &control).is_err());
    control.resume();
    let before = control.work();
    read_fterms(&system.massey, Some(4), false, &control).unwrap();
    assert_eq!(control.work(), before);
    assert_eq!(
        read_fterms(&system.massey, None, false, &control)
            .unwrap()
            .terms,
        reference
    );
}

fn path(arrows: &[Variable]) -> Path {
    Path {
        arrows: arrows.iter().copied().collect(),
        central: Monomial::one(),
    }
}

#[test]
fn the_a_infinity_relations_hold() {
    for (factors, order) in [
        (A4, 6),
        (E6, 4),
        (&[(4, [2, 1]), (3, [1, 1])], 4),
        (TORUS, 3),
    ] {
        let system = system(factors);
        let products = higher_products(&system.massey, Some(order), true, &Control::default())
            .unwrap()
            .relations;
        let by_value: BTreeMap<Variable, _> = products
            .iter()
            .map(|(index, paths)| (system.strings[*index].variable, paths))
            .collect();
        let mut checked = 0;
        for (_, outer) in &products {
            let mut terms = Vec::new();
            for (word, a) in outer.iter() {
                for (place, placeholder) in word.arrows.iter().enumerate() {
                    let sign = Number::sign(
                        word.arrows[..place]
                            .iter()
                            .filter(|placeholder| placeholder.kind() == Kind::Placeholder)
                            .count()
                            % 2
                            == 1,
                    );
                    // An inner product has two arguments at least, so all terms of one more than
                    // the order are known.
                    let fits = |inner: &&(Path, Number)| {
                        word.arrows.len() + inner.0.arrows.len() - 1 <= order as usize + 1
                    };
                    for (inner, b) in by_value
                        .get(placeholder)
                        .into_iter()
                        .flat_map(|paths| paths.iter())
                        .filter(fits)
                    {
                        terms.push((
                            path(
                                &[
                                    &word.arrows[..place],
                                    &inner.arrows[..],
                                    &word.arrows[place + 1..],
                                ]
                                .concat(),
                            ),
                            &(a * b) * &sign,
                        ));
                    }
                }
            }
            checked += terms.len();
            assert_eq!(Combination::from(terms), Combination::zero());
        }
        assert!(checked > 100);
    }
}

#[test]
fn cyclic_derivatives_are_the_relations_modulo_their_multiples() {
    let control = Control::default();
    for factors in [A4, &[(3, [1, 1]), (3, [1, 2]), (2, [1, 1])]] {
        let system = system(factors);
        let (potential, weights) = (
            quiver_potential(&system.massey, None, &control).unwrap(),
            system.positive.as_ref().unwrap(),
        );
        let arrows: Vec<Variable> = system.parameters();
        // The span of all proper two-sided multiples of the relations, up to the weight of a
        // derivative.
        let mut multiples = Echelon::new();
        let mut pending: Vec<Combination<Path>> = potential
            .relations
            .iter()
            .map(|relation| relation.1.clone())
            .collect();
        while let Some(element) = pending.pop() {
            for arrow in arrows.iter().map(|&arrow| path(&[arrow])) {
                for multiple in [
                    element.map_keys(|word| arrow.times(word).unwrap()),
                    element.map_keys(|word| word.times(&arrow).unwrap()),
                ] {
                    if weights.of(&multiple[0].0.abelianized()) < weights.effective
                        && multiples
                            .insert(multiple.clone(), &control)
                            .unwrap()
                            .is_some()
                    {
                        pending.push(multiple);
                    }
                }
            }
        }
        let leading = leading_gradient(
            &system,
            &FTerms::new(
                potential
                    .relations
                    .iter()
                    .map(|relation| (relation.0, Polynomial::one()))
                    .collect(),
                None,
            ),
            &control,
        )
        .unwrap();
        for (&arrow, leading) in arrows.iter().zip(leading) {
            let cuts = potential.cycles.iter().flat_map(|(cycle, value)| {
                let places =
                    (0..cycle.arrows.len()).filter(move |&place| cycle.arrows[place] == arrow);
                places.map(move |place| {
                    (
                        path(&[&cycle.arrows[place + 1..], &cycle.arrows[..place]].concat()),
                        value.clone(),
                    )
                })
            });
            let derivative: Combination<Path> = cuts.collect();
            let expected = expansion::Expansion::new(&system, &potential.relations, None, &control)
                .unwrap()
                .apply(&leading.map_keys(Path::from_monomial), &control)
                .unwrap();
            assert!(
                !expected.is_zero()
                    && multiples
                        .reduce(&derivative - &expected, &control)
                        .unwrap()
                        .is_zero()
            );
        }
    }
}

#[test]
fn paths_give_the_commutative_results_also_with_bulk_terms() {
    let (control, s) = (
        Control::default(),
        test_names().variable("s", Kind::Central).unwrap(),
    );
    let polynomial = tests::polynomial("x").beside(&s.into());
    let system = system_with(
        A4,
        vec![Clause::Bulk(Arc::new(Bulk {
            parameters: vec![s],
            polynomial,
        }))],
        &control,
    );
    let potential = quiver_potential(&system.massey, None, &control).unwrap();
    assert_eq!(
        potential.cycles.map_keys(Path::abelianized),
        system
            .superpotentials
            .get(&system.massey, None, Representative::Shortest, &control)
            .unwrap()
            .polynomial
    );
    let relations: Vec<_> = potential
        .relations
        .iter()
        .map(|(index, paths)| (*index, paths.map_keys(Path::abelianized)))
        .collect();
    assert_eq!(
        relations,
        read_fterms(&system.massey, None, false, &control)
            .unwrap()
            .terms
    );
}
