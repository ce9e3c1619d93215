//! LaTeX, for `amsmath` and `longtable`.

use std::collections::HashSet;
use std::fmt::Write;

use super::{latex_picture, text, tikz};
use crate::algebra::{Matrix, Names, Polynomial, Variable};
use crate::render::documents::document::{Block, Math, is_sparse, typeset_width};
use crate::render::documents::namesakes;
use crate::render::documents::notation::sums::{
    self, Notation, Summand, greek, stem_and_subscripts,
};

/// About how many typeset characters fit on a line of an article. All widths here are such
/// estimates.
const LINE_WIDTH: usize = 84;
/// The width that a sum inside a coefficient may take. The remainder of the line is for the factors
/// beside it.
const COEFFICIENT_WIDTH: usize = 64;
/// TeX reads a small alignment into memory, so a long sum is spread over several. The value is a
/// rough guess. A smaller one only adds some vertical space.
const LINES_PER_ALIGNMENT: usize = 200;

struct Latex<'a> {
    names: &'a Names,
    /// The names that are written letter for letter, since they would look like others.
    spelled_out: HashSet<String>,
}

impl Latex<'_> {
    fn name(&self, name: &str) -> String {
        if self.spelled_out.contains(name) {
            format!("\\texttt{{{}}}", escape(name))
        } else {
            typeset(name)
        }
    }
}

/// A sum inside a coefficient as an `aligned` block of several lines, or `None` if it fits on one.
fn stacked(summands: &[Summand]) -> Option<String> {
    let lines = sums::lines(summands, [COEFFICIENT_WIDTH; 2], |summand| summand.width);
    if lines.len() < 2 {
        return None;
    }
    let mut text = sums::joined(lines[0]);
    for line in &lines[1..] {
        let sign = if line[0].negative { "" } else { "+" };
        text += &format!(" \\\\ &{{}}{sign}{}", sums::joined(line));
    }
    Some(format!("\\begin{{aligned}} &{text} \\end{{aligned}}"))
}

impl Notation for Latex<'_> {
    fn names(&self) -> &Names {
        self.names
    }

    fn sum(&self, summands: &[Summand]) -> String {
        stacked(summands).unwrap_or_else(|| sums::joined(summands))
    }

    fn bracketed_sum(&self, summands: &[Summand]) -> String {
        match stacked(summands) {
            Some(lines) => format!("\\left({lines}\\right)"),
            None => format!("({})", sums::joined(summands)),
        }
    }

    fn quotient(&self, numerator: &[Summand], denominator: &[Summand]) -> String {
        format!(
            "\\frac{{{}}}{{{}}}",
            self.sum(numerator),
            self.sum(denominator)
        )
    }

    fn identity(&self, size: usize) -> String {
        format!("\\mathbf{{1}}_{{{size}}}")
    }

    fn times(&self) -> &'static str {
        "\\,"
    }

    fn variable(&self, variable: Variable) -> String {
        self.name(self.names.of(variable))
    }

    fn power(&self, out: &mut String, base: &str, exponent: u32) {
        let _ = write!(out, "{base}^{{{exponent}}}");
    }

    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        let _ = match denominator {
            Some(denominator) => write!(out, "\\tfrac{{{numerator}}}{{{denominator}}}"),
            None => write!(out, "{numerator}"),
        };
    }
}

/// Escapes the characters that LaTeX would read as commands. A character that pdfLaTeX does not
/// know is written as its code point.
pub fn escape(text: &str) -> String {
    let character = |character: char| match character {
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '"' => "{\\ttfamily\\char34}".into(),
        '\'' => "\\textquotesingle{}".into(),
        '`' => "\\textasciigrave{}".into(),
        '<' | '>' | '|' => format!("\\ensuremath{{{character}}}"),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{character}"),
        // The default font encoding lacks these four letters of Latin-1.
        'Ð' | 'ð' | 'Þ' | 'þ' => format!("[U+{:04X}]", u32::from(character)),
        ' '..='~' | 'À'..='ÿ' => character.to_string(),
        _ => match greek(character.encode_utf8(&mut [0; 4])) {
            Some((letter, _)) => format!("\\ensuremath{{\\{letter}}}"),
            None => format!("[U+{:04X}]", u32::from(character)),
        },
    };
    // TeX would join two hyphens into a dash.
    text.chars()
        .map(character)
        .collect::<String>()
        .replace("--", "-{}-{}")
}

/// Typesets the stem or one subscript of a name. `font` is used for a word of several letters.
fn word(word: &str, font: &str) -> String {
    match greek(word) {
        Some((letter, _)) => format!("\\{letter}"),
        None if !word.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            format!("\\textit{{{}}}", escape(word))
        }
        None if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => {
            word.to_owned()
        }
        None => format!("\\{font}{{{word}}}"),
    }
}

