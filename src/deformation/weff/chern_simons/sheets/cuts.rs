//! Cuts each product of the formula where both parts are small.
//!
//! A product starts with delta Q_def, and its size grows with each factor and with each order.
//! Read from the left, it has one factor X with which that size passes half of the whole. The parts
//! before and after X are shared by many products. Of the three, the largest is left alone and the
//! other two are multiplied, as the trace allows.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::keys::{Attempt, Halt, Key, Layout};
use super::stack::{Stack, Workshop};
use super::trace::Tracer;
use super::units::Units;
use crate::algebra::{Accumulator, Combination, Polynomial, Word};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::blocks::scalar_layer;
use crate::deformation::massey::layer::Layer;
use crate::deformation::system::structure::System;
use crate::deformation::weff::chern_simons::integrand::Integrand;
use crate::deformation::weff::series::level::Level;
use crate::deformation::weff::series::subset::Subset;

/// What some factors add up to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Content {
    derivatives: Subset,
    curvatures: i64,
    order: i64,
}

impl Content {
    fn with(self, other: Content) -> Option<Content> {
        (self.derivatives.0 & other.derivatives.0 == 0).then_some(Content {
            derivatives: Subset(self.derivatives.0 | other.derivatives.0),
            curvatures: self.curvatures + other.curvatures,
            order: self.order + other.order,
        })
    }

    fn without(self, other: Content) -> Option<Content> {
        let is_inside = other.derivatives.0 & !self.derivatives.0 == 0
            && other.curvatures <= self.curvatures
            && other.order <= self.order;
        is_inside.then_some(Content {
            derivatives: Subset(self.derivatives.0 ^ other.derivatives.0),
            curvatures: self.curvatures - other.curvatures,
            order: self.order - other.order,
        })
    }

    fn is_odd_in_front_of(self, other: Content) -> bool {
        self.derivatives.is_odd_in_front_of(other.derivatives)
    }
}

/// A sum over all orders of the factors with some content.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    /// With delta Q_def in front.
    Start(Content),
    Factor(Content),
    End(Content),
}

impl Part {
    fn content(self) -> Content {
        let (Part::Start(content) | Part::Factor(content) | Part::End(content)) = self;
        content
    }

    /// It is a product of parts for which this is lower.
    fn length(self) -> i64 {
        match self {
            Part::Factor(_) => 0,
            Part::Start(own) | Part::End(own) => {
                i64::from(own.derivatives.0.count_ones()) + own.curvatures
            }
        }
    }
}

/// A start, a factor and an end, and whether their product is subtracted.
type Cut = ([Part; 3], bool);

/// For the largest part and the order of the other two: those two, and whether they are subtracted.
type Plan = BTreeMap<(Part, i64), Vec<(Part, Part, bool)>>;

struct Cuts<'a, W> {
    workshop: Workshop<'a, W>,
    system: &'a System,
    /// The parts that are no products.
    layers: FxHashMap<Part, &'a Layer<W>>,
    factors: Vec<Content>,
    parts: FxHashMap<Part, Stack<W>>,
    coordinates: usize,
    lowest_curvature: i64,
    bound: i64,
    /// One order makes a part as much larger as so many derivatives do.
    cost_of_an_order: i64,
}

impl<'a, W: Word> Cuts<'a, W> {
    fn new(
        integrand: &'a Integrand<'_, W>,
        identity: &'a Layer<W>,
        workshop: Workshop<'a, W>,
    ) -> Self {
        let system = integrand.system;
        let mut cuts = Cuts {
            workshop,
            system,
            layers: FxHashMap::default(),
            factors: Vec::new(),
            parts: FxHashMap::default(),
            coordinates: integrand.derivatives.len(),
            lowest_curvature: integrand.lowest_curvature.order,
            bound: integrand.bound.order,
            cost_of_an_order: system.parameters().len().max(3).ilog(3).into(),
        };
        cuts.layers.insert(Part::End(Content::default()), identity);
        let of_order = |level: &Level| Content {
            order: level.order,
            ..Content::default()
        };
        cuts.layers.extend(
            integrand
                .variation
                .0
                .iter()
                .map(|(level, layer)| (Part::Start(of_order(level)), layer)),
        );
        let derivatives = integrand
            .derivatives
            .iter()
            .enumerate()
            .map(|(index, series)| (series, Subset(1 << index), 0));
        for (series, derivatives, curvatures) in
            derivatives.chain([(&integrand.curvature, Subset(0), 1)])
        {
            for (level, layer) in &series.0 {
                let content = Content {
                    derivatives,
                    curvatures,
                    order: level.order,
                };
                cuts.factors.push(content);
                cuts.layers.insert(Part::Factor(content), layer);
            }
        }
        cuts
    }

