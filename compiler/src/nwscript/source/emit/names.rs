//! What the names of variables, constants and types stand for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Emitter, Result};
use crate::diagnostic::{Diagnostic, Source, codes, nearest};
use crate::ir::{Symbol, Type, Value};
use crate::limits;
use crate::nwscript::code::{self, Base, Op};
use crate::nwscript::engine::Kind;
use crate::nwscript::source::File;
use crate::nwscript::source::syntax::{Expr, Function, Item, Name, Span, TypeName, Variable};

/// A declaration and its file.
pub(super) struct In<'a, T: ?Sized> {
    pub source: &'a Source,
    pub node: &'a T,
}

impl<T: ?Sized> Clone for In<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for In<'_, T> {}

#[derive(Default)]
pub(super) struct Declarations<'a> {
    pub functions: FxHashMap<Symbol, Forms<'a>>,
    constants: FxHashMap<Symbol, In<'a, Variable>>,
    structs: FxHashMap<Symbol, In<'a, [Variable]>>,
}

/// The prototypes and definitions of one function.
pub(super) struct Forms<'a> {
    /// It alone gives the defaults.
    pub first: In<'a, Function>,
    pub body: Option<In<'a, Function>>,
    pub second_body: Option<In<'a, Function>>,
}

impl<'a> Declarations<'a> {
    pub(super) fn of(files: &'a [Arc<File>]) -> Self {
        let mut all = Declarations::default();
        for File { source, items } in files.iter().map(Arc::as_ref) {
            for item in items {
                match item {
                    Item::Function(node) => {
                        let first = In { source, node };
                        let forms = Forms { first, body: None, second_body: None };
                        let forms = all.functions.entry(node.name.text).or_insert(forms);
                        if node.body.is_some() {
                            forms.second_body = forms.body.is_some().then_some(first);
                            forms.body.get_or_insert(first);
                        }
                    }
                    Item::Constants(constants) => {
                        for node in constants {
                            all.constants.entry(node.name.text).or_insert(In { source, node });
                        }
                    }
                    Item::Struct(name, members) => {
                        all.structs.entry(name.text).or_insert(In { source, node: members });
                    }
                    Item::Include(_) | Item::Globals(_) => {}
                }
            }
        }
        all
    }

    pub(super) fn body(&self, function: Symbol) -> Option<In<'a, Function>> {
        self.functions.get(&function)?.body
    }
}

/// A variable or one of its members, whose cells count from the bottom of the frame or of the globals.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub base: Base,
    pub start: u32,
    pub kind: Kind,
}

#[derive(Default)]
pub(super) struct Locals {
    visible: FxHashMap<Symbol, Place>,
    /// In the order of declaration, each with the variable that it hides.
    declared: Vec<(Symbol, Option<Place>)>,
}

impl Locals {
    /// Gives the variable that it hides.
    pub(super) fn declare(&mut self, name: Symbol, place: Place) -> Option<Place> {
        let hidden = self.visible.insert(name, place);
        self.declared.push((name, hidden));
        hidden
    }

    pub(super) fn count(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn keep_first(&mut self, count: usize) {
        for (name, hidden) in self.declared.drain(count..).rev() {
            match hidden {
                Some(place) => self.visible.insert(name, place),
                None => self.visible.remove(&name),
            };
        }
    }
}

#[derive(Default)]
pub(super) struct Layout {
    cells: Vec<Type>,
    /// Each with its first cell.
    members: FxHashMap<Symbol, (u32, Kind)>,
}

impl<'a> Emitter<'a> {
    pub(super) fn variable(&self, name: Symbol) -> Option<Place> {
        if self.in_constant {
            return None;
        }
        // Until they are all set up, the globals are the bottom of the frame.
        let base = if self.function.is_some() { Base::Globals } else { Base::Top };
        let global = || self.globals.get(&name).map(|&global| Place { base, ..global });
        self.locals.visible.get(&name).copied().or_else(global)
    }

    pub(super) fn span_of(&self, place: Place) -> code::Span {
        let top = if place.base == Base::Top { self.depth } else { self.global_cells };
        code::Span { base: place.base, depth: top - place.start, cells: self.cells(place.kind) }
    }

    /// Pushes the value of a name that is no variable's.
    pub(super) fn constant(&mut self, name: Symbol, span: &Span) -> Result<Kind> {
        if let Some(&In { source, node: Variable { ty, value, .. } }) = self.declarations.constants.get(&name)
        {
            self.within(source, |emitter| match value {
                Some(value) => emitter.constant_value(value, ty.kind),
                None => emitter.push_default(ty),
            })?;
            return Ok(ty.kind);
        }
        let string = |text: &str| (Kind::String, Op::Push(Type::String, text.into()));
        let (kind, op) = match name.as_str() {
            "__FUNCTION__" => string(self.function.map_or("", |function| &function.name.text)),
            "__FILE__" => string(self.source.file.rsplit(['/', '#']).next().unwrap_or_default()),
            "__LINE__" => (Kind::Int, Op::Push(Type::Int, Value::Int(self.source.line(span.start) as i32))),
            // The same inputs must give the same pack.
            "__DATE__" => string("1970-01-01"),
            "__TIME__" => string("00:00:00"),
            _ => self.engine.constant(name).ok_or_else(|| self.unknown_value(name, span))?,
        };
        self.push(op, 0, 1);
        Ok(kind)
    }