/// A name as a symbol with subscripts: `alpha1` becomes `\alpha_{1}`.
fn typeset(name: &str) -> String {
    let (stem, subscripts) = stem_and_subscripts(name);
    let subscripts: Vec<String> = subscripts.iter().map(|part| word(part, "mathrm")).collect();
    if subscripts.is_empty() {
        word(stem, "mathit")
    } else {
        format!("{}_{{{}}}", word(stem, "mathit"), subscripts.join(","))
    }
}

fn fits_as_pmatrix(matrix: &Matrix, max_width: usize) -> bool {
    // Ten columns is the limit of `pmatrix`. The rows are limited since it cannot break across pages.
    matrix.columns() <= 10
        && matrix.rows() <= 24
        && typeset_width(matrix) <= max_width
        && !is_sparse(matrix)
}

/// A matrix in small type, with its long entries on several lines. It is `None` if the matrix is
/// too large even for that.
fn as_smallmatrix(latex: &Latex<'_>, matrix: &Matrix, max_width: usize) -> Option<String> {
    // Small type is about two thirds as wide.
    let column_width = 3 * max_width / (2 * matrix.columns().max(1));
    let entry = |entry: &Polynomial| {
        let summands = sums::polynomial(entry, latex);
        if summands.iter().any(|summand| summand.width > column_width) {
            return None;
        }
        let signed = |summand: &Summand| [summand.sign(), &summand.body].concat();
        let lines: Vec<String> = sums::lines(&summands, [column_width; 2], |summand| summand.width)
            .into_iter()
            .map(|line| line.iter().map(signed).collect())
            .collect();
        let text = lines.join("\\\\");
        let text = text.strip_prefix('+').unwrap_or(&text);
        Some(if text.contains("\\\\") {
            format!("\\substack{{{text}}}")
        } else {
            text.to_owned()
        })
    };
    // These bounds on the size and on the terms of an entry are a matter of legibility.
    if matrix.rows().max(matrix.columns()) > 6 || matrix.nonzero().any(|entry| entry.len() > 12) {
        return None;
    }
    let row = |row| {
        Some(
            matrix
                .row(row)
                .map(entry)
                .collect::<Option<Vec<_>>>()?
                .join(" & "),
        )
    };
    let rows = (0..matrix.rows()).map(row).collect::<Option<Vec<_>>>()?;
    Some(format!(
        "\\left(\\begin{{smallmatrix}} {} \\end{{smallmatrix}}\\right)",
        rows.join(" \\\\[1ex] ")
    ))
}

/// A formula on one line. `environment` is the preferred one for a matrix, `pmatrix` or
/// `smallmatrix`.
fn inline(latex: &Latex<'_>, math: &Math<'_>, environment: &str) -> String {
    match math {
        Math::Matrix(matrix) => {
            let entry = |entry| sums::joined(&sums::polynomial(entry, latex));
            let rows: Vec<String> = (0..matrix.rows())
                .map(|row| matrix.row(row).map(entry).collect::<Vec<_>>().join(" & "))
                .collect();
            match environment {
                "pmatrix" if matrix.columns() <= 10 => {
                    format!(
                        "\\begin{{pmatrix}} {} \\end{{pmatrix}}",
                        rows.join(" \\\\ ")
                    )
                }
                _ => format!(
                    "\\left(\\begin{{smallmatrix}} {} \\end{{smallmatrix}}\\right)",
                    rows.join(" \\\\ ")
                ),
            }
        }
        Math::Name(text) => format!("{} ", latex.name(text)),
        Math::Marks(marks) => marks.replace(", ", ",\\allowbreak ").replace(") ", ")\\,"),
        Math::Decimal(text) => decimal(text),
        Math::Words(words) => format!("\\text{{{}}}", escape(words)),
        Math::Row(parts) => parts
            .iter()
            .map(|part| inline(latex, part, environment))
            .collect(),
        sum => sums::joined(&sum.summands(latex).unwrap_or_default()) + " ",
    }
}

/// The width that remains for the right side of an equation, which is at least half a line.
fn width_right_of(latex: &Latex<'_>, left: Option<&Math<'_>>) -> usize {
    LINE_WIDTH
        - left.map_or(0, |left| {
            text::flat(latex.names, left).len().min(LINE_WIDTH / 2)
        })
}

