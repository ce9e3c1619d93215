//! The ways to W_eff against each other.

use std::sync::Arc;

use crate::algebra::tests::test_names;
use crate::algebra::{Kind, Monomial, Number, Pseudorandom, tests};
use crate::brane::Homotopies;
use crate::control::Control;
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::system::specification::{Bulk, Clause};
use crate::deformation::weff::chern_simons::integer_matrices::splitting::by_integer_matrices;
use crate::deformation::weff::chern_simons::integrand::Integrand;
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::formula::{Formula, finite_diagonal};
use crate::deformation::weff::integration;
use crate::deformation::weff::methods::Representative;
use crate::deformation::weff::normal_form::normal_form;
use crate::deformation::weff::primitive::integral_along_axes;
use crate::deformation::weff::series::factors::CommonFactors;
use crate::deformation::weff::series::matrix_series::{Cutoff, unchanged};

use super::{A4, TORUS, system, system_with};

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

/// No common factor brings 1 and 3^90 into 128 bits.
#[test]
fn sparse_matrices_take_over_when_the_integers_overflow() {
    let control = Control::with_settings("integer_matrices=on");
    let s = test_names().variable("s", Kind::Central).unwrap();
    let long = tests::polynomial("x^3").scaled(&Number::from(3).power(90).unwrap());
    let bulk = Clause::Bulk(Arc::new(Bulk {
        parameters: vec![s],
        polynomial: (&tests::polynomial("x*y*z") + &long).beside(&s.into()),
    }));
    let system = system_with(TORUS, vec![bulk], &control);
    let mut recursion = system.massey.recursion();
    let (truncation, fterms) = recursion
        .prepare_potential(&system, Some(4), &control)
        .unwrap();
    let (cutoff, corrections) = (
        Cutoff::new(&system, truncation),
        recursion.corrections(None),
    );
    let factors = CommonFactors::new(cutoff, corrections, &fterms, unchanged, &control).unwrap();
    let integrand = Integrand::new(cutoff, corrections, factors.unwrap(), &control).unwrap();
    let form = by_integer_matrices(&integrand, &|_| true, &control).unwrap();
    assert!(form.is_none());

    let potential = |control: &Control| {
        integral_along_axes(&Formula::Derivatives, cutoff, corrections, &fterms, control).unwrap()
    };
    let expected = potential(&Control::with_settings("integer_matrices=off"));
    assert_eq!(potential(&control), expected);
}
