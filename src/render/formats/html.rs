//! One offline page, with its formulas in MathML.
//!
//! JupyterLab strips the MathML tags from a notebook that it does not trust, and keeps their text. So the
//! text of every formula must read right by itself. The signs that it needs for that, such as the `/`
//! of a fraction, stand in `mphantom` elements, which MathML does not show.

use std::collections::HashSet;
use std::fmt::Write;

use super::markup::escape;
use super::svg;
use crate::algebra::{Names, Variable};
use crate::render::documents::document::{Block, Math, is_sparse, typeset_width};
use crate::render::documents::namesakes;
use crate::render::documents::notation::sums::{
    self, Notation, Summand, greek, stem_and_subscripts,
};

const PAGE_STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;max-width:62rem;margin:2rem auto;padding:0 1rem;\
    color:#1b1f24;background:#fff}h2{border-bottom:1px solid #ccd;margin-top:2.2rem}nav a{margin-right:1rem}";

/// The style of results. It states the sizes and the places of subscripts and exponents, which a
/// browser would otherwise take from a mathematics font.
const STYLE: &str = ".massey{& h2{font-size:1.2em}& h3{font-size:1em}& table{border-collapse:collapse;margin:0}\
    & th{border-bottom:1px solid #889}& td,& th{padding:.2em .8em;text-align:left}& tr:nth-child(even){background:#8881}\
    & .wide{overflow-x:auto;margin:.6em 0}& summary{cursor:pointer;color:#2a62b0}& :is(svg,img){max-width:100%;height:auto}\
    & .equation{margin:.4em 0;padding:.2em 0 .2em 3em;text-indent:-2em;line-height:2;overflow-x:auto}\
    & math{text-indent:0;font-size:1.1em}& mi{text-transform:none;font-style:italic}\
    & :is(math,mtd)>*{margin-left:.1em}& mtd{padding:.25em .5em}& mfrac>*{font-size:.8em}\
    & :is(msub,msup,msubsup)>:not(:first-child){font-size:.68em}\
    @supports(math-style:normal){& mphantom{display:none}}}";

/// A sign that MathML hides, and that shows only when the tags are stripped.
macro_rules! hidden_sign {
    ($sign:literal) => {
        concat!("<mphantom><mo>", $sign, "</mo></mphantom>")
    };
}

/// A fraction of two parts, each with whether it is simple. A part that is not simple gets hidden
/// brackets, for the text without tags.
fn fraction([numerator, denominator]: [(&str, bool); 2]) -> String {
    let [top, bottom] = [numerator, denominator].map(|(part, is_simple)| match is_simple {
        true => part.to_owned(),
        false => [hidden_sign!("("), part, hidden_sign!(")")].concat(),
    });
    format!(
        "<mfrac><mrow>{top}{}</mrow><mrow>{bottom}</mrow></mfrac>",
        hidden_sign!("/")
    )
}

struct MathMl<'a> {
    names: &'a Names,
    /// The names that are written letter for letter, since they would look like others.
    spelled_out: HashSet<String>,
}

impl MathMl<'_> {
    fn name(&self, name: &str) -> String {
        if self.spelled_out.contains(name) {
            format!(
                "<mtext style=\"font-family:monospace\">{}</mtext>",
                escape(name)
            )
        } else {
            typeset(name)
        }
    }
}

impl Notation for MathMl<'_> {
    fn names(&self) -> &Names {
        self.names
    }

    fn brackets(&self) -> [&'static str; 3] {
        BRACKETS
    }

    fn sum(&self, summands: &[Summand]) -> String {
        signed(summands.to_vec()).concat()
    }

    fn quotient(&self, numerator: &[Summand], denominator: &[Summand]) -> String {
        let (top, bottom) = (self.sum(numerator), self.sum(denominator));
        fraction([
            (&top, numerator.len() == 1),
            (&bottom, sums::is_one_factor(denominator)),
        ])
    }

    fn times(&self) -> &'static str {
        hidden_sign!("*")
    }

    fn identity(&self, size: usize) -> String {
        format!(
            "<msub><mn style=\"font-weight:bold\">1</mn><mrow>{}<mn>{size}</mn></mrow></msub>",
            hidden_sign!("_")
        )
    }

    fn variable(&self, variable: Variable) -> String {
        self.name(self.names.of(variable))
    }

    fn power(&self, out: &mut String, base: &str, exponent: u32) {
        let exponent = format!("<mrow>{}<mn>{exponent}</mn></mrow>", hidden_sign!("^"));
        // A base with a subscript takes the exponent into the same element, so that they stack.
        let _ = match base
            .strip_prefix("<msub>")
            .and_then(|inner| inner.strip_suffix("</msub>"))
        {
            Some(inner) => write!(out, "<msubsup>{inner}{exponent}</msubsup>"),
            None => write!(out, "<msup>{base}{exponent}</msup>"),
        };
    }

    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        let top = format!("<mn>{numerator}</mn>");
        *out += &match denominator {
            Some(denominator) => {
                fraction([(&top, true), (&format!("<mn>{denominator}</mn>"), true)])
            }
            None => top,
        };
    }
}

