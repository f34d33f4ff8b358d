//! Checks the types in a model and lowers it to a routine.

use std::sync::Arc;

use super::resolve::{Item, Reported, Resolver};
use super::syntax::{Block, Declaration, Expr, ExprKind, Operator, Span, Statement};
use crate::ir::{
    Arith, Builder, Builtin, Callee, Cmp, Definition, Family, FloatArith, FunctionId, Inst, Invocation,
    Label, Module, Param, Place, Reg, Symbol, Type, Value,
};

type Typed = (Value, Type);

const SELF: Value = Value::Reg(Reg(0));

/// `event` is the call being modelled, as `report` makes it.
pub(super) fn compile(
    resolver: &mut Resolver<'_>,
    declaration: &Declaration,
    params: &[Param],
    result: Option<Type>,
    body: &Block,
    event: Option<&Definition>,
) -> Result<Arc<Module>, Reported> {
    let named =
        [("self".into(), Type::Object)].into_iter().chain(params.iter().map(|param| (param.name, param.ty)));
    let variables: Vec<_> = named.zip((0..).map(Reg)).map(|((name, ty), reg)| (name, reg, ty)).collect();
    let types: Vec<_> = variables.iter().map(|(_, _, ty)| *ty).collect();
    let code = Builder::routine("model", None, &types, result.as_slice());
    let mut lowering = Lowering { resolver, code, variables, result, event };
    lowering.block(body)?;
    lowering.code.push(Inst::Return(result.map(Value::default_of).as_slice().into()));
    Ok(Arc::new(Module { name: declaration.name, functions: vec![lowering.code.finish()] }))
}

struct Lowering<'a, 'r> {
    resolver: &'a mut Resolver<'r>,
    code: Builder,
    /// Those in scope, innermost last.
    variables: Vec<(Symbol, Reg, Type)>,
    result: Option<Type>,
    event: Option<&'a Definition>,
}

