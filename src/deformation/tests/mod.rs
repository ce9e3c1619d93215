//! The small systems that these tests share.

mod recursion;
mod weff;

use crate::algebra::tests::test_names;
use crate::brane::Sectors;
use crate::brane::tests::fermat_branes;
use crate::control::Control;
use crate::deformation::problem::Deformation;
use crate::deformation::system::construction::build_system;
use crate::deformation::system::specification::{Clause, Specification};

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
