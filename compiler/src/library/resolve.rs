//! Turns declarations into cells and definitions, each when it is first needed.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::syntax::{Declaration, Expr, ExprKind, Kind, Span};
use super::{Library, model, parser};
use crate::diagnostic::{Code, Diagnostic, Severity, Source, codes, nearest};
use crate::ir::{
    CellKind, Definition, Effect, Family, FunctionId, Model, Module, Param, Symbol, Type, Value,
};
use crate::limits::MODEL_NESTING;

pub(super) fn library(sources: &[Source], diagnostics: &mut Vec<Diagnostic>) -> Library {
    let parsed = sources
        .iter()
        .flat_map(|source| parser::parse(source, diagnostics).into_iter().map(move |it| (source, it)));
    let declarations: Vec<_> = parsed.collect();
    let mut resolver = Resolver::new(&declarations, diagnostics);
    let mut library = Library::default();
    for (index, (_, declaration)) in declarations.iter().enumerate() {
        if resolver.names[&key(declaration)] != index {
            continue;
        }
        match resolver.item(index) {
            Ok(Item::Cell(family)) => drop(library.families.insert(declaration.name, family)),
            Ok(Item::Call(definition)) => {
                for alias in aliases(declaration) {
                    library
                        .positions
                        .entry(alias.to_ascii_lowercase().into())
                        .or_insert(library.definitions.len());
                }
                library
                    .positions
                    .insert(definition.name.to_ascii_lowercase().into(), library.definitions.len());
                library.definitions.push(definition);
            }
            _ => {}
        }
    }
    library
}

/// What a name stands for.
#[derive(Clone)]
pub(super) enum Item {
    Cell(Arc<Family>),
    Call(Arc<Definition>),
    Helper { module: Arc<Module>, params: Vec<Param>, result: Option<Type> },
    Constant(Value, Type),
}

/// A fault that has been reported.
#[derive(Clone, Copy)]
pub(super) struct Reported;

#[derive(Clone)]
enum State {
    Waiting,
    Open,
    /// With the length of the longest chain of declarations that it rests on.
    Done(Result<Item, Reported>, usize),
}

pub(super) struct Resolver<'a> {
    declarations: &'a [(&'a Source, Declaration)],
    /// Calls have names of their own, which ignore case.
    names: FxHashMap<(bool, Symbol), usize>,
    states: Vec<State>,
    /// The declarations being resolved, innermost last, each with its longest chain so far.
    open: Vec<(usize, usize)>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

fn call_key(name: &str) -> (bool, Symbol) {
    (true, name.to_ascii_lowercase().as_str().into())
}

fn key(declaration: &Declaration) -> (bool, Symbol) {
    match declaration.kind {
        Kind::Call { .. } => call_key(&declaration.name),
        _ => (false, declaration.name),
    }
}

fn aliases(declaration: &Declaration) -> impl Iterator<Item = Symbol> {
    let lists = declaration.attributes.iter().filter(|(attribute, _)| attribute.name == "alias");
    lists
        .flat_map(|(attribute, _)| &attribute.args)
        .filter_map(|arg| if let Value::Str(name) = arg { Some(*name) } else { None })
}

