//! The recursion and the closed formula against plain methods, and the verification against
//! corrupted results.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::massey::fterms::read_fterms;
use super::massey::obstructions::FTerms;
use super::massey::products::higher_products;
use super::problem::Deformation;
use super::system::construction::build_system;
use super::system::specification::{Bulk, Clause, Specification};
use super::system::structure::System;
use super::verification::checks::check_claims;
use super::verification::claims::{Claims, gather_claims};
use super::weff::chern_simons::integer_matrices::splitting::by_integer_matrices;
use super::weff::chern_simons::integrand::Integrand;
use super::weff::chern_simons::residues::HigherResidues;
use super::weff::formula::{Formula, finite_diagonal};
use super::weff::integration;
use super::weff::methods::Representative;
use super::weff::normal_form::normal_form;
use super::weff::pairing::leading_gradient;
use super::weff::primitive::integral_along_axes;
use super::weff::quiver::potential::quiver_potential;
use super::weff::series::expansion;
use super::weff::series::factors::CommonFactors;
use super::weff::series::matrix_series::{Cutoff, unchanged};
use crate::algebra::tests::test_names;
use crate::algebra::{
    Combination, Echelon, Kind, Monomial, Number, Path, Polynomial, Pseudorandom, Variable, Vector,
    Word, tests,
};
use crate::brane::tests::fermat_branes;
use crate::brane::{Homotopies, Pair, Sectors};
use crate::control::{Control, Stop};

fn system_with(
    factors: &[(u32, [u32; 2])],
    clauses: Vec<Clause>,
    control: &Control,
) -> Deformation {
    let specification = Specification {
        order: 0,
        titles: Vec::new(),
        branes: fermat_branes(factors).to_vec(),
        names: vec!["A".into(), "B".into()],
        clauses,
    };
    let system = build_system(
        specification,
        test_names(),
        &Sectors::default(),
        &|_| false,
        control,
    )
    .unwrap();
    Deformation::new(system, control).unwrap()
}

fn system(factors: &[(u32, [u32; 2])]) -> Deformation {
    system_with(factors, Vec::new(), &Control::default())
}

