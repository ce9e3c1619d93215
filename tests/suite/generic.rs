//! A count or a truth value over moduli says that it is generic, and nothing else does.

use crate::support::{json, run, run_in};

/// At a = 0 the two lines coincide, and the spectrum is infinite.
const FAMILY: &str = "modulus a\nsuperpotential W(x, y, z) = x*y*(x - y)*(x - a*y) + z^2\n\
                      brane A = koszul(x, z)\nbrane B = koszul(x - a*y, z)\nlet L = fermions(A, B)\n";

fn is_generic(question: &str) -> bool {
    json(&format!("{FAMILY}{question}")).pop().unwrap()["generic"] == true
}

#[test]
fn counts_and_decisions_are_marked_through_every_operation() {
    for question in [
        "print count(fermions(A, B))",
        "print count(L)",
        "print length(L) + 1",
        "print [1 for state in L]",
        "print is_isomorphic(A, B)",
        "print not is_trivial(A) and true",
        "print a != 0",
        "print if(a == 1, 2, 3)",
        "print index(A, B)",
        "print rank([[a, 1], [1, 1]])",
        "print dimension(ideal(a*x, y, z))",
        "print length(ideal(a*x^2 + x, y, z))",
        "print count(fterms(A, order = 2))",
        "print endomorphisms(A)[\"dimension\"]",
        "print solve(a*x^2 - 1)[\"points\"]",
        "print decompose(A, [B])",
        "print count(factor(x^2 - a))",
        "let n = 0; for state in L { let n = n + 1 }; print n",
    ] {
        assert!(is_generic(question), "{question}");
    }
    assert!(
        run(&format!("{FAMILY}print count(L)"), &[])
            .success()
            .contains("# generic")
    );
}

#[test]
fn what_holds_for_all_values_is_not_marked() {
    for question in [
        "print count([a, 1])",
        "print substitute(a + 1, a = 2)",
        "print derivative(a*x, a)",
        "print 1 == 1",
        "print dimension(ideal(x, y, z))",
        "print count(fermions(substitute(B, a = 3)))",
    ] {
        assert!(!is_generic(question), "{question}");
    }
}

#[test]
fn the_mark_survives_an_export() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &format!("{FAMILY}export count(L) to \"n.mf\""),
        &[],
    )
    .success();
    assert!(
        run_in(folder.path(), "import \"n.mf\"\nprint result", &[])
            .success()
            .contains("# generic")
    );
}
