//! Writes sums of terms in a stable order, in any notation.
//!
//! Terms go by ascending order in the parameters, then by descending degree in the coordinates,
//! then by name. The factors of a term are constants, symbols, bulk parameters, brane parameters
//! and coordinates, each by name, and last the names of F-terms, which are of the kind `Placeholder`.

use std::cmp::Reverse;
use std::fmt::Write;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algebra::{
    Combination, Kind, Monomial, Names, Number, Path, Polynomial, Variable, Word,
    common_denominator, spelled_quotient,
};
use crate::sorting::Sorting;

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
    /// Appends a power. `base` is already written in this notation.
    fn power(&self, out: &mut String, base: &str, exponent: u32);
    /// Appends an integer or a fraction, which is given by its decimal digits and has no sign.
    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>);

    fn identity(&self, size: usize) -> String {
        format!("identity({size})")
    }

    /// A sum inside a coefficient.
    fn sum(&self, summands: &[Summand]) -> String {
        joined(summands)
    }

    /// A sum inside a coefficient, in brackets.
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

/// One term of a sum. `body` is its text without the sign.
#[derive(Clone, Debug)]
pub struct Summand {
    pub negative: bool,
    pub body: String,
    /// About how many characters wide the term is when typeset.
    pub width: usize,
    /// How many factors the term has, with a number counted as one. Only `is_one_factor` uses the
    /// count, so 2 stands for any text that may need brackets behind a division sign.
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

/// The factors of a monomial, each as the rank of its variable and its exponent.
type Factors = SmallVec<[(u16, u16); 8]>;

/// Writes the terms of one sum. The rank of a variable is its place in the order in which factors
/// are written.
struct Speller<'a, N> {
    notation: &'a N,
    /// For each rank, the spelling of the variable and its typeset width.
    names: Vec<(String, usize)>,
    /// For each rank, the kind of the variable.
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

    /// The start of a term whose coefficient is a rational or a residue, and after which this many
    /// `factors` follow. A 1 is left out unless there are none. Residues are written between -p/2 and
    /// p/2.
    fn ground_coefficient(&self, coefficient: &Number, factors: usize) -> Summand {
        let coefficient = coefficient.representative();
        let negative = coefficient.is_negative();
        let size = if negative { -&coefficient } else { coefficient };
        // The capacity guesses at 8 bytes for the number and for each factor. The width starts with
        // 3 for the sign and its spaces.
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

    /// The start of a term whose coefficient is a function of the moduli. The leading signs of the
    /// numerator and the denominator are taken out as the sign of the term.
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

    /// One term: the coefficient, and then the factors, each as its rank and its exponent.
    fn summand(&self, coefficient: &Number, factors: &[(u16, u16)]) -> Summand {
        let Summand {
            negative,
            mut body,
            mut width,
            factors: coefficient_factors,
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
            factors: coefficient_factors + factors.len(),
        }
    }
}

/// From this many terms on, a polynomial is written and sorted in parallel. The value is a rough
/// guess at where threads gain more than they cost, and it affects only the time.
const PARALLEL_TERMS: usize = 20_000;

/// The terms of a polynomial, in the order of this module. Zero has the single term 0.
pub fn polynomial(polynomial: &Polynomial, notation: &impl Notation) -> Vec<Summand> {
    let is_algebraic_constant =
        |number: &Number| number.algebraic().is_some() && !number.has_moduli();
    if polynomial
        .iter()
        .any(|(_, coefficient)| is_algebraic_constant(coefficient))
    {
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
        // Each factor of these kinds as one integer, which compares by rank and then by exponent.
        let of_kinds = |kinds: &'static [Kind]| {
            let selected = factors
                .iter()
                .filter(|&&(rank, _)| kinds.contains(&speller.kinds[usize::from(rank)]));
            selected.map(|&(rank, exponent)| u32::from(rank) << 16 | u32::from(!exponent))
        };
        // Keys are sorted upward, so `!` makes a degree or an exponent descend. The `u32::MAX` after
        // a list of factors puts the longer of two lists first, as the lexicographic order does.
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
        terms.par_sort_unstable_by(|(left, _), (right, _)| left[..].cmp(&right[..]));
    } else {
        terms = polynomial.iter().map(keyed).collect();
        terms.sort_unstable_by(|(left, _), (right, _)| left[..].cmp(&right[..]));
    }
    terms.into_iter().map(|(_, summand)| summand).collect()
}

