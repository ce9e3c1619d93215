//! The values of the language.
//!
//! Many carry a `Mark`, which says through which order they are known, and whether they hold for
//! generic moduli only (see `marks.rs`).

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::lazy::LazyList;
use crate::algebra::{Approximate, Ideal, Matrix, Number, Polynomial};
use crate::brane::{Brane, Factorization};
use crate::deformation::{Bulk, Deformation};
use crate::lang::source::Span;
use crate::lang::syntax::tree::{Expression, Name};
use crate::model::{Orbifold, Superpotential};
use crate::render::{
    Annotations, Content, Figure, Item, ListOrigin, Mark, Report, ShownEquation, ShownNumber,
    Summands, Support, Vacua,
};

/// The order at which a result that went into a value was truncated, if one was.
pub type Through = Option<u32>;

/// The lower of two orders of truncation, where `None` stands for an exact value.
pub fn lower(left: Through, right: Through) -> Through {
    left.into_iter().chain(right).min()
}

/// A value of the language. It never changes, and its large parts are shared between copies.
#[derive(Clone)]
pub enum Value {
    Polynomial(Arc<Polynomial>, Mark),
    Matrix(MatrixValue),
    /// The module over the ring modulo W that a matrix presents.
    Cokernel(Arc<Matrix>, Mark),
    Text(String),
    Truth(bool, Mark),
    List(Arc<List>),
    /// A list that may not be computed yet, with the mark that it and all its elements will carry.
    Lazy(Arc<LazyList<Value>>, Mark),
    Ideal(Arc<Ideal>),
    Brane(BraneValue),
    Bulk(Arc<Bulk>),
    Orbifold(Arc<Orbifold>),
    System(Arc<SystemValue>),
    Summands(Arc<Summands>),
    Report(Arc<Report>),
    Equation(Arc<ShownEquation>),
    /// Solutions, with their system if they are the vacua of one.
    Vacua(Arc<Vacua>, Option<Arc<SystemValue>>),
    Approximate(Arc<ShownNumber>),
    Figure(Arc<Figure>),
    Function(Arc<Function>),
    /// What the name of a boson is bound to: its system, and its index among the states. Looking
    /// the name up gives the F-term.
    FTerm(Arc<Deformation>, usize),
    /// What the name of an automatic root is bound to after the root has left the field. Looking
    /// the name up adjoins the root again.
    Dormant(Number),
}

#[derive(Clone)]
pub struct List {
    pub items: Vec<Value>,
    /// The marks on everything in it, together.
    pub mark: Mark,
    /// The mark on which elements there are: a higher order, or special values of the moduli, could
    /// add or remove some.
    pub members: Mark,
    /// How deep lists are nested in it, counting itself.
    pub depth: usize,
    /// How many values it holds with nested lists flattened. The limit on lengths applies to this.
    pub flat_length: usize,
    /// Whether it holds a lazy list, at any depth.
    pub has_lazy_part: bool,
    /// For polynomials that came from an ideal: the ideal that they generate, in the ring of that
    /// one.
    pub ideal: Option<Arc<Ideal>>,
    /// Whether the elements are F-terms with values put in. `length` and `in` then refer to
    /// `ideal`.
    pub are_fterms: bool,
    /// The remarks that are shown with the list.
    pub annotations: Annotations,
}

#[derive(Clone)]
pub struct MatrixValue {
    pub matrix: Arc<Matrix>,
    pub mark: Mark,
    /// The two branes A and B, if the matrix is a state with the rows of A and the columns of B.
    pub sector: Option<[Arc<Brane>; 2]>,
}

impl From<Matrix> for MatrixValue {
    fn from(matrix: Matrix) -> MatrixValue {
        MatrixValue {
            matrix: Arc::new(matrix),
            mark: Mark::NONE,
            sector: None,
        }
    }
}

/// A factorization, which need not belong to a declared superpotential yet.
#[derive(Clone)]
pub struct BraneValue {
    pub factorization: Arc<Factorization>,
    /// The superpotential that it was made for, if that is known.
    pub model: Option<Arc<Superpotential>>,
    /// Whether the brane keeps `model` even where another superpotential is the declared one, as
    /// after a bulk deformation or a fusion.
    pub is_moved: bool,
    pub name: Option<String>,
    /// For an equivariant brane without a name: what it was called before it got its labels.
    pub name_before_labels: Option<String>,
    pub mark: Mark,
}

impl BraneValue {
    /// A brane without a name, whose superpotential is looked up when it is used.
    pub fn loose(factorization: Factorization) -> BraneValue {
        BraneValue {
            factorization: Arc::new(factorization),
            model: None,
            is_moved: false,
            name: None,
            name_before_labels: None,
            mark: Mark::NONE,
        }
    }

