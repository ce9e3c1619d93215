//! Lays the results about a system out as documents.

use std::borrow::Cow;

use super::endomorphisms::endomorphisms;
use super::products::{SIGN_CONVENTION, product_table};
use super::spectrum::spectrum;
use super::support::note_on_other_points;
use super::verification::verification;
use crate::algebra::{Combination, Matrix, Number, NumberField, Path, Polynomial};
use crate::brane::Pair;
use crate::deformation::{Extent, MasseyOrder, OpenString, System};
use crate::render::documents::document::{Block, Document, Math, folded};
use crate::render::documents::item::{Content, Report, Support};
use crate::render::documents::notation::{plain, sums};
use crate::render::documents::phrases::{
    NOT_CANONICAL, SMALLER_IDEAL, extent_text, genericity, plural, sector, variable_name,
};
use crate::render::documents::quiver::Quiver;

/// The document of a report. Its heading names the command and the system, and says how far the
/// result is valid.
pub fn report(report: &Report) -> Document<'_> {
    let system = &report.system;
    let (title, mut blocks) = match &report.content {
        Content::System => ("Model", model(system)),
        Content::Spectrum { matrices } => ("Spectrum", spectrum(system, *matrices)),
        Content::Quiver => ("Quiver", quiver(report)),
        Content::Massey(table) if table.orders.is_empty() => (
            "Massey products",
            vec![Block::Note("No product appears.".into())],
        ),
        Content::Massey(table) => (
            "Massey products",
            table
                .orders
                .iter()
                .flat_map(|order| massey_order(system, order))
                .collect(),
        ),
        Content::FTerms(fterms) if fterms.terms.is_empty() => (
            "F-terms",
            vec![Block::Note(no_fterms(system, fterms.extent).into())],
        ),
        Content::FTerms(fterms) => ("F-terms", equations(system, &fterms.terms)),
        Content::Superpotential(weff) => {
            let mut blocks = vec![Block::Equation(
                Math::name("W_eff"),
                Math::Polynomial(Cow::Borrowed(&weff.polynomial)),
            )];
            blocks.extend((!weff.is_canonical()).then(|| Block::Note(NOT_CANONICAL.into())));
            blocks.extend((!weff.generates_ideal).then(|| Block::Note(SMALLER_IDEAL.into())));
            ("Effective superpotential", blocks)
        }
        Content::Deformed(deformed) => {
            let block = |(pair, matrix)| {
                Block::Equation(
                    Math::Row(vec![Math::name("Q_def"), sector(pair)]),
                    Math::matrix(Cow::Borrowed(matrix)),
                )
            };
            (
                "Deformed matrix",
                deformed
                    .blocks
                    .iter()
                    .map(|(pair, matrix)| block((*pair, matrix)))
                    .collect(),
            )
        }
        Content::Verification { result, details } => {
            ("Verification", verification(system, result, *details))
        }
        Content::Pairing(pairing) => {
            let row = |(first, second, value): &(OpenString, OpenString, Number)| {
                vec![
                    sector(first.sector),
                    variable_name(&system.names, first.variable),
                    variable_name(&system.names, second.variable),
                    Math::number(Some(value.clone())),
                ]
            };
            let mut blocks = vec![Block::Note(
                "States go by the names of their parameters and F-terms. Pairs not listed give 0."
                    .into(),
            )];
            blocks.push(Block::Table(
                vec!["sector", "state", "partner", "correlator"],
                pairing.entries.iter().map(row).collect(),
            ));
            if pairing.is_twisted {
                blocks.push(Block::Note(
                    "The orbifold does not preserve the volume form, so the pairing is twisted: \
                     the partner of an invariant state is not invariant."
                        .into(),
                ));
            }
            ("Kapustin-Li pairing", blocks)
        }
        Content::Potential(potential) => {
            let mut blocks = vec![Block::Equation(
                Math::name("W_quiver"),
                Math::Paths(&potential.cycles),
            )];
            blocks.push(Block::Note(format!(
                "{}, each up to rotation. Arrows do not commute.",
                plural(potential.cycles.len(), "cycle")
            )));
            let through = potential.relations_through();
            blocks.push(Block::Subheading(
                through.map_or("Relations".into(), |order| {
                    format!("Relations, through order {order}")
                }),
            ));
            if potential.relations.is_empty() {
                // Only whether it is exact matters here, so the highest order is a dummy.
                let extent = Extent::new(through, 0);
                blocks.push(Block::Note(no_fterms(system, extent).into()));
            }
            blocks.extend(potential.relations.iter().map(|(index, paths)| {
                Block::Equation(
                    variable_name(&system.names, system.strings[*index].variable),
                    Math::Paths(paths),
                )
            }));
            ("Quiver potential", blocks)
        }
        Content::Endomorphisms(algebra) => (
            "Endomorphisms",
            endomorphisms(system, algebra, &report.support),
        ),
        Content::Products(products) => (
            "Higher products",
            higher_products(system, &products.relations),
        ),
    };
    let mut validity = report.content.extent().map_or("exact".into(), extent_text);
    if let Some(words) = genericity(&system.names, &NumberField::used_by(system.numbers())) {
        validity += &format!(", {words}");
    }
    if let prime @ 1.. = system.model().ground_field().characteristic() {
        validity += &format!(", modulo {prime}");
    }
    if let Support::Spread(points) = &report.support {
        blocks.splice(..0, note_on_other_points(system, points));
    }
    let local = if matches!(report.support, Support::Origin) {
        "at the origin, "
    } else {
        ""
    };
    let reduced = if report.reduced { "reduced, " } else { "" };
    blocks.insert(
        0,
        Block::Heading(format!(
            "{title} of {} ({local}{reduced}{validity})",
            report.name
        )),
    );
    blocks
}

