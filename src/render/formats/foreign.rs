//! Source for Singular, Macaulay2, Mathematica and SymPy, with the ring declared and the names made
//! legal.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::format::Format;
use super::rings::Ring;
use super::roots::Meaning;
use super::seal;
use super::text::Page;
use crate::algebra::{
    Matrix, Monomial, Names, Number, NumberField, Polynomial, RationalRoot, Specialization, Tier,
    Variable,
};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::{DEFAULT_ORDER, System};
use crate::render::documents::definitions::{Datum, Definitions, Unsupported};
use crate::render::documents::item::{Content, Item};
use crate::render::documents::notation::plain::Plain;
use crate::render::documents::notation::sums;
use crate::render::documents::notation::sums::{Notation, greek};

const WIDTH: usize = 100;
/// Above it Singular takes another prime, or cannot factor.
const LARGEST_SINGULAR_PRIME: u64 = 1 << 29;
/// Python and Macaulay2 recurse on a chain of additions, so a longer sum is written as a list.
const LONGEST_CHAIN: usize = 100;

/// The short names and those with digits that each system uses itself. Longer words are renamed
/// anyway.
const SINGULAR: &str = "IN NF if or L Js Ms Ls QQ ZZ T_1 T_2 T_12 A_Z select1 elim1 elim2 blowup0 \
                        id2mod mod2id mindeg1 maxdeg1 interact1 interact2 quotient1 quotient2 \
                        quotient3 quotient4 quotient5 par2varRing";
const MACAULAY2: &str = "CC GF HH OO QQ RR ZZ Up dd do gb hh id if ii in of on oo or pi to Beta \
                         Gamma chi zeta atan2 expm1 log1p size2 utf8 makeS2 Homogeneous2 \
                         RadicalCodim1 RealQP1 utf8check utf8substring BR DD DL DT EM HR LI OL TD \
                         TH TO TO2 TR TT UL HEADER1 HEADER2 HEADER3 HEADER4 HEADER5 HEADER6";
const MATHEMATICA: &str = "C D E I K N O Do If In Im Re Or On Pi Tr Up Dt Gamma Log2 Log10";
const PYTHON: &str = "as if in is or lambda I E sp";

struct Dialect<'a> {
    format: Format,
    names: &'a Names,
    spellings: HashMap<Variable, String>,
    taken: HashSet<String>,
    renamed: Vec<String>,
    /// Where constants are variables of a quotient ring, this keeps them out of denominators.
    rewriting: Option<Specialization>,
}

impl Notation for Dialect<'_> {
    fn names(&self) -> &Names {
        self.names
    }

    fn times(&self) -> &'static str {
        "*"
    }

    fn variable(&self, variable: Variable) -> String {
        self.spellings[&variable].clone()
    }

    fn power(&self, out: &mut String, base: &str, exponent: u32) {
        let _ = write!(
            out,
            "{base}{}{exponent}",
            if self.format == Format::Sympy {
                "**"
            } else {
                "^"
            }
        );
    }

    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        if self.format != Format::Sympy {
            return Plain(self.names).number(out, numerator, denominator);
        }
        // Python refuses long decimal literals.
        let literal = |digits: &str| match digits.parse::<num_bigint::BigInt>() {
            Ok(number) if digits.len() > 4_000 => format!("{number:#x}"),
            _ => digits.to_owned(),
        };
        *out += &denominator.map_or(literal(numerator), |denominator| {
            format!(
                "sp.Rational({}, {})",
                literal(numerator),
                literal(denominator)
            )
        });
    }
}

