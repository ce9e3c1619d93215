//! Writes sums of terms in a stable order, in any notation.
//!
//! Terms go by ascending order in the parameters, then by descending degree in the coordinates,
//! then by name. The factors of a term are constants, symbols, bulk parameters, brane parameters
//! and coordinates, each by name.

use std::cmp::Reverse;
use std::fmt::Write;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::{
    Combination, Kind, Monomial, Names, Number, Path, Polynomial, Variable, Word,
    common_denominator, spelled_quotient,
};

/// The spelling of terms in one format.
pub trait Notation: Sync {
    /// What stands between two factors.
    fn times(&self) -> &'static str;
    /// An opening bracket, a minus sign right after it, and a closing bracket.
    fn brackets(&self) -> [&'static str; 3] {
        ["(", "-", ")"]
    }
    fn names(&self) -> &Names;
    fn variable(&self, variable: Variable) -> String;
    fn power(&self, out: &mut String, base: &str, exponent: u32);
    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>);

    fn identity(&self, size: usize) -> String {
        format!("identity({size})")
    }

    /// A sum inside a coefficient.
    fn sum(&self, summands: &[Summand]) -> String {
        joined(summands)
    }

    /// The same in brackets.
    fn bracketed_sum(&self, summands: &[Summand]) -> String {
        let [open, _, close] = self.brackets();
        format!("{open}{}{close}", self.sum(summands))
    }

    /// A quotient of polynomials in the moduli.
    fn quotient(&self, numerator: &[Summand], denominator: &[Summand]) -> String {
        let enclosed = |sum, is_bare| {
            if is_bare {
                self.sum(sum)
            } else {
                format!("({})", self.sum(sum))
            }
        };
        format!(
            "{}/{}",
            enclosed(numerator, numerator.len() == 1),
            enclosed(denominator, is_one_factor(denominator))
        )
    }
}

/// A term without its sign.
#[derive(Clone, Debug)]
pub struct Summand {
    pub negative: bool,
    pub body: String,
    /// About how many characters wide it is when typeset.
    pub width: usize,
    /// How many factors it has, with a number counted as one.
    factors: usize,
}

impl Summand {
    pub fn sign(&self) -> &'static str {
        if self.negative { "-" } else { "+" }
    }
}

/// Whether a sum needs no brackets behind a division sign.
pub fn is_one_factor(sum: &[Summand]) -> bool {
    matches!(sum, [only] if only.factors == 1)
}

type Factors = SmallVec<[(u16, u16); 8]>;

struct Speller<'a, N> {
    notation: &'a N,
    /// By rank, with their typeset widths.
    names: Vec<(String, usize)>,
    kinds: Vec<Kind>,
    ranks: FxHashMap<Variable, u16>,
}

impl<'a, N: Notation> Speller<'a, N> {
    fn new(notation: &'a N, variables: impl Iterator<Item = Variable>) -> Self {
        let variables = notation.names().sorted(variables);
        Speller {
            notation,
            names: variables
                .iter()
                .map(|&variable| {
                    (
                        notation.variable(variable),
                        notation.names().of(variable).chars().count(),
                    )
                })
                .collect(),
            kinds: variables.iter().map(|variable| variable.kind()).collect(),
            ranks: variables.into_iter().zip(0..).collect(),
        }
    }

    fn factors(&self, monomial: &Monomial) -> Factors {
        let mut factors: Factors = monomial
            .factors()
            .map(|(variable, exponent)| (self.ranks[&variable], exponent as u16))
            .collect();
        factors.sort_unstable();
        factors
    }

    /// A rational or a residue in front of some factors. Residues are written between -p/2 and p/2.
    fn ground_coefficient(&self, coefficient: &Number, factors: usize) -> Summand {
        let coefficient = coefficient.representative();
        let negative = coefficient.is_negative();
        let size = if negative { -&coefficient } else { coefficient };
        let body = String::with_capacity(8 * factors + 8);
        let mut start = Summand {
            negative,
            body,
            width: 3,
            factors: 0,
        };
        if size.is_one() && factors > 0 {
            return start;
        }
        let (numerator, denominator) = match size.to_words() {
            Some((top, bottom)) => (top.to_string(), (bottom != 1).then(|| bottom.to_string())),
            None => {
                let value = size.large_rational().expect("constants are spelled out");
                let bottom = (!value.is_integer()).then(|| value.denom().to_string());
                (value.numer().to_string(), bottom)
            }
        };
        start.width += numerator
            .len()
            .max(denominator.as_ref().map_or(0, String::len));
        start.factors = 1;
        self.notation
            .number(&mut start.body, &numerator, denominator.as_deref());
        start
    }