    /// This brane with the orbifold labels of `factorization`. Without a name of its own, it is
    /// remembered as `written`.
    pub fn labelled(&self, factorization: Factorization, written: String) -> Value {
        let name_before_labels = self
            .name
            .clone()
            .or(self.name_before_labels.clone())
            .or(Some(written));
        Value::Brane(BraneValue {
            factorization: Arc::new(factorization),
            name: None,
            name_before_labels,
            ..self.clone()
        })
    }

    /// Another brane of the same superpotential.
    pub fn sibling(&self, factorization: Factorization) -> Value {
        Value::Brane(BraneValue {
            factorization: Arc::new(factorization),
            name: None,
            name_before_labels: None,
            ..self.clone()
        })
    }
}

/// A system of branes, with what messages need to know about its declaration.
pub struct SystemValue {
    pub name: String,
    pub system: Arc<Deformation>,
    /// For each clause: where its name and its value are written.
    pub places: Vec<(Span, Span)>,
    /// The names that it was made from, and what they meant then.
    pub ingredients: Vec<(String, Value)>,
    /// Whether the user has been told that one of the ingredients has been declared again since.
    pub has_warned: AtomicBool,
}

impl SystemValue {
    /// A report on this system. `reduced` says whether the content was computed with that option.
    pub fn report(&self, content: Content, reduced: bool) -> Arc<Report> {
        Arc::new(Report {
            name: self.name.clone(),
            system: self.system.massey.system.clone(),
            content,
            reduced,
            support: Support::Whole,
        })
    }
}

/// A function that the user has defined.
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Arc<Expression>,
    /// What the other names in the body meant when it was defined.
    pub captured: Vec<(String, Value)>,
    /// How deep functions are captured in it.
    pub depth: usize,
}

impl From<Polynomial> for Value {
    fn from(polynomial: Polynomial) -> Value {
        Value::Polynomial(Arc::new(polynomial), Mark::NONE)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        Polynomial::from(number).into()
    }
}

impl From<Approximate> for Value {
    fn from(value: Approximate) -> Value {
        Value::Approximate(Arc::new(ShownNumber {
            value,
            remark: None,
        }))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Truth(truth, Mark::NONE)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Value {
        Number::from(count as i64).into()
    }
}

impl From<Matrix> for Value {
    fn from(matrix: Matrix) -> Value {
        Value::Matrix(matrix.into())
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Value {
        let items: Vec<Value> = items.into_iter().collect();
        let depth = 1 + items.iter().map(Value::depth).max().unwrap_or(0);
        let flat_length = items.iter().map(Value::flat_length).sum();
        let mark = items.iter().map(Value::mark).collect();
        Value::List(Arc::new(List {
            has_lazy_part: items.iter().any(Value::has_lazy_part),
            items,
            depth,
            flat_length,
            mark,
            members: Mark::NONE,
            ideal: None,
            are_fterms: false,
            annotations: Annotations::default(),
        }))
    }
}

impl Value {
    /// A list of polynomials that remembers the ideal which they generate, and so its ring. For
    /// `are_fterms`, see `List`.
    pub fn generators(polynomials: Vec<Polynomial>, ideal: Ideal, are_fterms: bool) -> Value {
        let items: Vec<Value> = polynomials
            .into_iter()
            .map(|polynomial| Value::Polynomial(Arc::new(polynomial), ideal.through.into()))
            .collect();
        // The list can gain members only if the truncation may hide some generators.
        let members_through = ideal
            .through
            .filter(|_| ideal.most_generators > items.len());
        Value::List(Arc::new(List {
            depth: 1,
            mark: ideal.through.into(),
            members: members_through.into(),
            flat_length: items.len(),
            has_lazy_part: false,
            items,
            ideal: Some(Arc::new(ideal)),
            are_fterms,
            annotations: Annotations::default(),
        }))
    }

    /// The only element if `is_single`, and otherwise the list of all.
    pub fn one_or_list(elements: Vec<impl Into<Value>>, is_single: bool) -> Value {
        let mut values = elements.into_iter().map(Into::into);
        match is_single.then(|| values.next()).flatten() {
            Some(value) => value,
            None => values.collect(),
        }
    }

    /// Attaches the remarks that are shown with a list. Any other value is left as it is.
    pub fn annotated(mut self, annotations: Annotations) -> Value {
        if let Value::List(list) = &mut self {
            Arc::make_mut(list).annotations = annotations;
        }
        self
    }

    pub fn with_remark(self, remark: String) -> Value {
        self.annotated(Annotations {
            remark: Some(remark),
            ..Annotations::default()
        })
    }

    pub fn as_number(&self) -> Option<Number> {
        match self {
            Value::Polynomial(polynomial, _) => polynomial.as_number(),
            _ => None,
        }
    }