impl Dialect<'_> {
    /// A name that is legal and free. `is_ours` marks the words that we chose and know to be free.
    fn claim(&mut self, wish: &str, is_ours: bool) -> String {
        let keeps_underscores = matches!(self.format, Format::Singular | Format::Sympy);
        let spell = |character: char| match greek(character.encode_utf8(&mut [0; 4])) {
            Some((letter, _)) => letter.to_owned(),
            None if character == '_' && !keeps_underscores => "x".to_owned(),
            None if character.is_ascii() => character.to_string(),
            None if unicode_normalization::char::is_combining_mark(character) => String::new(),
            None => format!("u{:x}", u32::from(character)),
        };
        let mut name: String = wish.nfd().map(spell).collect();
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert(0, 'v');
        }
        let reserved = match self.format {
            Format::Singular => SINGULAR,
            Format::Macaulay2 => MACAULAY2,
            Format::Mathematica => MATHEMATICA,
            _ => PYTHON,
        };
        let is_word = name.len() > 2
            && !name.contains(|character: char| character.is_ascii_digit())
            && greek(&name).is_none();
        // Mathematica's own names all start with a capital, and Macaulay2 calls its outputs o1, o2,
        // ...
        let may_be_theirs = match self.format {
            Format::Mathematica => is_word && name.starts_with(char::is_uppercase),
            Format::Macaulay2 => {
                is_word
                    || name.len() > 1
                        && name.starts_with('o')
                        && name[1..].bytes().all(|byte| byte.is_ascii_digit())
            }
            _ => is_word,
        };
        if may_be_theirs && !is_ours {
            name.push_str(if is_word { "0" } else { "v" });
        }
        while reserved.split_whitespace().any(|word| word == name) || self.taken.contains(&name) {
            name.push('0');
        }
        self.taken.insert(name.clone());
        if name != wish && wish.is_ascii() || !wish.is_ascii() && !is_ours {
            self.renamed.push(format!("{wish} is called {name} here."));
        }
        name
    }

    fn comment(&self, text: &str) -> String {
        seal::comment(text, self.format)
    }

    fn polynomial(&self, polynomial: &Polynomial) -> String {
        let mut polynomial = Cow::Borrowed(polynomial);
        if let Some(rewriting) = &self.rewriting {
            let term = |(monomial, value): &(Monomial, Number)| {
                (monomial.clone(), rewriting.renamed(value))
            };
            polynomial = Cow::Owned(polynomial.iter().map(term).collect());
        }
        let (summands, mut page) = (
            sums::polynomial(&polynomial, self),
            Page::new(WIDTH, self.names),
        );
        page.put("  ");
        let mut write = |summands: &[sums::Summand]| {
            page.sum(summands);
            std::mem::replace(&mut page, Page::new(WIDTH, self.names))
                .text
                .trim_start()
                .to_owned()
        };
        match self.format {
            Format::Sympy | Format::Macaulay2 if summands.len() > LONGEST_CHAIN => {
                let chains: Vec<String> = summands.chunks(LONGEST_CHAIN).map(&mut write).collect();
                let (open, close) = if self.format == Format::Sympy {
                    ("sp.Add(", ")")
                } else {
                    ("sum {", "}")
                };
                format!("{open}{}{close}", chains.join(",\n  "))
            }
            _ => write(&summands),
        }
    }

    fn list<'a>(
        &self,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
        separator: &str,
    ) -> String {
        polynomials
            .into_iter()
            .map(|polynomial| self.polynomial(polynomial))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn rows(&self, matrix: &Matrix, open: &str, close: &str) -> String {
        (0..matrix.rows())
            .map(|row| format!("{open}{}{close}", self.list(matrix.row(row), ", ")))
            .collect::<Vec<_>>()
            .join(",\n  ")
    }

    fn definition(&self, name: &str, datum: &Datum, ring: &str) -> String {
        match (self.format, datum) {
            (Format::Singular, Datum::Polynomial(value)) => {
                format!("poly {name} = {};", self.polynomial(value))
            }
            (Format::Singular, Datum::Matrix(value)) if value.is_empty() => {
                format!("matrix {name};")
            }
            (Format::Singular, Datum::Matrix(value)) => {
                format!(
                    "matrix {name}[{}][{}] =\n  {};",
                    value.rows(),
                    value.columns(),
                    self.rows(value, "", "")
                )
            }
            (Format::Singular, Datum::List(values, _)) if values.is_empty() => {
                format!("ideal {name} = 0;")
            }
            (Format::Singular, Datum::List(values, _)) => {
                format!("ideal {name} =\n  {};", self.list(values, ",\n  "))
            }
            (Format::Macaulay2, Datum::Polynomial(value)) => {
                format!("{name} = promote({}, {ring});", self.polynomial(value))
            }
            (Format::Macaulay2, Datum::Matrix(value)) if value.is_empty() => {
                format!("{name} = map({ring}^0, {ring}^0, 0);")
            }
            (Format::Macaulay2, Datum::Matrix(value)) => {
                format!(
                    "{name} = matrix({ring}, {{\n  {}}});",
                    self.rows(value, "{", "}")
                )
            }
            (Format::Macaulay2, Datum::List(values, is_ideal)) => {
                format!(
                    "{name} = {}matrix({ring}, {{{{\n  {}}}}});",
                    if *is_ideal {
                        "ideal "
                    } else {
                        "first entries "
                    },
                    self.list(values, ",\n  ")
                )
            }
            (Format::Mathematica, Datum::Polynomial(value)) => {
                format!("{name} = {};", self.polynomial(value))
            }
            (Format::Mathematica, Datum::Matrix(value)) => {
                format!("{name} = {{\n  {}}};", self.rows(value, "{", "}"))
            }
            (Format::Mathematica, Datum::List(values, _)) => {
                format!("{name} = {{\n  {}}};", self.list(values, ",\n  "))
            }
            (_, Datum::Polynomial(value)) => {
                format!("{name} = sp.sympify({})", self.polynomial(value))
            }
            (_, Datum::Matrix(value)) => {
                format!("{name} = sp.Matrix([\n  {}])", self.rows(value, "[", "]"))
            }
            (_, Datum::List(values, _)) => {
                format!("{name} = sp.sympify([\n  {}])", self.list(values, ",\n  "))
            }
        }
    }

    /// Mathematica and SymPy have no local orders, so they are told how to work near the origin.
    fn neighbourhood(&self, variables: &[Variable], order: u32) -> String {
        let parameters: Vec<&str> = variables
            .iter()
            .filter(|variable| variable.is_parameter())
            .map(|variable| &self.spellings[variable][..])
            .collect();
        let (list, next) = (parameters.join(", "), order + 1);
        let monomials = match self.format {
            Format::Mathematica => format!("Union[Times @@@ Tuples[{{{list}}}, {next}]]"),
            Format::Sympy => {
                format!(
                    "[term.as_coeff_Mul()[1] for term in \
                     sp.Add.make_args(sp.expand(sp.Add({list})**{next}))]"
                )
            }
            _ => {
                return self.comment(
                    "The ordering is local: a truncated result speaks of the origin only.",
                );
            }
        };
        self.comment(
            "A truncated result speaks of the origin only. To compute with an ideal of it, add \
             these generators:",
        ) + &self.comment(&monomials)
    }

    /// In a local ring the parameters are small.
    fn ring(
        &mut self,
        name: String,
        variables: &[Variable],
        levels: &[Arc<NumberField>],
        characteristic: u64,
        is_local: bool,
    ) -> Result<Ring, Unsupported> {
        let has_rings = matches!(self.format, Format::Singular | Format::Macaulay2);
        if has_rings
            && levels
                .iter()
                .any(|field| field.tier == Tier::Transcendental)
        {
            self.rewriting = Some(Specialization::clearing_constants(levels));
        }
        let sign = |variable: &Variable| if variable.is_parameter() { "-1" } else { "0" };
        let mut ring = Ring {
            name,
            variables: variables.iter().map(|&own| self.variable(own)).collect(),
            local_weights: is_local.then(|| variables.iter().map(sign).collect()),
            characteristic,
            transcendentals: Vec::new(),
            algebraics: Vec::new(),
        };
        if variables.is_empty() && has_rings {
            ring.variables.push(self.claim("t", true));
        }
        for field in levels {
            let name = self.variable(field.generator);
            if field.tier == Tier::Transcendental {
                ring.transcendentals.push(name);
            } else {
                let relation = self.polynomial(&field.minimal_polynomial());
                let has_value = !has_rings && field.tier == Tier::Constant && characteristic == 0;
                let meaning = if has_value {
                    self.value_of(field)?
                } else {
                    Meaning::Symbol
                };
                ring.algebraics.push((meaning, name, relation));
            }
        }
        Ok(ring)
    }

    fn value_of(&self, field: &Arc<NumberField>) -> Result<Meaning, Unsupported> {
        if let Some(order) = field.root_of_unity() {
            return Ok(Meaning::Unity(order));
        }
        let root = RationalRoot::of_level(field, &Control::default()).map_err(|_| {
            Unsupported("the value of a constant is past a limit, which `decimal` names")
        })?;
        let minimal = self.polynomial(&Polynomial::univariate(&root.minimal, field.generator));
        Ok(Meaning::Root { minimal, root })
    }

    fn preamble(&mut self, ring: &Ring) -> Result<String, Unsupported> {
        Ok(match self.format {
            Format::Singular if ring.characteristic > LARGEST_SINGULAR_PRIME => {
                return Err(Unsupported("Singular's prime fields end below 2^29"));
            }
            Format::Singular => ring.in_singular(
                ring.is_quotient_in_singular()
                    .then(|| self.claim("cover", true)),
            ),
            Format::Macaulay2 => {
                ring.in_macaulay2((!ring.transcendentals.is_empty()).then(|| self.claim("K", true)))
            }
            Format::Mathematica => ring.in_mathematica(),
            Format::Sympy => ring.in_sympy(),
            _ => return Err(Unsupported("this format has no rings")),
        })
    }

    /// The same deformation problem for Singular's own routine.
    fn mod_versal(
        &mut self,
        system: &System,
        names: &[String],
        ring: &Ring,
    ) -> Result<String, Unsupported> {
        if system
            .strings
            .iter()
            .all(|string| string.parity == Parity::Even)
        {
            return Ok(self.comment("There is no fermion, and mod_versal needs one."));
        }
        if ring.is_quotient_in_singular() && !ring.transcendentals.is_empty() {
            return Ok(
                self.comment("mod_versal needs a field, and Singular has none like this one.")
            );
        }
        if ring.is_quotient_in_singular() {
            return Err(Unsupported(
                "Singular takes one algebraic constant, and this system has several",
            ));
        }
        let [presentation, limit, family, base] =
            ["presentation", "order", "family", "base"].map(|name| self.claim(name, true));
        let blocks: Vec<&str> = names
            .iter()
            .skip(1)
            .step_by(2)
            .map(String::as_str)
            .collect();
        let sum = if let [only] = blocks[..] {
            only.to_owned()
        } else {
            format!("dsum({})", blocks.join(", "))
        };
        let order = system.fterm_order_bound().unwrap_or(DEFAULT_ORDER).max(2);
        let parameter = ('A'..='Z')
            .find(|letter| !self.taken.contains(&letter.to_string()))
            .unwrap_or('A');
        let mut out = self.comment(
            "mod_versal switches on every fermion. It knows no bulk terms, orbifolds or filters.",
        );
        if system.branes().iter().any(|brane| brane.grading.is_none()) {
            out += &self.comment("These matrices are not homogeneous, and then it may not finish.");
        }
        let _ = write!(
            out,
            "LIB \"deform.lib\";\nmatrix {presentation} = {sum};\nint {limit} = {order};\nlist \
             {family} = mod_versal({presentation}, ideal({}), {limit}, \"\", \
             \"{parameter}(\");\ndef {base} = {family}[2];\nsetring {base};\n\"parameters:\", \
             nvars({base}) - {};\n\"F-terms through order\", {limit};\nJs;\n",
            names[0],
            system.model().variables().len(),
        );
        Ok(out)
    }
}