const A4: &[(u32, [u32; 2])] = &[(5, [2, 1])];
const E6: &[(u32, [u32; 2])] = &[(3, [1, 1]), (4, [1, 3]), (2, [1, 1])];
const TORUS: &[(u32, [u32; 2])] = &[(3, [1, 1]), (3, [1, 2]), (3, [1, 1])];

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
fn the_closed_formula_agrees_with_the_linear_system() {
    let control = Control::default();
    for factors in [
        A4,
        &[(7, [3, 2])],
        &[(3, [1, 1]), (3, [1, 2]), (2, [1, 1])],
        &[(4, [2, 1]), (2, [1, 1]), (2, [1, 1])],
    ] {
        let system = system(factors);
        let linear = integration::integrate(
            &system,
            &read_fterms(&system.massey, None, false, &control).unwrap(),
            &control,
        )
        .unwrap()
        .unwrap();
        assert!(!linear.polynomial.is_zero());
        assert_eq!(
            system
                .superpotentials
                .get(&system.massey, None, Representative::Shortest, &control)
                .unwrap()
                .polynomial,
            linear.polynomial
        );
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

#[test]
fn integer_and_sparse_matrices_give_the_same_potential() {
    let control = Control::default();
    let s = test_names().variable("s", Kind::Central).unwrap();
    let scaled_bulk = |text, scale: &Number| {
        let polynomial = tests::polynomial(text).beside(&s.into()).scaled(scale);
        Clause::Bulk(Arc::new(Bulk {
            parameters: vec![s],
            polynomial,
        }))
    };
    let bulk = |text| scaled_bulk(text, &Number::ONE);
    // With it the residues outgrow the machine words.
    let long = Number::ratio(2, 7).power(50).unwrap();
    let quartic: &[(u32, [u32; 2])] = &[(4, [2, 1]), (4, [2, 2]), (2, [1, 1])];
    for (factors, clauses, order) in [
        (TORUS, vec![], 5),
        (TORUS, vec![bulk("x*y*z + 2*x^3")], 4),
        (TORUS, vec![scaled_bulk("x*y*z + 2*x^3", &long)], 4),
        (quartic, vec![bulk("x^3*y^2 - 3*x")], 3),
        (A4, vec![bulk("x^6")], 7),
    ] {
        let system = system_with(factors, clauses, &control);
        let mut recursion = system.massey.recursion();
        let (truncation, fterms) = recursion
            .prepare_potential(&system, Some(order), &control)
            .unwrap();
        let (cutoff, corrections) = (
            Cutoff::new(&system, truncation),
            recursion.corrections(None),
        );
        // After an overflow, both settings would end up with sparse matrices.
        let factors =
            CommonFactors::new(cutoff, corrections, &fterms, unchanged, &control).unwrap();
        let integrand = Integrand::new(cutoff, corrections, factors.unwrap(), &control).unwrap();
        let form = by_integer_matrices(&integrand, &|_| true, &control).unwrap();
        assert!(form.is_some());

        let potential_and_work = |settings| {
            let control = Control::with_settings(settings);
            let potential = integral_along_axes(
                &Formula::Derivatives,
                cutoff,
                corrections,
                &fterms,
                &control,
            );
            (potential.unwrap(), control.work().products)
        };
        let (expected, sparse_work) = potential_and_work("integer_matrices=off");
        let (potential, integer_work) = potential_and_work("integer_matrices=on");
        assert!(!expected.is_zero());
        assert_eq!(potential, expected);
        assert_ne!(integer_work, sparse_work, "the setting had no effect");
    }
}

#[test]
fn residues_vanish_from_the_stated_exponents_on() {
    let control = Control::default();
    let s = test_names().variable("s", Kind::Central).unwrap();
    let bulk = Clause::Bulk(Arc::new(Bulk {
        parameters: vec![s],
        polynomial: tests::polynomial("y^2*z").beside(&s.into()),
    }));
    let system = system_with(TORUS, vec![bulk], &control);
    let cutoff = Cutoff::new(&system, Some(4));
    let residues = HigherResidues::<Monomial>::new(cutoff, 4, &control).unwrap();
    for j in 0..3 {
        let bound = 3 * j + 2;
        assert_eq!(residues.vanishing_exponents(j), [Some(bound), None, None]);
        let is_seen = |a: u32| {
            (0..64).any(|k| {
                let packing = system.packing();
                let term = packing.with_exponents(packing.one(), [a, k / 8, k % 8].into_iter());
                let bulk_bound = cutoff.bound(0);
                !residues
                    .of(term.unwrap(), j as usize, bulk_bound, &control)
                    .unwrap()
                    .is_zero()
            })
        };
        assert!(is_seen(bound - 1) && !(bound..bound + 6).any(is_seen));
    }
}

#[test]
fn the_normal_form_does_not_depend_on_the_regular_sequence() {
    let control = Control::default();
    let s = test_names().variable("s", Kind::Central).unwrap();
    let mut random = Pseudorandom::new(5);
    for (factors, bulk, order) in [
        (&[(3, [1, 1]), (3, [1, 2]), (2, [1, 1])][..], "x*y + x", 4),
        (&[(4, [1, 2]), (2, [1, 1]), (2, [1, 1])], "x^2 + x^5", 5),
    ] {
        let polynomial = tests::polynomial(bulk).beside(&s.into());
        let parameters = vec![s];
        let clause = Clause::Bulk(Arc::new(Bulk {
            parameters,
            polynomial,
        }));
        let system = system_with(factors, vec![clause], &control);
        let expected = system
            .effective_superpotential(Some(order), Representative::Reduced, &control)
            .unwrap();
        assert!(!expected.polynomial.is_zero());

        let mut recursion = system.massey.recursion();
        let (truncation, fterms) = recursion
            .prepare_potential(&system, Some(order), &control)
            .unwrap();
        let cutoff = Cutoff::new(&system, truncation);
        let mut integrals = Vec::new();
        for _ in 0..4 {
            // Each of x^2, y and z acts trivially. The lower terms move some zeros off the origin.
            let [a, b, c] = [(); 3].map(|()| 1 + random.step() % 3);
            let functions = [
                format!("{b}*z^{a}"),
                format!("y^{} + {c}*y", b + 1),
                format!("x^{} - {a}*z", c + 2),
            ];
            let pack = |text: String| system.packing().entry(0, 0, &tests::polynomial(&text));
            let functions = functions.map(|text| pack(text).unwrap()).to_vec();
            let sectors = finite_diagonal(&system).unwrap();
            let homotopies = Homotopies::of(functions, &sectors, &control).unwrap();
            let formula = Formula::Homotopies(Arc::new(homotopies));
            let corrections = recursion.corrections(None);
            let integral =
                integral_along_axes(&formula, cutoff, corrections, &fterms, &control).unwrap();
            assert_eq!(
                normal_form(cutoff, &integral, &fterms, &control).unwrap(),
                expected.polynomial
            );
            integrals.push(integral);
        }
        assert!(
            integrals
                .iter()
                .any(|integral| *integral != expected.polynomial)
        );
    }
}
