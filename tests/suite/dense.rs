//! The states of dense branes are counted through primes.

use crate::support::random::Random;
use crate::support::{json, pfaffian, run};

/// A Pfaffian brane is a bundle of rank 2 on its cubic. Singular finds the same numbers of states.
#[test]
fn pfaffian_cubics_have_their_numbers_of_states() {
    let mut random = Random(6);
    for (variables, counts) in [(3, "14 14 0"), (4, "10 10 0"), (5, "6 6 0"), (6, "14 0 14")] {
        let declarations = pfaffian::declarations(variables, 50, &mut random);
        for field in ["", "characteristic 32003", "characteristic 2^61 - 1"] {
            let script = format!(
                "{field}\n{declarations}print count(bosons(Q)), length(fermions(Q)), index(Q)"
            );
            assert_eq!(json(&script)[0]["value"], counts, "{variables} {field}");
        }
    }
}

/// A loop over a list needs its elements, which come from the sector and not from the count.
#[test]
fn the_counts_by_charge_are_those_of_the_states() {
    let declarations = pfaffian::declarations(3, 9, &mut Random(7));
    json(&format!(
        "characteristic 101\n{declarations}for P in [Q, dual(antibrane(dual(Q)))] {{ for k in -1..4 {{\n\
         let even = [state for state in bosons(Q, P, charge = k/3)]\n\
         let odd = [state for state in fermions(Q, P, charge = k/3)]\n\
         assert count(bosons(Q, P, charge = k/3)) == count(even)\n\
         assert count(fermions(Q, P, charge = k/3)) == count(odd) }} }}"
    ));
}

/// A small dense brane, which has 14 states of each parity.
fn plane_cubic() -> String {
    format!(
        "characteristic 101\n{}",
        pfaffian::declarations(3, 9, &mut Random(7))
    )
}

/// The work counter shows that no sector is computed until an element of the list is read.
#[test]
#[cfg(unix)]
fn a_list_of_states_is_counted_without_being_computed() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal =
        crate::repl::Terminal::open(folder.path(), &["-i", "-e", &plane_cubic()], &[]);
    for (input, answer) in [
        ("let L = fermions(Q); print count(L), length(L)", "14 14"),
        (
            "let n(list) = count(list); print n(L), n(bosons(Q))",
            "14 14",
        ),
        (
            "let f(k) = if(k == 1, fermions(Q), L); print n(f(1)), n(f(2))",
            "14 14",
        ),
        ("print [count(list) for list in [L, bosons(Q)]]", "[14, 14]"),
        ("let M = [fermions(Q, charge = k) for k in 1..2]", ""),
        (
            "print count(M[1]); for list in M { assert n(list) < 14 }",
            "2",
        ),
        (":work", "0 sectors and 0 products so far."),
        ("print is_closed(L[1])", "true"),
        (":work", "1 sectors and 0 products so far."),
    ] {
        // A slow input shows lines of progress, which are erased before its answer.
        let printed = terminal.enter(input);
        assert_eq!(printed.rsplit("\x1b[K").next(), Some(answer), "{input}");
    }
    terminal.leave();
}

/// `print` needs the elements at once, so the first script has no lazy list. The second has one.
#[test]
fn a_lazy_list_shows_like_one_that_is_computed_at_once() {
    for list in [
        "fermions(Q, charge = 1)",
        "fermions(Q, charge = 7)",
        "fermions(Q, charge = known_through(1, 3))",
        "fermions(known_generically(Q), charge = 1)",
        "[[bosons(Q, charge = k)] for k in 0..known_through(1, 2)]",
    ] {
        let shown = |statements: String| {
            run(&(plane_cubic() + &statements), &["--format", "json"]).success()
        };
        assert_eq!(
            shown(format!("print count(join({list})); print {list}")),
            shown(format!("let L = {list}; print count(L); print L")),
            "{list}"
        );
    }
}

/// The marginal states are closed and not exact, and they have no obstruction of order 2.
#[test]
fn the_states_of_a_dense_brane_come_through_primes() {
    let declarations = pfaffian::declarations(3, 50, &mut Random(8));
    for field in ["", "characteristic 32003"] {
        json(&format!(
            "{field}\n{declarations}let marginal = fermions(Q, charge = 1)\nassert count(marginal) == 2\n\
             for state in marginal {{ assert is_closed(state) and not is_exact(state) }}\n\
             system S = Q {{ only charge == 1 }}\nassert count(fterms(S, order = 2)) == 0"
        ));
    }
}

#[test]
fn a_grading_that_shears_hide_is_found() {
    for seed in 0..6 {
        json(&format!(
            "{}assert count(parameters(mixed)) == 12\nassert is_isomorphic(homogeneous(mixed), plain)",
            Random(seed).mixed_brane()
        ));
    }
}

/// The cofactors that write the Groebner basis in the derivatives of W would take 18 MB, so they are
/// not computed in advance.
#[test]
fn a_dense_jacobi_ring_obeys_the_relations_of_the_residue() {
    json(
        "superpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5 + 3*a*b*c*d*e + a^3*b^2 - 2*c^2*d^3\n\
         let all = [a, b, c, d, e]\n\
         assert residue(det([[derivative(W, p, q) for p in all] for q in all])) == 1024\n\
         assert residue((a*b*c*d*e)^3) != 0\n\
         for p in all { assert residue(derivative(W, p)*p*(a*b*c*d*e + a^3*b^2 + c^5)^2) == 0 }",
    );
}
