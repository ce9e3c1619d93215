//! Integrates the closed one-form dW_eff from the point where all brane parameters
//! vanish.

use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::series::expansion::Expansion;
use super::series::matrix_series::Cutoff;
use crate::algebra::{Combination, Kind, Monomial, Number, Polynomial, Variable, Word};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::parallel;
use crate::sorting::Sorting;

/// W_eff by integration along the rays from the origin: the Euler operator, the sum of u d/du,
/// multiplies each term by its number of brane parameters. For paths the result is defined up to
/// rotations.
pub fn integral_along_rays<W: Word>(
    formula: &Formula,
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<W>],
    fterms: &[(usize, Combination<W>)],
    control: &Control,
) -> Result<Combination<W>> {
    let scale = |word: &W| vec![(word.clone(), length(word).into())];
    let radial = formula.one_form(cutoff, corrections, fterms, scale, &|_| true, control)?;
    from_radial_derivative(cutoff.system, &radial, fterms, cutoff.truncation, control)
}

/// The number of brane parameters in a word.
fn length<W: Word>(word: &W) -> i64 {
    word.abelianized().degree_in(Kind::Parameter).into()
}

/// W_eff from the sum of u dW_eff/du. It puts in the F-terms for their placeholders, and divides each
/// term by its degree in the brane parameters.
fn from_radial_derivative<W: Word>(
    system: &System,
    radial: &Combination<W>,
    fterms: &[(usize, Combination<W>)],
    truncation: Option<u32>,
    control: &Control,
) -> Result<Combination<W>> {
    let expansion = Expansion::new(system, fterms, truncation, control)?;
    let field = system.model().ground_field();
    let mut terms = Vec::new();
    for (word, value) in expansion.apply(radial, control)? {
        let value = &value * &field.reciprocal(length(&word))?;
        terms.push((word, value));
    }
    Ok(terms.into())
}

/// W_eff from its derivative by each fermion's parameter. In `gradient` each F-term is a single variable,
/// its placeholder. In the result the F-terms are put in.
pub fn integral_of_gradient(
    system: &System,
    gradient: &[Polynomial],
    fterms: &[(usize, Polynomial)],
    truncation: Option<u32>,
    control: &Control,
) -> Result<Polynomial> {
    let mut radial = Vec::new();
    for (derivative, fermion) in gradient.iter().zip(system.fermions()) {
        radial.extend(derivative.times_term(&fermion.variable.into(), &Number::ONE)?);
    }
    from_radial_derivative(system, &radial.into(), fterms, truncation, control)
}

/// The brane parameters, from the lightest up, each with an auxiliary variable that marks its
/// component of a form.
struct Axes {
    parameters: Vec<Variable>,
    markers: Vec<Variable>,
    /// The place of each parameter in `parameters`, counted from 1.
    ranks: FxHashMap<Variable, u32>,
}

impl Axes {
    fn of(system: &System) -> Result<Axes> {
        let mut parameters: Vec<Variable> =
            system.fermions().map(|fermion| fermion.variable).collect();
        parameters.order_by_key(|&axis| {
            system
                .positive
                .as_ref()
                .map(|weights| weights.of_variable(axis))
        });
        let markers = (0..parameters.len())
            .map(Variable::auxiliary)
            .collect::<Result<_, _>>()?;
        Ok(Axes {
            ranks: parameters.iter().copied().zip(1..).collect(),
            parameters,
            markers,
        })
    }

    /// The rank of the last axis in a monomial, and 0 if it has none.
    fn rank(&self, monomial: &Monomial) -> u32 {
        let ranks = monomial
            .variables()
            .filter_map(|variable| self.ranks.get(&variable));
        ranks.max().copied().unwrap_or(0)
    }

    /// Whether a term of the form survives on the path of integration. It does not if it has an
    /// axis that comes after that of its marker, since that parameter is still zero.
    fn is_on_path(&self, monomial: &Monomial) -> bool {
        // Auxiliary variables sort last, and the marker with the index i belongs to the rank i + 1.
        let marker = monomial
            .variables()
            .last()
            .filter(|variable| variable.kind() == Kind::Auxiliary);
        marker.is_none_or(|marker| self.rank(monomial) as usize <= marker.index() + 1)
    }

    /// u d/du for the last axis u in a monomial, with the marker of that axis.
    fn vary(&self, monomial: &Monomial) -> Vec<(Monomial, Number)> {
        let Some(last) = (self.rank(monomial) as usize).checked_sub(1) else {
            return Vec::new();
        };
        let exponent = i64::from(monomial.exponent(self.parameters[last]));
        vec![(monomial.beside(&self.markers[last].into()), exponent.into())]
    }
}

/// W_eff for commuting parameters, by integration along one axis after the other. While one axis is
/// followed the later ones are still zero, so each term comes from a single derivative: that by its
/// heaviest parameter, which has the smallest cofactors.
pub fn integral_along_axes(
    formula: &Formula,
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<Monomial>],
    fterms: &[(usize, Polynomial)],
    control: &Control,
) -> Result<Polynomial> {
    let axes = Axes::of(cutoff.system)?;
    let field = cutoff.system.model().ground_field();
    let vary = |monomial: &Monomial| axes.vary(monomial);
    let form = formula.one_form(
        cutoff,
        corrections,
        fterms,
        vary,
        &|monomial| axes.is_on_path(monomial),
        control,
    )?;
    let components = Vec::from_iter(form.collect_by(|variable| variable.kind() == Kind::Auxiliary));
    let rank = |monomial: &Monomial| axes.rank(monomial);
    let expansion = Expansion::ranked(cutoff.system, fterms, cutoff.truncation, rank, control)?;

    // The form holds u dW/du for the last axis u, so a term with u^k is divided by k.
    let integrate = |(marker, component): &(Monomial, Polynomial)| {
        let axis = marker.variables().next().map_or(0, Variable::index);
        let on_path = component.filtered(|monomial| rank(monomial) as usize == axis + 1);
        let mut terms = expansion.up_to_rank(&on_path, axis as u32 + 1, control)?;
        for (monomial, value) in &mut terms {
            let exponent = monomial.exponent(axes.parameters[axis]);
            *value = &*value * &field.reciprocal(exponent.into())?;
        }
        Ok(terms)
    };
    let work = fterms.iter().map(|(_, fterm)| fterm.len() as u64).sum();
    let parts =
        parallel::try_map::<_, _, Error>(&components, control.is_worth_threads(work), integrate)?;
    Ok(parts.into_iter().flatten().collect())
}
