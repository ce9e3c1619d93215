//! Seeded random choices, and random brane systems.

/// Steele, Lea and Flood's SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Statements that rebind the brane `name`, of this rank, in another basis: rows and columns
    /// are permuted and rescaled, and then multiples of them by one of `factors` are added,
    /// `shears` times.
    pub fn change_basis(
        &mut self,
        name: &str,
        rank: usize,
        shears: usize,
        factors: &[&str],
    ) -> String {
        let matrix = |entry: &dyn Fn(usize, usize) -> String| {
            let row = |row: usize| {
                format!(
                    "[{}]",
                    (0..rank)
                        .map(|column| entry(row, column))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            };
            format!("[{}]", (0..rank).map(row).collect::<Vec<_>>().join(", "))
        };
        let mut script = format!("let E = blocks({name})[1]; let J = blocks({name})[2]\n");
        for step in 0..2 + if rank > 1 { shears } else { 0 } {
            let (forward, backward) = if step < 2 {
                let mut places: Vec<usize> = (0..rank).collect();
                (1..rank).for_each(|index| places.swap(index, self.below(index + 1)));
                let scales: Vec<&str> = (0..rank)
                    .map(|_| self.pick(&["1", "-1", "2", "-3", "1/2"]))
                    .collect();
                let entry = |row: usize, column: usize, form: &str| {
                    if places[row] == column {
                        format!("{form}({})", scales[row])
                    } else {
                        "0".into()
                    }
                };
                (
                    matrix(&|row, column| entry(row, column, "")),
                    matrix(&|row, column| entry(column, row, "1/")),
                )
            } else {
                let (first, factor) = (self.below(rank), self.pick(factors));
                let place = (first, (first + self.between(1, rank - 1)) % rank);
                let shear = |sign: &str| {
                    matrix(&|row, column| {
                        if (row, column) == place {
                            format!("{sign}({factor})")
                        } else {
                            u8::from(row == column).to_string()
                        }
                    })
                };
                (shear(""), shear("-"))
            };
            script += &if step % 2 == 0 {
                format!("let E = {forward}*E; let J = J*{backward}\n")
            } else {
                format!("let E = E*{forward}; let J = {backward}*J\n")
            };
        }
        script + &format!("brane {name} = factorization(E, J)\n")
    }

    /// A script that declares a system `S` of small ADE branes, their sums, cones or tensor
    /// products. The first has the rows permuted and rescaled, and the second is in a random basis
    /// that can hide the grading.
    pub fn system(&mut self) -> [String; 2] {
        let (n, kind) = (self.between(2, 5), self.below(8));
        let mut node = |count: usize| self.between(1, count);
        let (head, first, second, ranks) = match kind {
            0 | 1 => (
                format!("superpotential W(x) = x^{}", n + 1),
                format!("factorization(x^{})", node(n)),
                format!("factorization(x^{})", node(n)),
                (1, 1),
            ),
            2 => {
                let (m, head) = (node(2) + 1, format!("superpotential W(x, y) = x^{n} + y^"));
                let mut product = || {
                    format!(
                        "tensor(factorization(x, x^{}), factorization(y^{1}, y^({m} - {1})))",
                        n - 1,
                        node(m - 1)
                    )
                };
                (format!("{head}{m}"), product(), product(), (2, 2))
            }
            3 => (
                format!("import std/ade/a; superpotential W(x, y, z) = a_potential3({n})"),
                format!("a_brane3({n}, {})", node(n)),
                format!("a_brane3({n}, {})", node(n)),
                (2, 2),
            ),
            4 | 5 => {
                let n = n.max(4);
                let mut end = || format!("d_brane({n}, {})", [1, n - 1, n][node(3) - 1]);
                (
                    format!("import std/ade/d; superpotential W(x, y, z) = d_potential({n})"),
                    end(),
                    end(),
                    (2, 2),
                )
            }
            6 => (
                "import std/ade/e6".into(),
                format!("E6_{}", [1, 5][node(2) - 1]),
                format!("E6_{}", [1, 5][node(2) - 1]),
                (2, 2),
            ),
            _ => {
                let (series, brane_number, rank) =
                    [(6, 6, 4), (7, 6, 2), (7, 1, 4), (8, 7, 4)][node(4) - 1];
                let head =
                    format!("import std/ade/e{series}\nbrane A = E{series}_{brane_number}\n");
                return [0, 1].map(|shears| {
                    format!(
                        "{head}{}system S = A\n",
                        self.change_basis("A", rank, shears, &["1", "x"])
                    )
                });
            }
        };
        let mut script = format!("{head}\nbrane A = {first}\nbrane B = {second}\n");
        let (shape, sum) = (self.below(4), ranks.0 + ranks.1);
        script += match shape {
            0 => "brane A = direct_sum(A, B)\n",
            1 => "brane A = cone(A, B, fermions(A, B)[count(fermions(A, B))])\n",
            _ => "",
        };
        let rank = if shape < 2 { sum } else { ranks.0 };
        let shears = if rank <= 2 {
            self.between(1, 3)
        } else {
            self.between(1, 2)
        };
        let system = if shape == 2 {
            "system S = A, B\n"
        } else {
            "system S = A\n"
        };
        [0, shears].map(|shears| {
            format!(
                "{script}{}{system}",
                self.change_basis("A", rank, shears, &["1", "-2", "x"])
            )
        })
    }
}

impl Random {
    /// Declares the brane `plain` of rank 6, and `mixed`, in which shears have changed every row.
    pub fn mixed_brane(&mut self) -> String {
        let mut script = "import std/ade/e6\nbrane plain = E6_3\nlet Q = 1*plain\n".to_owned();
        for row in (1..=12).chain([self.between(1, 6), self.between(7, 12)]) {
            let other = (row - 1) / 6 * 6 + (row + self.below(5)) % 6 + 1;
            let factor = self.pick(&["x", "y", "z", "2*x", "-y", "x + y", "1 + y", "3", "y^2"]);
            let shear = format!("matrix(12, 12, ({row}, {other}, {factor}))");
            script += &format!("let Q = (1 + {shear})*Q*(1 - {shear})\n");
        }
        script + "brane mixed = Q\n"
    }
}
