//! Buchberger's algorithm, for modules and for ideals.
//!
//! The smallest term of a combination leads. Pairs are taken by sugar, a degree that `Schedule`
//! defines, and pruned by the criteria of Gebauer and Moeller. Preimages and syzygies need no code of
//! their own: see `Term::as_preimage`.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::lazy_sum::LazySum;
use crate::control::Control;
use crate::sorting::Sorting;

/// A monomial order on a free module, perhaps truncated. The term that is smallest by `Ord` leads.
pub trait TermOrder {
    type Term: Ord + Hash + Clone + Send;
    /// A monomial by which terms can be multiplied.
    type Shift;

    /// The basis vector of the module that a term belongs to. Terms divide each other only at equal
    /// positions.
    fn position(&self, term: &Self::Term) -> u32;
    fn divides(&self, divisor: &Self::Term, multiple: &Self::Term) -> bool;
    fn quotient(&self, multiple: &Self::Term, divisor: &Self::Term) -> Self::Shift;
    /// The product of a term and a monomial, or `None` if a truncation cuts it off.
    fn shifted(&self, term: &Self::Term, shift: &Self::Shift) -> Result<Option<Self::Term>>;
    /// The least common multiple of two terms at one position, or `None` if a truncation cuts it
    /// off.
    fn lcm(&self, left: &Self::Term, right: &Self::Term) -> Result<Option<Self::Term>>;
    /// Whether the pair with these leading terms is known to reduce to zero.
    fn pair_is_trivial(&self, _: &Self::Term, _: &Self::Term) -> bool {
        false
    }
    /// The degree by which the sugar of an element is measured.
    fn degree(&self, term: &Self::Term) -> i64;
    /// Whether the degree decides first. Pairs then go by their degree and not by sugar, so that an
    /// element whose degree has dropped is used at once, before coefficients grow.
    fn leads_by_degree(&self) -> bool {
        false
    }
    /// Whether an element with this leading term is left out of the basis.
    fn is_dropped(&self, _: &Self::Term) -> bool {
        false
    }

    /// Whether a truncation cuts off every proper multiple of the term. A new element with this
    /// leading term then forms no pairs.
    fn is_at_edge(&self, _: &Self::Term) -> bool {
        false
    }

    /// Whether a truncation cuts off the product of the shift with this term, and with every later
    /// term too.
    fn is_past_window(&self, _: &Self::Term, _: &Self::Shift) -> bool {
        false
    }
}

/// A test on the leading term of a basis element, which tells whether that element may be a
/// reducer.
type Usable<'a, T> = &'a dyn Fn(&T) -> bool;
pub type Terms<T> = Vec<(T, Number)>;
type Element<O> = Combination<<O as TermOrder>::Term>;

/// An element under reduction. Each coefficient is summed up only when its term comes to lead. Most
/// products go to a term that is there already, which a hash table finds sooner than a tree.
struct Sum<T> {
    coefficients: FxHashMap<T, LazySum>,
    /// The same terms, with the leading one on top.
    terms: BinaryHeap<Reverse<T>>,
}

impl<T: Ord + Hash + Clone> Sum<T> {
    fn of(element: Combination<T>) -> Sum<T> {
        let terms = element.keys().cloned().map(Reverse).collect();
        let coefficients = element
            .into_iter()
            .map(|(term, value)| (term, value.into()));
        Sum {
            coefficients: coefficients.collect(),
            terms,
        }
    }

    fn add_product(&mut self, term: T, left: &Number, right: &Number) {
        let coefficient = self.coefficients.entry(term).or_insert_with_key(|term| {
            self.terms.push(Reverse(term.clone()));
            LazySum::default()
        });
        coefficient.add_product(left, right);
    }

    fn pop_leading(&mut self) -> Option<(T, LazySum)> {
        let Reverse(term) = self.terms.pop()?;
        self.coefficients.remove_entry(&term)
    }
}

/// A reduced Groebner basis: its elements are monic, and the leading term of one divides no term of
/// another. While it is being built, the tails are not yet reduced.
#[derive(Clone)]
pub struct GroebnerBasis<O: TermOrder> {
    pub order: O,
    /// Every element that was ever inserted. The basis consists of the ones that `leaders` points
    /// to.
    elements: Vec<Element<O>>,
    /// For each position, the leading terms that no later one divides, with the indices of their
    /// elements.
    leaders: FxHashMap<u32, Vec<(O::Term, usize)>>,
    /// The indices of the generators that did not reduce to zero when their turn came.
    pub essential: Vec<usize>,
}

