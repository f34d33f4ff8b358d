//! Statements, of which only a declaration leaves anything on the stack.

use std::collections::VecDeque;
use std::slice;

use super::names::Place;
use super::{Emitter, Result};
use crate::diagnostic::codes;
use crate::ir::{Cmp, Type, Value};
use crate::nwscript::code::{self, Base, Binary, Op};
use crate::nwscript::engine::Kind;
use crate::nwscript::source::lexer::hash;
use crate::nwscript::source::syntax::{Expr, Form, Loop, Span, Statement, Variable};

/// A loop or a switch.
pub(super) struct Enclosing {
    depth: u32,
    after: usize,
    /// Where `continue` leads, in a loop.
    next_round: Option<usize>,
    /// The labels of the cases still to come, in a switch.
    cases: VecDeque<usize>,
}

impl<'a> Emitter<'a> {
    /// Notes the fault in a statement, and goes on with the next.
    pub(super) fn scope(&mut self, statements: &'a [Statement]) {
        let (depth, locals) = (self.depth, self.locals.count());
        for statement in statements {
            if self.has_given_up() {
                break;
            }
            let before = self.depth;
            let result = match statement {
                Statement::Declare(variables) => variables.iter().try_for_each(|it| self.local(it, depth)),
                _ => self.statement(statement).inspect_err(|_| self.depth = before),
            };
            self.faults.extend(result.err());
        }
        self.locals.keep_first(locals);
        self.drop_to(depth);
    }

    fn local(&mut self, variable: &'a Variable, scope_start: u32) -> Result<()> {
        // Its own first value can name it.
        self.variable_cells(&variable.ty)?;
        let place = Place { base: Base::Top, start: self.depth, kind: variable.ty.kind };
        self.push_default(&variable.ty)?;
        if self.locals.declare(variable.name.text, place).is_some_and(|hidden| hidden.start >= scope_start) {
            return Err(self.twice(&variable.name));
        }
        let Some(value) = &variable.value else { return Ok(()) };
        let depth = self.depth;
        let result = self.value(value, place.kind).map(|()| self.push(Op::Write(self.span_of(place)), 0, 0));
        self.drop_to(depth);
        result
    }

    /// Pushes the first value of a global.
    pub(super) fn initialise(&mut self, Variable { ty, value, .. }: &'a Variable) -> Result<Place> {
        let place = Place { base: Base::Top, start: self.depth, kind: ty.kind };
        self.variable_cells(ty)?;
        match value {
            Some(value) => self.value(value, ty.kind)?,
            None => self.push_default(ty)?,
        }
        Ok(place)
    }

    fn body(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Block(statements) => self.scope(statements),
            _ => self.scope(slice::from_ref(statement)),
        }
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<()> {
        match statement {
            Statement::Block(_) | Statement::Declare(_) => self.body(statement),
            Statement::Evaluate(expr) => self.effect(expr)?,
            Statement::If(arms, otherwise) => self.choice(arms, otherwise.as_deref())?,
            Statement::Loop(repeated) => self.repeat(repeated)?,
            Statement::Switch(value, body) => self.switch(value, body)?,
            Statement::Case(span, _) => self.case(span)?,
            Statement::Break(span) => self.jump_out(span, "a loop or a `switch`", |it| Some(it.after))?,
            Statement::Continue(span) => self.jump_out(span, "a loop", |it| it.next_round)?,
            Statement::Return(span, value) => {
                let result = self.function.map_or(Kind::Void, |function| function.result.kind);
                if value.is_none() && result != Kind::Void {
                    let message = format!("expected a value of type `{result}` to return");
                    return Err(self.fault(&codes::TYPE_MISMATCH, span, message));
                }
                self.leave(span, value.as_ref())?;
            }
        }
        Ok(())
    }

    /// Returns from the function.
    pub(super) fn leave(&mut self, span: &Span, value: Option<&'a Expr>) -> Result<()> {
        let (depth, kind) = (self.depth, self.function.map_or(Kind::Void, |function| function.result.kind));
        if let Some(value) = value {
            self.value(value, kind)?;
            self.push(Op::Write(self.span_of(Place { base: Base::Top, start: 0, kind })), 0, 0);
        }
        self.drop_to(self.cells(kind));
        self.push(Op::Return, 0, 0);
        self.depth = depth;
        if self.has_given_up() { Ok(()) } else { self.check_room(span) }
    }