    /// A function of the moduli in front of some factors. Its first sign stands before it all.
    fn coefficient_with_moduli(&self, coefficient: &Number) -> Summand {
        let [mut numerator, mut denominator] =
            spelled_quotient(coefficient).map(|half| polynomial(&half, self.notation));
        let mut negative = false;
        for half in [&mut numerator, &mut denominator] {
            if half[0].negative {
                negative ^= true;
                half.iter_mut().for_each(|summand| summand.negative ^= true);
            }
        }
        let width = |half: &[Summand]| half.iter().map(|summand| summand.width).sum::<usize>();
        let body = if !common_denominator([coefficient]).is_one() {
            self.notation.quotient(&numerator, &denominator)
        } else if let [only] = &numerator[..] {
            only.body.clone()
        } else {
            self.notation.bracketed_sum(&numerator)
        };
        Summand {
            negative,
            body,
            width: width(&numerator).max(width(&denominator)),
            factors: 2,
        }
    }

    fn summand(&self, coefficient: &Number, factors: &[(u16, u16)]) -> Summand {
        let Summand {
            negative,
            mut body,
            mut width,
            factors: before,
        } = if coefficient.has_moduli() {
            self.coefficient_with_moduli(coefficient)
        } else {
            self.ground_coefficient(coefficient, factors.len())
        };
        for &(rank, exponent) in factors {
            if !body.is_empty() {
                body.push_str(self.notation.times());
            }
            let (name, length) = &self.names[usize::from(rank)];
            width += length + 1;
            match exponent {
                1 => body.push_str(name),
                _ => self.notation.power(&mut body, name, exponent.into()),
            }
        }
        Summand {
            negative,
            body,
            width,
            factors: before + factors.len(),
        }
    }
}

/// Below this many terms, threads cost more than they gain.
const PARALLEL_TERMS: usize = 20_000;

/// The terms of a polynomial; one for zero.
pub fn polynomial(polynomial: &Polynomial, notation: &impl Notation) -> Vec<Summand> {
    let is_constant = |number: &Number| number.algebraic().is_some() && !number.has_moduli();
    if polynomial.iter().any(|term| is_constant(&term.1)) {
        return self::polynomial(&polynomial.with_constants_spelled_out(), notation);
    }
    // A polynomial in the moduli alone needs no brackets.
    if let Some(number) = polynomial.as_number().filter(Number::has_moduli)
        && common_denominator([&number]).is_one()
    {
        return self::polynomial(&polynomial.with_all_spelled_out(), notation);
    }
    let speller = Speller::new(notation, polynomial.variables());
    if polynomial.is_zero() {
        return vec![speller.summand(&Number::ZERO, &[])];
    }
    let keyed = |(monomial, coefficient): &(Monomial, Number)| {
        let factors = speller.factors(monomial);
        let of_kinds = |kinds: &'static [Kind]| {
            let selected = factors
                .iter()
                .filter(|factor| kinds.contains(&speller.kinds[usize::from(factor.0)]));
            selected.map(|&(rank, exponent)| u32::from(rank) << 16 | u32::from(!exponent))
        };
        // The end mark puts the longer of two lists first, as the lexicographic order does.
        let mut key: SmallVec<[u32; 14]> =
            SmallVec::from_slice(&[monomial.order(), !monomial.degree_in(Kind::Coordinate)]);
        key.extend(of_kinds(&[Kind::Coordinate, Kind::Placeholder]).chain([u32::MAX]));
        key.extend(of_kinds(&[Kind::Central, Kind::Parameter]).chain([u32::MAX]));
        key.extend(of_kinds(&[Kind::Constant, Kind::Symbol]).chain([u32::MAX]));
        (key, speller.summand(coefficient, &factors))
    };
    let mut terms: Vec<_>;
    if polynomial.len() >= PARALLEL_TERMS {
        terms = polynomial.par_iter().map(keyed).collect();
        terms.par_sort_unstable_by(|a, b| a.0[..].cmp(&b.0[..]));
    } else {
        terms = polynomial.iter().map(keyed).collect();
        terms.sort_unstable_by(|a, b| a.0[..].cmp(&b.0[..]));
    }
    terms.into_iter().map(|term| term.1).collect()
}

