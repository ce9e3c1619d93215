//! Plain text. Every value is written in the syntax that reads it back, also when it is wrapped.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::algebra::{Matrix, Names};
use crate::control::{Control, Stop};
use crate::parallel;
use crate::render::documents::document::{Block, Math, is_sparse};
use crate::render::documents::item::Item;
use crate::render::documents::layouts;
use crate::render::documents::notation::plain::Plain;
use crate::render::documents::notation::sums::Summand;
use crate::render::documents::notation::{plain, sums};

/// A value on one line.
pub fn item(names: &Names, item: &Item) -> String {
    flat(names, &layouts::values::math(item))
}

/// A formula on one line.
pub fn flat(names: &Names, math: &Math<'_>) -> String {
    match math {
        Math::Matrix(value) => plain::matrix(names, value),
        Math::Name(text) | Math::Marks(text) | Math::Decimal(text) | Math::Words(text) => {
            text.clone()
        }
        Math::Row(parts) => parts.iter().map(|part| flat(names, part)).collect(),
        sum => sums::joined(&sum.summands(&Plain(names)).unwrap_or_default()),
    }
}

/// The number of columns that a text takes in a terminal.
fn width_of(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.width()
    }
}

/// Text under construction that wraps at `width`. `column` is the width of its last line so far.
pub struct Page<'a> {
    names: &'a Names,
    pub text: String,
    column: usize,
    width: usize,
}

impl<'a> Page<'a> {
    pub fn new(width: usize, names: &'a Names) -> Self {
        Page {
            names,
            text: String::new(),
            column: 0,
            width,
        }
    }