    fn choice(&mut self, arms: &'a [(Expr, Statement)], otherwise: Option<&'a Statement>) -> Result<()> {
        let done = self.label();
        for (condition, body) in arms {
            let next = self.label();
            self.branch(condition, false, next)?;
            self.body(body);
            self.push(Op::Jump(done), 0, 0);
            self.bind(next);
        }
        otherwise.into_iter().for_each(|body| self.body(body));
        self.bind(done);
        Ok(())
    }

    fn repeat(&mut self, Loop { start, condition, step, tests_first, body }: &'a Loop) -> Result<()> {
        let (top, next_round, after) = (self.label(), self.label(), self.label());
        start.iter().try_for_each(|start| self.effect(start))?;
        self.bind(top);
        condition.iter().filter(|_| *tests_first).try_for_each(|test| self.branch(test, false, after))?;
        self.enclosed(body, after, Some(next_round), VecDeque::new());
        self.bind(next_round);
        step.iter().try_for_each(|step| self.effect(step))?;
        condition.iter().filter(|_| !*tests_first).try_for_each(|test| self.branch(test, false, after))?;
        self.push(Op::Jump(top), 0, 0);
        self.bind(after);
        Ok(())
    }

    fn switch(&mut self, value: &'a Expr, body: &'a Statement) -> Result<()> {
        self.value(value, Kind::Int)?;
        let after = self.label();
        let (mut values, mut labels, mut default) = (Vec::new(), VecDeque::new(), after);
        cases(body, &mut values);
        for value in values {
            let label = self.label();
            labels.push_back(label);
            let Some(value) = value else {
                default = label;
                continue;
            };
            self.push(Op::Read(code::Span::TOP), 0, 1);
            match value.form {
                Form::Literal(Value::Str(text)) => self.push(Op::Push(Type::Int, hash(&text).into()), 0, 1),
                _ => self.value(value, Kind::Int)?,
            }
            self.push(Op::Binary(Binary::Compare(Cmp::Eq), [1, 1]), 2, 1);
            self.push(Op::JumpIf(true, label), 1, 0);
        }
        self.push(Op::Jump(default), 0, 0);
        self.enclosed(body, after, None, labels);
        self.bind(after);
        self.drop_to(self.depth - 1);
        Ok(())
    }

    fn enclosed(
        &mut self,
        body: &'a Statement,
        after: usize,
        next_round: Option<usize>,
        cases: VecDeque<usize>,
    ) {
        self.enclosing.push(Enclosing { depth: self.depth, after, next_round, cases });
        self.body(body);
        self.enclosing.pop();
    }

    fn case(&mut self, span: &Span) -> Result<()> {
        let switch = self.enclosing.iter_mut().rfind(|it| it.next_round.is_none());
        match switch.and_then(|switch| Some((switch.cases.pop_front()?, switch.depth))) {
            Some((label, depth)) if depth == self.depth => {
                self.bind(label);
                Ok(())
            }
            Some(_) => Err(self
                .fault(&codes::SYNTAX, span, "the jump to this case passes over a declaration")
                .with_help("put braces around the statements of the case before")),
            None => Err(self.fault(&codes::SYNTAX, span, "this is not inside a `switch`")),
        }
    }

    fn jump_out(&mut self, span: &Span, of: &str, target: fn(&Enclosing) -> Option<usize>) -> Result<()> {
        let Some((label, depth)) = self.enclosing.iter().rev().find_map(|it| Some((target(it)?, it.depth)))
        else {
            return Err(self.fault(&codes::SYNTAX, span, format!("this is not inside {of}")));
        };
        let before = self.depth;
        self.drop_to(depth);
        self.push(Op::Jump(label), 0, 0);
        self.depth = before;
        Ok(())
    }
}

/// Lists the cases of one switch, which may lie inside its other statements.
fn cases<'a>(statement: &'a Statement, found: &mut Vec<Option<&'a Expr>>) {
    match statement {
        Statement::Case(_, value) => found.push(value.as_ref()),
        Statement::Block(statements) => statements.iter().for_each(|inner| cases(inner, found)),
        Statement::If(arms, otherwise) => {
            arms.iter()
                .map(|(_, body)| body)
                .chain(otherwise.as_deref())
                .for_each(|inner| cases(inner, found));
        }
        Statement::Loop(repeated) => cases(&repeated.body, found),
        _ => {}
    }
}
