//! The record of a built-in, and the arguments that its function gets.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::control::Control;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::diagnostic::{Located, Result};
use crate::lang::source::Span;
use crate::lang::syntax::keywords::Entry;
use crate::lang::syntax::tree::{Call, Name};
use crate::lang::values::lazy::Demand;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{Function, Value};
use crate::limits;
use crate::render::DEFAULT_DIGITS;

/// All that the interpreter and the help know about one built-in function or command.
pub struct Builtin {
    /// The name, the signature, the description and an example with its output.
    pub entry: Entry,
    /// How many arguments without a name it takes.
    pub arity: RangeInclusive<usize>,
    /// The names of the named arguments. With `ANY_NAME` among them, every name is admitted.
    pub options: &'static [&'static str],
    pub takes: Takes,
    pub marks: Marks,
    pub body: Body,
}

impl std::ops::Deref for Builtin {
    type Target = Entry;
    fn deref(&self) -> &Entry {
        &self.entry
    }
}

/// How the arguments without a name are prepared for the function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    /// They are passed as they are. Counts and charges thus stay rational in characteristic p.
    Values,
    /// Their numbers are coefficients, so in characteristic p they become residues.
    Coefficients,
    /// Only the length of a list is read, so a lazy list is passed as it is.
    Lengths,
}

/// Which arguments pass their marks (see `values/marks.rs`) on to the result, without any help from
/// the function. Named arguments always do.
#[derive(Clone, Copy)]
pub enum Marks {
    /// All arguments do. This is the safe choice.
    Inherited,
    /// All but the first do. The function works out how far its result depends on that one.
    InheritedAfterFirst,
    /// No argument without a name does. The function marks its result itself.
    NotInherited,
}

/// The code of a built-in, and how the interpreter calls it.
#[derive(Clone, Copy)]
pub enum Body {
    /// A function of the evaluated arguments.
    Function(fn(&mut Arguments<'_>) -> Result<Value>),
    /// A function that counts or decides. Special values of moduli can change its result, so the
    /// interpreter marks that as generic if an argument holds a modulus.
    Decision(fn(&mut Arguments<'_>) -> Result<Value>),
    /// Reads the order n of the root exp(2 pi i/n) from the only argument. The interpreter adjoins
    /// the root, because a `constant` declaration gives its own name to the new generator.
    RootOfUnity(fn(&Operand<'_>) -> Result<u64>),
    /// A conditional. `choose` gets the first `tested` arguments, and returns the index of the one
    /// that becomes the result. The remaining arguments are not evaluated.
    Choice {
        tested: usize,
        choose: fn(&Arguments<'_>) -> Result<usize>,
    },
}

/// The evaluated arguments of one call.
pub struct Arguments<'a> {
    pub context: &'a mut Context,
    pub control: Control,
    /// The call as it is written.
    pub call: &'a Call,
    pub span: &'a Span,
    /// The arguments without a name, which `call[0]`, `call[1]`, ... also give.
    pub values: Vec<Operand<'a>>,
    pub named: Vec<(&'a Name, Operand<'a>)>,
    /// How much of the result is needed now. If only its length is, it may be a lazy list.
    pub demand: Demand,
    /// Calls a function of the user's. The interpreter passes this in, since built-ins may not
    /// import it.
    pub apply: fn(&mut Context, &Arc<Function>, Vec<Value>, &Span) -> Result<Value>,
}

impl<'a> std::ops::Index<usize> for Arguments<'a> {
    type Output = Operand<'a>;
    fn index(&self, index: usize) -> &Operand<'a> {
        &self.values[index]
    }
}

impl<'a> Arguments<'a> {
    /// The named argument of this name, if it is given.
    pub fn option(&self, name: &str) -> Option<&Operand<'a>> {
        self.named
            .iter()
            .find(|(given, _)| given.text == name)
            .map(|(_, operand)| operand)
    }

    /// Reads a named argument that is a truth value. It is false if it is not given.
    pub fn flag(&self, name: &str) -> Result<bool> {
        self.option(name).map_or(Ok(false), Operand::truth)
    }

    /// Reads the named argument `order`, if it is given.
    pub fn order(&self) -> Result<Option<u32>> {
        self.option("order").map(order_of).transpose()
    }

    /// Reads the named argument `digits`, or gives the default.
    pub fn digits(&self) -> Result<u32> {
        let Some(operand) = self.option("digits") else {
            return Ok(DEFAULT_DIGITS);
        };
        let digits = Some(operand.natural()?)
            .filter(|&digits| digits > 0)
            .ok_or_else(|| operand.invalid("a number has at least one digit"))?;
        limits::DIGITS
            .admit(digits)
            .at(operand.span)
            .map(|()| digits as u32)
    }

    /// All arguments without a name, with each list replaced by its elements. It is an error if
    /// that leaves none.
    pub fn spliced(&self) -> Result<Vec<Operand<'a>>> {
        let operands: Vec<_> = self.values.iter().flat_map(Operand::spliced).collect();
        if operands.is_empty() {
            return Err(self[0].invalid("this list is empty"));
        }
        Ok(operands)
    }
}

/// Reads the order of a series, and checks it against its limit.
pub fn order_of(operand: &Operand<'_>) -> Result<u32> {
    let order = operand.natural()?;
    limits::ORDER
        .admit(order)
        .at(operand.span)
        .map(|()| order as u32)
}

/// In `Builtin::options`, this admits any name, such as the `u` of `substitute(f, u = 1)`.
pub const ANY_NAME: &str = "*";

/// The upper end of an arity that has no bound.
pub const MANY: usize = usize::MAX;