pub fn source(item: &Item, names: &Names, format: Format) -> Result<String, Unsupported> {
    let definitions = Definitions::of(item, names)?;
    let (variables, fields) = (definitions.variables(names), definitions.fields());
    let mut dialect = Dialect {
        format,
        names,
        spellings: HashMap::new(),
        taken: HashSet::new(),
        renamed: Vec::new(),
        rewriting: None,
    };
    for variable in fields
        .iter()
        .map(|field| field.generator)
        .chain(variables.iter().copied())
    {
        let name = dialect.claim(names.of(variable), false);
        dialect.spellings.insert(variable, name);
    }
    let ring = dialect.claim(
        if matches!(format, Format::Singular | Format::Macaulay2) {
            "R"
        } else {
            "variables"
        },
        true,
    );
    let names: Vec<String> = definitions
        .values
        .iter()
        .map(|(name, _)| dialect.claim(name, true))
        .collect();
    let mut out: String = definitions
        .comments
        .iter()
        .chain(&dialect.renamed)
        .map(|comment| dialect.comment(comment))
        .collect();
    let local = definitions
        .truncation
        .filter(|_| variables.iter().any(|variable| variable.is_parameter()));
    out.extend(local.map(|order| dialect.neighbourhood(&variables, order)));
    let ring = dialect.ring(
        ring,
        &variables,
        &fields,
        definitions.characteristic,
        local.is_some(),
    )?;
    out += &dialect.preamble(&ring)?;
    for (name, (_, datum)) in names.iter().zip(&definitions.values) {
        let _ = writeln!(out, "{}", dialect.definition(name, datum, &ring.name));
    }
    if let Some(report) = item
        .report()
        .filter(|report| format == Format::Singular && matches!(report.content, Content::System))
    {
        out += &dialect.mod_versal(&report.system, &names, &ring)?;
    }
    Ok(out)
}