    /// The products whose sum a part is.
    fn products(&self, part: Part) -> Vec<(Part, Part, bool)> {
        let product = |&factor: &Content| {
            let others = part
                .content()
                .without(factor)
                .filter(|_| part.length() > 0)?;
            Some(match part {
                Part::Start(_) => (
                    Part::Start(others),
                    Part::Factor(factor),
                    others.is_odd_in_front_of(factor),
                ),
                _ => (
                    Part::Factor(factor),
                    Part::End(others),
                    factor.is_odd_in_front_of(others),
                ),
            })
        };
        self.factors.iter().filter_map(product).collect()
    }

    /// For a part whose factors are known.
    fn stack(&self, part: Part) -> Attempt<Stack<W>> {
        if self.layers.contains_key(&part) {
            self.of_layer(part, |_| Ok(true))
        } else {
            self.sum(&self.products(part))
        }
    }

    fn of_layer(
        &self,
        part: Part,
        is_wanted: impl FnMut(Key) -> Attempt<bool>,
    ) -> Attempt<Stack<W>> {
        // With the signs of its rows in the first factor, the supertrace is a plain trace.
        let is_negative =
            |row| matches!(part, Part::Start(_)) && self.system.row_parity(row) == Parity::Odd;
        self.workshop
            .stack_of(self.layers[&part], is_wanted, is_negative)
    }

    fn size(&self, part: Part) -> usize {
        match self.parts.get(&part) {
            Some(stack) => stack.size,
            None => self.layers[&part].entries().count(),
        }
    }

    /// Computes some parts and all that they need, from the shortest up.
    fn compute(&mut self, mut wanted: Vec<Part>) -> Attempt<()> {
        let mut by_length: BTreeMap<i64, BTreeSet<Part>> = BTreeMap::new();
        while let Some(part) = wanted.pop() {
            if !self.parts.contains_key(&part)
                && by_length.entry(part.length()).or_default().insert(part)
            {
                wanted.extend(self.products(part).iter().flat_map(|own| [own.0, own.1]));
            }
        }
        for parts in by_length.into_values() {
            let parts = Vec::from_iter(parts).into_par_iter().with_max_len(1);
            let found: Vec<_> = parts
                .map(|part| Ok((part, self.stack(part)?)))
                .collect::<Attempt<_>>()?;
            self.parts.extend(found);
        }
        Ok(())
    }

    /// For parts that are known.
    fn sum(&self, products: &[(Part, Part, bool)]) -> Attempt<Stack<W>> {
        let pair = |(left, right, negative): &(Part, Part, bool)| {
            (&self.parts[left], &self.parts[right], *negative)
        };
        self.workshop
            .sum_of_products(&products.iter().map(pair).collect::<Vec<_>>())
    }

    /// About the logarithm of the size of a part. A placeholder stands for the lowest orders of F.
    fn cost(&self, content: Content) -> i64 {
        let letters = content.order - content.curvatures * (self.lowest_curvature - 1);
        i64::from(content.derivatives.0.count_ones())
            + 2 * content.curvatures
            + self.cost_of_an_order * letters
    }

    /// All products with j curvatures.
    fn cuts(&self, j: i64) -> Vec<Cut> {
        let whole = Content {
            derivatives: Subset((1 << self.coordinates) - 1),
            curvatures: j,
            order: self.bound,
        };
        let half = (self.cost(whole) - 1) / 2;
        let mut starts: BTreeSet<Content> = (1..=self.bound)
            .map(|order| Content {
                order,
                ..Content::default()
            })
            .collect();
        let mut cuts = Vec::new();
        while let Some(start) = starts.pop_first() {
            for &factor in &self.factors {
                let Some((both, most)) = start
                    .with(factor)
                    .and_then(|both| Some((both, whole.without(both)?)))
                else {
                    continue;
                };
                let least = most.curvatures * self.lowest_curvature;
                let is_last = most.derivatives.0 == 0 && most.curvatures == 0;
                if most.order >= least && self.cost(both) <= half && !is_last {
                    starts.insert(both);
                    continue;
                }
                for end in (least..=most.order).map(|order| Content { order, ..most }) {
                    let negative = start.is_odd_in_front_of(factor) != both.is_odd_in_front_of(end);
                    cuts.push((
                        [Part::Start(start), Part::Factor(factor), Part::End(end)],
                        negative,
                    ));
                }
            }
        }
        cuts
    }