/// The sentence that says why no F-term is listed.
fn no_fterms(system: &System, extent: Extent) -> &'static str {
    match (system.parameters().is_empty(), extent.exact) {
        (true, _) if system.has_all_fermions() => {
            "None: there is no fermion, so the system is rigid."
        }
        (true, _) => "None: the filter switches every fermion off.",
        (false, true) => "None: the deformation is unobstructed.",
        (false, false) => "None through this order.",
    }
}

/// One equation for each F-term, which comes with the index of its boson in `system.strings`.
fn equations<'a>(system: &System, fterms: &'a [(usize, Polynomial)]) -> Document<'a> {
    fterms
        .iter()
        .map(|(index, fterm)| {
            Block::Equation(
                variable_name(&system.names, system.strings[*index].variable),
                Math::Polynomial(Cow::Borrowed(fterm)),
            )
        })
        .collect()
}

/// W with its weights, its orbifold group and its bulk terms, and then the blocks E and J of each
/// brane.
fn model(system: &System) -> Document<'_> {
    let model = system.model();
    let name = Math::Row(vec![
        Math::name("W"),
        Math::listed(
            "(",
            model
                .variables()
                .iter()
                .copied()
                .map(|variable| variable_name(&system.names, variable)),
            ")",
        ),
    ]);
    let mut blocks = vec![Block::Equation(
        name,
        Math::Polynomial(Cow::Borrowed(&model.polynomial)),
    )];
    blocks.push(Block::Note(match &model.weights {
        Some(weights) => {
            format!(
                "The variables have the weights {:?}, and W has weight {}.",
                weights.variables, weights.degree
            )
        }
        None => "W has no weights, so there are no charges.".into(),
    }));
    blocks.extend(system.branes()[0].factorization.group().map(|group| {
        Block::Note(format!(
            "The orbifold group is generated by {}.",
            plain::generators(group)
        ))
    }));
    blocks.extend((!system.bulk.is_zero()).then(|| {
        Block::Equation(
            Math::words("bulk"),
            Math::Polynomial(Cow::Borrowed(&system.bulk)),
        )
    }));
    for (index, (brane, name)) in system
        .branes()
        .iter()
        .zip(&system.specification.titles)
        .enumerate()
    {
        let labels = brane.factorization.labels();
        // A title that already ends with the labels does not repeat them.
        let labels = if labels.is_empty() || name.ends_with(&format!(" {:?}", labels.concat())) {
            String::new()
        } else {
            format!(", with labels {:?}", labels.concat())
        };
        blocks.push(Block::Subheading(format!(
            "Brane {}: {name}{labels}",
            index + 1
        )));
        let (e, j) = brane.factorization.blocks();
        let equations = [("E", e), ("J", j)].map(|(name, block)| {
            Block::Equation(Math::name(name), Math::matrix(Cow::Owned(block)))
        });
        blocks.extend(folded("The matrices", equations));
    }
    blocks
}