/// The terms of a sum of paths, with the arrows in their own order.
pub fn paths(paths: &Combination<Path>, notation: &impl Notation) -> Vec<Summand> {
    let spelled = |(path, value): &(Path, Number)| {
        Polynomial::term(path.central.clone(), value.clone()).with_constants_spelled_out()
    };
    let centrals: Vec<Polynomial> = paths.iter().map(spelled).collect();
    let arrows = paths.keys().flat_map(|path| path.arrows.iter().copied());
    let speller = Speller::new(
        notation,
        arrows.chain(centrals.iter().flat_map(Polynomial::variables)),
    );
    if paths.is_zero() {
        return vec![speller.summand(&Number::ZERO, &[])];
    }
    let mut terms = Vec::new();
    for (path, central) in paths.keys().zip(&centrals) {
        let ranks: Vec<u16> = path
            .arrows
            .iter()
            .map(|arrow| speller.ranks[arrow])
            .collect();
        for (monomial, value) in central.iter() {
            let mut factors = speller.factors(monomial);
            let key = (
                ranks.len() as u32 + monomial.order(),
                ranks.clone(),
                Reverse(factors.clone()),
            );
            factors.extend(
                ranks
                    .chunk_by(|a, b| a == b)
                    .map(|run| (run[0], run.len() as u16)),
            );
            terms.push((key, speller.summand(value, &factors)));
        }
    }
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.into_iter().map(|term| term.1).collect()
}

/// A polynomial in the names of F-terms, gathered by them: each part is a cofactor and what it
/// multiplies.
pub fn by_fterm(names: &Names, combination: &Polynomial) -> Vec<(Polynomial, Polynomial)> {
    let is_placeholder = |variable: Variable| variable.kind() == Kind::Placeholder;
    let order = names.sorted(combination.variables().filter(|&own| is_placeholder(own)));
    let mut parts: Vec<_> = combination.collect_by(is_placeholder).into_iter().collect();
    parts.sort_by_key(|(fterms, _)| {
        let exponents: Vec<u32> = order.iter().map(|&fterm| fterms.exponent(fterm)).collect();
        (fterms.degree(), Reverse(exponents))
    });
    let part = |(fterms, cofactor)| (cofactor, Polynomial::term(fterms, Number::ONE));
    parts.into_iter().map(part).collect()
}

/// The same as summands. A cofactor of several terms stands in brackets, which can span summands.
pub fn combination(combination: &Polynomial, notation: &impl Notation) -> Vec<Summand> {
    let mut all = Vec::new();
    for (cofactor, fterms) in by_fterm(notation.names(), combination) {
        match &polynomial(&cofactor, notation)[..] {
            [_] => all.extend(polynomial(&cofactor.beside(&fterms[0].0), notation)),
            summands => all.extend(bracketed_before(
                summands.to_vec(),
                &polynomial(&fterms, notation)[0],
                notation,
            )),
        }
    }
    if all.is_empty() {
        polynomial(combination, notation)
    } else {
        all
    }
}

/// A sum times a factor. Its brackets can span summands.
fn bracketed_before(
    mut summands: Vec<Summand>,
    factor: &Summand,
    notation: &impl Notation,
) -> Vec<Summand> {
    let [open, minus, close] = notation.brackets();
    if let [first, .., last] = &mut summands[..] {
        let sign = if std::mem::take(&mut first.negative) {
            minus
        } else {
            ""
        };
        first.body = format!("{open}{sign}{}", first.body);
        last.body.push_str(close);
    }
    if let Some(last) = summands.last_mut() {
        let _ = write!(last.body, "{}{}", notation.times(), factor.body);
        last.width += factor.width;
    }
    summands
}