/// An S-polynomial or a generator that waits to be reduced. Pairs come before generators of the
/// same sugar, so that for homogeneous input the essential generators are a minimal set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Pair(usize, usize),
    Generator(usize),
}

/// The work that Buchberger's algorithm has yet to do. The sugar of an element is the degree that
/// it would have if the generators were made homogeneous (Giovini, Mora, Niesi, Robbiano and
/// Traverso).
struct Schedule<T> {
    /// The sugar, whether the task is a generator, its leading term or lcm, and the task. Among
    /// equal sugars the term that is lowest in the monomial order goes first, since it can reduce
    /// the tails of the others.
    queue: BTreeSet<(i64, bool, Reverse<T>, Task)>,
    /// For each position, the pairs that no criterion has removed, with the lcm of their leading
    /// terms.
    pairs: FxHashMap<u32, FxHashMap<(usize, usize), T>>,
    /// For each element, its sugar minus the degree of its leading term.
    ecart: Vec<i64>,
}

impl<O: TermOrder> GroebnerBasis<O> {
    pub fn new(order: O, generators: Vec<Element<O>>, control: &Control) -> Result<Self> {
        Ok(Self::within(order, generators, &mut { u64::MAX }, control)?
            .expect("no run uses up the largest budget"))
    }

    /// Computes the basis and subtracts the work from `budget`, or gives `None` if that runs out.
    /// Work is counted in terms, so the outcome is deterministic. In an order by position the count
    /// decides the basis of states (see `brane/contraction/order_rule.rs`), so neither the count
    /// nor the schedule may change there.
    pub fn within(
        order: O,
        mut generators: Vec<Element<O>>,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut basis = GroebnerBasis {
            order,
            elements: vec![],
            leaders: FxHashMap::default(),
            essential: vec![],
        };
        let mut schedule = Schedule {
            queue: BTreeSet::new(),
            pairs: FxHashMap::default(),
            ecart: vec![],
        };
        for (index, generator) in generators.iter().enumerate() {
            if let Some(sugar) = generator.keys().map(|term| basis.order.degree(term)).max() {
                let leading = Reverse(generator[0].0.clone());
                let is_generator = true;
                schedule
                    .queue
                    .insert((sugar, is_generator, leading, Task::Generator(index)));
            }
        }
        while let Some((sugar, _, Reverse(term), task)) = schedule.queue.pop_first() {
            let mut sum = Sum::of(Combination::zero());
            match task {
                Task::Generator(index) => sum = Sum::of(std::mem::take(&mut generators[index])),
                Task::Pair(i, j) => {
                    let pairs = schedule
                        .pairs
                        .entry(basis.order.position(&term))
                        .or_default();
                    // A pair that the chain criterion has removed is still in the queue.
                    if pairs.remove(&(i, j)).is_none() {
                        continue;
                    }
                    basis.add_tail(&mut sum, &basis.elements[i], &term, &Number::ONE)?;
                    basis.add_tail(&mut sum, &basis.elements[j], &term, &Number::MINUS_ONE)?;
                }
            }
            let element = basis.reduce(sum, None, budget, control)?.monic()?;
            if *budget == 0 {
                return Ok(None);
            }
            if element
                .first()
                .is_some_and(|(leading, _)| !basis.order.is_dropped(leading))
            {
                if let Task::Generator(index) = task {
                    basis.essential.push(index);
                }
                basis.insert(element, sugar, &mut schedule)?;
            }
        }
        basis.essential.sort_unstable();
        basis.reduce_tails(control)?;
        Ok(Some(basis))
    }

    /// Takes elements that are known to form a reduced basis, without a check.
    pub fn of_reduced(order: O, elements: Vec<Element<O>>) -> Self {
        let mut leaders: FxHashMap<u32, Vec<_>> = FxHashMap::default();
        for (index, element) in elements.iter().enumerate() {
            leaders
                .entry(order.position(&element[0].0))
                .or_default()
                .push((element[0].0.clone(), index));
        }
        GroebnerBasis {
            order,
            elements,
            leaders,
            essential: Vec::new(),
        }
    }