    pub(super) fn constant_value(&mut self, value: &'a Expr, kind: Kind) -> Result<()> {
        let outer = std::mem::replace(&mut self.in_constant, true);
        let result = self.value(value, kind);
        self.in_constant = outer;
        result
    }

    fn unknown_value(&self, name: Symbol, span: &Span) -> Diagnostic {
        let variables = self.locals.visible.keys().chain(self.globals.keys());
        if variables.clone().any(|&variable| variable == name) {
            return self.fault(
                &codes::TYPE_MISMATCH,
                span,
                format!("expected a constant, found the variable `{name}`"),
            );
        }
        let known = variables.chain(self.declarations.constants.keys()).copied();
        self.fault(&codes::UNKNOWN_NAME, span, format!("there is no variable or constant `{name}`"))
            .with_suggestion(nearest(&name, known.chain(self.engine.constant_names())))
    }

    pub(super) fn twice(&self, name: &Name) -> Diagnostic {
        self.fault(&codes::SYNTAX, &name.span, format!("`{}` is defined twice", name.text))
    }

    /// The size of a type that has been checked.
    pub(super) fn cells(&self, kind: Kind) -> u32 {
        self.cell_types(kind).len() as u32
    }

    fn cell_types(&self, kind: Kind) -> &[Type] {
        match kind {
            Kind::Struct(name) => self.layouts.get(&name).map_or(&[], |layout| &layout.cells),
            _ => kind.cells(),
        }
    }

    /// Checks a function's result type, and gives its size.
    pub(super) fn result_cells(&mut self, ty: &TypeName) -> Result<u32> {
        if ty.kind == Kind::Void { Ok(0) } else { self.variable_cells(ty) }
    }

    /// Checks a variable's type, and gives its size.
    pub(super) fn variable_cells(&mut self, TypeName { kind, span }: &TypeName) -> Result<u32> {
        match *kind {
            Kind::Void | Kind::Action => {
                return Err(self.fault(
                    &codes::TYPE_MISMATCH,
                    span,
                    format!("no variable can hold `{kind}`"),
                ));
            }
            Kind::Handle(name) if !self.engine.handles().contains(&name) => {
                let plain = ["int", "float", "string", "object", "vector"].into_iter();
                let known = plain.chain(self.engine.handles().iter().map(Symbol::as_str));
                let fault = self.fault(&codes::UNKNOWN_NAME, span, format!("there is no type `{name}`"));
                return Err(fault.with_suggestion(nearest(&name, known)));
            }
            Kind::Struct(name) if !self.layouts.contains_key(&name) => {
                let structs = &self.declarations.structs;
                let Some(&In { source, node }) = structs.get(&name) else {
                    let fault = self.fault(&codes::UNKNOWN_NAME, span, format!("there is no `{kind}`"));
                    return Err(fault.with_suggestion(nearest(&name, structs.keys())));
                };
                let layout = self.nested(span, |emitter| emitter.within(source, |it| it.layout(node)))?;
                self.layouts.insert(name, layout);
            }
            _ => {}
        }
        Ok(self.cells(*kind))
    }

    fn layout(&mut self, members: &[Variable]) -> Result<Layout> {
        let mut layout = Layout::default();
        for Variable { ty, name, value } in members {
            if let Some(value) = value {
                return Err(self.fault(&codes::SYNTAX, &value.span, "a member cannot have a first value"));
            }
            if layout.cells.len() + self.variable_cells(ty)? as usize > limits::SCRIPT_STACK {
                let message = format!("the struct takes more than {} cells", limits::SCRIPT_STACK);
                return Err(self.fault(&codes::LIMIT, &name.span, message));
            }
            if layout.members.insert(name.text, (layout.cells.len() as u32, ty.kind)).is_some() {
                return Err(self.twice(name));
            }
            layout.cells.extend(self.cell_types(ty.kind));
        }
        Ok(layout)
    }

    /// Follows `.a.b` into a value, and gives the first cell and the type of what that leads to.
    pub(super) fn member(&self, mut kind: Kind, path: &[Name]) -> Result<(u32, Kind)> {
        let mut start = 0;
        for Name { text, span } in path {
            let members = if let Kind::Struct(name) = kind { self.layouts.get(&name) } else { None };
            let members = members.map(|layout| &layout.members);
            let axis = ["x", "y", "z"].iter().position(|axis| *axis == text.as_str() && kind == Kind::Vector);
            let found = axis.map(|axis| (axis as u32, Kind::Float)).or_else(|| members?.get(text).copied());
            let Some((offset, member)) = found else {
                let fault =
                    self.fault(&codes::UNKNOWN_NAME, span, format!("`{kind}` has no member `{text}`"));
                return Err(fault.with_suggestion(members.and_then(|members| nearest(text, members.keys()))));
            };
            (start, kind) = (start + offset, member);
        }
        Ok((start, kind))
    }

    pub(super) fn push_default(&mut self, ty: &TypeName) -> Result<()> {
        self.check_room(&ty.span)?;
        self.depth += self.result_cells(ty)?;
        let defaults: Vec<Op> = self.cell_types(ty.kind).iter().copied().map(Op::push_default).collect();
        self.program.ops.extend(defaults);
        Ok(())
    }
}