pub fn multiple_of_identity(
    factor: &Polynomial,
    size: usize,
    notation: &impl Notation,
) -> Vec<Summand> {
    let identity = Summand {
        negative: false,
        body: notation.identity(size),
        width: 4,
        factors: 1,
    };
    match factor
        .as_number()
        .map(|number| number.representative().to_integer())
    {
        Some(Some(sign @ (1 | -1))) => vec![Summand {
            negative: sign < 0,
            ..identity
        }],
        _ => bracketed_before(polynomial(factor, notation), &identity, notation),
    }
}

/// One product, with its sums in brackets. A factor of one term must be a variable if it has an exponent.
pub fn product(factors: &[(Polynomial, u32)], notation: &impl Notation) -> Summand {
    let [open, _, close] = notation.brackets();
    let mut whole = Summand {
        negative: false,
        body: String::new(),
        width: 0,
        factors: 2,
    };
    for (index, (factor, exponent)) in factors.iter().enumerate() {
        let summands = polynomial(factor, notation);
        let base = match &summands[..] {
            [only] => {
                whole.negative ^= only.negative;
                only.body.clone()
            }
            _ => format!("{open}{}{close}", notation.sum(&summands)),
        };
        let is_unit = factor
            .as_number()
            .is_some_and(|own| own.is_one() || (-&own).is_one());
        if is_unit && (index + 1 < factors.len() || !whole.body.is_empty()) {
            continue;
        }
        if !whole.body.is_empty() {
            whole.body.push_str(notation.times());
        }
        whole.width += summands.iter().map(|summand| summand.width).sum::<usize>();
        match exponent {
            1 => whole.body.push_str(&base),
            _ => notation.power(&mut whole.body, &base, *exponent),
        }
    }
    whole
}

/// The sum on one line.
pub fn joined(summands: &[Summand]) -> String {
    let mut line =
        String::with_capacity(summands.iter().map(|summand| summand.body.len() + 3).sum());
    for (index, summand) in summands.iter().enumerate() {
        line.push_str(match (index, summand.negative) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        });
        line.push_str(&summand.body);
    }
    line
}

/// Breaks a sum into lines, and fills each as far as it goes. The widths of the summands add up to
/// at most `first_limit` on the first line, and to at most `later_limit` on every other. A summand
/// that is wider than its line stands alone on it, so no line is empty.
pub fn lines(
    summands: &[Summand],
    [first_limit, later_limit]: [usize; 2],
    width_of: impl Fn(&Summand) -> usize,
) -> Vec<&[Summand]> {
    let mut lines = Vec::new();
    let (mut start, mut used, mut limit) = (0, 0, first_limit);
    for (index, summand) in summands.iter().enumerate() {
        let width = width_of(summand);
        if index > start && used + width > limit {
            lines.push(&summands[start..index]);
            (start, used, limit) = (index, 0, later_limit);
        }
        used += width;
    }
    if !summands.is_empty() {
        lines.push(&summands[start..]);
    }
    lines
}

const GREEK: [(&str, char); 35] = [
    ("varsigma", 'ς'),
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];

/// The name and the letter, if `word` is either.
pub fn greek(word: &str) -> Option<(&'static str, char)> {
    GREEK
        .into_iter()
        .find(|(name, letter)| *name == word || word.chars().eq([*letter]))
}

/// A name as it is typeset: the letters at its start, and its subscripts. `u11_2` is u with 11 and
/// 2.
pub fn stem_and_subscripts(name: &str) -> (&str, Vec<&str>) {
    let end = name
        .find(|character: char| character == '_' || character.is_ascii_digit())
        .unwrap_or(name.len());
    let subscripts: Vec<&str> = name[end..]
        .strip_prefix('_')
        .unwrap_or(&name[end..])
        .split('_')
        .collect();
    if end == 0 || subscripts.iter().any(|part| part.is_empty()) {
        (name, Vec::new())
    } else {
        (&name[..end], subscripts)
    }
}