/// The picture of the quiver, with a table of its nodes and one of its arrows.
fn quiver(report: &Report) -> Document<'_> {
    let quiver = Quiver::of(report);
    let node = |(index, name): (usize, &String)| {
        vec![
            Math::marks(index + 1),
            Math::words(name),
            Math::marks(report.system.branes()[index].size() / 2),
        ]
    };
    let bundle = |((left, right), names): &(Pair, Vec<String>)| {
        vec![
            Math::marks(left + 1),
            Math::marks(right + 1),
            Math::marks(names.len()),
            Math::listed("", names.iter().map(|name| Math::name(name)), ""),
        ]
    };
    let nodes = Block::Table(
        vec!["node", "brane", "rank"],
        quiver.nodes.iter().enumerate().map(node).collect(),
    );
    let arrows = Block::Table(
        vec!["from", "to", "arrows", "parameters"],
        quiver.bundles.iter().map(bundle).collect(),
    );
    vec![Block::Picture(quiver), nodes, arrows]
}

/// One order of the recursion: a table with the Massey product y(m) of each monomial m, its
/// obstruction and its correction to Q, and then the F-terms so far. The column "rest" appears only
/// if some product leaves a combination of earlier F-terms.
fn massey_order<'a>(system: &System, order: &'a MasseyOrder) -> Document<'a> {
    let mut blocks = vec![Block::Subheading(format!("Order {}", order.order))];
    let with_rests = order.products.iter().any(|product| !product.rest.is_zero());
    let mut header = vec!["sector", "m", "y(m)", "obstruction", "correction"];
    header.extend(with_rests.then_some("rest"));
    let matrix = |matrix: &'a Matrix| {
        if matrix.is_zero() {
            Math::marks(0)
        } else {
            Math::nameless_matrix(matrix)
        }
    };
    let rows = order.products.iter().map(|product| {
        let monomial = Math::polynomial(Polynomial::term(product.monomial.clone(), Number::ONE));
        // One term of the obstruction: the boson Phi(f) of the F-term f, times its coefficient.
        let boson = |(cofactor, letter): (Polynomial, Polynomial)| {
            let state = Math::Row(vec![
                Math::name("Phi"),
                Math::listed("(", [Math::polynomial(letter)], ")"),
            ]);
            match cofactor.as_number() {
                Some(number) if number.is_one() => state,
                Some(number) if number == Number::MINUS_ONE => {
                    Math::Row(vec![Math::marks("-"), state])
                }
                Some(number) if number.is_rational() => {
                    Math::Row(vec![Math::polynomial(cofactor), Math::marks(" "), state])
                }
                _ => Math::Row(vec![
                    Math::listed("(", [Math::polynomial(cofactor)], ") "),
                    state,
                ]),
            }
        };
        let bosons = sums::by_fterm(&system.names, &product.obstruction)
            .into_iter()
            .map(boson);
        let obstruction = if product.obstruction.is_zero() {
            Math::marks(0)
        } else {
            Math::listed("", bosons, "")
        };
        let mut cells = vec![
            sector(product.sector),
            monomial,
            matrix(&product.product),
            obstruction,
            matrix(&product.correction),
        ];
        cells.extend(with_rests.then(|| matrix(&product.rest)));
        cells
    });
    blocks.extend(folded(
        &plural(order.products.len(), "product"),
        [Block::Table(header, rows.collect())],
    ));
    if !order.dropped.is_empty() {
        let monomials: Vec<String> = order
            .dropped
            .iter()
            .map(|monomial| {
                plain::polynomial(
                    &system.names,
                    &Polynomial::term(monomial.clone(), Number::ONE),
                )
            })
            .collect();
        blocks.push(Block::Note(format!(
            "The basis drops {}, and from the next order on all multiples.",
            monomials.join(", ")
        )));
    }
    if !order.fterms.is_empty() {
        let note = Block::Note(format!("F-terms through order {}:", order.order));
        blocks.extend(folded(
            "The F-terms so far",
            [note].into_iter().chain(equations(system, &order.fterms)),
        ));
    }
    blocks
}

/// One equation m_k(arguments) = value for each row of `product_table`.
fn higher_products<'a>(system: &System, relations: &[(usize, Combination<Path>)]) -> Document<'a> {
    let mut blocks = vec![Block::Note(SIGN_CONVENTION.into())];
    for (arguments, value) in product_table(system, relations) {
        let name = Math::Row(vec![
            Math::name(&format!("m{}", arguments.len())),
            Math::listed(
                "(",
                arguments
                    .into_iter()
                    .map(|variable| variable_name(&system.names, variable)),
                ")",
            ),
        ]);
        blocks.push(Block::Equation(name, Math::Combination(Cow::Owned(value))));
    }
    blocks
}
