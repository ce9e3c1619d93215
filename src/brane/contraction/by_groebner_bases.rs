//! The contraction of a sector, from Groebner bases. `sector.rs` defines its maps p and h.
//!
//! For each parity of s there is one basis, of the graph {(D s, s)}. The terms of the second part
//! are marked as preimages. The elements with a nonzero first part are a basis of the exact states
//! with their preimages; the others are a basis of the closed states. The monomials that lead a
//! closed state but no exact one index the cohomology. The normal form of (y, 0) is
//! (remainder, -h(y)), and p(y) is read off the remainder at those monomials.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::graph::{closed_and_exact, leading_terms_of_states};
use super::state::{Contraction, parity_of_term};
use crate::algebra::{Accumulator, ModuleBasis, Term, Variable, Vector, staircase_within};
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;

/// The maps p and h of a sector, as normal forms with respect to the Groebner bases of its graphs.
pub struct NormalForms {
    branes: [Arc<Brane>; 2],
    /// The bases of the two graphs, by the parity of s.
    graphs: [ModuleBasis; 2],
    /// The leading terms of the states of each parity, or a variable along which they do not end.
    pub leading: [Result<Vec<Term>, Variable>; 2],
    /// The last leading term of a state, for each parity with finitely many. Reduction only leads
    /// to later terms, so p vanishes on every term after this one.
    last: [Option<Term>; 2],
    /// The normal forms of reducible terms, for each map.
    known: [DashMap<Term, Arc<Vector>, FxBuildHasher>; 2],
}

impl NormalForms {
    pub fn new(
        branes: [Arc<Brane>; 2],
        graphs: [ModuleBasis; 2],
        control: &Control,
    ) -> Result<Self> {
        let packing = &branes[0].superpotential.packing;
        let leading_of = |parity| leading_terms_of_states(packing, &graphs, parity, control);
        let leading = [leading_of(Parity::Even)?, leading_of(Parity::Odd)?];
        let last = [0, 1].map(|parity| {
            let terms = leading[parity].iter().flatten().copied();
            terms.max_by(|&a, &b| graphs[0].compare(a, b))
        });
        let known = [(); 2].map(|()| DashMap::with_hasher_and_shard_amount(FxBuildHasher, 32));
        Ok(NormalForms {
            branes,
            graphs,
            leading,
            last,
            known,
        })
    }

    /// The leading terms of the states that `is_inside` accepts, for a sector with infinitely many.
    /// The test must accept the divisors of every term that it accepts.
    pub fn leading_within(
        &self,
        parity: Parity,
        is_inside: impl Fn(Term) -> bool,
        control: &Control,
    ) -> Result<Vec<Term>> {
        let [closed, exact] = closed_and_exact(&self.graphs, parity);
        let packing = &self.branes[0].superpotential.packing;
        Ok(staircase_within(
            packing, &closed, &exact, is_inside, control,
        )?)
    }

    /// The exponent of a variable from which on a further factor of it does not change whether a
    /// term leads a state.
    pub fn stable_exponent(&self, parity: Parity, variable: usize) -> u32 {
        let packing = &self.branes[0].superpotential.packing;
        let terms = closed_and_exact(&self.graphs, parity).concat();
        terms
            .iter()
            .map(|&term| packing.exponent(term, variable))
            .max()
            .unwrap_or(0)
    }

    /// The state with this leading term, whose coefficient is one.
    pub fn vector(&self, leading: Term, control: &Control) -> Result<Vector> {
        let one = self.branes[0].superpotential.ground_field().one();
        let monomial = Vector::term(leading.as_preimage(), one);
        let reduced = self
            .graph_for(leading.as_preimage())
            .normal_form(monomial.clone(), control)?;
        Ok((&monomial - &reduced).map_keys(|term| term.as_image()))
    }

    #[inline]
    fn parity(&self, term: Term) -> Parity {
        parity_of_term(term, &self.branes[0], &self.branes[1])
    }

    /// The graph in which a term occurs. A preimage has the parity of s, and a term of D s has the
    /// opposite one.
    fn graph_for(&self, term: Term) -> &ModuleBasis {
        let parity = self.parity(term);
        &self.graphs[if term.is_preimage() {
            parity
        } else {
            parity.opposite()
        } as usize]
    }

    /// A quick test that is false only where the map sends the term to zero.
    #[inline]
    pub fn may_see(&self, term: Term, map: Contraction) -> bool {
        let parity = self.parity(term) as usize;
        match (map, self.last[parity]) {
            (Contraction::Projection, Some(last)) => self.graphs[0].compare(term, last).is_le(),
            (Contraction::Projection, None) => self.leading[parity].is_err(),
            (Contraction::Homotopy, _) => {
                term.is_preimage() || self.graph_for(term).is_reducible(term)
            }
        }
    }

    /// Whether the map keeps a term that is in normal form. If not, it sends it to zero. p keeps
    /// the terms that lead a closed state, and h keeps the preimages.
    fn keeps(&self, term: Term, map: Contraction) -> bool {
        let closed = term.as_preimage();
        match map {
            Contraction::Projection => {
                !term.is_preimage() && self.graph_for(closed).is_reducible(closed)
            }
            Contraction::Homotopy => term.is_preimage(),
        }
    }

    pub fn apply(&self, vector: &Vector, map: Contraction, control: &Control) -> Result<Vector> {
        let mut sum = Accumulator::default();
        for (term, factor) in vector.iter().filter(|(term, _)| self.may_see(*term, map)) {
            sum.add_multiple(factor, &self.image(*term, map, control)?);
        }
        Ok(sum.finish())
    }

    /// The image of a term. Both maps are linear, so they are remembered by term.
    pub fn image(&self, term: Term, map: Contraction, control: &Control) -> Result<Arc<Vector>> {
        let known = &self.known[map as usize];
        if let Some(image) = known.get(&term) {
            return Ok(image.clone());
        }
        let Some(tail) = self.graph_for(term).rewrite(term)? else {
            return Ok(Arc::new(Vector::term(
                term,
                self.branes[0]
                    .superpotential
                    .ground_field()
                    .integer(self.keeps(term, map).into()),
            )));
        };
        // Chains of reductions can be deeper than the call stack, so the recursion has an explicit
        // one. A frame holds a term, the part of its reduction that is still to be mapped, and the
        // image so far.
        let mut frames = vec![(term, tail, Accumulator::default())];
        loop {
            let (_, tail, sum) = frames.last_mut().expect("the first frame returns");
            let Some((next, factor)) = tail.pop() else {
                control.check()?;
                let (finished, _, sum) = frames.pop().expect("a frame is open");
                let image = Arc::new(sum.finish());
                known.insert(finished, image.clone());
                if frames.is_empty() {
                    return Ok(image);
                }
                continue;
            };
            if map == Contraction::Projection && !self.may_see(next, map) {
                continue;
            }
            if let Some(image) = known.get(&next) {
                sum.add_multiple(&factor, &image);
            } else if let Some(deeper) = self.graph_for(next).rewrite(next)? {
                // The term is put back, and will find its image known once the new frame is done.
                tail.push((next, factor));
                frames.push((next, deeper, Accumulator::default()));
            } else if self.keeps(next, map) {
                sum.add(next, factor);
            }
        }
    }
}