    /// Forms the direct sum with a basis whose terms are all at other positions.
    pub fn absorb(&mut self, mut other: Self) {
        for (position, mut leaders) in other.leaders {
            for (_, index) in &mut leaders {
                self.elements
                    .push(std::mem::take(&mut other.elements[*index]));
                *index = self.elements.len() - 1;
            }
            self.leaders.insert(position, leaders);
        }
    }

    /// Adds a reduced element and updates the pairs, as Gebauer and Moeller do.
    fn insert(
        &mut self,
        element: Element<O>,
        sugar: i64,
        schedule: &mut Schedule<O::Term>,
    ) -> Result<()> {
        let (order, new, leading) = (&self.order, self.elements.len(), element[0].0.clone());
        let highest = element
            .keys()
            .map(|term| order.degree(term))
            .fold(sugar, i64::max);
        schedule.ecart.push(if order.leads_by_degree() {
            0
        } else {
            highest - order.degree(&leading)
        });
        self.elements.push(element);
        let position = order.position(&leading);
        let leaders = self.leaders.entry(position).or_default();
        if !order.is_at_edge(&leading) {
            let pairs = schedule.pairs.entry(position).or_default();
            // Chain criterion: an old pair follows from the two pairs of its elements with the new
            // one, if their lcms are proper divisors of its lcm.
            let differs = |old: usize, lcm: &O::Term| {
                order
                    .lcm(&self.elements[old][0].0, &leading)
                    .is_ok_and(|other| other.as_ref() != Some(lcm))
            };
            pairs.retain(|&(i, j), lcm| {
                !(order.divides(&leading, lcm) && differs(i, lcm) && differs(j, lcm))
            });

            // Of the new pairs only those with a minimal lcm are needed. Trivial ones sort first,
            // so that they rule out the others with the same lcm.
            let mut candidates = Vec::new();
            for (other, old) in leaders.iter() {
                if let Some(lcm) = order.lcm(other, &leading)? {
                    candidates.push((
                        order.degree(&lcm),
                        !order.pair_is_trivial(other, &leading),
                        *old,
                        lcm,
                    ));
                }
            }
            candidates.sort();
            let mut minimal: Vec<O::Term> = Vec::new();
            for (degree, is_needed, old, lcm) in candidates {
                if minimal.iter().any(|smaller| order.divides(smaller, &lcm)) {
                    continue;
                }
                if is_needed {
                    let sugar = degree + schedule.ecart[old].max(schedule.ecart[new]);
                    let is_generator = false;
                    schedule.queue.insert((
                        sugar,
                        is_generator,
                        Reverse(lcm.clone()),
                        Task::Pair(old, new),
                    ));
                    pairs.insert((old, new), lcm.clone());
                }
                minimal.push(lcm);
            }
            leaders.retain(|(other, _)| !order.divides(&leading, other));
        }
        leaders.push((leading, new));
        Ok(())
    }

    /// Brings every tail to normal form. The element whose leading term is lowest in the monomial
    /// order, and so largest by `Ord`, goes first, so that every reducer is reduced already.
    fn reduce_tails(&mut self, control: &Control) -> Result<()> {
        let mut kept: Vec<(O::Term, usize)> = self.leaders.values().flatten().cloned().collect();
        kept.order_by(|a, b| b.cmp(a));
        for (leading, index) in kept {
            if self.elements[index]
                .keys()
                .skip(1)
                .any(|term| self.is_reducible(term))
            {
                let tail =
                    self.normal_form(self.elements[index][1..].iter().cloned().collect(), control)?;
                self.elements[index] =
                    &Combination::term(leading, self.elements[index][0].1.clone()) + &tail;
            }
        }
        Ok(())
    }

    /// Adds `factor` times the tail of the multiple of `element` that `term` leads.
    fn add_tail(
        &self,
        sum: &mut Sum<O::Term>,
        element: &Element<O>,
        term: &O::Term,
        factor: &Number,
    ) -> Result<()> {
        let shift = self.order.quotient(term, &element[0].0);
        let tail = &element[1..];
        let inside = tail.partition_point(|(other, _)| !self.order.is_past_window(other, &shift));
        for (other, coefficient) in &tail[..inside] {
            if let Some(shifted) = self.order.shifted(other, &shift)? {
                sum.add_product(shifted, coefficient, factor);
            }
        }
        Ok(())
    }