    fn plan(&mut self, j: i64) -> Attempt<Plan> {
        let (cuts, mut plan) = (self.cuts(j), Plan::new());
        let parts = cuts.iter().flat_map(|cut| cut.0);
        self.compute(
            parts
                .filter(|part| !self.layers.contains_key(part))
                .collect(),
        )?;
        for (mut parts, negative) in cuts {
            let sizes = parts.map(|part| self.size(part));
            if !sizes.contains(&0) {
                parts.rotate_left((0..3).max_by_key(|&index| sizes[index]).unwrap_or(0));
                let [largest, left, right] = parts;
                plan.entry((largest, left.content().order + right.content().order))
                    .or_default()
                    .push((left, right, negative));
            }
        }
        self.compute(
            plan.values()
                .flatten()
                .flat_map(|own| [own.0, own.1])
                .collect(),
        )?;
        Ok(plan)
    }

    /// Adds the trace of a part with a sum of products.
    fn trace(
        &self,
        tracer: &mut Tracer<'_, W>,
        largest: Part,
        others: &Stack<W>,
        room: i64,
    ) -> Attempt<()> {
        if let Some(stack) = self.parts.get(&largest) {
            return tracer.add([stack, others], room);
        }
        // The highest layers are factors of nothing else, and few of their terms meet the others.
        let stack = self.of_layer(largest, tracer.meets(others)?)?;
        tracer.add([&stack, others], room)
    }
}

fn attempt<W: Word>(
    integrand: &Integrand<'_, W>,
    workshop: Workshop<'_, W>,
) -> Attempt<Combination<W>> {
    let identity = scalar_layer(integrand.system, &Polynomial::one())?;
    let (mut cuts, mut form) = (
        Cuts::new(integrand, &identity, workshop),
        Accumulator::default(),
    );
    // A higher residue sees higher exponents, so its parts serve the lower ones too.
    for j in (1..=(cuts.bound - 1) / cuts.lowest_curvature).rev() {
        cuts.workshop.vanishing_exponents = integrand.residues.vanishing_exponents(j as u32 - 1);
        let mut plan = Vec::from_iter(cuts.plan(j)?);
        plan.sort_by_cached_key(|((largest, _), _)| Reverse(cuts.size(*largest)));
        let (workshop, next) = (&cuts.workshop, AtomicUsize::new(0));
        workshop.control.begin_steps(plan.len());
        let work = |_| {
            let mut tracer = Tracer::new(workshop, &integrand.residues, j as usize - 1);
            while let Some(((largest, order), products)) = plan.get(next.fetch_add(1, Relaxed)) {
                let room = cuts.bound - largest.content().order - order;
                cuts.trace(&mut tracer, *largest, &cuts.sum(products)?, room)?;
                workshop.control.finish_step();
            }
            tracer.finish()
        };
        let shares = (0..rayon::current_num_threads()).into_par_iter().map(work);
        for share in shares.collect::<Attempt<Vec<_>>>()? {
            form.add_multiple(&integrand.weight(j as usize)?, &share);
        }
    }
    Ok(form.finish())
}

/// For a series that only its order bounds, in characteristic 0. `None` if the numbers grow too large.
pub fn by_sheets<W: Word>(
    integrand: &Integrand<'_, W>,
    is_needed: &(dyn Fn(&W) -> bool + Sync),
    control: &Control,
) -> Result<Option<Combination<W>>> {
    let layout = Layout::new(integrand.system.packing(), integrand.system.size());
    let workshop = Workshop {
        layout,
        units: Units::new(),
        is_needed,
        vanishing_exponents: Vec::new(),
        control,
    };
    match attempt(integrand, workshop) {
        Ok(form) => Ok(Some(form)),
        // Another thread may have been told to stop.
        Err(Halt::TooLarge) => Ok(control.check().map(|()| None)?),
        Err(Halt::Failed(error)) => Err(error),
    }
}