impl<'a> Resolver<'a> {
    fn new(
        declarations: &'a [(&'a Source, Declaration)],
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Resolver<'a> {
        let numbered =
            || declarations.iter().enumerate().map(|(index, (_, declaration))| (index, declaration));
        let by_alias =
            numbered().flat_map(|(index, it)| aliases(it).map(move |alias| (call_key(&alias), index)));
        let names =
            by_alias.chain(numbered().map(|(index, declaration)| (key(declaration), index))).collect();
        Resolver {
            declarations,
            names,
            states: vec![State::Waiting; declarations.len()],
            open: Vec::new(),
            diagnostics,
        }
    }

    /// Whether it is the name of a cell, helper or constant, which win over what is built in.
    pub(super) fn declares(&self, name: Symbol) -> bool {
        self.names.contains_key(&(false, name))
    }

    pub(super) fn look_up(&mut self, name: Symbol, span: &Span) -> Result<Item, Reported> {
        let Some(&index) = self.names.get(&(false, name)).or_else(|| self.names.get(&call_key(&name))) else {
            let known = self.declarations.iter().map(|(_, declaration)| declaration.name);
            let unknown = self.fault(&codes::UNKNOWN_NAME, span, format!("nothing is declared as `{name}`"));
            self.diagnostics.push(unknown.with_suggestion(nearest(&name, known)));
            return Err(Reported);
        };
        let height = match self.states[index] {
            State::Open => return self.mismatch(span, format!("`{name}` is defined in terms of itself")),
            State::Done(_, height) => height,
            State::Waiting => 0,
        };
        if self.open.len() + height > MODEL_NESTING {
            self.diagnostics.push(self.fault(
                &codes::LIMIT,
                span,
                "these models call each other too deeply".into(),
            ));
            return Err(Reported);
        }
        self.item(index)
    }

    pub(super) fn mismatch<T>(&mut self, span: &Span, message: String) -> Result<T, Reported> {
        self.diagnostics.push(self.fault(&codes::TYPE_MISMATCH, span, message));
        Err(Reported)
    }

    /// No engine runs a library, so each of its faults is an error.
    fn fault(&self, code: &'static Code, span: &Span, message: String) -> Diagnostic {
        let (source, _) = self.declarations[self.open.last().map_or(0, |(index, _)| *index)];
        Diagnostic::new(code, source.locate(span.clone()), message).with_severity(Severity::Error)
    }

    fn item(&mut self, index: usize) -> Result<Item, Reported> {
        if matches!(self.states[index], State::Waiting) {
            self.states[index] = State::Open;
            self.open.push((index, 0));
            let item = self.declare(&self.declarations[index].1);
            self.states[index] = State::Done(item, self.open.pop().map_or(0, |(_, height)| height));
        }
        let State::Done(item, height) = &self.states[index] else { return Err(Reported) };
        if let Some((_, longest)) = self.open.last_mut() {
            *longest = (*longest).max(height + 1);
        }
        item.clone()
    }

    fn declare(&mut self, declaration: &Declaration) -> Result<Item, Reported> {
        let mut params = Vec::with_capacity(declaration.params.len());
        for param in &declaration.params {
            let default =
                param.default.as_ref().map(|default| self.default(default, param.ty)).transpose()?;
            params.push(Param { name: param.name, ty: param.ty, detail: param.detail, default });
        }
        match &declaration.kind {
            Kind::Constant(value) => self.constant(value).map(|(value, ty)| Item::Constant(value, ty)),
            &Kind::Cell { ty, low, high } => {
                let keys: Vec<_> = params.iter().map(|param| param.ty).collect();
                let mut family = Family::new(&declaration.name, &keys, ty, CellKind::World);
                family.range = low.unwrap_or(*family.range.start())..=high.unwrap_or(*family.range.end());
                self.cell(family, declaration).map(|family| Item::Cell(Arc::new(family)))
            }
            Kind::Helper { result, body } => {
                let module = model::compile(self, declaration, &params, *result, body, None)?;
                Ok(Item::Helper { module, params, result: *result })
            }
            Kind::Call { result, model } => {
                let mut definition = Definition::unmodelled(&declaration.name, params, *result);
                if model.is_some() {
                    (definition.model, definition.effect) = (Model::Event, Effect::None);
                }
                self.mark(&mut definition, declaration)?;
                if let Some(body) = model {
                    let module = model::compile(
                        self,
                        declaration,
                        &definition.params,
                        *result,
                        body,
                        Some(&definition),
                    )?;
                    definition.model = Model::Routine(module, FunctionId(0));
                }
                Ok(Item::Call(Arc::new(definition)))
            }
        }
    }

    fn cell(&mut self, mut family: Family, declaration: &Declaration) -> Result<Family, Reported> {
        if !family.range.contains(&0) {
            return self.mismatch(&declaration.span, "a cell starts at 0, so its range must hold 0".into());
        }
        for (attribute, span) in &declaration.attributes {
            match attribute.name.as_str() {
                "named" if let [Value::Str(name)] = attribute.args[..] => family.name = name,
                "asset" => family.asset = true,
                "exact_case" => family.exact_case = true,
                "unknown" => family.kind = CellKind::Unknown,
                "volatile" => family.kind = CellKind::Volatile,
                "engine" => family.kind = CellKind::Engine,
                "scratch" => family.kind = CellKind::Scratch,
                other => return self.mismatch(span, format!("`@{other}` does not apply to a cell")),
            }
        }
        Ok(family)
    }

    fn mark(&mut self, definition: &mut Definition, declaration: &Declaration) -> Result<(), Reported> {
        for (attribute, span) in &declaration.attributes {
            match (attribute.name.as_str(), &mut definition.model) {
                ("sealed", _) => definition.sealed = true,
                ("reward", _) => definition.reward = true,
                ("effect", _) => match Effect::ALL.iter().find(|it| attribute.args == [it.name().into()]) {
                    Some(&effect) => definition.effect = effect,
                    None => return self.mismatch(span, "an effect is `none`, `unknowns` or `opaque`".into()),
                },
                ("shared", Model::Answer(family)) => {
                    Arc::make_mut(family).keys = definition.params.iter().map(|param| param.ty).collect();
                }
                ("volatile", Model::Answer(family)) => Arc::make_mut(family).kind = CellKind::Volatile,
                _ => {}
            }
            definition.attributes.push(attribute.clone());
        }
        Ok(())
    }

    fn default(&mut self, expr: &Expr, wanted: Type) -> Result<Value, Reported> {
        match self.constant(expr)? {
            (value, ty) if ty.shares_words_with(wanted) => Ok(value),
            (Value::Int(0), _) => Ok(Value::default_of(wanted)),
            (_, ty) => self.mismatch(&expr.span, format!("expected {wanted}, found {ty}")),
        }
    }

    fn constant(&mut self, expr: &Expr) -> Result<(Value, Type), Reported> {
        let constant = match &expr.kind {
            &ExprKind::Literal(value, ty) => Some((value, ty)),
            ExprKind::Negate(operand) => match self.constant(operand)? {
                (Value::Int(number), _) => Some((number.wrapping_neg().into(), Type::Int)),
                (Value::Float(bits), ty) => Some(((-f32::from_bits(bits)).into(), ty)),
                _ => None,
            },
            ExprKind::Name(name, args) if args.is_empty() => match self.look_up(*name, &expr.span)? {
                Item::Constant(value, ty) => Some((value, ty)),
                _ => None,
            },
            _ => None,
        };
        constant.map_or_else(|| self.mismatch(&expr.span, "expected a literal or a constant".into()), Ok)
    }
}