    /// How deep values are nested in this one. The depth is limited, since walking and freeing a
    /// value recurse.
    pub fn depth(&self) -> usize {
        match self {
            Value::List(list) => list.depth,
            Value::Lazy(..) => 1,
            Value::Function(function) => function.depth,
            _ => 0,
        }
    }

    /// What the value adds to the length of a list that holds it, with nested lists flattened.
    pub fn flat_length(&self) -> usize {
        match self {
            Value::List(list) => list.flat_length.max(1),
            Value::Lazy(list, _) => list.length.max(1),
            _ => 1,
        }
    }

    /// The type of the value as messages name it, with its article.
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Polynomial(polynomial, _) if polynomial.as_number().is_some() => "a number",
            Value::Polynomial(..) => "a polynomial",
            Value::Matrix(_) => "a matrix",
            Value::Cokernel(..) => "a module",
            Value::Text(_) => "a text",
            Value::Truth(..) => "a truth value",
            Value::List(_) | Value::Lazy(..) => "a list",
            Value::Ideal(_) => "an ideal",
            Value::Brane(_) => "a brane",
            Value::Bulk(_) => "a bulk deformation",
            Value::Orbifold(_) => "an orbifold group",
            Value::System(_) => "a system",
            Value::Summands(_) => "a decomposition",
            Value::Equation(_) => "a Picard-Fuchs equation",
            Value::Approximate(_) => "an approximate number",
            Value::Figure(_) => "a picture",
            Value::Function(_) => "a function",
            Value::Vacua(vacua, _) if vacua.is_single => "a set of conjugate solutions",
            Value::Vacua(..) => "a list of solutions",
            Value::FTerm(..) => "an F-term",
            Value::Dormant(_) => "a number",
            Value::Report(report) => match report.content {
                Content::FTerms(_) => "a list of F-terms",
                Content::Superpotential(_) => "an effective superpotential",
                Content::Deformed(_) => "a deformed matrix",
                Content::Potential(_) => "a quiver potential",
                _ => "the result of a command",
            },
        }
    }

    /// The value in the form that `render` shows.
    pub fn item(&self) -> Item {
        match self {
            Value::Polynomial(polynomial, mark) => Item::Polynomial(polynomial.clone(), *mark),
            Value::Matrix(value) => Item::Matrix(value.matrix.clone(), value.mark),
            Value::Cokernel(matrix, mark) => Item::Cokernel(matrix.clone(), *mark),
            Value::Text(text) => Item::Text(text.clone()),
            Value::Truth(truth, mark) => Item::Truth(*truth, *mark),
            Value::List(list) => {
                let origin = ListOrigin {
                    members: list.members,
                    ideal: list.ideal.clone(),
                    are_fterms: list.are_fterms,
                    annotations: list.annotations.clone(),
                };
                Item::List(list.items.iter().map(Value::item).collect(), origin)
            }
            Value::Lazy(..) => unreachable!("a value is forced before it is shown"),
            Value::Ideal(ideal) => Item::Ideal(ideal.clone()),
            Value::Brane(brane) => {
                Item::Brane(brane.factorization.clone(), brane.model.clone(), brane.mark)
            }
            Value::Bulk(bulk) => Item::Polynomial(Arc::new(bulk.polynomial.clone()), Mark::NONE),
            Value::Orbifold(group) => Item::Orbifold(group.clone()),
            Value::System(value) => {
                let reduced = false;
                Item::Report(value.report(Content::System, reduced))
            }
            Value::Summands(summands) => Item::Summands(summands.clone()),
            Value::Report(report) => Item::Report(report.clone()),
            Value::Equation(equation) => Item::Equation(equation.clone()),
            Value::Vacua(vacua, _) => Item::Vacua(vacua.clone()),
            Value::Approximate(number) => Item::Approximate(number.clone()),
            Value::Figure(figure) => Item::Figure(figure.clone()),
            Value::Function(function) => {
                let parameters: Vec<&str> = function
                    .parameters
                    .iter()
                    .map(|parameter| parameter.text.as_str())
                    .collect();
                Item::Text(format!(
                    "{}({}) = {}",
                    function.name.text,
                    parameters.join(", "),
                    function.body.span.text()
                ))
            }
            Value::Dormant(number) => Item::Polynomial(Arc::new(number.clone().into()), Mark::NONE),
            Value::FTerm(system, index) => {
                Item::Text(system.names.of(system.strings[*index].variable).to_owned())
            }
        }
    }

    /// Whether an ingredient of a system, which is a brane or a bulk deformation, is unchanged. Any
    /// other pair of values counts as the same.
    pub fn is_same_declaration(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Brane(a), Value::Brane(b)) => a.factorization == b.factorization,
            (Value::Bulk(a), Value::Bulk(b)) => a == b,
            _ => true,
        }
    }
}