/// A name as a symbol with subscripts.
fn typeset(name: &str) -> String {
    let word = |word: &str| greek(word).map_or(escape(word), |(_, letter)| letter.to_string());
    let (stem, subscripts) = stem_and_subscripts(name);
    if subscripts.is_empty() {
        return format!("<mi>{}</mi>", word(stem));
    }
    let [open, close] = match subscripts.len() {
        1 => [hidden_sign!("_"), ""],
        _ => [hidden_sign!("_{"), hidden_sign!("}")],
    };
    let subscripts = subscripts
        .into_iter()
        .map(word)
        .collect::<Vec<_>>()
        .join(",");
    format!(
        "<msub><mi>{}</mi><mrow>{open}<mn>{subscripts}</mn>{close}</mrow></msub>",
        word(stem)
    )
}

const LEADING_MINUS: &str = "<mo form=\"prefix\">−</mo>";

/// The parts that `Notation::brackets` asks for.
const BRACKETS: [&str; 3] = [
    "<mo stretchy=\"false\">(</mo>",
    LEADING_MINUS,
    "<mo stretchy=\"false\">)</mo>",
];

/// Each summand with its sign in front, except for a leading plus.
fn signed(summands: Vec<Summand>) -> Vec<String> {
    let piece = |(index, summand): (usize, Summand)| match (index, summand.negative) {
        (0, false) => summand.body,
        (0, true) => format!("{}{}", LEADING_MINUS, summand.body),
        (_, false) => format!("<mo form=\"infix\"> + </mo>{}", summand.body),
        (_, true) => format!("<mo form=\"infix\"> − </mo>{}", summand.body),
    };
    summands.into_iter().enumerate().map(piece).collect()
}

/// The MathML of a formula, in the pieces between which a line may break.
fn pieces(markup: &MathMl<'_>, math: &Math<'_>) -> Vec<String> {
    match math {
        Math::Polynomial(_)
        | Math::Combination(_)
        | Math::Paths(_)
        | Math::Products(_)
        | Math::Scalar(..) => signed(math.summands(markup).unwrap_or_default()),
        Math::Matrix(matrix) => {
            let cell = |row: usize, column: usize| {
                let (is_top, is_bottom) = (row == 0, row + 1 == matrix.rows());
                let before = match column {
                    0 if is_top => hidden_sign!("[["),
                    0 => hidden_sign!("["),
                    _ => "",
                };
                let after = match column + 1 == matrix.columns() {
                    true if is_bottom => hidden_sign!("]]"),
                    true => hidden_sign!("], "),
                    false => hidden_sign!(", "),
                };
                let entry = signed(sums::polynomial(&matrix[(row, column)], markup)).concat();
                format!("<mtd>{before}{entry}{after}</mtd>")
            };
            let row = |row: usize| {
                let cells: String = (0..matrix.columns())
                    .map(|column| cell(row, column))
                    .collect();
                format!("<mtr>{cells}</mtr>")
            };
            let rows: String = (0..matrix.rows()).map(row).collect();
            // Borders draw the brackets, since stretched ones need a math font.
            vec![format!(
                "<mtable style=\"border-collapse:separate;border:solid;border-width:0 \
                 1px;border-radius:.5em\">{rows}</mtable>"
            )]
        }
        Math::Name(text) => vec![markup.name(text)],
        Math::Marks(sign) if sign == "-" => vec![LEADING_MINUS.to_owned()],
        Math::Decimal(text) => {
            let typeset = text
                .replace("+/-", "±")
                .replace("*i", " i")
                .replace('-', "−");
            pieces(markup, &Math::Words(typeset))
        }
        Math::Marks(text) | Math::Words(text) => {
            vec![format!(
                "<mtext>{}</mtext>",
                escape(text).replace(' ', "&#160;")
            )]
        }
        Math::Row(parts) => parts.iter().flat_map(|part| pieces(markup, part)).collect(),
    }
}

/// Joins pieces so that the browser can wrap them. It does not break inside a `math` element, so
/// each piece gets one of its own.
fn formula(pieces: impl IntoIterator<Item = String>) -> String {
    pieces
        .into_iter()
        .map(|piece| format!("<math>{piece}</math>"))
        .collect::<Vec<_>>()
        .join("<wbr>")
}

