//! Puts the errors about sheaves into words.

use super::wording::{Wording, brief, says};
use crate::algebra::Names;
use crate::sheaves::Error;

fn listed(weights: &[i64]) -> String {
    let written: Vec<String> = weights.iter().map(i64::to_string).collect();
    written.join(", ")
}

pub fn of_sheaves(error: &Error, names: &Names) -> Wording {
    let group =
        |weights: &[i64], degree: &i64| format!("`orbifold G = ({})/{degree}`", listed(weights));
    match error {
        Error::Brane(error) => Wording(error.to_string(), None),
        Error::NoWeights => says(
            "W defines no Calabi-Yau hypersurface, since it is not quasi-homogeneous",
            "all its terms must have the same weight, which is the sum of the weights of the variables",
        ),
        Error::NotCalabiYau { weights, degree } => {
            let sum: i64 = weights.iter().sum();
            says(
                format!(
                    "W is not Calabi-Yau: its weights ({}) add up to {sum}, and its degree is {degree}",
                    listed(weights)
                ),
                if 2 * (degree - sum) == *degree {
                    "add the square of one more variable to W"
                } else {
                    "branes and sheaves correspond only where the two are equal"
                },
            )
        }
        Error::NoLabels { weights, degree } => says(
            "this brane has no labels, and only they say which line bundle each row is",
            format!(
                "declare {}, and use `equivariant(Q, G)`",
                group(weights, degree)
            ),
        ),
        Error::OtherGroup { weights, degree } => says(
            format!("this needs the group Z{degree} of the grading of W, but the group is another"),
            format!(
                "that is {}, declared after W, and `equivariant(Q, G)` gives a brane new labels for it",
                group(weights, degree)
            ),
        ),
        Error::IdealNotHomogeneous { part } => says(
            format!(
                "this ideal is not homogeneous: a generator has the part {} of one weight, which is not in the ideal",
                brief(names, part)
            ),
            "a subvariety of X is given by equations that each have one weight",
        ),
        Error::ModuleNotGraded { row, column } => says(
            format!(
                "this module is not graded: the entry in row {} and column {} is not homogeneous, or fits no degrees of the generators",
                row + 1,
                column + 1
            ),
            "the weight of each entry must be the degree of its column minus that of its row",
        ),
    }
}
