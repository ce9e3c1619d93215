//! Figures of an F-term ideal that no choice of basis changes, by plain row reduction modulo a
//! prime.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

const PRIME: u64 = 2_147_483_629;

/// The indices of the variables in ascending order, behind their number: the lowest order comes
/// first.
type Monomial = (usize, Vec<u16>);
type Polynomial = BTreeMap<Monomial, u64>;

fn inverse(value: u64) -> u64 {
    (0..31).rev().fold(1, |power, bit| {
        power * power % PRIME
            * if (PRIME - 2) >> bit & 1 == 1 {
                value
            } else {
                1
            }
            % PRIME
    })
}

fn residue(digits: &str) -> u64 {
    digits.bytes().fold(0, |value, digit| {
        (10 * value + u64::from(digit - b'0')) % PRIME
    })
}

/// A fraction such as `3/2`.
pub fn fraction(text: &str) -> (i64, i64) {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    (numerator.parse().unwrap(), denominator.parse().unwrap())
}

fn weight(monomial: &[u16], weights: &[i64]) -> i64 {
    monomial
        .iter()
        .map(|&variable| weights[usize::from(variable)])
        .sum()
}

/// For each leading monomial, the rest of its monic row.
#[derive(Default)]
struct Echelon(HashMap<Monomial, Polynomial>);

impl Echelon {
    /// What is left of a row when no leading monomial occurs in it.
    fn remainder(&self, mut row: Polynomial) -> Polynomial {
        let mut remainder = Polynomial::new();
        while let Some((leading, value)) = row.pop_first() {
            let Some(tail) = self.0.get(&leading) else {
                remainder.extend((value != 0).then_some((leading, value)));
                continue;
            };
            for (monomial, coefficient) in tail {
                let sum = row.entry(monomial.clone()).or_default();
                *sum = (*sum + (PRIME - value) * coefficient) % PRIME;
            }
        }
        remainder
    }

    /// Returns whether the row is new.
    fn insert(&mut self, mut row: Polynomial) -> bool {
        while let Some((leading, value)) = row.pop_first() {
            let Some(tail) = self.0.get(&leading) else {
                let scale = inverse(value);
                self.0.insert(
                    leading,
                    row.into_iter()
                        .map(|(monomial, coefficient)| (monomial, coefficient * scale % PRIME))
                        .collect(),
                );
                return true;
            };
            for (monomial, coefficient) in tail {
                match (row.get(monomial).unwrap_or(&0) + (PRIME - value) * coefficient) % PRIME {
                    0 => row.remove(monomial),
                    sum => row.insert(monomial.clone(), sum),
                };
            }
        }
        false
    }
}

pub struct Ideal {
    pub variables: usize,
    generators: Vec<Polynomial>,
}