/// Adds the lines of an alignment for `left = right`. A matrix that is too large is set in small
/// type, or else by its blocks, or else by its entries.
fn equation(latex: &Latex<'_>, lines: &mut Vec<String>, left: Option<&Math<'_>>, right: &Math<'_>) {
    let max_width = width_right_of(latex, left);
    let mut line = left.map_or("&".into(), |left| {
        format!("{} &= ", inline(latex, left, "pmatrix").trim_end())
    });
    match (right, right.summands(latex)) {
        (Math::Matrix(matrix), _) if !fits_as_pmatrix(matrix, max_width) => {
            if let Some(small) = as_smallmatrix(latex, matrix, max_width) {
                return lines.push(line + &small);
            }
            let name = left.cloned().unwrap_or(Math::name("M"));
            let fits = |(label, part): &(Math<'_>, Math<'_>)| match part {
                Math::Matrix(block) => {
                    fits_as_pmatrix(block, LINE_WIDTH / 2)
                        || as_smallmatrix(latex, block, width_right_of(latex, Some(label)))
                            .is_some()
                }
                _ => true,
            };
            let parts = Some(Math::parts_of(&name, matrix)).filter(|parts| parts.iter().all(fits));
            return parts
                .unwrap_or_else(|| Math::entries_of(&name, matrix))
                .iter()
                .for_each(|(left, right)| equation(latex, lines, Some(left), right));
        }
        (Math::Row(parts), _) if text::flat(latex.names, right).len() > max_width => {
            // A long list gets a line for each element. What precedes the first element stays in
            // `line`, and later commas and brackets join the line before them.
            let mut is_at_start = true;
            for part in parts {
                match part {
                    Math::Marks(_) | Math::Words(_) if is_at_start => {
                        line.push_str(&inline(latex, part, "pmatrix"))
                    }
                    Math::Marks(_) | Math::Words(_) => lines
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.push_str(&inline(latex, part, "pmatrix"))),
                    _ => {
                        let first = lines.len();
                        equation(latex, lines, None, part);
                        // The first element takes `line` in place of its own `&`.
                        if is_at_start && lines[first].starts_with('&') {
                            lines[first] = format!("{line}{}", &lines[first][1..]);
                        }
                        is_at_start = false;
                    }
                }
            }
            if !is_at_start {
                return;
            }
        }
        (Math::Decimal(text), _) if text.len() > max_width => {
            let mut pieces = pieces_of_decimal(text, max_width - 4).into_iter();
            line.extend(pieces.next());
            for piece in pieces {
                lines.push(std::mem::replace(&mut line, format!("&\\quad{{}}{piece}")));
            }
        }
        (_, None) => line.push_str(&inline(latex, right, "pmatrix")),
        (_, Some(summands)) => {
            // The `\quad` that starts each later line is about two characters wide.
            let parts = sums::lines(&summands, [max_width, max_width - 2], |summand| {
                summand.width
            });
            line.extend(parts.first().map(|first| sums::joined(first)));
            for part in parts.into_iter().skip(1) {
                lines.push(std::mem::replace(&mut line, "&\\quad{}".into()));
                for summand in part {
                    let _ = write!(line, " {} {}", summand.sign(), summand.body);
                }
            }
        }
    }
    lines.push(line);
}

/// Writes a `longtable`. A table with matrices that is too wide becomes one equation for each cell
/// that is not 0. The first two columns then only name the row.
fn table(latex: &Latex<'_>, out: &mut String, header: &[&str], rows: &[Vec<Math<'_>>]) {
    let width = |cell: &Math<'_>| {
        if let Math::Matrix(matrix) = cell {
            // A matrix in a cell is set in small type, which is about two thirds as wide.
            typeset_width(matrix) * 2 / 3
        } else {
            text::flat(latex.names, cell).len()
        }
    };
    let widths: Vec<usize> = (0..header.len())
        .map(|column| {
            rows.iter()
                .map(|row| width(&row[column]))
                .fold(header[column].len(), usize::max)
                + 2
        })
        .collect();
    let is_wide = widths.iter().sum::<usize>() > LINE_WIDTH;
    if is_wide
        && rows
            .iter()
            .flatten()
            .any(|cell| matches!(cell, Math::Matrix(_)))
    {
        let mut lines = Vec::new();
        for row in rows {
            for (title, cell) in header
                .iter()
                .zip(row)
                .skip(2)
                .filter(|(_, cell)| !cell.is_zero_mark())
            {
                let place = [
                    Math::words(format!("{title} in ")),
                    row[0].clone(),
                    Math::words(" at "),
                    row[1].clone(),
                ];
                equation(latex, &mut lines, Some(&Math::Row(place.to_vec())), cell);
            }
        }
        return alignment(out, &lines);
    }
    let columns = format!(
        "{}{}",
        "l".repeat(header.len() - 1),
        if is_wide { "p{0.5\\linewidth}" } else { "l" }
    );
    let _ = writeln!(
        out,
        "\\begin{{longtable}}{{{columns}}}\n{} \\\\ \\hline",
        header.join(" & ")
    );
    for row in rows {
        let cells: Vec<String> = row
            .iter()
            .map(|cell| format!("${}$", inline(latex, cell, "smallmatrix").trim_end()))
            .collect();
        let is_tall = row.iter().any(|cell| matches!(cell, Math::Matrix(_)));
        let _ = writeln!(
            out,
            "{} \\\\{}",
            cells.join(" & "),
            if is_tall { "[1ex]" } else { "" }
        );
    }
    out.push_str("\\end{longtable}\n");
}