    /// Appends a text without wrapping it. It must have no line break, or `column` is wrong.
    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += width_of(text);
    }

    pub fn new_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }

    /// The column at which continuation lines start: the present one, unless that is past a third
    /// of the line. Then a fixed small indent leaves them more room.
    fn hanging_indent(&self) -> usize {
        if self.column <= self.width / 3 {
            self.column
        } else {
            6
        }
    }

    fn fits(&self, length: usize) -> bool {
        self.column + length <= self.width
    }

    /// Writes a sum. A line that is not the last ends with a sign, so that the statement goes on.
    pub fn sum(&mut self, summands: &[Summand]) {
        let indent = self.hanging_indent();
        let leading_minus = summands.first().is_some_and(|first| first.negative);
        // Each summand is counted with the " + " after it. The last space of a line is not written,
        // which leaves one more column.
        let limits = [self.column + usize::from(leading_minus), indent]
            .map(|start| self.width.saturating_add(1).saturating_sub(start));
        let lines = sums::lines(summands, limits, |summand| width_of(&summand.body) + 3);
        if leading_minus {
            self.put("-");
        }
        for (index, line) in lines.into_iter().enumerate() {
            if index > 0 {
                self.put(" ");
                self.put(line[0].sign());
                self.new_line(indent);
            }
            self.put(&line[0].body);
            for summand in &line[1..] {
                self.put(if summand.negative { " - " } else { " + " });
                self.put(&summand.body);
            }
        }
    }

    /// The rows of a matrix with aligned columns, if they fit on the line from the column `start`
    /// on.
    fn aligned(&self, matrix: &Matrix, start: usize) -> Option<Vec<String>> {
        // An entry with more terms than the line has columns cannot fit, and need not be formatted.
        if matrix.nonzero().any(|entry| entry.len() > self.width) {
            return None;
        }
        let cells: Vec<String> = matrix
            .entries()
            .map(|entry| plain::polynomial(self.names, entry))
            .collect();
        let column_width = |column: usize| {
            cells
                .iter()
                .skip(column)
                .step_by(matrix.columns())
                .map(|cell| width_of(cell))
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..matrix.columns()).map(column_width).collect();
        let row = |cells: &[String]| {
            let padded = cells.iter().zip(&widths).map(|(cell, width)| {
                format!("{}{cell}", " ".repeat(width.saturating_sub(width_of(cell))))
            });
            format!("[{}]", padded.collect::<Vec<_>>().join(", "))
        };
        // The commas, spaces and brackets of a row add 2 for each cell. The 3 is for the outer
        // brackets and a sign after them.
        let row_width = widths.iter().map(|width| width + 2).sum::<usize>();
        (start + row_width + 3 <= self.width)
            .then(|| cells.chunks(matrix.columns().max(1)).map(row).collect())
    }

    fn matrix(&mut self, matrix: &Matrix) {
        let rows = self.aligned(matrix, self.column);
        let indent = if rows.is_some() {
            self.column
        } else {
            self.hanging_indent()
        } + 1;
        self.put("[");
        for row in 0..matrix.rows() {
            if row > 0 {
                self.put(",");
                self.new_line(indent);
            }
            match rows.as_ref().and_then(|rows| rows.get(row)) {
                Some(aligned) => self.put(aligned),
                None => self.math(&Math::listed(
                    "[",
                    matrix
                        .row(row)
                        .map(|entry| Math::Polynomial(Cow::Borrowed(entry))),
                    "]",
                )),
            }
        }
        self.put("]");
    }

    pub fn math(&mut self, math: &Math<'_>) {
        match math {
            Math::Matrix(matrix) => self.matrix(matrix),
            Math::Name(text) | Math::Marks(text) | Math::Decimal(text) | Math::Words(text) => {
                self.put(text)
            }
            Math::Row(parts) => {
                // A line breaks only after a comma. Later lines start below the end of the first
                // part, which in a list is the opening bracket.
                let (mut indent, mut follows_comma) = (0, false);
                for (index, part) in parts.iter().enumerate() {
                    let is_tall = matches!(part, Math::Matrix(_))
                        || matches!(part, Math::Row(parts) if parts.len() > 1);
                    if follows_comma
                        && (is_tall || !self.fits(width_of(&flat(self.names, part)) + 2))
                    {
                        self.new_line(indent);
                    }
                    self.math(part);
                    if index == 0 {
                        indent = self.hanging_indent();
                    }
                    follows_comma = matches!(part, Math::Marks(marks) if marks == ", ");
                }
            }
            sum => self.sum(&sum.summands(&Plain(self.names)).unwrap_or_default()),
        }
    }

    /// Writes `left = right`, with the left side padded to the width `pad`. A matrix that is sparse
    /// or too wide becomes one equation for each nonzero entry.
    fn equation(&mut self, left: &Math<'_>, pad: usize, right: &Math<'_>) {
        let name = flat(self.names, left);
        // The right side starts 5 columns after the width of the name: 2 of indent and 3 of " = ".
        if let Math::Matrix(matrix) = right
            && (is_sparse(matrix) || self.aligned(matrix, pad.max(width_of(&name)) + 5).is_none())
        {
            return Math::entries_of(left, matrix)
                .iter()
                .for_each(|(left, right)| self.equation(left, 0, right));
        }
        self.put(&format!(
            "  {name}{} = ",
            " ".repeat(pad.saturating_sub(width_of(&name)))
        ));
        self.math(right);
        self.new_line(0);
    }

    /// Writes wrapped text, with every line indented by two spaces.
    fn paragraph(&mut self, text: &str) {
        self.put(" ");
        for word in text.split(' ') {
            if !self.fits(width_of(word) + 1) {
                self.new_line(1);
            }
            self.put(" ");
            self.put(word);
        }
        self.new_line(0);
    }

    /// Writes a table with aligned columns. If it is too wide and has more than three columns, each
    /// row becomes a record instead: a line with its first two cells, and an equation for each
    /// other cell that is not 0.
    fn table(
        &mut self,
        header: &[&str],
        rows: &[Vec<Math<'_>>],
        control: &Control,
    ) -> Result<(), Stop> {
        let mut lines: Vec<Vec<String>> =
            vec![header.iter().map(|title| (*title).to_owned()).collect()];
        for row in rows {
            control.check()?;
            lines.push(row.iter().map(|cell| flat(self.names, cell)).collect());
        }
        let widths: Vec<usize> = (0..header.len())
            .map(|column| {
                lines
                    .iter()
                    .map(|line| width_of(&line[column]))
                    .max()
                    .unwrap_or(0)
            })
            .collect();
        let last = header.len() - 1;
        // The last column wraps if it is a list, and then it needs only 20 columns of the line.
        let wraps = rows.iter().all(|row| matches!(row[last], Math::Row(_)));
        let saved_by_wrapping = if wraps {
            widths[last].saturating_sub(20)
        } else {
            0
        };
        let table_width = widths.iter().map(|width| width + 2).sum::<usize>() - saved_by_wrapping;
        let has_many_columns = last > 2;
        if table_width > self.width && has_many_columns {
            for row in rows {
                control.check()?;
                self.put(&format!(
                    "  {} {}, {} = {}",
                    header[0],
                    flat(self.names, &row[0]),
                    header[1],
                    flat(self.names, &row[1])
                ));
                self.new_line(0);
                for (title, cell) in header
                    .iter()
                    .zip(row)
                    .skip(2)
                    .filter(|(_, cell)| !cell.is_zero_mark())
                {
                    // The padding of 13 fits the title "obstruction" with its indent.
                    self.equation(&Math::words(format!("  {title}")), 13, cell);
                }
            }
            return Ok(());
        }
        // In a table of few columns, a cell that is longer than half a line sticks out, and does not
        // push the others away.
        let padded_width = |column: usize| {
            let widths = lines.iter().map(|line| width_of(&line[column]));
            widths
                .filter(|&width| width <= self.width / 2 || has_many_columns)
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..header.len()).map(padded_width).collect();
        for (index, line) in lines.iter().enumerate() {
            for (column, (cell, width)) in line.iter().zip(&widths).enumerate() {
                self.put("  ");
                // The first line is the header, so the line `index` shows the row `index - 1`.
                match index.checked_sub(1) {
                    Some(row) if wraps && column == last => self.math(&rows[row][last]),
                    _ if column == last => self.put(cell),
                    _ => {
                        let padding = " ".repeat(width.saturating_sub(width_of(cell)));
                        self.put(&format!("{cell}{padding}"));
                    }
                }
            }
            self.new_line(0);
        }
        Ok(())
    }
}