impl Lowering<'_, '_> {
    fn block(&mut self, block: &Block) -> Result<(), Reported> {
        let outer = self.variables.len();
        block.iter().try_for_each(|statement| self.statement(statement))?;
        self.variables.truncate(outer);
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Reported> {
        match statement {
            Statement::Let(name, value) => {
                let (value, ty) = self.value(value)?;
                let reg = self.code.reg(ty);
                self.code.assign(reg, value);
                self.variables.push((*name, reg, ty));
            }
            Statement::Assign { target, op, value } => self.assign(target, *op, value)?,
            Statement::If { arms, otherwise } => {
                let done = self.code.label();
                for (test, body) in arms {
                    self.guarded(test, done, |this| this.block(body))?;
                }
                self.block(otherwise)?;
                self.code.bind(done);
            }
            Statement::While(test, body) => {
                let again = self.code.label();
                self.code.bind(again);
                self.guarded(test, again, |this| this.block(body))?;
            }
            Statement::Return(value, span) => self.leave(value.as_ref(), span)?,
            Statement::Report(span) => {
                let Some(event) = self.event else {
                    return self
                        .resolver
                        .mismatch(span, "a helper is no call, so it has nothing to report".into());
                };
                let args = (1..=event.params.len() as u32).map(|param| Reg(param).into()).collect();
                let definition = Arc::new(event.clone());
                self.code.push(Inst::Host(Box::new(Invocation { definition, actor: SELF, args })));
            }
            Statement::Run(call) => drop(self.expr(call)?),
        }
        Ok(())
    }

    /// If the test holds, runs `body` and jumps to `then`.
    fn guarded<T>(
        &mut self,
        test: &Expr,
        then: Label,
        body: impl FnOnce(&mut Self) -> Result<T, Reported>,
    ) -> Result<T, Reported> {
        let otherwise = self.code.label();
        self.branch(test, false, otherwise)?;
        let outcome = body(self)?;
        self.code.jump(then);
        self.code.bind(otherwise);
        Ok(outcome)
    }

    fn leave(&mut self, value: Option<&Expr>, span: &Span) -> Result<(), Reported> {
        let values = match (value, self.result) {
            // One return for each outcome lets a caller's branch go straight to its target.
            (
                Some(
                    test @ Expr {
                        kind: ExprKind::Binary(Operator::And | Operator::Or, _) | ExprKind::Not(_),
                        ..
                    },
                ),
                Some(Type::Bool),
            ) => {
                let fails = self.code.label();
                self.branch(test, false, fails)?;
                self.code.push(Inst::Return([true.into()].into()));
                self.code.bind(fails);
                vec![false.into()]
            }
            (Some(value), Some(ty)) => vec![self.value_of(ty, value)?],
            (Some(call), None) => self.expr(call).map(|_| Vec::new())?,
            (None, None) => Vec::new(),
            (None, Some(ty)) => return self.resolver.mismatch(span, format!("expected {ty} after `return`")),
        };
        self.code.push(Inst::Return(values.into()));
        Ok(())
    }

    fn assign(&mut self, target: &Expr, op: Option<Arith>, value: &Expr) -> Result<(), Reported> {
        let ExprKind::Name(name, keys) = &target.kind else {
            unreachable!("the grammar assigns to names only")
        };
        let combined = |this: &mut Self, old: &dyn Fn(&mut Builder) -> Value, ty| {
            let mut new = this.value(value)?;
            if let Some(op) = op {
                let old = (old(&mut this.code), ty);
                new = this.arith(op, old, new, &target.span)?;
            }
            this.convert(new, ty, &value.span)
        };
        if let Some((reg, ty)) = self.variable(*name, keys) {
            let new = combined(self, &|_| reg.into(), ty)?;
            self.code.assign(reg, new);
        } else if let Item::Cell(family) = self.resolver.look_up(*name, &target.span)? {
            let place = self.place(&family, keys, &target.span)?;
            let new = combined(self, &|code| code.load(place.clone()), family.ty)?;
            self.code.store(place, new);
        } else {
            return self
                .resolver
                .mismatch(&target.span, format!("`{name}` is neither a variable nor a cell"));
        }
        Ok(())
    }

    /// Jumps to `target` if the test comes out as `wanted`.
    fn branch(&mut self, test: &Expr, wanted: bool, target: Label) -> Result<(), Reported> {
        match &test.kind {
            ExprKind::Not(operand) => self.branch(operand, !wanted, target)?,
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), sides) => {
                let decisive = *operator == Operator::Or;
                let past = self.code.label();
                self.branch(&sides[0], decisive, if decisive == wanted { target } else { past })?;
                self.branch(&sides[1], wanted, target)?;
                self.code.bind(past);
            }
            _ => {
                let value = self.value_of(Type::Int, test)?;
                self.code.branch(if wanted { Cmp::Ne } else { Cmp::Eq }, value, 0, target);
            }
        }
        Ok(())
    }

    fn value_of(&mut self, wanted: Type, expr: &Expr) -> Result<Value, Reported> {
        let typed = self.value(expr)?;
        self.convert(typed, wanted, &expr.span)
    }

    fn convert(&mut self, (value, ty): Typed, wanted: Type, span: &Span) -> Result<Value, Reported> {
        match (ty, wanted) {
            (Type::Int, Type::Bool) => Ok(self.code.compare(Cmp::Ne, value, 0)),
            _ if ty.shares_words_with(wanted) => Ok(value),
            _ => self.resolver.mismatch(span, format!("expected {wanted}, found {ty}")),
        }
    }

    fn value(&mut self, expr: &Expr) -> Result<Typed, Reported> {
        self.expr(expr)?.map_or_else(|| self.resolver.mismatch(&expr.span, "this gives no value".into()), Ok)
    }

    fn expr(&mut self, expr: &Expr) -> Result<Option<Typed>, Reported> {
        Ok(Some(match &expr.kind {
            &ExprKind::Literal(value, ty) => (value, ty),
            ExprKind::Name(name, args) => return self.name(*name, args, &expr.span),
            ExprKind::Negate(operand) => {
                let (value, ty) = self.value(operand)?;
                self.arith(Arith::Sub, (Value::default_of(ty), ty), (value, ty), &expr.span)?
            }
            ExprKind::Not(_) | ExprKind::Binary(Operator::And | Operator::Or, _) => {
                let (outcome, done) = (self.code.reg(Type::Bool), self.code.label());
                self.code.assign(outcome, true);
                self.branch(expr, true, done)?;
                self.code.assign(outcome, false);
                self.code.bind(done);
                (outcome.into(), Type::Bool)
            }
            ExprKind::Binary(Operator::Arith(op), sides) => {
                let (lhs, rhs) = (self.value(&sides[0])?, self.value(&sides[1])?);
                self.arith(*op, lhs, rhs, &expr.span)?
            }
            ExprKind::Binary(Operator::Compare(cmp), sides) => {
                let (lhs, ty) = self.value(&sides[0])?;
                let rhs = self.value_of(widened(ty), &sides[1])?;
                if !matches!(widened(ty), Type::Int | Type::Float) && !matches!(cmp, Cmp::Eq | Cmp::Ne) {
                    return self.resolver.mismatch(&expr.span, format!("a {ty} allows only `==` and `!=`"));
                }
                (self.code.compare(*cmp, lhs, rhs), Type::Bool)
            }
            ExprKind::Choose(parts) => {
                let done = self.code.label();
                let (outcome, ty) = self.guarded(&parts[0], done, |this| {
                    let (value, ty) = this.value(&parts[1])?;
                    let outcome = this.code.reg(widened(ty));
                    this.code.assign(outcome, value);
                    Ok((outcome, widened(ty)))
                })?;
                let other = self.value_of(ty, &parts[2])?;
                self.code.assign(outcome, other);
                self.code.bind(done);
                (outcome.into(), ty)
            }
        }))
    }

    fn arith(&mut self, op: Arith, (lhs, ty): Typed, rhs: Typed, span: &Span) -> Result<Typed, Reported> {
        let ty = widened(ty);
        let rhs = self.convert(rhs, ty, span)?;
        let value = match (ty, FloatArith::ALL.iter().find(|on_floats| on_floats.name() == op.name())) {
            (Type::Int, _) => self.code.arith(op, lhs, rhs),
            (Type::Float, Some(&op)) => self.code.float_arith(op, lhs, rhs),
            (Type::String | Type::Object, _) if op == Arith::Add => {
                self.code.builtin(Builtin::Concat, &[lhs, rhs])
            }
            _ => return self.resolver.mismatch(span, format!("`{}` does not apply to a {ty}", op.name())),
        };
        Ok((value, ty))
    }

    fn variable(&self, name: Symbol, args: &[Expr]) -> Option<(Reg, Type)> {
        let found = self.variables.iter().rfind(|(declared, ..)| *declared == name && args.is_empty());
        found.map(|&(_, reg, ty)| (reg, ty))
    }

    fn name(&mut self, name: Symbol, args: &[Expr], span: &Span) -> Result<Option<Typed>, Reported> {
        if let Some((reg, ty)) = self.variable(name, args) {
            return Ok(Some((reg.into(), ty)));
        }
        if !self.resolver.declares(name)
            && let Some(typed) = self.built_in(&name, args, span)?
        {
            return Ok(Some(typed));
        }
        let formal = |param: &Param| (param.ty, param.default);
        Ok(match self.resolver.look_up(name, span)? {
            Item::Constant(value, ty) => self.plain_args(&[], args, span).map(|_| Some((value, ty)))?,
            Item::Cell(family) => {
                let place = self.place(&family, args, span)?;
                Some((self.code.load(place), family.ty))
            }
            Item::Call(definition) => {
                let args = self.args(definition.params.iter().map(formal), args, span)?;
                self.code.invoke(&definition, SELF, &args).zip(definition.result)
            }
            Item::Helper { module, params, result } => {
                let args = [vec![SELF], self.args(params.iter().map(formal), args, span)?].concat();
                self.code
                    .call(Callee::Shared(module, FunctionId(0)), &args, result.as_slice())
                    .pop()
                    .zip(result)
            }
        })
    }

    fn built_in(&mut self, name: &str, args: &[Expr], span: &Span) -> Result<Option<Typed>, Reported> {
        if let Some(&builtin) = Builtin::ALL.iter().find(|builtin| builtin.name() == name) {
            let (params, result) = builtin.signature();
            let args = self.plain_args(params, args, span)?;
            return Ok(Some((self.code.builtin(builtin, &args), result)));
        }
        let op = match name {
            "min" => Some(Arith::Min),
            "max" => Some(Arith::Max),
            "roll" => None,
            _ => return Ok(None),
        };
        let args = self.plain_args(&[Type::Int; 2], args, span)?;
        let value = match op {
            Some(op) => self.code.arith(op, args[0], args[1]),
            None => self.code.roll(args[0], args[1]),
        };
        Ok(Some((value, Type::Int)))
    }

    fn place(&mut self, family: &Arc<Family>, keys: &[Expr], span: &Span) -> Result<Place, Reported> {
        Ok(family.place(&self.plain_args(&family.keys, keys, span)?))
    }

    fn plain_args(&mut self, params: &[Type], args: &[Expr], span: &Span) -> Result<Vec<Value>, Reported> {
        self.args(params.iter().map(|&ty| (ty, None)), args, span)
    }

    /// Takes each parameter as its type and its default.
    fn args(
        &mut self,
        params: impl ExactSizeIterator<Item = (Type, Option<Value>)>,
        args: &[Expr],
        span: &Span,
    ) -> Result<Vec<Value>, Reported> {
        let (expected, found) = (params.len(), args.len());
        let miscounted = |this: &mut Self| {
            this.resolver.mismatch(span, format!("expected {expected} arguments, found {found}"))
        };
        if found > expected {
            miscounted(self)?;
        }
        let each = params.enumerate().map(|(index, (ty, default))| match args.get(index) {
            Some(arg) => self.value_of(ty, arg),
            None => default.map_or_else(|| miscounted(self), Ok),
        });
        each.collect()
    }
}

/// Arithmetic on a bool is arithmetic on an int.
fn widened(ty: Type) -> Type {
    if ty == Type::Bool { Type::Int } else { ty }
}