/// A `Math::Decimal`.
fn decimal(text: &str) -> String {
    let word = |word: &str| {
        let (number, unit) = word
            .strip_suffix("*i")
            .map_or((word, ""), |number| (number, "\\,i"));
        match number.split_once('e') {
            Some((mantissa, exponent)) => format!("{mantissa} \\cdot 10^{{{exponent}}}{unit}"),
            None if word == "+/-" => "\\pm".into(),
            None => format!("{number}{unit}"),
        }
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}

/// A long decimal in pieces of about `width` characters. The imaginary part starts a piece, and the
/// digits of each part run on from one piece to the next.
fn pieces_of_decimal(text: &str, width: usize) -> Vec<String> {
    let sign = text.find(" + ").or_else(|| text.find(" - "));
    let (real, imaginary) = text.split_at(sign.unwrap_or(text.len()));
    let mut pieces = Vec::new();
    for mut part in [real, imaginary] {
        // A power of ten or a radius stays whole, with at least one digit before it.
        let digits_end = |part: &str| part.find(['e', '*', '/']).unwrap_or(part.len());
        while digits_end(part) > width + " +".len() {
            let (digits, rest) = part.split_at(width);
            pieces.push(digits.to_owned());
            part = rest;
        }
        pieces.extend((!part.is_empty()).then(|| decimal(part)));
    }
    pieces
}

/// Writes the lines as `align*` environments, or nothing if there are none.
fn alignment(out: &mut String, lines: &[String]) {
    for chunk in lines.chunks(LINES_PER_ALIGNMENT) {
        let _ = writeln!(
            out,
            "\\begin{{align*}}\n{}\n\\end{{align*}}",
            chunk.join(" \\\\\n")
        );
    }
}

/// The blocks as LaTeX for the body of a document. Consecutive equations share one alignment.
pub fn fragment(blocks: &[Block<'_>], names: &Names) -> String {
    let latex = &Latex {
        names,
        spelled_out: namesakes::to_be_spelled_out(blocks, names, typeset),
    };
    let (mut out, mut lines) = (String::new(), Vec::new());
    for block in blocks {
        if !matches!(block, Block::Equation(..)) {
            alignment(&mut out, &std::mem::take(&mut lines));
        }
        match block {
            Block::Heading(title) => out += &format!("\\subsection*{{{}}}\n", escape(title)),
            Block::Subheading(title) => out += &format!("\\subsubsection*{{{}}}\n", escape(title)),
            Block::Note(text) | Block::Aside(text) | Block::Value(Math::Words(text)) => {
                out += &format!("\\noindent {}\n\n", escape(text))
            }
            Block::Equation(left, right) => equation(latex, &mut lines, Some(left), right),
            Block::Value(value) => equation(latex, &mut lines, None, value),
            Block::Table(header, rows) if !rows.is_empty() => table(latex, &mut out, header, rows),
            Block::Picture(quiver) => {
                let instead = || {
                    "\\noindent The quiver is too large for a page, and can be exported as SVG.\n\n"
                        .into()
                };
                out += &latex_picture::picture(quiver, escape).unwrap_or_else(instead);
            }
            Block::Figure(figure) => {
                out += &format!(
                    "\\begin{{center}}\n{}\\end{{center}}\n",
                    tikz::figure(figure, escape)
                )
            }
            Block::Table(..) | Block::Fold(_) | Block::EndOfFold => {}
        }
    }
    alignment(&mut out, &lines);
    out
}

/// A whole LaTeX file.
pub fn standalone(blocks: &[Block<'_>], names: &Names) -> String {
    let preamble = "\\documentclass{article}\n\\usepackage[margin=2.5cm]{geometry}\n\\\
                    usepackage{amsmath,longtable}\n\\allowdisplaybreaks\n\\renewcommand{\\\
                    arraystretch}{1.25}\n";
    let has_figure = blocks.iter().any(|block| matches!(block, Block::Figure(_)));
    let tikz = if has_figure {
        "\\usepackage{tikz}\n"
    } else {
        ""
    };
    format!(
        "{preamble}{tikz}\\begin{{document}}\n{}\\end{{document}}\n",
        fragment(blocks, names)
    )
}