impl Ideal {
    /// From expanded polynomials with rational coefficients.
    pub fn parse<'a>(names: &[String], polynomials: impl Iterator<Item = &'a str>) -> Ideal {
        let indices: HashMap<&str, u16> = names.iter().map(String::as_str).zip(0..).collect();
        let parse = |text: &str| {
            let mut polynomial = Polynomial::new();
            for term in text
                .replace(' ', "")
                .replace('-', "+-")
                .split('+')
                .filter(|term| !term.is_empty())
            {
                let (mut value, mut monomial) = (
                    if term.starts_with('-') { PRIME - 1 } else { 1 },
                    Vec::new(),
                );
                for factor in term.trim_start_matches('-').split('*') {
                    if factor.starts_with(|first: char| first.is_ascii_digit()) {
                        let (numerator, denominator) =
                            factor.split_once('/').unwrap_or((factor, "1"));
                        value = value * residue(numerator) % PRIME * inverse(residue(denominator))
                            % PRIME;
                    } else {
                        let (name, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
                        monomial.extend(vec![indices[name]; exponent.parse().unwrap()]);
                    }
                }
                monomial.sort_unstable();
                polynomial.extend((value != 0).then_some(((monomial.len(), monomial), value)));
            }
            polynomial
        };
        Ideal {
            variables: names.len(),
            generators: polynomials
                .map(parse)
                .filter(|generator| !generator.is_empty())
                .collect(),
        }
    }

    /// From the JSON of `fterms`.
    pub fn of(fterms: &Value) -> Ideal {
        let column = |list: &str, key: &str| {
            fterms[list]
                .as_array()
                .unwrap()
                .iter()
                .map(|entry| entry[key].as_str().unwrap().to_owned())
                .collect::<Vec<_>>()
        };
        Ideal::parse(
            &column("parameters", "name"),
            column("fterms", "polynomial").iter().map(String::as_str),
        )
    }

    /// The monomials whose weight is at most `room`.
    fn monomials(weights: &[i64], room: i64) -> Vec<Vec<u16>> {
        let mut found = vec![(Vec::new(), 0)];
        for (&weight, variable) in weights.iter().zip(0..) {
            let mut next = 0;
            while let Some((monomial, used)) = found.get(next).cloned() {
                found.extend(
                    (used + weight <= room)
                        .then(|| ([monomial, vec![variable]].concat(), used + weight)),
                );
                next += 1;
            }
        }
        found
            .into_iter()
            .filter(|_| room >= 0)
            .map(|entry| entry.0)
            .collect()
    }

    /// How many rows of an echelon basis of the ideal, modulo the weights above `most`, start in
    /// each weight.
    pub fn dimensions(&self, weights: &[i64], most: i64) -> BTreeMap<i64, usize> {
        let mut counts = BTreeMap::new();
        for (_, leading) in self.echelon(weights, most).0.keys() {
            *counts.entry(weight(leading, weights)).or_default() += 1;
        }
        counts
    }

    fn echelon(&self, weights: &[i64], most: i64) -> Echelon {
        let mut echelon = Echelon::default();
        for generator in &self.generators {
            for multiplier in Ideal::monomials(
                weights,
                most - weight(&generator.keys().next().unwrap().1, weights),
            ) {
                let shifted = generator.iter().map(|((_, monomial), &value)| {
                    let mut product = [&monomial[..], &multiplier].concat();
                    product.sort_unstable();
                    ((product.len(), product), value)
                });
                echelon.insert(
                    shifted
                        .filter(|term| weight(&term.0.1, weights) <= most)
                        .collect(),
                );
            }
        }
        echelon
    }

    /// Whether the generators of `other` lie in this ideal through an order, up to terms that have
    /// none of the first `open` variables.
    pub fn contains_up_to_closed_terms(&self, other: &Ideal, open: usize, order: usize) -> bool {
        let weights = vec![1; self.variables];
        let mut echelon = self.echelon(&weights, order as i64);
        for monomial in Ideal::monomials(&weights, order as i64) {
            if monomial
                .iter()
                .all(|&variable| usize::from(variable) >= open)
            {
                echelon.insert([((monomial.len(), monomial), 1)].into());
            }
        }
        other
            .generators
            .iter()
            .all(|generator| !echelon.insert(generator.clone()))
    }

    /// Whether `reduced` is the normal form of `polynomial` through an order, modulo the square of this
    /// ideal and the monomials that have none of the first `open` variables. The lower order leads,
    /// then the fewer of the other variables, and then the reverse lexicographic order.
    pub fn has_normal_form(
        &self,
        names: &[String],
        [polynomial, reduced]: [&str; 2],
        open: usize,
        order: usize,
    ) -> bool {
        let closed = |factors: &[u16]| {
            factors
                .iter()
                .filter(|&&index| usize::from(index) >= open)
                .count()
        };
        let ranked = |terms: &mut dyn Iterator<Item = (Vec<u16>, u64)>| {
            let mut row = Polynomial::new();
            for (mut factors, value) in terms {
                if factors.len() <= order && closed(&factors) < factors.len() {
                    factors.sort_unstable_by(|a, b| b.cmp(a));
                    let rank = factors.len() * (order + 1) + closed(&factors);
                    let sum = row.entry((rank, factors)).or_default();
                    *sum = (*sum + value) % PRIME;
                }
            }
            row.retain(|_, value| *value != 0);
            row
        };
        let lowest = |generator: &Polynomial| generator.keys().next().unwrap().0 as i64;
        let mut echelon = Echelon::default();
        for (place, f) in self.generators.iter().enumerate() {
            for g in &self.generators[place..] {
                let room = order as i64 - lowest(f) - lowest(g);
                for multiplier in Ideal::monomials(&vec![1; self.variables], room) {
                    let pairs = f
                        .iter()
                        .flat_map(|left| g.iter().map(move |right| (left, right)));
                    echelon.insert(ranked(&mut pairs.map(|((left, a), (right, b))| {
                        ([&left.1[..], &right.1, &multiplier].concat(), a * b % PRIME)
                    })));
                }
            }
        }
        let [polynomial, reduced] = [polynomial, reduced].map(|text| {
            let terms = Ideal::parse(names, [text].into_iter())
                .generators
                .into_iter()
                .flatten();
            ranked(&mut terms.map(|((_, factors), value)| (factors, value)))
        });
        echelon.remainder(polynomial) == reduced
    }

    pub fn dimensions_by_order(&self, order: usize) -> BTreeMap<i64, usize> {
        self.dimensions(&vec![1; self.variables], order as i64)
    }

    /// The highest order, up to `most`, at which the row reduction has at most this many rows.
    pub fn affordable_order(&self, most: usize, rows: f64) -> usize {
        let multiples = |room: usize| {
            (1..=room)
                .map(|step| (self.variables + step) as f64 / step as f64)
                .product::<f64>()
        };
        let count = |order: usize| {
            self.generators
                .iter()
                .filter_map(|generator| order.checked_sub(generator.keys().next().unwrap().0))
                .map(multiples)
                .sum::<f64>()
        };
        (1..=most)
            .take_while(|&order| count(order) <= rows)
            .last()
            .unwrap_or(1)
    }
}