/// Writes `left = right`. A matrix that is sparse or too wide becomes one equation for each nonzero
/// entry. The limits on the width are a matter of taste, and the lower one is for many columns.
fn equation(markup: &MathMl<'_>, out: &mut String, left: &Math<'_>, right: &Math<'_>) {
    if let Math::Matrix(matrix) = right
        && (is_sparse(matrix)
            || typeset_width(matrix) > if matrix.columns() <= 6 { 260 } else { 130 })
    {
        return Math::entries_of(left, matrix)
            .iter()
            .for_each(|(left, right)| equation(markup, out, left, right));
    }
    let left = format!(
        "{}<mo form=\"infix\"> = </mo>",
        pieces(markup, left).concat()
    );
    let _ = writeln!(
        out,
        "<div class=\"equation\">{}</div>",
        formula(std::iter::once(left).chain(pieces(markup, right)))
    );
}

/// The HTML of the blocks, and a link to each heading. `picture` gives the HTML of an SVG picture with its name.
fn body(
    blocks: &[Block<'_>],
    names: &Names,
    picture: fn(String, &str) -> String,
) -> (String, Vec<String>) {
    let markup = &MathMl {
        names,
        spelled_out: namesakes::to_be_spelled_out(blocks, names, typeset),
    };
    let (mut body, mut contents) = (String::new(), Vec::new());
    for block in blocks {
        match block {
            Block::Heading(title) => {
                body += &format!("<h2 id=\"part{}\">{}</h2>\n", contents.len(), escape(title));
                // The link shows only the kind of result, such as "Spectrum" for "Spectrum of S".
                contents.push(format!(
                    "<a href=\"#part{}\">{}</a>",
                    contents.len(),
                    escape(title.split(" of ").next().unwrap_or(title))
                ));
            }
            Block::Subheading(title) => body += &format!("<h3>{}</h3>\n", escape(title)),
            Block::Note(text) | Block::Aside(text) => body += &format!("<p>{}</p>\n", escape(text)),
            Block::Equation(left, right) => equation(markup, &mut body, left, right),
            Block::Value(Math::Words(text)) => body += &format!("<p>{}</p>\n", escape(text)),
            Block::Value(value) => {
                body += &format!(
                    "<div class=\"equation\">{}</div>\n",
                    formula(pieces(markup, value))
                )
            }
            Block::Table(_, rows) if rows.is_empty() => {}
            Block::Table(header, rows) => {
                body += &format!(
                    "<div class=\"wide\"><table>\n<tr><th>{}</th></tr>\n",
                    header.join("</th><th>")
                );
                for row in rows {
                    let cell = |cell: &Math<'_>| {
                        if let Math::Words(words) = cell {
                            escape(words)
                        } else {
                            formula(pieces(markup, cell))
                        }
                    };
                    body += &format!(
                        "<tr><td>{}</td></tr>\n",
                        row.iter().map(cell).collect::<Vec<_>>().join("</td><td>")
                    );
                }
                body += "</table></div>\n";
            }
            Block::Picture(quiver) => body += &picture(svg::picture(quiver), "The quiver"),
            Block::Figure(figure) => body += &picture(svg::figure(figure), &figure.title),
            Block::Fold(words) => {
                body += &format!("<details><summary>{}</summary>\n", escape(words))
            }
            Block::EndOfFold => body += "</details>\n",
        }
    }
    // Without these classes MathJax would typeset whatever stands between two dollar signs.
    let classes = "massey tex2jax_ignore mathjax_ignore";
    (
        format!("<div class=\"{classes}\">\n{body}</div>\n"),
        contents,
    )
}

/// A picture as an `img` element. An untrusted notebook loses its `svg` elements, but it keeps
/// images.
fn as_image(svg: String, name: &str) -> String {
    let encoded = |byte: u8| match byte {
        b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'.' | b'-' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let data: String = svg.bytes().map(encoded).collect();
    format!(
        "<img alt=\"{}\" src=\"data:image/svg+xml,{data}\">\n",
        escape(name)
    )
}

/// The blocks with their style, for a cell of a notebook.
pub fn fragment(blocks: &[Block<'_>], names: &Names) -> String {
    let (body, _) = body(blocks, names, as_image);
    format!("<style>{STYLE}</style>\n{body}")
}

/// Removes the hidden signs. A whole page does not need them, since nothing strips its tags.
fn without_hidden_signs(html: &str) -> String {
    let pieces = html.split("<mphantom>");
    pieces
        .map(|piece| {
            piece
                .split_once("</mphantom>")
                .map_or(piece, |(_, after)| after)
        })
        .collect()
}

/// A whole HTML file. It has a bar of links if there are several headings.
pub fn page(blocks: &[Block<'_>], names: &Names, title: &str) -> String {
    let (body, contents) = body(blocks, names, |svg, _| svg);
    let body = without_hidden_signs(&body);
    let navigation = if contents.len() > 1 {
        format!("<nav>{}</nav>\n", contents.join(" "))
    } else {
        String::new()
    };
    let title = escape(title);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<style>{PAGE_STYLE}{STYLE}</style>\n</head>\n\
         <body>\n<h1>{title}</h1>\n{navigation}{body}</body>\n</html>\n"
    )
}
