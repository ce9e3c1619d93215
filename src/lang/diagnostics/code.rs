//! The codes of errors and warnings. Their names are stable, and `docs/errors.md` is made from this
//! list.

use strum::{Display, EnumIter, EnumMessage, IntoEnumIterator, IntoStaticStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, EnumMessage, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Code {
    /// Warning: a declared variable is not in the ring of an ideal, since it does not occur.
    AbsentVariable,
    /// A name does not tell which brane of a system is meant.
    AmbiguousSector,
    /// A function got too few or too many arguments.
    ArgumentCount,
    /// The condition of an `assert` does not hold.
    AssertionFailed,
    /// Warning: an export kept a file that massey did not write under another name.
    Backup,
    /// The values of moduli do not obey their relation.
    BrokenRelation,
    /// The format cannot hold this value.
    CannotExport,
    /// The characteristic is no prime, comes too late, or is too small for a method.
    Characteristic,
    /// The reader of the output has gone. It ends a run with status 0, and is not reported.
    ClosedPipe,
    /// Warning: two rational numbers differ, and are equal modulo the characteristic.
    Congruent,
    /// A comma stands in a number.
    DecimalComma,
    /// A declared state is a combination of earlier ones.
    DependentState,
    /// A division by zero.
    DivisionByZero,
    /// One name would mean two things.
    DuplicateName,
    /// A file is in a legacy code page outside its comments.
    Encoding,
    /// A declared state is exact.
    ExactState,
    /// Warning: a parameter belongs to another system.
    ForeignParameter,
    /// A variable is not one of the superpotential's.
    ForeignVariable,
    /// Warning: instanton numbers are not whole.
    FractionalInvariants,
    /// Files import each other.
    ImportCycle,
    /// A division of polynomials leaves a remainder.
    InexactDivision,
    /// The length does not exist, since the ideal has a positive dimension.
    InfiniteLength,
    /// There are infinitely many states.
    InfiniteSpectrum,
    /// Warning: a variable stays, although it cancels in a tensor product or is shared in a fusion.
    InnerVariable,
    /// A fault of massey itself.
    Internal,
    /// Ctrl-C, or a cancellation.
    Interrupted,
    /// A value has the right type, and is not allowed here.
    InvalidArgument,
    /// A bulk deformation does not vanish with its parameters, or has the wrong number of them.
    InvalidBulk,
    /// A `choose` line gives no valid correction.
    InvalidChoice,
    /// The equation of a constant is not one in that constant alone.
    InvalidConstant,
    /// Orbifold labels do not fit the group or the brane.
    InvalidLabels,
    /// A path starts or ends at an irregular singular point.
    IrregularPoint,
    /// A formula is written in LaTeX.
    Latex,
    /// A line looks like the second half of the statement above.
    LeadingOperator,
    /// A stated limit on some size is reached.
    Limit,
    /// The limit on memory is reached.
    Memory,
    /// Warning: two spellings that look different are one name.
    MergedNames,
    /// A bracket closes another kind, or nothing.
    MismatchedBracket,
    /// A function or an option lacks its argument.
    MissingArgument,
    /// There is no such file.
    MissingFile,
    /// A definition does not start with a keyword.
    MissingKeyword,
    /// Two values stand side by side.
    MissingOperator,
    /// Branes have different orbifold groups.
    MixedGroups,
    /// Branes have different superpotentials.
    MixedSuperpotentials,
    /// The answer lies in a larger field. It is a warning if a summand splits there.
    NeedsConstant,
    /// A charge is needed where there is no grading.
    NoCharges,
    /// Warning: no rule is known for the multiple covers in a disk series.
    NoCoverRule,
    /// A right side is no power series in roots of the coordinates.
    NoExpansion,
    /// A solution has no limit at a singular point.
    NoLimit,
    /// An effective superpotential does not exist.
    NoPotential,
    /// No superpotential has been declared.
    NoSuperpotential,
    /// A matrix does not square to the superpotential.
    NotAFactorization,
    /// A value is called that is no function.
    NotAFunction,
    /// A typed operator does not annihilate the periods.
    NotAnnihilating,
    /// The F-terms do not vanish at a point.
    NotASolution,
    /// The weights of W do not add up to its degree, or it has none.
    NotCalabiYau,
    /// Warning: values are put into a W_eff that holds only near the origin.
    NotCanonical,
    /// A state is not closed.
    NotClosed,
    /// The answer may exist, but the known terms do not give it.
    NotComputable,
    /// No weighted change of coordinates turns one polynomial into the other.
    NotEquivalent,
    /// A state has no homotopy.
    NotExact,
    /// An ideal or a module has no grading, and so no sheaf.
    NotHomogeneous,
    /// Something is not invariant under the orbifold group.
    NotInvariant,
    /// The critical points of the superpotential are not isolated.
    NotIsolated,
    /// No grading of the rows makes a matrix odd.
    NotOdd,
    /// A family has no modulus, or more moduli than coordinates.
    NotOneModulus,
    /// A file is no text.
    NotText,
    /// The monodromy is not maximally unipotent where the coordinate vanishes.
    NotUnipotent,
    /// Warning: a monodromy matrix on the basis of branes is not one of whole numbers.
    NotWhole,
    /// There is no element, row or brane of that number.
    OutOfRange,
    /// Warning: a system or a brane was built from a name that means something else by now.
    Outdated,
    /// A value of a modulus makes a denominator zero.
    Pole,
    /// The solutions are not isolated.
    PositiveDimension,
    /// The polynomial of a constant or a modulus has a factor.
    Reducible,
    /// The condition of a `require` does not hold.
    Requirement,
    /// Warning: two different variables print alike.
    ReusedName,
    /// A path goes through a singular point.
    SingularPath,
    /// Warning: a formula may be the rest of the statement above.
    SplitStatement,
    /// Warning: the hypersurface meets the singular points of its weighted projective space.
    Stack,
    /// The text does not follow the grammar.
    Syntax,
    /// The terminal cannot be read.
    Terminal,
    /// Threads cannot be started.
    Threads,
    /// The limit on time is reached.
    Timeout,
    /// Warning: a truncated value is used as if it were exact.
    Truncated,
    /// A bracket is never closed.
    UnclosedBracket,
    /// A text has no closing quote.
    UnclosedText,
    /// The answer exists, but the method could not decide it.
    Undecided,
    /// There is no such command.
    UnknownCommand,
    /// The extension of a file names no format.
    UnknownFormat,
    /// There is no such built-in module.
    UnknownModule,
    /// A name is not defined.
    UnknownName,
    /// A function has no such option.
    UnknownOption,
    /// `--set` names no top-level `let`.
    UnknownSetting,
    /// A file cannot be read.
    UnreadableFile,
    /// The program or a command of the REPL is called wrongly.
    Usage,
    /// A result does not pass `verify`.
    VerificationFailed,
    /// Warning: the superpotential is computed without its grading.
    WeightsTooLarge,
    /// A file or the output cannot be written.
    WriteFailed,
    /// A brane has no labels, or a group is not that of the grading.
    WrongGroup,
    /// Intersection numbers contradict the Picard-Fuchs equations.
    WrongIntersections,
    /// A matrix is even where it must be odd, or the reverse, or both.
    WrongParity,
    /// A matrix has the wrong numbers of rows and columns.
    WrongShape,
    /// A value is of the wrong type.
    WrongType,
    /// The superpotential is not homogeneous for the given weights.
    WrongWeights,
    /// Warning: a module gives the zero brane.
    ZeroBrane,
    /// Warning: the parity of a zero matrix is not stated.
    ZeroParity,
}

impl Code {
    /// Whether the code means that a computation was stopped from outside.
    pub fn is_stop(self) -> bool {
        matches!(self, Code::Interrupted | Code::Timeout | Code::Memory)
    }

    /// The page `docs/errors.md`.
    pub fn page() -> String {
        let row = |code: Code| {
            let meaning = code
                .get_documentation()
                .unwrap_or_default()
                .replace('\n', " ");
            format!("| `{code}` | {meaning} |\n")
        };
        let rows: String = Code::iter().map(row).collect();
        format!(
            "# Error codes\n\nThis page is the output of `massey reference errors`. The codes are \
             stable, and the messages may change.\n\n| Code | Meaning |\n|---|---|\n{rows}"
        )
    }
}
