//! The polynomial relations between functions of the moduli and the coordinates, by an ansatz.
//!
//! A right side is often a power of one coordinate times a function of the others. Some combination of
//! the thetas then multiplies it by a constant, and all terms of a relation have the same weight for that
//! combination. Only such terms are tried, which saves most of the unknowns.

use indexmap::IndexMap;

use crate::algebra::{
    Ansatz, Combination, Curve, Exponent, MultiIndex, Number, PuiseuxSeries, Unknown, plane_curve,
};
use crate::control::Control;
use crate::limits;
use crate::periods::equations::coordinates::Coordinates;
use crate::periods::error::Result;
use crate::sorting::Sorting;

/// The numbers of unknowns with which a relation is sought in turn. The last is the limit. Each costs
/// some sixty times the one before it, so the failed attempts add little.
const BUDGETS: [usize; 4] = [32, 128, 512, limits::ANSATZ.most as usize];

/// No relation is sought beyond this degree in the coordinates. Without a bound the search would not end
/// where each weight has only a few terms. The value is a rough guess.
const HIGHEST_DEGREE: u32 = 200;

/// Some functions, and the gradings in which they and the coordinates are all homogeneous.
struct Graded<'a> {
    functions: &'a [&'a Number],
    coordinates: &'a Coordinates,
    /// For each grading, the weight of each coordinate and then of each function.
    weights: Vec<Combination<usize>>,
    control: &'a Control,
}

impl<'a> Graded<'a> {
    /// A grading is a constant relation: sum of w_i theta_i log f = w_f, for each function f.
    fn new(
        functions: &'a [&'a Number],
        coordinates: &'a Coordinates,
        control: &'a Control,
    ) -> Result<Self> {
        let slopes = functions
            .iter()
            .map(|function| coordinates.logarithmic_derivatives(function));
        let slopes = slopes.collect::<Result<Vec<_>>>()?;
        let along = |index: usize| {
            slopes
                .iter()
                .map(|slope| slope[index].clone())
                .enumerate()
                .collect()
        };
        let mut vectors: Vec<Combination<usize>> = (0..coordinates.count()).map(along).collect();
        vectors
            .extend((0..functions.len()).map(|place| Combination::term(place, Number::MINUS_ONE)));
        let unknowns =
            Vec::from_iter((0..vectors.len()).map(|vector| (vector, MultiIndex::zero(0))));
        let ansatz = Ansatz::new(&coordinates.moduli, &[], &vectors, control)?;
        Ok(Graded {
            weights: ansatz.relations(&unknowns, usize::MAX, control)?,
            functions,
            coordinates,
            control,
        })
    }

    /// The most numerous terms z^b m_j of one weight, through the highest degree that the budget allows.
    /// The m_j are monomials in the functions. A relation of another weight has a multiple of this one.
    fn unknowns(&self, monomials: &[MultiIndex], budget: usize) -> Vec<Unknown> {
        let (variables, mut largest) = (self.coordinates.count(), Vec::new());
        let mut by_weight: IndexMap<Vec<Number>, Vec<Unknown>> = IndexMap::new();
        let can_be_listed = |&degree: &u32| {
            limits::SERIES_TERMS
                .admit(MultiIndex::count_through(variables, degree))
                .is_ok()
        };
        for degree in (0..=HIGHEST_DEGREE).take_while(can_be_listed) {
            for power in MultiIndex::of_degree(variables, degree) {
                for (place, monomial) in monomials.iter().enumerate() {
                    let exponents = Vec::from_iter(power.iter().chain(monomial.iter()));
                    let term = |(index, weight): &(usize, Number)| {
                        weight * &i64::from(*exponents[*index]).into()
                    };
                    let weight = self
                        .weights
                        .iter()
                        .map(|weights| weights.iter().map(term).sum());
                    by_weight
                        .entry(weight.collect())
                        .or_default()
                        .push((place, power.clone()));
                }
            }
            match by_weight
                .values()
                .min_by_key(|terms| std::cmp::Reverse(terms.len()))
            {
                Some(terms) if terms.len() <= budget => largest = terms.clone(),
                _ => break,
            }
        }
        largest.order_by(Unknown::cmp);
        largest
    }

    /// The coefficients p_j(z) of the first relation sum of p_j m_j = 0, which has as few of the monomials
    /// m_j as can be. `None` if there is none within a budget of unknowns.
    fn relation(
        &self,
        monomials: &[MultiIndex],
        budget: usize,
    ) -> Result<Option<Vec<PuiseuxSeries>>> {
        let Coordinates {
            moduli,
            functions: z,
            ..
        } = self.coordinates;
        let (values, mut vectors) = (
            Vec::from_iter(self.functions.iter().copied().cloned()),
            Vec::new(),
        );
        for monomial in monomials {
            vectors.push(Combination::term(0, monomial.value_at(&values)?));
        }
        let (ansatz, unknowns) = (
            Ansatz::new(moduli, z, &vectors, self.control)?,
            self.unknowns(monomials, budget),
        );
        Ok(ansatz
            .relations(&unknowns, 1, self.control)?
            .pop()
            .map(|relation| {
                let mut coefficients = Vec::new();
                for (place, value) in relation {
                    let (monomial, power) = &unknowns[place];
                    coefficients.resize(monomial + 1, Vec::new());
                    coefficients[*monomial].push((Exponent::from(power), value));
                }
                coefficients.into_iter().map(PuiseuxSeries::from).collect()
            }))
    }
}

/// An F with F(z, y) = 0. It is irreducible, but for a monomial in z.
pub fn curve_of(y: &Number, coordinates: &Coordinates, control: &Control) -> Result<Curve> {
    if let [z] = &coordinates.functions[..] {
        return Ok(Curve::plane(&plane_curve(
            z,
            y,
            &coordinates.moduli,
            control,
        )?));
    }
    let functions = [y];
    let graded = Graded::new(&functions, coordinates, control)?;
    // Each budget is shared in several ways between the degrees in y and in z.
    for budget in BUDGETS {
        let degrees = (0..).map(|exponent| 1 << exponent);
        for degree in degrees.take_while(|degree| 4 * degree * degree <= budget) {
            if let Some(rows) = graded.relation(&MultiIndex::through(1, degree as u32), budget)? {
                return Ok(Curve(rows));
            }
        }
    }
    Err(limits::ANSATZ.into())
}

/// The polynomials A and B with A(z, y) + B(z, y) f = 0, for a y of the given degree over the coordinates.
/// `None` if none were found.
pub fn as_quotient(
    function: &Number,
    (y, degree): (&Number, usize),
    coordinates: &Coordinates,
    control: &Control,
) -> Result<Option<[Curve; 2]>> {
    let functions = [y, function];
    let graded = Graded::new(&functions, coordinates, control)?;
    let powers = |of_f| (0..degree as u32).map(move |of_y| MultiIndex::from_iter([of_y, of_f]));
    let monomials = Vec::from_iter([0, 1].into_iter().flat_map(powers));
    for budget in BUDGETS {
        if let Some(mut rows) = graded.relation(&monomials, budget)? {
            let denominator = Curve(rows.split_off(degree));
            return Ok(Some([Curve(rows), denominator]));
        }
    }
    Ok(None)
}