    /// Divides by the basis and gives the remainder, which is meaningless if the budget reaches
    /// zero. A step costs the length of the reducer, weighted by the size of the coefficient. With
    /// `usable`, only the elements whose leading terms it accepts are reducers.
    fn reduce(
        &self,
        mut sum: Sum<O::Term>,
        usable: Option<Usable<'_, O::Term>>,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Element<O>> {
        let mut remainder = Vec::new();
        while let Some((term, coefficient)) = sum.pop_leading() {
            control.check()?;
            let coefficient = coefficient.finish();
            if coefficient.is_zero() {
                continue;
            }
            let reducer = match usable {
                None => self.divisors(&term).min_by_key(|element| element.len()),
                // Part of a basis is no basis, so the choice shows in the result. It must not
                // depend on the tails.
                Some(usable) => self
                    .divisors(&term)
                    .filter(|element| usable(&element[0].0))
                    .min_by_key(|element| &element[0].0),
            };
            match reducer {
                Some(_) if *budget == 0 => break,
                Some(element) => {
                    // A byte of the coefficient, or four of its terms in the moduli, count as one
                    // more product. These weights decide the basis of states, so they must not
                    // change.
                    let cost = 1 + coefficient.bits() / 8 + coefficient.terms() / 4;
                    *budget = budget.saturating_sub(element.len() as u64 * cost);
                    self.add_tail(&mut sum, element, &term, &-&coefficient)?;
                }
                None => remainder.push((term, coefficient)),
            }
        }
        Ok(remainder.into())
    }

    /// The basis elements whose leading terms divide a term.
    #[inline]
    fn divisors<'a, 'b>(
        &'a self,
        term: &'b O::Term,
    ) -> impl Iterator<Item = &'a Element<O>> + use<'a, 'b, O> {
        let leaders = self
            .leaders
            .get(&self.order.position(term))
            .map_or(&[][..], Vec::as_slice);
        let dividing = leaders
            .iter()
            .filter(move |(leading, _)| self.order.divides(leading, term));
        dividing.map(|(_, index)| &self.elements[*index])
    }

    pub fn is_reducible(&self, term: &O::Term) -> bool {
        self.divisors(term).next().is_some()
    }

    /// What `term` equals after one step of reduction, unless it is in normal form.
    pub fn rewrite(&self, term: &O::Term) -> Result<Option<Terms<O::Term>>> {
        let Some(element) = self.divisors(term).min_by_key(|element| element.len()) else {
            return Ok(None);
        };
        let shift = self.order.quotient(term, &element[0].0);
        let mut tail = Vec::with_capacity(element.len() - 1);
        for (other, coefficient) in &element[1..] {
            tail.extend(
                self.order
                    .shifted(other, &shift)?
                    .map(|shifted| (shifted, -coefficient)),
            );
        }
        Ok(Some(tail))
    }

    pub fn normal_form(&self, element: Element<O>, control: &Control) -> Result<Element<O>> {
        self.reduce(Sum::of(element), None, &mut { u64::MAX }, control)
    }

    /// Reduces only by the elements whose leading terms are `usable`.
    pub fn normal_form_using(
        &self,
        element: Element<O>,
        usable: impl Fn(&O::Term) -> bool,
        control: &Control,
    ) -> Result<Element<O>> {
        self.reduce(Sum::of(element), Some(&usable), &mut { u64::MAX }, control)
    }

    /// A copy that keeps only some terms of each element. The leading term must be among them.
    pub fn restricted(&self, keeps: impl Fn(&O::Term) -> bool) -> Self
    where
        O: Clone,
    {
        GroebnerBasis {
            order: self.order.clone(),
            elements: self
                .elements
                .iter()
                .map(|element| element.filtered(&keeps))
                .collect(),
            leaders: self.leaders.clone(),
            essential: self.essential.clone(),
        }
    }

    /// The elements of the basis, in the order of their leading terms.
    pub fn elements(&self) -> Vec<&Element<O>> {
        let mut elements: Vec<_> = self
            .leaders
            .values()
            .flatten()
            .map(|(_, index)| &self.elements[*index])
            .collect();
        elements.order_by(|a, b| a[0].0.cmp(&b[0].0));
        elements
    }

    /// The leading terms, in order.
    pub fn leading_terms(&self) -> Vec<O::Term> {
        let mut terms: Vec<O::Term> = self
            .leaders
            .values()
            .flatten()
            .map(|(term, _)| term.clone())
            .collect();
        terms.sort();
        terms
    }
}