/// The terms of a sum of paths, the shortest first. In each, the arrows keep the order of the path.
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
    // The central part of a path is its coefficient and its commuting factors. Spelling out the
    // constants can turn it into several terms.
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
            // A run of equal arrows is written as a power.
            factors.extend(
                ranks
                    .chunk_by(|a, b| a == b)
                    .map(|run| (run[0], run.len() as u16)),
            );
            terms.push((key, speller.summand(value, &factors)));
        }
    }
    terms.order_by(|(left, _), (right, _)| left.cmp(right));
    terms.into_iter().map(|(_, summand)| summand).collect()
}

/// Writes a polynomial as the sum of c_i m_i, where the m_i are distinct monomials in the names of
/// F-terms and no cofactor c_i contains such a name. It gives the pairs (c_i, m_i).
pub fn by_fterm(names: &Names, combination: &Polynomial) -> Vec<(Polynomial, Polynomial)> {
    let is_placeholder = |variable: Variable| variable.kind() == Kind::Placeholder;
    let order = names.sorted(
        combination
            .variables()
            .filter(|&variable| is_placeholder(variable)),
    );
    let mut parts: Vec<_> = combination.collect_by(is_placeholder).into_iter().collect();
    parts.order_by_key(|(fterms, _)| {
        let exponents: Vec<u32> = order.iter().map(|&fterm| fterms.exponent(fterm)).collect();
        (fterms.degree(), Reverse(exponents))
    });
    let part = |(fterms, cofactor)| (cofactor, Polynomial::term(fterms, Number::ONE));
    parts.into_iter().map(part).collect()
}

/// The summands of a polynomial in the names of F-terms, collected as by `by_fterm`. A cofactor of
/// several terms stands in brackets.
pub fn combination(combination: &Polynomial, notation: &impl Notation) -> Vec<Summand> {
    let mut collected = Vec::new();
    for (cofactor, fterms) in by_fterm(notation.names(), combination) {
        let (monomial, _) = &fterms[0];
        match &polynomial(&cofactor, notation)[..] {
            [_] => collected.extend(polynomial(&cofactor.beside(monomial), notation)),
            summands => collected.extend(sum_times_factor(
                summands.to_vec(),
                &polynomial(&fterms, notation)[0],
                notation,
            )),
        }
    }
    // Zero has no parts, and must still be written as the term 0.
    if collected.is_empty() {
        polynomial(combination, notation)
    } else {
        collected
    }
}

/// The product (a + b + ...)*factor. The summands stay separate, so that a line can break between
/// them: the first gets the opening bracket, and the last the closing one and the factor.
fn sum_times_factor(
    mut summands: Vec<Summand>,
    factor: &Summand,
    notation: &impl Notation,
) -> Vec<Summand> {
    let [open, minus, close] = notation.brackets();
    if let [first, .., last] = &mut summands[..] {
        // The sign of the first summand moves inside the bracket, so the product is positive.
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

/// The summands of `factor` times the identity matrix with `size` rows. A factor 1 or -1 shows only
/// as a sign.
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
        _ => sum_times_factor(polynomial(factor, notation), &identity, notation),
    }
}

/// A product of powers as one term, with its sums in brackets. A factor of one term gets no
/// brackets, so it must be a variable if its exponent is not 1.
pub fn product(factors: &[(Polynomial, u32)], notation: &impl Notation) -> Summand {
    let [open, _, close] = notation.brackets();
    let mut term = Summand {
        negative: false,
        body: String::new(),
        width: 0,
        factors: 2,
    };
    for (index, (factor, exponent)) in factors.iter().enumerate() {
        let summands = polynomial(factor, notation);
        let base = match &summands[..] {
            [only] => {
                term.negative ^= only.negative;
                only.body.clone()
            }
            _ => format!("{open}{}{close}", notation.sum(&summands)),
        };
        let is_unit = factor
            .as_number()
            .is_some_and(|number| number.is_one() || (-&number).is_one());
        // A factor 1 or -1 gives only its sign, unless the term would otherwise be empty.
        if is_unit && (index + 1 < factors.len() || !term.body.is_empty()) {
            continue;
        }
        if !term.body.is_empty() {
            term.body.push_str(notation.times());
        }
        term.width += summands.iter().map(|summand| summand.width).sum::<usize>();
        match exponent {
            1 => term.body.push_str(&base),
            _ => notation.power(&mut term.body, &base, *exponent),
        }
    }
    term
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

/// The name and the character of a Greek letter, if `word` is either of them.
pub fn greek(word: &str) -> Option<(&'static str, char)> {
    GREEK
        .into_iter()
        .find(|(name, letter)| *name == word || word.chars().eq([*letter]))
}

/// Splits a name for typesetting into the letters at its start and its subscripts. `u11_2` is u
/// with the subscripts 11 and 2. A name stays whole if its stem or a subscript would be empty.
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