/// From this many terms in all, formulas are formatted in parallel. The value is a rough guess at
/// where threads gain more than they cost, and it affects only the time.
pub const PARALLEL_TERMS: usize = 5_000;

/// How many formulas are formatted before their texts are written. The value is a rough guess: a
/// larger one keeps more threads busy, and holds more text in memory.
pub const FORMULAS_AT_ONCE: usize = 8;

/// Passes the text of each block to `send`, until that returns false. A request to stop is noticed
/// between formulas and between the rows of a table.
pub fn document(
    blocks: &[Block<'_>],
    names: &Names,
    width: usize,
    control: &Control,
    send: &mut dyn FnMut(String) -> bool,
) -> Result<(), Stop> {
    // Consecutive equations are padded so that their equals signs line up.
    let mut padded = Vec::new();
    for run in blocks.chunk_by(|a, b| matches!((a, b), (Block::Equation(..), Block::Equation(..))))
    {
        let pad = run
            .iter()
            .map(|block| {
                if let Block::Equation(left, _) = block {
                    width_of(&flat(names, left))
                } else {
                    0
                }
            })
            .max()
            .unwrap_or(0);
        padded.extend(run.iter().map(|block| (block, pad)));
    }
    let render = |&(block, pad): &(&Block<'_>, usize)| {
        control.check()?;
        let mut page = Page::new(width, names);
        match block {
            Block::Heading(title) => page.text = format!("{title}\n"),
            Block::Subheading(title) => page.text = format!("\n  {title}\n"),
            Block::Aside(remark) => page.text = format!("# {remark}\n"),
            Block::Note(note) => page.paragraph(note),
            Block::Equation(left, right) => page.equation(left, pad, right),
            Block::Value(value) => {
                page.math(value);
                page.new_line(0);
            }
            Block::Table(header, rows) if !rows.is_empty() => page.table(header, rows, control)?,
            Block::Figure(_) => page.paragraph(
                "This is a picture, which plain text cannot show. Its formats for `export` are .svg and .tikz.",
            ),
            Block::Table(..) | Block::Picture(_) | Block::Fold(_) | Block::EndOfFold => {}
        }
        Ok(page.text)
    };
    let terms = blocks.iter().map(|block| {
        if let Block::Equation(_, Math::Polynomial(polynomial)) = block {
            polynomial.len()
        } else {
            0
        }
    });
    let is_large = terms.sum::<usize>() >= PARALLEL_TERMS;
    for group in padded.chunks(FORMULAS_AT_ONCE) {
        let texts: Result<Vec<String>, Stop> = parallel::try_map(group, is_large, render);
        for text in texts? {
            if !send(text) {
                return Ok(());
            }
        }
    }
    Ok(())
}
